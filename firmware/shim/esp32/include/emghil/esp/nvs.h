// nvs_flash.h and nvs.h. The store is empty at the start of each run, so that runs repeat.
#pragma once

#include "base.h"

#define ESP_ERR_NVS_NOT_FOUND 0x1102
#define ESP_ERR_NVS_INVALID_LENGTH 0x110C
#define ESP_ERR_NVS_NO_FREE_PAGES 0x110D
#define ESP_ERR_NVS_NEW_VERSION_FOUND 0x1110

EMGHIL_BEGIN_C

typedef uint32_t nvs_handle_t;
typedef enum { NVS_READONLY, NVS_READWRITE } nvs_open_mode_t;

static inline esp_err_t nvs_flash_init(void) { return ESP_OK; }
esp_err_t nvs_flash_erase(void);
esp_err_t nvs_open(const char *name, nvs_open_mode_t mode, nvs_handle_t *handle);
esp_err_t nvs_set_blob(nvs_handle_t handle, const char *key, const void *bytes, size_t count);
esp_err_t nvs_get_blob(nvs_handle_t handle, const char *key, void *bytes, size_t *count);
esp_err_t nvs_erase_key(nvs_handle_t handle, const char *key);
static inline esp_err_t nvs_commit(nvs_handle_t handle) { return (void)handle, ESP_OK; }
static inline void nvs_close(nvs_handle_t handle) { (void)handle; }
static inline esp_err_t nvs_set_str(nvs_handle_t handle, const char *key, const char *text) { return nvs_set_blob(handle, key, text, strlen(text) + 1); }
#define nvs_get_str nvs_get_blob

#define EMGHIL_NVS_NUMBER(suffix, Type)                                                           \
    static inline esp_err_t nvs_set_##suffix(nvs_handle_t handle, const char *key, Type value) {  \
        return nvs_set_blob(handle, key, &value, sizeof value);                                   \
    }                                                                                             \
    static inline esp_err_t nvs_get_##suffix(nvs_handle_t handle, const char *key, Type *value) { \
        size_t count = sizeof *value;                                                             \
        return nvs_get_blob(handle, key, value, &count);                                          \
    }

EMGHIL_NVS_NUMBER(i8, int8_t)
EMGHIL_NVS_NUMBER(u8, uint8_t)
EMGHIL_NVS_NUMBER(i16, int16_t)
EMGHIL_NVS_NUMBER(u16, uint16_t)
EMGHIL_NVS_NUMBER(i32, int32_t)
EMGHIL_NVS_NUMBER(u32, uint32_t)
EMGHIL_NVS_NUMBER(i64, int64_t)
EMGHIL_NVS_NUMBER(u64, uint64_t)

EMGHIL_END_C
