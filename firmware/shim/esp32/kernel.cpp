#include "kernel.h"

#include <sys/mman.h>
#ifdef __APPLE__
#define _XOPEN_SOURCE
#endif
#include <ucontext.h>

#include <algorithm>

namespace emghil::esp {

// Ahead of the constructor below, which is ahead of the firmware's.
__attribute__((init_priority(102))) Core cores[2];
__attribute__((init_priority(102))) std::vector<Task *> tasks;
int this_core;

namespace {

constexpr size_t host_stack_bytes = 1 << 20, guard_bytes = 1 << 16;

__attribute__((init_priority(102))) std::vector<Alarm *> alarms;
Context *current;
int64_t turns, next_tick_ps, runner_ps, timed_ps, arrivals_seen, spi_calls_seen;
bool is_hardware_acting;

int core_count() { return emghil_esp_settings.core_count; }
bool may_run_on(const Task &task, int core) { return task.affinity == any_core || task.affinity == core; }
bool takes_interrupts(const Core &core) { return !core.is_masked && core.critical_depth == 0; }
bool outranks(const Task &task, const Core &core) { return !core.task || task.priority > core.task->priority; }
Context *running_on(Core &core) { return core.in_handler ? &core.handler : core.task; }

void lose_core(Context &context) { context.left_ps = context.spins_until_ps > 0 ? 0 : std::max<int64_t>(0, context.ends_ps - now()); }
void gain_core(Context &context, int64_t delay_ps) { context.ends_ps = std::max(now() + delay_ps + context.left_ps, context.spins_until_ps); }

Task *best_for(int number) {
    Task *best = nullptr;
    for (Task *task : tasks) {
        const bool is_free = task->state == TaskState::ready && may_run_on(*task, number) && task != cores[0].task && task != cores[1].task;
        if (is_free && (!best || task->priority > best->priority || (task->priority == best->priority && task->turn < best->turn))) {
            best = task;
        }
    }
    return best;
}

// Tasks of one priority take turns, at each tick and when one yields.
void choose_task(int number) {
    Core &core = cores[number];
    Task *best = best_for(number);
    if (best && (outranks(*best, core) || (core.is_tick_due && best->priority == core.task->priority))) {
        if (core.task) {
            lose_core(*core.task);
            core.task->turn = ++turns;
            note_waiting(*core.task);
            core.task->kept_waiting_by = best;
        }
        core.task = best;
        gain_core(*best, cycles(360));
        note_running(*best);
    }
    core.must_choose = core.is_tick_due = false;
}

void choose(int number) {
    Core &core = cores[number];
    if (core.in_handler || !takes_interrupts(core)) {
        return;
    }
    core.unmasked_ps = now();
    if (!core.pending.empty()) {
        if (core.task) {
            lose_core(*core.task);
        }
        core.in_handler = true;
        core.handler.left_ps = 0;
        gain_core(core.handler, setup.interrupt_ps);
    } else if (core.must_choose && core.suspensions == 0) {
        choose_task(number);
    }
    core.idle_ps = !core.task || core.task->priority == 0 ? now() : core.idle_ps;
}

void do_what_is_due() {
    is_hardware_acting = true;
    if (now() >= runner_ps) {
        const auto awaits_input = [](const Task *task) { return task->state == TaskState::blocked && task->waits_for == &arrivals_from_host; };
        if (std::any_of(tasks.begin(), tasks.end(), awaits_input)) {
            note_look_for_input();
        }
        runner_ps = serve_runner();
    }
    if (arrivals_seen != arrivals_from_host) {
        arrivals_seen = arrivals_from_host;
        wake(&arrivals_from_host);
    }
    if (now() >= next_tick_ps) {
        next_tick_ps = deadline_in(1);
        for (Core &core : cores) {
            core.must_choose = core.is_tick_due = true;
        }
        watch_at_tick();
    }
    for (Alarm *alarm : alarms) {
        if (alarm->due_ps <= now()) {
            alarm->due_ps = never;
            alarm->ring(alarm->argument);
        }
    }
    timed_ps = std::min(runner_ps, next_tick_ps);
    for (Task *task : tasks) {
        if (task->state == TaskState::blocked && task->wakes_ps <= now()) {
            make_ready(task);
        }
        timed_ps = task->state == TaskState::blocked ? std::min(timed_ps, task->wakes_ps) : timed_ps;
    }
    for (const Alarm *alarm : alarms) {
        timed_ps = std::min(timed_ps, alarm->due_ps);
    }
    is_hardware_acting = false;
}

void dispatch();

[[noreturn]] void serve_interrupts() {
    for (;;) {
        Core &core = cores[this_core];
        Interrupt &interrupt = *core.pending.front();
        core.pending.pop_front();
        interrupt.is_pending = false;
        note_progress();
        interrupt.handler(interrupt.argument);
        core.in_handler = core.is_masked = false;
        if (core.task) {
            gain_core(*core.task, 0);
        }
        dispatch();
    }
}

void start_context() {
    if (in_handler()) {
        serve_interrupts();
    }
    this_task()->body(this_task()->argument);
    fail("let the task '%s' return from its function, which aborts an ESP32. End it with vTaskDelete(NULL), or loop for ever", this_task()->name);
}

[[noreturn]] void enter(Context &context) {
    if (context.has_started) {
        _longjmp(context.registers, 1);
    }
    context.has_started = true;
    if (!context.stack) {
        context.stack = mmap(nullptr, host_stack_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    }
    if (context.stack == MAP_FAILED || mprotect(context.stack, guard_bytes, PROT_NONE) != 0) {
        fail("ran out of memory for its tasks");
    }
    static ucontext_t start;
    getcontext(&start);
    start.uc_stack.ss_sp = context.stack;
    start.uc_stack.ss_size = host_stack_bytes;
    makecontext(&start, start_context, 0);
    setcontext(&start);
    abort();
}

// By _setjmp, since swapcontext makes a system call each time.
__attribute__((noinline)) void switch_to(Context &next) {
    Context &left = *current;
    left.loop_place = emghil_clock.loop_place;
    emghil_clock.loop_place = next.loop_place;
    current = &next;
    loop_trail = &next.trail;
    if (_setjmp(left.registers) == 0) {
        enter(next);
    }
}

// Lets time pass, and others run, until the calling context has a core and its work is done.
void dispatch() {
    if (spi_calls_seen != spi_calls && this_task() == current) {
        this_task()->reads_chip = true;
    }
    spi_calls_seen = spi_calls;
    for (;;) {
        if (now() >= timed_ps) {
            do_what_is_due();
        }
        const int64_t event_ps = std::min(watch_drdy(), timed_ps);
        int first = -1;
        int64_t ends_ps[2] = {never, never};
        for (int number = 0; number < core_count(); number++) {
            choose(number);
            if (const Context *context = running_on(cores[number])) {
                ends_ps[number] = context->ends_ps;
                first = first < 0 || ends_ps[number] < ends_ps[first] || (ends_ps[number] == ends_ps[first] && context == current) ? number : first;
            }
        }
        if (first >= 0 && ends_ps[first] <= now()) {
            emghil_clock.attention_ps = std::max(now() + 1, std::min(event_ps, ends_ps[1 - first]));
            this_core = first;
            if (running_on(cores[first]) != current) {
                switch_to(*running_on(cores[first]));
            }
            return;
        }
        emghil_clock.now_ps = std::max(now(), std::min({event_ps, ends_ps[0], ends_ps[1]}));
        if (first < 0 || running_on(cores[first])->spins_until_ps > 0) {
            note_progress();
        }
    }
}

struct Esp32Kernel final : Kernel {
    void work(int64_t duration_ps) override {
        current->ends_ps = now() + duration_ps;
        dispatch();
    }

    void sleep_until(int64_t time_ps) override {
        if (!takes_interrupts(cores[this_core]) && !in_handler()) {
            return spin_until(time_ps);
        }
        wait_for(nullptr, time_ps, "a write to a full serial buffer, or a delay,", [] { return false; });
    }

    void mask(bool masked) override {
        cores[this_core].unmasked_ps = takes_interrupts(cores[this_core]) && !in_handler() ? now() : cores[this_core].unmasked_ps;
        cores[this_core].is_masked = masked;
        work(cycles(4));
    }

    void pin_changed(int pin) override { note_pin_change(pin); }

    bool awaits_drdy() override { return has_pin_interrupts(); }

    bool has_other_work() override {
        if (in_handler() || !takes_interrupts(cores[this_core])) {
            return false;
        }
        const auto can_act = [](const Task *task) {
            const bool is_dormant = task->is_of_system && task->state == TaskState::blocked && task->wakes_ps == never;
            return task != current && task->state != TaskState::deleted && !is_dormant;
        };
        return has_pin_interrupts() || std::any_of(tasks.begin(), tasks.end(), can_act) ||
               std::any_of(alarms.begin(), alarms.end(), [](const Alarm *alarm) { return alarm->due_ps != never; });
    }
};

// The process's own stack is the first task's.
__attribute__((constructor(103))) void start_kernel() {
    static Esp32Kernel instance;
    this_core = emghil_esp_settings.main_core;
    Task *first = create_task(nullptr, nullptr, emghil_esp_settings.is_arduino ? "loopTask" : "main", 1, this_core);
    first->has_started = true;
    first->stack_bytes = emghil_esp_settings.is_arduino ? 8192 : 3584;
    note_running(*first);
    cores[this_core].task = first;
    for (Core &core : cores) {
        core.idle_ps = core.unmasked_ps = now();
    }
    current = first;
    emghil_clock.loop_place = nullptr;
    next_tick_ps = deadline_in(1);
    kernel = &instance;
    reschedule();
}

} // namespace

Task *create_task(TaskFunction_t body, void *argument, const char *name, int priority, int affinity) {
    const auto is_spent = [](const Task *task) { return task->state == TaskState::deleted && task != current; };
    const auto spent = std::find_if(tasks.begin(), tasks.end(), is_spent);
    Task *task = new Task{};
    if (spent != tasks.end()) {
        std::swap(task->stack, (*spent)->stack); // Its record stays, since the firmware may still hold the handle.
        tasks.erase(spent);
    }
    snprintf(task->name, sizeof task->name, "%s", name ? name : "");
    task->body = body;
    task->argument = argument;
    task->priority = task->own_priority = priority;
    task->affinity = affinity;
    tasks.push_back(task);
    make_ready(task);
    return task;
}

Task *create_system_task(TaskFunction_t body, void *argument, const char *name, int priority) {
    Task *task = create_task(body, argument, name, priority, 0);
    task->is_of_system = true;
    return task;
}

void stop_task(Task *task, TaskState state) {
    task->state = state;
    task->is_kept_waiting = false;
    for (Core &core : cores) {
        if (core.task == task) {
            task->reads_chip |= task == current && spi_calls_seen != spi_calls;
            task->left_ps = 0;
            core.task = nullptr;
            core.must_choose = true;
        }
    }
    dispatch();
}

// As in ESP-IDF: the waker's own core is tried first, and there a handler has to ask for the switch.
bool make_ready(Task *task) {
    task->state = TaskState::ready;
    task->turn = ++turns;
    note_waiting(*task);
    emghil_clock.attention_ps = 0;
    if (!is_hardware_acting && may_run_on(*task, this_core) && outranks(*task, cores[this_core])) {
        task->lacks_yield = in_handler();
        cores[this_core].must_choose |= !in_handler();
        return in_handler();
    }
    for (int number = 0; number < core_count(); number++) {
        cores[number].must_choose |= may_run_on(*task, number) && outranks(*task, cores[number]);
    }
    return false;
}

bool wake(const void *object) {
    bool needs_yield = false;
    for (Task *task : tasks) {
        if (task->state == TaskState::blocked && task->waits_for == object) {
            needs_yield |= make_ready(task);
        }
    }
    return needs_yield;
}

void reschedule() { kernel->work(0); }

void reconsider_all() {
    for (Core &core : cores) {
        core.must_choose = true;
    }
    reschedule();
}

void yield_core() {
    cores[this_core].must_choose = true;
    cores[this_core].is_tick_due |= !in_handler();
    for (Task *task : tasks) {
        task->lacks_yield = false;
    }
    reschedule();
}

void block(const void *object, int64_t deadline_ps, const char *name) {
    const Core &core = cores[this_core];
    if (core.in_handler) {
        fail("made a blocking call in an interrupt handler{place}: %s has to wait, which crashes an ESP32. Notify a task, and do the work there", name);
    }
    if (!takes_interrupts(core) || core.suspensions > 0) {
        fail("made a blocking call in a critical section{place}: %s has to wait, which crashes an ESP32", name);
    }
    this_task()->waits_for = object;
    this_task()->wakes_ps = deadline_ps;
    timed_ps = std::min(timed_ps, deadline_ps);
    stop_task(this_task(), TaskState::blocked);
    note_progress();
}

void spin_until(int64_t time_ps) {
    if (time_ps > now()) {
        Context &context = *current;
        context.ends_ps = context.spins_until_ps = time_ps;
        dispatch();
        context.spins_until_ps = 0;
    }
}

void raise_interrupt(Interrupt &interrupt) {
    if (!interrupt.is_pending) {
        interrupt.is_pending = true;
        cores[interrupt.core].pending.push_back(&interrupt);
        emghil_clock.attention_ps = 0;
    }
}

void set_alarm(Alarm &alarm, int64_t due_ps) {
    if (std::find(alarms.begin(), alarms.end(), &alarm) == alarms.end()) {
        alarms.push_back(&alarm);
    }
    alarm.due_ps = due_ps;
    timed_ps = std::min(timed_ps, due_ps);
    emghil_clock.attention_ps = 0;
}

void discourage_in_handler(const char *name) {
    if (in_handler()) {
        warn("%s is called in an interrupt handler{place}, which ESP-IDF does not allow. It works only while it never has to wait.", name);
    }
}

} // namespace emghil::esp
