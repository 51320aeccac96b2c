#pragma once

#include <stdint.h>

#define ADS_FRAME_BYTES 27

void ads_open(int hold_clocks);
void ads_command(uint8_t opcode);
void ads_write(uint8_t address, uint8_t value);
void ads_read_frame(uint8_t *frame);
