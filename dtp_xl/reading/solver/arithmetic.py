"""Excel's operators on linear expressions. Whatever would not be linear is refused."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from dtp_xl.reading.solver.parser import FormulaError, NotLinearError
from dtp_xl.reading.solver.terms import Expression, scaled
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Content, View

COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}


@dataclass(frozen=True, eq=False)
class Arithmetic:
    """`number(cell)` reads a cell of data; `factor(cell, plan cells)` one that multiplies them."""

    views: dict[str, View]
    number: Callable[[Area], float]
    factor: Callable[[Area, list[int]], float]

    def plain(self, term: Expression) -> Expression:
        if term.text is not None:
            raise FormulaError(f'it counts with the text "{term.text}"')
        return term if term.cell is None else Expression(self.number(term.cell))

    def figure(self, term: Expression, function: str) -> float:
        """The value of what a function takes, which must not depend on the plan."""
        if term.weights:
            raise NotLinearError(f"it uses {function} on the plan's amounts")
        return self.plain(term).constant

    def shown(self, term: Expression) -> str:
        if term.weights:
            raise NotLinearError("it compares the plan's amounts")
        if term.cell is None:
            return f"{term.constant:.15g}" if term.text is None else term.text
        view = self.views[term.cell.sheet]
        place = view.sheet.place(term.cell.top, term.cell.left)
        if place is not None and view.roles[place] == Content.FAULT:
            self.number(term.cell)  # records the fault
        return "" if place is None else view.shown(*place)

    def is_word(self, term: Expression) -> bool:
        """Whether a sum passes over it."""
        if term.cell is None:
            return term.text is not None
        return self.views[term.cell.sheet].role_at(term.cell) not in (Content.NUMBER, Content.FAULT)

    def operate(self, sign: str, left: Expression, right: Expression) -> Expression:
        if sign in "+-":
            return self.sum([left, scaled(self.plain(right), 1 if sign == "+" else -1)])
        if sign == "*":
            return self.multiply(left, right)
        if sign in ("=", "<>"):
            same = label_key(self.shown(left)) == label_key(self.shown(right))
            return Expression(float(same == (sign == "=")))
        if sign == "&":
            return Expression(text=self.shown(left) + self.shown(right))
        left, right = self.plain(left), self.plain(right)
        if right.weights or (left.weights and sign != "/"):
            what = {"/": "divides by", "^": "takes a power of"}.get(sign, "compares")
            raise NotLinearError(f"it {what} the plan's amounts")
        if sign in COMPARISONS:
            return Expression(float(COMPARISONS[sign](left.constant, right.constant)))
        try:
            if sign == "/":
                return scaled(left, 1 / right.constant)
            return Expression(float(left.constant**right.constant))
        except (ZeroDivisionError, OverflowError, TypeError):
            raise FormulaError("it has no value") from None

    def multiply(self, left: Expression, right: Expression) -> Expression:
        if left.weights and right.weights:
            raise NotLinearError("it multiplies the plan's amounts by each other")
        varying, fixed = (left, right) if left.weights else (right, left)
        if varying.weights and fixed.cell is not None:
            return scaled(varying, self.factor(fixed.cell, list(varying.weights)))
        return scaled(self.plain(varying), self.plain(fixed).constant)

    def sum(self, terms: Iterable[Expression]) -> Expression:
        constant, weights = 0.0, dict[int, float]()
        for term in map(self.plain, terms):
            constant += term.constant
            for variable, weight in term.weights.items():
                weights[variable] = weights.get(variable, 0.0) + weight
        return Expression(constant, weights)
