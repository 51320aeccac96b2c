// Streams an ADS1298 at 1000 SPS by WiFi, as lines of text. CS is GPIO 5 and DRDY 4.
// GPIO 32 high sends by UDP, 33 by MQTT, and neither by TCP. GPIO 34 high switches in a delay in the handler.
#include <PubSubClient.h>
#include <SPI.h>
#include <WiFi.h>

WiFiClient tcp;
WiFiUDP udp;
PubSubClient mqtt(tcp);
SemaphoreHandle_t ready;

void exchange(uint8_t *bytes, size_t count) {
    digitalWrite(SS, LOW);
    SPI.transfer(bytes, count);
    delayMicroseconds(3);
    digitalWrite(SS, HIGH);
    delayMicroseconds(20);
}

void command(uint8_t opcode) { exchange(&opcode, 1); }

void IRAM_ATTR onDrdy() {
    if (digitalRead(34)) delay(1);
    BaseType_t woken = pdFALSE;
    xSemaphoreGiveFromISR(ready, &woken);
    portYIELD_FROM_ISR(woken);
}

void stream(void *) {
    while (xSemaphoreTake(ready, portMAX_DELAY)) {
        uint8_t frame[27] = {};
        exchange(frame, sizeof frame);
        String line;
        for (int i = 3; i < 27; i += 3) line += String(i > 3 ? "," : "") + (long(int8_t(frame[i])) << 16 | frame[i + 1] << 8 | frame[i + 2]);
        if (digitalRead(32)) {
            udp.beginPacket("localhost", 0);
            udp.print(line);
            udp.endPacket();
        } else if (digitalRead(33)) {
            mqtt.publish("emg", line.c_str());
        } else {
            tcp.println(line);
        }
    }
}

void setup() {
    Serial.begin(115200);
    WiFi.begin("network", "password");
    while (WiFi.status() != WL_CONNECTED) delay(50);
    Serial.println(WiFi.localIP());
    tcp.connect("localhost", 0);
    mqtt.connect("board");
    digitalWrite(SS, HIGH);
    pinMode(SS, OUTPUT);
    SPI.begin();
    SPI.beginTransaction(SPISettings(2000000, MSBFIRST, SPI_MODE1));
    command(0x06);
    command(0x11);
    uint8_t registers[] = {0x41, 2, 0x85, 0x00, 0xC0};
    exchange(registers, sizeof registers);
    delay(200);
    ready = xSemaphoreCreateBinary();
    xTaskCreatePinnedToCore(stream, "stream", 4096, nullptr, 3, nullptr, 0);
    attachInterrupt(4, onDrdy, FALLING);
    command(0x10);
    command(0x08);
}

void loop() { delay(100); }
