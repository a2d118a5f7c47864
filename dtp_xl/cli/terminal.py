"""Text and progress on the terminal, and long work that Ctrl-C can stop."""

import contextlib
import errno
import io
import os
import re
import sys
import threading
import time
from collections.abc import Callable
from typing import Self, TextIO, TypeVar

from dtp_xl.core.together import Job, are_jobs_running

T = TypeVar("T")

QUIET_SECONDS = 1.0
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_SPELLED = {ord("→"): "->", ord("×"): "x", ord("θ"): "theta", ord("−"): "-"}


def redirect_as_utf8() -> None:
    """Left alone, Windows writes files and pipes in a code page that lacks most letters."""
    for stream in (sys.stdout, sys.stderr) if "PYTHONIOENCODING" not in os.environ else ():
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors=stream.errors)


def show(text: str, stream: TextIO) -> None:
    """Print text that may hold a user's labels, whatever the stream can encode."""
    text, encoding = _CONTROL.sub(" ", text), stream.encoding or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = text.translate(_SPELLED).encode(encoding, "replace").decode(encoding)
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        # A closed pipe, as after `| head -1`. Windows calls that an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class Worker:
    """Shows on a terminal's standard error what is going on, once a second has passed."""

    def __init__(self) -> None:
        self._activity, self._width, self.has_spoken = "", 0, False
        self._screen = threading.Lock()
        self._done = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> Self:
        with contextlib.suppress(RuntimeError):  # there are no threads
            self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._ticker.is_alive():
            self._ticker.join()

    def report(self, activity: str) -> None:
        self._activity = _CONTROL.sub(" ", activity)

    def run(self, work: Callable[[], T], meanwhile: str = "") -> T:
        """Do the work in a thread: a solver inside C code cannot hear Ctrl-C, but this one can.

        `meanwhile` is printed if it takes over a second.
        """
        job = Job(work)
        if meanwhile and not job.wait(QUIET_SECONDS):
            with self._screen:
                self._draw("")
                show(meanwhile, sys.stdout)
            self.has_spoken = True
        return job.result()

    def _tick(self) -> None:
        started = time.monotonic()
        is_done = not sys.stderr.isatty() or self._done.wait(QUIET_SECONDS)
        while not is_done:
            with self._screen:
                self._draw(f"{self._activity[:60]}... {time.monotonic() - started:.0f} s")
            is_done = self._done.wait(0.2)
        self._draw("")

    def _draw(self, line: str) -> None:
        """Over the last one."""
        if line or self._width:
            print(
                f"\r{line.ljust(self._width)}",
                end="" if line else "\r",
                file=sys.stderr,
                flush=True,
            )
        self._width = len(line)


def exit_if_busy(status: int) -> None:
    """Leave at once if a solver is still running, after Ctrl-C or past its time limit."""
    if are_jobs_running():
        sys.stdout.flush()
        os._exit(status)
