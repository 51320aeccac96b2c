// What the processor measures about its firmware: load, masked time and the stack.
#pragma once

#include "../models/memory.h"

namespace stm32 {

// From the image's symbols; 0 where it has none.
struct StackLimits {
    // The first address above the variables that lie below the stack.
    uint32_t variables_end;

    // The address of the pointer to the heap's end.
    uint32_t heap_end_at;
};

class Usage {
public:
    // Summed over the stretches from one frame to the next.
    Ps counted_ps = 0, counted_idle_ps = 0;

    // -1 before the first frame.
    Ps longest_masked_ps = -1;
    Place masked_place = {};

    uint32_t stack_peak = 0;
    Place stack_place = {};

    // By half-word of flash, since the first frame.
    std::vector<Ps> busy_ps;

    Usage(Memory &memory, size_t flash_bytes, const StackLimits &limits) : busy_ps(flash_bytes / 2), _memory(memory), _limits(limits) {}

    void add_idle(Ps length_ps) { _idle_ps += length_ps; }

    void add_busy(uint32_t address, Ps length_ps) {
        const size_t index = (address - Memory::flash_start) / 2;
        if (index < _profiled_count) {
            busy_ps[index] += length_ps;
        }
    }

    // At the same point of each frame's reading.
    void on_frame() {
        if (_frame_ps < 0) {
            longest_masked_ps = 0;
            _masked_ps = _masked_ps == never ? never : now();
        } else if (now() - _frame_ps <= longest_frame_gap_ps) {
            counted_ps += now() - _frame_ps;
            counted_idle_ps += least(_idle_ps, now() - _frame_ps);
        }
        _profiled_count = busy_ps.size();
        _idle_ps = 0;
        _frame_ps = now();
    }

    // Stops the profile while the stream rests.
    void review() { _profiled_count = now() - _frame_ps > longest_frame_gap_ps ? 0 : _profiled_count; }

    void set_masked(bool is_masked) {
        if (is_masked && _masked_ps == never) {
            _masked_ps = now();
            _masking_place = here();
        } else if (!is_masked) {
            count_masked();
            _masked_ps = never;
        }
    }

    // A stretch that is still masked counts too, or one that never ends would not.
    void count_masked() {
        if (_frame_ps >= 0 && now() - _masked_ps > longest_masked_ps) {
            longest_masked_ps = now() - _masked_ps;
            masked_place = _masking_place;
        }
    }

    void start_stack(uint32_t top) { _stack_top = top; }

    void main_stack_is_at(uint32_t sp) {
        if (sp >= _stack_top) {
            return;
        }
        if (_stack_top - sp > stack_peak && sp >> 24 == (_stack_top - 1) >> 24) {
            stack_peak = _stack_top - sp;
            stack_place = here();
        }
        if (_stack_top <= _limits.variables_end) {
            return;
        }
        const uint32_t heap_end = _limits.heap_end_at == 0 ? 0 : _memory.word_at(_limits.heap_end_at);
        if (sp < _limits.variables_end) {
            fail(here(), "overflows its stack {place}: at %u bytes it has reached the variables", _stack_top - sp);
        }
        if (sp < heap_end && heap_end <= _stack_top) {
            fail(here(), "overflows its stack {place}: at %u bytes it has reached the heap", _stack_top - sp);
        }
    }

private:
    // Longer than this, the stream has stopped, and its rest is not counted as idle.
    static constexpr Ps longest_frame_gap_ps = 100 * millisecond;

    Memory &_memory;
    const StackLimits _limits;
    size_t _profiled_count = 0;
    Ps _frame_ps = -1, _idle_ps = 0, _masked_ps = never;
    Place _masking_place = {};
    uint32_t _stack_top = 0;
};

} // namespace stm32
