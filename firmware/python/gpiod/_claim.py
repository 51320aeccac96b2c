"""A line that has been requested from the kernel's GPIO device. All generations of gpiod stand on this."""

import datetime
import errno
from typing import Any, Optional, Set

from emghil_pi import costs, pins
from emghil_pi.kernel import kernel
from emghil_pi.link import SECOND

# The kernel keeps so many edges for a line, so a late reader is handed old ones.
_EDGES_KEPT = 16
_claimed: Set[int] = set()


class Claim:
    def __init__(self, pin: int, is_active_low: bool) -> None:
        if pin not in range(pins.COUNT):
            raise OSError(errno.EINVAL, "Invalid argument")
        if pin in _claimed:
            raise OSError(errno.EBUSY, "Device or resource busy")
        kernel.call(costs.SYSTEM_CALL_PS)
        _claimed.add(pin)
        self.pin = pin
        self.is_active_low = is_active_low
        self.is_output = False
        self.edges: Optional[pins.Edges] = None

    def make_output(self, is_active: bool) -> None:
        self._stop_watching()
        self.is_output = True
        self.write(is_active)

    def make_input(self, is_pulled_up: bool, on_rise: bool = False, on_fall: bool = False, bounce_s: float = 0) -> None:
        self._stop_watching()
        self.is_output = False
        pins.pull(self.pin, is_pulled_up)
        pins.drive(self.pin, None)
        if on_rise or on_fall:
            physical = (on_fall, on_rise) if self.is_active_low else (on_rise, on_fall)
            self.edges = pins.Edges(self.pin, *physical, _EDGES_KEPT, round(bounce_s * SECOND))

    def read(self) -> bool:
        return pins.read(self.pin) != self.is_active_low

    def write(self, is_active: bool) -> None:
        if not self.is_output:
            raise OSError(errno.EPERM, "Operation not permitted")
        pins.write(self.pin, is_active != self.is_active_low)

    def release(self) -> None:
        self._stop_watching()
        _claimed.discard(self.pin)

    def _stop_watching(self) -> None:
        if self.edges is not None:
            self.edges.close()
            self.edges = None


def seconds_of(duration: Any) -> Optional[float]:
    return duration.total_seconds() if isinstance(duration, datetime.timedelta) else duration


def pin_named(name: str) -> int:
    """The lines of the header are called GPIO0 and so on."""
    if not (name.startswith("GPIO") and name[4:].isdigit()):
        raise FileNotFoundError(errno.ENOENT, "No such file or directory")
    return int(name[4:])
