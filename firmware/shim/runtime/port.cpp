#include <emghil_port.h>

#include "board.h"

namespace {

int64_t port_spi_hz;
int port_spi_mode;
int port_uart = emghil::usb_port;

} // namespace

void emghil_pin_write(emghil_pin pin, bool high) {
    emghil::call(emghil::setup.pin_write_ps);
    if (emghil::direction(pin) != emghil::Direction::output) {
        emghil::set_direction(pin, high ? emghil::Direction::pulled_up : emghil::Direction::input);
        emghil::set_direction(pin, emghil::Direction::output);
    }
    emghil::write_pin(pin, high);
}

bool emghil_pin_read(emghil_pin pin) {
    emghil::spend(emghil::setup.pin_read_ps);
    return emghil::read_pin(pin);
}

void emghil_spi_init(uint32_t clock_hz, int mode) {
    if (clock_hz < 1000 || mode < 0 || mode > 3) {
        emghil::fail("called emghil_spi_init(%u, %d){place}, which needs a clock of 1000 Hz or more and a mode from 0 to 3", clock_hz, mode);
    }
    emghil::call(emghil::setup.spi_transaction_ps);
    port_spi_hz = clock_hz;
    port_spi_mode = mode;
    emghil::set_spi_polarity(mode);
}

void emghil_spi_transfer(const uint8_t *out, uint8_t *in, size_t count) {
    if (port_spi_hz == 0) {
        emghil::fail("called emghil_spi_transfer(){place} before emghil_spi_init()");
    }
    emghil::spi_transfer(out, in, count, port_spi_hz, port_spi_mode, false);
}

void emghil_delay_us(uint32_t microseconds) { emghil::call(microseconds * emghil::microsecond); }

void emghil_delay_ms(uint32_t milliseconds) {
    emghil::call(emghil::setup.clock_read_ps);
    const int64_t longest_ms = (emghil::never - emghil::now()) / emghil::millisecond;
    emghil::wait_until(emghil::now() + (milliseconds < longest_ms ? milliseconds : longest_ms) * emghil::millisecond);
}

uint32_t emghil_micros() {
    emghil::call(emghil::setup.clock_read_ps);
    const auto count = uint32_t(emghil::now() / emghil::microsecond);
    return emghil::setup.family == emghil::Family::avr ? count & ~3u : count; // Timer 0 ticks every 4 us.
}

uint32_t emghil_millis() {
    emghil::call(emghil::setup.clock_read_ps / 4);
    return uint32_t(emghil::now() / emghil::millisecond);
}

void emghil_on_drdy(void (*handler)()) { emghil::attach_interrupt(EMGHIL_PIN_DRDY, handler, emghil::Trigger::falling); }
void emghil_interrupts_disable() { emghil::mask_interrupts(true); }
void emghil_interrupts_enable() { emghil::mask_interrupts(false); }
void emghil_wait_for_interrupt() { emghil::wait_for_interrupt(); }

void emghil_uart_init(uint32_t baud) {
    constexpr int serial1 = 2;
    port_uart = baud == 0 ? emghil::usb_port : serial1;
    emghil::serial_open(port_uart, baud, 10);
}

void emghil_uart_write(const void *bytes, size_t count) { emghil::serial_write(port_uart, static_cast<const uint8_t *>(bytes), count); }

size_t emghil_uart_read(void *bytes, size_t most) {
    size_t count = 0;
    for (int value; count < most && (value = emghil::serial_read(port_uart, true)) >= 0;) {
        static_cast<uint8_t *>(bytes)[count++] = uint8_t(value);
    }
    return count;
}
