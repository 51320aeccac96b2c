#include "Packets.h"

#include "Board.h"

namespace packets {
namespace {

constexpr uint8_t syncByte = 0xA5, headerLength = 4, crcLength = 4, longestCommand = 32;
constexpr uint32_t longestSilenceMillis = 50;

uint8_t inbox[headerLength + longestCommand + crcLength];
uint8_t inboxLength;
uint32_t lastByteMillis;

constexpr uint32_t crcStart = 0xFFFFFFFF;

uint32_t addToCrc(uint32_t crc, uint8_t byte) {
    static const uint32_t ofNibble[] = {
        0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
        0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C, 0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C,
    };
    crc ^= byte;
    crc = crc >> 4 ^ ofNibble[crc & 0x0F];
    return crc >> 4 ^ ofNibble[crc & 0x0F];
}

uint32_t crc32(const uint8_t *bytes, uint16_t count) {
    uint32_t crc = crcStart;
    for (uint16_t i = 0; i < count; i++) {
        crc = addToCrc(crc, bytes[i]);
    }
    return ~crc;
}

uint8_t headerCheck(uint8_t type, uint8_t length) { return ~(type + length); }

void putLittleEndian(uint8_t *bytes, uint32_t value) {
    for (uint8_t i = 0; i < 4; i++) {
        bytes[i] = value >> 8 * i;
    }
}

bool mayStartWithPacket() {
    return inbox[0] == syncByte && (inboxLength < headerLength || (inbox[3] == headerCheck(inbox[1], inbox[2]) && inbox[2] <= longestCommand));
}

bool crcMatches() {
    uint8_t expected[crcLength];
    putLittleEndian(expected, crc32(inbox, headerLength + inbox[2]));
    return memcmp(expected, inbox + headerLength + inbox[2], crcLength) == 0;
}

void drop(uint8_t count) {
    inboxLength -= count;
    memmove(inbox, inbox + count, inboxLength);
}

// Of anything wrong only one byte is dropped, since an intact packet may begin inside it.
void parse(bool lineIsSilent, CommandHandler onCommand, void (*onDamage)()) {
    while (inboxLength > 0) {
        const bool hasHeader = inboxLength >= headerLength;
        const bool isComplete = hasHeader && inboxLength >= headerLength + inbox[2] + crcLength;
        if (!mayStartWithPacket() || (lineIsSilent && !hasHeader)) {
            drop(1);
        } else if (isComplete && crcMatches()) {
            onCommand(inbox[1], inbox + headerLength, inbox[2]);
            drop(headerLength + inbox[2] + crcLength);
        } else if (isComplete || lineIsSilent) {
            onDamage();
            drop(1);
        } else {
            return;
        }
    }
}

} // namespace

void Outgoing::add16(uint16_t value) {
    add8(lowByte(value));
    add8(highByte(value));
}

void Outgoing::add32(uint32_t value) {
    add16(value);
    add16(value >> 16);
}

void Outgoing::add(const void *bytes, uint8_t count) {
    memcpy(bytes_ + headerLength + length_, bytes, count);
    length_ += count;
}

void Outgoing::send() {
    bytes_[0] = syncByte;
    bytes_[1] = type_;
    bytes_[2] = length_;
    bytes_[3] = headerCheck(type_, length_);
#ifdef BOARD_SENDS_BYTEWISE
    uint32_t crc = crcStart;
    for (const uint8_t *next = bytes_, *end = next + headerLength + length_; next != end; next++) {
        board::sendByte(*next);
        crc = addToCrc(crc, *next);
    }
    for (uint8_t i = 0; i < crcLength; i++, crc >>= 8) {
        board::sendByte(~crc);
    }
#else
    putLittleEndian(bytes_ + headerLength + length_, crc32(bytes_, headerLength + length_));
    board::host.write(bytes_, headerLength + length_ + crcLength);
    board::sendNow();
#endif
    length_ = 0;
}

void receive(CommandHandler onCommand, void (*onDamage)()) {
    while (board::host.available() > 0) {
        inbox[inboxLength++] = board::host.read();
        lastByteMillis = millis();
        parse(false, onCommand, onDamage);
    }
    if (inboxLength > 0 && millis() - lastByteMillis > longestSilenceMillis) {
        parse(true, onCommand, onDamage);
    }
}

} // namespace packets
