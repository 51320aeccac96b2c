// The SPI controller's settings, shared by the SPI library and the AVR registers.
#pragma once

#include <stdint.h>

namespace emghil {

struct SpiPort {
    bool enabled = false, lsb_first = false;
    int mode = 0;
    int64_t clock_hz = 4000000;
    uint8_t avr_divider = 0; // SPI2X, SPR1, SPR0.
};

extern SpiPort spi_port;

void set_avr_spi_divider(uint8_t code);

} // namespace emghil
