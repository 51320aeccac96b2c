// Streams a Cyton's ADS1299 at 250 SPS on chipKIT's calls, in its processor's packets. Pin 17 high switches in a handler that leaves its flag set.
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
    Serial0.print("ADS1299");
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
        static uint8_t number;
        uint8_t frame[27] = {};
        exchange(frame, sizeof frame);
        Serial0.write('A');
        Serial0.write(number++);
        for (int i = 3; i < 33; i++) Serial0.write(i < 27 ? frame[i] : 0);
        Serial0.write(0xC0);
    }
}
