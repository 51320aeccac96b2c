// The ATmega328P's SPI, port, external-interrupt and status registers. A Teensy 3 emulates most of them too; a Due has none.
#pragma once

#include <stdint.h>

#ifndef EMGHIL_PROFILE_DUE
#define _BV(n) (1 << (n))
#define bit_is_set(value, n) ((value) & _BV(n))
#define bit_is_clear(value, n) (!bit_is_set(value, n))
#define loop_until_bit_is_set(value, n) while (bit_is_clear(value, n))
#define loop_until_bit_is_clear(value, n) while (bit_is_set(value, n))
#define _SFR_BYTE(name) (name)
#endif

#if defined(__cplusplus) && !defined(EMGHIL_PROFILE_DUE) && !defined(EMGHIL_PROFILE_ESP32) && !defined(EMGHIL_PROFILE_CYTON)
extern "C++" {
namespace emghil {

struct Register {
    // In the order of the pins' ports D, B, C.
    enum Name { pin_d, pin_b, pin_c, ddr_d, ddr_b, ddr_c, port_d, port_b, port_c, spcr, spsr, spdr, sreg, eicra, eimsk, eifr } name;

    operator uint8_t() const;
    const Register &operator=(int value) const;
    const Register &operator=(const Register &other) const { return *this = int(uint8_t(other)); }
    const Register &operator|=(int bits) const { return *this = *this | bits; }
    const Register &operator&=(int bits) const { return *this = *this & bits; }
    const Register &operator^=(int bits) const { return *this = *this ^ bits; }
};

} // namespace emghil
}

#define EMGHIL_REGISTER(name) (::emghil::Register{::emghil::Register::name})
#define PINB EMGHIL_REGISTER(pin_b)
#define PINC EMGHIL_REGISTER(pin_c)
#define PIND EMGHIL_REGISTER(pin_d)
#define DDRB EMGHIL_REGISTER(ddr_b)
#define DDRC EMGHIL_REGISTER(ddr_c)
#define DDRD EMGHIL_REGISTER(ddr_d)
#define PORTB EMGHIL_REGISTER(port_b)
#define PORTC EMGHIL_REGISTER(port_c)
#define PORTD EMGHIL_REGISTER(port_d)
#define SPCR EMGHIL_REGISTER(spcr)
#define SPSR EMGHIL_REGISTER(spsr)
#define SPDR EMGHIL_REGISTER(spdr)
#define SREG EMGHIL_REGISTER(sreg)
#define EICRA EMGHIL_REGISTER(eicra)
#define EIMSK EMGHIL_REGISTER(eimsk)
#define EIFR EMGHIL_REGISTER(eifr)

enum { SPR0, SPR1, CPHA, CPOL, MSTR, DORD, SPE, SPIE, SPI2X = 0, WCOL = 6, SPIF = 7 };

#if defined(EMGHIL_PROFILE_UNO) || defined(EMGHIL_PROFILE_MEGA)
enum { ISC00, ISC01, ISC10, ISC11, INT0 = 0, INT1 = 1, INT2, INT3, INT4, INT5, INTF0 = 0, INTF1 = 1 };
#define EMGHIL_BITS(name) enum { name##0, name##1, name##2, name##3, name##4, name##5, name##6, name##7 };
EMGHIL_BITS(PB) EMGHIL_BITS(PC) EMGHIL_BITS(PD)
enum { PORTB0, PORTB1, PORTB2, PORTB3, PORTB4, PORTB5 };
enum { PORTD0, PORTD1, PORTD2, PORTD3, PORTD4, PORTD5, PORTD6, PORTD7 };
EMGHIL_BITS(DDB) EMGHIL_BITS(DDC) EMGHIL_BITS(DDD)
#endif
#endif
