#pragma once

#include <string.h>

#include "WString.h"

#define DEC 10
#define HEX 16
#define OCT 8
#define BIN 2

class Print;

class Printable {
public:
    virtual size_t printTo(Print &output) const = 0;
};

class Print {
public:
    virtual size_t write(uint8_t value) = 0;
    virtual size_t write(const uint8_t *bytes, size_t count);
    size_t write(const char *text) { return text ? write(text, strlen(text)) : 0; }
    size_t write(const char *bytes, size_t count) { return write(reinterpret_cast<const uint8_t *>(bytes), count); }
    virtual int availableForWrite() { return 0; }
    virtual void flush() {}
    int getWriteError() { return writeError_; }
    void clearWriteError() { writeError_ = 0; }

    size_t print(const char *text) { return write(text); }
    size_t print(const __FlashStringHelper *text) { return write(reinterpret_cast<const char *>(text)); }
    size_t print(const String &text) { return write(text.c_str(), text.length()); }
    size_t print(const Printable &value) { return value.printTo(*this); }
    size_t print(char character) { return write(uint8_t(character)); }
    size_t print(unsigned char value, int base = DEC) { return print(unsigned(value), base); }
    size_t print(int value, int base = DEC) { return printNumber(String(value, base), value, base); }
    size_t print(unsigned value, int base = DEC) { return printNumber(String(value, base), int(value), base); }
    size_t print(long value, int base = DEC) { return printNumber(String(value, base), int(value), base); }
    size_t print(unsigned long value, int base = DEC) { return printNumber(String(value, base), int(value), base); }
    size_t print(long long value, int base = DEC) { return printNumber(String(value, base), int(value), base); }
    size_t print(unsigned long long value, int base = DEC) { return printNumber(String(value, base), int(value), base); }
    size_t print(double value, int decimals = 2);

    size_t println() { return write("\r\n"); }
    size_t println(const char *text) { return endLine(print(text)); }
    size_t println(const __FlashStringHelper *text) { return endLine(print(text)); }
    size_t println(const String &text) { return endLine(print(text)); }
    size_t println(const Printable &value) { return endLine(print(value)); }
    size_t println(char character) { return endLine(print(character)); }
    size_t println(unsigned char value, int base = DEC) { return endLine(print(value, base)); }
    size_t println(int value, int base = DEC) { return endLine(print(value, base)); }
    size_t println(unsigned value, int base = DEC) { return endLine(print(value, base)); }
    size_t println(long value, int base = DEC) { return endLine(print(value, base)); }
    size_t println(unsigned long value, int base = DEC) { return endLine(print(value, base)); }
    size_t println(long long value, int base = DEC) { return endLine(print(value, base)); }
    size_t println(unsigned long long value, int base = DEC) { return endLine(print(value, base)); }
    size_t println(double value, int decimals = 2) { return endLine(print(value, decimals)); }

    int printf(const char *format, ...);
    int printf(const __FlashStringHelper *format, ...);

protected:
    void setWriteError(int error = 1) { writeError_ = error; }

private:
    size_t printNumber(String digits, int value, int base) { return base == 0 ? write(uint8_t(value)) : print(digits.toUpperCase()); }
    size_t endLine(size_t count) { return count + println(); }

    int writeError_ = 0;
};
