// An interrupt is taken whenever its flag and its enable bit are both set, however old the flag is. The lowest vector goes first.
#include <algorithm>
#include <vector>

#include "engine.h"

namespace engine {

bool may_be_pending, is_asleep;
int64_t pin_interrupts;

namespace {

struct Source {
    int vector;
    uint8_t *flags; // Null for one that only simavr's own queue shows.
    uint8_t flag;
    uint16_t enables;
    uint8_t enable;
    bool clears_flag;
    avr_int_vector_t *of_simavr;
};

enum SleepMode { idle, adc_noise_reduction, power_down, power_save, standby = 6, extended_standby };

constexpr uint16_t SMCR = 0x53;
constexpr uint8_t SE = 0x01, WDE = 0x08;
constexpr Cycle wake_cycles = 4;
constexpr Cycle crystal_start_cycles = 16384; // With the fuses of an Uno or a Mega.

std::vector<Source> sources;

int watchdog_vector() { return setup.is_mega ? 12 : 6; }
int sleep_mode() { return reg(SMCR) >> 1 & 7; }

bool is_pending(const Source &source) {
    return (reg(source.enables) & source.enable) && (source.flags ? (*source.flags & source.flag) != 0 : source.of_simavr->pending);
}

// With the I/O clock stopped, an edge is seen only on a Mega's INT0 to INT3.
bool wakes(const Source &source) {
    const int mode = sleep_mode();
    if (mode == idle) {
        return true;
    }
    if (source.flags == &reg(EIFR)) {
        return setup.is_mega && source.vector <= 4;
    }
    const bool is_timer2 = source.vector > watchdog_vector() && source.vector <= watchdog_vector() + 3;
    const bool keeps_timer2 = mode != power_down && mode != standby;
    return source.vector <= watchdog_vector() || (is_timer2 && keeps_timer2) || (mode == adc_noise_reduction && !source.flags);
}

void clear(const Source &source) {
    if (source.of_simavr) {
        avr_clear_interrupt(avr, source.of_simavr);
    } else if (source.clears_flag) {
        *source.flags &= uint8_t(~source.flag);
    }
}

void enter(const Source &source) {
    const uint32_t from = avr->pc;
    if (is_asleep) {
        const bool crystal_stopped = sleep_mode() == power_down || sleep_mode() == power_save;
        const Cycle delay = wake_cycles + (crystal_stopped ? crystal_start_cycles : 0);
        is_asleep = false;
        avr->cycle += delay;
        note_sleep(delay);
    }
    clear(source);
    _avr_push_addr(avr, from);
    avr->sreg[S_I] = 0;
    note_mask(true, from);
    stack_entered_handler(from, source.vector);
    avr->pc = uint32_t(source.vector) * avr->vector_size;
    avr->cycle += 2u + avr->address_size;
    pin_interrupts += source.vector < watchdog_vector();
    disturbances++;
}

} // namespace

void add_interrupt(int vector, uint8_t *flags, uint8_t flag, uint16_t enables, uint8_t enable, bool clears_flag) {
    sources.push_back({vector, flags, flag, enables, enable, clears_flag, nullptr});
}

// Takes over the interrupts of the peripherals that stay simavr's.
void adopt_interrupts() {
    for (int i = 0; i < avr->interrupts.vector_count; i++) {
        avr_int_vector_t *vector = avr->interrupts.vector[i];
        if (std::none_of(sources.begin(), sources.end(), [vector](const Source &source) { return source.vector == vector->vector; })) {
            sources.push_back({vector->vector, nullptr, 0, uint16_t(vector->enable.reg), uint8_t(1 << vector->enable.bit), true, vector});
        }
    }
    std::stable_sort(sources.begin(), sources.end(), [](const Source &a, const Source &b) { return a.vector < b.vector; });
}

void fall_asleep() {
    is_asleep = reg(SMCR) & SE;
    may_be_pending = true;
    has_waited |= is_asleep;
    disturbances++;
    if (is_asleep && !avr->sreg[S_I] && !(reg(WDTCSR) & WDE)) {
        crash(Crash::slept_for_ever);
    }
    if (is_asleep && sleep_mode() != idle) {
        warn("sleeps more deeply than in idle mode. That stops millis() and the UART on the real processor, and here they run on");
    }
}

// To be called with interrupts enabled.
void serve_interrupt() {
    avr->interrupts.pending.read = avr->interrupts.pending.write;
    for (const Source &source : sources) {
        if (is_pending(source) && (!is_asleep || wakes(source))) {
            enter(source);
            return;
        }
    }
    may_be_pending = false;
}

} // namespace engine
