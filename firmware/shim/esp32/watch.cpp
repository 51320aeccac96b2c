// Says what keeps a task from running, and is the ESP32's two watchdogs.
#include "kernel.h"

namespace emghil::esp {
namespace {

int64_t watchdog_ps = -1;
int watchdog_cores;
bool watchdog_panics;

void load_watchdog() {
    if (watchdog_ps < 0) {
        watchdog_ps = emghil_esp_settings.watchdog_seconds * second;
        watchdog_cores = emghil_esp_settings.watchdog_cores;
        watchdog_panics = emghil_esp_settings.watchdog_panics;
    }
}

void say_starved(const Task &task, const char *outcome) {
    if (task.lacks_yield) {
        warn("an interrupt handler woke the task '%s' but did not call portYIELD_FROM_ISR(), so the task waited for the next tick, up to %g ms, %s.",
             task.name, double(tick_ps()) / millisecond, outcome);
    } else if (const Task *holder = task.kept_waiting_by) {
        warn("the task '%s' (priority %d) is starved: it was ready while '%s' (priority %d) held the core, %s. Raise its priority, or let the other block.",
             task.name, task.priority, holder->name, holder->priority, outcome);
    }
}

// One fall may be the one that the task is about to read. With a second, a conversion is lost.
void judge_wait(const Task &task) {
    if (task.reads_chip && task.falls_at_wait >= 0 && drdy().falls - task.falls_at_wait >= 2) {
        say_starved(task, "and conversions went by unread");
    } else if (now() - task.waits_since_ps > 250 * millisecond && task.priority > 0) {
        say_starved(task, "for more than 250 ms");
    }
}

void watch_core(int number) {
    const Core &core = cores[number];
    const bool is_deaf = core.in_handler || core.is_masked || core.critical_depth > 0;
    if (is_deaf && now() - core.unmasked_ps > 300 * millisecond) {
        fail("stayed %s for 300 ms{place}, so the interrupt watchdog resets the ESP32", core.in_handler ? "in an interrupt handler" : "in a critical section");
    }
    const int64_t held_ps = core.task && core.task->priority > 0 && (watchdog_cores >> number & 1) ? now() - core.idle_ps : 0;
    const int seconds = int(watchdog_ps / second);
    if (held_ps > watchdog_ps && watchdog_panics) {
        fail("kept core %d busy for %d s in the task '%s', so the task watchdog resets the ESP32. Let the task block or delay", number, seconds, core.task->name);
    }
    static bool is_said[2];
    if (held_ps > second && !is_said[number]) {
        is_said[number] = true;
        warn("core %d has not been idle for 1 s: the task '%s' never blocks. After %d s the task watchdog %s.", number, core.task->name, seconds,
             watchdog_panics ? "resets the ESP32" : "prints errors on the console");
    }
}

// ESP-IDF has no setup() whose end says that the host may begin. A stream of reads says so instead.
void watch_for_stream() {
    constexpr int enough_reads = 8;
    static int reads;
    static int64_t calls_seen, falls_seen;
    if (reads < enough_reads && !emghil_esp_settings.is_arduino && calls_seen != spi_calls) {
        calls_seen = spi_calls;
        reads += drdy().falls != falls_seen;
        falls_seen = drdy().falls;
        if (reads == enough_reads) {
            note_ready_for_input();
        }
    }
}

} // namespace

void note_waiting(Task &task) {
    task.is_kept_waiting = true;
    task.lacks_yield = false;
    task.waits_since_ps = now();
    task.falls_at_wait = task.reads_chip ? drdy().falls : -1;
    task.kept_waiting_by = cores[task.affinity == any_core ? this_core : task.affinity].task;
}

void note_running(Task &task) {
    judge_wait(task);
    task.is_kept_waiting = false;
}

void watch_at_tick() {
    load_watchdog();
    for (int number = 0; number < emghil_esp_settings.core_count; number++) {
        watch_core(number);
    }
    for (Task *task : tasks) {
        if (task->is_kept_waiting) {
            Task *holder = cores[task->affinity == any_core ? 0 : task->affinity].task;
            task->kept_waiting_by = holder ? holder : task->kept_waiting_by;
            judge_wait(*task);
        }
    }
    watch_for_stream();
}

} // namespace emghil::esp

esp_err_t esp_task_wdt_reconfigure(const esp_task_wdt_config_t *config) {
    using namespace emghil::esp;
    watchdog_ps = config->timeout_ms * emghil::millisecond;
    watchdog_cores = int(config->idle_core_mask);
    watchdog_panics = config->trigger_panic;
    return ESP_OK;
}

esp_err_t emghil_task_wdt_init_in_seconds(uint32_t seconds, bool panics) {
    emghil::esp::load_watchdog();
    const esp_task_wdt_config_t config{(seconds < 3600 ? seconds : 3600) * 1000, uint32_t(emghil::esp::watchdog_cores), panics};
    return esp_task_wdt_reconfigure(&config);
}

esp_err_t esp_task_wdt_deinit() {
    const esp_task_wdt_config_t config{1000, 0, false};
    return esp_task_wdt_reconfigure(&config);
}

// Null is the caller itself. Any other is taken for an idle task, which is how firmware switches the watch off.
esp_err_t esp_task_wdt_delete(void *task) { return task ? esp_task_wdt_deinit() : ESP_OK; }
