#pragma once

#include <Arduino.h>

namespace emghil {

template <uint32_t (*Clock)()> class Elapsed {
public:
    Elapsed(uint32_t value = 0) : start_(Clock() - value) {}
    operator uint32_t() const { return Clock() - start_; }
    Elapsed &operator+=(uint32_t value) { return start_ -= value, *this; }
    Elapsed &operator-=(uint32_t value) { return start_ += value, *this; }

private:
    uint32_t start_;
};

} // namespace emghil

using elapsedMillis = emghil::Elapsed<millis>;
using elapsedMicros = emghil::Elapsed<micros>;
