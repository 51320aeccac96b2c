// Runs the experiment that the first byte received chooses, and prints its results. TimingTests.cs has the expected ones.
#include <SPI.h>

const int cs = 10, drdy = DRDY_PIN;
volatile long edges;
volatile unsigned long edgeMicros;

void onEdge() {
    edges++;
    edgeMicros = micros();
}

void report(long value) {
    Serial.print(value);
    Serial.print(' ');
}

void command(byte opcode) {
    digitalWrite(cs, LOW);
    SPI.transfer(opcode);
    delayMicroseconds(3);
    digitalWrite(cs, HIGH);
    delayMicroseconds(20);
}

void waitForEdge() {
    for (const long seen = edges; edges == seen;) {}
}

void setup() {
    Serial.begin(115200);
    digitalWrite(cs, HIGH);
    pinMode(cs, OUTPUT);
    delay(200);
    SPI.begin();
    SPI.setDataMode(SPI_MODE1);
    SPI.setClockDivider(SPI_CLOCK_DIV8);
    command(0x06);
    command(0x11);
    command(0x08); // 250 SPS
    attachInterrupt(digitalPinToInterrupt(drdy), onEdge, FALLING);
}

void maskedInterrupts() {
    waitForEdge();
    const unsigned long start = edgeMicros;
    const long before = edges;
    noInterrupts();
    delayMicroseconds(9000);
    const long whileMasked = edges - before;
    interrupts();
    report(whileMasked);
    report(edges - before);
    report(edgeMicros - start);
}

void spinOnFlag() {
    waitForEdge();
    const unsigned long start = edgeMicros;
    while (edges < 100) {}
    report((edgeMicros - start) / 1000);
}

void fullUart() {
    const unsigned long start = micros();
    for (int i = 0; i < 1000; i++) Serial.write(' ');
    const unsigned long written = micros();
    Serial.flush();
    const unsigned long flushed = micros();
    report(written - start);
    report(flushed - start);
}

void readIdByRegisters() {
    const byte rreg[] = {0x20, 0, 0};
    PORTB &= ~_BV(2);
    for (byte value : rreg) {
        SPDR = value;
        while (!(SPSR & _BV(SPIF))) {}
    }
    delayMicroseconds(3);
    PORTB |= _BV(2);
    report(SPDR);
}

void readIdByBitBanging() {
    SPI.end();
    pinMode(5, OUTPUT);
    pinMode(6, OUTPUT);
    digitalWrite(cs, LOW);
    shiftOut(6, 5, MSBFIRST, 0x20);
    shiftOut(6, 5, MSBFIRST, 0);
    report(shiftIn(7, 5, MSBFIRST));
    delayMicroseconds(3);
    digitalWrite(cs, HIGH);
}

void loop() {
    switch (Serial.read()) {
    case 'm': maskedInterrupts(); break;
    case 's': spinOnFlag(); break;
    case 'u': fullUart(); break;
    case 'r': readIdByRegisters(); break;
    case 'b': readIdByBitBanging(); break;
    case 'e': report(edges); break;
#ifdef TEENSYDUINO
    case 't': {
        static volatile int ticks;
        IntervalTimer timer;
        elapsedMicros elapsed;
        timer.begin([] { ticks++; }, 250);
        while (ticks < 40) {}
        report(elapsed);
    }
#endif
    }
}
