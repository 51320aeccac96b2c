// The Arduino core, as far as it can run on a PC. Where the real core says `long`, this says int32_t.
#pragma once

#include <emghil/prelude.h>

// As when the shim itself is compiled, once for all boards.
#ifndef EMGHIL_FIRST_ANALOG_PIN
#define EMGHIL_FIRST_ANALOG_PIN 14
#endif

#include "avr/interrupt.h"
#include "avr/pgmspace.h"
#include "binary.h"

#define LOW 0
#define HIGH 1
#define INPUT 0
#define OUTPUT 1
#define INPUT_PULLUP 2
#define INPUT_PULLDOWN 3
#define RISING 3
#define FALLING 2
#define CHANGE 4
#define DEFAULT 1
#define EXTERNAL 0
#define INTERNAL 3
#if !defined(LED_BUILTIN) && !defined(EMGHIL_PROFILE_ESP32)
#define LED_BUILTIN 13
#elif !defined(LED_BUILTIN)
#define LED_BUILTIN 2
#endif
#define NOT_AN_INTERRUPT (-1)

#define PI 3.1415926535897932384626433832795
#define HALF_PI (PI / 2)
#define TWO_PI (PI * 2)
#define DEG_TO_RAD (PI / 180)
#define RAD_TO_DEG (180 / PI)
#define EULER 2.718281828459045235360287471352

#define constrain(x, low, high) ((x) < (low) ? (low) : (x) > (high) ? (high) : (x))
#define radians(angle) ((angle) * DEG_TO_RAD)
#define degrees(angle) ((angle) * RAD_TO_DEG)
#define sq(x) ((x) * (x))
#ifndef EMGHIL_PROFILE_ESP32
#define round(...) emghil_round(__VA_ARGS__) // Variadic, for the commas in the C++ library's templates of this name.
#endif
#define lowByte(value) ((uint8_t)((value) & 0xFF))
#define highByte(value) ((uint8_t)((value) >> 8))
#define bit(n) (1U << (n))
#define bitRead(value, n) (((value) >> (n)) & 1)
#define bitSet(value, n) ((value) |= bit(n))
#define bitClear(value, n) ((value) &= ~bit(n))
#define bitToggle(value, n) ((value) ^= bit(n))
#define bitWrite(value, n, set) ((set) ? bitSet(value, n) : bitClear(value, n))
#define clockCyclesPerMicrosecond() (F_CPU / 1000000)
#define microsecondsToClockCycles(us) ((us) * clockCyclesPerMicrosecond())
#define clockCyclesToMicroseconds(count) ((count) / clockCyclesPerMicrosecond())
#define interrupts() sei()
#define noInterrupts() cli()
#define __enable_irq() sei()
#define __disable_irq() cli()
#define NVIC_SET_PRIORITY(interrupt, priority) ((void)0)
#define __NOP() emghil_assembly("nop", __FILE__)
#define __WFI() emghil_assembly("wfi", __FILE__)

// Where code and data lie makes no difference here.
#define FASTRUN
#define FLASHMEM
#define DMAMEM
#define IRAM_ATTR
#define ICACHE_RAM_ATTR

#ifdef EMGHIL_PROFILE_UNO
#define digitalPinToInterrupt(pin) ((pin) == 2 ? 0 : (pin) == 3 ? 1 : NOT_AN_INTERRUPT)
#elif defined(EMGHIL_PROFILE_MEGA)
#define digitalPinToInterrupt(pin) ((pin) == 2 ? 0 : (pin) == 3 ? 1 : (pin) >= 18 && (pin) <= 21 ? 23 - (pin) : NOT_AN_INTERRUPT)
#else
#define digitalPinToInterrupt(pin) (pin)
#endif

#ifdef EMGHIL_PROFILE_DUE
#define _VARIANT_ARDUINO_DUE_X_
#define PIN_LED 13
static const uint8_t SS = 10, MOSI = 75, MISO = 74, SCK = 76, SDA = 20, SCL = 21, DAC0 = 66, DAC1 = 67;
#elif defined(EMGHIL_PROFILE_ESP32)
static const uint8_t SS = 5, MOSI = 23, MISO = 19, SCK = 18, SDA = 21, SCL = 22;
#elif defined(EMGHIL_PROFILE_MEGA)
static const uint8_t SS = 53, MOSI = 51, MISO = 50, SCK = 52, SDA = 20, SCL = 21, A12 = 66, A13 = 67, A14 = 68, A15 = 69;
#else
static const uint8_t SS = 10, MOSI = 11, MISO = 12, SCK = 13, SDA = 18, SCL = 19;
#endif
static const uint8_t A0 = EMGHIL_FIRST_ANALOG_PIN, A1 = EMGHIL_FIRST_ANALOG_PIN + 1, A2 = EMGHIL_FIRST_ANALOG_PIN + 2,
                     A3 = EMGHIL_FIRST_ANALOG_PIN + 3, A4 = EMGHIL_FIRST_ANALOG_PIN + 4, A5 = EMGHIL_FIRST_ANALOG_PIN + 5,
                     A6 = EMGHIL_FIRST_ANALOG_PIN + 6, A7 = EMGHIL_FIRST_ANALOG_PIN + 7;
#ifndef EMGHIL_PROFILE_UNO
static const uint8_t A8 = EMGHIL_FIRST_ANALOG_PIN + 8, A9 = EMGHIL_FIRST_ANALOG_PIN + 9, A10 = EMGHIL_FIRST_ANALOG_PIN + 10,
                     A11 = EMGHIL_FIRST_ANALOG_PIN + 11;
#endif

typedef uint8_t byte;
typedef bool boolean;
typedef uint16_t word;
typedef enum BitOrder { LSBFIRST, MSBFIRST } BitOrder;
#define LSBFIRST LSBFIRST
#define MSBFIRST MSBFIRST

#ifdef __cplusplus
extern "C" {
#endif

void setup(void);
void loop(void);
void yield(void);

void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);
void digitalWriteFast(uint8_t pin, uint8_t level);
int digitalReadFast(uint8_t pin);
void digitalToggle(uint8_t pin);
void digitalToggleFast(uint8_t pin);
#define pinModeFast pinMode
void shiftOut(uint8_t dataPin, uint8_t clockPin, uint8_t bitOrder, uint8_t value);
uint8_t shiftIn(uint8_t dataPin, uint8_t clockPin, uint8_t bitOrder);
void attachInterrupt(uint8_t interrupt, void (*handler)(void), int mode);
void detachInterrupt(uint8_t interrupt);

int analogRead(uint8_t pin);
void analogWrite(uint8_t pin, int value);
void analogReference(uint8_t source);
void analogReadResolution(int bits);
#define analogReadRes analogReadResolution
void analogReadAveraging(int count);
void analogWriteResolution(int bits);
void analogWriteFrequency(uint8_t pin, float hertz);

uint32_t millis(void);
uint32_t micros(void);
void delay(uint32_t milliseconds);
void delayMicroseconds(uint32_t microseconds);
void delayNanoseconds(uint32_t nanoseconds);

char *dtostrf(double value, int width, unsigned decimals, char *text);
char *itoa(int value, char *text, int base);
char *utoa(unsigned value, char *text, int base);
char *ltoa(int32_t value, char *text, int base);
char *ultoa(uint32_t value, char *text, int base);
int32_t emghil_round(double value);

#ifdef __cplusplus
}

// Macros in the real core, so they take any mix of types.
template <class A, class B> constexpr auto min(A a, B b) { return a < b ? a : b; }
template <class A, class B> constexpr auto max(A a, B b) { return a > b ? a : b; }
constexpr unsigned abs(unsigned value) { return value; }
constexpr unsigned long abs(unsigned long value) { return value; }
constexpr unsigned long long abs(unsigned long long value) { return value; }

constexpr uint16_t makeWord(uint16_t value) { return value; }
constexpr uint16_t makeWord(uint8_t high, uint8_t low) { return uint16_t(high << 8 | low); }
#define word(...) makeWord(__VA_ARGS__)

int32_t map(int32_t value, int32_t fromLow, int32_t fromHigh, int32_t toLow, int32_t toHigh);
int32_t random(int32_t limit);
int32_t random(int32_t least, int32_t limit);
void randomSeed(uint32_t seed);
void tone(uint8_t pin, unsigned hertz, uint32_t milliseconds = 0);
void noTone(uint8_t pin);
uint32_t pulseIn(uint8_t pin, uint8_t level, uint32_t timeoutMicroseconds = 1000000);

#include "HardwareSerial.h"
#include "WCharacter.h"
#ifdef TEENSYDUINO
#include "IntervalTimer.h"
#include "elapsedMillis.h"
#endif
#else
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#endif

#if defined(EMGHIL_PROFILE_ESP32) || defined(EMGHIL_PROFILE_CYTON)
#include <emghil/core.h>
#endif
