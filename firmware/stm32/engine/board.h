// The wires from the processor to the chip and the host, which are both in the runner. Asking it costs two process switches,
// so DRDY and the bytes of a frame come from what its last answer foretold, for as long as that lasts.
#pragma once

#include "pipe.h"
#include "vigil.h"

namespace stm32 {

class Board : public ChipWires, public HostWires, public Timed {
public:
    Traffic traffic;

    Board(Pipe &pipe, const Setup &setup) : _pipe(pipe), _setup(setup) {
        for (int pin = pin_count - 1; pin >= 0; pin--) {
            _pins[int(setup.wires[pin])] = pin;
        }
    }

    void connect(Machine &machine, Usage &usage, Vigil &vigil) {
        _machine = &machine;
        _usage = &usage;
        _vigil = &vigil;
        on_due();
    }

    Wire wire_at(int pin) const override { return _setup.wires[pin]; }
    int pin_of(Wire wire) const override { return _pins[int(wire)]; }
    bool is_selected() const override { return pin_of(Wire::cs) == no_pin || _selects_low > 0; }
    bool is_drdy_high() const override { return _is_drdy_high; }

    void drive(int pin, Level level) override {
        if (wire_at(pin) == Wire::cs) {
            _selects_low += int(level == Level::low) - int(_is_low[pin]);
            _is_low[pin] = level == Level::low;
        }
        note_chip_traffic(wire_at(pin) == Wire::sclk && is_selected());
        _held_changes.push_back({pin, level, here()});
        if (!_is_shifting) {
            post_changes();
        }
    }

    bool is_dout_high() override {
        if (!_knows_dout && !_is_shifting) {
            look();
            schedule(now());

            // DOUT follows an edge of SCLK with a delay.
            _knows_dout = now() - traffic.chip_ps >= microsecond;
        }
        return _known.dout_high != 0;
    }

    // The byte is handed over at its end and stamped with its start, so the chip's time never runs ahead of the processor's.
    // Until then, all else that concerns the chip waits.
    void begin_byte(const SpiByte &byte, const Place &place) override {
        _is_shifting = true;
        _byte = byte;
        _byte_place = place;
        _byte_ps = now();
        note_chip_traffic(is_selected());
    }

    uint8_t end_byte() override {
        emghil::SpiTiming timing = {};
        timing.byte_ps = 16 * _byte.half_clock_ps;
        timing.mode = _byte.mode;
        timing.lsb_first = _byte.lsb_first;
        const bool is_previewed = _byte.sent == 0 && _preview_used < _known.preview_length && now() < _known.preview_until_ps &&
                                  memcmp(&timing, &_previewed_timing, sizeof timing) == 0;
        _pipe.post(is_previewed ? Message::previewed_transfer : Message::transfer, _byte_ps, 0, _byte_place, timing, _byte.sent);
        if (!is_previewed) {
            await_answer();
            note_frames();
            _previewed_timing = timing;
        }
        const uint8_t received = is_previewed ? _preview[_preview_used++] : _data[0];
        _is_shifting = false;
        _knows_dout = false;
        post_changes();
        if (!is_previewed || due_ps() == never || now() >= _known.pause_ps) {
            on_due();
        }
        return received;
    }

    bool is_wired_to(int port) const override { return _setup.host_port < 0 || _setup.host_port == port; }

    void send(int port, const uint8_t *bytes, size_t count) override {
        traffic.latest_ps = now();
        traffic.has_reached_host = true;
        _pipe.post(Message::serial, now(), port, std::string_view(reinterpret_cast<const char *>(bytes), count));
    }

    void note_rate(int port, double baud) override {
        if (baud != _rates[port]) {
            _rates[port] = baud;
            _pipe.post(Report::uart_rate, now(), port, baud);
        }
    }

    void on_due() override {
        if (!_is_shifting && now() >= _known.pause_ps) {
            pause();
        }
        if (!_is_shifting && now() >= _known.drdy_known_ps) {
            look();
        }
        follow_drdy();
        Ps next_ps = never;
        for (Ps time_ps : {_known.pause_ps, _known.drdy_edge_ps, _known.drdy_known_ps}) {
            next_ps = time_ps > now() ? least(next_ps, time_ps) : next_ps;
        }

        // What had to wait for a byte's end is seen to there.
        const bool is_waiting = _is_shifting && now() >= _known.drdy_known_ps;
        schedule(is_waiting ? never : next_ps);
    }

    // When the firmware has died.
    void post_last_words() {
        if (_machine && !_is_concluded) {
            _is_concluded = true;
            post_figures();
            _vigil->conclude();
        }
    }

private:
    using Message = emghil::Message;

    struct Change {
        int pin;
        Level level;
        Place place;
    };

    Pipe &_pipe;
    const Setup &_setup;
    Machine *_machine = nullptr;
    Usage *_usage = nullptr;
    Vigil *_vigil = nullptr;

    // By Wire.
    int _pins[7] = {no_pin, no_pin, no_pin, no_pin, no_pin, no_pin, no_pin};
    bool _is_low[pin_count] = {};
    int _selects_low = 0;
    double _rates[usb_port] = {};

    emghil::Answer _known = {};
    std::vector<uint8_t> _data;
    uint8_t _preview[emghil::longest_preview];
    int64_t _preview_used = 0, _falls_seen = 0;
    emghil::SpiTiming _previewed_timing = {};
    bool _is_drdy_high = true, _knows_dout = false, _has_new_frame = false, _is_concluded = false;

    bool _is_shifting = false;
    SpiByte _byte = {};
    Place _byte_place = {};
    Ps _byte_ps = 0;
    std::vector<Change> _held_changes;

    void note_chip_traffic(bool is_clocked) {
        traffic.latest_ps = now();
        traffic.chip_ps = now();
        traffic.unread_since_ps = is_clocked ? never : traffic.unread_since_ps;
    }

    // The last byte of every answer says whether a frame has been read since the answer before.
    void await_answer() {
        _pipe.flush();
        _pipe.receive(&_known, sizeof _known);
        _pipe.receive(_preview, size_t(_known.preview_length));
        _data.resize(size_t(_known.data_length));
        _pipe.receive(_data.data(), _data.size());
        _has_new_frame |= _data.back() != 0;
        traffic.has_read_frame |= _has_new_frame;
        _data.pop_back();
        _preview_used = 0;
    }

    void note_frames() {
        if (_has_new_frame) {
            _has_new_frame = false;
            _usage->on_frame();
        }
    }

    void look() {
        _pipe.post(Message::look, now(), 0);
        await_answer();
        if (!_machine->pins.chip_spi) {
            note_frames();
        }
    }

    void post_changes() {
        for (const Change &change : _held_changes) {
            _pipe.post(Message::pin, now(), change.pin, change.place, change.level);
            _preview_used = _known.preview_length;
            _knows_dout = false;
            if (wire_at(change.pin) == Wire::control || wire_at(change.pin) == Wire::sclk) {
                _known.drdy_known_ps = 0;
                schedule(now());
            }
        }
        _held_changes.clear();
    }

    void set_drdy(bool high) {
        if (high != _is_drdy_high) {
            _is_drdy_high = high;
            _machine->pins.on_drdy(high);
        }
    }

    void follow_drdy() {
        const bool has_changed = now() >= _known.drdy_edge_ps;
        const bool was_high = _known.drdy_high != 0;
        const int64_t falls = _known.drdy_falls + (has_changed && was_high ? 1 : 0);
        if (falls > _falls_seen) {
            _falls_seen = falls;
            traffic.unread_since_ps = least(traffic.unread_since_ps, now());
            set_drdy(true);
            set_drdy(false);
        }
        set_drdy(was_high != has_changed);
    }

    Ps awaited_drdy_ps() const {
        const Pins &pins = _machine->pins;
        const bool interrupts = pin_of(Wire::drdy) != no_pin && pins.exti->missing_link(pin_of(Wire::drdy)).empty();
        return interrupts ? now() : pins.drdy_read_ps;
    }

    void pause() {
        while (now() >= _known.pause_ps) {
            const Status status{_vigil->is_in_doubt(), _vigil->missed_chip(), awaited_drdy_ps(), _machine->is_listening()};
            _pipe.post(Message::pause, now(), _vigil->is_ready(), status);
            await_answer();
            const Request request = Request(_data[0]);
            _machine->receive(_data.data() + 1, _data.size() - 1);
            if (request == Request::measure) {
                post_figures();
            } else if (request == Request::conclude) {
                conclude();
            }
        }
    }

    void conclude() {
        _is_concluded = true;
        _vigil->conclude();
        if (_vigil->missed_host()) {
            fail({}, "never reaches the host: all that it sends goes to a UART whose TX is on no pin");
        }
    }

    void post_figures() {
        for (Usart *usart : _machine->usarts) {
            usart->flush();
        }
        for (size_t index = 0; index < _usage->busy_ps.size(); index++) {
            if (_usage->busy_ps[index] != 0) {
                _pipe.post(Report::profile, now(), 0, int64_t(Memory::flash_start + 2 * index), _usage->busy_ps[index]);
            }
        }
        _usage->count_masked();
        _pipe.post(Report::figures, now(), 0,
                   Figures{_usage->counted_ps, _usage->counted_idle_ps, _usage->longest_masked_ps, _usage->stack_peak,
                           _usage->masked_place, _usage->stack_place});
    }
};

} // namespace stm32
