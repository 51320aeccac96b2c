// Erased at the start of each run, so that runs repeat.
#pragma once

#include <Arduino.h>

class EEPROMClass {
public:
    void begin(size_t = 0) {}
    bool commit() { return true; }
    uint16_t length() { return size; }
    uint8_t &operator[](int address);
    uint8_t read(int address) { return (*this)[address]; }
    void write(int address, uint8_t value);

    void update(int address, uint8_t value) {
        if (read(address) != value) {
            write(address, value);
        }
    }

    template <class T> T &get(int address, T &value) {
        for (size_t i = 0; i < sizeof value; i++) {
            reinterpret_cast<uint8_t *>(&value)[i] = read(address++);
        }
        return value;
    }

    template <class T> const T &put(int address, const T &value) {
        for (size_t i = 0; i < sizeof value; i++) {
            update(address++, reinterpret_cast<const uint8_t *>(&value)[i]);
        }
        return value;
    }

private:
    static constexpr int size = 2048;
    uint8_t cells_[size] = {};
    bool erased_ = false;
};

inline EEPROMClass EEPROM;
