// Virtual time, in picoseconds from power-up, and the events that are due in it.
#pragma once

#include <stdint.h>

#include <vector>

namespace stm32 {

using Ps = int64_t;

constexpr Ps never = INT64_MAX / 2;
constexpr Ps microsecond = 1000000;
constexpr Ps millisecond = 1000 * microsecond;
constexpr Ps second = 1000 * millisecond;

template <typename T> constexpr T least(T a, T b) { return a < b ? a : b; }
template <typename T> constexpr T most(T a, T b) { return a > b ? a : b; }

// Something with at most one event ahead.
class Timed {
public:
    virtual ~Timed() = default;
    virtual void on_due() = 0;
    void schedule(Ps time_ps);
    Ps due_ps() const { return _due_ps; }

private:
    friend class Timeline;
    Ps _due_ps = never;
    bool _is_listed = false;
};

class Timeline {
public:
    Ps now_ps = 0;

    // No event is due before this.
    Ps next_ps = never;

    // The processor looks up from its instructions at this time.
    Ps attention_ps = 0;

    uint64_t events_run = 0;

    // The processor may be some cycles past an event. Each still runs at its own time.
    void run_due() {
        const Ps reached_ps = now_ps;
        while (next_ps <= reached_ps) {
            Timed *first = find_first();
            if (next_ps <= reached_ps) {
                now_ps = next_ps;
                first->_due_ps = never;
                events_run++;
                first->on_due();
            }
        }
        now_ps = reached_ps;
    }

private:
    friend class Timed;
    std::vector<Timed *> _listed;

    Timed *find_first() {
        Timed *first = nullptr;
        next_ps = never;
        for (Timed *timed : _listed) {
            if (timed->_due_ps < next_ps) {
                next_ps = timed->_due_ps;
                first = timed;
            }
        }
        return first;
    }
};

inline Timeline timeline;

inline Ps now() { return timeline.now_ps; }

inline void Timed::schedule(Ps time_ps) {
    _due_ps = most(time_ps, now());
    if (!_is_listed && time_ps < never) {
        _is_listed = true;
        timeline._listed.push_back(this);
    }
    timeline.next_ps = least(timeline.next_ps, _due_ps);
    timeline.attention_ps = least(timeline.attention_ps, _due_ps);
}

// Counts the cycles of a clock since power-up, through changes of its rate, with no rounding that adds up.
class Clock {
public:
    int64_t hz() const { return _hz; }
    Ps period_ps() const { return _period_ps; }

    void set_hz(int64_t hz) {
        _base_ticks = ticks();
        _base_ps = now();
        _hz = most<int64_t>(hz, 1);
        _period_ps = (second + _hz / 2) / _hz;
    }

    int64_t ticks() const { return _base_ticks + int64_t(Wide(now() - _base_ps) * _hz / second); }
    Ps time_of(int64_t tick) const { return _base_ps + duration_of(tick - _base_ticks); }
    Ps duration_of(int64_t ticks) const { return Ps(least<Wide>((Wide(ticks) * second + _hz - 1) / _hz, never / 2)); }

private:
    using Wide = __int128;
    int64_t _hz = 1;
    Ps _period_ps = second;
    int64_t _base_ticks = 0;
    Ps _base_ps = 0;
};

} // namespace stm32
