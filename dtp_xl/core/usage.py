"""What a plan means for the planner: who goes short, what is in stock, and how many trucks go."""

from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import sums_by, tidy, tidy_one
from dtp_xl.core.model.margins import NEVER
from dtp_xl.core.plan import Plan


@dataclass(frozen=True)
class Unserved:
    """`name` is the margin's, and `penalty` is per unit."""

    name: str
    item: str
    demand: float
    delivered: float
    short: float
    penalty: float | None


@dataclass(frozen=True)
class StockLevel:
    """`amount` is what `item` holds at the end of the period."""

    name: str
    item: str
    period: str
    amount: float


@dataclass(frozen=True)
class Trucks:
    """`load` is what one truck holds, and `amount` what they carry together."""

    name: str
    item: str
    count: int
    load: float
    amount: float
    cost: float


def shortages(plan: Plan, ends: tuple[int, int] = (0, 1)) -> list[Unserved]:
    """The demands that get less than their amount, the largest shortage first.

    `ends` are the dimensions of the sources and of the destinations.
    """
    model, found = plan.model, []
    for rows, family in model.family_rows():
        is_demand = set(ends) & set(family.over) == {ends[1]}
        if not family.is_priced and not is_demand:
            continue
        amounts, delivered = plan.decided.amounts[rows], plan.margin_use[rows]
        short = np.where(
            amounts < NEVER, tidy(np.minimum(amounts, NEVER) - delivered, plan.flow), 0
        )
        for place in np.flatnonzero(short > 0).tolist():
            penalty = np.inf if family.penalties is None else float(family.penalties[place])
            figures = (float(part[place]) for part in (amounts, delivered, short))
            name, item = model.locate(rows.start + place)
            demand, served, lacking = figures
            found.append(
                Unserved(name, item, demand, served, lacking, penalty if penalty < NEVER else None)
            )
    return sorted(found, key=lambda one: -one.short)


def stock(plan: Plan) -> list[StockLevel]:
    """Those above 0."""
    model, found = plan.model, []
    for columns in model.stocks:
        assert model.period is not None
        assert columns.rows is not None
        periods, amounts = model.space.labels[model.period], plan.amounts_on(columns.ids)
        for place in np.flatnonzero(amounts).tolist():
            period, amount = periods[columns.rows[place]], float(amounts[place])
            found.append(StockLevel(columns.name, columns.label(place), period, amount))
    return found


def truck_shares(plan: Plan) -> list[tuple[float, int | None]] | None:
    """For each route in use: what its trucks cost a unit, and how many they are. None without any.

    Routes that travel together share the cost by their amounts, and the first has the count.
    """
    model, routes = plan.model, plan.route_ids
    if not (kinds := model.trucks):
        return None
    ids = np.concatenate([columns.ids for columns in kinds])
    counts, paid = np.zeros((2, model.program.row_count))
    rows = model.program.entries(ids).rows
    counts[rows] = plan.amounts_on(ids)
    paid[rows] = counts[rows] * model.costs.values[ids]
    entries = model.program.entries(routes)
    entries = entries.only(np.isin(entries.rows, rows))
    carried = sums_by(entries.rows, plan.amounts[entries.columns], paid.size)
    shares = sums_by(entries.columns, paid[entries.rows] / carried[entries.rows], routes.size)
    firsts = np.unique(entries.rows, return_index=True)[1]
    trucks = np.zeros(routes.size)
    np.maximum.at(trucks, entries.columns[firsts], counts[entries.rows[firsts]])
    return [
        (share, round(own) or None)
        for share, own in zip(shares.tolist(), trucks.tolist(), strict=True)
    ]


def trucks(plan: Plan) -> list[Trucks]:
    """The groups that use any."""
    model, found = plan.model, []
    for columns in model.trucks:
        assert columns.loads is not None
        counts, prices = plan.amounts_on(columns.ids), model.costs.values[columns.ids]
        # A truck's only row is shipped - load × trucks.
        rows = model.program.entries(columns.ids).rows
        use = model.program.use(plan.ids, plan.amounts)[rows] * model.units[rows]
        carried = tidy(use + counts * columns.loads, plan.flow)
        for place in np.flatnonzero(counts).tolist():
            count, load = round(counts[place]), float(columns.loads[place])
            amount, cost = float(carried[place]), tidy_one(count * prices[place])
            found.append(Trucks(columns.name, columns.label(place), count, load, amount, cost))
    return found
