#include "Commands.h"

#include "Ads1298.h"
#include "Board.h"
#include "Packets.h"
#include "Sampler.h"

namespace commands {
namespace {

enum Type : uint8_t { typeHello = 1, typeReset, typeRead, typeWrite, typeStart, typeStop, typeStatus, typeReply = 0x80, typeError = 0xFF };
enum Error : uint8_t { none, unknownCommand, damagedPacket, wrongVersion, badArgument, refusedWhileStreaming };

constexpr uint8_t version = 1, everyChip = 0xFF;
constexpr uint8_t daisyChainFlag = 0x01, ads1299Flag = 0x80;

// What follows the tag.
struct Arguments {
    const uint8_t *bytes;
    int count;
    uint8_t operator[](int i) const { return bytes[i]; }
};

bool isRegisterRange(int address, int count) { return count >= 1 && address + count <= ads1298::registerCount; }

bool fitsPacket(int frames) { return frames >= 1 && sampler::samplesHeaderLength + frames * ads1298::frameLength() <= packets::longestPayload; }

Error check(bool isValid, bool disturbsStream) { return !isValid ? badArgument : disturbsStream && sampler::isStreaming() ? refusedWhileStreaming : none; }

Error check(uint8_t type, Arguments args) {
    switch (type) {
    case typeHello: return args.count >= 1 && args[0] != version ? wrongVersion : check(args.count == 1, false);
    case typeReset: return check(args.count == 0, true);
    case typeRead: return check(args.count == 3 && args[0] == 0 && isRegisterRange(args[1], args[2]), true);
    case typeWrite: return check(args.count >= 3 && (args[0] == 0 || args[0] == everyChip) && isRegisterRange(args[1], args.count - 2), true);
    case typeStart: return check(args.count == 2 && args[0] != 0 && fitsPacket(args[1]), args[0] != sampler::streamNumber());
    case typeStop:
    case typeStatus: return check(args.count == 0, false);
    default: return unknownCommand;
    }
}

void addIdentity(packets::Outgoing &reply) {
    const bool isDaisyChain = ads1298::chips() > 1;
    uint8_t channels[4] = {};
    memset(channels, ads1298::channelsPerChip(), ads1298::chips());
    const uint32_t externalReferenceMicrovolts = 0;
    reply.add8(version);
    reply.add8(ads1298::chips());
    reply.add8((isDaisyChain ? daisyChainFlag : 0) | (ads1298::isAds1299() ? ads1299Flag : 0));
    reply.add(channels, sizeof channels);
    reply.add32(ads1298::clockHz);
    reply.add32(externalReferenceMicrovolts);
    reply.add32(board::baud);
    reply.add16(board::analogSupplyMillivolts);
    reply.add8(packets::longestPayload);
    reply.add(board::identity, strlen(board::identity));
}

void addRegisters(packets::Outgoing &reply, uint8_t address, uint8_t count) {
    uint8_t values[ads1298::registerCount];
    ads1298::readRegisters(address, values, count);
    reply.add(values, count);
}

void perform(uint8_t type, Arguments args, packets::Outgoing &reply) {
    switch (type) {
    case typeHello: addIdentity(reply); break;
    case typeReset: ads1298::reset(); break;
    case typeRead: addRegisters(reply, args[1], args[2]); break;
    case typeWrite: ads1298::writeRegisters(args[1], args.bytes + 2, args.count - 2); break;
    case typeStart:
        if (!sampler::isStreaming()) {
            sampler::start(args[0], args[1]);
        }
        break;
    case typeStop:
        sampler::stop();
        sampler::addState(reply);
        break;
    case typeStatus: sampler::addState(reply); break;
    }
}

void sendError(uint8_t tag, Error error, uint8_t detail) {
    packets::Outgoing packet(typeError);
    packet.add8(tag);
    packet.add8(error);
    packet.add8(detail);
    packet.send();
}

} // namespace

void run(uint8_t type, const uint8_t *payload, uint8_t length) {
    if (type >= typeReply) {
        return; // Our own words, on a line that echoes.
    }
    const uint8_t tag = length > 0 ? payload[0] : 0;
    const Arguments args{payload + 1, length - 1};
    if (const Error error = check(type, args)) {
        sendError(tag, error, error == wrongVersion ? version : type);
        return;
    }
    packets::Outgoing reply(typeReply | type);
    reply.add8(tag);
    perform(type, args, reply);
    reply.send();
}

void reportDamage() { sendError(0, damagedPacket, 0); }

} // namespace commands
