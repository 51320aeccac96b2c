"""Virtual time, and the scheduler. Threads are real, but only one runs at a time, and it is chosen by virtual time alone.

As under CPython's global lock, a thread runs until it blocks, or until another has waited for the switch interval.
"""

import _thread
import struct
import sys
from typing import Callable, List, Optional, Set, Tuple

from emghil_pi import costs
from emghil_pi.link import AWAITS_DRDY, NEVER, SECOND, Message, link
from emghil_pi.places import place

start_real_thread = _thread.start_new_thread
real_lock = _thread.allocate_lock

_MOST_WARNINGS = 16
_ENDLESS_AFTER_PS = 3 * SECOND


class Task:
    def __init__(self, is_daemon: bool) -> None:
        self.is_daemon = is_daemon
        self.is_done = False
        self.ident = 0
        self.gate = real_lock()
        self.gate.acquire()
        self.ready_ps = NEVER
        self.deadline_ps = NEVER
        self.condition: Optional[Callable[[], object]] = None
        self.wake_ps = 0
        self.awaits_outside = False


class Kernel:
    def __init__(self) -> None:
        self.now_ps = 0
        self.attention_ps = 0  # Until then nothing happens but the passing of time.
        self.current = Task(is_daemon=False)
        self.current.ident = _thread.get_ident()
        self.tasks: List[Task] = [self.current]
        self.from_host = bytearray()
        self.edge_listeners: List[Callable[[bool], None]] = []
        self.looks = 0  # At DRDY and for input, since the last pause.
        self.idle_passes = 0
        self.has_read_clock = False
        self.pin_wait: Optional[Tuple[int, str]] = None
        self.progress_ps = 0
        self._turn_began_ps = 0
        self._yields = False
        self._falls_seen = 0
        self._rises_seen = 0
        self._warnings: Set[str] = set()

    def warn(self, text: str) -> None:
        """Tells the user once, however often it happens."""
        if text not in self._warnings and len(self._warnings) < _MOST_WARNINGS:
            self._warnings.add(text)
            link.post(self.now_ps, Message.WARNING, 0, text.encode(errors="replace")[:4000])

    def fail(self, text: str) -> None:
        """Ends the run. The text completes "the firmware ..."."""
        link.end(self.now_ps, Message.FAILURE, text)

    def drdy(self) -> Tuple[bool, int]:
        """Its level, and how often it has fallen."""
        if self.now_ps >= link.known.drdy_known_ps:
            link.ask(self.now_ps, Message.LOOK)
        known = link.known
        if self.now_ps < known.drdy_edge_ps:
            return bool(known.drdy_high), known.drdy_falls
        return not known.drdy_high, known.drdy_falls + known.drdy_high

    def listen(self, listener: Callable[[bool], None]) -> None:
        """Has the listener told of each edge of DRDY from now on, with True for a rise."""
        self._notice_edges()
        self.edge_listeners.append(listener)
        self.attention_ps = 0

    def work(self, duration_ps: int) -> None:
        """Lets time pass for the running thread, which keeps the interpreter."""
        end_ps = self.now_ps + duration_ps
        if end_ps < self.attention_ps:
            self.now_ps = end_ps
        else:
            self._advance(end_ps)

    def call(self, duration_ps: int) -> None:
        """The same, for a call that does more than look."""
        self.note_progress()
        self.work(duration_ps)

    def note_progress(self) -> None:
        self.idle_passes = 0
        self.pin_wait = None
        self.progress_ps = self.now_ps

    def yield_soon(self) -> None:
        """For a call in which CPython lets other threads in."""
        self._yields = True
        self.attention_ps = 0

    def attend(self) -> None:
        """Between two of the user's lines: deals with what is due, and gives way to a thread that has waited long enough."""
        self._advance(self.now_ps)
        waiting = self._longest_ready()
        yields = self._yields
        self._yields = False
        if waiting is None or not (yields or self.now_ps >= self._switch_ps(waiting)):
            return
        if not yields and waiting.wake_ps == costs.EDGE_WAKE_PS:
            self.warn(
                f"the thread that waits for DRDY was held up for {sys.getswitchinterval() * 1000:g} ms, because another"
                " kept the interpreter busy. Python runs one thread at a time: let the other sleep, or wait on a queue."
            )
        self.current.ready_ps = self.now_ps
        self._switch_to(waiting)

    def skip(self, most_ps: int) -> None:
        """For a loop that only waits: moves on to the next time at which it could see something new."""
        self._advance(self.now_ps)
        self._advance(min(self.now_ps + most_ps, self.attention_ps, self._next_drdy_ps()))

    def wait(
        self,
        condition: Optional[Callable[[], object]],
        timeout_s: Optional[float] = None,
        wake_ps: int = costs.THREAD_WAKE_PS,
        is_outside: bool = False,
    ) -> bool:
        """Blocks until the condition holds or the time is up, and says which. `is_outside`: it waits for no other thread."""
        deadline_ps = NEVER
        if timeout_s is not None:
            deadline_ps = min(NEVER - 1, self.now_ps + round(min(timeout_s, 1e7) * SECOND) + costs.SLEEP_OVERRUN_PS)
        task = self.current
        while not (condition is not None and condition()):
            if self.now_ps >= deadline_ps or (timeout_s == 0 and condition is not None):
                return False
            task.condition = condition
            task.deadline_ps = deadline_ps
            task.wake_ps = wake_ps
            task.awaits_outside = is_outside
            self._switch_to(self._next_to_run())
        return True

    def sleep(self, seconds: float) -> None:
        self.wait(None, seconds, wake_ps=0)

    def spawn(self, body: Callable[[], None], is_daemon: bool) -> Task:
        task = Task(is_daemon)
        started = real_lock()
        started.acquire()

        def run() -> None:
            task.ident = _thread.get_ident()
            started.release()
            task.gate.acquire()
            body()
            task.is_done = True
            self.tasks.remove(task)
            self._hand_over(self._next_to_run())

        start_real_thread(run, ())
        started.acquire()
        task.ready_ps = self.now_ps + costs.THREAD_WAKE_PS
        self.tasks.append(task)
        self.attention_ps = 0
        return task

    def _advance(self, end_ps: int) -> None:
        while True:
            next_ps = self._settle()
            goal_ps = max(end_ps, link.known.held_until_ps)
            if self.now_ps >= goal_ps:
                break
            self.now_ps = min(goal_ps, next_ps)
        waiting = self._longest_ready()
        self.attention_ps = next_ps if waiting is None else min(next_ps, self._switch_ps(waiting))
        if self._yields:
            self.attention_ps = 0

    def _settle(self) -> int:
        """Deals with all that is due now, and works out when something next can be."""
        while self.now_ps >= link.known.pause_ps:
            looks = self.looks | (AWAITS_DRDY if self.edge_listeners else 0)
            self.looks = 0
            self.from_host += link.ask(self.now_ps, Message.PAUSE, struct.pack("<q", self._alive_ps()), looks)
        next_ps = link.known.pause_ps
        if self.edge_listeners:
            self._notice_edges()
            next_ps = min(next_ps, self._next_drdy_ps())
        for task in self.tasks:
            if task.ready_ps == NEVER:
                if task.condition is not None and task.condition():
                    task.ready_ps = self.now_ps + task.wake_ps
                elif task.deadline_ps <= self.now_ps:
                    task.ready_ps = self.now_ps
            due_ps = task.deadline_ps if task.ready_ps == NEVER else task.ready_ps
            if due_ps > self.now_ps:
                next_ps = min(next_ps, due_ps)
        return next_ps

    def _alive_ps(self) -> int:
        # With another thread, a long wait for DRDY may end when that one starts the chip.
        if self.pin_wait is None or len(self.tasks) > 1:
            return self.now_ps
        if self.now_ps - self.progress_ps >= _ENDLESS_AFTER_PS:
            pin, where = self.pin_wait
            why = "DRDY (is the chip converting?)" if link.setup["pins"].get(str(pin)) == "drdy" else "not wired to DRDY"
            self.fail(f"is stuck at {where}, waiting for GPIO {pin}, which is {why}")
        return self.progress_ps

    def _next_drdy_ps(self) -> int:
        self.drdy()
        known = link.known
        return known.drdy_edge_ps if self.now_ps < known.drdy_edge_ps < known.drdy_known_ps else known.drdy_known_ps

    def _notice_edges(self) -> None:
        is_high, falls = self.drdy()
        rises = falls if is_high else falls - 1
        while self._falls_seen < falls or self._rises_seen < rises:
            is_rise = self._rises_seen < self._falls_seen
            if is_rise:
                self._rises_seen += 1
            else:
                self._falls_seen += 1
            for listener in self.edge_listeners:
                listener(is_rise)

    def _longest_ready(self) -> Optional[Task]:
        found = None
        for task in self.tasks:
            if task.ready_ps <= self.now_ps and (found is None or task.ready_ps < found.ready_ps):
                found = task
        return found

    def _switch_ps(self, waiting: Task) -> int:
        return max(waiting.ready_ps, self._turn_began_ps) + round(sys.getswitchinterval() * SECOND)

    def _next_to_run(self) -> Task:
        self._yields = False
        self._advance(self.now_ps)
        if all(task.ready_ps == task.deadline_ps == NEVER and not task.awaits_outside for task in self.tasks):
            frames = sys._current_frames()
            places = " and ".join(sorted({place(frames[task.ident]) for task in self.tasks} - {"an unknown place"}))
            self.fail(f"is deadlocked: its threads wait for each other, at {places}")
        while (task := self._longest_ready()) is None:
            self._advance(self.attention_ps)
        return task

    def _hand_over(self, task: Task) -> None:
        task.ready_ps = NEVER
        task.deadline_ps = NEVER
        task.condition = None
        self._turn_began_ps = self.now_ps
        self.attention_ps = 0
        self.idle_passes = 0
        if task is not self.current:
            self.current = task
            task.gate.release()

    def _switch_to(self, task: Task) -> None:
        leaving = self.current
        self._hand_over(task)
        if task is not leaving:
            leaving.gate.acquire()


kernel = Kernel()
