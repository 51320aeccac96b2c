// The ADC's single readings, in the old driver and the new. It is linear from 0 to 3.3 V at every attenuation.
#pragma once

#include "base.h"

EMGHIL_BEGIN_C

#define EMGHIL_CHANNELS(name) name##0, name##1, name##2, name##3, name##4, name##5, name##6, name##7, name##8, name##9
typedef enum { EMGHIL_CHANNELS(ADC_CHANNEL_) } adc_channel_t;
typedef enum { EMGHIL_CHANNELS(ADC1_CHANNEL_) } adc1_channel_t;
typedef enum { ADC_UNIT_1, ADC_UNIT_2 } adc_unit_t;
typedef enum { ADC_ATTEN_DB_0, ADC_ATTEN_DB_2_5, ADC_ATTEN_DB_6, ADC_ATTEN_DB_11, ADC_ATTEN_DB_12 = 3 } adc_atten_t;
typedef enum { ADC_BITWIDTH_DEFAULT, ADC_BITWIDTH_12 = 12, ADC_WIDTH_BIT_12 = 12, ADC_WIDTH_BIT_DEFAULT = 12 } adc_bitwidth_t, adc_bits_width_t;
typedef enum { ESP_ADC_CAL_VAL_EFUSE_VREF, ESP_ADC_CAL_VAL_EFUSE_TP, ESP_ADC_CAL_VAL_DEFAULT_VREF } esp_adc_cal_value_t;
enum { ADC_ULP_MODE_DISABLE, ADC_RTC_CLK_SRC_DEFAULT = 0 };
typedef struct adc_oneshot_unit_ctx_t *adc_oneshot_unit_handle_t;
typedef struct adc_cali_scheme_t *adc_cali_handle_t;

typedef struct {
    adc_unit_t unit_id;
    int clk_src, ulp_mode;
} adc_oneshot_unit_init_cfg_t;

typedef struct {
    adc_atten_t atten;
    adc_bitwidth_t bitwidth;
} adc_oneshot_chan_cfg_t;

typedef struct {
    adc_unit_t unit_id;
    adc_channel_t chan;
    adc_atten_t atten;
    adc_bitwidth_t bitwidth;
    uint32_t default_vref;
} adc_cali_line_fitting_config_t, adc_cali_curve_fitting_config_t;

typedef struct {
    uint32_t vref;
} esp_adc_cal_characteristics_t;

int adc1_get_raw(adc1_channel_t channel);
esp_err_t adc_oneshot_new_unit(const adc_oneshot_unit_init_cfg_t *config, adc_oneshot_unit_handle_t *unit);
esp_err_t adc_oneshot_read(adc_oneshot_unit_handle_t unit, adc_channel_t channel, int *code);
#define esp_adc_cal_raw_to_voltage(code, calibration) ((uint32_t)(code) * 3300 / 4096)
#define adc_cali_raw_to_voltage(calibration, code, millivolts) (*(millivolts) = (int)esp_adc_cal_raw_to_voltage(code, 0), ESP_OK)
#define esp_adc_cal_characterize(...) ESP_ADC_CAL_VAL_DEFAULT_VREF
#define adc1_config_width(...) ESP_OK
#define adc1_config_channel_atten(...) ESP_OK
#define adc_oneshot_config_channel(...) ESP_OK
#define adc_oneshot_del_unit(...) ESP_OK
#define adc_cali_create_scheme_line_fitting(...) ESP_OK
#define adc_cali_create_scheme_curve_fitting(...) ESP_OK

EMGHIL_END_C
