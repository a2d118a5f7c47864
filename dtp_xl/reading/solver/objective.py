"""Reads a Solver model's objective: each cell's cost, and the named parts of the total."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.reading.solver import saved_values
from dtp_xl.reading.solver.cell_reader import CellReader
from dtp_xl.reading.solver.linear_model import Objective, cell_error
from dtp_xl.reading.solver.names import UnusableError
from dtp_xl.reading.solver.parser import FormulaError
from dtp_xl.reading.solver.parts import named_parts
from dtp_xl.reading.solver.structure import Structure
from dtp_xl.reading.solver.terms import Expression
from dtp_xl.sheets.areas import Area, joined
from dtp_xl.sheets.values import cell_list
from dtp_xl.sheets.view import Content

MOST_SEARCHED = 2000  # formulas per sheet, when the objective points astray


@dataclass(frozen=True, eq=False)
class _Priced:
    """A total, with the cells of data that multiply each plan cell in it."""

    cell: Area | None
    term: Expression
    prices: dict[int, list[Area]] = field(default_factory=dict)

    @property
    def is_cost(self) -> bool:
        return bool(self.prices) or len(set(self.term.weights.values())) > 1


class ObjectiveReader:
    """`grid_costs` gives the costs that the layout shows beside the plan, if there are any."""

    def __init__(
        self, cells: CellReader, structure: Structure, grid_costs: Callable[[], Area | None]
    ) -> None:
        self._cells, self._structure, self._grid_costs = cells, structure, grid_costs
        self._model, self._plan = cells.model, cells.columns
        self._shared: dict[Area, None] = {}  # figures that each price several cells

    def read(self, maximize: bool) -> Objective:
        priced, notes = self._stated_or_found()
        self._check_not_amounts(priced)
        weights, structure = priced.term.weights, self._structure
        costs = np.array([weights.get(cell, 0.0) for cell in range(len(self._plan))])
        if priced.cell is not None and not self._are_as_typed(priced, costs):
            notes.append(
                f"The unit costs are worked out from the formula in {priced.cell}, and differ from "
                "the figures in the cost cells."
            )
        routes, blank = set(structure.routes), []
        legs = bool(structure.nodes) and all(area.shape[1] == 1 for area in self._model.plan)
        for column, cells in priced.prices.items():
            odd = [cell for cell in cells if self._cells.role(cell) != Content.NUMBER]
            marked = [cell for cell in odd if self._cells.role(cell) != Content.BLANK]
            if column not in routes:
                costs[column] += sum(self._cells.read(cell, "figure") for cell in marked)
            elif len(odd) == len(cells) and legs and not marked:
                blank += odd
            else:
                # A blank closes a route only if no other cell prices it: a surcharge may be blank.
                closing = odd if len(odd) == len(cells) else marked
                costs[column] += sum(self._cells.read(cell, "cost") for cell in closing)
        if blank:
            notes.append(
                f"The legs whose cost is blank are free, as in Solver: {cell_list(blank)}."
            )
        if free := [self._plan[route] for route in structure.routes if route not in weights]:
            notes.append(
                f"Solver's objective leaves out {cell_list(joined(free))}, so they are free."
            )
        parts = []
        if priced.cell is not None and not self._cells.values_only:
            parts = named_parts(priced.cell, self._cells, self._cells.evaluator(self._factor({})))
        shared = list(self._shared) if structure.stores else []
        areas = joined([*(cell for cells in priced.prices.values() for cell in cells), *shared])
        return Objective(
            costs, maximize, priced.term.constant, parts, areas or self._model.plan, notes
        )

    def _stated_or_found(self) -> tuple[_Priced, list[str]]:
        stated = next(iter(self._model.book.areas("solver_opt", self._model.sheet) or []), None)
        priced = None
        try:
            priced = None if stated is None or stated.size > 1 else self._priced(stated)
        except FormulaError as error:
            if stated is not None and "#" not in str(error):
                raise error.refusal(f"Solver's objective in {stated}", stated) from None
        if priced is not None and priced.term.weights:
            whole = priced.is_cost and 2 * len(priced.term.weights) > len(self._plan)
            if whole or not self._structure.is_simple:
                return priced, []
        found = self._search()
        if found is None and priced is not None and priced.term.weights and self._structure.limits:
            return priced, []
        if found is None:
            raise UnusableError("its objective is not the cost of the plan")
        pointed = f"points to {stated}, which is not the plan's cost" if stated else "is lost"
        taken = (
            f"{found.cell} is used"
            if found.cell
            else f"The costs are taken from {self._grid_costs()}"
        )
        return found, [f"Solver's objective {pointed}. {taken} instead."]

    def _factor(self, prices: dict[int, list[Area]]) -> Callable[[Area, list[int]], float]:
        def factor(cell: Area, columns: list[int]) -> float:
            if len(columns) > 1:
                self._shared[cell] = None
                return self._cells.number(cell)
            prices.setdefault(columns[0], []).append(cell)
            return self._typed(cell)

        return factor

    def _typed(self, cell: Area) -> float:
        return self._cells.number(cell) if self._cells.role(cell) == Content.NUMBER else 0.0

    def _priced(self, cell: Area) -> _Priced:
        prices: dict[int, list[Area]] = {}
        model, formula = self._model, cell.absolute
        if self._cells.values_only:
            formula = saved_values.plan_cost(model, self._grid_costs(), cell)
        term = self._cells.evaluator(self._factor(prices)).evaluate(formula, self._cells.home)[0]
        return _Priced(cell, term if term.weights else Expression(), prices)

    def _search(self) -> _Priced | None:
        """The one cell that prices the whole plan; failing that, the layout's costs."""
        found: dict[tuple[float, ...], Area] = {}
        faults = list(self._cells.values.faults)
        for sheet in dict.fromkeys([self._model.sheet, self._plan[0].sheet]):
            for row, column in list(self._model.views[sheet].sheet.formulas)[:MOST_SEARCHED]:
                try:
                    priced = self._priced(Area.cell(sheet, row, column))
                except FormulaError:
                    continue
                weights = priced.term.weights
                if priced.cell and len(priced.prices) == len(weights) == len(self._plan):
                    key = priced.term.constant, *(weights[own] for own in sorted(weights))
                    found.setdefault(key, priced.cell)
        self._cells.values.faults = faults
        if len(found) == 1:
            return self._priced(*found.values())
        if not self._structure.is_simple or (area := self._grid_costs()) is None:
            return None
        weights = dict(enumerate(map(self._typed, area.cells())))
        return _Priced(
            None, Expression(weights=weights), {k: [c] for k, c in enumerate(area.cells())}
        )

    def _are_as_typed(self, priced: _Priced, costs: Floats) -> bool:
        return all(
            math.isclose(costs[column], self._cells.number(cells[0]))
            for column, cells in priced.prices.items()
            if self._cells.role(cells[0]) == Content.NUMBER
        )

    def _check_not_amounts(self, priced: _Priced) -> None:
        """A range that is one column off takes the supplies for costs."""
        sums = [one for family in self._structure.families for one in family]
        amounts = {one.stated.amount for one in sums}
        own = [priced.prices.get(route, []) for route in self._structure.routes]
        slipped = [cells[0] for cells in own if len(cells) == 1 and cells[0] in amounts]
        if slipped and len(set(slipped)) == len(slipped) < len(own):
            raise cell_error(
                priced.cell or slipped[0],
                f"Solver's objective in {priced.cell} takes {cell_list(joined(slipped))} for "
                "costs, but those cells are the amounts of its constraints. Its range seems to "
                "be off by a row or a column: mend the formula.",
            )
