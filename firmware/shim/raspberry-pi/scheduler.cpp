// Threads in virtual time. A Pi has four cores, so a thread that wakes runs at once, and busy ones take short turns.
#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>

#include <vector>

#include "linux.h"

namespace emghil::pi {

struct Thread {
    ucontext_t context;
    LoopTrail trail;
    int64_t ready_ps; // When it may run next.
    const void *awaited;
    void *(*body)(void *);
    void *argument, *result;
    bool is_done;
};

Thread *current;

namespace {

constexpr int64_t turn_ps = 10 * microsecond;
constexpr size_t stack_bytes = 8 << 20;

struct Scheduler : Kernel {
    std::vector<Thread *> threads;
    int64_t turn_ends_ps = 0;
    int undivided = 0;

    void work(int64_t duration_ps) override {
        for (;;) {
            attend();
            const int64_t step_ps = emghil_clock.attention_ps - now();
            if (duration_ps < step_ps) {
                emghil_clock.now_ps += duration_ps;
                return;
            }
            emghil_clock.now_ps += step_ps;
            duration_ps -= step_ps;
        }
    }

    void sleep_until(int64_t time_ps) override {
        if (time_ps > now()) {
            current->ready_ps = time_ps;
            run_next();
        }
    }

    void mask(bool) override {}
    void pin_changed(int) override {}
    bool awaits_drdy() override { return false; } // Threads that wait for it say so each time they look.

    bool has_other_work() override {
        for (const Thread *thread : threads) {
            if (thread != current && thread->ready_ps != never) {
                return true;
            }
        }
        return false;
    }

    // Returns when the runner must be served again.
    static int64_t serve() {
        int64_t next_ps = serve_runner();
        while (now() < held_until_ps) {
            emghil_clock.now_ps = held_until_ps < next_ps ? held_until_ps : next_ps;
            note_progress();
            next_ps = serve_runner();
        }
        return next_ps;
    }

    Thread *earliest(const Thread *except) const {
        Thread *found = nullptr;
        for (Thread *thread : threads) {
            found = thread != except && (!found || thread->ready_ps < found->ready_ps) ? thread : found;
        }
        return found;
    }

    int64_t next_turn_ps() const {
        const Thread *other = earliest(current);
        if (undivided > 0 || !other) {
            return never;
        }
        return other->ready_ps > turn_ends_ps ? other->ready_ps : turn_ends_ps;
    }

    void attend() {
        int64_t next_ps = serve();
        while (now() >= next_turn_ps()) {
            current->ready_ps = now() + 1;
            run_next();
            next_ps = serve();
        }
        emghil_clock.attention_ps = next_ps < next_turn_ps() ? next_ps : next_turn_ps();
    }

    void run_next() {
        Thread *next = earliest(nullptr);
        if (!next) {
            exit(EXIT_SUCCESS);
        }
        if (next->ready_ps == never) {
            fail("is deadlocked{place}: its threads wait for each other");
        }
        for (int64_t next_ps = serve(); now() < next->ready_ps; next_ps = serve()) {
            emghil_clock.now_ps = next->ready_ps < next_ps ? next->ready_ps : next_ps;
            note_progress();
        }
        turn_ends_ps = now() + turn_ps;
        emghil_clock.attention_ps = 0;
        if (next != current) {
            Thread *leaving = current;
            current = next;
            loop_trail = &next->trail;
            swapcontext(&leaving->context, &next->context);
        }
    }
};

Scheduler *scheduler;

void enter_thread() { end_thread(current->body(current->argument)); }

void on_exit_of_program(int status, void *) {
    fflush(stdout);
    if (status != EXIT_SUCCESS) {
        fail("exited with code %d{place}. What it printed last may say why", status);
    }
    post(Message::failure, exited, nullptr, 0);
    flush_link();
    _Exit(EXIT_SUCCESS);
}

// After the runtime's power-up, and ahead of the program's global constructors.
__attribute__((constructor(102))) void boot_linux() {
    current = new Thread{};
    scheduler = new Scheduler;
    scheduler->threads.push_back(current);
    kernel = scheduler;
    emghil_clock.loop_pass_ps = cycles(15); // A pass that loads from memory. Less would only make waiting loops slow to simulate.
    emghil_clock.loop_place = nullptr;
    note_ready_for_input(); // Linux keeps what comes early.
    on_exit(on_exit_of_program, nullptr);
}

} // namespace

bool is_program_calling() { return scheduler && !waiting_for_runner; }

Thread *start_thread(void *(*body)(void *), void *argument) {
    call(10 * system_call_ps);
    void *stack = mmap(nullptr, stack_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (stack == MAP_FAILED) {
        fail("ran out of memory for its threads{place}");
    }
    mprotect(stack, 1 << 16, PROT_NONE);
    auto *thread = new Thread{};
    thread->body = body;
    thread->argument = argument;
    thread->ready_ps = now() + thread_wake_ps;
    getcontext(&thread->context);
    thread->context.uc_stack.ss_sp = stack;
    thread->context.uc_stack.ss_size = stack_bytes;
    makecontext(&thread->context, enter_thread, 0);
#ifdef __x86_64__
    thread->context.uc_mcontext.gregs[REG_RBP] = 0; // Ends the chain of frames.
#endif
    scheduler->threads.push_back(thread);
    emghil_clock.attention_ps = 0;
    return thread;
}

void end_thread(void *result) {
    current->result = result;
    current->is_done = true;
    wake_all(current);
    for (auto each = scheduler->threads.begin(); each != scheduler->threads.end(); ++each) {
        if (*each == current) {
            scheduler->threads.erase(each);
            break;
        }
    }
    scheduler->run_next();
    abort();
}

void *join_thread(Thread *thread) {
    while (!thread->is_done) {
        block_on(thread);
    }
    return thread->result;
}

bool block_on(const void *object, int64_t deadline_ps) {
    current->awaited = object;
    current->ready_ps = deadline_ps;
    scheduler->run_next();
    const bool was_woken = !current->awaited;
    current->awaited = nullptr;
    return was_woken;
}

void wake_all(const void *object) {
    for (Thread *thread : scheduler->threads) {
        if (thread->awaited == object) {
            thread->awaited = nullptr;
            thread->ready_ps = now() + thread_wake_ps;
            emghil_clock.attention_ps = 0;
        }
    }
}

void sleep_for(int64_t duration_ps) {
    const int64_t left_ps = never - 1 - now() - sleep_overrun_ps;
    scheduler->sleep_until(now() + (duration_ps < left_ps ? duration_ps : left_ps) + sleep_overrun_ps);
}

Undivided::Undivided() {
    scheduler->undivided++;
    emghil_clock.attention_ps = 0;
}

Undivided::~Undivided() {
    scheduler->undivided--;
    emghil_clock.attention_ps = 0;
}

} // namespace emghil::pi
