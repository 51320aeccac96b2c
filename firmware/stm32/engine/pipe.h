// The pipe to the runner, which holds the chip. The messages are those of a sketch (runtime/link.h), and a few more.
// Stm32Messages.cs is the other end.
#pragma once

#include <errno.h>
#include <unistd.h>

#include "../models/gpio.h"
#include "../models/usb.h"
#include "runtime/link.h"
#include "usage.h"

namespace stm32 {

// The first thing that the runner sends. The flash, the part's name, and a list of paths to try for Unicorn follow it.
struct Setup {
    uint32_t flash_bytes, ram_bytes, vector_table, crystal_hz;
    int32_t host_port; // Negative when the host is wired to every port.
    uint32_t image_length, names_length;
    StackLimits stack;
    UsbSymbols usb;
    Wire wires[pin_count];
};

// What the runner wants at a pause.
enum class Request : uint8_t { run, measure, conclude };

// None waits for an answer.
enum class Report : uint8_t {
    figures = 128, // Payload: Figures.
    profile,       // Payload: an address, and the time spent there.
    uart_rate,     // Detail: the port. Payload: the rate.
    limit,         // As a failure, but ours.
    no_engine,
};

// The payload of a pause.
struct Status {
    int64_t is_in_doubt, missed_chip, awaited_drdy_ps, is_listening;
};

struct Figures {
    int64_t counted_ps, idle_ps, longest_masked_ps, stack_peak;
    Place masked_place, stack_place;
};

class Pipe {
public:
    // Unicorn may print.
    Pipe() : _to_runner(dup(STDOUT_FILENO)) { dup2(STDERR_FILENO, STDOUT_FILENO); }

    template <typename Kind, typename... Parts> void post(Kind kind, Ps time_ps, int detail, const Parts &...parts) {
        const size_t start = _outbox.size();
        Header header{time_ps, 0, uint8_t(kind), uint8_t(detail), intact};
        append(header);
        (append(parts), ...);
        header.length = uint32_t(_outbox.size() - start - sizeof header);
        memcpy(&_outbox[start], &header, sizeof header);
        if (_outbox.size() > 32768) {
            flush();
        }
    }

    void flush() {
        for (size_t done = 0; done < _outbox.size();) {
            const ssize_t count = write(_to_runner, _outbox.data() + done, _outbox.size() - done);
            if (count < 0 && errno != EINTR) {
                _exit(0);
            }
            done += size_t(most<ssize_t>(count, 0));
        }
        _outbox.clear();
    }

    void receive(void *bytes, size_t length) {
        for (size_t done = 0; done < length;) {
            if (_start == _end) {
                const ssize_t count = read(STDIN_FILENO, _inbox, sizeof _inbox);
                if (count == 0 || (count < 0 && errno != EINTR)) {
                    _exit(0); // The runner has finished, or died.
                }
                _start = 0;
                _end = size_t(most<ssize_t>(count, 0));
            }
            const size_t count = least(length - done, _end - _start);
            memcpy(static_cast<char *>(bytes) + done, _inbox + _start, count);
            _start += count;
            done += count;
        }
    }

private:
    struct Header {
        int64_t time_ps;
        uint32_t length;
        uint8_t kind, detail;
        uint16_t mark;
    };

    static constexpr uint16_t intact = 0x1298;

    const int _to_runner;
    std::string _outbox;
    char _inbox[8192];
    size_t _start = 0, _end = 0;

    template <typename T> void append(const T &part) { _outbox.append(reinterpret_cast<const char *>(&part), sizeof part); }
    void append(const std::string_view &part) { _outbox.append(part); }
};

} // namespace stm32
