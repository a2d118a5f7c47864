"""The best plan: the least cost with nobody below today's amounts, then the least flow."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Floats, is_whole
from dtp_xl.core.clock import OutOfTimeError
from dtp_xl.core.lp.face import Face
from dtp_xl.core.lp.optimize import Checked, check, optimize
from dtp_xl.core.lp.route_lp import WHOLE_ROUTES, Optimum
from dtp_xl.core.paradox.setting import Setting


def best_plan(setting: Setting) -> Checked:
    known = setting.today.optimum.ids
    cheapest = optimize(setting.program, *setting.bounds, setting.clock, known)
    if not cheapest.optimum.proven or not setting.beats(cheapest, setting.today):
        return cheapest
    try:
        return _among_the_cheapest(setting, cheapest)
    except OutOfTimeError:
        return replace(cheapest, optimum=replace(cheapest.optimum, proven=False))


def _among_the_cheapest(setting: Setting, cheapest: Checked) -> Checked:
    """Of all cheapest plans, one with the least flow that keeps to today's routes where it can."""
    program, plan, scales = setting.program, cheapest.optimum, cheapest.scales
    face = Face.of(program, cheapest, *setting.bounds)
    tight = face.ids

    def prefer(face: Face, weights: Floats, plan: Optimum) -> Optimum:
        found = face.lightest(weights, plan, setting.clock)
        saved = program.flow(plan.ids, plan.amounts) - program.flow(found.ids, found.amounts)
        same_flow = saved < 10 * scales.amount_noise
        return (
            plan if same_flow and is_whole(plan.amounts) and not is_whole(found.amounts) else found
        )

    weights = program.flow_weights(tight)
    if (weights == 1).all():  # where flows tie, raise the items listed first, as the walk does
        weights += 1e-7 * (program.costs.routes(tight) / program.costs.shape).mean(axis=1)
    plan = prefer(face, weights, plan)
    if plan.proven and plan.ids.size < tight.size <= WHOLE_ROUTES:
        held = program.use(plan.ids, plan.amounts)[: program.margin_count]
        lower, upper = (np.append(held, side[held.size :]) for side in (face.lower, face.upper))
        novelty = np.where(np.isin(tight, setting.today.optimum.ids), 1.0, 2.0)
        plan = prefer(replace(face, lower=lower, upper=upper), novelty, plan)
    return check(program, plan, *setting.bounds, scales)
