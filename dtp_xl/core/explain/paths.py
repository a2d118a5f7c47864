"""Splits a change of plan into paths and cycles, as flow decomposition does in a network.

The nodes are rows of the program, and an edge is a column that changes. What an edge brings to a
node, the next one takes away. A path ends where the node's own total changes, or at a column that
has no other node. With losses, the amounts along a path differ.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeAlias

Moves: TypeAlias = dict[int, float]  # each column's change, in the order of the path
Ends: TypeAlias = Sequence[tuple[int, float]]  # an edge's nodes, with its coefficient in each

ROUNDING = 1e-9


def paths(change: Moves, ends: Mapping[int, Ends]) -> list[Moves]:
    """They add up to the change, and never go against it. What fits none stands alone."""
    return _Graph(change, ends).split()


class _Graph:
    """An edge with a negative number is the change in a node's own total."""

    def __init__(self, change: Moves, ends: Mapping[int, Ends]) -> None:
        self._change = change
        self._left = {column: abs(amount) for column, amount in change.items()}
        self._ends: dict[int, Ends] = {
            column: [(node, math.copysign(1, change[column]) * value) for node, value in own]
            for column, own in ends.items()
            if 0 < len(own) <= 2
        }
        brought = defaultdict(list)
        for column, own in self._ends.items():
            for node, value in own:
                brought[node].append(value * self._left[column])
        for node, amounts in sorted(brought.items()):
            if abs(total := math.fsum(amounts)) > ROUNDING * max(map(abs, amounts)):
                self._ends[~node], self._left[~node] = (
                    [(node, -math.copysign(1, total))],
                    abs(total),
                )
        self._noise = {edge: ROUNDING * amount for edge, amount in self._left.items()}
        # The last is tried first: an end keeps a path short, and a wide edge keeps the paths few.
        self._edges_at: dict[tuple[int, bool], list[int]] = defaultdict(list)
        for edge in sorted(self._ends, key=lambda edge: (edge < 0, self._left[edge])):
            for node, value in self._ends[edge]:
                self._edges_at[node, value > 0].append(edge)

    def split(self) -> list[Moves]:
        found = []
        for start in sorted(self._ends, key=self._turn):
            while self._left[start] and (weights := self._walk(start)):
                found.append(self._take(weights))
        rest = ((column, self._left[column]) for column in self._change)
        found += [{j: math.copysign(left, self._change[j])} for j, left in rest if left]
        return [moves for moves in found if moves]

    def _turn(self, edge: int) -> tuple[int, bool, int]:
        """Paths start at the first rows, which are the supplies, and cycles with what falls."""
        ends = self._ends[edge]
        return len(ends), len(ends) == 2 and self._change[edge] > 0, ends[0][0]

    def _walk(self, start: int) -> dict[int, float] | None:
        """Each edge with its amount for one unit on the first; None if the walk does not close."""
        walked = [(start, 1.0)]
        (node, brought), *behind = self._ends[start]
        seen = {
            other: (0, -value) for other, value in behind
        }  # with the edge that left, and what came
        while node not in seen:
            seen[node] = len(walked), brought
            edges = self._edges_at[node, brought < 0]
            while edges and not self._left[edges[-1]]:
                edges.pop()
            if not edges:
                return None
            ends = dict(self._ends[edges[-1]])
            weight = -brought / ends.pop(node)
            walked.append((edges[-1], weight))
            if not ends:
                return dict(walked)
            node, value = ends.popitem()
            brought = value * weight
        first, before = seen[node]
        if not math.isclose(brought, before, rel_tol=ROUNDING):
            return None
        cycle = walked[first:]
        if self._change[cycle[0][0]] > 0:  # it is easier to follow from what stops
            cycle = [*cycle[1:], cycle[0]]
        return dict(cycle)

    def _take(self, weights: Mapping[int, float]) -> Moves:
        most, moves = min(self._left[edge] / weight for edge, weight in weights.items()), {}
        for edge, weight in weights.items():
            amount = most * weight
            if self._left[edge] - amount <= self._noise[edge]:
                amount = self._left[edge]
            self._left[edge] -= amount
            if edge >= 0:
                moves[edge] = math.copysign(amount, self._change[edge])
        return moves
