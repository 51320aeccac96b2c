// Stands in for wiringPi's serial calls. Whichever port is opened is the UART to the host.
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

int serialOpen(const char *device, int baud);
void serialClose(int descriptor);
void serialFlush(int descriptor);
void serialPutchar(int descriptor, unsigned char value);
void serialPuts(int descriptor, const char *text);
void serialPrintf(int descriptor, const char *format, ...);
int serialDataAvail(int descriptor);
int serialGetchar(int descriptor);

#ifdef __cplusplus
}
#endif
