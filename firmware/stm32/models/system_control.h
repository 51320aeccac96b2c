// The processor's own registers at E000 0000h: SysTick, the NVIC, the system control block and the cycle counter.
#pragma once

#include "nvic.h"

namespace stm32 {

// ARMv7-M manual B3.3.
class SysTick : public Timed {
public:
    static constexpr uint32_t CTRL = 0x0, LOAD = 0x4, VAL = 0x8;
    static constexpr uint32_t ENABLE = bit(0), TICKINT = bit(1), CLKSOURCE = bit(2), COUNTFLAG = bit(16);

    SysTick(const Clock &hclk, Nvic &nvic) : _hclk(hclk), _nvic(nvic) {}

    bool interrupts() const { return (_ctrl & ENABLE) && (_ctrl & TICKINT); }

    uint32_t read(uint32_t offset) {
        const uint32_t ctrl = _ctrl;
        switch (offset) {
        case CTRL:
            effects.changed |= (ctrl & COUNTFLAG) != 0;
            _ctrl &= ~COUNTFLAG;
            return ctrl;
        case LOAD: return _load;
        case VAL:
            effects.holds_until(_is_counting ? now() : never);
            return value();
        default: return 0;
        }
    }

    void write(uint32_t offset, Write write) {
        uint32_t value = this->value();
        if (offset == CTRL) {
            _ctrl = (_ctrl & COUNTFLAG) | (write.onto(_ctrl) & 7);
        } else if (offset == LOAD) {
            _load = write.onto(_load) & 0xFFFFFF;
        } else if (offset == VAL) {
            value = 0;
            _ctrl &= ~COUNTFLAG;
        }
        count_from(value, _hclk.ticks());
    }

    void on_clocks_changed() { schedule(_is_counting ? _hclk.time_of(_zero_tick) : never); }

    void on_due() override {
        _ctrl |= COUNTFLAG;
        if (_ctrl & TICKINT) {
            _nvic.set_pending(exception::systick, true);
        }
        count_from(0, _zero_tick);
    }

private:
    const Clock &_hclk;
    Nvic &_nvic;
    uint32_t _ctrl = 0, _load = 0, _start_value = 0;
    int64_t _start_tick = 0, _zero_tick = 0;
    bool _is_counting = false;

    int divider() const { return _ctrl & CLKSOURCE ? 1 : 8; }

    uint32_t value() const {
        const int64_t steps = _is_counting ? (_hclk.ticks() - _start_tick) / divider() : 0;
        return steps == 0 ? _start_value : uint32_t((_zero_tick - _start_tick) / divider() - steps);
    }

    // From 0, one step goes to the reload.
    void count_from(uint32_t value, int64_t tick) {
        _start_value = value;
        _start_tick = tick;
        _is_counting = (_ctrl & ENABLE) && (value > 0 || _load > 0);
        _zero_tick = tick + int64_t(value > 0 ? value : _load + 1) * divider();
        on_clocks_changed();
    }
};

inline constexpr Block system_block = {"the processor's core", all_parts, Kind::memory, 0xE0000000, Bus::ahb};

class SystemControl : public PlainRegisters {
public:
    static constexpr uint32_t DWT_CTRL = 0x1000, DWT_CYCCNT = 0x1004, SYST = 0xE010;
    static constexpr uint32_t ISER = 0xE100, ICER = 0xE180, ISPR = 0xE200, ICPR = 0xE280, IABR = 0xE300, IPR = 0xE400;
    static constexpr uint32_t CPUID = 0xED00, ICSR = 0xED04, VTOR = 0xED08, AIRCR = 0xED0C, SCR = 0xED10, CCR = 0xED14;
    static constexpr uint32_t SHPR1 = 0xED18, CPACR = 0xED88, MPU_CTRL = 0xED94, DEMCR = 0xEDFC, STIR = 0xEF00;
    static constexpr uint32_t FPCCR = 0xEF34, DBGMCU_IDCODE = 0x42000;

    SysTick systick;
    uint32_t vector_table = 0;
    bool is_fpu_enabled = false;
    bool sleeps_on_exit = false;
    bool sleeps_deeply = false;

    SystemControl(const Part &part, const Clock &hclk, Nvic &nvic)
        : PlainRegisters(system_block), systick(hclk, nvic), _hclk(hclk), _nvic(nvic) {
        PlainRegisters::write(CPUID, {part.is_f1() ? 0x411FC231u : 0x410FC241u, ~0u});
        PlainRegisters::write(CCR, {0x200, ~0u});
        PlainRegisters::write(FPCCR, {0xC0000000, ~0u});
        PlainRegisters::write(DWT_CTRL, {0x40000000, ~0u});
        PlainRegisters::write(DBGMCU_IDCODE, {0x10000000 | part.device_id, ~0u});
    }

    uint32_t read(uint32_t offset) override {
        if (offset - SYST < 0x10) {
            return systick.read(offset - SYST);
        }
        if (offset >= ISER && offset < IPR) {
            return read_irq_bits(offset);
        }
        if (const int first = first_prioritised(offset)) {
            uint32_t value = 0;
            for (int i = 0; i < 4; i++) {
                value |= uint32_t(_nvic.states[first + i].priority) << (8 * i);
            }
            return value;
        }
        switch (offset) {
        case ICSR: return icsr();
        case VTOR: return vector_table;
        case AIRCR: return 0xFA050000 | _nvic.priority_group << 8;
        case DWT_CYCCNT:
            effects.holds_until(_counts_cycles ? now() : never);
            return cycles();
        default:
            // The trace ports at the start are always ready for more.
            return offset < 0x80 ? 1 : PlainRegisters::read(offset);
        }
    }

    void write(uint32_t offset, Write write) override {
        if (offset - SYST < 0x10) {
            systick.write(offset - SYST, write);
        } else if (offset >= ISER && offset < IPR) {
            write_irq_bits(offset, write.value);
        } else if (const int first = first_prioritised(offset)) {
            for (int i = 0; i < 4; i++) {
                if (write.lanes >> (8 * i) & 1) {
                    _nvic.set_priority(first + i, uint8_t(write.value >> (8 * i)));
                }
            }
        } else {
            PlainRegisters::write(offset, write);
            write_control(offset, write);
        }
    }

    void on_clocks_changed() override { systick.on_clocks_changed(); }

    const char *register_name(uint32_t offset) const override {
        if (offset - SYST < 0x10) {
            return "SysTick";
        }
        return offset == DWT_CYCCNT ? "DWT_CYCCNT" : nullptr;
    }

private:
    const Clock &_hclk;
    Nvic &_nvic;
    bool _counts_cycles = false;
    uint32_t _cycles_offset = 0;

    uint32_t cycles() const { return _cycles_offset + (_counts_cycles ? uint32_t(_hclk.ticks()) : 0); }

    void set_cycles(uint32_t value) {
        _counts_cycles = (PlainRegisters::read(DEMCR) & bit(24)) && (PlainRegisters::read(DWT_CTRL) & bit(0));
        _cycles_offset += value - cycles();
    }

    // The first of the four exceptions whose priorities are at an offset; 0 for other registers.
    static int first_prioritised(uint32_t offset) {
        if (offset - SHPR1 < 12) {
            return int(4 + offset - SHPR1);
        }
        return offset - IPR < exception::count - exception::first_irq ? int(exception::first_irq + offset - IPR) : 0;
    }

    static int first_of_word(uint32_t offset) { return exception::first_irq + int(offset & 0x7F) * 8; }

    uint32_t read_irq_bits(uint32_t offset) const {
        uint32_t value = 0;
        for (int i = 0, first = first_of_word(offset); i < 32 && first + i < exception::count; i++) {
            const Nvic::State &state = _nvic.states[first + i];
            const bool is_pending_or_active = offset < IABR ? state.is_pending : state.is_active;
            value |= uint32_t(offset < ISPR ? state.is_enabled : is_pending_or_active) << i;
        }
        return value;
    }

    void write_irq_bits(uint32_t offset, uint32_t value) {
        for (int i = 0, first = first_of_word(offset); i < 32 && first + i < exception::count; i++) {
            if (!(value & bit(i))) {
                continue;
            }
            if (offset < ISPR) {
                _nvic.set_enabled(first + i, offset < ICER);
            } else if (offset < IABR) {
                _nvic.set_pending(first + i, offset < ICPR);
            }
        }
    }

    uint32_t icsr() const {
        uint32_t value = uint32_t(_nvic.current) | uint32_t(_nvic.first_pending()) << 12;
        value |= _nvic.depth() == 1 ? bit(11) : 0;
        value |= _nvic.states[exception::systick].is_pending ? bit(26) : 0;
        value |= _nvic.states[exception::pendsv].is_pending ? bit(28) : 0;
        return value;
    }

    void write_control(uint32_t offset, Write write) {
        const uint32_t value = write.value;
        switch (offset) {
        case ICSR:
            if (value & (bit(26) | bit(25))) {
                _nvic.set_pending(exception::systick, value & bit(26));
            }
            if (value & (bit(28) | bit(27))) {
                _nvic.set_pending(exception::pendsv, value & bit(28));
            }
            if (value & bit(31)) {
                _nvic.set_pending(exception::nmi, true);
            }
            break;
        case VTOR: vector_table = write.onto(vector_table) & 0x3FFFFF80; break;
        case AIRCR:
            if (value >> 16 == 0x05FA && (value & bit(2))) {
                fail(here(), "resets the processor by SYSRESETREQ {place}");
            }
            if (value >> 16 == 0x05FA) {
                _nvic.priority_group = field(value, 10, 8);
            }
            break;
        case SCR:
            sleeps_on_exit = value & bit(1);
            sleeps_deeply = value & bit(2);
            _nvic.pending_is_event = value & bit(4);
            break;
        case CPACR: is_fpu_enabled = field(PlainRegisters::read(CPACR), 21, 20) != 0; break;
        case MPU_CTRL:
            if (value & 1) {
                warn(here(), "the firmware enables the MPU {place}. It has no model, so nothing is protected.");
            }
            break;
        case STIR:
            if (field(value, 8, 0) < exception::count - exception::first_irq) {
                _nvic.set_pending(exception::first_irq + int(field(value, 8, 0)), true);
            }
            break;
        case DWT_CYCCNT: set_cycles(value); break;
        case DWT_CTRL:
        case DEMCR: set_cycles(cycles()); break;
        default: break;
        }
    }
};

} // namespace stm32
