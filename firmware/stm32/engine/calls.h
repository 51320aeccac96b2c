// The calls that led to the instruction under way, followed as they are made, since firmware keeps no frame pointers.
#pragma once

#include "../models/outside.h"

namespace stm32 {

class CallStack {
public:
    void call(uint32_t from, uint32_t returns_to) { push({from, returns_to}); }

    void jump(uint32_t to) {
        if (_count > 0 && at(0).returns_to == to && at(0).from != exception_mark) {
            pop();
        }
    }

    void enter_exception(uint32_t returns_to) { push({exception_mark, returns_to}); }

    // After a task switch, the other task's calls are unknown.
    void leave_exception(uint32_t to) {
        while (_count > 0 && at(0).from != exception_mark) {
            pop();
        }
        if (_count > 0 && at(0).returns_to == to) {
            pop();
        } else {
            _count = 0;
        }
    }

    Place place(uint32_t pc) const {
        Place place;
        place.stack[0] = pc;
        for (unsigned i = 0; i + 1 < place_depth && i < _count && at(i).from != exception_mark; i++) {
            place.stack[i + 1] = at(i).from;
        }
        return place;
    }

private:
    struct Frame {
        uint32_t from, returns_to;
    };

    static constexpr unsigned capacity = 64;
    static constexpr uint32_t exception_mark = 0;

    // A ring, which forgets the oldest.
    Frame _frames[capacity] = {};
    unsigned _top = 0, _count = 0;

    const Frame &at(unsigned depth) const { return _frames[(_top - depth) % capacity]; }

    void push(Frame frame) {
        _frames[++_top % capacity] = frame;
        _count = least(_count + 1, capacity);
    }

    void pop() {
        _top--;
        _count--;
    }
};

} // namespace stm32
