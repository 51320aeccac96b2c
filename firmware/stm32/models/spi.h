// An SPI master, with its two buffers and its shift register (RM0090 28.3).
#pragma once

#include "dma.h"
#include "gpio.h"

namespace stm32 {

class Spi : public Peripheral, public Timed {
public:
    DmaRequest tx_request, rx_request;

    // It sent bytes as if to the chip, and they did not get there.
    bool missed_chip = false;

    // The pin that was lowered before its first byte.
    int likely_cs = no_pin;

    Spi(const Block &block, const Clock &clock, Nvic &nvic, Pins &pins)
        : Peripheral(block), tx_request(block, Signal::tx), rx_request(block, Signal::rx), _clock(clock), _pins(pins),
          _irq(nvic, block.name, block.irq), _sck(pins, block, Signal::sck, Wire::sclk), _mosi(pins, block, Signal::tx, Wire::din),
          _miso(pins, block, Signal::rx, Wire::dout), _nss(pins, block, Signal::nss) {}

    uint32_t read(uint32_t offset) override {
        switch (offset) {
        case CR1: return _cr1;
        case CR2: return _cr2;
        case SR: return read_status();
        case DR: return read_data();
        default: return 0;
        }
    }

    void write(uint32_t offset, Write write) override {
        if (offset == CR1) {
            write_cr1(write.onto(_cr1));
        } else if (offset == CR2) {
            _cr2 = write.onto(_cr2);
        } else if (offset == DR) {
            if (!(_sr & TXE) && (_cr1 & SPE)) {
                warn(here(), "the firmware writes %s_DR before TXE is set {place}, and overwrites a byte that was not sent.", block.name);
            }
            _to_send = uint16_t(write.value);
            _place = tx_request.place();
            _sr &= ~TXE;
        }
        if (offset <= CR2 && !(_cr1 & SSM) && (_cr2 & SSOE) && _nss.pin() != no_pin) {
            _pins.set_alternate_level(_nss.pin(), _cr1 & SPE ? Level::low : Level::floating);
        }
        carry_on();
    }

    void reset() override {
        _cr1 = 0;
        _cr2 = 0;
        _sr = (_sr & BSY) | TXE;
        carry_on();
    }

    void on_due() override {
        const uint8_t byte = _is_with_chip ? _pins.chip.end_byte() : 0xFF;
        if (_is_with_chip && byte != 0 && _miso.pin() == no_pin) {
            fail(_place, "reads the chip through %s {place}, but MISO is on no pin, so it gets only zeros. %s", block.name,
                 _miso.advice().c_str());
        }
        _shift_in |= uint16_t(byte << byte_shift());
        if (--_bytes_left > 0) {
            begin_byte();
            return;
        }
        _sr &= ~BSY;
        deliver();
        carry_on();
    }

    const char *register_name(uint32_t offset) const override { return offset == SR ? "SR" : nullptr; }

    std::string why_stuck() const override {
        if (_sr & MODF) {
            return "a mode fault has switched it off, since SSM is set without SSI";
        }
        if (!(_cr1 & SPE)) {
            return "it is not enabled (SPE in CR1)";
        }
        if (!(_cr1 & MSTR)) {
            return "it is not a master (MSTR in CR1), so it makes no clock";
        }
        return _has_overrun ? "it lost a byte by an overrun, since DR was not read in time" : "no transfer is under way";
    }

private:
    static constexpr uint32_t CR1 = 0x00, CR2 = 0x04, SR = 0x08, DR = 0x0C;
    static constexpr uint32_t MSTR = bit(2), SPE = bit(6), LSBFIRST = bit(7), SSI = bit(8), SSM = bit(9), RXONLY = bit(10);
    static constexpr uint32_t DFF = bit(11), CRCEN = bit(13), BIDIOE = bit(14), BIDIMODE = bit(15);
    static constexpr uint32_t RXDMAEN = bit(0), TXDMAEN = bit(1), SSOE = bit(2), ERRIE = bit(5), RXNEIE = bit(6), TXEIE = bit(7);
    static constexpr uint32_t RXNE = bit(0), TXE = bit(1), MODF = bit(5), OVR = bit(6), BSY = bit(7);

    const Clock &_clock;
    Pins &_pins;
    IrqLine _irq;
    SignalPins _sck, _mosi, _miso, _nss;
    uint32_t _cr1 = 0, _cr2 = 0, _sr = TXE;
    uint16_t _to_send = 0, _received = 0, _shift_out = 0, _shift_in = 0;
    int _bytes_in_frame = 1, _bytes_left = 0;
    bool _is_with_chip = false, _has_overrun = false, _is_overrun_read = false;

    // A master that only receives clocks on until it is disabled, so its last byte is a spare.
    bool _is_free_running = false;

    // In which selection of the chip the byte in DR came, and the latest was started.
    unsigned _received_selection = 0, _sent_selection = 0;
    Place _place = {};

    bool only_receives() const { return (_cr1 & RXONLY) || (_cr1 & (BIDIMODE | BIDIOE)) == BIDIMODE; }
    int byte_shift() const { return 8 * (_cr1 & LSBFIRST ? _bytes_in_frame - _bytes_left : _bytes_left - 1); }

    void write_cr1(uint32_t value) {
        _cr1 = value;
        _sr &= ~MODF;
        if ((value & (SPE | MSTR | SSM | SSI)) == (SPE | MSTR | SSM)) {
            _cr1 &= ~(SPE | MSTR);
            _sr |= MODF;
            warn(here(), "the firmware enables %s with SSM but not SSI {place}, so a mode fault switches it off.", block.name);
        }
        if (value & CRCEN) {
            warn(here(), "the firmware enables the CRC of %s {place}, which has no model.", block.name);
        }
    }

    // OVR is cleared by reading DR, and then SR.
    uint32_t read_status() {
        const uint32_t status = _sr;
        effects.is_work = true;
        if (_is_overrun_read) {
            _is_overrun_read = false;
            _sr &= ~OVR;
            effects.changed = true;
            carry_on();
        }
        return status;
    }

    uint32_t read_data() {
        const uint16_t value = _received;
        const bool is_stale = _received_selection != _pins.selections && _sent_selection == _pins.selections;
        if (is_stale && (_sr & RXNE) && (_sr & BSY) && _is_with_chip) {
            warn(rx_request.place(),
                 "the firmware reads a byte from %s {place} that an earlier transfer left in DR, so what follows comes one byte "
                 "late. Read DR after every byte that is sent.",
                 block.name);
        }
        effects.changed |= (_sr & (RXNE | OVR)) != 0;
        _is_overrun_read = _sr & OVR;
        _sr &= ~RXNE;
        carry_on();
        return value;
    }

    void deliver() {
        if (!(_sr & (RXNE | OVR))) {
            _received = _shift_in;
            _received_selection = _sent_selection;
            _sr |= RXNE;
            return;
        }
        _sr |= OVR;
        _has_overrun = true;

        // Firmware that only sends lets it overrun on purpose. What answers a dummy byte was meant to be read.
        if (_is_with_chip && _shift_out == 0 && _shift_in != 0) {
            warn(_place, "%s overruns: a byte from the chip, clocked {place}, is lost because DR still holds the one before.", block.name);
        }
    }

    void carry_on() {
        const bool is_master = (_cr1 & SPE) && (_cr1 & MSTR);
        if (is_master && !(_sr & BSY) && (!(_sr & TXE) || only_receives())) {
            _shift_out = only_receives() ? 0 : _to_send;
            _shift_in = 0;
            _bytes_in_frame = _cr1 & DFF ? 2 : 1;
            _bytes_left = _bytes_in_frame;
            _sr |= BSY | TXE;
            begin_byte();
        }
        if (_pins.chip_spi == this) {
            _pins.is_chip_spi_busy = (_sr & BSY) && !_is_free_running;
        }
        tx_request.set((_cr2 & TXDMAEN) && (_sr & TXE));
        rx_request.set((_cr2 & RXDMAEN) && (_sr & RXNE));
        _irq.set(((_cr2 & TXEIE) && (_sr & TXE)) || ((_cr2 & RXNEIE) && (_sr & RXNE)) || ((_cr2 & ERRIE) && (_sr & (OVR | MODF))));
    }

    void begin_byte() {
        const Ps half_clock_ps = _clock.duration_of(1 << field(_cr1, 5, 3));
        _is_free_running = only_receives();
        _sent_selection = _pins.selections;
        _is_with_chip = reaches_chip();
        if (_is_with_chip) {
            const uint8_t sent = uint8_t(_shift_out >> byte_shift());
            if (sent != 0 && _mosi.pin() == no_pin && _pins.chip.is_selected()) {
                fail(_place, "sends on %s {place}, but MOSI is on no pin, so the chip gets only zeros. %s", block.name,
                     _mosi.advice().c_str());
            }
            _pins.chip.begin_byte({half_clock_ps, uint8_t(_cr1 & 3), (_cr1 & LSBFIRST) != 0, sent}, _place);
        }
        schedule(now() + 16 * half_clock_ps);
    }

    // Unless sclk is mapped, the chip is on the first SPI that sends while it is selected.
    bool reaches_chip() {
        if (!_pins.chip_spi && likely_cs == no_pin) {
            likely_cs = _pins.last_lowered;
        }
        if (_pins.chip_spi ? _pins.chip_spi != this : !_sck.has_choices()) {
            return false;
        }
        if (_sck.pin() == no_pin) {
            if (_pins.chip.is_selected()) {
                missed_chip = true;
                warn(_place, "the firmware sends on %s {place}, but SCK is on no pin, so the chip gets no clock. %s.", block.name,
                     _sck.advice().c_str());
            }
            return false;
        }
        if (_pins.chip.is_selected()) {
            _pins.chip_spi = this;
        }
        missed_chip = !_pins.chip_spi;
        return _pins.chip_spi == this;
    }
};

} // namespace stm32
