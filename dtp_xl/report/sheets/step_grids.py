"""A small problem's steps as the textbooks draw them: the plan as a grid, with +θ and -θ."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from dtp_xl.core.arrays import Floats, Route, tidy
from dtp_xl.core.model.margins import Family
from dtp_xl.core.paradox.walk.steps import Move, Step
from dtp_xl.report import tables
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import ACCENT, BOLD, GREY, SMALL, Look, Page, Rows, Value, number_format
from dtp_xl.wording import number

MOST_ROUTES, MOST_COLUMNS, MOST_MOVES = 200, 12, 30
FIRST = 4  # the grid's first column, after those for the step, the slice and the label
_GAINS, _LOSES = Look(bold=True, color="2E7D32"), Look(bold=True, color="C00000")


def fits(outcome: Outcome, steps: Sequence[Step]) -> bool:
    model = outcome.model
    plain = all(not isinstance(slot, Family) or len(slot.over) == 1 for slot in model.slots)
    small = math.prod(model.space.shape) <= MOST_ROUTES
    narrow = model.space.shape[outcome.reading.grid_axes[1]] <= MOST_COLUMNS
    odd = model.maximize or model.is_network or model.others or model.costs.has_parallel_routes
    return plain and small and narrow and not odd and sum(len(s.moves) for s in steps) <= MOST_MOVES


def add_grids(page: Page, outcome: Outcome, steps: Sequence[Step]) -> None:
    model, duals = outcome.model, outcome.baseline.duals
    page.paragraph(
        "Each grid is the plan before a move, with the amounts in all and their duals along its "
        "edges. The shaded cell runs empty first, and so sets θ.",
        SMALL,
    )
    for place, step in enumerate(steps, 1):
        plan = np.zeros(model.space.shape)
        plan[tuple(np.transpose(step.routes))] = step.amounts
        plan -= sum(move.theta * _change(move, plan) for move in step.moves)
        for count, move in enumerate(step.moves, 1):
            page.skip()
            title = f"Step {place}" + (f", move {count}" if len(step.moves) > 1 else "")
            route = tables.pushed_route(model, step.route, model.space.route_text)
            bound = tables.bound_text(move, model.space.route_text)
            page.paragraph(
                f"{title}: push {route}. θ = {number(move.theta)}, bounded by {bound}.", BOLD
            )
            _grid(page, outcome, tidy(plan, step.flow), duals, move)
            plan += move.theta * _change(move, plan)
        duals = step.duals
    page.skip()
    page.paragraph("The plan after the last step", BOLD)
    _grid(page, outcome, tidy(plan, steps[-1].flow), duals, None)


def _has_margin(outcome: Outcome, k: int) -> bool:
    return any(k in family.over for family in outcome.model.families)


def _change(move: Move, like: Floats) -> Floats:
    change = np.zeros(like.shape)
    for route, coefficient in (move.path.plus | move.path.minus).items():
        change[route] = coefficient
    return change


def _shown(amount: float, coefficient: float) -> Value:
    if not coefficient:
        return float(amount) or None
    size = "" if abs(coefficient) == 1 else number(abs(coefficient))
    return f"{number(amount) if amount else ''} {'+' if coefficient > 0 else '−'}{size}θ".strip()


def _grid(
    page: Page, outcome: Outcome, plan: Floats, duals: Sequence[Floats], move: Move | None
) -> None:
    space, (down, across) = outcome.model.space, outcome.reading.grid_axes
    change = np.zeros(plan.shape) if move is None else _change(move, plan)

    def edge(k: int) -> list[tuple[Value, Value]]:
        others = tuple(j for j in range(plan.ndim) if j != k)
        sums = (tidy(own.sum(others), 1.0).tolist() for own in (plan, change))
        own = duals[k].tolist() if _has_margin(outcome, k) else [None] * plan.shape[k]
        return [(_shown(a, c) or 0.0, dual) for a, c, dual in zip(*sums, own, strict=True)]

    rows: Rows = []
    places: dict[Route, tuple[int, int]] = {}
    edges = dict(enumerate(edge(down)))  # each is shown once, though its item is in every slice
    for rest in itertools.product(*map(range, plan.shape[2:])):
        name = ", ".join(space.labels[k][item] for k, item in enumerate(rest, 2)) or None
        for i, label in enumerate(space.labels[down]):
            routes = [((i, j) if down == 0 else (j, i)) + rest for j in range(plan.shape[across])]
            cells = [_shown(plan[route], change[route]) for route in routes]
            if any(cells) or not rest:
                places |= {route: (len(rows), j) for j, route in enumerate(routes)}
                rows.append([None, name, label, *cells, *edges.pop(i, ())])
                name = None
    amounts, prices = zip(*edge(across), strict=True)
    rows += [[None, None, "In all", *amounts], [None, None, "Dual", *prices]]
    corner = f"{space.names[down]} \\ {space.names[across]}"
    pattern = number_format(value for row in rows for value in row)
    table = page.table([None, None, corner, *space.labels[across], "In all", "Dual"], rows)
    page.looks.append(
        (
            page.area(table.top, FIRST, table.bottom, table.right),
            Look(number_format=pattern, align="right"),
        )
    )
    page.looks.append((page.area(table.bottom - 1, 3, table.bottom, table.right), Look(color=GREY)))
    page.looks.append(
        (page.area(table.top + 1, table.right - 1, table.bottom, table.right), Look(color=GREY))
    )
    for route, (row, column) in places.items():
        cell = page.area(*(table.top + 1 + row, FIRST + column) * 2)
        if change[route]:
            page.looks.append((cell, _GAINS if change[route] > 0 else _LOSES))
        if move is not None and route == move.bound:
            page.looks.append((cell, Look(fill=ACCENT)))
    for k in (k for k in range(2, plan.ndim) if _has_margin(outcome, k)):
        items = zip(space.labels[k], edge(k), strict=True)
        texts = (f"{label} {_text(amount)} (dual {_text(dual)})" for label, (amount, dual) in items)
        page.paragraph(f"{space.names[k]}: {', '.join(texts)}", SMALL)


def _text(value: Value) -> str:
    return value if isinstance(value, str) else number(value or 0.0)
