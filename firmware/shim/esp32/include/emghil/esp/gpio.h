// driver/gpio.h, and the registers that set and read many pins at once.
#pragma once

#include "system.h"

EMGHIL_BEGIN_C

typedef enum {
    GPIO_NUM_NC = -1,
    GPIO_NUM_0, GPIO_NUM_1, GPIO_NUM_2, GPIO_NUM_3, GPIO_NUM_4, GPIO_NUM_5, GPIO_NUM_6, GPIO_NUM_7, GPIO_NUM_8, GPIO_NUM_9,
    GPIO_NUM_10, GPIO_NUM_11, GPIO_NUM_12, GPIO_NUM_13, GPIO_NUM_14, GPIO_NUM_15, GPIO_NUM_16, GPIO_NUM_17, GPIO_NUM_18, GPIO_NUM_19,
    GPIO_NUM_20, GPIO_NUM_21, GPIO_NUM_22, GPIO_NUM_23, GPIO_NUM_24, GPIO_NUM_25, GPIO_NUM_26, GPIO_NUM_27, GPIO_NUM_28, GPIO_NUM_29,
    GPIO_NUM_30, GPIO_NUM_31, GPIO_NUM_32, GPIO_NUM_33, GPIO_NUM_34, GPIO_NUM_35, GPIO_NUM_36, GPIO_NUM_37, GPIO_NUM_38, GPIO_NUM_39,
    GPIO_NUM_40, GPIO_NUM_41, GPIO_NUM_42, GPIO_NUM_43, GPIO_NUM_44, GPIO_NUM_45, GPIO_NUM_46, GPIO_NUM_47, GPIO_NUM_48, GPIO_NUM_49,
    GPIO_NUM_50, GPIO_NUM_51, GPIO_NUM_52, GPIO_NUM_53, GPIO_NUM_54, GPIO_NUM_MAX
} gpio_num_t;

typedef enum { GPIO_MODE_DISABLE, GPIO_MODE_INPUT, GPIO_MODE_OUTPUT, GPIO_MODE_INPUT_OUTPUT, GPIO_MODE_OUTPUT_OD = 6, GPIO_MODE_INPUT_OUTPUT_OD } gpio_mode_t;
typedef enum { GPIO_PULLUP_DISABLE, GPIO_PULLUP_ENABLE } gpio_pullup_t;
typedef enum { GPIO_PULLDOWN_DISABLE, GPIO_PULLDOWN_ENABLE } gpio_pulldown_t;
typedef enum { GPIO_PULLUP_ONLY, GPIO_PULLDOWN_ONLY, GPIO_PULLUP_PULLDOWN, GPIO_FLOATING } gpio_pull_mode_t;
typedef enum { GPIO_INTR_DISABLE, GPIO_INTR_POSEDGE, GPIO_INTR_NEGEDGE, GPIO_INTR_ANYEDGE, GPIO_INTR_LOW_LEVEL, GPIO_INTR_HIGH_LEVEL } gpio_int_type_t;
typedef enum { GPIO_DRIVE_CAP_0, GPIO_DRIVE_CAP_1, GPIO_DRIVE_CAP_2, GPIO_DRIVE_CAP_DEFAULT = 2, GPIO_DRIVE_CAP_3 } gpio_drive_cap_t;
typedef void (*gpio_isr_t)(void *argument);

#define GPIO_PIN_INTR_DISABLE GPIO_INTR_DISABLE
#define GPIO_PIN_INTR_POSEDGE GPIO_INTR_POSEDGE
#define GPIO_PIN_INTR_NEGEDGE GPIO_INTR_NEGEDGE
#define GPIO_IS_VALID_GPIO(pin) ((pin) >= 0 && (int)(pin) < (int)GPIO_NUM_MAX)
#define GPIO_IS_VALID_OUTPUT_GPIO GPIO_IS_VALID_GPIO

typedef struct {
    uint64_t pin_bit_mask;
    gpio_mode_t mode;
    gpio_pullup_t pull_up_en;
    gpio_pulldown_t pull_down_en;
    gpio_int_type_t intr_type;
} gpio_config_t;

esp_err_t gpio_config(const gpio_config_t *config);
esp_err_t gpio_reset_pin(gpio_num_t pin);
esp_err_t gpio_set_direction(gpio_num_t pin, gpio_mode_t mode);
esp_err_t gpio_set_level(gpio_num_t pin, uint32_t level);
int gpio_get_level(gpio_num_t pin);
esp_err_t gpio_set_pull_mode(gpio_num_t pin, gpio_pull_mode_t pull);
esp_err_t gpio_set_intr_type(gpio_num_t pin, gpio_int_type_t type);
esp_err_t gpio_intr_enable(gpio_num_t pin);
esp_err_t gpio_intr_disable(gpio_num_t pin);
esp_err_t gpio_install_isr_service(int flags);
void gpio_uninstall_isr_service(void);
esp_err_t gpio_isr_handler_add(gpio_num_t pin, gpio_isr_t handler, void *argument);
esp_err_t gpio_isr_handler_remove(gpio_num_t pin);
#define gpio_pullup_en(pin) gpio_set_pull_mode(pin, GPIO_PULLUP_ONLY)
#define gpio_pullup_dis(pin) gpio_set_pull_mode(pin, GPIO_FLOATING)

// These make no difference to a level.
static inline esp_err_t emghil_gpio_ignore(int pin) { return GPIO_IS_VALID_GPIO(pin) ? ESP_OK : ESP_ERR_INVALID_ARG; }
#define gpio_pulldown_en emghil_gpio_ignore
#define gpio_pulldown_dis emghil_gpio_ignore
#define gpio_hold_en emghil_gpio_ignore
#define gpio_hold_dis emghil_gpio_ignore
#define gpio_pad_select_gpio emghil_gpio_ignore
#define esp_rom_gpio_pad_select_gpio emghil_gpio_ignore
#define gpio_set_drive_capability(pin, strength) emghil_gpio_ignore(pin)

void emghil_gpio_write_many(uint64_t pins, bool high);
uint32_t emghil_gpio_read_many(int first_pin);
#define gpio_ll_set_level(port, pin, level) emghil_gpio_write_many(1ULL << (pin), (level) != 0)
#define gpio_ll_get_level(port, pin) ((int)(emghil_gpio_read_many((pin) & 32) >> ((pin) & 31) & 1))

// A register's "address" is its first pin, plus 1 if it sets.
enum { GPIO_OUT_W1TC_REG = 0, GPIO_OUT_W1TS_REG = 1, GPIO_OUT1_W1TC_REG = 32, GPIO_OUT1_W1TS_REG = 33, GPIO_IN_REG = 0, GPIO_IN1_REG = 32 };
#define REG_WRITE(address, bits) emghil_gpio_write_many((uint64_t)(uint32_t)(bits) << ((address) & 32), (address) & 1)
#define REG_READ(address) emghil_gpio_read_many(address)

// Sketches switch the brown-out detector off this way.
#define RTC_CNTL_BROWN_OUT_REG 64
#define WRITE_PERI_REG(address, bits) ((address) == RTC_CNTL_BROWN_OUT_REG ? (void)0 : REG_WRITE(address, bits))

EMGHIL_END_C
