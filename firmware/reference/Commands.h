// The host's commands. Each is answered with its reply or with ERROR.
#pragma once

#include <stdint.h>

namespace commands {

void run(uint8_t type, const uint8_t *payload, uint8_t length);
void reportDamage();

} // namespace commands
