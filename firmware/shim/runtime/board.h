// The simulated microcontroller, on which both the Arduino calls and the C port stand.
#pragma once

#include <emghil/hooks.h>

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
extern int64_t pause_ps;

void set_spi_polarity(int mode);

// With no `out` it sends zeros; with no `in` it discards. They may be the same buffer.
void spi_transfer(const uint8_t *out, uint8_t *in, size_t count, int64_t clock_hz, int mode, bool lsb_first);

// The fastest clock that the board can make without passing the one asked for.
int64_t spi_clock_hz(int64_t most_hz);

// Pins: pins.cpp

enum class Direction : uint8_t { input, pulled_up, output };

void set_direction(int pin, Direction direction);
Direction direction(int pin);
void write_pin(int pin, bool high);
bool read_pin(int pin);
bool written_level(int pin);
void note_use(int pin, PinUse use);
extern int last_pin_lowered, last_pin_read;

// Serial ports: serial.cpp. Port 0 is Serial, 1 SerialUSB, 2 to 4 Serial1 to Serial3, 5 SoftwareSerial.

constexpr int usb_port = 1, software_port = 5, port_count = 6;

void serial_open(int port, int64_t baud, int bits_per_byte);
void serial_close(int port);
void serial_write(int port, const uint8_t *bytes, size_t count);
void serial_flush(int port);
int serial_room(int port);
int serial_available(int port);
int serial_read(int port, bool consume);
void receive_from_host(size_t count);

} // namespace emghil
