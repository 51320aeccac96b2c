// What every ESP-IDF header needs. The builder makes the real headers' names into aliases of the files in this folder.
#pragma once

#include <assert.h>
#include <emghil/prelude.h>
#include <sys/types.h>

// It is absent while the shim itself is compiled, once for all projects.
#if __has_include("sdkconfig.h")
#include "sdkconfig.h"
#endif

#ifdef __cplusplus
#define EMGHIL_BEGIN_C extern "C" {
#define EMGHIL_END_C }
#else
#define EMGHIL_BEGIN_C
#define EMGHIL_END_C
#endif

// Where code and data lie makes no difference here.
#define IRAM_ATTR
#define DRAM_ATTR
#define DMA_ATTR
#define RTC_DATA_ATTR
#define RTC_NOINIT_ATTR
#define RTC_IRAM_ATTR
#define EXT_RAM_ATTR
#define EXT_RAM_BSS_ATTR
#define WORD_ALIGNED_ATTR __attribute__((aligned(4)))
#define NOINLINE_ATTR __attribute__((noinline))
#define FORCE_INLINE_ATTR static inline
#define DRAM_STR(text) (text)
#define likely(condition) (condition)
#define unlikely(condition) (condition)

#define BIT(n) (1U << (n))
#define BIT64(n) (1ULL << (n))
#define BIT0 0x0001
#define BIT1 0x0002
#define BIT2 0x0004
#define BIT3 0x0008
#define BIT4 0x0010
#define BIT5 0x0020
#define BIT6 0x0040
#define BIT7 0x0080
#define BIT8 0x0100
#define BIT9 0x0200
#define BIT10 0x0400
#define BIT11 0x0800
#define BIT12 0x1000
#define BIT13 0x2000
#define BIT14 0x4000
#define BIT15 0x8000
#define APB_CLK_FREQ 80000000
#define PRO_CPU_NUM 0
#define APP_CPU_NUM 1

#define ESP_IDF_VERSION_MAJOR 5
#define ESP_IDF_VERSION_MINOR 3
#define ESP_IDF_VERSION_PATCH 0
#define ESP_IDF_VERSION_VAL(major, minor, patch) ((major) << 16 | (minor) << 8 | (patch))
#define ESP_IDF_VERSION ESP_IDF_VERSION_VAL(5, 3, 0)
#define IDF_VER "v5.3"

#define ESP_INTR_FLAG_LEVEL1 (1 << 1)
#define ESP_INTR_FLAG_LEVEL2 (1 << 2)
#define ESP_INTR_FLAG_LEVEL3 (1 << 3)
#define ESP_INTR_FLAG_LOWMED (7 << 1)
#define ESP_INTR_FLAG_SHARED (1 << 8)
#define ESP_INTR_FLAG_EDGE (1 << 9)
#define ESP_INTR_FLAG_IRAM (1 << 10)

#define ESP_OK 0
#define ESP_FAIL (-1)
#define ESP_ERR_NO_MEM 0x101
#define ESP_ERR_INVALID_ARG 0x102
#define ESP_ERR_INVALID_STATE 0x103
#define ESP_ERR_INVALID_SIZE 0x104
#define ESP_ERR_NOT_FOUND 0x105
#define ESP_ERR_NOT_SUPPORTED 0x106
#define ESP_ERR_TIMEOUT 0x107
#define ESP_ERR_INVALID_RESPONSE 0x108
#define ESP_ERR_INVALID_CRC 0x109
#define ESP_ERR_INVALID_VERSION 0x10A
#define ESP_ERR_INVALID_MAC 0x10B
#define ESP_ERR_NOT_FINISHED 0x10C
#define ESP_ERR_NOT_ALLOWED 0x10D

EMGHIL_BEGIN_C

typedef int esp_err_t;
typedef struct intr_handle_data_t *intr_handle_t;

const char *esp_err_to_name(esp_err_t code);
void emghil_error_check(esp_err_t code, const char *expression);
size_t strlcpy(char *to, const char *from, size_t room)
#if defined(__cplusplus) && defined(__GLIBC__)
    noexcept
#endif
    ;

// The part of sdkconfig that the shim acts on. settings.h defines it.
struct emghil_esp_settings {
    int tick_hz, core_count, is_first_esp32, is_arduino, main_core, console_baud, console_is_usb, writes_crlf;
    int log_level, log_has_colours, watchdog_seconds, watchdog_cores, watchdog_panics, timer_task_priority;
};

extern const struct emghil_esp_settings emghil_esp_settings;

EMGHIL_END_C

#define ESP_ERROR_CHECK(call) emghil_error_check((call), #call)
#define ESP_ERROR_CHECK_WITHOUT_ABORT(call) (call)
