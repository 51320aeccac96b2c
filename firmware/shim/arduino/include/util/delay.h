#pragma once

#include <Arduino.h>

#define _delay_us(us) delayNanoseconds((uint32_t)((us) * 1000.0))
#define _delay_ms(ms) delayMicroseconds((uint32_t)((ms) * 1000.0))
