// The C library's streams: stdout and stderr are the console, and a file is a card that keeps nothing.
#include <emghil/esp/absent.h>
#include <errno.h>
#include <fcntl.h>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

namespace {

constexpr size_t card_block_bytes = 512;

size_t write_stream(FILE *stream, const void *bytes, size_t count) {
    static size_t on_card;
    if (stream == stdout || stream == stderr) {
        write_console(static_cast<const char *>(bytes), count, true);
    } else {
        call(cycles(600));
        wait_until(now() + int64_t((on_card % card_block_bytes + count) / card_block_bytes) * millisecond);
        on_card += count;
    }
    return count;
}

int print_to(FILE *stream, const char *format, va_list values) {
    int length;
    char *text = format_new_text(length, format, values);
    write_stream(stream, text, size_t(length));
    free(text);
    return length;
}

} // namespace

// Not weak, since it takes the place of the runtime's.
extern "C" int emghil_esp_printf(const char *format, ...) __asm__(EMGHIL_SYMBOL(__USER_LABEL_PREFIX__, printf));

int emghil_esp_printf(const char *format, ...) {
    va_list values;
    va_start(values, format);
    const int length = print_to(stdout, format, values);
    va_end(values);
    return length;
}

EMGHIL_REPLACE(int, fprintf, FILE *stream, const char *format, ...) {
    va_list values;
    va_start(values, format);
    const int length = print_to(stream, format, values);
    va_end(values);
    return length;
}

EMGHIL_REPLACE(int, vprintf, const char *format, va_list values) { return print_to(stdout, format, values); }
EMGHIL_REPLACE(int, fputs, const char *text, FILE *stream) { return int(write_stream(stream, text, strlen(text))); }
EMGHIL_REPLACE(int, puts, const char *text) { return emghil_esp_printf("%s\n", text); }

EMGHIL_REPLACE(int, fputc, int value, FILE *stream) {
    const auto character = uint8_t(value);
    write_stream(stream, &character, 1);
    return character;
}

EMGHIL_REPLACE(int, putchar, int value) { return emghil_esp_fputc(value, stdout); }

// These two are seen by the C++ library too, whose std::cout calls them.
#pragma GCC visibility push(default)
EMGHIL_REPLACE(int, putc, int value, FILE *stream) { return emghil_esp_fputc(value, stream); }
EMGHIL_REPLACE(size_t, fwrite, const void *items, size_t size, size_t count, FILE *stream) { return write_stream(stream, items, size * count), count; }
#pragma GCC visibility pop

extern "C" int emghil_esp_getchar(void) __asm__(EMGHIL_SYMBOL(__USER_LABEL_PREFIX__, getchar));
EMGHIL_REPLACE(int, fgetc, FILE *stream) { return stream == stdin ? emghil_esp_getchar() : EOF; }
EMGHIL_REPLACE(int, getc, FILE *stream) { return emghil_esp_fgetc(stream); }

EMGHIL_REPLACE(char *, fgets, char *text, int room, FILE *stream) {
    int length = 0;
    for (int value = 0; length < room - 1 && value != '\n' && (value = emghil_esp_fgetc(stream)) != EOF;) {
        text[length++] = char(value);
    }
    text[length] = '\0';
    return length > 0 ? text : nullptr;
}

// No path of the firmware's reaches the PC's disk.
EMGHIL_REPLACE(FILE *, fopen, const char *, const char *mode) {
    emghil_use_card();
    errno = ENOENT;
    return mode[0] == 'r' ? nullptr : fdopen(openat(AT_FDCWD, "/dev/null", O_WRONLY), "w");
}

#define EMGHIL_NO_SUCH_FILE(name)                 \
    EMGHIL_REPLACE(int, name, const char *, ...) { \
        errno = ENOENT;                           \
        return -1;                                \
    }

EMGHIL_NO_SUCH_FILE(open)
EMGHIL_NO_SUCH_FILE(stat)
EMGHIL_NO_SUCH_FILE(access)
EMGHIL_NO_SUCH_FILE(remove)
EMGHIL_NO_SUCH_FILE(unlink)
EMGHIL_NO_SUCH_FILE(rename)
EMGHIL_REPLACE(int, mkdir, const char *, unsigned) { return 0; }
