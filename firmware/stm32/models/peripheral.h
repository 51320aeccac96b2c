// What all peripherals have in common.
#pragma once

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <map>
#include <string>

#include "outside.h"
#include "parts.h"

namespace stm32 {

constexpr uint32_t bit(int position) { return 1u << position; }
constexpr uint32_t field(uint32_t value, int high, int low) { return (value >> low) & ((2u << (high - low)) - 1); }
inline bool same(const char *a, const char *b) { return strcmp(a, b) == 0; }

__attribute__((format(printf, 1, 2))) inline std::string text(const char *format, ...) {
    char buffer[600];
    va_list values;
    va_start(values, format);
    vsnprintf(buffer, sizeof buffer, format, values);
    va_end(values);
    return buffer;
}

// A write of a byte, half-word or word, moved to its place in the register.
struct Write {
    uint32_t value, lanes;

    uint32_t onto(uint32_t old) const { return (old & ~lanes) | value; }

    // For flags that a 0 clears.
    uint32_t zeros() const { return ~value & lanes; }
};

struct Clocks {
    Clock hclk, pclk1, pclk2, apb1_timers, apb2_timers;
    int64_t usb_hz = 0;

    const Clock &of(Bus bus) const {
        switch (bus) {
        case Bus::apb1: return pclk1;
        case Bus::apb2: return pclk2;
        default: return hclk;
        }
    }
};

class Peripheral {
public:
    const Block &block;
    bool has_clock;

    explicit Peripheral(const Block &block) : block(block), has_clock(block.gate == always_on) {}
    virtual ~Peripheral() = default;

    // Offsets are those of whole words.
    virtual uint32_t read(uint32_t offset) = 0;
    virtual void write(uint32_t offset, Write write) = 0;

    // Whether making this write again and again is the same as making it once.
    virtual bool is_repeatable(uint32_t, Write) { return false; }

    // By the RCC's reset register.
    virtual void reset() {}

    virtual void on_clocks_changed() {}

    // The name of a register that firmware may wait on; null for others.
    virtual const char *register_name(uint32_t) const { return nullptr; }

    // Why a flag of this peripheral may never come; empty if it knows no reason.
    virtual std::string why_stuck() const { return ""; }
};

// Registers that keep what is written, and do nothing.
class PlainRegisters : public Peripheral {
public:
    using Peripheral::Peripheral;

    uint32_t read(uint32_t offset) override {
        const auto found = _values.find(offset);
        return found == _values.end() ? 0 : found->second;
    }

    void write(uint32_t offset, Write write) override {
        uint32_t &value = _values[offset];
        value = write.onto(value);
    }

    void reset() override { _values.clear(); }

private:
    std::map<uint32_t, uint32_t> _values;
};

// Memory and peripherals, as a DMA controller sees them.
class AddressSpace {
public:
    virtual ~AddressSpace() = default;

    // False where nothing answers.
    virtual bool load(uint32_t address, unsigned size, uint32_t &value) = 0;
    virtual bool store(uint32_t address, unsigned size, uint32_t value) = 0;

    // Null for memory.
    virtual Peripheral *peripheral_at(uint32_t address) = 0;
};

} // namespace stm32
