#include <PubSubClient.h>
#include <WiFi.h>

#include "../esp32/kernel.h"

using emghil::network_port;
using namespace emghil::esp;

namespace {

bool is_host_accepted;

bool is_joined(const char *name) {
    if (!is_on_network()) {
        emghil::warn("%s{place} failed, because WiFi is not connected yet.", name);
    }
    return is_on_network();
}

} // namespace

void WiFiClass::join(bool joins) { join_network(joins); }
wl_status_t WiFiClass::status() { return kernel_call(), is_on_network() ? WL_CONNECTED : WL_DISCONNECTED; }

uint8_t WiFiClass::waitForConnectResult(uint32_t) {
    for (int tries = 0; tries < 2 && !is_on_network(); tries++) {
        delay(101);
    }
    return status();
}

int NetworkStream::available() { return emghil::serial_available(network_port); }
int NetworkStream::read() { return emghil::serial_read(network_port, true); }
int NetworkStream::peek() { return emghil::serial_read(network_port, false); }
int NetworkStream::read(uint8_t *bytes, size_t most) { return available() > 0 ? int(take_input(network_port, bytes, most)) : 0; }

int WiFiClient::connect(const char *, uint16_t, int32_t) {
    claim_network();
    delay(2);
    return isOpen_ = is_joined("connect()");
}

uint8_t WiFiClient::connected() { return kernel_call(), isOpen_ && is_on_network(); }
int WiFiClient::availableForWrite() { return emghil::serial_room(network_port); }
size_t WiFiClient::write(const uint8_t *bytes, size_t count) { return connected() ? (send_to_host(bytes, count), count) : 0; }

void WiFiClient::stop() {
    is_host_accepted &= !(isOpen_ && isAccepted_);
    isOpen_ = false;
}

bool WiFiServer::hasClient() { return kernel_call(), isListening_ && is_on_network() && !is_host_accepted; }

WiFiClient WiFiServer::accept() {
    WiFiClient client;
    if (hasClient()) {
        claim_network();
        is_host_accepted = client.isOpen_ = client.isAccepted_ = true;
    }
    return client;
}

// A full packet is sent at once, as in the library.
size_t WiFiUDP::write(const uint8_t *bytes, size_t count) {
    emghil::call(emghil::cycles(20 + 10 * int64_t(count)));
    for (size_t i = 0; i < count; i++) {
        if (length_ == sizeof packet_) {
            endPacket();
        }
        packet_[length_++] = bytes[i];
    }
    return count;
}

int WiFiUDP::endPacket() {
    const size_t length = length_;
    length_ = 0;
    kernel_call();
    return is_joined("endPacket()") && (claim_network(), send_message_to_host(packet_, length), true);
}

int WiFiUDP::parsePacket() {
    const int count = available();
    return emghil::serial_next_arrival_ps(network_port) == emghil::never ? count : 0;
}

bool PubSubClient::publish(const char *topic, const uint8_t *bytes, unsigned count, bool) {
    constexpr size_t header_bytes = 7;
    if (header_bytes + strlen(topic) + count > bufferBytes_) {
        emghil::warn("publish(){place} failed: the message does not fit PubSubClient's buffer of %zu bytes. Call setBufferSize().", bufferBytes_);
        return false;
    }
    return connected() && (send_message_to_host(bytes, count), true);
}

bool PubSubClient::loop() {
    if (callback_ && topic_.length() > 0 && link_.available() > 0 && emghil::serial_next_arrival_ps(network_port) == emghil::never) {
        std::vector<uint8_t> payload(size_t(link_.available()) + 1);
        const int count = link_.read(payload.data(), payload.size() - 1);
        callback_(const_cast<char *>(topic_.c_str()), payload.data(), unsigned(count));
    }
    return connected();
}
