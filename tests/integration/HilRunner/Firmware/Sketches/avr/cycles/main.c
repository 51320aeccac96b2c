// Times pieces of assembler with Timer1, and sends each count of cycles as 16 bits, low byte first.
#include <avr/interrupt.h>
#include <avr/io.h>

static uint16_t counts[8];
static uint8_t count;

// The 4 cycles of the first reading of the timer are taken off.
#define TIME(code)                                                                                     \
    do {                                                                                               \
        uint16_t before, after;                                                                        \
        __asm__ volatile("lds %A0, 0x84\n lds %B0, 0x85\n" code "\n lds %A1, 0x84\n lds %B1, 0x85"     \
                         : "=&r"(before), "=&r"(after)::"r0", "r16", "r17", "r30", "r31", "memory");   \
        counts[count++] = after - before - 4;                                                          \
    } while (0)

#define SPI_BYTE "out 0x2E, r1\n 1: in r0, 0x2D\n sbrs r0, 7\n rjmp 1b\n in r0, 0x2E"

ISR(TIMER0_OVF_vect, ISR_NAKED) { reti(); }

int main(void) {
    TCCR1B = _BV(CS10);
    TIME("ldi r16, 100\n 1: mul r16, r16\n push r0\n pop r17\n dec r16\n brne 1b\n clr r1");
    TIME("ldi r30, 0\n ldi r31, 4\n ld r16, Z\n st Z, r16\n lpm\n adiw r30, 1\n cpse r0, r0\n lds r0, 0x100\n"
         "rcall 1f\n call 1f\n rjmp 2f\n 1: ret\n 2:");

    DDRB = 0xFF;
    SPCR = _BV(SPE) | _BV(MSTR) | _BV(CPHA);
    SPSR = _BV(SPI2X);
    TIME(SPI_BYTE);
    SPSR = 0;
    TIME(SPI_BYTE);
    SPCR |= _BV(SPR0);
    TIME(SPI_BYTE);

    // The flag is set before the interrupt is enabled.
    TCCR0B = _BV(CS00);
    loop_until_bit_is_set(TIFR0, TOV0);
    TCCR0B = 0;
    TIMSK0 = _BV(TOIE0);
    TIME("sei\n nop\n cli");

    // U2X comes after the divider, which makes 1 Mbaud.
    UBRR0 = 1;
    UCSR0A = _BV(U2X0);
    UCSR0B = _BV(TXEN0);
    TIME("sts 0xC6, r1\n 1: lds r0, 0xC0\n sbrs r0, 6\n rjmp 1b");

    for (uint8_t i = 0; i < 2 * count; i++) {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = ((uint8_t *)counts)[i];
    }
    for (;;) {
        (void)UCSR0A;
    }
}
