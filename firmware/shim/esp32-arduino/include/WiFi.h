// The WiFi library. Any network is joined, and every address is the host's: what is sent goes to the simulated link.
#pragma once

#include <Arduino.h>
#include <emghil/esp/wifi.h>

#define WIFI_OFF WIFI_MODE_NULL
#define WIFI_STA WIFI_MODE_STA
#define WIFI_AP WIFI_MODE_AP
#define WIFI_AP_STA WIFI_MODE_APSTA

enum wl_status_t { WL_IDLE_STATUS, WL_NO_SSID_AVAIL, WL_SCAN_COMPLETED, WL_CONNECTED, WL_CONNECT_FAILED, WL_CONNECTION_LOST, WL_DISCONNECTED, WL_NO_SHIELD = 255 };
enum wpa2_auth_method_t { WPA2_AUTH_TLS, WPA2_AUTH_PEAP, WPA2_AUTH_TTLS };
enum wifi_power_t { WIFI_POWER_19_5dBm = 78, WIFI_POWER_15dBm = 60, WIFI_POWER_11dBm = 44, WIFI_POWER_8_5dBm = 34, WIFI_POWER_2dBm = 8 };

class WiFiClass {
public:
    template <class... Credentials> wl_status_t begin(const Credentials &...) { return join(true), status(); }
    template <class... Credentials> bool softAP(const Credentials &...) { return join(true), waitForConnectResult(), true; }
    template <class... Addresses> bool config(const Addresses &...) { return true; }
    template <class... Addresses> bool softAPConfig(const Addresses &...) { return true; }
    bool reconnect() { return join(true), true; }
    bool disconnect(bool = false, bool = false) { return join(false), true; }
    wl_status_t status();
    uint8_t waitForConnectResult(uint32_t = 0);
    bool isConnected() { return status() == WL_CONNECTED; }
    uint8_t softAPgetStationNum() { return isConnected(); }
    bool mode(int) { return true; }
    bool setSleep(int) { return true; }
    bool setTxPower(int) { return true; }
    bool setAutoReconnect(bool) { return true; }
    bool setHostname(const char *) { return true; }
    void persistent(bool) {}
    int16_t scanNetworks(bool = false, bool = false) { return 1; }
    void scanDelete() {}
    String SSID(int = 0) { return "emghil"; }
    int8_t RSSI(int = 0) { return -50; }
    int32_t channel(int = 0) { return 1; }
    wifi_auth_mode_t encryptionType(int) { return WIFI_AUTH_WPA2_PSK; }
    String macAddress() { return "02:00:00:12:98:00"; }
    uint8_t *macAddress(uint8_t *mac) { return esp_read_mac(mac, ESP_MAC_WIFI_STA), mac; }
    String softAPmacAddress() { return macAddress(); }
    IPAddress localIP() { return {192, 168, 4, 1}; }
    IPAddress softAPIP() { return localIP(); }
    IPAddress gatewayIP() { return {192, 168, 4, 2}; }
    IPAddress dnsIP(int = 0) { return gatewayIP(); }
    IPAddress subnetMask() { return {255, 255, 255, 0}; }
    IPAddress broadcastIP() { return {192, 168, 4, 255}; }
    int hostByName(const char *, IPAddress &address) { return address = gatewayIP(), 1; }

private:
    void join(bool is_joined);
};

inline WiFiClass WiFi;

// Reads what the host sends.
class NetworkStream : public Stream {
public:
    size_t write(uint8_t value) override { return write(&value, 1); }
    using Print::write;
    int available() override;
    int read() override;
    int read(uint8_t *bytes, size_t most);
    int read(char *bytes, size_t most) { return read(reinterpret_cast<uint8_t *>(bytes), most); }
    int peek() override;
    IPAddress remoteIP() const { return WiFi.gatewayIP(); }
    uint16_t remotePort() const { return 50000; }
};

class WiFiClient : public NetworkStream {
public:
    int connect(const char *host, uint16_t port, int32_t timeout = 0);
    int connect(IPAddress, uint16_t port, int32_t = 0) { return connect("", port); }
    uint8_t connected();
    operator bool() { return connected(); }
    void stop();
    size_t write(const uint8_t *bytes, size_t count) override;
    using NetworkStream::write;
    int availableForWrite() override;
    int setNoDelay(bool) { return 0; }
    void setInsecure() {}
    void setCACert(const char *) {}

private:
    friend class WiFiServer;
    bool isOpen_ = false, isAccepted_ = false;
};

// The host connects once, and again after stop().
class WiFiServer {
public:
    WiFiServer(uint16_t = 80, uint8_t = 4) {}
    void begin(uint16_t = 0) { isListening_ = true; }
    void end() { isListening_ = false; }
    void setNoDelay(bool) {}
    bool hasClient();
    WiFiClient accept();
    WiFiClient available() { return accept(); }
    operator bool() { return isListening_; }

private:
    bool isListening_ = false;
};

class WiFiUDP : public NetworkStream {
public:
    uint8_t begin(uint16_t) { return 1; }
    uint8_t begin(IPAddress, uint16_t) { return 1; }
    void stop() {}
    int beginPacket(const char * = "", uint16_t = 0) { return length_ = 0, 1; }
    int beginPacket(IPAddress, uint16_t) { return beginPacket(); }
    int endPacket();
    int parsePacket();
    size_t write(const uint8_t *bytes, size_t count) override;
    using NetworkStream::write;

private:
    uint8_t packet_[1460];
    size_t length_ = 0;
};

using Client = WiFiClient;
using NetworkClient = WiFiClient;
using WiFiClientSecure = WiFiClient;
using NetworkServer = WiFiServer;
using NetworkUDP = WiFiUDP;
