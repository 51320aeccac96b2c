// Which exception is pending, active or next (ARMv7-M manual B1.5 and B3.4). The engine enters and leaves them.
#pragma once

#include "peripheral.h"

namespace stm32 {

namespace exception {
constexpr int none = 0, nmi = 2, svcall = 11, pendsv = 14, systick = 15, first_irq = 16, count = 128;
}

class IrqLine;

class Nvic {
public:
    // Below that of any exception.
    static constexpr int thread_priority = 256;

    struct State {
        bool is_enabled, was_ever_enabled, is_pending, is_active;
        uint8_t priority;
        int lines_high;
    };

    State states[exception::count] = {};
    std::vector<IrqLine *> lines;
    unsigned priority_group = 0;

    // The exception that is being handled.
    int current = exception::none;

    // What WFE waits for.
    bool has_event = false;
    bool pending_is_event = false;

    Nvic() {
        for (int number = 0; number < exception::first_irq; number++) {
            states[number].is_enabled = true;
        }
    }

    void set_pending(int number, bool is_pending) {
        State &state = states[number];
        is_pending |= state.lines_high > 0 && !state.is_active;
        has_event |= pending_is_event && is_pending && !state.is_pending;
        state.is_pending = is_pending;
        reconsider(number);
    }

    void set_enabled(int number, bool is_enabled) {
        states[number].is_enabled = is_enabled;
        states[number].was_ever_enabled |= is_enabled;
        reconsider(number);
    }

    // An STM32 has the upper four bits.
    void set_priority(int number, uint8_t priority) {
        states[number].priority = priority & 0xF0;
        reconsider(number);
    }

    int group_of(uint32_t priority) const { return int(priority & 0xF0 & (0xFEu << priority_group)); }
    int group_priority(int number) const { return number == exception::nmi ? -2 : group_of(states[number].priority); }
    int active_priority() const { return _active.empty() ? thread_priority : group_priority(_active.back()); }
    size_t depth() const { return _active.size(); }

    int first_pending() const {
        int first = exception::none;
        for (int number : _waiting) {
            if (first == exception::none || rank(number) < rank(first)) {
                first = number;
            }
        }
        return first;
    }

    // The pending exception that may interrupt code of this priority.
    int next_above(int priority) const {
        const int first = first_pending();
        return first != exception::none && group_priority(first) < priority ? first : exception::none;
    }

    bool has_enabled_irq_above(int priority) const {
        for (int number = exception::first_irq; number < exception::count; number++) {
            if (states[number].is_enabled && group_priority(number) < priority) {
                return true;
            }
        }
        return false;
    }

    void enter(int number) {
        states[number].is_active = true;
        set_pending(number, false);
        _active.push_back(number);
        current = number;
    }

    // A line that is still high makes its interrupt pending again.
    void leave() {
        states[current].is_active = false;
        set_pending(current, states[current].is_pending);
        _active.pop_back();
        current = _active.empty() ? exception::none : _active.back();
        has_event = true;
    }

    std::string name_of(int number) const;

private:
    std::vector<int> _active;

    // Those that are pending and enabled.
    std::vector<int> _waiting;

    int rank(int number) const { return number == exception::nmi ? -1 : states[number].priority * 256 + number; }

    void reconsider(int number) {
        size_t index = 0;
        while (index < _waiting.size() && _waiting[index] != number) {
            index++;
        }
        const bool waits = states[number].is_pending && states[number].is_enabled;
        if (waits && index == _waiting.size()) {
            _waiting.push_back(number);
        } else if (!waits && index < _waiting.size()) {
            _waiting.erase(_waiting.begin() + long(index));
        }
        timeline.attention_ps = 0;
    }
};

// A peripheral's request for an interrupt. Several may share one.
class IrqLine {
public:
    const std::string name;
    const int number;

    bool is_high = false;
    Ps first_high_ps = never;

    IrqLine(Nvic &nvic, const std::string &name, int irq) : name(name), number(exception::first_irq + irq), _nvic(nvic) {
        nvic.lines.push_back(this);
    }

    IrqLine(const IrqLine &) = delete;

    void set(bool high) {
        if (high == is_high) {
            return;
        }
        is_high = high;
        _nvic.states[number].lines_high += high ? 1 : -1;
        if (high) {
            first_high_ps = least(first_high_ps, now());
            _nvic.set_pending(number, true);
        }
    }

private:
    Nvic &_nvic;
};

inline std::string Nvic::name_of(int number) const {
    switch (number) {
    case exception::nmi: return "the NMI";
    case exception::svcall: return "SVCall";
    case exception::pendsv: return "PendSV";
    case exception::systick: return "SysTick";
    default: break;
    }
    const IrqLine *source = nullptr;
    for (const IrqLine *line : lines) {
        if (line->number == number && (!source || line->is_high)) {
            source = line;
        }
    }
    const int irq = number - exception::first_irq;
    return source ? text("the %s interrupt (IRQ %d)", source->name.c_str(), irq) : text("IRQ %d", irq);
}

} // namespace stm32
