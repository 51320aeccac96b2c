// Serial ports as lines of a fixed speed, with a buffer at each end.
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

#include "board.h"

namespace emghil {
namespace {

struct Port {
    int64_t uart_byte_ps; // 0 while closed.
    int64_t opened_ps, idle_from_ps;
    int64_t transmit_bytes, receive_bytes; // 0 for the profile's.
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
uint8_t received[1 << 15];
size_t received_start, received_count;
int64_t received_ever;
int listener = -1;

constexpr int64_t usb_packet_bytes = 64;
int64_t usb_filled, usb_held_until_ps;

// Estimates for an ESP32: 10 Mbit/s, and lwIP's default send buffer.
constexpr int64_t network_byte_ps = 800000, network_buffer_bytes = 5744;

// On a Teensy, Serial is the USB port.
int canonical(int port) { return port == 0 && setup.family == Family::teensy ? usb_port : port; }
bool is_wired(int port) { return setup.host_port < 0 || canonical(int(setup.host_port)) == port; }
bool has_flow_control(int port) { return port == usb_port || port == network_port; }

int64_t byte_ps(int port) {
    switch (port) {
    case usb_port: return setup.usb_byte_ps;
    case network_port: return network_byte_ps;
    default: return ports[port].uart_byte_ps;
    }
}

int64_t buffer_bytes(int port) {
    switch (port) {
    case usb_port: return ports[port].transmit_bytes > 0 ? ports[port].transmit_bytes : setup.usb_buffer_bytes;
    case network_port: return network_buffer_bytes;
    default: return ports[port].transmit_bytes > 0 ? ports[port].transmit_bytes : setup.uart_buffer_bytes;
    }
}

int64_t receive_bytes(int port) {
    if (ports[port].receive_bytes > 0) {
        return ports[port].receive_bytes;
    }
    return has_flow_control(port) ? buffer_bytes(port) : setup.uart_receive_bytes;
}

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
        const bool full = int64_t(received_count) >= receive_bytes(port) || received_count == sizeof received;
        if (arrival_ps > now() || (full && has_flow_control(port))) {
            return; // The host is made to wait.
        }
        last_arrival_ps = arrival_ps;
        if (full) {
            warn("bytes from the host were lost: the UART's receive buffer of %d bytes was full.", int(receive_bytes(port)));
        } else if (has_flow_control(port) || arrival_ps >= ports[port].opened_ps) {
            received[(received_start + received_count++) % sizeof received] = byte.value;
            received_ever++;
        }
    }
    incoming_next = incoming_count = 0;
}

// What the core's divider makes of a baud rate.
int64_t true_baud(int64_t baud) {
    if (setup.family == Family::avr) {
        const int64_t divider = (setup.cpu_hz / 4 / baud - 1) / 2 + 1; // With U2X.
        return setup.cpu_hz / 8 / later(divider, 1);
    }
    if (setup.family == Family::sam) {
        return setup.cpu_hz / 16 / later(setup.cpu_hz / baud / 16, 1);
    }
    const int64_t fastest = setup.family == Family::esp32 ? 5000000 : setup.cpu_hz / (setup.family == Family::pic32 ? 4 : 16);
    return baud < fastest ? baud : fastest;
}

void release_usb_packet(int64_t time_ps) { post(Message::serial_release, 0, &time_ps, sizeof time_ps); }

// A Teensy sends a USB packet when it is full, or when nothing has been added to it for a while.
int64_t fill_usb_packet(size_t count, int64_t sent_ps) {
    usb_filled = (now() < usb_held_until_ps ? usb_filled : 0) + int64_t(count);
    if (usb_filled >= usb_packet_bytes) {
        release_usb_packet(sent_ps);
    }
    usb_filled %= usb_packet_bytes;
    usb_held_until_ps = usb_filled > 0 ? now() + setup.usb_hold_ps : 0;
    return usb_held_until_ps;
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
    if (port != usb_port && baud > 0) {
        const long long asked = baud;
        baud = true_baud(baud);
        if (llabs(baud - asked) * 25 > asked) { // A receiver forgives about 4 %.
            warn("this board's UART cannot run at %lld baud. It runs at %lld, so a host that is set to %lld gets garbage.", asked, static_cast<long long>(baud), asked);
        }
    }
    call(setup.serial_call_ps);
    ports[port].opened_ps = ports[port].uart_byte_ps == 0 ? now() : ports[port].opened_ps;
    ports[port].uart_byte_ps = baud > 0 ? bits_per_byte * second / baud : 0;
}

void serial_close(int port) {
    serial_flush(port);
    ports[canonical(port)].uart_byte_ps = 0;
}

void serial_set_buffers(int port, int64_t transmit, int64_t receive) {
    ports[port].transmit_bytes = transmit < 0 ? ports[port].transmit_bytes : transmit;
    ports[port].receive_bytes = receive < 0 ? ports[port].receive_bytes : receive;
}

int64_t serial_queue(int port, const uint8_t *bytes, size_t count) {
    port = canonical(port);
    if (byte_ps(port) == 0) {
        warn("the firmware writes to a UART that it has not opened, so nothing is sent. Call begin() first.");
        return now();
    }
    int64_t buffered_ps = now();
    for (size_t done = 0; done < count; done += longest_payload) {
        const size_t part = count - done < longest_payload ? count - done : longest_payload;
        const int64_t work_ps = int64_t(part) * setup.serial_byte_ps;
        const int64_t from_ps = later(now(), buffered_ps);
        const int64_t sent_ps = later(later(now(), ports[port].idle_from_ps) + int64_t(part) * byte_ps(port), now() + work_ps);
        buffered_ps = port == software_port ? sent_ps : sent_ps - buffer_bytes(port) * byte_ps(port);
        ports[port].idle_from_ps = sent_ps;
        if (is_wired(port)) {
            const int64_t held_until_ps = port == usb_port && setup.usb_hold_ps > 0 ? fill_usb_packet(part, sent_ps) : 0;
            const SerialTiming timing{sent_ps, byte_ps(port), later(0, buffered_ps - from_ps - work_ps), held_until_ps};
            post(Message::serial, uint8_t(port), &timing, sizeof timing, bytes + done, part);
        } else if (setup.host_port == network_port) {
            const iovec text{const_cast<uint8_t *>(bytes + done), part};
            [[maybe_unused]] const ssize_t logged = writev(STDERR_FILENO, &text, 1);
        }
    }
    note_output();
    return buffered_ps;
}

void serial_write(int port, const uint8_t *bytes, size_t count) {
    call(setup.serial_call_ps);
    const int64_t buffered_ps = serial_queue(port, bytes, count);
    call(int64_t(count) * setup.serial_byte_ps);
    wait_until(buffered_ps);
}

void serial_flush(int port) {
    call(setup.serial_call_ps);
    if (canonical(port) != usb_port) {
        wait_until(ports[port].idle_from_ps);
    } else if (usb_filled > 0) { // There it only hurries the packet along.
        usb_filled = 0;
        release_usb_packet(now());
    }
}

int serial_room(int port) {
    port = canonical(port);
    call(setup.serial_call_ps);
    const int64_t queued = byte_ps(port) == 0 ? 0 : (later(0, ports[port].idle_from_ps - now()) + byte_ps(port) - 1) / byte_ps(port);
    const int64_t room = later(0, buffer_bytes(port) - queued);
    return int(port == usb_port && room > usb_packet_bytes ? usb_packet_bytes : room);
}

int serial_available(int port) {
    call(setup.serial_call_ps);
    return serial_waiting(port);
}

int64_t serial_next_arrival_ps(int port) {
    port = canonical(port);
    const bool is_coming = port == listener && incoming_next < incoming_count && byte_ps(port) > 0;
    return is_coming ? later(later(incoming[incoming_next].sent_ps, last_arrival_ps), now()) + byte_ps(port) : never;
}

int serial_waiting(int port) {
    port = canonical(port);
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

size_t serial_take(int port, uint8_t *bytes, size_t most) {
    size_t count = 0;
    for (; canonical(port) == listener && count < most && received_count > 0; received_count--) {
        bytes[count++] = received[received_start];
        received_start = (received_start + 1) % sizeof received;
    }
    return count;
}

int64_t serial_received_count(int port) { return canonical(port) == listener ? received_ever : 0; }
int64_t serial_idle_ps(int port) { return ports[canonical(port)].idle_from_ps; }
bool serial_is_open(int port) { return byte_ps(canonical(port)) > 0; }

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
