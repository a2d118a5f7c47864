"""The walk in a network, by successive shortest paths.

Let one root feed every source, and another drain every destination. The cheapest way to raise the
flow is a path between the two. It passes one source and one destination, and no push is steeper
than theirs, so none needs a test. The walk thus runs down the cost curve.
"""

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.core.paradox.curve.pivoted import PivotedPlan
from dtp_xl.core.paradox.curve.points import Point
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.paths import Stretch
from dtp_xl.core.paradox.walk.pivoted import PivotedPaths
from dtp_xl.errors import SolverError


def is_network(setting: Setting) -> bool:
    """With two families, no losses, and no limits but those on single routes."""
    program = setting.program
    return len(program.sides) == 2 and setting.model.conserved and not program.shared_limit_count


class ShortestPaths(PivotedPaths):
    """It stands in for `Steepest` too, and has a stretch only for the push that it finds."""

    def __init__(self, setting: Setting, plan: PivotedPlan) -> None:
        self._program, self._scales = setting.program, setting.scales
        self._plan, self._basis, self._flow = plan, plan.basis, setting.flow_of(setting.today)
        self.noise = self._scales.rate_noise(self._basis.duals)

    def find(
        self, allowed: Bools, prefer: Ints | None, passed_over: set[bytes]
    ) -> tuple[Ints | None, bool]:
        if (slope := self._plan.next_slope()) is None or slope >= -self.noise:
            return None, True
        push = self._basis.moving_rows
        if passed_over or push.size != 2 or not allowed[push].all():
            raise SolverError("The shortest path is no push that the walk can take.")
        return push, True

    def stretch(self, push: Ints) -> Stretch:
        stretch = self._aimed(push)
        if stretch.row in push:  # at a ceiling, which the walk minds itself
            return Stretch(push, stretch.rate, stretch.ids, stretch.coefficients)
        return stretch

    def follow(self, stretch: Stretch, theta: float) -> Floats:
        duals = super().follow(stretch, theta)
        self._flow += theta
        self._plan.passed.append(Point(self._flow, self.cost, stretch.rate))
        return duals

    def moved(self, stretch: Stretch, duals: Floats) -> None:
        self.noise = self._scales.rate_noise(duals)
