"""DTP Iterations and DTP Paradox."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.model.model import Model
from dtp_xl.core.paradox.result import Paradox
from dtp_xl.core.paradox.walk import Step
from dtp_xl.core.plan import Plan
from dtp_xl.report import parts, tables
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import ACCENT, BOLD, LONG_TABLE, SMALL, Look, Page, Rows, Value
from dtp_xl.report.summary import new_page
from dtp_xl.report.tables import STEP_HEADERS
from dtp_xl.sheets.areas import Area

# The overview and the detail share their columns, so that the frozen header is true of both.
_HEADERS: list[Value] = [
    "Step",
    "Entry",
    "Route or item",
    *STEP_HEADERS,
    "Coefficient",
    "Amount",
    "Dual",
]
_OVERVIEW = 3 + len(STEP_HEADERS)
PATH_ROWS, STATE_ROWS = 20_000, 8_000
MOST_MARKED = 60  # in Excel, each marked row is a call of its own


def iterations_page(outcome: Outcome, name: str) -> Page:
    found, model = outcome.paradox, outcome.model
    fractional = " of the fractional problem" * outcome.plan.relaxed
    page = new_page(name, len(_HEADERS), f"The walk{fractional}, step by step")
    if found is None:
        page.paragraph("There is no walk, because the paradox was not looked for.")
        return page.finish()
    page.paragraph(
        "Each step raises the amounts along one route by θ. The true rate is the change in cost "
        "per unit; the dual sum can promise more. DS+ routes gain and DS- routes lose."
    )
    overview: Rows = [
        [row[0], "Push" if row[0] else "Start", *row[1:]] for row in tables.steps(outcome)[1:]
    ]
    if not found.steps:
        page.table(_HEADERS[:_OVERVIEW], overview, main=True)
        page.paragraph(found.stop, BOLD)
        return page.finish()
    page.table(_HEADERS, overview, main=True)
    page.paragraph(found.stop, BOLD)
    page.heading("Each step in detail")
    detail: Rows = []
    in_full = with_paths = 0
    for place, step in enumerate(found.steps, 1):
        if len(detail) > PATH_ROWS:
            break
        detail += _path_rows(model, place, step)
        with_paths = place
        if in_full == place - 1 and place * (len(step.routes) + model.margin_count) <= STATE_ROWS:
            detail += _state_rows(model, place, step)
            in_full = place
    if in_full < len(found.steps):
        page.paragraph(
            f"To keep this sheet usable, the paths are shown for {with_paths} of the "
            f"{len(found.steps)} steps, and the margins, duals and plan for {in_full}. "
            "find_paradox in Python returns them all."
        )
    table = page.table(_HEADERS, detail)
    page.filter = table if len(detail) > LONG_TABLE else None
    starts = [row for row, values in enumerate(detail, table.top + 1) if values[1] == "Push"]
    page.looks += [(replace(table, top=row, bottom=row), BOLD) for row in starts[:MOST_MARKED]]
    page.paragraph(found.stop, BOLD)
    return page.finish()


def _path_rows(model: Model, place: int, step: Step) -> Rows:
    rows: Rows = [
        [
            place,
            "Push",
            tables.pushed_route(model, step.route),
            *tables.step_figures(model, step),
        ]
    ]
    for number, move in enumerate(step.moves, 1):
        if len(step.moves) > 1:
            bound = tables.bound_text(model, move)
            rows.append([place, f"Move {number}", None, None, None, move.theta, bound])
        for entry, side in (("DS+", move.path.plus), ("DS-", move.path.minus)):
            for route, coefficient in side.items():
                rows.append([place, entry, model.space.route_text(route), *[None] * 6, coefficient])
    return rows


def _state_rows(model: Model, place: int, step: Step) -> Rows:
    rows: Rows = []
    for slot, margins, duals in zip(model.slots, step.margins, step.duals, strict=True):
        if isinstance(slot, int):
            continue
        for items in map(tuple, slot.items.tolist()):
            label = f"{model.space.items_text(slot.over, items)} ({slot.name})"
            figures = float(margins[items]), float(duals[items])
            rows.append([place, "Margin", label, *[None] * 7, *figures])
    for route, amount in zip(step.routes, step.amounts.tolist(), strict=True):
        rows.append([place, "Plan", model.space.route_text(route), *[None] * 7, amount])
    return rows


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
    header, *rows = tables.raises(outcome)
    page.table(header, rows)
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
    return page.finish(), (area, curve)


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
        "Unit cost",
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
