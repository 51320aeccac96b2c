#include <emghil/esp/gpio.h>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

namespace {

struct Gpio {
    int mode = GPIO_MODE_INPUT;
    int type = GPIO_INTR_DISABLE;
    bool is_pulled_up = false, is_enabled = false, was_high = false;
    gpio_isr_t handler = nullptr;
    void *argument = nullptr;
    Interrupt interrupt{};
};

Gpio gpios[GPIO_NUM_MAX];
int service_core = -1;
int drdy_gpio = -1; // Once it has an interrupt.
Drdy drdy_seen;

// The first ESP32 lacks some numbers, and its pins from 34 up are inputs only.
bool has_pin(int pin, bool as_output) {
    constexpr uint64_t missing = 1ULL << 24 | 15ULL << 28;
    if (pin < 0 || pin >= GPIO_NUM_MAX) {
        return false;
    }
    return !emghil_esp_settings.is_first_esp32 || (!(missing >> pin & 1) && pin < (as_output ? 34 : 40));
}

bool is_armed(const Gpio &gpio) { return gpio.is_enabled && gpio.type != GPIO_INTR_DISABLE && gpio.handler && service_core >= 0; }

bool level_of(int pin) {
    const bool drives = direction(pin) == Direction::output;
    return drives && !(gpios[pin].mode & GPIO_MODE_INPUT) && !emghil_esp_settings.is_arduino ? false : read_pin(pin);
}

void trigger(Gpio &gpio, bool fell, bool rose, bool is_high) {
    const bool wanted[] = {false, rose, fell, rose || fell, !is_high, is_high};
    const bool is_level = gpio.type >= GPIO_INTR_LOW_LEVEL;
    if (is_armed(gpio) && wanted[gpio.type] && !(is_level && cores[service_core].in_handler)) {
        gpio.interrupt.core = service_core;
        raise_interrupt(gpio.interrupt);
    }
}

void serve_gpio(void *argument) {
    if (const auto &gpio = *static_cast<Gpio *>(argument); gpio.handler) {
        gpio.handler(gpio.argument);
    }
}

void rearm(int pin) {
    Gpio &gpio = gpios[pin];
    gpio.interrupt.handler = serve_gpio;
    gpio.interrupt.argument = &gpio;
    if (is_armed(gpio)) {
        note_use(pin, PinUse::watched);
        gpio.was_high = written_level(pin);
        if (setup.pins[pin] == Wired::drdy) {
            drdy_gpio = pin;
            drdy_seen = drdy();
        }
    }
    reschedule();
}

void set_mode(int pin, int mode) {
    gpios[pin].mode = mode;
    const Direction as_input = gpios[pin].is_pulled_up ? Direction::pulled_up : Direction::input;
    if ((mode & GPIO_MODE_OUTPUT) && setup.pins[pin] == Wired::drdy) {
        warn("GPIO %d is made an output{place}, and the chip drives it too: it is DRDY. The firmware sees only its own level there.", pin);
    }
    set_direction(pin, mode & GPIO_MODE_OUTPUT ? Direction::output : as_input);
}

template <class Change> esp_err_t change_pin(const char *name, int pin, bool as_output, Change change) {
    call(setup.pin_mode_ps);
    if (!has_pin(pin, as_output)) {
        return refuse(name, ESP_ERR_INVALID_ARG, has_pin(pin, false) ? "the pin can only be an input" : "there is no such pin");
    }
    change(gpios[pin]);
    return ESP_OK;
}

} // namespace

void emghil::esp::note_pin_change(int pin) {
    if (pin < GPIO_NUM_MAX && is_armed(gpios[pin]) && direction(pin) == Direction::output && (gpios[pin].mode & GPIO_MODE_INPUT)) {
        const bool is_high = written_level(pin);
        trigger(gpios[pin], gpios[pin].was_high && !is_high, !gpios[pin].was_high && is_high, is_high);
        gpios[pin].was_high = is_high;
    }
}

int64_t emghil::esp::watch_drdy() {
    if (drdy_gpio < 0 || !is_armed(gpios[drdy_gpio]) || direction(drdy_gpio) == Direction::output) {
        return never;
    }
    const Drdy line = drdy();
    trigger(gpios[drdy_gpio], line.falls > drdy_seen.falls, line.rises() > drdy_seen.rises(), line.high);
    drdy_seen = line;
    return next_drdy_event_ps();
}

bool emghil::esp::has_pin_interrupts() { return drdy_gpio >= 0 && is_armed(gpios[drdy_gpio]); }

void emghil::esp::attach_pin_handler(int pin, void (*handler)(void *), void *argument, int type) {
    service_core = service_core < 0 ? this_core : service_core;
    gpio_set_intr_type(gpio_num_t(pin), gpio_int_type_t(type));
    gpio_isr_handler_add(gpio_num_t(pin), handler, argument);
}

esp_err_t gpio_config(const gpio_config_t *config) {
    for (int pin = 0; pin < 64; pin++) {
        if ((config->pin_bit_mask >> pin & 1) && !has_pin(pin, config->mode & GPIO_MODE_OUTPUT)) {
            return refuse("gpio_config()", ESP_ERR_INVALID_ARG, "its mask has a pin that is missing, or can only be an input");
        }
    }
    if (config->pin_bit_mask == 0) {
        return refuse("gpio_config()", ESP_ERR_INVALID_ARG, "its mask is empty");
    }
    for (int pin = 0; pin < GPIO_NUM_MAX; pin++) {
        if (config->pin_bit_mask >> pin & 1) {
            gpios[pin].is_pulled_up = config->pull_up_en;
            gpios[pin].type = unsigned(config->intr_type) <= GPIO_INTR_HIGH_LEVEL ? config->intr_type : GPIO_INTR_DISABLE;
            gpios[pin].is_enabled = config->intr_type != GPIO_INTR_DISABLE;
            set_mode(pin, config->mode);
            rearm(pin);
            call(4 * setup.pin_mode_ps);
        }
    }
    return ESP_OK;
}

esp_err_t gpio_reset_pin(gpio_num_t pin) {
    return change_pin("gpio_reset_pin()", pin, false, [=](Gpio &gpio) {
        gpio.is_pulled_up = true;
        gpio.is_enabled = false;
        set_mode(pin, GPIO_MODE_DISABLE);
    });
}

esp_err_t gpio_set_direction(gpio_num_t pin, gpio_mode_t mode) {
    return change_pin("gpio_set_direction()", pin, mode & GPIO_MODE_OUTPUT, [=](Gpio &) { set_mode(pin, mode); });
}

esp_err_t gpio_set_pull_mode(gpio_num_t pin, gpio_pull_mode_t pull) {
    return change_pin("gpio_set_pull_mode()", pin, false, [=](Gpio &gpio) {
        gpio.is_pulled_up = pull == GPIO_PULLUP_ONLY;
        if (direction(pin) != Direction::output) {
            set_mode(pin, gpio.mode);
        }
    });
}

esp_err_t gpio_set_level(gpio_num_t pin, uint32_t level) {
    call(setup.pin_write_ps);
    if (!has_pin(pin, true)) {
        return refuse("gpio_set_level()", ESP_ERR_INVALID_ARG, "the pin cannot be an output");
    }
    write_pin(pin, level != 0);
    return ESP_OK;
}

int gpio_get_level(gpio_num_t pin) {
    spend(setup.pin_read_ps);
    return has_pin(pin, false) && level_of(pin);
}

esp_err_t gpio_set_intr_type(gpio_num_t pin, gpio_int_type_t type) {
    return change_pin("gpio_set_intr_type()", pin, false, [=](Gpio &gpio) {
        gpio.type = unsigned(type) <= GPIO_INTR_HIGH_LEVEL ? type : GPIO_INTR_DISABLE;
        rearm(pin);
    });
}

esp_err_t gpio_intr_enable(gpio_num_t pin) {
    return change_pin("gpio_intr_enable()", pin, false, [=](Gpio &gpio) {
        gpio.is_enabled = true;
        rearm(pin);
    });
}

esp_err_t gpio_intr_disable(gpio_num_t pin) {
    return change_pin("gpio_intr_disable()", pin, false, [](Gpio &gpio) { gpio.is_enabled = false; });
}

esp_err_t gpio_install_isr_service(int) {
    kernel_call();
    if (service_core >= 0) {
        return ESP_ERR_INVALID_STATE;
    }
    service_core = this_core;
    return ESP_OK;
}

void gpio_uninstall_isr_service() { service_core = -1; }

esp_err_t gpio_isr_handler_add(gpio_num_t pin, gpio_isr_t handler, void *argument) {
    if (service_core < 0) {
        return refuse("gpio_isr_handler_add()", ESP_ERR_INVALID_STATE, "gpio_install_isr_service() has not been called, so the handler will never run");
    }
    return change_pin("gpio_isr_handler_add()", pin, false, [=](Gpio &gpio) {
        gpio.handler = handler;
        gpio.argument = argument;
        gpio.is_enabled = true;
        rearm(pin);
    });
}

esp_err_t gpio_isr_handler_remove(gpio_num_t pin) { return gpio_isr_handler_add(pin, nullptr, nullptr); }

void emghil_gpio_write_many(uint64_t pins, bool high) {
    call(setup.fast_pin_ps);
    for (; pins != 0; pins &= pins - 1) {
        write_pin(__builtin_ctzll(pins), high);
    }
}

uint32_t emghil_gpio_read_many(int first_pin) {
    spend(setup.fast_pin_ps);
    uint32_t levels = 0;
    for (int pin = first_pin; pin < first_pin + 32 && pin < GPIO_NUM_MAX; pin++) {
        const bool has_source = setup.pins[pin] == Wired::drdy || setup.pins[pin] == Wired::dout || setup.input_millivolts[pin] >= 0;
        levels |= uint32_t(has_source || direction(pin) != Direction::input ? level_of(pin) : false) << (pin - first_pin);
    }
    return levels;
}
