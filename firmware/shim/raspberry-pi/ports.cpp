// The ways to the host: standard input and output, the UART, and sockets, which lead to the host whatever address they name.
#include <errno.h>
#include <netdb.h>
#include <sys/ioctl.h>
#include <termios.h>

#include <iostream>

#include "linux.h"

namespace emghil::pi {
namespace {

// From the block that RFC 5737 keeps for examples. A number is looked up without a name server.
constexpr char host_address[] = "192.0.2.1";

struct Socket : HostPort {
    Socket() : HostPort(network_port) {}
    bool is_readable() override { return is_listening ? has_caller : HostPort::is_readable(); }
    bool is_listening = false, has_caller = false;
};

// Keeps std::cout and std::cin in step with printf and getchar.
struct StandardBuffer : std::streambuf {
    int overflow(int letter) override { return letter == EOF ? 0 : fputc(letter, stdout); }
    std::streamsize xsputn(const char *text, std::streamsize count) override { return std::streamsize(fwrite(text, 1, size_t(count), stdout)); }
    int sync() override { return fflush(stdout); }
    int underflow() override { return ungetc(fgetc(stdin), stdin); }
    int uflow() override { return fgetc(stdin); }
};

termios uart_settings;

// As on a terminal: text leaves line by line.
__attribute__((constructor(103))) void open_console() {
    constexpr int64_t console_baud = 80000000, pipe_bytes = 65536, terminal_bytes = 4096;
    serial_open(console_port, console_baud, 10);
    serial_set_buffers(console_port, pipe_bytes, terminal_bytes);
    serial_set_buffers(uart_port, terminal_bytes, terminal_bytes);
    cookie_io_functions_t calls{};
    calls.read = [](void *, char *bytes, size_t most) { return device_of(0)->read(bytes, most); };
    calls.write = [](void *, const char *bytes, size_t count) {
        const Undivided write; // Another thread must not print while the stream is half updated.
        call(system_call_ps);
        serial_queue(console_port, reinterpret_cast<const uint8_t *>(bytes), count);
        return ssize_t(count);
    };
    stdin = fopencookie(nullptr, "r", calls);
    stdout = fopencookie(nullptr, "w", calls);
    setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
    new std::ios_base::Init;
    std::cout.rdbuf(new StandardBuffer);
    std::cin.rdbuf(std::cout.rdbuf());
}

int64_t baud_of(speed_t code) {
    static const struct {
        speed_t code;
        int64_t baud;
    } rates[] = {{B19200, 19200},   {B38400, 38400},     {B57600, 57600},     {B115200, 115200},   {B230400, 230400},   {B460800, 460800},  {B500000, 500000},
                 {B921600, 921600}, {B1000000, 1000000}, {B1500000, 1500000}, {B2000000, 2000000}, {B3000000, 3000000}, {B4000000, 4000000}};
    for (const auto &rate : rates) {
        if (rate.code == code) {
            return rate.baud;
        }
    }
    return 9600;
}

} // namespace

long HostPort::read(void *bytes, size_t most) {
    call(system_call_ps);
    while (!is_readable()) {
        if (!blocks) {
            return error(EAGAIN);
        }
        sleep_for(millisecond);
    }
    size_t count = 0;
    for (int value; count < most && (value = serial_read(port, true)) >= 0;) {
        static_cast<uint8_t *>(bytes)[count++] = uint8_t(value);
    }
    return long(count);
}

long HostPort::write(const void *bytes, size_t count) {
    call(system_call_ps);
    serial_write(port, static_cast<const uint8_t *>(bytes), count);
    return long(count);
}

int HostPort::control(unsigned long request, void *argument) {
    if (request == FIONREAD) {
        *static_cast<int *>(argument) = serial_available(port);
    } else if (request == FIONBIO) {
        blocks = *static_cast<int *>(argument) == 0;
    }
    return 0;
}

bool HostPort::is_readable() { return serial_waiting(port) > 0; }

int get_terminal(int, termios *settings) IN_PLACE_OF(tcgetattr);
int get_terminal(int, termios *settings) {
    *settings = uart_settings;
    return 0;
}

int set_terminal(int descriptor, int, const termios *settings) IN_PLACE_OF(tcsetattr);
int set_terminal(int descriptor, int, const termios *settings) {
    auto *port = dynamic_cast<HostPort *>(device_of(descriptor));
    if (port && port->port == uart_port) {
        uart_settings = *settings;
        serial_open(uart_port, baud_of(cfgetospeed(settings)), 10 + !!(settings->c_cflag & PARENB) + !!(settings->c_cflag & CSTOPB));
    }
    return 0;
}

int open_socket() IN_PLACE_OF(socket);
int open_socket() { return add_device(new Socket); }

int listen_on(int descriptor, int) IN_PLACE_OF(listen);
int listen_on(int descriptor, int) {
    auto *socket = dynamic_cast<Socket *>(device_of(descriptor));
    if (!socket) {
        return error(ENOTSOCK);
    }
    socket->is_listening = true;
    socket->has_caller = true; // The host calls once.
    return 0;
}

int accept_caller(int descriptor, void *, void *) IN_PLACE_OF(accept);
int accept_caller(int descriptor, void *, void *) {
    auto *socket = dynamic_cast<Socket *>(device_of(descriptor));
    if (!socket || !socket->is_listening) {
        return error(EINVAL);
    }
    if (!socket->has_caller && !socket->blocks) {
        return error(EAGAIN);
    }
    sleep_for(socket->has_caller ? 0 : never);
    socket->has_caller = false;
    return open_socket();
}

long send_bytes(int descriptor, const void *bytes, size_t count) IN_PLACE_OF(send);
long send_bytes(int descriptor, const void *bytes, size_t count) {
    Device *device = device_of(descriptor);
    return device ? device->write(bytes, count) : error(ENOTSOCK);
}

long send_bytes_to(int descriptor, const void *bytes, size_t count) IN_PLACE_OF(sendto);
long send_bytes_to(int descriptor, const void *bytes, size_t count) { return send_bytes(descriptor, bytes, count); }

long receive_bytes(int descriptor, void *bytes, size_t most, int flags) IN_PLACE_OF(recv);
long receive_bytes(int descriptor, void *bytes, size_t most, int flags) {
    Device *device = device_of(descriptor);
    if (!device) {
        return error(ENOTSOCK);
    }
    return flags & MSG_DONTWAIT && !device->is_readable() ? error(EAGAIN) : device->read(bytes, most);
}

long receive_bytes_from(int descriptor, void *bytes, size_t most, int flags) IN_PLACE_OF(recvfrom);
long receive_bytes_from(int descriptor, void *bytes, size_t most, int flags) { return receive_bytes(descriptor, bytes, most, flags); }

int look_up(const char *, const char *, const addrinfo *hints, addrinfo **found) IN_PLACE_OF(getaddrinfo);
int look_up(const char *, const char *, const addrinfo *hints, addrinfo **found) {
    addrinfo numeric{};
    numeric.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
    numeric.ai_socktype = hints ? hints->ai_socktype : 0;
    return REAL(getaddrinfo)(host_address, "5000", &numeric, found);
}

hostent *look_up_name(const char *) IN_PLACE_OF(gethostbyname);
hostent *look_up_name(const char *) { return REAL(gethostbyname)(host_address); }

// There is one host, and it is always there.
GRANTED(bind)
GRANTED(connect)
GRANTED(setsockopt)
GRANTED(shutdown)
GRANTED(tcflush)
GRANTED(tcdrain)

} // namespace emghil::pi
