"""Puts threading, _thread and queue on the virtual scheduler. All their waits are built on one lock."""

import _thread
import queue
import threading
from typing import Any, Callable, Dict, Optional, Tuple

from emghil_pi import costs
from emghil_pi.crashes import run_guarded
from emghil_pi.kernel import Task, kernel


class Lock:
    def __init__(self) -> None:
        self._is_held = False

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        if self._is_held:
            timeout_s = None if timeout < 0 else timeout
            if not blocking or not kernel.wait(lambda: not self._is_held, timeout_s):
                return False
        self._is_held = True
        return True

    def release(self) -> None:
        if not self._is_held:
            raise RuntimeError("release unlocked lock")
        self._is_held = False
        kernel.attention_ps = 0

    def locked(self) -> bool:
        return self._is_held

    def __enter__(self) -> bool:
        return self.acquire()

    def __exit__(self, *_details: object) -> None:
        self.release()

    def _at_fork_reinit(self) -> None:
        self._is_held = False


def start_task(body: Callable[[], Any], is_daemon: bool) -> Task:
    def run() -> None:
        try:
            run_guarded(body)
        except SystemExit:
            pass  # It ends only its own thread.

    kernel.call(10 * costs.SYSTEM_CALL_PS)
    return kernel.spawn(run, is_daemon)


def _start(thread: Any) -> None:
    if thread._started.is_set():
        raise RuntimeError("threads can only be started once")
    thread._emghil_task = start_task(thread.run, thread.daemon)
    thread._ident = thread._emghil_task.ident
    getattr(threading, "_active")[thread._ident] = thread
    thread._started.set()
    kernel.yield_soon()  # The real start() waits until the thread runs.


def _is_alive(thread: Any) -> bool:
    task = getattr(thread, "_emghil_task", None)
    return thread._started.is_set() and not (task is not None and task.is_done)


def _join(thread: Any, timeout: Optional[float] = None) -> None:
    if not thread._started.is_set():
        raise RuntimeError("cannot join thread before it is started")
    if thread is threading.current_thread():
        raise RuntimeError("cannot join current thread")
    kernel.wait(lambda: not _is_alive(thread), None if timeout is None else max(timeout, 0))


def _start_new_thread(
    function: Callable[..., Any], args: Tuple[Any, ...], kwargs: Optional[Dict[str, Any]] = None
) -> int:
    return start_task(lambda: function(*args, **(kwargs or {})), is_daemon=True).ident


def install() -> None:
    replacements = [
        (_thread, "allocate_lock", Lock),
        (_thread, "start_new_thread", _start_new_thread),
        (threading, "Lock", Lock),
        (threading, "_allocate_lock", Lock),
        (threading, "_CRLock", None),
        (threading.Thread, "start", _start),
        (threading.Thread, "is_alive", _is_alive),
        (threading.Thread, "join", _join),
        (queue, "SimpleQueue", getattr(queue, "_PySimpleQueue")),
    ]
    for owner, name, replacement in replacements:
        setattr(owner, name, replacement)


def wait_for_threads() -> None:
    """As the interpreter does before it exits."""
    for callback in reversed(getattr(threading, "_threading_atexits", [])):
        callback()
    main = kernel.current
    kernel.wait(lambda: all(task.is_daemon or task is main for task in kernel.tasks))
