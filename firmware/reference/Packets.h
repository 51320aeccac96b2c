// The packets of the native protocol: A5h, type, length, header check, payload, CRC-32.
#pragma once

#include <stdint.h>

namespace packets {

constexpr uint8_t longestPayload = 255;

// A packet on its way to the host.
class Outgoing {
public:
    explicit Outgoing(uint8_t type) : type_(type) {}
    uint8_t length() const { return length_; }
    void add8(uint8_t value) { add(&value, 1); }
    void add16(uint16_t value);
    void add32(uint32_t value);
    void add(const void *bytes, uint8_t count);

    // Sends it, and leaves it empty.
    void send();

private:
    uint8_t type_, length_ = 0;
    uint8_t bytes_[4 + longestPayload + 4];
};

using CommandHandler = void (*)(uint8_t type, const uint8_t *payload, uint8_t length);

// Takes in what has arrived, without waiting.
void receive(CommandHandler onCommand, void (*onDamage)());

} // namespace packets
