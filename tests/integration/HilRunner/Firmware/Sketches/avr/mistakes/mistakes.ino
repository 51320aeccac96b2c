// Reads frames at 1000 SPS, with CS on 10 and DRDY on 2. Each macro switches in a mistake, or another way that is right.
#include <SPI.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

volatile bool ready;
volatile uint8_t sink;
void (*volatile callback)();
uint16_t frames;

void onDrdy() {
    ready = true;
#ifdef STUCK_HANDLER
    while (sink == 0) {}
#endif
}

void setup() {
    Serial.begin(1000000);
    digitalWrite(10, HIGH);
    pinMode(10, OUTPUT);
    SPI.begin();
    SPI.beginTransaction(SPISettings(2000000, MSBFIRST, SPI_MODE1));
    delay(200);
    const uint8_t registers[] = {0x41, 2, 0x85, 0x00, 0xC0};
    command(0x06);
    delay(1);
#ifndef NO_SDATAC
    command(0x11);
#endif
    send(registers, sizeof registers);
    delay(200);
#ifdef WAITS_FOR_HOST
    while (!Serial.available()) {}
#endif
#ifdef LONG_DELAY
    delay(3500);
    _delay_ms(3500);
#endif
#ifdef FED_WATCHDOG
    wdt_enable(WDTO_15MS);
#endif
#ifndef POLLS
    attachInterrupt(digitalPinToInterrupt(2), onDrdy, FALLING);
#endif
    command(0x10);
#ifndef NO_START
    command(0x08);
#endif
}

void send(const uint8_t *bytes, uint8_t count) {
    digitalWrite(10, LOW);
    while (count--) SPI.transfer(*bytes++);
    digitalWrite(10, HIGH);
    delayMicroseconds(4);
}

void command(uint8_t opcode) { send(&opcode, 1); }

__attribute__((noinline)) void descend(uint16_t depth) {
    volatile uint8_t local[40];
    local[0] = 1;
    if (depth > 0) descend(depth - 1);
    sink = local[0];
}

void misbehave() {
#if defined(RECURSION)
    descend(1000);
#elif defined(HEAP)
    *(volatile uint8_t *)malloc(1200) = 1;
    descend(20);
#elif defined(NULL_CALL)
    callback();
#elif defined(WILD_CALL)
    callback = (void (*)())0x3000;
    callback();
#elif defined(WILD_POINTER)
    *(volatile uint8_t *)0x4000 = 1;
#elif defined(NO_HANDLER)
    TIMSK2 = _BV(TOIE2);
#elif defined(ABORT)
    abort();
#elif defined(SLEEPS_MASKED)
    noInterrupts();
    sleep_mode();
#elif defined(MASKS)
    noInterrupts();
    __builtin_avr_delay_cycles(4800);
    interrupts();
#elif defined(EARLY_CS)
    PORTB &= ~_BV(2);
    SPDR = 0x0A;
    __builtin_avr_delay_cycles(36);
    PORTB |= _BV(2);
    loop_until_bit_is_set(SPSR, SPIF);
#elif defined(DEEP)
    descend(9);
#endif
}

void loop() {
#if defined(POLLS)
    while (digitalRead(2) == HIGH) {}
#elif defined(RETURNS)
    if (!ready) return;
#elif defined(SLEEPS)
    while (!ready) sleep_mode();
#elif defined(FED_WATCHDOG)
    while (!ready) wdt_reset();
#else
    while (!ready) {}
#endif
    ready = false;
#ifdef LATE
    __builtin_avr_delay_cycles(3200);
#endif
    const uint8_t zeros[27] = {};
    send(zeros, sizeof zeros);
#ifdef WORKS
    __builtin_avr_delay_cycles(4000);
#endif
    if (++frames == 20) misbehave();
}
