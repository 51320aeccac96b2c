// Flash and RAM. The engine runs on these very bytes.
#pragma once

#include "peripheral.h"

namespace stm32 {

class Memory {
public:
    static constexpr uint32_t flash_start = 0x08000000, core_coupled_start = 0x10000000, system_start = 0x1FFF0000;
    static constexpr uint32_t ram_start = 0x20000000;

    struct Region {
        uint32_t start;
        std::vector<uint8_t> bytes;
        bool is_ram;
    };

    std::vector<Region> regions;

    Memory(const Part &part, const std::vector<uint8_t> &flash, uint32_t ram_bytes) {
        regions.push_back({ram_start, unwritten(ram_bytes), true});
        regions.push_back({flash_start, flash, false});

        // The processor boots from the flash at address 0, so a null pointer can be read.
        regions.push_back({0, flash, false});
        regions.push_back({system_start, std::vector<uint8_t>(0x10000, 0xFF), false});
        if (part.core_coupled_bytes > 0) {
            regions.push_back({core_coupled_start, unwritten(part.core_coupled_bytes), true});
        }
        const uint16_t flash_kib = uint16_t(flash.size() / 1024);
        memcpy(find(part.is_f1() ? 0x1FFFF7E0 : 0x1FFF7A22, 2), &flash_kib, 2);
        memcpy(find(part.is_f1() ? 0x1FFFF7E8 : 0x1FFF7A10, 12), "emghil-stm32", 12);
    }

    // Null unless all the bytes exist.
    uint8_t *find(uint32_t address, uint32_t size, bool must_be_ram = false) {
        for (Region &region : regions) {
            const size_t offset = address - region.start;
            if (offset + size <= region.bytes.size() && (region.is_ram || !must_be_ram)) {
                return region.bytes.data() + offset;
            }
        }
        return nullptr;
    }

    uint8_t *find_ram(uint32_t address, uint32_t size) { return find(address, size, true); }

    // 0 where there is no memory.
    uint32_t word_at(uint32_t address) {
        uint32_t value = 0;
        if (const uint8_t *bytes = find(address, 4)) {
            memcpy(&value, bytes, 4);
        }
        return value;
    }

private:
    // RAM does not start as zeros, which would hide a variable that is never set. It is the same in every run.
    static std::vector<uint8_t> unwritten(uint32_t size) {
        std::vector<uint8_t> bytes(size);
        uint32_t state = 0x1298;
        for (uint8_t &byte : bytes) {
            state = state * 1664525 + 1013904223;
            byte = uint8_t(state >> 24);
        }
        return bytes;
    }
};

} // namespace stm32
