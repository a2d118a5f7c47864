"""Whether the costs of making goods cancel a paradox that the other costs would show."""

from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, tidy_one
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.lp.optimize import balanced, optimize
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.model.program import Entries
from dtp_xl.core.paradox.ceilings import Ceilings
from dtp_xl.core.paradox.shipping import Shipping
from dtp_xl.core.solution import Solution, plan_of
from dtp_xl.errors import SolverError


@dataclass(frozen=True)
class CancelledSaving:
    """Without the `terms`, shipping more would save this much."""

    terms: list[str]
    saving: float


def cancelled_by_making(
    solution: Solution, phrasing: Phrasing, ceilings: Ceilings, clock: Clock
) -> CancelledSaving | None:
    """Such a cost depends on the supplies' totals alone, so the plan is optimal without it too."""
    plan, side = plan_of(solution), phrasing.family_at(0)
    terms = [term for term in plan.model.terms if term.per_unit and not term.is_held]
    if side is None or len(terms) < 2 or plan.relaxed or not solution.optimal:
        return None
    ids = plan.decided.program.costs.open_ids()
    entries = plan.decided.program.entries(ids)
    supplies = entries.only((side[0].start <= entries.rows) & (entries.rows < side[0].stop))
    paid = ((term.name, plan.model.sign * term.per_unit(ids)) for term in terms if term.per_unit)
    making = [(name, costs) for name, costs in paid if _is_by_supply(costs, supplies)]
    if not 0 < len(making) < len(terms):
        return None
    try:
        saving = _saving_without(solution, ids, sum(costs for _, costs in making), ceilings, clock)
    except (SolverError, Shortage, OutOfTimeError):
        return None
    return CancelledSaving([name for name, _ in making], saving) if saving > 0 else None


def _is_by_supply(costs: Floats, supplies: Entries) -> bool:
    """Whether each unit that a source supplies has one price, and nothing else has any."""
    prices = np.zeros(supplies.rows.max(initial=0) + 1)
    prices[supplies.rows] = costs[supplies.columns] / supplies.values
    implied = np.bincount(supplies.columns, prices[supplies.rows] * supplies.values, costs.size)
    return bool((costs > 0).any() and np.allclose(implied, costs, 1e-12, 0))


def _saving_without(
    solution: Solution, ids: Ints, making: Floats | int, ceilings: Ceilings, clock: Clock
) -> float:
    plan = Shipping.of(plan_of(solution), clock).today
    values = plan.decided.program.values.copy()
    values[ids] -= making
    if values.min() < 0:  # the saving could be endless
        return 0.0
    program = plan.decided.program.with_values(values)
    floors = balanced(program, plan.margin_use, plan.margin_use)[0]
    bounds = plan.decided.with_margins(floors, np.maximum(ceilings.of(plan), floors))
    best = optimize(program, *bounds, clock, plan.ids)
    cost = program.total(plan.ids, plan.amounts)
    saving = cost - program.total(best.optimum.ids, best.optimum.amounts)
    is_real = best.optimum.proven and saving > best.scales.cost_noise(cost)
    return tidy_one(saving, cost) if is_real else 0.0
