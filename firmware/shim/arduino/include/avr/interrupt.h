#pragma once

#include <emghil/hooks.h>

#include "io.h"

#define sei() emghil_assembly("sei", __FILE__)
#define cli() emghil_assembly("cli", __FILE__)

// Only INT0_vect and INT1_vect ever run.
#ifdef __cplusplus
#define ISR(vector, ...) extern "C" void vector(void)
#else
#define ISR(vector, ...) void vector(void)
#endif
