"""The problem in which the paradox is sought, where prices, penalties or stock shape today's plan.

That selling more earns more is no paradox, so revenue and penalties stay as they are today. Nor is
it one to make goods and leave them lying, so no more may be left at the end than today.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sparse, stacked
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.optimize import balanced, check, optimize
from dtp_xl.core.model.columns import Columns
from dtp_xl.core.model.decided import Decided
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.model import Model, ObjectiveTerm
from dtp_xl.core.plan import Plan

CLOSING_STOCK = "Stock left at the end"


@dataclass(frozen=True, eq=False)
class Shipping:
    """`today` is today's plan in a model of costs alone. `revenue` is None without prices."""

    today: Plan
    revenue: float | None = None

    @classmethod
    def of(cls, plan: Plan, clock: Clock) -> Self:
        model = plan.model
        if model.shipping is None and model.period is None and not model.shortages:
            return cls(plan)
        decided = Decided.of(_at_todays_service(plan), plan.decided.on)
        duals = np.pad(plan.duals, (0, decided.program.row_count - plan.duals.size))
        ids, amounts = plan.moved
        optimum = replace(plan.checked.optimum, ids=ids, amounts=amounts, duals=duals)
        checked = replace(plan.checked, optimum=optimum)
        if not plan.relaxed:  # it is the same plan, but other duals prove it
            floors = balanced(decided.program, plan.margin_use, plan.margin_use)[0]
            held = decided.with_margins(floors, floors)
            found = optimize(decided.program, *held, clock.overtime(), ids)
            if not found.optimum.proven:
                raise OutOfTimeError
            optimum = replace(optimum, duals=found.optimum.duals)
            is_same = plan.checked.optimum.proven
            checked = check(decided.program, optimum, *held, found.scales) if is_same else found
        today = Plan(decided, checked, checked.optimum.duals, plan.relaxed)
        return cls(today, None if model.shipping is None else plan.revenue)

    def shown(self, plan: Plan) -> Plan:
        """With a total that can be compared with today's: a profit, if that is one."""
        if self.revenue is None:
            return plan
        model = replace(plan.model, maximize=True)
        decided = replace(plan.decided, model=model, constant=plan.decided.constant - self.revenue)
        return replace(plan, decided=decided)


def _at_todays_service(plan: Plan) -> Model:
    """The terms keep their signs, since only a plan that is `shown` is split into them."""
    model = plan.model
    values = (model.costs.values if model.shipping is None else model.shipping).copy()
    penalties = 0.0
    for columns in model.shortages:
        penalties += float(values[columns.ids] @ plan.amounts_on(columns.ids))
        values[columns.ids] = np.inf
    limits = []
    for columns in model.stocks:
        assert model.period is not None
        last = np.flatnonzero(columns.rows == model.space.shape[model.period] - 1)
        limits += held_to_plan(plan, columns, last, values, CLOSING_STOCK)
    terms = [
        ObjectiveTerm(term.name, constant=plan.total_of(term)) if term.is_held else term
        for term in model.terms
    ]
    return replace(
        with_limits(model, limits),
        costs=model.costs.with_values(values),
        terms=terms,
        constant=model.constant + penalties,
        maximize=False,
        conserved=model.period is None and not model.has_losses,
        shipping=None,
    )


def held_to_plan(
    plan: Plan, columns: Columns, places: Ints, costs: Floats, name: str
) -> list[LimitRows]:
    """Limits that keep some columns to what they carry. The empty ones are closed in `costs`."""
    amounts = plan.amounts_on(columns.ids[places])
    costs[columns.ids[places[amounts == 0]]] = np.inf
    if not (used := places[amounts > 0]).size:
        return []
    matrix = sparse(1.0, np.arange(used.size), columns.ids[used], (used.size, costs.size))
    least, most = np.full(used.size, -np.inf), amounts[amounts > 0]
    return [LimitRows(name, lambda row: columns.label(int(used[row])), matrix, least, most)]


def with_limits(model: Model, limits: list[LimitRows]) -> Model:
    switches = model.switches
    if switches is not None and switches.entries is not None:
        added = sparse([], [], [], (sum(rows.size for rows in limits), switches.size))
        switches = replace(switches, entries=stacked([switches.entries, added]))
    return replace(model, limits=[*model.limits, *limits], switches=switches)
