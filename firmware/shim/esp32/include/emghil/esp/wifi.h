// esp_wifi.h and esp_netif.h. Any network is joined, whatever its name and password.
#pragma once

#include "event.h"

#define ESP_ERR_WIFI_NOT_INIT 0x3001
#define ESP_ERR_WIFI_NOT_STARTED 0x3002
#define ESP_ERR_WIFI_NOT_CONNECT 0x300F
#define WIFI_INIT_CONFIG_DEFAULT() {0, 0, 0, 0, 0, 0, 0}
#define IPSTR "%d.%d.%d.%d"
#define IP2STR(ip) (int)((ip)->addr & 255), (int)((ip)->addr >> 8 & 255), (int)((ip)->addr >> 16 & 255), (int)((ip)->addr >> 24)
#define ESP_IP4TOADDR(a, b, c, d) ((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)
#define IP4_ADDR(ip, a, b, c, d) ((ip)->addr = ESP_IP4TOADDR(a, b, c, d))
#define esp_netif_set_ip4_addr IP4_ADDR
#define ESP_IF_WIFI_STA WIFI_IF_STA
#define ESP_IF_WIFI_AP WIFI_IF_AP

enum { WIFI_PROTOCOL_11B = 1, WIFI_PROTOCOL_11G = 2, WIFI_PROTOCOL_11N = 4, WIFI_PROTOCOL_LR = 8, WIFI_BW_HT20 = 1, WIFI_BW_HT40 };
enum { WIFI_FAST_SCAN, WIFI_ALL_CHANNEL_SCAN, WIFI_CONNECT_AP_BY_SIGNAL = 0, WIFI_CONNECT_AP_BY_SECURITY, WIFI_STORAGE_FLASH = 0, WIFI_STORAGE_RAM };
enum { WPA3_SAE_PWE_UNSPECIFIED, WPA3_SAE_PWE_HUNT_AND_PECK, WPA3_SAE_PWE_HASH_TO_ELEMENT, WPA3_SAE_PWE_BOTH };

EMGHIL_BEGIN_C

ESP_EVENT_DECLARE_BASE(WIFI_EVENT);
ESP_EVENT_DECLARE_BASE(IP_EVENT);

typedef enum { WIFI_MODE_NULL, WIFI_MODE_STA, WIFI_MODE_AP, WIFI_MODE_APSTA } wifi_mode_t;
typedef enum { WIFI_IF_STA, WIFI_IF_AP } wifi_interface_t;
typedef enum { WIFI_PS_NONE, WIFI_PS_MIN_MODEM, WIFI_PS_MAX_MODEM } wifi_ps_type_t;
typedef enum { IP_EVENT_STA_GOT_IP, IP_EVENT_STA_LOST_IP, IP_EVENT_AP_STAIPASSIGNED, IP_EVENT_GOT_IP6 } ip_event_t;

typedef enum {
    WIFI_AUTH_OPEN, WIFI_AUTH_WEP, WIFI_AUTH_WPA_PSK, WIFI_AUTH_WPA2_PSK, WIFI_AUTH_WPA_WPA2_PSK, WIFI_AUTH_WPA2_ENTERPRISE,
    WIFI_AUTH_WPA3_PSK, WIFI_AUTH_WPA2_WPA3_PSK, WIFI_AUTH_WAPI_PSK
} wifi_auth_mode_t;

typedef enum {
    WIFI_EVENT_WIFI_READY, WIFI_EVENT_SCAN_DONE, WIFI_EVENT_STA_START, WIFI_EVENT_STA_STOP, WIFI_EVENT_STA_CONNECTED,
    WIFI_EVENT_STA_DISCONNECTED, WIFI_EVENT_AP_START = 12, WIFI_EVENT_AP_STOP, WIFI_EVENT_AP_STACONNECTED, WIFI_EVENT_AP_STADISCONNECTED
} wifi_event_t;

typedef struct esp_netif_obj esp_netif_t;

typedef struct {
    uint32_t addr;
} esp_ip4_addr_t, ip4_addr_t;

typedef struct {
    esp_ip4_addr_t ip, netmask, gw;
} esp_netif_ip_info_t;

typedef struct {
    esp_netif_t *esp_netif;
    esp_netif_ip_info_t ip_info;
    bool ip_changed;
} ip_event_got_ip_t;

typedef struct {
    uint8_t mac[6], aid;
    uint16_t reason;
} wifi_event_ap_staconnected_t, wifi_event_ap_stadisconnected_t;

typedef struct {
    uint8_t ssid[33], ssid_len, bssid[6], reason, channel, primary;
    int8_t rssi;
    wifi_auth_mode_t authmode;
} wifi_event_sta_connected_t, wifi_event_sta_disconnected_t, wifi_ap_record_t;

typedef struct {
    int static_rx_buf_num, dynamic_rx_buf_num, static_tx_buf_num, dynamic_tx_buf_num, ampdu_rx_enable, ampdu_tx_enable, nvs_enable;
} wifi_init_config_t;

typedef struct {
    bool capable, required;
} wifi_pmf_config_t;

typedef struct {
    uint8_t ssid[32], password[64], ssid_len, channel;
    wifi_auth_mode_t authmode;
    uint8_t ssid_hidden, max_connection;
    uint16_t beacon_interval;
    wifi_pmf_config_t pmf_cfg;
    int sae_pwe_h2e;
} wifi_ap_config_t;

typedef struct {
    uint8_t ssid[32], password[64];
    int scan_method;
    bool bssid_set;
    uint8_t bssid[6], channel;
    uint16_t listen_interval;
    int sort_method;
    struct {
        int8_t rssi;
        wifi_auth_mode_t authmode;
    } threshold;
    wifi_pmf_config_t pmf_cfg;
    int sae_pwe_h2e;
    uint8_t failure_retry_cnt, sae_h2e_identifier[32];
} wifi_sta_config_t;

typedef union {
    wifi_ap_config_t ap;
    wifi_sta_config_t sta;
} wifi_config_t;

esp_err_t esp_wifi_init(const wifi_init_config_t *config);
esp_err_t esp_wifi_set_mode(wifi_mode_t mode);
esp_err_t esp_wifi_get_mode(wifi_mode_t *mode);
esp_err_t esp_wifi_start(void);
esp_err_t esp_wifi_stop(void);
esp_err_t esp_wifi_connect(void);
esp_err_t esp_wifi_disconnect(void);
esp_err_t esp_wifi_sta_get_ap_info(wifi_ap_record_t *record);
esp_netif_t *esp_netif_create_default_wifi_sta(void);
esp_err_t esp_netif_get_ip_info(esp_netif_t *interface, esp_netif_ip_info_t *info);
esp_err_t example_connect(void);
#define esp_netif_create_default_wifi_ap esp_netif_create_default_wifi_sta
#define esp_netif_get_handle_from_ifkey(key) esp_netif_create_default_wifi_sta()
#define esp_wifi_deinit esp_wifi_stop
#define esp_wifi_get_mac(interface, mac) esp_read_mac(mac, ESP_MAC_WIFI_STA)

// Settings of the radio and of addresses, which change nothing here.
static inline esp_err_t emghil_wifi_ignore(int unused, ...) { return (void)unused, ESP_OK; }
#define esp_netif_init() emghil_wifi_ignore(0)
#define tcpip_adapter_init esp_netif_init
#define esp_wifi_set_config(...) emghil_wifi_ignore(0, __VA_ARGS__)
#define esp_wifi_set_ps esp_wifi_set_config
#define esp_wifi_set_storage esp_wifi_set_config
#define esp_wifi_set_protocol esp_wifi_set_config
#define esp_wifi_set_bandwidth esp_wifi_set_config
#define esp_wifi_set_max_tx_power esp_wifi_set_config
#define esp_netif_set_hostname esp_wifi_set_config
#define esp_netif_set_ip_info esp_wifi_set_config
#define esp_netif_dhcpc_stop esp_wifi_set_config
#define esp_netif_dhcps_stop esp_wifi_set_config
#define esp_netif_dhcps_start esp_wifi_set_config

EMGHIL_END_C
