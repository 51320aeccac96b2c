// The ports, and which pin carries a peripheral's signal.
#pragma once

#include <stdlib.h>

#include "exti.h"

namespace stm32 {

struct PinSetup {
    enum Mode { input, output, alternate, analog } mode;
    bool is_open_drain;
    bool is_pulled_up;

    // Only on an F4.
    unsigned function;
};

class Port;

// The pins of all ports, with what is wired to them.
class Pins {
public:
    Port *ports[pin_count / 16] = {};
    PinRouter *router = nullptr;
    Exti *exti = nullptr;

    // The SPI that talks to the chip, once one has.
    const Peripheral *chip_spi = nullptr;

    // Set while that SPI has a byte to finish.
    bool is_chip_spi_busy = false;

    // Counts the falls of /CS.
    unsigned selections = 0;

    int last_lowered = no_pin;

    // When the firmware last read the port that DRDY is on.
    Ps drdy_read_ps = -1;

    Pins(const Part &part, ChipWires &chip) : part(part), chip(chip) {}

    const Part &part;
    ChipWires &chip;

    PinSetup setup_of(int pin) const;

    // For an SPI that drives its NSS pin itself.
    void set_alternate_level(int pin, Level level);

    void on_drdy(bool high) {
        const int pin = chip.pin_of(Wire::drdy);
        if (pin != no_pin && setup_of(pin).mode != PinSetup::analog) {
            exti->on_edge(pin, high);
        }
    }
};

class Port : public Peripheral {
public:
    Port(const Block &block, Pins &pins) : Peripheral(block), _pins(pins), _first_pin(16 * (block.name[4] - 'A')) {
        for (int number = 0; number < 16; number++) {
            _driven[number] = Level::floating;
            _alternate[number] = Level::floating;
            _wired |= pins.chip.wire_at(_first_pin + number) == Wire::nothing ? 0 : bit(number);
        }
        set_reset_values();
    }

    PinSetup setup_of(int number) const {
        if (!_pins.part.is_f1()) {
            return {PinSetup::Mode(at(MODER) >> (2 * number) & 3), (at(OTYPER) & bit(number)) != 0,
                    (at(PUPDR) >> (2 * number) & 3) == 1, at(AFRL + 4 * uint32_t(number / 8)) >> (4 * (number % 8)) & 15};
        }
        const uint32_t bits = at(F1_CRL + 4 * uint32_t(number / 8)) >> (4 * (number % 8)) & 15;
        const uint32_t cnf = bits >> 2;
        if (_pins.router->is_debug_pin(_first_pin + number)) {
            return {PinSetup::input, false, false, 0};
        }
        if ((bits & 3) == 0) {
            return {cnf == 0 ? PinSetup::analog : PinSetup::input, false, cnf == 2 && (_odr & bit(number)), 0};
        }
        return {cnf & 2 ? PinSetup::alternate : PinSetup::output, (cnf & 1) != 0, false, 0};
    }

    void set_alternate_level(int number, Level level) {
        _alternate[number] = level;
        drive_wires();
    }

    // Why a pin that the firmware has written does not reach the chip; empty if it does.
    std::string why_undriven(int number) const {
        if (!(_written & bit(number)) || (_ever_driven & bit(number))) {
            return "";
        }
        return _pins.router->is_debug_pin(_first_pin + number) ? "JTAG still has that pin (SWJ_CFG in AFIO_MAPR)"
                                                               : "never makes it an output";
    }

    uint32_t read(uint32_t offset) override {
        if (offset == idr()) {
            return read_inputs();
        }
        if (offset == odr()) {
            return _odr;
        }
        return offset < sizeof _registers ? at(offset) : 0;
    }

    void write(uint32_t offset, Write write) override {
        if (is_output_register(offset)) {
            const uint32_t old = _odr;
            _odr = output_after(offset, write);
            _written |= old ^ _odr;
            if (old & ~_odr) {
                _pins.last_lowered = _first_pin + __builtin_ctz(old & ~_odr);
            }
            if (!((old ^ _odr) & _wired)) {
                return;
            }
        } else if (offset != idr() && offset < sizeof _registers) {
            at(offset) = write.onto(at(offset));
            _pins.router->revision++;
        }
        drive_wires();
    }

    bool is_repeatable(uint32_t offset, Write write) override {
        return is_output_register(offset) && output_after(offset, write) == _odr;
    }

    void reset() override {
        set_reset_values();
        _pins.router->revision++;
        drive_wires();
    }

    const char *register_name(uint32_t offset) const override { return offset == idr() ? "IDR" : nullptr; }

    std::string why_stuck() const override {
        const int drdy = _pins.chip.pin_of(Wire::drdy);
        if (drdy == no_pin || drdy / 16 != _first_pin / 16) {
            return "DRDY is not mapped to this port, and other pins never change";
        }
        if (setup_of(drdy % 16).mode == PinSetup::analog) {
            return text("DRDY's pin %s is in analog mode", pin_name(drdy).c_str());
        }
        return text("DRDY, on %s, is %s now", pin_name(drdy).c_str(), _pins.chip.is_drdy_high() ? "high" : "low");
    }

private:
    static constexpr uint32_t MODER = 0x00, OTYPER = 0x04, PUPDR = 0x0C, AFRL = 0x20, F1_CRL = 0x00, F1_CRH = 0x04;

    Pins &_pins;
    const int _first_pin;
    uint32_t _registers[10];
    uint32_t _odr = 0, _wired = 0, _written = 0, _ever_driven = 0;
    Level _driven[16], _alternate[16];

    // What each pin reads while no wire is on it, for these settings.
    struct {
        unsigned revision;
        uint32_t follows_odr, pulled_up, is_digital;
    } _inputs = {};

    uint32_t &at(uint32_t offset) { return _registers[offset / 4]; }
    uint32_t at(uint32_t offset) const { return _registers[offset / 4]; }
    uint32_t idr() const { return _pins.part.is_f1() ? 0x08 : 0x10; }
    uint32_t odr() const { return idr() + 4; }
    uint32_t bsrr() const { return idr() + 8; }

    // An F1 also has BRR, after BSRR.
    bool is_output_register(uint32_t offset) const {
        return offset == odr() || offset == bsrr() || (_pins.part.is_f1() && offset == bsrr() + 4);
    }

    uint32_t output_after(uint32_t offset, Write write) const {
        if (offset == odr()) {
            return write.onto(_odr) & 0xFFFF;
        }
        return offset == bsrr() ? (_odr & ~(write.value >> 16)) | (write.value & 0xFFFF) : _odr & ~write.value;
    }

    void set_reset_values() {
        memset(_registers, 0, sizeof _registers);
        _odr = 0;
        if (_pins.part.is_f1()) {
            at(F1_CRL) = 0x44444444;
            at(F1_CRH) = 0x44444444;
        } else if (_first_pin == 0) {
            at(MODER) = 0xA8000000;
            at(PUPDR) = 0x64000000;
        } else if (_first_pin == 16) {
            at(MODER) = 0x00000280;
            at(PUPDR) = 0x00000100;
        }
    }

    void study_inputs() {
        _inputs = {_pins.router->revision, 0, 0, 0};
        for (int number = 0; number < 16; number++) {
            const PinSetup setup = setup_of(number);
            const bool is_f1_pull = _pins.part.is_f1() && (at(4 * uint32_t(number / 8)) >> (4 * (number % 8)) & 15) == 8;
            _inputs.follows_odr |= setup.mode == PinSetup::output || is_f1_pull ? bit(number) : 0;
            _inputs.pulled_up |= setup.is_pulled_up && !is_f1_pull && setup.mode != PinSetup::output ? bit(number) : 0;
            _inputs.is_digital |= setup.mode != PinSetup::analog ? bit(number) : 0;
        }
    }

    uint32_t read_inputs() {
        if (_inputs.revision != _pins.router->revision) {
            study_inputs();
        }
        uint32_t value = (_odr & _inputs.follows_odr) | _inputs.pulled_up;
        for (uint32_t rest = _wired; rest != 0; rest &= rest - 1) {
            const int number = __builtin_ctz(rest);
            const Wire wire = _pins.chip.wire_at(_first_pin + number);
            if (wire == Wire::drdy) {
                _pins.drdy_read_ps = now();
                value = (value & ~bit(number)) | uint32_t(_pins.chip.is_drdy_high()) << number;
            } else if (wire == Wire::dout && !_pins.chip_spi) {
                value = (value & ~bit(number)) | uint32_t(_pins.chip.is_dout_high()) << number;
            }
        }
        return value & _inputs.is_digital;
    }

    Level level_of(int number) const {
        const PinSetup setup = setup_of(number);
        if (setup.mode != PinSetup::output) {
            return setup.mode == PinSetup::alternate ? _alternate[number] : Level::floating;
        }

        // An open drain is taken to have a pull-up.
        return _odr & bit(number) ? Level::high : Level::low;
    }

    void drive_wires() {
        for (uint32_t rest = _wired; rest != 0; rest &= rest - 1) {
            const int number = __builtin_ctz(rest);
            const Level level = level_of(number);
            if (level != _driven[number]) {
                drive(number, level);
            }
        }
    }

    void drive(int number, Level level) {
        const int pin = _first_pin + number;
        const Wire wire = _pins.chip.wire_at(pin);
        if (wire == Wire::drdy || wire == Wire::dout) {
            fail(here(), "makes %s an output {place}, and so drives against the chip's %s", pin_name(pin).c_str(),
                 wire == Wire::drdy ? "DRDY" : "DOUT");
        }
        if (wire == Wire::cs && _driven[number] == Level::low && _pins.is_chip_spi_busy) {
            fail(here(),
                 "raises /CS (%s) {place} while %s is still busy, so the chip loses the last byte. "
                 "TXE only says that there is room for another: wait for RXNE, or until BSY is clear",
                 pin_name(pin).c_str(), _pins.chip_spi->block.name);
        }
        _pins.selections += wire == Wire::cs && level == Level::low ? 1 : 0;
        _driven[number] = level;
        _ever_driven |= bit(number);
        _pins.chip.drive(pin, level);
    }
};

inline PinSetup Pins::setup_of(int pin) const {
    return ports[pin / 16] ? ports[pin / 16]->setup_of(pin % 16) : PinSetup{PinSetup::analog, false, false, 0};
}

inline void Pins::set_alternate_level(int pin, Level level) { ports[pin / 16]->set_alternate_level(pin % 16, level); }

// One signal of a peripheral, and the pins that it can use.
class SignalPins {
public:
    // Where the user has mapped the wire, only that pin counts.
    SignalPins(const Pins &pins, const Block &block, Signal signal, Wire wire = Wire::nothing)
        : _pins(pins), _block(block), _is_input(signal == Signal::rx) {
        const int mapped = wire == Wire::nothing ? no_pin : pins.chip.pin_of(wire);
        for (const PinRoute &route : pin_routes) {
            const bool applies = (route.parts & pins.part.bit) && same(route.block, block.name);
            for (const char *name = route.pins[int(signal)]; applies && (name = strchr(name, 'P')); name++) {
                const int pin = 16 * (name[1] - 'A') + atoi(name + 2);
                if (mapped == no_pin || mapped == pin) {
                    _choices.push_back({pin, route.selector});
                }
            }
        }
    }

    bool has_choices() const { return !_choices.empty(); }

    // The pin that carries it now.
    int pin() {
        if (_revision != _pins.router->revision) {
            _revision = _pins.router->revision;
            _pin = no_pin;
            for (const Choice &choice : _choices) {
                _pin = _pin == no_pin && carries(choice) ? choice.pin : _pin;
            }
        }
        return _pin;
    }

    // Such as "Set PA5 (AF5) or PB3 (AF5) to its alternate function".
    std::string advice() const {
        if (_choices.empty()) {
            return "It cannot use the pin that is mapped for that";
        }
        std::string list;
        for (const Choice &choice : _choices) {
            list += (list.empty() ? "" : " or ") + pin_name(choice.pin);
            if (!_pins.part.is_f1()) {
                list += text(" (AF%u)", choice.selector);
            } else if (choice.selector != 0) {
                list += " (after a remap in AFIO_MAPR)";
            }
        }
        return "Set " + list + (_pins.part.is_f1() && _is_input ? " to an input" : " to its alternate function");
    }

private:
    struct Choice {
        int pin;
        unsigned selector;
    };

    const Pins &_pins;
    const Block &_block;
    const bool _is_input;
    std::vector<Choice> _choices;
    unsigned _revision = 0;
    int _pin = no_pin;

    bool carries(const Choice &choice) const {
        const PinSetup setup = _pins.setup_of(choice.pin);
        if (!_pins.part.is_f1()) {
            return setup.mode == PinSetup::alternate && setup.function == choice.selector;
        }
        unsigned remapped = 0;
        for (const Remap &remap : remaps) {
            remapped |= same(remap.block, _block.name) ? _pins.router->remap_bits() >> remap.shift & unsigned(remap.mask) : 0;
        }

        // An F1's inputs are always connected.
        return remapped == choice.selector && (setup.mode == PinSetup::alternate || (_is_input && setup.mode == PinSetup::input));
    }
};

} // namespace stm32
