"""The sentences that qualify a paradox: what was limited, assumed or left out."""

import math

import numpy as np

from dtp_xl.core.arrays import Route, is_whole, tidy_one
from dtp_xl.core.model.problem import Problem, item_text, route_text
from dtp_xl.core.paradox.best import Setting
from dtp_xl.core.paradox.curve import Curve
from dtp_xl.core.paradox.walk import Step, Stop
from dtp_xl.core.solution import Solution, item_use
from dtp_xl.core.solver import WHOLE_UNITS_OPTION
from dtp_xl.wording import listing, number

NOT_WALKED = "There is no walk; the notes say why."
DETAIL_CUT_SHORT = (
    "The time limit was reached, so the cost curve, the walk and the opportunities may be "
    "incomplete."
)
RANKING_UNPROVEN = (
    "The opportunities are the best of the most promising routes. Each saving is exact, but an "
    "untested route may save more."
)


def left_out(part: str) -> str:
    return (
        f"Left out because it failed its check: the {part}. The costs or the amounts span too "
        "many orders of magnitude. The verdict and the plans passed their own checks."
    )


def endless(problem: Problem, route: Route) -> str:
    return (
        f"The saving is endless: {route_text(problem, route)} has the negative cost "
        f"{number(problem._costs.cost_of(route))} and no ceiling. Add a Max column or use "
        "--max-extra to get a best plan."
    )


def on_best_plan(problem: Problem, baseline: Solution, best: Solution) -> list[str]:
    notes = []
    before, after = item_use(problem, baseline), item_use(problem, best)
    noise = 10 * best._checked.scales.amount_noise
    if not best.optimal:
        notes.append(
            "The time limit was reached. The saving is real, but a still cheaper plan may exist"
            + (f": the remaining gap is {number(best.gap)}." if best.gap < math.inf else ".")
        )
    senses = np.concatenate(problem.senses)
    if (senses != "=").any():
        notes.append("A saving counts only if nobody ships or receives less than in today's plan.")
    if (over := np.flatnonzero((senses == "<=") & (after > problem._upper + noise))).size:
        limits = [
            f"{item_text(problem, i)} from {number(problem._upper[i])} to {number(after[i])}"
            for i in over.tolist()
        ]
        notes.append(f'The best plan raises these "at most" limits: {listing(limits)}.')
    if dummies := _dummies(problem, np.flatnonzero(after > before + noise).tolist()):
        notes.append(
            f"The saving runs through {listing(dummies)}, whose costs are all zero. If that is a "
            "dummy for unused or unmet amounts, nothing more is really shipped: delete it and let "
            "the totals differ."
        )
    if is_whole(baseline.amounts) and not is_whole(best.amounts):
        notes.append(
            f"The best plan ships fractions of a unit. For whole units, use {WHOLE_UNITS_OPTION}."
        )
    return notes


def _dummies(problem: Problem, raised: list[int]) -> list[str]:
    costs = problem._costs
    if costs.cheapest > 0:
        return []
    priced = np.zeros(costs.item_count, bool)
    for first, block in costs.reduced_blocks(np.zeros(costs.item_count)):
        priced[costs.items(first + np.flatnonzero((block != 0) & (block < np.inf)))] = True
    return [item_text(problem, item) for item in raised if not priced[item]]


def on_stop(setting: Setting, steps: list[Step], stop: Stop, best: float, integer: bool) -> str:
    today = setting.cost_of(setting.today)
    cost = steps[-1].cost if steps else tidy_one(today)
    flow = steps[-1].flow if steps else tidy_one(float(setting.today.optimum.amounts.sum()))
    reason = stop.value if steps else stop.value.replace(" anything more", " anything")
    text = f"The walk stopped at cost {number(cost)} and flow {number(flow)}, because {reason}."
    plan = "best fractional plan" if integer else "best plan"
    if cost > best + setting.scales.cost_noise(best):
        lead = tidy_one(cost - best, abs(today))
        return f"{text} The {plan} costs {number(tidy_one(best))} and beats it by {number(lead)}."
    return f"{text} That is the cost of the {plan}." if cost < today and steps else text


def on_idle_steps(problem: Problem, steps: list[Step]) -> list[str]:
    notes = []
    for step in steps:
        if step.theta:
            continue
        if step.rate == math.inf:
            why = "the open routes cannot carry more between its items"
        elif step.rate < 0:
            why = f"its true rate is {number(step.rate)}, but one of its items is at its ceiling"
        else:
            why = f"its true rate is {number(step.rate)} a unit"
        notes.append(f"The pinned route {route_text(problem, step.route)} saves nothing: {why}.")
    return notes


def on_fractional_parts(setting: Setting, best_cost: float) -> str:
    return (
        "The walk, the opportunities, the cost curve and the break-even flow describe the "
        f"fractional problem, which costs {number(tidy_one(setting.cost_of(setting.today)))} "
        f"today and {number(tidy_one(best_cost))} at best."
    )


def on_curve(problem: Problem, setting: Setting, curve: Curve) -> list[str]:
    notes = []
    cost = setting.cost_of(setting.today)
    if curve.break_even_flow == math.inf:
        free = setting.costs.cheapest_among(setting.ceilings == np.inf)[0]
        route = route_text(problem, tuple(setting.costs.routes(np.array([free]))[0]))
        notes.append(f"The break-even flow is unlimited, because the route {route} is free.")
    elif curve.break_even_flow and curve.points[-1][1] < cost - 4 * setting.scales.cost_noise(cost):
        notes.append(
            f"The ceilings allow a flow of at most {number(curve.break_even_flow)}, which "
            "still costs less than today. That is given as the break-even flow."
        )
    if curve.sampled:
        notes.append("The cost curve is sampled: its points are exact, but it bends between them.")
    return notes
