#include <Arduino.h>

#include "../runtime/board.h"

String::String(const char *text) : String(text, text ? unsigned(strlen(text)) : 0) {}

String::String(int value, int base) : String(base == 10 ? String(static_cast<long long>(value)) : String(unsigned(value), base)) {}

String::String(long long value, int base) {
    const bool negative = value < 0 && base == 10;
    const auto bits = static_cast<unsigned long long>(value);
    concat("-", negative ? 1 : 0);
    concat(String(negative ? 0 - bits : bits, base));
}

String::String(unsigned long long value, int base) {
    const unsigned radix = base >= 2 && base <= 36 ? unsigned(base) : 10;
    char digits[64];
    unsigned first = sizeof digits;
    do {
        digits[--first] = "0123456789abcdefghijklmnopqrstuvwxyz"[value % radix];
        value /= radix;
    } while (value > 0);
    concat(digits + first, unsigned(sizeof digits) - first);
}

String::String(double value, int decimals) {
    char text[400];
    snprintf(text, sizeof text, "%.*f", constrain(decimals, 0, 60), value);
    concat(text);
}

String::~String() { free(text_); }

String &String::operator=(const String &other) {
    if (this != &other) {
        length_ = 0;
        concat(other);
    }
    return *this;
}

bool String::reserve(unsigned capacity) {
    constexpr unsigned most_bytes = 1 << 24;
    if (text_ && capacity <= capacity_) {
        return true;
    }
    text_ = capacity <= most_bytes ? static_cast<char *>(realloc(text_, 2 * capacity + 1)) : nullptr;
    if (!text_) {
        emghil::fail("ran out of memory{place}: a String grew to %u characters", capacity);
    }
    capacity_ = 2 * capacity;
    text_[length_] = '\0';
    return true;
}

bool String::concat(const char *text, unsigned length) {
    const bool is_own = text_ && text >= text_ && text < text_ + length_;
    const ptrdiff_t offset = is_own ? text - text_ : 0;
    reserve(length_ + length);
    if (length > 0) {
        memmove(text_ + length_, is_own ? text_ + offset : text, length);
    }
    length_ += length;
    text_[length_] = '\0';
    return true;
}

StringSumHelper operator+(const String &left, const String &right) { return String(left) += right; }

int String::compareTo(const String &other) const { return strcmp(c_str(), other.c_str()); }
bool String::equalsIgnoreCase(const String &other) const { return strcasecmp(c_str(), other.c_str()) == 0; }

bool String::startsWith(const String &start, unsigned offset) const {
    return offset <= length_ && start.length_ <= length_ - offset && memcmp(c_str() + offset, start.c_str(), start.length_) == 0;
}

char &String::operator[](unsigned at) {
    static char nowhere;
    return at < length_ ? text_[at] : nowhere = '\0';
}

void String::toCharArray(char *buffer, unsigned size, unsigned from) const {
    if (size > 0) {
        const unsigned count = from < length_ ? min(size - 1, length_ - from) : 0;
        memcpy(buffer, c_str() + min(from, length_), count);
        buffer[count] = '\0';
    }
}

int String::indexOf(const String &part, unsigned from) const {
    for (unsigned at = from; at < length_; at++) {
        if (startsWith(part, at)) {
            return int(at);
        }
    }
    return -1;
}

int String::lastIndexOf(const String &part, unsigned from) const {
    int at = from < length_ ? int(from) : int(length_) - 1;
    while (at >= 0 && !startsWith(part, unsigned(at))) {
        at--;
    }
    return at;
}

String String::substring(unsigned from, unsigned to) const {
    const unsigned first = min(min(from, to), length_), last = min(max(from, to), length_);
    return String(c_str() + first, last - first);
}

String &String::replace(const String &part, const String &replacement) {
    String result;
    for (unsigned at = 0; at < length_;) {
        const bool found = part.length_ > 0 && startsWith(part, at);
        found ? result.concat(replacement) : result.concat(text_ + at, 1);
        at += found ? part.length_ : 1;
    }
    return *this = result;
}

String &String::remove(unsigned from, unsigned count) {
    return from < length_ ? *this = substring(0, from) + substring(from + min(count, length_ - from)) : *this;
}

String &String::toLowerCase() {
    for (char &character : *this) {
        character = char(tolower(character));
    }
    return *this;
}

String &String::toUpperCase() {
    for (char &character : *this) {
        character = char(toupper(character));
    }
    return *this;
}

String &String::trim() {
    unsigned first = 0, last = length_;
    while (first < last && isspace(text_[first])) {
        first++;
    }
    while (first < last && isspace(text_[last - 1])) {
        last--;
    }
    return *this = substring(first, last);
}

int32_t String::toInt() const { return int32_t(atoll(c_str())); }
double String::toDouble() const { return atof(c_str()); }
