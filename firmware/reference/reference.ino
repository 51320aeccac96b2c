// The reference firmware: an ADS1294, ADS1296, ADS1298 or ADS1299, or a daisy chain of them, on a Teensy 3.2.
// It speaks the native protocol (docs/native-protocol.md). Board.h has the wiring.
#include "Ads1298.h"
#include "Board.h"
#include "Commands.h"
#include "Packets.h"
#include "Sampler.h"

void setup() {
    board::begin();
    ads1298::begin();
    sampler::announceState();
}

void loop() {
    packets::receive(commands::run, commands::reportDamage);
    sampler::poll();
    board::sleepUntilInterrupt();
}
