"""Turns every way in which the program can die or hang into a message to the runner."""

import sys
import time
import traceback
from typing import Any, Callable

from emghil_pi.kernel import kernel, start_real_thread
from emghil_pi.lines import count_lines
from emghil_pi.link import Message, link
from emghil_pi.places import is_users, place

_real_sleep = time.sleep
_real_cpu_seconds = time.process_time
_MOST_IDLE_SECONDS = 30

# Libraries for the Pi's hardware that have no stand-in here.
_NOT_SIMULATED = frozenset(
    "board busio digitalio gpiozero lgpio machine periphery pigpio smbus smbus2 wiringpi wiringpi2".split()
)


def run_guarded(body: Callable[[], Any]) -> None:
    """Runs the body of a thread. On a Pi the others would carry on after its exception, without what it does."""
    count_lines()
    try:
        body()
    except SystemExit:
        raise
    except BaseException as error:
        sys.settrace(None)
        traceback.print_exc()
        if isinstance(error, (SyntaxError, ModuleNotFoundError)):
            link.end(kernel.now_ps, Message.CANNOT_RUN, _describe(error))
        kernel.fail(f"crashed{_describe(error)}")


def _describe(error: BaseException) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if is_users(frame.filename)]
    places = [f"{frame.filename}:{frame.lineno}" for frame in reversed(frames)]
    text = str(error)
    if isinstance(error, SyntaxError):
        places.insert(0, f"{error.filename}:{error.lineno}")
        text = f"{error.msg}, in Python {sys.version_info.major}.{sys.version_info.minor}"
    cause = f"{type(error).__name__}: {text}".rstrip(": .")
    if isinstance(error, ModuleNotFoundError) and (error.name or "").partition(".")[0] in _NOT_SIMULATED:
        cause += ". The lack is emghil's: it stands in for spidev, RPi.GPIO, gpiod, serial and socket only"
    elif isinstance(error, ModuleNotFoundError):
        cause += f". Install it for {sys.executable}, or name another Python in the variable EMGHIL_PYTHON"
    where = f" at {', called from '.join(places[:3])}" if places else ""
    return f"{where}: {cause}"


def watch_for_hangs() -> None:
    """The last resort, for a hang outside the user's lines. A busy machine cannot trip it: a starved second is not counted."""

    def watch() -> None:
        seen_ps = -1
        idle_seconds = 0.0
        while idle_seconds < _MOST_IDLE_SECONDS:
            before_s = _real_cpu_seconds()
            _real_sleep(1)
            used_s = _real_cpu_seconds() - before_s
            is_asleep = used_s < 0.002
            idle_seconds += 1 if is_asleep else used_s
            if link.is_waiting or seen_ps != kernel.now_ps:
                idle_seconds = 0
            seen_ps = kernel.now_ps
        where = place(sys._current_frames()[kernel.current.ident])
        kernel.fail(f"hangs at {where}: an endless loop, or a wait that is not simulated, inside a library")

    start_real_thread(watch, ())
