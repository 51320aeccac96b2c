// The ESP32's two cores, with FreeRTOS's choice of what runs on each. Tasks and handlers are coroutines of one thread, and
// the one whose work ends first goes on first, so a run repeats exactly.
#pragma once

#include <emghil/esp/freertos.h>
#include <setjmp.h>

#include <deque>
#include <vector>

#include "../runtime/board.h"

namespace emghil::esp {

constexpr int any_core = -1;

// A stack, and the work that must be done before its code goes on.
struct Context {
    jmp_buf registers;
    void *stack;
    bool has_started;
    LoopTrail trail;
    const char *loop_place;
    int64_t ends_ps;       // While it has a core.
    int64_t left_ps;       // While it has none.
    int64_t spins_until_ps; // A busy wait, which goes by while others have the core.
};

enum class TaskState { ready, blocked, suspended, deleted };

} // namespace emghil::esp

struct tskTaskControlBlock : emghil::esp::Context {
    char name[configMAX_TASK_NAME_LEN];
    TaskFunction_t body;
    void *argument;
    int priority, own_priority, affinity, mutexes_held;
    uint32_t stack_bytes;
    bool is_of_system;
    emghil::esp::TaskState state;
    const void *waits_for;
    int64_t wakes_ps, turn;
    uint32_t notification;
    bool is_notified;

    // For watch.cpp.
    bool reads_chip, lacks_yield, is_kept_waiting;
    int64_t waits_since_ps, falls_at_wait;
    tskTaskControlBlock *kept_waiting_by;
};

namespace emghil::esp {

using Task = tskTaskControlBlock;

struct Interrupt {
    void (*handler)(void *);
    void *argument;
    int core;
    bool is_pending;
};

// Something that hardware does at a set time. It takes no core, and must not run the firmware's code.
struct Alarm {
    void (*ring)(void *);
    void *argument;
    int64_t due_ps = never;
};

struct Core {
    Task *task;
    Context handler;
    std::deque<Interrupt *> pending;
    bool in_handler, must_choose, is_tick_due, is_masked;
    int critical_depth, suspensions;
    int64_t idle_ps, unmasked_ps; // When it last was so.
};

// kernel.cpp

extern Core cores[2];
extern std::vector<Task *> tasks;
extern int this_core;

inline bool in_handler() { return cores[this_core].in_handler; }
inline Task *this_task() { return cores[this_core].task; }
inline int64_t tick_ps() { return second / emghil_esp_settings.tick_hz; }
inline int64_t ticks_now() { return (now() - setup.boot_ps) / tick_ps(); }
inline int64_t deadline_in(TickType_t ticks) { return ticks == portMAX_DELAY || ticks > never / tick_ps() / 2 ? never : setup.boot_ps + (ticks_now() + ticks) * tick_ps(); }

Task *create_task(TaskFunction_t body, void *argument, const char *name, int priority, int affinity);
Task *create_system_task(TaskFunction_t body, void *argument, const char *name, int priority);

// Takes a task off its core and out of the running.
void stop_task(Task *task, TaskState state);

// These return whether a handler must yield for the task to run before the next tick.
bool make_ready(Task *task);
bool wake(const void *object);

// Lets a task that has become ready take the core, and an interrupt come.
void reschedule();
void reconsider_all();
void yield_core();

// Until the object is woken or the deadline. `name` is the firmware's call, for the error where it may not wait.
void block(const void *object, int64_t deadline_ps, const char *name);

template <class Condition> bool wait_for(const void *object, int64_t deadline_ps, const char *name, Condition holds) {
    while (!holds()) {
        if (now() >= deadline_ps) {
            return false;
        }
        block(object, deadline_ps, name);
    }
    return true;
}

void spin_until(int64_t time_ps);
void raise_interrupt(Interrupt &interrupt);
void set_alarm(Alarm &alarm, int64_t due_ps);

// What a call of the kernel costs: an estimate.
inline void kernel_call() { call(cycles(240)); }

// For a call that works in a handler only as long as it never has to wait.
void discourage_in_handler(const char *name);

// watch.cpp: names what keeps a task from running, and is the watchdogs.

void note_waiting(Task &task);
void note_running(Task &task);
void watch_at_tick();

// gpio.cpp

void note_pin_change(int pin);
int64_t watch_drdy(); // Raises what is due, and returns when to look again.
bool has_pin_interrupts();
void attach_pin_handler(int pin, void (*handler)(void *), void *argument, int type);

// uart.cpp

// Waits until `count` bytes have come from the host, or the deadline. Returns how many are there.
int await_input(int port, int count, int64_t deadline_ps, const char *name);
size_t take_input(int port, void *bytes, size_t most);
void write_console(const char *text, size_t length, bool takes_lock);

// A driver's refusal: logs it as the driver does, tells the user, and returns the code.
esp_err_t refuse(const char *name, esp_err_t code, const char *why);

// network.cpp

bool is_on_network();
void join_network(bool is_joined);

// Only what calls this makes the network the host's port: the builder looks for its text in the program.
void claim_network();
void send_to_host(const void *bytes, size_t count);
void send_message_to_host(const void *bytes, size_t count);

} // namespace emghil::esp

// Defines a function that takes the place of the C library's, under a name that its headers do not declare.
#define EMGHIL_SYMBOL(prefix, name) EMGHIL_QUOTED(prefix) #name
#define EMGHIL_QUOTED(text) #text
#define EMGHIL_REPLACE(Result, name, ...)                                                                                  \
    extern "C" Result emghil_esp_##name(__VA_ARGS__) __asm__(EMGHIL_SYMBOL(__USER_LABEL_PREFIX__, name)) __attribute__((weak)); \
    Result emghil_esp_##name(__VA_ARGS__)
