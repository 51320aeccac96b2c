#pragma once

#include <Arduino.h>

#define ATOMIC_RESTORESTATE SREG
#define ATOMIC_FORCEON 0x80
#define ATOMIC_BLOCK(after) for (emghil::AtomicBlock emghil_block{after}; emghil_block.once; emghil_block.once = false)

namespace emghil {

struct AtomicBlock {
    explicit AtomicBlock(uint8_t status) : status_after(status) { cli(); }
    ~AtomicBlock() { SREG = status_after; }
    uint8_t status_after;
    bool once = true;
};

} // namespace emghil
