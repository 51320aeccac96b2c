// A USB serial port. The USB core has no model: this stands in for the lowest layer of ST's USB device library, whose
// functions it knows by their symbols. The layers above, with their busy flag and callbacks, run as they are.
#pragma once

#include <deque>

#include "memory.h"
#include "nvic.h"

namespace stm32 {

// The addresses of the library's functions; 0 where the image has none.
struct UsbSymbols {
    // Calls of these are taken over.
    uint32_t start, transmit, prepare_receive, received_size, interrupt;

    // These are called in place of the interrupt's.
    uint32_t set_speed, reset, setup_stage, data_in_stage, data_out_stage;
};

// A call of the firmware's. The model may answer it at once, or turn it into another.
struct Call {
    enum Outcome { goes_on, returns, jumps };
    uint32_t function;
    uint32_t arguments[4];
};

// Only so much of the core that its driver's start-up ends.
class UsbCore : public PlainRegisters {
public:
    using PlainRegisters::PlainRegisters;

    uint32_t read(uint32_t offset) override {
        constexpr uint32_t GRSTCTL = 0x10, GINTSTS = 0x14, AHBIDL = bit(31);
        if (block.parts == f103 || (offset != GRSTCTL && offset != GINTSTS)) {
            return PlainRegisters::read(offset);
        }
        return offset == GRSTCTL ? AHBIDL : 0;
    }
};

class UsbSerial : public Timed {
public:
    // The requests of a host that opens the port: SET_ADDRESS, SET_CONFIGURATION, SET_CONTROL_LINE_STATE with DTR and RTS.
    static constexpr uint8_t requests[3][8] = {{0x00, 0x05, 1}, {0x00, 0x09, 1}, {0x21, 0x22, 3}};

    // They are kept in the system memory, where the firmware can read them.
    static constexpr uint32_t requests_address = Memory::system_start;

    std::vector<Peripheral *> cores;

    UsbSerial(const UsbSymbols &symbols, const Clocks &clocks, Nvic &nvic, Memory &memory, HostWires &host)
        : _symbols(symbols), _clocks(clocks), _nvic(nvic), _memory(memory), _host(host) {
        memcpy(memory.find(requests_address, sizeof requests), requests, sizeof requests);
    }

    bool is_known() const { return _symbols.start != 0; }
    bool is_enumerating() const { return _irq && !_is_open; }
    bool is_listening() const { return _is_open && _out.size > 0 && _host.is_wired_to(usb_port); }

    void receive(const uint8_t *bytes, size_t count) {
        if (_irq && _host.is_wired_to(usb_port)) {
            _incoming.insert(_incoming.end(), bytes, bytes + least(count, most_waiting_bytes - _incoming.size()));
            look_ahead();
        }
    }

    Call::Outcome take(Call &call) {
        const uint32_t *argument = call.arguments;
        const bool is_data = (argument[1] & 0x7F) != 0;
        if (call.function == _symbols.start) {
            start(argument[0]);
            return Call::goes_on;
        }
        if (call.function == _symbols.interrupt) {
            return call_next(call);
        }
        if (call.function == _symbols.transmit && is_data) {
            _in = {argument[1] & 0x7F, argument[2], argument[3], 0, true};
        } else if (call.function == _symbols.prepare_receive && is_data) {
            _out = {argument[1] & 0x7F, argument[2], argument[3], 0, true};
        }
        call.arguments[0] = call.function == _symbols.received_size ? _received_size : 0;
        look_ahead();
        return Call::returns;
    }

    void on_due() override {
        if (!_was_enumerated) {
            enumerate();
        } else if (_out.is_armed && !_incoming.empty()) {
            receive_packet();
        } else if (_in.is_armed) {
            send_packet();
        }
        look_ahead();
    }

private:
    // Full speed carries about a megabyte a second. A host waits 100 ms before it resets a new device (USB 2.0, 7.1.7.3).
    static constexpr uint32_t packet_bytes = 64;
    static constexpr Ps packet_ps = 64 * microsecond, attach_ps = 100 * millisecond;

    struct Transfer {
        uint32_t endpoint, buffer, size, done;
        bool is_armed;
    };

    const UsbSymbols _symbols;
    const Clocks &_clocks;
    Nvic &_nvic;
    Memory &_memory;
    HostWires &_host;
    IrqLine *_irq = nullptr;
    uint32_t _device = 0, _received_size = 0;
    bool _was_enumerated = false, _is_open = false;
    Transfer _in = {}, _out = {};
    std::deque<Call> _calls;
    std::deque<uint8_t> _incoming;

    void start(uint32_t device) {
        _device = device;
        for (const Peripheral *core : cores) {
            if (core->has_clock && !_irq) {
                _irq = new IrqLine(_nvic, core->block.name, core->block.irq);
            }
        }
        if (!_irq) {
            fail(here(), "starts USB {place}, but the USB core's clock is off");
        }
        if (_clocks.usb_hz < 47880000 || _clocks.usb_hz > 48120000) {
            fail(here(), "starts USB {place} with a clock of %.4g MHz, where it needs 48. If the board's crystal is another, give it as 'crystal'",
                 double(_clocks.usb_hz) / 1e6);
        }
        schedule(now() + attach_ps);
    }

    void queue(uint32_t function, uint32_t second_argument = 0, uint32_t third_argument = 0) {
        if (function != 0) {
            _calls.push_back({function, {_device, second_argument, third_argument, 0}});
            _irq->set(true);
        }
    }

    Call::Outcome call_next(Call &call) {
        if (_calls.empty()) {
            return Call::returns;
        }
        call = _calls.front();
        _calls.pop_front();
        _is_open |= _calls.empty();
        _irq->set(!_calls.empty());
        return Call::jumps;
    }

    void enumerate() {
        constexpr uint32_t full_speed = 1;
        _was_enumerated = true;
        queue(_symbols.set_speed, full_speed);
        queue(_symbols.reset);
        for (uint32_t offset = 0; offset < sizeof requests; offset += sizeof requests[0]) {
            queue(_symbols.setup_stage, requests_address + offset);
        }
    }

    void look_ahead() {
        if (_was_enumerated && due_ps() == never && (_in.is_armed || (_out.is_armed && !_incoming.empty()))) {
            schedule(now() + packet_ps);
        }
    }

    // The buffer is read only now, so firmware that reuses it too soon sends what a board would.
    void send_packet() {
        const uint32_t count = least(_in.size - _in.done, packet_bytes);
        const uint8_t *packet = _memory.find(_in.buffer + _in.done, count);
        if (count > 0 && !packet) {
            fail({}, "gives USB %u bytes at 0x%08X to send, where there is no memory", _in.size, _in.buffer);
        }
        if (count > 0 && _host.is_wired_to(usb_port)) {
            _host.send(usb_port, packet, count);
        }
        _in.done += count;
        if (_in.done == _in.size) {
            _in.is_armed = false;
            queue(_symbols.data_in_stage, _in.endpoint, _in.buffer + _in.done);
        }
    }

    void receive_packet() {
        _received_size = uint32_t(least<size_t>(_incoming.size(), least(_out.size, packet_bytes)));
        uint8_t *packet = _memory.find_ram(_out.buffer, _received_size);
        if (!packet) {
            fail({}, "gives USB a buffer at 0x%08X to receive into, where there is no RAM", _out.buffer);
        }
        for (uint32_t i = 0; i < _received_size; i++) {
            packet[i] = _incoming.front();
            _incoming.pop_front();
        }
        _out.is_armed = false;
        queue(_symbols.data_out_stage, _out.endpoint, _out.buffer + _received_size);
    }
};

} // namespace stm32
