"""The columns that a basis chooses from: its own extra ones, and the program's that can matter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, spans, sums_by, union
from dtp_xl.core.lp.parametric.bounded import Bounded
from dtp_xl.core.model.program import Entries, Side


@dataclass(frozen=True, eq=False)
class Extras:
    """Columns that run from 0 to `upper`. Each belongs to one of the `rows`."""

    entries: Entries
    rows: Ints
    upper: Floats
    costs: Floats
    row_count: int

    @property
    def size(self) -> int:
        return self.rows.size

    @classmethod
    def slacks(
        cls, use: Floats, close: Floats, lower: Floats, upper: Floats, counted: Sequence[Side]
    ) -> tuple[Self, Floats, Ints]:
        """A column for each row's distance from its nearer bound.

        Also gives the right-hand side, and the columns that are not 0.
        """
        from_top = upper - use < use - lower
        bounds = np.where(from_top, upper, np.where(lower > -np.inf, lower, 0.0))
        rows = np.flatnonzero(upper - lower > close)
        totals = np.full(use.size, -1)
        for place, side in enumerate(counted):
            totals[side.rows] = use.size + place
        places = np.column_stack([rows, totals[rows]])
        values = np.where(from_top[rows, None], 1.0, -1.0) * [1, -1]
        entries = Entries(np.nonzero(places >= 0)[0], places[places >= 0], values[places >= 0])
        size = use.size + len(counted)
        slacks = cls(entries, rows, (upper - lower)[rows], np.zeros(rows.size), size)
        loose = np.flatnonzero((np.abs(use - bounds) > close)[rows])
        return slacks, np.append(bounds, np.zeros(len(counted))), loose

    def lowest_duals(self, duals: Floats, sides: Sequence[Side]) -> list[float]:
        """Of each side, among the rows that can rise."""
        free = np.full(duals.size, np.inf)
        free[self.rows] = duals[self.rows]
        lowest = (float(free[side.rows].min()) for side in sides)
        return [dual if dual < math.inf else 0.0 for dual in lowest]

    def with_stand_ins(self, rows: Ints, costs: Floats) -> "Extras":
        units = Entries(np.arange(rows.size), rows, np.ones(rows.size))
        return Extras(
            _side_by_side(self.entries, self.size, units),
            np.append(self.rows, rows),
            np.append(self.upper, np.zeros(rows.size)),
            np.append(self.costs, costs),
            self.row_count,
        )


class PivotColumns:
    """A column's `number` is its place among the extras, or its id plus the count of those.

    The program's columns that are left out have a reduced cost of at least `margin` at the duals
    `centre`. So none of them can turn negative before some dual sum has risen by that much.
    """

    def __init__(self, bounded: Bounded, extras: Extras, ids: Ints) -> None:
        from scipy.sparse import csr_array

        program = bounded.program
        self.program, self.extras = program, extras
        self.upper = np.append(extras.upper, bounded.most[ids])
        self.numbers = np.append(np.arange(extras.size), extras.size + ids)
        self.costs = np.append(extras.costs, program.values[ids])
        self._entries = _side_by_side(extras.entries, extras.size, program.entries(ids))
        counts = np.bincount(self._entries.columns, minlength=self.numbers.size)
        self._starts = np.append(0, np.cumsum(counts))
        parts = self._entries.values, self._entries.rows, self._starts
        self._transposed: Any = csr_array(parts, (self.numbers.size, extras.row_count))
        self._centre, self._margin, self.wanted = np.zeros(program.row_count), -math.inf, 0

    @classmethod
    def around(
        cls, bounded: Bounded, extras: Extras, centre: Floats, kept: Ints, wanted: int
    ) -> Self:
        """The `kept` columns, and about `wanted` more: those of least reduced cost."""
        program = bounded.program
        centre = centre[: program.row_count]
        sample = np.sort(program.reduced(program.costs.sample, centre))
        ties = np.count_nonzero(sample <= 1e-9 * np.abs(centre).max())
        rank = ties + sample.size * wanted // program.values.size
        margin = float(sample[rank]) if 2 * rank < sample.size else math.inf
        columns = cls(bounded, extras, union(program.below(centre, margin)[0], kept))
        columns._centre, columns._margin, columns.wanted = centre, margin, wanted
        return columns

    def covers(self, duals: Floats | None) -> bool:
        """Whether those left out are sure not to pay at these duals, or with None at any."""
        if duals is None or self._margin == math.inf:
            return self._margin == math.inf
        return self.program.largest_sum(duals[: self._centre.size] - self._centre) < self._margin

    def places(self, numbers: Ints) -> Ints:
        return self.numbers.searchsorted(numbers)

    def column(self, place: int) -> tuple[Ints, Floats]:
        own = slice(self._starts[place], self._starts[place + 1])
        return self._entries.rows[own], self._entries.values[own]

    def entries(self, places: Ints) -> Entries:
        starts = self._starts[places]
        counts = self._starts[places + 1] - starts
        own, columns = spans(starts, counts), np.repeat(np.arange(places.size), counts)
        return Entries(columns, self._entries.rows[own], self._entries.values[own])

    def use(self, places: Ints, amounts: Floats) -> Floats:
        entries = self.entries(places)
        values = entries.values * amounts[entries.columns]
        return sums_by(entries.rows, values, self.extras.row_count)

    def sums(self, per_row: Floats) -> Floats:
        """Each column's sum of these figures."""
        sums: Floats = self._transposed @ per_row
        return sums


def _side_by_side(left: Entries, count: int, right: Entries) -> Entries:
    return Entries(
        np.append(left.columns, right.columns + count),
        np.append(left.rows, right.rows),
        np.append(left.values, right.values),
    )
