// The DMA controllers: streams on an F4 (RM0090 10), channels on an F1 (RM0008 13). A request is served in no time.
#pragma once

#include <deque>

#include "nvic.h"

namespace stm32 {

class DmaStream;

// A peripheral's request for one direction. It stays high until the stream has served it.
class DmaRequest {
public:
    struct Listener {
        DmaStream *stream;
        unsigned channel;
    };

    const Block &block;
    const Signal signal;
    std::vector<Listener> listeners;

    DmaRequest(const Block &block, Signal signal) : block(block), signal(signal) {}

    void set(bool high) {
        _is_high = high;
        serve();
    }

    void serve();
    bool is_being_served() const { return _server != nullptr; }

    // The code behind an access to the peripheral: for DMA, that which started the stream.
    Place place() const;

private:
    bool _is_high = false;
    DmaStream *_server = nullptr;
};

class DmaStream {
public:
    // Flags, in an F4's positions.
    static constexpr uint32_t TEIF = bit(3), HTIF = bit(4), TCIF = bit(5);
    static constexpr uint32_t EN = bit(0), DBM = bit(18), CT = bit(19);

    const std::string name;
    std::vector<DmaRequest *> requests;
    Place started_at = {};
    uint32_t cr = 0, remaining = 0, total = 0, peripheral_address = 0, memory_addresses[2] = {}, fcr = 0x21, flags = 0;

    DmaStream(const std::string &name, bool is_f1, Nvic &nvic, int irq, AddressSpace &space)
        : name(name), _is_f1(is_f1), _irq(nvic, name, irq), _space(space) {}

    bool is_enabled() const { return cr & EN; }
    bool serves(unsigned channel) const { return is_enabled() && remaining > 0 && _setup.channel == channel; }

    // Returns whether that started it.
    bool write_cr(uint32_t value) {
        const bool was_enabled = is_enabled();

        // A running stream of an F4 takes only its enable and interrupt bits.
        cr = was_enabled && (value & EN) && !_is_f1 ? (cr & ~0x1Fu) | (value & 0x1F) : value;
        _setup = _is_f1 ? f1_setup() : f4_setup();
        if (was_enabled && !is_enabled() && !_is_f1) {
            flags |= TCIF;
        }
        update_irq();
        return is_enabled() && !was_enabled;
    }

    void start() {
        started_at = here();

        // Only an F4 loads the count again by itself.
        remaining = _is_f1 || remaining > 0 ? remaining : total;
        _done = 0;

        // The processor waits for a copy within memory, where a real one would go on beside it.
        constexpr Ps copy_ps = 40000;
        while (_setup.is_memory_to_memory && is_enabled() && remaining > 0) {
            timeline.now_ps += copy_ps;
            move_item();
        }
        for (DmaRequest *request : requests) {
            request->serve();
        }
    }

    bool is_memory_to_memory() const { return _setup.is_memory_to_memory; }
    bool goes_to_peripheral() const { return _setup.to_peripheral; }

    void move_item() {
        const uint32_t at_peripheral = peripheral_address + (_setup.steps_peripheral ? _done * _setup.peripheral_size : 0);
        const uint32_t memory_start = memory_addresses[!_is_f1 && (cr & DBM) && (cr & CT)];
        const uint32_t in_memory = memory_start + (_setup.steps_memory ? _done * _setup.memory_size : 0);
        const bool is_moved = _setup.to_peripheral
                                  ? copy(in_memory, _setup.memory_size, at_peripheral, _setup.peripheral_size)
                                  : copy(at_peripheral, _setup.peripheral_size, in_memory, _setup.memory_size);
        if (is_moved) {
            count_item();
        } else {
            flags |= TEIF;
            cr &= ~EN;
        }
        update_irq();
    }

    void update_irq() { _irq.set(flags & _setup.interrupting_flags); }

    void reset() {
        write_cr(0);
        remaining = 0;
        total = 0;
        flags = 0;
    }

private:
    struct Setup {
        bool to_peripheral, is_memory_to_memory, is_circular, steps_peripheral, steps_memory;
        unsigned peripheral_size, memory_size, channel;
        uint32_t interrupting_flags;
    };

    const bool _is_f1;
    IrqLine _irq;
    AddressSpace &_space;
    Setup _setup = {};
    uint32_t _done = 0;

    bool has(int position) const { return cr & bit(position); }
    unsigned size_at(int position) const { return 1u << least(field(cr, position + 1, position), 2u); }

    Setup f1_setup() const {
        Setup setup = {};
        setup.interrupting_flags = (has(1) ? TCIF : 0) | (has(2) ? HTIF : 0) | (has(3) ? TEIF : 0);
        setup.to_peripheral = has(4);
        setup.is_memory_to_memory = has(14);
        setup.is_circular = has(5) && !setup.is_memory_to_memory;
        setup.steps_peripheral = has(6);
        setup.steps_memory = has(7);
        setup.peripheral_size = size_at(8);
        setup.memory_size = size_at(10);
        return setup;
    }

    // Direct mode ignores MSIZE, and the FIFO packs items, so memory gets the peripheral's size either way.
    Setup f4_setup() const {
        Setup setup = {};
        setup.interrupting_flags = (has(2) ? TEIF : 0) | (has(3) ? HTIF : 0) | (has(4) ? TCIF : 0);
        setup.to_peripheral = has(6);
        setup.is_memory_to_memory = has(7);
        setup.is_circular = (has(8) || (cr & DBM)) && !setup.is_memory_to_memory;
        setup.steps_peripheral = has(9);
        setup.steps_memory = has(10);
        setup.peripheral_size = size_at(11);
        setup.memory_size = setup.peripheral_size;
        setup.channel = field(cr, 27, 25);
        return setup;
    }

    bool copy(uint32_t from, unsigned from_size, uint32_t to, unsigned to_size) {
        uint32_t value = 0;
        const bool is_loaded = _space.load(from & ~(from_size - 1), from_size, value);
        if (is_loaded && _space.store(to & ~(to_size - 1), to_size, value)) {
            return true;
        }
        const uint32_t address = is_loaded ? to : from;
        warn(started_at, "%s, started {place}, stops with a transfer error: it cannot reach 0x%08X%s.", name.c_str(), address,
             address >> 16 == 0x1000 ? ", since the core-coupled RAM is closed to DMA" : "");
        return false;
    }

    void count_item() {
        _done++;
        remaining--;
        flags |= remaining == total / 2 ? HTIF : 0;
        if (remaining > 0) {
            return;
        }
        flags |= TCIF;
        if (_setup.is_circular) {
            remaining = total;
            _done = 0;
            cr ^= !_is_f1 && (cr & DBM) ? CT : 0;
        } else if (!_is_f1) {
            cr &= ~EN;
        }
    }
};

inline Place DmaRequest::place() const { return _server ? _server->started_at : here(); }

inline void DmaRequest::serve() {
    // A peripheral takes two items at once at most: one to shift, and one to wait.
    constexpr int most_turns = 4;
    for (int turns = 1; _is_high && !_server; turns++) {
        for (const Listener &listener : listeners) {
            _server = !_server && listener.stream->serves(listener.channel) ? listener.stream : _server;
        }
        if (!_server) {
            return;
        }
        _server->move_item();
        if (_is_high && turns == most_turns) {
            fail(_server->started_at, "starts %s {place}, which answers the requests of %s without touching its DR. Check the "
                 "stream's direction, and its peripheral address", _server->name.c_str(), block.name);
        }
        _server = nullptr;
    }
}

class Dma : public Peripheral {
public:
    Dma(const Block &block, const Part &part, Nvic &nvic, AddressSpace &space) : Peripheral(block), _part(part), _space(space) {
        for (const DmaIrqs &table : dma_irqs) {
            for (int i = 0; (table.parts & part.bit) && same(table.block, block.name) && i < table.count; i++) {
                const std::string name = part.is_f1() ? text("%s channel %d", block.name, i + 1) : text("%s stream %d", block.name, i);
                _streams.emplace_back(name, part.is_f1(), nvic, table.irqs[i], space);
            }
        }
    }

    void connect(DmaRequest &request) {
        for (const DmaRoute &route : dma_routes) {
            if (is_route(route, request.block.name, request.signal) && same(route.dma, block.name)) {
                DmaStream &stream = _streams[size_t(route.stream - _part.is_f1())];
                request.listeners.push_back({&stream, route.channel});
                stream.requests.push_back(&request);
            }
        }
    }

    bool is_running() const {
        bool is_running = false;
        for (const DmaStream &stream : _streams) {
            is_running |= stream.is_enabled() && stream.remaining > 0;
        }
        return is_running;
    }

    uint32_t read(uint32_t offset) override {
        if (offset < first_stream()) {
            return offset < first_stream() / 2 ? read_flags(offset / 4) : 0;
        }
        const DmaStream *stream = stream_at(offset);
        switch (stream ? (offset - first_stream()) % stride() : ~0u) {
        case CR: return stream->cr;
        case NDTR: return stream->remaining;
        case PAR: return stream->peripheral_address;
        case M0AR: return stream->memory_addresses[0];
        case M1AR: return stream->memory_addresses[1];
        case FCR: return stream->fcr;
        default: return 0;
        }
    }

    void write(uint32_t offset, Write write) override {
        if (offset >= first_stream() / 2 && offset < first_stream()) {
            clear_flags((offset - first_stream() / 2) / 4, write.value);
        } else if (DmaStream *stream = stream_at(offset)) {
            write_stream(*stream, (offset - first_stream()) % stride(), write);
        }
    }

    void reset() override {
        for (DmaStream &stream : _streams) {
            stream.reset();
        }
    }

    const char *register_name(uint32_t offset) const override { return offset < first_stream() ? "ISR" : nullptr; }

private:
    static constexpr uint32_t CR = 0x00, NDTR = 0x04, PAR = 0x08, M0AR = 0x0C, M1AR = 0x10, FCR = 0x14;
    static constexpr int f4_flag_shifts[4] = {0, 6, 16, 22};

    const Part &_part;
    AddressSpace &_space;
    std::deque<DmaStream> _streams;

    // Before it are the flags, and then as many registers that clear them.
    uint32_t first_stream() const { return _part.is_f1() ? 0x08 : 0x10; }
    uint32_t stride() const { return _part.is_f1() ? 0x14 : 0x18; }

    DmaStream *stream_at(uint32_t offset) {
        const uint32_t index = (offset - first_stream()) / stride();
        return index < _streams.size() ? &_streams[index] : nullptr;
    }

    bool is_route(const DmaRoute &route, const char *peripheral, Signal signal) const {
        return (route.parts & _part.bit) && route.signal == signal && same(route.block, peripheral);
    }

    // An F1 has GIF, TCIF, HTIF and TEIF, from bit 0 up.
    static uint32_t to_f1(uint32_t flags) {
        return (flags ? 1 : 0) | (flags & DmaStream::TCIF ? 2 : 0) | (flags & DmaStream::HTIF ? 4 : 0) | (flags & DmaStream::TEIF);
    }

    static uint32_t from_f1(uint32_t bits) {
        return bits & 1 ? ~0u : (bits & 2 ? DmaStream::TCIF : 0) | (bits & 4 ? DmaStream::HTIF : 0) | (bits & DmaStream::TEIF);
    }

    uint32_t read_flags(uint32_t word) const {
        uint32_t value = 0;
        for (size_t i = 0; i < _streams.size(); i++) {
            if (_part.is_f1()) {
                value |= to_f1(_streams[i].flags) << (4 * i);
            } else if (i / 4 == word) {
                value |= _streams[i].flags << f4_flag_shifts[i % 4];
            }
        }
        return value;
    }

    void clear_flags(uint32_t word, uint32_t value) {
        for (size_t i = 0; i < _streams.size(); i++) {
            if (_part.is_f1()) {
                _streams[i].flags &= ~from_f1(value >> (4 * i));
            } else if (i / 4 == word) {
                _streams[i].flags &= ~(value >> f4_flag_shifts[i % 4]);
            }
            _streams[i].update_irq();
        }
    }

    void write_stream(DmaStream &stream, uint32_t offset, Write write) {
        const bool is_double_buffered = !_part.is_f1() && (stream.cr & DmaStream::DBM);
        if (offset == CR) {
            if (stream.write_cr(write.onto(stream.cr))) {
                check_route(stream);
                stream.start();
            }
        } else if (offset == FCR) {
            stream.fcr = write.onto(stream.fcr);
        } else if (offset >= M0AR && (is_double_buffered || !stream.is_enabled())) {
            uint32_t &address = stream.memory_addresses[offset == M1AR];
            address = write.onto(address);
        } else if (stream.is_enabled()) {
            warn(here(), "the firmware sets up %s while it is enabled {place}, which has no effect. Clear EN first.", stream.name.c_str());
        } else if (offset == NDTR) {
            stream.total = write.onto(stream.total) & 0xFFFF;
            stream.remaining = stream.total;
        } else {
            stream.peripheral_address = write.onto(stream.peripheral_address);
        }
    }

    void check_route(const DmaStream &stream) {
        const Peripheral *target = _space.peripheral_at(stream.peripheral_address);
        if (stream.is_memory_to_memory() || !target) {
            return;
        }
        const Signal signal = stream.goes_to_peripheral() ? Signal::tx : Signal::rx;
        for (const DmaRequest *request : stream.requests) {
            for (const DmaRequest::Listener &listener : request->listeners) {
                const bool is_selected = _part.is_f1() || listener.channel == field(stream.cr, 27, 25);
                if (&request->block == &target->block && request->signal == signal && listener.stream == &stream && is_selected) {
                    return;
                }
            }
        }
        warn_of_route(stream, target->block.name, signal);
    }

    void warn_of_route(const DmaStream &stream, const char *peripheral, Signal signal) const {
        std::string right;
        for (const DmaRoute &route : dma_routes) {
            if (is_route(route, peripheral, signal)) {
                right += right.empty() ? "" : " or ";
                right += _part.is_f1() ? text("%s channel %d", route.dma, route.stream)
                                       : text("%s stream %d, channel %u", route.dma, route.stream, route.channel);
            }
        }
        const std::string used = stream.name + (_part.is_f1() ? "" : text(", channel %u,", field(stream.cr, 27, 25)));
        if (right.empty()) {
            warn(here(), "the firmware starts %s for %s {place}. Only SPI and USART requests have a model, so it moves nothing.",
                 used.c_str(), peripheral);
        } else {
            warn(here(), "the firmware starts %s for %s_%s {place}, but that request goes to %s.", used.c_str(), peripheral,
                 signal == Signal::tx ? "TX" : "RX", right.c_str());
        }
    }
};

} // namespace stm32
