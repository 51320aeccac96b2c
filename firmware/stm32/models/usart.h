// An asynchronous USART, both ways (RM0090 30.3). The host is taken to use the same rate and format; the runner checks the rate.
#pragma once

#include <deque>

#include "dma.h"
#include "gpio.h"

namespace stm32 {

class Usart : public Peripheral {
public:
    DmaRequest tx_request, rx_request;

    // It has sent bytes for the host that reached no pin.
    bool missed_host = false;

    Usart(const Block &block, const Clock &clock, Nvic &nvic, Pins &pins, HostWires &host)
        : Peripheral(block), tx_request(block, Signal::tx), rx_request(block, Signal::rx), _clock(clock), _host(host),
          _port(block.name[strlen(block.name) - 1] - '1'), _irq(nvic, block.name, block.irq), _tx_pins(pins, block, Signal::tx),
          _rx_pins(pins, block, Signal::rx), _sender(*this, &Usart::on_sent), _receiver(*this, &Usart::on_received) {}

    // Whether the firmware would notice a byte from the host.
    bool is_listening() const {
        const bool is_polled = _idle_polls >= polls_of_a_listener && now() - _polled_ps < 100 * millisecond;
        return receives() && _host.is_wired_to(_port) && (is_polled || (_cr1 & (RXNEIE | IDLEIE)) || (_cr3 & DMAR));
    }

    void receive(const uint8_t *bytes, size_t count) {
        if (!receives() || !_host.is_wired_to(_port) || count == 0) {
            return;
        }
        if (_rx_pins.pin() == no_pin) {
            if (is_listening()) {
                warn({}, "the host's bytes do not reach %s, whose RX is on no pin. %s.", block.name, _rx_pins.advice().c_str());
            }
            return;
        }
        if (_incoming.empty()) {
            _receiver.schedule(now() + frame_ps());
        }
        _incoming.insert(_incoming.end(), bytes, bytes + least(count, most_waiting_bytes - _incoming.size()));
    }

    // Gives the host the bytes that have left so far.
    void flush() {
        if (!_burst.empty()) {
            _host.send(_port, _burst.data(), _burst.size());
            _burst.clear();
        }
    }

    uint32_t read(uint32_t offset) override {
        switch (offset) {
        case SR: return read_status();
        case DR: return read_data();
        case BRR: return _brr;
        case CR1: return _cr1;
        case CR2: return _cr2;
        case CR3: return _cr3;
        default: return 0;
        }
    }

    void write(uint32_t offset, Write write) override {
        const bool was_sending = sends();
        switch (offset) {
        case SR: _sr &= ~(write.zeros() & (TC | RXNE)); break;
        case DR: write_data(uint8_t(write.value)); break;
        case BRR: _brr = write.onto(_brr) & 0xFFFF; break;
        case CR1: _cr1 = write.onto(_cr1) & ~SBK; break;
        case CR2: _cr2 = write.onto(_cr2); break;
        case CR3: _cr3 = write.onto(_cr3); break;
        default: break;
        }
        _owes_idle_frame |= sends() && !was_sending;
        carry_on();
    }

    void reset() override {
        _brr = 0;
        _cr1 = 0;
        _cr2 = 0;
        _cr3 = 0;
        _sr = TXE | TC;
        carry_on();
    }

    const char *register_name(uint32_t offset) const override { return offset == SR ? "SR" : nullptr; }

    std::string why_stuck() const override {
        if (!(_cr1 & UE)) {
            return "it is not enabled (UE in CR1)";
        }
        if (divider() < 8) {
            return "it has no baud rate (BRR)";
        }
        return _cr1 & TE ? "" : "its transmitter is off (TE in CR1)";
    }

private:
    static constexpr uint32_t SR = 0x00, DR = 0x04, BRR = 0x08, CR1 = 0x0C, CR2 = 0x10, CR3 = 0x14;
    static constexpr uint32_t ORE = bit(3), IDLE = bit(4), RXNE = bit(5), TC = bit(6), TXE = bit(7);
    static constexpr uint32_t SBK = bit(0), RE = bit(2), TE = bit(3), IDLEIE = bit(4), RXNEIE = bit(5), TCIE = bit(6), TXEIE = bit(7);
    static constexpr uint32_t PS = bit(9), PCE = bit(10), M = bit(12), UE = bit(13), OVER8 = bit(15);
    static constexpr uint32_t EIE = bit(0), DMAR = bit(6), DMAT = bit(7);

    // Sending reads the status once or twice while the line is idle.
    static constexpr int polls_of_a_listener = 3;

    class Side : public Timed {
    public:
        Side(Usart &usart, void (Usart::*action)()) : _usart(usart), _action(action) {}
        void on_due() override { (_usart.*_action)(); }

    private:
        Usart &_usart;
        void (Usart::*_action)();
    };

    enum class Shifting { nothing, idle_frame, byte };

    const Clock &_clock;
    HostWires &_host;
    const int _port;
    IrqLine _irq;
    SignalPins _tx_pins, _rx_pins;
    Side _sender, _receiver;
    uint32_t _sr = TXE | TC, _brr = 0, _cr1 = 0, _cr2 = 0, _cr3 = 0;

    // The flags that the last read of SR showed. Several are cleared by that, and then an access to DR.
    uint32_t _seen = 0;

    uint8_t _to_send = 0, _shift_out = 0, _received = 0;
    Shifting _shifting = Shifting::nothing;
    bool _owes_idle_frame = false;
    std::vector<uint8_t> _burst;
    std::deque<uint8_t> _incoming;
    Ps _burst_ps = 0, _polled_ps = 0;
    int _idle_polls = 0;
    Place _place = {};

    uint32_t divider() const { return _cr1 & OVER8 ? (_brr >> 4) * 8 + (_brr & 7) : _brr; }
    bool sends() const { return (_cr1 & UE) && (_cr1 & TE) && divider() >= 8; }
    bool receives() const { return has_clock && (_cr1 & UE) && (_cr1 & RE) && divider() >= 8; }
    void note_rate() { _host.note_rate(_port, double(_clock.hz()) / divider()); }

    Ps frame_ps() const {
        static constexpr int stop_half_bits[4] = {2, 1, 4, 3};
        const int half_bits = 2 * (_cr1 & M ? 10 : 9) + stop_half_bits[field(_cr2, 13, 12)];
        return _clock.duration_of(int64_t(half_bits) * most(divider(), 8u)) / 2;
    }

    uint32_t read_status() {
        _seen = _sr;
        if (_shifting == Shifting::nothing) {
            effects.holds_until(_idle_polls < polls_of_a_listener ? now() : never);
            _idle_polls = least(_idle_polls + 1, polls_of_a_listener);
            _polled_ps = now();
        } else {
            effects.is_work |= !(_cr3 & DMAT) && !(_cr1 & TXEIE);
        }
        return _sr;
    }

    uint32_t read_data() {
        if (_sr & ORE) {
            warn(rx_request.place(), "%s overruns: the firmware reads DR too late {place}, and bytes from the host are lost.", block.name);
        }
        if ((_sr & RXNE) && divider() >= 8) {
            note_rate();
        }
        const uint32_t cleared = _sr & (RXNE | (_seen & (ORE | IDLE)));
        const uint8_t value = _received;
        effects.changed |= cleared != 0;
        _sr &= ~cleared;
        _seen &= TC;
        carry_on();
        return value;
    }

    void write_data(uint8_t value) {
        _place = tx_request.place();
        if (!(_sr & TXE) && sends()) {
            warn(_place, "the firmware writes %s_DR before TXE is set {place}, and overwrites a byte that was not sent.", block.name);
        }
        _sr &= ~(TXE | (_seen & TC));
        _seen &= ~TC;
        _to_send = value;
        _idle_polls = 0;
    }

    // With eight bits to a word, parity takes the place of the highest.
    uint8_t on_line(uint8_t value) {
        if ((_cr1 & (PCE | M)) != PCE) {
            return value;
        }
        const bool parity = __builtin_parity(value & 0x7Fu) != ((_cr1 & PS) != 0);
        return uint8_t((value & 0x7F) | parity << 7);
    }

    void carry_on() {
        if (sends() && _shifting == Shifting::nothing && (_owes_idle_frame || !(_sr & TXE))) {
            _shifting = _owes_idle_frame ? Shifting::idle_frame : Shifting::byte;
            _owes_idle_frame = false;
            _shift_out = on_line(_to_send);
            _sr |= _shifting == Shifting::byte ? TXE : 0;
            _sender.schedule(now() + frame_ps());
        }
        tx_request.set((_cr3 & DMAT) && (_sr & TXE));
        rx_request.set((_cr3 & DMAR) && (_sr & RXNE));
        const bool reports_overrun = (_cr1 & RXNEIE) || ((_cr3 & EIE) && (_cr3 & DMAR));

        // The enable bits of CR1 lie where their flags do in SR.
        _irq.set((_sr & _cr1 & (IDLE | RXNE | TC | TXE)) || (reports_overrun && (_sr & ORE)));
    }

    void on_sent() {
        if (_shifting == Shifting::byte && _host.is_wired_to(_port)) {
            put_on_wire();
        }
        _sr |= _shifting == Shifting::byte && (_sr & TXE) ? TC : 0;
        _shifting = Shifting::nothing;
        carry_on();
        if (_shifting == Shifting::nothing || now() - _burst_ps >= millisecond) {
            flush();
        }
    }

    void put_on_wire() {
        if (_tx_pins.pin() == no_pin) {
            if (missed_host) {
                return;
            }
            missed_host = true;
            warn(_place, "the firmware sends on %s {place}, but TX is on no pin, so the host gets nothing. %s.", block.name,
                 _tx_pins.advice().c_str());
            return;
        }
        if (_burst.empty()) {
            _burst_ps = now();
            note_rate();
        }
        _burst.push_back(_shift_out);
    }

    // Called at the end of each frame, and once more when the line has been idle for one.
    void on_received() {
        if (_incoming.empty()) {
            _sr |= IDLE;
        } else {
            if (_sr & RXNE) {
                _sr |= ORE;
            } else if (receives()) {
                _received = _incoming.front();
                _sr |= RXNE;
            }
            _incoming.pop_front();
            _receiver.schedule(now() + frame_ps());
        }
        carry_on();
    }
};

} // namespace stm32
