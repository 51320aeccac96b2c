// Follows the stack pointer, for the calls that are under way and for how close the stack comes to the variables.
#include <string.h>

#include <vector>

#include "engine.h"

namespace engine {

uint16_t last_sp;
int handler_depth;
int64_t stack_peak;
Where stack_peak_place;

namespace {

struct Frame {
    uint32_t from;
    uint16_t sp;
    int vector; // 0 for a call.
};

// Real RAM does not start as zeros. What the start-up code overwrites of this shows where the variables end.
constexpr uint8_t unwritten = 0xA7;
constexpr uint16_t OUT_MASK = 0xFE0F, OUT_SPL = 0xBE0D, OUT_SPH = 0xBE0E, OUT_SREG = 0xBE0F, RCALL_NEXT = 0xD000;

std::vector<Frame> frames;
bool switches_stacks;

uint16_t ram_start() { return setup.is_mega ? 0x200 : 0x100; }
bool is_out(uint32_t address, uint16_t opcode) { return (opcode_at(address) & OUT_MASK) == opcode; }

void find_static_end() {
    uint16_t end = sp();
    while (end > ram_start() && reg(end - 1) == unwritten) {
        end--;
    }
    setup.static_end = end;
}

void check_depth() {
    if (switches_stacks) {
        return;
    }
    if (setup.static_end == 0) {
        find_static_end();
    }
    const int64_t lowest = sp() + 1;
    if (avr->ramend + 1 - lowest > stack_peak) {
        stack_peak = avr->ramend + 1 - lowest;
        stack_peak_place = where(avr->pc);
    }
    if (lowest < setup.static_end) {
        crash(Crash::stack_reached_variables, setup.static_end - ram_start());
    }
    const uint16_t at = uint16_t(setup.heap_end_at);
    const int heap_end = at ? reg(at) | reg(at + 1) << 8 : 0;
    if (lowest < heap_end) {
        crash(Crash::stack_reached_heap, heap_end - setup.static_end);
    }
}

void pop_frame() {
    if (frames.back().vector != 0 && --handler_depth == 0) {
        note_handler(false);
    }
    frames.pop_back();
}

} // namespace

void prepare_ram() {
    memset(&reg(ram_start()), unwritten, size_t(avr->ramend + 1 - ram_start()));
    last_sp = sp();
}

void stack_moved(uint32_t from) {
    // Compiled code sets the pointer by OUT to SPH, SREG and SPL, and it means nothing in between. A task switch starts with SPL.
    if (is_out(from, OUT_SPH) || is_out(from, OUT_SREG)) {
        if (is_out(avr->pc, OUT_SREG) || is_out(avr->pc, OUT_SPL)) {
            return;
        }
    }
    const bool is_switch = is_out(from, OUT_SPH) || (is_out(from, OUT_SPL) && is_out(avr->pc, OUT_SPH));
    if (is_switch && !frames.empty()) {
        switches_stacks = true;
        stack_peak = -1;
    }
    while (!frames.empty() && (frames.back().sp < sp() || is_switch)) {
        pop_frame();
    }
    const bool grew = sp() < last_sp && !is_switch;
    if (grew && last_sp - sp() == avr->address_size && avr->pc != from + 2 && opcode_at(from) != RCALL_NEXT) {
        frames.push_back({from, sp(), 0});
    }
    last_sp = sp();
    if (grew) {
        check_depth();
    }
}

void stack_entered_handler(uint32_t from, int vector) {
    last_sp = sp();
    check_depth();
    frames.push_back({from, sp(), vector});
    if (handler_depth++ == 0) {
        note_handler(true);
    }
}

uint32_t caller() { return frames.empty() ? no_address : frames.back().from; }

int running_vector() { return frames.empty() ? 0 : frames.back().vector; }

Where where(uint32_t address) {
    Where place;
    std::fill(std::begin(place.addresses), std::end(place.addresses), no_address);
    place.addresses[0] = address;
    size_t count = 1;
    for (auto frame = frames.rbegin(); frame != frames.rend() && frame->vector == 0 && count < std::size(place.addresses); ++frame) {
        place.addresses[count++] = frame->from;
    }
    return place;
}

} // namespace engine
