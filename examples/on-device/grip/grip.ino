// An Arduino Mega that classifies two ADS1298 channels by itself, with the model that emghil export writes into this folder.
// CS 10, DRDY 2; 1000 samples/s, gain 12, DC lead-off. Each record carries the frame and the latest decision.
#include <SPI.h>

#include "emg_model.h"

static_assert(EMG_MODEL_CHANNELS == 2, "the sketch powers and reads two channels");

const uint8_t CsPin = 10;
const uint8_t DrdyPin = 2;
const uint8_t FrameBytes = 3 + 3 * EMG_MODEL_CHANNELS;  // a read may stop after the channels that it needs
const uint8_t QueueLength = 64;                         // the frames that arrive while a window is worked on
const uint8_t NoDecision = 255;
const int32_t HighestCode = 0x7FFFFF;
const float MicrovoltsPerCode = 2.4e6f / 12 / HighestCode;

struct Frame {
  uint16_t number;
  uint8_t bytes[FrameBytes];
};

static Frame queue[QueueLength];
static volatile uint8_t added;
static volatile uint8_t taken;
static emg_model model;

static void deselect() {
  delayMicroseconds(3);  // 4 tCLK after the last bit
  digitalWrite(CsPin, HIGH);
}

static void command(uint8_t opcode) {
  digitalWrite(CsPin, LOW);
  SPI.transfer(opcode);
  deselect();
  delayMicroseconds(20);
}

static void writeRegister(uint8_t address, uint8_t value) {
  digitalWrite(CsPin, LOW);
  SPI.transfer(0x40 | address);
  SPI.transfer(0);
  SPI.transfer(value);
  deselect();
  delayMicroseconds(20);
}

static void readFrame() {
  static uint16_t conversions;
  const uint16_t number = conversions++;
  if ((uint8_t)(added - taken) == QueueLength) {
    return;  // the jump in the numbers tells the model and the host
  }
  Frame &frame = queue[added % QueueLength];
  frame.number = number;
  digitalWrite(CsPin, LOW);
  for (uint8_t &byte : frame.bytes) {
    byte = SPI.transfer(0);
  }
  deselect();
  added = added + 1;
}

static uint8_t decide(const Frame &frame) {
  static uint16_t expected;
  static uint8_t decision = NoDecision;
  if (frame.number != expected) {
    emg_model_skip(&model, (uint16_t)(frame.number - expected));
    decision = NoDecision;
  }
  expected = frame.number + 1;

  const uint8_t leadOffBits = (frame.bytes[1] | frame.bytes[2]) >> 4;  // P or N, of channels 1 to 4
  float microvolts[EMG_MODEL_CHANNELS];
  bool off[EMG_MODEL_CHANNELS];
  bool isAnyOff = false;
  for (uint8_t channel = 0; channel < EMG_MODEL_CHANNELS; channel++) {
    const uint8_t *bytes = frame.bytes + 3 + 3 * channel;
    const int32_t code = (int8_t)bytes[0] * 65536L + bytes[1] * 256L + bytes[2];
    microvolts[channel] = code * MicrovoltsPerCode;
    off[channel] = (leadOffBits >> channel & 1) || code == HighestCode || code == -HighestCode - 1;
    isAnyOff = isAnyOff || off[channel];
  }

  // A decision stands until the next window ends, but not a moment after an electrode has come off.
  const int label = emg_model_push(&model, microvolts, off);
  if (isAnyOff || label == EMG_MODEL_NO_DECISION) {
    decision = NoDecision;
  } else if (label >= 0 && emg_model_is_settled(&model)) {
    decision = label;
  }
  return decision;
}

static void send(const Frame &frame, uint8_t decision) {
  uint8_t record[FrameBytes + 6] = {0xA5, 0x5A, lowByte(frame.number), highByte(frame.number)};
  memcpy(record + 4, frame.bytes, FrameBytes);
  record[FrameBytes + 4] = decision;
  for (uint8_t i = 0; i < FrameBytes + 5; i++) {
    record[FrameBytes + 5] += record[i];
  }
  Serial.write(record, sizeof record);
}

void setup() {
  Serial.begin(1000000);
  emg_model_init(&model);
  digitalWrite(CsPin, HIGH);
  pinMode(CsPin, OUTPUT);
  pinMode(DrdyPin, INPUT);
  SPI.begin();
  SPI.beginTransaction(SPISettings(2000000, MSBFIRST, SPI_MODE1));

  delay(200);                 // power-up
  command(0x06);              // RESET
  command(0x11);              // SDATAC
  writeRegister(0x03, 0xCC);  // CONFIG3: the internal 2.4 V reference, and right-leg drive
  writeRegister(0x01, 0x85);  // CONFIG1: 1000 samples/s
  writeRegister(0x04, 0x03);  // LOFF: DC, 6 nA
  for (uint8_t channel = 0; channel < 8; channel++) {
    writeRegister(0x05 + channel, channel < EMG_MODEL_CHANNELS ? 0x60 : 0x81);  // CHnSET: gain 12, or off and shorted
  }
  for (uint8_t address = 0x0D; address <= 0x10; address++) {
    writeRegister(address, 0x03);  // RLD_SENSP, RLD_SENSN, LOFF_SENSP, LOFF_SENSN: channels 1 and 2
  }
  writeRegister(0x17, 0x02);  // CONFIG4: the lead-off comparators
  delay(200);                 // the reference settles

  command(0x10);  // RDATAC
  command(0x08);  // START
  attachInterrupt(digitalPinToInterrupt(DrdyPin), readFrame, FALLING);
}

void loop() {
  while (taken == added) {
  }
  asm volatile("" ::: "memory");  // the interrupt wrote the queue, so read it only now
  const Frame frame = queue[taken % QueueLength];
  asm volatile("" ::: "memory");
  taken = taken + 1;
  send(frame, decide(frame));
}
