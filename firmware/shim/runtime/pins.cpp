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
        change(pin, direction, direction == Direction::output ? pins[pin].high : direction == Direction::pulled_up);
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
    // Writing to an input switches its pull-up.
    note_use(pin, PinUse::written_as_input);
    change(pin, high ? Direction::pulled_up : Direction::input, high);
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
    default: return pins[pin].direction == Direction::pulled_up;
    }
}

} // namespace emghil
