#include "link.h"

#include <emghil/hooks.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

namespace emghil {

Setup setup;
volatile bool waiting_for_runner;

namespace {

struct Header {
    int64_t time_ps;
    uint32_t length;
    Message message;
    uint8_t detail;
    uint16_t mark; // Lets the runner see that a stray pointer has written here.
};

int from_runner, to_runner;
uint8_t outbox[8 * longest_payload];
size_t outbox_length;
uint8_t inbox[2 * longest_payload];
size_t inbox_start, inbox_end;

} // namespace

void open_link() {
    // The firmware's own printf and getchar must not reach the link.
    from_runner = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3);
    to_runner = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    setvbuf(stdout, nullptr, _IONBF, 0);
    if (!freopen("/dev/null", "r", stdin)) {
        _exit(EXIT_FAILURE);
    }
    receive(&setup, sizeof setup);
}

void post(Message message, uint8_t detail, const void *head, size_t head_length, const void *body, size_t body_length) {
    const Header header{emghil_clock.now_ps, uint32_t(head_length + body_length), message, detail, 0x1298};
    if (outbox_length + sizeof header + header.length > sizeof outbox) {
        flush_link();
    }
    uint8_t *place = outbox + outbox_length;
    memcpy(place, &header, sizeof header);
    if (head_length > 0) {
        memcpy(place + sizeof header, head, head_length);
    }
    if (body_length > 0) {
        memcpy(place + sizeof header + head_length, body, body_length);
    }
    outbox_length += sizeof header + header.length;
}

// Here and below, readv and writev: a sketch may well have a global named read or write.
void flush_link() {
    waiting_for_runner = true;
    for (size_t sent = 0; sent < outbox_length;) {
        const iovec rest{outbox + sent, outbox_length - sent};
        const ssize_t count = writev(to_runner, &rest, 1);
        if (count < 0 && errno != EINTR) {
            _exit(EXIT_FAILURE);
        }
        sent += count > 0 ? size_t(count) : 0;
    }
    outbox_length = 0;
    waiting_for_runner = false;
}

void receive(void *bytes, size_t length) {
    waiting_for_runner = true;
    for (auto *next = static_cast<uint8_t *>(bytes); length > 0;) {
        if (inbox_start == inbox_end) {
            const iovec space{inbox, sizeof inbox};
            const ssize_t count = readv(from_runner, &space, 1);
            if (count == 0 || (count < 0 && errno != EINTR)) {
                _exit(EXIT_SUCCESS); // The runner has finished, or died.
            }
            inbox_start = 0;
            inbox_end = count > 0 ? size_t(count) : 0;
        }
        const size_t count = length < inbox_end - inbox_start ? length : inbox_end - inbox_start;
        memcpy(next, inbox + inbox_start, count);
        inbox_start += count;
        next += count;
        length -= count;
    }
    waiting_for_runner = false;
}

void warn(const char *format, ...) {
    constexpr int most_warnings = 16;
    static char given[most_warnings][512];
    static int count;
    if (count == most_warnings) {
        return;
    }
    va_list values;
    va_start(values, format);
    vsnprintf(given[count], sizeof given[count], format, values);
    va_end(values);
    for (int i = 0; i < count; i++) {
        if (strcmp(given[i], given[count]) == 0) {
            return;
        }
    }
    post(Message::warning, 0, given[count], strlen(given[count]));
    count++;
}

} // namespace emghil
