"""The constraints that could be margins or hubs: plain sums, and net flows."""

import math
from dataclasses import dataclass
from functools import cached_property

from dtp_xl.reading.solver.linear_model import Constraints, Row


@dataclass(frozen=True, eq=False)
class Sum:
    """A constraint, divided so that its shipments count 1 or -1 where they count alike."""

    stated: Row
    row: Row
    weights: dict[int, float]  # without the yes/no cells

    @cached_property
    def columns(self) -> frozenset[int]:
        return frozenset(self.weights)

    @cached_property
    def is_net(self) -> bool:
        return min(self.weights.values()) < 0 < max(self.weights.values())

    @cached_property
    def has_unit_weights(self) -> bool:
        return all(abs(weight) == 1 for weight in self.weights.values())

    @property
    def is_plain(self) -> bool:
        return self.has_unit_weights and not self.is_net

    @cached_property
    def switched(self) -> float:
        """What the yes/no cells add to the bounds when they are all 1."""
        return -sum(w for column, w in self.row.weights.items() if column not in self.weights)

    @property
    def lower(self) -> float:
        return self.row.lower + self.switched

    @property
    def upper(self) -> float:
        return self.row.upper + self.switched


def sums_among(
    rows: list[Row], constraints: Constraints, switches: frozenset[int], apart: frozenset[int]
) -> list[Sum]:
    """`apart` are cells that are neither shipments nor yes/no, such as trucks."""
    found, places = [], set(constraints.cells)
    for stated in rows:
        own = {column: w for column, w in stated.weights.items() if column not in switches}
        switched = len(own) < len(stated.weights)
        if not own or not apart.isdisjoint(own):
            continue
        if len(own) == 1 and (
            switched or stated.cell in places or stated.lower == 0 < stated.upper
        ):
            continue
        first = next(iter(own.values()))
        alike = all(math.isclose(abs(weight), abs(first)) for weight in own.values())
        net = min(own.values()) < 0 < max(own.values())
        divisor = 1.0 if not alike else abs(first) if net else first
        row = stated.divided(divisor)
        weights = {c: round(row.weights[c]) * 1.0 if alike else row.weights[c] for c in own}
        balance = {row.lower, row.upper} <= {0, math.inf, -math.inf} and not switched
        opening = row.exact or (row.lower == -math.inf) != (row.upper == math.inf)
        if switched and not (opening and (net or row.upper < math.inf)):
            continue
        if alike or (net and balance):
            found.append(Sum(stated, row, weights))
    return found
