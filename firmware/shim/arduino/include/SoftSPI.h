// Stands in for the software SPI of the DigitalIO and SdFat libraries, which works on a processor's port registers.
#pragma once

#include <Arduino.h>

uint8_t emghil_soft_spi_transfer(uint8_t value, uint8_t mode);

template <uint8_t MisoPin, uint8_t MosiPin, uint8_t SckPin, uint8_t Mode = 0> class SoftSPI {
public:
    void begin() {}
    uint8_t transfer(uint8_t value) { return emghil_soft_spi_transfer(value, Mode); }
    uint8_t receive() { return transfer(0); }
    void send(uint8_t value) { transfer(value); }
};
