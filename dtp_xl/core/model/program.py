"""The linear program of a problem: a column per route, and a row per margin or limit.

Bounds are not part of it, because the paradox solves one program within many bounds.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations

import numpy as np

from dtp_xl.core.arrays import (
    Bools,
    Floats,
    Ints,
    Sparse,
    exact_sum,
    numbered,
    spans,
    sparse,
    sums_by,
)
from dtp_xl.core.model.costs import BLOCK, ListedCosts, RouteCosts, weighted


@dataclass(frozen=True, eq=False)
class Side:
    """Margin rows whose uses add up to the flow. `items` has a line per row, for the `over`."""

    rows: slice
    over: tuple[int, ...]
    items: Ints

    @property
    def size(self) -> int:
        return int(self.rows.stop - self.rows.start)

    def groups_with(self, other: "Side") -> list[Ints]:
        """For each side, a number per row. Rows with one number have equal totals on both."""
        shared = [k for k in self.over if k in other.over]
        return numbered(*(s.items[:, [s.over.index(k) for k in shared]] for s in (self, other)))


@dataclass(frozen=True, eq=False)
class Entries:
    """Some columns' coefficients, column by column. `columns` count within the selection."""

    columns: Ints
    rows: Ints
    values: Floats

    def only(self, kept: Bools) -> "Entries":
        return Entries(self.columns[kept], self.rows[kept], self.values[kept])


@dataclass(frozen=True, eq=False)
class Program:
    """The margin rows come first.

    With `by_items` they are the items of each dimension in turn, and are never written out: that
    keeps the pricing of a dense tensor fast and lean. `matrix` holds all other rows.
    """

    costs: RouteCosts
    by_items: bool
    matrix: "Sparse | None"
    margin_count: int
    place_count: int  # the margins and the hubs
    sides: tuple[Side, ...]
    kinds: tuple[slice, ...]  # the rows of each family, of the hubs, and of each limit
    caps: slice  # rows that each say only how much one column may carry

    @property
    def values(self) -> Floats:
        return self.costs.values

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's program."""
        return self.matrix is None

    @property
    def row_count(self) -> int:
        return self._first + (0 if self.matrix is None else self.matrix.shape[0])

    @property
    def shared_limit_count(self) -> int:
        return self.row_count - self.place_count - int(self.caps.stop - self.caps.start)

    @property
    def _first(self) -> int:
        return self.costs.item_count * self.by_items

    def with_values(self, values: Floats) -> "Program":
        return replace(self, costs=self.costs.with_values(values))

    def without(self, closed: Bools) -> "Program":
        return self.with_values(np.where(closed, np.inf, self.values)) if closed.any() else self

    def only(self, ids: Ints, values: Floats) -> "Program":
        """Just these columns, numbered anew, at other costs."""
        costs = ListedCosts(self.costs.shape, self.costs.routes(ids), values)
        matrix = None if self.matrix is None else self.matrix[:, ids]
        return replace(self, costs=costs, matrix=matrix)

    def entries(self, ids: Ints) -> Entries:
        parts = []
        if self.by_items:
            items = self.costs.items(ids)
            columns = np.repeat(np.arange(ids.size), items.shape[1])
            parts.append((columns, items.ravel(), np.ones(items.size)))
        if self.matrix is not None:
            starts = self.matrix.indptr[ids].astype(np.intp)
            counts = self.matrix.indptr[ids + 1] - starts
            places = spans(starts, counts)
            rows = self.matrix.indices[places].astype(np.intp) + self._first
            parts.append((np.repeat(np.arange(ids.size), counts), rows, self.matrix.data[places]))
        if len(parts) == 1:
            return Entries(*parts[0])
        columns, rows, values = (np.concatenate(both) for both in zip(*parts, strict=True))
        order = np.argsort(columns, kind="stable")
        return Entries(columns[order], rows[order], values[order])

    def capped(self, rows: Ints) -> Ints:
        """The columns of some of the `caps`."""
        assert self.matrix is not None
        places = np.flatnonzero(np.isin(self.matrix.indices, rows - self._first))
        return np.searchsorted(self.matrix.indptr, places, side="right") - 1

    def columns(self, ids: Ints) -> Sparse:
        entries = self.entries(ids)
        return sparse(entries.values, entries.rows, entries.columns, (self.row_count, ids.size))

    def use(self, ids: Ints, amounts: Floats) -> Floats:
        """Each row's value under a plan."""
        if self.is_plain:
            routes = zip(self.costs.routes(ids).T, self.costs.shape, strict=True)
            return np.concatenate([sums_by(items, amounts, size) for items, size in routes])
        entries = self.entries(ids)
        return sums_by(entries.rows, entries.values * amounts[entries.columns], self.row_count)

    def traffic(self, ids: Ints, amounts: Floats) -> Floats:
        """Each row's value if nothing cancelled."""
        entries = self.entries(ids)
        sizes = np.abs(entries.values * amounts[entries.columns])
        return sums_by(entries.rows, sizes, self.row_count)

    def flow_weights(self, ids: Ints) -> Floats:
        """What a unit on each column adds to the flow."""
        if self.by_items:
            return np.ones(ids.size)
        entries, rows = self.entries(ids), self.sides[0].rows
        counted = (rows.start <= entries.rows) & (entries.rows < rows.stop)
        return sums_by(entries.columns[counted], entries.values[counted], ids.size)

    def flow(self, ids: Ints, amounts: Floats) -> float:
        return float((self.flow_weights(ids) * amounts).sum())

    def total(self, ids: Ints, amounts: Floats) -> float:
        return self.costs.total(ids, amounts)

    @cached_property
    def signed(self) -> Bools:
        """The rows with a negative coefficient. No plan can take the others below zero."""
        signed = np.zeros(self.row_count, bool)
        if self.matrix is not None:
            signed[self.matrix.indices[self.matrix.data < 0] + self._first] = True
        return signed

    @cached_property
    def largest(self) -> Floats:
        """The size of each row's largest coefficient, and at least 1."""
        largest = np.ones(self.row_count)
        if self.matrix is not None:
            np.maximum.at(largest, self.matrix.indices + self._first, np.abs(self.matrix.data))
        return largest

    @cached_property
    def is_weighted(self) -> bool:
        return self.matrix is not None and bool((np.abs(self.matrix.data) != 1).any())

    @cached_property
    def comparisons(self) -> list[tuple[Side, Ints, Side, Ints]]:
        """Each ordered pair of sides, with the groups in which their totals must agree."""
        pairs = ((one, other, one.groups_with(other)) for one, other in permutations(self.sides, 2))
        return [(one, groups[0], other, groups[1]) for one, other, groups in pairs]

    def largest_sum(self, per_row: Floats) -> float:
        """A bound on any column's sum of these figures."""
        items, rest = per_row[: self._first], per_row[self._first :]
        most = (
            sum(np.maximum.reduceat(items, self.costs.offsets[:-1]).tolist()) if items.size else 0
        )
        return float(most + (self._heaviest * np.abs(rest).max() if rest.size else 0.0))

    @cached_property
    def _heaviest(self) -> float:
        return 0.0 if self.matrix is None else float(abs(self.matrix).sum(axis=0).max())

    def reduced(self, ids: Ints, duals: Floats) -> Floats:
        entries = self.entries(ids)
        sums = sums_by(entries.columns, entries.values * duals[entries.rows], ids.size)
        return self.values[ids] - sums

    def reduced_blocks(self, duals: Floats, weight: float = 1.0) -> Iterator[tuple[int, Floats]]:
        """Yield (first id, weight * cost - dual sum) for consecutive blocks of columns."""
        rest = duals[self._first :]
        sums = np.asarray(self.matrix.T @ rest) if self.matrix is not None and rest.any() else None
        if self.by_items:
            blocks = self.costs.reduced_blocks(duals[: self._first], weight)
        else:
            starts = range(0, self.values.size, BLOCK)
            blocks = ((at, weighted(self.values[at : at + BLOCK], weight)) for at in starts)
        for first, block in blocks:
            yield first, block if sums is None else block - sums[first : first + block.size]

    def lowest_reduced(self, duals: Floats) -> tuple[int, float]:
        """The column with the lowest reduced cost, and that cost; (-1, inf) if none is open."""
        best = (-1, math.inf)
        for first, block in self.reduced_blocks(duals):
            place = int(block.argmin())
            if block[place] < best[1]:
                best = (first + place, float(block[place]))
        return best

    def below(
        self, duals: Floats, limit: float, weight: float = 1.0, most: int | None = None
    ) -> tuple[Ints, Floats]:
        """Columns whose reduced cost is under `limit`, thinned evenly to about `most` of them."""
        ids, values = [np.empty(0, np.intp)], [np.empty(0)]
        for first, block in self.reduced_blocks(duals, weight):
            places = np.flatnonzero(block < limit)
            if most is not None:
                share = max(64, most * block.size // self.values.size)
                if places.size > 2 * share:
                    chosen = np.random.default_rng(first).integers(places.size, size=share)
                    places = places[np.unique(chosen)]
            ids.append(places + first)
            values.append(block[places])
        return np.concatenate(ids), np.concatenate(values)


def dual_value(duals: Floats, lower: Floats, upper: Floats) -> float:
    """The least cost that feasible duals prove for these bounds."""
    active = np.flatnonzero(duals)
    duals = duals[active]
    return exact_sum(duals * np.where(duals > 0, lower[active], upper[active]))
