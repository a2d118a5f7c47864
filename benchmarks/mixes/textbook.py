"""A mix of rules as a textbook states it, with nothing of dtp-xl's own model.

Each route has its own bound on its site's yes/no column. Single sourcing is the assignment model,
in which the routes have no columns beside those of their lanes.
"""

import math
from typing import Any

import numpy as np

from benchmarks.mixes.drawn import LOAD, Mix
from benchmarks.problems import Plain, sums
from dtp_xl.core.arrays import Floats, sparse, stacked


class _Model:
    """An expression is a sparse matrix, with a row for each of its cells in C order."""

    WIDTH = 10**6  # room for the columns that are still to come

    def __init__(self) -> None:
        self.cost = np.zeros(self.WIDTH)
        self._most: list[float] = []
        self._whole: list[bool] = []
        self._rows: list[tuple[Any, Floats, Floats]] = []

    def columns(self, size: int, most: float = np.inf, whole: bool = False) -> Any:
        own, first = np.arange(size), len(self._most)
        self._most += [most] * size
        self._whole += [whole] * size
        return sparse(1.0, own, first + own, (size, self.WIDTH)).tocsr()

    def pay(self, prices: Any, cells: Any) -> None:
        self.cost += np.ravel(prices) @ cells

    def keep(self, cells: Any, least: Any = -np.inf, most: Any = np.inf) -> None:
        lower, upper = (np.ravel(side) + np.zeros(cells.shape[0]) for side in (least, most))
        kept = np.flatnonzero(np.isfinite(lower) | np.isfinite(upper))
        self._rows.append((cells.tocsr()[kept], lower[kept], upper[kept]))

    def plain(self) -> Plain:
        size = len(self._most)
        cells, lower, upper = zip(*self._rows, strict=True)
        matrix = stacked([one[:, :size].tocsc() for one in cells])
        bounds = np.concatenate(lower), np.concatenate(upper)
        return Plain(self.cost[:size], matrix, *bounds, np.array(self._most), np.array(self._whole))


def _total(cells: Any, shape: tuple[int, ...], *kept: int) -> Any:
    """Summed over all axes but those kept."""
    sizes = [shape[axis] for axis in kept]
    keys = np.ravel_multi_index(tuple(np.indices(shape)[list(kept)]), sizes)
    return sums(keys.ravel(), math.prod(sizes)).tocsr() @ cells


def _times(figures: Any, cells: Any) -> Any:
    """The figures' first axes are those of the cells, which are repeated along the others."""
    places = np.arange(figures.size) // (figures.size // cells.shape[0])
    return cells[places].multiply(np.reshape(figures, (-1, 1))).tocsr()


def textbook(mix: Mix) -> Plain:
    model, rules = _Model(), mix.rules
    shape = len(mix.cost), *mix.demand.shape  # site, customer, product, period
    demand = np.broadcast_to(mix.demand, shape)
    used = None
    if {"single", "lots", "tolls"} & set(rules):
        used = model.columns(mix.cost.size, 1, True)
    if "single" in rules:
        shipped = _times(demand, used)
        model.keep(_total(used, shape[:2], 1), 1, 1)
    else:
        shipped = model.columns(demand.size)
        model.keep(_total(shipped, shape, 1, 2, 3), mix.demand, mix.demand)
        if used is not None:
            model.keep(shipped - _times(demand, used), most=0)
    lanes = _total(shipped, shape, 0, 1)
    model.pay(mix.cost, lanes)
    opened = None
    if "charges" in rules:
        opened = model.columns(shape[0], 1, True)
        model.pay(mix.charges, opened)
        if "single" in rules:
            model.keep(used - _times(np.ones(shape[:2]), opened), most=0)
        else:
            model.keep(shipped - _times(demand, opened), most=0)
    _add_supply(model, mix, _total(shipped, shape, 0, 2, 3), opened)
    if "minimums" in rules:
        model.keep(lanes, np.where(mix.least > 0, mix.least, -np.inf))
    if "limits" in rules:
        model.keep(lanes, most=mix.most)
    if "lots" in rules:
        model.keep(lanes - _times(mix.lots, used), 0)
    if "tolls" in rules:
        model.pay(mix.tolls, used)
    if "trucks" in rules:
        trucks = model.columns(mix.cost.size * shape[3], whole=True)
        model.pay(mix.rates.repeat(shape[3]), trucks)
        model.keep(_total(shipped, shape, 0, 1, 3) - LOAD * trucks, most=0)
    return model.plain()


def _add_supply(model: _Model, mix: Mix, needed: Any, opened: Any) -> None:
    """`needed` is what leaves each site, per product and period."""
    shape = len(mix.cost), *mix.demand.shape[1:]
    if "stock" in mix.rules:
        kept = model.columns(math.prod(shape))
        model.pay(mix.holding, _total(kept, shape, 0))
        later = np.flatnonzero(np.arange(kept.shape[0]) % shape[2])
        needed = needed + kept - sparse(1.0, later, later - 1, (kept.shape[0],) * 2) @ kept
        if "hubs" not in mix.rules:
            model.keep(needed, 0)
    capped, room = needed, mix.supply
    if "hubs" in mix.rules:
        legs = len(mix.trunk), *shape
        hauled = model.columns(math.prod(legs))
        model.pay(mix.trunk, _total(hauled, legs, 0, 1))
        model.keep(_total(hauled, legs, 0, 2, 3), most=mix.supply)
        model.keep(_total(hauled, legs, 1, 2, 3) - needed, 0, 0)
        capped, room = _total(hauled, legs, 1), mix.room
    if opened is None:
        model.keep(capped, most=room)
    else:
        model.keep(capped - _times(room, opened), most=0)
