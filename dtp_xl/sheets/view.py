"""A sheet with each cell's role worked out, seen upright or with rows and columns swapped.

The layouts are written for labels that run down a column. The swapped view lets the same code read
labels that run along a row.
"""

import copy
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Kind, Sheet
from dtp_xl.sheets.text import CLOSED_MARKS, SENSES, clean, label_key, parse_numeral


class Role(IntEnum):
    BLANK = 0
    NUMBER = 1  # also a number held as text
    FAULT = 2  # stands where a number would: an error, or a formula with no value
    MARK = 3  # closes a route, unless it turns out to be a label
    SENSE = 4
    TEXT = 5


def _classify(text: str) -> tuple[Role, float]:
    tidy = clean(text)
    if not tidy:
        return Role.BLANK, 0.0
    if tidy.casefold() in CLOSED_MARKS:
        return Role.MARK, 0.0
    if tidy.casefold().strip("'") in SENSES:
        return Role.SENSE, 0.0
    numeral = parse_numeral(tidy)
    if numeral is None or (tidy[0] == "0" and tidy[1:].isdigit()):  # 007 is a code
        return Role.TEXT, 0.0
    return Role.NUMBER, numeral.value()


class View:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.swapped = sheet, False
        self.kinds, self.values = sheet.kinds, sheet.values
        by_kind = [Role.BLANK, Role.NUMBER, Role.TEXT, Role.FAULT, Role.FAULT, Role.TEXT, Role.TEXT]
        self.roles = np.array(by_kind, np.int8)[sheet.kinds]
        self.numbers: Floats = np.where(sheet.kinds == Kind.NUMBER, sheet.values, 0.0)
        is_text = sheet.kinds == Kind.TEXT
        if is_text.any():
            meanings = np.array([_classify(text) for text in sheet.texts])
            ids = sheet.values[is_text].astype(np.intp)
            self.roles[is_text], self.numbers[is_text] = meanings[ids, 0], meanings[ids, 1]
        self.owners = np.full(sheet.kinds.shape, -1, np.int32)  # the table that each cell is in
        self._keys: dict[int, str] = {}

    @cached_property
    def across(self) -> "View":
        other = copy.copy(self)
        other.swapped = not self.swapped
        for name in ("kinds", "values", "roles", "numbers", "owners"):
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

    def role_at(self, cell: Area) -> Role:
        place = self.sheet.place(cell.top, cell.left)
        return Role.BLANK if place is None else Role(self.roles[place])

    def number_at(self, cell: Area) -> float:
        place = self.sheet.place(cell.top, cell.left)
        return 0.0 if place is None else float(self.numbers[place])

    def shown(self, row: int, column: int) -> str:
        """The cell as its user sees it."""
        kind, value = self.kinds[row, column], self.values[row, column]
        if self.roles[row, column] == Role.BLANK:
            return ""
        return f"{value:.15g}" if kind == Kind.NUMBER else self.sheet.texts[int(value)]

    def label(self, row: int, column: int) -> str:
        return clean(self.shown(row, column))

    def key(self, row: int, column: int) -> str:
        if self.kinds[row, column] <= Kind.NUMBER or self.roles[row, column] == Role.BLANK:
            return self.shown(row, column)
        text = int(self.values[row, column])
        if text not in self._keys:
            self._keys[text] = label_key(self.sheet.texts[text])
        return self._keys[text]

    def formula(self, row: int, column: int) -> str:
        if not self.sheet.formulas:
            return ""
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

    @property
    def roles(self) -> np.ndarray:
        return self.of(self.view.roles)

    @property
    def numbers(self) -> Floats:
        return self.of(self.view.numbers)

    def cell(self, row: int, column: int = 0) -> Area:
        return self.view.cell(self.rows[row], self.columns[column])
