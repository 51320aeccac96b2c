// Counts the passes of loops in firmware whose source is compiled as it was written. The compiler calls in at the start of each
// basic block, and a block that lies before the last one of the same call is a new pass. Unoptimised, GCC and Clang both make
// one such jump a pass, although their blocks differ.
#include "board.h"

namespace emghil {

namespace {
LoopTrail first_trail;
}

LoopTrail *loop_trail = &first_trail;

} // namespace emghil

extern "C" __attribute__((noinline)) void __sanitizer_cov_trace_pc() {
    using namespace emghil;
    // A frame starts with the caller's frame and the return address, on x86-64 and on ARM64.
    const auto *own = static_cast<const uintptr_t *>(__builtin_frame_address(0));
    const uintptr_t frame = own[0];
    const auto block = reinterpret_cast<uintptr_t>(__builtin_return_address(0));
    const uintptr_t caller = reinterpret_cast<const uintptr_t *>(frame)[1];
    LoopTrail &trail = *loop_trail;
    while (trail.depth > 0 && trail.calls[trail.depth - 1].frame < frame) {
        trail.depth--;
    }
    if (trail.depth > 0 && trail.calls[trail.depth - 1].frame == frame) {
        LoopTrail::Call &call = trail.calls[trail.depth - 1];
        const bool is_new_pass = call.caller == caller && block <= call.block;
        call = {frame, caller, block};
        if (is_new_pass) {
            emghil_loop(nullptr);
        }
    } else if (trail.depth < LoopTrail::deepest) {
        trail.calls[trail.depth++] = {frame, caller, block};
    }
}
