// The kernel's /dev/spidev devices.
#include <errno.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <sys/ioctl.h>

#include "linux.h"

namespace emghil::pi {
namespace {

// From the kernel's lowering /CS to the first clock, and from the last clock to its raising it.
constexpr int64_t select_margin_ps = 3 * microsecond;
constexpr size_t longest_message = 4096;

// The controller divides the core's clock by an even number.
int64_t divided_clock_hz(int64_t most_hz) {
    constexpr int64_t core_hz = 500000000;
    const int64_t divider = most_hz > 0 ? (core_hz + most_hz - 1) / most_hz : 65536;
    return core_hz / (divider < 65536 ? divider + divider % 2 : 65536);
}

struct Spidev : Device {
    explicit Spidev(int select_pin) : pin(select_pin) { device.select_pin = pin; }

    long read(void *bytes, size_t count) override { return exchange(nullptr, bytes, count); }
    long write(const void *bytes, size_t count) override { return exchange(bytes, nullptr, count); }

    int control(unsigned long request, void *argument) override {
        auto *byte = static_cast<uint8_t *>(argument);
        auto *word = static_cast<uint32_t *>(argument);
        switch (request) {
        case SPI_IOC_WR_MODE: return set_mode(*byte);
        case SPI_IOC_WR_MODE32: return set_mode(*word);
        case SPI_IOC_RD_MODE: *byte = uint8_t(mode); return 0;
        case SPI_IOC_RD_MODE32: *word = mode; return 0;
        case SPI_IOC_WR_LSB_FIRST: return *byte == 0 ? 0 : error(EINVAL);
        case SPI_IOC_RD_LSB_FIRST: *byte = 0; return 0;
        case SPI_IOC_WR_BITS_PER_WORD: return *byte == 0 || *byte == 8 ? 0 : error(EINVAL);
        case SPI_IOC_RD_BITS_PER_WORD: *byte = 8; return 0;
        case SPI_IOC_WR_MAX_SPEED_HZ: device.clock_hz = *word; return 0;
        case SPI_IOC_RD_MAX_SPEED_HZ: *word = uint32_t(device.clock_hz); return 0;
        }
        if (_IOC_TYPE(request) != SPI_IOC_MAGIC || _IOC_NR(request) != 0) {
            return error(ENOTTY);
        }
        return send(static_cast<const spi_ioc_transfer *>(argument), _IOC_SIZE(request) / sizeof(spi_ioc_transfer));
    }

  private:
    int set_mode(uint32_t bits) {
        if (bits & SPI_LSB_FIRST) {
            return error(EINVAL); // The Pi's controller cannot.
        }
        mode = bits;
        device.mode = int(bits & 3);
        device.select_high = bits & SPI_CS_HIGH;
        device.select_pin = bits & SPI_NO_CS ? -1 : pin;
        set_spi_polarity(device.mode);
        return 0;
    }

    long exchange(const void *out, void *in, size_t count) {
        spi_ioc_transfer transfer{};
        transfer.tx_buf = reinterpret_cast<uintptr_t>(out);
        transfer.rx_buf = reinterpret_cast<uintptr_t>(in);
        transfer.len = uint32_t(count);
        return send(&transfer, 1);
    }

    int send(const spi_ioc_transfer *transfers, size_t count) {
        size_t total = 0;
        for (size_t i = 0; i < count; i++) {
            total += transfers[i].len;
        }
        if (total > longest_message) {
            return error(EMSGSIZE);
        }
        call(2 * system_call_ps);
        const Undivided message;
        for (size_t i = 0; i < count; i++) {
            const spi_ioc_transfer &transfer = transfers[i];
            select_device(device, true);
            call(select_margin_ps);
            const int64_t clock_hz = divided_clock_hz(transfer.speed_hz > 0 ? transfer.speed_hz : device.clock_hz);
            shift(device, reinterpret_cast<const uint8_t *>(transfer.tx_buf), reinterpret_cast<uint8_t *>(transfer.rx_buf), transfer.len, clock_hz);
            call(transfer.delay_usecs * microsecond + select_margin_ps);

            // cs_change raises /CS between two transfers, and keeps it low after the last.
            if ((i + 1 == count) != bool(transfer.cs_change)) {
                select_device(device, false);
                call(2 * system_call_ps);
            }
        }
        return int(total);
    }

    const int pin;
    SpiDevice device;
    uint32_t mode = 0;
};

} // namespace

Device *open_spidev(const char *path) {
    static const int select_pins[2][3] = {{8, 7, -1}, {18, 17, 16}};
    if (strncmp(path, "/dev/spidev", 11) != 0 || strlen(path) != 14) {
        return nullptr;
    }
    const int bus = path[11] - '0', client = path[13] - '0';
    const bool exists = bus >= 0 && bus < 2 && client >= 0 && client < 3 && select_pins[bus][client] >= 0;
    return exists ? new Spidev(select_pins[bus][client]) : nullptr;
}

} // namespace emghil::pi
