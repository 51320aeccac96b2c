// All that depends on the board. SPI is on its usual pins. CLKSEL, RESET and PWDN are tied high, and START and the last DAISY_IN low.
#pragma once

#include <Arduino.h>
#ifdef __AVR__
#include <avr/sleep.h>
#endif

namespace board {

constexpr char identity[] = "emghil reference 1.0";
constexpr uint16_t analogSupplyMillivolts = 5000;
constexpr uint8_t csPin = 10;

#if defined(__AVR__)
constexpr uint8_t drdyPin = 2; // An Uno has no interrupt on pin 9.
constexpr uint32_t baud = 1000000;
constexpr uint8_t mostChips = 1, queuedFrames = 8;
static Stream &host = Serial;
#else
constexpr uint8_t drdyPin = 9;
constexpr uint32_t baud = 0; // Native USB has none.
constexpr uint8_t mostChips = 4, queuedFrames = 128;
static Stream &host = SerialUSB;
#endif

inline void begin() {
#ifdef __AVR__
    Serial.begin(baud);
#else
    SerialUSB.begin(baud);
#endif
}

#if defined(__AVR__) && !defined(EMGHIL)
// At this baud rate, Serial.write() and its interrupt take as long as the byte lasts. A byte that is handed straight to the
// UART leaves that time for the CRC.
#define BOARD_SENDS_BYTEWISE
inline void sendByte(uint8_t byte) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = byte;
}

// The UART holds three bytes, and eight arrive while a frame is read.
inline void letHostInterrupt() { interrupts(); }

// An edge is latched even with no handler attached, and would be served as soon as one is.
inline void forgetEdges() { EIFR = 0xFF; }
#else
inline void forgetEdges() {}
inline void letHostInterrupt() {}
#endif

// A Teensy would hold a part-filled USB packet for 5 ms.
inline void sendNow() {
#ifdef TEENSYDUINO
    SerialUSB.send_now();
#endif
}

// The tick of millis() ends a sleep too, so work that arrives just before one waits 1 ms at most.
inline void sleepUntilInterrupt() {
#ifdef __AVR__
    sleep_mode();
#else
    asm volatile("wfi");
#endif
}

} // namespace board
