#include <Arduino.h>

int Stream::timed(int (Stream::*get)()) {
    const uint32_t start = millis();
    int value;
    do {
        value = (this->*get)();
    } while (value < 0 && millis() - start < _timeout);
    return value;
}

bool Stream::findUntil(const String &target, const String &terminator) {
    String seen;
    while (!seen.endsWith(target)) {
        const int value = terminator.length() > 0 && seen.endsWith(terminator) ? -1 : timedRead();
        if (value < 0) {
            return false;
        }
        seen += char(value);
    }
    return true;
}

String Stream::readNumber(LookaheadMode skip, char ignored, bool hasFraction) {
    String digits;
    for (int next; (next = timedPeek()) >= 0; read()) {
        const bool isPoint = hasFraction && next == '.' && digits.indexOf('.') < 0;
        if (isdigit(next) || isPoint || (next == '-' && digits.isEmpty())) {
            digits += char(next);
        } else if (digits.isEmpty() ? skip == SKIP_NONE || (skip == SKIP_WHITESPACE && !isspace(next)) : next != ignored) {
            break;
        }
    }
    return digits;
}

size_t Stream::readUntil(int terminator, void *buffer, size_t most) {
    size_t count = 0;
    for (int value; count < most && (value = timedRead()) >= 0 && value != terminator;) {
        static_cast<uint8_t *>(buffer)[count++] = uint8_t(value);
    }
    return count;
}

String Stream::readText(int terminator) {
    String text;
    for (int value; (value = timedRead()) >= 0 && value != terminator;) {
        text += char(value);
    }
    return text;
}
