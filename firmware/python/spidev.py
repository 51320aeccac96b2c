"""Stands in for py-spidev, on a Raspberry Pi's SPI controllers."""

import errno
import operator
import re
from typing import Any, Iterable, List, Optional, Tuple

from emghil_pi import pins
from emghil_pi.link import MICROSECOND

__version__ = "3.6"

_SELECT_PINS = {(0, 0): 8, (0, 1): 7, (1, 0): 18, (1, 1): 17, (1, 2): 16}
_BLOCK_BYTES = 4096


class SpiDev:
    __slots__ = ("_pin", "_mode", "_cshigh", "max_speed_hz", "no_cs", "loop", "threewire", "read0")

    def __init__(self, bus: Optional[int] = None, client: Optional[int] = None) -> None:
        self._pin: Optional[int] = None
        self._cshigh: bool
        self._reset()
        if bus is not None and client is not None:
            self.open(bus, client)

    def open(self, bus: int, device: int) -> None:
        if (bus, device) not in _SELECT_PINS:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory")
        self._reset()
        self._pin = _SELECT_PINS[bus, device]

    def open_path(self, path: str) -> None:
        found = re.fullmatch(r"/dev/spidev(\d+)\.(\d+)", str(path))
        if found is None:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory")
        self.open(int(found[1]), int(found[2]))

    def close(self) -> None:
        self._pin = None

    @property
    def mode(self) -> int:
        return self._mode

    @mode.setter
    def mode(self, mode: int) -> None:
        if mode not in range(4):
            raise TypeError("The mode attribute must be an integer between 0 and 3.")
        self._open_pin()
        self._mode = mode
        pins.set_spi_mode(mode)

    @property
    def cshigh(self) -> bool:
        return self._cshigh

    @cshigh.setter
    def cshigh(self, is_high: bool) -> None:
        if is_high != self._cshigh:
            self._cshigh = is_high
            pins.drive(self._open_pin(), not is_high)

    # The Pi's controller has only these two settings.
    @property
    def lsbfirst(self) -> bool:
        return False

    @lsbfirst.setter
    def lsbfirst(self, is_first: bool) -> None:
        if is_first:
            raise OSError(errno.EINVAL, "Invalid argument")

    @property
    def bits_per_word(self) -> int:
        return 8

    @bits_per_word.setter
    def bits_per_word(self, bits: int) -> None:
        if bits != 8:
            raise OSError(errno.EINVAL, "Invalid argument")

    def xfer2(self, values: Any, speed_hz: int = 0, delay_usecs: int = 0, bits_per_word: int = 0) -> Any:
        """As the real one does, it writes what it receives into a list that it is given."""
        received = self._transfer(_to_bytes(values), speed_hz, delay_usecs)
        if isinstance(values, list):
            values[:] = received
            return values
        return tuple(received) if isinstance(values, tuple) else list(received)

    # Whatever its documentation says, the usual build keeps /CS low between bytes in both.
    xfer = xfer2

    def xfer3(self, values: Any, speed_hz: int = 0, delay_usecs: int = 0, bits_per_word: int = 0) -> Tuple[int, ...]:
        data = _to_bytes(values)
        blocks = [data[start : start + _BLOCK_BYTES] for start in range(0, len(data), _BLOCK_BYTES)]
        return tuple(b"".join(self._transfer(block, speed_hz, delay_usecs) for block in blocks))

    def readbytes(self, count: int) -> List[int]:
        return list(self._transfer(bytes(min(max(count, 1), _BLOCK_BYTES))))

    def writebytes(self, values: Iterable[int]) -> None:
        self._transfer(_to_bytes(values))

    def writebytes2(self, values: Iterable[int]) -> None:
        self.xfer3(values)

    def __enter__(self) -> "SpiDev":
        return self

    def __exit__(self, *_details: object) -> None:
        self.close()

    def _reset(self) -> None:
        self._mode = 0
        self._cshigh = False
        self.max_speed_hz = 125_000_000  # The device tree's, which no converter can follow.
        self.no_cs = False
        self.loop = False
        self.threewire = False
        self.read0 = False

    def _open_pin(self) -> int:
        if self._pin is None:
            raise OSError(errno.EBADF, "Bad file descriptor")
        return self._pin

    def _transfer(self, data: bytes, speed_hz: int = 0, delay_usecs: int = 0) -> bytes:
        pin = self._open_pin()
        if len(data) > _BLOCK_BYTES:
            raise OverflowError(f"Argument list size exceeds {_BLOCK_BYTES} bytes.")
        select = None if self.no_cs else (pin, self._cshigh)
        clock_hz = max(1, operator.index(speed_hz or self.max_speed_hz))
        return pins.transfer(data, clock_hz, self._mode, select, delay_usecs * MICROSECOND)


def _to_bytes(values: Iterable[int]) -> bytes:
    data = bytes([operator.index(value) & 0xFF for value in values])
    if not data:
        raise TypeError("Empty argument list.")
    return data
