// Virtual time, interrupts, and the watch for loops that never end.
#include <string.h>

#include "board.h"

struct emghil_clock emghil_clock;

namespace emghil {

Kernel *kernel;
int64_t arrivals_from_host;

namespace {

struct Timer {
    Handler handler;
    int64_t period_ps, due_ps;
};

// Only DRDY ever changes by itself, so it alone can interrupt.
struct PinInterrupt {
    Handler handler;
    Trigger trigger;
    Drdy served;
    bool held;
};

Timer timers[4];
PinInterrupt on_drdy;
bool masked, in_handler, ready_for_input;
uint8_t looks; // At DRDY and for input, since the last pause.
int64_t wake_ups;
int64_t progress_ps, output_ps;
const char *halt_place;

int64_t earlier(int64_t a, int64_t b) { return a < b ? a : b; }

bool drdy_interrupt_pending() {
    if (!on_drdy.handler || on_drdy.held) {
        return false;
    }
    const Drdy line = drdy();
    const bool fell = line.falls > on_drdy.served.falls, rose = line.rises() > on_drdy.served.rises();
    switch (on_drdy.trigger) {
    case Trigger::low: return !line.high;
    case Trigger::high: return line.high;
    case Trigger::falling: return fell;
    case Trigger::rising: return rose;
    default: return fell || rose;
    }
}

Timer *due_timer() {
    for (Timer &timer : timers) {
        if (timer.handler && timer.due_ps <= now()) {
            return &timer;
        }
    }
    return nullptr;
}

void run_handler(Handler handler) {
    const char *interrupted_loop = emghil_clock.loop_place;
    in_handler = true;
    wake_ups++;
    call(setup.interrupt_ps);
    handler();
    in_handler = masked = false;
    emghil_clock.loop_place = interrupted_loop;
}

bool serve_one_interrupt() {
    if (masked || in_handler) {
        return false;
    }
    if (drdy_interrupt_pending()) {
        on_drdy.served = drdy(); // One flag: edges that came while it was set are lost.
        run_handler(on_drdy.handler);
        return true;
    }
    if (Timer *timer = due_timer()) {
        timer->due_ps += ((now() - timer->due_ps) / timer->period_ps + 1) * timer->period_ps;
        run_handler(timer->handler);
        return true;
    }
    return false;
}

int64_t next_timer_ps() {
    int64_t time_ps = never;
    for (const Timer &timer : timers) {
        time_ps = timer.handler && timer.due_ps > now() ? earlier(time_ps, timer.due_ps) : time_ps;
    }
    return time_ps;
}

int64_t alive_ps() { return halt_place ? output_ps : progress_ps; }

void refuse_endless_loop() {
    if (now() - alive_ps() < setup.endless_after_ps) {
        return;
    }
    if (kernel ? kernel->has_other_work() : !masked && !in_handler && next_timer_ps() != never && !halt_place) {
        progress_ps = now(); // A slow timer may yet end the wait.
    } else if (halt_place) {
        fail("halted in the endless loop at %s, and its interrupt handlers send nothing", halt_place);
    }
    if (now() - alive_ps() < setup.endless_after_ps) {
        return;
    }
    const char *at = emghil_clock.loop_place ? " at " : "{place}";
    const char *place = emghil_clock.loop_place ? emghil_clock.loop_place : "";
    if (last_pin_read >= 0) {
        const char *why = setup.pins[last_pin_read] == Wired::drdy ? "DRDY (is the chip converting?)" : "not wired to DRDY";
        fail("is stuck in an endless loop%s%s, waiting for pin %d, which is %s", at, place, last_pin_read, why);
    } else {
        fail("is stuck in an endless loop%s%s%s", at, place, in_handler ? ", inside an interrupt handler" : masked ? ", with interrupts masked" : "");
    }
}

void pause_if_due() {
    while (now() >= pause_ps) {
        const int64_t since_ps = alive_ps();
        const bool awaits_drdy = kernel ? kernel->awaits_drdy() : on_drdy.handler != nullptr;
        const auto state = uint8_t((ready_for_input ? pause_ready : 0) | (awaits_drdy ? pause_awaits_drdy : 0) | looks);
        looks = 0;
        const size_t count = ask(Message::pause, state, &since_ps, sizeof since_ps);
        receive_from_host(count);
        wake_ups += count > 0;
        arrivals_from_host += count > 0;
    }
}

// Deals with all that is due now, and works out when something next can be.
void attend() {
    if (kernel) {
        emghil_clock.attention_ps = 0;
        return kernel->work(0);
    }
    do {
        pause_if_due();
    } while (serve_one_interrupt());
    refuse_endless_loop();
    const int64_t interrupt_ps = earlier(next_timer_ps(), on_drdy.handler ? next_drdy_event_ps() : never);
    emghil_clock.attention_ps = earlier(earlier(pause_ps, alive_ps() + setup.endless_after_ps), interrupt_ps);
}

void attend_if_due() {
    if (now() >= emghil_clock.attention_ps) {
        attend();
    }
}

void idle_towards(int64_t time_ps) {
    if (now() < emghil_clock.attention_ps) {
        emghil_clock.now_ps = earlier(time_ps, emghil_clock.attention_ps);
    }
    note_progress();
    attend_if_due();
}

// Ahead of the firmware's global constructors, which may already use the board.
__attribute__((constructor(101))) void power_up() {
    open_link();
    catch_crashes();
    emghil_clock.loop_pass_ps = cycles(3); // A count and a taken branch: the least that a pass can cost.
    emghil_clock.loop_place = "an unknown place";
    attend();
    wait_until(setup.boot_ps);
}

} // namespace

void note_progress() {
    progress_ps = now();
    last_pin_read = -1;
}

bool in_interrupt_handler() { return in_handler; }

int64_t serve_runner() {
    pause_if_due();
    refuse_endless_loop();
    return earlier(pause_ps, alive_ps() + setup.endless_after_ps);
}

void spend(int64_t duration_ps) {
    if (kernel && now() + duration_ps >= emghil_clock.attention_ps) {
        return kernel->work(duration_ps);
    }
    attend_if_due();
    while (now() + duration_ps >= emghil_clock.attention_ps) {
        duration_ps -= emghil_clock.attention_ps - now();
        emghil_clock.now_ps = emghil_clock.attention_ps;
        attend();
    }
    emghil_clock.now_ps += duration_ps;
}

void call(int64_t duration_ps) {
    for (; duration_ps > second; duration_ps -= second) {
        call(second);
    }
    note_progress();
    spend(duration_ps);
}

void wait_until(int64_t time_ps) {
    if (kernel) {
        return kernel->sleep_until(time_ps);
    }
    attend_if_due();
    while (now() < time_ps) {
        idle_towards(time_ps);
    }
}

void wait_for_interrupt() {
    const int64_t tick_ps = (now() / millisecond + 1) * millisecond; // The interrupt behind millis().
    const int64_t before = wake_ups;
    call(cycles(1));
    if (kernel) {
        return;
    }
    while (now() < tick_ps && wake_ups == before && !drdy_interrupt_pending() && !due_timer()) {
        idle_towards(tick_ps);
    }
}

void mask_interrupts(bool mask) {
    if (kernel) {
        return kernel->mask(mask);
    }
    masked = mask;
    if (!mask && !in_handler && (drdy_interrupt_pending() || due_timer())) {
        attend();
    }
    spend(cycles(1));
}

bool interrupts_masked() { return masked; }

void attach_interrupt(int pin, Handler handler, Trigger trigger) {
    call(setup.pin_mode_ps);
    if (pin < 0 || pin >= pin_count) {
        return;
    }
    if (handler) {
        note_use(pin, PinUse::watched);
    }
    if (setup.pins[pin] == Wired::drdy) {
        on_drdy = {handler, trigger, drdy(), on_drdy.held};
        attend();
    }
}

void hold_pin_interrupt(bool held) {
    on_drdy.held = held;
    attend();
}

int start_timer(Handler handler, int64_t period_ps) {
    for (Timer &timer : timers) {
        if (!timer.handler) {
            timer = {handler, period_ps, now() + period_ps};
            attend();
            return int(&timer - timers);
        }
    }
    return -1;
}

void set_timer_period(int timer, int64_t period_ps) { timers[timer].period_ps = period_ps; }
void stop_timer(int timer) { timers[timer].handler = nullptr; }
void note_ready_for_input() { ready_for_input = true; }
void note_look_at_drdy() { looks |= pause_awaits_drdy; }
void note_look_for_input() { looks |= pause_awaits_input; }
void note_output() { output_ps = now(); }

} // namespace emghil

void emghil_finish_loop_pass() { emghil::spend(emghil_clock.loop_pass_ps); }

bool emghil_halt(const char *place) {
    using namespace emghil;
    if (kernel && kernel->has_other_work()) {
        note_ready_for_input();
        call(100 * microsecond);
        return false;
    }
    if (!place) {
        fail("halted in an endless loop{place}. What it sent last may say why");
    }
    // Firmware that does all its work in interrupt handlers may idle like this.
    if (masked || in_handler || (!on_drdy.handler && next_timer_ps() == never && !due_timer())) {
        fail("halted in the endless loop at %s. What it sent last may say why", place);
    }
    halt_place = place;
    ready_for_input = true;
    note_output();
    wait_until(never);
    return false;
}

void emghil_assembly(const char *instructions, const char *place) {
    using namespace emghil;
    for (const char *next = instructions; *(next += strspn(next, " \t\r\n;")); next += strcspn(next, "\n;")) {
        const auto is = [next](const char *name) { return strncasecmp(next, name, strlen(name)) == 0; };
        if (is("wfi") || is("wfe") || is("sleep")) {
            wait_for_interrupt();
        } else if (is("cli") || is("cpsid")) {
            mask_interrupts(true);
        } else if (is("sei") || is("cpsie")) {
            mask_interrupts(false);
        } else if (is("nop") || is("dsb") || is("dmb") || is("isb") || is("wdr")) {
            spend(cycles(1));
        } else {
            fail("ran the instruction '%.*s' at %s, which is not simulated. Put it under #ifndef EMGHIL", int(strcspn(next, "\n;")), next, place);
        }
    }
}
