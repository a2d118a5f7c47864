"""Which way a problem's curve is found."""

import contextlib
from collections.abc import Callable

from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.parametric.basis import suits_pivoting
from dtp_xl.core.paradox.curve.depots import DepotPlan, has_few_depots
from dtp_xl.core.paradox.curve.pivoted import PivotedPlan, takes_few_pivots
from dtp_xl.core.paradox.curve.points import Curve
from dtp_xl.core.paradox.curve.solved import solved_curve
from dtp_xl.core.paradox.curve.traced import RisingPlan, traced_curve
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.errors import SolverError


def cost_curve(setting: Setting, best: Checked, pivoted: Callable[[], PivotedPlan]) -> Curve:
    way = way_to_trace(setting, best)
    with contextlib.suppress(SolverError):
        if way is DepotPlan:
            return traced_curve(setting, best, DepotPlan(setting))
        if way is not None:
            plan = pivoted()
            return traced_curve(setting, best, plan, plan.passed)
    return solved_curve(setting, best)


def way_to_trace(setting: Setting, best: Checked) -> Callable[[Setting], RisingPlan] | None:
    """None if each point needs an LP."""
    program = setting.program
    if not setting.model.conserved or not suits_pivoting(program, setting.today):
        return None
    if has_few_depots(program):
        return DepotPlan
    return PivotedPlan if takes_few_pivots(setting, best) else None
