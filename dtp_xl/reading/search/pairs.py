"""Which lists could be the supply and the demand, to judge by their labels and totals alone."""

import math
from collections.abc import Sequence
from itertools import product

from dtp_xl.reading.hints import AMOUNTS, VAGUE, Hint
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.assign import placed_on
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.sites import Sites
from dtp_xl.reading.selection import Role, Statement

MOST_LISTS, MOST_READINGS, MOST_PAIRS = 8, 6, 6
MOST_SPARE = 20  # times the demand, that the supplies could be


def pairs_of_amounts(assignments: Sequence[Assignment]) -> list[Choice]:
    """The likeliest first: supplies are seldom short of the demand, and seldom far above it."""
    own = [one for one in assignments[:MOST_READINGS] if _pairs(one, False)]
    found = [pair for one in own for pair in _pairs(one, names_the_costs=len(own) > 1)]
    return [choice for _, choice in sorted(found, key=lambda pair: pair[0])[:MOST_PAIRS]]


def _pairs(
    assignment: Assignment, names_the_costs: bool
) -> list[tuple[tuple[bool, float], Choice]]:
    costs, found = assignment.costs, []
    ends = [_lists_at(assignment, end) for end in (0, 1)]
    for sources, destinations in [ends] if costs.is_network else [ends, ends[::-1]]:
        for has, needs in product(sources, destinations):
            is_wrong_way = has.table.hint == Hint.DEMAND or needs.table.hint in _OF_SOURCES
            ratio = has.numbers.sum() / needs.numbers.sum()
            if is_wrong_way or not 0.5 <= ratio <= MOST_SPARE:
                continue
            said = [
                Statement.use(has.table.area, Role.SUPPLY),
                Statement.use(needs.table.area, Role.DEMAND),
            ]
            text = f"{has.table} is the supply, and {needs.table} the demand"
            if has.table is needs.table:
                said = [Statement.use(has.table.area, Role.AMOUNT)]
                text = f"{has.table} has both the supply and the demand"
            if names_the_costs:
                said[:0] = (Statement.use(table.area, Role.COST) for table in costs.tables)
                text = f"{costs.table} are the costs, {text}"
            choice = Choice(text, said, is_offer=True)
            found.append(((ratio < 1 - 1e-9, abs(math.log(ratio))), choice))
    return found


_OF_SOURCES = Hint.SUPPLY, Hint.CAPACITY


def _lists_at(assignment: Assignment, end: int) -> list[Placement]:
    """Those that have a figure for each of its places, or else those that the user has chosen."""
    costs = assignment.costs
    own = [part for use in assignment.margins.values() for part in use.parts]
    others = [table for table, _ in assignment.unused if not (table.pinned or table.adds_up)]
    own += [one for table in others for one in placed_on(costs, table) if not one.is_on_routes]
    own = [one for one in own if one.over and one.table.hint in AMOUNTS | VAGUE - {Hint.TOTAL}]
    if costs.is_network:
        sites = Sites(costs)
        is_there = (sites.send & ~sites.receive, sites.receive & ~sites.send)[end]
        own = [one.only(0, is_there) for one in own if one.over[0] < 2]
    else:
        own = [one for one in own if one.over[0] == end and not one.by_position]
    own = [one for one in own if one.stated.any() and one.numbers.min() >= 0 < one.numbers.sum()]
    own = list({one.table: one for one in own}.values())
    return [one for one in own if one.table.pinned] or own[:MOST_LISTS]
