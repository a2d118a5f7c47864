"""The single routes that save most when pushed alone from today's plan.

One LP gives one route's saving. Its duals u also bound every other route q: the saving at θ is at
most (today's cost - u·bounds) - θ·(dual sum of q). Routes are tested in the order of their bounds
until no untested bound can enter the ranking.
"""

from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, tidy_one
from dtp_xl.core.lp.optimize import Checked, check
from dtp_xl.core.model.program import dual_value
from dtp_xl.core.model.space import Pattern
from dtp_xl.core.paradox.rates import EXHAUSTIVE_ROUTES, MOST_CANDIDATES, Rates
from dtp_xl.core.paradox.setting import Setting

RANKED = 10


@dataclass(frozen=True)
class Opportunity:
    """Raising the route's items by `theta` saves `saving`; `rate` is that of the first unit."""

    route: Pattern
    rate: float
    theta: float
    saving: float


class _Bounds:
    """For each candidate, a rising and a falling line in θ that both lie above its saving."""

    def __init__(self, candidates: Ints, room: Floats, duals: Floats, most: float) -> None:
        self.candidates, self.room = candidates, room
        count = len(candidates)
        self._rising = np.stack([np.zeros(count), -duals[candidates].sum(axis=1)])
        self._falling = np.stack([np.full(count, most), np.zeros(count)])
        self._find_peaks()

    def _find_peaks(self) -> None:
        (low, climb), (high, fall) = self._rising, self._falling
        self._theta = np.clip((high - low) / (climb - fall), 0, self.room)
        self.peaks = np.minimum(low + climb * self._theta, high + fall * self._theta)

    def tighten(self, gap: float, duals: Floats, noise: float) -> None:
        slopes = -duals[self.candidates].sum(axis=1)
        slopes[np.abs(slopes) <= noise] = 0
        if gap == np.inf:  # rounding has left a dual on the side of a limit that has no bound
            return
        lower = gap + slopes * self._theta < self.peaks
        for line, chosen in ((self._rising, slopes > 0), (self._falling, slopes <= 0)):
            line[0, lower & chosen], line[1, lower & chosen] = gap, slopes[lower & chosen]
        self._find_peaks()

    def keep(self, kept: np.ndarray) -> None:
        places = np.flatnonzero(kept)
        self.candidates, self.room = self.candidates.take(places, 0), self.room[places]
        self._rising, self._falling = self._rising.take(places, 1), self._falling.take(places, 1)
        self._theta, self.peaks = self._theta[places], self.peaks[places]


def _most_tests(setting: Setting) -> int:
    """Enough for a proof in small problems; fewer as each test gets dearer."""
    program = setting.program
    work = program.place_count * max(1, len(program.sides) - 1) ** 2 + program.values.size / 1000
    small = program.values.size <= EXHAUSTIVE_ROUTES
    return max(EXHAUSTIVE_ROUTES * small, 20, int(1.5e5 / work))


def rank_opportunities(setting: Setting, best: Checked) -> tuple[list[Opportunity], bool]:
    """The best ten, and whether it is proven that no other route saves more."""
    program, floors, scales, today = setting.program, setting.floors, setting.scales, setting.today
    cost, held = setting.cost_of(today), setting.held_at(floors)
    rate_noise, cost_noise = scales.rate_noise(today.optimum.duals), scales.cost_noise(cost)
    room = setting.ceilings - floors
    allowed = room > 10 * scales.amount_noise
    candidates = setting.pushes.lowest(today.optimum.duals, allowed, MOST_CANDIDATES, -rate_noise)
    all_listed = len(candidates) < MOST_CANDIDATES
    most = cost - setting.cost_of(best)
    bounds = _Bounds(candidates, room[candidates].min(axis=1), today.optimum.duals, most)
    bounds.tighten(cost - dual_value(best.optimum.duals, *held), best.optimum.duals, rate_noise / 8)
    lp = setting.new_lp(today, best)
    found: list[tuple[float, float, Ints]] = []
    for _ in range(_most_tests(setting)):
        if not bounds.peaks.size or setting.clock.expired:
            break
        place = int(np.argmax(bounds.peaks >= bounds.peaks.max() - cost_noise))
        push = bounds.candidates[place]
        # The toll makes the push stop where the saving does, not further along a flat stretch.
        lp.allow_push(push, float(bounds.room[place]), toll=4 * rate_noise)
        pushed = lp.solve(*held, finish=True)
        saving = cost - program.total(pushed.ids, pushed.amounts)
        if saving > cost_noise and (len(found) < RANKED or saving > found[-1][0]):
            raised = floors.copy()
            raised[push] += pushed.pushed
            check(program, pushed, *setting.held_at(raised), scales)
            found.append((tidy_one(saving, abs(cost)), pushed.pushed, push))
            found = sorted(found, key=lambda one: (-one[0], one[1], one[2].tolist()))[:RANKED]
        bounds.peaks[place] = 0
        bounds.keep(bounds.peaks > cost_noise)
        bounds.tighten(cost - dual_value(pushed.duals, *held), pushed.duals, 8 * rate_noise)
        to_beat = found[-1][0] if len(found) == RANKED else 0.0
        bounds.keep(bounds.peaks > to_beat + cost_noise + 8 * rate_noise * scales.flow)
    rates = Rates(setting)
    ranked = [
        Opportunity(
            setting.pushes.route_of(push),
            rates.direction(push).rate,
            tidy_one(theta, scales.flow),
            saving,
        )
        for saving, theta, push in found
    ]
    return ranked, all_listed and not bounds.peaks.size
