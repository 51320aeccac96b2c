// What the chipKIT core adds to Arduino.h on a Cyton's PIC32MX250, whose pins are numbered as on the DP32.
#pragma once

#define __USER_ISR
#define Serial0 Serial
typedef char prog_char;
typedef unsigned char prog_uchar;

// Of the interrupts, only the external ones can come.
enum { _EXTERNAL_0_VECTOR = 3, _EXTERNAL_1_VECTOR = 7, _EXTERNAL_2_VECTOR = 11, _EXTERNAL_3_VECTOR = 15, _EXTERNAL_4_VECTOR = 19 };
enum { _EXTERNAL_0_IRQ = 3, _EXTERNAL_1_IRQ = 8, _EXTERNAL_2_IRQ = 13, _EXTERNAL_3_IRQ = 18, _EXTERNAL_4_IRQ = 23 };

#ifdef __cplusplus
extern "C" {
#endif

typedef void (*isrFunc)(void);

isrFunc setIntVector(int vector, isrFunc handler);
void setIntPriority(int vector, int priority, int subpriority);
uint32_t setIntEnable(int request);
uint32_t clearIntEnable(int request);
void clearIntFlag(int request);
uint32_t disableInterrupts(void);
void restoreInterrupts(uint32_t state);
uint32_t emghil_read_port_a(void);

#ifdef __cplusplus
}
#endif

#define PORTA emghil_read_port_a()
