// Stands in for the library of OpenBCI's WiFi shield: none is fitted.
#pragma once

#include <DSPI.h>

#define __OpenBCI_Wifi_Master__
#define PCKT_END 0xC0
#define WIFI_SS 13
#define WIFI_RESET 18
#define WIFI_SPI_MAX_PACKET_SIZE 32

struct OpenBCI_Wifi_Master_Class {
    bool present = false, rx = false, tx = false, sentGains = false;

    bool begin(bool = true, bool = true);
    bool attach() { return false; }
    bool remove() { return false; }
    void reset() {}
    void loop() {}
    bool hasData() { return false; }
    char getChar() { return 0; }
    bool storeByteBufTx(uint8_t) { return false; }
    void flushBufferTx() {}
    void sendGains(uint8_t, uint8_t *) {}
    template <class Text> void sendStringMulti(Text) {}
    void sendStringLast(const char * = "") {}
};

extern OpenBCI_Wifi_Master_Class wifi;
