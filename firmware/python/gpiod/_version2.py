"""The binding that comes with libgpiod 2."""

import dataclasses
import datetime
import enum
from typing import Any, Dict, Iterable, List, Optional

from emghil_pi import pins, ports
from gpiod._claim import Claim, pin_named, seconds_of
from gpiod.line import Bias, Clock, Direction, Drive, Edge, Value


@dataclasses.dataclass
class LineSettings:
    direction: Direction = Direction.AS_IS
    edge_detection: Edge = Edge.NONE
    bias: Bias = Bias.AS_IS
    drive: Drive = Drive.PUSH_PULL
    active_low: bool = False
    debounce_period: datetime.timedelta = datetime.timedelta()
    event_clock: Clock = Clock.MONOTONIC
    output_value: Value = Value.INACTIVE


@dataclasses.dataclass(frozen=True)
class EdgeEvent:
    class Type(enum.Enum):
        RISING_EDGE = 1
        FALLING_EDGE = 2

    event_type: Type
    timestamp_ns: int
    line_offset: int
    global_seqno: int
    line_seqno: int


class LineRequest:
    def __init__(self, config: Dict[Any, Optional[LineSettings]], output_values: Optional[Dict[Any, Value]]) -> None:
        self._claims = {pin: Claim(pin, is_active_low=False) for pin in _by_pin(config)}
        self.lines = list(self._claims)
        self.offsets = list(self._claims)
        self.num_lines = len(self._claims)
        self.fd = ports.make_descriptor(lambda: any(edges.pending for edges in self._watches()))
        self._configure(config, _by_pin(output_values or {}))

    def reconfigure_lines(self, config: Dict[Any, Optional[LineSettings]]) -> None:
        self._configure(config, {})

    def get_value(self, line: Any) -> Value:
        return Value(self._claim_of(line).read())

    def get_values(self, lines: Optional[Iterable[Any]] = None) -> List[Value]:
        return [self.get_value(line) for line in lines or self.lines]

    def set_value(self, line: Any, value: Value) -> None:
        self._claim_of(line).write(bool(value.value))

    def set_values(self, values: Dict[Any, Value]) -> None:
        for line, value in values.items():
            self.set_value(line, value)

    def wait_edge_events(self, timeout: Any = None) -> bool:
        return pins.wait_for_edge(self._watches(), seconds_of(timeout))

    def read_edge_events(self, max_events: Optional[int] = None) -> List[EdgeEvent]:
        self.wait_edge_events()
        events: List[EdgeEvent] = []
        for edges in self._watches():
            while edges.pending and len(events) < (max_events or 64):
                is_rise, time_ps = edges.pending.popleft()
                is_rise = is_rise != self._claims[edges.pin].is_active_low
                kind = EdgeEvent.Type.RISING_EDGE if is_rise else EdgeEvent.Type.FALLING_EDGE
                number = edges.count - len(edges.pending)
                events.append(EdgeEvent(kind, time_ps // 1000, edges.pin, number, number))
        return events

    def fileno(self) -> int:
        return self.fd

    def release(self) -> None:
        for claim in self._claims.values():
            claim.release()

    def __enter__(self) -> "LineRequest":
        return self

    def __exit__(self, *_details: object) -> None:
        self.release()

    def _claim_of(self, line: Any) -> Claim:
        pin = pin_named(line) if isinstance(line, str) else line
        if pin not in self._claims:
            raise ValueError(f"line {line} is not part of this request")
        return self._claims[pin]

    def _watches(self) -> List[pins.Edges]:
        return [claim.edges for claim in self._claims.values() if claim.edges is not None]

    def _configure(self, config: Dict[Any, Optional[LineSettings]], values: Dict[int, Value]) -> None:
        for pin, given in _by_pin(config).items():
            settings = given or LineSettings()
            claim = self._claim_of(pin)
            claim.is_active_low = settings.active_low
            if settings.direction is Direction.OUTPUT:
                claim.make_output(bool(values.get(pin, settings.output_value)))
            else:
                claim.make_input(
                    is_pulled_up=settings.bias is Bias.PULL_UP,
                    on_rise=settings.edge_detection in (Edge.RISING, Edge.BOTH),
                    on_fall=settings.edge_detection in (Edge.FALLING, Edge.BOTH),
                    bounce_s=settings.debounce_period.total_seconds(),
                )


def _by_pin(by_lines: Dict[Any, Any]) -> Dict[int, Any]:
    """A key is an offset, a name, or a tuple of them."""
    return {
        pin_named(line) if isinstance(line, str) else line: value
        for key, value in by_lines.items()
        for line in (key if isinstance(key, tuple) else (key,))
    }
