// Included ahead of every source file of the firmware: makes the PC look like a 32-bit microcontroller.
#pragma once

// Names that sketches use for their own variables, and that a PC's C library has taken.
#define index emghil_host_index
#define signal emghil_host_signal
#define wait emghil_host_wait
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
#undef signal
#undef wait
#undef gamma
#undef j0
#undef j1
#undef y0
#undef y1

// The shim's printf takes %ld for 32 bits, so these must keep clear of it.
#undef PRId64
#undef PRIi64
#undef PRIu64
#undef PRIx64
#undef PRIX64
#define PRId64 "lld"
#define PRIi64 "lli"
#define PRIu64 "llu"
#define PRIx64 "llx"
#define PRIX64 "llX"

#ifdef __cplusplus
extern "C" int emghil_sscanf(const char *text, const char *format, ...);
#include <cstdio> // It would undefine the macro below.
namespace std {
using ::emghil_sscanf;
}
#else
int emghil_sscanf(const char *text, const char *format, ...);
#endif
#ifndef EMGHIL_LINUX // There, long has the size that it has here.
#define sscanf emghil_sscanf
#endif

// The builder narrows `long` and the L suffix to 32 bits. These must follow, or keep clear of it.
#ifdef EMGHIL_NARROW_LONG
#undef LONG_MAX
#undef LONG_MIN
#undef ULONG_MAX
#undef INT64_C
#undef UINT64_C
#define LONG_MAX INT_MAX
#define LONG_MIN INT_MIN
#define ULONG_MAX UINT_MAX
#define INT64_C(value) value##LL
#define UINT64_C(value) value##ULL
#endif

#include "hooks.h"
#include "variant.h"
