// FreeRTOS's stream and message buffers, and ESP-IDF's ring buffers.
#include <algorithm>

#include "kernel.h"

using namespace emghil;
using namespace emghil::esp;

// Readers wait for `bytes`, and writers for `used`.
struct StreamBufferDef_t {
    size_t capacity, trigger_bytes;
    size_t header_bytes; // What each item takes beside its own; 0 in a stream, which has no items.
    size_t used;
    std::deque<uint8_t> bytes;
    std::deque<size_t> lengths;
};

namespace {

using Buffer = StreamBufferDef_t;

// An item of a ring buffer takes its room until it is returned. This lies before it.
struct alignas(16) Loan {
    size_t room_bytes;
};

size_t append(Buffer &buffer, const void *bytes, size_t count, bool may_cut, TickType_t ticks, BaseType_t *woken) {
    kernel_call();
    const auto fits = [&] { return buffer.used + buffer.header_bytes + count <= buffer.capacity; };
    if (count + buffer.header_bytes > buffer.capacity || !wait_for(&buffer.used, deadline_in(ticks), "a write to a full buffer", fits)) {
        warn("a buffer of %zu bytes was full{place}, and what was sent to it is lost. Its reader is too slow, or starved.", buffer.capacity);
        count = may_cut ? std::min(count, buffer.capacity - buffer.used) : 0;
    }
    if (count > 0) {
        buffer.bytes.insert(buffer.bytes.end(), static_cast<const uint8_t *>(bytes), static_cast<const uint8_t *>(bytes) + count);
        buffer.used += buffer.header_bytes + count;
        if (buffer.header_bytes > 0) {
            buffer.lengths.push_back(count);
        }
        if (buffer.bytes.size() >= buffer.trigger_bytes && wake(&buffer.bytes) && woken) {
            *woken = pdTRUE;
        }
        reschedule();
    }
    return count;
}

// How many bytes the next read gets.
size_t await_bytes(Buffer &buffer, size_t most, TickType_t ticks) {
    kernel_call();
    wait_for(&buffer.bytes, deadline_in(ticks), "a read of an empty buffer", [&] { return !buffer.bytes.empty(); });
    if (buffer.header_bytes == 0 || buffer.bytes.empty()) {
        return std::min(most, buffer.bytes.size());
    }
    return buffer.lengths.front() <= most ? buffer.lengths.front() : 0;
}

void move_out(Buffer &buffer, void *bytes, size_t count) {
    std::copy_n(buffer.bytes.begin(), count, static_cast<uint8_t *>(bytes));
    buffer.bytes.erase(buffer.bytes.begin(), buffer.bytes.begin() + ptrdiff_t(count));
    if (buffer.header_bytes > 0) {
        buffer.lengths.pop_front();
    }
}

void free_room(Buffer &buffer, size_t count) {
    buffer.used -= count;
    wake(&buffer.used);
    reschedule();
}

Buffer &ring(RingbufHandle_t handle) { return *static_cast<Buffer *>(handle); }

} // namespace

StreamBufferHandle_t xStreamBufferCreate(size_t bytes, size_t trigger_bytes) { return new Buffer{bytes, trigger_bytes, 0, 0, {}, {}}; }
MessageBufferHandle_t xMessageBufferCreate(size_t bytes) { return new Buffer{bytes, 0, 4, 0, {}, {}}; }
void vStreamBufferDelete(StreamBufferHandle_t buffer) { delete buffer; }
size_t xStreamBufferBytesAvailable(StreamBufferHandle_t buffer) { return kernel_call(), buffer->used; }
size_t xStreamBufferSpacesAvailable(StreamBufferHandle_t buffer) { return kernel_call(), buffer->capacity - buffer->used; }

size_t xStreamBufferSend(StreamBufferHandle_t buffer, const void *bytes, size_t count, TickType_t ticks) {
    return append(*buffer, bytes, count, buffer->header_bytes == 0, ticks, nullptr);
}

size_t xStreamBufferSendFromISR(StreamBufferHandle_t buffer, const void *bytes, size_t count, BaseType_t *woken) {
    return append(*buffer, bytes, count, buffer->header_bytes == 0, 0, woken);
}

size_t xStreamBufferReceive(StreamBufferHandle_t buffer, void *bytes, size_t most, TickType_t ticks) {
    const size_t count = await_bytes(*buffer, most, ticks);
    if (count > 0) {
        move_out(*buffer, bytes, count);
        free_room(*buffer, count + buffer->header_bytes);
    }
    return count;
}

BaseType_t xStreamBufferReset(StreamBufferHandle_t buffer) {
    buffer->bytes.clear();
    buffer->lengths.clear();
    free_room(*buffer, buffer->used);
    return pdPASS;
}

RingbufHandle_t xRingbufferCreate(size_t bytes, RingbufferType_t type) { return new Buffer{bytes, 0, type == RINGBUF_TYPE_BYTEBUF ? 0u : 8u, 0, {}, {}}; }
void vRingbufferDelete(RingbufHandle_t buffer) { delete &ring(buffer); }
size_t xRingbufferGetCurFreeSize(RingbufHandle_t buffer) { return xStreamBufferSpacesAvailable(&ring(buffer)); }
BaseType_t xRingbufferSend(RingbufHandle_t buffer, const void *bytes, size_t count, TickType_t ticks) { return append(ring(buffer), bytes, count, false, ticks, nullptr) == count; }
BaseType_t xRingbufferSendFromISR(RingbufHandle_t buffer, const void *bytes, size_t count, BaseType_t *woken) { return append(ring(buffer), bytes, count, false, 0, woken) == count; }

void *xRingbufferReceiveUpTo(RingbufHandle_t buffer, size_t *count, TickType_t ticks, size_t most) {
    const size_t length = await_bytes(ring(buffer), most, ticks);
    auto *loan = length > 0 ? static_cast<Loan *>(malloc(sizeof(Loan) + length)) : nullptr;
    if (!loan) {
        return nullptr;
    }
    loan->room_bytes = length + ring(buffer).header_bytes;
    move_out(ring(buffer), loan + 1, length);
    *count = length;
    return loan + 1;
}

void vRingbufferReturnItem(RingbufHandle_t buffer, void *item) {
    Loan *loan = static_cast<Loan *>(item) - 1;
    const size_t room_bytes = loan->room_bytes;
    free(loan);
    kernel_call();
    free_room(ring(buffer), room_bytes);
}
