"""The time limit of one piece of work, where its progress is reported, and how it is cancelled."""

import copy
import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from dtp_xl.errors import DtpError, InputError

LEAST_READING_TIME = 2.0  # seconds, however short the limit
LEAST_SOLVING_TIME = 1.0  # the same for a first plan
OVERTIME = 0.03  # the share of the limit that work may take after it, if it has nothing to show


class OutOfTimeError(DtpError):
    def __init__(self) -> None:
        super().__init__("No plan was found in the time allowed. Raise the time limit.")


class Cancelled(BaseException):
    """Ends work for which nobody waits any more."""


@dataclass
class _Run:
    """What a clock shares with all its twins."""

    is_cancelled: bool = False
    solving_since: float | None = None


class Clock:
    def __init__(
        self, time_limit: float | None = None, progress: Callable[[str], None] | None = None
    ) -> None:
        if time_limit is not None and not time_limit > 0:
            raise InputError(f"The time limit must be above 0 seconds, not {time_limit}.")
        self.limited = time_limit is not None
        self._start = time.monotonic()
        self._deadline = self._start + (math.inf if time_limit is None else time_limit)
        self._progress, self._run = progress, _Run()

    @property
    def remaining(self) -> float:
        return -math.inf if self._run.is_cancelled else self._deadline - time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    def within(self, seconds: float) -> "Clock":
        """A twin that ends after this long, or when this clock does."""
        twin = self._until(min(self._deadline, time.monotonic() + seconds))
        twin.limited = True
        return twin

    def overtime(self, shares: int = 1) -> "Clock":
        """A twin for work that has nothing to show if it is cut short."""
        if self._run.solving_since is None:
            self._run.solving_since = time.monotonic()
        late = self._deadline + shares * OVERTIME * (self._deadline - self._start)
        return self._until(max(late, self._run.solving_since + LEAST_SOLVING_TIME))

    def unlimited(self) -> "Clock":
        """A twin for short work without which a plan that was found would be lost."""
        return self._until(math.inf)

    def quiet(self) -> "Clock":
        """A twin for another thread, from which Excel could not be reached."""
        twin = copy.copy(self)
        twin._progress = None
        return twin

    def stop(self) -> None:
        self._deadline = -math.inf

    def cancel(self) -> None:
        """Ends the work of this clock and of all its twins."""
        self._run.is_cancelled = True

    def check_cancelled(self) -> None:
        if self._run.is_cancelled:
            raise Cancelled

    def report(self, activity: str) -> None:
        if self._progress is not None:
            self._progress(activity)

    def check(self, activity: str) -> None:
        """Report a step of the reading, which has nothing to show if it is cut short."""
        self.report(activity)
        if self.expired and self.elapsed > LEAST_READING_TIME:
            raise DtpError(
                "The time limit was reached before the problem was read. Raise it, or copy the "
                "problem to a workbook of its own."
            )

    def _until(self, deadline: float) -> "Clock":
        twin = copy.copy(self)
        twin._deadline = deadline
        return twin
