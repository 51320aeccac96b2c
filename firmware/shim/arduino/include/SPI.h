#pragma once

#include <Arduino.h>

#define SPI_HAS_TRANSACTION 1

#ifdef EMGHIL_PROFILE_DUE
#define SPI_MODE0 0x02
#define SPI_MODE1 0x00
#define SPI_MODE2 0x03
#define SPI_MODE3 0x01
#define SPI_CLOCK_DIV2 11
#define SPI_CLOCK_DIV4 21
#define SPI_CLOCK_DIV8 42
#define SPI_CLOCK_DIV16 84
#define SPI_CLOCK_DIV32 168
#define SPI_CLOCK_DIV64 255
#define SPI_CLOCK_DIV128 255
#elif defined(EMGHIL_PROFILE_ESP32)
#define SPI_MODE0 0
#define SPI_MODE1 1
#define SPI_MODE2 2
#define SPI_MODE3 3
#define SPI_MSBFIRST MSBFIRST
#define SPI_LSBFIRST LSBFIRST
#define FSPI 1

// The core's values are a register's bits. These give the same clocks, those of a 16 MHz AVR.
enum { SPI_CLOCK_DIV4, SPI_CLOCK_DIV16, SPI_CLOCK_DIV64, SPI_CLOCK_DIV128, SPI_CLOCK_DIV2, SPI_CLOCK_DIV8, SPI_CLOCK_DIV32 };
#else
#define SPI_MODE0 0x00
#define SPI_MODE1 0x04
#define SPI_MODE2 0x08
#define SPI_MODE3 0x0C
#define SPI_CLOCK_DIV2 0x04
#define SPI_CLOCK_DIV4 0x00
#define SPI_CLOCK_DIV8 0x05
#define SPI_CLOCK_DIV16 0x01
#define SPI_CLOCK_DIV32 0x06
#define SPI_CLOCK_DIV64 0x02
#define SPI_CLOCK_DIV128 0x03
#define SPI_MODE_MASK 0x0C
#define SPI_CLOCK_MASK 0x03
#define SPI_2XCLOCK_MASK 0x01
#endif

#define HSPI 2
#define VSPI 3

enum SPITransferMode { SPI_CONTINUE, SPI_LAST };

class SPISettings {
public:
    constexpr SPISettings(uint32_t clockHz = 4000000, uint8_t bitOrder = MSBFIRST, uint8_t dataMode = SPI_MODE0)
        : clockHz_(clockHz), bitOrder_(bitOrder), dataMode_(dataMode) {}

private:
    friend class SPIClass;
    uint32_t clockHz_;
    uint8_t bitOrder_, dataMode_;
};

// There is one bus, and the chip is on it.
class SPIClass {
public:
    constexpr explicit SPIClass(uint8_t = 0) {}
    static void begin();
    static void end();
    static void beginTransaction(SPISettings settings) { beginTransaction(noPin, settings); }
    static void endTransaction();
    static void usingInterrupt(uint8_t interrupt);
    static void notUsingInterrupt(uint8_t interrupt);
    static void setBitOrder(uint8_t bitOrder) { setBitOrder(noPin, bitOrder); }
    static void setDataMode(uint8_t dataMode) { setDataMode(noPin, dataMode); }
    static void setClockDivider(uint8_t divider) { setClockDivider(noPin, divider); }
    static uint8_t transfer(uint8_t value);
    static uint16_t transfer16(uint16_t value);
    static uint32_t transfer32(uint32_t value);
    static void transfer(void *bytes, size_t count) { transfer(bytes, bytes, count); }

    // Teensy
    static void transfer(const void *out, void *in, size_t count);
    static void setMOSI(uint8_t) {}
    static void setMISO(uint8_t) {}
    static void setSCK(uint8_t) {}

    // Due: the controller drives the select pin.
    static void begin(uint8_t selectPin);
    static void end(uint8_t) {}
    static void beginTransaction(uint8_t selectPin, SPISettings settings);
    static void setBitOrder(uint8_t selectPin, uint8_t bitOrder);
    static void setDataMode(uint8_t selectPin, uint8_t dataMode);
    static void setClockDivider(uint8_t selectPin, uint8_t divider);
    static uint8_t transfer(uint8_t selectPin, uint8_t value, SPITransferMode mode = SPI_LAST);
    static void transfer(uint8_t selectPin, void *bytes, size_t count, SPITransferMode mode = SPI_LAST);

    // ESP32
    static bool begin(int clockPin, int inPin, int outPin, int selectPin = -1);
    static void setHwCs(bool isUsed);
    static void write16(uint16_t value) { transfer16(value); }
    static void setFrequency(uint32_t clockHz);
    static void write(uint8_t value) { transfer(value); }
    static void writeBytes(const uint8_t *out, uint32_t count) { transfer(out, nullptr, count); }
    static void transferBytes(const uint8_t *out, uint8_t *in, uint32_t count) { transfer(out, in, count); }

private:
    static constexpr uint8_t noPin = 0xFF;
};

// Not a global of the shim's, since a sketch that does not include this header may name its own object SPI.
static SPIClass SPI __attribute__((unused));
