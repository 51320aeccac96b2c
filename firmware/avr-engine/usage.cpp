// Where the processor's time goes. Firmware seldom sleeps, so waiting has to be recognised: the main program is idle over a
// stretch that brings it back to the same place with the same registers, having done nothing to a pin, SPI or a UART.
// It is never idle while a frame waits to be read.
#include <string.h>

#include <vector>

#include "engine.h"

namespace engine {

Cycle alive_at, repeated_at;
bool has_waited;
Cycle *last_run; // By instruction word. Handlers write to a table that is not read.

namespace {

constexpr size_t register_count = 32;
constexpr Cycle longest_idle_round = 4000;
constexpr Cycle longest_clock_round = 400; // A round of delay() reads the timer, so its registers differ.
constexpr Cycle sample_period = 997;       // A prime, so that it keeps step with no frame rate.
constexpr Cycle shortest_skip = 300;
constexpr size_t most_samples = 256, most_surveyed = 1900;

// The last time that the main program jumped back to an address.
struct Visit {
    uint32_t address, caller;
    uint64_t work, clock_reads;
    Cycle main_time;
    uint8_t registers[register_count];
};

struct Sample {
    Where place;
    Cycle main_time; // never inside a handler.
    bool is_idle;
};

struct Usage {
    int64_t cycles, idle_cycles, longest_masked_cycles;
    Where masked_place;
};

struct Survey {
    Where place;
    int64_t is_in_handler, is_masked, is_asleep, is_repeating, ports_read, polls_uart, awaits_timer, is_whole;
};

// The whole state at one visit. If the next visit finds the same, all rounds up to the next event are alike, and are skipped.
struct Snapshot {
    uint32_t address;
    uint64_t disturbances;
    Cycle time;
    uint8_t flags[8];
    std::vector<uint8_t> memory;
};

Visit visits[256];
Snapshot snapshot;
std::vector<Cycle> main_runs, handler_runs;
std::vector<Sample> samples;
Usage usage;
uint64_t work, clock_reads;
Cycle usage_start, next_sample = sample_period;
Cycle away_cycles, handler_start; // Time in handlers or asleep, which the main program's clock leaves out.
Cycle wait_start, wait_end;       // The latest idle stretch, on that clock. It may yet turn out to be a wait for the UART.
Cycle spin_start, spin_end;       // The same, but counted while a frame waits too.
Cycle masked_at;
Where masked_place;
bool frame_is_waiting, masked_was_sampled, was_ever_unmasked;

Cycle main_time() { return now() - away_cycles; }

void mark_samples(Cycle after, bool is_idle) {
    for (auto sample = samples.rbegin(); sample != samples.rend() && sample->main_time > after; ++sample) {
        sample->is_idle = is_idle && sample->main_time != never;
    }
}

void close_wait() {
    usage.idle_cycles += int64_t(wait_end - wait_start);
    wait_start = wait_end;
}

void idle_since(Cycle start) {
    spin_start = start > spin_end ? start : spin_start;
    spin_end = main_time();
    if (frame_is_waiting) {
        return;
    }
    if (start > wait_end) {
        close_wait();
        wait_start = start;
    }
    mark_samples(std::max(start, wait_end), true);
    wait_end = main_time();
}

void skip_rounds() {
    const Cycle room = next_event() - std::min(next_event(), now());
    const bool is_fresh = snapshot.disturbances == disturbances && now() - snapshot.time <= longest_idle_round;
    if (!is_fresh && room >= shortest_skip) {
        snapshot.address = avr->pc;
        snapshot.disturbances = disturbances;
        snapshot.time = now();
        memcpy(snapshot.flags, avr->sreg, sizeof snapshot.flags);
        memcpy(snapshot.memory.data(), avr->data, snapshot.memory.size());
    } else if (is_fresh && snapshot.address == avr->pc && room > now() - snapshot.time && !(may_be_pending && avr->sreg[S_I])) {
        if (memcmp(snapshot.flags, avr->sreg, sizeof snapshot.flags) != 0 || memcmp(snapshot.memory.data(), avr->data, snapshot.memory.size()) != 0) {
            snapshot.address = no_address;
            return;
        }
        const Cycle round = now() - snapshot.time;
        avr->cycle += (room - 1) / round * round;
        snapshot.time = now();
    }
}

bool awaits_timer() {
    constexpr uint16_t TIMSK1 = 0x6F, TIMSK5 = 0x73;
    constexpr uint8_t WDIE = 0x40;
    return (reg(WDTCSR) & WDIE) || std::any_of(&reg(TIMSK1), &reg(TIMSK5) + 1, [](uint8_t enables) { return enables != 0; });
}

} // namespace

void prepare_usage() {
    main_runs.resize(avr->flashend / 2 + 1);
    handler_runs.resize(main_runs.size());
    last_run = main_runs.data();
    snapshot.memory.resize(avr->ramend + 1u);
    snapshot.address = no_address;
}

void note_work() {
    work += handler_depth == 0;
    disturbances++;
}

void note_life() {
    alive_at = now();
    note_work();
}

void note_clock_read() {
    clock_reads += handler_depth == 0;
    disturbances++;
}

void note_frame(bool is_waiting) {
    frame_is_waiting = is_waiting;
    close_wait();
}

// Takes back the idle stretch that has just ended, and returns its length.
Cycle note_waited_for_uart() {
    constexpr Cycle longest_way_to_uart = 100;
    if (handler_depth > 0 || main_time() - spin_end > longest_way_to_uart) {
        return 0;
    }
    const Cycle length = spin_end - spin_start;
    spin_start = spin_end;
    if (wait_end > wait_start) {
        mark_samples(wait_start, false);
        wait_start = wait_end;
    }
    return length;
}

void note_sleep(Cycle cycles) {
    usage.idle_cycles += int64_t(cycles);
    away_cycles += handler_depth == 0 ? cycles : 0;
}

void note_handler(bool is_running) {
    last_run = is_running ? handler_runs.data() : main_runs.data();
    away_cycles += is_running ? 0 : now() - handler_start;
    handler_start = now();
}

void note_mask(bool is_masked, uint32_t address) {
    if (is_masked) {
        masked_at = now();
        masked_was_sampled = false;
    } else if (was_ever_unmasked && int64_t(now() - masked_at) > usage.longest_masked_cycles) {
        usage.longest_masked_cycles = int64_t(now() - masked_at);
        usage.masked_place = masked_was_sampled ? masked_place : where(address);
    }
    was_ever_unmasked |= !is_masked;
}

void went_back() {
    if (handler_depth > 0) {
        return;
    }
    Visit &visit = visits[avr->pc / 2 % std::size(visits)];
    if (visit.address == avr->pc && visit.work == work && visit.caller == caller()) {
        const Cycle round = main_time() - visit.main_time;
        if (round <= longest_idle_round && memcmp(visit.registers, avr->data, register_count) == 0) {
            has_waited |= visit.clock_reads == clock_reads;
            skip_rounds();
            repeated_at = now();
            idle_since(visit.main_time);
        } else if (round <= longest_clock_round && visit.clock_reads != clock_reads) {
            idle_since(visit.main_time);
        }
    }
    visit.address = avr->pc;
    visit.caller = caller();
    visit.work = work;
    visit.clock_reads = clock_reads;
    visit.main_time = main_time();
    memcpy(visit.registers, avr->data, register_count);
}

// Returns when the next is due.
Cycle take_sample() {
    if (now() >= next_sample) {
        next_sample = now() - now() % sample_period + sample_period;
        if (!is_asleep) {
            samples.push_back({where(avr->pc), handler_depth > 0 ? never : main_time(), false});
            masked_place = samples.back().place;
            masked_was_sampled = true;
        }
        if (samples.size() == most_samples) {
            post_usage();
        }
    }
    return next_sample;
}

void post_usage() {
    static std::vector<Where> busy;
    close_wait();
    // A stretch that is still masked counts too, or one that never ends would not.
    if (!avr->sreg[S_I] && was_ever_unmasked) {
        note_mask(false, avr->pc);
    }
    busy.clear();
    for (const Sample &sample : samples) {
        if (!sample.is_idle) {
            busy.push_back(sample.place);
        }
    }
    usage.cycles = int64_t(now() - usage_start);
    post(uint8_t(Report::usage), now(), 0, &usage, sizeof usage, busy.data(), busy.size() * sizeof(Where));
    usage = {};
    usage_start = now();
    samples.clear();
}

// Tells what the main program has been executing, for the runner to judge whether it hangs.
void post_survey(Cycle since) {
    std::vector<uint32_t> addresses;
    for (size_t word = 0; word < main_runs.size() && addresses.size() < most_surveyed; word++) {
        if (main_runs[word] > since) {
            addresses.push_back(uint32_t(2 * word));
        }
    }
    const Survey survey{where(avr->pc), handler_depth > 0, !avr->sreg[S_I], is_asleep, repeated_at > since, ports_read_since(since),
                        uart_polled_at > since, awaits_timer(), addresses.size() < most_surveyed};
    post(uint8_t(Report::survey), now(), 0, &survey, sizeof survey, addresses.data(), addresses.size() * sizeof(uint32_t));
}

// 0 if the main program has run none of them.
Cycle latest_run(const std::vector<uint32_t> &addresses) {
    Cycle latest = 0;
    for (const uint32_t address : addresses) {
        latest = std::max(latest, main_runs[address / 2]);
    }
    return latest;
}

} // namespace engine
