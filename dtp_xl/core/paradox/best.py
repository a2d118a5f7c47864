"""The best plan: the least cost with nobody below today's amounts, then the least flow."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Floats, is_whole
from dtp_xl.core.lp.optimize import Checked, check, optimize
from dtp_xl.core.lp.route_lp import WHOLE_ROUTES, Optimum, Shortage
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.errors import SolverError


def best_plan(setting: Setting) -> Checked:
    known = setting.today.optimum.ids
    cheapest = optimize(setting.program, *setting.bounds, setting.clock, known)
    if not cheapest.optimum.proven or not setting.beats(cheapest, setting.today):
        return cheapest
    return _among_the_cheapest(setting, cheapest)


def _among_the_cheapest(setting: Setting, cheapest: Checked) -> Checked:
    """Of all cheapest plans, one with the least flow that keeps to today's routes where it can.

    The cheapest plans are those that use only routes of reduced cost 0, and keep each row whose
    dual is not 0 at its bound.
    """
    program, plan, scales = setting.program, cheapest.optimum, cheapest.scales
    noise = scales.rate_noise(plan.duals) / 8
    tight = np.union1d(program.below(plan.duals, noise)[0], plan.ids)

    def prefer(weights: Floats, lower: Floats, upper: Floats, plan: Optimum) -> Optimum:
        face, known = program.only(tight, weights), np.searchsorted(tight, plan.ids)
        try:
            found = optimize(face, np.minimum(lower, upper), upper, setting.clock, known).optimum
        except Shortage:
            raise SolverError("The solver lost the best plan to rounding errors.") from None
        saved = program.flow(plan.ids, plan.amounts) - face.flow(found.ids, found.amounts)
        same_flow = saved < 10 * scales.amount_noise
        if same_flow and is_whole(plan.amounts) and not is_whole(found.amounts):
            return plan
        return replace(plan, ids=tight[found.ids], amounts=found.amounts, proven=found.proven)

    least, most = setting.bounds
    lower = np.where(plan.duals < -noise, program.use(plan.ids, plan.amounts), least)
    upper = np.where(plan.duals > noise, least, most)
    weights = program.flow_weights(tight)
    if (weights == 1).all():  # where flows tie, raise the items listed first, as the walk does
        weights += 1e-7 * (program.costs.routes(tight) / program.costs.shape).mean(axis=1)
    plan = prefer(weights, lower, upper, plan)
    if plan.proven and plan.ids.size < tight.size <= WHOLE_ROUTES:
        margins = slice(program.margin_count)
        lower[margins] = upper[margins] = program.use(plan.ids, plan.amounts)[margins]
        novelty = np.where(np.isin(tight, setting.today.optimum.ids), 1.0, 2.0)
        plan = prefer(novelty, lower, upper, plan)
    return check(program, plan, least, most, scales)
