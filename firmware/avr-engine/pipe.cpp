// Messages pile up here, and cross only when the processor needs an answer.
#include <string.h>
#include <unistd.h>

#include <set>
#include <vector>

#include "engine.h"

namespace engine {
namespace {

struct Header {
    int64_t time_ps;
    uint32_t length;
    uint8_t kind, detail;
    uint16_t mark;
};

constexpr uint16_t intact = 0x1298;
int to_runner;
std::vector<uint8_t> outbox;
uint8_t inbox[4096];
size_t inbox_start, inbox_end;

void append(const void *bytes, size_t length) {
    const uint8_t *first = static_cast<const uint8_t *>(bytes);
    outbox.insert(outbox.end(), first, first + length);
}

} // namespace

void open_pipe() {
    // simavr prints on standard output.
    to_runner = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
}

void read_pipe(void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        if (inbox_start == inbox_end) {
            const ssize_t count = read(STDIN_FILENO, inbox, sizeof inbox);
            if (count <= 0) {
                _exit(0);
            }
            inbox_start = 0;
            inbox_end = size_t(count);
        }
        const size_t count = std::min(length - done, inbox_end - inbox_start);
        memcpy(static_cast<uint8_t *>(bytes) + done, inbox + inbox_start, count);
        inbox_start += count;
        done += count;
    }
}

void post(uint8_t kind, Cycle time, uint8_t detail, const void *head, size_t head_length, const void *body, size_t body_length) {
    const Header header{picoseconds(time), uint32_t(head_length + body_length), kind, detail, intact};
    append(&header, sizeof header);
    append(head, head_length);
    append(body, body_length);
    if (outbox.size() > 32768) {
        flush_pipe();
    }
}

void post_from_here(uint8_t kind, Cycle time, uint8_t detail, const void *body, size_t body_length) {
    const Where here = where(avr->pc);
    post(kind, time, detail, &here, sizeof here, body, body_length);
}

void flush_pipe() {
    for (size_t done = 0; done < outbox.size();) {
        const ssize_t count = write(to_runner, outbox.data() + done, outbox.size() - done);
        if (count <= 0) {
            _exit(0);
        }
        done += size_t(count);
    }
    outbox.clear();
}

// Each is told once, and the runner adds the place.
void warn(const char *text) {
    static std::set<const char *> told;
    if (told.insert(text).second) {
        post_from_here(uint8_t(Message::warning), now(), 0, text, strlen(text));
    }
}

} // namespace engine
