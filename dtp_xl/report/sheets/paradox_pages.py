"""DTP Paradox."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.paradox.result import Paradox
from dtp_xl.core.plan import Plan
from dtp_xl.report import parts, tables
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import ACCENT, MOST_MARKED, SMALL, Look, Page, Rows, Value
from dtp_xl.report.sheets.summary import new_page
from dtp_xl.sheets.areas import Area


def paradox_page(
    outcome: Outcome, found: Paradox, name: str
) -> tuple[Page, tuple[Area, Rows] | None]:
    """The page, and the place and rows of the curve's table if there is a curve to draw."""
    model = outcome.model
    page = new_page(name, len(model.space.shape) + 5, "Today's plan beside the best plan")
    if outcome.best_plan is None:
        page.paragraph(found.stop)
        return page.finish(), None
    page.skip()
    _comparison(page, outcome, outcome.best_plan)
    page.heading("Amounts to raise")
    raises: Rows = [[one.text, one.today, one.best, one.extra] for one in outcome.raises]
    page.table(["Amount", "Today", "Best plan", "Raise by"], raises)
    if (stoppers := parts.stoppers(outcome)).rows:
        page.heading(stoppers.heading)
        page.paragraph(parts.STOPPERS_REMARK, SMALL)
        page.table(stoppers.header, stoppers.rows)
    fractional = " (fractional problem)" * outcome.plan.relaxed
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
        )
    elif found.curve:
        page.paragraph("None was found: the saving needs several routes to rise together.")
    else:
        page.paragraph("They were not worked out; the Summary's notes say why.")
    if len(found.curve) < 2:
        return page.finish(), None
    page.heading(f"The cost curve{fractional}")
    kind = "Exact points, sampled" if found.curve_sampled else "Its breakpoints"
    page.paragraph(
        f"{kind}: the least cost at each flow, with nobody below today's amounts.", SMALL
    )
    curve = _curve_rows(found)
    area = page.table(curve[0], curve[1:])
    page.looks.append((replace(area, left=3), Look(align="right")))
    is_whole = area.shape[0] == len(curve)  # the sheet can run out of rows
    return page.finish(), (area, curve) if is_whole else None


def _comparison(page: Page, outcome: Outcome, best: Plan) -> None:
    model = outcome.model
    before, after = (
        dict(zip(plan.ids.tolist(), plan.amounts.tolist(), strict=True))
        for plan in (outcome.plan, best)
    )
    ids = np.union1d(outcome.plan.route_ids, best.route_ids)
    routes = model.costs.routes(ids).tolist()
    rows: Rows = []
    for column, route, unit in zip(ids.tolist(), routes, outcome.unit_costs(ids), strict=True):
        old, new = before.get(column, 0.0), after.get(column, 0.0)
        change = tidy_one(new - old, 10 * best.flow)
        word = (
            "▲ new" if not old else "▼ dropped" if not new else "▲ more" if change > 0 else "▼ less"
        )
        rows.append(
            [*model.space.route_labels(route), unit, old, new, change, word if change else None]
        )
    headers: list[Value] = [
        *model.space.names,
        f"Unit {outcome.money}",
        "Today",
        "Best plan",
        "Change",
        "What changes",
    ]
    table = page.table(headers, rows, main=True)
    changed = [row for row, values in enumerate(rows, table.top + 1) if values[-1]]
    for row in changed if len(changed) <= MOST_MARKED else []:
        page.looks.append((page.area(row, table.right - 1, row, table.right), Look(fill=ACCENT)))


def _curve_rows(found: Paradox) -> Rows:
    costs = [cost for _, cost in found.curve]
    marks = {"Today": 0, "Best": costs.index(min(costs))}
    if found.break_even_flow == found.curve[-1][0] and marks["Best"] < len(costs) - 1:
        capped = costs[-1] < costs[0] - 1e-9 * abs(costs[0])
        marks["Most flow" if capped else "Break-even"] = len(costs) - 1
    rows: Rows = [["Flow", "Cost", *marks]]
    for place, (flow, cost) in enumerate(found.curve):
        rows.append([flow, cost, *(cost if place == mark else None for mark in marks.values())])
    return rows
