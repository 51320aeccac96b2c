// An empty card that takes time to write and keeps nothing.
#pragma once

#include <Arduino.h>

#define FILE_READ 0
#define FILE_WRITE 1
#define FILE_APPEND 2
#define BUILTIN_SDCARD 254

class File : public Stream {
public:
    explicit File(bool isOpen = false) : isOpen_(isOpen) {}
    operator bool() const { return isOpen_; }
    size_t write(const uint8_t *bytes, size_t count) override;
    size_t write(const void *bytes, size_t count) { return write(static_cast<const uint8_t *>(bytes), count); }
    size_t write(uint8_t value) override { return write(&value, 1); }
    using Print::write;
    void flush() override;
    void close() { flush(), isOpen_ = false; }
    uint32_t size() const { return size_; }
    uint32_t position() const { return size_; }
    bool seek(uint32_t) { return isOpen_; }
    int available() override { return 0; }
    int read() override { return -1; }
    int read(void *, size_t) { return 0; }
    int peek() override { return -1; }

private:
    bool isOpen_;
    uint32_t size_ = 0;
};

class SDClass {
public:
    bool begin(uint32_t = 0, uint8_t = 0);
    File open(const String &, uint8_t mode = FILE_READ) { return File(mode != FILE_READ); }
    File open(const String &, const char *mode) { return File(mode[0] != 'r'); }
    bool begin(uint8_t selectPin, class SPIClass &, uint32_t = 0) { return begin(selectPin); }
    bool exists(const String &) { return false; }
    bool mkdir(const String &) { return true; }
    bool remove(const String &) { return false; }
};

inline SDClass SD;
