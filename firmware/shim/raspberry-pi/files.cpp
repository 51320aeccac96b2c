// File descriptors. The Pi's devices are simulated, its files may be read, and what is written to a file is thrown away.
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <vector>

#include "linux.h"

namespace emghil::pi {
namespace {

Device *devices[FD_SETSIZE];

bool starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

int open_on_pc(const char *path, int flags) { return int(syscall(SYS_openat, AT_FDCWD, path, flags, 0)); }

Device *open_device(const char *path) {
    if (starts_with(path, "/dev/serial") || starts_with(path, "/dev/ttyAMA") || starts_with(path, "/dev/ttyS") || starts_with(path, "/dev/ttyUSB") || starts_with(path, "/dev/ttyGS")) {
        serial_open(uart_port, 9600, 10);
        return new HostPort(uart_port);
    }
    Device *device = open_spidev(path);
    return device ? device : open_sysfs_gpio(path);
}

// The path on this PC that stands for the program's.
const char *stand_in_for(const char *path, bool writes) {
    if (starts_with(path, "/dev/") && strcmp(path, "/dev/null") != 0 && strcmp(path, "/dev/zero") != 0) {
        fail("opens %s{place}. The lack is emghil's: it simulates spidev, the UART, /sys/class/gpio, bcm2835 and wiringPi", path);
    }
    if (writes) {
        warn("the program writes to a file{place}. Nothing of that is kept or checked.");
    }
    return writes ? "/dev/null" : path;
}

short events_of(const pollfd &asked) {
    Device *device = device_of(asked.fd);
    const int events = POLLOUT | (!device || device->is_readable() ? POLLIN : 0) | (device && device->has_news() ? POLLPRI : 0);
    return asked.fd < 0 ? 0 : short(events & asked.events);
}

int poll_until(pollfd *asked, size_t count, int64_t deadline_ps) {
    spend(system_call_ps);
    for (bool has_slept = false;; has_slept = true) {
        int ready = 0;
        for (size_t i = 0; i < count; i++) {
            asked[i].revents = events_of(asked[i]);
            ready += asked[i].revents != 0;
        }
        if (ready > 0 || now() >= deadline_ps) {
            wait_until(now() + (has_slept ? edge_wake_ps : 0));
            return ready;
        }
        await_outside(deadline_ps);
    }
}

} // namespace

long Device::read(void *, size_t) { return error(EINVAL); }
long Device::write(const void *, size_t) { return error(EINVAL); }
int Device::control(unsigned long, void *) { return error(ENOTTY); }

int error(int number) {
    errno = number;
    return -1;
}

// The number is that of a real file, so that no other can get it.
int add_device(Device *device) {
    const int descriptor = open_on_pc("/dev/null", O_RDWR);
    if (descriptor < 0 || descriptor >= FD_SETSIZE) {
        return error(EMFILE);
    }
    devices[descriptor] = device;
    return descriptor;
}

Device *device_of(int descriptor) {
    if (!is_program_calling() || descriptor < 0 || descriptor >= FD_SETSIZE) {
        return nullptr;
    }
    static auto *console = new HostPort(console_port);
    return descriptor == STDIN_FILENO || descriptor == STDOUT_FILENO ? console : devices[descriptor];
}

int open_file(const char *path, int flags, int mode) IN_PLACE_OF(open);
int open_file(const char *path, int flags, int mode) {
    if (!is_program_calling()) {
        return int(syscall(SYS_openat, AT_FDCWD, path, flags, mode));
    }
    if (Device *device = open_device(path)) {
        device->blocks = !(flags & O_NONBLOCK);
        return add_device(device);
    }
    return open_on_pc(stand_in_for(path, (flags & O_ACCMODE) != O_RDONLY), flags & O_ACCMODE);
}

int open_large_file(const char *path, int flags, int mode) IN_PLACE_OF(open64);
int open_large_file(const char *path, int flags, int mode) { return open_file(path, flags, mode); }

int close_file(int descriptor) IN_PLACE_OF(close);
int close_file(int descriptor) {
    if (descriptor > STDERR_FILENO && device_of(descriptor)) {
        delete devices[descriptor];
        devices[descriptor] = nullptr;
    }
    return int(syscall(SYS_close, descriptor));
}

FILE *open_stream(const char *path, const char *mode) IN_PLACE_OF(fopen);
FILE *open_stream(const char *path, const char *mode) {
    Device *device = is_program_calling() ? open_device(path) : nullptr;
    if (!device) {
        return REAL(fopen)(is_program_calling() ? stand_in_for(path, strpbrk(mode, "wa+")) : path, mode);
    }
    cookie_io_functions_t calls{};
    calls.read = [](void *cookie, char *bytes, size_t most) { return static_cast<Device *>(cookie)->read(bytes, most); };
    calls.write = [](void *cookie, const char *bytes, size_t count) { return static_cast<Device *>(cookie)->write(bytes, count); };
    calls.seek = [](void *, off64_t *, int) { return 0; };
    return fopencookie(device, mode, calls);
}

FILE *open_large_stream(const char *path, const char *mode) IN_PLACE_OF(fopen64);
FILE *open_large_stream(const char *path, const char *mode) { return open_stream(path, mode); }

long read_file(int descriptor, void *bytes, size_t most) IN_PLACE_OF(read);
long read_file(int descriptor, void *bytes, size_t most) {
    Device *device = device_of(descriptor);
    return device ? device->read(bytes, most) : syscall(SYS_read, descriptor, bytes, most);
}

long write_file(int descriptor, const void *bytes, size_t count) IN_PLACE_OF(write);
long write_file(int descriptor, const void *bytes, size_t count) {
    Device *device = device_of(descriptor);
    return device ? device->write(bytes, count) : syscall(SYS_write, descriptor, bytes, count);
}

int control_file(int descriptor, unsigned long request, void *argument) IN_PLACE_OF(ioctl);
int control_file(int descriptor, unsigned long request, void *argument) {
    Device *device = device_of(descriptor);
    return device ? device->control(uint32_t(request), argument) : error(ENOTTY);
}

int set_up_file(int descriptor, int command, long argument) IN_PLACE_OF(fcntl);
int set_up_file(int descriptor, int command, long argument) {
    if (Device *device = command == F_SETFL ? device_of(descriptor) : nullptr) {
        device->blocks = !(argument & O_NONBLOCK);
    }
    return int(syscall(SYS_fcntl, descriptor, command, argument));
}

int poll_files(pollfd *asked, nfds_t count, int timeout_ms) IN_PLACE_OF(poll);
int poll_files(pollfd *asked, nfds_t count, int timeout_ms) {
    if (!is_program_calling()) {
        static const auto real = REAL(poll);
        return real(asked, count, timeout_ms);
    }
    return poll_until(asked, count, timeout_ms < 0 ? never : now() + timeout_ms * millisecond);
}

int select_files(int count, fd_set *readers, fd_set *writers, fd_set *news, timeval *timeout) IN_PLACE_OF(select);
int select_files(int count, fd_set *readers, fd_set *writers, fd_set *news, timeval *timeout) {
    const struct {
        fd_set *set;
        short event;
    } kinds[] = {{readers, POLLIN}, {writers, POLLOUT}, {news, POLLPRI}};
    std::vector<pollfd> asked;
    std::vector<fd_set *> sets;
    for (const auto &kind : kinds) {
        for (int descriptor = 0; kind.set && descriptor < count && descriptor < FD_SETSIZE; descriptor++) {
            if (FD_ISSET(descriptor, kind.set)) {
                asked.push_back({descriptor, kind.event, 0});
                sets.push_back(kind.set);
            }
        }
    }
    const int ready = poll_until(asked.data(), asked.size(), timeout ? now() + from_seconds(timeout->tv_sec, timeout->tv_usec * 1000) : never);
    for (size_t i = 0; i < asked.size(); i++) {
        if (asked[i].revents == 0) {
            FD_CLR(asked[i].fd, sets[i]);
        }
    }
    return ready;
}

int run_command(const char *command) IN_PLACE_OF(system);
int run_command(const char *command) {
    warn("the command '%.200s'{place} is meant for the Pi, so it was not run.", command ? command : "");
    return 0;
}

int fork_process() IN_PLACE_OF(fork);
int fork_process() { fail("starts another process{place}. The lack is emghil's: it simulates only threads"); }

int open_pipe() IN_PLACE_OF(popen);
int open_pipe() { return fork_process(); }

} // namespace emghil::pi
