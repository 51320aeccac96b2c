/* Firmware in plain C on emghil_port.h. It streams the chip's test signal at 500 SPS, a line of eight decimal codes a frame.
 *
 *     emghil firmware firmware/port/example --for 1s
 */
#include <emghil_port.h>
#include <stdio.h>

enum { RESET = 0x06, START = 0x08, RDATAC = 0x10, SDATAC = 0x11, WREG = 0x40 };
enum { CONFIG1 = 0x01, CHANNELS = 8 };

static volatile bool data_ready;

static void on_drdy(void) { data_ready = true; }

static void exchange(const uint8_t *out, uint8_t *in, size_t count) {
    emghil_pin_write(EMGHIL_PIN_CS, false);
    emghil_spi_transfer(out, in, count);
    emghil_delay_us(3); /* 4 tCLK before CS rises... */
    emghil_pin_write(EMGHIL_PIN_CS, true);
    emghil_delay_us(10); /* ...and the 18 that the slowest command takes. */
}

static void command(uint8_t opcode) { exchange(&opcode, NULL, 1); }

static void configure(void) {
    /* CONFIG1 to CH8SET: 500 SPS, internal test signal and reference, every channel on the test signal at gain 6. */
    static const uint8_t registers[] = {WREG | CONFIG1, 12 - 1, 0x86, 0x10, 0xC0, 0x00, 5, 5, 5, 5, 5, 5, 5, 5};
    emghil_delay_ms(200); /* Power-on reset. */
    command(RESET);
    command(SDATAC);
    exchange(registers, NULL, sizeof registers);
    emghil_delay_ms(160); /* The reference settles. */
}

static void send_frame(void) {
    uint8_t frame[3 + 3 * CHANNELS];
    char line[10 * CHANNELS];
    int length = 0;
    exchange(NULL, frame, sizeof frame);
    for (int channel = 1; channel <= CHANNELS; channel++) {
        const uint8_t *bytes = frame + 3 * channel;
        const long code = (int8_t)bytes[0] * 65536L + bytes[1] * 256L + bytes[2];
        length += snprintf(line + length, sizeof line - (size_t)length, "%ld%c", code, channel < CHANNELS ? ',' : '\n');
    }
    emghil_uart_write(line, (size_t)length);
}

int main(void) {
    emghil_uart_init(921600);
    emghil_spi_init(2000000, 1);
    configure();
    emghil_on_drdy(on_drdy);
    command(START);
    command(RDATAC);
    for (;;) {
        while (!data_ready) {
            emghil_wait_for_interrupt();
        }
        data_ready = false;
        send_frame();
    }
}
