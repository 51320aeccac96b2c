// Linux on a Raspberry Pi, as far as a program that reads a converter needs it. Its calls take the place of the C library's.
#pragma once

#include <dlfcn.h>

#include "../runtime/board.h"

// Declares a function that the program, and libstdc++, get in place of the C library's of this name.
#define IN_PLACE_OF(name) __asm__(#name) __attribute__((visibility("default")))

// Makes a call succeed, and do nothing.
#define GRANTED(name)                     \
    int grant_##name() IN_PLACE_OF(name); \
    int grant_##name() { return 0; }

// The C library's own.
#define REAL(name) reinterpret_cast<decltype(&::name)>(dlsym(RTLD_NEXT, #name))

namespace emghil::pi {

// Estimates for an idle Pi 4. Linux lets a sleep overrun by its timer slack of 50 us.
constexpr int64_t system_call_ps = 5 * microsecond;
constexpr int64_t sleep_overrun_ps = 60 * microsecond;
constexpr int64_t thread_wake_ps = 20 * microsecond;
constexpr int64_t edge_wake_ps = 50 * microsecond;
constexpr int gpio_count = 54;

// Threads: scheduler.cpp

struct Thread;

extern Thread *current;

// False before main()'s board is up, and while the runtime talks to the runner: those calls are meant for this PC.
bool is_program_calling();

Thread *start_thread(void *(*body)(void *), void *argument);
[[noreturn]] void end_thread(void *result);
void *join_thread(Thread *thread);

// Returns false if the deadline came first.
bool block_on(const void *object, int64_t deadline_ps = never);
void wake_all(const void *object);
void sleep_for(int64_t duration_ps);

// While it lives, no other thread runs.
struct Undivided {
    Undivided();
    ~Undivided();
};

// Time: time.cpp

int64_t from_seconds(int64_t seconds, int64_t nanoseconds);
int64_t deadline_of(int clock, int64_t seconds, int64_t nanoseconds);

// Pins and SPI: hardware.cpp

enum Edge { no_edge = 0, falling_edge = 1, rising_edge = 2, both_edges = 3 };

struct SpiDevice {
    int select_pin = 8; // Negative for none.
    bool select_high = false;
    int mode = 0;
    int64_t clock_hz = 125000000; // The device tree's, which no converter can follow.
};

void make_output(int pin);
void make_input(int pin);
void set_pull(int pin, bool up);
void set_level(int pin, bool high);
bool level(int pin);

// How many such edges the pin has had. Only DRDY ever changes by itself.
int64_t count_edges(int pin, Edge edge);

// Sleeps until something outside may have changed: DRDY, or the input from the host.
void await_outside(int64_t deadline_ps);

void select_device(const SpiDevice &device, bool selected);
void shift(const SpiDevice &device, const uint8_t *out, uint8_t *in, size_t count, int64_t clock_hz);

// Files: files.cpp

// What a file descriptor leads to, when that is not a file of this PC.
struct Device {
    virtual ~Device() = default;
    virtual long read(void *bytes, size_t most);
    virtual long write(const void *bytes, size_t count);
    virtual int control(unsigned long request, void *argument);
    virtual bool is_readable() { return true; }
    virtual bool has_news() { return false; } // POLLPRI
    bool blocks = true;
};

int add_device(Device *device);
Device *device_of(int descriptor);
int error(int number);

// These return null for a path that is not theirs.
Device *open_spidev(const char *path);
Device *open_sysfs_gpio(const char *path);

// A way to the host: ports.cpp

struct HostPort : Device {
    explicit HostPort(int number) : port(number) {}
    long read(void *bytes, size_t most) override;
    long write(const void *bytes, size_t count) override;
    int control(unsigned long request, void *argument) override;
    bool is_readable() override;
    const int port;
};

constexpr int console_port = 0, uart_port = 2;

} // namespace emghil::pi
