"""What each rule costs: by how much the optimum would be better without it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.clock import Clock
from dtp_xl.core.model.model import Model
from dtp_xl.core.plan import Plan
from dtp_xl.errors import DtpError

# Columns times rules. Up to here, solving again for each rule takes a moment.
MOST_WORK, MOST_WHOLE_WORK = 50_000, 3_000
SECONDS = 3.0  # for all searches among whole numbers together

Solve = Callable[[Model, Clock], Plan]


def rule_costs(plan: Plan, solve: Solve) -> dict[str, float | None]:
    """None stands for a cost that would take too long, or that has no end."""
    model = plan.model
    is_linear = model.switches is None and not plan.relaxed
    costs: dict[str, float | None] = dict.fromkeys(model.rules)
    if not plan.checked.optimum.proven:
        return costs
    if is_linear:  # the duals prove the plan optimal without the rows that have none
        priced = {limits.name for rows, limits in model.limit_rows() if plan.duals[rows].any()}
        costs |= {name: 0.0 for name in costs if name not in priced}
    unknown = [name for name, cost in costs.items() if cost is None]
    if len(unknown) * model.costs.values.size > (MOST_WORK if is_linear else MOST_WHOLE_WORK):
        return costs
    clock = Clock(None if is_linear else SECONDS)
    for name in unknown:
        try:
            other = None if clock.expired else solve(_without(model, name), clock)
        except DtpError:  # today's plan is not to be lost for this
            continue
        if other is not None and other.checked.optimum.proven:
            costs[name] = max(tidy_one(model.sign * (plan.cost - other.cost), plan.size), 0.0)
    return costs


def _without(model: Model, name: str) -> Model:
    """The rows stay, with no bounds, so that the switches' entries keep their places."""
    limits = [
        replace(rows, least=np.full(rows.size, -np.inf), most=np.full(rows.size, np.inf))
        if rows.is_rule and rows.name == name
        else rows
        for rows in model.limits
    ]
    return replace(model, limits=limits)
