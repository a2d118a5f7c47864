"""What the walk can push: one margin of each family, agreeing on the dimensions that they share."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, numbered, spans
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.space import Pattern
from dtp_xl.errors import InputError

FEW_GROUPS = 100_000
MOST_CANDIDATES = 1 << 17


class Pushes:
    """A push is an array of margin rows, one per family. It need not be an open route."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._sides = [family.side(rows.start) for rows, family in model.family_rows()]

    @cached_property
    def size(self) -> int:
        """How many there are."""
        counts = [
            np.bincount(own, minlength=groups.max(initial=0) + 1)[groups] * 1.0
            for groups, own in self._keys
        ]
        return int(min(np.prod(counts, axis=0).sum(), 1e18))

    def route_of(self, push: Ints) -> Pattern:
        route: list[int | None] = [None] * len(self._model.space.shape)
        for side, row in zip(self._sides, push.tolist(), strict=True):
            for k, item in zip(side.over, side.items[row - side.rows.start].tolist(), strict=True):
                route[k] = item
        return tuple(route)

    def own_column(self, push: Ints) -> Ints:
        """The open route with just these items, if there is one."""
        route = self.route_of(push)
        ids = np.empty(0, np.intp) if None in route else self._model.costs.find(np.array([route]))
        return ids[ids >= 0]

    def of_route(self, route: Sequence[int]) -> Ints:
        rows = []
        for side, family in zip(self._sides, self._model.families, strict=True):
            items = [route[k] for k in side.over]
            if not (places := np.flatnonzero((side.items == items).all(axis=1))).size:
                label = self._model.space.items_text(side.over, items)
                raise InputError(
                    f"{label} has no {family.name} amount, so a route with it cannot be pushed. In "
                    "a network, name a place that supplies and then one that demands."
                )
            rows.append(side.rows.start + places[0])
        return np.array(rows)

    @cached_property
    def _keys(self) -> list[tuple[Ints, Ints]]:
        """A group is a choice of item in each shared dimension, such as one product.

        Per family: a key for each group, and one for each row, equal where the row fits the group.
        """
        spanned = [k for side in self._sides for k in side.over]
        shared = sorted({k for k in spanned if spanned.count(k) > 1})
        costs, sizes = self._model.costs, self._model.space.sizes(shared)
        if math.prod(sizes) <= max(FEW_GROUPS, costs.values.size):
            groups = np.indices(sizes).reshape(len(sizes), math.prod(sizes)).T
        else:
            groups = np.unique(costs.routes(costs.open_ids())[:, shared], axis=0)
        keys = []
        for side in self._sides:
            own = [k for k in shared if k in side.over]
            of_groups, of_rows = numbered(
                groups[:, [shared.index(k) for k in own]],
                side.items[:, [side.over.index(k) for k in own]],
            )
            keys.append((of_groups, of_rows))
        return keys

    def lowest(self, duals: Floats, allowed: Bools, most: int, limit: float) -> Ints:
        """Up to `most` pushes with the lowest dual sums under `limit`.

        Built one family at a time, so the work follows `most` and not the size of the space.
        """
        duals = np.where(allowed, duals[: allowed.size], np.inf)
        tables, lowest = [], []
        for side, (of_groups, of_rows) in zip(self._sides, self._keys, strict=True):
            order = duals[side.rows].argsort()
            small = of_rows.astype(np.min_scalar_type(of_rows.max(initial=0)))  # sorts much faster
            order = order[small[order].argsort(kind="stable")]
            table = _pairs(of_rows[order], duals[side.rows][order])
            starts, ends = (np.searchsorted(table.real, of_groups + past) for past in (0, 1))
            lowest.append(np.where(starts < ends, np.append(table.imag, 0)[starts], np.inf))
            tables.append((order + side.rows.start, table, starts, of_groups))
        groups = np.flatnonzero(sum(lowest) < limit)
        pushes, sums = np.empty((groups.size, 0), np.intp), np.zeros(groups.size)
        for k, (rows, table, starts, keys) in enumerate(tables):
            rest = sum(lowest[k + 1 :], np.zeros(keys.size))
            ranks = np.lexsort([sums, groups])
            own = groups[ranks]
            ends = np.searchsorted(table, _pairs(keys[own], limit - rest[own] - sums[ranks]))
            # A group's i-th lowest beginning and j-th lowest row can matter only if ij <= most.
            places = np.arange(own.size) - np.searchsorted(own, own) + 1
            counts = np.minimum(ends - starts[own], most // places)
            old, new = np.repeat(ranks, counts), spans(starts[own], counts)
            groups, sums = groups[old], sums[old] + table.imag[new]
            kept: Ints | slice = slice(None)
            if sums.size > most:
                kept = np.argpartition(sums + (rest[groups] - rest.min()), most)[:most]
            pushes = np.column_stack([pushes[old[kept]], rows[new[kept]]])
            groups, sums = groups[kept], sums[kept]
        return pushes[np.lexsort(pushes.T[::-1])]


def _pairs(first: Ints, second: Floats) -> np.ndarray:
    """numpy searches complex numbers by their real part, and then by the other."""
    pairs = np.empty(first.size, complex)
    pairs.real, pairs.imag = first, second
    return pairs
