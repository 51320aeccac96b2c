#pragma once

#include "Print.h"

enum LookaheadMode { SKIP_ALL, SKIP_NONE, SKIP_WHITESPACE };

class Stream : public Print {
public:
    virtual int available() = 0;
    virtual int read() = 0;
    virtual int peek() = 0;

    void setTimeout(uint32_t milliseconds) { _timeout = milliseconds; }
    uint32_t getTimeout() { return _timeout; }
    bool find(const String &target) { return findUntil(target, ""); }
    bool find(const char *target, size_t length) { return find(String(target, unsigned(length))); }
    bool findUntil(const String &target, const String &terminator);
    int32_t parseInt(LookaheadMode skip = SKIP_ALL, char ignored = '\1') { return readNumber(skip, ignored, false).toInt(); }
    float parseFloat(LookaheadMode skip = SKIP_ALL, char ignored = '\1') { return readNumber(skip, ignored, true).toFloat(); }
    size_t readBytes(void *buffer, size_t most) { return readUntil(-1, buffer, most); }
    size_t readBytesUntil(char terminator, void *buffer, size_t most) { return readUntil(uint8_t(terminator), buffer, most); }
    String readString() { return readText(-1); }
    String readStringUntil(char terminator) { return readText(uint8_t(terminator)); }

protected:
    int timedRead() { return timed(&Stream::read); }
    int timedPeek() { return timed(&Stream::peek); }

    uint32_t _timeout = 1000;

private:
    int timed(int (Stream::*get)());
    String readNumber(LookaheadMode skip, char ignored, bool hasFraction);
    size_t readUntil(int terminator, void *buffer, size_t most);
    String readText(int terminator);
};
