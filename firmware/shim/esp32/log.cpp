#include <emghil/esp/log.h>

#include <map>
#include <string>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

namespace {

__attribute__((init_priority(104))) std::map<std::string, esp_log_level_t> log_levels;
vprintf_like_t log_printer;

std::string formatted(const char *format, va_list values) {
    int length;
    char *text = format_new_text(length, format, values);
    const std::string result(text, size_t(length));
    free(text);
    return result;
}

void print_by(vprintf_like_t print, const char *format, ...) {
    va_list values;
    va_start(values, format);
    print(format, values);
    va_end(values);
}

} // namespace

void esp_log_level_set(const char *tag, esp_log_level_t level) {
    if (strcmp(tag, "*") == 0) {
        log_levels.clear();
    }
    log_levels[tag] = level;
}

esp_log_level_t esp_log_level_get(const char *tag) {
    auto found = log_levels.find(tag);
    found = found == log_levels.end() ? log_levels.find("*") : found;
    return found == log_levels.end() ? esp_log_level_t(emghil_esp_settings.log_level) : found->second;
}

vprintf_like_t esp_log_set_vprintf(vprintf_like_t print) {
    const vprintf_like_t before = log_printer ? log_printer : vprintf;
    log_printer = print;
    return before;
}

uint32_t esp_log_timestamp() { return uint32_t((setup.boot_ps + ticks_now() * tick_ps()) / millisecond); }

void emghil_log(esp_log_level_t level, bool is_early, const char *tag, const char *format, ...) {
    call(cycles(200));
    if (level == ESP_LOG_NONE || level > esp_log_level_get(tag)) {
        return;
    }
    const char *const colours[] = {"", "\033[0;31m", "\033[0;33m", "\033[0;32m", "", ""};
    const char *colour = emghil_esp_settings.log_has_colours ? colours[level] : "";
    std::string line = colour + std::string(1, "NEWIDV"[level]) + " (" + std::to_string(esp_log_timestamp()) + ") " + tag + ": ";
    va_list values;
    va_start(values, format);
    line += formatted(format, values) + (*colour ? "\033[0m\n" : "\n");
    va_end(values);
    if (log_printer && !is_early) {
        print_by(log_printer, "%s", line.c_str());
    } else {
        write_console(line.data(), line.size(), !is_early);
    }
}

void emghil_log_bytes(esp_log_level_t level, const char *tag, const void *bytes, size_t count) {
    constexpr size_t bytes_per_line = 16;
    for (size_t first = 0; first < count; first += bytes_per_line) {
        char line[3 * bytes_per_line + 1];
        for (size_t i = 0; i < bytes_per_line && first + i < count; i++) {
            snprintf(line + 3 * i, 4, "%02x ", static_cast<const uint8_t *>(bytes)[first + i]);
        }
        emghil_log(level, false, tag, "%s", line);
    }
}

int esp_rom_printf(const char *format, ...) {
    va_list values;
    va_start(values, format);
    const std::string text = formatted(format, values);
    va_end(values);
    write_console(text.data(), text.size(), false);
    return int(text.size());
}

esp_err_t emghil::esp::refuse(const char *name, esp_err_t code, const char *why) {
    warn("%s{place} failed with %s: %s.", name, esp_err_to_name(code), why);
    emghil_log(ESP_LOG_ERROR, true, "driver", "%s: %s", name, esp_err_to_name(code));
    return code;
}

const char *esp_err_to_name(esp_err_t code) {
    const char *const names[] = {"ESP_ERR_NO_MEM", "ESP_ERR_INVALID_ARG", "ESP_ERR_INVALID_STATE", "ESP_ERR_INVALID_SIZE", "ESP_ERR_NOT_FOUND",
                                 "ESP_ERR_NOT_SUPPORTED", "ESP_ERR_TIMEOUT", "ESP_ERR_INVALID_RESPONSE", "ESP_ERR_INVALID_CRC", "ESP_ERR_INVALID_VERSION",
                                 "ESP_ERR_INVALID_MAC", "ESP_ERR_NOT_FINISHED", "ESP_ERR_NOT_ALLOWED"};
    switch (code) {
    case ESP_OK: return "ESP_OK";
    case ESP_FAIL: return "ESP_FAIL";
    default: return code >= ESP_ERR_NO_MEM && code <= ESP_ERR_NOT_ALLOWED ? names[code - ESP_ERR_NO_MEM] : "UNKNOWN ERROR";
    }
}

void emghil_error_check(esp_err_t code, const char *expression) {
    if (code != ESP_OK) {
        fail("aborted{place}: ESP_ERROR_CHECK found that %.200s gave %s (0x%x)", expression, esp_err_to_name(code), code);
    }
}
