"""Caps on a figure that each route has, such as its km, days or CO2."""

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.core.model.parts import Limit
from dtp_xl.recipe.compile.closures import close
from dtp_xl.recipe.compile.work import Work
from dtp_xl.recipe.located import DESTINATION, SOURCE, RoleTable
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing


def measured(work: Work, table: RoleTable) -> tuple[Floats, RoleTable]:
    """The measure that it is of, for each route and in its own unit. Costs count as written."""
    measures = work.located.with_role("measure")
    names = [label_key(name) for name in table.options.of]
    own = [one for one in measures if label_key(one.name) in names or not names]
    costs = [term for term in work.terms if label_key(term.table.name) in names]
    if len({label_key(one.name) for one in own} or costs) != 1:
        known = [quoted(one.name) for one in (*measures, *(term.table for term in work.terms))]
        work.stop(table, f"must be of one measure. Under of, name one of {listing(known)}.")
    if own:
        pieces = [piece for one in own for piece in one.pieces]
        measure = RoleTable("measure", own[0].name, pieces)
        return work.per_route(measure) * table.options.scale, measure
    return np.where(work.is_open, costs[0].as_read, 0) * table.options.scale, costs[0].table


def close_above_cap(work: Work, table: RoleTable) -> None:
    closed = measured(work, table)[0] > work.per_route(table) * (1 + 1e-12)
    close(work, table, closed, (SOURCE, DESTINATION))
    if not closed.any():
        work.notes.append(f"No route is above {table}.")


def add_budget(work: Work, table: RoleTable) -> None:
    weights, measure = measured(work, table)
    for own in work.totals(table):
        over, most = work.in_its_periods(table, *own)
        work.limits.append(Limit(over, most, weights=weights, name=table.name))
    work.notes.append(f"The units times {measure} may add up to {table}.")


def add_average(work: Work, table: RoleTable) -> None:
    """Σ (measure - average) × amount <= 0."""
    values, measure = measured(work, table)
    averages = work.per_route(table)
    weights = np.where(averages < np.inf, values - averages, 0)
    period = work.located.period if table.options.per == "period" else None
    work.limits.append(Limit(work.axes_for(table, period), 0, weights=weights, name=table.name))
    work.notes.append(f"The average of {measure} over the units may be {table}.")
