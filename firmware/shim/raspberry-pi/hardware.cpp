// The Pi's GPIO pins, by their Broadcom numbers, and its SPI controller.
#include "linux.h"

namespace emghil::pi {
namespace {

// A Pi keeps the level that was last set while the pin is an input, and a write never changes a pull-up.
bool latched[gpio_count];
bool pulled_up[gpio_count];

int checked(int pin) {
    if (pin < 0 || pin >= gpio_count) {
        fail("uses a pin that the Pi does not have{place}");
    }
    return pin;
}

} // namespace

void make_output(int pin) {
    if (direction(checked(pin)) != Direction::output) {
        set_direction(pin, latched[pin] ? Direction::pulled_up : Direction::input);
        set_direction(pin, Direction::output);
    }
}

void make_input(int pin) { set_direction(pin, pulled_up[checked(pin)] ? Direction::pulled_up : Direction::input); }

void set_pull(int pin, bool up) {
    pulled_up[checked(pin)] = up;
    if (direction(pin) != Direction::output) {
        make_input(pin);
    }
}

void set_level(int pin, bool high) {
    call(setup.pin_write_ps);
    latched[checked(pin)] = high;
    if (direction(pin) == Direction::output) {
        write_pin(pin, high);
    } else {
        note_use(pin, PinUse::written_as_input);
    }
}

bool level(int pin) {
    spend(setup.pin_read_ps);
    return read_pin(checked(pin));
}

int64_t count_edges(int pin, Edge edge) {
    note_use(checked(pin), PinUse::watched);
    if (setup.pins[pin] != Wired::drdy) {
        return 0;
    }
    note_look_at_drdy();
    const Drdy line = drdy();
    return (edge & falling_edge ? line.falls : 0) + (edge & rising_edge ? line.rises() : 0);
}

void await_outside(int64_t deadline_ps) {
    // Another thread may start the chip meanwhile, but no chip settles within this.
    const int64_t look_again_ps = now() + 100 * microsecond;
    const int64_t event_ps = next_drdy_event_ps() < look_again_ps ? next_drdy_event_ps() : look_again_ps;
    wait_until(event_ps < deadline_ps ? event_ps : deadline_ps);
}

void select_device(const SpiDevice &device, bool selected) {
    set_spi_polarity(device.mode);
    if (device.select_pin >= 0) {
        // A pin that the program has lowered itself is more likely the chip's /CS than the controller's own.
        const int lowered = last_pin_lowered;
        latched[device.select_pin] = selected == device.select_high;
        make_output(device.select_pin);
        write_pin(device.select_pin, selected == device.select_high);
        if (selected && lowered >= 0 && !written_level(lowered)) {
            note_use(lowered, PinUse::selects);
        }
    }
}

void shift(const SpiDevice &device, const uint8_t *out, uint8_t *in, size_t count, int64_t clock_hz) {
    const Undivided transfer;
    setup.spi_gap_ps = second / clock_hz; // The controller rests for one clock after each byte.
    spi_transfer(out, in, count, clock_hz, device.mode, false);
}

} // namespace emghil::pi
