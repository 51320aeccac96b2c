// A timer's time base, with its update and compare flags (RM0090 18). It is worked out when asked, so a fast one costs nothing.
#pragma once

#include "nvic.h"

namespace stm32 {

class Timer : public Peripheral, public Timed {
public:
    Timer(const Block &block, const Clock &clock, Nvic &nvic)
        : Peripheral(block), _clock(clock), _highest(block.kind == Kind::wide_timer ? 0xFFFFFFFF : 0xFFFF),
          _update_irq(nvic, block.name, block.irq),
          _compare_irq(nvic, block.name, block.compare_irq == no_irq ? block.irq : block.compare_irq) {
        Timer::reset();
    }

    uint32_t read(uint32_t offset) override {
        catch_up();
        if (offset == CNT) {
            effects.holds_until(time_after(1));
            return mirrored(_position);
        }
        if (offset == SR || offset == CR1) {
            effects.holds_until(time_after(steps_to_flag(~at(SR) | (at(CR1) & OPM ? UIF : 0))));
        }
        return offset < sizeof _registers ? at(offset) : 0;
    }

    void write(uint32_t offset, Write write) override {
        catch_up();
        uint32_t count = mirrored(_position);
        if (offset == SR) {
            at(SR) &= ~write.zeros();
        } else if (offset == CNT) {
            count = write.onto(count) & _highest;
        } else if (offset != EGR && offset < sizeof _registers) {
            at(offset) = write.onto(at(offset)) & (offset == ARR || offset >= CCR1 ? _highest : 0xFFFF);
            name_what_has_no_model(offset);
        }
        _reload = at(CR1) & ARPE ? _reload : at(ARR);
        _position = mirrored(count);
        if (offset == EGR) {
            generate(write.value);
        }
        look_ahead();
    }

    void reset() override {
        memset(_registers, 0, sizeof _registers);
        at(ARR) = _highest;
        _position = 0;
        _prescaled = 0;
        load_shadows();
        look_ahead();
    }

    void on_due() override {
        catch_up();
        look_ahead();
    }

    void on_clocks_changed() override { on_due(); }

    const char *register_name(uint32_t offset) const override {
        if (offset == CNT) {
            return "CNT";
        }
        return offset == SR ? "SR" : nullptr;
    }

    std::string why_stuck() const override { return at(CR1) & CEN ? "" : "it is not started (CEN in CR1)"; }

private:
    static constexpr uint32_t CR1 = 0x00, SMCR = 0x08, DIER = 0x0C, SR = 0x10, EGR = 0x14, CCMR1 = 0x18, CCMR2 = 0x1C;
    static constexpr uint32_t CNT = 0x24, PSC = 0x28, ARR = 0x2C, RCR = 0x30, CCR1 = 0x34;
    static constexpr uint32_t CEN = bit(0), UDIS = bit(1), URS = bit(2), OPM = bit(3), DIR = bit(4), CMS = bit(5) | bit(6), ARPE = bit(7);
    static constexpr uint32_t UIF = bit(0), COMPARE_FLAGS = 0x1E;
    static constexpr int64_t no_step = INT64_MAX;

    const Clock &_clock;
    const uint32_t _highest;
    IrqLine _update_irq, _compare_irq;
    uint32_t _registers[0x54 / 4];

    // The steps since the last wrap, whichever way it counts.
    uint32_t _position = 0;

    // The values in force, which an update takes from PSC, ARR and RCR.
    int64_t _divider = 1;
    uint32_t _reload = 0, _repeats_left = 0;

    int64_t _prescaled = 0, _tick = 0;

    uint32_t &at(uint32_t offset) { return _registers[offset / 4]; }
    uint32_t at(uint32_t offset) const { return _registers[offset / 4]; }
    bool is_counting() const { return (at(CR1) & CEN) && _reload > 0; }
    uint32_t mirrored(uint32_t value) const { return at(CR1) & DIR ? (_reload - value) & _highest : value; }
    uint32_t compare_position(int channel) const { return mirrored(at(CCR1 + 4 * uint32_t(channel))); }
    int64_t steps_to_wrap() const { return int64_t(_position > _reload ? _highest : _reload) - _position + 1; }

    void load_shadows() {
        _divider = int64_t(at(PSC)) + 1;
        _reload = at(ARR);
        _repeats_left = block.compare_irq == no_irq ? 0 : at(RCR) & 0xFF;
    }

    void generate(uint32_t events) {
        at(SR) |= events & COMPARE_FLAGS;
        if (events & UIF) {
            _position = 0;
            _prescaled = 0;
            load_shadows();
            at(SR) |= at(CR1) & (URS | UDIS) ? 0 : UIF;
        }
    }

    void flag_compares(int64_t first, int64_t last) {
        for (int channel = 0; channel < 4; channel++) {
            at(SR) |= compare_position(channel) >= first && compare_position(channel) <= last ? bit(1 + channel) : 0;
        }
    }

    void wrap() {
        _position = 0;
        flag_compares(0, 0);
        if (_repeats_left > 0) {
            _repeats_left--;
        } else if (!(at(CR1) & UDIS)) {
            load_shadows();
            at(SR) |= UIF;
            at(CR1) &= at(CR1) & OPM ? ~CEN : ~0u;
        }
    }

    void catch_up() {
        const int64_t tick = _clock.ticks();
        int64_t ticks = tick - _tick + _prescaled;
        _tick = tick;
        if (!is_counting()) {
            return;
        }
        for (int updates = 0; is_counting() && ticks >= steps_to_wrap() * _divider;) {
            ticks -= steps_to_wrap() * _divider;
            flag_compares(int64_t(_position) + 1, _position + steps_to_wrap() - 1);
            updates += _repeats_left == 0 ? 1 : 0;
            wrap();

            // From the second update on, whole periods change nothing.
            if (updates >= 2) {
                ticks %= (int64_t(_reload) + 1) * _divider * (_repeats_left + 1);
            }
        }
        ticks = is_counting() ? ticks : 0;
        flag_compares(int64_t(_position) + 1, _position + ticks / _divider);
        _position += uint32_t(ticks / _divider);
        _prescaled = ticks % _divider;
    }

    // To the first step that may set one of these flags.
    int64_t steps_to_flag(uint32_t flags) const {
        int64_t steps = flags & UIF ? steps_to_wrap() : no_step;
        for (int channel = 0; channel < 4; channel++) {
            if (flags & bit(1 + channel)) {
                const int64_t ahead = int64_t(compare_position(channel)) - _position;
                steps = least(steps, ahead > 0 ? least(ahead, steps_to_wrap()) : steps_to_wrap());
            }
        }
        return steps;
    }

    Ps time_after(int64_t steps) const {
        return is_counting() && steps != no_step ? _clock.time_of(_tick + steps * _divider - _prescaled) : never;
    }

    void look_ahead() {
        _update_irq.set(at(SR) & at(DIER) & UIF);
        _compare_irq.set(at(SR) & at(DIER) & COMPARE_FLAGS);
        schedule(time_after(steps_to_flag(at(DIER) & ~at(SR))));
    }

    void name_what_has_no_model(uint32_t offset) const {
        const char *what = nullptr;
        if (offset == CR1 && (at(CR1) & CMS)) {
            what = "centre-aligned counting";
        } else if (offset == SMCR && (at(SMCR) & 0x4007)) {
            what = "a slave mode or an external clock";
        } else if (offset == DIER && (at(DIER) & 0x7F00)) {
            what = "DMA requests";
        } else if ((offset == CCMR1 || offset == CCMR2) && (at(offset) & 0x0303)) {
            what = "input capture";
        }
        if (what) {
            warn(here(), "the firmware sets up %s for %s {place}, which has no model.", block.name, what);
        }
    }
};

} // namespace stm32
