"""Stands in for gpiod, in all three generations that are in use. Every chip is the one of the Pi's header."""

import types
from typing import Any, Dict, Iterable, Optional

from emghil_pi import pins
from gpiod import _version1, line
from gpiod._claim import pin_named
from gpiod._version1 import Line, LineBulk, LineEvent, line_request
from gpiod._version2 import EdgeEvent, LineRequest, LineSettings
from gpiod.line import Value

__all__ = ["Chip", "EdgeEvent", "Line", "LineBulk", "LineEvent", "LineRequest", "LineSettings", "line", "line_request"]
__version__ = "2.2.0"

globals().update({name: value for name, value in vars(_version1).items() if name.startswith("LINE_REQ_")})


class Chip:
    OPEN_LOOKUP = 1
    OPEN_BY_PATH = 2
    OPEN_BY_NAME = 3
    OPEN_BY_LABEL = 4
    OPEN_BY_NUMBER = 5

    def __init__(self, path: Any, how: int = OPEN_LOOKUP) -> None:
        self.path = path
        self._lines: Dict[int, Line] = {}

    def name(self) -> str:
        return "gpiochip0"

    def label(self) -> str:
        return "pinctrl-bcm2711"

    def num_lines(self) -> int:
        return pins.COUNT

    def get_info(self) -> Any:
        return types.SimpleNamespace(name=self.name(), label=self.label(), num_lines=self.num_lines())

    def get_line(self, offset: int) -> Line:
        return self._lines.setdefault(offset, Line(offset))

    def get_lines(self, offsets: Iterable[int]) -> LineBulk:
        return LineBulk(map(self.get_line, offsets))

    def find_line(self, name: str) -> Line:
        return self.get_line(pin_named(name))

    def line_offset_from_id(self, name: Any) -> int:
        return pin_named(name) if isinstance(name, str) else name

    def request_lines(
        self,
        config: Dict[Any, Optional[LineSettings]],
        consumer: Optional[str] = None,
        event_buffer_size: Optional[int] = None,
        output_values: Optional[Dict[Any, Value]] = None,
    ) -> LineRequest:
        return LineRequest(config, output_values)

    def close(self) -> None:
        for each in self._lines.values():
            each.release()

    def __enter__(self) -> "Chip":
        return self

    def __exit__(self, *_details: object) -> None:
        self.close()


chip = Chip
line_event = LineEvent


def find_line(name: str) -> Line:
    return Line(pin_named(name))


def is_gpiochip_device(path: str) -> bool:
    return path.startswith("/dev/gpiochip")


def request_lines(path: str, *arguments: Any, **named: Any) -> LineRequest:
    return Chip(path).request_lines(*arguments, **named)
