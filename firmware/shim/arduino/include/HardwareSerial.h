#pragma once

#include "Stream.h"

// Only the length matters here: the bits that a byte takes on the line.
enum { SERIAL_7N1 = 9, SERIAL_7E1 = 10, SERIAL_7O1 = 10, SERIAL_8N1 = 10, SERIAL_8N2 = 11, SERIAL_8E1 = 11, SERIAL_8O1 = 11, SERIAL_8E2 = 12, SERIAL_8O2 = 12 };

class HardwareSerial : public Stream {
public:
    // constexpr, so that the ports exist before any global constructor uses them.
#ifdef EMGHIL_PROFILE_ESP32
    constexpr explicit HardwareSerial(int uart) : port_(uart == 0 ? 0 : 2 + (uart > 1)) {}
#else
    constexpr explicit HardwareSerial(int port) : port_(port) {}
#endif

    void begin(uint32_t baud = 9600, int format = SERIAL_8N1);
    void begin(uint32_t baud, int format, int, int, bool = false) { begin(baud, format); }
    void end();
    int available() override;
    int read() override;
    int peek() override;
    int availableForWrite() override;
    void flush() override;
    size_t write(const uint8_t *bytes, size_t count) override;
    size_t write(uint8_t value) override { return write(&value, 1); }
    size_t write(int value) { return write(uint8_t(value)); }
    size_t write(unsigned value) { return write(uint8_t(value)); }
    size_t write(long value) { return write(uint8_t(value)); }
    size_t write(unsigned long value) { return write(uint8_t(value)); }
    using Print::write;
    operator bool();

    void clear();
    void send_now() { flush(); }
    bool dtr() { return *this; }
    bool rts() { return *this; }
    void setRX(uint8_t) {}
    void setTX(uint8_t) {}

    // ESP32
    size_t setRxBufferSize(size_t bytes);
    size_t setTxBufferSize(size_t bytes);
    size_t read(void *bytes, size_t most);
    void updateBaudRate(uint32_t baud) { begin(baud); }
    void setDebugOutput(bool) {}
    void setTxTimeoutMs(uint32_t) {}

private:
    int port_;
};

using usb_serial_class = HardwareSerial;
using Serial_ = HardwareSerial;
using UARTClass = HardwareSerial;
using USARTClass = HardwareSerial;

extern HardwareSerial Serial, SerialUSB;
#ifndef EMGHIL_PROFILE_UNO
extern HardwareSerial Serial1, Serial2, Serial3;
#endif

void serialEvent();
void serialEvent1();
