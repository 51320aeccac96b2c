#include "board.h"

enum { BAUD = 1000000 };
enum { RESET = 0x06, START = 0x08, RDATAC = 0x10, SDATAC = 0x11, WREG = 0x40, CONFIG1 = 0x01, CONFIG3 = 0x03 };

extern uint32_t _sidata[], _sdata[], _edata[], _ebss[], _estack[];
int main(void);

volatile uint32_t milliseconds;

void on_unexpected(void) {
    for (;;) {
    }
}

#define OPTIONAL __attribute__((weak, alias("on_unexpected")))
void on_drdy(void) OPTIONAL;
void on_spi_dma(void) OPTIONAL;
void on_usart(void) OPTIONAL;
void on_timer(void) OPTIONAL;
void on_usb(void) OPTIONAL;
void on_svc(void) OPTIONAL;
void on_pendsv(void) OPTIONAL;

__attribute__((weak)) void on_tick(void) {}

static void on_systick(void) {
    milliseconds++;
    on_tick();
}

void on_reset(void) {
    const uint32_t *from = _sidata;
    for (volatile uint32_t *to = _sdata; to < _ebss; to++) {
        *to = to < _edata ? *from++ : 0;
    }
#ifndef STM32F103
    CPACR |= 15 << 20;
#endif
    main();
}

__attribute__((used, section(".vectors"))) static void (*const vectors[16 + 68])(void) = {
    [0] = (void (*)(void))_estack,
    [1] = on_reset,
    [3] = on_unexpected,
    [11] = on_svc,
    [14] = on_pendsv,
    [15] = on_systick,
    [16 + EXTI0_IRQ] = on_drdy,
    [16 + SPI_RX_DMA_IRQ] = on_spi_dma,
    [16 + TIM2_IRQ] = on_timer,
    [16 + USART1_IRQ] = on_usart,
    [16 + USB_IRQ] = on_usb,
};

static void start_clocks(void) {
    RCC_CR |= HSEON;
    while (!(RCC_CR & HSERDY)) {
    }
#ifdef STM32F103
    FLASH_ACR = 0x10 | 2;                     // Prefetch, and two wait states.
    RCC_CFGR = 7 << 18 | BIT(16) | 4 << 8;    // 8 MHz x 9, and half of that for APB1.
#else
    FLASH_ACR = 0x700 | 2;                    // Caches, and two wait states.
    RCC_PLLCFGR = 7 << 24 | BIT(22) | 1 << 16 | 336 << 6 | 8; // 8 MHz / 8 x 336, by 4 for the processor and by 7 for USB.
    RCC_CFGR = 4 << 10;                       // Half of that for APB1.
#endif
    RCC_CR |= PLLON;
    while (!(RCC_CR & PLLRDY)) {
    }
    RCC_CFGR |= SW_PLL;
    while ((RCC_CFGR & SWS) != SWS_PLL) {
    }
}

static void set_up_pins(void) {
#ifdef STM32F103
    RCC_APB2ENR |= BIT(0) | BIT(2) | BIT(3) | BIT(14); // AFIO, GPIOA, GPIOB, USART1.
    GPIOA_BSRR = BIT(4);
    GPIOA_CRL = 0xB4B34444;
    GPIOA_CRH = 0x444444B4;
#else
    RCC_AHBENR |= BIT(0) | BIT(1); // GPIOA, GPIOB.
    RCC_APB2ENR |= BIT(4);         // USART1.
    RCC_APB2ENR |= BIT(14);        // SYSCFG.
    GPIOA_BSRR = BIT(4);
    GPIOA_AFRL = 0x55500000;
    GPIOA_AFRH = 0x00000770;
    GPIOA_MODER |= 1 << 8 | 2 << 10 | 2 << 12 | 2 << 14 | 2 << 18 | 2 << 20;
#endif
}

void start_board(void) {
    start_clocks();
    set_up_pins();
    SYST_RVR = CPU_HZ / 1000 - 1;
    SYST_CVR = 0;
    SYST_CSR = SYST_ENABLE | SYST_TICKINT | SYST_CPU_CLOCK;
    DEMCR |= TRCENA;
    DWT_CTRL |= 1;
    RCC_APB2ENR |= BIT(12); // SPI1.
    SPI1_CR1 = SPI_CPHA | SPI_MSTR | SPI_BY_16 | SPI_SSM | SPI_SSI | SPI_SPE;
    USART1_BRR = CPU_HZ / BAUD;
    USART1_CR1 = USART_UE | USART_TE;
}

void enable_irq(int irq) { NVIC_ISER(irq) = BIT(irq % 32); }

void enable_drdy_interrupt(void) {
    EXTICR1 = 1; // Line 0 is PB0.
    EXTI_FTSR |= BIT(0);
    EXTI_IMR |= BIT(0);
    enable_irq(EXTI0_IRQ);
}

void delay_ms(uint32_t count) {
    const uint32_t start = milliseconds;
    while (milliseconds - start <= count) {
    }
}

void delay_us(uint32_t count) {
    const uint32_t start = DWT_CYCCNT;
    while (DWT_CYCCNT - start < count * (CPU_HZ / 1000000)) {
    }
}

void send_byte(uint8_t byte) {
    while (!(USART1_SR & USART_TXE)) {
    }
    USART1_DR = byte;
}

static uint8_t exchange(uint8_t byte) {
    SPI1_DR = byte;
    while (!(SPI1_SR & SPI_RXNE)) {
    }
    return (uint8_t)SPI1_DR;
}

void select_chip(void) { GPIOA_BSRR = BIT(16 + 4); }

// The chip needs four of its clocks before /CS rises, and two after.
void deselect_chip(void) {
    delay_us(2);
    GPIOA_BSRR = BIT(4);
    delay_us(1);
}

static void command(uint8_t opcode) {
    select_chip();
    exchange(opcode);
    deselect_chip();
}

static void write_register(uint8_t address, uint8_t value) {
    const uint8_t bytes[] = {WREG | address, 0, value};
    select_chip();
    for (unsigned i = 0; i < sizeof bytes; i++) {
        exchange(bytes[i]);
        delay_us(2);
    }
    deselect_chip();
}

void set_up_chip(void) {
    delay_ms(150);
    command(RESET);
    delay_us(10);
    command(SDATAC);
    write_register(CONFIG1, 0x84); // High resolution, 2000 SPS.
    write_register(CONFIG3, 0xC0); // The internal reference.
    delay_ms(150);
}

void start_conversions(void) {
    command(RDATAC);
    command(START);
}

void read_frame(uint8_t *frame) {
    select_chip();
    for (int i = 0; i < FRAME_BYTES; i++) {
        frame[i] = exchange(0);
    }
    deselect_chip();
}
