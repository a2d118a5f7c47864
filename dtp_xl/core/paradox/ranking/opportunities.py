"""Ranks the pushes. One LP gives one push's saving, and its duals bound those of all others.

The most promising are tested first, until no untested bound can enter the ranking.
"""

from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, tidy_one
from dtp_xl.core.clock import OutOfTimeError
from dtp_xl.core.lp.optimize import Checked, check
from dtp_xl.core.lp.route_lp import WHOLE_ROUTES, is_tangled
from dtp_xl.core.model.program import Program, dual_value
from dtp_xl.core.model.space import Pattern
from dtp_xl.core.paradox.pushes import MOST_CANDIDATES
from dtp_xl.core.paradox.ranking.bounds import Bounds
from dtp_xl.core.paradox.ranking.forecast import Forecast
from dtp_xl.core.paradox.ranking.narrow import Narrow, is_narrow
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.choice import with_paths

RANKED = 10
FORECAST_ROUTES = 300  # with fewer, the bounds alone are a good enough guide
SKETCHED_CELLS = 6_000_000
FAR = 80  # customers that choose differently: from here on, a new start saves pivots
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
        self._setting, self._lp = setting, setting.new_lp(setting.today, best)
        self._cost, self._held = setting.cost_of(setting.today), setting.held_at(setting.floors)
        self._rate_noise, self._cost_noise = scales.rate_noise(duals), scales.cost_noise(self._cost)
        room = setting.ceilings - setting.floors
        allowed = room > 10 * scales.amount_noise
        candidates = setting.pushes.lowest(duals, allowed, MOST_CANDIDATES, -self._rate_noise)
        self._lists_all = len(candidates) < MOST_CANDIDATES
        room = room[candidates].min(axis=1)
        self._bounds = Bounds(candidates, room, duals, self._cost - setting.cost_of(best))
        self._bounds.tighten(
            self._gap(best.optimum.duals), best.optimum.duals, self._rate_noise / 8
        )
        self._guesses = np.full(room.size, np.inf)
        if setting.program.values.size >= FORECAST_ROUTES and room.size > RANKED:
            self._guesses = Forecast(setting).savings(candidates, room)
        self._errors = [1.0]  # each saving over its guess
        self._narrow = Narrow(setting) if is_narrow(setting.program) else None
        self._sketches: dict[int, Floats] = {}  # nearly optimal duals, by the candidate's number
        self._is_sketched, self._last = np.zeros(room.size, bool), duals

    def search(self) -> bool:
        setting, bounds, fewest = self._setting, self._bounds, _fewest_tests(self._setting.program)
        if self._narrow is not None:
            self._sketch_the_leaders(max(40, SKETCHED_CELLS // self._narrow.size))
        for tests in range(MOST_TESTS):
            is_spent = tests >= fewest and self._lp.work > MOST_WORK
            if is_spent or not bounds.peaks.size or setting.clock.expired:
                break
            promise = self._promise()
            if self._narrow is not None and len(self.found) == RANKED and bounds.peaks.size > 30:
                promise = promise * self._is_sketched[bounds.numbers]  # no proof is in reach
                if not promise.any():
                    break
            self._test(int(np.argmax(promise >= promise.max() - self._cost_noise)))
        return self._lists_all and not bounds.peaks.size

    def _promise(self) -> Floats:
        numbers = self._bounds.numbers
        guesses = np.where(self._is_sketched[numbers], np.inf, self._guesses[numbers] * self._error)
        return np.minimum(guesses, self._bounds.peaks)

    def _sketch_the_leaders(self, most: int) -> None:
        """Tighten the bounds without LPs, until only the likely top ten are left to test."""
        bounds, savings = self._bounds, [0.0] * RANKED
        for turn in range(min(most, 400)):
            is_open = ~self._is_sketched[bounds.numbers] & (bounds.peaks > 0.98 * savings[-RANKED])
            if not is_open.any() or self._setting.clock.expired:
                break
            # The forecast can be far off, so every other turn trusts it less.
            promise = self._promise() * bounds.peaks ** (turn % 2)
            place = int(np.argmax(np.where(is_open, promise, -1)))
            self._sketch(place, savings[-RANKED])
            if 0 < savings[-RANKED] < bounds.peaks[place]:
                self._sketch(place)  # again, if the duals went further
            savings = sorted([*savings, float(bounds.peaks[place])])

    def _sketch(self, place: int, to_beat: float = 0.0) -> Floats:
        assert self._narrow is not None
        bounds, number = self._bounds, int(self._bounds.numbers[place])
        if number in self._sketches:
            return self._sketches[number]
        push, self._is_sketched[number] = bounds.push(place), True
        duals = self._narrow.duals_for(push, float(bounds.room[place]), to_beat)
        if duals[push].sum() < -0.02 * self._setting.today.optimum.duals[push].sum():
            self._sketches[number] = duals
        bounds.tighten(self._gap(duals), duals, 8 * self._rate_noise)
        return duals

    @property
    def _error(self) -> float:
        return sorted(self._errors)[len(self._errors) // 2]

    @property
    def _to_beat(self) -> float:
        return self.found[-1].saving if len(self.found) == RANKED else 0.0

    def _gap(self, duals: Floats) -> float:
        return self._cost - dual_value(duals, *self._held)

    def _test(self, place: int) -> None:
        setting, bounds, program = self._setting, self._bounds, self._setting.program
        push = bounds.push(place)
        # The toll makes the push stop where the saving does, not further along a flat stretch.
        self._lp.allow_push(push, float(bounds.room[place]), toll=4 * self._rate_noise)
        if (
            self._narrow is not None
            and self._narrow.distance(near := self._sketch(place), self._last) > FAR
        ):
            basic, more = self._narrow.routes_at(near)
            self._lp.add(more)
            self._lp.start_from(basic, basic[:0])
        if is_tangled(program):
            self._lp.start_inside()
        pushed = self._lp.solve(*self._held)
        if not pushed.proven:
            raise OutOfTimeError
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
        self._last = pushed.duals
        noise = 8 * self._rate_noise
        bounds.tighten(self._gap(pushed.duals), pushed.duals, noise)
        bounds.keep(
            bounds.peaks > self._to_beat + self._cost_noise + noise * self._setting.scales.flow
        )


def _fewest_tests(program: Program) -> int:
    """Where each test is cheap, enough for a proof as a rule."""
    size = program.place_count * max(1, len(program.sides) - 1) ** 2
    if program.values.size <= WHOLE_ROUTES:
        return MOST_TESTS
    return int(150_000 / (size + program.values.size / 1000)) if size <= 300 else FEWEST_TESTS
