// The clock tree, and the gates and resets of the peripherals. Oscillators and the PLL are ready at once.
#pragma once

#include "peripheral.h"

namespace stm32 {

// Only the access control register matters here: its wait states slow the processor.
class FlashInterface : public PlainRegisters {
public:
    static constexpr uint32_t ACR = 0x00, KEYR = 0x04;
    static constexpr uint32_t ICEN = bit(9);

    bool was_unlocked = false;

    using PlainRegisters::PlainRegisters;

    unsigned wait_states() const { return _acr & (block.parts == f103 ? 7 : 15); }

    // An F4's instruction cache hides the wait states. An F1 has only a prefetch buffer, which a branch empties.
    unsigned branch_cycles() const {
        if (block.parts == f103) {
            return wait_states() == 0 ? 0 : wait_states() + 1;
        }
        return _acr & ICEN ? 0 : wait_states();
    }

    uint32_t read(uint32_t offset) override { return offset == ACR ? _acr : 0; }

    void write(uint32_t offset, Write write) override {
        if (offset == ACR) {
            _acr = write.onto(_acr);
        } else if (offset == KEYR) {
            was_unlocked = true;
            warn(here(), "the firmware unlocks its flash {place}. Erasing and programming have no model: nothing is stored.");
        }
    }

private:
    uint32_t _acr = 0;
};

// The regulator is ready for whatever is asked of it.
class Power : public PlainRegisters {
public:
    static constexpr uint32_t CR = 0x00, CSR = 0x04;
    static constexpr uint32_t BRR = bit(3), VOSRDY = bit(14), OVER_DRIVE = bit(16) | bit(17);

    using PlainRegisters::PlainRegisters;

    uint32_t read(uint32_t offset) override {
        const uint32_t ready = BRR | VOSRDY | (PlainRegisters::read(CR) & OVER_DRIVE);
        return PlainRegisters::read(offset) | (offset == CSR ? ready : 0);
    }
};

class Rcc : public Peripheral {
public:
    Rcc(const Block &block, const Part &part, int64_t crystal_hz, Clocks &clocks, const FlashInterface &flash,
        const std::vector<Peripheral *> &peripherals)
        : Peripheral(block), _part(part), _layout(part.is_f1() ? f1_layout : f4_layout), _crystal_hz(crystal_hz),
          _clocks(clocks), _flash(flash), _peripherals(peripherals) {
        at(CR) = 0x83;
        at(_layout.csr) = 0x0C000000;
        at(_layout.enable[int(Bus::ahb)]) = part.is_f1() ? 0x14 : 0;
        if (!part.is_f1()) {
            at(PLLCFGR) = 0x24003010;
        }
        set_clocks();
    }

    // Such as "bit 12 of RCC_APB2ENR".
    std::string gate_of(const Block &other) const {
        const char *const names[] = {_part.is_f1() ? "AHB" : "AHB1", "AHB2", "APB1", "APB2"};
        return text("bit %d of RCC_%sENR", other.gate, names[int(other.bus)]);
    }

    uint32_t read(uint32_t offset) override { return offset < sizeof _registers ? at(offset) : 0; }

    void write(uint32_t offset, Write write) override {
        if (offset >= sizeof _registers) {
            return;
        }
        const uint32_t old = at(offset);
        uint32_t &value = at(offset);
        value = write.onto(old);
        if (offset == CR) {
            value = with_ready_flags(value | (old & switch_of(source())));
        } else if (offset == _layout.bdcr || offset == _layout.csr) {
            value = (value & ~bit(1)) | (value & 1) << 1;
            value &= offset == _layout.csr && (value & RMVF) ? 0x00FFFFFF : ~0u;
        } else if (offset == _layout.cfgr) {
            const uint32_t locked = SWS | (_part.is_f1() && (at(CR) & PLLON) ? F1_PLL_FIELDS : 0);
            value = (value & ~locked) | (old & locked);
        } else if (offset == PLLCFGR && (at(CR) & PLLON) && value != old) {
            value = old;
            warn(here(), "the firmware writes RCC_PLLCFGR while the PLL is on {place}, which has no effect.");
        }
        open_gates(offset, value);
        if (offset <= _layout.cfgr || offset == DCKCFGR2) {
            switch_source();
            set_clocks();
        }
    }

    const char *register_name(uint32_t offset) const override {
        if (offset == CR) {
            return "CR";
        }
        return offset == _layout.cfgr ? "CFGR" : nullptr;
    }

    std::string why_stuck() const override {
        if ((at(CR) & PLLON) && !(at(CR) & PLLON << 1)) {
            return "the PLL is on, but the oscillator that feeds it is off";
        }
        return field(at(_layout.cfgr), 1, 0) != source() ? "the clock that RCC_CFGR asks for is off" : "";
    }

private:
    static constexpr uint32_t CR = 0x00, PLLCFGR = 0x04, DCKCFGR2 = 0x94;
    static constexpr uint32_t HSION = bit(0), HSEON = bit(16), PLLON = bit(24), OTHER_PLLS_ON = bit(26) | bit(28);
    static constexpr uint32_t SWS = 0xC, F1_PLL_FIELDS = 0x003F0000, RMVF = bit(24);
    static constexpr uint32_t missing = 0xFFFF;
    enum Source : uint32_t { hsi, hse, pll_p, pll_r };

    struct Layout {
        uint32_t cfgr, bdcr, csr;
        int ppre1_shift, ppre2_shift;

        // By Bus.
        uint32_t enable[4], reset[4];
    };

    static constexpr Layout f1_layout = {0x04, 0x20, 0x24, 8, 11, {0x14, missing, 0x1C, 0x18}, {missing, missing, 0x10, 0x0C}};
    static constexpr Layout f4_layout = {0x08, 0x70, 0x74, 10, 13, {0x30, 0x34, 0x40, 0x44}, {0x10, 0x14, 0x20, 0x24}};

    const Part &_part;
    const Layout &_layout;
    const int64_t _crystal_hz;
    Clocks &_clocks;
    const FlashInterface &_flash;
    const std::vector<Peripheral *> &_peripherals;
    uint32_t _registers[0x100 / 4] = {};

    uint32_t &at(uint32_t offset) { return _registers[offset / 4]; }
    uint32_t at(uint32_t offset) const { return _registers[offset / 4]; }
    uint32_t source() const { return field(at(_layout.cfgr), 3, 2); }
    bool is_pll_on_crystal() const { return _part.is_f1() ? at(_layout.cfgr) & bit(16) : at(PLLCFGR) & bit(22); }

    // The bits of CR that a source needs. They cannot be cleared while it is in use.
    uint32_t switch_of(uint32_t source) const {
        switch (source) {
        case hsi: return HSION;
        case hse: return HSEON;
        default: return PLLON | (is_pll_on_crystal() ? HSEON : HSION);
        }
    }

    uint32_t with_ready_flags(uint32_t cr) const {
        constexpr uint32_t switches = HSION | HSEON | PLLON | OTHER_PLLS_ON;
        const bool has_pll_input = cr & (is_pll_on_crystal() ? HSEON : HSION);
        return (cr & ~(switches << 1)) | (cr & (has_pll_input ? switches : HSION | HSEON)) << 1;
    }

    void switch_source() {
        uint32_t &cfgr = at(_layout.cfgr);
        const uint32_t wanted = field(cfgr, 1, 0);
        if ((wanted != pll_r || _part.bit == f446) && (at(CR) & switch_of(wanted)) == switch_of(wanted)) {
            cfgr = (cfgr & ~SWS) | wanted << 2;
        }
    }

    void open_gates(uint32_t offset, uint32_t value) {
        for (Peripheral *peripheral : _peripherals) {
            const Block &other = peripheral->block;
            if (other.gate != always_on && offset == _layout.enable[int(other.bus)]) {
                peripheral->has_clock = value & bit(other.gate);
            } else if (other.gate != always_on && offset == _layout.reset[int(other.bus)] && (value & bit(other.gate))) {
                peripheral->reset();
            }
        }
    }

    int64_t f1_pll_hz() const {
        const uint32_t cfgr = at(_layout.cfgr);
        const int64_t input_hz = is_pll_on_crystal() ? _crystal_hz >> field(cfgr, 17, 17) : _part.hsi_hz / 2;
        return input_hz * least(field(cfgr, 21, 18) + 2, 16u);
    }

    int64_t f4_pll_input_hz() const { return is_pll_on_crystal() ? _crystal_hz : _part.hsi_hz; }

    int64_t f4_pll_hz(uint32_t divider) const {
        return f4_pll_input_hz() * field(at(PLLCFGR), 14, 6) / most(field(at(PLLCFGR), 5, 0) * divider, 1u);
    }

    int64_t system_hz() const {
        switch (source()) {
        case hsi: return _part.hsi_hz;
        case hse: return _crystal_hz;
        case pll_p: return _part.is_f1() ? f1_pll_hz() : f4_pll_hz(2 * field(at(PLLCFGR), 17, 16) + 2);
        default: return f4_pll_hz(field(at(PLLCFGR), 30, 28));
        }
    }

    int64_t usb_hz() const {
        if (_part.is_f1()) {
            return at(_layout.cfgr) & bit(22) ? f1_pll_hz() : f1_pll_hz() * 2 / 3;
        }

        // An F446 may take it from PLLSAI, which is taken to be right.
        return at(DCKCFGR2) & bit(27) ? 48 * megahertz : f4_pll_hz(field(at(PLLCFGR), 27, 24));
    }

    static void set_apb(Clock &bus, Clock &timers, int64_t hclk_hz, uint32_t prescaler) {
        const int shift = prescaler < 4 ? 0 : int(prescaler) - 3;
        bus.set_hz(hclk_hz >> shift);
        timers.set_hz(hclk_hz >> most(shift - 1, 0));
    }

    void set_clocks() {
        static constexpr int ahb_shifts[16] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 6, 7, 8, 9};
        const uint32_t cfgr = at(_layout.cfgr);
        const int64_t hclk_hz = system_hz() >> ahb_shifts[field(cfgr, 7, 4)];
        const bool has_changed = hclk_hz != _clocks.hclk.hz();
        _clocks.hclk.set_hz(hclk_hz);
        set_apb(_clocks.pclk1, _clocks.apb1_timers, hclk_hz, cfgr >> _layout.ppre1_shift & 7);
        set_apb(_clocks.pclk2, _clocks.apb2_timers, hclk_hz, cfgr >> _layout.ppre2_shift & 7);
        _clocks.usb_hz = at(CR) & PLLON ? usb_hz() : 0;
        for (Peripheral *peripheral : _peripherals) {
            peripheral->on_clocks_changed();
        }
        if (has_changed) {
            check_limits(hclk_hz);
        }
    }

    void check_limits(int64_t hclk_hz) const {
        const double mhz = double(hclk_hz) / 1e6;
        const bool uses_crystal = switch_of(source()) & HSEON;
        const std::string hint =
            uses_crystal ? text(" from a crystal of %g MHz (if the board has another, give it as 'crystal')", double(_crystal_hz) / 1e6) : "";
        if (hclk_hz < 10000 || hclk_hz > 2 * _part.most_hclk_hz) {
            fail(here(), "sets a clock of %g MHz%s {place}, at which the processor cannot run", mhz, hint.c_str());
        }
        if (hclk_hz > _part.most_hclk_hz) {
            warn(here(), "the firmware sets a clock of %g MHz%s {place}, above the part's %d MHz.", mhz, hint.c_str(),
                 int(_part.most_hclk_hz / megahertz));
        } else if (hclk_hz > (_flash.wait_states() + 1) * _part.hz_per_wait_state) {
            fail(here(), "sets a clock of %g MHz%s {place}, with %u wait states in FLASH_ACR: too few to read the flash", mhz,
                 hint.c_str(), _flash.wait_states());
        }
        const double input_mhz = double(f4_pll_input_hz()) / 1e6 / most(field(at(PLLCFGR), 5, 0), 1u);
        if (!_part.is_f1() && source() >= pll_p && (input_mhz < 0.95 || input_mhz > 2.1)) {
            warn(here(), "the firmware gives the PLL %.3g MHz%s {place}, where it needs 0.95 to 2.1. The processor runs at %.4g MHz.",
                 input_mhz, hint.c_str(), mhz);
        }
    }
};

} // namespace stm32
