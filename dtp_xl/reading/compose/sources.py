"""Which cells were taken for what, and the plan that the workbook holds."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from dtp_xl.core.arrays import Route, as_routes
from dtp_xl.reading import words
from dtp_xl.reading.hints import hint_of
from dtp_xl.reading.result import PlanCells, Source
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.roles.rates import StatedRate
from dtp_xl.reading.roles.role import Role, Use
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area

_FURTHER = {
    Role.COST: "Further costs",
    Role.CHARGE: "Charges",
    Role.MOST: "Upper limits",
    Role.LEAST: "Lower limits",
    Role.PLAN: "Your plan",
}


def _areas(uses: Iterable[Use | None]) -> list[Area]:
    return list(dict.fromkeys(part.cells.area for use in uses if use for part in use.parts))


def sources_of(
    assignment: Assignment, names: dict[int, str], rate: StatedRate | None, maximize: bool
) -> list[Source]:
    """`names` are the dimensions', in the Problem's order."""
    costs = [part.cells.area for part in assignment.costs.parts]
    found = [Source("Profits" if maximize else "Costs", costs), *_of_margins(assignment, names)]
    found.append(Source("Rate", [rate.area] if rate else _areas([assignment.rate])))
    found += [Source(what, _areas(assignment.with_role(role))) for role, what in _FURTHER.items()]
    return [source for source in found if source.areas]


def _of_margins(assignment: Assignment, names: dict[int, str]) -> Iterator[Source]:
    if assignment.costs.is_network:
        names = names | {0: "Source", 1: "Destination"}
    for use in filter(None, map(assignment.margins.get, names)):
        name = " × ".join(names[k] for k in use.over)
        yield Source(f"{name} amounts", _areas([use]))
        yield Source(f"{name} signs", [p.table.signs.area for p in use.parts if p.table.signs])
        yield Source(f"{name} ceilings", _areas([assignment.ceilings_of(use)]))


def cost_of_rows(assignment: Assignment) -> float | None:
    """The plan's cost, if it stands beside the costs and there is no more to the problem."""
    costs, uses = assignment.costs.parts, assignment.uses
    if len(costs) > 1 or assignment.rate or [use.role for use in uses] != [Role.PLAN]:
        return None
    plan = uses[0].parts[0]
    return (
        float(plan.numbers @ costs[0].numbers)
        if np.array_equal(plan.routes, costs[0].routes)
        else None
    )


def plan_cells(assignment: Assignment, order: Sequence[int]) -> PlanCells | None:
    """None unless each of its routes has just one cell."""
    routes: dict[Area, Route] = {}
    parts = [part for use in assignment.with_role(Role.PLAN) for part in use.parts]
    for part in parts:
        cells = (part.cells.cell(*place) for place in np.ndindex(*part.shape))
        routes.update(zip(cells, as_routes(part.routes[:, order]), strict=True))
    if not 0 < len(routes) == len(set(routes.values())):
        return None
    held = (part.table for part in parts if part.cells.roles.any())
    return PlanCells([*routes], routes, guessed=[t.area for t in held if not _is_called_plan(t)])


def _is_called_plan(table: Table) -> bool:
    """By the user, or by its whole caption: "Shipping plan", but not "Shipments 2025"."""
    caption = table.name if table.name and hint_of(table.name) else table.title or table.name
    caption = caption or table.sheet
    said = words.words_in(caption) - words.FILLER - words.UNITS - words.HAULAGE - words.QUANTITY
    is_whole = bool(said) and said <= words.PLAN and not any(map(str.isdigit, caption))
    return table.pinned == Role.PLAN or is_whole


def plan_of(assignment: Assignment, order: Sequence[int]) -> dict[Route, float] | None:
    plan: dict[Route, float] = {}
    for part in (part for use in assignment.with_role(Role.PLAN) for part in use.parts):
        used = part.numbers != 0
        routes = as_routes(part.routes[used][:, order])
        for route, amount in zip(routes, part.numbers[used].tolist(), strict=True):
            plan[route] = plan.get(route, 0.0) + amount
    return plan or None
