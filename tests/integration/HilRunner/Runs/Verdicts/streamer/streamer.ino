// A correct streaming sketch: 1000 SPS, gain 12, CS 10, DRDY 9. Each macro switches in one mistake.
#include <SPI.h>

#ifndef CHSET
#define CHSET 0x60
#endif

const int CS = 10, DRDY = 9;
uint8_t frame[27];
long count;

void send(const uint8_t *bytes, int n) {
  digitalWrite(CS, LOW);
  for (int i = 0; i < n; i++) SPI.transfer(bytes[i]);
  delayMicroseconds(3);
  digitalWrite(CS, HIGH);
  delayMicroseconds(12);
}
void command(uint8_t opcode) { send(&opcode, 1); }
void put(uint8_t address, uint8_t value) {
  const uint8_t bytes[] = {(uint8_t)(0x40 | address), 0, value};
  send(bytes, 3);
}

void setup() {
  Serial.begin(115200);
  pinMode(CS, OUTPUT);
  digitalWrite(CS, HIGH);
  pinMode(DRDY, INPUT);
  SPI.begin();
  SPI.beginTransaction(SPISettings(2000000, MSBFIRST, SPI_MODE1));
  delay(1000);
  command(0x06);
  command(0x11);
  put(1, 0x85);
  put(3, 0xC0);
  for (int i = 0; i < 8; i++) put(5 + i, CHSET);
  delay(150);
  command(0x10);
#ifndef NO_START
  command(0x08);
#endif
}

void loop() {
#ifdef NEVER_READS
  return;
#endif
#ifdef READS_UNTIL
  if (count == READS_UNTIL) return;
#endif
#ifdef SLOW
  delay(SLOW);
#endif
  if (digitalRead(DRDY)) return;
  digitalWrite(CS, LOW);
  for (int i = 0; i < 27; i++) frame[i] = SPI.transfer(0);
  delayMicroseconds(3);
  digitalWrite(CS, HIGH);
  count++;
#ifdef SILENT_AFTER
  if (count > SILENT_AFTER) return;
#endif
#ifdef STOP_AFTER
  delayMicroseconds(3);
  if (count == STOP_AFTER) command(0x0A);
#endif
#ifdef PAUSE_AT
  if (count >= PAUSE_AT && count < PAUSE_AT + 50) return;
#endif
#ifdef HALT_AT
  if (count == HALT_AT) {
    delayMicroseconds(3);
    command(0x0A);
    delay(100);
    command(0x08);
  }
#endif
#ifdef REGAIN_AT
  if (count == REGAIN_AT) {
    delayMicroseconds(3);
    command(0x11);
    put(5, 0x00);
    command(0x10);
  }
#endif
#ifdef FROZEN
  static uint8_t held[3];
  if (count <= 100) memcpy(held, frame + 6, 3);
  memcpy(frame + 6, held, 3);
#endif
#ifdef LOST_BYTE
  memmove(frame + 10, frame + 11, 16);
#endif
#ifdef REVERSED_STATUS
  frame[2] = frame[0];
  frame[0] = 0;
#endif
#ifdef SYNC
  Serial.write("\xA5\x5A\xC3");
#endif
#ifndef DECIMALS
#define DECIMALS 7
#endif
#ifdef BINARY
  Serial.write(frame, 27);
#else
  for (int c = 0; c < 8; c++) {
    const uint8_t *p = frame + 3 + 3 * c;
    int32_t code = (int8_t)p[0] * 65536L + p[1] * 256L + p[2];
#ifdef CLIP16
    code = constrain(code >> 6, -32768, 32767);
#endif
#ifdef WRAP16
    code = (int16_t)(code >> 4);
#endif
#ifdef NO_NEGATIVES
    if (code < 0) code = 0;
#endif
#ifdef VOLTS_PER_CODE
    Serial.print(code * VOLTS_PER_CODE, DECIMALS);
#else
    Serial.print(code);
#endif
    Serial.print(c < 7 ? ',' : '\n');
  }
#endif
}
