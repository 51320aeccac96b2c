// The processor's registers, and what Unicorn lacks: entering and leaving exceptions (ARMv7-M manual B1.5.6 and B1.5.8).
#pragma once

#include "../models/machine.h"
#include "unicorn.h"

namespace stm32 {

class Core {
public:
    static constexpr uint32_t first_return_code = 0xFFFFFFE0;

    Core(Unicorn &unicorn, Machine &machine) : _unicorn(unicorn), _machine(machine), _nvic(machine.nvic) {}

    bool is_masked() const { return _primask || _faultmask || _basepri != 0; }
    bool is_on_main_stack() const { return _nvic.current != exception::none || !(_control & SPSEL); }

    // PRIMASK keeps an interrupt from being taken, but not from waking the processor.
    int waking_priority() const {
        const int priority = _faultmask ? -1 : _nvic.active_priority();
        return _basepri != 0 ? least(priority, _nvic.group_of(_basepri)) : priority;
    }

    int priority() const { return _primask ? least(waking_priority(), 0) : waking_priority(); }

    // After an instruction that may have changed them. Unprivileged code can neither change nor read the masks.
    void read_masks() {
        _control = _unicorn.get(Unicorn::control);
        if (_nvic.current != exception::none || !(_control & NPRIV)) {
            _primask = _unicorn.get(Unicorn::primask);
            _faultmask = _unicorn.get(Unicorn::faultmask);
            _basepri = _unicorn.get(Unicorn::basepri) & 0xF0;
        }
        timeline.attention_ps = 0;
    }

    // Returns the handler's address.
    uint32_t enter(int number, uint32_t returns_to) {
        _control = _unicorn.get(Unicorn::control);
        const bool has_fpu_frame = _control & FPCA;
        uint32_t code = first_return_code | 1;
        code |= has_fpu_frame ? 0 : NO_FPU_FRAME;
        code |= _nvic.current == exception::none ? TO_THREAD : 0;
        code |= is_on_main_stack() ? 0 : TO_PROCESS_STACK;
        push_frame(returns_to, has_fpu_frame);
        const uint32_t vector = _machine.system.vector_table + 4 * uint32_t(number);
        const uint32_t handler = _machine.memory.word_at(vector);
        if (!(handler & 1) || !_machine.memory.find(handler & ~1u, 2)) {
            fail(here(), "gets a hard fault {place}: %s has no handler, since its vector at 0x%08X holds 0x%08X",
                 _nvic.name_of(number).c_str(), vector, handler);
        }
        _nvic.enter(number);
        _unicorn.set(Unicorn::lr, code);
        set_mode(uint32_t(number), _control & NPRIV);
        return handler & ~1u;
    }

    // Returns the address at which the interrupted code goes on.
    uint32_t leave(uint32_t code) {
        const bool to_thread = code & TO_THREAD;
        if (code < first_return_code || to_thread != (_nvic.depth() == 1) || (!to_thread && (code & TO_PROCESS_STACK)) || (code & 2)) {
            fail(here(), "gets a hard fault {place}: it returns from %s with the invalid code 0x%08X",
                 _nvic.name_of(_nvic.current).c_str(), code);
        }
        const bool has_fpu_frame = !(code & NO_FPU_FRAME);
        const Unicorn::Register stack = code & TO_PROCESS_STACK ? Unicorn::psp : Unicorn::msp;
        const uint32_t sp = _unicorn.get(stack);
        Frame frame;
        memcpy(&frame, frame_at(sp, has_fpu_frame), frame_size(has_fpu_frame));
        if (!(frame.xpsr & THUMB)) {
            fail(here(), "gets a hard fault {place}: the frame that it returns to, at 0x%08X, is damaged (its xPSR lacks the Thumb bit)", sp);
        }
        _unicorn.set(stack, sp + frame_size(has_fpu_frame) + (frame.xpsr & WAS_PADDED ? 4 : 0));
        _unicorn.set(Unicorn::faultmask, 0);
        _faultmask = false;
        _nvic.leave();
        for (int i = 0; i < 6; i++) {
            _unicorn.set(stacked[i], frame.registers[i]);
        }
        for (int i = 0; has_fpu_frame && i <= 16; i++) {
            _unicorn.set(i < 16 ? Unicorn::s0 + i : Unicorn::fpscr, frame.fpu[i]);
        }
        _unicorn.set(Unicorn::whole_xpsr, (frame.xpsr & FLAGS) | THUMB | 1);
        set_mode(uint32_t(_nvic.current), (_control & NPRIV) | (code & TO_PROCESS_STACK ? SPSEL : 0) | (has_fpu_frame ? FPCA : 0));
        return frame.pc & ~1u;
    }

private:
    static constexpr uint32_t NPRIV = bit(0), SPSEL = bit(1), FPCA = bit(2);
    static constexpr uint32_t TO_PROCESS_STACK = bit(2), TO_THREAD = bit(3), NO_FPU_FRAME = bit(4);
    static constexpr uint32_t WAS_PADDED = bit(9), THUMB = bit(24), FLAGS = 0xF80F0000;
    static constexpr int stacked[6] = {Unicorn::r0, Unicorn::r0 + 1, Unicorn::r0 + 2, Unicorn::r0 + 3, Unicorn::r12, Unicorn::lr};

    // The FPU's part is saved at once. Lazy stacking would end with the same contents.
    struct Frame {
        uint32_t registers[6], pc, xpsr, fpu[18];
    };

    Unicorn &_unicorn;
    Machine &_machine;
    Nvic &_nvic;
    uint32_t _control = 0, _basepri = 0;
    bool _primask = false, _faultmask = false;

    static uint32_t frame_size(bool has_fpu_frame) { return has_fpu_frame ? sizeof(Frame) : offsetof(Frame, fpu); }

    uint8_t *frame_at(uint32_t sp, bool has_fpu_frame) {
        uint8_t *bytes = _machine.memory.find_ram(sp, frame_size(has_fpu_frame));
        if (!bytes) {
            fail(here(), "gets a hard fault {place}: an exception needs its stack at 0x%08X, where there is no RAM", sp);
        }
        return bytes;
    }

    void push_frame(uint32_t returns_to, bool has_fpu_frame) {
        const uint32_t old_sp = _unicorn.get(Unicorn::sp);
        const uint32_t sp = (old_sp & ~7u) - frame_size(has_fpu_frame);
        Frame frame = {};
        for (int i = 0; i < 6; i++) {
            frame.registers[i] = _unicorn.get(stacked[i]);
        }
        for (int i = 0; has_fpu_frame && i <= 16; i++) {
            frame.fpu[i] = _unicorn.get(i < 16 ? Unicorn::s0 + i : Unicorn::fpscr);
        }
        frame.pc = returns_to;
        frame.xpsr = (_unicorn.get(Unicorn::xpsr) & FLAGS) | THUMB | uint32_t(_nvic.current) | (old_sp & 4 ? WAS_PADDED : 0);
        memcpy(frame_at(sp, has_fpu_frame), &frame, frame_size(has_fpu_frame));
        _unicorn.set(Unicorn::sp, sp);
    }

    // Unicorn lets only privileged thread code choose the stack, so the way to any mode leads through that one.
    void set_mode(uint32_t number, uint32_t control) {
        _unicorn.set(Unicorn::ipsr, 1);
        _unicorn.set(Unicorn::control, 0);
        _unicorn.set(Unicorn::ipsr, 0);
        _unicorn.set(Unicorn::control, control);
        _unicorn.set(Unicorn::ipsr, number);
        _control = control;

        // Only a write of the flags makes it notice the new mode.
        _unicorn.set(Unicorn::flags, _unicorn.get(Unicorn::flags));
    }
};

} // namespace stm32
