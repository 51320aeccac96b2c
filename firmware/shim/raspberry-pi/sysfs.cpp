// The pins as files under /sys/class/gpio.
#include <errno.h>

#include <string>

#include "linux.h"

namespace emghil::pi {
namespace {

Edge chosen_edges[gpio_count];

struct PinFile : Device {
    PinFile(int number, const char *name) : pin(number), attribute(name) {}

    long read(void *bytes, size_t most) override {
        spend(system_call_ps);
        if (attribute != "value") {
            return error(EINVAL);
        }
        edges_seen = count_edges(pin, chosen_edges[pin]);
        const size_t count = most < 2 ? most : 2;
        memcpy(bytes, level(pin) ? "1\n" : "0\n", count);
        return long(count);
    }

    long write(const void *bytes, size_t count) override {
        call(system_call_ps);
        const std::string text(static_cast<const char *>(bytes), count);
        const auto says = [&text](const char *word) { return text.rfind(word, 0) == 0; };
        if (attribute == "value") {
            set_level(pin, !says("0"));
        } else if (attribute == "direction" && says("in")) {
            make_input(pin);
        } else if (attribute == "direction") {
            set_level(pin, says("high"));
            make_output(pin);
        } else if (attribute == "edge") {
            chosen_edges[pin] = Edge((says("falling") || says("both") ? falling_edge : 0) | (says("rising") || says("both") ? rising_edge : 0));
        } else if (attribute == "active_low" && !says("0")) {
            fail("sets active_low on a pin{place}, which emghil does not simulate");
        }
        return long(count);
    }

    bool has_news() override { return attribute == "value" && count_edges(pin, chosen_edges[pin]) != edges_seen; }

    const int pin;
    const std::string attribute;
    int64_t edges_seen = -1; // A file that has never been read has news.
};

} // namespace

Device *open_sysfs_gpio(const char *path) {
    constexpr char folder[] = "/sys/class/gpio/";
    constexpr long newer_base = 512; // Since Linux 6.6.
    if (strncmp(path, folder, sizeof folder - 1) != 0) {
        return nullptr;
    }
    const char *name = path + sizeof folder - 1;
    if (strncmp(name, "gpio", 4) != 0) {
        return new PinFile(0, name);
    }
    char *rest;
    const long pin = strtol(name + 4, &rest, 10) % newer_base;
    return *rest == '/' && pin >= 0 && pin < gpio_count ? new PinFile(int(pin), rest + 1) : nullptr;
}

} // namespace emghil::pi
