"""Stands in for pyserial. Whichever port the program opens is the UART to the host."""

from typing import Any, Optional

from emghil_pi import costs, ports
from emghil_pi.kernel import kernel
from emghil_pi.link import SECOND

EIGHTBITS = 8
PARITY_NONE = "N"
PARITY_EVEN = "E"
PARITY_ODD = "O"
STOPBITS_ONE = 1
STOPBITS_TWO = 2

_KERNEL_BUFFER_BYTES = 4096
_uart = ports.Port("uart", buffer_bytes=_KERNEL_BUFFER_BYTES)


class SerialException(IOError):
    pass


class SerialTimeoutException(SerialException):
    pass


class Serial:
    def __init__(
        self,
        port: Optional[str] = None,
        baudrate: int = 9600,
        bytesize: int = EIGHTBITS,
        parity: str = PARITY_NONE,
        stopbits: float = STOPBITS_ONE,
        timeout: Optional[float] = None,
        **_flow_control: Any,
    ) -> None:
        self.port = port
        self.name = port
        self.baudrate = baudrate
        self.bytesize = bytesize
        self.parity = parity
        self.stopbits = stopbits
        self.timeout = timeout
        self.is_open = port is not None

    def open(self) -> None:
        self.is_open = True

    def close(self) -> None:
        self.is_open = False

    def write(self, data: Any) -> int:
        self._require_open()
        if isinstance(data, str):
            raise TypeError(f"unicode strings are not supported, please encode to bytes: {data!r}")
        bits = 1 + self.bytesize + (self.parity != PARITY_NONE) + self.stopbits
        _uart.byte_ps = round(bits * SECOND / int(self.baudrate))
        return _uart.write(bytes(data))

    def flush(self) -> None:
        kernel.sleep(max(0, _uart.idle_from_ps - kernel.now_ps) / SECOND)

    @property
    def in_waiting(self) -> int:
        kernel.work(costs.SYSTEM_CALL_PS)
        return ports.count_from_host()

    def read(self, size: int = 1) -> bytes:
        self._require_open()
        ports.wait_for_host(lambda: len(kernel.from_host) >= size, self.timeout)
        return ports.take_from_host(size)

    def read_until(self, expected: bytes = b"\n") -> bytes:
        self._require_open()
        if ports.wait_for_host(lambda: expected in kernel.from_host, self.timeout):
            return ports.take_from_host(kernel.from_host.index(expected) + len(expected))
        return self.read_all()

    def readline(self) -> bytes:
        return self.read_until()

    def read_all(self) -> bytes:
        return ports.take_from_host(self.in_waiting)

    def reset_input_buffer(self) -> None:
        """The host is taken to have waited for the program, so what it has sent is kept."""

    def reset_output_buffer(self) -> None:
        """What was written is on its way already."""

    flushInput = reset_input_buffer
    flushOutput = reset_output_buffer

    def inWaiting(self) -> int:
        return self.in_waiting

    def isOpen(self) -> bool:
        return self.is_open

    def __enter__(self) -> "Serial":
        return self

    def __exit__(self, *_details: object) -> None:
        self.close()

    def _require_open(self) -> None:
        if not self.is_open:
            raise SerialException("Attempting to use a port that is not open")
