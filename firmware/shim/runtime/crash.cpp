// Turns every way in which the firmware can die or hang into a message to the runner.
#include <emghil/hooks.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>
#include <unwind.h>

#include "link.h"

namespace emghil {
namespace {

constexpr rlim_t most_memory_bytes = rlim_t(1) << 30;
uintptr_t stack_top;

_Unwind_Reason_Code report_frame(_Unwind_Context *frame, void *frames_left) {
    int is_faulting = 0;
    uint64_t address = _Unwind_GetIPInfo(frame, &is_faulting);
    address -= is_faulting ? 0 : 1; // A return address may belong to the line after the call.
    post(Message::failure_address, 0, &address, sizeof address);
    flush_link(); // On a damaged stack the next step may be the last.
    return --*static_cast<int *>(frames_left) > 0 ? _URC_NO_REASON : _URC_END_OF_STACK;
}

void on_crash(int number, siginfo_t *info, void *) {
    const auto address = reinterpret_cast<uintptr_t>(info->si_addr);
    if (number == SIGABRT) {
        fail("crashed{place}: it aborted (abort(), a failed assert, an uncaught exception, or a damaged stack or heap)");
    } else if (number == SIGFPE) {
        fail("crashed{place}: an integer division by zero, or one that overflowed");
    } else if (number == SIGILL || number == SIGTRAP) {
        fail("crashed{place}: it ran an illegal instruction or a trap");
    } else if (address < 0x10000 && info->si_code == SEGV_MAPERR) {
        fail("crashed{place}: segmentation fault, through a null pointer");
    } else if (address < stack_top && stack_top - address < most_memory_bytes) {
        fail("crashed{place}: stack overflow (endless recursion, or a huge local array)");
    }
    fail("crashed{place}: segmentation fault, through a stray pointer or at the address of a hardware register that is not simulated");
}

[[noreturn, maybe_unused]] void spin_for_ever() {
    for (;;) {
        emghil_halt(nullptr);
    }
}

// GCC puts no call of ours into `while (1);`. If the firmware stands at such a jump to itself, this makes it call spin_for_ever.
bool enter_empty_loop([[maybe_unused]] void *context) {
#if defined(__linux__) && defined(__x86_64__)
    greg_t *registers = static_cast<ucontext_t *>(context)->uc_mcontext.gregs;
    const auto *code = reinterpret_cast<const uint8_t *>(registers[REG_RIP]);
    const auto is = [](const uint8_t *at, const char *bytes) { return memcmp(at, bytes, strlen(bytes)) == 0; };
    if (registers[REG_RIP] > UINT32_MAX || !(is(code, "\xEB\xFE") || is(code, "\x90\xEB\xFD") || is(code - 1, "\x90\xEB\xFD"))) {
        return false;
    }
    constexpr greg_t red_zone_bytes = 128;
    registers[REG_RSP] = ((registers[REG_RSP] - red_zone_bytes) & ~greg_t(15)) - 8;
    *reinterpret_cast<greg_t *>(registers[REG_RSP]) = registers[REG_RIP] + 1;
    registers[REG_RIP] = reinterpret_cast<greg_t>(&spin_for_ever);
    return true;
#elif defined(__linux__) && defined(__aarch64__)
    mcontext_t &registers = static_cast<ucontext_t *>(context)->uc_mcontext;
    if (*reinterpret_cast<const uint32_t *>(registers.pc) != 0x14000000) {
        return false;
    }
    registers.regs[30] = registers.pc + 4;
    registers.pc = reinterpret_cast<uintptr_t>(&spin_for_ever);
    return true;
#else
    return false;
#endif
}

// The last resort, for a hang where no loop is counted, as inside the C library. A tick is seen only when this process gets
// the processor, and one turn on it is ample to move the clock, so a busy machine cannot trip this.
void on_tick(int, siginfo_t *, void *context) {
    if (enter_empty_loop(context)) {
        return;
    }
    constexpr int most_idle_ticks = 40;
    static int64_t seen_ps;
    static int idle_ticks;
    idle_ticks = waiting_for_runner || seen_ps != emghil_clock.now_ps ? 0 : idle_ticks + 1;
    seen_ps = emghil_clock.now_ps;
    if (idle_ticks > most_idle_ticks) {
        fail("hangs{place}: an endless loop or a wait that never ends, outside the board's calls");
    }
}

} // namespace

void fail(const char *format, ...) {
    static char text[longest_payload];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    post(Message::failure, 0, text, strlen(text));
    flush_link();
    int frames_left = 32;
    _Unwind_Backtrace(report_frame, &frames_left);
    _exit(EXIT_FAILURE);
}

void catch_crashes() {
    stack_top = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
    const rlimit memory{most_memory_bytes, most_memory_bytes}, no_core{0, 0};
    setrlimit(RLIMIT_DATA, &memory);
    setrlimit(RLIMIT_CORE, &no_core);

    static char spare_stack[1 << 17];
    stack_t stack{};
    stack.ss_sp = spare_stack;
    stack.ss_size = sizeof spare_stack;
    sigaltstack(&stack, nullptr);

    struct sigaction action {};
    sigfillset(&action.sa_mask);
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    action.sa_sigaction = on_crash;
    const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
    for (int number : crashes) {
        sigaction(number, &action, nullptr);
    }

    action.sa_flags = SA_SIGINFO | SA_RESTART | SA_ONSTACK;
    action.sa_sigaction = on_tick;
    sigaction(SIGALRM, &action, nullptr);
    const itimerval ticks{{0, 200000}, {0, 200000}};
    setitimer(ITIMER_REAL, &ticks, nullptr);

    action.sa_flags = 0;
    action.sa_handler = SIG_IGN; // Ctrl+C is for the runner, which then closes the link.
    sigaction(SIGINT, &action, nullptr);
    atexit([] { fail("ended{place}: it called exit() or returned from main(), which leaves a board dead"); });
}

// What -fsanitize passes to its handlers starts with this.
struct SourcePlace {
    const char *file;
    uint32_t line, column;
};

} // namespace emghil

extern "C" void __ubsan_handle_divrem_overflow(void *data, void *, void *) {
    const auto *place = static_cast<emghil::SourcePlace *>(data);
    emghil::fail("crashed at %s:%u: integer division by zero", place->file, place->line);
}

extern "C" void __ubsan_handle_out_of_bounds(void *data, void *) {
    const auto *place = static_cast<emghil::SourcePlace *>(data);
    emghil::warn("%s:%u: an array index is out of bounds. What that hits here may differ from what it hits on the board.", place->file, place->line);
}
