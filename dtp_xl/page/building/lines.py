"""The columns and rows that could label some figures."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.recipe.describe.rectangles import address
from dtp_xl.recipe.locate.labels import Labels
from dtp_xl.sheets.cells import Kind
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, Role
from dtp_xl.wording import listing

ACROSS = "@across"  # stands for the headers of an entry's columns
MOST_COLUMNS = 60
_DAY = re.compile(r"\d+[-./]\d+[-./]\d+")
NEAREST = 3  # lines on each side of a range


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
        return Labels.of_cells(self.cells, (size, 1) if self.runs_down else (1, size))

    @cached_property
    def texts(self) -> list[str]:
        return [self.labels.texts[item] for item in self.labels.in_order()]

    @cached_property
    def keys(self) -> set[str]:
        return set(self.labels.keys)

    @property
    def is_numeric(self) -> bool:
        return bool(2 * (self.cells.roles == Role.NUMBER).sum() > (self.cells.roles > 0).sum())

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
        is_a_date = self.cells.of(self.cells.view.kinds) == Kind.DATE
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
    """For figures that are in no list. Lines of text come first, and the nearest of them."""
    found = []
    for side, runs_down in (figures, True), (figures.across, False):
        own = [
            Line(address(cells), cells if runs_down else cells.across, runs_down)
            for cells in _full_columns_before(side)
        ]
        texts = [line for line in own if not line.is_numeric]
        found += texts[:NEAREST] or own[-1:]
    return found


def _full_columns_before(figures: Cells) -> Iterator[Cells]:
    view, rows = figures.view, figures.rows
    is_full = view.roles[rows, : figures.columns[0]].all(axis=0)
    return (Cells.line(view, rows, column) for column in np.flatnonzero(is_full)[::-1][:200])


def distinct_rows(items: Sequence[Ints]) -> int:
    """Of some columns of items."""
    if not items:
        return 1
    return len(np.unique(np.column_stack([own.ravel() for own in items]), axis=0))
