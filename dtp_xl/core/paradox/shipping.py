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
from dtp_xl.core.model.columns import Columns, Kind
from dtp_xl.core.model.decided import Decided
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.model import Model, Term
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
        if model.shipping is None and model.period is None and not model.columns_of(Kind.SHORT):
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
    for columns in model.columns_of(Kind.SHORT):
        penalties += float(values[columns.ids] @ plan.amounts_on(columns.ids))
        values[columns.ids] = np.inf
    limits = list(model.limits)
    for columns in model.columns_of(Kind.STOCK):
        assert model.period is not None
        last = np.flatnonzero(columns.rows == model.space.shape[model.period] - 1)
        left = plan.amounts_on(columns.ids[last])
        values[columns.ids[last[left == 0]]] = np.inf
        if left.any():
            limits.append(_closing_stock(columns, last[left > 0], left[left > 0], values.size))
    switches = model.switches
    if switches is not None and switches.entries is not None:
        added = sum(rows.size for rows in limits[len(model.limits) :])
        entries = stacked([switches.entries, sparse([], [], [], (added, switches.size))])
        switches = replace(switches, entries=entries)
    terms = [
        Term(term.name, constant=plan.total_of(term)) if term.is_held else term
        for term in model.terms
    ]
    return replace(
        model,
        costs=model.costs.with_values(values),
        limits=limits,
        switches=switches,
        terms=terms,
        constant=model.constant + penalties,
        maximize=False,
        conserved=model.period is None and not model.has_losses,
        shipping=None,
    )


def _closing_stock(columns: Columns, places: Ints, most: Floats, width: int) -> LimitRows:
    matrix = sparse(1.0, np.arange(places.size), columns.ids[places], (places.size, width))
    least = np.full(places.size, -np.inf)
    return LimitRows(
        CLOSING_STOCK, lambda row: columns.label(int(places[row])), matrix, least, most
    )
