"""Composes the Problem from the tables and their roles."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.core.model.parts import Margin
from dtp_xl.core.model.problem import Problem
from dtp_xl.limits import check_size
from dtp_xl.reading import labels
from dtp_xl.reading.compose import remarks
from dtp_xl.reading.compose.amounts import AmountReader
from dtp_xl.reading.compose.drafted import in_order, problem_of
from dtp_xl.reading.compose.names import dimension_names, end_nouns, ends_of, item_labels
from dtp_xl.reading.compose.scales import scales_of
from dtp_xl.reading.compose.sources import cost_of_rows, plan_cells, plan_of, sources_of, used_by
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.draft import Draft, missing_items
from dtp_xl.reading.roles.figures import FigureReader
from dtp_xl.reading.roles.meanings import MEANINGS
from dtp_xl.reading.roles.role import Stage
from dtp_xl.reading.roles.scene import Use
from dtp_xl.reading.roles.sites import Sites
from dtp_xl.reading.selection import Role
from dtp_xl.sheets.values import Fault, ValueReader, cell_list
from dtp_xl.wording import count, number


def compose(
    assignment: Assignment, decimal_mark: str | None, maximize: bool, closed: Sequence[float] = ()
) -> Reading:
    """Without margins, it is an assignment problem. A cost among `closed` closes its route."""
    return _Composer(assignment, decimal_mark, closed).reading(maximize)


class _Composer:
    def __init__(self, assignment: Assignment, decimal_mark: str | None, closed: Sequence[float]):
        self._closed = closed
        self._assignment, self._costs = assignment, assignment.costs
        self._dimensions = self._costs.dimensions
        check_size(sum(math.prod(part.shape) for part in self._costs.parts), len(self._dimensions))
        uses = [*assignment.margins.values(), *(u for u in assignment.uses if u.role != Role.PLAN)]
        parts = [*self._costs.parts, *(part for use in uses for part in use.parts)]
        self._cells = ValueReader([part.cells for part in parts], decimal_mark)
        self._scales = scales_of(assignment, self._cells)
        self._reader = FigureReader(self._cells, self._scales.factors)
        self._order = _order(assignment)
        self._notes = list(self._scales.notes)
        self._parallel = self._has_signs = False

    def reading(self, maximize: bool) -> Reading:
        assignment, costs, order = self._assignment, self._costs, self._order
        maximize = maximize or remarks.says_maximize(costs.table, self._notes)
        names = dict(zip(order, dimension_names(assignment, order), strict=True))
        items = [item_labels(assignment, k, order.index(k)) for k in range(len(order))]
        problem = self._problem(names, items, maximize)
        notes = [*self._notes, *remarks.on_costs(assignment)]
        notes += [note for own in items[costs.is_network :] for note in labels.near_twins(own)]
        paid = cost_of_rows(assignment) if self._parallel and not self._scales.factors else None
        source, destination = ends_of(assignment)
        return Reading(
            problem,
            costs.layout,
            sources_of(assignment, names, maximize and not assignment.with_role("price", "sale")),
            notes,
            plan=plan_of(assignment, order) if not self._parallel or paid is not None else None,
            plan_cost=paid,
            find_plan_cells=lambda: None if self._parallel else plan_cells(assignment, order),
            dimension_names=[name for _, name in sorted(names.items())],
            grid_axes=(1, 0) if order[:2] == [1, 0] else (0, 1),
            ends=(order.index(source), order.index(destination)),
            nouns=end_nouns(assignment),
            unit=self._scales.target,
            used=used_by(assignment, order, self._scales),
            demand=None if self._has_signs else _demand(assignment, order),
        )

    def _problem(self, names: dict[int, str], items: list[list[str]], maximize: bool) -> Problem:
        costs, order = self._costs, self._order
        self._cells.faults += [fault for part in costs.parts for fault in labels.blank_labels(part)]
        margins = self._margins()
        if maximize and margins.keys() >= {0, 1}:
            margins = _with_unsold_supply(margins, self._assignment.scene.ends)
        values = [self._reader.read(part, "cost") for part in costs.parts]
        for figure in self._closed:
            marks = [part.readable & (part.numbers == figure) for part in costs.parts]
            for own, marked in zip(values, marks, strict=True):
                own[marked.reshape(own.shape)] = np.inf
            routes = count(int(sum(map(np.sum, marks))), "route")
            self._notes.append(
                f"As you said, a cost of {number(figure)} closes its route: {routes}."
            )
        self._parallel = self._has_parallel_routes()
        options: dict[str, Any] = {"names": list(names.values()), "maximize": maximize}
        options["labels"] = [items[k] for k in order]
        further = [u for u in self._assignment.uses if u.role not in (Role.PLAN, Role.CEILING)]
        amounts = self._assignment.margins.values()
        further = [*(replace(use, role=rule) for use in amounts for rule in use.rules), *further]
        is_sparse = math.prod(d.size for d in self._dimensions) > 2 * sum(v.size for v in values)
        if not (self._parallel or costs.is_network or further or is_sparse):
            self._notes += self._cells.finish()
            return Problem(self._block(values), in_order(margins, order, False), **options)
        draft = Draft(self._assignment.scene, values, self._reader, margins, items)
        for stage in Stage:
            for use in (use for use in further if MEANINGS[use.role].stage == stage):
                MEANINGS[use.role].enter(draft, use)
            if stage == Stage.FIGURES:
                self._scales.apply_by_route(draft)
        remarks_on_cells = self._cells.finish()
        problem = problem_of(draft, order, options)
        self._notes += [*draft.notes, *remarks_on_cells]
        return problem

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
                self._cells.faults += labels.repeated_labels(part)
            elif (later := labels.repeats(part.routes)[0]).size:
                cells = cell_list([part.cells.cell(row) for row in later[:12].tolist()], later.size)
                if not self._assignment.with_role("band"):
                    self._notes.append(
                        f"A route that is listed again is a parallel route: {cells}."
                    )
                parallel = True
        return parallel

    def _margins(self) -> dict[int, Margin]:
        uses = self._assignment.margins
        if not uses:
            self._notes.append("It is read as an assignment problem: each item has the amount 1.")
            return {k: Margin((k,), np.ones(self._dimensions[k].size)) for k in (0, 1)}
        if self._costs.is_network:
            self._check_network(uses)
        margins = {k: self._margin(uses[k]) for k in self._order if k in uses}
        return {0: self._unlimited()} | margins if self._assignment.is_unlimited else margins

    def _unlimited(self) -> Margin:
        costs, period = self._costs, self._assignment.scene.period
        over = (0,) if period is None else (0, period)
        amounts = np.full([self._dimensions[k].size for k in over], np.inf)
        if costs.is_network:
            amounts[Sites(costs).receive] = 0
        self._notes.append("As you said, the sources have no limit.")
        return Margin(over, amounts, "<=")

    def _margin(self, use: Use) -> Margin:
        assignment, costs = self._assignment, self._costs
        amounts = AmountReader(assignment, self._reader, use).read(assignment.ceilings_of(use))
        self._notes += amounts.notes
        self._has_signs |= use.role == Role.DEMAND and amounts.senses is not None
        repeated = use.table.block is costs.table.block and use.table.shape == "route list"
        if repeated and len(costs.parts) == 1 and not use.is_summed:
            self._cells.faults += labels.misspelt(
                use.parts[0], costs.parts[0].routes, self._dimensions
            )
        return Margin(use.over, amounts.values, amounts.senses, amounts.ceilings)

    def _check_network(self, uses: dict[int, Use]) -> None:
        for use in (use for k, use in uses.items() if k > 1):
            text = "has amounts for something other than places, which a network cannot have."
            cure = 'Head it Max or Min, or give it the role "ignore".'
            self._cells.faults.append(Fault(use.table.area, f"{text} {cure}"))
        if 0 in uses and not set(uses[0].over[1:]) <= set(uses[1].over[1:]):
            text = "is split by something that the demands are not, which a network cannot have."
            cure = "Add its figures up, or give each part a place of its own."
            self._cells.faults.append(Fault(uses[0].table.area, f"{text} {cure}"))


def _with_unsold_supply(margins: dict[int, Margin], ends: tuple[int, int]) -> dict[int, Margin]:
    """Where the demands are the most that can be sold, a larger supply need not all go."""
    supply, demand = (margins[end] for end in ends)
    is_larger = np.sum(supply.amounts) > np.sum(demand.amounts)
    if is_larger and supply.sense is None and np.all(demand.sense == "<="):
        return margins | {ends[0]: replace(supply, sense="<=")}
    return margins


def _order(assignment: Assignment) -> list[int]:
    """The dimensions as the Problem has them: sources first, but a full list's as it is written."""
    costs, margins = assignment.costs, assignment.margins
    dimensions, order = costs.dimensions, list(range(len(costs.dimensions)))
    if costs.is_network or 0 not in margins or costs.layout == "given ranges":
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


def _demand(assignment: Assignment, order: list[int]) -> int | None:
    """Its place among the Problem's families of margins."""
    if assignment.is_unlimited:
        return 1
    families = [assignment.margins[k] for k in order if k in assignment.margins]
    hints = [use.table.hint for use in families]
    if Hint.DEMAND in hints:
        return hints.index(Hint.DEMAND) if hints.count(Hint.DEMAND) == 1 else None
    demands = assignment.margins.get(1)
    is_turned = demands is None or demands.table.hint in (Hint.SUPPLY, Hint.CAPACITY)
    return None if demands is None or is_turned else families.index(demands)
