// chipKIT's SPI library.
#pragma once

#include <Arduino.h>

#define DSPI_MODE0 0
#define DSPI_MODE1 1
#define DSPI_MODE2 2
#define DSPI_MODE3 3
#define DSPI_8BIT 8

class DSPI {
public:
    bool begin(uint8_t selectPin = 0xFF);
    void end();
    void setSpeed(uint32_t hertz);
    void setMode(uint16_t mode);
    void setSelect(uint8_t level) { digitalWrite(selectPin_, level); }
    void setPinSelect(uint8_t pin) { selectPin_ = pin; }
    void setTransferSize(uint8_t) {}
    uint32_t transfer(uint32_t value);
    void transfer(uint16_t count, uint8_t *out, uint8_t *in = nullptr);

private:
    uint8_t selectPin_ = 0xFF;
};

class DSPI0 : public DSPI {};
class DSPI1 : public DSPI {};
