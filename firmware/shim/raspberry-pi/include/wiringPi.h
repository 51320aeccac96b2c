// Stands in for wiringPi: its pins, interrupts, threads and timing.
#pragma once

#ifndef TRUE
#define TRUE 1
#define FALSE 0
#endif
#define LOW 0
#define HIGH 1
#define INPUT 0
#define OUTPUT 1
#define PUD_OFF 0
#define PUD_DOWN 1
#define PUD_UP 2
#define INT_EDGE_SETUP 0
#define INT_EDGE_FALLING 1
#define INT_EDGE_RISING 2
#define INT_EDGE_BOTH 3
#define PI_THREAD(name) void *name(__attribute__((unused)) void *dummy)

#ifdef __cplusplus
extern "C" {
#endif

int wiringPiSetup(void);
int wiringPiSetupGpio(void);
int wiringPiSetupPhys(void);
int wiringPiSetupSys(void);
int wpiPinToGpio(int pin);
int physPinToGpio(int place);

void pinMode(int pin, int mode);
void pullUpDnControl(int pin, int pull);
void digitalWrite(int pin, int value);
int digitalRead(int pin);
int wiringPiISR(int pin, int edge, void (*handler)(void));
int waitForInterrupt(int pin, int timeout_ms);

int piThreadCreate(void *(*body)(void *));
void piLock(int key);
void piUnlock(int key);
int piHiPri(int priority);

void delay(unsigned int milliseconds);
void delayMicroseconds(unsigned int microseconds);
unsigned int millis(void);
unsigned int micros(void);

#ifdef __cplusplus
}
#endif
