// The host needs no name to find the board.
#pragma once

#include <WiFi.h>

struct MDNSResponder {
    bool begin(const String &) { return true; }
    bool addService(const String &, const String &, uint16_t) { return true; }
    void end() {}
};

inline MDNSResponder MDNS;
