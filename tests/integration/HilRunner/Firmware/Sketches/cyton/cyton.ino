// Streams a Cyton's ADS1299 at 250 SPS on chipKIT's calls: A0, then the frame. Pin 17 high switches in a handler that leaves its flag set.
#include <DSPI.h>

const int cs = 8;
DSPI0 spi;
volatile bool isReady;

void __USER_ISR onDrdy() {
    if (!digitalRead(17)) clearIntFlag(_EXTERNAL_4_IRQ);
    isReady = bitRead(PORTA, 0) == 0;
}

void exchange(uint8_t *bytes, int count) {
    digitalWrite(cs, LOW);
    for (int i = 0; i < count; i++) bytes[i] = spi.transfer(bytes[i]);
    delayMicroseconds(3);
    digitalWrite(cs, HIGH);
    delayMicroseconds(20);
}

void command(uint8_t opcode) { exchange(&opcode, 1); }

void setup() {
    Serial0.begin(115200);
    digitalWrite(cs, HIGH);
    pinMode(cs, OUTPUT);
    spi.begin();
    spi.setSpeed(2000000);
    spi.setMode(DSPI_MODE1);
    delay(200);
    command(0x06);
    command(0x11);
    uint8_t reference[] = {0x43, 0, 0xE0};
    exchange(reference, sizeof reference);
    delay(200);
    setIntVector(_EXTERNAL_4_VECTOR, onDrdy);
    setIntPriority(_EXTERNAL_4_VECTOR, 4, 0);
    setIntEnable(_EXTERNAL_4_IRQ);
    command(0x10);
    command(0x08);
}

void loop() {
    if (isReady) {
        isReady = false;
        uint8_t record[28] = {0xA0};
        exchange(record + 1, 27);
        Serial0.write(record, sizeof record);
    }
}
