"""The GPIO pins by their Broadcom numbers, and the SPI controller. The stand-ins for all libraries share them."""

import collections
import struct
from typing import Deque, Dict, List, Optional, Set, Tuple

from emghil_pi import costs
from emghil_pi.kernel import kernel
from emghil_pi.link import AWAITS_DRDY, NEVER, SECOND, Message, link
from emghil_pi.places import place, places

COUNT = 54
_WATCHED = 0
_SELECTS = 1
_NOT_DRIVEN = 2
_CORE_CLOCK_HZ = 500_000_000

_lines: Dict[int, str] = {int(pin): line for pin, line in link.setup["pins"].items()}
_driven: Dict[int, bool] = {}
_pulled_up: Set[int] = set(range(9))  # As after reset.
_uses: Set[Tuple[int, int]] = set()
_lowered: List[int] = []
_sclk_idles_high = False


def _note(pin: int, use: int) -> None:
    if (pin, use) not in _uses:
        _uses.add((pin, use))
        link.post(kernel.now_ps, Message.PIN_USE, pin, bytes([use]))


def _note_place() -> None:
    link.post(kernel.now_ps, Message.PLACE, 0, places().encode(errors="replace"))


def drive(pin: int, is_high: Optional[bool]) -> None:
    """None makes it an input."""
    if _driven.get(pin) == is_high:
        return
    if pin in _lowered:
        _lowered.remove(pin)
    if is_high is None:
        del _driven[pin]
    else:
        _driven[pin] = is_high
    if is_high is False:
        _lowered.append(pin)
    if _lines.get(pin, "drdy") not in ("drdy", "dout"):
        link.post(kernel.now_ps, Message.PIN, pin, bytes([_NOT_DRIVEN if is_high is None else is_high]))
        if not _lines[pin].startswith("cs"):
            link.forget_drdy()
            kernel.attention_ps = 0


def pull(pin: int, is_up: bool) -> None:
    if is_up:
        _pulled_up.add(pin)
    else:
        _pulled_up.discard(pin)


def write(pin: int, is_high: bool) -> None:
    kernel.call(costs.PIN_PS)
    if pin in _lines:
        _note_place()
    drive(pin, is_high)


def read(pin: int) -> bool:
    kernel.work(costs.PIN_PS)
    if pin in _driven:
        return _driven[pin]
    _note(pin, _WATCHED)
    if kernel.pin_wait is None:
        kernel.pin_wait = (pin, place())
    line = _lines.get(pin)
    if line == "dout":
        link.ask(kernel.now_ps, Message.LOOK)
        return bool(link.known.dout_high)
    if line == "drdy":
        kernel.looks |= AWAITS_DRDY
        return kernel.drdy()[0]
    return pin in _pulled_up


class Edges:
    """The edges of a pin that the program has not taken yet, each with its time. Only DRDY ever changes by itself."""

    def __init__(self, pin: int, on_rise: bool, on_fall: bool, most: int, bounce_ps: int = 0) -> None:
        self.pin = pin
        self.pending: Deque[Tuple[bool, int]] = collections.deque(maxlen=most)
        self.count = 0
        self._wanted = {True: on_rise, False: on_fall}
        self._bounce_ps = bounce_ps
        self._last_ps = -NEVER
        _note(pin, _WATCHED)
        if _lines.get(pin) == "drdy":
            kernel.listen(self._add)

    def close(self) -> None:
        if self._add in kernel.edge_listeners:
            kernel.edge_listeners.remove(self._add)

    def _add(self, is_rise: bool) -> None:
        if self._wanted[is_rise] and kernel.now_ps - self._last_ps >= self._bounce_ps:
            self._last_ps = kernel.now_ps
            self.count += 1
            self.pending.append((is_rise, kernel.now_ps))


def wait_for_edge(watches: List[Edges], timeout_s: Optional[float]) -> bool:
    kernel.work(costs.SYSTEM_CALL_PS)
    if kernel.pin_wait is None and watches:
        kernel.pin_wait = (watches[0].pin, place())
    return kernel.wait(lambda: any(watch.pending for watch in watches), timeout_s, costs.EDGE_WAKE_PS, is_outside=True)


def set_spi_mode(mode: int) -> None:
    global _sclk_idles_high
    if _sclk_idles_high != (mode >= 2):
        _sclk_idles_high = mode >= 2
        link.post(kernel.now_ps, Message.SCLK_IDLE, _sclk_idles_high)


def transfer(data: bytes, most_hz: int, mode: int, select: Optional[Tuple[int, bool]], delay_ps: int) -> bytes:
    """One message of the kernel's driver. `select` is the pin of /CS and its active level, or None."""
    # A pin that was lowered just before is more likely the chip's /CS than the controller's own.
    if _lowered and kernel.now_ps - kernel.progress_ps < 10 * costs.SLEEP_OVERRUN_PS and _lowered[-1] not in _lines:
        _note(_lowered[-1], _SELECTS)
    kernel.call(costs.SYSTEM_CALL_PS)
    _note_place()
    set_spi_mode(mode)
    if select is not None:
        _note(select[0], _SELECTS)
        drive(*select)
    kernel.work(costs.CS_MARGIN_PS)

    # The controller divides the core's clock by an even number, and rests for one clock after each byte.
    divider = min(65536, -(-_CORE_CLOCK_HZ // most_hz))
    bit_ps = (divider + divider % 2) * (SECOND // _CORE_CLOCK_HZ)
    received = link.ask(kernel.now_ps, Message.TRANSFER, struct.pack("<3q", 8 * bit_ps, bit_ps, mode) + data)
    kernel.now_ps += (9 * len(data) - 1) * bit_ps + delay_ps + costs.CS_MARGIN_PS
    kernel.attention_ps = 0
    if select is not None:
        drive(select[0], not select[1])
    kernel.call(costs.SYSTEM_CALL_PS)
    return received
