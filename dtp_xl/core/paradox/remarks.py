"""The sentences that qualify a paradox: what was limited, assumed or left out."""

import math
from functools import partial

import numpy as np

from dtp_xl import cures
from dtp_xl.core.arrays import Ints, is_whole, tidy_one
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.lp.rays import Ray
from dtp_xl.core.model.model import Model
from dtp_xl.core.paradox.curve.points import Curve
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.steps import Step, Stop
from dtp_xl.core.plan import Plan
from dtp_xl.core.solver import ray_text
from dtp_xl.core.unproven import gap_clause, why_unproven
from dtp_xl.wording import Aside, listing, money, number

NOT_WALKED = "There is no walk; the notes say why."
DETAIL_CUT_SHORT = (
    "The time limit was reached, so the cost curve, the walk and the opportunities may be "
    "incomplete."
)
TOO_FINE_FOR_DETAIL = (
    "The saving is real, but too small beside the total for a cost curve, a walk or opportunities."
)
RANKING_UNPROVEN = Aside(
    "The opportunities are the best of the most promising routes. Each saving is exact, but an "
    "untested route may save more."
)


def left_out(part: str) -> str:
    return (
        f"Left out because it failed its check: the {part}. The costs or the amounts span too "
        "many orders of magnitude. The verdict and the plans passed their own checks."
    )


def endless(model: Model, ray: Ray) -> str:
    if ray.ids.size > 1:
        what = f"the routes {ray_text(model, ray)} together have a negative cost"
    else:
        what = f"{ray_text(model, ray)} has the negative cost {number(ray.cost)}"
    return f"The saving is endless: {what} and no ceiling. {cures.CEILING.flags} to get a plan."


def drowned(today: Plan, tolerance: float) -> str:
    values = today.model.costs.values[today.ids]
    dearest = int((np.abs(values) * today.amounts).argmax())
    return (
        f"The plan has to use {today.model.column_text(int(today.ids[dearest]))} at a cost of "
        f"{number(values[dearest])}, beside which differences of under {number(tolerance)} can be "
        'lost in rounding. If that cost only stands for "never", type a smaller one.'
    )


def on_shipping_alone(model: Model) -> list[str]:
    held = ["revenue"] if model.shipping is not None else []
    if model.shortages:
        held.append("penalties")
    if not held:
        return []
    note = (
        "The paradox is sought in the costs of shipping alone, from what the cheapest plan "
        f"delivers, with its {' and '.join(held)}."
    )
    if model.shipping is not None:
        note += " The walk and the cost curve show costs, without the revenue."
    return [Aside(note)]


def on_equal_pushes(model: Model) -> list[str]:
    """Why the walk and the single routes can miss what the best plan finds."""
    if model.has_losses:
        return [
            Aside(
                "The walk and the single routes raise a supply and a demand by the same amount, "
                "which losses on the way often rule out. The plans and the curve allow for losses."
            )
        ]
    if model.period is not None:
        return [
            Aside(
                "The walk and the single routes raise a supply and a demand of the same period. "
                "The plans and the cost curve can also make goods earlier."
            )
        ]
    return []


def on_best_plan(today: Plan, best: Plan) -> list[str]:
    model, notes = today.model, []
    before, after = today.margin_use, best.margin_use
    noise = 10 * best.checked.scales.amount_noise
    if not best.checked.optimum.proven:
        notes.append(
            f"{why_unproven(best)} The saving is real, but this plan is not proven to be the best"
            f"{gap_clause(best)}."
        )
    if (model.senses != "=").any():
        notes.append(Aside("In the ship-more plan, nobody ships or receives less than before."))
    if model.switches is not None:
        notes.append(
            Aside(
                "Every yes/no choice stays as in the cheapest plan: what is shut stays shut, and "
                "the charges that are paid stay in the cost."
            )
        )
    if model.period is not None:
        notes.append(Aside("The ship-more plan leaves no more in stock at the end."))
    stated = today.decided.upper[: after.size]
    if (over := np.flatnonzero((model.senses == "<=") & (after > stated + noise))).size:
        name = partial(Phrasing(model).row, with_noun=False)
        limits = [
            f"{name(row)} from {number(stated[row])} to {number(after[row])}"
            for row in over[:8].tolist()
        ]
        named = listing(limits, total=over.size)
        notes.append(Aside(f'Shipping more raises these "at most" limits: {named}.'))
    if dummies := _dummies(model, np.flatnonzero(after > before + noise).tolist()):
        notes.append(
            f"The saving runs through {listing(dummies)}, whose costs are all zero. If that is a "
            "dummy for unused or unmet amounts, nothing more is really shipped: delete it and let "
            "the totals differ."
        )
    if (
        is_whole(today.amounts)
        and not is_whole(best.amounts[: best.route_ids.size])
        and not model.has_losses
    ):
        notes.append(
            "The ship-more plan has fractions of a unit. For whole units, "
            f"{cures.WHOLE_UNITS.flags}."
        )
    return notes


def _dummies(model: Model, raised: list[int]) -> list[str]:
    program = model.program
    if model.costs.cheapest > 0 or model.is_network:  # a free first leg is no dummy
        return []
    if model.period is not None:  # such margins hold what is made, which may well be free
        return []
    priced = np.zeros(program.row_count, bool)
    for first, block in program.reduced_blocks(np.zeros(program.row_count)):
        priced[program.entries(first + np.flatnonzero((block != 0) & (block < np.inf))).rows] = True
    priced[program.entries(_paid_otherwise(model)).rows] = True
    return [Phrasing(model).row(row) for row in raised if not priced[row]]


def _paid_otherwise(model: Model) -> Ints:
    """The routes that need a truck, a charge or another column with a price."""
    program, switches = model.program, model.switches
    if switches is None and not model.others:
        return np.empty(0, np.intp)
    ids = model.costs.open_ids()
    others = ids[(ids >= model.route_count) & (model.costs.values[ids] != 0)]
    rows, entries = program.entries(others).rows, program.entries(ids)
    is_paid = np.zeros(model.costs.values.size, bool)
    is_paid[ids[entries.columns[np.isin(entries.rows, rows[rows >= model.margin_count])]]] = True
    if switches is not None:
        is_paid |= switches.closed(switches.costs == 0)
    return ids[is_paid[ids]]


def on_stop(setting: Setting, steps: list[Step], stop: Stop, best: float, integer: bool) -> str:
    today, best = (setting.decided.shown(cost) for cost in (setting.cost_of(setting.today), best))
    cost = steps[-1].cost if steps else tidy_one(today)
    flow = steps[-1].flow if steps else tidy_one(setting.flow_of(setting.today))
    reason = stop.value if steps else stop.value.replace(" anything more", " anything")
    text = f"The walk stopped at cost {money(cost)} and flow {number(flow)}, because {reason}."
    plan = "fractional ship-more plan" if integer else "ship-more plan"
    if cost > best + setting.scales.cost_noise(best):
        lead = tidy_one(cost - best, abs(today))
        return f"{text} The {plan} costs {money(tidy_one(best))} and beats it by {money(lead)}."
    return f"{text} That is the cost of the {plan}." if cost < today and steps else text


def on_idle_steps(model: Model, steps: list[Step]) -> list[str]:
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
        notes.append(f"The pinned route {model.space.route_text(step.route)} saves nothing: {why}.")
    return notes


def on_fractional_parts(setting: Setting, best_cost: float) -> str:
    today, best = map(setting.decided.shown, (setting.cost_of(setting.today), best_cost))
    return Aside(
        "The walk, the opportunities, the cost curve and the break-even flow describe the "
        f"fractional problem, which costs {money(tidy_one(today))} "
        f"as stated and {money(tidy_one(best))} with more shipped."
    )


def on_curve(setting: Setting, curve: Curve) -> list[str]:
    notes, program = [], setting.program
    cost = setting.decided.shown(setting.cost_of(setting.today))
    if curve.free is not None:
        free = ray_text(setting.model, curve.free)
        free = f"the route {free} is" if curve.free.ids.size == 1 else f"{free} together are"
        notes.append(f"The break-even flow is unlimited, because {free} free.")
    elif curve.break_even_flow and curve.points[-1][1] < cost - 4 * setting.scales.cost_noise(cost):
        what = "ceilings and limits" if program.row_count > program.place_count else "ceilings"
        notes.append(
            f"The {what} allow a flow of at most {number(curve.break_even_flow)}, which "
            "still costs less than the cheapest plan. That is given as the break-even flow."
        )
    if curve.sampled:
        notes.append("The cost curve is sampled: its points are exact, but it bends between them.")
    return list(map(Aside, notes))
