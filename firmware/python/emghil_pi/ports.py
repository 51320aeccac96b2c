"""The ways out to the host: standard output, the UART and the network. What the host sends can be read from any of them."""

import io
import select
import struct
import sys
from typing import Any, Callable, Dict, List, Optional, Sequence, Tuple

from emghil_pi import costs
from emghil_pi.kernel import kernel
from emghil_pi.link import AWAITS_INPUT, SECOND, Message, link

_LONGEST_MESSAGE = 4096

# By file descriptor: whether there is something to read. Those that are made up lie above any real one.
_readable: Dict[int, Callable[[], object]] = {0: lambda: count_from_host()}


class Port:
    def __init__(self, name: str, byte_ps: int = 0, buffer_bytes: int = 0) -> None:
        self.byte_ps = byte_ps
        self.idle_from_ps = 0
        self._buffer_bytes = buffer_bytes
        self._number = link.setup["ports"].get(name)

    def write(self, data: bytes) -> int:
        kernel.call(costs.SYSTEM_CALL_PS)
        for start in range(0, len(data), _LONGEST_MESSAGE):
            part = data[start : start + _LONGEST_MESSAGE]
            self.idle_from_ps = max(kernel.now_ps, self.idle_from_ps) + len(part) * self.byte_ps
            blocked_ps = max(0, self.idle_from_ps - self._buffer_bytes * self.byte_ps - kernel.now_ps)
            if self._number is not None:
                timing = struct.pack("<3q", self.idle_from_ps, self.byte_ps, blocked_ps)
                link.post(kernel.now_ps, Message.OUTPUT, self._number, timing + part)
            if blocked_ps > 0:
                kernel.sleep(blocked_ps / SECOND)
        kernel.yield_soon()
        return len(data)


def count_from_host() -> int:
    kernel.looks |= AWAITS_INPUT
    return len(kernel.from_host)


def wait_for_host(is_enough: Callable[[], object], timeout_s: Optional[float]) -> bool:
    def look() -> object:
        kernel.looks |= AWAITS_INPUT
        return is_enough()

    kernel.call(costs.SYSTEM_CALL_PS)
    return kernel.wait(look, timeout_s, is_outside=True)


def take_from_host(most: int) -> bytes:
    data = bytes(kernel.from_host[:most])
    del kernel.from_host[:most]
    return data


def make_descriptor(is_readable: Callable[[], object]) -> int:
    """A number that select.select() understands."""
    descriptor = 1000 + len(_readable)
    _readable[descriptor] = is_readable
    return descriptor


class _StandardStream(io.BufferedIOBase):
    """It has no lock, as a real buffer would, which a thread could hold while another runs."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._port = Port("stdout")

    def fileno(self) -> int:
        return self._descriptor

    def readable(self) -> bool:
        return self._descriptor == 0

    def writable(self) -> bool:
        return self._descriptor == 1

    def write(self, data: Any) -> int:
        return self._port.write(bytes(data))

    def read(self, size: Optional[int] = -1) -> bytes:
        count = size if size is not None and size >= 0 else sys.maxsize
        wait_for_host(lambda: len(kernel.from_host) >= count, None)
        return take_from_host(count)

    def read1(self, size: int = -1) -> bytes:
        wait_for_host(lambda: kernel.from_host, None)
        return take_from_host(size if size >= 0 else sys.maxsize)


def _select(
    readers: Sequence[Any], writers: Sequence[Any], _failing: Sequence[Any], timeout: Optional[float] = None
) -> Tuple[List[Any], List[Any], List[Any]]:
    tests = [_readable.get(each if isinstance(each, int) else each.fileno(), lambda: True) for each in readers]
    kernel.work(costs.SYSTEM_CALL_PS)
    kernel.wait(lambda: writers or any(test() for test in tests), timeout, costs.EDGE_WAKE_PS, is_outside=True)
    return [each for each, test in zip(readers, tests) if test()], list(writers), []


def install() -> None:
    # As on a terminal: text leaves line by line.
    output: Any = _StandardStream(1)
    source: Any = _StandardStream(0)
    sys.stdout = io.TextIOWrapper(output, encoding="utf-8", newline="\n", line_buffering=True)
    sys.stdin = io.TextIOWrapper(source, encoding="utf-8", errors="replace")
    setattr(sys, "__stdout__", sys.stdout)
    setattr(select, "select", _select)
