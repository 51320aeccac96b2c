// The bcm2835 library, which drives the Pi's registers from the program itself.
#define BCM2835_NO_DELAY_COMPATIBILITY
#include <bcm2835.h>

#include <vector>

#include "linux.h"

namespace emghil::pi::bcm2835 {
namespace {

struct Detection {
    int edges;
    bool on_high, on_low;
    int64_t edges_seen;
};

bool is_mapped, has_spi, is_lsb_first;
SpiDevice device;
int64_t divider = 65536;
bool selects_high[4];
bool is_controllers[2];
uint8_t selected;
Detection detections[256];

void require_init() {
    if (!is_mapped) {
        fail("crashed{place}: it called the bcm2835 library before bcm2835_init()");
    }
}

void detect(uint8_t pin, Edge edge, bool on) {
    Detection &detection = detections[pin];
    detection.edges = on ? detection.edges | edge : detection.edges & ~edge;
    detection.edges_seen = count_edges(pin, Edge(detection.edges));
}

uint8_t reversed(uint8_t value) {
    uint8_t result = 0;
    for (int bit = 0; bit < 8; bit++) {
        result = uint8_t(result << 1 | (value >> bit & 1));
    }
    return result;
}

void exchange(const char *out, char *in, uint32_t count) {
    if (!has_spi) {
        fail("hangs{place}: it uses SPI before bcm2835_spi_begin()");
    }
    std::vector<uint8_t> bytes(out, out + count);
    for (uint8_t &value : bytes) {
        value = is_lsb_first ? reversed(value) : value;
    }

    // Pins 8 and 7 follow the controller only until the program makes them plain outputs.
    const int pin = selected == BCM2835_SPI_CS0 ? 8 : 7;
    device.select_pin = selected <= BCM2835_SPI_CS1 && is_controllers[pin - 7] ? pin : -1;
    device.select_high = selects_high[selected];
    select_device(device, true);
    shift(device, bytes.data(), bytes.data(), count, BCM2835_CORE_CLK_HZ / divider);
    call(setup.spi_gap_ps + setup.pin_write_ps);
    select_device(device, false);
    for (uint32_t i = 0; in && i < count; i++) {
        in[i] = char(is_lsb_first ? reversed(bytes[i]) : bytes[i]);
    }
}

} // namespace

extern "C" {

int bcm2835_init() {
    is_mapped = true;
    return 1;
}

int bcm2835_close() {
    is_mapped = false;
    return 1;
}

void bcm2835_set_debug(uint8_t) {}
void bcm2835_delay(unsigned int milliseconds) { sleep_for(from_seconds(milliseconds / 1000, milliseconds % 1000 * 1000000)); }

// It counts ticks of a 1 MHz timer, and the first may come at once.
void bcm2835_delayMicroseconds(uint64_t microseconds) { bcm2835_st_delay(bcm2835_st_read(), microseconds); }

uint64_t bcm2835_st_read() {
    call(setup.clock_read_ps);
    return uint64_t(now() / microsecond);
}

void bcm2835_st_delay(uint64_t from_microseconds, uint64_t microseconds) {
    const uint64_t end = from_microseconds + microseconds;
    wait_until(from_seconds(int64_t(end / 1000000), int64_t(end % 1000000 * 1000)));
}

void bcm2835_gpio_fsel(uint8_t pin, uint8_t mode) {
    require_init();
    call(setup.pin_mode_ps);
    if (pin == 7 || pin == 8) {
        is_controllers[pin - 7] = mode == BCM2835_GPIO_FSEL_ALT0;
    }
    if (mode == BCM2835_GPIO_FSEL_OUTP) {
        make_output(pin);
    } else {
        make_input(pin);
    }
}

void bcm2835_gpio_set_pud(uint8_t pin, uint8_t pull) { set_pull(pin, pull == BCM2835_GPIO_PUD_UP); }

void bcm2835_gpio_write(uint8_t pin, uint8_t on) {
    require_init();
    set_level(pin, on);
}

void bcm2835_gpio_set(uint8_t pin) { bcm2835_gpio_write(pin, HIGH); }
void bcm2835_gpio_clr(uint8_t pin) { bcm2835_gpio_write(pin, LOW); }

void bcm2835_gpio_write_mask(uint32_t value, uint32_t mask) {
    for (uint8_t pin = 0; pin < 32; pin++) {
        if (mask >> pin & 1) {
            bcm2835_gpio_write(pin, value >> pin & 1);
        }
    }
}

void bcm2835_gpio_set_multi(uint32_t mask) { bcm2835_gpio_write_mask(mask, mask); }
void bcm2835_gpio_clr_multi(uint32_t mask) { bcm2835_gpio_write_mask(0, mask); }

uint8_t bcm2835_gpio_lev(uint8_t pin) {
    require_init();
    return level(pin);
}

void bcm2835_gpio_ren(uint8_t pin) { detect(pin, rising_edge, true); }
void bcm2835_gpio_clr_ren(uint8_t pin) { detect(pin, rising_edge, false); }
void bcm2835_gpio_fen(uint8_t pin) { detect(pin, falling_edge, true); }
void bcm2835_gpio_clr_fen(uint8_t pin) { detect(pin, falling_edge, false); }
void bcm2835_gpio_aren(uint8_t pin) { bcm2835_gpio_ren(pin); }
void bcm2835_gpio_clr_aren(uint8_t pin) { bcm2835_gpio_clr_ren(pin); }
void bcm2835_gpio_afen(uint8_t pin) { bcm2835_gpio_fen(pin); }
void bcm2835_gpio_clr_afen(uint8_t pin) { bcm2835_gpio_clr_fen(pin); }
void bcm2835_gpio_hen(uint8_t pin) { detections[pin].on_high = true; }
void bcm2835_gpio_clr_hen(uint8_t pin) { detections[pin].on_high = false; }
void bcm2835_gpio_len(uint8_t pin) { detections[pin].on_low = true; }
void bcm2835_gpio_clr_len(uint8_t pin) { detections[pin].on_low = false; }

uint8_t bcm2835_gpio_eds(uint8_t pin) {
    const Detection &detection = detections[pin];
    const bool is_at_level = bcm2835_gpio_lev(pin) ? detection.on_high : detection.on_low;
    return is_at_level || count_edges(pin, Edge(detection.edges)) != detection.edges_seen;
}

void bcm2835_gpio_set_eds(uint8_t pin) {
    call(setup.pin_write_ps);
    detect(pin, no_edge, false);
}

int bcm2835_spi_begin() {
    has_spi = is_mapped;
    device.mode = 0;
    selected = BCM2835_SPI_CS0;
    is_controllers[0] = true;
    is_controllers[1] = true;
    return has_spi;
}

void bcm2835_spi_end() { has_spi = false; }
void bcm2835_spi_setBitOrder(uint8_t order) { is_lsb_first = order == BCM2835_SPI_BIT_ORDER_LSBFIRST; }
void bcm2835_spi_setClockDivider(uint16_t value) { divider = value < 2 ? 65536 : value & ~1; }
void bcm2835_spi_set_speed_hz(uint32_t speed_hz) { bcm2835_spi_setClockDivider(uint16_t(BCM2835_CORE_CLK_HZ / (speed_hz > 0 ? speed_hz : 1))); }

void bcm2835_spi_setDataMode(uint8_t mode) {
    device.mode = mode & 3;
    set_spi_polarity(device.mode);
}

void bcm2835_spi_chipSelect(uint8_t select) { selected = select & 3; }
void bcm2835_spi_setChipSelectPolarity(uint8_t select, uint8_t active) { selects_high[select & 3] = active; }

uint8_t bcm2835_spi_transfer(uint8_t value) {
    char byte = char(value);
    exchange(&byte, &byte, 1);
    return uint8_t(byte);
}

void bcm2835_spi_transfernb(char *out, char *in, uint32_t count) { exchange(out, in, count); }
void bcm2835_spi_transfern(char *bytes, uint32_t count) { exchange(bytes, bytes, count); }
void bcm2835_spi_writenb(const char *out, uint32_t count) { exchange(out, nullptr, count); }

void bcm2835_spi_write(uint16_t word) {
    const char bytes[] = {char(word >> 8), char(word)};
    exchange(bytes, nullptr, sizeof bytes);
}

} // extern "C"
} // namespace emghil::pi::bcm2835
