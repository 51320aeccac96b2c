// Included ahead of every source file of the firmware: makes the PC look like a 32-bit microcontroller.
#pragma once

// Names that sketches use for their own variables, and that a PC's C library has taken.
#define index emghil_host_index
#define gamma emghil_host_gamma
#define j0 emghil_host_j0
#define j1 emghil_host_j1
#define y0 emghil_host_y0
#define y1 emghil_host_y1
#define _GLIBCXX_BITS_SPECFUN_H // Bessel functions and the like would double the time of each compilation.
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#undef index
#undef gamma
#undef j0
#undef j1
#undef y0
#undef y1

// The builder narrows `long`, the L suffix and %ld to 32 bits. These must follow, or keep clear of it.
#ifdef EMGHIL_NARROW_LONG
#undef LONG_MAX
#undef LONG_MIN
#undef ULONG_MAX
#undef INT64_C
#undef UINT64_C
#undef PRId64
#undef PRIi64
#undef PRIu64
#undef PRIx64
#undef PRIX64
#define LONG_MAX INT_MAX
#define LONG_MIN INT_MIN
#define ULONG_MAX UINT_MAX
#define INT64_C(value) value##LL
#define UINT64_C(value) value##ULL
#define PRId64 "lld"
#define PRIi64 "lli"
#define PRIu64 "llu"
#define PRIx64 "llx"
#define PRIX64 "llX"
#endif

#include "hooks.h"
#include "variant.h"
