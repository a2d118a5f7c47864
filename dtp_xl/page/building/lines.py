"""The columns and rows that could label some figures."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from dtp_xl.core.arrays import Ints, numbered
from dtp_xl.recipe.describe.rectangles import address
from dtp_xl.recipe.locate.labels import Labels
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, Content
from dtp_xl.wording import listing

ACROSS = "@across"  # stands for the headers of an entry's columns
MOST_COLUMNS = 60
_DAY = re.compile(r"\d+[-./]\d+[-./]\d+")
NEAREST, FARTHEST = 3, 200  # lines on each side of a range that are offered, and looked at


@dataclass(frozen=True, eq=False)
class Line:
    """`name` is how an entry names it: by its header in a list, and else by its range."""

    name: str
    cells: Cells
    runs_down: bool = True
    header: str = ""
    is_before: bool = True  # the figures

    @cached_property
    def labels(self) -> Labels:
        size = self.cells.roles.size
        labels = Labels.of_cells(self.cells, (size, 1) if self.runs_down else (1, size))
        return labels.filled_down() if self.is_grouped else labels

    @property
    def is_grouped(self) -> bool:
        """Whether most labels are followed by blanks, as in a pivot table."""
        is_filled = self.cells.roles.ravel() > 0
        return bool(is_filled[0] and 1 < is_filled.sum() <= is_filled.size / 2)

    @cached_property
    def texts(self) -> list[str]:
        return [self.labels.texts[item] for item in self.labels.in_order()]

    @cached_property
    def keys(self) -> set[str]:
        return set(self.labels.keys)

    @property
    def is_numeric(self) -> bool:
        return bool(2 * (self.cells.roles == Content.NUMBER).sum() > (self.cells.roles > 0).sum())

    @property
    def can_label(self) -> bool:
        """Measurements cannot, but numbers that stand before the figures may be IDs."""
        if not self.is_numeric:
            return bool(self.keys)
        return self.is_before and bool((self.cells.numbers % 1 == 0).all())

    @property
    def is_unique(self) -> bool:
        return len(self.keys) == self.cells.roles.size

    @property
    def is_of_days(self) -> bool:
        is_a_date = self.cells.of(self.cells.view.kinds) == CellType.DATE
        return bool(is_a_date.any()) or all(map(_DAY.match, self.texts[:20]))

    @property
    def title(self) -> str:
        if self.name == ACROSS:
            return "The headers"
        return quoted(self.header) if self.header else self.cells.area.a1

    def __str__(self) -> str:
        return (
            f"{self.title} ({listing([text[:24] for text in self.texts[:2]], 2, len(self.keys))})"
        )


def lines_in_list(figures: Cells, header_row: int, columns: Iterable[int]) -> list[Line]:
    """Of several columns without a header, a recipe can name only the first."""
    view, found = figures.view, dict[str, Line]()
    for column in [*columns][:MOST_COLUMNS]:
        header, cells = view.label(header_row, column), Cells.line(view, figures.rows, column)
        is_before = bool(column < figures.columns[0])
        found.setdefault(header, Line(header, cells, True, header, is_before))
    return list(found.values())


def headers_of(figures: Cells, header_row: int) -> Line:
    return Line(ACROSS, Cells(figures.view, np.array([header_row]), figures.columns), False)


def lines_beside(figures: Cells) -> list[Line]:
    """For figures that are in no list. Those of their own table come first, then further texts."""
    found = []
    for side, runs_down in (figures, True), (figures.across, False):
        columns = list(islice(_label_columns(side), FARTHEST))
        lines = [
            Line(address(cells), cells if runs_down else cells.across, runs_down)
            for cells in columns
        ]
        places = np.array([cells.columns[0] for cells in columns], int)
        is_filled = np.count_nonzero(side.view.roles[side.rows], axis=0)
        own = [
            line for line, at in zip(lines, places, strict=True) if is_filled[at : places[0]].all()
        ]
        texts = [line for line in own if not line.is_numeric]
        further = [line for line in lines[len(own) :] if not line.is_numeric]
        found += [*(texts or own[-1:]), *further][:NEAREST]
    return found


def _label_columns(figures: Cells) -> Iterator[Cells]:
    """The nearest first. A merged label stands only in the first of its rows."""
    view, rows = figures.view, figures.rows
    span = np.arange(max(rows[0] - 1, 0), rows[-1] + 1)
    for column in range(figures.columns[0] - 1, -1, -1):
        is_text = view.roles[span, column] == Content.TEXT
        holders = np.maximum.accumulate(np.where(is_text, span, -1))[rows - span[0]]
        if view.roles[rows, column].all():
            yield Cells.line(view, rows, column)
        elif holders[0] >= 0 and np.unique(holders).size == rows.size > 1:
            yield Cells.line(view, holders, column)
        elif holders[0] == rows[0] and np.unique(holders).size > 1:
            yield Cells.line(view, rows, column)


def distinct_rows(items: Sequence[Ints]) -> int:
    """Of some columns of items."""
    if not items:
        return 1
    (numbers,) = numbered(np.column_stack([own.ravel() for own in items]) + 1)  # -1 is a blank
    return int(numbers.max()) + 1
