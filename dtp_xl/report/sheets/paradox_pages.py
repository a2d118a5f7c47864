"""DTP Paradox."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import tidy_one, union
from dtp_xl.core.paradox.result import Paradox
from dtp_xl.core.plan import Plan
from dtp_xl.core.solution import plan_of
from dtp_xl.report import explanation, parts, plans, tables
from dtp_xl.report.outcome import SHIFT, SHIP_MORE, Outcome
from dtp_xl.report.page import ACCENT, MOST_MARKED, SMALL, Look, Page, Rows, Value
from dtp_xl.report.sheets.summary import new_page
from dtp_xl.sheets.areas import Area


def paradox_page(
    outcome: Outcome, found: Paradox, name: str
) -> tuple[Page, tuple[Area, Rows] | None]:
    """The page, and the place and rows of the curve's table if there is a curve to draw."""
    model = outcome.model
    title = "The three plans, route by route" if outcome.shifted else "The plans, route by route"
    page = new_page(name, len(model.space.shape) + 5 + 2 * bool(outcome.shifted), title)
    if outcome.best_plan is None:
        page.paragraph(found.stop)
        return page.finish(), None
    page.skip()
    _comparison(page, outcome, outcome.best_plan)
    asks = plans.asks(outcome)
    if len(asks.marked) > MOST_MARKED:
        asks = replace(asks, marked=(), remark="")
    for section in (
        asks,
        explanation.reasons(outcome),
        plans.by_extra_unit(outcome),
        parts.stoppers(outcome),
    ):
        if section.rows:
            section.add_to(page)
    fractional = " (fractional problem)" if outcome.plan.relaxed else ""
    page.heading(f"The best single routes{fractional}")
    if found.opportunities:
        page.paragraph(
            "What raising one route's amounts would save alone. The savings do not add up.", SMALL
        )
        page.table(
            [*model.space.names, "First-unit rate", "Raise by", "Saving"],
            [
                [*tables.push_labels(model, one.route), one.rate, one.theta, one.saving]
                for one in found.opportunities
            ],
            money=[len(model.space.shape) + 2],
        )
    elif found.curve:
        page.paragraph("None was found: the saving needs several routes to rise together.")
    else:
        page.paragraph("They were not worked out; the Notes sheet says why.")
    if len(found.curve) < 2:
        return page.finish(), None
    page.heading(f"The cost curve{fractional}")
    kind = "Exact points, sampled" if found.curve_sampled else "Its breakpoints"
    page.paragraph(f"{kind}: the least cost at each flow, with nobody handling less.", SMALL)
    curve = _curve_rows(found)
    area = page.table(curve[0], curve[1:], money=range(1, len(curve[0])))
    page.looks.append((replace(area, left=3), Look(align="right")))
    is_whole = area.shape[0] == len(curve)  # the sheet can run out of rows
    return page.finish(), (area, curve) if is_whole else None


def _comparison(page: Page, outcome: Outcome, best: Plan) -> None:
    model = outcome.model
    shown = [plan_of(plan) for plan in outcome.plans.values()]
    ids = union(*(plan.route_ids for plan in shown))
    amounts = np.column_stack([plan.amounts_on(ids) for plan in shown]).tolist()
    routes, units = model.costs.routes(ids).tolist(), outcome.unit_costs(ids)
    rows: Rows = []
    for route, unit, (old, new, *shifted) in zip(routes, units, amounts, strict=True):
        change = tidy_one(new - old, 10 * best.flow)
        word = (
            "▲ new" if not old else "▼ dropped" if not new else "▲ more" if change > 0 else "▼ less"
        )
        rows.append(
            [*model.space.route_labels(route), unit, old, new, change, word if change else None]
        )
        rows[-1] += [*shifted, *(tidy_one(own - old, 10 * best.flow) for own in shifted)]
    headers: list[Value] = [
        *model.space.names,
        f"Unit {outcome.money}" + (" without trucks" if outcome.truck_shares else ""),
        outcome.plan_name,
        SHIP_MORE,
        "Change",
        "What changes",
        *([SHIFT, "Change"] if outcome.shifted else []),
    ]
    table, last = page.table(headers, rows, main=True), len(model.space.shape) + 5
    changed = [row for row, values in enumerate(rows, table.top + 1) if values[last - 1]]
    for row in changed if len(changed) <= MOST_MARKED else []:
        page.looks.append((page.area(row, last - 1, row, last), Look(fill=ACCENT)))


def _curve_rows(found: Paradox) -> Rows:
    costs = [cost for _, cost in found.curve]
    marks = {"Cheapest": 0, SHIP_MORE: costs.index(min(costs))}
    if found.break_even_flow == found.curve[-1][0] and marks[SHIP_MORE] < len(costs) - 1:
        capped = costs[-1] < costs[0] - 1e-9 * abs(costs[0])
        marks["Most flow" if capped else "Break-even"] = len(costs) - 1
    rows: Rows = [["Flow", "Cost", *marks]]
    for place, (flow, cost) in enumerate(found.curve):
        rows.append([flow, cost, *(cost if place == mark else None for mark in marks.values())])
    return rows
