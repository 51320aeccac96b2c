// Stands in for the PubSubClient library, whose packets would need a broker. The host gets the payloads.
#pragma once

#include <WiFi.h>

#include <functional>

class PubSubClient {
public:
    using Callback = std::function<void(char *, uint8_t *, unsigned)>;

    template <class... Settings> PubSubClient(const Settings &...) {}
    template <class Host> PubSubClient &setServer(const Host &, uint16_t) { return *this; }
    PubSubClient &setClient(WiFiClient &) { return *this; }
    PubSubClient &setKeepAlive(uint16_t) { return *this; }
    PubSubClient &setSocketTimeout(uint16_t) { return *this; }
    PubSubClient &setCallback(Callback callback) { return callback_ = callback, *this; }
    bool setBufferSize(uint16_t bytes) { return bufferBytes_ = bytes, true; }
    template <class... Credentials> bool connect(const Credentials &...) { return link_.connect("", 0); }
    void disconnect() { link_.stop(); }
    bool connected() { return link_.connected(); }
    int state() { return connected() ? 0 : -1; }
    bool publish(const char *topic, const char *text, bool = false) { return publish(topic, reinterpret_cast<const uint8_t *>(text), unsigned(strlen(text))); }
    bool publish(const char *topic, const uint8_t *bytes, unsigned count, bool retains = false);
    bool subscribe(const char *topic, uint8_t = 0) { return topic_ = topic_.length() > 0 ? topic_ : String(topic), connected(); }
    bool loop();

private:
    WiFiClient link_;
    Callback callback_;
    String topic_;
    size_t bufferBytes_ = 256;
};
