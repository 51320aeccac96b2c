// One microcontroller without its processor: the peripherals of a part, and the buses that reach them.
#pragma once

#include <set>

#include "crc.h"
#include "memory.h"
#include "rcc.h"
#include "spi.h"
#include "system_control.h"
#include "timer.h"
#include "usart.h"
#include "usb.h"
#include "watchdogs.h"

namespace stm32 {

// It lives as long as its process, and so do its peripherals.
class Machine : public AddressSpace {
public:
    static constexpr uint32_t peripherals_start = 0x40000000, peripherals_end = 0x50100000;

    const Part &part;
    Memory &memory;
    Clocks clocks;
    Nvic nvic;
    Pins pins;
    SystemControl system;
    UsbSerial usb;
    FlashInterface *flash = nullptr;
    Rcc *rcc = nullptr;
    std::vector<Spi *> spis;
    std::vector<Usart *> usarts;
    std::vector<Dma *> dmas;

    Machine(const Part &part, Memory &memory, int64_t crystal_hz, const UsbSymbols &usb_symbols, ChipWires &chip, HostWires &host)
        : part(part), memory(memory), pins(part, chip), system(part, clocks.hclk, nvic),
          usb(usb_symbols, clocks, nvic, memory, host), _host(host), _crystal_hz(crystal_hz) {
        _peripherals.push_back(&system);

        // Some are built on others.
        for (Kind kind : {Kind::flash, Kind::pin_router, Kind::exti, Kind::dma, Kind::gpio, Kind::pwr, Kind::spi, Kind::usart, Kind::timer,
                          Kind::wide_timer, Kind::iwdg, Kind::wwdg, Kind::crc, Kind::usb, Kind::memory, Kind::no_model, Kind::rcc}) {
            for (const Block &block : blocks) {
                if (block.kind == kind && (block.parts & part.bit)) {
                    place(make(block));
                }
            }
        }
    }

    Peripheral *peripheral_at(uint32_t address) override {
        if (address >= system_block.base) {
            return &system;
        }
        if (address < peripherals_start || address >= peripherals_end) {
            return nullptr;
        }
        Peripheral *&slot = _slots[slot_of(address)];
        if (!slot) {
            slot = new PlainRegisters(*new Block{"", all_parts, Kind::no_model, address / slot_bytes * slot_bytes, Bus::ahb});
        }
        return slot;
    }

    // Such as "SPI1_SR".
    std::string name_of(uint32_t address) {
        const Peripheral &peripheral = *peripheral_at(address);
        const char *name = peripheral.register_name(address - peripheral.block.base);
        if (name) {
            return &peripheral == &system ? name : text("%s_%s", peripheral.block.name, name);
        }
        return *peripheral.block.name ? text("register 0x%08X of %s", address, peripheral.block.name) : text("register 0x%08X", address);
    }

    uint32_t read(Peripheral &peripheral, uint32_t address, unsigned size) {
        if (!is_reachable(peripheral, address)) {
            return 0;
        }
        return peripheral.read((address & ~3u) - peripheral.block.base) >> (8 * (address & 3)) & lanes_of(size);
    }

    void write(Peripheral &peripheral, uint32_t address, unsigned size, uint32_t value) {
        const uint32_t offset = (address & ~3u) - peripheral.block.base;
        const Write write{(value & lanes_of(size)) << (8 * (address & 3)), lanes_of(size) << (8 * (address & 3))};
        if (is_reachable(peripheral, address)) {
            effects.changed |= !peripheral.is_repeatable(offset, write);
            peripheral.write(offset, write);
        }
    }

    bool load(uint32_t address, unsigned size, uint32_t &value) override {
        if (const uint8_t *bytes = is_core_coupled(address) ? nullptr : memory.find(address, size)) {
            memcpy(&value, bytes, size);
            return true;
        }
        Peripheral *peripheral = address < peripherals_end ? peripheral_at(address) : nullptr;
        value = peripheral ? read(*peripheral, address, size) : 0;
        return peripheral != nullptr;
    }

    bool store(uint32_t address, unsigned size, uint32_t value) override {
        if (uint8_t *bytes = is_core_coupled(address) ? nullptr : memory.find_ram(address, size)) {
            memcpy(bytes, &value, size);
            return true;
        }

        // A stream that writes to a DMA controller could start itself without end.
        Peripheral *peripheral = address < peripherals_end ? peripheral_at(address) : nullptr;
        if (!peripheral || peripheral->block.kind == Kind::dma) {
            return false;
        }
        write(*peripheral, address, size, value);
        return true;
    }

    void receive(const uint8_t *bytes, size_t count) {
        usb.receive(bytes, count);
        for (Usart *usart : usarts) {
            usart->receive(bytes, count);
        }
    }

    bool is_listening() const {
        bool is_listening = usb.is_listening();
        for (const Usart *usart : usarts) {
            is_listening |= usart->is_listening();
        }
        return is_listening;
    }

private:
    static constexpr uint32_t slot_bytes = 0x400, usb_bytes = 0x40000;

    HostWires &_host;
    const int64_t _crystal_hz;
    std::vector<Peripheral *> _peripherals;
    std::vector<Peripheral *> _slots = std::vector<Peripheral *>((peripherals_end - peripherals_start) / slot_bytes);
    std::set<const Peripheral *> _named;

    static size_t slot_of(uint32_t address) { return (address - peripherals_start) / slot_bytes; }
    static uint32_t lanes_of(unsigned size) { return size >= 4 ? ~0u : bit(8 * int(size)) - 1; }
    static bool is_core_coupled(uint32_t address) { return address >> 16 == Memory::core_coupled_start >> 16; }

    void place(Peripheral *peripheral) {
        const Block &block = peripheral->block;
        const uint32_t size = block.kind == Kind::usb && !part.is_f1() ? usb_bytes : slot_bytes;
        for (uint32_t offset = 0; offset < size; offset += slot_bytes) {
            _slots[slot_of(block.base + offset)] = peripheral;
        }
        _peripherals.push_back(peripheral);
    }

    template <typename T> T *with_dma(T *peripheral, std::vector<T *> &list) {
        for (Dma *dma : dmas) {
            dma->connect(peripheral->tx_request);
            dma->connect(peripheral->rx_request);
        }
        list.push_back(peripheral);
        return peripheral;
    }

    Peripheral *make(const Block &block) {
        const Clock &clock = clocks.of(block.bus);
        switch (block.kind) {
        case Kind::rcc: return rcc = new Rcc(block, part, _crystal_hz, clocks, *flash, _peripherals);
        case Kind::flash: return flash = new FlashInterface(block);
        case Kind::pwr: return new Power(block);
        case Kind::gpio: return pins.ports[block.name[4] - 'A'] = new Port(block, pins);
        case Kind::pin_router: return pins.router = new PinRouter(block);
        case Kind::exti: return pins.exti = new Exti(block, nvic, *pins.router);
        case Kind::spi: return with_dma(new Spi(block, clock, nvic, pins), spis);
        case Kind::usart: return with_dma(new Usart(block, clock, nvic, pins, _host), usarts);
        case Kind::dma: return dmas.emplace_back(new Dma(block, part, nvic, *this));
        case Kind::timer:
        case Kind::wide_timer: return new Timer(block, block.bus == Bus::apb1 ? clocks.apb1_timers : clocks.apb2_timers, nvic);
        case Kind::iwdg: return new IndependentWatchdog(block, part.lsi_hz);
        case Kind::wwdg: return new WindowWatchdog(block, clock, nvic);
        case Kind::crc: return new Crc(block);
        case Kind::usb: return usb.cores.emplace_back(new UsbCore(block));
        default: return new PlainRegisters(block);
        }
    }

    // Without its clock a peripheral reads as 0, and ignores what is written.
    bool is_reachable(const Peripheral &peripheral, uint32_t address) {
        const Block &block = peripheral.block;
        if (block.kind == Kind::usb && !usb.is_known() && _host.is_wired_to(usb_port)) {
            give_up(here(),
                    "uses USB {place}, which runs here only through the symbols of ST's USB device library. Name an .elf that has "
                    "them, built without link-time optimisation; or, if the host is on a UART, choose that with 'serial'");
        }
        if (peripheral.has_clock && block.kind != Kind::no_model) {
            return true;
        }
        if (!_named.insert(&peripheral).second) {
            return peripheral.has_clock;
        }
        if (peripheral.has_clock) {
            warn(here(), "the firmware uses %s {place}, which has no model: it keeps what is written, and does nothing.",
                 name_of(address & ~3u).c_str());
        } else {
            warn(here(), "the firmware uses %s {place} while its clock is off, which has no effect. First set %s.", block.name,
                 rcc->gate_of(block).c_str());
        }
        return peripheral.has_clock;
    }
};

} // namespace stm32
