// Runs the firmware on Unicorn. A hook before each instruction keeps the time, and lets events and interrupts in.
#pragma once

#include "calls.h"
#include "costs.h"
#include "vigil.h"

namespace stm32 {

class Processor {
public:
    Processor(Unicorn &unicorn, Machine &machine, Core &core, Usage &usage, Vigil &vigil, const UsbSymbols &usb)
        : _unicorn(unicorn), _machine(machine), _nvic(machine.nvic), _core(core), _usage(usage), _vigil(vigil), _spin(unicorn),
          _ram(machine.memory.regions[0].bytes), _costs(usage.busy_ps.size()) {
        for (uint32_t function : {usb.start, usb.transmit, usb.prepare_receive, usb.received_size, usb.interrupt}) {
            const size_t index = (function - Memory::flash_start) / 2;
            if (index < _costs.size()) {
                _costs[index] = look_up(function);
                _costs[index].traits |= trait::is_taken_over;
            }
        }
    }

    bool attach() {
        bool is_attached = _unicorn.open(!_machine.part.is_f1());
        for (Memory::Region &region : _machine.memory.regions) {
            is_attached = is_attached && _unicorn.map_read_only(region.start, region.bytes.data(), region.bytes.size());
        }
        return is_attached && map_io<Machine::peripherals_start>(0x100000) && map_io<0x50000000>(0x100000) &&
               map_io<system_block.base>(0x100000) && map_io<ram_bits_start>(bits_size) && map_io<peripheral_bits_start>(bits_size) &&
               _unicorn.hook(Unicorn::on_instruction, &instruction_hook, this) &&
               _unicorn.hook(Unicorn::on_exception, &exception_hook, this) && _unicorn.hook(Unicorn::on_bad_access, &access_hook, this);
    }

    Place place() const { return _calls.place(_pc); }

    // Starts as a reset, or a boot loader, would.
    [[noreturn]] void run(uint32_t vector_table) {
        _machine.system.vector_table = vector_table == Memory::flash_start ? 0 : vector_table;
        _unicorn.set(Unicorn::sp, _machine.memory.word_at(vector_table) & ~3u);
        _usage.start_stack(_unicorn.get(Unicorn::sp));
        go_to(_machine.memory.word_at(vector_table + 4) & ~1u);
        for (;;) {
            _stop = Stop::by_itself;
            const int error = _unicorn.run(_next_pc);
            resolve_stop(error);
        }
    }

private:
    enum class Stop { by_itself, interrupt, taken_over, svc, exception_return };

    static constexpr uint32_t ram_bits_start = 0x22000000, peripheral_bits_start = 0x42000000, bits_size = 0x2000000;
    static constexpr int entry_cycles = 12, return_cycles = 10;

    // A guess at the work of the USB driver that is left out.
    static constexpr int taken_over_cycles = 200;

    Unicorn &_unicorn;
    Machine &_machine;
    Nvic &_nvic;
    Core &_core;
    Usage &_usage;
    Vigil &_vigil;
    SpinFinder _spin;
    CallStack _calls;
    std::vector<uint8_t> &_ram;
    std::vector<Cost> _costs;
    Stop _stop = Stop::by_itself;

    // The instruction under way, and the one that follows it in memory.
    uint32_t _pc = 0, _next_pc = 0;
    uint16_t _traits = 0;

    // Unicorn cannot stop inside an IT block, so interrupts wait for its end.
    uint32_t _it_start = 0, _it_size = 0;

    bool _has_let_call_pass = false;
    Ps _returned_ps = -1;

    void spend(int64_t cycles) {
        const Ps length_ps = cycles * _machine.clocks.hclk.period_ps();
        timeline.now_ps += length_ps;
        _usage.add_busy(_pc, length_ps);
    }

    void go_to(uint32_t address) {
        _next_pc = address;
        _traits = 0;
        _it_size = 0;
    }

    uint16_t half_word_at(uint32_t address) const {
        const uint8_t *bytes = _machine.memory.find(address, 2);
        return bytes ? uint16_t(bytes[0] | bytes[1] << 8) : 0;
    }

    Cost look_up(uint32_t address) const { return cost_of(half_word_at(address), half_word_at(address + 2), _machine.part.is_f1()); }

    Cost cost_at(uint32_t address) {
        const size_t index = (address - Memory::flash_start) / 2;
        if (index >= _costs.size()) {
            return look_up(address);
        }
        if (_costs[index].cycles == 0) {
            _costs[index] = look_up(address);
        }
        return _costs[index];
    }

    static void instruction_hook(void *, uint64_t address, uint32_t size, void *self) {
        static_cast<Processor *>(self)->before_instruction(uint32_t(address), size);
    }

    void before_instruction(uint32_t address, uint32_t size) {
        if (_traits & (trait::lowers_sp | trait::sets_masks | trait::sets_msp | trait::sev)) {
            after_special_instruction();
        }
        if (address != _next_pc) {
            after_jump(address);
        }
        const Cost cost = cost_at(address);
        const bool needs_look = now() >= timeline.attention_ps || (cost.traits & (trait::is_taken_over | trait::starts_it | trait::uses_fpu));
        if (needs_look && !may_execute(address, cost.traits)) {
            go_to(address);
            _unicorn.stop();
            return;
        }
        _pc = address;
        _next_pc = address + size;
        _traits = cost.traits;
        _spin.traits_seen |= cost.traits;
        spend(cost.cycles);
    }

    void after_special_instruction() {
        _nvic.has_event |= (_traits & trait::sev) != 0;
        if (_traits & trait::sets_msp) {
            _usage.start_stack(_unicorn.get(Unicorn::msp));
        } else if (_traits & trait::sets_masks) {
            _core.read_masks();
            _usage.set_masked(_core.is_masked());

            // So that a loop with a critical section in it can still be skipped.
            timeline.attention_ps = _nvic.first_pending() == exception::none ? timeline.next_ps : 0;
        } else if (_core.is_on_main_stack()) {
            _usage.main_stack_is_at(_unicorn.get(Unicorn::sp));
        }
    }

    void after_jump(uint32_t address) {
        // The hook is not called for the instructions that an IT block leaves out.
        if (_next_pc - _it_start < _it_size && address > _pc && address <= _it_start + _it_size) {
            spend((address - _next_pc + 3) / 4);
            return;
        }
        _it_size = 0;
        spend((_traits & trait::branches ? 1 : 2) + _machine.flash->branch_cycles());
        if (_traits & trait::calls) {
            _calls.call(_pc, _next_pc);
        } else if (!(_traits & trait::branches)) {
            _calls.jump(address);
        } else if (SpinFinder::Round round; address <= _pc && _spin.went_back(address, round)) {
            skip_rounds(round);
        }
    }

    void skip_rounds(const SpinFinder::Round &round) {
        const Ps room_ps = round.repeats_until_ps - now();
        const Ps skipped_ps = room_ps > round.length_ps ? (room_ps - 1) / round.length_ps * round.length_ps : 0;
        if (room_ps > 0) {
            _vigil.on_round(round);
        }
        timeline.now_ps += skipped_ps;
        if (round.is_work || _nvic.current != exception::none) {
            _usage.add_busy(_pc, skipped_ps);
        } else {
            _usage.add_busy(_pc, -round.length_ps);
            _usage.add_idle(round.length_ps + skipped_ps);
        }
        _spin.begin_round();
    }

    bool may_execute(uint32_t address, uint16_t traits) {
        if (now() >= timeline.attention_ps && address - _it_start >= _it_size) {
            timeline.run_due();
            timeline.attention_ps = timeline.next_ps;
            if (_nvic.next_above(_core.priority()) != exception::none) {
                _stop = Stop::interrupt;
                return false;
            }
        }
        if ((traits & trait::is_taken_over) && !_has_let_call_pass) {
            _stop = Stop::taken_over;
            return false;
        }
        _has_let_call_pass &= !(traits & trait::is_taken_over);
        if ((traits & trait::uses_fpu) && !_machine.system.is_fpu_enabled) {
            _pc = address;
            fail(here(), "gets a hard fault {place}: it uses the FPU, %s",
                 _machine.part.is_f1() ? "which this part lacks" : "which it has not enabled in CPACR");
        }
        if (traits & trait::starts_it) {
            _it_start = address + 2;
            _it_size = 0;
            for (int count = 4 - __builtin_ctz(half_word_at(address)); count > 0; count--) {
                _it_size += is_wide(half_word_at(_it_start + _it_size)) ? 4 : 2;
            }
        }
        return true;
    }

    static void exception_hook(void *, uint32_t number, void *self) { static_cast<Processor *>(self)->on_exception(number); }

    void on_exception(uint32_t number) {
        if (number == Unicorn::breakpoint) {
            fail(here(), "gets a hard fault {place}: it executes BKPT, %swhich needs a debugger",
                 half_word_at(_pc) == 0xBEAB ? "for semihosting (is printf not sent to a UART?), " : "");
        }
        if (number == Unicorn::data_abort) {
            fail(here(), "gets a hard fault {place}: it makes an unaligned access");
        }
        if (number != Unicorn::svc && number != Unicorn::exception_exit) {
            fail_to_execute(_unicorn.get(Unicorn::pc));
        }
        _stop = number == Unicorn::svc ? Stop::svc : Stop::exception_return;
        _unicorn.stop();
    }

    [[noreturn]] void fail_to_execute(uint32_t address) const {
        if (address == _pc) {
            fail(here(), "gets a hard fault {place}: %04X is no instruction of this processor", half_word_at(address));
        }
        if (address == 0) {
            fail(here(), "gets a hard fault {place}: it calls a null pointer");
        }
        fail(here(), "gets a hard fault {place}: it jumps to 0x%08X, %s", address,
             _machine.memory.find(address, 2) ? "without the Thumb bit" : "where there is no program");
    }

    void resolve_stop(int error) {
        const uint32_t address = _stop == Stop::interrupt || _stop == Stop::taken_over ? _next_pc : _unicorn.get(Unicorn::pc);
        switch (_stop) {
        case Stop::interrupt: break;
        case Stop::taken_over: take_over(address); break;
        case Stop::svc: call_supervisor(); break;
        case Stop::exception_return: return_from_exception(address | 1); break;
        case Stop::by_itself:
            if (!(_traits & (trait::wfi | trait::wfe | trait::yields)) || (error != Unicorn::ok && error != Unicorn::invalid_instruction)) {
                fail_to_execute(address);
            }
            if (_traits & (trait::wfi | trait::wfe)) {
                sleep(_traits & trait::wfe);
            }
            _traits = 0;
            break;
        }
        timeline.run_due();
        if (const int number = _next_pc - _it_start < _it_size ? exception::none : _nvic.next_above(_core.priority())) {
            enter_exception(number);
        }
    }

    void enter_exception(int number) {
        if (_nvic.current == exception::none && now() != _returned_ps) {
            _vigil.on_thread_ran();
        }
        _spin.disturb();
        const uint32_t handler = _core.enter(number, _next_pc);
        _usage.main_stack_is_at(_unicorn.get(Unicorn::sp));
        _calls.enter_exception(_next_pc);
        go_to(handler);
        _pc = handler;
        spend(entry_cycles);
    }

    void call_supervisor() {
        if (_nvic.group_priority(exception::svcall) >= _core.priority()) {
            fail(here(), "gets a hard fault {place}: it executes SVC while that exception is masked or outranked");
        }
        go_to(_next_pc);
        _nvic.set_pending(exception::svcall, true);
    }

    void return_from_exception(uint32_t code) {
        spend(return_cycles);
        timeline.run_due();
        _vigil.on_return(_nvic.current);
        _spin.disturb();
        go_to(_core.leave(code));
        _returned_ps = now();
        _calls.leave_exception(_next_pc);
        _pc = _next_pc;
        _usage.set_masked(_core.is_masked());
        if (_machine.system.sleeps_on_exit && _nvic.current == exception::none) {
            sleep(false);
        }
    }

    void sleep(bool until_event) {
        if (_machine.system.sleeps_deeply) {
            give_up(here(), "enters the stop or standby mode {place}, which has no model");
        }
        _usage.set_masked(false);
        timeline.run_due();
        while (!(until_event && _nvic.has_event) && _nvic.next_above(until_event ? _core.priority() : _core.waking_priority()) == exception::none) {
            _usage.add_idle(timeline.next_ps - now());
            timeline.now_ps = timeline.next_ps;
            timeline.run_due();
        }
        _nvic.has_event &= !until_event;
        _usage.set_masked(_core.is_masked());
        _spin.disturb();
    }

    void take_over(uint32_t function) {
        Call call{function, {}};
        for (int i = 0; i < 4; i++) {
            call.arguments[i] = _unicorn.get(Unicorn::r0 + i);
        }
        _spin.disturb();
        const Call::Outcome outcome = _machine.usb.take(call);
        _has_let_call_pass = outcome == Call::goes_on;
        for (int i = 0; i < 4; i++) {
            _unicorn.set(Unicorn::r0 + i, call.arguments[i]);
        }
        spend(taken_over_cycles);
        const uint32_t lr = _unicorn.get(Unicorn::lr);
        if (outcome == Call::jumps) {
            go_to(call.function);
        } else if (outcome == Call::returns && lr >= Core::first_return_code && _nvic.current != exception::none) {
            return_from_exception(lr);
        } else if (outcome == Call::returns) {
            _calls.jump(lr & ~1u);
            go_to(lr & ~1u);
        }
    }

    static bool access_hook(void *, int kind, uint64_t address, int size, int64_t value, void *self) {
        static_cast<Processor *>(self)->on_access(kind, uint32_t(address), unsigned(size), uint64_t(value));
        return true;
    }

    // Unicorn's own way of writing RAM is slow, so all memory is read-only to it and the writing is done here.
    void on_access(int kind, uint32_t address, unsigned size, uint64_t value) {
        const size_t offset = address - Memory::ram_start;
        uint8_t *bytes = offset + size <= _ram.size() ? &_ram[offset] : _machine.memory.find_ram(address, size);
        if (kind != Unicorn::protected_write || !bytes) {
            on_bad_access(kind, address);
            return;
        }
        _spin.before_store(bytes, least(size, 4u), uint32_t(value));
        if (size > 4) {
            _spin.disturb();
        }
        memcpy(bytes, &value, size);
    }

    void on_bad_access(int kind, uint32_t address) {
        if (kind == Unicorn::unmapped_fetch || kind == Unicorn::protected_fetch) {
            fail_to_execute(address);
        }
        const bool is_write = kind != Unicorn::unmapped_read;
        if (address >> 29 == 3 || address >> 29 == 4 || address >> 28 == 0xA) {
            give_up(here(), "uses 0x%08X {place}, in the range of external memories, which have no model", address);
        }
        const char *what = address < 0x400 ? "through a null pointer" : "where there is no RAM";
        if (kind == Unicorn::protected_write && address >> 24 != Memory::ram_start >> 24) {
            if (_machine.flash->was_unlocked && address >= Memory::flash_start) {
                return;
            }

            // An F4 only sets an error flag of the flash.
            if (!_machine.part.is_f1()) {
                warn(here(), "the firmware writes {place} %s. The flash ignores that.", address < 0x400 ? what : "to the flash");
                return;
            }
        }
        const bool is_stack = _unicorn.get(Unicorn::sp) - address + 256 < 1024;
        fail(here(), "gets a hard fault {place}: it %s 0x%08X, %s%s", is_write ? "writes to" : "reads from", address,
             is_write ? what : "where there is no memory", is_stack ? ". Its stack has overflowed" : "");
    }

    template <uint32_t Start> bool map_io(size_t size) {
        const auto read = [](void *, uint64_t offset, unsigned size, void *self) -> uint64_t {
            return static_cast<Processor *>(self)->read_io(Start + uint32_t(offset), size);
        };
        const auto write = [](void *, uint64_t offset, unsigned size, uint64_t value, void *self) {
            static_cast<Processor *>(self)->write_io(Start + uint32_t(offset), size, uint32_t(value));
        };
        return _unicorn.map_io(Start, size, read, write, this);
    }

    // Each word of a bit-band region stands for one bit (Cortex-M4 manual 3.7).
    static bool is_bit_band(uint32_t address) { return address < system_block.base && (address & bits_size); }
    static uint32_t word_of_bit(uint32_t address) { return (address & 0xF0000000) | ((address & (bits_size - 1)) >> 5 & ~3u); }
    static int position_of_bit(uint32_t address) { return int(address >> 2 & 31); }

    Peripheral &reach(uint32_t address, bool is_read) {
        Peripheral &peripheral = *_machine.peripheral_at(address);
        const Bus bus = peripheral.block.bus;
        if (bus == Bus::apb1 || bus == Bus::apb2) {
            spend(2 * _machine.clocks.hclk.hz() / _machine.clocks.of(bus).hz());
        }
        if (now() >= timeline.next_ps) {
            timeline.run_due();
        }
        _vigil.on_access(peripheral, address & ~3u, is_read);
        return peripheral;
    }

    uint32_t read_io(uint32_t address, unsigned size) {
        if (is_bit_band(address)) {
            return read_io(word_of_bit(address), 4) >> position_of_bit(address) & 1;
        }
        if (address < Machine::peripherals_start) {
            if (!_machine.memory.find_ram(address, 4)) {
                on_bad_access(Unicorn::unmapped_read, address);
            }
            return _machine.memory.word_at(address);
        }
        _spin.polled = address;
        return _machine.read(reach(address, true), address, size);
    }

    void write_io(uint32_t address, unsigned size, uint32_t value) {
        if (is_bit_band(address)) {
            const int position = position_of_bit(address);
            write_io(word_of_bit(address), 4, (read_io(word_of_bit(address), 4) & ~bit(position)) | (value & 1) << position);
        } else if (address < Machine::peripherals_start) {
            on_access(Unicorn::protected_write, address, size, value);
        } else {
            _machine.write(reach(address, false), address, size, value);
        }
    }
};

} // namespace stm32
