// Time, restarts, storage, and the hardware that has nothing behind it.
#include <emghil/esp/absent.h>
#include <emghil/esp/adc.h>
#include <emghil/esp/nvs.h>
#include <sys/time.h>
#include <time.h>

#include <algorithm>
#include <map>
#include <string>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

struct adc_oneshot_unit_ctx_t {
    adc_unit_t number;
};

namespace {

__attribute__((init_priority(104))) std::vector<std::string> nvs_spaces;
__attribute__((init_priority(104))) std::map<std::pair<nvs_handle_t, std::string>, std::string> nvs_values;

// Less than a tick is a busy wait. More is rounded up to whole ticks.
void sleep_for(int64_t duration_ps) {
    duration_ps < tick_ps() ? spin_until(now() + duration_ps) : (vTaskDelay)(TickType_t((duration_ps + tick_ps() - 1) / tick_ps()));
}

// The first ESP32 and the S2 and S3 have their channels on different pins. Where the chip is not known, the pin that is set counts.
int read_channel(adc_unit_t unit, int channel) {
    const int of_first[2][10] = {{36, 37, 38, 39, 32, 33, 34, 35, 35, 35}, {4, 0, 2, 15, 13, 12, 14, 27, 25, 26}};
    channel = std::clamp(channel, 0, 9);
    const int first = of_first[unit == ADC_UNIT_2][channel], later = 1 + channel + 10 * (unit == ADC_UNIT_2);
    call(setup.analog_read_ps);
    return int(4096 * read_analog(emghil_esp_settings.is_first_esp32 || setup.input_millivolts[first] >= 0 ? first : later, 3300));
}

} // namespace

int64_t esp_timer_get_time() { return call(setup.clock_read_ps), now() / microsecond; }
uint32_t esp_cpu_get_cycle_count() { return call(cycles(2)), uint32_t(now() / cycles(1)); }

void esp_rom_delay_us(uint32_t microseconds) {
    call(cycles(20));
    spin_until(now() + microseconds * microsecond);
}

EMGHIL_REPLACE(int, usleep, unsigned microseconds) { return sleep_for(microseconds * microsecond), 0; }
EMGHIL_REPLACE(unsigned, sleep, unsigned seconds) { return sleep_for(std::min(seconds, 1000000u) * second), 0; }
EMGHIL_REPLACE(int, nanosleep, const timespec *span, timespec *) { return sleep_for(std::min<int64_t>(span->tv_sec, 1000000) * second + span->tv_nsec * 1000), 0; }

// No clock is set, so the date is 1970 and the time that since power-up. The C++ library's clocks call this one.
#pragma GCC visibility push(default)
EMGHIL_REPLACE(int, clock_gettime, int, timespec *time) {
    const int64_t microseconds = esp_timer_get_time();
    *time = {time_t(microseconds / 1000000), long(microseconds % 1000000 * 1000)};
    return 0;
}

EMGHIL_REPLACE(int, pthread_create, void *, const void *, void *, void *) {
    fail("started a POSIX or C++ thread{place}. The lack is emghil's: on an ESP32 it runs only FreeRTOS tasks");
}
#pragma GCC visibility pop

EMGHIL_REPLACE(int, gettimeofday, timeval *time, void *) {
    const int64_t microseconds = esp_timer_get_time();
    *time = {time_t(microseconds / 1000000), suseconds_t(microseconds % 1000000)};
    return 0;
}

EMGHIL_REPLACE(time_t, time, time_t *result) {
    const auto seconds = time_t(esp_timer_get_time() / 1000000);
    return result ? *result = seconds : seconds;
}

EMGHIL_REPLACE(size_t, strlcpy, char *to, const char *from, size_t room) { return size_t(snprintf(to, room, "%s", from)); }

void esp_restart() { fail("restarted the ESP32{place}. What it sent last may say why"); }
void esp_deep_sleep_start() { fail("went into deep sleep{place}, from which an ESP32 only restarts"); }
void esp_chip_info(esp_chip_info_t *info) { *info = {1, CHIP_FEATURE_WIFI_BGN, 300, uint8_t(emghil_esp_settings.core_count)}; }

esp_err_t esp_read_mac(uint8_t *mac, esp_mac_type_t type) {
    const uint8_t local[6] = {0x02, 0, 0, 0x12, 0x98, uint8_t(type)};
    memcpy(mac, local, sizeof local);
    return ESP_OK;
}

// Marsaglia's xorshift, so that runs repeat.
uint32_t esp_random() {
    static uint32_t state = 0x1298;
    state ^= state << 13;
    state ^= state >> 17;
    return state ^= state << 5;
}

void esp_fill_random(void *bytes, size_t count) { std::generate_n(static_cast<uint8_t *>(bytes), count, esp_random); }

esp_err_t nvs_flash_erase() { return nvs_values.clear(), ESP_OK; }

esp_err_t nvs_open(const char *name, nvs_open_mode_t mode, nvs_handle_t *handle) {
    *handle = nvs_handle_t(std::find(nvs_spaces.begin(), nvs_spaces.end(), name) - nvs_spaces.begin() + 1);
    if (*handle > nvs_spaces.size()) {
        if (mode == NVS_READONLY) {
            return ESP_ERR_NVS_NOT_FOUND;
        }
        nvs_spaces.emplace_back(name);
    }
    return ESP_OK;
}

esp_err_t nvs_set_blob(nvs_handle_t handle, const char *key, const void *bytes, size_t count) {
    call(millisecond);
    nvs_values[{handle, key}].assign(static_cast<const char *>(bytes), count);
    return ESP_OK;
}

esp_err_t nvs_get_blob(nvs_handle_t handle, const char *key, void *bytes, size_t *count) {
    const auto found = nvs_values.find({handle, key});
    if (found == nvs_values.end()) {
        return ESP_ERR_NVS_NOT_FOUND;
    }
    const size_t room = *count;
    *count = found->second.size();
    if (bytes && room < *count) {
        return ESP_ERR_NVS_INVALID_LENGTH;
    }
    if (bytes) {
        memcpy(bytes, found->second.data(), *count);
    }
    return ESP_OK;
}

esp_err_t nvs_erase_key(nvs_handle_t handle, const char *key) { return nvs_values.erase({handle, key}) ? ESP_OK : ESP_ERR_NVS_NOT_FOUND; }

int adc1_get_raw(adc1_channel_t channel) { return read_channel(ADC_UNIT_1, channel); }
esp_err_t adc_oneshot_new_unit(const adc_oneshot_unit_init_cfg_t *config, adc_oneshot_unit_handle_t *unit) { return *unit = new adc_oneshot_unit_ctx_t{config->unit_id}, ESP_OK; }
esp_err_t adc_oneshot_read(adc_oneshot_unit_handle_t unit, adc_channel_t channel, int *code) { return *code = read_channel(unit->number, channel), ESP_OK; }

esp_err_t emghil_use_pwm() {
    warn("the firmware uses PWM, and nothing listens to it here. If it is the chip's clock, the chip runs on the scenario's instead.");
    call(setup.pin_mode_ps);
    return ESP_OK;
}

esp_err_t emghil_use_i2c() {
    warn("the firmware uses I2C. No device is simulated there, so none answers.");
    call(110 * microsecond);
    return ESP_FAIL;
}

esp_err_t emghil_use_card() {
    warn("the firmware uses an SD card or files in flash. Here they keep nothing and take 1 ms a block; real ones stall for longer.");
    return ESP_OK;
}
