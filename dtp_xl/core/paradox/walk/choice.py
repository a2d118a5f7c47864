"""Which kind of paths a problem gets."""

import contextlib
from collections.abc import Callable
from typing import TypeVar

from dtp_xl.core.lp.parametric.basis import suits_pivoting
from dtp_xl.core.paradox.curve.pivoted import PivotedPlan
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.paths import Paths
from dtp_xl.core.paradox.walk.pivoted import PivotedPaths
from dtp_xl.core.paradox.walk.shortest import ShortestPaths, is_network
from dtp_xl.core.paradox.walk.solved import SolvedPaths
from dtp_xl.errors import SolverError

T = TypeVar("T")


def with_paths(
    setting: Setting, work: Callable[[Paths], T], rising: Callable[[], PivotedPlan] | None = None
) -> T:
    """Do the work by pivots if that suits; and otherwise, or if rounding spoils it, by LPs.

    A walk that takes the steepest push each time gives `rising`, a plan that follows the curve.
    """
    if suits_pivoting(setting.program, setting.today):
        if rising is not None and is_network(setting):
            with contextlib.suppress(SolverError):
                return work(ShortestPaths(setting, rising()))
        with contextlib.suppress(SolverError):
            return work(PivotedPaths(setting))
    return work(SolvedPaths(setting))
