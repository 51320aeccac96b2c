// All that the models know of the world around them. The engine implements it.
#pragma once

#include <stddef.h>

#include "timeline.h"

namespace stm32 {

constexpr unsigned place_depth = 6;

// The instruction under way, and the calls that led to it. Unknown ones are all ones.
struct Place {
    uint32_t stack[place_depth] = {~0u, ~0u, ~0u, ~0u, ~0u, ~0u};
};

Place here();

// In each text, the runner turns {place} into the function and line.
#define STM32_PRINTF __attribute__((format(printf, 2, 3)))

// Tells the user once for each text.
void warn(const Place &place, const char *format, ...) STM32_PRINTF;

// Ends the run. The text completes "the firmware ...".
[[noreturn]] void fail(const Place &place, const char *format, ...) STM32_PRINTF;

// Ends the run without a verdict, since the firmware needs something that has no model.
[[noreturn]] void give_up(const Place &place, const char *format, ...) STM32_PRINTF;

// What a pin of the processor is wired to on the chip.
enum class Wire : uint8_t { nothing, cs, control, drdy, sclk, din, dout };

enum class Level : uint8_t { low, high, floating };

struct SpiByte {
    Ps half_clock_ps;
    uint8_t mode;
    uint8_t lsb_first;
    uint8_t sent;
};

class ChipWires {
public:
    virtual ~ChipWires() = default;
    virtual Wire wire_at(int pin) const = 0;

    // -1 if the user has not mapped it.
    virtual int pin_of(Wire wire) const = 0;

    virtual void drive(int pin, Level level) = 0;
    virtual bool is_selected() const = 0;
    virtual bool is_drdy_high() const = 0;
    virtual bool is_dout_high() = 0;
    virtual void begin_byte(const SpiByte &byte, const Place &place) = 0;

    // At the byte's last edge. Returns what came in.
    virtual uint8_t end_byte() = 0;
};

// The ports in the runner's order: USART1 to USART6 are 0 to 5.
constexpr int usb_port = 6;

// A host that sends faster than the port can take loses what is beyond this.
constexpr size_t most_waiting_bytes = 1 << 20;

class HostWires {
public:
    virtual ~HostWires() = default;
    virtual bool is_wired_to(int port) const = 0;

    // The last of the bytes has just left.
    virtual void send(int port, const uint8_t *bytes, size_t count) = 0;

    virtual void note_rate(int port, double baud) = 0;
};

// What the accesses of the firmware meant, by which the engine knows a loop that only waits.
struct Effects {
    // An access changed a peripheral, so that doing it again would not be the same.
    bool changed = false;

    // What was read holds until then, or until the next event.
    Ps steady_until_ps = never;

    // The firmware is tending a transfer, so its waiting is load.
    bool is_work = false;

    void holds_until(Ps time_ps) { steady_until_ps = least(steady_until_ps, time_ps); }
};

inline Effects effects;

} // namespace stm32
