// The simulated microcontroller, on which both the Arduino calls and the C port stand.
#pragma once

#include <emghil/hooks.h>
#include <stdarg.h>

#include "link.h"

namespace emghil {

// Time and interrupts: clock.cpp

using Handler = void (*)();
enum class Trigger { low, high, change, falling, rising };

inline int64_t now() { return emghil_clock.now_ps; }
inline int64_t cycles(int64_t count) { return count * (second / setup.cpu_hz); }

// Works for so long. Interrupts that fall due make it longer.
void spend(int64_t duration_ps);

// The same, for a call that shows the firmware to be alive. Reading a pin is not one: a loop can do that for ever.
void call(int64_t duration_ps);

void wait_until(int64_t time_ps);
void wait_for_interrupt();
void mask_interrupts(bool masked);
bool interrupts_masked();
void attach_interrupt(int pin, Handler handler, Trigger trigger);
void hold_pin_interrupt(bool held);

// Returns the timer's number, or -1 when all are taken.
int start_timer(Handler handler, int64_t period_ps);
void set_timer_period(int timer, int64_t period_ps);
void stop_timer(int timer);
void note_ready_for_input();
void note_look_at_drdy();
void note_look_for_input();
void note_output();
void note_progress();
bool in_interrupt_handler();

// An operating system with tasks. While there is one, it keeps the time and serves the interrupts in place of clock.cpp.
struct Kernel {
    virtual void work(int64_t duration_ps) = 0;
    virtual void sleep_until(int64_t time_ps) = 0;
    virtual void mask(bool masked) = 0;
    virtual void pin_changed(int pin) = 0;
    virtual bool awaits_drdy() = 0;

    // Whether anything but the running task can still act.
    virtual bool has_other_work() = 0;
};

extern Kernel *kernel;

// For a kernel. Waits for the runner if the time granted has run out, and returns when it must be called again.
int64_t serve_runner();
extern int64_t arrivals_from_host;

// The calls under way on one stack, and the block that each has reached: loops.cpp. A scheduler keeps one for each task.
struct LoopTrail {
    struct Call {
        uintptr_t frame, caller, block;
    };
    static constexpr int deepest = 128;
    Call calls[deepest];
    int depth;
};

extern LoopTrail *loop_trail;

// What is known of the chip: chip.cpp

struct Drdy {
    bool high;
    int64_t falls;
    int64_t rises() const { return falls - (high ? 0 : 1); }
};

// Sends the pending messages and this one, and takes in the answer. Returns the length of its data, which is left to be received.
size_t ask(Message message, uint8_t detail, const void *head, size_t head_length, const void *body = nullptr, size_t body_length = 0);
Drdy drdy();
int64_t next_drdy_event_ps();
bool dout();
void drive_chip_pin(int pin, uint8_t level);
extern int64_t pause_ps, held_until_ps;

void set_spi_polarity(int mode);

// With no `out` it sends zeros; with no `in` it discards. They may be the same buffer.
void spi_transfer(const uint8_t *out, uint8_t *in, size_t count, int64_t clock_hz, int mode, bool lsb_first);

// For a controller that shifts while the processor runs on: exchanges one byte that starts now, and returns when it ends.
int64_t spi_start_byte(uint8_t &value, int64_t clock_hz, int mode, bool lsb_first);

extern int64_t spi_calls;

// While it is set, what is done to the chip is put down to this call, and not to the stack.
extern const Origin *acting_for;

// The fastest clock that the board can make without passing the one asked for.
int64_t spi_clock_hz(int64_t most_hz);

// Pins: pins.cpp

enum class Direction : uint8_t { input, pulled_up, output };

void set_direction(int pin, Direction direction);
Direction direction(int pin);
void write_pin(int pin, bool high);
bool read_pin(int pin);
bool written_level(int pin);

// A share of the converter's range, from 0 to just under 1.
double read_analog(int pin, int full_scale_millivolts);
void note_use(int pin, PinUse use);
extern int last_pin_lowered, last_pin_read;

// Serial ports: serial.cpp. Port 0 is Serial, 1 SerialUSB, 2 to 4 Serial1 to Serial3, 5 SoftwareSerial, 6 the network.

constexpr int usb_port = 1, software_port = 5, network_port = 6, port_count = 7;

void serial_open(int port, int64_t baud, int bits_per_byte);
void serial_set_buffers(int port, int64_t transmit_bytes, int64_t receive_bytes); // Negative leaves one as it is.
void serial_close(int port);
void serial_write(int port, const uint8_t *bytes, size_t count);
void serial_flush(int port);
int serial_room(int port);
int serial_available(int port);
int serial_read(int port, bool consume);
void receive_from_host(size_t count);

// Queues the bytes, and returns when the last of them has found room in the buffer.
int64_t serial_queue(int port, const uint8_t *bytes, size_t count);
int serial_waiting(int port); // As serial_available, but takes no time.
int64_t serial_next_arrival_ps(int port);
size_t serial_take(int port, uint8_t *bytes, size_t most); // Of those that are waiting.
int64_t serial_received_count(int port);                   // Since power-up.
int64_t serial_idle_ps(int port);
bool serial_is_open(int port);

// printf's formats, with a 32-bit long: format.cpp. The caller frees a new text.
int format_text(char *text, size_t room, const char *format, va_list values);
char *format_new_text(int &length, const char *format, va_list values);

} // namespace emghil
