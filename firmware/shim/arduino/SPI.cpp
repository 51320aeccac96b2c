#include <SPI.h>
#include <SoftSPI.h>

#include "../runtime/board.h"
#include "avr.h"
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

// An ESP32's controller can drive this pin around each transfer.
int esp32_select_pin = 5;
bool drives_select;

// A Due keeps the settings of each select pin apart. Those of calls that name no pin are in spi_port.
emghil::SpiPort due_channels[3];

emghil::SpiPort &channel_of(uint8_t pin) {
    switch (emghil::setup.family == emghil::Family::sam ? pin : 0) {
    case 10:
    case 77: return due_channels[0];
    case 4:
    case 87: return due_channels[1];
    case 52:
    case 86: return due_channels[2];
    default: return emghil::spi_port;
    }
}

void restore_defaults(emghil::SpiPort &channel) {
    channel = emghil::SpiPort{};
    emghil::spi_port.enabled = true;
    emghil::set_spi_polarity(0);
}

void shift(const emghil::SpiPort &channel, const void *out, void *in, size_t count) {
    if (!emghil::spi_port.enabled) {
        emghil::fail("used SPI{place} before SPI.begin(), which hangs or crashes a board");
    }
    emghil::set_spi_polarity(channel.mode);
    if (drives_select) {
        emghil::write_pin(esp32_select_pin, false);
    }
    emghil::spi_transfer(static_cast<const uint8_t *>(out), static_cast<uint8_t *>(in), count, channel.clock_hz, channel.mode, channel.lsb_first);
    if (drives_select) {
        emghil::call(emghil::second / channel.clock_hz);
        emghil::write_pin(esp32_select_pin, true);
    }
}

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
    using emghil::Family;
    emghil::call(emghil::setup.pin_mode_ps);
    const uint8_t avr_ss = emghil::is_mega() ? 53 : 10;
    if (emghil::setup.family == Family::avr && emghil::direction(avr_ss) != emghil::Direction::output) {
        begin(avr_ss); // As an input, SS could turn an AVR into a slave.
    }
    if (emghil::setup.family == Family::esp32 && !emghil::spi_port.enabled) {
        emghil::spi_port.clock_hz = 1000000;
    }
    if (emghil::setup.family == Family::teensy || emghil::setup.family == Family::sam) {
        if (emghil::spi_port.mode != 0 && !emghil::spi_port.enabled) {
            emghil::warn("SPI.begin(){place} goes back to mode 0 on this board. Set the mode after it.");
        }
        restore_defaults(emghil::spi_port);
    }
    emghil::spi_port.enabled = true;
}

void SPIClass::begin(uint8_t selectPin) {
    emghil::call(2 * emghil::setup.pin_mode_ps);
    emghil::set_direction(selectPin, emghil::Direction::pulled_up);
    emghil::set_direction(selectPin, emghil::Direction::output);
    if (emghil::setup.family == emghil::Family::sam) {
        restore_defaults(channel_of(selectPin));
    }
    emghil::spi_port.enabled = true;
}

bool SPIClass::begin(int, int, int, int selectPin) {
    esp32_select_pin = selectPin >= 0 ? selectPin : esp32_select_pin;
    begin();
    return true;
}

void SPIClass::setHwCs(bool isUsed) {
    drives_select = isUsed;
    if (isUsed) {
        emghil::write_pin(esp32_select_pin, true);
        emghil::set_direction(esp32_select_pin, emghil::Direction::output);
    }
}

void SPIClass::end() { emghil::spi_port.enabled = false; }

void SPIClass::beginTransaction(uint8_t selectPin, SPISettings settings) {
    if (transactions_hold_interrupt) {
        emghil::hold_pin_interrupt(true);
    }
    emghil::call(emghil::setup.spi_transaction_ps);
    channel_of(selectPin).clock_hz = emghil::spi_clock_hz(settings.clockHz_);
    setBitOrder(selectPin, settings.bitOrder_);
    setDataMode(selectPin, settings.dataMode_);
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
void SPIClass::setBitOrder(uint8_t selectPin, uint8_t bitOrder) { channel_of(selectPin).lsb_first = bitOrder == LSBFIRST; }

// The argument is the bits of a register, so setDataMode(1) is not mode 1.
void SPIClass::setDataMode(uint8_t selectPin, uint8_t dataMode) {
    const int sam_modes[] = {1, 3, 0, 2};
    int &mode = channel_of(selectPin).mode;
    switch (emghil::setup.family) {
    case emghil::Family::sam: mode = sam_modes[dataMode & 3]; break;
    case emghil::Family::esp32: mode = dataMode & 3; break;
    default: mode = dataMode >> 2 & 3;
    }
    emghil::set_spi_polarity(mode);
}

void SPIClass::setClockDivider(uint8_t selectPin, uint8_t divider) {
    if (emghil::setup.family == emghil::Family::sam) {
        channel_of(selectPin).clock_hz = emghil::setup.cpu_hz / max(divider, 1);
    } else {
        emghil::set_avr_spi_divider(divider);
    }
}

void SPIClass::transfer(const void *out, void *in, size_t count) { shift(emghil::spi_port, out, in, count); }
uint8_t SPIClass::transfer(uint8_t value) { return uint8_t(transfer_word(value, 1)); }
uint16_t SPIClass::transfer16(uint16_t value) { return uint16_t(transfer_word(value, 2)); }
uint32_t SPIClass::transfer32(uint32_t value) { return transfer_word(value, 4); }

void SPIClass::transfer(uint8_t selectPin, void *bytes, size_t count, SPITransferMode mode) {
    emghil::write_pin(selectPin, false);
    if (&channel_of(selectPin) != &emghil::spi_port && channel_of(selectPin).mode == 0 && emghil::spi_port.mode != 0) {
        emghil::warn("SPI.transfer(%d, ...){place} is in mode 0: a Due keeps settings for each select pin. Call SPI.setDataMode(%d, ...).", selectPin, selectPin);
    }
    shift(channel_of(selectPin), bytes, bytes, count);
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
