// Streams an ADS1298 at 1000 SPS: A5 5A, then the frame. CS is GPIO 5 and DRDY 4.
// The voltage on GPIO 36, in tenths of a volt, switches a bug in, so that one build serves all. LINK_TCP sends by WiFi.
#include "ads.h"
#include "driver/adc.h"
#include "driver/gpio.h"
#include "driver/uart.h"
#include "esp_log.h"
#include "esp_wifi.h"
#include "freertos/FreeRTOS.h"
#include "lwip/sockets.h"

enum { no_bug, zero_delay, starved_reader, spi_in_handler, no_yield, log_in_handler, short_hold, task_returns, no_isr_service, slow_link, halts };

static int bug;
static TaskHandle_t reader;
static QueueHandle_t records;

static void IRAM_ATTR on_drdy(void *unused) {
    uint8_t frame[ADS_FRAME_BYTES];
    if (bug == spi_in_handler) ads_read_frame(frame);
    if (bug == log_in_handler) ESP_LOGI("drdy", "edge");
    BaseType_t woken = pdFALSE;
    vTaskNotifyGiveFromISR(reader, &woken);
    if (bug != no_yield) portYIELD_FROM_ISR(woken);
}

static void read_frames(void *unused) {
    uint8_t record[2 + ADS_FRAME_BYTES] = {0xA5, 0x5A};
    while (bug != task_returns) {
        if (bug == zero_delay) vTaskDelay(pdMS_TO_TICKS(1));
        if (bug != zero_delay) ulTaskNotifyTake(pdTRUE, portMAX_DELAY);
        ads_read_frame(record + 2);
        xQueueSend(records, record, 0);
    }
}

// On the reader's core it starves the reader. On the other it does no harm.
static void compute(void *unused) {
    for (;;) {
        esp_rom_delay_us(4000);
        vTaskDelay(2);
    }
}

#ifdef LINK_TCP
static int host;

static void on_event(void *ready, esp_event_base_t base, int32_t id, void *data) {
    if (base == WIFI_EVENT && id == WIFI_EVENT_STA_START) esp_wifi_connect();
    if (base == IP_EVENT) xSemaphoreGive(ready);
}

static void open_link(void) {
    const wifi_init_config_t wifi = WIFI_INIT_CONFIG_DEFAULT();
    const struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    SemaphoreHandle_t ready = xSemaphoreCreateBinary();
    ESP_ERROR_CHECK(esp_event_loop_create_default());
    ESP_ERROR_CHECK(esp_event_handler_register(ESP_EVENT_ANY_BASE, ESP_EVENT_ANY_ID, on_event, ready));
    ESP_ERROR_CHECK(esp_wifi_init(&wifi));
    ESP_ERROR_CHECK(esp_wifi_start());
    xSemaphoreTake(ready, portMAX_DELAY);
    host = socket(AF_INET, SOCK_STREAM, 0);
    ESP_ERROR_CHECK(connect(host, (const struct sockaddr *)&address, sizeof address)); // No real socket could reach port 0.
    ESP_LOGI("link", "connected");
}

static void send_record(const void *bytes, size_t count) { send(host, bytes, count, 0); }
#else
static void open_link(void) {
    const uart_config_t uart = {.baud_rate = bug == slow_link ? 115200 : CONFIG_STREAM_BAUD, .data_bits = UART_DATA_8_BITS, .stop_bits = UART_STOP_BITS_1};
    ESP_ERROR_CHECK(uart_param_config(UART_NUM_0, &uart));
    ESP_ERROR_CHECK(uart_driver_install(UART_NUM_0, 256, 0, 0, NULL, 0));
}

static void send_record(const void *bytes, size_t count) { uart_write_bytes(UART_NUM_0, bytes, count); }
#endif

void app_main(void) {
    bug = (esp_adc_cal_raw_to_voltage(adc1_get_raw(ADC1_CHANNEL_0), NULL) + 50) / 100;
    if (bug == halts) {
        while (1);
    }
    open_link();
    ads_open(bug == short_hold ? 0 : 5);
    ads_command(0x06);
    vTaskDelay(pdMS_TO_TICKS(20));
    ads_command(0x11);
    ads_write(3, 0xC0);
    ads_write(1, 0x85);
    vTaskDelay(pdMS_TO_TICKS(200));

    records = xQueueCreate(16, 2 + ADS_FRAME_BYTES);
    xTaskCreatePinnedToCore(read_frames, "reader", 4096, NULL, 5, &reader, 0);
    xTaskCreatePinnedToCore(compute, "compute", 4096, NULL, 6, NULL, bug == starved_reader ? 0 : 1);
    const gpio_config_t drdy = {.pin_bit_mask = 1ULL << 4, .mode = GPIO_MODE_INPUT, .intr_type = GPIO_INTR_NEGEDGE};
    gpio_config(&drdy);
    if (bug != no_isr_service) gpio_install_isr_service(0);
    gpio_isr_handler_add(GPIO_NUM_4, on_drdy, NULL);
    ads_command(0x10);
    ads_command(0x08);
    for (uint8_t record[2 + ADS_FRAME_BYTES]; xQueueReceive(records, record, portMAX_DELAY);) {
        send_record(record, sizeof record);
    }
}
