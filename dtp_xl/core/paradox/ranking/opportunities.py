"""Ranks the pushes. One LP gives one push's saving, and its duals bound those of all others.

The most promising are tested first, until no untested bound can enter the ranking.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, tidy_one
from dtp_xl.core.clock import OutOfTimeError
from dtp_xl.core.lp.optimize import Checked, check
from dtp_xl.core.lp.route_lp import WHOLE_ROUTES, Optimum, RouteLp, is_tangled
from dtp_xl.core.model.program import Program, dual_value
from dtp_xl.core.model.space import Pattern
from dtp_xl.core.paradox.pushes import MOST_CANDIDATES
from dtp_xl.core.paradox.ranking.bounds import Bounds
from dtp_xl.core.paradox.ranking.forecast import Forecast
from dtp_xl.core.paradox.ranking.near_ties import pushed_optimum
from dtp_xl.core.paradox.ranking.sketches import Sketches
from dtp_xl.core.paradox.ranking.table import fits_table
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.choice import with_paths

RANKED = 10
GUIDED_ROUTES = 300  # with fewer, the bounds alone are a good enough guide
FEWEST_TESTS, MOST_TESTS = 14, 2000
MOST_WORK = 12_000_000  # in a large problem; see RouteLp.work


@dataclass(frozen=True)
class Opportunity:
    """Raising the route's items by `theta` saves `saving`; `rate` is that of the first unit."""

    route: Pattern
    rate: float
    theta: float
    saving: float


@dataclass(frozen=True)
class _Tested:
    saving: float
    theta: float
    push: Ints


def rank_opportunities(setting: Setting, best: Checked) -> tuple[list[Opportunity], bool]:
    """The best ten, and whether it is proven that no other route saves more."""
    ranking = _Ranking(setting, best)
    try:
        is_proven = ranking.search()
    except OutOfTimeError:
        is_proven = False
    found, setting = ranking.found, replace(setting, clock=setting.clock.overtime(3))
    rates = with_paths(setting, lambda paths: [paths.stretch(one.push).rate for one in found])
    ranked = [
        Opportunity(
            setting.pushes.route_of(one.push),
            rate,
            tidy_one(one.theta, setting.scales.flow),
            one.saving,
        )
        for one, rate in zip(found, rates, strict=True)
    ]
    return ranked, is_proven


class _Ranking:
    def __init__(self, setting: Setting, best: Checked) -> None:
        scales, duals = setting.scales, setting.today.optimum.duals
        self.found: list[_Tested] = []
        self._setting, self._best, self._work = setting, best, 0
        self._cost, self._held = setting.cost_of(setting.today), setting.held_at(setting.floors)
        self._rate_noise, self._cost_noise = scales.rate_noise(duals), scales.cost_noise(self._cost)
        room = setting.ceilings - setting.floors
        allowed = room > 10 * scales.amount_noise
        candidates = setting.pushes.lowest(duals, allowed, MOST_CANDIDATES, -self._rate_noise)
        self._lists_all = len(candidates) < MOST_CANDIDATES
        room = room[candidates].min(axis=1)
        self._bounds = Bounds(candidates, room, duals, self._cost - setting.cost_of(best))
        self._tighten(best.optimum.duals, self._rate_noise / 8)
        self._guesses, self._sketches = np.full(room.size, np.inf), None
        if setting.program.values.size >= GUIDED_ROUTES and room.size > RANKED:
            self._guesses, theta = Forecast(setting).guesses(candidates, room)
            if fits_table(setting.program):
                self._sketches = Sketches(setting, self._bounds, RANKED)
                is_complete = self._sketches.draw(self._guesses, theta)
                # Otherwise no proof is in reach, and the others are not worth a test.
                self._guesses[:] = np.inf if is_complete else 0
                self._guesses[list(self._sketches.duals)] = np.inf
        self._errors = [1.0]  # each saving over its guess

    def search(self) -> bool:
        setting, bounds, fewest = self._setting, self._bounds, _fewest_tests(self._setting.program)
        for tests in range(MOST_TESTS):
            is_spent = tests >= fewest and self._work > MOST_WORK
            if is_spent or not bounds.peaks.size or setting.clock.expired:
                break
            promise = np.minimum(self._guesses[bounds.numbers] * self._error, bounds.peaks)
            if self._sketches is not None and not promise.max() > 0:
                break
            self._test(int(np.argmax(promise >= promise.max() - self._cost_noise)))
        return self._lists_all and not bounds.peaks.size

    @property
    def _error(self) -> float:
        return sorted(self._errors)[len(self._errors) // 2]

    @property
    def _to_beat(self) -> float:
        return self.found[-1].saving if len(self.found) == RANKED else 0.0

    def _tighten(self, duals: Floats, noise: float) -> None:
        gap = self._cost - dual_value(duals, *self._held)
        margins, places = (
            duals[None, : self._setting.floors.size],
            np.arange(self._bounds.peaks.size),
        )
        self._bounds.tighten(np.array([gap]), margins, noise, places[self._bounds.peaks > -np.inf])

    @cached_property
    def _lp(self) -> RouteLp:
        return self._setting.new_lp(self._setting.today, self._best)

    def _solved(self, place: int) -> Optimum:
        setting, bounds, sketches = self._setting, self._bounds, self._sketches
        push, room, number = bounds.push(place), bounds.room.item(place), bounds.numbers.item(place)
        toll = 4 * self._rate_noise  # it stops a push where the saving does, before a flat stretch
        if sketches is not None and number in sketches.duals:
            duals = sketches.duals[number]
            if pushed := pushed_optimum(setting, sketches.table, push, room, toll, duals):
                return pushed
        before = self._lp.work
        if not setting.program.is_plain:
            self._expect_detours(push)
        self._lp.allow_push(push, room, toll)
        if is_tangled(setting.program):
            self._lp.start_inside()
        pushed = self._lp.solve(*self._held)
        self._work += self._lp.work - before
        if not pushed.proven:
            raise OutOfTimeError
        return pushed

    def _expect_detours(self, push: Ints) -> None:
        """Limits soon fill a customer's cheapest routes, so its dual can rise by the whole rate."""
        duals = self._setting.today.optimum.duals.copy()
        sizes = [side.size for side in self._setting.program.sides]
        duals[push[np.argmax(sizes)]] -= duals[push].sum()
        self._lp.expect(duals)

    def _test(self, place: int) -> None:
        setting, bounds, program = self._setting, self._bounds, self._setting.program
        push, pushed = bounds.push(place), self._solved(place)
        saving = self._cost - program.total(pushed.ids, pushed.amounts)
        if saving > max(self._cost_noise, self._to_beat):
            raised = setting.floors.copy()
            raised[push] += pushed.pushed
            check(program, pushed, *setting.held_at(raised), setting.scales)
            self.found.append(_Tested(tidy_one(saving, abs(self._cost)), pushed.pushed, push))
            self.found.sort(key=lambda one: (-one.saving, one.theta, one.push.tolist()))
            del self.found[RANKED:]
            if 0 < (guess := self._guesses[bounds.numbers[place]]) < np.inf:
                self._errors.append(saving / guess)
        bounds.peaks[place] = -np.inf
        noise = 8 * self._rate_noise
        self._tighten(pushed.duals, noise)
        bounds.keep(
            bounds.peaks > self._to_beat + self._cost_noise + noise * self._setting.scales.flow
        )


def _fewest_tests(program: Program) -> int:
    """Where each test is cheap, enough for a proof as a rule."""
    size = program.place_count * max(1, len(program.sides) - 1) ** 2
    if program.values.size <= WHOLE_ROUTES:
        return MOST_TESTS
    return int(150_000 / (size + program.values.size / 1000)) if size <= 300 else FEWEST_TESTS
