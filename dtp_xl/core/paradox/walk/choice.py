"""Which kind of paths a problem gets."""

import contextlib
from collections.abc import Callable
from typing import TypeVar

from dtp_xl.core.lp.parametric.basis import suits_pivoting
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.paths import Paths
from dtp_xl.core.paradox.walk.pivoted import PivotedPaths
from dtp_xl.core.paradox.walk.shortest import ShortestPaths, is_network
from dtp_xl.core.paradox.walk.solved import SolvedPaths
from dtp_xl.errors import SolverError

T = TypeVar("T")


def with_paths(setting: Setting, work: Callable[[Paths], T], is_steepest_first: bool = False) -> T:
    """Do the work by pivots if that suits; and otherwise, or if rounding spoils it, by LPs."""
    if suits_pivoting(setting.program, setting.today):
        if is_steepest_first and is_network(setting):
            with contextlib.suppress(SolverError):
                return work(ShortestPaths(setting))
        with contextlib.suppress(SolverError):
            return work(PivotedPaths(setting))
    return work(SolvedPaths(setting))
