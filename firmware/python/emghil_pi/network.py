"""Leads TCP and UDP to the simulated link. Whatever address the program names, the host is at the other end."""

import errno
import socket
from typing import Any, Dict, List, Optional, Tuple

from emghil_pi import ports
from emghil_pi.kernel import kernel

# From the block that RFC 5737 keeps for examples.
_HOST = ("192.0.2.1", 5000)
_PI = ("192.0.2.2", 5000)
_port = ports.Port("network")


class Socket:
    def __init__(self, family: int = socket.AF_INET, type: int = socket.SOCK_STREAM, proto: int = 0) -> None:
        self.family = family
        self.type = type
        self.proto = proto
        self._timeout_s: Optional[float] = None
        self._options: Dict[Tuple[int, int], Any] = {}
        self._has_caller = False
        self._is_listening = False
        self._is_closed = False
        self._io_refs = 0
        self._descriptor = ports.make_descriptor(
            lambda: self._has_caller if self._is_listening else ports.count_from_host()
        )

    makefile = socket.socket.makefile

    def bind(self, _address: Any) -> None:
        self._require_open()

    def connect(self, _address: Any) -> None:
        self._require_open()

    def connect_ex(self, _address: Any) -> int:
        return 0

    def listen(self, _backlog: int = 0) -> None:
        self._is_listening = True
        self._has_caller = True

    def accept(self) -> Tuple["Socket", Tuple[str, int]]:
        """The host calls once."""
        self._wait(lambda: self._has_caller)
        self._has_caller = False
        return Socket(self.family, self.type), _HOST

    def send(self, data: Any, _flags: int = 0) -> int:
        self._require_open()
        return _port.write(bytes(memoryview(data)))

    def sendall(self, data: Any, _flags: int = 0) -> None:
        self.send(data)

    def sendto(self, data: Any, *_flags_and_address: Any) -> int:
        return self.send(data)

    def recv(self, most: int, _flags: int = 0) -> bytes:
        self._wait(lambda: kernel.from_host)
        return ports.take_from_host(most)

    def recvfrom(self, most: int, _flags: int = 0) -> Tuple[bytes, Tuple[str, int]]:
        return self.recv(most), _HOST

    def recv_into(self, buffer: Any, most: int = 0, _flags: int = 0) -> int:
        data = self.recv(most or len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def settimeout(self, seconds: Optional[float]) -> None:
        self._timeout_s = seconds

    def gettimeout(self) -> Optional[float]:
        return self._timeout_s

    def setblocking(self, blocks: bool) -> None:
        self._timeout_s = None if blocks else 0

    def setsockopt(self, level: int, name: int, value: Any) -> None:
        self._options[level, name] = value

    def getsockopt(self, level: int, name: int) -> Any:
        return self._options.get((level, name), 0)

    def getsockname(self) -> Tuple[str, int]:
        return _PI

    def getpeername(self) -> Tuple[str, int]:
        return _HOST

    def fileno(self) -> int:
        return self._descriptor

    def shutdown(self, _how: int) -> None:
        self._require_open()

    def close(self) -> None:
        self._is_closed = True

    def __enter__(self) -> "Socket":
        return self

    def __exit__(self, *_details: object) -> None:
        self.close()

    def _decref_socketios(self) -> None:
        self._io_refs -= 1

    def _require_open(self) -> None:
        if self._is_closed:
            raise OSError(errno.EBADF, "Bad file descriptor")

    def _wait(self, condition: Any) -> None:
        self._require_open()
        if not ports.wait_for_host(condition, self._timeout_s):
            if self._timeout_s == 0:
                raise BlockingIOError(errno.EAGAIN, "Resource temporarily unavailable")
            raise socket.timeout("timed out")


def _look_up(_host: Any, port: Any, _family: int = 0, type: int = 0, *_more: Any, **_named: Any) -> List[Any]:
    return [(socket.AF_INET, type or socket.SOCK_STREAM, 0, "", (_HOST[0], port))]


def install() -> None:
    setattr(socket, "socket", Socket)
    setattr(socket, "getaddrinfo", _look_up)
    setattr(socket, "gethostbyname", lambda _name: _HOST[0])
    setattr(socket, "gethostname", lambda: "raspberrypi")
    setattr(socket, "getfqdn", lambda name="": name or "raspberrypi")
