"""Which cells were taken for what, and the plan that the workbook holds."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from dtp_xl.core.arrays import Route, as_routes
from dtp_xl.reading.compose.names import ends_of
from dtp_xl.reading.compose.scales import Scales, parts_by_kind
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.result import PlanCells, Source, Used
from dtp_xl.reading.roles.amounts.plan import is_called_plan
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.meanings import LINES, MEANINGS
from dtp_xl.reading.roles.scene import Use
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.axes import is_code
from dtp_xl.sheets.areas import Area


def _areas(uses: Iterable[Use | None]) -> list[Area]:
    return list(dict.fromkeys(part.cells.area for use in uses if use for part in use.parts))


def sources_of(assignment: Assignment, names: dict[int, str], maximize: bool) -> list[Source]:
    """`names` are the dimensions', in the Problem's order."""
    costs = [part.cells.area for part in assignment.costs.parts]
    found = [Source("Profits" if maximize else "Costs", costs), *_of_margins(assignment, names)]
    for meaning in (MEANINGS[name] for name in LINES if name in MEANINGS):
        if meaning.source:
            found.append(Source(meaning.source, _areas(assignment.with_role(meaning.name))))
    return [source for source in found if source.areas]


def _of_margins(assignment: Assignment, names: dict[int, str]) -> Iterator[Source]:
    order, ends = list(names), ends_of(assignment)
    if assignment.costs.is_network:
        names = names | {0: "Source", 1: "Destination"}
    for use in filter(None, map(assignment.margins.get, order)):
        name, over = " × ".join(names[k] for k in use.over), tuple(map(order.index, use.over))
        title = {ends[0]: "Supply", ends[1]: "Demand"}.get(use.over[0], f"{name} amounts")
        if hint_of(use.name) in (Hint.SUPPLY, Hint.DEMAND, Hint.CAPACITY):
            title = use.name
        signs = [part.table.signs.area for part in use.parts if part.table.signs]
        yield Source(f"{name} amounts", _areas([use]), title, over)
        yield Source(f"{name} signs", signs, f"{title}, signs")
        yield Source(
            f"{name} ceilings", _areas([assignment.ceilings_of(use)]), f"{title}, ceilings"
        )


def used_by(assignment: Assignment, order: Sequence[int], scales: Scales) -> list[Used]:
    """The costs come first."""

    kinds = dict(parts_by_kind(assignment))

    def used(role: str, part: Placed) -> Used:
        table = part.table
        axes = [one for axis in part.axes if axis for one in (axis, *filter(is_code, axis.twins))]
        if not part.over and part.stated.size > 1:
            axes = list(table.axes)
        labels = [*(axis.line for axis in axes if axis.line), *filter(None, [table.signs])]
        return Used(
            role,
            part.cells,
            labels,
            table.caption,
            table.title,
            table.name,
            [order.index(k) for k in part.over],
            is_given=bool(table.pinned) or (role == Role.PLAN and is_called_plan(table)),
            is_multiplied=table.factor is not None,
            kind=kinds.get(part),
            unit=scales.units.get(part),
        )

    uses = [*assignment.margins.values(), *assignment.uses]
    found = [used(Role.COST, part) for part in assignment.costs.parts]
    return found + [used(use.role, part) for use in uses for part in use.parts]


def cost_of_rows(assignment: Assignment) -> float | None:
    """The plan's cost, if it stands beside the costs and there is no more to the problem."""
    costs, uses = assignment.costs.parts, assignment.uses
    if len(costs) > 1 or [use.role for use in uses] != [Role.PLAN]:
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
    return PlanCells([*routes], routes, guessed=[t.area for t in held if not is_called_plan(t)])


def plan_of(assignment: Assignment, order: Sequence[int]) -> dict[Route, float] | None:
    plan: dict[Route, float] = {}
    for part in (part for use in assignment.with_role(Role.PLAN) for part in use.parts):
        used = part.numbers != 0
        routes = as_routes(part.routes[used][:, order])
        for route, amount in zip(routes, part.numbers[used].tolist(), strict=True):
            plan[route] = plan.get(route, 0.0) + amount
    return plan or None
