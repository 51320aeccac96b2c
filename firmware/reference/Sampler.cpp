#include "Sampler.h"

#include "Ads1298.h"
#include "Board.h"

namespace sampler {
namespace {

enum State : uint8_t { stopped, streaming, booted, chipHalted };
enum Type : uint8_t { typeSamples = 0xC0, typeEvent = 0xC1 };

constexpr uint32_t longestPauseMicros = 50000;
constexpr uint32_t lastConversionMillis = 20;

struct Frame {
    uint32_t number;
    uint8_t bytes[ads1298::frameRoom];
};

// The handler alone moves the head, and the main loop the tail. Both wrap at 256, which the queue's length divides.
Frame queue[board::queuedFrames];
volatile uint8_t head, tail;
volatile bool isReading;
volatile uint32_t conversions, lastEdgeMicros;

State state = booted;
uint8_t stream, fullLength;
uint32_t periodMicros, nextNumber;
packets::Outgoing samples(typeSamples);

void onDataReady() {
    // Counted by the clock, so that even an edge that was never seen shows at the host as a loss.
    const uint32_t now = micros();
    const uint32_t rounded = now - lastEdgeMicros + periodMicros / 2;
    const bool isNext = conversions == 0 || rounded < 2 * periodMicros; // An Uno takes 40 us to divide.
    conversions = conversions + (isNext ? 1 : rounded / periodMicros);
    lastEdgeMicros = now;

    if (isReading || uint8_t(head - tail) == board::queuedFrames) {
        return;
    }
    Frame &frame = queue[head % board::queuedFrames];
    frame.number = conversions - 1;
    isReading = true;
    board::letHostInterrupt();
    ads1298::readFrame(frame.bytes);

    // A read that the next conversion overtook is torn, behind a valid status word.
    if (micros() - now < periodMicros) {
        head = head + 1;
    }
    isReading = false;
}

// An 8-bit processor reads 32 bits in four steps.
uint32_t readAtomically(const volatile uint32_t &shared) {
    noInterrupts();
    const uint32_t value = shared;
    interrupts();
    return value;
}

void sendHeldFrames() {
    if (samples.length() > 0) {
        samples.send();
    }
}

void pack(const Frame &frame) {
    if (frame.number != nextNumber) {
        sendHeldFrames();
    }
    if (samples.length() == 0) {
        samples.add8(stream);
        samples.add32(frame.number);
    }
    samples.add(frame.bytes, ads1298::frameLength());
    nextNumber = frame.number + 1;
    if (samples.length() >= fullLength) {
        samples.send();
    }
}

// Only those queued by now, or a slow link would keep commands waiting for ever.
void packQueuedFrames() {
    for (const uint8_t end = head; tail != end; tail = tail + 1) {
        pack(queue[tail % board::queuedFrames]);
    }
}

void end(State reason) {
    detachInterrupt(digitalPinToInterrupt(board::drdyPin));
    ads1298::stop();
    packQueuedFrames();
    sendHeldFrames();
    delay(lastConversionMillis);
    state = reason;
}

} // namespace

bool isStreaming() { return state == streaming; }
uint8_t streamNumber() { return stream; }

void start(uint8_t number, uint8_t framesPerPacket) {
    state = streaming;
    stream = number;
    fullLength = samplesHeaderLength + framesPerPacket * ads1298::frameLength();
    periodMicros = ads1298::readPeriodMicros();
    conversions = 0;
    lastEdgeMicros = micros();
    board::forgetEdges();
    ads1298::start();
    attachInterrupt(digitalPinToInterrupt(board::drdyPin), onDataReady, FALLING);
}

void stop() {
    if (isStreaming()) {
        end(stopped);
    }
}

void poll() {
    if (!isStreaming()) {
        return;
    }
    packQueuedFrames();
    const uint32_t lastEdge = readAtomically(lastEdgeMicros);
    if (micros() - lastEdge > longestPauseMicros) {
        end(chipHalted);
        announceState();
    }
}

void addState(packets::Outgoing &packet) {
    packet.add8(stream);
    packet.add8(state);
    packet.add32(readAtomically(conversions));
}

void announceState() {
    packets::Outgoing event(typeEvent);
    addState(event);
    event.send();
}

} // namespace sampler
