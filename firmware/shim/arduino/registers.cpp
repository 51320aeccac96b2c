#include <SPI.h>

#include "../runtime/board.h"
#include "avr.h"
#include "spi_port.h"

// Null unless the sketch defines them with ISR().
extern "C" __attribute__((weak)) void INT0_vect();
extern "C" __attribute__((weak)) void INT1_vect();

namespace emghil {
namespace {

uint8_t spi_data, interrupts_enabled;

// By the number of the processor's INT line.
constexpr int avr_line_count = 6;
constexpr Trigger senses[] = {Trigger::low, Trigger::change, Trigger::falling, Trigger::rising};
Handler attached[avr_line_count];
uint16_t interrupt_senses; // EICRA, and above it a Mega's EICRB.
int drdy_sense = -1;

// The pins of ports D, B and C, from bit 0.
template <class Action> void for_each_pin(Register::Name name, Action action) {
    static const int8_t of_uno[3][8] = {{0, 1, 2, 3, 4, 5, 6, 7}, {8, 9, 10, 11, 12, 13, -1, -1}, {14, 15, 16, 17, 18, 19, -1, -1}};
    static const int8_t of_mega[3][8] = {{21, 20, 19, 18, -1, -1, -1, 38}, {53, 52, 51, 50, 10, 11, 12, 13}, {37, 36, 35, 34, 33, 32, 31, 30}};
    const int8_t *numbers = (is_mega() ? of_mega : of_uno)[name % 3];
    for (int position = 0; position < 8; position++) {
        if (numbers[position] >= 0) {
            action(numbers[position], position);
        }
    }
}

uint8_t read_port(Register::Name name) {
    int value = 0;
    for_each_pin(name, [&](int pin, int position) {
        const bool is_input = name <= Register::pin_c && (setup.pins[pin] != Wired::nothing || setup.input_millivolts[pin] >= 0);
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

int pin_of_line(int line) {
    static const int of_mega[avr_line_count] = {21, 20, 19, 18, 2, 3};
    return is_mega() ? of_mega[line] : 2 + line;
}

// An edge that comes while EIMSK masks its line sets the flag, and is served when the mask goes.
void attach_vectors() {
    const Handler vectors[avr_line_count] = {INT0_vect, INT1_vect};
    for (int line = 0; line < (is_mega() ? avr_line_count : 2); line++) {
        const Handler handler = attached[line] ? attached[line] : vectors[line];
        const int sense = interrupt_senses >> 2 * line & 3;
        const bool is_enabled = bitRead(interrupts_enabled, line);
        if (setup.pins[pin_of_line(line)] != Wired::drdy) {
            if (handler && is_enabled) {
                note_use(pin_of_line(line), PinUse::watched);
            }
        } else if (handler && is_enabled && sense != drdy_sense) {
            drdy_sense = sense;
            attach_interrupt(pin_of_line(line), handler, senses[sense]);
            hold_pin_interrupt(false);
        } else if (drdy_sense >= 0) {
            hold_pin_interrupt(!is_enabled);
        }
    }
}

} // namespace

void attach_avr_interrupt(int interrupt, Handler handler, Trigger trigger) {
    static const int mega_lines[avr_line_count] = {4, 5, 0, 1, 2, 3};
    if (interrupt >= (is_mega() ? avr_line_count : 2)) {
        call(setup.pin_mode_ps);
        warn("attachInterrupt() does nothing here: %s.",
             is_mega() ? "a Mega has interrupts only on pins 2, 3 and 18 to 21" : "an Uno has only interrupts 0 and 1, on pins 2 and 3");
        return;
    }
    const int line = is_mega() ? mega_lines[interrupt] : interrupt;
    int sense = 0;
    while (sense < 3 && senses[sense] != trigger) {
        sense++;
    }
    attached[line] = handler;
    interrupt_senses = uint16_t((interrupt_senses & ~(3 << 2 * line)) | sense << 2 * line);
    bitWrite(interrupts_enabled, line, handler != nullptr);
    attach_interrupt(pin_of_line(line), handler, trigger);
    if (setup.pins[pin_of_line(line)] == Wired::drdy) {
        drdy_sense = handler ? sense : -1;
        hold_pin_interrupt(false);
    }
}

Register::operator uint8_t() const {
    spend(cycles(1));
    switch (name) {
    case spcr: return uint8_t(spi_port.enabled << SPE | spi_port.lsb_first << DORD | 1 << MSTR | spi_port.mode << CPHA | (spi_port.avr_divider & 3));
    case spsr: return uint8_t(1 << SPIF | spi_port.avr_divider >> 2); // Writing SPDR has already waited for the byte.
    case spdr: return spi_data;
    case sreg: return interrupts_masked() ? 0 : 0x80;
    case eicra: return uint8_t(interrupt_senses);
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
    case eicra: interrupt_senses = uint16_t((interrupt_senses & 0xFF00) | uint8_t(value)), attach_vectors(); break;
    case eimsk: interrupts_enabled = uint8_t(value), attach_vectors(); break;
    case eifr: break;
    default: write_port(name, value);
    }
    return *this;
}

} // namespace emghil
