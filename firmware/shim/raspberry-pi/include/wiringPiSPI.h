// Stands in for wiringPi's SPI calls, which use /dev/spidev0.0 and /dev/spidev0.1.
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

int wiringPiSPISetup(int channel, int speed_hz);
int wiringPiSPISetupMode(int channel, int speed_hz, int mode);
int wiringPiSPIDataRW(int channel, unsigned char *bytes, int count);
int wiringPiSPIGetFd(int channel);
int wiringPiSPIClose(int channel);

#ifdef __cplusplus
}
#endif
