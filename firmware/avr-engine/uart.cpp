// The USARTs, in asynchronous mode. Each direction has a shift register; one byte can wait to be sent, and two to be read.
#include <deque>
#include <vector>

#include "engine.h"

namespace engine {

Cycle uart_polled_at;

namespace {

enum Offset : uint16_t { UCSRA, UCSRB, UCSRC, UBRRL = 4, UBRRH, UDR };
constexpr uint8_t RXC = 0x80, TXC = 0x40, UDRE = 0x20, DOR = 0x08, U2X = 0x02, MPCM = 0x01;
constexpr uint8_t RXCIE = 0x80, TXCIE = 0x40, UDRIE = 0x20, RXEN = 0x10, TXEN = 0x08, UCSZ2 = 0x04;
constexpr uint8_t MASTER_SPI = 0xC0, UPM1 = 0x20, USBS = 0x08, EIGHT_BITS = 0x06;

// Bytes that follow each other closely reach the runner as one write, which its faults take for a packet.
constexpr Cycle burst_gap_bytes = 4;
constexpr int64_t longest_burst_ps = 4 * emghil::millisecond;
constexpr size_t most_unread = 3;

struct Uart {
    uint8_t number;
    uint16_t base;
    uint8_t shifting, waiting;
    Cycle sent_at = never, arrives_at = never, burst_ends_at = never;
    Cycle burst_limit, blocked_cycles;
    int64_t mode_told[2];
    std::vector<uint8_t> burst;
    std::deque<uint8_t> on_wire, unread;

    uint8_t &at(Offset offset) { return reg(uint16_t(base + offset)); }
    bool is_wired() const { return setup.host_uart < 0 || setup.host_uart == number; }
    Cycle bit_cycles() { return Cycle(((at(UBRRH) & 0x0F) << 8 | at(UBRRL)) + 1) * (at(UCSRA) & U2X ? 8 : 16); }
    int data_bits() { return at(UCSRB) & UCSZ2 ? 9 : 5 + (at(UCSRC) >> 1 & 3); }
    Cycle byte_cycles() { return bit_cycles() * Cycle(2 + data_bits() + (at(UCSRC) & UPM1 ? 1 : 0) + (at(UCSRC) & USBS ? 1 : 0)); }
};

std::vector<Uart> uarts;

void tell_mode(Uart &uart) {
    const bool is_plain = uart.data_bits() == 8 && !(uart.at(UCSRC) & UPM1);
    const int64_t mode[] = {int64_t(uart.bit_cycles()), is_plain};
    if (uart.is_wired() && (mode[0] != uart.mode_told[0] || mode[1] != uart.mode_told[1])) {
        std::copy(mode, mode + 2, uart.mode_told);
        post(uint8_t(Report::uart_mode), now(), uart.number, mode, sizeof mode);
    }
}

void end_burst(Uart &uart) {
    if (!uart.burst.empty() && uart.is_wired()) {
        const emghil::SerialTiming timing{picoseconds(now()), picoseconds(uart.byte_cycles()), picoseconds(uart.blocked_cycles), 0};
        post(uint8_t(Message::serial), now(), uart.number, &timing, sizeof timing, uart.burst.data(), uart.burst.size());
    }
    uart.burst.clear();
    uart.blocked_cycles = 0;
    uart.burst_ends_at = never;
}

void start_sending(Uart &uart, uint8_t byte, Cycle start) {
    tell_mode(uart);
    uart.shifting = uint8_t(byte & ((1 << uart.data_bits()) - 1));
    uart.sent_at = start + uart.byte_cycles();
    uart.burst_ends_at = never;
    attend_at(uart.sent_at);
}

void finish_sending(Uart &uart) {
    if (uart.burst.empty()) {
        uart.burst_limit = now() + cycle_at(longest_burst_ps);
    }
    uart.burst.push_back(uart.shifting);
    if (now() >= uart.burst_limit) {
        end_burst(uart);
    }
    if (uart.at(UCSRA) & UDRE) {
        uart.at(UCSRA) |= TXC;
        uart.sent_at = never;
        uart.burst_ends_at = std::min(uart.burst_limit, now() + burst_gap_bytes * uart.byte_cycles());
    } else {
        uart.at(UCSRA) |= UDRE;
        start_sending(uart, uart.waiting, uart.sent_at);
    }
    may_be_pending |= (uart.at(UCSRB) & (UDRIE | TXCIE)) != 0;
    disturbances++;
}

void finish_receiving(Uart &uart) {
    if (uart.at(UCSRB) & RXEN) {
        tell_mode(uart);
        if (uart.unread.size() == most_unread) {
            uart.unread.pop_back();
            uart.at(UCSRA) |= DOR;
            warn("lost a byte from the host, because the UART was not read in time");
        }
        uart.unread.push_back(uart.on_wire.front());
        uart.at(UCSRA) |= RXC;
        may_be_pending = true;
        disturbances++;
    }
    uart.on_wire.pop_front();
    uart.arrives_at = uart.on_wire.empty() ? never : uart.arrives_at + uart.byte_cycles();
}

void write_udr(avr_t *, avr_io_addr_t, uint8_t value, void *context) {
    Uart &uart = *static_cast<Uart *>(context);
    note_life();
    if ((uart.at(UCSRC) & MASTER_SPI) == MASTER_SPI) {
        crash(Crash::spi_on_uart);
    }
    if (!(uart.at(UCSRB) & TXEN)) {
        warn("writes to a UART whose transmitter is off, so nothing is sent. Call Serial.begin() first");
    } else if (uart.sent_at == never) {
        start_sending(uart, value, now() + 1);
    } else if (uart.at(UCSRA) & UDRE) {
        uart.waiting = value;
        uart.at(UCSRA) &= uint8_t(~UDRE);
    } else {
        warn("writes to a UART that is full, so the byte is lost. Wait for UDRE first");
    }
}

uint8_t read_udr(avr_t *, avr_io_addr_t, void *context) {
    Uart &uart = *static_cast<Uart *>(context);
    if (uart.unread.empty()) {
        return uart.at(UDR);
    }
    const uint8_t byte = uart.unread.front();
    uart.unread.pop_front();
    uart.at(UCSRA) &= uint8_t(~(uart.unread.empty() ? RXC | DOR : DOR));
    note_work();
    return byte;
}

uint8_t read_ucsra(avr_t *, avr_io_addr_t, void *context) {
    Uart &uart = *static_cast<Uart *>(context);
    if (!(uart.at(UCSRA) & UDRE)) {
        note_work();
    }
    if ((uart.at(UCSRB) & (RXEN | RXCIE)) == RXEN) {
        uart_polled_at = now();
    }
    return uart.at(UCSRA);
}

void write_ucsra(avr_t *, avr_io_addr_t, uint8_t value, void *context) {
    uint8_t &status = static_cast<Uart *>(context)->at(UCSRA);
    status = uint8_t((status & ~(U2X | MPCM | (value & TXC))) | (value & (U2X | MPCM)));
}

void write_ucsrb(avr_t *, avr_io_addr_t, uint8_t value, void *context) {
    Uart &uart = *static_cast<Uart *>(context);
    // HardwareSerial sets UDRIE after each byte that it buffers. A wait just before that was a wait for room.
    if (value & uart.at(UCSRB) & UDRIE) {
        uart.blocked_cycles += note_waited_for_uart();
    }
    uart.at(UCSRB) = value;
    if (!(value & RXEN)) {
        uart.unread.clear();
        uart.at(UCSRA) &= uint8_t(~RXC);
    }
    may_be_pending |= (value & uart.at(UCSRA) & (RXCIE | TXCIE | UDRIE)) != 0;
    note_work();
}

} // namespace

void attach_uarts() {
    constexpr uint16_t bases[] = {0xC0, 0xC8, 0xD0, 0x130};
    constexpr int mega_vectors[] = {25, 36, 51, 54};
    uarts.resize(setup.is_mega ? 4 : 1);
    for (uint8_t number = 0; number < uarts.size(); number++) {
        Uart &uart = uarts[number];
        uart.number = number;
        uart.base = bases[number];
        for (uint16_t offset = UCSRA; offset <= UDR; offset++) {
            on_read(uart.base + offset, nullptr);
            on_write(uart.base + offset, nullptr);
        }
        uart.at(UCSRA) = UDRE;
        uart.at(UCSRB) = 0;
        uart.at(UCSRC) = EIGHT_BITS;
        on_read(uart.base + UCSRA, read_ucsra, &uart);
        on_write(uart.base + UCSRA, write_ucsra, &uart);
        on_write(uart.base + UCSRB, write_ucsrb, &uart);
        on_read(uart.base + UDR, read_udr, &uart);
        on_write(uart.base + UDR, write_udr, &uart);
        const int vector = setup.is_mega ? mega_vectors[number] : 18;
        add_interrupt(vector, &uart.at(UCSRA), RXC, uart.base + UCSRB, RXCIE, false);
        add_interrupt(vector + 1, &uart.at(UCSRA), UDRE, uart.base + UCSRB, UDRIE, false);
        add_interrupt(vector + 2, &uart.at(UCSRA), TXC, uart.base + UCSRB, TXCIE, true);
    }
}

void receive_from_host(size_t count) {
    std::vector<uint8_t> bytes(count);
    read_pipe(bytes.data(), count);
    for (Uart &uart : uarts) {
        if (count > 0 && uart.is_wired() && (uart.at(UCSRB) & RXEN)) {
            uart.arrives_at = uart.on_wire.empty() ? now() + uart.byte_cycles() : uart.arrives_at;
            uart.on_wire.insert(uart.on_wire.end(), bytes.begin(), bytes.end());
        }
    }
}

bool uart_listens() {
    return std::any_of(uarts.begin(), uarts.end(), [](Uart &uart) { return uart.is_wired() && (uart.at(UCSRB) & RXEN); });
}

void flush_uarts() {
    for (Uart &uart : uarts) {
        end_burst(uart);
    }
}

Cycle run_uarts() {
    Cycle next = never;
    for (Uart &uart : uarts) {
        if (now() >= uart.sent_at) {
            finish_sending(uart);
        }
        if (now() >= uart.arrives_at) {
            finish_receiving(uart);
        }
        if (now() >= uart.burst_ends_at) {
            end_burst(uart);
        }
        next = std::min({next, uart.sent_at, uart.arrives_at, uart.burst_ends_at});
    }
    return next;
}

} // namespace engine
