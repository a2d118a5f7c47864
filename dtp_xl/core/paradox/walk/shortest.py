"""The walk in a network, by successive shortest paths.

Let one root feed every source, and another drain every destination. The cheapest way to raise the
flow is a path between the two. It passes one source and one destination, and no push is steeper
than theirs, so none needs a test.
"""

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.core.lp.parametric.basis import Basis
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

    def __init__(self, setting: Setting) -> None:
        self._program, self._scales = setting.program, setting.scales
        self._basis = Basis(self._program, setting.today, setting.bounds, self._program.sides)
        self._totals = np.arange(self._basis.size - 2, self._basis.size)
        self.noise = self._scales.rate_noise(self._basis.duals)

    def find(
        self, allowed: Bools, prefer: Ints | None, passed_over: set[bytes]
    ) -> tuple[Ints | None, bool]:
        basis = self._basis
        if basis.aim(self._totals) is not None or basis.duals[self._totals].sum() >= -self.noise:
            return None, True
        push = basis.moving_rows
        if passed_over or push.size != 2 or not allowed[push].all():
            raise SolverError("The shortest path is no push that the walk can take.")
        return push, True

    def stretch(self, push: Ints) -> Stretch:
        stretch = self._aimed(push)
        if stretch.row in push:  # at a ceiling, which the walk minds itself
            return Stretch(push, stretch.rate, stretch.ids, stretch.coefficients)
        return stretch

    def moved(self, stretch: Stretch, duals: Floats) -> None:
        self.noise = self._scales.rate_noise(duals)
