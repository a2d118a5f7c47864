"""A sheet with each cell's role worked out, seen upright or with rows and columns swapped.

Shapes are written for labels that run down a column. The swapped view lets the same code read
labels that run along a row.
"""

import copy
import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType, Sheet
from dtp_xl.sheets.text import CLOSED_MARKS, SENSES, clean, label_key, parse_numeral


class Content(IntEnum):
    BLANK = 0
    NUMBER = 1  # also a number held as text
    FAULT = 2  # stands where a number would: an error, an unsaved formula, a time, "30 t"
    MARK = 3  # closes a route, unless it turns out to be a label
    SENSE = 4
    TEXT = 5


_DIGIT = re.compile(r"\d")
_WITH_UNIT = re.compile(r"\d[\d.,' ]*(?:t|kg|tons?|tonnes?|units?|pallets?|pcs|km|mi|miles)\.?")
_MISTYPED = re.compile(r"\d[\d.,]*[Oo][\dOo.,]*")  # the letter for a zero
_TIME = re.compile(r"\d+:\d\d(?::\d\d)?")
_BY_KIND = [
    Content.BLANK,
    Content.NUMBER,
    Content.TEXT,
    Content.FAULT,
    Content.FAULT,
    Content.TEXT,
    Content.TEXT,
]


def _classify(text: str) -> tuple[int, float]:
    if text.isascii() and text[:4].isalpha() and (len(text) > 12 or text[-1].isdigit()):
        # No number starts so.
        return Content.TEXT, 0.0
    tidy = clean(text)
    lower = tidy.casefold()
    if not tidy:
        return Content.BLANK, 0.0
    if lower in CLOSED_MARKS:
        return Content.MARK, 0.0
    if lower.strip("'") in SENSES:
        return Content.SENSE, 0.0
    if not _DIGIT.search(tidy) or (tidy[0] == "0" and tidy[1:].isdigit()):  # 007 is a code
        return Content.TEXT, 0.0
    if (numeral := parse_numeral(tidy)) is not None:
        return Content.NUMBER, numeral.value()
    spoilt = _WITH_UNIT.fullmatch(lower) or _TIME.fullmatch(tidy) or _MISTYPED.fullmatch(tidy)
    return Content.FAULT if spoilt else Content.TEXT, 0.0


class View:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.swapped = sheet, False
        self.kinds, self.values = sheet.kinds, sheet.values
        self.roles = sheet.kinds.copy()  # a blank and a number are their own roles
        meanings = np.array([*map(_classify, sheet.texts), (0, 0.0)])
        self.text_numbers: Floats = meanings[:, 1]
        places, roles = sheet.kinds > CellType.NUMBER, meanings[:, 0].astype(np.int8)
        kinds, own = sheet.kinds[places], roles[sheet.values[places].astype(np.int32)]
        read = (kinds == CellType.TEXT) | ((kinds == CellType.DATE) & (own == Content.FAULT))
        self.roles[places] = np.where(read, own, np.array(_BY_KIND, np.int8)[kinds])
        self.names = np.zeros(self.roles.shape, bool)  # of places and the like, and no captions
        self._keys: dict[int, str] = {}
        self._flags: dict[Callable[[str], bool], np.ndarray] = {}

    @cached_property
    def across(self) -> "View":
        other = copy.copy(self)
        other.swapped = not self.swapped
        for name in ("kinds", "values", "roles", "names"):
            setattr(other, name, getattr(self, name).T)
        other.__dict__["across"] = self
        return other

    @property
    def height(self) -> int:
        return int(self.roles.shape[0])

    @property
    def width(self) -> int:
        return int(self.roles.shape[1])

    def area(self, top: int, left: int, bottom: int, right: int) -> Area:
        if self.swapped:
            top, left, bottom, right = left, top, right, bottom
        rows, columns = self.sheet.rows, self.sheet.columns
        corners = rows[top], columns[left], rows[bottom], columns[right]
        return Area(self.sheet.name, *map(int, corners))

    def cell(self, row: int, column: int) -> Area:
        return self.area(row, column, row, column)

    def role_at(self, cell: Area) -> Content:
        place = self.sheet.place(cell.top, cell.left)
        return Content.BLANK if place is None else Content(self.roles[place])

    def number_at(self, cell: Area) -> float:
        place = self.sheet.place(cell.top, cell.left)
        return 0.0 if place is None else float(self.numbers(self.kinds[place], self.values[place]))

    def numbers(self, kinds: np.ndarray, values: Floats) -> Floats:
        """What some cells hold as numbers; 0 for those that hold none."""
        numbers = np.where(kinds == CellType.NUMBER, values, 0.0)
        if (texts := np.asarray(kinds == CellType.TEXT)).any():
            numbers[texts] = self.text_numbers[np.asarray(values)[texts].astype(np.intp)]
        return numbers

    def text_flags(self, test: Callable[[str], bool]) -> np.ndarray:
        """Which of the sheet's texts pass a test."""
        if test not in self._flags:
            self._flags[test] = np.array([*map(test, self.sheet.texts)], bool)
        return self._flags[test]

    def shown(self, row: int, column: int) -> str:
        """The cell as its user sees it."""
        kind, value = self.kinds.item(row, column), self.values.item(row, column)
        if not self.roles.item(row, column):
            return ""
        return f"{value:.15g}" if kind == CellType.NUMBER else self.sheet.texts[int(value)]

    def label(self, row: int, column: int) -> str:
        return clean(self.shown(row, column))

    def wording(self, row: int, column: int) -> str:
        """The label as a caption. A name says nothing, so "Key West" is made one unknown word."""
        label = self.label(row, column)
        if self.names.item(row, column):
            return f"x{''.join(filter(str.isalnum, label.casefold()))}x"
        return label

    def key(self, row: int, column: int) -> str:
        if self.kinds.item(row, column) <= CellType.NUMBER or not self.roles.item(row, column):
            return self.shown(row, column)
        return self.text_key(int(self.values.item(row, column)))

    def text_key(self, text: int) -> str:
        if text not in self._keys:
            self._keys[text] = label_key(self.sheet.texts[text])
        return self._keys[text]

    def formula(self, row: int, column: int) -> str:
        cell = self.cell(row, column)
        return self.sheet.formulas.get((cell.top, cell.left), "")


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells where some rows of a view meet some of its columns."""

    view: View
    rows: Ints
    columns: Ints

    @classmethod
    def line(cls, view: View, rows: Ints, column: int) -> "Cells":
        return cls(view, rows, np.array([column]))

    @property
    def area(self) -> Area:
        rows, columns = self.rows, self.columns
        return self.view.area(rows.min(), columns.min(), rows.max(), columns.max())

    @property
    def across(self) -> "Cells":
        return Cells(self.view.across, self.columns, self.rows)

    def of(self, array: np.ndarray) -> np.ndarray:
        picked: np.ndarray = array[self.rows[:, None], self.columns]
        return picked

    @cached_property
    def roles(self) -> np.ndarray:
        return self.of(self.view.roles)

    @property
    def numbers(self) -> Floats:
        return self.view.numbers(self.of(self.view.kinds), self.of(self.view.values))

    def within(self, area: Area) -> np.ndarray:
        """Marks those that lie in the area."""
        if self.view.swapped:
            return self.across.within(area).T
        sheet = self.view.sheet
        rows, columns = sheet.rows[self.rows], sheet.columns[self.columns]
        is_here = area.sheet.casefold() == sheet.name.casefold()
        return np.outer(
            (area.top <= rows) & (rows <= area.bottom) & is_here,
            (area.left <= columns) & (columns <= area.right),
        )

    def cell(self, row: int, column: int = 0) -> Area:
        return self.view.cell(self.rows[row], self.columns[column])
