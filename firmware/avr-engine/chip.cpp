// The chip as the runner's last answer described it. Asking costs two process switches, so it is done only when that runs out.
#include <string.h>

#include "engine.h"

namespace engine {

Cycle pause_at;

namespace {

emghil::Answer known;
uint8_t preview[emghil::longest_preview];
size_t preview_used;
emghil::SpiTiming previewed_timing;
Cycle drdy_edge_at, drdy_known_until;
int64_t falls_seen;
bool dout_is_known;

size_t await_answer() {
    flush_pipe();
    read_pipe(&known, sizeof known);
    read_pipe(preview, size_t(known.preview_length));
    preview_used = 0;
    pause_at = cycle_at(known.pause_ps);
    drdy_edge_at = cycle_at(known.drdy_edge_ps);
    drdy_known_until = cycle_at(known.drdy_known_ps);
    attend_at(now());
    return size_t(known.data_length);
}

void look() {
    post(uint8_t(Message::look), now(), 0, nullptr, 0);
    await_answer();
}

void forget_drdy() {
    drdy_known_until = 0;
    attend_at(now());
}

} // namespace

size_t ask_to_go_on(bool is_ready, const void *status, size_t length) {
    post(uint8_t(Message::pause), now(), is_ready, status, length);
    return await_answer();
}

// Brings the DRDY pin up to date, and returns when that is next needed. The chip's time cannot pass a byte that it has yet to get.
Cycle follow_drdy(bool may_ask) {
    if (now() >= drdy_known_until) {
        if (!may_ask) {
            return never;
        }
        look();
    }
    const bool has_changed = now() >= drdy_edge_at;
    const bool was_high = known.drdy_high != 0;
    const int64_t falls = known.drdy_falls + (has_changed && was_high ? 1 : 0);
    if (falls > falls_seen) {
        falls_seen = falls;
        set_drdy(true);
        set_drdy(false);
        post_usage();
        note_frame(true);
    }
    set_drdy(was_high != has_changed);
    return has_changed ? drdy_known_until : std::min(drdy_edge_at, drdy_known_until);
}

bool dout() {
    if (!dout_is_known && !spi_is_busy()) {
        look();
        dout_is_known = true;
    }
    return known.dout_high != 0;
}

void drive_chip(int pin, uint8_t level) {
    post_from_here(uint8_t(Message::pin), now(), setup.numbers[pin], &level, 1);
    preview_used = size_t(known.preview_length);
    dout_is_known = false;
    note_life();
    note_frame(false);
    if (setup.wires[pin] == Wired::chip_control) {
        forget_drdy();
    }
}

void set_sclk_idle(bool high) {
    static bool idles_high;
    if (high != idles_high) {
        idles_high = high;
        post_from_here(uint8_t(Message::sclk_idle), now(), high, nullptr, 0);
        forget_drdy();
    }
}

// The byte is handed over at its end and stamped with its start, so the chip's time never runs ahead of the processor's.
uint8_t exchange(Cycle start, uint8_t byte, const emghil::SpiTiming &timing) {
    const bool is_previewed = byte == 0 && preview_used < size_t(known.preview_length) && picoseconds(now()) < known.preview_until_ps &&
                              memcmp(&timing, &previewed_timing, sizeof timing) == 0;
    uint8_t body[sizeof timing + 1];
    memcpy(body, &timing, sizeof timing);
    body[sizeof timing] = byte;
    post_from_here(uint8_t(is_previewed ? Message::previewed_transfer : Message::transfer), start, 0, body, sizeof body);
    dout_is_known = false;
    if (is_previewed) {
        return preview[preview_used++];
    }
    read_pipe(&byte, await_answer());
    previewed_timing = timing;
    return byte;
}

} // namespace engine
