// Measures the processor and its peripherals from the inside, and prints name=value lines.
#include "board.h"

#define TIM2(offset) REGISTER(0x40000000u + (offset))
#define NVIC_ISPR(irq) REGISTER(0xE000E200u + 4 * ((irq) / 32))
enum { CR1 = 0x00, DIER = 0x0C, SR = 0x10, EGR = 0x14, CNT = 0x24, PSC = 0x28, ARR = 0x2C, CCR1 = 0x34 };

static volatile uint32_t updates, order, svc_control, word;

static void print(const char *name, uint32_t value) {
    char digits[10];
    int count = 0;
    while (*name) {
        send_byte((uint8_t)*name++);
    }
    send_byte('=');
    do {
        digits[count++] = (char)('0' + value % 10);
    } while (value /= 10);
    while (count > 0) {
        send_byte((uint8_t)digits[--count]);
    }
    send_byte('\n');
}

static void pend(int irq) {
    NVIC_ISPR(irq) = BIT(irq % 32);
    __asm__ volatile("dsb\n isb");
}

static void step(uint32_t digit) { order = order * 10 + digit; }

void on_timer(void) {
    TIM2(SR) = 0;
    updates++;
}

void on_drdy(void) { step(2); }

void on_usart(void) {
    step(1);
    pend(EXTI0_IRQ);
    step(3);
}

void on_svc(void) {
    __asm__ volatile("mrs %0, control" : "=r"(svc_control));
    __asm__ volatile("msr control, %0" : : "r"(0));
}

static void measure_timer(void) {
    RCC_APB1ENR |= BIT(0);
    TIM2(PSC) = CPU_HZ / 1000000 - 1;
    TIM2(ARR) = 249;
    TIM2(EGR) = 1;
    TIM2(SR) = 0;
    TIM2(DIER) = 1;
    enable_irq(TIM2_IRQ);
    TIM2(CR1) = 1;
    delay_us(10100);
    const uint32_t count = TIM2(CNT);
    print("timer_updates", updates);
    print("timer_count", count);

    TIM2(DIER) = 0;
    TIM2(CCR1) = 40;
    TIM2(EGR) = 1;
    TIM2(SR) = 0;
    const uint32_t start = DWT_CYCCNT;
    while (!(TIM2(SR) & BIT(1))) {
    }
    print("compare_us", (DWT_CYCCNT - start + CPU_HZ / 2000000) / (CPU_HZ / 1000000));
}

// Interrupts strike all over a loop that lives on its flags and IT blocks.
static uint32_t mix(void) {
    uint32_t value = 1;
    for (int i = 0; i < 3000; i++) {
        __asm__ volatile("lsls %0, %0, #1\n itte cs\n eorcs %0, %0, #0xAF\n addcs %0, %0, #2\n addcc %0, %0, #1" : "+l"(value) : : "cc");
    }
    return value;
}

static void measure_interrupts(void) {
    TIM2(PSC) = 0;
    TIM2(ARR) = 130;
    TIM2(EGR) = 1;
    TIM2(DIER) = 1;
    const uint32_t value = mix();
    TIM2(DIER) = 0;
    print("mixed", value);

    enable_irq(USART1_IRQ);
    enable_irq(EXTI0_IRQ);
    NVIC_IPR(USART1_IRQ) = 0x80;
    NVIC_IPR(EXTI0_IRQ) = 0x40;
    pend(USART1_IRQ);
    print("nested", order);

    order = 0;
    NVIC_IPR(EXTI0_IRQ) = 0x80;
    pend(USART1_IRQ);
    print("chained", order);

    order = 0;
    __asm__ volatile("msr basepri, %0" : : "r"(0x80));
    pend(EXTI0_IRQ);
    step(1);
    __asm__ volatile("msr basepri, %0\n isb" : : "r"(0x90));
    step(3);
    __asm__ volatile("msr basepri, %0" : : "r"(0));
    print("basepri", order);

    __asm__ volatile("msr control, %0\n isb\n svc 0" : : "r"(1));
    print("unprivileged", svc_control);
}

static void measure_ports(void) {
    uint32_t start = DWT_CYCCNT;
    for (int i = 0; i < 100; i++) {
        while (!(SPI1_SR & SPI_TXE)) {
        }
        SPI1_DR = 0;
    }
    while (SPI1_SR & SPI_BSY) {
    }
    print("spi_byte_cycles", (DWT_CYCCNT - start) / 100);
    print("spi_status", SPI1_SR);

    delay_us(100);
    start = DWT_CYCCNT;
    for (int i = 0; i < 100; i++) {
        send_byte('\n');
    }
    while (!(USART1_SR & USART_TC)) {
    }
    print("uart_byte_cycles", (DWT_CYCCNT - start) / 100);
}

int main(void) {
    start_board();
    delay_ms(1);
    const uint32_t start = DWT_CYCCNT;
    delay_ms(99);
    print("tick_cycles", (DWT_CYCCNT - start + 50) / 100);
    measure_timer();
    measure_interrupts();
    measure_ports();

    REGISTER(0x22000000u + 32 * ((uint32_t)&word - 0x20000000u) + 4 * 9) = 1;
    print("bit_band", word);
    RCC_AHBENR |= BIT(6) | BIT(12);
    REGISTER(0x40023000u) = 0x12345678;
    print("crc", REGISTER(0x40023000u));

    USART1_CR1 |= USART_RE;
    for (;;) {
        if (USART1_SR & USART_RXNE) {
            print("received", USART1_DR);
        }
    }
}
