#include <emghil/esp/mqtt.h>

#include <algorithm>
#include <string>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

struct esp_mqtt_client {
    struct Listener {
        int id;
        esp_event_handler_t handler;
        void *argument;
    };

    std::vector<Listener> listeners;
    std::deque<std::pair<esp_mqtt_event_id_t, int>> acknowledgements;
    std::string topic;
    Task *task;
    int priority, last_message;
    bool is_started, is_connected;
};

namespace {

void tell(esp_mqtt_client &client, esp_mqtt_event_id_t id, int message, std::string data = "") {
    esp_mqtt_error_codes_t no_error{};
    const int length = int(data.size());
    std::string topic = id == MQTT_EVENT_DATA ? client.topic : "";
    esp_mqtt_event_t event{id, &client, data.data(), length, length, 0, topic.data(), int(topic.size()), message, 0, &no_error, false, 0};
    for (size_t i = 0; i < client.listeners.size(); i++) {
        if (const auto listener = client.listeners[i]; listener.id == MQTT_EVENT_ANY || listener.id == id) {
            kernel_call();
            listener.handler(listener.argument, "MQTT_EVENTS", id, &event);
        }
    }
}

void run_mqtt(void *argument) {
    esp_mqtt_client &client = *static_cast<esp_mqtt_client *>(argument);
    for (;;) {
        if (client.is_connected != (client.is_started && is_on_network())) {
            wait_until(now() + 10 * millisecond);
            client.is_connected = !client.is_connected;
            tell(client, client.is_connected ? MQTT_EVENT_CONNECTED : MQTT_EVENT_DISCONNECTED, 0);
        } else if (!client.acknowledgements.empty()) {
            const auto [id, message] = client.acknowledgements.front();
            client.acknowledgements.pop_front();
            tell(client, id, message);
        } else if (!client.topic.empty() && serial_waiting(network_port) > 0) {
            wait_until(now() + millisecond); // For the rest of the host's write.
            std::string data(size_t(serial_waiting(network_port)), '\0');
            take_input(network_port, data.data(), data.size());
            tell(client, MQTT_EVENT_DATA, 0, data);
        } else {
            block(&arrivals_from_host, std::min(serial_next_arrival_ps(network_port), now() + 10 * millisecond), "");
        }
    }
}

int acknowledge(esp_mqtt_client &client, esp_mqtt_event_id_t id) {
    client.last_message = client.last_message % 0xFFFF + 1;
    client.acknowledgements.emplace_back(id, client.last_message);
    return client.last_message;
}

} // namespace

esp_mqtt_client_handle_t esp_mqtt_client_init(const esp_mqtt_client_config_t *config) {
    auto *client = new esp_mqtt_client{};
    client->priority = config->task.priority > 0 ? config->task.priority : 5;
    return client;
}

esp_err_t esp_mqtt_client_register_event(esp_mqtt_client_handle_t client, int id, esp_event_handler_t handler, void *argument) {
    client->listeners.push_back({id, handler, argument});
    return ESP_OK;
}

esp_err_t esp_mqtt_client_start(esp_mqtt_client_handle_t client) {
    claim_network();
    client->is_started = true;
    client->task = client->task ? client->task : create_system_task(run_mqtt, client, "mqtt_task", client->priority);
    kernel_call();
    return ESP_OK;
}

esp_err_t esp_mqtt_client_stop(esp_mqtt_client_handle_t client) { return client->is_started = false, ESP_OK; }

int esp_mqtt_client_publish(esp_mqtt_client_handle_t client, const char *, const char *bytes, int count, int qos, int) {
    if (!client || !client->is_connected) {
        kernel_call();
        warn("an MQTT message{place} was not sent, because the client is not connected yet.");
        return -1;
    }
    send_message_to_host(bytes ? bytes : "", count > 0 || !bytes ? size_t(count) : strlen(bytes));
    return qos > 0 ? acknowledge(*client, MQTT_EVENT_PUBLISHED) : 0;
}

int esp_mqtt_client_subscribe(esp_mqtt_client_handle_t client, const char *topic, int) {
    if (!client || !client->is_connected) {
        return -1;
    }
    client->topic = client->topic.empty() ? topic : client->topic;
    note_ready_for_input();
    return acknowledge(*client, MQTT_EVENT_SUBSCRIBED);
}

int esp_mqtt_client_unsubscribe(esp_mqtt_client_handle_t client, const char *topic) {
    client->topic = client->topic == topic ? "" : client->topic;
    return acknowledge(*client, MQTT_EVENT_UNSUBSCRIBED);
}
