// Starts when the host sends a b. /DRDY starts SPI by DMA, whose end starts the UART by DMA. The processor sleeps in between.
#include "board.h"

typedef struct {
    volatile uint32_t control, count, peripheral, memory;
} Stream;

#ifdef STM32F103
#define CHANNEL(number) ((Stream *)(0x40020008u + 20 * ((number)-1)))
#define SPI_RX CHANNEL(2)
#define SPI_TX CHANNEL(3)
#define UART_TX CHANNEL(4)
enum { DMA_CLOCK = BIT(0), SPI_REQUEST = 0, UART_REQUEST = 0 };
enum { ENABLE = BIT(0), INTERRUPT_AT_END = BIT(1), FROM_MEMORY = BIT(4), STEP_MEMORY = BIT(7) };

static void clear_flags(void) { REGISTER(0x40020004u) = 0x0FFFFFFF; }
#else
#define STREAM(number) ((Stream *)(0x40026410u + 24 * (number)))
#define SPI_RX STREAM(0)
#define SPI_TX STREAM(3)
#define UART_TX STREAM(7)
enum { DMA_CLOCK = BIT(22), SPI_REQUEST = 3 << 25, UART_REQUEST = 4 << 25 };
enum { ENABLE = BIT(0), INTERRUPT_AT_END = BIT(4), FROM_MEMORY = BIT(6), STEP_MEMORY = BIT(10) };

static void clear_flags(void) {
    REGISTER(0x40026408u) = 0x0F7D0F7D;
    REGISTER(0x4002640Cu) = 0x0F7D0F7D;
}
#endif

static const uint8_t zero = 0;
static uint8_t frame[FRAME_BYTES];
static uint8_t record[RECORD_BYTES] = {SYNC_1, SYNC_2};
static volatile int is_asked_to_start;

static void start(Stream *stream, uint32_t control, volatile uint32_t *peripheral, const uint8_t *memory, uint32_t count) {
    stream->control = 0;
    stream->peripheral = (uint32_t)peripheral;
    stream->memory = (uint32_t)memory;
    stream->count = count;
    stream->control = control | ENABLE;
}

void on_usart(void) { is_asked_to_start |= USART1_DR == 'b'; }

void on_drdy(void) {
    EXTI_PR = BIT(0);
    select_chip();
    start(SPI_RX, SPI_REQUEST | STEP_MEMORY | INTERRUPT_AT_END, &SPI1_DR, frame, FRAME_BYTES);
    start(SPI_TX, SPI_REQUEST | FROM_MEMORY, &SPI1_DR, &zero, FRAME_BYTES);
}

void on_spi_dma(void) {
    clear_flags();
    deselect_chip();
    for (int i = STATUS_BYTES; i < FRAME_BYTES; i++) {
        record[i - 1] = frame[i];
    }
    start(UART_TX, UART_REQUEST | FROM_MEMORY | STEP_MEMORY, &USART1_DR, record, RECORD_BYTES);
}

int main(void) {
    start_board();
    set_up_chip();
    USART1_CR1 |= USART_RE | USART_RXNEIE;
    enable_irq(USART1_IRQ);
    while (!is_asked_to_start) {
        __asm__ volatile("wfi");
    }
    start_conversions();
    RCC_AHBENR |= DMA_CLOCK;
    SPI1_CR2 = SPI_RXDMAEN | SPI_TXDMAEN;
    USART1_CR3 = USART_DMAT;
    enable_irq(SPI_RX_DMA_IRQ);
    enable_drdy_interrupt();
    for (;;) {
        __asm__ volatile("wfi");
    }
}
