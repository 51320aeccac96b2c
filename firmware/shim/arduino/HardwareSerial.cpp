#include <Arduino.h>

#include "../runtime/board.h"

// Weak, like all of the shim's objects: on some boards these names are the sketch's to take.
__attribute__((weak)) HardwareSerial Serial(0), SerialUSB(emghil::usb_port), Serial1(2), Serial2(3), Serial3(4);

void HardwareSerial::begin(uint32_t baud, int format) { emghil::serial_open(port_, baud, constrain(format, SERIAL_7N1, SERIAL_8E2)); }
void HardwareSerial::end() { emghil::serial_close(port_); }
int HardwareSerial::available() { return emghil::serial_available(port_); }
int HardwareSerial::read() { return emghil::serial_read(port_, true); }
int HardwareSerial::peek() { return emghil::serial_read(port_, false); }
int HardwareSerial::availableForWrite() { return emghil::serial_room(port_); }
void HardwareSerial::flush() { emghil::serial_flush(port_); }

size_t HardwareSerial::write(const uint8_t *bytes, size_t count) {
    emghil::serial_write(port_, bytes, count);
    return count;
}

HardwareSerial::operator bool() {
    emghil::call(emghil::setup.serial_call_ps);
    return true;
}

size_t HardwareSerial::setRxBufferSize(size_t bytes) {
    emghil::serial_set_buffers(port_, -1, int64_t(bytes) + emghil::setup.uart_buffer_bytes);
    return bytes;
}

size_t HardwareSerial::setTxBufferSize(size_t bytes) {
    emghil::serial_set_buffers(port_, int64_t(bytes) + emghil::setup.uart_buffer_bytes, -1);
    return bytes;
}

size_t HardwareSerial::read(void *bytes, size_t most) { return available() > 0 ? emghil::serial_take(port_, static_cast<uint8_t *>(bytes), most) : 0; }

void HardwareSerial::clear() {
    while (read() >= 0) {
    }
}
