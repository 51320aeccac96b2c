#include <Arduino.h>
#include <emghil_port.h>

#include "../runtime/board.h"
#include "avr.h"

namespace {

uint32_t random_state = 1;
int analog_bits; // 0 for the core's own.

// On a Teensy 3, writing to an input sets only its pull-up: the level that it will have as an output stays.
bool teensy_output_level[emghil::pin_count];

void write_by_core(uint8_t pin, bool high) {
    if (emghil::direction(pin) == emghil::Direction::output) {
        teensy_output_level[pin] = high;
    }
    emghil::write_pin(pin, high);
}

void become_teensy_output(uint8_t pin) {
    const bool was_raised = emghil::written_level(pin);
    emghil::write_pin(pin, teensy_output_level[pin]);
    if (was_raised && !teensy_output_level[pin] && emghil::setup.pins[pin] == emghil::Wired::chip_control) {
        emghil::warn("pinMode(%d, OUTPUT){place} drives the pin low: on a Teensy 3, the digitalWrite(HIGH) before it set only the pull-up. "
                     "Write after pinMode(), or choose your board with --profile.", pin);
    }
}

} // namespace

// All weak: a sketch may bring its own version of what its board's core lacks.
#define EMGHIL_WEAK __attribute__((weak))

EMGHIL_WEAK void yield() { emghil::call(emghil::cycles(4)); }

void pinMode(uint8_t pin, uint8_t mode) {
    using emghil::Direction;
    emghil::call(emghil::setup.pin_mode_ps);
    if (emghil::setup.family == emghil::Family::teensy && mode == OUTPUT && emghil::direction(pin) != Direction::output) {
        become_teensy_output(pin);
    }
    emghil::set_direction(pin, mode == OUTPUT ? Direction::output : mode == INPUT_PULLUP ? Direction::pulled_up : Direction::input);
}

void digitalWrite(uint8_t pin, uint8_t level) {
    emghil::call(emghil::setup.pin_write_ps);
    write_by_core(pin, level != LOW);
}

int digitalRead(uint8_t pin) {
    emghil::spend(emghil::setup.pin_read_ps);
    return emghil::read_pin(pin);
}

EMGHIL_WEAK void digitalWriteFast(uint8_t pin, uint8_t level) {
    emghil::call(emghil::setup.fast_pin_ps);
    teensy_output_level[pin] = level != LOW; // This one goes straight to the register.
    emghil::write_pin(pin, level != LOW);
}

EMGHIL_WEAK int digitalReadFast(uint8_t pin) {
    emghil::spend(emghil::setup.fast_pin_ps);
    return emghil::read_pin(pin);
}

EMGHIL_WEAK void digitalToggle(uint8_t pin) { digitalWrite(pin, !emghil::written_level(pin)); }
EMGHIL_WEAK void digitalToggleFast(uint8_t pin) { digitalWriteFast(pin, !emghil::written_level(pin)); }

void shiftOut(uint8_t dataPin, uint8_t clockPin, uint8_t bitOrder, uint8_t value) {
    for (int i = 0; i < 8; i++) {
        digitalWrite(dataPin, bitRead(value, bitOrder == LSBFIRST ? i : 7 - i));
        digitalWrite(clockPin, HIGH);
        digitalWrite(clockPin, LOW);
    }
}

uint8_t shiftIn(uint8_t dataPin, uint8_t clockPin, uint8_t bitOrder) {
    int value = 0;
    for (int i = 0; i < 8; i++) {
        digitalWrite(clockPin, HIGH);
        value |= digitalRead(dataPin) << (bitOrder == LSBFIRST ? i : 7 - i);
        digitalWrite(clockPin, LOW);
    }
    return uint8_t(value);
}

uint32_t pulseIn(uint8_t pin, uint8_t level, uint32_t timeoutMicroseconds) {
    const int64_t deadline_ps = emghil::now() + timeoutMicroseconds * emghil::microsecond;
    const auto reaches = [=](bool wanted) {
        while (emghil::now() < deadline_ps && emghil::read_pin(pin) != wanted) {
            emghil::call(emghil::cycles(16));
        }
        return emghil::now() < deadline_ps;
    };
    if (!reaches(!level) || !reaches(level)) {
        return 0;
    }
    const int64_t start_ps = emghil::now();
    return reaches(!level) ? uint32_t((emghil::now() - start_ps) / emghil::microsecond) : 0;
}

EMGHIL_WEAK void attachInterrupt(uint8_t interrupt, void (*handler)(), int mode) {
    using emghil::Trigger;
    // To an AVR, HIGH is the number of CHANGE.
    const Trigger high = emghil::setup.family == emghil::Family::avr ? Trigger::change : Trigger::high;
    const Trigger triggers[] = {Trigger::low, high, Trigger::falling, Trigger::rising, Trigger::change};
    const Trigger trigger = triggers[constrain(mode, LOW, CHANGE)];
    if (emghil::setup.family == emghil::Family::avr) {
        emghil::attach_avr_interrupt(interrupt, handler, trigger);
    } else {
        emghil::attach_interrupt(interrupt, handler, trigger);
    }
}

void detachInterrupt(uint8_t interrupt) { attachInterrupt(interrupt, nullptr, LOW); }

int analogRead(uint8_t pin) {
    const bool is_esp32 = emghil::setup.family == emghil::Family::esp32;
    const bool is_channel = !is_esp32 && pin < emghil::setup.first_analog_pin;
    const int bits = analog_bits > 0 ? analog_bits : 10 + 2 * is_esp32;
    emghil::call(emghil::setup.analog_read_ps);
    const int number = pin + (is_channel ? int(emghil::setup.first_analog_pin) : 0);
    return int(emghil::read_analog(number, emghil::setup.family == emghil::Family::avr ? 5000 : 3300) * (1 << bits));
}

void analogReadResolution(int bits) { analog_bits = constrain(bits, 1, 16); }

// Nothing listens to an analog output or a tone.
void analogWrite(uint8_t, int) { emghil::call(emghil::setup.pin_mode_ps); }
void analogReference(uint8_t) {}
void analogReadAveraging(int) {}
void analogWriteResolution(int) {}
void analogWriteFrequency(uint8_t, float) {}
EMGHIL_WEAK void tone(uint8_t, unsigned, uint32_t) { emghil::call(emghil::setup.pin_mode_ps); }
EMGHIL_WEAK void noTone(uint8_t) { emghil::call(emghil::setup.pin_mode_ps); }

uint32_t millis() { return emghil_millis(); }
uint32_t micros() { return emghil_micros(); }

// An AVR counts on its timer's interrupt. Without that, micros() steps back at the second overflow, which ends the wait.
EMGHIL_WEAK void delay(uint32_t milliseconds) {
    constexpr uint32_t longest_masked_ms = 2;
    const bool is_masked = emghil::interrupts_masked() || emghil::in_interrupt_handler();
    if (emghil::setup.family == emghil::Family::avr && is_masked && milliseconds > longest_masked_ms) {
        emghil::warn("delay(){place} lasts only 2 ms: on an AVR it needs the timer's interrupt, and interrupts are masked.");
        milliseconds = longest_masked_ms;
    }
    emghil_delay_ms(milliseconds);
}

// An AVR counts quarters of a microsecond in 16 bits.
void delayMicroseconds(uint32_t microseconds) {
    constexpr uint32_t longest_avr_us = 0x3FFF;
    if (emghil::setup.family == emghil::Family::avr && microseconds > longest_avr_us) {
        emghil::warn("delayMicroseconds(){place} is cut short: on an AVR it is right only up to 16383. Use delay().");
        microseconds &= longest_avr_us;
    }
    emghil_delay_us(microseconds);
}

EMGHIL_WEAK void delayNanoseconds(uint32_t nanoseconds) { emghil::call(nanoseconds * int64_t(1000)); }

EMGHIL_WEAK char *dtostrf(double value, int width, unsigned decimals, char *text) {
    const String digits(value, int(decimals));
    snprintf(text, max(unsigned(abs(width)), digits.length()) + 1, "%*s", width, digits.c_str());
    return text;
}

EMGHIL_WEAK char *itoa(int value, char *text, int base) { return strcpy(text, String(value, base).c_str()); }
EMGHIL_WEAK char *utoa(unsigned value, char *text, int base) { return strcpy(text, String(value, base).c_str()); }
EMGHIL_WEAK char *ltoa(int32_t value, char *text, int base) { return itoa(value, text, base); }
EMGHIL_WEAK char *ultoa(uint32_t value, char *text, int base) { return utoa(value, text, base); }
int32_t emghil_round(double value) { return int32_t(llround(value)); }

int32_t map(int32_t value, int32_t fromLow, int32_t fromHigh, int32_t toLow, int32_t toHigh) {
    if (fromHigh == fromLow) {
        emghil::fail("crashed{place}: integer division by zero in map(), whose input range is empty");
    }
    return (value - fromLow) * (toHigh - toLow) / (fromHigh - fromLow) + toLow;
}

// The Park-Miller generator, as in avr-libc and Teensyduino.
int32_t random(int32_t limit) {
    random_state = uint32_t(uint64_t(random_state) * 16807 % 0x7FFFFFFF);
    return limit == 0 ? 0 : int32_t(random_state) % limit;
}

int32_t random(int32_t least, int32_t limit) { return least < limit ? least + random(limit - least) : least; }
void randomSeed(uint32_t seed) { random_state = seed != 0 ? seed : random_state; }
