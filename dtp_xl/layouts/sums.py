"""Recognises a transportation problem in a linear program whose constraints are plain sums."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from dtp_xl.core.arrays import Floats, as_routes
from dtp_xl.core.model.problem import Problem, usual_labels, usual_name
from dtp_xl.errors import InputError
from dtp_xl.layouts.reading import Reading, Source
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.view import Role, View


@dataclass(frozen=True)
class Sum:
    """lower <= the sum of some routes <= upper. `exact` tells "= 5" from ">= 5 and <= 5"."""

    routes: frozenset[int]
    lower: float
    upper: float
    exact: bool
    cell: Area
    amount: Area | None = None
    family: int = 0  # sums that were stated together
    label: str = ""


def bounded(routes: frozenset[int], sense: str, amount: float, cell: Area) -> Sum:
    lower, upper = -math.inf if sense == "<=" else amount, math.inf if sense == ">=" else amount
    return Sum(routes, lower, upper, sense == "=", cell)


class InexpressibleError(InputError):
    def __init__(self, cell: Area, what: str, reason: str) -> None:
        super().__init__(
            f"{what} in {cell} cannot be expressed as a transportation problem: {reason}. Remove "
            "it, or solve without it by pointing to the data with --cost and --margin.",
            (cell.sheet, cell.a1),
        )


def sums_reading(
    views: dict[str, View], cells: Sequence[Area], costs: Floats, sums: list[Sum], maximize: bool
) -> Reading:
    """`cells` are the plan's cells, one per route. The caller adds the costs' source and notes."""
    dimensions = _dimensions(_merged(sums), len(cells))
    if len(dimensions) < 2:
        reason = "the constraints limit only one side of the plan"
        raise InexpressibleError(cells[0], "The model with its plan", reason)
    for extra in (items for items in dimensions[2:] if _coverage(items) < len(cells)):
        raise InexpressibleError(
            extra[0].cell, "The constraint", "it limits just some of the routes"
        )
    dimensions = [_completed(items, cells) for items in dimensions]
    by_rows = [_in_line(items, cells, lambda cell: cell.top) for items in dimensions[:2]]
    swap = by_rows == [False, True]
    capped = [all(item.lower <= 0 for item in items) for items in dimensions[:2]]
    if capped[0] != capped[1]:  # "at most" marks the sources
        swap = capped[1]
    if swap:
        dimensions[:2], by_rows = dimensions[1::-1], by_rows[::-1]

    routes = np.empty((len(cells), len(dimensions)), np.intp)
    for k, items in enumerate(dimensions):
        for place, item in enumerate(items):
            routes[list(item.routes), k] = place
    first: dict[tuple[int, ...], Area] = {}
    for route, cell in zip(as_routes(routes), cells, strict=True):
        if first.setdefault(route, cell) != cell:
            reason = f"no constraint tells it from {first[route].a1}, so they are the same route"
            raise InexpressibleError(cell, "The plan cell", reason)

    stated = [zip(*map(_margin, items), strict=True) for items in dimensions]
    margins, senses, ceilings = zip(*stated, strict=True)
    labels = [
        _labels(views, items, cells) or usual_labels(k, len(items))
        for k, items in enumerate(dimensions)
    ]
    problem = Problem.from_routes(
        routes, costs, margins, senses, maximize, labels=labels, ceilings=ceilings
    )
    sources = [
        Source(f"{usual_name(k)} amounts", joined([item.amount or item.cell for item in items]))
        for k, items in enumerate(dimensions)
    ]
    plan = {route: views[cell.sheet].number_at(cell) for route, cell in first.items()}
    return Reading(
        problem,
        "linear program",
        sources,
        [],
        plan={route: amount for route, amount in plan.items() if amount} or None,
        grid_axes=(1, 0) if by_rows == [False, True] else (0, 1),
    )


def joined(cells: Sequence[Area]) -> list[Area]:
    """Single cells as few rectangles."""
    areas: list[Area] = sorted(set(cells))
    for _ in range(2):
        merged = areas[:1]
        for area in areas[1:]:
            both = merged[-1].union(area)
            if area.sheet == merged[-1].sheet and both.size == merged[-1].size + area.size:
                merged[-1] = both
            else:
                merged.append(area)
        areas = sorted(merged, key=lambda area: (area.sheet, area.left, area.top))
    return sorted(areas)


def _merged(sums: list[Sum]) -> list[Sum]:
    by_routes: dict[frozenset[int], list[Sum]] = defaultdict(list)
    for one in sums:
        by_routes[one.routes].append(one)

    def both(first: Sum, second: Sum) -> Sum:
        main = max(first, second, key=lambda one: (one.exact, one.lower))
        lower, upper = max(first.lower, second.lower), min(first.upper, second.upper)
        return replace(main, lower=lower, upper=upper)

    merged = [reduce(both, same) for same in by_routes.values()]
    for one in merged:
        if one.upper < max(one.lower, 0):
            raise InputError(
                f"The limits on {one.cell} contradict each other, or ask for a negative amount. "
                "Change one of them.",
                (one.cell.sheet, one.cell.a1),
            )
    return [one for one in merged if one.lower > 0 or one.upper < math.inf]


def _coverage(items: list[Sum]) -> int:
    return sum(len(item.routes) for item in items)


def _dimensions(sums: list[Sum], routes: int) -> list[list[Sum]]:
    """Groups of sums that share no route, the fullest first."""
    families: dict[int, list[Sum]] = defaultdict(list)
    for one in sums:
        families[one.family].append(one)
    units: list[list[Sum]] = []
    for family in families.values():
        apart = len(frozenset().union(*(one.routes for one in family))) == _coverage(family)
        units += [family] if apart else [[one] for one in family]
    members = [frozenset().union(*(one.routes for one in unit)) for unit in units]
    dimensions: list[list[Sum]] = []
    covered: list[set[int]] = []
    waiting = list(range(len(units)))
    while waiting:
        # The unit with the fewest places left goes first, as in colouring a map.
        clashes = {u: [not members[u].isdisjoint(taken) for taken in covered] for u in waiting}
        unit = max(waiting, key=lambda u: (sum(clashes[u]), len(members[u]), -u))
        k = [*clashes[unit], False].index(False)
        if k == len(dimensions):
            dimensions.append([])
            covered.append(set())
        dimensions[k] += units[unit]
        covered[k] |= members[unit]
        waiting.remove(unit)
    dimensions = [sorted(items, key=lambda item: item.cell) for items in dimensions]
    return sorted(
        dimensions, key=lambda items: (len(items) == 1, routes - _coverage(items), items[0].cell)
    )


def _in_line(items: list[Sum], cells: Sequence[Area], line: Callable[[Area], int]) -> bool:
    return all(len({line(cells[route]) for route in item.routes}) == 1 for item in items)


def _completed(items: list[Sum], cells: Sequence[Area]) -> list[Sum]:
    """With an unlimited item for each row or column of the plan that no constraint covers."""
    free: dict[tuple[str, int], list[int]] = defaultdict(list)
    by_rows = _in_line(items, cells, lambda cell: cell.top)
    by_columns = _in_line(items, cells, lambda cell: cell.left)
    for route in sorted(set(range(len(cells))).difference(*(item.routes for item in items))):
        cell = cells[route]
        line = route if by_rows == by_columns else cell.top if by_rows else cell.left
        free[cell.sheet, line].append(route)
    return items + [
        bounded(frozenset(routes), ">=", 0.0, cells[routes[0]]) for routes in free.values()
    ]


def _margin(item: Sum) -> tuple[float, str, float]:
    if item.exact:
        return item.lower, "=", math.inf
    if item.lower <= 0 and item.upper < math.inf:
        return item.upper, "<=", math.inf
    return max(item.lower, 0.0), ">=", item.upper


def _labels(views: dict[str, View], items: list[Sum], cells: Sequence[Area]) -> list[str]:
    """The first way of labelling the items that gives each a label of its own."""
    plan = set(cells)

    def nearest(cell: Area, across: bool) -> str:
        view = views[cell.sheet].across if across else views[cell.sheet]
        lines = (view.sheet.rows, view.sheet.columns)[:: -1 if across else 1]
        here = (cell.top, cell.left)[:: -1 if across else 1]
        row, column = (int(line.searchsorted(at)) for line, at in zip(lines, here, strict=True))
        number = ""
        if row < view.height and lines[0][row] == here[0]:
            for other in range(min(column, view.width) - 1, 0, -1):
                if view.roles[row, other] in (Role.TEXT, Role.MARK):
                    return number if number and column - other > 3 else view.label(row, other)
                if view.roles[row, other] == Role.NUMBER and cell in plan:
                    number = number or view.label(row, other) * (view.cell(row, other) not in plan)
        return number

    starts = [min(cells[route] for route in item.routes) for item in items]
    ways = [[item.label for item in items]]
    for across, line in ((False, lambda cell: cell.top), (True, lambda cell: cell.left)):
        if _in_line(items, cells, line):
            ways.append([nearest(start, across) for start in starts])
    for places in ([item.cell for item in items], [item.amount or item.cell for item in items]):
        ways += [[nearest(cell, across) for cell in places] for across in (False, True)]
    return next((way for way in ways if all(way) and len(set(way)) == len(way)), [])
