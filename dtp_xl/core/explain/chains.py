"""The change from today's plan to the best one, as chains that can each be made alone.

Paths keep the supplies, the demands and the hubs in order. A third margin, a limit or a truck can
need one path to make room for another; those are joined, and then split again where only a part of
each is needed. So any choice of the chains, added to today's plan, keeps every limit and leaves
nobody with less.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, tidy, tidy_one, union
from dtp_xl.core.explain.circuits import circuits
from dtp_xl.core.explain.joining import joined
from dtp_xl.core.explain.paths import ROUNDING, Ends, Moves, paths
from dtp_xl.core.model.program import Program
from dtp_xl.core.plan import Plan

MOST_SPLIT, MOST_COLUMNS = 10, 150  # how many joined chains get an LP, and how long they may be


@dataclass(frozen=True)
class Chain:
    """`paths` are its parts, the largest saving first; mostly there is one."""

    paths: list[Moves]
    saving: float

    @property
    def change(self) -> Moves:
        total: Moves = defaultdict(float)
        for moves in self.paths:
            for column, amount in moves.items():
                total[column] += amount
        return dict(total)


def chains(today: Plan, best: Plan, sides: Iterable[slice]) -> list[Chain]:
    """The largest saving first, without those that only swap between equally cheap routes.

    `sides` are the rows of the supplies and of the demands.
    """
    program, change = best.decided.program, _change(today, best)
    ids = np.array(list(change), np.intp)
    columns, whole = _columns(program, ids), _whole_columns(today, best, ids)
    kinds = *sides, slice(program.margin_count, program.place_count)
    ends = {column: _nodes(own, kinds) for column, own in columns.items()}
    costs = dict(zip(change, program.values[ids].tolist(), strict=True))

    parts, (least, most) = paths(change, ends), _room(today, best)
    sizes = program.traffic(ids, np.array(list(change.values())))
    noise = 10 * ROUNDING * sizes
    groups = joined(parts, columns, least - noise, most + noise, whole)

    can_bind = np.minimum(-least, most) < sizes
    found = []
    for place, chain in enumerate(_ranked(_chain(group, costs) for group in groups)):
        own = chain.change
        if place < MOST_SPLIT and len(chain.paths) > 1 and len(own) <= MOST_COLUMNS:
            split = circuits(program, own, can_bind, whole)
            found += [_chain(paths(part, {j: ends[j] for j in part}), costs) for part in split]
        else:
            found.append(chain)
    found = _ranked(found)
    while len(found) > 1 and found[-1].saving < 0:  # as it can if time ended the search
        found = _ranked([_chain([*found[0].paths, *found[-1].paths], costs), *found[1:-1]])
    return found


def _ranked(found: Iterable[Chain]) -> list[Chain]:
    return sorted((chain for chain in found if chain.saving), key=lambda chain: -chain.saving)


def _columns(program: Program, ids: Ints) -> dict[int, list[tuple[int, float]]]:
    """Each column's rows, with its coefficients."""
    entries = program.entries(ids)
    columns: dict[int, list[tuple[int, float]]] = {column: [] for column in ids.tolist()}
    lines = ids[entries.columns].tolist(), entries.rows.tolist(), entries.values.tolist()
    for column, row, value in zip(*lines, strict=True):
        columns[column].append((row, value))
    return columns


def _nodes(entries: Ends, kinds: Sequence[slice]) -> Ends:
    """A column's entries in these kinds of row, which are numbered anew in that order."""
    found, first = [], 0
    for rows in kinds:
        own = ((row, value) for row, value in entries if rows.start <= row < rows.stop)
        found += [(first + row - rows.start, value) for row, value in own]
        first += rows.stop - rows.start
    return found


def _change(today: Plan, best: Plan) -> Moves:
    ids = union(today.moved[0], best.moved[0])
    before, after = np.zeros((2, ids.size))
    for amounts, (own, moved) in ((before, today.moved), (after, best.moved)):
        amounts[ids.searchsorted(own)] = moved
    change = tidy(after - before, 10 * best.flow)
    kept = np.abs(change) > 1e-12 * np.maximum(before, after)
    return dict(zip(ids[kept].tolist(), change[kept].tolist(), strict=True))


def _room(today: Plan, best: Plan) -> tuple[Floats, Floats]:
    """How far each row may fall and rise: a margin only towards its amount in the best plan."""
    decided, count = best.decided, best.model.margin_count
    before, after = (decided.program.use(*plan.moved) for plan in (today, best))
    lower, upper = decided.with_margins(before[:count], before[:count])
    return (
        np.minimum(np.minimum(lower, after) - before, 0),
        np.maximum(np.maximum(upper, after) - before, 0),
    )


def _whole_columns(today: Plan, best: Plan, ids: Ints) -> set[int]:
    """Those that are whole in both plans, as they may have to be."""
    both = np.array([today.amounts_on(ids), best.amounts_on(ids)])
    return set(ids[(both == np.rint(both)).all(axis=0)].tolist())


def _chain(parts: list[Moves], costs: Moves) -> Chain:
    def saving(moves: Moves) -> float:
        return -math.fsum(costs[column] * amount for column, amount in moves.items())

    size = sum(abs(costs[j] * amount) for moves in parts for j, amount in moves.items())
    total = tidy_one(math.fsum(map(saving, parts)), 100 * size)
    return Chain(sorted(parts, key=lambda moves: (len(moves) == 1, -saving(moves))), total)
