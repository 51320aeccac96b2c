#include "Ads1298.h"

#include <SPI.h>

namespace ads1298 {
namespace {

enum Opcode : uint8_t { opReset = 0x06, opStart = 0x08, opStop = 0x0A, opRdatac = 0x10, opSdatac = 0x11, opRreg = 0x20, opWreg = 0x40 };
enum Address : uint8_t { regId = 0x00, regConfig1 = 0x01, regCh1Set = 0x05 };

// Each has room for an oscillator that is 2.5 % slow.
constexpr uint32_t powerOnMillis = 1000; // tPOR, and the charging of VCAP1 (11.1)
constexpr uint32_t ads1299Millis = 1500; // More, since its VCAP1 has 100 uF in place of 22
constexpr uint32_t settleMillis = 19;    // tSETTLE at the default rate (9.4.1.1.1)
constexpr uint32_t resetMicros = 10;     // 18 tCLK (9.5.2.3)
constexpr uint32_t fourClocksMicros = 3; // tSCCS and tSDECODE (7.6)

// A byte of a command must last 4 tCLK (9.5.2.9). Frames have no such limit, and 32 kSPS needs the speed.
const SPISettings commandSpeed(2000000, MSBFIRST, SPI_MODE1);
const SPISettings frameSpeed(16000000, MSBFIRST, SPI_MODE1);

uint8_t chipCount = 1, channelCount = 8;
bool foundAds1299 = false;

uint8_t chipFrameLength() { return 3 + 3 * channelCount; }

void select(SPISettings speed) {
    SPI.beginTransaction(speed);
    digitalWrite(board::csPin, LOW);
}

void deselect() {
    delayMicroseconds(fourClocksMicros);
    digitalWrite(board::csPin, HIGH);
    SPI.endTransaction();
}

void endCommand() {
    deselect();
    delayMicroseconds(fourClocksMicros); // CS must stay high for 2 tCLK.
}

void send(Opcode opcode) {
    select(commandSpeed);
    SPI.transfer(opcode);
    endCommand();
}

void beginRegisterCommand(Opcode opcode, uint8_t address, uint8_t count) {
    send(opSdatac); // A chip that has reset itself is in RDATAC, and deaf to registers (9.5.2.6).
    select(commandSpeed);
    SPI.transfer(opcode | address);
    SPI.transfer(count - 1);
}

uint8_t readRegister(Address address) {
    uint8_t value;
    readRegisters(address, &value, 1);
    return value;
}

// A stray bit follows each ADS1298's frame, so chip n's comes n bits late (9.4.2.2).
void removeChainBits(uint8_t *frame) {
    for (uint8_t chip = 1; chip < chipCount && !foundAds1299; chip++) {
        uint8_t *bytes = frame + chip * chipFrameLength();
        for (uint8_t i = 0; i < chipFrameLength(); i++) {
            bytes[i] = bytes[i] << chip | bytes[i + 1] >> (8 - chip);
        }
    }
}

// Registers show only the nearest chip, but each one adds a status word to a frame. Past the last come zeros.
void countChips() {
    uint8_t poweredDown[8], frame[frameRoom];
    memset(poweredDown, 0x81, sizeof poweredDown); // There is no reference yet to convert against.
    writeRegisters(regCh1Set, poweredDown, channelCount);
    start();
    delay(settleMillis);
    chipCount = board::mostChips;
    readFrame(frame);
    delayMicroseconds(fourClocksMicros); // CS must stay high for 2 tCLK.
    stop();
    chipCount = 1;
    while (chipCount < board::mostChips && frame[chipCount * chipFrameLength()] >> 4 == 0x0C) {
        chipCount++;
    }
}

} // namespace

void begin() {
    pinMode(board::drdyPin, INPUT_PULLUP);
    pinMode(board::csPin, OUTPUT);
    digitalWrite(board::csPin, HIGH);
    SPI.begin();
    delay(powerOnMillis);
    reset();
    if (foundAds1299) {
        delay(ads1299Millis);
        reset();
    }
    countChips();
    reset();
}

void reset() {
    send(opReset);
    delayMicroseconds(resetMicros);
    const uint8_t id = readRegister(regId);
    const bool answered = ((id & 0x1C) == 0x10 || (id & 0x1C) == 0x1C) && (id & 0x03) <= 2;
    foundAds1299 = answered && (id & 0x08) != 0;
    channelCount = answered ? 4 + 2 * (id & 0x03) : 8;
}

bool isAds1299() { return foundAds1299; }
uint8_t chips() { return chipCount; }
uint8_t channelsPerChip() { return channelCount; }
uint8_t frameLength() { return chipCount * chipFrameLength(); }

uint32_t readPeriodMicros() {
    const uint8_t config1 = readRegister(regConfig1);
    const uint32_t fastestRate = !foundAds1299 && (config1 & 0x80) != 0 ? 32000 : 16000;
    return 1000000 / (fastestRate >> (config1 & 0x07));
}

void readRegisters(uint8_t address, uint8_t *values, uint8_t count) {
    beginRegisterCommand(opRreg, address, count);
    memset(values, 0, count);
    SPI.transfer(values, count);
    endCommand();
}

void writeRegisters(uint8_t address, const uint8_t *values, uint8_t count) {
    beginRegisterCommand(opWreg, address, count);
    for (uint8_t i = 0; i < count; i++) {
        SPI.transfer(values[i]);
    }
    endCommand();
}

void start() {
    send(opStart);
    send(opRdatac);
}

void stop() {
    send(opSdatac);
    send(opStop);
}

void readFrame(uint8_t *frame) {
    const bool hasChainBits = chipCount > 1 && !foundAds1299;
    const uint8_t length = frameLength() + (hasChainBits ? 1 : 0);
    memset(frame, 0, length); // The chip decodes what comes in meanwhile (9.4.1.3).
    select(frameSpeed);
    SPI.transfer(frame, length);
    deselect();
    removeChainBits(frame);
}

} // namespace ads1298
