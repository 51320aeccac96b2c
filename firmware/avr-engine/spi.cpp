// The SPI master. A byte lasts eight clocks, and starts two cycles after the write of SPDR begins, as in avr8js.
#include "engine.h"

namespace engine {
namespace {

constexpr uint16_t SPCR = 0x4C, SPSR = 0x4D, SPDR = 0x4E, PRR = 0x64;
constexpr uint8_t SPIE = 0x80, SPE = 0x40, DORD = 0x20, MSTR = 0x10, CPOL = 0x08;
constexpr uint8_t SPIF = 0x80, WCOL = 0x40, SPI2X = 0x01;
constexpr uint8_t PRSPI = 0x04;

Cycle byte_start, byte_end = never;
uint8_t sent, received, flags_seen;
bool reaches_chip;
emghil::SpiTiming byte_timing;

int ss_pin() { return 8 + (setup.is_mega ? 0 : 2); }
int mosi_pin() { return 8 + (setup.is_mega ? 2 : 3); }
int sck_pin() { return 8 + (setup.is_mega ? 1 : 5); }
bool is_master() { return (reg(SPCR) & (SPE | MSTR)) == (SPE | MSTR) && !(reg(PRR) & PRSPI); }

Cycle cycles_per_bit() {
    constexpr Cycle dividers[] = {4, 16, 64, 128};
    return dividers[reg(SPCR) & 3] >> (reg(SPSR) & SPI2X);
}

// SPIF and WCOL clear when SPDR is touched after SPSR has shown them.
void clear_seen_flags() {
    reg(SPSR) &= uint8_t(~flags_seen);
    flags_seen = 0;
    disturbances++;
}

void write_data(avr_t *, avr_io_addr_t, uint8_t value, void *) {
    clear_seen_flags();
    if (spi_is_busy()) {
        reg(SPSR) |= WCOL;
        warn("writes SPDR while a byte is still being sent, so the new byte is lost. Wait for SPIF first");
        return;
    }
    if (!is_master()) {
        warn("writes SPDR while SPI is not on as a master, so the byte is never sent. Call SPI.begin() first");
        return;
    }
    if (!is_output(sck_pin()) || !is_output(mosi_pin())) {
        warn("uses SPI while SCK or MOSI is not an output, so the chip does not get it. Call SPI.begin(), or set them in DDRB");
    }
    if (!is_output(ss_pin())) {
        warn("uses SPI while SS (pin 10 of an Uno, 53 of a Mega) is an input. A low level there turns the master off: make it an output");
    }
    reaches_chip = is_output(sck_pin());
    sent = is_output(mosi_pin()) ? value : 0;
    byte_start = now() + 2;
    byte_end = byte_start + 8 * cycles_per_bit();
    byte_timing = {picoseconds(8 * cycles_per_bit()), 0, reg(SPCR) >> 2 & 3, (reg(SPCR) & DORD) != 0};
    note_select();
    note_life();
    note_frame(false);
    attend_at(byte_end);
}

uint8_t read_data(avr_t *, avr_io_addr_t, void *) {
    clear_seen_flags();
    return received;
}

uint8_t read_status(avr_t *, avr_io_addr_t, void *) {
    flags_seen = reg(SPSR) & (SPIF | WCOL);
    if (spi_is_busy()) {
        note_work();
    }
    return reg(SPSR);
}

void write_status(avr_t *, avr_io_addr_t, uint8_t value, void *) { reg(SPSR) = uint8_t((reg(SPSR) & ~SPI2X) | (value & SPI2X)); }

void write_spi_control(avr_t *, avr_io_addr_t, uint8_t value, void *) {
    reg(SPCR) = value;
    may_be_pending |= (value & SPIE) != 0;
    if (is_master() && !spi_is_busy()) {
        set_sclk_idle(value & CPOL);
    }
}

} // namespace

void attach_spi() {
    on_write(SPCR, write_spi_control);
    on_write(SPSR, write_status);
    on_read(SPSR, read_status);
    on_write(SPDR, write_data);
    on_read(SPDR, read_data);
    add_interrupt(setup.is_mega ? 24 : 17, &reg(SPSR), SPIF, SPCR, SPIE, true);
}

bool spi_is_busy() { return byte_end != never; }

bool spi_owns(int pin) { return is_master() && (pin == sck_pin() || pin == mosi_pin()); }

// CS has risen in the middle of a byte: the chip gets the bits so far, and none of the rest.
void cut_spi_byte() {
    if (reaches_chip) {
        const Cycle bit_cycles = (byte_end - byte_start) / 8;
        const int64_t bits = now() > byte_start ? int64_t((now() - byte_start) / bit_cycles) : 0;
        const int64_t body[] = {byte_timing.byte_ps, std::min<int64_t>(bits, 8), sent};
        post_from_here(uint8_t(Report::cut_byte), std::min(byte_start, now()), 0, body, sizeof body);
        warn("raises CS while SPI is still sending a byte. Wait for SPIF first");
        reaches_chip = false;
    }
}

Cycle run_spi() {
    if (now() >= byte_end) {
        received = reaches_chip ? exchange(byte_start, sent, byte_timing) : 0;
        byte_end = never;
        reg(SPSR) |= SPIF;
        may_be_pending |= (reg(SPCR) & SPIE) != 0;
        disturbances++;
        drive_changed_pins();
    }
    return byte_end;
}

} // namespace engine
