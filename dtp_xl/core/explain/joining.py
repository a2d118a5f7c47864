"""Joins paths of which one makes room for another: in a third margin, a limit or a truck."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Mapping, Sequence

from dtp_xl.core.arrays import Floats
from dtp_xl.core.explain.paths import Ends, Moves


def joined(
    parts: list[Moves], columns: Mapping[int, Ends], least: Floats, most: Floats, whole: set[int]
) -> list[list[Moves]]:
    """The paths in groups, of which any choice keeps each row's change within these bounds."""
    groups = _Groups(len(parts))
    _keep_whole(groups, parts, whole)
    shares: dict[int, Moves] = defaultdict(lambda: defaultdict(float))
    for part, moves in enumerate(parts):
        for column, amount in moves.items():
            for row, value in columns[column]:
                shares[row][part] += value * amount
    for row, own in sorted(shares.items()):
        _keep_within(groups, own, least[row], most[row])
    return [[parts[part] for part in group] for group in groups.members()]


class _Groups:
    """Disjoint sets of paths."""

    def __init__(self, size: int) -> None:
        self._leaders = list(range(size))

    def leader(self, part: int) -> int:
        leaders = self._leaders
        while leaders[part] != part:
            leaders[part] = leaders[leaders[part]]
            part = leaders[part]
        return part

    def join(self, part: int, other: int) -> int:
        leader = self.leader(part)
        self._leaders[self.leader(other)] = leader
        return leader

    def members(self) -> list[list[int]]:
        found = defaultdict(list)
        for part in range(len(self._leaders)):
            found[self.leader(part)].append(part)
        return list(found.values())


def _keep_whole(groups: _Groups, parts: Sequence[Moves], whole: set[int]) -> None:
    first: dict[int, int] = {}
    for part, moves in enumerate(parts):
        for column, amount in moves.items():
            if column in whole and abs(amount - round(amount)) > 1e-6:
                groups.join(first.setdefault(column, part), part)


def _keep_within(groups: _Groups, shares: Moves, least: float, most: float) -> None:
    """Join groups until all that raise a row fit in its room, as do all that lower it.

    Joining never adds to either sum, so the rows that were settled before stay so.
    """
    totals: Moves = defaultdict(float)
    for part, share in shares.items():
        totals[groups.leader(part)] += share
    rising = sorted((share, group) for group, share in totals.items() if share > 0)
    falling = sorted((-share, group) for group, share in totals.items() if share < 0)
    rise, fall = (math.fsum(size for size, _ in side) for side in (rising, falling))
    while rising and falling and (rise > most or -fall < least):
        # The largest goes with the smallest that makes up for it, which keeps the groups small.
        larger, other = (rising, falling) if rise > most and fall <= -least else (falling, rising)
        size, group = larger.pop()
        offset, partner = other.pop(min(bisect_left(other, (size, -1)), len(other) - 1))
        rise, fall = rise - min(size, offset), fall - min(size, offset)
        leader = groups.join(group, partner)
        if size != offset:
            insort(larger if size > offset else other, (abs(size - offset), leader))
