// Decides that firmware hangs, and finds out why. Waiting for the host is not a hang, and neither is a delay of some seconds.
#pragma once

#include "core.h"
#include "spin.h"
#include "usage.h"

namespace stm32 {

// What has crossed the board's edge.
struct Traffic {
    // The last byte to or from the chip or the host, or change of one of the chip's pins.
    Ps latest_ps = 0;

    Ps chip_ps = 0;

    // The first fall of DRDY since the last SPI byte.
    Ps unread_since_ps = never;

    bool has_read_frame = false, has_reached_host = false;
};

class Vigil : public Timed {
public:
    Vigil(Machine &machine, const Core &core, Usage &usage, const Traffic &traffic)
        : _machine(machine), _core(core), _usage(usage), _traffic(traffic) {
        schedule(period_ps);
    }

    // Whether the host may start to talk: the firmware streams, or it listens and has done with the chip.
    bool is_ready() {
        const bool has_settled = _machine.is_listening() && now() - _traffic.chip_ps >= settled_ps;
        _is_ready |= !_machine.usb.is_enumerating() && (_traffic.has_read_frame || has_settled);
        return _is_ready;
    }

    // Whether a run that ended now could hide a hang.
    bool is_in_doubt() const { return (now() - _traffic.latest_ps > doubt_ps && !is_waiting_for_host()) || ignores_drdy(); }

    void on_round(const SpinFinder::Round &round) {
        const bool is_in_handler = _machine.nvic.current != exception::none;
        Wait &wait = is_in_handler ? _handler_wait : _thread_wait;
        if (round.signature != wait.signature) {
            wait = {round.signature, now(), now(), round.loads, here()};
        }
        wait.seen_ps = now();
        if (round.polled != 0 || now() - _examined_ps < millisecond) {
            return;
        }
        _examined_ps = now();
        if (round.loads ? !can_be_disturbed() : is_in_handler || !can_be_interrupted()) {
            hang(here(), "halts in an endless loop {place}" + why_undisturbed());
        }
    }

    // Every access of the processor to a peripheral.
    void on_access(const Peripheral &peripheral, uint32_t address, bool is_read) {
        Poll &poll = _polls[_machine.nvic.current != exception::none];
        if (!is_read || address != poll.address) {
            poll = {is_read ? address : 0, now(), now(), 0, {}};
            return;
        }
        poll.seen_ps = now();
        if (++poll.repeats == 1) {
            poll.place = here();
        }
        if (peripheral.block.kind == Kind::no_model && poll.repeats > 1 && now() - poll.since_ps >= millisecond && !_awaited.address) {
            _awaited = poll;
            warn(poll.place, "the firmware waits for %s {place}, which has no model and so never changes. That is a limit of emghil.",
                 _machine.name_of(address).c_str());
        }
    }

    void on_return(int number) {
        const Nvic::State &state = _machine.nvic.states[number];
        _repeats = state.lines_high > 0 && number == _returned_from && _thread_ps < _returned_ps ? _repeats + 1 : 0;
        _returned_from = number;
        _returned_ps = now();
        if (_repeats == storm_repeats) {
            warn(here(), "the handler of %s returns {place} without clearing its flag, so it runs again at once, and nothing else does.",
                 _machine.nvic.name_of(number).c_str());
        }
    }

    // Whenever the main program is interrupted, or sleeps.
    void on_thread_ran() { _thread_ps = now(); }

    void on_due() override {
        schedule(now() + period_ps);
        _usage.review();
        _thread_ps = _machine.nvic.current == exception::none ? now() : _thread_ps;
        const Ps silent_ps = now() - _traffic.latest_ps;
        if (ignores_drdy() && now() - _traffic.unread_since_ps >= long_patience_ps) {
            _has_named_drdy = true;
            hang({}, "never reads a frame: " + why_drdy_is_ignored());
        }
        if (_repeats >= storm_repeats && least(silent_ps, now() - _thread_ps) >= storm_patience_ps) {
            hang({}, "does nothing but handle " + _machine.nvic.name_of(_returned_from) + ", whose handler never clears its flag");
        }
        if (silent_ps < patience_ps || is_waiting_for_host()) {
            return;
        }
        if (const Poll *poll = stuck_poll(patience_ps)) {
            hang(poll->place, "waits for ever on " + _machine.name_of(poll->address) + " {place}" + why_stuck(poll->address));
        }
        if (now() - _thread_ps >= patience_ps && !_machine.system.sleeps_on_exit) {
            const Place place = _handler_wait.is_current() ? _handler_wait.place : here();
            hang(place, "never gets out of " + _machine.nvic.name_of(_machine.nvic.current) + " {place}" + why_blocked());
        }
        if (_thread_wait.is_current() && !_thread_wait.loads && now() - _thread_wait.since_ps >= patience_ps && !ignores_drdy()) {
            hang(_thread_wait.place, "halts in an endless loop {place}");
        }
        if (silent_ps >= long_patience_ps && !ignores_drdy()) {
            const Place place = _thread_wait.is_current() ? _thread_wait.place : here();
            hang(place, "hangs {place}: for 10 s it has neither talked to the chip, nor sent anything, nor listened to the host" + why_blocked());
        }
    }

    // What can be judged only at the end.
    void conclude() {
        if (!_traffic.has_read_frame && now() - _traffic.unread_since_ps > doubt_ps && !polls_drdy() && !_has_named_drdy) {
            warn({}, "the firmware reads no frame: %s.", why_drdy_is_ignored().c_str());
        }
        for (const IrqLine *line : _machine.nvic.lines) {
            if (is_shut_out(*line) && line->name.rfind("EXTI", 0) != 0) {
                warn({}, "%s is requested, but it is never enabled in the NVIC.", _machine.nvic.name_of(line->number).c_str());
            }
        }
        conclude_wiring();
    }

    bool missed_host() const {
        bool has_missed = false;
        for (const Usart *usart : _machine.usarts) {
            has_missed |= usart->missed_host;
        }
        return has_missed && !_traffic.has_reached_host;
    }

    bool missed_chip() const {
        bool has_missed = false;
        for (const Spi *spi : _machine.spis) {
            has_missed |= spi->missed_chip;
        }
        return has_missed && !_machine.pins.chip_spi;
    }

private:
    static constexpr Ps period_ps = 10 * millisecond, doubt_ps = 20 * millisecond, settled_ps = 250 * millisecond;

    // The second is for what could be a delay.
    static constexpr Ps patience_ps = 3 * second, long_patience_ps = 10 * second;
    static constexpr int storm_repeats = 1000;
    static constexpr Ps storm_patience_ps = 100 * millisecond;

    struct Wait {
        uint64_t signature;
        Ps since_ps, seen_ps;
        bool loads;
        Place place;

        bool is_current() const { return signature != 0 && now() - seen_ps <= 2 * period_ps; }
    };

    // Reads of one register, with no other access between them.
    struct Poll {
        uint32_t address;
        Ps since_ps, seen_ps;
        int64_t repeats;
        Place place;
    };

    Machine &_machine;
    const Core &_core;
    Usage &_usage;
    const Traffic &_traffic;
    Wait _thread_wait = {}, _handler_wait = {};

    // The main program's, and the handlers'.
    Poll _polls[2] = {};

    // The first wait for a register with no model.
    Poll _awaited = {};

    Ps _thread_ps = 0, _returned_ps = 0, _examined_ps = -millisecond;
    int _returned_from = exception::none, _repeats = 0;
    bool _is_ready = false, _has_named_drdy = false;

    // Firmware that has waited in vain for something of ours may well be stuck because of that.
    [[noreturn]] void hang(const Place &place, const std::string &what) {
        if (_awaited.address) {
            give_up(_awaited.place, "waits for %s {place}, which has no model", _machine.name_of(_awaited.address).c_str());
        }
        fail(place, "%s", what.c_str());
    }

    bool can_be_interrupted() const {
        const Nvic &nvic = _machine.nvic;
        const bool ticks = _machine.system.systick.interrupts() && nvic.group_priority(exception::systick) < _core.priority();
        return ticks || nvic.has_enabled_irq_above(_core.priority()) || nvic.next_above(_core.priority()) != exception::none;
    }

    bool can_be_disturbed() const {
        bool is_dma_running = false;
        for (const Dma *dma : _machine.dmas) {
            is_dma_running |= dma->is_running();
        }
        return is_dma_running || can_be_interrupted();
    }

    std::string why_undisturbed() const {
        if (_machine.nvic.current != exception::none) {
            return ", while it handles " + _machine.nvic.name_of(_machine.nvic.current) + why_blocked();
        }
        if (_core.is_masked()) {
            return ", with interrupts masked";
        }
        return _traffic.unread_since_ps == never ? "" : ", where no interrupt can reach it: " + why_drdy_is_ignored();
    }

    std::string why_blocked() const {
        const Nvic &nvic = _machine.nvic;
        const bool is_tick_blocked = _machine.system.systick.interrupts() && nvic.group_priority(exception::systick) >= _core.priority();
        if (!is_tick_blocked || !_handler_wait.loads || nvic.current == exception::none) {
            return _core.is_masked() ? ". Interrupts are masked" : "";
        }
        return ". SysTick cannot interrupt that, so a delay or timeout there never ends";
    }

    const Poll *stuck_poll(Ps for_ps) const {
        for (const Poll &poll : _polls) {
            const bool is_long = poll.repeats > 1 && now() - poll.since_ps >= for_ps && now() - poll.seen_ps <= 2 * period_ps;
            if (is_long && !is_delay(poll.address)) {
                return &poll;
            }
        }
        return nullptr;
    }

    // A clock that runs ends the wait for it.
    bool is_delay(uint32_t address) const {
        const Peripheral &peripheral = *_machine.peripheral_at(address);
        const bool is_timer = peripheral.block.kind == Kind::timer || peripheral.block.kind == Kind::wide_timer;
        return &peripheral == &_machine.system || (is_timer && peripheral.has_clock && peripheral.why_stuck().empty());
    }

    std::string why_stuck(uint32_t address) const {
        const Peripheral &peripheral = *_machine.peripheral_at(address);
        if (!peripheral.has_clock) {
            return text(": the clock of %s is off (%s)", peripheral.block.name, _machine.rcc->gate_of(peripheral.block).c_str());
        }
        const std::string why = peripheral.why_stuck();
        return why.empty() ? why : ": " + why;
    }

    bool is_waiting_for_host() const {
        const Poll *poll = stuck_poll(doubt_ps);
        const Kind kind = poll ? _machine.peripheral_at(poll->address)->block.kind : Kind::usart;
        const bool is_free = now() - _thread_ps <= doubt_ps || _machine.system.sleeps_on_exit;
        return _machine.is_listening() && is_free && (kind == Kind::usart || kind == Kind::gpio || kind == Kind::dma);
    }

    bool polls_drdy() const { return _machine.pins.drdy_read_ps >= _traffic.unread_since_ps; }

    bool ignores_drdy() const {
        return !_traffic.has_read_frame && _traffic.unread_since_ps != never && !polls_drdy() && !_machine.is_listening();
    }

    bool is_shut_out(const IrqLine &line) const {
        return now() - line.first_high_ps > 5 * doubt_ps && !_machine.nvic.states[line.number].was_ever_enabled;
    }

    std::string why_drdy_is_ignored() const {
        const int pin = _machine.pins.chip.pin_of(Wire::drdy);
        if (pin == no_pin) {
            return "the chip converts, but its DRDY is mapped to no pin";
        }
        std::string why = _machine.pins.exti->missing_link(pin);
        if (_machine.pins.setup_of(pin).mode == PinSetup::analog) {
            why = "it is in analog mode";
        } else if (why.empty()) {
            why = _core.is_masked() ? "interrupts are masked" : "its handler starts no transfer";
        }
        return text("DRDY falls on %s, but that pin is not polled, and %s", pin_name(pin).c_str(), why.c_str());
    }

    void conclude_wiring() const {
        const Pins &pins = _machine.pins;
        for (int pin = 0; pin < pin_count; pin++) {
            const Wire wire = pins.chip.wire_at(pin);
            const bool is_chip_input = wire == Wire::cs || wire == Wire::control;
            const std::string why = is_chip_input && pins.ports[pin / 16] ? pins.ports[pin / 16]->why_undriven(pin % 16) : "";
            if (!why.empty()) {
                warn({}, "the firmware writes to %s, but %s, so the chip sees nothing.", pin_name(pin).c_str(), why.c_str());
            }
        }
        for (const Spi *spi : _machine.spis) {
            if (missed_chip() && spi->missed_chip && pins.selections == 0 && !pins.chip.is_selected()) {
                const bool has_guess = spi->likely_cs != no_pin && pins.chip.wire_at(spi->likely_cs) == Wire::nothing;
                const std::string name = has_guess ? pin_name(spi->likely_cs) : "";
                const std::string guess = text(" It lowers %s before a transfer: if that is CS, map it (cs=%s).", name.c_str(), name.c_str());
                warn({}, "the firmware uses %s, but never while the chip's CS is low.%s", spi->block.name, has_guess ? guess.c_str() : "");
            }
        }
    }
};

} // namespace stm32
