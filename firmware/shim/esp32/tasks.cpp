// FreeRTOS's tasks, delays, notifications and critical sections.
#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

namespace {

Task *or_caller(Task *task) { return task ? task : this_task(); }

BaseType_t notify(Task *task, uint32_t value, eNotifyAction action, uint32_t *previous, BaseType_t *woken) {
    kernel_call();
    if (!task) {
        fail("notified a task whose handle is null{place}, which aborts an ESP32. Create the task before its interrupt can come");
    }
    if (previous) {
        *previous = task->notification;
    }
    if (action == eSetValueWithoutOverwrite && task->is_notified) {
        return pdFAIL;
    }
    switch (action) {
    case eNoAction: break;
    case eSetBits: task->notification |= value; break;
    case eIncrement: task->notification++; break;
    default: task->notification = value;
    }
    task->is_notified = true;
    if (wake(&task->notification) && woken) {
        *woken = pdTRUE;
    }
    reschedule();
    return pdPASS;
}

Task &calling_task(const char *name) {
    kernel_call();
    if (in_handler()) {
        block(nullptr, never, name);
    }
    return *this_task();
}

} // namespace

BaseType_t xTaskCreatePinnedToCore(TaskFunction_t body, const char *name, uint32_t stack_bytes, void *argument, UBaseType_t priority, TaskHandle_t *handle, BaseType_t core) {
    constexpr size_t most_tasks = 200;
    call(cycles(6000));
    const bool is_pinned = core != tskNO_AFFINITY && core >= 0;
    if (is_pinned && core >= emghil_esp_settings.core_count) {
        fail("pinned the task '%s' to core %d{place}, which this ESP32 does not have", name, core);
    }
    if (tasks.size() > most_tasks) {
        return errCOULD_NOT_ALLOCATE_REQUIRED_MEMORY;
    }
    Task *task = create_task(body, argument, name, int(priority < configMAX_PRIORITIES ? priority : configMAX_PRIORITIES - 1), is_pinned ? core : any_core);
    task->stack_bytes = stack_bytes;
    if (handle) {
        *handle = task;
    }
    reschedule();
    return pdPASS;
}

BaseType_t xTaskCreate(TaskFunction_t body, const char *name, uint32_t stack_bytes, void *argument, UBaseType_t priority, TaskHandle_t *handle) {
    return xTaskCreatePinnedToCore(body, name, stack_bytes, argument, priority, handle, tskNO_AFFINITY);
}

TaskHandle_t xTaskCreateStaticPinnedToCore(TaskFunction_t body, const char *name, uint32_t stack_bytes, void *argument, UBaseType_t priority, StackType_t *, StaticTask_t *, BaseType_t core) {
    TaskHandle_t task = nullptr;
    xTaskCreatePinnedToCore(body, name, stack_bytes, argument, priority, &task, core);
    return task;
}

void vTaskDelete(TaskHandle_t task) {
    kernel_call();
    if (emghil_esp_settings.is_arduino && !or_caller(task)->body) {
        note_ready_for_input(); // setup() will never return.
    }
    stop_task(or_caller(task), TaskState::deleted);
}

void(vTaskDelay)(TickType_t ticks) {
    calling_task("vTaskDelay()");
    if (ticks == 0) {
        return yield_core();
    }
    if (ticks == portMAX_DELAY && emghil_esp_settings.is_arduino && !this_task()->body) {
        note_ready_for_input();
    }
    wait_for(nullptr, deadline_in(ticks), "vTaskDelay()", [] { return false; });
}

void emghil_task_delay(TickType_t ticks, const char *written) {
    static const char *last_said;
    if (ticks == 0 && written != last_said && strcmp(written, "0") != 0) {
        last_said = written;
        warn("vTaskDelay(%s){place} is a delay of 0 ticks, so it does not wait at all: a tick lasts %g ms. Use esp_rom_delay_us(), or raise CONFIG_FREERTOS_HZ.",
             written, double(tick_ps()) / millisecond);
    }
    (vTaskDelay)(ticks);
}

BaseType_t xTaskDelayUntil(TickType_t *previous, TickType_t ticks) {
    calling_task("vTaskDelayUntil()");
    if (ticks == 0) {
        fail("called vTaskDelayUntil(){place} with a period of 0 ticks, which aborts an ESP32: a tick lasts %g ms", double(tick_ps()) / millisecond);
    }
    *previous += ticks;
    const auto left = int32_t(*previous - TickType_t(ticks_now()));
    (vTaskDelay)(left > 0 ? TickType_t(left) : 0);
    return left > 0;
}

void vTaskSuspend(TaskHandle_t task) {
    kernel_call();
    stop_task(or_caller(task), TaskState::suspended);
}

BaseType_t xTaskResumeFromISR(TaskHandle_t task) {
    kernel_call();
    const bool needs_yield = task->state == TaskState::suspended && make_ready(task);
    reschedule();
    return needs_yield;
}

void vTaskResume(TaskHandle_t task) { xTaskResumeFromISR(task); }
void vTaskSuspendAll() { cores[this_core].suspensions++; }

BaseType_t xTaskResumeAll() {
    cores[this_core].suspensions--;
    reschedule();
    return pdFALSE;
}

void vTaskPrioritySet(TaskHandle_t task, UBaseType_t priority) {
    kernel_call();
    task = or_caller(task);
    task->priority = task->own_priority = int(priority < configMAX_PRIORITIES ? priority : configMAX_PRIORITIES - 1);
    reconsider_all();
}

UBaseType_t uxTaskPriorityGet(TaskHandle_t task) { return UBaseType_t(or_caller(task)->priority); }

eTaskState eTaskGetState(TaskHandle_t task) {
    kernel_call();
    switch (task->state) {
    case TaskState::ready: return task == cores[0].task || task == cores[1].task ? eRunning : eReady;
    case TaskState::blocked: return eBlocked;
    case TaskState::suspended: return eSuspended;
    default: return eDeleted;
    }
}

TaskHandle_t xTaskGetHandle(const char *name) {
    for (Task *task : tasks) {
        if (task->state != TaskState::deleted && strncmp(task->name, name, sizeof task->name - 1) == 0) {
            return task;
        }
    }
    return nullptr;
}

TaskHandle_t xTaskGetCurrentTaskHandle() { return this_task(); }
char *pcTaskGetName(TaskHandle_t task) { return or_caller(task)->name; }
UBaseType_t uxTaskGetNumberOfTasks() { return UBaseType_t(tasks.size()); }

UBaseType_t uxTaskGetStackHighWaterMark(TaskHandle_t task) {
    warn("the firmware asks how much stack is left. That is not measured here, so it is told half.");
    return or_caller(task)->stack_bytes / 2;
}

TickType_t xTaskGetTickCount() {
    call(cycles(12));
    return TickType_t(ticks_now());
}

BaseType_t xTaskNotifyAndQuery(TaskHandle_t task, uint32_t value, eNotifyAction action, uint32_t *previous) {
    discourage_in_handler("xTaskNotify() or xTaskNotifyGive(), not its FromISR form,");
    BaseType_t woken = pdFALSE;
    const BaseType_t result = notify(task, value, action, previous, &woken);
    emghil_yield_from_handler(woken);
    return result;
}

BaseType_t xTaskNotifyAndQueryFromISR(TaskHandle_t task, uint32_t value, eNotifyAction action, uint32_t *previous, BaseType_t *woken) {
    return notify(task, value, action, previous, woken);
}

BaseType_t xTaskNotifyWait(uint32_t cleared_before, uint32_t cleared_after, uint32_t *value, TickType_t ticks) {
    Task &task = calling_task("xTaskNotifyWait()");
    task.notification &= task.is_notified ? ~0u : ~cleared_before;
    const bool came = wait_for(&task.notification, deadline_in(ticks), "xTaskNotifyWait()", [&] { return task.is_notified; });
    if (value) {
        *value = task.notification;
    }
    task.notification &= came ? ~cleared_after : ~0u;
    task.is_notified = false;
    return came;
}

uint32_t ulTaskNotifyTake(BaseType_t clears, TickType_t ticks) {
    Task &task = calling_task("ulTaskNotifyTake()");
    task.is_notified = task.notification != 0;
    wait_for(&task.notification, deadline_in(ticks), "ulTaskNotifyTake()", [&] { return task.is_notified; });
    const uint32_t value = task.notification;
    task.notification = clears || value == 0 ? 0 : value - 1;
    task.is_notified = false;
    return value;
}

BaseType_t xTaskNotifyStateClear(TaskHandle_t task) {
    const bool was_notified = or_caller(task)->is_notified;
    or_caller(task)->is_notified = false;
    return was_notified;
}

uint32_t ulTaskNotifyValueClear(TaskHandle_t task, uint32_t bits) {
    const uint32_t value = or_caller(task)->notification;
    or_caller(task)->notification &= ~bits;
    return value;
}

void vPortEnterCritical(volatile portMUX_TYPE *lock) {
    call(cycles(40));
    Core &core = cores[this_core];
    core.unmasked_ps = core.critical_depth == 0 && !core.in_handler && !core.is_masked ? now() : core.unmasked_ps;
    core.critical_depth++;
    while (lock->count > 0 && lock->owner != uint32_t(this_core)) {
        spend(cycles(40));
    }
    lock->owner = uint32_t(this_core);
    lock->count = lock->count + 1;
}

void vPortExitCritical(volatile portMUX_TYPE *lock) {
    if (lock->count == 0 || cores[this_core].critical_depth == 0) {
        fail("left a critical section{place} that it had not entered, which aborts an ESP32");
    }
    lock->count = lock->count - 1;
    cores[this_core].critical_depth--;
    kernel->work(cycles(40));
}

BaseType_t xPortInIsrContext() { return in_handler(); }
int xPortGetCoreID() { return this_core; }

void vPortYield() {
    kernel_call();
    yield_core();
}

void emghil_yield_from_handler(int is_wanted, ...) {
    if (is_wanted) {
        yield_core();
    }
}
