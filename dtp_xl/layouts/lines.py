"""The lines of numbers beside a run of labels, and what each could be: margin, sign or ceiling."""

import re
from collections.abc import Set
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.layouts.survey import Survey
from dtp_xl.layouts.tables import REACH, could_be_header
from dtp_xl.reading import words
from dtp_xl.reading.words import mentions
from dtp_xl.sheets.areas import Area, areas_in_formula
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.values import Fault
from dtp_xl.sheets.view import Cells, Role, View


class Evidence(IntEnum):
    STATED = 0  # a sign or a caption says that it is a margin
    PLAIN = 1
    WEAK = 2  # it looks like a total of something else


@dataclass(eq=False)
class Margin:
    """A candidate for one dimension's amounts; the cells are in the order of its items."""

    amounts: Cells
    header: str = ""
    evidence: Evidence = Evidence.PLAIN
    signs: Cells | None = None
    reversed_signs: bool = False  # written as "available >= shipped"
    ceilings: Cells | None = None
    name: str = ""
    labels: Cells | None = None
    own: bool = False  # beside the costs themselves
    beside_grid: bool = False
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    repeated_in: Area | None = None  # the whole column, if each amount stands in it many times


@dataclass(frozen=True)
class Around:
    """What tells a grid's own lines from margins: the other labels, and the grid's width."""

    survey: Survey
    keys: Set[str] = frozenset()
    width: int = 0
    columns: Set[int] = frozenset()


def header_above(view: View, row: int, column: int, label_column: int) -> str:
    """The text that heads a column, looking up for as long as the labels go on."""
    blank = np.flatnonzero(view.roles[:row, label_column] == Role.BLANK)
    top = max(0, (int(blank[-1]) if blank.size else 0) - 2)
    texts = np.flatnonzero(view.roles[top:row, column] == Role.TEXT)
    return view.label(top + int(texts[-1]), column) if texts.size else ""


def sums_its_row(view: View, row: int, column: int, columns: Set[int]) -> bool:
    """Whether the cell's formula draws on these columns of its own row."""
    formula = view.formula(row, column)
    if not formula or not columns:
        return False
    line = view.area(row, min(columns), row, max(columns))
    return any(line.overlap(area) for area in areas_in_formula(formula, view.sheet.name))


def margins_beside(view: View, rows: Ints, start: int, around: Around) -> list[Margin]:
    """The candidates in line with `rows`: to the right of column `start`, and to its left."""
    found = _Walk(view, rows, start, around).margins(1)
    if around.columns or not found or all(margin.beside_grid for margin in found):
        found += _Walk(view, rows, start, around).margins(-1)
    return found


class _Walk:
    def __init__(self, view: View, rows: Ints, start: int, around: Around) -> None:
        self.view, self.rows, self.start, self.around = view, rows, start, around
        self.top = int(rows.min())
        self.grid: list[int] = []
        self.sums: list[int] = []
        self.signs: list[int] = []
        self.described: list[int] = []
        self.lines: dict[int, str] = {}

    def margins(self, step: int) -> list[Margin]:
        self._walk(step)
        grid = set(self.grid)
        for column in sorted(self.lines, key=lambda column: abs(column - self.start)):
            if sums_its_row(self.view, self.top, column, grid | set(self.sums)):
                self.sums.append(column)
                del self.lines[column]
        tops = [column for column, header in self.lines.items() if mentions(header, words.MAXIMUM)]
        amounts = [c for c in self.lines if c not in tops and self._is_amounts(c)]
        if not any(self._evidence(column) <= Evidence.PLAIN for column in amounts):
            amounts, tops = amounts + [top for top in tops if self._is_amounts(top)], []
        margins = [self._margin(column, tops) for column in amounts]
        return [margin for margin in margins if margin is not None]

    def _walk(self, step: int) -> None:
        view, gap, column = self.view, 0, self.start + step
        while 0 < column < view.width - 1 and gap <= REACH and len(self.lines) < 40:
            if column in self.around.columns:
                self.grid.append(column)
                column, gap = column + step, 0
                continue
            roles = view.roles[self.rows, column]
            texts, filled = int((roles == Role.TEXT).sum()), int((roles != Role.BLANK).sum())
            header = self._header(column)
            if 2 * texts > filled and 2 * filled > roles.size and not self._is_margin_typo(column):
                if step < 0 and not self.grid:
                    self.lines.clear()  # those numbers have labels of their own
                # A column of descriptions may stand between labels and amounts.
                if step < 0 or gap or self.lines or self.grid or column > self.start + 3:
                    return
                self.described.append(column)
            elif filled and self._has_other_labels(column):
                return
            elif self._is_grid(column, header):
                self.grid.append(column)
                gap = 0
            elif 2 * (roles == Role.SENSE).sum() > filled:
                self.signs.append(column)
                gap = 0
            elif filled > texts:
                self.lines[column], gap = header, 0
            else:
                gap += 1
            column += step

    def _header(self, column: int) -> str:
        table = self.around.survey.table_at(self.view, self.top, column)
        if table is not None and table.header is not None:
            if text := self.view.label(table.header, column):
                return text
            if table.has_numeric_header:
                return ""
        return header_above(self.view, self.top, column, self.start)

    def _is_margin_typo(self, column: int) -> bool:
        """A column with a margin's caption is the margin, whatever was typed into it."""
        return words.is_amount_caption(self.view.label(self.top - 1, column))

    def _is_grid(self, column: int, header: str) -> bool:
        if label_key(header) in self.around.keys:
            return True
        if self.view.key(self.top - 1, column) in self.around.keys:
            return not self.view.roles[self.rows, column].any()
        table = self.around.survey.table_at(self.view, self.top, column)
        if table is None or table.header is not None or self.around.width < 2:
            return False
        is_own = any(table.left <= own <= table.right for own in self.around.columns)
        return not is_own and column < table.left + self.around.width <= table.right + 1

    def _has_other_labels(self, column: int) -> bool:
        """Whether the column is in line with ours by chance, as part of some other table."""
        view, survey = self.view, self.around.survey
        row = int(self.rows[np.flatnonzero(view.roles[self.rows, column])[0]])
        if view.roles[self.top, self.start] == Role.NUMBER and self.rows.size > 1:
            keys, own = ({view.key(i, j) for i in self.rows} for j in (column, self.start))
            if (
                keys <= {*own, *self.around.keys}
                and len(keys) == len(own)
                and not words.is_caption(self._header(column))
            ):
                return True
        if (table := survey.table_at(view, row, column)) is None:
            beyond = survey.table_at(view, row, column + 1)
            return (
                beyond is not None
                and beyond.labels == column
                and column + 1 not in self.around.columns
            )
        known = (self.start, *self.grid[-1:], *self.lines)
        if any(view.owners[row, column] == view.owners[row, other] for other in known):
            return False
        if table.labels not in (None, self.start, *self.described):
            return True
        if table.labels == table.left - 1 or self._is_grid(column, self._header(column)):
            return False
        is_list = table.right > table.left and (
            table.header is not None or could_be_header(table.across)
        )
        first_header = self._header(table.left)
        return table.top < self.top or (is_list and not words.is_caption(first_header))

    def _is_amounts(self, column: int) -> bool:
        roles = self.view.roles[self.rows, column]
        stated = mentions(self.lines[column], words.AMOUNT)
        return stated or bool(2 * ((roles != Role.BLANK) & (roles != Role.TEXT)).sum() > roles.size)

    def _adds_up_grid(self, column: int) -> bool:
        if not self.grid:
            return False
        grid = np.array(self.grid[-self.around.width :] if self.around.width else self.grid)
        sums = self.view.numbers[self.rows[:, None], grid].sum(axis=1)
        return bool(np.allclose(sums, self.view.numbers[self.rows, column], rtol=1e-9, atol=0))

    def _evidence(self, column: int) -> Evidence:
        header = self.lines[column]
        if mentions(header, words.COST) and not mentions(header, words.DEMAND | {"supply"}):
            return Evidence.WEAK  # "Production cost" is no margin; "Cost \ Demand" may be
        if mentions(header, words.USED) and not mentions(header, words.SUPPLY | words.DEMAND):
            return Evidence.WEAK
        if self._adds_up_grid(column) and any(sign == column + 1 for sign in self.signs):
            return Evidence.WEAK if column + 2 in self.lines else Evidence.STATED
        if mentions(header, words.SUPPLY | words.DEMAND) or column - 1 in self.signs:
            return Evidence.STATED
        if mentions(header, words.TOTAL | words.OTHER_FIGURE | words.COST | words.DISTANCE):
            return Evidence.WEAK
        summing = re.match(r"=?\+?SUM", self.view.formula(self.top, column), re.IGNORECASE)
        if summing or self._adds_up_grid(column):
            return Evidence.WEAK
        stated = mentions(header, words.AMOUNT | words.MINIMUM | words.MAXIMUM)
        return Evidence.STATED if stated else Evidence.PLAIN

    def _margin(self, column: int, tops: list[int]) -> Margin | None:
        header, evidence = self.lines[column], self._evidence(column)
        if evidence == Evidence.WEAK:
            of_costs = self.around.columns and self._adds_up_grid(column)
            if of_costs or mentions(
                header, words.OTHER_FIGURE | words.COST | words.DISTANCE | words.USED
            ):
                return None
        margin = Margin(Cells.line(self.view, self.rows, column), header, evidence)
        margin.own, margin.beside_grid = bool(self.around.columns), bool(self.grid)
        if self.signs:
            sign = min(self.signs, key=lambda sign: (abs(sign - column), sign))
            margin.signs = Cells.line(self.view, self.rows, sign)
            used = [
                *self.grid,
                *self.sums,
                *(c for c in self.lines if self._evidence(c) == Evidence.WEAK),
            ]
            margin.reversed_signs = column < sign and any(sign < c <= sign + 2 for c in used)
        if tops:
            top = min(tops, key=lambda top: abs(top - column))
            margin.ceilings = Cells.line(self.view, self.rows, top)
        return margin
