// An I2C bus with nothing on it: transfers take their time, and no address is acknowledged.
#pragma once

#include <Arduino.h>

class TwoWire : public Stream {
public:
    bool begin(int = 0, int = 0, uint32_t = 0) { return true; }
    void end() {}
    void setSDA(uint8_t) {}
    void setSCL(uint8_t) {}
    void setClock(uint32_t hertz) { clockHz_ = hertz; }
    void beginTransmission(int) {}
    uint8_t endTransmission(bool = true) { return callAddress(), 2; }
    uint8_t requestFrom(int, int, int = true) { return callAddress(), 0; }
    size_t write(uint8_t) override { return 1; }
    size_t write(int) { return 1; }
    size_t write(unsigned) { return 1; }
    using Print::write;
    int available() override { return yield(), 0; }
    int read() override { return -1; }
    int peek() override { return -1; }

private:
    void callAddress();

    uint32_t clockHz_ = 100000;
};

inline TwoWire Wire, Wire1;
