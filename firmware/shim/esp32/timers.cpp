// The hardware timers, whose callbacks are handlers, and esp_timer and FreeRTOS's timers, whose callbacks run in a task.
#include <emghil/esp/gptimer.h>
#include <emghil/esp/timer.h>

#include <algorithm>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

namespace emghil::esp {

struct Service;

struct Countdown {
    Service *service;
    void (*callback)(void *);
    void *argument;
    int64_t due_ps, period_ps;
    bool skips_missed;
};

// A task that runs callbacks one after another, so that a slow one makes the rest late.
struct Service {
    const char *name;
    Task *task;
    std::vector<Countdown *> countdowns;
};

} // namespace emghil::esp

namespace {

__attribute__((init_priority(104))) Service esp_timers{"esp_timer", nullptr, {}};
__attribute__((init_priority(104))) Service rtos_timers{"Tmr Svc", nullptr, {}};

void run_service(void *argument) {
    Service &service = *static_cast<Service *>(argument);
    for (;;) {
        const auto is_sooner = [](const Countdown *a, const Countdown *b) { return a->due_ps < b->due_ps; };
        Countdown &first = **std::min_element(service.countdowns.begin(), service.countdowns.end(), is_sooner);
        if (first.due_ps > now()) {
            block(&service, first.due_ps, "");
            continue;
        }
        const bool is_behind = first.skips_missed && now() - first.due_ps > first.period_ps;
        first.due_ps = first.period_ps == 0 ? never : (is_behind ? now() : first.due_ps) + first.period_ps;
        call(cycles(1200));
        first.callback(first.argument);
    }
}

void enrol(Countdown &countdown, int priority) {
    Service &service = *countdown.service;
    service.countdowns.push_back(&countdown);
    service.task = service.task ? service.task : create_system_task(run_service, &service, service.name, priority);
}

void arm(Countdown &countdown, int64_t due_ps, int64_t period_ps) {
    countdown.due_ps = due_ps;
    countdown.period_ps = period_ps;
    emghil_yield_from_handler(wake(countdown.service));
    kernel_call();
}

int64_t span_ps(uint64_t microseconds) { return int64_t(std::min<uint64_t>(microseconds, never / 2 / microsecond)) * microsecond; }

} // namespace

struct esp_timer : Countdown {};

struct tmrTimerControl : Countdown {
    TickType_t period;
    bool repeats;
    void *id;
    TimerCallbackFunction_t expire;
};

struct gptimer_t {
    uint32_t resolution_hz;
    uint64_t count; // At `since_ps`.
    int64_t since_ps;
    bool is_enabled, is_running, has_alarm;
    gptimer_alarm_config_t action;
    gptimer_alarm_cb_t callback;
    timer_isr_t group_callback;
    void *argument;
    Interrupt interrupt;
    Alarm alarm;
};

esp_err_t esp_timer_create(const esp_timer_create_args_t *settings, esp_timer_handle_t *timer) {
    if (!settings->callback) {
        return ESP_ERR_INVALID_ARG;
    }
    constexpr int task_priority = 22;
    *timer = new esp_timer{{&esp_timers, settings->callback, settings->arg, never, 0, settings->skip_unhandled_events}};
    enrol(**timer, task_priority);
    return ESP_OK;
}

esp_err_t esp_timer_start_once(esp_timer_handle_t timer, uint64_t microseconds) {
    return esp_timer_is_active(timer) ? ESP_ERR_INVALID_STATE : (arm(*timer, now() + span_ps(microseconds), 0), ESP_OK);
}

esp_err_t esp_timer_start_periodic(esp_timer_handle_t timer, uint64_t microseconds) {
    constexpr uint64_t shortest_us = 50;
    const int64_t period_ps = span_ps(std::max(microseconds, shortest_us));
    return esp_timer_is_active(timer) ? ESP_ERR_INVALID_STATE : (arm(*timer, now() + period_ps, period_ps), ESP_OK);
}

esp_err_t esp_timer_restart(esp_timer_handle_t timer, uint64_t microseconds) {
    const bool repeats = timer->period_ps > 0;
    if (const esp_err_t refusal = esp_timer_stop(timer)) {
        return refusal;
    }
    return repeats ? esp_timer_start_periodic(timer, microseconds) : esp_timer_start_once(timer, microseconds);
}

esp_err_t esp_timer_stop(esp_timer_handle_t timer) { return esp_timer_is_active(timer) ? (arm(*timer, never, 0), ESP_OK) : ESP_ERR_INVALID_STATE; }
esp_err_t esp_timer_delete(esp_timer_handle_t timer) { return esp_timer_is_active(timer) ? ESP_ERR_INVALID_STATE : ESP_OK; }
bool esp_timer_is_active(esp_timer_handle_t timer) { return timer->due_ps != never; }

TimerHandle_t xTimerCreate(const char *name, TickType_t period, UBaseType_t repeats, void *id, TimerCallbackFunction_t callback) {
    if (period == 0) {
        fail("created the timer '%s'{place} with a period of 0 ticks, which aborts an ESP32: a tick lasts %g ms", name, double(tick_ps()) / millisecond);
    }
    const auto expire = [](void *timer) { static_cast<TimerHandle_t>(timer)->expire(static_cast<TimerHandle_t>(timer)); };
    auto *timer = new tmrTimerControl{{&rtos_timers, expire, nullptr, never, 0, false}, period, repeats != 0, id, callback};
    timer->argument = timer;
    enrol(*timer, emghil_esp_settings.timer_task_priority);
    return timer;
}

BaseType_t xTimerStart(TimerHandle_t timer, TickType_t) {
    const int64_t due_ps = deadline_in(timer->period);
    arm(*timer, due_ps, timer->repeats && due_ps != never ? timer->period * tick_ps() : 0);
    return pdPASS;
}

BaseType_t xTimerChangePeriod(TimerHandle_t timer, TickType_t period, TickType_t ticks) {
    timer->period = std::max(period, 1u);
    return xTimerStart(timer, ticks);
}

BaseType_t xTimerStop(TimerHandle_t timer, TickType_t) { return arm(*timer, never, 0), pdPASS; }
BaseType_t xTimerIsTimerActive(TimerHandle_t timer) { return timer->due_ps != never; }
void *pvTimerGetTimerID(TimerHandle_t timer) { return timer->id; }
void vTimerSetTimerID(TimerHandle_t timer, void *id) { timer->id = id; }

namespace {

uint64_t count_now(const gptimer_t &timer) { return timer.count + (timer.is_running ? uint64_t(__int128(now() - timer.since_ps) * timer.resolution_hz / second) : 0); }

int64_t time_of_count(const gptimer_t &timer, uint64_t count) {
    const __int128 wait_ps = count > timer.count ? __int128(count - timer.count) * second / timer.resolution_hz : 0;
    return wait_ps < never / 2 ? timer.since_ps + int64_t(wait_ps) : never;
}

void count_from(gptimer_t &timer, uint64_t count, int64_t since_ps) {
    timer.count = count;
    timer.since_ps = since_ps;
    set_alarm(timer.alarm, timer.is_running && timer.has_alarm ? std::max(time_of_count(timer, timer.action.alarm_count), now() + microsecond) : never);
}

void ring_timer(void *argument) {
    gptimer_t &timer = *static_cast<gptimer_t *>(argument);
    timer.has_alarm = timer.action.flags.auto_reload_on_alarm;
    if (timer.has_alarm) {
        count_from(timer, timer.action.reload_count, time_of_count(timer, timer.action.alarm_count));
    }
    raise_interrupt(timer.interrupt);
}

void serve_timer(void *argument) {
    gptimer_t &timer = *static_cast<gptimer_t *>(argument);
    const gptimer_alarm_event_data_t event{count_now(timer), timer.action.alarm_count};
    emghil_yield_from_handler(timer.callback ? timer.callback(&timer, &event, timer.argument) : timer.group_callback && timer.group_callback(timer.argument));
}

esp_err_t set_running(gptimer_t &timer, bool is_running) {
    kernel_call();
    if (!timer.is_enabled || timer.is_running == is_running) {
        return ESP_ERR_INVALID_STATE;
    }
    const uint64_t count = count_now(timer);
    timer.is_running = is_running;
    count_from(timer, count, now());
    return ESP_OK;
}

gptimer_handle_t group_timers[2][2];

} // namespace

esp_err_t gptimer_new_timer(const gptimer_config_t *config, gptimer_handle_t *handle) {
    if (config->resolution_hz == 0) {
        return refuse("gptimer_new_timer()", ESP_ERR_INVALID_ARG, "resolution_hz is 0");
    }
    if (config->direction != GPTIMER_COUNT_UP) {
        fail("made a timer that counts down{place}. The lack is emghil's: its timers only count up");
    }
    auto *timer = *handle = new gptimer_t{};
    timer->resolution_hz = config->resolution_hz;
    timer->interrupt = {serve_timer, timer, this_core, false};
    timer->alarm = {ring_timer, timer};
    set_alarm(timer->alarm, never);
    return ESP_OK;
}

esp_err_t gptimer_register_event_callbacks(gptimer_handle_t timer, const gptimer_event_callbacks_t *callbacks, void *argument) {
    timer->callback = callbacks->on_alarm;
    timer->argument = argument;
    timer->interrupt.core = this_core;
    return ESP_OK;
}

esp_err_t gptimer_set_alarm_action(gptimer_handle_t timer, const gptimer_alarm_config_t *config) {
    timer->has_alarm = config != nullptr;
    timer->action = config ? *config : timer->action;
    count_from(*timer, timer->count, timer->since_ps);
    return ESP_OK;
}

esp_err_t gptimer_set_raw_count(gptimer_handle_t timer, uint64_t count) { return count_from(*timer, count, now()), ESP_OK; }

esp_err_t gptimer_get_raw_count(gptimer_handle_t timer, uint64_t *count) {
    call(setup.clock_read_ps);
    *count = count_now(*timer);
    return ESP_OK;
}

esp_err_t gptimer_enable(gptimer_handle_t timer) { return timer->is_enabled = true, ESP_OK; }
esp_err_t gptimer_start(gptimer_handle_t timer) { return set_running(*timer, true); }
esp_err_t gptimer_stop(gptimer_handle_t timer) { return set_running(*timer, false); }

esp_err_t gptimer_disable(gptimer_handle_t timer) {
    set_running(*timer, false);
    timer->is_enabled = false;
    return ESP_OK;
}

gptimer_handle_t emghil_group_timer(timer_group_t group, timer_idx_t number) {
    if (!group_timers[group & 1][number & 1]) {
        fail("used a hardware timer{place} before timer_init()");
    }
    return group_timers[group & 1][number & 1];
}

esp_err_t timer_init(timer_group_t group, timer_idx_t number, const timer_config_t *config) {
    const gptimer_config_t made{GPTIMER_CLK_SRC_APB, gptimer_count_direction_t(config->counter_dir), config->divider > 1 ? APB_CLK_FREQ / config->divider : 0, 0, {}};
    gptimer_handle_t &timer = group_timers[group & 1][number & 1];
    if (const esp_err_t refusal = gptimer_new_timer(&made, &timer)) {
        return refusal;
    }
    timer->is_enabled = true;
    timer->action.flags.auto_reload_on_alarm = uint32_t(config->auto_reload);
    return config->counter_en ? gptimer_start(timer) : ESP_OK;
}

esp_err_t timer_set_alarm_value(timer_group_t group, timer_idx_t number, uint64_t count) {
    gptimer_alarm_config_t action = emghil_group_timer(group, number)->action;
    action.alarm_count = count;
    return gptimer_set_alarm_action(emghil_group_timer(group, number), &action);
}

esp_err_t timer_isr_callback_add(timer_group_t group, timer_idx_t number, timer_isr_t handler, void *argument, int) {
    emghil_group_timer(group, number)->group_callback = handler;
    emghil_group_timer(group, number)->argument = argument;
    return ESP_OK;
}
