#include "board.h"

namespace emghil {

int last_pin_lowered = -1, last_pin_read = -1;

namespace {

struct Pin {
    Direction direction;
    bool high;
    uint8_t uses_noted;
};

Pin pins[pin_count];

bool exists(int pin) { return pin >= 0 && pin < pin_count; }

uint8_t driven_level(const Pin &pin) {
    constexpr uint8_t not_driven = 2;
    return pin.direction == Direction::output ? uint8_t(pin.high) : not_driven;
}

void change(int number, Direction direction, bool high) {
    Pin &pin = pins[number];
    const uint8_t before = driven_level(pin);
    pin.direction = direction;
    pin.high = high;
    const uint8_t level = driven_level(pin);
    if (level != before && (setup.pins[number] == Wired::chip_input || setup.pins[number] == Wired::chip_control)) {
        drive_chip_pin(number, level);
    }
    if (kernel && level != before) {
        kernel->pin_changed(number);
    }
}

} // namespace

void note_use(int pin, PinUse use) {
    const auto bit = uint8_t(1 << int(use));
    if (exists(pin) && !(pins[pin].uses_noted & bit)) {
        pins[pin].uses_noted |= bit;
        post(Message::pin_use, uint8_t(pin), &use, sizeof use);
    }
}

void set_direction(int pin, Direction direction) {
    if (exists(pin)) {
        const bool keeps_level = direction == Direction::output || setup.family == Family::esp32 || setup.family == Family::pic32;
        change(pin, direction, keeps_level ? pins[pin].high : direction == Direction::pulled_up);
    }
}

Direction direction(int pin) { return exists(pin) ? pins[pin].direction : Direction::input; }
bool written_level(int pin) { return exists(pin) && pins[pin].high; }

void write_pin(int pin, bool high) {
    if (!exists(pin)) {
        return;
    }
    last_pin_lowered = high ? last_pin_lowered : pin;
    if (pins[pin].direction == Direction::output) {
        change(pin, Direction::output, high);
        return;
    }
    // Writing to an input switches its pull-up, or on these sets only the level that it will have as an output.
    const bool only_latches = setup.family == Family::esp32 || setup.family == Family::pic32;
    const Direction pulled = high ? Direction::pulled_up : Direction::input;
    note_use(pin, PinUse::written_as_input);
    change(pin, only_latches ? pins[pin].direction : pulled, high);
}

bool read_pin(int pin) {
    if (!exists(pin) || pins[pin].direction == Direction::output) {
        return written_level(pin);
    }
    note_use(pin, PinUse::watched);
    last_pin_read = pin;
    switch (setup.pins[pin]) {
    case Wired::drdy:
        note_look_at_drdy();
        return drdy().high;
    case Wired::dout: return dout();
    default: break;
    }
    constexpr int threshold_millivolts = 1650;
    const int32_t millivolts = setup.input_millivolts[pin];
    return millivolts < 0 ? pins[pin].direction == Direction::pulled_up : millivolts > threshold_millivolts;
}

double read_analog(int pin, int full_scale_millivolts) {
    const int32_t millivolts = exists(pin) ? setup.input_millivolts[pin] : -1;
    if (millivolts < 0) {
        warn("the firmware reads analog pin %d{place}, where nothing is wired, and gets 0 V. Set it with --input %d=1.5V, or `inputs:` in a scenario.", pin, pin);
        return 0;
    }
    return millivolts < full_scale_millivolts ? double(millivolts) / full_scale_millivolts : 0.99999;
}

} // namespace emghil
