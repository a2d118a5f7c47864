"""Amounts that a list of routes gives again on each of an item's routes."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from dtp_xl.core.arrays import numbered
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, Hint
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.routes.route_axes import is_constant
from dtp_xl.reading.selection import MARGINS

FIRST_ROWS = 500  # they rule out most columns of a long list


def repeated_amounts(costs: Costs, on_routes: list[Placement]) -> Iterator[Placement]:
    def could_be(one: Placement) -> bool:
        table = one.table
        if table.shape != "route list" or not one.stated.any() or table.pinned:
            return table.shape == "route list" and table.pinned in MARGINS
        return table.hint in AMOUNTS | {Hint.NONE} and table not in costs.rivals

    taken: set[int] = set()
    for one in sorted(filter(could_be, on_routes), key=lambda one: one.table.hint not in END_OF):
        if (over := _repeated_over(one, costs, taken)) is not None:
            taken.add(over[0])
            yield one.reduced(over)


END_OF = {Hint.SUPPLY: 0, Hint.DEMAND: 1}


def _repeated_over(one: Placement, costs: Costs, taken: set[int]) -> tuple[int, ...] | None:
    """The dimensions for whose items a column has one number each."""
    table, end = one.table, END_OF.get(one.table.hint)
    said = words.words_in(table.caption)
    named = [k for k in one.over if words.words_in(costs.dimensions[k].name) & said]
    uniform = np.unique(one.numbers[one.stated]).size == 1 and not named
    of_lanes = table.hint in (Hint.CAPACITY, Hint.NONE) and bool(uniform or said & _LANE)
    if (of_lanes and not table.pinned) or (costs.is_network and end is None):
        return None
    likeliest = named if end is None else [*named, end]
    firsts = list(dict.fromkeys([*likeliest, *sorted(one.over, key=lambda k: k in taken)]))
    options: list[tuple[int, ...]] = [(k,) for k in firsts]
    for count in range(1, 4) if table.hint in AMOUNTS else ():
        further = list(combinations(one.over[2:], count))
        options += [(k, *more) for k in firsts if k < 2 for more in further]
    if (over := next((own for own in options if _repeats_on(one, own)), None)) is not None:
        return over
    meant = [own for own in options if own[0] in likeliest[-1:]]
    is_meant = meant and one.stated.any() and table.hint in AMOUNTS - {Hint.CAPACITY}
    return _closest(one, meant) if is_meant else None


_LANE = words.LANE | {"truck", "load"}


def _repeats_on(one: Placement, over: tuple[int, ...]) -> bool:
    routes = one.reduced(over).routes
    if len(routes) > FIRST_ROWS and one.readable[:FIRST_ROWS].any():
        (groups,) = numbered(routes[:FIRST_ROWS])
        if not is_constant(groups, one.numbers[:FIRST_ROWS], one.readable[:FIRST_ROWS]):
            return False
    (groups,) = numbered(routes)
    return bool(groups.max() + 1 < groups.size) and is_constant(groups, one.numbers, one.readable)


def _closest(one: Placement, options: list[tuple[int, ...]]) -> tuple[int, ...] | None:
    """Where it repeats but for a slip or two, which is then pointed out."""

    def slips(over: tuple[int, ...]) -> int:
        (groups,) = numbered(one.reduced(over).routes[one.stated])
        values = np.unique(one.numbers[one.stated], return_inverse=True)[1]
        return int(numbered(np.column_stack([groups, values]))[0].max() - groups.max())

    best = min(options, key=slips)
    return best if one.table.pinned or 3 * slips(best) <= one.stated.sum() else None
