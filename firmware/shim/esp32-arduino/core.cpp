// The Arduino calls that work otherwise on an ESP32, or only there.
#include <Arduino.h>
#include <emghil/core.h>
#include <emghil/esp/absent.h>
#include <emghil/esp/gptimer.h>

#include "../esp32/kernel.h"

struct hw_timer_t {
    gptimer_handle_t counter;
    gptimer_alarm_config_t alarm;
    bool has_alarm;
    void (*handler)();
};

// It ends at a tick, so it can be up to 1 ms short.
void delay(uint32_t milliseconds) {
    if (emghil::esp::in_handler()) {
        emghil::esp::block(nullptr, emghil::never, "delay()");
    }
    (vTaskDelay)(TickType_t(uint64_t(milliseconds) * uint64_t(emghil_esp_settings.tick_hz) / 1000));
}

void yield() { vPortYield(); }

void attachInterruptArg(uint8_t pin, void (*handler)(void *), void *argument, int mode) {
    const int types[] = {GPIO_INTR_LOW_LEVEL, GPIO_INTR_HIGH_LEVEL, GPIO_INTR_NEGEDGE, GPIO_INTR_POSEDGE, GPIO_INTR_ANYEDGE};
    emghil::esp::attach_pin_handler(pin, handler, argument, types[constrain(mode, LOW, CHANGE)]);
}

void attachInterrupt(uint8_t pin, void (*handler)(), int mode) {
    void (*const call_plain)(void *) = [](void *plain) { reinterpret_cast<void (*)()>(plain)(); };
    attachInterruptArg(pin, handler ? call_plain : nullptr, reinterpret_cast<void *>(handler), mode);
}

uint32_t analogReadMilliVolts(uint8_t pin) {
    emghil::call(emghil::setup.analog_read_ps);
    return uint32_t(lround(3300 * emghil::read_analog(pin, 3300)));
}

uint32_t getCpuFrequencyMhz() { return uint32_t(emghil::setup.cpu_hz / 1000000); }

bool setCpuFrequencyMhz(uint32_t megahertz) {
    if (megahertz != getCpuFrequencyMhz()) {
        emghil::warn("the firmware sets the processor to %u MHz. Its calls are still timed for %u.", megahertz, getCpuFrequencyMhz());
    }
    return true;
}

uint32_t ledcSetup(uint8_t, double hertz, uint8_t) { return emghil_use_pwm(), uint32_t(hertz); }

hw_timer_t *timerBegin(uint32_t hertz) {
    auto *timer = new hw_timer_t{};
    const gptimer_config_t config{GPTIMER_CLK_SRC_DEFAULT, GPTIMER_COUNT_UP, hertz, 0, {}};
    ESP_ERROR_CHECK(gptimer_new_timer(&config, &timer->counter));
    gptimer_enable(timer->counter);
    timerStart(timer);
    return timer;
}

void timerAttachInterrupt(hw_timer_t *timer, void (*handler)(), bool) {
    const gptimer_event_callbacks_t callbacks{[](gptimer_handle_t, const gptimer_alarm_event_data_t *, void *own) { return static_cast<hw_timer_t *>(own)->handler(), false; }};
    timer->handler = handler;
    gptimer_register_event_callbacks(timer->counter, &callbacks, timer);
}

void timerAlarmWrite(hw_timer_t *timer, uint64_t count, bool repeats) {
    timer->alarm = {count, 0, {repeats}};
    gptimer_set_alarm_action(timer->counter, timer->has_alarm ? &timer->alarm : nullptr);
}

void timerAlarmEnable(hw_timer_t *timer) {
    timer->has_alarm = true;
    gptimer_set_alarm_action(timer->counter, &timer->alarm);
}

void timerAlarmDisable(hw_timer_t *timer) {
    timer->has_alarm = false;
    gptimer_set_alarm_action(timer->counter, nullptr);
}

uint64_t timerRead(hw_timer_t *timer) {
    uint64_t count;
    gptimer_get_raw_count(timer->counter, &count);
    return count;
}

void timerWrite(hw_timer_t *timer, uint64_t count) { gptimer_set_raw_count(timer->counter, count); }
void timerStart(hw_timer_t *timer) { gptimer_start(timer->counter); }
void timerStop(hw_timer_t *timer) { gptimer_stop(timer->counter); }
