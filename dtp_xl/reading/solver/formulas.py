"""Follows a sheet's formulas to express a cell as a weighted sum of the plan's cells."""

import re
from collections.abc import Callable
from dataclasses import replace

from dtp_xl.reading.solver.arithmetic import Arithmetic
from dtp_xl.reading.solver.functions import Functions
from dtp_xl.reading.solver.parser import FormulaError, SyntaxNode, addends, parse, tokens
from dtp_xl.reading.solver.terms import Array, Expression, each, flat, scaled, varies
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import HIDDEN_FORMULA, Book, CellType

MOST_CELLS = 2_000_000
_THIS_ROW = re.compile(r"\[\[#This Row\], ?\[(.*)\]\]|\[@\[?(.*?)\]?\]")
_DEEPEST = 30  # cells followed by recursion; a longer chain is taken up from its far end
# What these return is not among the cells that they name, and so could be anywhere.
_ROAMING = ("OFFSET", "INDIRECT")


class _TooDeepError(Exception):
    def __init__(self, cell: Area) -> None:
        super().__init__()
        self.cell = cell


class Evaluator:
    """`check_hidden` is told of each cell whose formula is hidden, before its value is taken.

    `stand_ins` are taken for their cells, whose formulas are then not followed.
    """

    def __init__(
        self,
        book: Book,
        plan: dict[Area, int],
        arithmetic: Arithmetic,
        check_hidden: Callable[[Area], None],
        stand_ins: dict[Area, Expression],
    ) -> None:
        self._check_hidden = check_hidden
        self._book, self._plan, self._views = book, plan, arithmetic.views
        self.arithmetic, self._functions = arithmetic, Functions(arithmetic)
        self.followed = dict(stand_ins)  # the formulas so far
        self._arrays: dict[Area, tuple[Array, bool]] = {}  # each with whether the plan is in it
        self._open: list[Area] = []
        self._resolved: dict[tuple[str, str], list[Area] | None] = {}

    def formula(self, cell: Area) -> str:
        return self._views[cell.sheet].sheet.formulas.get((cell.top, cell.left), "")

    def criterion(self, cell: Area) -> str:
        """What the cell's SUMIF looks for: its item's label."""
        return self._functions.criteria.get(cell, "")

    def evaluate(self, formula: str | SyntaxNode | Area, at: Area) -> list[Expression]:
        """The terms of a reference or a formula, row by row."""
        waiting: dict[Area, None] = {}
        while True:
            try:
                if not waiting and isinstance(formula, Area):
                    return [self._cell(formula)]
                if not waiting and not isinstance(formula, Area):
                    return flat(
                        self._node(parse(formula) if isinstance(formula, str) else formula, at)
                    )
                self._cell(next(reversed(waiting)))
                waiting.popitem()
            except _TooDeepError as deep:
                if deep.cell in waiting:
                    raise FormulaError("it refers to itself", deep.cell) from None
                waiting[deep.cell] = None
            except RecursionError:
                raise FormulaError("its brackets or names are nested too deeply") from None

    def _cell(self, cell: Area) -> Expression:
        if cell in self._plan:
            return Expression(weights={self._plan[cell]: 1.0})
        formula = self.formula(cell)
        if formula == HIDDEN_FORMULA:
            self._check_hidden(cell)
        if formula in ("", HIDDEN_FORMULA):
            return Expression(cell=cell)
        if cell not in self.followed:
            if cell in self._open:
                raise FormulaError("it refers to itself", cell)
            if len(self._open) >= _DEEPEST:
                raise _TooDeepError(cell)
            self._open.append(cell)
            try:
                self.followed[cell] = self._formula_term(formula, cell)
            except FormulaError as error:
                error.cell = error.cell or cell
                raise
            finally:
                self._open.pop()
        return self.followed[cell]

    def _formula_term(self, formula: str, cell: Area) -> Expression:
        parts = tokens(formula)
        names = [text for kind, text in parts if kind == "reference"]
        planned = [self._holds_plan(name, cell) for name in names]
        roams = any(kind == "function" and text.upper() in _ROAMING for kind, text in parts)
        if not any(planned) and not roams:
            return self._data(formula, cell)
        try:
            result = self._node(parse(formula), cell)
        except FormulaError:
            if any(planned):
                raise
            return Expression(cell=cell)
        if len(result) * len(result[0]) != 1:
            raise FormulaError("it gives a whole range")
        return result[0][0]

    def _data(self, formula: str, cell: Area) -> Expression:
        """Its saved value will do, whatever its formula. Only without one is it worked out."""
        sheet = self._views[cell.sheet].sheet
        place = sheet.place(cell.top, cell.left)
        if place is not None and sheet.kinds[place] == CellType.UNSAVED:
            try:
                (term,) = flat(self._node(parse(formula), cell))
            except (FormulaError, ValueError):
                return Expression(cell=cell)
            return term
        return Expression(cell=cell)

    def areas(self, text: str, at: Area) -> list[Area] | None:
        column = _THIS_ROW.sub(lambda match: f"[{match[1] or match[2]}]", text)
        if (column, at.sheet) not in self._resolved:
            self._resolved[column, at.sheet] = self._book.areas(column, at.sheet)
        areas = self._resolved[column, at.sheet]
        if areas is None or column == text:
            return areas
        return [replace(areas[0], top=at.top, bottom=at.top)]

    def _holds_plan(self, text: str, at: Area) -> bool:
        if (areas := self.areas(text, at)) is not None:
            return any([self._area(area)[1] for area in areas])  # noqa: C419 (follow them all)
        named = self._named_formula(text, at)
        parts = tokens(named or "")
        return any(self._holds_plan(part, at) for kind, part in parts if kind == "reference")

    def _named_formula(self, text: str, at: Area) -> str | None:
        name = self._book.name(text.rpartition("!")[2], at.sheet)
        return name.refers_to if name and "#" not in name.refers_to else None

    def _reference(self, text: str, at: Area) -> Array:
        if text.upper() in ("TRUE", "FALSE"):
            return [[Expression(float(text.upper() == "TRUE"))]]
        areas = self.areas(text, at)
        if areas is None:
            if (named := self._named_formula(text, at)) is None:
                raise FormulaError(f"it refers to {text}, which is not a range in this workbook")
            return self._node(parse(named), at)
        if len(areas) > 1:
            return [flat(*(self._area(area)[0] for area in areas))]
        return self._area(areas[0])[0]

    def _area(self, area: Area) -> tuple[Array, bool]:
        if area not in self._arrays:
            sheet = self._views[area.sheet].sheet
            cut = area
            if area.size > 50_000:  # whole columns: nothing lies beyond the data and the plan
                planned = [cell for cell in self._plan if cell.sheet == area.sheet]
                bottom = max([int(sheet.rows[-1]), area.top, *(cell.bottom for cell in planned)])
                right = max([int(sheet.columns[-1]), area.left, *(cell.right for cell in planned)])
                if used := sheet.filled(replace(area, left=1, right=max(200, area.right))):
                    bottom = max([used.bottom, *(cell.bottom for cell in planned)])
                cut = replace(area, bottom=min(area.bottom, bottom), right=min(area.right, right))
            if cut.size > MOST_CELLS:
                raise FormulaError(f"{area} has over {MOST_CELLS:,} cells, too many to follow")
            terms = [self._cell(cell) for cell in cut.cells()]
            width = cut.shape[1]
            array = [terms[i : i + width] for i in range(0, len(terms), width)]
            self._arrays[area] = array, varies(array)
        return self._arrays[area]

    def _node(self, node: SyntaxNode, at: Area) -> Array:
        do = self.arithmetic
        if node.kind == "number":
            return [[Expression(float(node.text))]]
        if node.kind == "text":
            return [[Expression(text=node.text)]]
        if node.kind == "reference":
            return self._reference(node.text, at)
        if node.kind == "operator" and node.text in "+-":
            signs, parts = zip(*addends(node), strict=True)
            arrays = [self._node(part, at) for part in parts]
            return each(lambda *terms: do.sum(map(scaled, map(do.plain, terms), signs)), *arrays)
        if node.kind == "function" and node.text in ("IFERROR", "IFNA") and node.parts:
            return self._node(node.parts[0], at)  # an error among the data is reported all the same
        if node.kind == "function" and node.text in _ROAMING:
            return self._roam(node, at)
        arrays = [self._node(part, at) for part in node.parts]
        if node.kind == "operator":
            return each(lambda left, right: do.operate(node.text, left, right), *arrays)
        return self._functions.call(node.text, arrays, at)

    def _roam(self, node: SyntaxNode, at: Area) -> Array:
        if node.text == "INDIRECT" and len(node.parts) == 1:
            return self._reference(self.arithmetic.shown(self._node(node.parts[0], at)[0][0]), at)
        start = self.areas(node.parts[0].text, at) if node.parts else None
        if node.text == "INDIRECT" or not start or not 3 <= len(node.parts) <= 5:
            raise FormulaError(f"it uses {node.text} in an unusual way")
        terms = (self._node(part, at)[0][0] for part in node.parts[1:])
        down, across, *size = (int(self.arithmetic.figure(term, "OFFSET")) for term in terms)
        height, width = [*size, *start[0].shape[len(size) :]]
        top, left = start[0].top + down, start[0].left + across
        if min(top, left, height, width) < 1:
            raise FormulaError("its OFFSET leaves the sheet")
        return self._area(Area(start[0].sheet, top, left, top + height - 1, left + width - 1))[0]
