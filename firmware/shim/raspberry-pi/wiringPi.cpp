// The wiringPi library. Its functions are weak, for a program on another library may have a delay() or millis() of its own.
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <unistd.h>
#include <wiringPi.h>
#include <wiringPiSPI.h>
#include <wiringSerial.h>

#include "linux.h"

#define WEAK __attribute__((weak))

namespace emghil::pi::wiring {
namespace {

enum class Numbering { unset, wiring_pi, header, broadcom };

struct Interrupt {
    int pin;
    Edge edge;
    void (*handler)();
    int64_t edges_seen;
};

Numbering numbering;
Interrupt interrupts[gpio_count];
int spi_descriptors[2] = {-1, -1};
pthread_mutex_t locks[4];

int gpio_of(int pin) {
    if (numbering == Numbering::unset) {
        fail("exited{place}: it called wiringPi before any of the wiringPiSetup functions");
    }
    const int gpio = numbering == Numbering::header ? physPinToGpio(pin) : pin;
    return numbering == Numbering::wiring_pi ? wpiPinToGpio(pin) : gpio;
}

// The real library ignores a pin that does not exist.
bool exists(int gpio) { return gpio >= 0 && gpio < gpio_count; }

// The kernel keeps one flag for a pin: edges that come while it is set are lost.
bool await_edge(Interrupt &interrupt, int64_t deadline_ps) {
    bool has_slept = false;
    for (; count_edges(interrupt.pin, interrupt.edge) == interrupt.edges_seen; has_slept = true) {
        if (now() >= deadline_ps) {
            return false;
        }
        await_outside(deadline_ps);
    }
    wait_until(now() + (has_slept ? edge_wake_ps : system_call_ps));
    interrupt.edges_seen = count_edges(interrupt.pin, interrupt.edge);
    return true;
}

void *serve_interrupt(void *argument) {
    auto &interrupt = *static_cast<Interrupt *>(argument);
    while (await_edge(interrupt, never)) {
        interrupt.handler();
    }
    return nullptr;
}

int number_pins(Numbering chosen) {
    numbering = chosen;
    return 0;
}

} // namespace

extern "C" {

WEAK int wiringPiSetup() { return number_pins(Numbering::wiring_pi); }
WEAK int wiringPiSetupGpio() { return number_pins(Numbering::broadcom); }
WEAK int wiringPiSetupPhys() { return number_pins(Numbering::header); }
WEAK int wiringPiSetupSys() { return number_pins(Numbering::broadcom); }

WEAK int wpiPinToGpio(int pin) {
    static const int gpios[] = {17, 18, 27, 22, 23, 24, 25, 4, 2, 3, 8, 7, 10, 9, 11, 14, 15, 28, 29, 30, 31, 5, 6, 13, 19, 26, 12, 16, 20, 21, 0, 1};
    return pin >= 0 && pin < 32 ? gpios[pin] : -1;
}

WEAK int physPinToGpio(int place) {
    static const int gpios[] = {-1, -1, 2, -1, 3, -1, 4, 14, -1, 15, 17, 18, 27, -1, 22, 23, -1, 24, 10, -1, 9, 25, 11, 8, -1, 7, 0, 1, 5, -1, 6, 12, 13, -1, 19, 16, 26, 20, -1, 21};
    return place >= 1 && place <= 40 ? gpios[place - 1] : -1;
}

WEAK void pinMode(int pin, int mode) {
    call(setup.pin_mode_ps);
    if (exists(gpio_of(pin))) {
        (mode == OUTPUT ? make_output : make_input)(gpio_of(pin));
    }
}

WEAK void pullUpDnControl(int pin, int pull) {
    if (exists(gpio_of(pin))) {
        set_pull(gpio_of(pin), pull == PUD_UP);
    }
}

WEAK void digitalWrite(int pin, int value) {
    if (exists(gpio_of(pin))) {
        set_level(gpio_of(pin), value != LOW);
    }
}

WEAK int digitalRead(int pin) { return exists(gpio_of(pin)) && level(gpio_of(pin)); }

WEAK int wiringPiISR(int pin, int edge, void (*handler)()) {
    const int gpio = gpio_of(pin);
    if (!exists(gpio)) {
        return -1;
    }
    const Edge wanted = edge == INT_EDGE_SETUP ? falling_edge : Edge(edge & both_edges);
    const bool has_thread = interrupts[gpio].handler;
    make_input(gpio);
    interrupts[gpio] = {gpio, wanted, handler, count_edges(gpio, wanted)};
    if (handler && !has_thread) {
        start_thread(serve_interrupt, &interrupts[gpio]);
    }
    return 0;
}

WEAK int waitForInterrupt(int pin, int timeout_ms) {
    if (!exists(gpio_of(pin)) || interrupts[gpio_of(pin)].edge == no_edge) {
        return -2;
    }
    return await_edge(interrupts[gpio_of(pin)], timeout_ms < 0 ? never : now() + timeout_ms * millisecond);
}

WEAK int piThreadCreate(void *(*body)(void *)) {
    start_thread(body, nullptr);
    return 0;
}

WEAK void piLock(int key) { pthread_mutex_lock(&locks[key & 3]); }
WEAK void piUnlock(int key) { pthread_mutex_unlock(&locks[key & 3]); }
WEAK int piHiPri(int) { return 0; }
WEAK void delay(unsigned int milliseconds) { sleep_for(from_seconds(milliseconds / 1000, milliseconds % 1000 * 1000000)); }

// Under 100 us it spins; from there up it sleeps.
WEAK void delayMicroseconds(unsigned int microseconds) {
    call(setup.clock_read_ps);
    if (microseconds < 100) {
        wait_until(now() + microseconds * microsecond);
    } else {
        sleep_for(microseconds * microsecond);
    }
}

WEAK unsigned int micros() {
    call(setup.clock_read_ps);
    return unsigned(now() / microsecond);
}

WEAK unsigned int millis() {
    call(setup.clock_read_ps);
    return unsigned(now() / millisecond);
}

WEAK int wiringPiSPISetupMode(int channel, int speed_hz, int mode) {
    Device *device = open_spidev(channel & 1 ? "/dev/spidev0.1" : "/dev/spidev0.0");
    auto bits = uint8_t(mode & 3);
    device->control(SPI_IOC_WR_MODE, &bits);
    device->control(SPI_IOC_WR_MAX_SPEED_HZ, &speed_hz);
    return spi_descriptors[channel & 1] = add_device(device);
}

WEAK int wiringPiSPISetup(int channel, int speed_hz) { return wiringPiSPISetupMode(channel, speed_hz, 0); }
WEAK int wiringPiSPIGetFd(int channel) { return spi_descriptors[channel & 1]; }
WEAK int wiringPiSPIClose(int channel) { return close(spi_descriptors[channel & 1]); }

WEAK int wiringPiSPIDataRW(int channel, unsigned char *bytes, int count) {
    spi_ioc_transfer transfer{};
    transfer.tx_buf = reinterpret_cast<uintptr_t>(bytes);
    transfer.rx_buf = transfer.tx_buf;
    transfer.len = uint32_t(count);
    Device *device = device_of(spi_descriptors[channel & 1]);
    return device ? device->control(SPI_IOC_MESSAGE(1), &transfer) : error(EBADF);
}

WEAK int serialOpen(const char *, int baud) {
    serial_open(uart_port, baud, 10);
    return add_device(new HostPort(uart_port));
}

WEAK void serialClose(int descriptor) { close(descriptor); }
WEAK void serialFlush(int) {}
WEAK void serialPutchar(int, unsigned char value) { HostPort(uart_port).write(&value, 1); }
WEAK void serialPuts(int, const char *text) { HostPort(uart_port).write(text, strlen(text)); }
WEAK int serialDataAvail(int) { return serial_available(uart_port); }

WEAK void serialPrintf(int descriptor, const char *format, ...) {
    char text[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    serialPuts(descriptor, text);
}

// It gives up after ten seconds.
WEAK int serialGetchar(int) {
    for (const int64_t end_ps = now() + 10 * second; serial_available(uart_port) == 0 && now() < end_ps;) {
        sleep_for(millisecond);
    }
    return serial_read(uart_port, true);
}

} // extern "C"
} // namespace emghil::pi::wiring
