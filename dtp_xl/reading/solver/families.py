"""Sorts plain sums into families of margins: each family adds up every route once."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from dtp_xl.reading.solver.sums import Sum
from dtp_xl.sheets.areas import Area

MOST_TRIES = 2000  # dead ends in the search for one family


@dataclass(frozen=True, eq=False)
class _Unit:
    """Sums that were stated together and share no route: they belong to one family."""

    sums: list[Sum]
    lines: str

    @cached_property
    def columns(self) -> frozenset[int]:
        return frozenset().union(*(one.columns for one in self.sums))

    @cached_property
    def kind(self) -> tuple[str, str, bool, int]:
        first = self.sums[0]
        return first.stated.captioned, self.lines, first.lower > 0, len(first.weights)


def lines_of(family: Iterable[Sum], cells: Sequence[Area]) -> str:
    """ "rows" or "columns", if each sum stays within one of the sheet's; else nothing."""
    spans = [
        (len({cells[c].top for c in one.weights}), len({cells[c].left for c in one.weights}))
        for one in family
    ]
    rows, columns = (all(span[k] == 1 for span in spans) for k in range(2))
    return "rows" if rows else "columns" if columns else ""


def find_families(sums: list[Sum], cells: Sequence[Area]) -> tuple[frozenset[int], list[list[Sum]]]:
    """The routes, and the families. Only the first two can leave routes out."""
    routes = _routes(sums)
    units = _units([one for one in sums if one.columns <= routes], cells)
    full: list[list[Sum]] = []
    while (cover := _cover(units, routes)) is not None:
        full.append([one for unit in cover for one in unit.sums])
        taken = {one.columns for one in full[-1]}
        units = [u for u in units if not all(one.columns in taken for one in u.sums)]
    if any(1 < len(family) < len(routes) for family in full):  # then these limit single routes
        full = [family for family in full if len(family) < len(routes)]
    wide = [family for family in full if len(family) > 1]
    partial: list[list[Sum]] = []
    while len(wide) + len(partial) < 2 and (packed := _packed(units)):
        family = [one for unit in packed for one in unit.sums]
        units = [unit for unit in units if unit not in packed]
        if lines_of(family, cells) or 2 * sum(len(one.weights) for one in family) >= len(routes):
            partial.append(family)
    if len(full) > 1 and not wide[1:] and not all(lines_of(f, cells) for f in partial):
        partial = []
    ordered = [sorted(family, key=lambda one: one.stated.cell) for family in full + partial]
    ordered.sort(key=lambda f: (len(f) == 1, -sum(len(one.weights) for one in f), f[0].stated.cell))
    return routes, _margins_among(ordered)


def _routes(sums: list[Sum]) -> frozenset[int]:
    """The cells that are added up in two ways, and those that are added up with them."""
    counts = Counter(c for columns in {one.columns for one in sums} for c in columns)
    twice = {column for column, count in counts.items() if count > 1}
    linked = [one for one in sums if not twice.isdisjoint(one.columns)]
    routes = frozenset().union(*(one.columns for one in linked))
    return routes if 2 * len(routes) >= len(counts) else frozenset(counts)


def _units(sums: list[Sum], cells: Sequence[Area]) -> list[_Unit]:
    stated: dict[int, list[Sum]] = defaultdict(list)
    for one in sums:
        stated[one.stated.family].append(one)
    units = []
    for own in stated.values():
        apart = len({c for one in own for c in one.weights}) == sum(len(o.weights) for o in own)
        units += [
            _Unit(group, lines_of(group, cells))
            for group in ([own] if apart else [[o] for o in own])
        ]
    # Of two constraints on the same sums, the tighter is the margin.
    return sorted(
        units,
        key=lambda unit: (-len(unit.columns), not unit.sums[0].stated.captioned, _room(unit.sums)),
    )


def _room(sums: list[Sum]) -> float:
    return sum(one.lower if one.lower > 0 else one.upper for one in sums)


def _cover(units: list[_Unit], routes: frozenset[int]) -> list[_Unit] | None:
    """Units that hold each route exactly once, as alike as they can be."""
    holders: dict[int, list[_Unit]] = defaultdict(list)
    for unit in units:
        for column in unit.columns:
            holders[column].append(unit)
    order = sorted(routes, key=lambda column: (len(holders[column]), column))
    if not order:
        return None
    chosen: list[_Unit] = []
    covered: set[int] = set()
    stack, tries = [(0, list(holders[order[0]]))], 0
    while stack and tries < MOST_TRIES:
        place, options = stack[-1]
        if not options:
            stack.pop()
            tries += 1
            covered -= chosen.pop().columns if chosen else set()
            continue
        chosen.append(options.pop(0))
        covered |= chosen[-1].columns
        if len(covered) == len(order):
            return chosen
        place = next(k for k in range(place, len(order)) if order[k] not in covered)
        free = [unit for unit in holders[order[place]] if covered.isdisjoint(unit.columns)]
        kind = chosen[0].kind
        free.sort(
            key=lambda unit: [own != first for own, first in zip(unit.kind, kind, strict=True)]
        )
        stack.append((place, free))
    return None


def _packed(units: list[_Unit]) -> list[_Unit]:
    """The largest unit, and others of its direction that share no route with it."""
    packed: list[_Unit] = []
    covered: set[int] = set()
    for unit in units:
        if covered.isdisjoint(unit.columns) and (not packed or unit.lines == packed[0].lines):
            packed.append(unit)
            covered |= unit.columns
    return packed


def _margins_among(families: list[list[Sum]]) -> list[list[Sum]]:
    """The sources, the destinations, and each further family that is a dimension of its own.

    A family that merely splits what two others share, as lanes do, is one of limits.
    """
    ranked = sorted(
        families,
        key=lambda f: (
            len(f) == 1,
            not f[0].stated.captioned,
            not all(one.lower > 0 for one in f),
            _room(f),
        ),
    )
    kept = ranked[:2]
    for family in ranked[2:]:
        if not any(_splits(family, other) for other in kept):
            kept.append(family)
    return [family for family in families if family in kept]


def _splits(family: list[Sum], other: list[Sum]) -> bool:
    """Whether the two fall into groups that no route joins."""
    owners = {column: place for place, one in enumerate(other) for column in one.weights}
    groups: list[set[int]] = []
    for one in family:
        met = {owners[column] for column in one.weights if column in owners}
        joined = [group for group in groups if not group.isdisjoint(met)]
        groups = [group for group in groups if group not in joined] + [met.union(*joined)]
    return len(groups) > 1
