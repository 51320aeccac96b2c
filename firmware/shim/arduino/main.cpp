#include <Arduino.h>

#include "../runtime/board.h"

// Null unless the sketch defines them.
__attribute__((weak)) void serialEvent();
__attribute__((weak)) void serialEvent1();

// Firmware with a main() of its own replaces this, and then needs no setup() or loop().
__attribute__((weak)) int main() {
    setup();
    emghil::note_ready_for_input();
    for (;;) {
        loop();
        emghil::call(emghil::setup.main_loop_ps);
        if (serialEvent && Serial.available()) {
            serialEvent();
        }
        if (serialEvent1 && Serial1.available()) {
            serialEvent1();
        }
    }
}
