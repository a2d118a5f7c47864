"""Reads the cells of data that a Solver model's formulas use, collecting their faults."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from dtp_xl.reading.solver.arithmetic import Arithmetic
from dtp_xl.reading.solver.formulas import Evaluator
from dtp_xl.reading.solver.linear_model import cell_error
from dtp_xl.reading.solver.names import SolverModel
from dtp_xl.reading.solver.saved_values import UNHIDE
from dtp_xl.reading.solver.terms import Expression
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import HIDDEN_FORMULA, CellType
from dtp_xl.sheets.values import Purpose, ValueReader
from dtp_xl.sheets.view import Cells, Content, View


class CellReader:
    """`stock` are cells with formulas that get columns too, after the plan's."""

    def __init__(
        self,
        model: SolverModel,
        stock: Sequence[Area] = (),
        stand_ins: dict[Area, Expression] | None = None,
    ) -> None:
        self.model, self.home = model, Area.cell(model.sheet, 1, 1)
        cells = dict.fromkeys(cell for area in model.plan for cell in area.cells())
        self.places = {cell: place for place, cell in enumerate(cells)}
        self.columns, self._stand_ins = [*cells, *stock], stand_ins or {}
        self.values_only = len(model.plan) == 1 and (
            not model.book.has_formulas or self._hides_objective()
        )
        self.trusted: dict[Area, None] = {}  # hidden formulas that were taken for data
        self.figures: dict[Area, None] = {}  # the cells of data that formulas have drawn on
        views = {model.views[model.sheet], model.views[model.plan[0].sheet]}
        everything = [Cells(v, np.arange(v.height), np.arange(v.width)) for v in views]
        self.values = ValueReader(everything, model.book.decimal_mark)

    def role(self, cell: Area) -> Content:
        return self.model.views[cell.sheet].role_at(cell)

    def read(self, cell: Area, purpose: Purpose) -> float:
        view = self.model.views[cell.sheet]
        if view.sheet.place(cell.top, cell.left) is None:
            view = View(view.sheet.opened([cell]))
        row, column = view.sheet.place(cell.top, cell.left) or (0, 0)
        value = float(self.values.read(Cells.line(view, np.array([row]), column), purpose)[0, 0])
        return 0.0 if math.isnan(value) else value

    def number(self, cell: Area) -> float:
        """A figure in a formula, where a blank is 0 as in Excel."""
        view = self.model.views[cell.sheet]
        place = view.sheet.place(cell.top, cell.left)
        if place is None or view.roles[place] == Content.BLANK:
            return 0.0
        self.figures[cell] = None
        if view.kinds[place] == CellType.BOOLEAN:
            return float(view.shown(*place) == "TRUE")
        return (
            float(view.values[place])
            if view.kinds[place] == CellType.NUMBER
            else self.read(cell, "figure")
        )

    def evaluator(self, factor: Callable[[Area, list[int]], float] | None = None) -> Evaluator:
        arithmetic = Arithmetic(
            self.model.views, self.number, factor or (lambda c, _: self.number(c))
        )
        return Evaluator(
            self.model.book, self.places, arithmetic, self._check_hidden, self._stand_ins
        )

    def _hides_objective(self) -> bool:
        views, stated = self.model.views, self.model.book.areas("solver_opt", self.model.sheet)
        return any(
            views[cell.sheet].sheet.formulas.get((cell.top, cell.left)) == HIDDEN_FORMULA
            for cell in stated or ()
            if cell.sheet in views
        )

    def _check_hidden(self, cell: Area) -> None:
        """Beside the plan it may well depend on the plan. Elsewhere it is most likely a rate."""
        if cell not in self.trusted and not self.values_only and cell.sheet in self._own_sheets:
            raise cell_error(
                cell,
                f"Solver's model uses {cell}, whose formula is hidden. {UNHIDE}",
            )
        self.trusted[cell] = None

    @cached_property
    def _own_sheets(self) -> set[str]:
        model = self.model
        names = ["solver_opt", *(f"solver_lhs{number}" for number in model.relations)]
        areas = (area for name in names for area in model.book.areas(name, model.sheet) or ())
        return {model.sheet, *(area.sheet for area in (*model.plan, *areas))}
