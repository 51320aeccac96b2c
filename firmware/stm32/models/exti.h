// Interrupts from pins, and the registers that choose their ports.
#pragma once

#include <deque>

#include "nvic.h"

namespace stm32 {

// A pin is 16 times its port, from A, plus its number.
constexpr int pin_count = 16 * 9;
constexpr int no_pin = -1;

inline std::string pin_name(int pin) { return text("P%c%d", 'A' + pin / 16, pin % 16); }

// SYSCFG on an F4, and AFIO on an F1.
class PinRouter : public Peripheral {
public:
    static constexpr uint32_t MAPR = 0x04, EXTICR1 = 0x08, CMPCR = 0x20;

    // Counts the changes, here and in the ports, that may move a peripheral's signal to another pin.
    unsigned revision = 1;

    using Peripheral::Peripheral;

    int port_of_line(int line) const { return int(_registers[EXTICR1 / 4 + line / 4] >> (4 * (line % 4)) & 15); }
    uint32_t remap_bits() const { return _registers[MAPR / 4]; }

    // On an F1, JTAG keeps PA15, PB3 and PB4 until SWJ_CFG frees them (RM0008 9.3.5).
    bool is_debug_pin(int pin) const {
        const uint32_t swj_cfg = field(remap_bits(), 26, 24);
        switch (block.parts == f103 ? pin : no_pin) {
        case 13:
        case 14: return swj_cfg < 4;
        case 15:
        case 16 + 3: return swj_cfg < 2;
        case 16 + 4: return swj_cfg < 1;
        default: return false;
        }
    }

    uint32_t read(uint32_t offset) override {
        const uint32_t value = offset < sizeof _registers ? _registers[offset / 4] : 0;
        return offset == CMPCR ? value | (value & 1) << 8 : value;
    }

    void write(uint32_t offset, Write write) override {
        if (offset < sizeof _registers) {
            _registers[offset / 4] = write.onto(_registers[offset / 4]);
            revision++;
        }
    }

private:
    uint32_t _registers[9] = {};
};

class Exti : public Peripheral {
public:
    static constexpr uint32_t IMR = 0x00, EMR = 0x04, RTSR = 0x08, FTSR = 0x0C, SWIER = 0x10, PR = 0x14;

    Exti(const Block &block, Nvic &nvic, const PinRouter &router) : Peripheral(block), _nvic(nvic), _router(router) {
        for (int line = 0; line < 16; line++) {
            const int shared_irq = line < 10 ? 23 : 40;
            _lines.emplace_back(nvic, text("EXTI%d", line), line < 5 ? 6 + line : shared_irq);
        }
    }

    void on_edge(int pin, bool is_rising) {
        const uint32_t line = bit(pin % 16);
        if (_router.port_of_line(pin % 16) == pin / 16 && (at(is_rising ? RTSR : FTSR) & line)) {
            trigger(line);
        }
    }

    // The first thing that keeps a fall of this pin from its handler; empty if nothing does.
    std::string missing_link(int pin) const {
        const int line = pin % 16;
        const int number = _lines[size_t(line)].number;
        if (!(at(IMR) & bit(line))) {
            return text("its interrupt is never set up (EXTI line %d is masked in EXTI_IMR)", line);
        }
        if (_router.port_of_line(line) != pin / 16) {
            return text("EXTI line %d listens to %s instead (%s_EXTICR%d%s)", line,
                        pin_name(16 * _router.port_of_line(line) + line).c_str(), _router.block.name, line / 4 + 1,
                        _router.has_clock ? "" : ", whose clock is off");
        }
        if (!((at(FTSR) | at(RTSR)) & bit(line))) {
            return text("EXTI line %d has no edge chosen (EXTI_FTSR)", line);
        }
        return _nvic.states[number].is_enabled ? "" : _nvic.name_of(number) + " is never enabled in the NVIC";
    }

    uint32_t read(uint32_t offset) override { return offset <= PR ? at(offset) : 0; }

    void write(uint32_t offset, Write write) override {
        if (offset == PR) {
            at(PR) &= ~write.value;
            at(SWIER) &= ~write.value;
        } else if (offset < PR) {
            const uint32_t newly_set = write.value & ~at(offset);
            at(offset) = write.onto(at(offset));
            trigger(offset == SWIER ? newly_set : 0);
        }
        update_lines();
    }

    const char *register_name(uint32_t offset) const override { return offset == PR ? "PR" : nullptr; }

private:
    Nvic &_nvic;
    const PinRouter &_router;
    std::deque<IrqLine> _lines;
    uint32_t _registers[6] = {};

    uint32_t &at(uint32_t offset) { return _registers[offset / 4]; }
    uint32_t at(uint32_t offset) const { return _registers[offset / 4]; }

    void trigger(uint32_t lines) {
        _nvic.has_event |= (at(EMR) & lines) != 0;
        at(PR) |= at(IMR) & lines;
        update_lines();
    }

    void update_lines() {
        int line = 0;
        for (IrqLine &irq : _lines) {
            irq.set(at(PR) & at(IMR) & bit(line++));
        }
    }
};

} // namespace stm32
