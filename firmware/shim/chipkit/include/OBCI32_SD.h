// Stands in for OpenBCI's SD library: the card slot is empty.
#pragma once

#include <DSPI.h>

enum { SPI_FULL_SPEED, SPI_HALF_SPEED, SPI_QUARTER_SPEED };

class Sd2Card {
public:
    Sd2Card(DSPI * = nullptr, uint8_t = 0) {}
    bool init(uint8_t = 0, uint8_t = 0);
    bool erase(uint32_t, uint32_t) { return false; }
    bool writeStart(uint32_t, uint32_t) { return false; }
    bool writeData(const uint8_t *) { return false; }
    bool writeStop() { return false; }
};

class SdVolume {
public:
    bool init(Sd2Card &) { return false; }
    uint8_t *cacheClear() { return block_; }

private:
    uint8_t block_[512];
};

class SdFile {
public:
    bool openRoot(SdVolume &) { return false; }
    static bool remove(SdFile &, const char *) { return false; }
    bool createContiguous(SdFile &, const char *, uint32_t) { return false; }
    bool contiguousRange(uint32_t *, uint32_t *) { return false; }
    bool close() { return true; }
};
