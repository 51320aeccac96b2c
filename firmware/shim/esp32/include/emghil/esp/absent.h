// Hardware with nothing behind it: PWM, I2C and an SD card. Each says so in the result when it is used.
#pragma once

#include "spi.h"

EMGHIL_BEGIN_C

esp_err_t emghil_use_pwm(void);
esp_err_t emghil_use_i2c(void);
esp_err_t emghil_use_card(void);

typedef enum { LEDC_HIGH_SPEED_MODE, LEDC_LOW_SPEED_MODE } ledc_mode_t;
typedef enum { LEDC_TIMER_0, LEDC_TIMER_1, LEDC_TIMER_2, LEDC_TIMER_3 } ledc_timer_t;
typedef enum { LEDC_CHANNEL_0, LEDC_CHANNEL_1, LEDC_CHANNEL_2, LEDC_CHANNEL_3, LEDC_CHANNEL_4, LEDC_CHANNEL_5, LEDC_CHANNEL_6, LEDC_CHANNEL_7 } ledc_channel_t;
typedef enum {
    LEDC_TIMER_1_BIT = 1, LEDC_TIMER_2_BIT, LEDC_TIMER_3_BIT, LEDC_TIMER_4_BIT, LEDC_TIMER_5_BIT, LEDC_TIMER_6_BIT, LEDC_TIMER_7_BIT,
    LEDC_TIMER_8_BIT, LEDC_TIMER_9_BIT, LEDC_TIMER_10_BIT, LEDC_TIMER_11_BIT, LEDC_TIMER_12_BIT, LEDC_TIMER_13_BIT, LEDC_TIMER_14_BIT
} ledc_timer_bit_t;
enum { LEDC_AUTO_CLK, LEDC_USE_APB_CLK, LEDC_USE_XTAL_CLK, LEDC_INTR_DISABLE = 0 };

typedef struct {
    ledc_mode_t speed_mode;
    ledc_timer_bit_t duty_resolution;
    ledc_timer_t timer_num;
    uint32_t freq_hz;
    int clk_cfg;
    bool deconfigure;
} ledc_timer_config_t;

typedef struct {
    int gpio_num;
    ledc_mode_t speed_mode;
    ledc_channel_t channel;
    int intr_type;
    ledc_timer_t timer_sel;
    uint32_t duty;
    int hpoint;
    struct {
        unsigned output_invert;
    } flags;
} ledc_channel_config_t;

#define ledc_timer_config(...) emghil_use_pwm()
#define ledc_channel_config ledc_timer_config
#define ledc_set_duty ledc_timer_config
#define ledc_set_freq ledc_timer_config
#define ledc_update_duty ledc_timer_config
#define ledc_stop ledc_timer_config

typedef enum { I2C_NUM_0, I2C_NUM_1 } i2c_port_t;
enum { I2C_MODE_SLAVE, I2C_MODE_MASTER, I2C_MASTER_WRITE = 0, I2C_MASTER_READ, I2C_MASTER_ACK = 0, I2C_MASTER_NACK, I2C_MASTER_LAST_NACK };
enum { I2C_CLK_SRC_DEFAULT, I2C_ADDR_BIT_LEN_7 = 0 };
typedef void *i2c_cmd_handle_t, *i2c_master_bus_handle_t, *i2c_master_dev_handle_t;

typedef struct {
    int mode, sda_io_num, scl_io_num;
    bool sda_pullup_en, scl_pullup_en;
    struct {
        uint32_t clk_speed;
    } master;
    uint32_t clk_flags;
} i2c_config_t;

typedef struct {
    int i2c_port, sda_io_num, scl_io_num, clk_source, glitch_ignore_cnt, intr_priority, trans_queue_depth;
    struct {
        bool enable_internal_pullup;
    } flags;
} i2c_master_bus_config_t;

typedef struct {
    int dev_addr_length;
    uint16_t device_address;
    uint32_t scl_speed_hz;
} i2c_device_config_t;

// Setting up and composing succeed. No address is acknowledged.
#define i2c_param_config(...) ESP_OK
#define i2c_driver_install i2c_param_config
#define i2c_new_master_bus i2c_param_config
#define i2c_master_bus_add_device i2c_param_config
#define i2c_master_start i2c_param_config
#define i2c_master_stop i2c_param_config
#define i2c_master_write i2c_param_config
#define i2c_master_write_byte i2c_param_config
#define i2c_master_read i2c_param_config
#define i2c_master_read_byte i2c_param_config
#define i2c_cmd_link_create() malloc(1)
#define i2c_cmd_link_delete free
#define i2c_master_cmd_begin(...) emghil_use_i2c()
#define i2c_master_write_to_device i2c_master_cmd_begin
#define i2c_master_read_from_device i2c_master_cmd_begin
#define i2c_master_write_read_device i2c_master_cmd_begin
#define i2c_master_transmit i2c_master_cmd_begin
#define i2c_master_receive i2c_master_cmd_begin
#define i2c_master_transmit_receive i2c_master_cmd_begin
#define i2c_master_probe i2c_master_cmd_begin

typedef struct {
    uint32_t flags;
    int slot, max_freq_khz;
} sdmmc_host_t, sdmmc_card_t;

typedef struct {
    int host_id, gpio_cs, gpio_cd, gpio_wp, clk, cmd, d0, d1, d2, d3, width;
    uint32_t flags;
} sdspi_device_config_t, sdmmc_slot_config_t;

typedef struct {
    bool format_if_mount_failed;
    int max_files;
    size_t allocation_unit_size;
    bool disk_status_check_enable;
} esp_vfs_fat_mount_config_t, esp_vfs_fat_sdmmc_mount_config_t;

typedef struct {
    const char *base_path, *partition_label;
    size_t max_files;
    bool format_if_mount_failed;
} esp_vfs_spiffs_conf_t;

#define SDSPI_HOST_DEFAULT() {0, SPI2_HOST, 20000}
#define SDMMC_HOST_DEFAULT SDSPI_HOST_DEFAULT
#define SDSPI_DEVICE_CONFIG_DEFAULT() {SPI2_HOST}
#define SDMMC_SLOT_CONFIG_DEFAULT SDSPI_DEVICE_CONFIG_DEFAULT
#define SDSPI_DEFAULT_HOST SPI2_HOST
#define SDSPI_DEFAULT_DMA SPI_DMA_CH_AUTO
#define SDMMC_FREQ_DEFAULT 20000
#define SDMMC_FREQ_HIGHSPEED 40000
#define SDMMC_SLOT_FLAG_INTERNAL_PULLUP 1
#define esp_vfs_fat_sdspi_mount(...) emghil_use_card()
#define esp_vfs_fat_sdmmc_mount esp_vfs_fat_sdspi_mount
#define esp_vfs_fat_sdcard_unmount esp_vfs_fat_sdspi_mount
#define esp_vfs_spiffs_register esp_vfs_fat_sdspi_mount
#define sdmmc_card_print_info(...) ((void)0)

EMGHIL_END_C
