// The event loop and the WiFi station or access point. The network has one other member, the host.
#include <emghil/esp/wifi.h>

#include <algorithm>
#include <list>
#include <string>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

ESP_EVENT_DEFINE_BASE(WIFI_EVENT);
ESP_EVENT_DEFINE_BASE(IP_EVENT);

struct esp_netif_obj {};

namespace {

constexpr int64_t joining_ps = 100 * millisecond;
constexpr esp_netif_ip_info_t own_address{{ESP_IP4TOADDR(192, 168, 4, 1)}, {ESP_IP4TOADDR(255, 255, 255, 0)}, {ESP_IP4TOADDR(192, 168, 4, 2)}};

struct Listener {
    esp_event_base_t base;
    int32_t id;
    esp_event_handler_t handler; // Null once it is unregistered.
    void *argument;
};

struct Event {
    int64_t due_ps;
    esp_event_base_t base;
    int32_t id;
    std::string data;
};

__attribute__((init_priority(104))) std::list<Listener> listeners;
__attribute__((init_priority(104))) std::deque<Event> events;
Task *event_task;
wifi_mode_t wifi_mode = WIFI_MODE_STA;
bool is_wifi_ready, is_wifi_started;
int64_t joined_ps = never;

void run_event_loop(void *) {
    for (;;) {
        if (events.empty() || events.front().due_ps > now()) {
            block(&events, events.empty() ? never : events.front().due_ps, "");
            continue;
        }
        Event event = events.front();
        events.pop_front();
        for (const Listener &listener : listeners) {
            if (listener.handler && (!listener.base || listener.base == event.base) && (listener.id == ESP_EVENT_ANY_ID || listener.id == event.id)) {
                kernel_call();
                listener.handler(listener.argument, event.base, event.id, event.data.empty() ? nullptr : event.data.data());
            }
        }
    }
}

void post_event(int64_t due_ps, esp_event_base_t base, int32_t id, const void *data, size_t size) {
    const auto place = std::find_if(events.begin(), events.end(), [=](const Event &event) { return event.due_ps > due_ps; });
    events.insert(place, {due_ps, base, id, data ? std::string(static_cast<const char *>(data), size) : std::string()});
    wake(&events);
    kernel_call();
}

void post_wifi_event(int64_t due_ps, wifi_event_t id) {
    const wifi_ap_record_t nothing{};
    post_event(due_ps, WIFI_EVENT, id, &nothing, sizeof nothing);
}

} // namespace

bool emghil::esp::is_on_network() { return now() >= joined_ps; }
void emghil::esp::join_network(bool is_joined) { joined_ps = is_joined ? std::min(joined_ps, now() + joining_ps) : never; }

void emghil::esp::claim_network() {
    static const char mark[] = "emghil: the host is on the network";
    __asm__ volatile("" : : "r"(mark));
    warn("WiFi is a steady link of 10 Mbit/s to the host here. A real one stalls, and the radio takes time on core 0.");
}

void emghil::esp::send_to_host(const void *bytes, size_t count) {
    if (in_handler()) {
        block(nullptr, never, "a network call");
    }
    call(60 * microsecond); // An estimate, on the low side, of a pass through lwIP.
    wait_until(serial_queue(network_port, static_cast<const uint8_t *>(bytes), count));
}

// The link is a stream. A message of text gets the line's end that a tool on the host would print after it.
void emghil::esp::send_message_to_host(const void *bytes, size_t count) {
    static bool has_been_binary;
    std::string message(static_cast<const char *>(bytes), count);
    has_been_binary |= std::any_of(message.begin(), message.end(), [](uint8_t value) { return value > '~' || (value < ' ' && !isspace(value)); });
    if (!has_been_binary && count > 0 && message.back() != '\n') {
        message += '\n';
    }
    send_to_host(message.data(), message.size());
}

esp_err_t esp_event_loop_create_default() {
    constexpr int task_priority = 20;
    if (event_task) {
        return ESP_ERR_INVALID_STATE;
    }
    event_task = create_system_task(run_event_loop, nullptr, "sys_evt", task_priority);
    return ESP_OK;
}

esp_err_t esp_event_handler_instance_register(esp_event_base_t base, int32_t id, esp_event_handler_t handler, void *argument, esp_event_handler_instance_t *instance) {
    if (!event_task) {
        return refuse("esp_event_handler_register()", ESP_ERR_INVALID_STATE, "esp_event_loop_create_default() has not been called");
    }
    listeners.push_back({base, id, handler, argument});
    if (instance) {
        *instance = &listeners.back();
    }
    return ESP_OK;
}

esp_err_t esp_event_handler_instance_unregister(esp_event_base_t, int32_t, esp_event_handler_instance_t instance) {
    static_cast<Listener *>(instance)->handler = nullptr;
    return ESP_OK;
}

esp_err_t esp_event_handler_unregister(esp_event_base_t base, int32_t id, esp_event_handler_t handler) {
    for (Listener &listener : listeners) {
        listener.handler = listener.base == base && listener.id == id && listener.handler == handler ? nullptr : listener.handler;
    }
    return ESP_OK;
}

esp_err_t esp_event_post(esp_event_base_t base, int32_t id, const void *data, size_t size, TickType_t) {
    return event_task ? (post_event(now(), base, id, data, size), ESP_OK) : ESP_ERR_INVALID_STATE;
}

esp_err_t esp_wifi_init(const wifi_init_config_t *) { return is_wifi_ready = true, ESP_OK; }
esp_err_t esp_wifi_set_mode(wifi_mode_t mode) { return is_wifi_ready ? (wifi_mode = mode, ESP_OK) : ESP_ERR_WIFI_NOT_INIT; }
esp_err_t esp_wifi_get_mode(wifi_mode_t *mode) { return *mode = wifi_mode, ESP_OK; }

esp_err_t esp_wifi_start() {
    if (!is_wifi_ready) {
        return ESP_ERR_WIFI_NOT_INIT;
    }
    is_wifi_started = true;
    if (wifi_mode & WIFI_MODE_AP) {
        joined_ps = now(); // An access point can send at once.
        post_wifi_event(now(), WIFI_EVENT_AP_START);
        post_wifi_event(now() + joining_ps, WIFI_EVENT_AP_STACONNECTED);
    }
    if (wifi_mode & WIFI_MODE_STA) {
        post_wifi_event(now(), WIFI_EVENT_STA_START);
    }
    return ESP_OK;
}

esp_err_t esp_wifi_stop() {
    is_wifi_started = false;
    join_network(false);
    return ESP_OK;
}

esp_err_t esp_wifi_connect() {
    if (!is_wifi_started) {
        return ESP_ERR_WIFI_NOT_STARTED;
    }
    const ip_event_got_ip_t lease{esp_netif_create_default_wifi_sta(), own_address, true};
    const int64_t due_ps = now() + joining_ps;
    join_network(true);
    post_wifi_event(due_ps, WIFI_EVENT_STA_CONNECTED);
    post_event(due_ps, IP_EVENT, IP_EVENT_STA_GOT_IP, &lease, sizeof lease);
    return ESP_OK;
}

esp_err_t esp_wifi_disconnect() {
    const bool was_joined = is_on_network();
    join_network(false);
    if (was_joined) {
        post_wifi_event(now(), WIFI_EVENT_STA_DISCONNECTED);
    }
    return ESP_OK;
}

esp_err_t esp_wifi_sta_get_ap_info(wifi_ap_record_t *record) {
    kernel_call();
    *record = {"emghil", 6, {}, 0, 1, 1, -50, WIFI_AUTH_WPA2_PSK};
    return is_on_network() ? ESP_OK : ESP_ERR_WIFI_NOT_CONNECT;
}

esp_netif_t *esp_netif_create_default_wifi_sta() {
    static esp_netif_t interface;
    return &interface;
}

esp_err_t esp_netif_get_ip_info(esp_netif_t *, esp_netif_ip_info_t *info) {
    kernel_call();
    *info = is_on_network() ? own_address : esp_netif_ip_info_t{};
    return ESP_OK;
}

esp_err_t example_connect() {
    join_network(true);
    wait_until(joined_ps);
    return ESP_OK;
}
