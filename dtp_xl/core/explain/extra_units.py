"""How much more to ship if each extra unit has a cost of its own, read off the cost curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dtp_xl.core.arrays import tidy_one

MOST_ROWS = 4


@dataclass(frozen=True)
class ExtraUnits:
    """If making and placing one costs `unit_cost`, it pays to ship `extra` more, for `saving`."""

    unit_cost: float
    extra: float
    saving: float


def by_unit_cost(curve: Sequence[tuple[float, float]], is_sampled: bool) -> list[ExtraUnits]:
    """For a few round costs from 0 up. The last is the one at which nothing more pays.

    The curve is convex, so the best flow at any cost is one of its points. A sampled curve does not
    tell what its first unit saves, so it has no such last row.
    """
    if len(curve) < 2 or curve[1][0] <= curve[0][0]:
        return []
    (start, budget), (flow, cost) = curve[:2]
    steepest = tidy_one((budget - cost) / (flow - start))
    if steepest <= 0:
        return []

    def best_at(unit_cost: float) -> ExtraUnits:
        gains = [(budget - paid - unit_cost * (own - start), own - start) for own, paid in curve]
        most = max(gain for gain, _ in gains)
        gain, extra = next(pair for pair in gains if pair[0] >= most - 1e-12 * abs(budget))
        return ExtraUnits(unit_cost, tidy_one(extra, start), tidy_one(gain, abs(budget)))

    step = _round_step(steepest / (MOST_ROWS - 1))
    costs = (tidy_one(step * k) for k in range(MOST_ROWS - 1))
    rows = [best_at(own) for own in costs if own < steepest]
    return rows if is_sampled else [*rows, ExtraUnits(steepest, 0.0, 0.0)]


def _round_step(least: float) -> float:
    unit = 10.0 ** math.floor(math.log10(least))
    return next(unit * k for k in (1, 2, 2.5, 5, 10) if unit * k >= least * (1 - 1e-9))
