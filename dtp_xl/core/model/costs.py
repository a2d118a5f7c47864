"""The unit costs of the routes, held as a dense tensor or as a list.

A route is known by an integer id. Items are numbered across all dimensions, so that a vector with
a value per item is one flat array. Costs here are always to be minimised, and inf is closed.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, Route, exact_sum, outer

BLOCK = 1 << 16  # routes priced at a time: the work array stays in the processor's cache
SAMPLE = 4096

Rescale = Callable[[int, Floats], Floats]


class RouteCosts(ABC):
    def __init__(self, shape: Sequence[int], values: Floats) -> None:
        self.shape = tuple(shape)
        self.values = values
        self.offsets: Ints = np.cumsum([0, *shape])
        self.item_count = int(self.offsets[-1])

    @abstractmethod
    def routes(self, ids: Ints) -> Ints:
        """One row per id: its item's index in each dimension."""

    @abstractmethod
    def route(self, number: int) -> Route:
        """The same for one id, without numpy's overhead."""

    @abstractmethod
    def find(self, routes: Ints) -> Ints:
        """The id of each route, or -1 where it is closed."""

    @abstractmethod
    def with_values(self, values: Floats) -> "RouteCosts":
        """The same routes at other costs."""

    @abstractmethod
    def reduced_blocks(self, duals: Floats, weight: float = 1.0) -> Iterator[tuple[int, Floats]]:
        """Yield (first id, weight * cost - dual sum) for consecutive blocks of routes."""

    @abstractmethod
    def balance(self, kernel: np.ndarray, rescale: Rescale, sweeps: int) -> None:
        """Scale a weight per route, dimension by dimension: `rescale(k, totals)` gives factors."""

    @abstractmethod
    def keys(self, over: Sequence[int]) -> Ints:
        """Each route's place in a flat array that has an axis for each of these dimensions."""

    def cheapest_ids(self, order: Sequence[int]) -> Ints:
        """With the dimensions in this order: each cell's cheapest route, or -1 if none is open."""
        cells, ids = self.keys(order), np.full([self.shape[k] for k in order], -1)
        least = np.full(ids.size, np.inf)
        np.minimum.at(least, cells, self.values)
        cheapest = np.flatnonzero((self.values == least[cells]) & (self.values < np.inf))
        ids.ravel()[cells[cheapest]] = cheapest
        return ids

    def items(self, ids: Ints) -> Ints:
        return self.routes(ids) + self.offsets[:-1]

    def split(self, per_item: Floats) -> tuple[Floats, ...]:
        return tuple(np.split(per_item, self.offsets[1:-1]))

    def total(self, ids: Ints, amounts: Floats) -> float:
        return exact_sum(self.values[ids] * amounts)

    def cost_of(self, route: Route) -> float:
        found = self.find(np.array([route]))[0]
        return math.inf if found < 0 else float(self.values[found])

    def open_ids(self) -> Ints:
        return np.flatnonzero(self.values < np.inf)

    @cached_property
    def has_parallel_routes(self) -> bool:
        return False

    @cached_property
    def cheapest(self) -> float:
        return float(self.values.min(initial=np.inf))

    @cached_property
    def sample(self) -> Ints:
        """A fixed random choice of open routes, or all of them if they are few."""
        size = self.values.size
        if size > SAMPLE:
            ids = np.unique(np.random.default_rng(0).integers(size, size=SAMPLE))
            ids = ids[self.values[ids] < np.inf]
            if ids.size > SAMPLE // 16:
                return ids
        ids = self.open_ids()
        return ids[:: max(1, ids.size // SAMPLE)]


def weighted(values: Floats, weight: float) -> Floats:
    if weight == 1:
        return values
    return values * weight if weight else np.where(values < np.inf, 0.0, np.inf)


class DenseCosts(RouteCosts):
    """Every route has a cell; its id is the cell's place in C order."""

    def __init__(self, shape: Sequence[int], values: Floats) -> None:
        super().__init__(shape, values)
        # Seen as a near-square matrix, a dual sum is one row term plus one column term.
        self._cut = min(
            range(1, len(shape)), key=lambda k: math.prod(shape[:k]) + math.prod(shape[k:])
        )
        self._width = math.prod(shape[self._cut :])

    def routes(self, ids: Ints) -> Ints:
        return np.array(np.unravel_index(ids, self.shape)).T

    def route(self, number: int) -> Route:
        items, rest = [], int(number)
        for size in reversed(self.shape):
            rest, item = divmod(rest, size)
            items.append(item)
        return tuple(reversed(items))

    def find(self, routes: Ints) -> Ints:
        ids = np.asarray(np.ravel_multi_index(tuple(routes.T), self.shape))
        return np.where(self.values[ids] < np.inf, ids, -1)

    def keys(self, over: Sequence[int]) -> Ints:
        axes = np.ix_(*map(np.arange, self.shape))
        return np.broadcast_to(_flat(axes, self.shape, over), self.shape).ravel()

    def with_values(self, values: Floats) -> "DenseCosts":
        return DenseCosts(self.shape, values)

    def reduced_blocks(self, duals: Floats, weight: float = 1.0) -> Iterator[tuple[int, Floats]]:
        parts = self.split(duals)
        by_row, by_column = outer(np.add, parts[: self._cut]), outer(np.add, parts[self._cut :])
        matrix = self.values.reshape(-1, self._width)
        height = max(1, BLOCK // self._width)
        for top in range(0, len(matrix), height):
            block = weighted(matrix[top : top + height], weight) - by_column
            block -= by_row[top : top + height, None]
            yield top * self._width, block.ravel()

    def balance(self, kernel: np.ndarray, rescale: Rescale, sweeps: int) -> None:
        matrix = kernel.reshape(-1, self._width)
        rows, columns = range(self._cut), range(self._cut, len(self.shape))
        factors = [np.ones(size) for size in self.shape]
        for _ in range(sweeps):
            for near, far, side in ((rows, columns, matrix), (columns, rows, matrix.T)):
                other = outer(np.multiply, [factors[k] for k in far])
                peak = other.max()  # keeps the single-precision product in range
                totals = (side @ (other / peak).astype(kernel.dtype)).astype(float) * peak
                totals *= outer(np.multiply, [factors[k] for k in near])
                totals = totals.reshape([self.shape[k] for k in near])
                for axis, k in enumerate(near):
                    others = tuple(a for a in range(totals.ndim) if a != axis)
                    factor = rescale(k, totals.sum(axis=others))
                    factors[k] *= factor
                    totals *= np.expand_dims(factor, others)


class ListedCosts(RouteCosts):
    """Only the listed routes exist; an id is a place in the list, which is in sorted order.

    Parallel routes share their items, and `find` gives the first open one.
    """

    def __init__(self, shape: Sequence[int], indices: Ints, values: Floats) -> None:
        super().__init__(shape, values)
        self._columns = np.ascontiguousarray(indices.T)

    def routes(self, ids: Ints) -> Ints:
        return self._columns.take(ids, 1).T

    def route(self, number: int) -> Route:
        return tuple(self._columns[:, number].tolist())

    def find(self, routes: Ints) -> Ints:
        if not self.values.size:
            return np.full(len(routes), -1)
        wanted = _sort_keys(routes)
        places = np.minimum(np.searchsorted(self._keys, wanted), self.values.size - 1)
        places = self._next_open[places]  # a closed route can have an open twin
        return np.where((self._keys[places] == wanted) & (self.values[places] < np.inf), places, -1)

    @cached_property
    def has_parallel_routes(self) -> bool:
        return bool((self._columns[:, 1:] == self._columns[:, :-1]).all(axis=0).any())

    @cached_property
    def _next_open(self) -> Ints:
        last = self.values.size - 1
        own = np.where(self.values < np.inf, np.arange(last + 1), last)
        return np.minimum.accumulate(own[::-1])[::-1]

    @cached_property
    def _keys(self) -> np.ndarray:
        return _sort_keys(self._columns.T)

    def keys(self, over: Sequence[int]) -> Ints:
        return np.broadcast_to(_flat(list(self._columns), self.shape, over), self.values.shape)

    def with_values(self, values: Floats) -> "ListedCosts":
        return ListedCosts(self.shape, self._columns.T, values)

    def reduced_blocks(self, duals: Floats, weight: float = 1.0) -> Iterator[tuple[int, Floats]]:
        parts = self.split(duals)
        for first in range(0, self.values.size, BLOCK):
            block = weighted(self.values[first : first + BLOCK], weight).copy()
            for part, column in zip(parts, self._columns, strict=True):
                block -= part[column[first : first + BLOCK]]
            yield first, block

    def balance(self, kernel: np.ndarray, rescale: Rescale, sweeps: int) -> None:
        weights = kernel.astype(float)
        for _ in range(sweeps):
            for k, column in enumerate(self._columns):
                totals = np.bincount(column, weights, self.shape[k]).astype(float)
                weights *= rescale(k, totals)[column]


def extended(costs: RouteCosts, values: Floats) -> RouteCosts:
    """With further columns. They get items past the first dimension's last, which no route has."""
    count = costs.values.size
    indices = np.zeros((count + values.size, len(costs.shape)), np.intp)
    indices[:count] = costs.routes(np.arange(count))
    indices[count:, 0] = costs.shape[0] + np.arange(count, len(indices))
    return ListedCosts(costs.shape, indices, np.append(costs.values, values))


def _flat(axes: Sequence[Ints], shape: Sequence[int], over: Sequence[int]) -> Ints:
    keys: Ints = np.zeros(1, np.intp)
    for k in over:
        keys = keys * shape[k] + axes[k]
    return keys


def _sort_keys(routes: Ints) -> np.ndarray:
    """Byte strings that sort as the routes do. A flat index would overflow in a large space."""
    return np.ascontiguousarray(routes, dtype=">u4").view(f"S{4 * routes.shape[1]}").ravel()
