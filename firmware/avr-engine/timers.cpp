// The timers' counting, flags and interrupts, in every waveform mode. simavr's count only upwards, which gives the
// phase-correct modes, as Arduino and TimerOne set them, the wrong period. A counter is brought up to date only when that can matter.
#include "engine.h"

namespace engine {
namespace {

enum Kind : uint8_t { normal, ctc, fast_pwm, phase_correct, frequency_correct };
enum Top : uint16_t { by_ocra = 0, by_icr = 1 }; // Any other value is the top itself.

struct Mode {
    Kind kind;
    uint16_t top;
};

// By the WGM bits. Reserved ones count normally.
constexpr Mode narrow_modes[8] = {{normal, 0xFF}, {phase_correct, 0xFF},    {ctc, by_ocra}, {fast_pwm, 0xFF},
                                  {normal, 0xFF}, {phase_correct, by_ocra}, {normal, 0xFF}, {fast_pwm, by_ocra}};
constexpr Mode wide_modes[16] = {
    {normal, 0xFFFF},            {phase_correct, 0xFF},        {phase_correct, 0x1FF},  {phase_correct, 0x3FF},
    {ctc, by_ocra},              {fast_pwm, 0xFF},             {fast_pwm, 0x1FF},       {fast_pwm, 0x3FF},
    {frequency_correct, by_icr}, {frequency_correct, by_ocra}, {phase_correct, by_icr}, {phase_correct, by_ocra},
    {ctc, by_icr},               {normal, 0xFFFF},             {fast_pwm, by_icr},      {fast_pwm, by_ocra},
};

constexpr uint16_t TIFR0 = 0x35, TIMSK0 = 0x6E;
constexpr uint8_t TOV = 0x01, OCFA = 0x02, ICF = 0x20;

struct Timer {
    int number;
    uint16_t base; // Of TCCRnA.
    int compare_count;
    Cycle updated_at, event_at = never;
    uint16_t count, capture;
    uint16_t compares[3], written_compares[3]; // The PWM modes take a new value only at the top or the bottom.
    uint8_t high_byte;                         // The TEMP register of 16-bit accesses.
    bool counts_down, skips_compare;

    bool is_wide() const { return number != 0 && number != 2; }
    uint16_t max() const { return is_wide() ? 0xFFFF : 0xFF; }
    uint8_t &flags() { return reg(uint16_t(TIFR0 + number)); }
    uint8_t enables() const { return reg(uint16_t(TIMSK0 + number)); }
    bool is_dual_slope() const { return mode().kind >= phase_correct; }
    uint16_t top() const { return mode().top > by_icr ? mode().top : (mode().top == by_icr ? capture : compares[0]); }
    void latch_compares() { std::copy(written_compares, written_compares + 3, compares); }

    Mode mode() const {
        const int wgm = (reg(base) & 3) | (reg(base + 1) >> 1 & 0x0C);
        return is_wide() ? wide_modes[wgm] : narrow_modes[wgm & 7];
    }

    // 0 while it is stopped, or waits for an external clock.
    Cycle prescaler() const {
        constexpr Cycle usual[] = {0, 1, 8, 64, 256, 1024, 0, 0}, of_timer2[] = {0, 1, 8, 32, 64, 128, 256, 1024};
        return (number == 2 ? of_timer2 : usual)[reg(base + 1) & 7];
    }
};

std::vector<Timer> timers;
Cycle first_timer_event = never;

// How many ticks will do nothing but count.
Cycle plain_ticks(const Timer &timer) {
    const bool is_down = timer.counts_down && timer.is_dual_slope();
    int ticks = is_down ? std::max(0, timer.count - 1) : timer.max() - timer.count;
    const auto stop_at = [&](int value) {
        const int distance = is_down ? timer.count - value : value - timer.count;
        ticks = distance >= 0 ? std::min(ticks, distance) : ticks;
    };
    stop_at(timer.top());
    std::for_each(timer.compares, timer.compares + timer.compare_count, stop_at);
    return timer.skips_compare ? 0 : Cycle(ticks);
}

void tick(Timer &timer) {
    const Mode mode = timer.mode();
    for (int i = 0; i < timer.compare_count && !timer.skips_compare; i++) {
        timer.flags() |= uint8_t(timer.count == timer.compares[i] ? OCFA << i : 0);
    }
    timer.skips_compare = false;
    const bool is_at_top = timer.count == timer.top();
    if (is_at_top && mode.top == by_icr) {
        timer.flags() |= ICF;
    }
    if (is_at_top && (mode.kind == fast_pwm || mode.kind == phase_correct)) {
        timer.latch_compares();
    }
    if (!timer.is_dual_slope()) {
        timer.flags() |= uint8_t(timer.count == timer.max() || (is_at_top && mode.kind == fast_pwm) ? TOV : 0);
        timer.count = is_at_top ? 0 : uint16_t((timer.count + 1) & timer.max());
        timer.counts_down = false;
        return;
    }
    timer.counts_down |= is_at_top;
    timer.count = uint16_t(timer.counts_down ? std::max(0, timer.count - 1) : (timer.count + 1) & timer.max());
    if (timer.counts_down && timer.count == 0) {
        timer.counts_down = false;
        timer.flags() |= TOV;
        if (mode.kind == frequency_correct) {
            timer.latch_compares();
        }
    }
}

void catch_up(Timer &timer) {
    const Cycle prescaler = timer.prescaler();
    Cycle ticks = prescaler ? now() / prescaler - timer.updated_at / prescaler : 0;
    timer.updated_at = now();
    while (ticks > 0) {
        // Once a whole period has set its flags, further ones change nothing.
        const Cycle period = timer.is_dual_slope() ? std::max(1, 2 * timer.top()) : timer.top() + 1;
        if (ticks > 3 * period && timer.count <= timer.top() && std::equal(timer.compares, timer.compares + 3, timer.written_compares)) {
            ticks = 2 * period + ticks % period;
        }
        const Cycle plain = std::min(ticks, plain_ticks(timer));
        if (plain > 0) {
            timer.count = uint16_t(timer.counts_down && timer.is_dual_slope() ? timer.count - plain : timer.count + plain);
            ticks -= plain;
        } else {
            tick(timer);
            ticks--;
        }
    }
}

void plan(Timer &timer) {
    const Cycle prescaler = timer.prescaler();
    timer.event_at = prescaler && timer.enables() ? (now() / prescaler + plain_ticks(timer) + 1) * prescaler : never;
    first_timer_event = std::min(first_timer_event, timer.event_at);
    may_be_pending |= (timer.flags() & timer.enables()) != 0;
    disturbances++;
    attend_at(timer.event_at);
}

// The counter, capture or compare register that a byte belongs to.
uint16_t &value_at(Timer &timer, uint16_t address) {
    const int index = timer.is_wide() ? (address - timer.base - 4) / 2 : address - timer.base - 2;
    if (index == 0) {
        return timer.count;
    }
    if (!timer.is_wide()) {
        return timer.written_compares[index - 1];
    }
    return index == 1 ? timer.capture : timer.written_compares[index - 2];
}

uint8_t read_value(avr_t *, avr_io_addr_t address, void *context) {
    Timer &timer = *static_cast<Timer *>(context);
    uint16_t &value = value_at(timer, address);
    const bool is_latched = &value == &timer.count || &value == &timer.capture;
    if (timer.is_wide() && address % 2 == 1) {
        return is_latched ? timer.high_byte : uint8_t(value >> 8);
    }
    catch_up(timer);
    note_clock_read();
    timer.high_byte = is_latched ? uint8_t(value >> 8) : timer.high_byte;
    return uint8_t(value);
}

void write_value(avr_t *, avr_io_addr_t address, uint8_t byte, void *context) {
    Timer &timer = *static_cast<Timer *>(context);
    if (timer.is_wide() && address % 2 == 1) {
        timer.high_byte = byte;
        return;
    }
    catch_up(timer);
    uint16_t &value = value_at(timer, address);
    value = uint16_t(timer.is_wide() ? timer.high_byte << 8 | byte : byte);
    timer.skips_compare |= &value == &timer.count;
    if (timer.mode().kind <= ctc || timer.prescaler() == 0) {
        timer.latch_compares();
    }
    plan(timer);
}

uint8_t read_flags(avr_t *, avr_io_addr_t address, void *context) {
    catch_up(*static_cast<Timer *>(context));
    note_clock_read();
    return reg(address);
}

void write_timer_register(avr_t *, avr_io_addr_t address, uint8_t value, void *context) {
    Timer &timer = *static_cast<Timer *>(context);
    catch_up(timer);
    reg(address) = &reg(address) == &timer.flags() ? uint8_t(timer.flags() & ~ones_written(value)) : value;
    if (timer.mode().kind <= ctc) {
        timer.latch_compares();
    }
    const bool has_external_clock = timer.prescaler() == 0 && (reg(timer.base + 1) & 7) != 0;
    if (has_external_clock || ((timer.enables() & ICF) && timer.prescaler() != 0 && timer.mode().top != by_icr)) {
        warn("has a timer count or capture from a pin, which emghil does not model, so that timer sees no edge");
    }
    plan(timer);
}

void attach_timer(Timer &timer, int vector) {
    const uint16_t enables = uint16_t(TIMSK0 + timer.number), flags = uint16_t(TIFR0 + timer.number);
    for (const uint16_t address : {timer.base, uint16_t(timer.base + 1), enables, flags}) {
        on_write(address, write_timer_register, &timer);
    }
    on_read(flags, read_flags, &timer);
    const int first = timer.base + (timer.is_wide() ? 4 : 2);
    const int length = timer.is_wide() ? 2 * (2 + timer.compare_count) : 1 + timer.compare_count;
    for (int address = first; address < first + length; address++) {
        on_read(uint16_t(address), read_value, &timer);
        on_write(uint16_t(address), write_value, &timer);
    }
    if (timer.is_wide()) {
        add_interrupt(vector++, &timer.flags(), ICF, enables, ICF, true);
    }
    for (int i = 0; i < timer.compare_count; i++) {
        add_interrupt(vector++, &timer.flags(), uint8_t(OCFA << i), enables, uint8_t(OCFA << i), true);
    }
    add_interrupt(vector, &timer.flags(), TOV, enables, TOV, true);
}

} // namespace

void attach_timers() {
    constexpr uint16_t bases[] = {0x44, 0x80, 0xB0, 0x90, 0xA0, 0x120};
    constexpr int uno_vectors[] = {14, 10, 7}, mega_vectors[] = {21, 16, 13, 31, 41, 46};
    timers.resize(setup.is_mega ? 6 : 3);
    for (size_t number = 0; number < timers.size(); number++) {
        Timer &timer = timers[number];
        timer.number = int(number);
        timer.base = bases[number];
        timer.compare_count = setup.is_mega && timer.is_wide() ? 3 : 2;
        attach_timer(timer, (setup.is_mega ? mega_vectors : uno_vectors)[number]);
    }
}

Cycle run_timers() {
    if (now() >= first_timer_event) {
        first_timer_event = never;
        for (Timer &timer : timers) {
            if (now() >= timer.event_at) {
                catch_up(timer);
                plan(timer);
            }
            first_timer_event = std::min(first_timer_event, timer.event_at);
        }
    }
    return first_timer_event;
}

} // namespace engine
