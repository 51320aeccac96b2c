// The parts, as data: their peripherals, the pins that each can use, and the DMA requests.
// From the datasheets, and RM0008 (F1), RM0368 (F401), RM0090 (F407), RM0383 (F411) and RM0390 (F446).
#pragma once

#include <stdint.h>

namespace stm32 {

using Parts = unsigned;
constexpr Parts f103 = 1, f401 = 2, f407 = 4, f411 = 8, f446 = 16;
constexpr Parts f4 = f401 | f407 | f411 | f446;
constexpr Parts all_parts = f103 | f4;

constexpr int64_t megahertz = 1000000;

struct Part {
    const char *name;
    Parts bit;
    uint32_t device_id;
    int64_t hsi_hz, lsi_hz;
    int64_t most_hclk_hz, most_pclk1_hz;

    // What each wait state of the flash adds to the fastest clock, at 3.3 V.
    int64_t hz_per_wait_state;

    uint32_t core_coupled_bytes;

    bool is_f1() const { return bit == f103; }
};

inline constexpr Part parts[] = {
    {"stm32f103", f103, 0x410, 8 * megahertz, 40000, 72 * megahertz, 36 * megahertz, 24 * megahertz, 0},
    {"stm32f401", f401, 0x433, 16 * megahertz, 32000, 84 * megahertz, 42 * megahertz, 30 * megahertz, 0},
    {"stm32f407", f407, 0x413, 16 * megahertz, 32000, 168 * megahertz, 42 * megahertz, 30 * megahertz, 0x10000},
    {"stm32f411", f411, 0x431, 16 * megahertz, 32000, 100 * megahertz, 50 * megahertz, 32 * megahertz, 0},
    {"stm32f446", f446, 0x421, 16 * megahertz, 32000, 180 * megahertz, 45 * megahertz, 30 * megahertz, 0},
};

enum class Kind { rcc, flash, pwr, gpio, pin_router, exti, spi, usart, dma, timer, wide_timer, iwdg, wwdg, crc, usb, memory, no_model };

// AHB is AHB1 on an F4.
enum class Bus { ahb, ahb2, apb1, apb2 };

constexpr int always_on = -1;
constexpr int no_irq = -1;

struct Block {
    const char *name;
    Parts parts;
    Kind kind;
    uint32_t base;
    Bus bus;

    // Its bit in the bus's enable and reset registers of the RCC.
    int gate = always_on;

    int irq = no_irq;

    // TIM1 and TIM8 have another interrupt for their channels.
    int compare_irq = no_irq;
};

inline constexpr Block blocks[] = {
    {"RCC", f103, Kind::rcc, 0x40021000, Bus::ahb},
    {"RCC", f4, Kind::rcc, 0x40023800, Bus::ahb},
    {"FLASH", f103, Kind::flash, 0x40022000, Bus::ahb},
    {"FLASH", f4, Kind::flash, 0x40023C00, Bus::ahb},
    {"PWR", all_parts, Kind::pwr, 0x40007000, Bus::apb1},
    {"CRC", f103, Kind::crc, 0x40023000, Bus::ahb, 6},
    {"CRC", f4, Kind::crc, 0x40023000, Bus::ahb, 12},
    {"IWDG", all_parts, Kind::iwdg, 0x40003000, Bus::apb1},
    {"WWDG", all_parts, Kind::wwdg, 0x40002C00, Bus::apb1, 11, 0},

    {"GPIOA", f103, Kind::gpio, 0x40010800, Bus::apb2, 2},
    {"GPIOB", f103, Kind::gpio, 0x40010C00, Bus::apb2, 3},
    {"GPIOC", f103, Kind::gpio, 0x40011000, Bus::apb2, 4},
    {"GPIOD", f103, Kind::gpio, 0x40011400, Bus::apb2, 5},
    {"GPIOE", f103, Kind::gpio, 0x40011800, Bus::apb2, 6},
    {"GPIOF", f103, Kind::gpio, 0x40011C00, Bus::apb2, 7},
    {"GPIOG", f103, Kind::gpio, 0x40012000, Bus::apb2, 8},
    {"GPIOA", f4, Kind::gpio, 0x40020000, Bus::ahb, 0},
    {"GPIOB", f4, Kind::gpio, 0x40020400, Bus::ahb, 1},
    {"GPIOC", f4, Kind::gpio, 0x40020800, Bus::ahb, 2},
    {"GPIOD", f4, Kind::gpio, 0x40020C00, Bus::ahb, 3},
    {"GPIOE", f4, Kind::gpio, 0x40021000, Bus::ahb, 4},
    {"GPIOF", f407 | f446, Kind::gpio, 0x40021400, Bus::ahb, 5},
    {"GPIOG", f407 | f446, Kind::gpio, 0x40021800, Bus::ahb, 6},
    {"GPIOH", f4, Kind::gpio, 0x40021C00, Bus::ahb, 7},
    {"GPIOI", f407, Kind::gpio, 0x40022000, Bus::ahb, 8},
    {"AFIO", f103, Kind::pin_router, 0x40010000, Bus::apb2, 0},
    {"SYSCFG", f4, Kind::pin_router, 0x40013800, Bus::apb2, 14},
    {"EXTI", f103, Kind::exti, 0x40010400, Bus::apb2},
    {"EXTI", f4, Kind::exti, 0x40013C00, Bus::apb2},

    {"DMA1", f103, Kind::dma, 0x40020000, Bus::ahb, 0},
    {"DMA2", f103, Kind::dma, 0x40020400, Bus::ahb, 1},
    {"DMA1", f4, Kind::dma, 0x40026000, Bus::ahb, 21},
    {"DMA2", f4, Kind::dma, 0x40026400, Bus::ahb, 22},

    {"SPI1", all_parts, Kind::spi, 0x40013000, Bus::apb2, 12, 35},
    {"SPI2", all_parts, Kind::spi, 0x40003800, Bus::apb1, 14, 36},
    {"SPI3", all_parts, Kind::spi, 0x40003C00, Bus::apb1, 15, 51},
    {"SPI4", f401 | f411 | f446, Kind::spi, 0x40013400, Bus::apb2, 13, 84},
    {"SPI5", f411, Kind::spi, 0x40015000, Bus::apb2, 20, 85},

    {"USART1", f103, Kind::usart, 0x40013800, Bus::apb2, 14, 37},
    {"USART1", f4, Kind::usart, 0x40011000, Bus::apb2, 4, 37},
    {"USART2", all_parts, Kind::usart, 0x40004400, Bus::apb1, 17, 38},
    {"USART3", f103 | f407 | f446, Kind::usart, 0x40004800, Bus::apb1, 18, 39},
    {"UART4", f103 | f407 | f446, Kind::usart, 0x40004C00, Bus::apb1, 19, 52},
    {"UART5", f103 | f407 | f446, Kind::usart, 0x40005000, Bus::apb1, 20, 53},
    {"USART6", f4, Kind::usart, 0x40011400, Bus::apb2, 5, 71},

    {"TIM1", f103, Kind::timer, 0x40012C00, Bus::apb2, 11, 25, 27},
    {"TIM1", f4, Kind::timer, 0x40010000, Bus::apb2, 0, 25, 27},
    {"TIM2", f103, Kind::timer, 0x40000000, Bus::apb1, 0, 28},
    {"TIM2", f4, Kind::wide_timer, 0x40000000, Bus::apb1, 0, 28},
    {"TIM3", all_parts, Kind::timer, 0x40000400, Bus::apb1, 1, 29},
    {"TIM4", all_parts, Kind::timer, 0x40000800, Bus::apb1, 2, 30},
    {"TIM5", f103, Kind::timer, 0x40000C00, Bus::apb1, 3, 50},
    {"TIM5", f4, Kind::wide_timer, 0x40000C00, Bus::apb1, 3, 50},
    {"TIM6", f103 | f407 | f446, Kind::timer, 0x40001000, Bus::apb1, 4, 54},
    {"TIM7", f103 | f407 | f446, Kind::timer, 0x40001400, Bus::apb1, 5, 55},
    {"TIM8", f103, Kind::timer, 0x40013400, Bus::apb2, 13, 44, 46},
    {"TIM8", f407 | f446, Kind::timer, 0x40010400, Bus::apb2, 1, 44, 46},
    {"TIM9", f4, Kind::timer, 0x40014000, Bus::apb2, 16, 24},
    {"TIM10", f4, Kind::timer, 0x40014400, Bus::apb2, 17, 25},
    {"TIM11", f4, Kind::timer, 0x40014800, Bus::apb2, 18, 26},
    {"TIM12", f407 | f446, Kind::timer, 0x40001800, Bus::apb1, 6, 43},
    {"TIM13", f407 | f446, Kind::timer, 0x40001C00, Bus::apb1, 7, 44},
    {"TIM14", f407 | f446, Kind::timer, 0x40002000, Bus::apb1, 8, 45},

    {"USB", f103, Kind::usb, 0x40005C00, Bus::apb1, 23, 20},
    {"USB_PMA", f103, Kind::memory, 0x40006000, Bus::apb1},
    {"USB_OTG_FS", f4, Kind::usb, 0x50000000, Bus::ahb2, 7, 67},
    {"USB_OTG_HS", f407 | f446, Kind::usb, 0x40040000, Bus::ahb, 29, 77},
    {"BKP", f103, Kind::memory, 0x40006C00, Bus::apb1},

    // These are here only to be named.
    {"RTC", all_parts, Kind::no_model, 0x40002800, Bus::apb1},
    {"I2C1", all_parts, Kind::no_model, 0x40005400, Bus::apb1},
    {"I2C2", all_parts, Kind::no_model, 0x40005800, Bus::apb1},
    {"I2C3", f4, Kind::no_model, 0x40005C00, Bus::apb1},
    {"CAN1", f103 | f407 | f446, Kind::no_model, 0x40006400, Bus::apb1},
    {"CAN2", f407 | f446, Kind::no_model, 0x40006800, Bus::apb1},
    {"DAC", f103 | f407 | f446, Kind::no_model, 0x40007400, Bus::apb1},
    {"ADC1", f103, Kind::no_model, 0x40012400, Bus::apb2},
    {"ADC2", f103, Kind::no_model, 0x40012800, Bus::apb2},
    {"ADC3", f103, Kind::no_model, 0x40013C00, Bus::apb2},
    {"ADC1", f4, Kind::no_model, 0x40012000, Bus::apb2},
    {"SDIO", f103, Kind::no_model, 0x40018000, Bus::ahb},
    {"SDIO", f4, Kind::no_model, 0x40012C00, Bus::apb2},
    {"SAI1", f446, Kind::no_model, 0x40015800, Bus::apb2},
    {"ETH", f407, Kind::no_model, 0x40028000, Bus::ahb},
    {"DCMI", f407 | f446, Kind::no_model, 0x50050000, Bus::ahb2},
    {"RNG", f407, Kind::no_model, 0x50060800, Bus::ahb2},
};

// The interrupt of each stream of an F4, or channel of an F1.
struct DmaIrqs {
    const char *block;
    Parts parts;
    int count;
    int irqs[8];
};

inline constexpr DmaIrqs dma_irqs[] = {
    {"DMA1", f103, 7, {11, 12, 13, 14, 15, 16, 17}},
    {"DMA2", f103, 5, {56, 57, 58, 59, 59}},
    {"DMA1", f4, 8, {11, 12, 13, 14, 15, 16, 17, 47}},
    {"DMA2", f4, 8, {56, 57, 58, 59, 60, 68, 69, 70}},
};

// An SPI master's MOSI is its tx, and its MISO its rx.
enum class Signal { tx, rx, sck, nss };

// The bits of AFIO_MAPR that move a peripheral of an F1 to other pins.
struct Remap {
    const char *block;
    int shift, mask;
};

inline constexpr Remap remaps[] = {{"SPI1", 0, 1}, {"USART1", 2, 1}, {"USART2", 3, 1}, {"USART3", 4, 3}};

struct PinRoute {
    const char *block;
    Parts parts;

    // The alternate function on an F4; the value of the remap bits on an F1.
    unsigned selector;

    // By Signal, with spaces between pins.
    const char *pins[4];
};

inline constexpr PinRoute pin_routes[] = {
    {"SPI1", f103, 0, {"PA7", "PA6", "PA5", "PA4"}},
    {"SPI1", f103, 1, {"PB5", "PB4", "PB3", "PA15"}},
    {"SPI2", f103, 0, {"PB15", "PB14", "PB13", "PB12"}},
    {"SPI3", f103, 0, {"PB5", "PB4", "PB3", "PA15"}},
    {"USART1", f103, 0, {"PA9", "PA10", "", ""}},
    {"USART1", f103, 1, {"PB6", "PB7", "", ""}},
    {"USART2", f103, 0, {"PA2", "PA3", "", ""}},
    {"USART2", f103, 1, {"PD5", "PD6", "", ""}},
    {"USART3", f103, 0, {"PB10", "PB11", "", ""}},
    {"USART3", f103, 1, {"PC10", "PC11", "", ""}},
    {"USART3", f103, 3, {"PD8", "PD9", "", ""}},
    {"UART4", f103, 0, {"PC10", "PC11", "", ""}},
    {"UART5", f103, 0, {"PC12", "PD2", "", ""}},

    {"SPI1", f4, 5, {"PA7 PB5", "PA6 PB4", "PA5 PB3", "PA4 PA15"}},
    {"SPI2", f4, 5, {"PB15 PC3", "PB14 PC2", "PB10 PB13", "PB9 PB12"}},
    {"SPI2", f401, 5, {"", "", "PD3", ""}},
    {"SPI2", f407, 5, {"PI3", "PI2", "PI1", "PI0"}},
    {"SPI2", f411, 5, {"", "", "PC7 PD3", ""}},
    {"SPI2", f446, 5, {"", "", "PA9 PC7 PD3", ""}},
    {"SPI2", f446, 7, {"PC1", "", "", "PB4 PD1"}},
    {"SPI3", f4, 6, {"PB5 PC12", "PB4 PC11", "PB3 PC10", "PA4 PA15"}},
    {"SPI3", f401 | f411 | f446, 5, {"PD6", "", "", ""}},
    {"SPI3", f411, 7, {"", "", "PB12", ""}},
    {"SPI3", f446, 5, {"PC1", "", "", ""}},
    {"SPI3", f446, 6, {"PD0", "", "", ""}},
    {"SPI3", f446, 7, {"PB0 PB2", "", "", ""}},
    {"SPI4", f401 | f411 | f446, 5, {"PE6 PE14", "PE5 PE13", "PE2 PE12", "PE4 PE11"}},
    {"SPI4", f411, 5, {"PA1", "", "", ""}},
    {"SPI4", f411, 6, {"", "PA11", "PB13", "PB12"}},
    {"SPI4", f446, 5, {"", "PD0", "", ""}},
    {"SPI4", f446, 6, {"PG13", "PG12", "PG11", "PG14"}},
    {"SPI5", f411, 6, {"PA10 PB8 PE6 PE14", "PA12 PE5 PE13", "PB0 PE2 PE12", "PB1 PE4 PE11"}},
    {"USART1", f4, 7, {"PA9 PB6", "PA10 PB7", "", ""}},
    {"USART1", f411, 7, {"PA15", "PB3", "", ""}},
    {"USART2", f4, 7, {"PA2 PD5", "PA3 PD6", "", ""}},
    {"USART3", f407 | f446, 7, {"PB10 PC10 PD8", "PB11 PC11 PD9", "", ""}},
    {"USART3", f446, 7, {"", "PC5", "", ""}},
    {"UART4", f407 | f446, 8, {"PA0 PC10", "PA1 PC11", "", ""}},
    {"UART5", f407 | f446, 8, {"PC12", "PD2", "", ""}},
    {"UART5", f446, 8, {"PE8", "PE7", "", ""}},
    {"USART6", f4, 8, {"PC6", "PC7", "", ""}},
    {"USART6", f401 | f411, 8, {"PA11", "PA12", "", ""}},
    {"USART6", f407 | f446, 8, {"PG14", "PG9", "", ""}},
};

struct DmaRoute {
    const char *block;
    Signal signal;
    Parts parts;
    const char *dma;

    // An F1 numbers its channels from 1, and has nothing to select.
    int stream;
    unsigned channel = 0;
};

inline constexpr DmaRoute dma_routes[] = {
    {"SPI1", Signal::rx, f103, "DMA1", 2},
    {"SPI1", Signal::tx, f103, "DMA1", 3},
    {"SPI2", Signal::rx, f103, "DMA1", 4},
    {"SPI2", Signal::tx, f103, "DMA1", 5},
    {"SPI3", Signal::rx, f103, "DMA2", 1},
    {"SPI3", Signal::tx, f103, "DMA2", 2},
    {"USART1", Signal::rx, f103, "DMA1", 5},
    {"USART1", Signal::tx, f103, "DMA1", 4},
    {"USART2", Signal::rx, f103, "DMA1", 6},
    {"USART2", Signal::tx, f103, "DMA1", 7},
    {"USART3", Signal::rx, f103, "DMA1", 3},
    {"USART3", Signal::tx, f103, "DMA1", 2},
    {"UART4", Signal::rx, f103, "DMA2", 3},
    {"UART4", Signal::tx, f103, "DMA2", 5},

    {"SPI1", Signal::rx, f4, "DMA2", 0, 3},
    {"SPI1", Signal::rx, f4, "DMA2", 2, 3},
    {"SPI1", Signal::tx, f4, "DMA2", 3, 3},
    {"SPI1", Signal::tx, f4, "DMA2", 5, 3},
    {"SPI1", Signal::tx, f411, "DMA2", 2, 2},
    {"SPI2", Signal::rx, f4, "DMA1", 3, 0},
    {"SPI2", Signal::tx, f4, "DMA1", 4, 0},
    {"SPI3", Signal::rx, f4, "DMA1", 0, 0},
    {"SPI3", Signal::rx, f4, "DMA1", 2, 0},
    {"SPI3", Signal::tx, f4, "DMA1", 5, 0},
    {"SPI3", Signal::tx, f4, "DMA1", 7, 0},
    {"SPI4", Signal::rx, f401 | f411 | f446, "DMA2", 0, 4},
    {"SPI4", Signal::rx, f401 | f411 | f446, "DMA2", 3, 5},
    {"SPI4", Signal::rx, f411, "DMA2", 4, 4},
    {"SPI4", Signal::tx, f401 | f411 | f446, "DMA2", 1, 4},
    {"SPI4", Signal::tx, f401 | f411 | f446, "DMA2", 4, 5},
    {"SPI5", Signal::rx, f411, "DMA2", 3, 2},
    {"SPI5", Signal::rx, f411, "DMA2", 5, 7},
    {"SPI5", Signal::tx, f411, "DMA2", 4, 2},
    {"SPI5", Signal::tx, f411, "DMA2", 5, 5},
    {"SPI5", Signal::tx, f411, "DMA2", 6, 7},
    {"USART1", Signal::rx, f4, "DMA2", 2, 4},
    {"USART1", Signal::rx, f4, "DMA2", 5, 4},
    {"USART1", Signal::tx, f4, "DMA2", 7, 4},
    {"USART2", Signal::rx, f4, "DMA1", 5, 4},
    {"USART2", Signal::rx, f411, "DMA1", 7, 6},
    {"USART2", Signal::tx, f4, "DMA1", 6, 4},
    {"USART3", Signal::rx, f407 | f446, "DMA1", 1, 4},
    {"USART3", Signal::tx, f407 | f446, "DMA1", 3, 4},
    {"USART3", Signal::tx, f407 | f446, "DMA1", 4, 7},
    {"UART4", Signal::rx, f407 | f446, "DMA1", 2, 4},
    {"UART4", Signal::tx, f407 | f446, "DMA1", 4, 4},
    {"UART5", Signal::rx, f407 | f446, "DMA1", 0, 4},
    {"UART5", Signal::tx, f407 | f446, "DMA1", 7, 4},
    {"USART6", Signal::rx, f4, "DMA2", 1, 5},
    {"USART6", Signal::rx, f4, "DMA2", 2, 5},
    {"USART6", Signal::tx, f4, "DMA2", 6, 5},
    {"USART6", Signal::tx, f4, "DMA2", 7, 5},
};

} // namespace stm32
