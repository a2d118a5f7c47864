"""Raises a Lagrangian bound by the volume algorithm.

The prices move from the best so far along a running mean of the subgradients, by Polyak's step:

    direction = missed / stiffness,
    prices' = prices + step × aim / (direction · missed) × direction.

The running mean of the sites' shares nears the optimum of the fractional problem.
"""

from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.whole.sites.relaxation import signed
from dtp_xl.core.lp.whole.sites.subproblem import Relaxed, Subproblem

FIRST_STEP, LONGEST_STEP, GROWTH, SHRINKING = 0.1, 2.0, 1.1, 0.66
STALLS = 5  # rounds without a gain, after which the step shrinks
NEWS = 0.1  # the weight of the last round in the running means
AIM, OVERSHOOT = 0.025, 0.001  # as shares of the size: above the bound, or above the plan to beat


@dataclass(frozen=True)
class Effort:
    """It gives up once `window` rounds close less than a `share` of what is left to the aim."""

    rounds: int
    window: int
    share: float


ROOT, NODE = Effort(500, 60, 1e-4), Effort(200, 15, 1 / 3)


def raised(
    subproblem: Subproblem, prices: Floats, to_beat: float, effort: Effort, clock: Clock
) -> Relaxed | None:
    if (best := subproblem.solved(prices)) is None:
        return None
    relaxation, bounds = subproblem.relaxation, [best.bound]
    lower, upper, stiffness = relaxation.lower, relaxation.upper, relaxation.stiffness
    shares, missed, step, stalls = best.shares.copy(), best.missed.copy(), FIRST_STEP, 0
    for _ in range(effort.rounds):
        can_move = (best.prices != 0) | np.isfinite(np.where(missed > 0, lower, upper))
        direction = missed * can_move / stiffness
        length = float(direction @ missed)
        if best.bound >= to_beat or length <= 1e-24 * stiffness.sum() or clock.expired:
            break
        size = abs(best.bound) + np.abs(best.prices * relaxation.priced_bounds(best.prices)).sum()
        size = size or float(np.abs(relaxation.charges).sum()) or 1.0
        aim = min(to_beat + OVERSHOOT * size - best.bound, AIM * size)
        gain = best.bound - bounds[-effort.window] if len(bounds) > effort.window else aim
        if gain < effort.share * min(aim, to_beat - best.bound):
            break
        last = subproblem.solved(
            signed(best.prices + step * aim / length * direction, lower, upper)
        )
        assert last is not None
        if last.bound > best.bound:
            best, stalls = last, 0
            if direction @ last.missed >= 0:
                step = min(LONGEST_STEP, step * GROWTH)
        elif (stalls := stalls + 1) == STALLS:
            step, stalls = step * SHRINKING, 0
        missed += NEWS * (last.missed - missed)
        shares += NEWS * (last.shares - shares)
        bounds.append(best.bound)
    return replace(best, shares=shares)
