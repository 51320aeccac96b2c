// The reference firmware: one ADS1294, ADS1296 or ADS1298 on a Teensy 3.2, speaking the native protocol (docs/native-protocol.md).
// Board.h has the wiring.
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
