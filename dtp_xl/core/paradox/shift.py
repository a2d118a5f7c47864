"""The shifted plan: the demands stay as stated, and the other margins move to where it is cheap."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Floats, is_whole
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.face import Face
from dtp_xl.core.lp.optimize import Checked, check, optimize
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.lp.whole.units import WholeProblem, whole_bounds
from dtp_xl.core.model.decided import Decided
from dtp_xl.core.paradox.ceilings import Ceilings
from dtp_xl.core.paradox.shipping import held_to_plan, with_limits
from dtp_xl.core.plan import Plan
from dtp_xl.core.solution import Solution, make_solution, plan_of
from dtp_xl.core.solver import has_whole_routes, whole_columns
from dtp_xl.errors import SolverError


def shifted_plan(
    baseline: Solution, best: Solution, demands: slice, ceilings: Ceilings, clock: Clock
) -> Solution:
    """It is the baseline itself if no shift saves anything. `demands` are those margins' rows."""
    cheapest = plan_of(baseline)
    decided = _with_no_more_shortage(cheapest)
    program, whole = decided.program, whole_columns(decided.model, baseline.integer)
    least, most = _margins(cheapest, plan_of(best), demands, ceilings.of(cheapest))
    if has_whole_routes(decided.model, whole):
        least, most = whole_bounds(least, most)
    bounds = decided.with_margins(least, most)
    try:
        found = optimize(program, *bounds, clock, cheapest.ids)
    except Shortage:
        raise SolverError("The solver lost the shifted plan to rounding errors.") from None
    if whole.any():
        start = cheapest.ids, cheapest.amounts
        found = WholeProblem(program, *bounds, whole).optimum(found, clock, start)
    elif found.optimum.proven:
        found = _on_familiar_routes(decided, bounds, found, cheapest, clock)
    plan = Plan(decided, found, found.optimum.duals, cheapest.relaxed)
    saving = decided.model.sign * (cheapest.cost - plan.cost)
    if saving <= found.scales.cost_noise(cheapest.size) and found.optimum.proven:
        return baseline
    return make_solution(plan, baseline.integer)


def _with_no_more_shortage(cheapest: Plan) -> Decided:
    model = cheapest.model
    if not (shortages := model.shortages):
        return cheapest.decided
    values, limits = model.costs.values.copy(), []
    for columns in shortages:
        every = np.arange(columns.ids.size)
        limits += held_to_plan(cheapest, columns, every, values, "Shortage")
    model = replace(model, costs=model.costs.with_values(values))
    limits = [replace(rows, is_inner=True) for rows in limits]
    return Decided.of(with_limits(model, limits), cheapest.decided.on)


def _margins(cheapest: Plan, best: Plan, demands: slice, ceilings: Floats) -> tuple[Floats, Floats]:
    decided, use = cheapest.decided, cheapest.margin_use
    lower, upper = decided.lower[: use.size], decided.upper[: use.size]
    least = np.where(cheapest.model.senses == "=", np.minimum(lower, 0), lower)
    most = np.where(ceilings < np.inf, ceilings, np.maximum(decided.amounts, best.margin_use))
    least[demands] = np.maximum(lower, use)[demands]
    most[demands] = np.minimum(upper, ceilings)[demands]
    return least, np.maximum(most, least)


def _on_familiar_routes(
    decided: Decided, bounds: tuple[Floats, Floats], found: Checked, cheapest: Plan, clock: Clock
) -> Checked:
    """Of the plans that tie, one that keeps to the cheapest plan's routes where it can."""
    face = Face.of(decided.program, found, *bounds)
    if face.ids.size == found.optimum.ids.size:
        return found
    other = face.lightest(np.where(np.isin(face.ids, cheapest.ids), 1.0, 2.0), found.optimum, clock)
    if not other.proven or (is_whole(found.optimum.amounts) and not is_whole(other.amounts)):
        return found
    return check(decided.program, other, *bounds, found.scales)
