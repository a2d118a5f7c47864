"""Places a model with stock: its routes are source × period, and perhaps × product."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from dtp_xl.reading.solver.linear_model import Row
from dtp_xl.reading.solver.model_cells import Item, ModelCells, free_row
from dtp_xl.reading.solver.stores import Store
from dtp_xl.reading.solver.structure import Structure
from dtp_xl.reading.solver.surroundings import Surroundings, are_distinct, told_apart
from dtp_xl.sheets.areas import Area

NAMES = ("Source", "Period", "Product")
_CAPACITIES = [(0, 1, 2), (0, 1), (1,), (0, 2), (0,)]  # what they can be over, the finest first

_Routes = dict[int, tuple[int, ...]]


def place_periods(structure: Structure, cells: Sequence[Area], around: Surroundings) -> ModelCells:
    stores = structure.stores
    width = 2 + (len(stores) > 1)
    ways = [_ways(store, cells, around) for store in stores]
    products = _products(stores, ways, cells, around) if width > 2 else [""]
    sources, periods = dict[str, int](), dict[str, int]()
    routes: _Routes = {}
    demands, stock = [], {}
    for product, (store, own) in enumerate(zip(stores, ways, strict=True)):
        names = _sources(own, products[product], [cells[c] for c in store[0].inflows])
        times = around.series([cells[period.inflows[0]] for period in store])
        times = times or [f"Period {number}" for number in range(1, len(store) + 1)]
        for period, time in zip(store, times, strict=True):
            when = (periods.setdefault(time, len(periods)), product)[: width - 1]
            for name, column in zip(names, period.inflows, strict=True):
                routes[column] = (sources.setdefault(name, len(sources)), *when)
            demands.append(Item(period.row, when[0], further=when[1:]))
            if period.stock is not None:
                stock[period.stock] = (
                    ", ".join(filter(None, [time, products[product]])) + " (Stock)"
                )
    over, supplies = _capacities(structure, routes, width, cells)
    first, second = (cells[period.inflows[0]] for period in stores[0][:2])
    return ModelCells(
        list(NAMES[:width]),
        [list(sources), list(periods), products][:width],
        np.array([routes[route] for route in structure.routes]),
        [supplies, demands],
        grid_axes=(0, 1) if first.top == second.top else (1, 0),
        overs=[over, tuple(range(1, width))],
        stock=stock,
    )


def _lasting(first: Area, last: Area, around: Surroundings) -> list[str]:
    """What is above a line of cells, to its left and over its block, where no period changes it."""
    pairs = [(side(first), side(last)) for side in (around.heading, around.beside, around.title)]
    return [one if one == other else "" for one, other in pairs]


def _ways(store: Store, cells: Sequence[Area], around: Surroundings) -> list[list[str]]:
    """Each way of labelling the store's sources."""
    ends = zip(store[0].inflows, store[-1].inflows, strict=True)
    labels = [_lasting(cells[first], cells[last], around) for first, last in ends]
    return [list(way) for way in zip(*labels, strict=True)]


def _products(
    stores: list[Store], ways: list[list[list[str]]], cells: Sequence[Area], around: Surroundings
) -> list[str]:
    """By what all of a store's sources share, or else by the label of its stock."""
    kept = [[cells[one.stock] for one in store if one.stock is not None] for store in stores]
    labels = [
        [way[0] if len(set(way)) == 1 else "" for way in own] + _lasting(line[0], line[-1], around)
        for own, line in zip(ways, kept, strict=True)
    ]
    found = next(filter(are_distinct, zip(*labels, strict=True)), None)
    return list(found or (f"Product {number}" for number in range(1, len(stores) + 1)))


def _sources(ways: list[list[str]], product: str, cells: list[Area]) -> list[str]:
    usable = (way for way in ways if are_distinct(way) and product not in way)
    return next(usable, ["Supply"] if len(cells) == 1 else told_apart(ways[0], cells))


def _capacities(
    structure: Structure, routes: _Routes, width: int, cells: Sequence[Area]
) -> tuple[tuple[int, ...], list[Item]]:
    """The family of "at most" that covers most routes. A source without one is free."""
    switches, caps = set(structure.switches), dict[frozenset[int], Row]()
    for row in sorted(structure.limits, key=lambda row: (len(row.weights), row.upper)):
        own = row.columns - switches
        is_signed = -math.inf < row.lower < 0
        if row.upper < math.inf and not is_signed and all(row.weights[c] == 1 for c in own):
            caps.setdefault(own, row)
    families = []
    for over in (over for over in _CAPACITIES if max(over) < width):
        groups = defaultdict(list)
        for column, route in routes.items():
            groups[tuple(route[k] for k in over)].append(column)
        items = []
        for key, columns in sorted(groups.items()):
            cap = caps.get(frozenset(columns))
            items.append(Item(cap or free_row(columns, cells), key[0], bool(cap), key[1:]))
        covered = sum(len(one.row.columns - switches) for one in items if one.stated)
        families.append((covered, over, items))
    return max(families, key=lambda family: family[0])[1:]
