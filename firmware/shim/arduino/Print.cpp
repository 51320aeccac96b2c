#include <Arduino.h>

#include "../runtime/board.h"

namespace {

int print_formatted(Print &output, const char *format, va_list values) {
    int length;
    char *text = emghil::format_new_text(length, format, values);
    output.write(text, size_t(length));
    free(text);
    return length;
}

} // namespace

size_t Print::write(const uint8_t *bytes, size_t count) {
    size_t written = 0;
    while (written < count && write(bytes[written]) == 1) {
        written++;
    }
    return written;
}

// The real core rounds halves up, which printf does not, and gives up past 32 bits.
size_t Print::print(double value, int decimals) {
    if (isnan(value) || isinf(value) || fabs(value) > 4294967040.0) {
        return print(isnan(value) ? "nan" : isinf(value) ? "inf" : "ovf");
    }
    double half = 0.5;
    for (int i = 0; i < decimals; i++) {
        half /= 10;
    }
    double rest = fabs(value) + half;
    String text = String(value < 0 ? "-" : "") + uint32_t(rest) + (decimals > 0 ? "." : "");
    for (int i = 0; i < decimals; i++) {
        rest = (rest - floor(rest)) * 10;
        text += unsigned(rest);
    }
    return print(text);
}

int Print::printf(const char *format, ...) {
    va_list values;
    va_start(values, format);
    const int length = print_formatted(*this, format, values);
    va_end(values);
    return length;
}

int Print::printf(const __FlashStringHelper *format, ...) {
    va_list values;
    va_start(values, format);
    const int length = print_formatted(*this, reinterpret_cast<const char *>(format), values);
    va_end(values);
    return length;
}
