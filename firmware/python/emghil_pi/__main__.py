"""Runs the user's script as the main program of a simulated Raspberry Pi."""

import atexit
import os
import runpy
import signal
import sys

from emghil_pi import clock, crashes, network, ports, surroundings, threads
from emghil_pi.kernel import kernel
from emghil_pi.link import Message, link


def _run_script() -> None:
    script = link.setup["script"]
    sys.argv = [script]
    sys.path[:0] = [os.path.dirname(script), *link.setup["folders"]]
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as ending:
        if ending.code not in (None, 0):
            reason = f"code {ending.code}" if isinstance(ending.code, int) else f"the message '{ending.code}'"
            kernel.fail(f"exited with {reason}. What it printed last may say why")
    threads.wait_for_threads()
    getattr(atexit, "_run_exitfuncs")()
    sys.stdout.flush()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the runner, which then closes the link.
    crashes.watch_for_hangs()
    for part in (threads, clock, ports, network, surroundings):
        part.install()
    kernel.attend()
    crashes.run_guarded(_run_script)
    link.end(kernel.now_ps, Message.EXIT, "")


main()
