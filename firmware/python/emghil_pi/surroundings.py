"""Keeps what the program does to its Pi from happening to this computer by accident. It is no sandbox."""

import builtins
import os
import platform
import random
import sys
from typing import Any, Tuple

from emghil_pi.kernel import kernel
from emghil_pi.link import Message, link
from emghil_pi.places import is_users, place

_real_open = builtins.open


def _open(file: Any, mode: str = "r", *arguments: Any, **named: Any) -> Any:
    """The program runs in a folder that is thrown away, but reads its own files from where they lie."""
    if isinstance(file, (str, os.PathLike)) and not set(mode) & set("wax+") and not os.path.exists(file):
        beside = os.path.join(link.setup["folders"][0], file)
        file = beside if os.path.exists(beside) else file
    return _real_open(file, mode, *arguments, **named)


def _system(command: str) -> int:
    kernel.warn(f"{place()}: the command '{command}' is meant for the Pi, so it was not run.")
    return 0


def _is_called_by_user() -> bool:
    frame = sys._getframe(2)
    while frame.f_back is not None and frame.f_globals.get("__name__") in ("subprocess", "os"):
        frame = frame.f_back
    return is_users(frame.f_code.co_filename)


def _refuse(why: str) -> None:
    link.end(kernel.now_ps, Message.CANNOT_RUN, f" at {place()}: {why}. The lack is emghil's")


def _audit(event: str, _arguments: Tuple[Any, ...]) -> None:
    if event == "socket.__new__":
        _refuse("it opens a kind of socket, as asyncio and TLS do, that is not simulated")
    elif event in ("os.fork", "os.exec") or (event == "subprocess.Popen" and _is_called_by_user()):
        _refuse("it starts another process, and only threads are simulated")


def install() -> None:
    setattr(builtins, "open", _open)
    setattr(os, "system", _system)
    setattr(platform, "machine", lambda: "armv7l")
    random.seed(0)
    sys.addaudithook(_audit)
