// Prints two channels of an ADS1298 as lines of text: a counter, then the two codes. For a Teensy 3.2.
// It has two mistakes on purpose, which docs/tutorial.md finds and fixes.
#include <SPI.h>

const int CS_PIN = 10;
const int DRDY_PIN = 9;

const byte RESET = 0x06;
const byte START = 0x08;
const byte RDATAC = 0x10;
const byte SDATAC = 0x11;
const byte WREG = 0x40;

const byte CONFIG1 = 0x01;
const byte CONFIG3 = 0x03;
const byte CH1SET = 0x05;

const int CHANNELS = 2;

unsigned long counter = 0;

void deselectChip() {
  digitalWrite(CS_PIN, HIGH);
}

void sendCommand(byte opcode) {
  digitalWrite(CS_PIN, LOW);
  SPI.transfer(opcode);
  deselectChip();
  delayMicroseconds(20);
}

void writeRegister(byte address, byte value) {
  digitalWrite(CS_PIN, LOW);
  SPI.transfer(WREG | address);
  SPI.transfer(0);  // one register
  SPI.transfer(value);
  deselectChip();
  delayMicroseconds(20);
}

long read24() {
  long value = 0;
  for (int i = 0; i < 3; i++) {
    value = (value << 8) | SPI.transfer(0);
  }
  return value;
}

void setup() {
  Serial.begin(115200);
  digitalWrite(CS_PIN, HIGH);
  pinMode(CS_PIN, OUTPUT);
  pinMode(DRDY_PIN, INPUT);
  SPI.begin();
  SPI.beginTransaction(SPISettings(2000000, MSBFIRST, SPI_MODE1));

  delay(200);  // the chip powers up
  sendCommand(RESET);
  sendCommand(SDATAC);
  writeRegister(CONFIG3, 0xC0);  // the internal 2.4 V reference
  writeRegister(CONFIG1, 0x85);  // 1000 samples/s
  for (int channel = 0; channel < 8; channel++) {
    writeRegister(CH1SET + channel, channel < CHANNELS ? 0x60 : 0x81);  // gain 12, or powered down
  }
  delay(200);  // the reference settles
  sendCommand(RDATAC);
  sendCommand(START);
}

void loop() {
  if (digitalRead(DRDY_PIN) == HIGH) {
    return;
  }

  long codes[8];
  digitalWrite(CS_PIN, LOW);
  read24();  // the status word
  for (int channel = 0; channel < 8; channel++) {
    codes[channel] = read24();
  }
  deselectChip();

  Serial.print(counter++);
  for (int channel = 0; channel < CHANNELS; channel++) {
    Serial.print(',');
    Serial.print(codes[channel]);
  }
  Serial.println();
}
