"""The worksheet functions that are followed. Each takes the values of its arguments."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from fnmatch import fnmatchcase

from dtp_xl.reading.solver.arithmetic import COMPARISONS, Arithmetic
from dtp_xl.reading.solver.parser import FormulaError
from dtp_xl.reading.solver.terms import Array, Expression, each, flat, scaled, varies
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import parse_numeral

_SUMMING = (9, 109)  # SUBTOTAL's codes for a sum, as in a table's total row


def _round(value: float, digits: float = 0, way: Callable[[float], int] | None = None) -> float:
    size = round(abs(value) * 10**digits, 9)
    return math.copysign((way(size) if way else math.floor(size + 0.5)) / 10**digits, value)


# These are not linear, so they may see data only.
_OF_FIGURES: dict[str, Callable[..., float]] = {
    "ABS": abs,
    "SQRT": math.sqrt,
    "INT": math.floor,
    "NOT": lambda value: not value,
    "ROUND": _round,
    "ROUNDUP": lambda value, digits: _round(value, digits, math.ceil),
    "ROUNDDOWN": lambda value, digits: _round(value, digits, math.floor),
}
_OF_LISTS: dict[str, Callable[[list[float]], float]] = {
    "MIN": lambda values: min(values, default=0),
    "MAX": lambda values: max(values, default=0),
    "AND": all,
    "OR": any,
}


class Functions:
    def __init__(self, arithmetic: Arithmetic) -> None:
        self._do = arithmetic
        self._indexes: dict[int, tuple[Array, dict[str, list[int]]]] = {}
        self.criteria: dict[Area, str] = {}  # what a cell's SUMIF looks for: its item's label

    def call(self, name: str, parts: list[Array], at: Area) -> Array:
        method = getattr(self, f"_{name.lower()}_function", None)
        try:
            if method is not None:
                result: Array | Expression = method(at, *parts)
                return [[result]] if isinstance(result, Expression) else result
            if name in _OF_LISTS:
                terms = [term for term in flat(*parts) if not self._do.is_word(term)]
                return [
                    [Expression(float(_OF_LISTS[name]([self._do.figure(t, name) for t in terms])))]
                ]
            if name in _OF_FIGURES:
                function, figure = _OF_FIGURES[name], self._do.figure
                return each(
                    lambda *ts: Expression(float(function(*(figure(t, name) for t in ts)))), *parts
                )
        except (TypeError, ValueError, IndexError, ZeroDivisionError):
            raise FormulaError(f"it uses {name} in an unusual way") from None
        for term in flat(*parts):
            if term.weights:
                self._do.figure(term, name)
        raise FormulaError(f"it uses {name}")

    def _whole(self, array: Array, name: str) -> int:
        return int(self._do.figure(array[0][0], name))

    def _sum_function(self, at: Area, *parts: Array) -> Expression:
        return self._do.sum(term for term in flat(*parts) if not self._do.is_word(term))

    def _average_function(self, at: Area, *parts: Array) -> Expression:
        count = sum(not self._do.is_word(term) for term in flat(*parts))
        return scaled(self._sum_function(at, *parts), 1 / count)

    def _product_function(self, at: Area, *parts: Array) -> Expression:
        terms = sorted(flat(*parts), key=lambda term: not term.weights)
        product, *others = (term for term in terms if not self._do.is_word(term))
        for other in others:
            product = self._do.multiply(product, other)
        return product

    def _subtotal_function(self, at: Area, code: Array, *parts: Array) -> Expression:
        if code[0][0].constant not in _SUMMING:
            raise ValueError
        sheet = self._do.views[at.sheet].sheet
        if any(sheet.geometry.hidden_rows(sheet.extent)):
            raise FormulaError("its SUBTOTAL may leave out hidden rows")
        return self._sum_function(at, *parts)

    def _sumproduct_function(self, at: Area, *parts: Array) -> Expression:
        def product(left: Expression, right: Expression) -> Expression:
            wordy = self._do.is_word(left) or self._do.is_word(right)
            return (
                Expression()
                if wordy and not (left.weights or right.weights)
                else self._do.multiply(left, right)
            )

        # The plan goes first, so that each cell of data is seen to multiply it.
        first, *others = sorted(parts, key=lambda part: not varies(part))
        for other in others:
            if (len(other), len(other[0])) != (len(first), len(first[0])):
                raise FormulaError("the ranges in its SUMPRODUCT differ in size")
            first = each(product, first, other)
        return self._sum_function(at, first)

    def _transpose_function(self, at: Area, array: Array) -> Array:
        return [list(column) for column in zip(*array, strict=True)]

    def _mmult_function(self, at: Area, left: Array, right: Array) -> Array:
        if len(left[0]) != len(right):
            raise ValueError
        columns = self._transpose_function(at, right)
        return [[self._do.sum(map(self._do.multiply, row, c)) for c in columns] for row in left]

    def _index_function(self, at: Area, array: Array, *places: Array) -> Array:
        numbers = [self._whole(place, "INDEX") for place in places]
        if len(numbers) == 1:
            numbers = [0, *numbers] if len(array) == 1 else [*numbers, 0]
        row, column = numbers
        rows = [array[row - 1]] if row else array
        return [[line[column - 1]] if column else line for line in rows]

    def _match_function(self, at: Area, wanted: Array, line: Array, kind: Array) -> Expression:
        if self._do.figure(kind[0][0], "MATCH"):
            raise ValueError
        return Expression(self._index(line).get(self._key(wanted[0][0]), [])[0] + 1)

    def _vlookup_function(self, at: Area, wanted: Array, table: Array, *rest: Array) -> Expression:
        column, kind = rest
        place = self._match_function(at, wanted, [row[:1] for row in table], kind)
        return table[int(place.constant) - 1][self._whole(column, "VLOOKUP") - 1]

    def _hlookup_function(self, at: Area, wanted: Array, table: Array, *rest: Array) -> Expression:
        return self._vlookup_function(at, wanted, self._transpose_function(at, table), *rest)

    def _if_function(self, at: Area, test: Array, yes: Array, no: Array | None = None) -> Array:
        return each(
            lambda t, a, b: a if self._do.figure(t, "IF") else b, test, yes, no or [[Expression()]]
        )

    def _sumif_function(self, at: Area, tested: Array, wanted: Array, *summed: Array) -> Array:
        return self._sumifs_function(at, *(summed or [tested]), tested, wanted)

    def _sumifs_function(self, at: Area, summed: Array, *tests: Array) -> Array:
        width, size = len(summed[0]), len(summed) * len(summed[0])
        if any(len(tested) * len(tested[0]) != size for tested in tests[::2]):
            raise FormulaError("the ranges in its SUMIF do not line up")

        def total(*wanted: Expression) -> Expression:
            pairs = zip(tests[::2], wanted, strict=True)
            first, *others = (self._matching(tested, one) for tested, one in pairs)
            places = sorted(set(first).intersection(*others))
            return self._sum_function(at, [[summed[p // width][p % width] for p in places]])

        criteria = [self._in_line(wanted, at) for wanted in tests[1::2]]
        self.criteria.setdefault(at, ", ".join(self._do.shown(one[0][0]) for one in criteria))
        return each(total, *criteria)

    def _in_line(self, wanted: Array, at: Area) -> Array:
        """Of several criteria, Excel takes the cell that is in line with the formula."""
        cells = [
            t for t in flat(wanted) if t.cell and (t.cell.top == at.top or t.cell.left == at.left)
        ]
        return [cells] if len(cells) == 1 else wanted

    def _matching(self, tested: Array, wanted: Expression) -> list[int]:
        index, key = self._index(tested), self._key(wanted)
        sign, rest = re.fullmatch(r"(?s)(<>|<=|>=|[<>=]|)(.*)", key).groups()  # type: ignore[union-attr]
        if not sign and not re.search(r"[*?~]", rest):
            return index.get(key, [])

        def fits(text: str) -> bool:
            if sign not in COMPARISONS:
                pattern = re.sub(r"~([*?~])|(\[)", lambda m: f"[{m[1] or m[2]}]", rest)
                return fnmatchcase(text, pattern) != (sign == "<>")
            own, limit = parse_numeral(text), parse_numeral(rest)
            if limit is None:
                raise FormulaError(f'its SUMIF looks for "{key}"')
            return own is not None and bool(COMPARISONS[sign](own.value(), limit.value()))

        return [place for text, places in index.items() if fits(text) for place in places]

    def _key(self, term: Expression) -> str:
        """Excel ignores case when it looks for something, but not spaces."""
        return self._do.shown(term).casefold()

    def _index(self, array: Array) -> dict[str, list[int]]:
        if id(array) not in self._indexes:
            places = defaultdict(list)
            for place, term in enumerate(flat(array)):
                places[self._key(term)].append(place)
            self._indexes[id(array)] = array, dict(places)  # kept, so that its id is not reused
        return self._indexes[id(array)][1]
