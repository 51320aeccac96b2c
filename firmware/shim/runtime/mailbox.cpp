#include "mailbox.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

namespace emghil {
namespace {

// Open for mail while `state` is 1 + the count of bytes that the receiver has read from the pipe, so nothing overtakes them.
struct Box {
    int64_t state, length;
    uint8_t bytes[mailbox_bytes];
    alignas(64) int64_t piped;
};

constexpr int64_t box_closed = 0, box_full = -1;
Box *box_in, *box_out;
int64_t read_from_pipe;

// Watching is wasted when the other side has no core to run on, so each miss doubles the waits that go straight to the pipe.
int waits_to_skip, skips_after_miss;

int64_t load(const int64_t &word) { return __atomic_load_n(&word, __ATOMIC_ACQUIRE); }
bool replace(int64_t &word, int64_t old, int64_t value) { return __atomic_compare_exchange_n(&word, &old, value, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST); }

} // namespace

// By openat, since a platform may stand in for open().
void open_mailboxes() {
    const char *path = getenv("EMGHIL_MAILBOXES");
    const int file = path ? openat(AT_FDCWD, path, O_RDWR | O_CLOEXEC) : -1;
    void *memory = file < 0 ? MAP_FAILED : mmap(nullptr, 2 * sizeof(Box), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (memory != MAP_FAILED) {
        unlinkat(AT_FDCWD, path, 0);
        box_in = static_cast<Box *>(memory);
        box_out = box_in + 1;
    }
}

bool mail(const uint8_t *bytes, size_t length) {
    if (!box_out) {
        return false;
    }
    const int64_t open_state = box_out->piped + 1;
    if (length <= mailbox_bytes && load(box_out->state) == open_state) {
        memcpy(box_out->bytes, bytes, length);
        box_out->length = int64_t(length);
        if (replace(box_out->state, open_state, box_full)) {
            return true;
        }
    }
    __atomic_store_n(&box_out->piped, box_out->piped + int64_t(length), __ATOMIC_RELEASE);
    return false;
}

size_t await_mail(uint8_t *bytes) {
    constexpr int most_looks = 100000; // Some tens of microseconds.
    constexpr int most_skips = 1023;
    if (!box_in || load(box_in->piped) != read_from_pipe) {
        return 0;
    }
    if (waits_to_skip > 0) {
        waits_to_skip--;
        return 0;
    }
    const int64_t open_state = read_from_pipe + 1;
    __atomic_store_n(&box_in->state, open_state, __ATOMIC_SEQ_CST);
    int looks = 0;
    while (looks < most_looks && load(box_in->state) == open_state && load(box_in->piped) == read_from_pipe) {
        looks++;
    }
    if (looks == most_looks) {
        waits_to_skip = skips_after_miss;
        skips_after_miss = (2 * skips_after_miss + 1) & most_skips;
    } else {
        skips_after_miss /= 2;
    }
    if (replace(box_in->state, open_state, box_closed)) {
        return 0;
    }
    const auto length = size_t(box_in->length);
    memcpy(bytes, box_in->bytes, length);
    return length;
}

void note_read_from_pipe(size_t length) { read_from_pipe += int64_t(length); }

} // namespace emghil
