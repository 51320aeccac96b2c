// The CRC unit: CRC-32/MPEG-2 of whole words (RM0090 4).
#pragma once

#include "peripheral.h"

namespace stm32 {

class Crc : public Peripheral {
public:
    using Peripheral::Peripheral;

    uint32_t read(uint32_t offset) override { return offset == DR ? _value : 0; }

    void write(uint32_t offset, Write write) override {
        if (offset == DR) {
            _value ^= write.value;
            for (int i = 0; i < 32; i++) {
                _value = _value << 1 ^ (_value >> 31 ? polynomial : 0);
            }
        } else if (offset == CR && (write.value & 1)) {
            reset();
        }
    }

    void reset() override { _value = 0xFFFFFFFF; }

private:
    static constexpr uint32_t DR = 0x00, CR = 0x08, polynomial = 0x04C11DB7;
    uint32_t _value = 0xFFFFFFFF;
};

} // namespace stm32
