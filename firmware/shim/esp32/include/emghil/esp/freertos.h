// FreeRTOS as ESP-IDF has it: two cores, and a stack depth in bytes.
#pragma once

#include "system.h"

#define configTICK_RATE_HZ CONFIG_FREERTOS_HZ
#define configMAX_PRIORITIES 25
#define configMINIMAL_STACK_SIZE 1536
#define configMAX_TASK_NAME_LEN 16
#define configSTACK_DEPTH_TYPE uint32_t
#define configASSERT assert
#define portNUM_PROCESSORS (emghil_esp_settings.core_count)
#define portBASE_TYPE int
#define portCHAR char
#define portTickType TickType_t
#define portMAX_DELAY ((TickType_t)0xFFFFFFFF)
#define portTICK_PERIOD_MS ((TickType_t)1000 / configTICK_RATE_HZ)
#define portTICK_RATE_MS portTICK_PERIOD_MS
#define pdMS_TO_TICKS(ms) ((TickType_t)((TickType_t)(ms) * (TickType_t)configTICK_RATE_HZ / 1000U))
#define pdTICKS_TO_MS(ticks) ((TickType_t)((uint64_t)(ticks) * 1000U / configTICK_RATE_HZ))
#define pdFALSE 0
#define pdTRUE 1
#define pdFAIL 0
#define pdPASS 1
#define errQUEUE_EMPTY 0
#define errQUEUE_FULL 0
#define errCOULD_NOT_ALLOCATE_REQUIRED_MEMORY (-1)
#define tskIDLE_PRIORITY 0U
#define tskNO_AFFINITY 0x7FFFFFFF
#define pvPortMalloc malloc
#define vPortFree free
#define xPortGetFreeHeapSize esp_get_free_heap_size

EMGHIL_BEGIN_C

typedef int BaseType_t;
typedef unsigned UBaseType_t;
typedef uint32_t TickType_t, EventBits_t;
typedef uint8_t StackType_t;
typedef void (*TaskFunction_t)(void *);
typedef struct tskTaskControlBlock *TaskHandle_t, *xTaskHandle;
typedef struct QueueDefinition *QueueHandle_t, *xQueueHandle, *SemaphoreHandle_t, *xSemaphoreHandle;
typedef struct EventGroupDef_t *EventGroupHandle_t;
typedef struct StreamBufferDef_t *StreamBufferHandle_t, *MessageBufferHandle_t;
typedef struct tmrTimerControl *TimerHandle_t, *xTimerHandle;
typedef void (*TimerCallbackFunction_t)(TimerHandle_t);
typedef void *RingbufHandle_t;
typedef enum { eRunning, eReady, eBlocked, eSuspended, eDeleted, eInvalid } eTaskState;
typedef enum { eNoAction, eSetBits, eIncrement, eSetValueWithOverwrite, eSetValueWithoutOverwrite } eNotifyAction;
typedef enum { RINGBUF_TYPE_NOSPLIT, RINGBUF_TYPE_ALLOWSPLIT, RINGBUF_TYPE_BYTEBUF } RingbufferType_t;

// The static forms take their memory from the heap too.
typedef struct {
    void *unused;
} StaticTask_t, StaticQueue_t, StaticSemaphore_t, StaticEventGroup_t, StaticTimer_t, StaticStreamBuffer_t;

// Critical sections

typedef struct {
    uint32_t owner, count;
} portMUX_TYPE, spinlock_t;

#define portMUX_INITIALIZER_UNLOCKED {0, 0}
#define portMUX_INITIALIZE(lock) ((lock)->owner = (lock)->count = 0)
#define spinlock_initialize portMUX_INITIALIZE

void vPortEnterCritical(volatile portMUX_TYPE *lock);
void vPortExitCritical(volatile portMUX_TYPE *lock);
BaseType_t xPortInIsrContext(void);
void vPortYield(void);
void emghil_yield_from_handler(int is_wanted, ...);
#define portENTER_CRITICAL vPortEnterCritical
#define portENTER_CRITICAL_ISR vPortEnterCritical
#define portENTER_CRITICAL_SAFE vPortEnterCritical
#define taskENTER_CRITICAL vPortEnterCritical
#define taskENTER_CRITICAL_ISR vPortEnterCritical
#define portEXIT_CRITICAL vPortExitCritical
#define portEXIT_CRITICAL_ISR vPortExitCritical
#define portEXIT_CRITICAL_SAFE vPortExitCritical
#define taskEXIT_CRITICAL vPortExitCritical
#define taskEXIT_CRITICAL_ISR vPortExitCritical
#define portDISABLE_INTERRUPTS() emghil_assembly("cli", __FILE__)
#define portENABLE_INTERRUPTS() emghil_assembly("sei", __FILE__)
#define taskDISABLE_INTERRUPTS portDISABLE_INTERRUPTS
#define taskENABLE_INTERRUPTS portENABLE_INTERRUPTS
#define portYIELD vPortYield
#define taskYIELD vPortYield
#define portNOP() emghil_assembly("nop", __FILE__)

// With no argument it always yields.
#define portYIELD_FROM_ISR(...) emghil_yield_from_handler(sizeof #__VA_ARGS__ == 1 || (__VA_ARGS__ + 0))
#define portEND_SWITCHING_ISR portYIELD_FROM_ISR

// Tasks

BaseType_t xTaskCreatePinnedToCore(TaskFunction_t body, const char *name, uint32_t stack_bytes, void *argument, UBaseType_t priority, TaskHandle_t *handle, BaseType_t core);
BaseType_t xTaskCreate(TaskFunction_t body, const char *name, uint32_t stack_bytes, void *argument, UBaseType_t priority, TaskHandle_t *handle);
TaskHandle_t xTaskCreateStaticPinnedToCore(TaskFunction_t body, const char *name, uint32_t stack_bytes, void *argument, UBaseType_t priority, StackType_t *, StaticTask_t *, BaseType_t core);
#define xTaskCreateStatic(...) xTaskCreateStaticPinnedToCore(__VA_ARGS__, tskNO_AFFINITY)
#define xTaskCreateUniversal xTaskCreatePinnedToCore
void vTaskDelete(TaskHandle_t task);
void vTaskDelay(TickType_t ticks);
BaseType_t xTaskDelayUntil(TickType_t *previous, TickType_t ticks);
#define vTaskDelayUntil xTaskDelayUntil
void vTaskSuspend(TaskHandle_t task);
void vTaskResume(TaskHandle_t task);
BaseType_t xTaskResumeFromISR(TaskHandle_t task);
void vTaskSuspendAll(void);
BaseType_t xTaskResumeAll(void);
void vTaskPrioritySet(TaskHandle_t task, UBaseType_t priority);
UBaseType_t uxTaskPriorityGet(TaskHandle_t task);
eTaskState eTaskGetState(TaskHandle_t task);
TaskHandle_t xTaskGetCurrentTaskHandle(void);
TaskHandle_t xTaskGetHandle(const char *name);
char *pcTaskGetName(TaskHandle_t task);
#define pcTaskGetTaskName pcTaskGetName
UBaseType_t uxTaskGetNumberOfTasks(void);
UBaseType_t uxTaskGetStackHighWaterMark(TaskHandle_t task);
TickType_t xTaskGetTickCount(void);
#define xTaskGetTickCountFromISR xTaskGetTickCount

// The text tells a delay that rounded to zero from a plain vTaskDelay(0).
void emghil_task_delay(TickType_t ticks, const char *written);
#define vTaskDelay(...) emghil_task_delay((TickType_t)(__VA_ARGS__), #__VA_ARGS__)

BaseType_t xTaskNotifyAndQuery(TaskHandle_t task, uint32_t value, eNotifyAction action, uint32_t *previous);
BaseType_t xTaskNotifyAndQueryFromISR(TaskHandle_t task, uint32_t value, eNotifyAction action, uint32_t *previous, BaseType_t *woken);
BaseType_t xTaskNotifyWait(uint32_t cleared_before, uint32_t cleared_after, uint32_t *value, TickType_t ticks);
uint32_t ulTaskNotifyTake(BaseType_t clears, TickType_t ticks);
BaseType_t xTaskNotifyStateClear(TaskHandle_t task);
uint32_t ulTaskNotifyValueClear(TaskHandle_t task, uint32_t bits);
#define xTaskNotify(task, value, action) xTaskNotifyAndQuery(task, value, action, NULL)
#define xTaskNotifyGive(task) xTaskNotify(task, 0, eIncrement)
#define xTaskNotifyFromISR(task, value, action, woken) xTaskNotifyAndQueryFromISR(task, value, action, NULL, woken)
#define vTaskNotifyGiveFromISR(task, woken) ((void)xTaskNotifyFromISR(task, 0, eIncrement, woken))

// There is one notification to a task, as by default.
#define xTaskNotifyIndexed(task, slot, ...) xTaskNotify(task, __VA_ARGS__)
#define xTaskNotifyGiveIndexed(task, slot) xTaskNotifyGive(task)
#define xTaskNotifyIndexedFromISR(task, slot, ...) xTaskNotifyFromISR(task, __VA_ARGS__)
#define vTaskNotifyGiveIndexedFromISR(task, slot, woken) vTaskNotifyGiveFromISR(task, woken)
#define xTaskNotifyWaitIndexed(slot, ...) xTaskNotifyWait(__VA_ARGS__)
#define ulTaskNotifyTakeIndexed(slot, ...) ulTaskNotifyTake(__VA_ARGS__)

// Queues, semaphores and mutexes

QueueHandle_t xQueueCreate(UBaseType_t length, UBaseType_t item_bytes);
void vQueueDelete(QueueHandle_t queue);
BaseType_t xQueueSend(QueueHandle_t queue, const void *item, TickType_t ticks);
BaseType_t xQueueSendToFront(QueueHandle_t queue, const void *item, TickType_t ticks);
BaseType_t xQueueOverwrite(QueueHandle_t queue, const void *item);
BaseType_t xQueueReceive(QueueHandle_t queue, void *item, TickType_t ticks);
BaseType_t xQueuePeek(QueueHandle_t queue, void *item, TickType_t ticks);
BaseType_t xQueueSendFromISR(QueueHandle_t queue, const void *item, BaseType_t *woken);
BaseType_t xQueueSendToFrontFromISR(QueueHandle_t queue, const void *item, BaseType_t *woken);
BaseType_t xQueueOverwriteFromISR(QueueHandle_t queue, const void *item, BaseType_t *woken);
BaseType_t xQueueReceiveFromISR(QueueHandle_t queue, void *item, BaseType_t *woken);
BaseType_t xQueueReset(QueueHandle_t queue);
UBaseType_t uxQueueMessagesWaiting(QueueHandle_t queue);
UBaseType_t uxQueueSpacesAvailable(QueueHandle_t queue);
#define xQueueCreateStatic(length, item_bytes, storage, control) xQueueCreate(length, item_bytes)
#define xQueueSendToBack xQueueSend
#define xQueueSendToBackFromISR xQueueSendFromISR
#define uxQueueMessagesWaitingFromISR uxQueueMessagesWaiting
#define xQueueIsQueueFullFromISR(queue) (uxQueueSpacesAvailable(queue) == 0)
#define xQueueIsQueueEmptyFromISR(queue) (uxQueueMessagesWaiting(queue) == 0)

SemaphoreHandle_t xSemaphoreCreateCounting(UBaseType_t most, UBaseType_t count);
SemaphoreHandle_t xSemaphoreCreateMutex(void);
BaseType_t xSemaphoreTake(SemaphoreHandle_t semaphore, TickType_t ticks);
BaseType_t xSemaphoreGive(SemaphoreHandle_t semaphore);
BaseType_t xSemaphoreTakeRecursive(SemaphoreHandle_t mutex, TickType_t ticks);
BaseType_t xSemaphoreGiveRecursive(SemaphoreHandle_t mutex);
TaskHandle_t xSemaphoreGetMutexHolder(SemaphoreHandle_t mutex);
#define xSemaphoreCreateBinary() xSemaphoreCreateCounting(1, 0)
#define vSemaphoreCreateBinary(semaphore) ((semaphore) = xSemaphoreCreateCounting(1, 1))
#define xSemaphoreCreateBinaryStatic(control) xSemaphoreCreateBinary()
#define xSemaphoreCreateCountingStatic(most, count, control) xSemaphoreCreateCounting(most, count)
#define xSemaphoreCreateMutexStatic(control) xSemaphoreCreateMutex()
#define xSemaphoreCreateRecursiveMutex xSemaphoreCreateMutex
#define xSemaphoreGiveFromISR(semaphore, woken) xQueueSendFromISR(semaphore, NULL, woken)
#define xSemaphoreTakeFromISR(semaphore, woken) xQueueReceiveFromISR(semaphore, NULL, woken)
#define uxSemaphoreGetCount uxQueueMessagesWaiting
#define vSemaphoreDelete vQueueDelete

// Event groups

EventGroupHandle_t xEventGroupCreate(void);
void vEventGroupDelete(EventGroupHandle_t group);
EventBits_t xEventGroupSetBits(EventGroupHandle_t group, EventBits_t bits);
BaseType_t xEventGroupSetBitsFromISR(EventGroupHandle_t group, EventBits_t bits, BaseType_t *woken);
EventBits_t xEventGroupClearBits(EventGroupHandle_t group, EventBits_t bits);
EventBits_t xEventGroupWaitBits(EventGroupHandle_t group, EventBits_t bits, BaseType_t clears, BaseType_t needs_all, TickType_t ticks);
#define xEventGroupCreateStatic(control) xEventGroupCreate()
#define xEventGroupGetBits(group) xEventGroupClearBits(group, 0)
#define xEventGroupGetBitsFromISR xEventGroupGetBits
#define xEventGroupClearBitsFromISR xEventGroupClearBits

// Stream, message and ring buffers

StreamBufferHandle_t xStreamBufferCreate(size_t bytes, size_t trigger_bytes);
MessageBufferHandle_t xMessageBufferCreate(size_t bytes);
void vStreamBufferDelete(StreamBufferHandle_t buffer);
size_t xStreamBufferSend(StreamBufferHandle_t buffer, const void *bytes, size_t count, TickType_t ticks);
size_t xStreamBufferSendFromISR(StreamBufferHandle_t buffer, const void *bytes, size_t count, BaseType_t *woken);
size_t xStreamBufferReceive(StreamBufferHandle_t buffer, void *bytes, size_t most, TickType_t ticks);
size_t xStreamBufferBytesAvailable(StreamBufferHandle_t buffer);
size_t xStreamBufferSpacesAvailable(StreamBufferHandle_t buffer);
BaseType_t xStreamBufferReset(StreamBufferHandle_t buffer);
#define xStreamBufferIsEmpty(buffer) (xStreamBufferBytesAvailable(buffer) == 0)
#define xStreamBufferIsFull(buffer) (xStreamBufferSpacesAvailable(buffer) == 0)
#define xMessageBufferSend xStreamBufferSend
#define xMessageBufferSendFromISR xStreamBufferSendFromISR
#define xMessageBufferReceive xStreamBufferReceive
#define xMessageBufferReset xStreamBufferReset
#define xMessageBufferIsEmpty xStreamBufferIsEmpty
#define vMessageBufferDelete vStreamBufferDelete

RingbufHandle_t xRingbufferCreate(size_t bytes, RingbufferType_t type);
void vRingbufferDelete(RingbufHandle_t buffer);
BaseType_t xRingbufferSend(RingbufHandle_t buffer, const void *bytes, size_t count, TickType_t ticks);
BaseType_t xRingbufferSendFromISR(RingbufHandle_t buffer, const void *bytes, size_t count, BaseType_t *woken);
void *xRingbufferReceiveUpTo(RingbufHandle_t buffer, size_t *count, TickType_t ticks, size_t most);
void vRingbufferReturnItem(RingbufHandle_t buffer, void *item);
size_t xRingbufferGetCurFreeSize(RingbufHandle_t buffer);
#define xRingbufferCreateWithCaps(bytes, type, kind) xRingbufferCreate(bytes, type)
#define xRingbufferReceive(buffer, count, ticks) xRingbufferReceiveUpTo(buffer, count, ticks, SIZE_MAX)

// Software timers

TimerHandle_t xTimerCreate(const char *name, TickType_t period, UBaseType_t repeats, void *id, TimerCallbackFunction_t callback);
BaseType_t xTimerStart(TimerHandle_t timer, TickType_t ticks);
BaseType_t xTimerStop(TimerHandle_t timer, TickType_t ticks);
BaseType_t xTimerChangePeriod(TimerHandle_t timer, TickType_t period, TickType_t ticks);
BaseType_t xTimerIsTimerActive(TimerHandle_t timer);
void *pvTimerGetTimerID(TimerHandle_t timer);
void vTimerSetTimerID(TimerHandle_t timer, void *id);
#define xTimerReset xTimerStart
#define xTimerDelete xTimerStop
#define xTimerStartFromISR(timer, woken) xTimerStart(timer, 0)
#define xTimerResetFromISR xTimerStartFromISR
#define xTimerStopFromISR(timer, woken) xTimerStop(timer, 0)

EMGHIL_END_C
