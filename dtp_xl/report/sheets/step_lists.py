"""The steps of a problem that fits no grid: only what each one changes, before and after."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from dtp_xl.core.arrays import Floats, Route, tidy_one
from dtp_xl.core.model.margins import Family
from dtp_xl.core.model.model import Model
from dtp_xl.core.paradox.walk.steps import Step
from dtp_xl.report import tables
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import BOLD, MOST_MARKED, Page, Rows

_HEADERS = "Step", "Entry", "Route or item", "Before", "Change", "After", "Unit cost", "Cost change"
PATH_ROWS = 20_000
DUAL_STEPS, DUAL_ROWS = 6, 2000  # a column for each step, within the width of the sheet


def add_lists(page: Page, outcome: Outcome, steps: Sequence[Step]) -> None:
    detail, shown = Rows(), 0
    for shown, step in enumerate(steps, 1):
        rows = [*_push_rows(outcome, step), *_path_rows(outcome, step)]
        detail += ([shown, *row] for row in rows)
        if len(detail) > PATH_ROWS:
            break
    page.paragraph(
        "Each step lists what it changes: the amounts that it raises, and the routes that gain "
        "(DS+) and lose (DS-)."
    )
    if shown < len(steps):
        page.paragraph(
            f"To keep this sheet usable, {shown} of the {len(steps)} steps are listed. "
            "find_paradox in Python returns them all."
        )
    page.filter = table = page.table(_HEADERS, detail)
    starts = [row for row, values in enumerate(detail, table.top + 1) if values[1] == "Push"]
    page.looks += [(page.area(row, 1, row, table.right), BOLD) for row in starts[:MOST_MARKED]]
    if outcome.model.margin_count <= DUAL_ROWS:
        _add_duals(page, outcome, steps)


def _add_duals(page: Page, outcome: Outcome, steps: Sequence[Step]) -> None:
    which = f"of the first {DUAL_STEPS} steps" if len(steps) > DUAL_STEPS else "step"
    page.heading(f"The duals after each {which}")
    duals = np.transpose([_per_row(outcome.model, step.duals) for step in steps[:DUAL_STEPS]])
    headers = [f"Step {place + 1}" for place in range(duals.shape[1])]
    rows = [[None, None, outcome.phrasing.row(row), *own] for row, own in enumerate(duals.tolist())]
    page.table([None, None, "Item", *headers], rows)


def _per_row(model: Model, shaped: Sequence[Floats]) -> Floats:
    """The inverse of `Model.shaped`."""
    pairs = zip(model.slots, shaped, strict=True)
    return np.concatenate([own[tuple(f.items.T)] for f, own in pairs if isinstance(f, Family)])


def _push_rows(outcome: Outcome, step: Step) -> Rows:
    model, phrasing = outcome.model, outcome.phrasing
    route = tables.pushed_route(model, step.route, phrasing.route)
    if not step.moves:
        return [["Push", route, None, 0.0]]
    rows: Rows = [["Push", route, None, step.theta, None, step.rate, _paid(step)]]
    amounts = _per_row(model, step.margins)
    for own, family in model.family_rows():
        pushed = (family.items == [step.route[k] for k in family.over]).all(axis=1)
        for row in (own.start + np.flatnonzero(pushed)).tolist():
            after = float(amounts[row])
            before = tidy_one(after - step.theta, after)
            rows.append(["Amount", phrasing.row(row), before, step.theta, after])
    return rows


def _paid(step: Step) -> float:
    return tidy_one(step.rate * step.theta)


def _path_rows(outcome: Outcome, step: Step) -> Rows:
    model, phrasing = outcome.model, outcome.phrasing
    plan: dict[Route, float] = defaultdict(float)
    for route, amount in zip(step.routes, step.amounts.tolist(), strict=True):
        plan[route] += amount
    for move in step.moves:
        for route, share in (move.path.plus | move.path.minus).items():
            plan[route] -= share * move.theta
    rows: Rows = []
    rest = size = 0.0
    for count, move in enumerate(step.moves, 1):
        if len(step.moves) > 1:
            bound = tables.bound_text(move, phrasing.route)
            rows.append([f"Move {count}", f"up to {bound}", None, move.theta])
        path = move.path.plus | move.path.minus
        for (route, share), unit in zip(path.items(), _unit_costs(model, [*path]), strict=True):
            before, change = plan[route], share * move.theta
            plan[route] += change
            figures = (tidy_one(one, 10 * step.flow) for one in (before, change, plan[route]))
            paid = None if unit is None else tidy_one(unit * change)
            rest, size = rest - (paid or 0.0), size + abs(paid or 0.0)
            rows.append(
                ["DS+" if share > 0 else "DS-", phrasing.route(route), *figures, unit, paid]
            )
    if size and abs(rest := tidy_one(rest + _paid(step), size)) > 1e-7 * size:
        rows.append(["Other", "Not on a route, such as stock", *[None] * 4, rest])
    return rows


def _unit_costs(model: Model, routes: list[Route]) -> Sequence[float | None]:
    """Parallel routes share an entry in a path, which so has no one cost."""
    if model.costs.has_parallel_routes or not routes:
        return [None] * len(routes)
    values = model.costs.values if model.shipping is None else model.shipping
    costs: list[float] = values[model.costs.find(np.array(routes))].tolist()
    return costs
