// driver/uart.h, the USB Serial/JTAG port, and the console's line endings.
#pragma once

#include "freertos.h"

#define UART_PIN_NO_CHANGE (-1)
#define UART_FIFO_LEN 128
#define SOC_UART_FIFO_LEN 128
#define UART_HW_FIFO_LEN(port) 128

EMGHIL_BEGIN_C

typedef enum { UART_NUM_0, UART_NUM_1, UART_NUM_2, UART_NUM_MAX } uart_port_t;
typedef enum { UART_DATA_5_BITS, UART_DATA_6_BITS, UART_DATA_7_BITS, UART_DATA_8_BITS } uart_word_length_t;
typedef enum { UART_PARITY_DISABLE, UART_PARITY_EVEN = 2, UART_PARITY_ODD } uart_parity_t;
typedef enum { UART_STOP_BITS_1 = 1, UART_STOP_BITS_1_5, UART_STOP_BITS_2 } uart_stop_bits_t;
typedef enum { UART_HW_FLOWCTRL_DISABLE, UART_HW_FLOWCTRL_RTS, UART_HW_FLOWCTRL_CTS, UART_HW_FLOWCTRL_CTS_RTS } uart_hw_flowcontrol_t;
typedef enum { UART_SCLK_DEFAULT, UART_SCLK_APB, UART_SCLK_REF_TICK, UART_SCLK_XTAL } uart_sclk_t;
typedef enum { UART_DATA, UART_BREAK, UART_BUFFER_FULL, UART_FIFO_OVF, UART_FRAME_ERR, UART_PARITY_ERR, UART_DATA_BREAK, UART_PATTERN_DET, UART_EVENT_MAX } uart_event_type_t;
typedef enum { ESP_LINE_ENDINGS_CRLF, ESP_LINE_ENDINGS_CR, ESP_LINE_ENDINGS_LF } esp_line_endings_t;

typedef struct {
    int baud_rate;
    uart_word_length_t data_bits;
    uart_parity_t parity;
    uart_stop_bits_t stop_bits;
    uart_hw_flowcontrol_t flow_ctrl;
    uint8_t rx_flow_ctrl_thresh;
    uart_sclk_t source_clk;
    struct {
        uint32_t allow_pd, backup_before_sleep;
    } flags;
} uart_config_t;

typedef struct {
    uart_event_type_t type;
    size_t size;
    bool timeout_flag;
} uart_event_t;

// The port is an int, as in ESP-IDF 4, so that C++ may give it either way.
esp_err_t uart_param_config(int port, const uart_config_t *config);
esp_err_t uart_set_baudrate(int port, uint32_t baud);
esp_err_t uart_get_baudrate(int port, uint32_t *baud);
esp_err_t uart_set_pin(int port, int tx, int rx, int rts, int cts);
esp_err_t uart_driver_install(int port, int receive_bytes, int transmit_bytes, int queue_length, QueueHandle_t *events, int flags);
esp_err_t uart_driver_delete(int port);
bool uart_is_driver_installed(int port);
int uart_write_bytes(int port, const void *bytes, size_t count);
int uart_tx_chars(int port, const char *bytes, uint32_t count);
int uart_read_bytes(int port, void *bytes, uint32_t count, TickType_t ticks);
esp_err_t uart_wait_tx_done(int port, TickType_t ticks);
esp_err_t uart_get_buffered_data_len(int port, size_t *count);
esp_err_t uart_flush_input(int port);
#define uart_flush uart_flush_input

typedef struct {
    uint32_t tx_buffer_size, rx_buffer_size;
} usb_serial_jtag_driver_config_t;

#define USB_SERIAL_JTAG_DRIVER_CONFIG_DEFAULT() {256, 256}
esp_err_t usb_serial_jtag_driver_install(usb_serial_jtag_driver_config_t *config);
int usb_serial_jtag_write_bytes(const void *bytes, size_t count, TickType_t ticks);
int usb_serial_jtag_read_bytes(void *bytes, uint32_t most, TickType_t ticks);
static inline bool usb_serial_jtag_is_connected(void) { return true; }

int uart_vfs_dev_port_set_tx_line_endings(int port, esp_line_endings_t ending);
void uart_vfs_dev_use_driver(int port);
#define uart_vfs_dev_port_set_rx_line_endings(port, ending) ((void)0)
#define esp_vfs_dev_uart_port_set_tx_line_endings uart_vfs_dev_port_set_tx_line_endings
#define esp_vfs_dev_uart_port_set_rx_line_endings uart_vfs_dev_port_set_rx_line_endings
#define esp_vfs_dev_uart_use_driver uart_vfs_dev_use_driver
#define usb_serial_jtag_vfs_use_driver() uart_vfs_dev_use_driver(0)
#define esp_vfs_usb_serial_jtag_use_driver usb_serial_jtag_vfs_use_driver
#define usb_serial_jtag_vfs_set_tx_line_endings(ending) uart_vfs_dev_port_set_tx_line_endings(0, ending)
#define esp_vfs_dev_usb_serial_jtag_set_tx_line_endings usb_serial_jtag_vfs_set_tx_line_endings

EMGHIL_END_C
