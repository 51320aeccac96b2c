// What the Arduino calls share with an AVR's registers.
#pragma once

#include "../runtime/board.h"

namespace emghil {

inline bool is_mega() { return setup.family == Family::avr && setup.board_pin_count > 20; }

// Takes the number that attachInterrupt() does. A null handler detaches.
void attach_avr_interrupt(int interrupt, Handler handler, Trigger trigger);

} // namespace emghil
