#include <EEPROM.h>
#include <IntervalTimer.h>
#include <SD.h>
#include <Wire.h>

#include "../runtime/board.h"

namespace {

constexpr size_t card_block_bytes = 512;
constexpr int64_t card_block_ps = emghil::millisecond;

bool is_timer_period(double microseconds) { return microseconds >= 0.75 && microseconds < 9e7; }

} // namespace

bool IntervalTimer::begin(void (*handler)(), double microseconds) {
    end();
    emghil::call(emghil::setup.pin_mode_ps);
    timer_ = is_timer_period(microseconds) ? emghil::start_timer(handler, llround(microseconds * emghil::microsecond)) : -1;
    return timer_ >= 0;
}

void IntervalTimer::update(double microseconds) {
    if (timer_ >= 0 && is_timer_period(microseconds)) {
        emghil::set_timer_period(timer_, llround(microseconds * emghil::microsecond));
    }
}

void IntervalTimer::end() {
    if (timer_ >= 0) {
        emghil::stop_timer(timer_);
    }
    timer_ = -1;
}

void TwoWire::callAddress() {
    constexpr int bits = 11; // Start, address, direction, no acknowledge, stop.
    emghil::warn("the firmware uses I2C. No device is simulated there, so none answers.");
    emghil::call(bits * emghil::second / max(clockHz_, 1000u));
}

uint8_t &EEPROMClass::operator[](int address) {
    if (!erased_) {
        memset(cells_, 0xFF, size);
        erased_ = true;
    }
    return cells_[address & (size - 1)];
}

void EEPROMClass::write(int address, uint8_t value) {
    emghil::call((emghil::setup.family == emghil::Family::avr ? 3400 : 400) * emghil::microsecond);
    (*this)[address] = value;
}

bool SDClass::begin(uint32_t, uint8_t) {
    emghil::warn("the firmware uses an SD card. Here it keeps nothing and takes 1 ms a block; a real one stalls for longer, and may share SCLK with the chip.");
    return true;
}

size_t File::write(const uint8_t *, size_t count) {
    count = isOpen_ ? count : 0;
    emghil::call(emghil::setup.serial_call_ps + int64_t((size_ % card_block_bytes + count) / card_block_bytes) * card_block_ps);
    size_ += uint32_t(count);
    return count;
}

void File::flush() { emghil::call(isOpen_ ? 2 * card_block_ps : 0); } // The last block, and the directory.
