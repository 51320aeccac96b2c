// Prints what FreeRTOS and the timers do. Esp32Tests.cs has what their manuals say.
#include <vector>

#include "driver/gptimer.h"
#include "esp_timer.h"
#include "freertos/FreeRTOS.h"

static SemaphoreHandle_t mutex;
static volatile int alarms;

static void start(TaskFunction_t body, int priority, int core = 0) { xTaskCreatePinnedToCore(body, "test", 2048, nullptr, priority, nullptr, core); }

static void queues() {
    QueueHandle_t queue = xQueueCreate(2, 1);
    xQueueSend(queue, "b", 0);
    xQueueSendToFront(queue, "a", 0);
    const TickType_t before = xTaskGetTickCount();
    const BaseType_t sent = xQueueSend(queue, "c", 3);
    char first, second;
    xQueueReceive(queue, &first, 0);
    xQueueReceive(queue, &second, 0);
    printf("queue %c%c %d %lu\n", first, second, sent, xTaskGetTickCount() - before);
}

static void inheritance() {
    mutex = xSemaphoreCreateMutex();
    xSemaphoreTake(mutex, 0);
    start([](void *) { xSemaphoreTake(mutex, portMAX_DELAY), printf("taken\n"), vTaskDelete(nullptr); }, 7);
    printf("priority %u\n", uxTaskPriorityGet(nullptr));
    xSemaphoreGive(mutex);
    printf("priority %u\n", uxTaskPriorityGet(nullptr));
}

// Two busy waits of 3 ms take 3 ms on two cores.
static void two_cores() {
    static EventGroupHandle_t done = xEventGroupCreate();
    const int64_t before = esp_timer_get_time();
    start([](void *) { esp_rom_delay_us(3000), xEventGroupSetBits(done, BIT0), vTaskDelete(nullptr); }, 2, 1);
    start([](void *) { esp_rom_delay_us(3000), xEventGroupSetBits(done, BIT1), vTaskDelete(nullptr); }, 2, 0);
    xEventGroupWaitBits(done, BIT0 | BIT1, pdTRUE, pdTRUE, portMAX_DELAY);
    printf("cores %lld %lu\n", (esp_timer_get_time() - before) / 1000, xEventGroupGetBits(done));
}

static void timers() {
    static std::vector<int64_t> times;
    const esp_timer_create_args_t settings = {.callback = [](void *) { times.push_back(esp_timer_get_time()); }};
    const gptimer_config_t config = {.direction = GPTIMER_COUNT_UP, .resolution_hz = 1000000};
    const gptimer_event_callbacks_t callbacks = {[](gptimer_handle_t, const gptimer_alarm_event_data_t *, void *) { return alarms = alarms + 1, false; }};
    const gptimer_alarm_config_t alarm = {.alarm_count = 500, .flags = {true}};
    esp_timer_handle_t periodic;
    gptimer_handle_t counter;
    esp_timer_create(&settings, &periodic);
    esp_timer_start_periodic(periodic, 1100);
    gptimer_new_timer(&config, &counter);
    gptimer_register_event_callbacks(counter, &callbacks, nullptr);
    gptimer_set_alarm_action(counter, &alarm);
    gptimer_enable(counter);
    gptimer_start(counter);
    while (alarms < 10) {
    }
    esp_timer_stop(periodic);
    printf("timers %zu %lld\n", times.size(), (times.back() - times.front() + 50) / 100);
}

extern "C" void app_main() {
    vTaskDelay(1);
    queues();
    inheritance();
    two_cores();
    timers();
    printf("%ld 80%%light\n", int32_t(-5));
}
