// The pipe to the runner, which holds the chip. Messages.cs is its other end.
// Messages pile up here, and cross only when the firmware needs an answer.
#pragma once

#include <stddef.h>
#include <stdint.h>

namespace emghil {

constexpr int pin_count = 256;
constexpr size_t longest_payload = 4096;
constexpr size_t longest_preview = 256;
constexpr int64_t never = INT64_MAX / 2;
constexpr int64_t microsecond = 1000000;
constexpr int64_t millisecond = 1000 * microsecond;
constexpr int64_t second = 1000 * millisecond;

enum class Family : int64_t { teensy, sam, avr, esp32, pic32, raspberry_pi };
enum class Wired : uint8_t { nothing, chip_input, chip_control, drdy, dout };

// The board profile and the wiring: the first thing that the runner sends.
struct Setup {
    Family family;
    int64_t cpu_hz;
    int64_t pin_mode_ps, pin_write_ps, pin_read_ps, fast_pin_ps, analog_read_ps;
    int64_t clock_read_ps, main_loop_ps, interrupt_ps;
    int64_t spi_call_ps, spi_gap_ps, spi_transaction_ps;
    int64_t serial_call_ps, serial_byte_ps, uart_buffer_bytes, usb_byte_ps, usb_buffer_bytes;
    int64_t host_port; // Negative when the host is wired to every port.
    int64_t endless_after_ps;
    int64_t boot_ps, usb_hold_ps, uart_receive_bytes, board_pin_count, first_analog_pin;
    Wired pins[pin_count];
    int32_t input_millivolts[pin_count]; // Negative where the user has set none.
};

enum class Message : uint8_t {
    // These wait for an Answer.
    pause,    // The time granted has run out. Detail: the pause_ bits. Payload: when it last made progress.
    look,     // Asks for the state of the chip's outputs.
    transfer, // Payload: an Origin, SpiTiming and the bytes out.
    // These do not.
    previewed_transfer, // As transfer, with the bytes in known from a preview.
    pin,                // Detail: the pin. Payload: an Origin, then 0 low, 1 high, 2 not driven.
    sclk_idle,          // Detail: the level at which SCLK rests from now on.
    serial,             // Detail: the port. Payload: SerialTiming and the bytes.
    pin_use,            // Detail: the pin. Payload: a PinUse.
    warning,            // Payload: an Origin and the text.
    failure,            // Detail: exited, for a program that may end and has done so without an error.
    failure_address,
    serial_release, // Payload: when the writes that are held leave.
};

// Whether the firmware is ready for input, and what it has looked for since the last pause.
constexpr uint8_t pause_ready = 1, pause_awaits_drdy = 2, pause_awaits_input = 4;

// The calls under way, innermost first, from which the runner finds the user's source lines.
struct Origin {
    uint32_t addresses[12];
};

Origin here();

constexpr uint8_t exited = 1;

enum class PinUse : uint8_t { watched, selects, written_as_input };

struct SpiTiming {
    int64_t byte_ps, gap_ps, mode, lsb_first;
};

struct SerialTiming {
    int64_t sent_ps, byte_ps, blocked_ps;
    int64_t held_until_ps = 0; // 0 unless the write ends in a USB packet that waits to be filled.
};

struct Answer {
    int64_t pause_ps;
    int64_t drdy_falls, drdy_high;
    int64_t drdy_edge_ps;     // Left alone, DRDY changes then...
    int64_t drdy_known_ps;    // ...and not again before then.
    int64_t dout_high;
    int64_t preview_until_ps; // Zeros clocked out by then, as in the last transfer, bring in the preview.
    int64_t preview_length, data_length;
    int64_t held_until_ps; // An operating system runs another program until then.
};

extern Setup setup;
extern volatile bool waiting_for_runner;

void open_link();
void post(Message message, uint8_t detail, const void *head, size_t head_length, const void *body = nullptr, size_t body_length = 0);
void flush_link();
void receive(void *bytes, size_t length);

// Tells the user once, however often it happens. The runner fills in {place} from the stack.
void warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Ends the run. The text completes "the firmware ...", and the runner fills in {place} from the stack.
[[noreturn]] void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

void catch_crashes();

} // namespace emghil
