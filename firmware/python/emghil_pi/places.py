"""Tells the user's own code from libraries, and names places in it."""

import functools
import os
import sys
from types import FrameType
from typing import List, Optional

from emghil_pi.link import link

_FOLDERS = tuple(os.path.join(folder, "") for folder in link.setup["folders"])
_OURS = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "")


@functools.lru_cache(maxsize=None)
def is_users(file: str) -> bool:
    return file.startswith(_FOLDERS) and not file.startswith(_OURS) and "site-packages" not in file


def places() -> str:
    """The innermost few of the user's lines on this thread's stack."""
    found: List[str] = []
    frame: Optional[FrameType] = sys._getframe()
    while frame is not None and len(found) < 3:
        if is_users(frame.f_code.co_filename):
            found.append(f"{os.path.basename(frame.f_code.co_filename)}:{frame.f_lineno}")
        frame = frame.f_back
    return ", called from ".join(found)


def place(frame: Optional[FrameType] = None) -> str:
    """The innermost of the user's lines on a stack, by default this thread's."""
    frame = frame or sys._getframe()
    while frame is not None and not is_users(frame.f_code.co_filename):
        frame = frame.f_back
    return "an unknown place" if frame is None else f"{frame.f_code.co_filename}:{frame.f_lineno}"
