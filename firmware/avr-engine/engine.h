// An ATmega328P or ATmega2560, in a process of its own. The user's simavr executes the instructions, and keeps the ADC,
// EEPROM and watchdog. Interrupts, timers, pins, SPI and the UARTs are modelled here, since simavr's are not timed as the
// datasheet has them. AvrMessages.cs is the other end of the pipe.
#pragma once

#include <sim_avr.h>
#include <sim_core.h>
#include <stdint.h>

#include <algorithm>
#include <iterator>
#include <vector>

#include "runtime/link.h"

namespace engine {

using emghil::Message;
using emghil::PinUse;
using emghil::Wired;
using Cycle = avr_cycle_count_t;

constexpr Cycle never = UINT64_MAX / 2;
constexpr int port_count = 11; // A to L, which skips I.
constexpr int pin_count = 8 * port_count;
constexpr uint8_t no_pin = 0xFF;
constexpr uint32_t no_address = UINT32_MAX;
constexpr uint16_t EIFR = 0x3C, WDTCSR = 0x60;

// The first thing that the runner sends. Flash and EEPROM follow it, and for a sketch the addresses of loop() and of reading Serial.
struct Setup {
    int64_t is_mega, cpu_hz;
    int64_t host_uart;      // Negative when the host is wired to all of them.
    int64_t static_end;     // The first address above the variables; 0 if the file does not say.
    int64_t heap_end_at;    // The address of avr-libc's __brkval; 0 without one.
    int64_t quiet_after_ps; // How long the firmware may leave SPI and the UARTs alone before it is surveyed.
    int64_t flash_length, eeprom_length, loop_count, input_count;
    int16_t input_millivolts[pin_count]; // Negative where the user has set none.
    uint8_t numbers[pin_count]; // Each pin's Arduino number, by 8 * port + bit.
    Wired wires[pin_count];
};

// Beside those of link.h. None waits for an answer.
enum class Report : uint8_t { usage = 128, survey, crash, cut_byte, uart_mode };

enum class Crash : uint8_t {
    watchdog,
    restarted,
    unhandled_interrupt,
    left_program,
    invalid_instruction,
    outside_memory,
    stack_reached_variables,
    stack_reached_heap,
    slept_for_ever,
    spi_on_uart,
    clock_prescaler,
};

// Where the processor is, and then the calls that led there.
struct Where {
    uint32_t addresses[6];
};

// main.cpp
extern Setup setup;
extern avr_t *avr;
extern uint64_t disturbances; // Counts all that can make a repeating loop act differently.
inline Cycle now() { return avr->cycle; }
inline uint8_t &reg(uint16_t address) { return avr->data[address]; }
inline uint16_t opcode_at(uint32_t address) { return uint16_t(avr->flash[address] | avr->flash[address + 1] << 8); }
int64_t picoseconds(Cycle cycle);
Cycle cycle_at(int64_t time_ps);
Cycle next_event();
void attend_at(Cycle cycle);
void on_read(uint16_t address, avr_io_read_t read, void *context = nullptr);
void on_write(uint16_t address, avr_io_write_t write, void *context = nullptr);
uint8_t ones_written(uint8_t value);
[[noreturn]] void crash(Crash cause, int64_t value = 0);

// pipe.cpp
void open_pipe();
void read_pipe(void *bytes, size_t length);
void post(uint8_t kind, Cycle time, uint8_t detail, const void *head, size_t head_length, const void *body = nullptr, size_t body_length = 0);
void post_from_here(uint8_t kind, Cycle time, uint8_t detail, const void *body, size_t body_length);
void flush_pipe();
void warn(const char *text);

// chip.cpp
extern Cycle pause_at;
size_t ask_to_go_on(bool is_ready, const void *status, size_t length);
Cycle follow_drdy(bool may_ask);
bool dout();
void drive_chip(int pin, uint8_t level);
void set_sclk_idle(bool high);
uint8_t exchange(Cycle start, uint8_t byte, const emghil::SpiTiming &timing);

// interrupts.cpp
extern bool may_be_pending, is_asleep;
extern int64_t pin_interrupts;
void add_interrupt(int vector, uint8_t *flags, uint8_t flag, uint16_t enables, uint8_t enable, bool clears_flag);
void adopt_interrupts();
void fall_asleep();
void serve_interrupt();

// pins.cpp
void attach_pins();
void set_drdy(bool high);
void drive_changed_pins();
void note_select();
bool is_output(int pin);
Cycle drdy_watched_at();
uint16_t ports_read_since(Cycle cycle);

// spi.cpp
void attach_spi();
bool spi_is_busy();
bool spi_owns(int pin);
void cut_spi_byte();
Cycle run_spi();

// timers.cpp
void attach_timers();
Cycle run_timers();

// uart.cpp
extern Cycle uart_polled_at;
void attach_uarts();
void receive_from_host(size_t count);
bool uart_listens();
void flush_uarts();
Cycle run_uarts();

// stack.cpp
extern uint16_t last_sp;
extern int handler_depth;
extern int64_t stack_peak;
extern Where stack_peak_place;
inline uint16_t sp() { return uint16_t(reg(R_SPL) | reg(R_SPH) << 8); }
void prepare_ram();
void stack_moved(uint32_t from);
void stack_entered_handler(uint32_t from, int vector);
uint32_t caller();
int running_vector();
Where where(uint32_t address);

// usage.cpp
extern Cycle alive_at, repeated_at;
extern bool has_waited;
extern Cycle *last_run;
void prepare_usage();
void note_work();
void note_life();
void note_clock_read();
void note_frame(bool is_waiting);
Cycle note_waited_for_uart();
void note_sleep(Cycle cycles);
void note_handler(bool is_running);
void note_mask(bool is_masked, uint32_t address);
void went_back();
Cycle take_sample();
void post_usage();
void post_survey(Cycle since);
Cycle latest_run(const std::vector<uint32_t> &addresses);

} // namespace engine
