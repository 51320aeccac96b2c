// What the build of each board's own core would define. The builder sets one EMGHIL_PROFILE_ macro,
// or none for firmware on the C port, which must not take itself for an Arduino sketch.
#pragma once

#define EMGHIL 1

#if defined(EMGHIL_PROFILE_UNO)
#define ARDUINO_AVR_UNO 1
#define ARDUINO_ARCH_AVR 1
#define __AVR__ 1
#define __AVR_ATmega328P__ 1
#define F_CPU 16000000
#define NUM_DIGITAL_PINS 20
#define EMGHIL_FIRST_ANALOG_PIN 14
#elif defined(EMGHIL_PROFILE_MEGA)
#define ARDUINO_AVR_MEGA2560 1
#define ARDUINO_ARCH_AVR 1
#define __AVR__ 1
#define __AVR_ATmega2560__ 1
#define F_CPU 16000000
#define NUM_DIGITAL_PINS 70
#define EMGHIL_FIRST_ANALOG_PIN 54
#elif defined(EMGHIL_PROFILE_ESP32)
#define ESP32 1
#define ESP_PLATFORM 1
#define ARDUINO_ARCH_ESP32 1
#define F_CPU 240000000
#define NUM_DIGITAL_PINS 40
#define EMGHIL_FIRST_ANALOG_PIN 36
#elif defined(EMGHIL_PROFILE_CYTON)
#define __PIC32MX__ 1
#define __PIC32MX2XX__ 1
#define ARDUINO_ARCH_PIC32 1
#define F_CPU 40000000
#define NUM_DIGITAL_PINS 19
#define EMGHIL_FIRST_ANALOG_PIN 6
#elif defined(EMGHIL_PROFILE_DUE)
#define ARDUINO_SAM_DUE 1
#define ARDUINO_ARCH_SAM 1
#define __SAM3X8E__ 1
#define F_CPU 84000000
#define NUM_DIGITAL_PINS 66
#define EMGHIL_FIRST_ANALOG_PIN 54
#elif defined(EMGHIL_PROFILE_TEENSY32)
#define ARDUINO_TEENSY32 1
#define TEENSYDUINO 159
#define CORE_TEENSY 1
#define KINETISK 1
#define __MK20DX256__ 1
#define F_CPU 96000000
#define F_BUS 48000000
#define NUM_DIGITAL_PINS 34
#define EMGHIL_FIRST_ANALOG_PIN 14
#endif

#ifdef F_CPU
#define ARDUINO 10819
#endif

// Apple's headers would take this at its word.
#if (defined(EMGHIL_PROFILE_DUE) || defined(EMGHIL_PROFILE_TEENSY32)) && !defined(__APPLE__) && !defined(__arm__)
#define __arm__ 1
#endif
