// What the ESP32's Arduino core adds to Arduino.h, which includes this last.
#pragma once

#include <emghil/esp/freertos.h>
#include <emghil/esp/gpio.h>
#include <emghil/esp/log.h>
#include <emghil/esp/timer.h>

#define ESP_ARDUINO_VERSION_MAJOR 3
#define ESP_ARDUINO_VERSION_VAL ESP_IDF_VERSION_VAL
#define ESP_ARDUINO_VERSION ESP_IDF_VERSION_VAL(3, 0, 0)
#define ARDUINO_ISR_ATTR
#define ARDUINO_RUNNING_CORE (emghil_esp_settings.main_core)
#define ONLOW LOW
#define ONHIGH HIGH
#define ANALOG INPUT
#define OUTPUT_OPEN_DRAIN OUTPUT
#define ps_malloc malloc
#define ps_calloc calloc
#define log_e(...) ESP_LOGE("arduino", __VA_ARGS__)
#define log_w(...) ESP_LOGW("arduino", __VA_ARGS__)
#define log_i(...) ESP_LOGI("arduino", __VA_ARGS__)
#define log_d(...) ESP_LOGD("arduino", __VA_ARGS__)
#define log_v(...) ESP_LOGV("arduino", __VA_ARGS__)
#ifndef LONG_LONG_MAX
#define LONG_LONG_MAX LLONG_MAX
#endif

#ifdef __cplusplus
extern "C++" {
#include <algorithm>

#include "IPAddress.h"

enum adc_attenuation_t { ADC_0db, ADC_2_5db, ADC_6db, ADC_11db };

void attachInterruptArg(uint8_t pin, void (*handler)(void *), void *argument, int mode);
uint32_t analogReadMilliVolts(uint8_t pin);
inline bool adcAttachPin(uint8_t) { return true; }
inline void analogSetAttenuation(adc_attenuation_t) {}
inline void analogSetPinAttenuation(uint8_t, adc_attenuation_t) {}
inline bool psramFound() { return true; }
inline bool btStop() { return true; }
inline void disableCore0WDT() { esp_task_wdt_deinit(); }
inline void disableCore1WDT() {}
inline void disableLoopWDT() {}
bool setCpuFrequencyMhz(uint32_t megahertz);
uint32_t getCpuFrequencyMhz();

uint32_t ledcSetup(uint8_t channel, double hertz, uint8_t bits);
inline bool ledcAttach(uint8_t pin, uint32_t hertz, uint8_t bits) { return ledcSetup(pin, hertz, bits) > 0; }
inline bool ledcAttachChannel(uint8_t pin, uint32_t hertz, uint8_t bits, uint8_t) { return ledcAttach(pin, hertz, bits); }
inline void ledcAttachPin(uint8_t, uint8_t) {}
inline bool ledcWrite(uint8_t pin, uint32_t duty) { return analogWrite(pin, int(duty)), true; }
inline void neopixelWrite(uint8_t, uint8_t, uint8_t, uint8_t) {}
#define rgbLedWrite neopixelWrite

// The calls of versions 2 and 3 of the core.
struct hw_timer_t;
hw_timer_t *timerBegin(uint32_t hertz);
inline hw_timer_t *timerBegin(uint8_t, uint16_t divider, bool) { return timerBegin(APB_CLK_FREQ / (divider > 2 ? divider : 2)); }
void timerAttachInterrupt(hw_timer_t *timer, void (*handler)(), bool = true);
void timerAlarmWrite(hw_timer_t *timer, uint64_t count, bool repeats);
void timerAlarmEnable(hw_timer_t *timer);
void timerAlarmDisable(hw_timer_t *timer);
inline void timerAlarm(hw_timer_t *timer, uint64_t count, bool repeats, uint64_t) { timerAlarmWrite(timer, count, repeats), timerAlarmEnable(timer); }
void timerWrite(hw_timer_t *timer, uint64_t count);
uint64_t timerRead(hw_timer_t *timer);
void timerStart(hw_timer_t *timer);
void timerStop(hw_timer_t *timer);
inline void timerRestart(hw_timer_t *timer) { timerWrite(timer, 0); }
#define timerDetachInterrupt timerAlarmDisable
#define timerEnd timerStop

struct EspClass {
    [[noreturn]] void restart() { esp_restart(); }
    [[noreturn]] void deepSleep(uint64_t) { esp_deep_sleep_start(); }
    uint32_t getFreeHeap() { return esp_get_free_heap_size(); }
    uint32_t getMinFreeHeap() { return getFreeHeap(); }
    uint32_t getMaxAllocHeap() { return getFreeHeap(); }
    uint32_t getHeapSize() { return getFreeHeap(); }
    uint32_t getFreePsram() { return getFreeHeap(); }
    uint32_t getCycleCount() { return esp_cpu_get_cycle_count(); }
    uint32_t getCpuFreqMHz() { return getCpuFrequencyMhz(); }
    uint32_t getFlashChipSize() { return 4 << 20; }
    uint64_t getEfuseMac() { return 0x981200000002; }
    uint8_t getChipCores() { return uint8_t(emghil_esp_settings.core_count); }
    const char *getChipModel() { return "ESP32"; }
    const char *getSdkVersion() { return IDF_VER; }
};

inline EspClass ESP;
}

#define USBSerial SerialUSB
#if defined(ARDUINO_USB_CDC_ON_BOOT) && ARDUINO_USB_CDC_ON_BOOT
static HardwareSerial &Serial0 __attribute__((unused)) = Serial;
#define Serial SerialUSB
#else
#define Serial0 Serial
#endif
#endif
