// The calls that the builder writes into the firmware's loops, and in place of its inline assembly.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct emghil_clock {
    int64_t now_ps;
    int64_t attention_ps; // Until then nothing happens but the passing of time.
    int64_t loop_pass_ps;
    const char *loop_place;
};

extern struct emghil_clock emghil_clock;

void emghil_finish_loop_pass(void);

// One pass of a loop that has no body and no way out, such as `while (1);`.
bool emghil_halt(const char *place);

void emghil_assembly(const char *instructions, const char *place);

#ifdef __cplusplus
}
#define EMGHIL_HOOK constexpr inline __attribute__((always_inline))
#define EMGHIL_IS_COMPILING __builtin_is_constant_evaluated()
#else
#define EMGHIL_HOOK static inline __attribute__((always_inline))
#define EMGHIL_IS_COMPILING false
#endif

// One pass of any other loop. It takes time, so a loop that waits for an interrupt ends. Always false.
EMGHIL_HOOK bool emghil_loop(const char *place) {
    if (!EMGHIL_IS_COMPILING) {
        emghil_clock.loop_place = place;
        if (emghil_clock.now_ps + emghil_clock.loop_pass_ps < emghil_clock.attention_ps) {
            emghil_clock.now_ps += emghil_clock.loop_pass_ps;
        } else {
            emghil_finish_loop_pass();
        }
    }
    return false;
}
