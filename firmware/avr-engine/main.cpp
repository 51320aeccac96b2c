// Sets the processor up, and runs it one instruction at a time.
#include <avr_eeprom.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include <vector>

#include "engine.h"

namespace engine {

Setup setup;
avr_t *avr;
uint64_t disturbances;

namespace {

// What a pause or a crash tells the runner.
struct Status {
    int64_t alive_ps, drdy_watched_ps, input_sought_ps; // 0 for never.
    int64_t pin_interrupts, stack_peak;
    Where stack_peak_place;
};

// The first byte of the data that end a pause. The host's bytes follow it.
enum class Request : uint8_t { run, survey, flush };

struct Hooks {
    avr_io_read_t read;
    avr_io_write_t write;
};

// simavr does not bound every access, so both memories span all that an instruction can address.
constexpr size_t data_space = 1 << 16, program_space = (1 << 24) + 8;
constexpr uint16_t EECR = 0x3F, CLKPR = 0x61, ADCSRA = 0x7A, TWCR = 0xBC;
constexpr int64_t boot_wait_ps = 1500 * emghil::millisecond; // Hosts give an Arduino about this long.
constexpr int64_t recent_ps = 10 * emghil::millisecond;

Hooks of_simavr[MAX_IOs];
Cycle attention, surveyed_at, quiet_cycles;
std::vector<uint32_t> loop_addresses, input_addresses;
avr_run_t usual_run;
bool is_ready, met_invalid_instruction;

void log_of_simavr(avr_t *, const int, const char *format, va_list) { met_invalid_instruction |= strstr(format, "Invalid Opcode") != nullptr; }

uint8_t read_of_simavr(avr_t *, avr_io_addr_t address, void *context) {
    note_work();
    return of_simavr[AVR_DATA_TO_IO(address)].read(avr, address, context);
}

void write_of_simavr(avr_t *, avr_io_addr_t address, uint8_t value, void *context) {
    const avr_io_write_t write = of_simavr[AVR_DATA_TO_IO(address)].write;
    if (write) {
        write(avr, address, value, context);
    } else {
        reg(address) = value;
    }
    may_be_pending = true;
    note_work();
}

// Waiting for the ADC, the EEPROM or I2C is part of the work.
uint8_t read_busy_flag(avr_t *, avr_io_addr_t address, void *) {
    note_work();
    return reg(address);
}

void write_prescaler(avr_t *, avr_io_addr_t, uint8_t value, void *) {
    if (value & 0x0F) {
        crash(Crash::clock_prescaler);
    }
}

void watch_peripherals_of_simavr() {
    std::vector<bool> enables(MAX_IOs);
    for (int i = 0; i < avr->interrupts.vector_count; i++) {
        if (const uint16_t address = uint16_t(avr->interrupts.vector[i]->enable.reg)) {
            enables[AVR_DATA_TO_IO(address)] = true;
        }
    }
    for (size_t io = 0; io < MAX_IOs; io++) {
        of_simavr[io] = {avr->io[io].r.c, avr->io[io].w.c};
        avr->io[io].r.c = of_simavr[io].read ? read_of_simavr : nullptr;
        avr->io[io].w.c = of_simavr[io].write || enables[io] ? write_of_simavr : nullptr;
    }
    for (const uint16_t address : {EECR, ADCSRA, TWCR}) {
        if (!of_simavr[AVR_DATA_TO_IO(address)].read) {
            on_read(address, read_busy_flag);
        }
    }
    on_write(CLKPR, write_prescaler);
}

uint8_t *widened(uint8_t *memory, size_t length, size_t new_length) {
    uint8_t *wide = static_cast<uint8_t *>(calloc(new_length, 1));
    memcpy(wide, memory, length);
    return wide;
}

std::vector<uint32_t> read_addresses(int64_t count) {
    std::vector<uint32_t> addresses(static_cast<size_t>(count));
    read_pipe(addresses.data(), addresses.size() * sizeof(uint32_t));
    return addresses;
}

void power_up() {
    read_pipe(&setup, sizeof setup);
    avr_global_logger_set(log_of_simavr);
    avr = avr_make_mcu_by_name(setup.is_mega ? "atmega2560" : "atmega328p");
    avr_init(avr);
    avr->frequency = uint32_t(setup.cpu_hz);
    avr->vcc = avr->avcc = avr->aref = 5000;
    avr->run_cycle_limit = 1;
    avr->data = widened(avr->data, avr->ramend + 1u, data_space);
    avr->flash = widened(avr->flash, avr->flashend + 1, program_space);
    usual_run = avr->run;
    read_pipe(avr->flash, size_t(setup.flash_length));

    std::vector<uint8_t> eeprom(size_t(setup.eeprom_length));
    read_pipe(eeprom.data(), eeprom.size());
    avr_eeprom_desc_t contents{eeprom.data(), 0, uint32_t(std::min<size_t>(eeprom.size(), avr->e2end + 1))};
    if (contents.size > 0) {
        avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &contents);
    }
    loop_addresses = read_addresses(setup.loop_count);
    input_addresses = read_addresses(setup.input_count);
    quiet_cycles = cycle_at(setup.quiet_after_ps);

    watch_peripherals_of_simavr();
    attach_pins();
    attach_spi();
    attach_timers();
    attach_uarts();
    adopt_interrupts();
    prepare_ram();
    prepare_usage();
}

// Ends the process if simavr itself loops: virtual time has stood still for seconds of processor time.
void guard_against_stall() {
    struct sigaction action {};
    action.sa_flags = SA_RESTART;
    action.sa_handler = [](int) {
        static Cycle before = never;
        if (now() == before) {
            _exit(EXIT_FAILURE);
        }
        before = now();
    };
    sigaction(SIGVTALRM, &action, nullptr);
    const itimerval period{{2, 0}, {2, 0}};
    setitimer(ITIMER_VIRTUAL, &period, nullptr);
}

bool has_finished_setup() {
    if (!loop_addresses.empty()) {
        return latest_run(loop_addresses) > 0 || latest_run(input_addresses) > 0;
    }
    return (has_waited && uart_listens()) || picoseconds(now()) >= boot_wait_ps;
}

Status status_now() {
    // Without a sketch's symbols, a receiver that is on has to be taken for waiting.
    const Cycle sought_at = loop_addresses.empty() && uart_listens() ? now() : latest_run(input_addresses);
    return {picoseconds(alive_at), picoseconds(drdy_watched_at()), picoseconds(sought_at), pin_interrupts, stack_peak, stack_peak_place};
}

void take_pause() {
    is_ready = is_ready || has_finished_setup();
    const Status status = status_now();
    const size_t length = ask_to_go_on(is_ready, &status, sizeof status);
    Request request;
    read_pipe(&request, 1);
    receive_from_host(length - 1);
    if (request == Request::survey) {
        post_survey(now() - std::min(now(), cycle_at(recent_ps)));
    } else if (request == Request::flush) {
        flush_uarts();
    }
}

// Deals with all that is due, and works out when something next can be.
void attend() {
    const Cycle spi_at = run_spi();
    while (now() >= pause_at && !spi_is_busy()) {
        take_pause();
    }
    if (now() >= std::max(alive_at, surveyed_at) + quiet_cycles) {
        post_survey(now() - quiet_cycles + cycle_at(recent_ps));
        surveyed_at = now();
    }
    const Cycle drdy_at = follow_drdy(!spi_is_busy());
    attention = std::min({spi_at, drdy_at, run_timers(), run_uarts(), take_sample(), spi_is_busy() ? never : pause_at});
}

Cycle timer_of_simavr() { return avr->cycle_timers.timer ? avr->cycle_timers.timer->when : never; }

void run_timers_of_simavr() {
    avr_cycle_timer_process(avr);
    may_be_pending = true;
    disturbances++;
    if (avr->run != usual_run) {
        const int prescaler = (reg(WDTCSR) & 0x07) | (reg(WDTCSR) & 0x20) >> 2;
        crash(Crash::watchdog, 16 << prescaler);
    }
}

// The instruction at avr->pc has just run, and did something rare.
void look_into(uint32_t next) {
    if (met_invalid_instruction) {
        crash(Crash::invalid_instruction, opcode_at(avr->pc));
    }
    if (next == 0) {
        crash(running_vector() != 0 ? Crash::unhandled_interrupt : Crash::restarted, running_vector());
    }
    if (avr->state == cpu_Sleeping) {
        avr->state = cpu_Running;
        fall_asleep();
    }
    if (avr->state != cpu_Running) {
        crash(Crash::outside_memory);
    }
    if (next >= setup.flash_length) {
        crash(Crash::left_program, next);
    }
}

// Returns whether an interrupt may follow: one more instruction runs after that which enables them.
inline bool step() {
    const uint32_t from = avr->pc;
    const uint8_t was_enabled = avr->sreg[S_I];
    last_run[from / 2] = now();
    const uint32_t next = avr_run_one(avr);
    if (avr->state != cpu_Running || next - 1 >= setup.flash_length - 1 || met_invalid_instruction) {
        look_into(next);
    }
    avr->pc = next;
    if (avr->sreg[S_I] != was_enabled) {
        note_mask(was_enabled, from);
    }
    if (sp() != last_sp) {
        stack_moved(from);
    }
    if (next <= from && avr->sreg[S_I] == was_enabled) {
        went_back();
    }
    return was_enabled;
}

[[noreturn]] void run() {
    for (;;) {
        bool may_interrupt = true;
        if (is_asleep) {
            const Cycle slept = std::max(next_event(), now()) - now();
            avr->cycle += slept;
            note_sleep(slept);
        } else {
            may_interrupt = step();
        }
        if (now() >= timer_of_simavr()) {
            run_timers_of_simavr();
        }
        if (now() >= attention) {
            attend();
        }
        if (may_be_pending && may_interrupt && avr->sreg[S_I]) {
            serve_interrupt();
        }
    }
}

} // namespace

int64_t picoseconds(Cycle cycle) { return int64_t(__int128(cycle) * emghil::second / setup.cpu_hz); }

Cycle cycle_at(int64_t time_ps) { return Cycle((__int128(time_ps) * setup.cpu_hz + emghil::second - 1) / emghil::second); }

Cycle next_event() { return std::min(attention, timer_of_simavr()); }

void attend_at(Cycle cycle) { attention = std::min(attention, cycle); }

void on_read(uint16_t address, avr_io_read_t read, void *context) {
    avr->io[AVR_DATA_TO_IO(address)].r.c = read;
    avr->io[AVR_DATA_TO_IO(address)].r.param = context;
}

void on_write(uint16_t address, avr_io_write_t write, void *context) {
    avr->io[AVR_DATA_TO_IO(address)].w.c = write;
    avr->io[AVR_DATA_TO_IO(address)].w.param = context;
}

// simavr does SBI and CBI by reading and writing the whole register, where the processor touches one bit.
uint8_t ones_written(uint8_t value) {
    const uint16_t opcode = opcode_at(avr->pc);
    switch (opcode & 0xFF00) {
    case 0x9A00: return uint8_t(1 << (opcode & 7));
    case 0x9800: return 0;
    default: return value;
    }
}

void crash(Crash cause, int64_t value) {
    flush_uarts();
    const struct {
        Status status;
        int64_t value;
    } body{status_now(), value};
    post_from_here(uint8_t(Report::crash), now(), uint8_t(cause), &body, sizeof body);
    flush_pipe();
    _exit(0);
}

} // namespace engine

int main() {
    engine::open_pipe();
    engine::power_up();
    engine::guard_against_stall();
    engine::attend();
    engine::run();
}
