// The ports, with their external and pin-change interrupts. A pin is 8 * port + bit.
#include <avr_adc.h>

#include "engine.h"

namespace engine {
namespace {

enum Port { A, B, C, D, E, F, G, H, J, K, L };
enum Sense { low_level, any_edge, falling_edge, rising_edge };
enum Drive : uint8_t { low, high, floating };

// Of each port's PIN register, which DDR and PORT follow.
constexpr uint16_t port_addresses[port_count] = {0x20, 0x23, 0x26, 0x29, 0x2C, 0x2F, 0x32, 0x100, 0x103, 0x106, 0x109};
constexpr uint16_t PCIFR = 0x3B, EIMSK = 0x3D, PCICR = 0x68, EICRA = 0x69, EICRB = 0x6A, PCMSK0 = 0x6B;

bool drdy_is_high = true;
int drdy_pin = -1, dout_pin = -1, last_pin_lowered = -1;
uint8_t levels[port_count];
uint8_t set_inputs[port_count], high_inputs[port_count]; // The pins that the user has put a voltage on.
uint8_t low_levels; // A level interrupt has no flag, so this stands in for one.
Drive driven[pin_count];
uint8_t uses_told[pin_count];
Cycle read_at[port_count];
bool has_undriven_change;

uint8_t &ddr(int port) { return reg(port_addresses[port] + 1); }
uint8_t &output(int port) { return reg(port_addresses[port] + 2); }
int interrupt_count() { return setup.is_mega ? 8 : 2; }
Sense sense(int number) { return Sense(reg(number < 4 ? EICRA : EICRB) >> 2 * (number % 4) & 3); }

int interrupt_pin(int number) {
    if (!setup.is_mega) {
        return 8 * D + 2 + number;
    }
    return 8 * (number < 4 ? D : E) + number;
}

// The number of a pin's PCINT; negative if it has none.
int change_number(int pin) {
    const int port = pin / 8;
    if (!setup.is_mega) {
        return pin - 8 * B;
    }
    switch (port) {
    case B: return pin % 8;
    case E: return pin % 8 == 0 ? 8 : -1;
    case J: return pin % 8 < 7 ? 9 + pin % 8 : -1;
    case K: return 16 + pin % 8;
    default: return -1;
    }
}

void tell_use(int pin, PinUse use) {
    const uint8_t bit = uint8_t(1 << int(use));
    if (pin >= 0 && setup.numbers[pin] != no_pin && !(uses_told[pin] & bit)) {
        uses_told[pin] |= bit;
        post(uint8_t(Message::pin_use), now(), setup.numbers[pin], &use, 1);
    }
}

// An input with nothing on it follows its pull-up.
uint8_t levels_of(int port) {
    const uint8_t set = set_inputs[port] & uint8_t(~ddr(port));
    uint8_t value = uint8_t((output(port) & ~set) | (high_inputs[port] & set));
    if (drdy_pin >= 0 && drdy_pin / 8 == port && !is_output(drdy_pin)) {
        const int bit = 1 << drdy_pin % 8;
        value = uint8_t(drdy_is_high ? value | bit : value & ~bit);
    }
    return value;
}

void find_low_levels() {
    low_levels = 0;
    for (int number = 0; number < interrupt_count(); number++) {
        const int pin = interrupt_pin(number);
        if (sense(number) == low_level && !(levels[pin / 8] >> pin % 8 & 1)) {
            low_levels |= uint8_t(1 << number);
        }
    }
}

void flag_edge(int pin, bool rose) {
    for (int number = 0; number < interrupt_count(); number++) {
        if (interrupt_pin(number) == pin) {
            if (sense(number) == any_edge || sense(number) == (rose ? rising_edge : falling_edge)) {
                reg(EIFR) |= uint8_t(1 << number);
            }
            find_low_levels();
            may_be_pending = true;
        }
    }
    const int change = change_number(pin);
    if (change >= 0 && (reg(uint16_t(PCMSK0 + change / 8)) >> change % 8 & 1)) {
        reg(PCIFR) |= uint8_t(1 << change / 8);
        may_be_pending = true;
    }
}

void update_levels(int port) {
    const uint8_t changed = levels[port] ^ levels_of(port);
    levels[port] ^= changed;
    disturbances++;
    for (int bit = 0; changed >> bit; bit++) {
        if (changed >> bit & 1) {
            flag_edge(8 * port + bit, levels[port] >> bit & 1);
        }
    }
}

Drive drive_of(int pin) { return is_output(pin) ? Drive(output(pin / 8) >> pin % 8 & 1) : floating; }

void drive(int pin) {
    const bool goes_to_chip = setup.wires[pin] == Wired::chip_input || setup.wires[pin] == Wired::chip_control;
    const Drive level = drive_of(pin);
    if (!goes_to_chip || level == driven[pin] || spi_owns(pin)) {
        return;
    }
    if (spi_is_busy() && setup.wires[pin] == Wired::chip_input && level != low) {
        cut_spi_byte();
    } else if (spi_is_busy()) {
        has_undriven_change = true;
        return;
    }
    driven[pin] = level;
    drive_chip(pin, level);
}

void write_port(avr_t *, avr_io_addr_t address, uint8_t value, void *context) {
    const int port = int(intptr_t(context));
    const uint8_t old_ddr = ddr(port), old_output = output(port);
    if (address == port_addresses[port]) {
        output(port) ^= ones_written(value);
    } else {
        reg(address) = value;
    }
    const uint8_t changed = uint8_t((old_ddr ^ ddr(port)) | (old_output ^ output(port)));
    if (changed == 0) {
        return;
    }
    note_work();
    update_levels(port);
    for (int pin = 8 * port; pin < 8 * port + 8; pin++) {
        if (changed >> pin % 8 & 1) {
            if (!is_output(pin)) {
                tell_use(pin, PinUse::written_as_input);
            } else if (drive_of(pin) == low && (old_output >> pin % 8 & 1)) {
                last_pin_lowered = pin;
            }
            if (pin == drdy_pin && is_output(pin)) {
                warn("makes the pin of DRDY an output, so it cannot see the chip's level. Make it an input, or check the pins");
            }
            drive(pin);
        }
    }
}

uint8_t read_port(avr_t *, avr_io_addr_t, void *context) {
    const int port = int(intptr_t(context));
    uint8_t value = levels_of(port);
    read_at[port] = now();
    if (drdy_pin >= 0 && drdy_pin / 8 == port) {
        tell_use(drdy_pin, PinUse::watched);
    }
    if (dout_pin >= 0 && dout_pin / 8 == port && !is_output(dout_pin)) {
        const int bit = 1 << dout_pin % 8;
        value = uint8_t(dout() ? value | bit : value & ~bit);
    }
    return value;
}

void put_voltage(int pin, int millivolts) {
    const int port = pin / 8;
    set_inputs[port] |= uint8_t(1 << pin % 8);
    high_inputs[port] |= uint8_t((2 * millivolts >= int(avr->vcc)) << pin % 8);
    if (setup.is_mega ? port == F || port == K : port == C) {
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + (port == K ? 8 : 0) + pin % 8), uint32_t(millivolts));
    }
}

void clear_flags(avr_t *, avr_io_addr_t address, uint8_t value, void *) {
    reg(address) &= uint8_t(~ones_written(value));
    disturbances++;
}

void write_control(avr_t *, avr_io_addr_t address, uint8_t value, void *) {
    reg(address) = value;
    find_low_levels();
    may_be_pending = true;
    disturbances++;
    for (int number = 0; address == EIMSK && number < interrupt_count(); number++) {
        if (value >> number & 1) {
            tell_use(interrupt_pin(number), PinUse::watched);
        }
    }
}

} // namespace

void attach_pins() {
    for (int pin = 0; pin < pin_count; pin++) {
        driven[pin] = floating;
        if (setup.input_millivolts[pin] >= 0) {
            put_voltage(pin, setup.input_millivolts[pin]);
        }
        drdy_pin = setup.wires[pin] == Wired::drdy ? pin : drdy_pin;
        dout_pin = setup.wires[pin] == Wired::dout ? pin : dout_pin;
    }
    for (int port = setup.is_mega ? A : B; port <= (setup.is_mega ? L : D); port++) {
        void *context = reinterpret_cast<void *>(intptr_t(port));
        on_read(port_addresses[port], read_port, context);
        for (uint16_t offset = 0; offset < 3; offset++) {
            on_write(port_addresses[port] + offset, write_port, context);
        }
        levels[port] = levels_of(port);
    }
    for (int number = 0; number < interrupt_count(); number++) {
        const uint8_t bit = uint8_t(1 << number);
        add_interrupt(1 + number, &low_levels, bit, EIMSK, bit, false);
        add_interrupt(1 + number, &reg(EIFR), bit, EIMSK, bit, true);
    }
    for (int group = 0; group < 3; group++) {
        add_interrupt(1 + interrupt_count() + group, &reg(PCIFR), uint8_t(1 << group), PCICR, uint8_t(1 << group), true);
    }
    for (const uint16_t address : {EIMSK, PCICR, EICRA, EICRB}) {
        on_write(address, write_control);
    }
    on_write(EIFR, clear_flags);
    on_write(PCIFR, clear_flags);
    find_low_levels();
}

void set_drdy(bool is_high) {
    if (is_high != drdy_is_high) {
        drdy_is_high = is_high;
        if (drdy_pin >= 0) {
            update_levels(drdy_pin / 8);
        }
    }
}

// Pins that changed during an SPI byte reach the chip at its end.
void drive_changed_pins() {
    for (int pin = 0; has_undriven_change && pin < pin_count; pin++) {
        drive(pin);
    }
    has_undriven_change = false;
}

void note_select() { tell_use(last_pin_lowered, PinUse::selects); }

bool is_output(int pin) { return ddr(pin / 8) >> pin % 8 & 1; }

// Any reading of its port counts, since the processor reads all eight pins at once.
Cycle drdy_watched_at() {
    if (drdy_pin < 0) {
        return 0;
    }
    for (int number = 0; number < interrupt_count(); number++) {
        if (interrupt_pin(number) == drdy_pin && (reg(EIMSK) >> number & 1)) {
            return now();
        }
    }
    const int change = change_number(drdy_pin);
    const bool interrupts = change >= 0 && (reg(PCICR) >> change / 8 & 1) && (reg(uint16_t(PCMSK0 + change / 8)) >> change % 8 & 1);
    return interrupts ? now() : read_at[drdy_pin / 8];
}

uint16_t ports_read_since(Cycle cycle) {
    uint16_t ports = 0;
    for (int port = 0; port < port_count; port++) {
        ports |= uint16_t((read_at[port] > cycle) << port);
    }
    return ports;
}

} // namespace engine
