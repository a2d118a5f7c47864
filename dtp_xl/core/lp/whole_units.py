"""Plans in whole units, by scipy's `milp` on the routes that can matter."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, is_whole
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.certificate import check_margins
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.route_lp import HUGE, WHOLE_ROUTES
from dtp_xl.core.lp.start import near_routes, north_west_corner
from dtp_xl.core.model.costs import RouteCosts
from dtp_xl.errors import DtpError, InfeasibleError, SolverError

DEFAULT_SECONDS = 60.0
MOST_COLUMNS = 200_000

Plan = tuple[Ints, Floats]


def whole_bounds(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    return np.ceil(lower * (1 - 1e-14) - 1e-9) + 0.0, np.floor(upper * (1 + 1e-14) + 1e-9)


def whole_optimum(
    costs: RouteCosts,
    lower: Floats,
    upper: Floats,
    relaxed: Checked,
    clock: Clock,
    plan: Plan | None = None,
) -> Checked:
    """The cheapest whole plan, given the fractional optimum and perhaps a whole plan to beat.

    A whole plan that uses a route costs at least the fractional optimum plus that route's reduced
    cost. So once there is a plan, only the routes with a reduced cost below its gap can matter.
    """
    optimum, scales = relaxed.optimum, relaxed.scales
    floor = costs.total(optimum.ids, optimum.amounts) - relaxed.certificate.gap
    noise = scales.cost_noise(floor) + 1e-6 * scales.cost_unit
    bound = floor
    if is_whole(optimum.amounts):
        plan = optimum.ids, np.rint(optimum.amounts)
    else:
        clock = clock if clock.limited else Clock(DEFAULT_SECONDS)
        plan = plan or _rounded(costs, lower, upper, relaxed)
        ids = _first_columns(costs, relaxed)
        while True:
            ids = np.union1d(ids, optimum.ids if plan is None else plan[0])
            found, inner_bound = _milp(costs, ids, lower, upper, scales.cost_unit, clock)
            if found and (plan is None or costs.total(*found) < costs.total(*plan)):
                plan = found
            worth = math.inf if plan is None else costs.total(*plan) - floor
            others, reduced = costs.below(optimum.duals, worth - noise)
            outside = ~np.isin(others, ids)
            others, reduced = others[outside], np.maximum(reduced[outside], 0)
            bound = max(bound, min(inner_bound, floor + reduced.min(initial=np.inf)))
            if not others.size or clock.expired or ids.size >= MOST_COLUMNS:
                break
            ids = np.union1d(ids, others[np.argsort(reduced, kind="stable")[: 4 * ids.size + 64]])
    if plan is None:
        raise _no_plan(proven=bound == math.inf)
    margin_error = check_margins(costs, *plan, lower, upper, scales)
    total = costs.total(*plan)
    if is_whole(costs.values[plan[0]]) and total - bound > noise and is_whole(costs.values):
        bound = math.ceil(bound - noise)
    gap = max(0.0, total - bound)
    proven = gap <= 2 * noise + relaxed.certificate.gap * optimum.proven
    return Checked(
        replace(optimum, ids=plan[0], amounts=plan[1], proven=proven),
        replace(relaxed.certificate, margin_error=margin_error, gap=gap),
        scales,
    )


def least_whole_flow(
    costs: RouteCosts, lower: Floats, upper: Floats, relaxed: Checked, best: Checked, clock: Clock
) -> tuple[Checked, bool]:
    """Among whole plans as cheap as `best`, one with the least flow, and whether that is proven."""
    optimum, scales = best.optimum, best.scales
    total = costs.total(optimum.ids, optimum.amounts)
    budget = total + scales.cost_noise(total)
    worth = budget - costs.total(relaxed.optimum.ids, relaxed.optimum.amounts)
    ids = costs.below(relaxed.optimum.duals, worth + scales.rate_noise(optimum.duals))[0]
    clock = clock if clock.limited else Clock(DEFAULT_SECONDS)
    if ids.size > MOST_COLUMNS or clock.expired:
        return best, False
    ids = np.union1d(ids, optimum.ids)
    found, least = _milp(costs, ids, lower, upper, scales.cost_unit, clock, budget)
    if found and found[1].sum() < optimum.amounts.sum() and costs.total(*found) <= budget:
        check_margins(costs, *found, lower, upper, scales)
        best = replace(best, optimum=replace(optimum, ids=found[0], amounts=found[1]))
    return best, bool(best.optimum.amounts.sum() < least + 0.999)


def _first_columns(costs: RouteCosts, relaxed: Checked) -> Ints:
    if costs.values.size <= WHOLE_ROUTES:
        ids = costs.open_ids()
    else:
        ids = near_routes(costs, relaxed.optimum.duals)
    return np.union1d(ids[costs.values[ids] < HUGE * relaxed.scales.cost], relaxed.optimum.ids)


def _rounded(costs: RouteCosts, lower: Floats, upper: Floats, relaxed: Checked) -> Plan | None:
    """The fractional plan rounded down and then filled up: something to show if time runs out."""
    ids, amounts = relaxed.optimum.ids, np.floor(relaxed.optimum.amounts + 1e-9)
    plan = dict(zip(ids.tolist(), amounts.tolist(), strict=True))
    use = costs.use(ids, amounts)
    missing, room = np.maximum(lower - use, 0), upper - use
    near = near_routes(costs, relaxed.optimum.duals)
    near = near[np.argsort(costs.reduced(near, relaxed.optimum.duals), kind="stable")]

    def fill(candidates: Ints) -> None:
        for route, items in zip(candidates.tolist(), costs.items(candidates), strict=True):
            if (amount := min(missing[items].max(), room[items].min())) > 0:
                plan[route] = plan.get(route, 0.0) + amount
                missing[items] = np.maximum(missing[items] - amount, 0)
                room[items] -= amount

    fill(near)
    fill(north_west_corner(costs, missing, room))
    if missing.any():
        return None
    used = sorted(route for route, amount in plan.items() if amount)
    return np.array(used, np.intp), np.array([plan[route] for route in used])


def _milp(
    costs: RouteCosts,
    ids: Ints,
    lower: Floats,
    upper: Floats,
    cost_unit: float,
    clock: Clock,
    budget: float | None = None,
) -> tuple[Plan | None, float]:
    """A plan on these routes, with a bound on the least cost or, given a budget, least flow."""
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import csc_array

    items = costs.items(ids)
    starts = np.arange(ids.size + 1) * items.shape[1]
    matrix = csc_array((np.ones(items.size), items.ravel(), starts), (costs.item_count, ids.size))
    prices = costs.values[ids] / cost_unit
    constraints = [LinearConstraint(matrix, lower, upper)]
    if budget is not None:
        constraints.append(LinearConstraint(prices[None], -np.inf, budget / cost_unit))
    options: Any = {"time_limit": max(clock.remaining, 0.05), "mip_rel_gap": 0.0}
    result = milp(
        prices if budget is None else np.ones(ids.size),
        constraints=constraints,
        integrality=np.ones(ids.size, int),
        options=options,
    )
    if result.status == 2:
        return None, math.inf if budget is None else -math.inf
    if result.status not in (0, 1):
        raise SolverError(f"The whole-unit solver stopped without an answer ({result.message}).")
    if result.x is None:
        return None, -math.inf
    amounts = np.rint(result.x)
    plan = ids[amounts > 0], amounts[amounts > 0]
    if budget is not None:
        return plan, float(result["mip_dual_bound"])
    return plan, costs.total(*plan) if result.status == 0 else result["mip_dual_bound"] * cost_unit


def _no_plan(proven: bool) -> DtpError:
    if proven:
        return InfeasibleError(
            "No plan in whole units meets these margins, though a fractional plan does. "
            "Open more routes, or solve without whole units."
        )
    return DtpError(
        "No plan in whole units was found in the time allowed. "
        "Raise the time limit, or solve without whole units."
    )
