// Time, the heap, restarts, the chip's identity and the task watchdog.
#pragma once

#include "base.h"

#define MALLOC_CAP_EXEC (1 << 0)
#define MALLOC_CAP_32BIT (1 << 1)
#define MALLOC_CAP_8BIT (1 << 2)
#define MALLOC_CAP_DMA (1 << 3)
#define MALLOC_CAP_SPIRAM (1 << 10)
#define MALLOC_CAP_INTERNAL (1 << 11)
#define MALLOC_CAP_DEFAULT (1 << 12)
#define MACSTR "%02x:%02x:%02x:%02x:%02x:%02x"
#define MAC2STR(mac) (mac)[0], (mac)[1], (mac)[2], (mac)[3], (mac)[4], (mac)[5]
#define CHIP_FEATURE_EMB_FLASH 1
#define CHIP_FEATURE_WIFI_BGN 2
#define CHIP_FEATURE_BLE 16
#define CHIP_FEATURE_BT 32
#define CHIP_FEATURE_IEEE802154 64

EMGHIL_BEGIN_C

typedef enum { ESP_RST_UNKNOWN, ESP_RST_POWERON, ESP_RST_EXT, ESP_RST_SW, ESP_RST_PANIC, ESP_RST_INT_WDT, ESP_RST_TASK_WDT, ESP_RST_WDT, ESP_RST_DEEPSLEEP, ESP_RST_BROWNOUT, ESP_RST_SDIO } esp_reset_reason_t;
typedef enum { ESP_MAC_WIFI_STA, ESP_MAC_WIFI_SOFTAP, ESP_MAC_BT, ESP_MAC_ETH } esp_mac_type_t;

typedef struct {
    int model;
    uint32_t features;
    uint16_t revision;
    uint8_t cores;
} esp_chip_info_t;

typedef struct {
    uint32_t timeout_ms, idle_core_mask;
    bool trigger_panic;
} esp_task_wdt_config_t;

int64_t esp_timer_get_time(void);
void esp_rom_delay_us(uint32_t microseconds);
uint32_t esp_cpu_get_cycle_count(void);
int xPortGetCoreID(void);
#define ets_delay_us esp_rom_delay_us
#define xthal_get_ccount esp_cpu_get_cycle_count
#define esp_cpu_get_core_id xPortGetCoreID

__attribute__((noreturn)) void esp_restart(void);
__attribute__((noreturn)) void esp_deep_sleep_start(void);
#define esp_deep_sleep(microseconds) esp_deep_sleep_start()
#define esp_sleep_enable_timer_wakeup(microseconds) ((void)(microseconds), ESP_OK)
#define esp_sleep_enable_ext0_wakeup(pin, level) ESP_OK
static inline esp_reset_reason_t esp_reset_reason(void) { return ESP_RST_POWERON; }
static inline const char *esp_get_idf_version(void) { return IDF_VER; }
void esp_chip_info(esp_chip_info_t *info);
esp_err_t esp_read_mac(uint8_t *mac, esp_mac_type_t type);
#define esp_efuse_mac_get_default(mac) esp_read_mac(mac, ESP_MAC_WIFI_STA)
uint32_t esp_random(void);
void esp_fill_random(void *bytes, size_t count);

// RAM is not counted, so the heap always has the same room.
static inline uint32_t esp_get_free_heap_size(void) { return 200000; }
#define esp_get_minimum_free_heap_size esp_get_free_heap_size
#define esp_get_free_internal_heap_size esp_get_free_heap_size
#define heap_caps_get_free_size(kind) esp_get_free_heap_size()
#define heap_caps_get_minimum_free_size(kind) esp_get_free_heap_size()
#define heap_caps_get_largest_free_block(kind) esp_get_free_heap_size()
#define heap_caps_malloc(size, kind) malloc(size)
#define heap_caps_calloc(count, size, kind) calloc(count, size)
#define heap_caps_realloc(memory, size, kind) realloc(memory, size)
#define heap_caps_aligned_alloc(alignment, size, kind) aligned_alloc(alignment, ((size) + (alignment) - 1) / (alignment) * (alignment))
#define heap_caps_free free

// Only the watch on the idle tasks is simulated. ESP-IDF 4 gives the timeout in seconds, and 5 a configuration.
esp_err_t esp_task_wdt_reconfigure(const esp_task_wdt_config_t *config);
esp_err_t esp_task_wdt_deinit(void);
esp_err_t emghil_task_wdt_init_in_seconds(uint32_t seconds, bool panics);
#define EMGHIL_THIRD(first, second, third, ...) third
#define esp_task_wdt_init(...) EMGHIL_THIRD(__VA_ARGS__, emghil_task_wdt_init_in_seconds, esp_task_wdt_reconfigure, )(__VA_ARGS__)
static inline esp_err_t esp_task_wdt_add(void *task) { return (void)task, ESP_OK; }
esp_err_t esp_task_wdt_delete(void *task);
static inline esp_err_t esp_task_wdt_reset(void) { return ESP_OK; }

EMGHIL_END_C
