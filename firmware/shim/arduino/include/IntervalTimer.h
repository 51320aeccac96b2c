#pragma once

#include <stdint.h>

class IntervalTimer {
public:
    ~IntervalTimer() { end(); }
    bool begin(void (*handler)(), double microseconds);
    void update(double microseconds);
    void end();
    void priority(uint8_t) {} // Handlers do not interrupt one another here.

private:
    int timer_ = -1;
};
