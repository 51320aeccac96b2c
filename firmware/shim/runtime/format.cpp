// The printf and scanf families, for a microcontroller's 32-bit long. They stand in for the C library's when the program is
// linked, so that the firmware's strings stay as they were written. All are weak: firmware may bring its own.
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#include "board.h"

namespace emghil {
namespace {

// A format without the l of %ld, %08lX and the like.
class NarrowFormat {
public:
    explicit NarrowFormat(const char *format) : text_(format) {
        if (setup.family == Family::raspberry_pi || strlen(format) >= sizeof copy_) {
            return;
        }
        char *to = copy_;
        for (const char *from = format; *from;) {
            const bool starts = *from == '%';
            const size_t length = starts ? 1 + strspn(from + 1, "-+ #0123456789.*$'") : 1;
            memcpy(to, from, length);
            to += length;
            from += length;
            if (starts && from[0] == 'l' && from[1] && strchr("diouxXn", from[1])) {
                from++;
            } else if (starts && *from) {
                *to++ = *from++;
            }
        }
        *to = '\0';
        text_ = copy_;
    }

    const char *text() const { return text_; }

private:
    const char *text_;
    char copy_[2048];
};

} // namespace

int format_text(char *text, size_t room, const char *format, va_list values) {
    using Format = int (*)(char *, size_t, const char *, va_list);
    static Format of_library;
    if (!of_library) {
        of_library = reinterpret_cast<Format>(dlsym(RTLD_NEXT, "vsnprintf"));
    }
    return of_library(text, room, NarrowFormat(format).text(), values);
}

char *format_new_text(int &length, const char *format, va_list values) {
    char *text = nullptr;
    length = vasprintf(&text, NarrowFormat(format).text(), values);
    if (length < 0) {
        fail("ran out of memory{place}");
    }
    return text;
}

} // namespace emghil

#define EMGHIL_FORWARD(last, call) \
    va_list values;                \
    va_start(values, last);        \
    const int result = call;       \
    va_end(values);                \
    return result

// Defined under other names, since the C library's headers may already define these inline.
#define EMGHIL_STRING(text) EMGHIL_STRING_AS_WRITTEN(text)
#define EMGHIL_STRING_AS_WRITTEN(text) #text
#define EMGHIL_IN_PLACE_OF(name) __asm__(EMGHIL_STRING(__USER_LABEL_PREFIX__) #name) __attribute__((weak))

extern "C" {

int emghil_vsnprintf(char *text, size_t room, const char *format, va_list values) EMGHIL_IN_PLACE_OF(vsnprintf);
int emghil_snprintf(char *text, size_t room, const char *format, ...) EMGHIL_IN_PLACE_OF(snprintf);
int emghil_vsprintf(char *text, const char *format, va_list values) EMGHIL_IN_PLACE_OF(vsprintf);
int emghil_sprintf(char *text, const char *format, ...) EMGHIL_IN_PLACE_OF(sprintf);
int emghil_asprintf(char **text, const char *format, ...) EMGHIL_IN_PLACE_OF(asprintf);
int emghil_printf(const char *format, ...) EMGHIL_IN_PLACE_OF(printf);

int emghil_vsnprintf(char *text, size_t room, const char *format, va_list values) { return emghil::format_text(text, room, format, values); }
int emghil_snprintf(char *text, size_t room, const char *format, ...) { EMGHIL_FORWARD(format, emghil::format_text(text, room, format, values)); }
int emghil_vsprintf(char *text, const char *format, va_list values) { return emghil::format_text(text, 1 << 24, format, values); }
int emghil_sprintf(char *text, const char *format, ...) { EMGHIL_FORWARD(format, emghil_vsprintf(text, format, values)); }
int emghil_asprintf(char **text, const char *format, ...) { EMGHIL_FORWARD(format, vasprintf(text, emghil::NarrowFormat(format).text(), values)); }
int emghil_printf(const char *format, ...) { EMGHIL_FORWARD(format, vfprintf(stdout, emghil::NarrowFormat(format).text(), values)); }

// The C library gives sscanf a different symbol in each version, so the prelude names this one.
int emghil_sscanf(const char *text, const char *format, ...) { EMGHIL_FORWARD(format, vsscanf(text, emghil::NarrowFormat(format).text(), values)); }
}
