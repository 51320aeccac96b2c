// The independent and the window watchdog (RM0090 21 and 22). A reset by either ends the run.
#pragma once

#include "nvic.h"

namespace stm32 {

class IndependentWatchdog : public Peripheral, public Timed {
public:
    IndependentWatchdog(const Block &block, int64_t lsi_hz) : Peripheral(block), _lsi_hz(lsi_hz) {}

    uint32_t read(uint32_t offset) override {
        if (offset == PR) {
            return _prescaler;
        }
        return offset == RLR ? _reload : 0;
    }

    void write(uint32_t offset, Write write) override {
        if (offset == KR) {
            _is_unlocked = write.value == unlock;
            if (write.value == start && due_ps() == never) {
                count_down(0xFFF);
            } else if (write.value == refresh && due_ps() != never) {
                count_down(_reload);
            }
        } else if (offset == PR && _is_unlocked) {
            _prescaler = write.value & 7;

            // The count goes on at the new rate. It has hardly begun when firmware does this.
            if (due_ps() != never) {
                count_down(_count);
            }
        } else if (offset == RLR && _is_unlocked) {
            _reload = write.value & 0xFFF;
        }
    }

    // A loop that refreshes it may be skipped, in steps too short to matter.
    bool is_repeatable(uint32_t offset, Write write) override {
        effects.holds_until(now() + timeout_ps(_reload) / 64);
        return offset == KR && write.value == refresh;
    }

    void on_due() override {
        fail(here(), "is reset by the independent watchdog {place}: it has not refreshed it for %.4g ms",
             double(timeout_ps(_count)) / millisecond);
    }

private:
    static constexpr uint32_t KR = 0x00, PR = 0x04, RLR = 0x08;
    static constexpr uint32_t unlock = 0x5555, refresh = 0xAAAA, start = 0xCCCC;

    const int64_t _lsi_hz;
    uint32_t _prescaler = 0, _reload = 0xFFF, _count = 0;
    bool _is_unlocked = false;

    Ps timeout_ps(uint32_t count) const { return (second / _lsi_hz) * (4 << least(_prescaler, 6u)) * (count + 1); }

    void count_down(uint32_t count) {
        _count = count;
        schedule(now() + timeout_ps(count));
    }
};

class WindowWatchdog : public Peripheral, public Timed {
public:
    WindowWatchdog(const Block &block, const Clock &clock, Nvic &nvic)
        : Peripheral(block), _clock(clock), _irq(nvic, block.name, block.irq) {}

    uint32_t read(uint32_t offset) override {
        switch (offset) {
        case CR: return _count | (_is_active ? WDGA : 0);
        case CFR: return _cfr;
        case SR: return _is_early_flagged;
        default: return 0;
        }
    }

    void write(uint32_t offset, Write write) override {
        if (offset == CR) {
            if (_is_active && _count > (_cfr & 0x7F)) {
                fail(here(), "is reset by the window watchdog, which it refreshes too early {place}");
            }
            _count = write.value & 0x7F;
            _is_active |= (write.value & WDGA) != 0;
            check();
        } else if (offset == CFR) {
            _cfr = write.onto(_cfr) | (_cfr & EWI);
        } else if (offset == SR) {
            _is_early_flagged &= write.value & 1;
        }
        if (_is_active && due_ps() == never) {
            schedule_step();
        }
        _irq.set(_is_early_flagged && (_cfr & EWI));
    }

    void on_due() override {
        _count--;
        _is_early_flagged |= _count == lowest_count;
        _irq.set(_is_early_flagged && (_cfr & EWI));
        check();
        schedule_step();
    }

private:
    static constexpr uint32_t CR = 0x00, CFR = 0x04, SR = 0x08;
    static constexpr uint32_t WDGA = bit(7), EWI = bit(9), lowest_count = 0x40;

    const Clock &_clock;
    IrqLine _irq;
    uint32_t _count = 0x7F, _cfr = 0x7F;
    bool _is_active = false, _is_early_flagged = false;

    void schedule_step() { schedule(now() + _clock.duration_of(4096 << field(_cfr, 8, 7))); }

    void check() const {
        if (_is_active && _count < lowest_count) {
            fail(here(), "is reset by the window watchdog {place}: it has not refreshed it in time");
        }
    }
};

} // namespace stm32
