#include <SPI.h>

#include "../runtime/board.h"
#include "spi_port.h"

// Null unless the sketch defines them with ISR().
extern "C" __attribute__((weak)) void INT0_vect();
extern "C" __attribute__((weak)) void INT1_vect();

namespace emghil {
namespace {

uint8_t spi_data, interrupt_senses, interrupts_enabled;

// The pins of ports D, B and C are numbered 0-7, 8-13 and 14-19.
template <class Action> void for_each_pin(Register::Name name, Action action) {
    const int first_pins[] = {0, 8, 14, 20};
    for (int pin = first_pins[name % 3]; pin < first_pins[name % 3 + 1]; pin++) {
        action(pin, pin - first_pins[name % 3]);
    }
}

uint8_t read_port(Register::Name name) {
    int value = 0;
    for_each_pin(name, [&](int pin, int position) {
        const bool is_input = name <= Register::pin_c && setup.pins[pin] != Wired::nothing;
        const bool is_direction = name >= Register::ddr_d && name <= Register::ddr_c;
        value |= (is_input ? read_pin(pin) : is_direction ? direction(pin) == Direction::output : written_level(pin)) << position;
    });
    return uint8_t(value);
}

void write_port(Register::Name name, int value) {
    for_each_pin(name, [=](int pin, int position) {
        const bool set = bitRead(value, position), high = written_level(pin);
        if (name >= Register::ddr_d && name <= Register::ddr_c) {
            set_direction(pin, set ? Direction::output : high ? Direction::pulled_up : Direction::input);
        } else if (name <= Register::pin_c ? set : set != high) {
            write_pin(pin, !high);
        }
    });
}

void attach_vectors() {
    const Trigger triggers[] = {Trigger::low, Trigger::change, Trigger::falling, Trigger::rising};
    const Handler vectors[] = {INT0_vect, INT1_vect};
    for (int i = 0; i < 2; i++) {
        if (vectors[i]) {
            attach_interrupt(2 + i, bitRead(interrupts_enabled, i) ? vectors[i] : nullptr, triggers[interrupt_senses >> 2 * i & 3]);
        }
    }
}

} // namespace

Register::operator uint8_t() const {
    spend(cycles(1));
    switch (name) {
    case spcr: return uint8_t(spi_port.enabled << SPE | spi_port.lsb_first << DORD | 1 << MSTR | spi_port.mode << CPHA | (spi_port.avr_divider & 3));
    case spsr: return uint8_t(1 << SPIF | spi_port.avr_divider >> 2); // Writing SPDR has already waited for the byte.
    case spdr: return spi_data;
    case sreg: return interrupts_masked() ? 0 : 0x80;
    case eicra: return interrupt_senses;
    case eimsk: return interrupts_enabled;
    case eifr: return 0;
    default: return read_port(name);
    }
}

const Register &Register::operator=(int value) const {
    call(cycles(1));
    switch (name) {
    case spcr:
        spi_port.enabled = bitRead(value, SPE);
        spi_port.lsb_first = bitRead(value, DORD);
        spi_port.mode = value >> CPHA & 3;
        set_spi_polarity(spi_port.mode);
        set_avr_spi_divider(uint8_t((spi_port.avr_divider & 4) | (value & 3)));
        break;
    case spsr: set_avr_spi_divider(uint8_t((value & 1) << 2 | (spi_port.avr_divider & 3))); break;
    case spdr: spi_data = SPI.transfer(uint8_t(value)); break;
    case sreg: mask_interrupts(!(value & 0x80)); break;
    case eicra: interrupt_senses = uint8_t(value), attach_vectors(); break;
    case eimsk: interrupts_enabled = uint8_t(value), attach_vectors(); break;
    case eifr: break;
    default: write_port(name, value);
    }
    return *this;
}

} // namespace emghil
