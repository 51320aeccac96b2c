/* The calls to port onto when firmware is not written for Arduino (STM32 HAL, Zephyr, ESP-IDF, bare metal).
 * emghil provides them, and puts this header on the include path. Each takes time as the board profile says. */
#ifndef EMGHIL_PORT_H
#define EMGHIL_PORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The chip's pins, which need no --pin. CS, RESET and PWDN start high, and START low. */
typedef enum { EMGHIL_PIN_CS = 250, EMGHIL_PIN_DRDY, EMGHIL_PIN_START, EMGHIL_PIN_RESET, EMGHIL_PIN_PWDN } emghil_pin;

void emghil_pin_write(emghil_pin pin, bool high);
bool emghil_pin_read(emghil_pin pin);

/* The clock is taken exactly as given. The mode is 0 to 3. Bytes go most significant bit first. */
void emghil_spi_init(uint32_t clock_hz, int mode);

/* Blocks until done, and leaves CS alone. With no `out` it sends zeros; with no `in` it discards what comes back. */
void emghil_spi_transfer(const uint8_t *out, uint8_t *in, size_t count);

void emghil_delay_us(uint32_t microseconds);
void emghil_delay_ms(uint32_t milliseconds);
uint32_t emghil_micros(void);
uint32_t emghil_millis(void);

/* Runs the handler as an interrupt each time DRDY falls. NULL turns that off. */
void emghil_on_drdy(void (*handler)(void));
void emghil_interrupts_disable(void);
void emghil_interrupts_enable(void);

/* Sleeps until an interrupt is pending, bytes arrive, or the 1 ms tick comes. */
void emghil_wait_for_interrupt(void);

/* 8N1 at this rate, or with 0 the board's USB serial port. */
void emghil_uart_init(uint32_t baud);

/* Blocks while the transmit buffer is full. */
void emghil_uart_write(const void *bytes, size_t count);

/* Takes what has arrived, up to `most` bytes, without waiting. Returns how many. */
size_t emghil_uart_read(void *bytes, size_t most);

#ifdef __cplusplus
}
#endif

#endif
