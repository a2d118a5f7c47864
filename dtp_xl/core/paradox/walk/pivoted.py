"""Paths read off a basis, which takes a pivot or two where an LP would take milliseconds."""

import math
from collections.abc import Callable

from dtp_xl.core.arrays import Floats, Ints, tidy
from dtp_xl.core.lp.parametric.basis import Basis
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.paths import Paths, Rate, Stretch, rate_along


class PivotedPaths(Paths):
    checked_steps = 20  # an error in a basis stays in it, so a later certificate finds it too

    def __init__(self, setting: Setting) -> None:
        self._program = setting.program
        self._basis = Basis(setting.program, setting.today, setting.held_at(setting.floors))

    @property
    def cost(self) -> float:
        return self._basis.cost

    def snapshot(self) -> Callable[[], Optimum]:
        return self._basis.snapshot()

    def rate(self, push: Ints, enough: float = math.inf) -> Rate:
        if (proof := self._basis.aim(push, enough)) is not None:
            return Rate(math.inf, proof)
        return Rate(float(self._basis.duals[push].sum()), self._basis.duals)

    def stretch(self, push: Ints) -> Stretch:
        if self._basis.aim(push) is not None:
            return Stretch(push, math.inf, push[:0], self._basis.duals[:0])
        return self._aimed(push)

    def _aimed(self, push: Ints) -> Stretch:
        ids, coefficients = self._basis.path
        coefficients = tidy(coefficients, 100)
        rate = rate_along(self._program, ids, coefficients)
        return Stretch(push, rate, ids, coefficients, *self._basis.reach())

    def follow(self, stretch: Stretch, theta: float) -> Floats:
        self._basis.advance(theta)
        return self._basis.duals
