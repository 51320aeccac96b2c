// Stands in for the bcm2835 library: its pins, SPI0 and delays.
#pragma once

#include <stdint.h>

#define HIGH 1
#define LOW 0
#define BCM2835_CORE_CLK_HZ 250000000

#ifndef BCM2835_NO_DELAY_COMPATIBILITY
#define delay(milliseconds) bcm2835_delay(milliseconds)
#define delayMicroseconds(microseconds) bcm2835_delayMicroseconds(microseconds)
#endif

// The GPIO at each place of the header, on three generations of boards.
typedef enum {
    RPI_BPLUS_GPIO_J8_03 = 2, RPI_BPLUS_GPIO_J8_05 = 3, RPI_BPLUS_GPIO_J8_07 = 4, RPI_BPLUS_GPIO_J8_08 = 14,
    RPI_BPLUS_GPIO_J8_10 = 15, RPI_BPLUS_GPIO_J8_11 = 17, RPI_BPLUS_GPIO_J8_12 = 18, RPI_BPLUS_GPIO_J8_13 = 27,
    RPI_BPLUS_GPIO_J8_15 = 22, RPI_BPLUS_GPIO_J8_16 = 23, RPI_BPLUS_GPIO_J8_18 = 24, RPI_BPLUS_GPIO_J8_19 = 10,
    RPI_BPLUS_GPIO_J8_21 = 9, RPI_BPLUS_GPIO_J8_22 = 25, RPI_BPLUS_GPIO_J8_23 = 11, RPI_BPLUS_GPIO_J8_24 = 8,
    RPI_BPLUS_GPIO_J8_26 = 7, RPI_BPLUS_GPIO_J8_29 = 5, RPI_BPLUS_GPIO_J8_31 = 6, RPI_BPLUS_GPIO_J8_32 = 12,
    RPI_BPLUS_GPIO_J8_33 = 13, RPI_BPLUS_GPIO_J8_35 = 19, RPI_BPLUS_GPIO_J8_36 = 16, RPI_BPLUS_GPIO_J8_37 = 26,
    RPI_BPLUS_GPIO_J8_38 = 20, RPI_BPLUS_GPIO_J8_40 = 21,
    RPI_V2_GPIO_P1_03 = 2, RPI_V2_GPIO_P1_05 = 3, RPI_V2_GPIO_P1_07 = 4, RPI_V2_GPIO_P1_08 = 14,
    RPI_V2_GPIO_P1_10 = 15, RPI_V2_GPIO_P1_11 = 17, RPI_V2_GPIO_P1_12 = 18, RPI_V2_GPIO_P1_13 = 27,
    RPI_V2_GPIO_P1_15 = 22, RPI_V2_GPIO_P1_16 = 23, RPI_V2_GPIO_P1_18 = 24, RPI_V2_GPIO_P1_19 = 10,
    RPI_V2_GPIO_P1_21 = 9, RPI_V2_GPIO_P1_22 = 25, RPI_V2_GPIO_P1_23 = 11, RPI_V2_GPIO_P1_24 = 8,
    RPI_V2_GPIO_P1_26 = 7, RPI_V2_GPIO_P1_29 = 5, RPI_V2_GPIO_P1_31 = 6, RPI_V2_GPIO_P1_32 = 12,
    RPI_V2_GPIO_P1_33 = 13, RPI_V2_GPIO_P1_35 = 19, RPI_V2_GPIO_P1_36 = 16, RPI_V2_GPIO_P1_37 = 26,
    RPI_V2_GPIO_P1_38 = 20, RPI_V2_GPIO_P1_40 = 21,
    RPI_GPIO_P1_03 = 0, RPI_GPIO_P1_05 = 1, RPI_GPIO_P1_07 = 4, RPI_GPIO_P1_08 = 14,
    RPI_GPIO_P1_10 = 15, RPI_GPIO_P1_11 = 17, RPI_GPIO_P1_12 = 18, RPI_GPIO_P1_13 = 21,
    RPI_GPIO_P1_15 = 22, RPI_GPIO_P1_16 = 23, RPI_GPIO_P1_18 = 24, RPI_GPIO_P1_19 = 10,
    RPI_GPIO_P1_21 = 9, RPI_GPIO_P1_22 = 25, RPI_GPIO_P1_23 = 11, RPI_GPIO_P1_24 = 8,
    RPI_GPIO_P1_26 = 7,
} RPiGPIOPin;

typedef enum {
    BCM2835_GPIO_FSEL_INPT, BCM2835_GPIO_FSEL_OUTP, BCM2835_GPIO_FSEL_ALT5, BCM2835_GPIO_FSEL_ALT4,
    BCM2835_GPIO_FSEL_ALT0, BCM2835_GPIO_FSEL_ALT1, BCM2835_GPIO_FSEL_ALT2, BCM2835_GPIO_FSEL_ALT3,
} bcm2835FunctionSelect;

typedef enum { BCM2835_GPIO_PUD_OFF, BCM2835_GPIO_PUD_DOWN, BCM2835_GPIO_PUD_UP } bcm2835PUDControl;
typedef enum { BCM2835_SPI_BIT_ORDER_LSBFIRST, BCM2835_SPI_BIT_ORDER_MSBFIRST } bcm2835SPIBitOrder;
typedef enum { BCM2835_SPI_MODE0, BCM2835_SPI_MODE1, BCM2835_SPI_MODE2, BCM2835_SPI_MODE3 } bcm2835SPIMode;
typedef enum { BCM2835_SPI_CS0, BCM2835_SPI_CS1, BCM2835_SPI_CS2, BCM2835_SPI_CS_NONE } bcm2835SPIChipSelect;

typedef enum {
    BCM2835_SPI_CLOCK_DIVIDER_1 = 1, BCM2835_SPI_CLOCK_DIVIDER_2 = 2, BCM2835_SPI_CLOCK_DIVIDER_4 = 4,
    BCM2835_SPI_CLOCK_DIVIDER_8 = 8, BCM2835_SPI_CLOCK_DIVIDER_16 = 16, BCM2835_SPI_CLOCK_DIVIDER_32 = 32,
    BCM2835_SPI_CLOCK_DIVIDER_64 = 64, BCM2835_SPI_CLOCK_DIVIDER_128 = 128, BCM2835_SPI_CLOCK_DIVIDER_256 = 256,
    BCM2835_SPI_CLOCK_DIVIDER_512 = 512, BCM2835_SPI_CLOCK_DIVIDER_1024 = 1024, BCM2835_SPI_CLOCK_DIVIDER_2048 = 2048,
    BCM2835_SPI_CLOCK_DIVIDER_4096 = 4096, BCM2835_SPI_CLOCK_DIVIDER_8192 = 8192, BCM2835_SPI_CLOCK_DIVIDER_16384 = 16384,
    BCM2835_SPI_CLOCK_DIVIDER_32768 = 32768, BCM2835_SPI_CLOCK_DIVIDER_65536 = 0,
} bcm2835SPIClockDivider;

#ifdef __cplusplus
extern "C" {
#endif

int bcm2835_init(void);
int bcm2835_close(void);
void bcm2835_set_debug(uint8_t debug);
void bcm2835_delay(unsigned int milliseconds);
void bcm2835_delayMicroseconds(uint64_t microseconds);
uint64_t bcm2835_st_read(void);
void bcm2835_st_delay(uint64_t from_microseconds, uint64_t microseconds);

void bcm2835_gpio_fsel(uint8_t pin, uint8_t mode);
void bcm2835_gpio_set_pud(uint8_t pin, uint8_t pull);
void bcm2835_gpio_write(uint8_t pin, uint8_t on);
void bcm2835_gpio_set(uint8_t pin);
void bcm2835_gpio_clr(uint8_t pin);
void bcm2835_gpio_write_mask(uint32_t value, uint32_t mask);
void bcm2835_gpio_set_multi(uint32_t mask);
void bcm2835_gpio_clr_multi(uint32_t mask);
uint8_t bcm2835_gpio_lev(uint8_t pin);

// Event detection: rising and falling edges, asynchronous edges, high and low levels; and its status bit.
void bcm2835_gpio_ren(uint8_t pin);
void bcm2835_gpio_clr_ren(uint8_t pin);
void bcm2835_gpio_fen(uint8_t pin);
void bcm2835_gpio_clr_fen(uint8_t pin);
void bcm2835_gpio_aren(uint8_t pin);
void bcm2835_gpio_clr_aren(uint8_t pin);
void bcm2835_gpio_afen(uint8_t pin);
void bcm2835_gpio_clr_afen(uint8_t pin);
void bcm2835_gpio_hen(uint8_t pin);
void bcm2835_gpio_clr_hen(uint8_t pin);
void bcm2835_gpio_len(uint8_t pin);
void bcm2835_gpio_clr_len(uint8_t pin);
uint8_t bcm2835_gpio_eds(uint8_t pin);
void bcm2835_gpio_set_eds(uint8_t pin);

int bcm2835_spi_begin(void);
void bcm2835_spi_end(void);
void bcm2835_spi_setBitOrder(uint8_t order);
void bcm2835_spi_setClockDivider(uint16_t divider);
void bcm2835_spi_set_speed_hz(uint32_t speed_hz);
void bcm2835_spi_setDataMode(uint8_t mode);
void bcm2835_spi_chipSelect(uint8_t select);
void bcm2835_spi_setChipSelectPolarity(uint8_t select, uint8_t active);
uint8_t bcm2835_spi_transfer(uint8_t value);
void bcm2835_spi_transfernb(char *out, char *in, uint32_t count);
void bcm2835_spi_transfern(char *bytes, uint32_t count);
void bcm2835_spi_writenb(const char *out, uint32_t count);
void bcm2835_spi_write(uint16_t word);

#ifdef __cplusplus
}
#endif
