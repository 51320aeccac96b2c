// A PC has one address space, so flash is ordinary memory.
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define PROGMEM
#define PGM_P const char *
#define PSTR(text) (text)

#define pgm_read_byte(address) (*(const uint8_t *)(address))
#define pgm_read_dword(address) (*(const uint32_t *)(address))
#define pgm_read_float(address) (*(const float *)(address))
#define pgm_read_ptr(address) (*(void *const *)(address))
#define pgm_read_byte_near pgm_read_byte
#define pgm_read_word_near pgm_read_word
#define pgm_read_dword_near pgm_read_dword
#define pgm_read_float_near pgm_read_float

#ifdef __cplusplus
// On an AVR a pointer is a word, and tables of strings are read that way.
extern "C++" {
template <class T> uintptr_t pgm_read_word(T *const *address) { return reinterpret_cast<uintptr_t>(*address); }
inline uint16_t pgm_read_word(const void *address) { return *static_cast<const uint16_t *>(address); }
}
#define pgm_read_word pgm_read_word
#else
#define pgm_read_word(address) (*(const uint16_t *)(address))
#endif

#define memcmp_P memcmp
#define memcpy_P memcpy
#define snprintf_P snprintf
#define sprintf_P sprintf
#define strcasecmp_P strcasecmp
#define strcat_P strcat
#define strcmp_P strcmp
#define strcpy_P strcpy
#define strlen_P strlen
#define strncmp_P strncmp
#define strncpy_P strncpy
#define strstr_P strstr
#define vsnprintf_P vsnprintf
