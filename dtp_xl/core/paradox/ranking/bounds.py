"""What each push can save at most.

Any feasible duals u bound every push q: its saving at θ is at most
(today's cost - u·bounds) - θ·(dual sum of q).
"""

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, clipped


class Bounds:
    """For each candidate, a rising and a falling line in θ that both lie above its saving.

    `numbers` says which of the first candidates are left.
    """

    def __init__(self, candidates: Ints, room: Floats, duals: Floats, most: float) -> None:
        self._rows, self.room = np.ascontiguousarray(candidates.T), room
        count = len(candidates)
        self.numbers = np.arange(count)
        self._lines = np.zeros(
            (4, count)
        )  # where the rising one starts, its slope; the falling one
        self._lines[1], self._lines[2] = -self.sums(duals), most
        self._theta, self.peaks = _peaks(self._lines, room)

    def push(self, place: int | Ints) -> Ints:
        return self._rows[:, place].T.copy()

    def sums(self, per_row: Floats) -> Floats:
        sums: Floats = per_row.take(self._rows).sum(axis=0)
        return sums

    def tighten(self, gaps: Floats, duals: Floats, noise: float, places: Ints) -> None:
        """With a line of `duals` for each gap, for the candidates in these places."""
        is_sound = np.isfinite(gaps)  # rounding can leave a dual on a side that has no bound
        gaps, duals = gaps[is_sound], duals[is_sound]
        if not gaps.size or not places.size:
            return
        by_row, (first_rows, *other_rows) = np.ascontiguousarray(-duals.T), self._rows[:, places]
        slopes = by_row.take(first_rows, 0)
        for rows in other_rows:
            slopes += by_row.take(rows, 0)
        for _ in range(min(2, gaps.size)):  # the second time for the other line
            heights = slopes - noise
            heights *= self._theta[places, None]
            heights += gaps
            lowest = np.arange(places.size), heights.argmin(axis=1)
            lower = np.flatnonzero(heights[lowest] < self.peaks[places])
            places, slopes, chosen = places[lower], slopes[lower], lowest[1][lower]
            slope = slopes[np.arange(lower.size), chosen]
            slope[np.abs(slope) <= noise] = 0
            first = np.where(slope > 0, 0, 2)
            self._lines[first, places], self._lines[first + 1, places] = gaps[chosen], slope
            lines = self._lines.take(places, 1)
            self._theta[places], self.peaks[places] = _peaks(lines, self.room[places])

    def keep(self, kept: Bools) -> None:
        if (places := np.flatnonzero(kept)).size < kept.size:
            self._rows, self._lines = self._rows.take(places, 1), self._lines.take(places, 1)
            self.room, self.numbers = self.room[places], self.numbers[places]
            self._theta, self.peaks = self._theta[places], self.peaks[places]


def _peaks(lines: Floats, room: Floats) -> tuple[Floats, Floats]:
    low, climb, high, fall = lines
    theta = clipped((high - low) / (climb - fall), 0, room)
    return theta, np.minimum(low + climb * theta, high + fall * theta)
