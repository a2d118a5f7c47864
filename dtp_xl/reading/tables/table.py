"""The one thing that every shape becomes: numbers indexed by labelled axes, with a caption."""

import hashlib
import re
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading import words
from dtp_xl.reading.hints import VAGUE, Hint, hint_of
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, Content, View

LOOSE = "cells"  # the shape of a setting, a column of words, or whatever else is in no table
_OF_ANY_COST = words.COST | words.PERIOD | words.UNITS | {"value"}
_PERIOD = re.compile(
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|\w*ber)?"
    r"\W*\d*|(?:q|fy|week ?|month ?)\d+\W*\d*|(?:19|20)\d\d(?:-\d\d){0,2}"
)


@dataclass(frozen=True, eq=False)
class TableAxis:
    """`items` has each row's or each column's item, shaped to broadcast; -1 where a label is blank.

    An axis without labels has no `keys`, and is known by its `place`. `twins` are other columns
    that label the same items, as an ID beside a name does.
    """

    name: str
    keys: list[str]
    labels: list[str]
    items: Ints
    line: Cells | None = None  # the cells of the labels, one for each of `items`
    place: tuple[str, bool, bytes] | None = None  # its sheet, its direction and its lines
    twins: tuple["TableAxis", ...] = ()
    combinations: dict[frozenset["TableAxis"], int] = field(default_factory=dict)  # counted so far

    @property
    def size(self) -> int:
        return len(self.keys) or self.items.size

    @property
    def is_numeric(self) -> bool:
        return bool(self.keys) and all(key.isdigit() for key in self.keys[:20])

    @property
    def is_of_periods(self) -> bool:
        return bool(self.keys) and all(map(_PERIOD.fullmatch, self.keys[:20]))

    @property
    def is_of_days(self) -> bool:
        return self.is_of_periods and all(key.count("-") == 2 for key in self.keys[:20])

    @property
    def runs_down(self) -> bool:
        return bool(self.items.shape[1] == 1)

    @cached_property
    def key_set(self) -> frozenset[str]:
        return frozenset(self.keys)

    @property
    def across(self) -> "TableAxis":
        return replace(self, items=self.items.T, twins=tuple(twin.across for twin in self.twins))

    def cell_of(self, item: int) -> Area | None:
        """Where its label first stands."""
        return self.line.cell(int((self.items.ravel() == item).argmax())) if self.line else None


@dataclass(frozen=True, eq=False)
class Table:
    """`caption` is its own header or corner, and `title` what stands above the whole block."""

    shape: str
    cells: Cells
    axes: tuple[TableAxis, ...]
    caption: str
    title: str
    hint: Hint
    block: object  # the same for the tables that were cut from one frame
    signs: Cells | None = None
    signs_reversed: bool = False  # the plan's sum is on the far side of the signs
    adds_up: bool = False  # it is the sum of the grid beside it
    is_margin: bool = False  # it runs along a grid, as a tableau's amounts do
    loose: int = 1 << 30  # the rows from here on may be another table's
    pinned: str = ""  # the role that the user gave it
    is_filtered: bool = False  # the user kept only some of its rows
    factor: float | None = None  # what the user has it multiplied by
    latest: TableAxis | None = None  # of rows with the same labels, the greatest along this holds
    left_out: list[tuple[Area, str]] = field(default_factory=list)  # rows, each with the reason

    @cached_property
    def area(self) -> Area:
        return self.cells.area

    @property
    def sheet(self) -> str:
        return self.cells.view.sheet.name

    @property
    def name(self) -> str:
        """A grid's corner may say only what its rows are, and its title what its numbers are."""
        titled = self.shape in ("grid", "pivot") and self.hint and not hint_of(self.caption)
        return self.title if titled and hint_of(self.title) else self.caption or self.title

    @property
    def meaning(self) -> str:
        """Its name; or its sheet's or its file's, where only that says what its figures are."""
        if hint_of(self.name) not in VAGUE or self.shape == LOOSE or self.hint in VAGUE:
            return self.name
        around = (text for text in self.cells.view.sheet.context if hint_of(text) == self.hint)
        return next(around, self.name)

    @property
    def qualifier(self) -> str:
        """The title, sheet or file that says which cost a column is, if its header does not."""
        if self.shape == LOOSE or not words.is_only(self.caption, _OF_ANY_COST):
            return ""
        around = (self.title, *self.cells.view.sheet.context)
        said = words.COST | words.FIXED | words.HOLDING | words.SHORTAGE | {"penalty"}
        return next((text for text in around if len(text) < 40 and words.mentions(text, said)), "")

    def __str__(self) -> str:
        name = self.meaning if self.shape == "grid" and self.name else self.name
        return f"{quoted(name)} in {self.area}" if name else str(self.area)


def place_of(view: View, rows: Ints) -> tuple[str, bool, bytes]:
    return view.sheet.name, view.swapped, hashlib.blake2b(rows.tobytes()).digest()


def unlabelled_axis(view: View, rows: Ints) -> TableAxis:
    return TableAxis("", [], [], np.arange(rows.size)[:, None], None, place_of(view, rows))


def read_axis(
    view: View, rows: Ints, column: int, name: str = "", fill_down: bool = False
) -> TableAxis:
    """The distinct labels in a column, in the order in which they first appear."""
    line = Cells.line(view, rows, column)
    filled = line.roles[:, 0] != Content.BLANK
    numeric = view.kinds[rows, column] == CellType.NUMBER
    codes = view.values[rows, column]
    if numeric.any() and not numeric.all():
        codes = codes + 1j * numeric
    _, first, inverse = np.unique(codes[filled], return_index=True, return_inverse=True)
    labelled, order = rows[filled][first].tolist(), np.argsort(first).tolist()
    seen: dict[str, int] = {}
    labels, item_of = [], np.empty(first.size, np.intp)
    for code in order:
        key = view.key(labelled[code], column)
        if key not in seen:
            seen[key] = len(seen)
            labels.append(view.label(labelled[code], column))
        item_of[code] = seen[key]
    items = np.full(rows.size, -1)
    items[filled] = item_of[inverse]
    if fill_down:
        items = items[np.maximum.accumulate(np.where(filled, np.arange(rows.size), 0))]
    return TableAxis(name, list(seen), labels, items[:, None], line, place_of(view, rows))
