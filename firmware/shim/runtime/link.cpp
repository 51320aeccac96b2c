#include "link.h"

#include <emghil/hooks.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

#include "mailbox.h"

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
uint8_t inbox[mailbox_bytes];
size_t inbox_start, inbox_end;

} // namespace

void open_link() {
    // The firmware's own printf and getchar must not reach the link.
    from_runner = dup(STDIN_FILENO);
    to_runner = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    setvbuf(stdout, nullptr, _IONBF, 0);
    if (!freopen("/dev/null", "r", stdin)) {
        _exit(EXIT_FAILURE);
    }
    open_mailboxes();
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
    for (size_t sent = outbox_length > 0 && mail(outbox, outbox_length) ? outbox_length : 0; sent < outbox_length;) {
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
            inbox_start = 0;
            inbox_end = await_mail(inbox);
        }
        if (inbox_start == inbox_end) {
            const iovec space{inbox, sizeof inbox};
            const ssize_t count = readv(from_runner, &space, 1);
            if (count == 0 || (count < 0 && errno != EINTR)) {
                _exit(EXIT_SUCCESS); // The runner has finished, or died.
            }
            inbox_end = count > 0 ? size_t(count) : 0;
            note_read_from_pipe(inbox_end);
        }
        const size_t count = length < inbox_end - inbox_start ? length : inbox_end - inbox_start;
        memcpy(next, inbox + inbox_start, count);
        inbox_start += count;
        next += count;
        length -= count;
    }
    waiting_for_runner = false;
}

// Everything in the program keeps a frame pointer, and lies below 4 GiB. The C library does neither, so the walk ends there.
__attribute__((noinline)) Origin here() {
    Origin origin{};
    const auto *frame = static_cast<const uintptr_t *>(__builtin_frame_address(0));
    for (uint32_t &address : origin.addresses) {
        constexpr uintptr_t largest_frame_bytes = 1 << 18;
        if (frame[1] > UINT32_MAX || frame[1] == 0) {
            break;
        }
        address = uint32_t(frame[1] - 1); // A return address may belong to the line after the call.
        if (frame[0] - reinterpret_cast<uintptr_t>(frame) - 1 > largest_frame_bytes) {
            break;
        }
        frame = reinterpret_cast<const uintptr_t *>(frame[0]);
    }
    return origin;
}

void warn(const char *format, ...) {
    constexpr int most_warnings = 32;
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
    const Origin origin = here();
    post(Message::warning, 0, &origin, sizeof origin, given[count], strlen(given[count]));
    count++;
}

} // namespace emghil
