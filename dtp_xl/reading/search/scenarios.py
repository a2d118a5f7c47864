"""Reads each value of --each from an excerpt of the workbook, without the other values' rows.

A value must be read just as --only reads it. Where an excerpt may not give that, the whole workbook
is read instead.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.errors import InputError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Flag, Statement
from dtp_xl.reading.tables.only import FilterColumn
from dtp_xl.sheets.cells import Book, CellType, Sheet
from dtp_xl.sheets.excerpts import Excerpts
from dtp_xl.sheets.text import label_key

Read = Callable[[Survey], Reading]
# A table keeps the rows of its first few values and of its last, so that it keeps its shape.
FIRST_KEPT = 4


def each_scenario(survey: Survey, each: str, read: Read) -> Iterator[tuple[str, Reading]]:
    plain = replace(survey, selection=replace(survey.selection, each=None))

    def only(name: str, book: Book | None = None) -> Survey:
        own = replace(plain, as_saved=book) if book else plain
        return own.told([Statement(Flag.ONLY, f"{each}={name}")])

    # The Inputs sheet and --fill are for the first, so it is read from the whole workbook.
    first, *rest = survey.filter.scenarios
    whole = only(first)
    reading = read(whole)
    yield first, reading
    parts = _Parts(survey.as_saved or survey.book, survey.filter.columns[label_key(each)])

    def from_excerpt(name: str) -> Reading | None:
        try:
            own = only(name, parts.book_for(name))
            is_alike = parts.is_cut_alike(name, own.filter.columns[label_key(each)])
            has_the_choices = len(own.choices.dropped) <= len(whole.choices.dropped)
            return read(own) if is_alike and has_the_choices else None
        except InputError:
            return None  # the question or the fault is worded from the whole workbook

    # Solver's ranges and those of --margin count rows by their numbers.
    can_cut = len(rest) > FIRST_KEPT and bool(reading.used) and not survey.margins
    can_cut = can_cut and _used_cells(from_excerpt(first)) == _used_cells(reading)
    for name in rest:
        survey.clock.check("Reading the scenarios")
        own = from_excerpt(name) if can_cut else None
        yield name, own or read(only(name))


def _used_cells(reading: Reading | None) -> list[tuple[object, ...]]:
    used = reading.used if reading else ()
    return [(one.role, one.cells.area, one.cells.roles.shape, one.unit) for one in used]


class _Parts:
    """Which rows of a workbook each value needs."""

    def __init__(self, book: Book, columns: Sequence[FilterColumn]) -> None:
        self._book, self._columns = book, columns
        lists: dict[str, list[FilterColumn]] = defaultdict(list)
        for column in columns:
            if not column.frame.view.swapped:
                lists[column.frame.view.sheet.name].append(column)
        self._sheets = {
            sheet.name: (Excerpts(sheet), lists[sheet.name], _shared_rows(sheet, lists[sheet.name]))
            for sheet in book.sheets
            if sheet.name in lists
        }

    def book_for(self, name: str) -> Book:
        return replace(self._book, sheets=[self._sheet_for(one, name) for one in self._book.sheets])

    def _sheet_for(self, sheet: Sheet, name: str) -> Sheet:
        if sheet.name not in self._sheets:
            return sheet
        excerpts, columns, shared = self._sheets[sheet.name]
        own = [column.rows_of(label_key(name)) for column in columns]
        return excerpts.with_rows(np.unique(np.concatenate([shared, *own])))

    def is_cut_alike(self, name: str, columns: Sequence[FilterColumn]) -> bool:
        """Whether an excerpt has the same tables, with the same cells for this value."""
        ours, theirs = ([_outline(one, name) for one in own] for own in (self._columns, columns))
        return ours == theirs


def _outline(column: FilterColumn, name: str) -> tuple[object, ...]:
    frame, sheet = column.frame, column.frame.view.sheet
    down, along = (sheet.columns, sheet.rows) if frame.view.swapped else (sheet.rows, sheet.columns)
    rows = [*frame.headers, *column.rows_of(label_key(name)).tolist()]
    columns = [list(frame.labels), frame.columns.tolist()]
    return sheet.name, frame.title, down[rows].tolist(), [along[own].tolist() for own in columns]


def _shared_rows(sheet: Sheet, columns: Sequence[FilterColumn]) -> Ints:
    """Those that every excerpt has: all that hold more than rows of the lists."""
    other = sheet.kinds != CellType.BLANK
    filled = np.flatnonzero(other.any(axis=1))
    for column in columns:
        other[column.frame.rows[:, None], column.span] = False
    is_shared = other.any(axis=1)
    for column in columns:
        keys = list(column.rows_by_key)
        for key in (*keys[:FIRST_KEPT], *keys[-1:]):
            is_shared[column.rows_of(key)] = True
    # A gap stays if a shared row borders it, and so does the sheet's blank border.
    blank = np.setdiff1d(np.arange(is_shared.size), filled)
    bordering = np.concatenate([[True], is_shared[filled], [True]])
    after = filled.searchsorted(blank)
    is_shared[blank] = bordering[after] | bordering[after + 1]
    return np.flatnonzero(is_shared)
