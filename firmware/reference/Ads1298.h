// The chip's driver. Section numbers are those of TI's datasheet, SBAS459K.
#pragma once

#include "Board.h"

namespace ads1298 {

constexpr uint32_t clockHz = 2048000;
constexpr uint8_t registerCount = 0x1A;
constexpr uint8_t frameRoom = 27 * board::mostChips + 1; // The last byte is for a chain's extra bits.

// Waits out the power-on time, counts the chips, and resets them.
void begin();

// Leaves the chip at its defaults, halted, and ready for register commands.
void reset();

bool isAds1299();
uint8_t chips();
uint8_t channelsPerChip();
uint8_t frameLength();
uint32_t readPeriodMicros();

void readRegisters(uint8_t address, uint8_t *values, uint8_t count);
void writeRegisters(uint8_t address, const uint8_t *values, uint8_t count);

void start();
void stop();

// To be called after DRDY has fallen, with frameRoom bytes.
void readFrame(uint8_t *frame);

} // namespace ads1298
