"""The pipe to the runner, which holds the chip. PythonProcess.cs is its other end."""

import enum
import json
import os
import struct
import sys
from typing import Any, Dict, NamedTuple

MICROSECOND = 1_000_000
MILLISECOND = 1000 * MICROSECOND
SECOND = 1000 * MILLISECOND
NEVER = (1 << 62) - 1

AWAITS_DRDY = 2
AWAITS_INPUT = 4

_HEADER = struct.Struct("<qIBBH")
_ANSWER = struct.Struct("<8q")
_MARK = 0x1298


class Message(enum.IntEnum):
    # These wait for an answer.
    PAUSE = 0  # The time granted has run out. Detail: the AWAITS_ bits. Payload: when the program last did more than wait for a pin.
    LOOK = 1
    TRANSFER = 2  # Payload: the time of a byte, the gap after it, the SPI mode, and the bytes out.
    # These do not.
    PIN = 3  # Detail: the GPIO. Payload: 0 low, 1 high, 2 not driven.
    SCLK_IDLE = 4
    OUTPUT = 5  # Detail: the port. Payload: when the last byte leaves, the time of one, the time blocked, and the bytes.
    PIN_USE = 6
    WARNING = 7
    FAILURE = 8
    EXIT = 9
    CANNOT_RUN = 10  # The fault is not the firmware's behaviour: something is missing, or a file is no Python.
    PLACE = 11  # The user's lines that do what comes next to the chip.


class Answer(NamedTuple):
    pause_ps: int
    held_until_ps: int  # Linux runs something else until then.
    drdy_falls: int
    drdy_high: int
    drdy_edge_ps: int  # Left alone, DRDY changes then...
    drdy_known_ps: int  # ...and not again before then.
    dout_high: int
    data_length: int


class Link:
    """Messages pile up here, and cross only when the program needs an answer."""

    def __init__(self) -> None:
        # What a C extension prints, or reads, must not reach the link.
        self._from_runner = os.fdopen(os.dup(0), "rb")
        self._to_runner = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        self.setup: Dict[str, Any] = json.loads(self._from_runner.readline())
        self.known = Answer(0, 0, 0, 1, NEVER, 0, 0, 0)
        self.is_waiting = False

    def post(self, time_ps: int, message: Message, detail: int = 0, payload: bytes = b"") -> None:
        self._to_runner.write(_HEADER.pack(time_ps, len(payload), message, detail, _MARK) + payload)

    def ask(self, time_ps: int, message: Message, payload: bytes = b"", detail: int = 0) -> bytes:
        self.is_waiting = True
        self.post(time_ps, message, detail, payload)
        self._flush()
        answer = self._from_runner.read(_ANSWER.size)
        if len(answer) < _ANSWER.size:
            os._exit(0)  # The runner has finished, or died.
        self.known = Answer._make(_ANSWER.unpack(answer))
        data = self._from_runner.read(self.known.data_length)
        self.is_waiting = False
        return data

    def forget_drdy(self) -> None:
        self.known = self.known._replace(drdy_known_ps=0)

    def end(self, time_ps: int, message: Message, text: str) -> None:
        sys.stderr.flush()
        self.post(time_ps, message, 0, text.encode(errors="replace")[:4000])
        self._flush()
        os._exit(0)

    def _flush(self) -> None:
        try:
            self._to_runner.flush()
        except OSError:
            os._exit(0)


link = Link()
