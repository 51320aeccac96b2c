// The UART and USB drivers, and the console on one of them.
#include <emghil/esp/uart.h>

#include <algorithm>
#include <string>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

namespace {

struct Uart {
    uint32_t baud;
    int bits_per_byte;
    bool has_driver;
    QueueHandle_t events;
};

Uart uarts[UART_NUM_MAX];
bool console_has_driver;
int console_ending = -1; // Negative for that of sdkconfig.

bool is_uart(int number) { return number >= 0 && number < UART_NUM_MAX; }
bool has_driver(int number) { return is_uart(number) && uarts[number].has_driver; }
int port_of_uart(int number) { return number == 0 ? 0 : number + 1; }
int console_port() { return emghil_esp_settings.console_is_usb ? usb_port : 0; }

void open_uart(int number) {
    Uart &uart = uarts[number];
    uart.baud = uart.baud > 0 ? uart.baud : uint32_t(number == 0 ? emghil_esp_settings.console_baud : 115200);
    serial_open(port_of_uart(number), uart.baud, uart.bits_per_byte > 0 ? uart.bits_per_byte : 10);
}

void open_console() {
    if (!serial_is_open(console_port())) {
        open_uart(0);
    }
}

// The driver posts an event when the line has been quiet for a moment, or its FIFO is nearly full.
void post_uart_events(void *argument) {
    constexpr int fifo_threshold = 120;
    const int number = int(static_cast<Uart *>(argument) - uarts), port = port_of_uart(number);
    for (int64_t told = 0;;) {
        const auto untold = [&] { return serial_waiting(port), serial_received_count(port) - told; };
        while (untold() == 0 || (untold() < fifo_threshold && serial_next_arrival_ps(port) != never)) {
            block(&arrivals_from_host, serial_next_arrival_ps(port), "");
        }
        const uart_event_t event{UART_DATA, size_t(untold()), true};
        told += int64_t(event.size);
        xQueueSend(uarts[number].events, &event, 0);
    }
}

int read_port(int port, void *bytes, uint32_t least, uint32_t most, TickType_t ticks, const char *name) {
    call(setup.serial_call_ps);
    size_t count = 0;
    // The wait starts again with each byte that comes, as in the driver.
    while (count < least && await_input(port, 1, deadline_in(ticks), name) > 0) {
        count += take_input(port, static_cast<uint8_t *>(bytes) + count, most - count);
    }
    return int(count);
}

} // namespace

int emghil::esp::await_input(int port, int count, int64_t deadline_ps, const char *name) {
    if (deadline_ps > now()) {
        note_ready_for_input();
    }
    while (serial_waiting(port) < count && now() < deadline_ps) {
        block(&arrivals_from_host, std::min(deadline_ps, serial_next_arrival_ps(port)), name);
    }
    return serial_waiting(port);
}

size_t emghil::esp::take_input(int port, void *bytes, size_t most) { return serial_take(port, static_cast<uint8_t *>(bytes), most); }

// With no driver, the console waits for the FIFO without giving up its core.
void emghil::esp::write_console(const char *text, size_t length, bool takes_lock) {
    if (takes_lock && (in_handler() || cores[this_core].critical_depth > 0)) {
        fail("printed in %s{place}. printf() and ESP_LOGx() take a lock, which aborts an ESP32 there. Print from a task",
             in_handler() ? "an interrupt handler" : "a critical section");
    }
    open_console();
    const int ending = console_ending >= 0 ? console_ending : emghil_esp_settings.writes_crlf ? ESP_LINE_ENDINGS_CRLF : ESP_LINE_ENDINGS_LF;
    const char *const endings[] = {"\r\n", "\r", "\n"};
    std::string bytes;
    bool is_binary = false;
    for (const char *next = text; next < text + length; next++) {
        is_binary |= *next == '\0';
        bytes.append(*next == '\n' ? endings[ending] : next, *next == '\n' ? strlen(endings[ending]) : 1);
    }
    if (is_binary && ending != ESP_LINE_ENDINGS_LF) {
        warn("binary data go to the console{place}, which changes each byte 0Ah as it would a line's end. Use uart_write_bytes().");
    }
    call(cycles(600 + 40 * int64_t(length)));
    const int64_t buffered_ps = serial_queue(console_port(), reinterpret_cast<const uint8_t *>(bytes.data()), bytes.size());
    console_has_driver && takes_lock ? wait_until(buffered_ps) : spin_until(buffered_ps);
}

EMGHIL_REPLACE(int, getchar, void) {
    open_console();
    uint8_t value = 0;
    const int count = read_port(console_port(), &value, 1, 1, console_has_driver ? portMAX_DELAY : 0, "getchar()");
    return count == 1 ? value : EOF;
}

esp_err_t uart_param_config(int number, const uart_config_t *config) {
    if (!is_uart(number) || config->baud_rate <= 0) {
        return refuse("uart_param_config()", ESP_ERR_INVALID_ARG, "the port or the baud rate is not valid");
    }
    if (config->data_bits != UART_DATA_8_BITS) {
        warn("a UART is set to %d data bits{place}. Here the host gets all 8.", 5 + config->data_bits);
    }
    uarts[number].bits_per_byte = 6 + config->data_bits + (config->parity != UART_PARITY_DISABLE) + (config->stop_bits > UART_STOP_BITS_1 ? 2 : 1);
    return uart_set_baudrate(number, uint32_t(config->baud_rate));
}

esp_err_t uart_set_baudrate(int number, uint32_t baud) {
    if (!is_uart(number)) {
        return ESP_ERR_INVALID_ARG;
    }
    uarts[number].baud = baud;
    open_uart(number);
    return ESP_OK;
}

esp_err_t uart_get_baudrate(int number, uint32_t *baud) { return is_uart(number) ? (*baud = uarts[number].baud, ESP_OK) : ESP_ERR_INVALID_ARG; }
esp_err_t uart_set_pin(int number, int, int, int, int) { return is_uart(number) ? ESP_OK : ESP_ERR_INVALID_ARG; }
bool uart_is_driver_installed(int number) { return has_driver(number); }

esp_err_t uart_driver_install(int number, int receive_bytes, int transmit_bytes, int queue_length, QueueHandle_t *events, int) {
    if (!is_uart(number) || uarts[number].has_driver) {
        return refuse("uart_driver_install()", ESP_FAIL, "there is no such port, or its driver is already installed");
    }
    if (receive_bytes <= UART_FIFO_LEN || (transmit_bytes != 0 && transmit_bytes <= UART_FIFO_LEN)) {
        return refuse("uart_driver_install()", ESP_FAIL, "a buffer must be larger than the FIFO's 128 bytes; that for sending may be 0");
    }
    uarts[number].has_driver = true;
    open_uart(number);
    serial_set_buffers(port_of_uart(number), transmit_bytes + UART_FIFO_LEN, receive_bytes + UART_FIFO_LEN);
    if (events && queue_length > 0) {
        *events = uarts[number].events = xQueueCreate(UBaseType_t(queue_length), sizeof(uart_event_t));
        create_system_task(post_uart_events, &uarts[number], "uart", configMAX_PRIORITIES);
        note_ready_for_input();
    }
    return ESP_OK;
}

esp_err_t uart_driver_delete(int number) {
    if (is_uart(number)) {
        uarts[number].has_driver = false;
    }
    return ESP_OK;
}

int uart_write_bytes(int number, const void *bytes, size_t count) {
    discourage_in_handler("uart_write_bytes()");
    if (!has_driver(number)) {
        return refuse("uart_write_bytes()", ESP_FAIL, "the port's driver is not installed, so nothing is sent");
    }
    serial_write(port_of_uart(number), static_cast<const uint8_t *>(bytes), count);
    return int(count);
}

int uart_tx_chars(int number, const char *bytes, uint32_t count) {
    return uart_write_bytes(number, bytes, is_uart(number) ? std::min(count, uint32_t(serial_room(port_of_uart(number)))) : 0);
}

int uart_read_bytes(int number, void *bytes, uint32_t count, TickType_t ticks) {
    if (!has_driver(number)) {
        call(setup.serial_call_ps);
        return refuse("uart_read_bytes()", ESP_FAIL, "the port's driver is not installed");
    }
    return read_port(port_of_uart(number), bytes, count, count, ticks, "uart_read_bytes()");
}

esp_err_t uart_wait_tx_done(int number, TickType_t ticks) {
    if (!has_driver(number)) {
        return ESP_FAIL;
    }
    call(setup.serial_call_ps);
    wait_until(std::min(serial_idle_ps(port_of_uart(number)), deadline_in(ticks)));
    return now() >= serial_idle_ps(port_of_uart(number)) ? ESP_OK : ESP_ERR_TIMEOUT;
}

esp_err_t uart_get_buffered_data_len(int number, size_t *count) { return has_driver(number) ? (*count = size_t(serial_available(port_of_uart(number))), ESP_OK) : ESP_FAIL; }

esp_err_t uart_flush_input(int number) {
    while (is_uart(number) && serial_read(port_of_uart(number), true) >= 0) {
    }
    return ESP_OK;
}

esp_err_t usb_serial_jtag_driver_install(usb_serial_jtag_driver_config_t *config) {
    serial_set_buffers(usb_port, config->tx_buffer_size, config->rx_buffer_size);
    return ESP_OK;
}

int usb_serial_jtag_write_bytes(const void *bytes, size_t count, TickType_t) {
    serial_write(usb_port, static_cast<const uint8_t *>(bytes), count);
    return int(count);
}

int usb_serial_jtag_read_bytes(void *bytes, uint32_t most, TickType_t ticks) { return read_port(usb_port, bytes, most > 0, most, ticks, "usb_serial_jtag_read_bytes()"); }

int uart_vfs_dev_port_set_tx_line_endings(int, esp_line_endings_t ending) {
    console_ending = unsigned(ending) <= ESP_LINE_ENDINGS_LF ? ending : ESP_LINE_ENDINGS_LF;
    return 0;
}

void uart_vfs_dev_use_driver(int) { console_has_driver = true; }
