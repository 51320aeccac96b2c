// BSD sockets, in place of the C library's, so that the firmware can open no real one. Every address is the host's.
#include <emghil/esp/sockets.h>
#include <poll.h>

#include <algorithm>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

namespace {

struct Socket {
    bool is_open, is_stream, is_connected, is_listening, never_waits;
    int64_t receive_timeout_ps;
};

// As lwIP numbers them.
constexpr int first_socket = 54, socket_count = 10;
Socket sockets[socket_count];
int accepted = -1; // The host makes one connection at a time.

Socket *socket_of(int number) { return number >= first_socket && number < first_socket + socket_count && sockets[number - first_socket].is_open ? &sockets[number - first_socket] : nullptr; }

int socket_error(int code) {
    kernel_call();
    errno = code;
    return -1;
}

int unreachable_host(const char *name) {
    warn("%s{place} failed, because WiFi is not connected yet.", name);
    return socket_error(EHOSTUNREACH);
}

int open_socket(const Socket &made) {
    for (Socket &socket : sockets) {
        if (!socket.is_open) {
            socket = made;
            return first_socket + int(&socket - sockets);
        }
    }
    return socket_error(ENFILE);
}

sockaddr_in host_address(uint16_t port) {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_port = htons(port);
    address.sin_addr.s_addr = htonl(0xC0A80402);
    return address;
}

void give_host_address(sockaddr *address, socklen_t *length) {
    const sockaddr_in host = host_address(50000);
    if (address && length) {
        memcpy(address, &host, std::min<size_t>(*length, sizeof host));
        *length = sizeof host;
    }
}

bool is_readable(const Socket &socket) {
    if (socket.is_listening) {
        return accepted < 0 && is_on_network();
    }
    return (socket.is_connected || !socket.is_stream) && serial_waiting(network_port) > 0;
}

// The wait also ends each 10 ms, since the network's coming up wakes nobody.
template <class Condition> bool await_network(int64_t deadline_ps, const char *name, Condition holds) {
    kernel_call();
    while (!holds() && now() < deadline_ps) {
        block(&arrivals_from_host, std::min({deadline_ps, serial_next_arrival_ps(network_port), now() + 10 * millisecond}), name);
    }
    return holds();
}

int64_t receive_deadline_ps(const Socket &socket, int flags) {
    if (socket.never_waits || (flags & MSG_DONTWAIT)) {
        return now();
    }
    return socket.receive_timeout_ps > 0 ? now() + socket.receive_timeout_ps : never;
}

int64_t span_of(const timeval &time) { return std::min<int64_t>(time.tv_sec, 1000000) * second + time.tv_usec * microsecond; }

} // namespace

EMGHIL_REPLACE(int, socket, int, int type, int) { return open_socket({true, type == SOCK_STREAM, false, false, false, 0}); }

// The linker keeps whatever has a name of the C library's, used or not. So --wrap sends the firmware's own calls here.
extern "C" int __wrap_socket(int family, int type, int protocol) {
    claim_network();
    return emghil_esp_socket(family, type, protocol);
}

EMGHIL_REPLACE(int, bind, int number, const sockaddr *, socklen_t) { return socket_of(number) ? 0 : socket_error(EBADF); }
EMGHIL_REPLACE(int, shutdown, int number, int) { return socket_of(number) ? 0 : socket_error(EBADF); }
EMGHIL_REPLACE(int, listen, int number, int) { return socket_of(number) ? (socket_of(number)->is_listening = true, 0) : socket_error(EBADF); }
EMGHIL_REPLACE(int, getpeername, int, sockaddr *address, socklen_t *length) { return give_host_address(address, length), 0; }

EMGHIL_REPLACE(int, connect, int number, const sockaddr *, socklen_t) {
    Socket *socket = socket_of(number);
    if (!socket || !is_on_network()) {
        return socket ? unreachable_host("connect()") : socket_error(EBADF);
    }
    wait_until(now() + (socket->is_stream ? 2 * millisecond : 0));
    socket->is_connected = true;
    return 0;
}

EMGHIL_REPLACE(int, accept, int number, sockaddr *address, socklen_t *length) {
    const Socket *socket = socket_of(number);
    if (!socket || !socket->is_listening) {
        return socket_error(EBADF);
    }
    if (!await_network(receive_deadline_ps(*socket, 0), "accept()", [=] { return is_readable(*socket); })) {
        return socket_error(EAGAIN);
    }
    give_host_address(address, length);
    return accepted = open_socket({true, true, true, false, false, 0});
}

EMGHIL_REPLACE(ssize_t, sendto, int number, const void *bytes, size_t count, int flags, const sockaddr *address, socklen_t) {
    const Socket *socket = socket_of(number);
    if (!socket || !(socket->is_connected || (address && !socket->is_stream))) {
        return socket_error(socket ? ENOTCONN : EBADF);
    }
    if (!is_on_network()) {
        return unreachable_host("a send");
    }
    if (!socket->is_stream) {
        return send_message_to_host(bytes, count), ssize_t(count);
    }
    if (socket->never_waits || (flags & MSG_DONTWAIT)) {
        count = std::min(count, size_t(serial_room(network_port)));
        if (count == 0) {
            return socket_error(EAGAIN);
        }
    }
    return send_to_host(bytes, count), ssize_t(count);
}

EMGHIL_REPLACE(ssize_t, recvfrom, int number, void *bytes, size_t most, int flags, sockaddr *address, socklen_t *length) {
    const Socket *socket = socket_of(number);
    if (!socket || (socket->is_stream && !socket->is_connected)) {
        return socket_error(socket ? ENOTCONN : EBADF);
    }
    note_ready_for_input();
    const auto has_whole_write = [=] { return is_readable(*socket) && (serial_next_arrival_ps(network_port) == never || serial_waiting(network_port) >= 1460); };
    if (!await_network(receive_deadline_ps(*socket, flags), "recv()", has_whole_write)) {
        return socket_error(EAGAIN);
    }
    give_host_address(address, length);
    if ((flags & MSG_PEEK) && most > 0) {
        *static_cast<uint8_t *>(bytes) = uint8_t(serial_read(network_port, false));
        return 1;
    }
    return ssize_t(take_input(network_port, bytes, most));
}

EMGHIL_REPLACE(ssize_t, send, int number, const void *bytes, size_t count, int flags) { return emghil_esp_sendto(number, bytes, count, flags, nullptr, 0); }
EMGHIL_REPLACE(ssize_t, recv, int number, void *bytes, size_t most, int flags) { return emghil_esp_recvfrom(number, bytes, most, flags, nullptr, nullptr); }

EMGHIL_REPLACE(ssize_t, write, int number, const void *bytes, size_t count) {
    if (number == STDOUT_FILENO || number == STDERR_FILENO) {
        return write_console(static_cast<const char *>(bytes), count, true), ssize_t(count);
    }
    return emghil_esp_send(number, bytes, count, 0);
}

EMGHIL_REPLACE(ssize_t, read, int number, void *bytes, size_t most) {
    if (number != STDIN_FILENO || most == 0) {
        return emghil_esp_recv(number, bytes, most, 0);
    }
    const int value = fgetc(stdin);
    return value == EOF ? socket_error(EAGAIN) : (*static_cast<uint8_t *>(bytes) = uint8_t(value), 1);
}

EMGHIL_REPLACE(int, close, int number) {
    accepted = number == accepted ? -1 : accepted;
    return socket_of(number) ? (socket_of(number)->is_open = false, 0) : socket_error(EBADF);
}

EMGHIL_REPLACE(int, setsockopt, int number, int level, int option, const void *value, socklen_t) {
    if (socket_of(number) && level == SOL_SOCKET && option == SO_RCVTIMEO) {
        socket_of(number)->receive_timeout_ps = span_of(*static_cast<const timeval *>(value));
    }
    return socket_of(number) ? 0 : socket_error(EBADF);
}

EMGHIL_REPLACE(int, getsockopt, int, int, int, void *value, socklen_t *length) { return memset(value, 0, *length), 0; }

EMGHIL_REPLACE(int, fcntl, int number, int command, ...) {
    Socket *socket = socket_of(number);
    va_list values;
    va_start(values, command);
    if (socket && command == F_SETFL) {
        socket->never_waits = va_arg(values, int) & O_NONBLOCK;
    }
    va_end(values);
    return socket && command == F_GETFL && socket->never_waits ? O_NONBLOCK : 0;
}

EMGHIL_REPLACE(int, ioctl, int number, unsigned long command, ...) {
    va_list values;
    va_start(values, command);
    int *value = va_arg(values, int *);
    va_end(values);
    if (!socket_of(number) || (command != FIONBIO && command != FIONREAD)) {
        return socket_error(EINVAL);
    }
    command == FIONBIO ? void(socket_of(number)->never_waits = *value != 0) : void(*value = serial_available(network_port));
    return 0;
}

EMGHIL_REPLACE(int, select, int limit, fd_set *readers, fd_set *writers, fd_set *failed, timeval *timeout) {
    fd_set readable, writable;
    const auto count_ready = [&] {
        FD_ZERO(&readable);
        FD_ZERO(&writable);
        int count = 0;
        for (int number = first_socket; number < std::min(limit, first_socket + socket_count); number++) {
            if (socket_of(number) && readers && FD_ISSET(number, readers) && is_readable(*socket_of(number))) {
                FD_SET(number, &readable);
                count++;
            }
            if (socket_of(number) && writers && FD_ISSET(number, writers)) {
                FD_SET(number, &writable);
                count++;
            }
        }
        return count;
    };
    await_network(timeout ? now() + span_of(*timeout) : never, "select()", [&] { return count_ready() > 0; });
    const int count = count_ready();
    readers ? void(*readers = readable) : void();
    writers ? void(*writers = writable) : void();
    if (failed) {
        FD_ZERO(failed);
    }
    return count;
}

EMGHIL_REPLACE(int, poll, pollfd *watched, nfds_t count, int timeout_ms) {
    const auto count_ready = [=] {
        for (pollfd *entry = watched; entry < watched + count; entry++) {
            const Socket *socket = socket_of(entry->fd);
            entry->revents = short(socket ? entry->events & (POLLOUT | (is_readable(*socket) ? POLLIN : 0)) : POLLNVAL);
        }
        return int(std::count_if(watched, watched + count, [](const pollfd &entry) { return entry.revents != 0; }));
    };
    await_network(timeout_ms < 0 ? never : now() + timeout_ms * millisecond, "poll()", [=] { return count_ready() > 0; });
    return count_ready();
}

EMGHIL_REPLACE(int, getaddrinfo, const char *, const char *service, const addrinfo *hints, addrinfo **result) {
    static sockaddr_in address;
    static addrinfo found;
    address = host_address(service ? uint16_t(atoi(service)) : 0);
    found.ai_family = AF_INET;
    found.ai_socktype = hints && hints->ai_socktype ? hints->ai_socktype : SOCK_STREAM;
    found.ai_addr = reinterpret_cast<sockaddr *>(&address);
    found.ai_addrlen = sizeof address;
    *result = &found;
    return 0;
}

EMGHIL_REPLACE(void, freeaddrinfo, addrinfo *) {}

EMGHIL_REPLACE(hostent *, gethostbyname, const char *name) {
    static in_addr address = host_address(0).sin_addr;
    static char *addresses[] = {reinterpret_cast<char *>(&address), nullptr};
    static hostent found;
    found = {const_cast<char *>(name), addresses + 1, AF_INET, sizeof address, addresses};
    return &found;
}
