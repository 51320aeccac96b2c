"""Makes each of the user's lines take time, so that a loop which waits for another thread or for a pin comes to an end."""

import dis
import functools
import sys
from types import CodeType, FrameType
from typing import Any, Callable, FrozenSet, Optional, Set

from emghil_pi import costs
from emghil_pi.kernel import kernel
from emghil_pi.link import NEVER
from emghil_pi.places import is_users

# A loop that has done nothing for so many passes is waiting, and time may jump.
_IDLE_PASSES = 6
_CHANGING_METHODS = frozenset(
    "add append appendleft discard extend get get_nowait insert pop popitem popleft put put_nowait remove update".split()
)


def count_lines() -> None:
    """Starts on the calling thread."""
    sys.settrace(_on_call)


@functools.lru_cache(maxsize=None)
def _working_lines(code: CodeType) -> FrozenSet[int]:
    """Those that count, compute or move data: skipping passes of their loop would change what the program does."""
    starts = dict(dis.findlinestarts(code))
    working: Set[int] = set()
    computing: Set[int] = set()
    storing: Set[int] = set()
    line = 0
    for instruction in dis.get_instructions(code):
        line = starts.get(instruction.offset) or line
        name = instruction.opname
        if name == "FOR_ITER" or (name in ("LOAD_METHOD", "LOAD_ATTR") and instruction.argval in _CHANGING_METHODS):
            working.add(line)
        elif name.startswith(("BINARY_", "INPLACE_")):
            computing.add(line)
        elif name.startswith("STORE_"):
            storing.add(line)
    return frozenset(working | (computing & storing))


def _on_call(frame: FrameType, _event: str, _argument: Any) -> Optional[Callable[..., Any]]:
    if not is_users(frame.f_code.co_filename):
        return None
    working = _working_lines(frame.f_code)
    last_offset = -1
    idle_from_ps = 0

    def on_line(frame: FrameType, event: str, _argument: Any) -> Callable[..., Any]:
        nonlocal last_offset, idle_from_ps
        if event != "line":
            return on_line
        kernel.now_ps += costs.LINE_PS
        if frame.f_lineno in working:
            kernel.idle_passes = 0
        elif frame.f_lasti <= last_offset:
            kernel.idle_passes += 1
            if kernel.idle_passes == 1:
                idle_from_ps = kernel.now_ps
                kernel.has_read_clock = False
            elif kernel.idle_passes > _IDLE_PASSES:
                _skip(idle_from_ps)
        last_offset = frame.f_lasti
        if kernel.now_ps >= kernel.attention_ps:
            kernel.attend()
        return on_line

    return on_line


def _skip(idle_from_ps: int) -> None:
    if kernel.has_read_clock:
        # It may be timing itself, so it overshoots by a sixteenth at most.
        kernel.skip((kernel.now_ps - idle_from_ps) // 16)
    else:
        kernel.skip(NEVER)
        kernel.idle_passes = 0
