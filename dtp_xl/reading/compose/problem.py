"""Composes the Problem from the tables and their roles."""

import math
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.core.model.parts import Margin
from dtp_xl.core.model.problem import Problem
from dtp_xl.limits import check_size
from dtp_xl.reading.compose import labels, remarks
from dtp_xl.reading.compose.amounts import AmountReader
from dtp_xl.reading.compose.routes import FURTHER, RouteReader, missing_items
from dtp_xl.reading.compose.sources import cost_of_rows, plan_cells, plan_of, sources_of
from dtp_xl.reading.compose.switches import close_switched_off
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.roles.rates import StatedRate
from dtp_xl.reading.roles.role import Role, Use
from dtp_xl.sheets.values import Fault, ValueReader, cell_list


def compose(
    assignment: Assignment, decimal_mark: str | None, maximize: bool, rate: StatedRate | None = None
) -> Reading:
    """Without margins, it is an assignment problem: each item has the amount 1."""
    return _Composer(assignment, decimal_mark, rate).reading(maximize)


class _Composer:
    def __init__(self, assignment: Assignment, decimal_mark: str | None, rate: StatedRate | None):
        self._assignment, self._costs, self._rate = assignment, assignment.costs, rate
        self._dimensions = self._costs.dimensions
        check_size(sum(math.prod(part.shape) for part in self._costs.parts), len(self._dimensions))
        uses = [*assignment.margins.values(), *assignment.with_role(*FURTHER, Role.CEILING)]
        parts = [*self._costs.parts, *(part for use in uses for part in use.parts)]
        self._reader = ValueReader([part.cells for part in parts], decimal_mark)
        self._order = _order(assignment)
        self._notes: list[str] = []
        self._parallel = False

    def reading(self, maximize: bool) -> Reading:
        assignment, costs, order = self._assignment, self._costs, self._order
        maximize = maximize or remarks.says_maximize(costs.table, self._notes)
        names = labels.dimension_names(assignment, order)
        items = [labels.item_labels(assignment, k, place) for place, k in enumerate(order)]
        problem = self._problem({"names": names, "labels": items, "maximize": maximize})
        notes = [*self._notes, *remarks.on_costs(assignment, self._rate is not None)]
        notes += [note for own in items[costs.is_network :] for note in labels.near_twins(own)]
        paid = cost_of_rows(assignment) if self._parallel and self._rate is None else None
        return Reading(
            problem,
            costs.layout,
            sources_of(assignment, dict(zip(order, names, strict=True)), self._rate, maximize),
            notes,
            plan=plan_of(assignment, order) if not self._parallel or paid is not None else None,
            plan_cost=paid,
            find_plan_cells=lambda: None if self._parallel else plan_cells(assignment, order),
            dimension_names=[name for _, name in sorted(zip(order, names, strict=True))],
            grid_axes=(1, 0) if order[:2] == [1, 0] else (0, 1),
        )

    def _problem(self, options: dict[str, Any]) -> Problem:
        assignment, costs, reader = self._assignment, self._costs, self._reader
        reader.faults += [fault for part in costs.parts for fault in labels.blank_labels(part)]
        margins = self._margins()
        values = [reader.read(part.cells, "cost") for part in costs.parts]
        for part, own in zip(costs.parts, values, strict=True):
            self._notes += close_switched_off(part, own)
        self._parallel = self._has_parallel_routes()
        listed = self._parallel or costs.is_network
        further = assignment.with_role(*FURTHER) or assignment.rate or self._rate
        sparse = math.prod(d.size for d in self._dimensions) > 2 * sum(own.size for own in values)
        if not (listed or further or sparse):
            self._notes += reader.finish()
            return Problem(self._block(values), margins, **options)
        routes = RouteReader(assignment, reader, values, self._order)
        parts = routes.parts(self._rate, margins[0])
        self._notes += [*routes.notes, *reader.finish()]
        make = Problem.from_network if costs.is_network else Problem.from_routes
        return make(routes.routes, parts.pop("costs"), margins, **parts, **options)

    def _block(self, values: list[Floats]) -> Floats:
        block = np.full([self._dimensions[k].size for k in self._order], np.inf)
        for part, own in zip(self._costs.parts, values, strict=True):
            for rest in missing_items(part, self._dimensions):
                items = rest | dict(zip(part.over, part.items, strict=True))
                block[tuple(np.broadcast_to(items[k], own.shape) for k in self._order)] = own
        return block

    def _has_parallel_routes(self) -> bool:
        """A route that a list gives twice is two. In a grid, a label given twice is a slip."""
        parallel = False
        for part in self._costs.parts:
            if part.table.shape != "route list":
                self._reader.faults += labels.repeated_labels(part)
            elif (later := labels.repeats(part.routes)[0]).size:
                cells = cell_list([part.cells.cell(row) for row in later[:12].tolist()], later.size)
                self._notes.append(f"A route that is listed again is a parallel route: {cells}.")
                parallel = True
        return parallel

    def _margins(self) -> list[Any]:
        """In the order of the dimensions, with None for a free one."""
        uses, order, is_network = self._assignment.margins, self._order, self._costs.is_network
        if not uses:
            self._notes.append("It is read as an assignment problem: each item has the amount 1.")
            ones = (np.ones(dimension.size) for dimension in self._dimensions)
            return [Margin([k], own) if k < 2 else None for k, own in enumerate(ones)]
        if is_network:
            self._check_network(uses)
        spanned = {k for use in uses.values() for k in use.over}
        listed = (k for k in order if k in uses or not (k in spanned or is_network))
        return [self._margin(uses[k]) if k in uses else None for k in listed]

    def _margin(self, use: Use) -> Margin:
        assignment, costs = self._assignment, self._costs
        amounts = AmountReader(assignment, self._reader, use).read(assignment.ceilings_of(use))
        self._notes += amounts.notes
        repeated = use.table.block is costs.table.block and use.table.shape == "route list"
        if repeated and len(costs.parts) == 1 and not use.is_summed:
            self._reader.faults += labels.misspelt(use.parts[0], costs.parts[0].routes, assignment)
        over = [self._order.index(k) for k in use.over]
        return Margin(over, amounts.values, amounts.senses, amounts.ceilings)

    def _check_network(self, uses: dict[int, Use]) -> None:
        for use in (use for k, use in uses.items() if k > 1):
            text = "has amounts for something other than places, which a network cannot have."
            cure = "Head it Max or Min, or leave it out with --ignore."
            self._reader.faults.append(Fault(use.table.area, f"{text} {cure}"))
        if uses[0].over[1:] != uses[1].over[1:]:
            text = "and the demands are not for the same products. In a network, they have to be."
            self._reader.faults.append(Fault(uses[0].table.area, text))


def _order(assignment: Assignment) -> list[int]:
    """The dimensions as the Problem has them: sources first, but a full list's as it is written."""
    costs, margins = assignment.costs, assignment.margins
    dimensions, order = costs.dimensions, list(range(len(costs.dimensions)))
    if costs.is_network or not margins or costs.layout == "given ranges":
        return order
    plain = len(margins) == len(order) and all(len(use.over) == 1 for use in margins.values())
    apart = set(dimensions[0].keys).isdisjoint(dimensions[1].keys)
    if costs.table.shape == "route list" and plain and (apart or dimensions[0].axes[0].is_numeric):
        written = [k for axis in costs.table.axes for k in order if axis in dimensions[k].axes]
        return list(dict.fromkeys([*written, *order]))
    first, second = (margins[k].table.hint for k in (0, 1))
    if first == Hint.DEMAND and second in (Hint.SUPPLY, Hint.CAPACITY):
        order[:2] = [1, 0]
    return order
