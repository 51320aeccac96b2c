// esp_log.h and esp_check.h.
#pragma once

#include "base.h"

EMGHIL_BEGIN_C

typedef enum { ESP_LOG_NONE, ESP_LOG_ERROR, ESP_LOG_WARN, ESP_LOG_INFO, ESP_LOG_DEBUG, ESP_LOG_VERBOSE } esp_log_level_t;
typedef int (*vprintf_like_t)(const char *, va_list);

void esp_log_level_set(const char *tag, esp_log_level_t level);
esp_log_level_t esp_log_level_get(const char *tag);
vprintf_like_t esp_log_set_vprintf(vprintf_like_t print);
uint32_t esp_log_timestamp(void);

// An early line goes out through the ROM, which takes no lock, so a handler may write it.
void emghil_log(esp_log_level_t level, bool is_early, const char *tag, const char *format, ...);
void emghil_log_bytes(esp_log_level_t level, const char *tag, const void *bytes, size_t count);
int esp_rom_printf(const char *format, ...);
#define ets_printf esp_rom_printf

EMGHIL_END_C

#ifndef LOG_LOCAL_LEVEL
#define LOG_LOCAL_LEVEL CONFIG_LOG_MAXIMUM_LEVEL
#endif

#define EMGHIL_LOG(level, is_early, tag, ...) ((int)LOG_LOCAL_LEVEL >= (int)(level) ? emghil_log(level, is_early, tag, __VA_ARGS__) : (void)0)
#define ESP_LOG_LEVEL(level, tag, ...) emghil_log(level, false, tag, __VA_ARGS__)
#define ESP_LOG_LEVEL_LOCAL(level, tag, ...) EMGHIL_LOG(level, false, tag, __VA_ARGS__)
#define ESP_LOGE(tag, ...) EMGHIL_LOG(ESP_LOG_ERROR, false, tag, __VA_ARGS__)
#define ESP_LOGW(tag, ...) EMGHIL_LOG(ESP_LOG_WARN, false, tag, __VA_ARGS__)
#define ESP_LOGI(tag, ...) EMGHIL_LOG(ESP_LOG_INFO, false, tag, __VA_ARGS__)
#define ESP_LOGD(tag, ...) EMGHIL_LOG(ESP_LOG_DEBUG, false, tag, __VA_ARGS__)
#define ESP_LOGV(tag, ...) EMGHIL_LOG(ESP_LOG_VERBOSE, false, tag, __VA_ARGS__)
#define ESP_EARLY_LOGE(tag, ...) EMGHIL_LOG(ESP_LOG_ERROR, true, tag, __VA_ARGS__)
#define ESP_EARLY_LOGW(tag, ...) EMGHIL_LOG(ESP_LOG_WARN, true, tag, __VA_ARGS__)
#define ESP_EARLY_LOGI(tag, ...) EMGHIL_LOG(ESP_LOG_INFO, true, tag, __VA_ARGS__)
#define ESP_EARLY_LOGD(tag, ...) EMGHIL_LOG(ESP_LOG_DEBUG, true, tag, __VA_ARGS__)
#define ESP_EARLY_LOGV(tag, ...) EMGHIL_LOG(ESP_LOG_VERBOSE, true, tag, __VA_ARGS__)
#define ESP_DRAM_LOGE ESP_EARLY_LOGE
#define ESP_DRAM_LOGW ESP_EARLY_LOGW
#define ESP_DRAM_LOGI ESP_EARLY_LOGI
#define ESP_DRAM_LOGD ESP_EARLY_LOGD
#define ESP_LOG_BUFFER_HEX_LEVEL(tag, bytes, count, level) ((int)LOG_LOCAL_LEVEL >= (int)(level) ? emghil_log_bytes(level, tag, bytes, count) : (void)0)
#define ESP_LOG_BUFFER_HEXDUMP ESP_LOG_BUFFER_HEX_LEVEL
#define ESP_LOG_BUFFER_HEX(tag, bytes, count) ESP_LOG_BUFFER_HEX_LEVEL(tag, bytes, count, ESP_LOG_INFO)
#define esp_log_buffer_hex ESP_LOG_BUFFER_HEX

#define EMGHIL_UNLESS(holds, leave, tag, format, ...)                            \
    do {                                                                         \
        esp_err_t emghil_code = ESP_OK;                                          \
        if (!(holds)) {                                                          \
            ESP_EARLY_LOGE(tag, "%s(%d): " format, __func__, __LINE__, ##__VA_ARGS__); \
            leave;                                                               \
        }                                                                        \
        (void)emghil_code;                                                       \
    } while (0)
#define ESP_RETURN_ON_ERROR(call, ...) EMGHIL_UNLESS((emghil_code = (call)) == ESP_OK, return emghil_code, __VA_ARGS__)
#define ESP_RETURN_VOID_ON_ERROR(call, ...) EMGHIL_UNLESS((call) == ESP_OK, return, __VA_ARGS__)
#define ESP_GOTO_ON_ERROR(call, label, ...) EMGHIL_UNLESS((emghil_code = (call)) == ESP_OK, ret = emghil_code; goto label, __VA_ARGS__)
#define ESP_RETURN_ON_FALSE(condition, code, ...) EMGHIL_UNLESS(condition, return code, __VA_ARGS__)
#define ESP_RETURN_VOID_ON_FALSE(condition, ...) EMGHIL_UNLESS(condition, return, __VA_ARGS__)
#define ESP_GOTO_ON_FALSE(condition, code, label, ...) EMGHIL_UNLESS(condition, ret = code; goto label, __VA_ARGS__)
#define ESP_RETURN_ON_ERROR_ISR ESP_RETURN_ON_ERROR
#define ESP_RETURN_ON_FALSE_ISR ESP_RETURN_ON_FALSE
