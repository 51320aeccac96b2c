// Finds loops that only wait. A round that ends with the registers and RAM that it began with, and changed no peripheral,
// will repeat until something happens. So whole rounds up to the next event can be skipped, and nothing is different for it.
#pragma once

#include "../models/peripheral.h"
#include "costs.h"
#include "unicorn.h"

namespace stm32 {

class SpinFinder {
public:
    struct Round {
        Ps length_ps;

        // How long further rounds are sure to be the same.
        Ps repeats_until_ps;

        bool is_work, loads;

        // The last register that it read; 0 if it read none.
        uint32_t polled;

        // Differs between two loops, and between two states of one.
        uint64_t signature;
    };

    explicit SpinFinder(const Unicorn &unicorn) : _unicorn(unicorn) {}

    uint16_t traits_seen = 0;
    uint32_t polled = 0;

    // Something has changed that the registers and RAM do not show.
    void disturb() {
        _is_probing = false;
        _patience = least_patience;
        _rest = 0;
    }

    void before_store(uint8_t *bytes, unsigned size, uint32_t value) {
        if (!_is_probing || memcmp(bytes, &value, size) == 0) {
            return;
        }
        if (_store_count == most_stores) {
            give_up();
            return;
        }
        Store &store = _stores[_store_count++];
        store = {bytes, size, 0};
        memcpy(&store.old, bytes, size);
    }

    // At a branch backwards. True if that ends a round which changed nothing.
    bool went_back(uint32_t address, Round &round) {
        if (effects.changed) {
            effects.changed = false;
            disturb();
        }
        if (!_is_probing) {
            if (_rest > 0) {
                _rest--;
            } else {
                begin(address);
            }
            return false;
        }
        if (address == _address && is_as_it_was()) {
            describe(round);
            _patience = most(_patience, _branches + least_patience);
            return true;
        }

        // The first round of a loop often differs from the rest.
        if (address == _address && _is_first_round) {
            take_registers();
            begin_round();
            _is_first_round = false;
        } else if (++_branches > _patience) {
            give_up();
        }
        return false;
    }

    // After a round that went_back has reported, and any skip.
    void begin_round() {
        _start_ps = now();
        _events_run = timeline.events_run;
        _store_count = 0;
        _branches = 0;
        traits_seen = 0;
        polled = 0;
        effects = {};
    }

private:
    static constexpr int register_count = 16;
    static constexpr int registers[register_count] = {66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, Unicorn::r12, Unicorn::sp, Unicorn::lr, Unicorn::xpsr};

    // In branches backwards. A loop that is not found at first is looked for over longer stretches, and less often.
    static constexpr unsigned least_patience = 2, most_patience = 256, rest_per_patience = 4;
    static constexpr unsigned most_stores = 48;

    struct Store {
        uint8_t *bytes;
        unsigned size;
        uint32_t old;
    };

    const Unicorn &_unicorn;
    bool _is_probing = false, _is_first_round = false;
    uint32_t _address = 0, _values[register_count] = {};
    Ps _start_ps = 0;
    uint64_t _events_run = 0;
    unsigned _branches = 0, _patience = least_patience, _rest = 0, _store_count = 0;
    Store _stores[most_stores];

    void begin(uint32_t address) {
        _is_probing = true;
        _is_first_round = true;
        _address = address;
        take_registers();
        begin_round();
    }

    void give_up() {
        _is_probing = false;
        _rest = rest_per_patience * _patience;
        _patience = least(2 * _patience, most_patience);
    }

    void take_registers() {
        for (int i = 0; i < register_count; i++) {
            _values[i] = _unicorn.get(registers[i]);
        }
    }

    bool is_as_it_was() const {
        // The FPU's registers are not compared.
        if (traits_seen & trait::uses_fpu) {
            return false;
        }
        for (int i = 0; i < register_count; i++) {
            if (_values[i] != _unicorn.get(registers[i])) {
                return false;
            }
        }
        for (unsigned i = 0; i < _store_count; i++) {
            if (is_first_at_its_address(i) && memcmp(_stores[i].bytes, &_stores[i].old, _stores[i].size) != 0) {
                return false;
            }
        }
        return true;
    }

    bool is_first_at_its_address(unsigned index) const {
        for (unsigned i = 0; i < index; i++) {
            if (_stores[i].bytes == _stores[index].bytes && _stores[i].size >= _stores[index].size) {
                return false;
            }
        }
        return true;
    }

    void describe(Round &round) {
        const bool was_quiet = _events_run == timeline.events_run;
        round.length_ps = now() - _start_ps;
        round.repeats_until_ps = was_quiet ? least(effects.steady_until_ps, timeline.attention_ps) : 0;
        round.is_work = effects.is_work;
        round.loads = traits_seen & trait::loads;
        round.polled = polled;
        round.signature = _address;
        for (uint32_t value : _values) {
            round.signature = round.signature * 1099511628211u + value;
        }
        _is_first_round = true;
    }
};

} // namespace stm32
