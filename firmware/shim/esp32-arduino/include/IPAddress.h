#pragma once

#include <Print.h>
#include <emghil/prelude.h>

class IPAddress : public Printable {
public:
    IPAddress(uint32_t address = 0) { memcpy(bytes_, &address, sizeof bytes_); }
    IPAddress(uint8_t a, uint8_t b, uint8_t c, uint8_t d) : bytes_{a, b, c, d} {}
    uint8_t &operator[](int position) { return bytes_[position & 3]; }
    uint8_t operator[](int position) const { return bytes_[position & 3]; }
    operator uint32_t() const { return uint32_t(bytes_[0] | bytes_[1] << 8 | bytes_[2] << 16 | bytes_[3] << 24); }
    bool fromString(const String &text) { return sscanf(text.c_str(), "%hhu.%hhu.%hhu.%hhu", bytes_, bytes_ + 1, bytes_ + 2, bytes_ + 3) == 4; }
    String toString() const { return String(int(bytes_[0])) + '.' + int(bytes_[1]) + '.' + int(bytes_[2]) + '.' + int(bytes_[3]); }
    size_t printTo(Print &output) const override { return output.print(toString()); }

private:
    uint8_t bytes_[4];
};
