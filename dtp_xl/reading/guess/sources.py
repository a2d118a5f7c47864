"""Which cells were taken for what."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from dtp_xl.reading.guess.names import ends_of
from dtp_xl.reading.guess.scales import UnitScales, parts_by_kind
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.result import Source, Used
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.candidate import RoleUse
from dtp_xl.reading.roles.plan import is_called_plan
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.axes import is_code
from dtp_xl.recipe.catalogue import ROLES
from dtp_xl.sheets.areas import Area


def _areas(uses: Iterable[RoleUse | None]) -> list[Area]:
    return list(dict.fromkeys(part.cells.area for use in uses if use for part in use.parts))


def sources_of(assignment: Assignment, names: dict[int, str], maximize: bool) -> list[Source]:
    """`names` are the dimensions', in the Problem's order."""
    costs = [part.cells.area for part in assignment.costs.parts]
    found = [Source("Profits" if maximize else "Costs", costs), *_of_margins(assignment, names)]
    for role in ROLES.values():
        if role.source:
            found.append(Source(role.source, _areas(assignment.with_role(role.name))))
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


def used_by(assignment: Assignment, order: Sequence[int], scales: UnitScales) -> list[Used]:
    """The costs come first."""

    kinds = dict(parts_by_kind(assignment))

    def used(role: str, part: Placement) -> Used:
        table = part.table
        axes = [one for axis in part.axes if axis for one in (axis, *filter(is_code, axis.twins))]
        for k, axis in zip(part.over, part.axes, strict=True):  # it may be matched by another name
            places = assignment.costs.dimensions[k].places
            if axis and axis.key_set.isdisjoint(places):
                axes += [twin for twin in axis.twins if not twin.key_set.isdisjoint(places)]
        if not part.over and part.stated.size > 1:
            axes = list(table.axes)
        axes += filter(None, [table.latest])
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


def guessed_plans(assignment: Assignment) -> list[Area]:
    """The tables that hold something, and only look like a plan."""
    parts = (part for use in assignment.with_role(Role.PLAN) for part in use.parts)
    held = (part.table for part in parts if part.cells.roles.any())
    return [table.area for table in held if not is_called_plan(table)]
