"""Work in threads, or in turn where there are none, as in a browser.

HiGHS lets other threads go on while it solves, but the thread that called it cannot hear Ctrl-C.
"""

import atexit
import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Generic, TypeVar

from dtp_xl.core.clock import Clock

T = TypeVar("T")

THREAD_NAME = "dtp-xl job"
LAST_WAIT = 0.5  # seconds, for a solver that Ctrl-C has left behind

_interrupted = threading.Event()


class Job(Generic[T]):
    """Starts at once. A pool's threads would keep Python from leaving after Ctrl-C."""

    def __init__(self, work: Callable[[], T]) -> None:
        self._result: Future[T] = Future()
        self._thread = threading.Thread(None, self._in_thread, THREAD_NAME, [work], daemon=True)
        try:
            self._thread.start()
        except RuntimeError:  # there are no threads
            self._do(work)

    def wait(self, seconds: float = math.inf) -> bool:
        """Whether it is done. In short spells, since on Windows a long one cannot hear Ctrl-C."""
        deadline = time.monotonic() + seconds
        while self._thread.is_alive() and (left := deadline - time.monotonic()) > 0:
            self._thread.join(min(left, 0.1))
        return self._result.done()

    def result(self) -> T:
        self.wait()
        return self._result.result()

    def _do(self, work: Callable[[], T]) -> None:
        try:
            self._result.set_result(work())
        except BaseException as error:
            self._result.set_exception(error)

    def _in_thread(self, work: Callable[[], T]) -> None:
        from dtp_xl.core.lp.highs import release_workers

        self._do(work)
        release_workers()


def are_jobs_running() -> bool:
    return any(thread.name == THREAD_NAME for thread in threading.enumerate())


@atexit.register
def _wait_for_jobs() -> None:
    """A solver that was left behind aborts the process if it ends while Python shuts down."""
    deadline = time.monotonic() + (LAST_WAIT if _interrupted.is_set() else math.inf)
    while are_jobs_running() and time.monotonic() < deadline:
        time.sleep(0.01)


def interruptible(work: Callable[[], T], clock: Clock) -> T:
    """Ctrl-C is raised here at once, and the work ends when its current solve does."""
    try:
        return Job(work).result()
    except KeyboardInterrupt:
        clock.cancel()
        _interrupted.set()
        raise


def together(own: Callable[[], T], others: Sequence[Callable[[Clock], T]], clock: Clock) -> list[T]:
    """Do `own` here. The others get a clock that reports nothing, and stops if this fails."""
    quiet = clock.quiet()
    try:
        jobs = [Job(partial(work, quiet)) for work in others]
        return [own(), *(job.result() for job in jobs)]
    finally:
        quiet.stop()
