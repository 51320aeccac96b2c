// Serial ports as lines of a fixed speed, with a buffer at each end.
#include <stdlib.h>
#include <string.h>

#include "board.h"

namespace emghil {
namespace {

struct Port {
    int64_t uart_byte_ps; // 0 while closed.
    int64_t opened_ps, idle_from_ps;
};

// A byte from the host, and when it set out.
struct Incoming {
    int64_t sent_ps;
    uint8_t value;
};

Port ports[port_count];
Incoming *incoming;
size_t incoming_next, incoming_count;
int64_t last_arrival_ps;
uint8_t received[1024];
size_t received_start, received_count;
int listener = -1;

// On a Teensy, Serial is the USB port.
int canonical(int port) { return port == 0 && setup.family == Family::teensy ? usb_port : port; }
bool is_wired(int port) { return setup.host_port < 0 || canonical(int(setup.host_port)) == port; }
int64_t byte_ps(int port) { return port == usb_port ? setup.usb_byte_ps : ports[port].uart_byte_ps; }
int64_t buffer_bytes(int port) { return port == usb_port ? setup.usb_buffer_bytes : setup.uart_buffer_bytes; }
int64_t later(int64_t a, int64_t b) { return a > b ? a : b; }

// Firmware that keeps asking is waiting for input; one or two looks only clear the buffer.
void note_empty_poll() {
    note_look_for_input();
    static int polls;
    static int64_t first_ps;
    first_ps = polls == 0 ? now() : first_ps;
    polls += polls < 3;
    if (polls == 3 && now() - first_ps > 10 * millisecond) {
        note_ready_for_input();
    }
}

void take_arrivals(int port) {
    for (; incoming_next < incoming_count; incoming_next++) {
        const Incoming &byte = incoming[incoming_next];
        const int64_t arrival_ps = later(byte.sent_ps, last_arrival_ps) + byte_ps(port);
        const bool full = int64_t(received_count) >= buffer_bytes(port) || received_count == sizeof received;
        if (arrival_ps > now() || (full && port == usb_port)) {
            return; // USB makes the host wait.
        }
        last_arrival_ps = arrival_ps;
        if (full) {
            warn("bytes from the host were lost: the UART's receive buffer of %d bytes was full.", int(buffer_bytes(port)));
        } else if (port == usb_port || arrival_ps >= ports[port].opened_ps) {
            received[(received_start + received_count++) % sizeof received] = byte.value;
        }
    }
    incoming_next = incoming_count = 0;
}

} // namespace

void receive_from_host(size_t count) {
    if (count == 0) {
        return;
    }
    incoming = static_cast<Incoming *>(realloc(incoming, (incoming_count + count) * sizeof *incoming));
    if (!incoming) {
        fail("ran out of memory");
    }
    for (; count > 0; count--) {
        incoming[incoming_count].sent_ps = now();
        receive(&incoming[incoming_count++].value, 1);
    }
}

void serial_open(int port, int64_t baud, int bits_per_byte) {
    port = canonical(port);
    const int64_t fastest_baud = setup.cpu_hz / (setup.family == Family::avr ? 8 : 16);
    if (port != usb_port && baud > fastest_baud) {
        warn("this board's UART cannot run at %lld baud. It runs at %lld.", static_cast<long long>(baud), static_cast<long long>(fastest_baud));
        baud = fastest_baud;
    }
    call(setup.serial_call_ps);
    ports[port].opened_ps = ports[port].uart_byte_ps == 0 ? now() : ports[port].opened_ps;
    ports[port].uart_byte_ps = baud > 0 ? bits_per_byte * second / baud : 0;
}

void serial_close(int port) {
    serial_flush(port);
    ports[canonical(port)].uart_byte_ps = 0;
}

void serial_write(int port, const uint8_t *bytes, size_t count) {
    port = canonical(port);
    call(setup.serial_call_ps);
    if (byte_ps(port) == 0) {
        warn("the firmware writes to a UART that it has not opened, so nothing is sent. Call begin() first.");
        return;
    }
    while (count > 0) {
        const size_t part = count < longest_payload ? count : longest_payload;
        const int64_t work_ps = int64_t(part) * setup.serial_byte_ps;
        const int64_t sent_ps = later(later(now(), ports[port].idle_from_ps) + int64_t(part) * byte_ps(port), now() + work_ps);
        const int64_t buffered_ps = port == software_port ? sent_ps : sent_ps - buffer_bytes(port) * byte_ps(port);
        const SerialTiming timing{sent_ps, byte_ps(port), later(0, buffered_ps - now() - work_ps)};
        ports[port].idle_from_ps = sent_ps;
        if (is_wired(port)) {
            post(Message::serial, uint8_t(port), &timing, sizeof timing, bytes, part);
        }
        note_output();
        call(work_ps);
        wait_until(buffered_ps);
        bytes += part;
        count -= part;
    }
}

void serial_flush(int port) {
    call(setup.serial_call_ps);
    if (canonical(port) != usb_port) { // There it only hurries the packet along.
        wait_until(ports[port].idle_from_ps);
    }
}

int serial_room(int port) {
    port = canonical(port);
    call(setup.serial_call_ps);
    const int64_t queued = byte_ps(port) == 0 ? 0 : (later(0, ports[port].idle_from_ps - now()) + byte_ps(port) - 1) / byte_ps(port);
    const int64_t room = later(0, buffer_bytes(port) - queued);
    constexpr int64_t usb_packet_bytes = 64;
    return int(port == usb_port && room > usb_packet_bytes ? usb_packet_bytes : room);
}

int serial_available(int port) {
    port = canonical(port);
    call(setup.serial_call_ps);
    if (listener < 0 && is_wired(port) && byte_ps(port) > 0) {
        listener = port;
    }
    if (port != listener || byte_ps(port) == 0) {
        return 0;
    }
    take_arrivals(port);
    if (received_count == 0) {
        note_empty_poll();
    }
    return int(received_count);
}

int serial_read(int port, bool consume) {
    if (serial_available(port) == 0) {
        return -1;
    }
    const uint8_t value = received[received_start];
    if (consume) {
        received_start = (received_start + 1) % sizeof received;
        received_count--;
    }
    return value;
}

} // namespace emghil
