"""What things take on a Raspberry Pi 4 that has little else to do. All are estimates; none was measured on a board."""

from emghil_pi.link import MICROSECOND

LINE_PS = MICROSECOND // 4
CLOCK_READ_PS = MICROSECOND // 2
PIN_PS = 2 * MICROSECOND
SYSTEM_CALL_PS = 10 * MICROSECOND

# Linux lets a sleep overrun by its timer slack of 50 us.
SLEEP_OVERRUN_PS = 60 * MICROSECOND
THREAD_WAKE_PS = 20 * MICROSECOND
EDGE_WAKE_PS = 80 * MICROSECOND

# From the kernel's lowering /CS to the first clock, and from the last clock to its raising it.
CS_MARGIN_PS = 3 * MICROSECOND
