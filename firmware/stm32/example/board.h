// An STM32 with an 8 MHz crystal and an ADS1298: SPI1 on PA5 to PA7, /CS on PA4, /DRDY on PB0, and USART1 on PA9 and PA10.
#pragma once

#include "registers.h"

// A record is A5 5A, and then the eight codes as the chip sent them.
enum { STATUS_BYTES = 3, FRAME_BYTES = 27, RECORD_BYTES = 26, SYNC_1 = 0xA5, SYNC_2 = 0x5A };

extern volatile uint32_t milliseconds;

void start_board(void);
void enable_irq(int irq);
void enable_drdy_interrupt(void);
void delay_ms(uint32_t count);
void delay_us(uint32_t count);
void send_byte(uint8_t byte);

void set_up_chip(void);
void start_conversions(void);
void select_chip(void);
void deselect_chip(void);
void read_frame(uint8_t *frame);

// A program defines those that it needs.
void on_drdy(void);
void on_spi_dma(void);
void on_usart(void);
void on_timer(void);
void on_usb(void);
void on_svc(void);
void on_pendsv(void);
void on_tick(void);
