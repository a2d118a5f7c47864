"""DTP Allocations and DTP Duals."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from dtp_xl.core.arrays import Ints, Route, tidy
from dtp_xl.report import parts, tables
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import (
    ACCENT,
    BOLD,
    HEADER,
    MOST_MARKED,
    SMALL,
    Look,
    Page,
    Rows,
    Value,
    number_format,
)
from dtp_xl.report.sheets.summary import new_page
from dtp_xl.sheets.areas import Area

GRID_ROUTES, GRID_COLUMNS, GRID_SLICES = 1000, 20, 30


def allocations_page(outcome: Outcome, name: str) -> Page:
    header, *rows, total = tables.shipments(outcome)
    whole = " in whole units" if outcome.baseline.integer else ""
    page = new_page(name, len(header), f"{outcome.plan_phrases[0]}{whole}")
    page.skip()
    table = page.table(
        header, [*rows, total], main=True, money=[len(outcome.model.space.shape) + 2]
    )
    if page.filter is not None:  # sorting must leave the total where it is
        page.filter = page.area(table.top, 1, table.bottom - 1, table.right)
    page.looks.append((page.area(table.bottom, 1, table.bottom, table.right), HEADER))
    if outcome.truck_shares:
        page.paragraph(f"Each {outcome.money} includes the route's share of its trucks.", SMALL)
    for section in parts.sections(outcome):
        section.add_to(page)
    amounts = dict(zip(outcome.plan.ids.tolist(), outcome.plan.amounts.tolist(), strict=True))
    _grids(page, outcome, "The plan as a grid", lambda ids: amounts.get(int(ids[0]), 0.0), True)
    return page.finish()


def duals_page(outcome: Outcome, name: str) -> Page:
    header, *rows = tables.duals(outcome)
    model, plan = outcome.model, outcome.plan
    for row in range(model.margin_count):  # the formula keeps the names that lookups may use
        rows[row][0] = outcome.phrasing.located(row)[0]
    limited = bool(plan.limit_rows.size)
    page = new_page(
        name, len(header), "Margins, limits and duals" if limited else "Margins and duals"
    )
    along = (
        "a source's and a destination's, is: it estimates how the {} changes if both rise by one."
        if model.is_network
        else "along a route, one dual from each dimension, is: it estimates how the {} changes if "
        "all that route's amounts rise by one."
    )
    sentences = [
        f"One dual {'of a margin ' if limited else ''}alone is not a price. Only the sum",
        ("of " if model.is_network else "") + along.format(outcome.money),
        f"A limit's dual estimates the change in {outcome.money} if it alone rises by one."
        * limited,
        "These are the duals of the fractional problem." if plan.relaxed else "",
        "The yes/no choices are held as they are." if model.switches is not None else "",
        "Limits that carry nothing are not listed."
        if plan.limit_rows.size > parts.MOST_LIMITS
        else "",
    ]
    page.paragraph(" ".join(filter(None, sentences)))
    page.table(header, rows, main=True)
    reference = float(np.abs(plan.duals).max())

    def reduced(ids: Ints) -> Value:
        return float(tidy(model.sign * model.program.reduced(ids, plan.duals)[0], 10 * reference))

    _grids(
        page, outcome, f"Reduced costs: a route's unit {outcome.money} minus its dual sum", reduced
    )
    outcome.ranges.add_to(page)
    return page.finish()


def _grids(
    page: Page,
    outcome: Outcome,
    heading: str,
    value: Callable[[Ints], Value],
    is_plan: bool = False,
) -> None:
    """For a small problem, a value per route in the shape of the user's own grid."""
    model, (down, across) = outcome.model, outcome.reading.grid_axes
    shape, names, labels = model.space.shape, model.space.names, model.space.labels
    lines = [list(range(size)) for size in shape[:2]]
    if model.is_network:  # a place that nothing leaves needs no row, nor the other way round
        legs = model.costs.routes(np.flatnonzero(model.costs.values[: model.route_count] < np.inf))
        lines = [np.unique(legs[:, k]).tolist() for k in range(2)]
    if (
        len(lines[0]) * len(lines[1]) * math.prod(shape[2:]) > GRID_ROUTES
        or len(lines[across]) > GRID_COLUMNS
        or math.prod(shape[2:]) > GRID_SLICES
        or model.costs.has_parallel_routes
    ):
        return
    page.heading(heading)

    def cell(row: int, column: int, rest: Route) -> Value:
        ids = model.costs.find(np.array([((row, column) if down == 0 else (column, row)) + rest]))
        if ids[0] < 0:
            return None if model.is_network else "closed"
        return "shut" if outcome.plan.decided.program.values[ids[0]] == np.inf else value(ids)

    grids = {
        rest: [[labels[down][i], *(cell(i, j, rest) for j in lines[across])] for i in lines[down]]
        for rest in itertools.product(*map(range, shape[2:]))
    }
    pattern = number_format(value for rows in grids.values() for row in rows for value in row)
    for place, (rest, rows) in enumerate(grids.items()):
        if place:
            page.skip()
        if rest:
            page.paragraph(
                ", ".join(f"{names[k]}: {labels[k][i]}" for k, i in enumerate(rest, 2)), BOLD
            )
        header = [f"{names[down]} \\ {names[across]}", *(labels[across][j] for j in lines[across])]
        table = page.table(header, rows, pattern=pattern)
        if is_plan:
            _mark_in_use(page, table, rows, pattern, len(outcome.plan.ids) <= MOST_MARKED)


def _mark_in_use(page: Page, table: Area, rows: Rows, pattern: str, shaded: bool) -> None:
    if pattern != "General":
        dotted = Look(number_format=f'{pattern};-{pattern};"·"')
        page.looks.append((page.area(table.top + 1, 2, table.bottom, table.right), dotted))
    for r, row in enumerate(rows if shaded else [], table.top + 1):
        used = (c for c, value in enumerate(row, 1) if isinstance(value, float) and value)
        page.looks += ((page.area(r, c, r, c), Look(bold=True, fill=ACCENT)) for c in used)
