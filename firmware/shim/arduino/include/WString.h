#pragma once

#include <stddef.h>
#include <stdint.h>

class __FlashStringHelper;
#define F(text) (reinterpret_cast<const __FlashStringHelper *>(text))
#define FPSTR(text) F(text)

class String {
public:
    String(const char *text = "");
    String(const char *text, unsigned length) { concat(text, length); }
    String(const __FlashStringHelper *text) : String(reinterpret_cast<const char *>(text)) {}
    String(const String &other) : String(other.c_str(), other.length_) {}
    String(char character) : String(&character, 1) {}
    String(unsigned char value, int base = 10) : String(unsigned(value), base) {}
    String(int value, int base = 10);
    String(unsigned value, int base = 10) : String(static_cast<unsigned long long>(value), base) {}
    String(long value, int base = 10) : String(static_cast<long long>(value), base) {}
    String(unsigned long value, int base = 10) : String(static_cast<unsigned long long>(value), base) {}
    String(long long value, int base = 10);
    String(unsigned long long value, int base = 10);
    String(double value, int decimals = 2);
    ~String();
    String &operator=(const String &other);

    unsigned length() const { return length_; }
    bool isEmpty() const { return length_ == 0; }
    const char *c_str() const { return text_ ? text_ : ""; }
    char *begin() { return text_; }
    char *end() { return text_ + length_; }
    const char *begin() const { return text_; }
    const char *end() const { return text_ + length_; }
    explicit operator bool() const { return true; }
    bool reserve(unsigned capacity);

    bool concat(const char *text, unsigned length);
    bool concat(const String &other) { return concat(other.c_str(), other.length_); }
    String &append(const String &other) { return *this += other; }
    String &operator+=(const String &other) { return concat(other), *this; }

    int compareTo(const String &other) const;
    bool equals(const String &other) const { return compareTo(other) == 0; }
    bool equalsIgnoreCase(const String &other) const;
    bool startsWith(const String &start, unsigned offset = 0) const;
    bool endsWith(const String &end) const { return end.length_ <= length_ && startsWith(end, length_ - end.length_); }
    bool operator==(const String &other) const { return equals(other); }
    bool operator==(const char *other) const { return equals(other); }
    bool operator!=(const String &other) const { return !equals(other); }
    bool operator!=(const char *other) const { return !equals(other); }
    bool operator<(const String &other) const { return compareTo(other) < 0; }
    bool operator>(const String &other) const { return compareTo(other) > 0; }
    bool operator<=(const String &other) const { return compareTo(other) <= 0; }
    bool operator>=(const String &other) const { return compareTo(other) >= 0; }

    char charAt(unsigned at) const { return at < length_ ? text_[at] : '\0'; }
    void setCharAt(unsigned at, char character) { (*this)[at] = character; }
    char operator[](unsigned at) const { return charAt(at); }
    char &operator[](unsigned at);
    void toCharArray(char *buffer, unsigned size, unsigned from = 0) const;
    void getBytes(unsigned char *buffer, unsigned size, unsigned from = 0) const { toCharArray(reinterpret_cast<char *>(buffer), size, from); }

    int indexOf(const String &part, unsigned from = 0) const;
    int lastIndexOf(const String &part, unsigned from = ~0u) const;
    String substring(unsigned from, unsigned to = ~0u) const;

    String &replace(const String &part, const String &replacement);
    String &remove(unsigned from, unsigned count = ~0u);
    String &toLowerCase();
    String &toUpperCase();
    String &trim();

    int32_t toInt() const;
    float toFloat() const { return float(toDouble()); }
    double toDouble() const;

private:
    char *text_ = nullptr;
    unsigned length_ = 0, capacity_ = 0;
};

// Libraries name this type, which a sum has in the real core.
class StringSumHelper : public String {
public:
    StringSumHelper(const String &text) : String(text) {}
};

StringSumHelper operator+(const String &left, const String &right);
inline bool operator==(const char *left, const String &right) { return right == left; }
inline bool operator!=(const char *left, const String &right) { return right != left; }
