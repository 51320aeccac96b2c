// The chip as the last answer described it. Asking again costs two process switches, so this is done only when that runs out.
#include <string.h>

#include "board.h"

namespace emghil {

int64_t pause_ps, held_until_ps, spi_calls;
const Origin *acting_for;

namespace {

Answer known;
uint8_t preview[longest_preview];
size_t preview_used;
SpiTiming previewed_timing;

void forget_preview() { preview_used = size_t(known.preview_length); }

bool is_previewed(const uint8_t *bytes, size_t count, const SpiTiming &timing, int64_t end_ps) {
    if (preview_used + count > size_t(known.preview_length) || end_ps >= known.preview_until_ps || memcmp(&timing, &previewed_timing, sizeof timing) != 0) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (bytes[i] != 0) {
            return false;
        }
    }
    return true;
}

// Returns when the last byte ends.
int64_t exchange(uint8_t *bytes, size_t count, const SpiTiming &timing, const Origin &origin) {
    const int64_t end_ps = now() + int64_t(count) * (timing.byte_ps + timing.gap_ps) - timing.gap_ps;
    const struct {
        Origin origin;
        SpiTiming timing;
    } head{origin, timing};
    if (is_previewed(bytes, count, timing, end_ps)) {
        post(Message::previewed_transfer, 0, &head, sizeof head, bytes, count);
        memcpy(bytes, preview + preview_used, count);
        preview_used += count;
    } else {
        receive(bytes, ask(Message::transfer, 0, &head, sizeof head, bytes, count));
        previewed_timing = timing;
    }
    return end_ps;
}

int64_t spi_byte_ps(int64_t clock_hz) { return 16 * ((second / 2 + clock_hz - 1) / clock_hz); }

} // namespace

size_t ask(Message message, uint8_t detail, const void *head, size_t head_length, const void *body, size_t body_length) {
    post(message, detail, head, head_length, body, body_length);
    flush_link();
    receive(&known, sizeof known);
    receive(preview, size_t(known.preview_length));
    preview_used = 0;
    pause_ps = known.pause_ps;
    held_until_ps = known.held_until_ps;
    emghil_clock.attention_ps = 0;
    return size_t(known.data_length);
}

Drdy drdy() {
    if (now() >= known.drdy_known_ps) {
        ask(Message::look, 0, nullptr, 0);
    }
    const bool high = known.drdy_high != 0;
    return now() < known.drdy_edge_ps ? Drdy{high, known.drdy_falls} : Drdy{!high, known.drdy_falls + (high ? 1 : 0)};
}

int64_t next_drdy_event_ps() {
    drdy();
    return now() < known.drdy_edge_ps && known.drdy_edge_ps < known.drdy_known_ps ? known.drdy_edge_ps : known.drdy_known_ps;
}

bool dout() {
    ask(Message::look, 0, nullptr, 0);
    return known.dout_high != 0;
}

void drive_chip_pin(int pin, uint8_t level) {
    const Origin origin = acting_for ? *acting_for : here();
    post(Message::pin, uint8_t(pin), &origin, sizeof origin, &level, 1);
    forget_preview();
    if (setup.pins[pin] == Wired::chip_control) {
        known.drdy_known_ps = emghil_clock.attention_ps = 0;
    }
}

void set_spi_polarity(int mode) {
    static bool idles_high;
    if (idles_high != (mode >= 2)) {
        idles_high = !idles_high;
        post(Message::sclk_idle, idles_high, nullptr, 0);
        known.drdy_known_ps = emghil_clock.attention_ps = 0;
    }
}

void spi_transfer(const uint8_t *out, uint8_t *in, size_t count, int64_t clock_hz, int mode, bool lsb_first) {
    const SpiTiming timing{spi_byte_ps(clock_hz), setup.spi_gap_ps, mode, lsb_first};
    note_use(last_pin_lowered, PinUse::selects);
    spi_calls++;
    call(setup.spi_call_ps);
    for (size_t done = 0; done < count;) {
        // As many bytes at once as start before anything else can happen.
        uint8_t bytes[longest_payload];
        size_t burst = size_t((emghil_clock.attention_ps - now() - 1) / (timing.byte_ps + timing.gap_ps)) + 1;
        burst = burst < count - done ? burst : count - done;
        burst = burst < sizeof bytes ? burst : sizeof bytes;
        out ? memcpy(bytes, out + done, burst) : memset(bytes, 0, burst);
        emghil_clock.now_ps = exchange(bytes, burst, timing, here());
        if (in) {
            memcpy(in + done, bytes, burst);
        }
        done += burst;
        call(done < count ? timing.gap_ps : 0);
    }
}

int64_t spi_start_byte(uint8_t &value, int64_t clock_hz, int mode, bool lsb_first) {
    note_use(last_pin_lowered, PinUse::selects);
    return exchange(&value, 1, SpiTiming{spi_byte_ps(clock_hz), 0, mode, lsb_first}, acting_for ? *acting_for : here());
}

int64_t spi_clock_hz(int64_t most_hz) {
    most_hz = most_hz > 0 ? most_hz : 1;
    if (setup.family == Family::esp32) {
        constexpr int64_t bus_hz = 80000000;
        return bus_hz / ((bus_hz + most_hz - 1) / most_hz);
    }
    if (setup.family == Family::pic32) {
        const int64_t halves = setup.cpu_hz / (2 * most_hz); // The DSPI library rounds the divider down.
        return setup.cpu_hz / (2 * (halves > 0 ? halves : 1));
    }
    if (setup.family == Family::sam) {
        const int64_t divider = (setup.cpu_hz + most_hz - 1) / most_hz;
        return setup.cpu_hz / (divider < 255 ? divider : 255);
    }
    static const int teensy_dividers[] = {4, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 80, 112, 128, 192, 256, 384, 512, 768, 1024, 1280, 1536, 0};
    static const int avr_dividers[] = {2, 4, 8, 16, 32, 64, 128, 0};
    const int *divider = setup.family == Family::avr ? avr_dividers : teensy_dividers;
    while (divider[1] != 0 && setup.cpu_hz / *divider > most_hz) {
        divider++;
    }
    return setup.cpu_hz / *divider;
}

} // namespace emghil
