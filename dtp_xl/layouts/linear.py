"""Follows a sheet's formulas to express a cell as a weighted sum of the plan's cells."""

import operator
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from dtp_xl.layouts.formula_parser import FormulaError, Node, parse, tokens
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Role, View

_THIS_ROW = re.compile(r"\[\[#This Row\], ?\[(.*)\]\]|\[@\[?(.*?)\]?\]")
_COMPARISONS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_FUNCTIONS = {"SUM", "SUBTOTAL", "SUMPRODUCT", "SUMIF", "SUMIFS", "TRANSPOSE", "MMULT", "INDEX"}
_SUMMING = (9, 109)  # SUBTOTAL's codes for a sum, as in a table's total row
MOST_CELLS = 2_000_000


@dataclass(frozen=True)
class Term:
    """constant + the sum of weight × plan cell. A cell of data stays unread until it is used."""

    constant: float = 0.0
    weights: dict[int, float] = field(default_factory=dict)
    cell: Area | None = None
    text: str | None = None


Array = list[list[Term]]


class Evaluator:
    """`number(cell)` reads a cell of data; `factor(cell, plan cells)` one that multiplies them."""

    def __init__(
        self,
        book: Book,
        views: dict[str, View],
        plan: dict[Area, int],
        number: Callable[[Area], float],
        factor: Callable[[Area, list[int]], float],
    ) -> None:
        self._book, self._views, self._plan = book, views, plan
        self._number, self._factor = number, factor
        self._terms: dict[Area, Term] = {}
        self._arrays: dict[Area, Array] = {}
        self._open: set[Area] = set()
        self.criteria: dict[Area, str] = {}  # what a cell's SUMIF looks for: its item's label

    def formula(self, cell: Area) -> str:
        return self._views[cell.sheet].sheet.formulas.get((cell.top, cell.left), "")

    def evaluate(self, text: str, at: Area) -> list[Term]:
        """The terms of a reference or a formula, row by row."""
        try:
            return [term for row in self._node(parse(text), at) for term in row]
        except RecursionError:
            raise FormulaError("its chain of formulas is too long") from None

    def plain(self, term: Term) -> Term:
        if term.text is not None:
            raise FormulaError(f'it counts with the text "{term.text}"')
        return term if term.cell is None else Term(self._number(term.cell))

    def _cell(self, cell: Area) -> Term:
        if cell in self._plan:
            return Term(weights={self._plan[cell]: 1.0})
        formula = self.formula(cell)
        if not formula:
            return Term(cell=cell)
        if cell not in self._terms:
            if cell in self._open:
                raise FormulaError(f"{cell} refers to itself")
            self._open.add(cell)
            try:
                self._terms[cell] = self._formula_term(formula, cell)
            finally:
                self._open.remove(cell)
        return self._terms[cell]

    def _formula_term(self, formula: str, cell: Area) -> Term:
        names = (text for kind, text in tokens(formula) if kind == "reference")
        arrays = (self._reference(name, cell, strict=False) for name in names)
        if not any(term.weights for array in arrays for row in array for term in row):
            return Term(cell=cell)  # data: its saved value will do, whatever its formula
        result = self._node(parse(formula), cell)
        if len(result) * len(result[0]) != 1:
            raise FormulaError(f"{cell} gives a whole range")
        return result[0][0]

    def _reference(self, text: str, at: Area, strict: bool = True) -> Array:
        if text.upper() in ("TRUE", "FALSE"):
            return [[Term(float(text.upper() == "TRUE"))]]
        column = _THIS_ROW.sub(lambda match: f"[{match[1] or match[2]}]", text)
        areas = self._book.areas(column, at.sheet)
        if areas is None:
            if (
                name := self._book.name(text.rpartition("!")[2], at.sheet)
            ) and "#" not in name.refers_to:
                return self._node(parse(name.refers_to), at)
            if strict:
                raise FormulaError(f"it refers to {text}, which is not a range in this workbook")
            return []
        if column != text:
            areas = [replace(areas[0], top=at.top, bottom=at.top)]
        if len(areas) > 1:
            return [[term for area in areas for row in self._area(area) for term in row]]
        return self._area(areas[0])

    def _area(self, area: Area) -> Array:
        if area not in self._arrays:
            sheet = self._views[area.sheet].sheet
            cut = area
            if area.size > 50_000:  # whole columns: nothing lies beyond the data and the plan
                planned = [cell for cell in self._plan if cell.sheet == area.sheet]
                used = sheet.filled(replace(area, left=1, right=max(200, area.right))) or area
                bottom = max([used.bottom, *(cell.bottom for cell in planned)])
                right = max([int(sheet.columns[-1]), *(cell.right for cell in planned)])
                cut = replace(area, bottom=min(area.bottom, bottom), right=min(area.right, right))
            if cut.size > MOST_CELLS:
                raise FormulaError(f"{area} is too large to follow")
            terms = [self._cell(cell) for cell in cut.cells()]
            width = cut.shape[1]
            self._arrays[area] = [terms[i : i + width] for i in range(0, len(terms), width)]
        return self._arrays[area]

    def _node(self, node: Node, at: Area) -> Array:
        if node.kind == "number":
            return [[Term(float(node.text))]]
        if node.kind == "text":
            return [[Term(text=node.text)]]
        if node.kind == "reference":
            return self._reference(node.text, at)
        if node.kind == "function" and node.text not in _FUNCTIONS:
            raise FormulaError(f"it uses {node.text}")
        parts = [self._node(part, at) for part in node.parts]
        if node.kind == "operator":
            return _each(lambda left, right: self._operate(node.text, left, right), *parts)
        if node.text in ("SUMIF", "SUMIFS") and len(parts) > 1:
            return [[self._sum_if(node, parts, at)]]
        if node.text == "SUBTOTAL" and parts and parts[0][0][0].constant in _SUMMING:
            if self._views[at.sheet].sheet.hidden_rows:
                raise FormulaError("its SUBTOTAL may leave out hidden rows")
            return self._function("SUM", parts[1:])
        return self._function(node.text, parts)

    def _function(self, name: str, parts: list[Array]) -> Array:
        flat = [term for part in parts for row in part for term in row]
        if name == "SUM":
            return [[self._sum(term for term in flat if not self._is_word(term))]]
        if name == "SUMPRODUCT" and parts:
            # The plan goes first, so that each cell of data is seen to multiply it.
            first, *others = sorted(parts, key=lambda p: not any(t.weights for r in p for t in r))
            for other in others:
                if (len(other), len(other[0])) != (len(first), len(first[0])):
                    raise FormulaError("the ranges in its SUMPRODUCT differ in size")
                first = _each(self._product_or_zero, first, other)
            return [[self._sum(term for row in first for term in row)]]
        if name == "TRANSPOSE" and len(parts) == 1:
            return [list(column) for column in zip(*parts[0], strict=True)]
        if name == "MMULT" and len(parts) == 2 and len(parts[0][0]) == len(parts[1]):
            columns = list(zip(*parts[1], strict=True))
            return [[self._sum(map(self._multiply, row, c)) for c in columns] for row in parts[0]]
        if name == "INDEX" and len(parts) == 3 and not any(p[0][0].weights for p in parts[1:]):
            row, column = (int(self.plain(part[0][0]).constant) for part in parts[1:])
            rows = parts[0][row - 1 : row] if row else parts[0]
            picked = [line[column - 1 : column] if column else line for line in rows]
            if picked and picked[0]:
                return picked
        raise FormulaError(f"it uses {name} in an unusual way")

    def _sum_if(self, node: Node, parts: list[Array], at: Area) -> Term:
        places = list(range(len(parts)))
        if node.text == "SUMIF":
            places = [places[2 % len(parts)], 0, 1]
        summed, *tests = ([term for row in parts[place] for term in row] for place in places)
        chosen = np.ones(len(summed), bool)
        for place, tested, wanted in zip(places[2::2], tests[::2], tests[1::2], strict=False):
            if len(wanted) > 1:  # Excel takes the cell that is in line with the formula
                wanted = [
                    t for t in wanted if t.cell and (t.cell.top == at.top or t.cell.left == at.left)
                ]
            if len(wanted) != 1 or len(tested) != len(summed):
                raise FormulaError(f"the ranges in its {node.text} do not line up")
            label = self._shown(wanted[0])
            if re.search(r"^[<>=]|[*?]", label) and node.parts[place].kind != "reference":
                raise FormulaError(f'its {node.text} looks for "{label}"')
            # Excel ignores case here, but not spaces.
            chosen &= [self._shown(term).casefold() == label.casefold() for term in tested]
            self.criteria.setdefault(at, label)
        return self._sum(summed[place] for place in np.flatnonzero(chosen).tolist())

    def _shown(self, term: Term) -> str:
        if term.weights:
            raise FormulaError("it compares the plan's amounts")
        if term.cell is None:
            return f"{term.constant:.15g}" if term.text is None else term.text
        view = self._views[term.cell.sheet]
        place = view.sheet.place(term.cell.top, term.cell.left)
        if place is not None and view.roles[place] == Role.FAULT:
            self._number(term.cell)  # records the fault
        return "" if place is None else view.shown(*place)

    def _is_word(self, term: Term) -> bool:
        if term.cell is None:
            return False
        return self._views[term.cell.sheet].role_at(term.cell) not in (Role.NUMBER, Role.FAULT)

    def _product_or_zero(self, left: Term, right: Term) -> Term:
        if not (left.weights or right.weights) and (self._is_word(left) or self._is_word(right)):
            return Term()
        return self._multiply(left, right)

    def _operate(self, sign: str, left: Term, right: Term) -> Term:
        if sign in "+-":
            return self._sum([left, _scaled(self.plain(right), 1 if sign == "+" else -1)])
        if sign == "*":
            return self._multiply(left, right)
        if sign in ("=", "<>"):
            same = label_key(self._shown(left)) == label_key(self._shown(right))
            return Term(float(same == (sign == "=")))
        if sign == "&":
            return Term(text=self._shown(left) + self._shown(right))
        left, right = self.plain(left), self.plain(right)
        if right.weights or (left.weights and sign != "/"):
            raise FormulaError("it is not a plain sum of the plan's amounts")
        if sign in _COMPARISONS:
            return Term(float(_COMPARISONS[sign](left.constant, right.constant)))
        try:
            if sign == "/":
                return _scaled(left, 1 / right.constant)
            return Term(float(left.constant**right.constant))
        except (ZeroDivisionError, OverflowError, TypeError):
            raise FormulaError("it has no value") from None

    def _multiply(self, left: Term, right: Term) -> Term:
        if left.weights and right.weights:
            raise FormulaError("it multiplies the plan's amounts by each other")
        varying, fixed = (left, right) if left.weights else (right, left)
        if varying.weights and fixed.cell is not None:
            return _scaled(varying, self._factor(fixed.cell, list(varying.weights)))
        return _scaled(self.plain(varying), self.plain(fixed).constant)

    def _sum(self, terms: Iterable[Term]) -> Term:
        constant, weights = 0.0, dict[int, float]()
        for term in map(self.plain, terms):
            constant += term.constant
            for variable, weight in term.weights.items():
                weights[variable] = weights.get(variable, 0.0) + weight
        return Term(constant, weights)


def _scaled(term: Term, factor: float) -> Term:
    weights = {variable: weight * factor for variable, weight in term.weights.items()}
    return Term(term.constant * factor if term.constant else 0.0, weights)


def _each(combine: Callable[[Term, Term], Term], *pair: Array) -> Array:
    """Cell by cell; a single row or column is repeated, as in an array formula."""
    height, width = max(len(side) for side in pair), max(len(side[0]) for side in pair)
    if any(len(side) not in (1, height) or len(side[0]) not in (1, width) for side in pair):
        raise FormulaError("its ranges differ in size")
    return [
        [combine(*(side[i % len(side)][j % len(side[0])] for side in pair)) for j in range(width)]
        for i in range(height)
    ]
