// The chip's driver. Section numbers are those of TI's datasheet, SBAS459K.
#pragma once

#include <stdint.h>

namespace ads1298 {

constexpr uint32_t clockHz = 2048000;
constexpr uint8_t registerCount = 0x1A;
constexpr uint8_t longestFrame = 27;

// Waits out the power-on time, and resets the chip.
void begin();

// Leaves the chip at its defaults, halted, and ready for register commands.
void reset();

uint8_t channels();
uint8_t frameLength();
uint32_t readPeriodMicros();

void readRegisters(uint8_t address, uint8_t *values, uint8_t count);
void writeRegisters(uint8_t address, const uint8_t *values, uint8_t count);

void start();
void stop();

// To be called after DRDY has fallen. False if the next conversion cut in, which tears a frame behind a valid status word.
bool readFrame(uint8_t *frame);

} // namespace ads1298
