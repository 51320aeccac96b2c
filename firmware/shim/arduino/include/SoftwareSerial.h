#pragma once

#include <Arduino.h>

// It has no transmit buffer, so a write lasts until its last bit has left.
class SoftwareSerial : public HardwareSerial {
public:
    constexpr SoftwareSerial(uint8_t, uint8_t, bool = false) : HardwareSerial(5) {}
    bool listen() { return true; }
    bool isListening() { return true; }
    bool overflow() { return false; }
};
