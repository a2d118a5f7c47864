"""Raises the flow with one basis, which suits any mix of parts."""

import numpy as np

from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.parametric.basis import Basis
from dtp_xl.core.lp.route_lp import Optimum, is_tangled
from dtp_xl.core.paradox.curve.points import Point
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.errors import SolverError

MOST_WORK = 40_000_000  # pivots times rows


def takes_few_pivots(setting: Setting, best: Checked) -> bool:
    """A guess. With three families they can be very many."""
    program, today = setting.program, setting.today.optimum
    new = np.setdiff1d(best.optimum.ids, today.ids, assume_unique=True).size
    pivots = new * (2 if program.row_count == program.place_count else 8)
    return not is_tangled(program) and pivots * program.row_count <= MOST_WORK


class PivotedPlan:
    """`passed` has the points that a walk has taken it through."""

    def __init__(self, setting: Setting) -> None:
        program = setting.program
        self.basis = Basis(program, setting.today, setting.bounds, counted=program.sides)
        self.passed: list[Point] = []
        self._totals = np.arange(self.basis.size - len(program.sides), self.basis.size)

    @property
    def cost(self) -> float:
        return self.basis.cost

    @property
    def plan(self) -> Optimum:
        return self.basis.snapshot()()

    def next_stretch(self) -> tuple[float, float] | None:
        slope = self.next_slope()
        return None if slope is None else (slope, self.basis.reach()[0])

    def next_slope(self) -> float | None:
        basis = self.basis
        if basis.pivots * basis.size > 2 * MOST_WORK:
            raise SolverError("The curve has too many breakpoints.")
        if basis.aim(self._totals) is not None:
            return None
        return float(basis.duals[self._totals].sum())

    def advance(self, theta: float) -> None:
        self.basis.advance(theta)
