// The SPI master driver. The controller drives /CS and shifts by itself, while the cores run on.
// The driver's own times are set to give ESP-IDF's figures for one byte: about 10 us when polled, and 25 us by interrupt.
#include <emghil/esp/spi.h>

#include <algorithm>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

namespace emghil::esp {

struct Job {
    spi_device_t *device;
    spi_transaction_t *transaction;
    Origin origin;
    bool is_polled;
};

enum class Phase { idle, selecting, shifting, holding, done };

struct Host {
    bool is_open, has_dma, has_chip;
    size_t most_bytes;
    int device_count;
    spi_device_t *owner;
    std::deque<Job> queue;
    Interrupt interrupt;
    Alarm alarm;

    // The transaction on the wires.
    Job job;
    Phase phase;
    std::vector<uint8_t> bytes;
    size_t shifted, first_received_bit, received_bits;
    int64_t ends_ps;
};

} // namespace emghil::esp

struct spi_device_t {
    Host &host;
    spi_device_interface_config_t config;
    int64_t clock_hz;
    int queued;
    std::deque<spi_transaction_t *> results;
};

namespace {

__attribute__((init_priority(104))) Host hosts[SPI_HOST_MAX];

int64_t bit_ps(const spi_device_t &device) { return 2 * ((second / 2 + device.clock_hz - 1) / device.clock_hz); }
bool has_flag(const spi_device_t &device, uint32_t flag) { return device.config.flags & flag; }
bool sends(const spi_transaction_t &transaction) { return (transaction.flags & SPI_TRANS_USE_TXDATA) || transaction.tx_buffer; }
bool receives(const spi_transaction_t &transaction) { return (transaction.flags & SPI_TRANS_USE_RXDATA) || transaction.rx_buffer; }

// In modes 1 and 3 the driver holds /CS for at least a clock.
int64_t hold_ps(const spi_device_t &device) { return std::max(int(device.config.cs_ena_posttrans), device.config.mode & 1) * bit_ps(device); }
int64_t lead_ps(const spi_device_t &device) { return device.config.cs_ena_pretrans * bit_ps(device) + bit_ps(device) / 2; }

void drive_select(const spi_device_t &device, bool is_active) {
    if (device.config.spics_io_num >= 0) {
        write_pin(device.config.spics_io_num, is_active == has_flag(device, SPI_DEVICE_POSITIVE_CS));
    }
}

// Null if the driver takes the transaction.
const char *fault_of(const spi_device_t &device, const spi_transaction_t &transaction) {
    const bool is_half = has_flag(device, SPI_DEVICE_HALFDUPLEX);
    if ((transaction.flags & SPI_TRANS_USE_TXDATA) && transaction.length > 32) {
        return "tx_data holds only 32 bits";
    }
    if ((transaction.flags & SPI_TRANS_USE_RXDATA) && transaction.rxlength > 32) {
        return "rx_data holds only 32 bits";
    }
    if (std::max(transaction.length, transaction.rxlength) > 8 * device.host.most_bytes) {
        return "it is longer than the bus allows: 64 bytes without DMA, else max_transfer_sz. Lengths are in bits";
    }
    if (!is_half && transaction.rxlength > transaction.length) {
        return "rxlength is more than length, in full duplex. The driver writes rxlength into a transaction, so clear one that is used again";
    }
    if (is_half && device.host.has_dma && emghil_esp_settings.is_first_esp32 && sends(transaction) && receives(transaction)) {
        return "with DMA, a half-duplex transaction cannot both send and receive";
    }
    if (is_half && ((sends(transaction) && transaction.length == 0) || (receives(transaction) && transaction.rxlength == 0))) {
        return "in half duplex, a buffer needs a length";
    }
    if ((transaction.flags & SPI_TRANS_CS_KEEP_ACTIVE) && device.host.owner != &device) {
        return "SPI_TRANS_CS_KEEP_ACTIVE needs spi_device_acquire_bus()";
    }
    return nullptr;
}

esp_err_t admit(const char *name, spi_device_handle_t device, spi_transaction_t *transaction) {
    if (!device) {
        return refuse(name, ESP_ERR_INVALID_ARG, "the device's handle is null");
    }
    if (const char *fault = fault_of(*device, *transaction)) {
        return refuse(name, ESP_ERR_INVALID_ARG, fault);
    }
    if (transaction->rxlength == 0 && !has_flag(*device, SPI_DEVICE_HALFDUPLEX)) {
        transaction->rxlength = transaction->length;
    }
    spi_calls++;
    return ESP_OK;
}

// The phases as one row of bits: command, address, dummy, and the data, which in half duplex go out before they come in.
void lay_out(Host &host) {
    const spi_device_t &device = *host.job.device;
    const spi_transaction_t &transaction = *host.job.transaction;
    const auto &longer = reinterpret_cast<const spi_transaction_ext_t &>(transaction);
    const bool lsb_first = has_flag(device, SPI_DEVICE_TXBIT_LSBFIRST);
    size_t bits = 0;
    host.bytes.clear();
    const auto add = [&](uint64_t value, size_t count) {
        for (size_t i = 0; i < count; i++, bits++) {
            const size_t position = lsb_first ? i : count - 1 - i;
            host.bytes.resize(bits / 8 + 1);
            host.bytes.back() |= uint8_t((position < 64 ? value >> position & 1 : 0) << (7 - bits % 8));
        }
    };
    add(transaction.cmd, transaction.flags & SPI_TRANS_VARIABLE_CMD ? longer.command_bits : device.config.command_bits);
    add(transaction.addr, transaction.flags & SPI_TRANS_VARIABLE_ADDR ? longer.address_bits : device.config.address_bits);
    add(0, transaction.flags & SPI_TRANS_VARIABLE_DUMMY ? longer.dummy_bits : device.config.dummy_bits);

    const bool is_half = has_flag(device, SPI_DEVICE_HALFDUPLEX);
    const auto *out = transaction.flags & SPI_TRANS_USE_TXDATA ? transaction.tx_data : static_cast<const uint8_t *>(transaction.tx_buffer);
    host.first_received_bit = bits;
    host.received_bits = receives(transaction) ? transaction.rxlength : 0;
    for (size_t done = 0; done < (is_half && !out ? 0 : transaction.length); done += 8) {
        const size_t count = std::min<size_t>(8, transaction.length - done);
        add(out ? out[done / 8] >> (lsb_first ? 0 : 8 - count) : 0, count);
    }
    if (is_half) {
        host.first_received_bit = bits;
        add(0, host.received_bits);
    }
    if (bits % 8 != 0) {
        warn("an SPI transaction has %zu clocks, and is filled up to whole bytes here. Its length is in bits, not in bytes.", bits);
    }
}

void deliver(const Host &host) {
    spi_transaction_t &transaction = *host.job.transaction;
    auto *in = transaction.flags & SPI_TRANS_USE_RXDATA ? transaction.rx_data : static_cast<uint8_t *>(transaction.rx_buffer);
    const bool lsb_first = has_flag(*host.job.device, SPI_DEVICE_RXBIT_LSBFIRST);
    for (size_t i = 0; i < host.received_bits; i++) {
        const size_t bit = host.first_received_bit + i;
        const int level = host.bytes[bit / 8] >> (7 - bit % 8) & 1;
        in[i / 8] = uint8_t((i % 8 == 0 ? 0 : in[i / 8]) | level << (lsb_first ? i % 8 : 7 - i % 8));
    }
}

// There is one chip. Until some device's /CS shows which bus it is on, every bus reaches it.
bool reaches_chip(const Host &host) {
    return host.has_chip || std::none_of(std::begin(hosts), std::end(hosts), [](const Host &other) { return other.has_chip; });
}

void step(void *argument) {
    Host &host = *static_cast<Host *>(argument);
    const spi_device_t &device = *host.job.device;
    acting_for = &host.job.origin;
    if (host.phase == Phase::selecting) {
        if (reaches_chip(host)) {
            set_spi_polarity(device.config.mode);
        }
        drive_select(device, true);
        host.phase = Phase::shifting;
        set_alarm(host.alarm, now() + lead_ps(device));
    } else if (host.phase == Phase::shifting && host.shifted < host.bytes.size()) {
        uint8_t &value = host.bytes[host.shifted++];
        value = reaches_chip(host) ? value : 0;
        set_alarm(host.alarm, reaches_chip(host) ? spi_start_byte(value, device.clock_hz, device.config.mode, false) : now() + 8 * bit_ps(device));
    } else if (host.phase == Phase::shifting) {
        host.phase = Phase::holding;
        set_alarm(host.alarm, now() + hold_ps(device));
    } else {
        if (!(host.job.transaction->flags & SPI_TRANS_CS_KEEP_ACTIVE)) {
            drive_select(device, false);
        }
        deliver(host);
        host.phase = Phase::done;
        if (!host.job.is_polled) {
            raise_interrupt(host.interrupt);
        }
    }
    acting_for = nullptr;
}

void begin(Host &host, const Job &job) {
    host.job = job;
    host.phase = Phase::selecting;
    call(cycles(job.is_polled ? 1200 : 1000));
    if (job.device->config.pre_cb) {
        job.device->config.pre_cb(job.transaction);
    }
    call(cycles(60));
    lay_out(host);
    host.shifted = 0;
    host.ends_ps = now() + lead_ps(*job.device) + int64_t(host.bytes.size()) * 8 * bit_ps(*job.device) + hold_ps(*job.device);
    set_alarm(host.alarm, now());
    reschedule();
}

void finish(Host &host) {
    call(cycles(host.job.is_polled ? 400 : 600));
    if (host.job.device->config.post_cb) {
        host.job.device->config.post_cb(host.job.transaction);
    }
    host.phase = Phase::idle;
}

std::deque<Job>::iterator next_job(Host &host) {
    return std::find_if(host.queue.begin(), host.queue.end(), [&](const Job &job) { return !host.owner || host.owner == job.device; });
}

void serve_spi(void *argument) {
    Host &host = *static_cast<Host *>(argument);
    if (host.phase == Phase::done && !host.job.is_polled) {
        finish(host);
        spi_device_t &device = *host.job.device;
        if (!has_flag(device, SPI_DEVICE_NO_RETURN_RESULT) && int(device.results.size()) < device.config.queue_size) {
            device.results.push_back(host.job.transaction);
        }
    }
    if (const auto next = next_job(host); host.phase == Phase::idle && next != host.queue.end()) {
        const Job job = *next;
        host.queue.erase(next);
        job.device->queued--;
        begin(host, job);
    }
    emghil_yield_from_handler(wake(&host));
}

void offer_bus(Host &host) {
    if (next_job(host) != host.queue.end()) {
        raise_interrupt(host.interrupt);
    }
    wake(&host);
    reschedule();
}

void await_bus(spi_device_t &device, const char *name) {
    Host &host = device.host;
    wait_for(&host, never, name, [&] { return host.phase == Phase::idle && next_job(host) == host.queue.end() && (!host.owner || host.owner == &device); });
}

} // namespace

esp_err_t spi_bus_initialize(spi_host_device_t number, const spi_bus_config_t *config, spi_dma_chan_t dma) {
    call(100 * microsecond);
    if (number != SPI2_HOST && number != SPI3_HOST) {
        return refuse("spi_bus_initialize()", ESP_ERR_INVALID_ARG, "only SPI2_HOST and SPI3_HOST are free");
    }
    Host &host = hosts[number];
    if (host.is_open) {
        return refuse("spi_bus_initialize()", ESP_ERR_INVALID_STATE, "the bus is already initialised");
    }
    const size_t descriptors = std::max(1, (config->max_transfer_sz + SPI_MAX_DMA_LEN - 1) / SPI_MAX_DMA_LEN);
    host.is_open = true;
    host.has_dma = dma != SPI_DMA_DISABLED;
    host.most_bytes = host.has_dma ? descriptors * SPI_MAX_DMA_LEN : SOC_SPI_MAXIMUM_BUFFER_SIZE;
    const bool names_core = config->isr_cpu_id > 0 && config->isr_cpu_id <= emghil_esp_settings.core_count;
    host.interrupt = {serve_spi, &host, names_core ? config->isr_cpu_id - 1 : this_core, false};
    host.alarm = {step, &host};
    set_alarm(host.alarm, never);
    return ESP_OK;
}

esp_err_t spi_bus_free(spi_host_device_t number) {
    if (unsigned(number) >= SPI_HOST_MAX || !hosts[number].is_open || hosts[number].device_count > 0) {
        return ESP_ERR_INVALID_STATE;
    }
    hosts[number].is_open = false;
    return ESP_OK;
}

esp_err_t spi_bus_add_device(spi_host_device_t number, const spi_device_interface_config_t *config, spi_device_handle_t *handle) {
    const char *name = "spi_bus_add_device()";
    call(50 * microsecond);
    if (unsigned(number) >= SPI_HOST_MAX || !hosts[number].is_open) {
        return refuse(name, ESP_ERR_INVALID_STATE, "the bus is not initialised");
    }
    const int select = config->spics_io_num;
    if (config->clock_speed_hz <= 0 || config->mode > 3 || select >= (emghil_esp_settings.is_first_esp32 ? 34 : int(GPIO_NUM_MAX))) {
        return refuse(name, ESP_ERR_INVALID_ARG, "clock_speed_hz, mode or spics_io_num is not valid");
    }
    if (config->queue_size <= 0) {
        fail("called spi_bus_add_device(){place} with a queue_size of 0, which aborts an ESP32. Give it 1 or more");
    }
    const bool has_header = config->command_bits > 0 || config->address_bits > 0;
    if (emghil_esp_settings.is_first_esp32 && config->cs_ena_pretrans > 1 && has_header && !(config->flags & SPI_DEVICE_HALFDUPLEX)) {
        return refuse(name, ESP_ERR_INVALID_ARG, "in full duplex, cs_ena_pretrans above 1 cannot go with a command or an address");
    }
    Host &host = hosts[number];
    auto *device = new spi_device_t{host, *config, spi_clock_hz(config->clock_speed_hz), 0, {}};
    host.device_count++;
    if (select >= 0) {
        host.has_chip |= setup.pins[select] == Wired::chip_input;
        drive_select(*device, false);
        set_direction(select, Direction::output);
    }
    *handle = device;
    return ESP_OK;
}

esp_err_t spi_bus_remove_device(spi_device_handle_t device) {
    if (!device || device->queued > 0 || !device->results.empty() || (device->host.phase != Phase::idle && device->host.job.device == device)) {
        return refuse("spi_bus_remove_device()", ESP_ERR_INVALID_STATE, "it has transactions that are unfinished, or whose results were not taken");
    }
    device->host.device_count--;
    delete device;
    return ESP_OK;
}

esp_err_t spi_device_queue_trans(spi_device_handle_t device, spi_transaction_t *transaction, TickType_t ticks) {
    const char *name = "spi_device_queue_trans()";
    discourage_in_handler(name);
    call(cycles(1000));
    if (const esp_err_t refusal = admit(name, device, transaction)) {
        return refusal;
    }
    if (!wait_for(&device->host, deadline_in(ticks), name, [=] { return device->queued < device->config.queue_size; })) {
        return ESP_ERR_TIMEOUT;
    }
    device->queued++;
    device->host.queue.push_back({device, transaction, here(), false});
    offer_bus(device->host);
    return ESP_OK;
}

esp_err_t spi_device_get_trans_result(spi_device_handle_t device, spi_transaction_t **transaction, TickType_t ticks) {
    kernel_call();
    if (!wait_for(&device->host, deadline_in(ticks), "the wait for an SPI transaction", [=] { return !device->results.empty(); })) {
        return ESP_ERR_TIMEOUT;
    }
    *transaction = device->results.front();
    device->results.pop_front();
    return ESP_OK;
}

esp_err_t spi_device_transmit(spi_device_handle_t device, spi_transaction_t *transaction) {
    if (in_handler()) {
        block(nullptr, never, "spi_device_transmit()");
    }
    if (const esp_err_t refusal = spi_device_queue_trans(device, transaction, portMAX_DELAY)) {
        return refusal;
    }
    spi_transaction_t *finished = nullptr;
    spi_device_get_trans_result(device, &finished, portMAX_DELAY);
    if (finished != transaction) {
        fail("called spi_device_transmit(){place} while another transaction of the device was queued or its result not taken, which aborts an ESP32");
    }
    return ESP_OK;
}

esp_err_t spi_device_polling_start(spi_device_handle_t device, spi_transaction_t *transaction, TickType_t) {
    const char *name = "spi_device_polling_transmit()";
    discourage_in_handler(name);
    if (const esp_err_t refusal = admit(name, device, transaction)) {
        call(cycles(200));
        return refusal;
    }
    if (device->host.phase != Phase::idle && device->host.job.is_polled && device->host.job.device == device) {
        call(cycles(200));
        return refuse(name, ESP_ERR_INVALID_STATE, "the device's last polling transaction has not ended. Two tasks, or a task and a handler, use it at once");
    }
    await_bus(*device, name);
    begin(device->host, {device, transaction, here(), true});
    return ESP_OK;
}

esp_err_t spi_device_polling_end(spi_device_handle_t device, TickType_t) {
    Host &host = device->host;
    if (host.phase == Phase::idle || !host.job.is_polled || host.job.device != device) {
        return refuse("spi_device_polling_end()", ESP_ERR_INVALID_STATE, "no polling transaction is under way");
    }
    while (host.phase != Phase::done) {
        spin_until(std::max(host.ends_ps, now() + cycles(10)));
    }
    finish(host);
    offer_bus(host);
    return ESP_OK;
}

esp_err_t spi_device_polling_transmit(spi_device_handle_t device, spi_transaction_t *transaction) {
    const esp_err_t refusal = spi_device_polling_start(device, transaction, portMAX_DELAY);
    return refusal ? refusal : spi_device_polling_end(device, portMAX_DELAY);
}

esp_err_t spi_device_acquire_bus(spi_device_handle_t device, TickType_t ticks) {
    kernel_call();
    if (!device || ticks != portMAX_DELAY) {
        return refuse("spi_device_acquire_bus()", ESP_ERR_INVALID_ARG, "it needs a device, and portMAX_DELAY");
    }
    await_bus(*device, "spi_device_acquire_bus()");
    device->host.owner = device;
    return ESP_OK;
}

void spi_device_release_bus(spi_device_handle_t device) {
    kernel_call();
    device->host.owner = nullptr;
    offer_bus(device->host);
}

esp_err_t spi_device_get_actual_freq(spi_device_handle_t device, int *kilohertz) {
    *kilohertz = int(device->clock_hz / 1000);
    return ESP_OK;
}
