// Prints what an Arduino prints for each line. LanguageTests.cs has the expected text.
#include <EEPROM.h>
#include <Wire.h>
#include <spi.h>
#include <algorithm>
#include <vector>

struct Early {
    Early() {
        pinMode(4, INPUT_PULLUP);
        Serial.begin(9600);
        Serial.println(F("constructor"));
    }
} early;

int index, y1, read;
const char name[] PROGMEM = "flash";
void (*const steps[])() = {sizes, numbers, strings, formats, control, pins};

void setup() {
    for (auto step : steps) step();
}

struct Pair { long a, b; };

void sizes() {
    long words[2] = {0, 0};
    ((char *)words)[4] = 7;
    unsigned long int wrapped = 0xFFFFFFFFUL;
    long extended = 0xFFFFFEL;
    extended = (extended << 8) >> 8;
    show(sizeof(long), sizeof(long long), sizeof(Pair));
    show(words[1], wrapped + 2, extended);
    show(sizeof(1L), LONG_MAX, (1UL << 31 << 1) == 0);
    show(sum(Pair{1, 2}), twice(4), (char)200);
}

long sum(Pair pair) { return pair.a + pair.b; }
template <class T> T twice(T value) { return 2 * value; }

void numbers() {
    Serial.println(-1L, HEX);
    Serial.println((byte)200);
    Serial.println(5, BIN);
    Serial.println(8, OCT);
    Serial.println(4000000000UL);
    Serial.println(-5000000000LL);
    Serial.println(1.999);
    Serial.println(-2.5, 0);
    Serial.println(3.14159f, 4);
    Serial.println(1e10);
    Serial.println(round(2.6));
    show(B0101, B11111111, bitRead(B100, 2));
    show(map(5, 0, 10, 0, 100), constrain(12, 0, 9), max(1, 2u));
    show(word(1, 2), highByte(0x1234), random(100));
}

void strings() {
    String text = String("  ADS") + 1298 + ' ' + 2.5 + " " + String(255, HEX) + "  ";
    text.trim();
    text.replace("ADS", "ads-");
    text += text.substring(3, 5);
    Serial.println(text);
    show(text.indexOf('2'), text.lastIndexOf("-1"), String("-42x").toInt());
}

void formats() {
    char text[64], number[16];
    snprintf(text, sizeof text, "%ld %08lX %lld 50%% load %%ld %s", -5L, 0xABCUL, -1LL, dtostrf(1.5, 6, 2, number));
    Serial.println(text);
    Serial.printf("%lu %s %c\r\n", 4294967295UL, itoa(-12, number, 10), pgm_read_byte(name + 1));
    Serial.println(R"(long "raw" while(1);)");
}

constexpr int factorial(int n) {
    int product = 1;
    while (n > 1) product *= n--;
    return product;
}

int forgetsToReturn() { index++; }

void control() {
    static_assert(factorial(4) == 24, "loops still run at compile time");
    register int count = 0;
    if (count) for (;;) count++; else count = 1;
    do do count++; while (count < 3); while (false);
    while (int left = 5 - count) count += left;
again:
    if (++count < 7) goto again;
    std::vector<long> values{3, 1, 2};
    std::sort(values.begin(), values.end());
    forgetsToReturn();
    show(count, values[0], index);
    show(1);
}

void pins() {
    Wire.beginTransmission(0x50);
    EEPROM.put(2, 0x01020304L);
    show(digitalRead(4), digitalRead(5), Wire.endTransmission());
    show(EEPROM.read(0), EEPROM.read(2), EEPROM.read(6));
}

void loop() {
    if (Serial.available()) {
        long whole = Serial.parseInt();
        float fraction = Serial.parseFloat();
        show(whole, fraction * 10, Serial.readStringUntil('\n').length());
    }
}
