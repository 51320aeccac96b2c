// The hardware timers, counting up: driver/gptimer.h, and the callback calls of the older driver/timer.h.
#pragma once

#include "system.h"

#define TIMER_BASE_CLK APB_CLK_FREQ

EMGHIL_BEGIN_C

typedef struct gptimer_t *gptimer_handle_t;
typedef enum { GPTIMER_CLK_SRC_DEFAULT, GPTIMER_CLK_SRC_APB, GPTIMER_CLK_SRC_XTAL } gptimer_clock_source_t;
typedef enum { GPTIMER_COUNT_DOWN, GPTIMER_COUNT_UP } gptimer_count_direction_t;

typedef struct {
    gptimer_clock_source_t clk_src;
    gptimer_count_direction_t direction;
    uint32_t resolution_hz;
    int intr_priority;
    struct {
        uint32_t intr_shared, allow_pd;
    } flags;
} gptimer_config_t;

typedef struct {
    uint64_t alarm_count, reload_count;
    struct {
        uint32_t auto_reload_on_alarm;
    } flags;
} gptimer_alarm_config_t;

typedef struct {
    uint64_t count_value, alarm_value;
} gptimer_alarm_event_data_t;

typedef bool (*gptimer_alarm_cb_t)(gptimer_handle_t timer, const gptimer_alarm_event_data_t *event, void *argument);

typedef struct {
    gptimer_alarm_cb_t on_alarm;
} gptimer_event_callbacks_t;

esp_err_t gptimer_new_timer(const gptimer_config_t *config, gptimer_handle_t *timer);
esp_err_t gptimer_register_event_callbacks(gptimer_handle_t timer, const gptimer_event_callbacks_t *callbacks, void *argument);
esp_err_t gptimer_set_alarm_action(gptimer_handle_t timer, const gptimer_alarm_config_t *config);
esp_err_t gptimer_set_raw_count(gptimer_handle_t timer, uint64_t count);
esp_err_t gptimer_get_raw_count(gptimer_handle_t timer, uint64_t *count);
esp_err_t gptimer_enable(gptimer_handle_t timer);
esp_err_t gptimer_disable(gptimer_handle_t timer);
esp_err_t gptimer_start(gptimer_handle_t timer);
esp_err_t gptimer_stop(gptimer_handle_t timer);
#define gptimer_del_timer gptimer_disable

typedef enum { TIMER_GROUP_0, TIMER_GROUP_1 } timer_group_t;
typedef enum { TIMER_0, TIMER_1 } timer_idx_t;
enum { TIMER_ALARM_DIS = 0, TIMER_ALARM_EN, TIMER_PAUSE = 0, TIMER_START, TIMER_COUNT_DOWN = 0, TIMER_COUNT_UP, TIMER_AUTORELOAD_DIS = 0, TIMER_AUTORELOAD_EN, TIMER_INTR_LEVEL = 0, TIMER_SRC_CLK_APB = 0, TIMER_SRC_CLK_DEFAULT = 0 };
typedef bool (*timer_isr_t)(void *argument);

typedef struct {
    int alarm_en, counter_en, intr_type, counter_dir, auto_reload, clk_src;
    uint32_t divider;
} timer_config_t;

esp_err_t timer_init(timer_group_t group, timer_idx_t number, const timer_config_t *config);
esp_err_t timer_set_alarm_value(timer_group_t group, timer_idx_t number, uint64_t count);
esp_err_t timer_isr_callback_add(timer_group_t group, timer_idx_t number, timer_isr_t handler, void *argument, int flags);
gptimer_handle_t emghil_group_timer(timer_group_t group, timer_idx_t number);
#define timer_set_counter_value(group, number, count) gptimer_set_raw_count(emghil_group_timer(group, number), count)
#define timer_get_counter_value(group, number, count) gptimer_get_raw_count(emghil_group_timer(group, number), count)
#define timer_start(group, number) (gptimer_start(emghil_group_timer(group, number)), ESP_OK)
#define timer_pause(group, number) (gptimer_stop(emghil_group_timer(group, number)), ESP_OK)
#define timer_enable_intr(group, number) ESP_OK

EMGHIL_END_C
