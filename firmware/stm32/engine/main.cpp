// An STM32 in a process of its own. The user's Unicorn executes the instructions (engine/), and our models are the rest of the
// microcontroller (models/). The models know nothing of Unicorn or of the runner.
#include <set>

#include "board.h"
#include "processor.h"

namespace stm32 {
namespace {

Pipe runner;
Board *board;
Processor *processor;

template <typename Kind> void post_text(Kind kind, const Place &place, const char *words) {
    runner.post(kind, now(), 0, place, std::string_view(words));
}

template <typename Kind> [[noreturn]] void end(Kind kind, const Place &place, const char *words) {
    board->post_last_words();
    post_text(kind, place, words);
    runner.flush();
    _exit(0);
}

[[noreturn]] void end_without_engine() {
    const char *error = dlerror();
    post_text(Report::no_engine, {}, error ? error : "");
    runner.flush();
    _exit(0);
}

const Part &find_part(const char *name) {
    for (const Part &part : parts) {
        if (same(part.name, name)) {
            return part;
        }
    }
    abort();
}

} // namespace

#define FORMAT_WORDS()                                                                                                   \
    char words[1000];                                                                                                    \
    va_list values;                                                                                                      \
    va_start(values, format);                                                                                            \
    vsnprintf(words, sizeof words, format, values);                                                                      \
    va_end(values)

Place here() { return processor ? processor->place() : Place{}; }

void warn(const Place &place, const char *format, ...) {
    constexpr size_t most_warnings = 24;
    static std::set<std::string> told;
    FORMAT_WORDS();
    if (told.size() < most_warnings && told.insert(words).second) {
        post_text(emghil::Message::warning, place, words);
    }
}

void fail(const Place &place, const char *format, ...) {
    FORMAT_WORDS();
    end(emghil::Message::failure, place, words);
}

void give_up(const Place &place, const char *format, ...) {
    FORMAT_WORDS();
    end(Report::limit, place, words);
}

} // namespace stm32

int main() {
    using namespace stm32;
    Setup setup;
    runner.receive(&setup, sizeof setup);
    std::vector<uint8_t> flash(setup.flash_bytes, 0xFF);
    runner.receive(flash.data(), setup.image_length);

    // Each name ends with a zero.
    std::string names(setup.names_length, '\0');
    runner.receive(names.data(), names.size());
    const Part &part = find_part(names.c_str());
    Unicorn unicorn;
    bool is_loaded = false;
    for (size_t at = names.find('\0') + 1; !is_loaded && at < names.size(); at = names.find('\0', at) + 1) {
        is_loaded = unicorn.load(&names[at]);
    }

    board = new Board(runner, setup);
    Memory memory(part, flash, setup.ram_bytes);
    Machine machine(part, memory, setup.crystal_hz, setup.usb, *board, *board);
    Usage usage(memory, flash.size(), setup.stack);
    Core core(unicorn, machine);
    Vigil vigil(machine, core, usage, board->traffic);
    processor = new Processor(unicorn, machine, core, usage, vigil, setup.usb);
    if (!is_loaded || !processor->attach()) {
        end_without_engine();
    }
    board->connect(machine, usage, vigil);
    processor->run(setup.vector_table);
}
