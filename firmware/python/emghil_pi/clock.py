"""Puts time, datetime and signal.pause on the virtual clock. The board is powered up at the start of 2024, UTC."""

import datetime
import queue
import signal
import threading
import time
from typing import Any, Callable, Optional

from emghil_pi import costs
from emghil_pi.kernel import kernel

_POWER_UP_NS = 1_704_067_200 * 10**9
_real_datetime = datetime.datetime


def monotonic_ns() -> int:
    kernel.has_read_clock = True
    kernel.work(costs.CLOCK_READ_PS)
    return kernel.now_ps // 1000


def _monotonic() -> float:
    return monotonic_ns() / 1e9


def _time_ns() -> int:
    return _POWER_UP_NS + monotonic_ns()


def _time() -> float:
    return _time_ns() / 1e9


def _clock_ns(clock: int) -> int:
    return _time_ns() if clock == time.CLOCK_REALTIME else monotonic_ns()


def _sleep(seconds: float) -> None:
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")
    if seconds >= 0.01:
        kernel.note_progress()  # A shorter one may be part of a loop that polls a pin.
    kernel.sleep(seconds)


def _of_now(real: Callable[[float], Any]) -> Callable[..., Any]:
    return lambda seconds=None: real(_time() if seconds is None else seconds)


class _DatetimeType(type):
    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, _real_datetime)


class _Datetime(datetime.datetime, metaclass=_DatetimeType):
    __slots__ = ()

    @classmethod
    def now(cls, tz: Optional[datetime.tzinfo] = None) -> Any:
        return _real_datetime.fromtimestamp(_time(), tz)

    @classmethod
    def utcnow(cls) -> Any:
        return cls.now(datetime.timezone.utc).replace(tzinfo=None)


def install() -> None:
    real_strftime = time.strftime
    for name in ("monotonic", "perf_counter", "process_time", "thread_time"):
        setattr(time, name, _monotonic)
        setattr(time, f"{name}_ns", monotonic_ns)
    for name in ("localtime", "gmtime", "ctime"):
        setattr(time, name, _of_now(getattr(time, name)))
    replacements = [
        (time, "time", _time),
        (time, "time_ns", _time_ns),
        (time, "clock_gettime", lambda clock: _clock_ns(clock) / 1e9),
        (time, "clock_gettime_ns", _clock_ns),
        (time, "sleep", _sleep),
        (time, "strftime", lambda pattern, when=None: real_strftime(pattern, when or time.localtime())),
        (threading, "_time", _monotonic),
        (queue, "time", _monotonic),
        (datetime, "datetime", _Datetime),
        (signal, "pause", lambda: kernel.wait(None, is_outside=True)),
    ]
    for owner, name, replacement in replacements:
        setattr(owner, name, replacement)
