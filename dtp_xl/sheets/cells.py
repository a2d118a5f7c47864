"""A workbook as plain cell values: what every host hands in."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.errors import InputError
from dtp_xl.limits import MAX_SHEET_CELLS
from dtp_xl.sheets.areas import Area, parse_area, split_list
from dtp_xl.sheets.geometry import Geometry, KnownGeometry
from dtp_xl.sheets.text import label_key

LONGEST_GAP = 12  # blank lines kept in a row; longer gaps are closed up
HIDDEN_FORMULA = "#HIDDEN"  # stands for one that a protected sheet does not show
MANUAL_NOTE = "Calculation is set to manual, so the saved values of formulas may be old."


class CellType(IntEnum):
    BLANK = 0
    NUMBER = 1
    TEXT = 2
    ERROR = 3
    UNSAVED = 4  # a formula with no saved value
    DATE = 5
    BOOLEAN = 6


@dataclass(frozen=True)
class Special:
    """A cell that is neither a number nor text, with how it is shown."""

    kind: CellType
    text: str


@dataclass(frozen=True, eq=False)
class Sheet:
    """The cells as arrays, with long blank gaps closed up so that a stray cell costs nothing.

    `rows` and `columns` give the real number of each line; a blank line borders every side.
    Where a cell is not a number, `values` holds its place in `texts`.
    """

    name: str
    rows: Ints
    columns: Ints
    kinds: NDArray[np.int8]
    values: Floats
    texts: list[str]
    formulas: Mapping[tuple[int, int], str] = field(default_factory=dict)
    geometry: Geometry = field(default_factory=KnownGeometry)
    file: str = ""  # the name of its file, where several are read as one
    file_prefix: str = ""  # what all their names start with, which says nothing of any one

    @property
    def context(self) -> tuple[str, ...]:
        """The names that can serve as its caption."""
        return self.name.removeprefix(self.file_prefix), self.file.removeprefix(self.file_prefix)

    @property
    def extent(self) -> Area:
        return Area(self.name, 1, 1, int(self.rows[-2]), int(self.columns[-2]))

    def place(self, row: int, column: int) -> tuple[int, int] | None:
        i, j = int(self.rows.searchsorted(row)), int(self.columns.searchsorted(column))
        found = self.rows[i : i + 1].tolist() == [row] and self.columns[j : j + 1].tolist() == [
            column
        ]
        return (i, j) if found else None

    def text_at(self, row: int, column: int) -> str:
        place = self.place(row, column)
        if place is None or self.kinds[place] != CellType.TEXT:
            return ""
        return self.texts[int(self.values[place])]

    def span(self, area: Area) -> tuple[slice, slice]:
        rows = self.rows.searchsorted([area.top, area.bottom + 1])
        columns = self.columns.searchsorted([area.left, area.right + 1])
        return slice(*rows.tolist()), slice(*columns.tolist())

    def filled(self, area: Area) -> Area | None:
        """The smallest rectangle that holds everything in `area`."""
        rows, columns = self.span(area)
        used = self.kinds[rows, columns] != CellType.BLANK
        if not used.any():
            return None
        down, across = self.rows[rows][used.any(axis=1)], self.columns[columns][used.any(axis=0)]
        return Area(self.name, int(down[0]), int(across[0]), int(down[-1]), int(across[-1]))

    def only(self, areas: Iterable[Area]) -> "Sheet":
        """This sheet with everything outside the areas blank."""
        kinds = np.zeros_like(self.kinds)
        for area in (area for area in areas if area.sheet == self.name):
            kinds[self.span(area)] = self.kinds[self.span(area)]
        return replace(self, kinds=kinds)

    def opened(self, areas: Sequence[Area]) -> "Sheet":
        """This sheet with every line of the areas present, even if blank."""
        rows = np.union1d(
            self.rows, np.concatenate([np.arange(a.top - 1, a.bottom + 2) for a in areas])
        )
        columns = np.union1d(
            self.columns, np.concatenate([np.arange(a.left - 1, a.right + 2) for a in areas])
        )
        if (rows.size, columns.size) == self.kinds.shape:
            return self
        kinds, values = _blank(self.name, rows, columns)
        places = np.ix_(rows.searchsorted(self.rows), columns.searchsorted(self.columns))
        kinds[places], values[places] = self.kinds, self.values
        return replace(self, rows=rows, columns=columns, kinds=kinds, values=values)


class SheetBuilder:
    """Collects cells, one at a time or in bulk, in any order."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.formulas: dict[tuple[int, int], str] = {}
        self.merged: list[Area] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.formats: list[tuple[str, Area]] = []
        self.struck: list[Area] = []
        self.comments: list[tuple[str, Area]] = []
        self._texts: dict[str, int] = {}
        self._single: list[tuple[int, int, int, float]] = []
        self._areas: list[tuple[Area, int, float]] = []
        self._bulk: list[tuple[Ints, Ints, np.ndarray, Floats]] = []

    def text_id(self, text: str) -> int:
        return self._texts.setdefault(text, len(self._texts))

    def add(self, row: int, column: int, value: object) -> None:
        if value is None or value == "":
            return
        if isinstance(value, str):
            value = Special(CellType.TEXT, value)
        elif isinstance(value, bool):
            value = Special(CellType.BOOLEAN, str(value).upper())
        elif isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            value = Special(CellType.DATE, str(value).removesuffix(" 00:00:00"))
        elif not isinstance(value, Special) and not math.isfinite(value):  # type: ignore[arg-type]
            value = Special(CellType.TEXT, str(value))
        if isinstance(value, Special):
            self._single.append((row, column, value.kind, self.text_id(value.text)))
        else:
            self._single.append((row, column, CellType.NUMBER, float(value)))  # type: ignore[arg-type]

    def add_rows(self, rows: Iterable[Iterable[object]], top: int = 1, left: int = 1) -> None:
        for row, line in enumerate(rows, top):
            for column, value in enumerate(line, left):
                if type(value) is float and math.isfinite(value):
                    self._single.append((row, column, 1, value))
                else:
                    self.add(row, column, value)
            if len(self._single) > 200_000:
                self._pack()

    def add_many(self, rows: Ints, columns: Ints, kind: CellType, values: Floats) -> None:
        self._bulk.append((rows, columns, np.full(rows.size, kind, np.int8), values))

    def fill(self, area: Area, value: object) -> None:
        """One value in every cell of an area."""
        self.add(area.top, area.left, value)
        self._areas.append((area, *self._single[-1][2:]))

    def _pack(self) -> None:
        rows, columns, kinds, values = np.array(self._single, float).reshape(-1, 4).T
        self._bulk.append((rows.astype(np.intp), columns.astype(np.intp), kinds, values))
        self._single = []

    def build(self) -> Sheet:
        self._pack()
        areas = [area for area, _, _ in self._areas]
        down = [np.arange(*span) for span in {(area.top, area.bottom + 1) for area in areas}]
        along = [np.arange(*span) for span in {(area.left, area.right + 1) for area in areas}]
        rows = _lines([*(part[0] for part in self._bulk), *down])
        columns = _lines([*(part[1] for part in self._bulk), *along])
        kinds, values = _blank(self.name, rows, columns)
        for some_rows, some_columns, some_kinds, some_values in self._bulk:
            places = rows.searchsorted(some_rows), columns.searchsorted(some_columns)
            kinds[places], values[places] = some_kinds, some_values
        for area, kind, value in self._areas:
            top, left = rows.searchsorted(area.top), columns.searchsorted(area.left)
            block = np.s_[top : top + area.shape[0], left : left + area.shape[1]]
            kinds[block], values[block] = kind, value
        geometry = KnownGeometry(
            self.merged,
            self.hidden_rows,
            self.hidden_columns,
            self.formats,
            self.struck,
            self.comments,
        )
        texts = list(self._texts)
        return Sheet(self.name, rows, columns, kinds, values, texts, self.formulas, geometry)


def _lines(used: list[Ints]) -> Ints:
    """The used lines, the short gaps between them, and a blank border."""
    kept = np.zeros(max(int(part.max(initial=1)) for part in used) + LONGEST_GAP + 1, bool)
    for part in used:
        kept[part] = True
    lines = np.flatnonzero(kept) if kept.any() else np.array([1])
    kept[lines - 1] = True
    for step in range(LONGEST_GAP):
        kept[lines + step] = True
    return np.flatnonzero(kept[: lines[-1] + 2])


def _blank(name: str, rows: Ints, columns: Ints) -> tuple[NDArray[np.int8], Floats]:
    if rows.size * columns.size > MAX_SHEET_CELLS:
        raise InputError(
            f'The sheet "{name}" spreads over {rows.size:,} rows and {columns.size:,} columns, and '
            f"the limit is {MAX_SHEET_CELLS:,} cells. Copy the problem to a sheet of its own."
        )
    shape = rows.size, columns.size
    return np.zeros(shape, np.int8), np.zeros(shape)


def sheet_from_rows(
    name: str, rows: Iterable[Iterable[object]], top: int = 1, left: int = 1
) -> Sheet:
    builder = SheetBuilder(name)
    builder.add_rows(rows, top, left)
    return builder.build()


@dataclass(frozen=True)
class Name:
    """A defined name or a table. `scope` is its sheet, or None for the whole workbook."""

    name: str
    scope: str | None
    refers_to: str


@dataclass(frozen=True, eq=False)
class Book:
    """`decimal_mark` is what the file's format implies for numbers held as text, if anything."""

    sheets: Sequence[Sheet]
    names: Sequence[Name] = ()
    notes: tuple[str, ...] = ()
    decimal_mark: str | None = None
    has_formulas: bool = True  # False for formats of which only the values are read
    files: Mapping[str, str] = field(default_factory=dict)  # each one's name, with its first sheet

    def sheet(self, name: str) -> Sheet | None:
        return next((s for s in self.sheets if s.name.casefold() == name.casefold()), None)

    def with_label_replaced(self, label: str, other: str) -> "Book":
        key, sheets = label_key(label), []
        for sheet in self.sheets:
            texts = [other if label_key(text) == key else text for text in sheet.texts]
            sheets.append(sheet if texts == sheet.texts else replace(sheet, texts=texts))
        note = f'As you said, "{label}" is read as "{other}".'
        notes = self.notes if note in self.notes else (*self.notes, note)
        return replace(self, sheets=sheets, notes=notes)

    def name(self, name: str, scope: str | None) -> Name | None:
        """A name as a formula on the sheet `scope` would see it."""
        same = [one for one in self.names if one.name.casefold() == name.casefold()]
        for wanted in (scope, None):
            for one in same:
                if (one.scope or "").casefold() == (wanted or "").casefold():
                    return one
        return None

    def areas(self, text: str, scope: str, depth: int = 0) -> list[Area] | None:
        """The cells that a reference or a name stands for; None if it stands for none."""
        found: list[Area] = []
        for part in split_list(text):
            area = parse_area(part, scope)
            if area is not None and (sheet := self.sheet(area.sheet)) is not None:
                found.append(replace(area, sheet=sheet.name))
                continue
            prefix, _, bare = part.strip().rpartition("!")
            name = self.name(bare, prefix.strip("'").replace("''", "'") or scope)
            inner = self.areas(name.refers_to, scope, depth + 1) if name and depth < 8 else None
            if inner is None:
                return None
            found += inner
        return found or None


def array_formulas(formula: str, area: Area) -> dict[tuple[int, int], str]:
    """For each cell that one formula fills, a formula of its own."""
    if not 1 < area.size <= 10_000:
        return {(area.top, area.left): formula}
    return {
        (area.top + down, area.left + across): f"INDEX({formula},{down + 1},{across + 1})"
        for down, across in np.ndindex(area.shape)
    }


def table_names(name: str, body: Area, columns: Sequence[str]) -> list[Name]:
    """An Excel table's rows of data and each of its columns, as formulas refer to them."""
    lines = (replace(body, left=left, right=left) for left in range(body.left, body.right + 1))
    return [
        Name(name, None, body.absolute),
        *(
            Name(f"{name}[{c}]", None, line.absolute)
            for c, line in zip(columns, lines, strict=False)
        ),
    ]
