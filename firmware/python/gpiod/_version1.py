"""The binding that comes with libgpiod 1, and the pure-Python package gpiod 1.5, which names the same things otherwise."""

import errno
from typing import Any, Iterable, Iterator, List, Optional

from emghil_pi import costs, pins, ports
from emghil_pi.kernel import kernel
from gpiod._claim import Claim, seconds_of

LINE_REQ_DIR_AS_IS = 1
LINE_REQ_DIR_IN = 2
LINE_REQ_DIR_OUT = 3
LINE_REQ_EV_FALLING_EDGE = 4
LINE_REQ_EV_RISING_EDGE = 5
LINE_REQ_EV_BOTH_EDGES = 6
LINE_REQ_FLAG_OPEN_DRAIN = 1
LINE_REQ_FLAG_OPEN_SOURCE = 2
LINE_REQ_FLAG_ACTIVE_LOW = 4
LINE_REQ_FLAG_BIAS_DISABLE = 8
LINE_REQ_FLAG_BIAS_PULL_DOWN = 16
LINE_REQ_FLAG_BIAS_PULL_UP = 32


class line_request:
    DIRECTION_AS_IS = LINE_REQ_DIR_AS_IS
    DIRECTION_INPUT = LINE_REQ_DIR_IN
    DIRECTION_OUTPUT = LINE_REQ_DIR_OUT
    EVENT_FALLING_EDGE = LINE_REQ_EV_FALLING_EDGE
    EVENT_RISING_EDGE = LINE_REQ_EV_RISING_EDGE
    EVENT_BOTH_EDGES = LINE_REQ_EV_BOTH_EDGES
    FLAG_ACTIVE_LOW = LINE_REQ_FLAG_ACTIVE_LOW
    FLAG_BIAS_DISABLE = LINE_REQ_FLAG_BIAS_DISABLE
    FLAG_BIAS_PULL_DOWN = LINE_REQ_FLAG_BIAS_PULL_DOWN
    FLAG_BIAS_PULL_UP = LINE_REQ_FLAG_BIAS_PULL_UP

    def __init__(self) -> None:
        self.consumer = ""
        self.request_type = LINE_REQ_DIR_AS_IS
        self.flags = 0


class LineEvent:
    RISING_EDGE = 1
    FALLING_EDGE = 2

    def __init__(self, source: "Line", is_rise: bool, time_ps: int) -> None:
        self.source = source
        self.type = self.RISING_EDGE if is_rise else self.FALLING_EDGE
        self.event_type = self.type
        self.sec, self.nsec = divmod(time_ps // 1000, 10**9)


class Line:
    def __init__(self, pin: int) -> None:
        self._pin = pin
        self._claim: Optional[Claim] = None

    def offset(self) -> int:
        return self._pin

    def name(self) -> str:
        return f"GPIO{self._pin}"

    def is_requested(self) -> bool:
        return self._claim is not None

    def request(
        self,
        consumer: Any = "",
        type: int = 0,
        flags: int = 0,
        default_val: int = 0,
        default_vals: Optional[List[int]] = None,
    ) -> None:
        if isinstance(consumer, line_request):
            default_val = default_val or type
            type = consumer.request_type
            flags = consumer.flags
        self._claim = Claim(self._pin, bool(flags & LINE_REQ_FLAG_ACTIVE_LOW))
        if type == LINE_REQ_DIR_OUT:
            self._claim.make_output(bool(default_vals[0] if default_vals else default_val))
        else:
            self._claim.make_input(
                is_pulled_up=bool(flags & LINE_REQ_FLAG_BIAS_PULL_UP),
                on_rise=type in (LINE_REQ_EV_RISING_EDGE, LINE_REQ_EV_BOTH_EDGES),
                on_fall=type in (LINE_REQ_EV_FALLING_EDGE, LINE_REQ_EV_BOTH_EDGES),
            )

    def get_value(self) -> int:
        return int(self._claimed().read())

    def set_value(self, value: int) -> None:
        self._claimed().write(bool(value))

    def set_direction_input(self) -> None:
        self._claimed().make_input(is_pulled_up=False)

    def set_direction_output(self, value: int = 0) -> None:
        self._claimed().make_output(bool(value))

    def event_wait(self, sec: Any = 0, nsec: int = 0) -> bool:
        return pins.wait_for_edge([self.edges()], (seconds_of(sec) or 0) + nsec / 1e9)

    def event_read(self) -> LineEvent:
        pins.wait_for_edge([self.edges()], None)
        is_rise, time_ps = self.edges().pending.popleft()
        return LineEvent(self, is_rise != self._claimed().is_active_low, time_ps)

    def event_read_multiple(self) -> List[LineEvent]:
        events = [self.event_read()]
        return events + [self.event_read() for _ in range(len(self.edges().pending))]

    def event_get_fd(self) -> int:
        pending = self.edges().pending
        return ports.make_descriptor(lambda: pending)

    def release(self) -> None:
        if self._claim is not None:
            kernel.call(costs.SYSTEM_CALL_PS)
            self._claim.release()
            self._claim = None

    def edges(self) -> pins.Edges:
        edges = self._claimed().edges
        if edges is None:
            raise OSError(errno.EPERM, "Operation not permitted")
        return edges

    def _claimed(self) -> Claim:
        if self._claim is None:
            raise OSError(errno.EPERM, "Operation not permitted")
        return self._claim


class LineBulk:
    def __init__(self, lines: Iterable[Line]) -> None:
        self._lines = list(lines)

    def __iter__(self) -> Iterator[Line]:
        return iter(self._lines)

    def to_list(self) -> List[Line]:
        return list(self._lines)

    def request(
        self, consumer: Any = "", type: int = 0, flags: int = 0, default_vals: Optional[List[int]] = None
    ) -> None:
        for line, value in zip(self._lines, default_vals or [0] * len(self._lines)):
            line.request(consumer, type, flags, value)

    def get_values(self) -> List[int]:
        return [line.get_value() for line in self._lines]

    def set_values(self, values: Iterable[int]) -> None:
        for line, value in zip(self._lines, values):
            line.set_value(value)

    def event_wait(self, sec: Any = 0, nsec: int = 0) -> Optional["LineBulk"]:
        if not pins.wait_for_edge([line.edges() for line in self._lines], (seconds_of(sec) or 0) + nsec / 1e9):
            return None
        return LineBulk(line for line in self._lines if line.edges().pending)

    def release(self) -> None:
        for line in self._lines:
            line.release()
