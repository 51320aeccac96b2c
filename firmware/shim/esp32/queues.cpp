// FreeRTOS's queues, semaphores, mutexes and event groups.
#include <algorithm>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

// A semaphore is a queue of items with no size. Receivers wait for `count`, and senders for `length`.
struct QueueDefinition {
    size_t length, item_bytes, count, first;
    std::vector<uint8_t> items;
    bool is_mutex;
    Task *holder;
    int depth;
};

struct EventGroupDef_t {
    struct Waiter {
        EventBits_t wanted, seen;
        bool needs_all, clears, is_served;
    };

    EventBits_t bits;
    std::vector<Waiter *> waiters;
};

namespace {

enum class End { back, front, over };

QueueDefinition &checked(QueueHandle_t queue) {
    kernel_call();
    if (!queue) {
        fail("used a queue or semaphore whose handle is null{place}, which aborts an ESP32. Create it before its first use, and before its interrupt can come");
    }
    return *queue;
}

uint8_t *slot(QueueDefinition &queue, size_t position) { return queue.items.data() + position % queue.length * queue.item_bytes; }

// A call from a task switches by itself; one from a handler only reports that a switch is due.
void pass_on(const void *object, BaseType_t *woken) {
    if (wake(object) && woken) {
        *woken = pdTRUE;
    }
    reschedule();
}

BaseType_t put(QueueHandle_t handle, const void *item, End end, TickType_t ticks, BaseType_t *woken) {
    QueueDefinition &queue = checked(handle);
    queue.count = end == End::over ? 0 : queue.count;
    if (!wait_for(&queue.length, deadline_in(ticks), "xQueueSend()", [&] { return queue.count < queue.length; })) {
        if (queue.item_bytes > 0 && queue.length > 1) {
            warn("a queue of %zu items was full{place}, and what was sent to it is lost. Its reader is too slow, or starved.", queue.length);
        }
        return errQUEUE_FULL;
    }
    queue.first = end == End::front ? (queue.first + queue.length - 1) % queue.length : queue.first;
    if (queue.item_bytes > 0) {
        memcpy(slot(queue, queue.first + (end == End::front ? 0 : queue.count)), item, queue.item_bytes);
    }
    queue.count++;
    pass_on(&queue.count, woken);
    return pdPASS;
}

BaseType_t put_from_task(QueueHandle_t queue, const void *item, End end, TickType_t ticks) {
    discourage_in_handler("xQueueSend() or xSemaphoreGive(), not its FromISR form,");
    BaseType_t woken = pdFALSE;
    const BaseType_t result = put(queue, item, end, ticks, &woken);
    emghil_yield_from_handler(woken);
    return result;
}

BaseType_t get(QueueHandle_t handle, void *item, bool removes, TickType_t ticks, const char *name, BaseType_t *woken) {
    QueueDefinition &queue = checked(handle);
    const auto is_there = [&] {
        if (queue.holder && ticks > 0 && !in_handler() && queue.holder->priority < this_task()->priority) {
            queue.holder->priority = this_task()->priority; // It inherits the priority of whoever waits.
            cores[0].must_choose = cores[1].must_choose = true;
        }
        return queue.count > 0;
    };
    if (!wait_for(&queue.count, deadline_in(ticks), name, is_there)) {
        return errQUEUE_EMPTY;
    }
    if (queue.item_bytes > 0) {
        memcpy(item, slot(queue, queue.first), queue.item_bytes);
    }
    if (removes) {
        queue.first = (queue.first + 1) % queue.length;
        queue.count--;
        if (queue.is_mutex && !in_handler()) {
            queue.holder = this_task();
            queue.holder->mutexes_held++;
        }
        pass_on(&queue.length, woken);
    }
    return pdPASS;
}

bool is_met(const EventGroupDef_t::Waiter &waiter, EventBits_t bits) { return waiter.needs_all ? (bits & waiter.wanted) == waiter.wanted : bits & waiter.wanted; }

} // namespace

QueueHandle_t xQueueCreate(UBaseType_t length, UBaseType_t item_bytes) {
    constexpr uint64_t most_bytes = 8 << 20;
    kernel_call();
    if (length == 0 || uint64_t(length) * item_bytes > most_bytes) {
        return nullptr;
    }
    return new QueueDefinition{length, item_bytes, 0, 0, std::vector<uint8_t>(size_t(length) * item_bytes), false, nullptr, 0};
}

void vQueueDelete(QueueHandle_t queue) { delete queue; }
BaseType_t xQueueSend(QueueHandle_t queue, const void *item, TickType_t ticks) { return put_from_task(queue, item, End::back, ticks); }
BaseType_t xQueueSendToFront(QueueHandle_t queue, const void *item, TickType_t ticks) { return put_from_task(queue, item, End::front, ticks); }
BaseType_t xQueueOverwrite(QueueHandle_t queue, const void *item) { return put_from_task(queue, item, End::over, 0); }
BaseType_t xQueueSendFromISR(QueueHandle_t queue, const void *item, BaseType_t *woken) { return put(queue, item, End::back, 0, woken); }
BaseType_t xQueueSendToFrontFromISR(QueueHandle_t queue, const void *item, BaseType_t *woken) { return put(queue, item, End::front, 0, woken); }
BaseType_t xQueueOverwriteFromISR(QueueHandle_t queue, const void *item, BaseType_t *woken) { return put(queue, item, End::over, 0, woken); }
BaseType_t xQueueReceiveFromISR(QueueHandle_t queue, void *item, BaseType_t *woken) { return get(queue, item, true, 0, "", woken); }
BaseType_t xQueuePeek(QueueHandle_t queue, void *item, TickType_t ticks) { return get(queue, item, false, ticks, "xQueuePeek()", nullptr); }
UBaseType_t uxQueueMessagesWaiting(QueueHandle_t queue) { return UBaseType_t(checked(queue).count); }
UBaseType_t uxQueueSpacesAvailable(QueueHandle_t queue) { return UBaseType_t(checked(queue).length - queue->count); }

BaseType_t xQueueReceive(QueueHandle_t queue, void *item, TickType_t ticks) {
    discourage_in_handler("xQueueReceive()");
    return get(queue, item, true, ticks, "xQueueReceive()", nullptr);
}

BaseType_t xQueueReset(QueueHandle_t queue) {
    checked(queue).count = 0;
    pass_on(&queue->length, nullptr);
    return pdPASS;
}

SemaphoreHandle_t xSemaphoreCreateCounting(UBaseType_t most, UBaseType_t count) {
    QueueHandle_t queue = xQueueCreate(most, 0);
    if (queue) {
        queue->count = count;
    }
    return queue;
}

SemaphoreHandle_t xSemaphoreCreateMutex() {
    QueueHandle_t mutex = xSemaphoreCreateCounting(1, 1);
    mutex->is_mutex = true;
    return mutex;
}

BaseType_t xSemaphoreTake(SemaphoreHandle_t semaphore, TickType_t ticks) {
    discourage_in_handler("xSemaphoreTake()");
    if (semaphore && semaphore->holder && semaphore->holder == this_task() && ticks == portMAX_DELAY && !in_handler()) {
        fail("is deadlocked{place}: the task '%s' waits for ever for a mutex that it holds itself", this_task()->name);
    }
    return get(semaphore, nullptr, true, ticks, "xSemaphoreTake()", nullptr);
}

BaseType_t xSemaphoreGive(SemaphoreHandle_t semaphore) {
    if (Task *holder = semaphore ? semaphore->holder : nullptr) {
        if (holder != this_task()) {
            fail("gave a mutex{place} that the task '%s' holds, which aborts an ESP32", holder->name);
        }
        semaphore->holder = nullptr;
        const BaseType_t result = put_from_task(semaphore, nullptr, End::back, 0);
        if (--holder->mutexes_held == 0 && holder->priority != holder->own_priority) {
            holder->priority = holder->own_priority;
            reconsider_all();
        }
        return result;
    }
    return put_from_task(semaphore, nullptr, End::back, 0);
}

BaseType_t xSemaphoreTakeRecursive(SemaphoreHandle_t mutex, TickType_t ticks) {
    const bool is_held = checked(mutex).holder == this_task() || xSemaphoreTake(mutex, ticks);
    mutex->depth += is_held;
    return is_held;
}

BaseType_t xSemaphoreGiveRecursive(SemaphoreHandle_t mutex) { return checked(mutex).holder == this_task() && (--mutex->depth > 0 || xSemaphoreGive(mutex)); }
TaskHandle_t xSemaphoreGetMutexHolder(SemaphoreHandle_t mutex) { return checked(mutex).holder; }

EventGroupHandle_t xEventGroupCreate() { return new EventGroupDef_t{}; }
void vEventGroupDelete(EventGroupHandle_t group) { delete group; }

// Every waiter sees the bits before any of them clears one.
BaseType_t xEventGroupSetBitsFromISR(EventGroupHandle_t group, EventBits_t bits, BaseType_t *woken) {
    kernel_call();
    const EventBits_t all = group->bits |= bits;
    for (EventGroupDef_t::Waiter *waiter : group->waiters) {
        if (!waiter->is_served && is_met(*waiter, all)) {
            waiter->is_served = true;
            waiter->seen = all;
            group->bits &= waiter->clears ? ~waiter->wanted : ~0u;
        }
    }
    pass_on(group, woken);
    return pdPASS;
}

EventBits_t xEventGroupSetBits(EventGroupHandle_t group, EventBits_t bits) {
    discourage_in_handler("xEventGroupSetBits()");
    xEventGroupSetBitsFromISR(group, bits, nullptr);
    return group->bits;
}

EventBits_t xEventGroupClearBits(EventGroupHandle_t group, EventBits_t bits) {
    kernel_call();
    const EventBits_t before = group->bits;
    group->bits &= ~bits;
    return before;
}

EventBits_t xEventGroupWaitBits(EventGroupHandle_t group, EventBits_t bits, BaseType_t clears, BaseType_t needs_all, TickType_t ticks) {
    kernel_call();
    const EventGroupDef_t::Waiter wish{bits, group->bits, needs_all != 0, clears != 0, false};
    if (is_met(wish, group->bits)) {
        group->bits &= clears ? ~bits : ~0u;
        return wish.seen;
    }
    auto *waiter = new EventGroupDef_t::Waiter(wish); // Not on the stack, which goes if the task is deleted while it waits.
    group->waiters.push_back(waiter);
    const bool came = wait_for(group, deadline_in(ticks), "xEventGroupWaitBits()", [=] { return waiter->is_served; });
    const EventBits_t seen = came ? waiter->seen : group->bits;
    group->waiters.erase(std::find(group->waiters.begin(), group->waiters.end(), waiter));
    delete waiter;
    return seen;
}
