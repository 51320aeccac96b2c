// Prints how many interrupts a timer gives in 100 ms, in one mode after another.
volatile uint16_t count;

ISR(TIMER1_OVF_vect) { count++; }
ISR(TIMER1_COMPA_vect) { count++; }
ISR(TIMER2_OVF_vect) { count++; }

void countInterrupts(volatile uint8_t &flags, volatile uint8_t &enables, uint8_t bit) {
    count = 0;
    flags = 0xFF;
    enables = _BV(bit);
    delay(100);
    enables = 0;
    Serial.print(count);
    Serial.print(' ');
}

void timer1(uint8_t mode, uint8_t clock, uint16_t top, uint8_t bit) {
    TCCR1B = 0;
    TCCR1A = 0;
    TCNT1 = 0;
    OCR1A = top;
    TCCR1A = mode & 3;
    TCCR1B = (mode >> 2) << WGM12;
    ICR1 = top;
    TCCR1B |= clock;
    countInterrupts(TIFR1, TIMSK1, bit);
}

void setup() {
    Serial.begin(115200);
    countInterrupts(TIFR2, TIMSK2, TOIE2);
    timer1(0, 1, 0, TOIE1);
    timer1(4, 2, 999, OCIE1A);
    timer1(4, 2, 999, TOIE1);
    timer1(14, 1, 3999, TOIE1);
    timer1(8, 1, 4000, TOIE1);
    timer1(11, 2, 1000, TOIE1);
    timer1(3, 1, 500, OCIE1A);
}

void loop() {}
