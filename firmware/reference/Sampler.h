// The stream: an interrupt handler numbers and queues the frames, and the main loop sends them.
#pragma once

#include "Packets.h"

namespace sampler {

// The bytes of a SAMPLES payload that come before its frames.
constexpr uint8_t samplesHeaderLength = 5;

bool isStreaming();
uint8_t streamNumber();
void start(uint8_t stream, uint8_t framesPerPacket);
void stop();

// Sends what is queued, and ends the stream if the chip has stopped converting.
void poll();

void addState(packets::Outgoing &packet);
void announceState();

} // namespace sampler
