#include <SPI.h>
#include <SoftSPI.h>

#include "../runtime/board.h"
#include "spi_port.h"

emghil::SpiPort emghil::spi_port;

void emghil::set_avr_spi_divider(uint8_t code) {
    // A Teensy gives the speeds of a 16 MHz AVR, but for the fastest.
    const int64_t clocks_hz[] = {4000000, 1000000, 250000, 125000, setup.family == Family::teensy ? 12000000 : 8000000, 2000000, 500000, 250000};
    spi_port.avr_divider = code & 7;
    spi_port.clock_hz = spi_clock_hz(clocks_hz[code & 7]);
}

namespace {

bool transactions_hold_interrupt;

uint32_t transfer_word(uint32_t value, int size) {
    const auto shift = [size](int i) { return 8 * (emghil::spi_port.lsb_first ? i : size - 1 - i); };
    uint8_t bytes[4] = {};
    for (int i = 0; i < size; i++) {
        bytes[i] = uint8_t(value >> shift(i));
    }
    SPI.transfer(bytes, size_t(size));
    value = 0;
    for (int i = 0; i < size; i++) {
        value |= uint32_t(bytes[i]) << shift(i);
    }
    return value;
}

} // namespace

void SPIClass::begin() {
    emghil::call(emghil::setup.pin_mode_ps);
    if (emghil::setup.family == emghil::Family::avr && emghil::direction(SS) != emghil::Direction::output) {
        begin(SS); // As an input, SS could turn an AVR into a slave.
    }
    emghil::spi_port.enabled = true;
}

void SPIClass::begin(uint8_t selectPin) {
    pinMode(selectPin, INPUT_PULLUP);
    pinMode(selectPin, OUTPUT);
    emghil::spi_port.enabled = true;
}

void SPIClass::end() { emghil::spi_port.enabled = false; }

void SPIClass::beginTransaction(SPISettings settings) {
    if (transactions_hold_interrupt) {
        emghil::hold_pin_interrupt(true);
    }
    emghil::call(emghil::setup.spi_transaction_ps);
    setFrequency(settings.clockHz_);
    setBitOrder(settings.bitOrder_);
    setDataMode(settings.dataMode_);
}

void SPIClass::endTransaction() {
    emghil::call(emghil::cycles(4));
    if (transactions_hold_interrupt) {
        emghil::hold_pin_interrupt(false);
    }
}

void SPIClass::usingInterrupt(uint8_t) { transactions_hold_interrupt = true; }
void SPIClass::notUsingInterrupt(uint8_t) { transactions_hold_interrupt = false; }
void SPIClass::setFrequency(uint32_t clockHz) { emghil::spi_port.clock_hz = emghil::spi_clock_hz(clockHz); }
void SPIClass::setBitOrder(uint8_t bitOrder) { emghil::spi_port.lsb_first = bitOrder == LSBFIRST; }

// The argument is the bits of a register, so setDataMode(1) is not mode 1.
void SPIClass::setDataMode(uint8_t dataMode) {
    const int sam_modes[] = {1, 3, 0, 2};
    emghil::spi_port.mode = emghil::setup.family == emghil::Family::sam ? sam_modes[dataMode & 3] : dataMode >> 2 & 3;
    emghil::set_spi_polarity(emghil::spi_port.mode);
}

void SPIClass::setClockDivider(uint8_t divider) {
    if (emghil::setup.family == emghil::Family::sam) {
        emghil::spi_port.clock_hz = emghil::setup.cpu_hz / max(divider, 1);
    } else {
        emghil::set_avr_spi_divider(divider);
    }
}

void SPIClass::transfer(const void *out, void *in, size_t count) {
    const emghil::SpiPort &port = emghil::spi_port;
    if (!port.enabled) {
        emghil::fail("used SPI{place} before SPI.begin(), which hangs or crashes a board");
    }
    emghil::spi_transfer(static_cast<const uint8_t *>(out), static_cast<uint8_t *>(in), count, port.clock_hz, port.mode, port.lsb_first);
}

uint8_t SPIClass::transfer(uint8_t value) { return uint8_t(transfer_word(value, 1)); }
uint16_t SPIClass::transfer16(uint16_t value) { return uint16_t(transfer_word(value, 2)); }
uint32_t SPIClass::transfer32(uint32_t value) { return transfer_word(value, 4); }

void SPIClass::transfer(uint8_t selectPin, void *bytes, size_t count, SPITransferMode mode) {
    emghil::write_pin(selectPin, false);
    transfer(bytes, count);
    emghil::call(emghil::setup.spi_gap_ps);
    emghil::write_pin(selectPin, mode == SPI_LAST);
}

uint8_t SPIClass::transfer(uint8_t selectPin, uint8_t value, SPITransferMode mode) {
    transfer(selectPin, &value, 1, mode);
    return value;
}

uint8_t emghil_soft_spi_transfer(uint8_t value, uint8_t mode) {
    const int64_t cycles_per_bit = emghil::setup.family == emghil::Family::avr ? 12 : 24;
    emghil::spi_transfer(&value, &value, 1, emghil::setup.cpu_hz / cycles_per_bit, mode & 3, false);
    return value;
}
