// A short cut beside the pipe. Waking a process costs more than all the work between two messages, so a side that waits first
// watches shared memory for a moment. Whatever finds the other side asleep goes through the pipe. Mailbox.cs is the other end.
#pragma once

#include <stddef.h>
#include <stdint.h>

namespace emghil {

constexpr size_t mailbox_bytes = 8192;

void open_mailboxes();

// False if the bytes must go through the pipe.
bool mail(const uint8_t *bytes, size_t length);

// Needs room for mailbox_bytes. Returns 0 if the next bytes must be read from the pipe.
size_t await_mail(uint8_t *bytes);

void note_read_from_pipe(size_t length);

} // namespace emghil
