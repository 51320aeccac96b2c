// Dies in the way that the first byte received chooses. DeathTests.cs finds each line by its case label.
#include <SPI.h>
#include <assert.h>

volatile int zero;
volatile bool never;

int recurse(int depth) { return recurse(depth + 1) + 1; } // case 'r'

void setup() {
    Serial1.begin(9600);
    while (!Serial1.available()) {}
    const char choice = Serial1.read();
    Serial1.print("last words");
    switch (choice) {
    case 'n': *(volatile int *)(intptr_t)zero = 1; break;
    case 'w': *(volatile uint32_t *)0xE000ED0C = 1; break;
    case 'a': abort(); break;
    case 'A': assert(zero == 1); break;
    case 'd': Serial1.print(10 / zero); break;
    case 'R': recurse(0); break;
    case 'e': exit(0); break;
    case 'h': while (1); break;
    case 'H': for (;;) { delay(100); } break;
    case 'f': while (!never) {} break;
    case 'g': spin: goto spin;
    case 'p': while (digitalRead(9) == HIGH) {} break;
    case 'u': while (digitalRead(7) == LOW) {} break;
    case 's': SPI.transfer(0); break;
    case 'i': asm volatile("bkpt #0"); break;
    case 'm': for (String text = "x";; text += text) {} break;
    case 'l': delay(20000); for (volatile long i = 0; i < 10000000; i++) {} break;
    }
}

void loop() {}
