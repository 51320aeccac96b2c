#include <OBCI32_SD.h>
#include <OpenBCI_Wifi_Master.h>
#include <SPI.h>
#include <emghil/core.h>

#include "../arduino/spi_port.h"
#include "../runtime/board.h"

namespace {

// INT4 is on pin 9, which is bit 0 of port A. It comes at a falling edge.
constexpr int int4_pin = 9;
isrFunc int4_handler;
bool is_int4_enabled, is_int4_flagged;
int int4_priority;

void serve_int4() {
    is_int4_flagged = true;
    int4_handler();
    if (is_int4_flagged) {
        emghil::fail("did not call clearIntFlag() in its handler of INT4, so a PIC32 enters the handler again for ever");
    }
}

// At priority 0 an interrupt is off.
void connect_int4() { emghil::attach_interrupt(int4_pin, is_int4_enabled && int4_handler && int4_priority > 0 ? serve_int4 : nullptr, emghil::Trigger::falling); }

uint32_t enable_request(int request, bool is_enabled) {
    if (request != _EXTERNAL_4_IRQ) {
        emghil::warn("interrupt %d never comes here: on a Cyton, only INT4 is wired.", request);
        return 0;
    }
    const bool was_enabled = is_int4_enabled;
    is_int4_enabled = is_enabled;
    connect_int4();
    return was_enabled;
}

} // namespace

__attribute__((weak)) OpenBCI_Wifi_Master_Class wifi;

isrFunc setIntVector(int vector, isrFunc handler) {
    const isrFunc before = int4_handler;
    int4_handler = vector == _EXTERNAL_4_VECTOR ? handler : before;
    connect_int4();
    return before;
}

void setIntPriority(int vector, int priority, int) {
    int4_priority = vector == _EXTERNAL_4_VECTOR ? priority : int4_priority;
    connect_int4();
}

uint32_t setIntEnable(int request) { return enable_request(request, true); }
uint32_t clearIntEnable(int request) { return enable_request(request, false); }
void clearIntFlag(int request) { is_int4_flagged &= request != _EXTERNAL_4_IRQ; }
void restoreInterrupts(uint32_t state) { emghil::mask_interrupts(state == 0); }
uint32_t emghil_read_port_a() { return emghil::spend(emghil::setup.fast_pin_ps), emghil::read_pin(int4_pin); }

uint32_t disableInterrupts() {
    const bool were_enabled = !emghil::interrupts_masked();
    emghil::mask_interrupts(true);
    return were_enabled;
}

bool DSPI::begin(uint8_t selectPin) {
    selectPin_ = selectPin;
    emghil::spi_port.enabled = true;
    setSpeed(1000000);
    setMode(DSPI_MODE0);
    if (selectPin != 0xFF) {
        digitalWrite(selectPin, HIGH);
        pinMode(selectPin, OUTPUT);
    }
    return true;
}

void DSPI::end() { SPI.end(); }

void DSPI::setSpeed(uint32_t hertz) {
    emghil::call(emghil::setup.spi_transaction_ps);
    SPI.setFrequency(hertz);
}

void DSPI::setMode(uint16_t mode) {
    emghil::call(emghil::setup.spi_transaction_ps);
    SPI.setDataMode(uint8_t(mode << 2));
}

uint32_t DSPI::transfer(uint32_t value) { return SPI.transfer(uint8_t(value)); }
void DSPI::transfer(uint16_t count, uint8_t *out, uint8_t *in) { SPI.transfer(out, in, count); }

bool Sd2Card::init(uint8_t, uint8_t) {
    emghil::warn("the firmware looks for an SD card. The slot is empty here.");
    return false;
}

bool OpenBCI_Wifi_Master_Class::begin(bool, bool) {
    emghil::warn("the firmware looks for the WiFi shield. None is fitted here.");
    return false;
}
