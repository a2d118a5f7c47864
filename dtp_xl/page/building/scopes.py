"""The cells that a selection can stand for. A click on a header stands for its column."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Selection
from dtp_xl.reading.tables.frame import is_figure
from dtp_xl.reading.tables.keyed.lists import Listing, lists_on
from dtp_xl.reading.tables.table import LOOSE
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, Content, View
from dtp_xl.wording import count


@dataclass(frozen=True, eq=False)
class Scope:
    cells: Cells
    listing: Listing | None

    @property
    def is_of_figures(self) -> bool:
        roles = self.cells.roles
        return bool(is_figure(roles).sum() >= max((roles == Content.TEXT).sum(), 1))

    @property
    def header_row(self) -> int | None:
        """If its columns are a list's, with their headers in one row."""
        columns = self.listing.columns if self.listing else ()
        rows = {one.header_row for one in columns if one.place in self.cells.columns}
        return rows.pop() if len(rows) == 1 else None

    def __str__(self) -> str:
        cells, (height, width) = self.cells, self.cells.roles.shape
        if height == width == 1:
            return f"Just {cells.area.a1}"
        if width > 1:
            return f"{cells.area.a1}: {count(height, 'row')} × {count(width, 'column')}"
        row = self.header_row
        header = "" if row is None else cells.view.label(row, cells.columns[0])
        name = f"{quoted(header)} in " if header else ""
        return f"{name}{cells.area.a1}: {count(height, 'row')}"


@dataclass(eq=False)
class Layout:
    """A workbook's lists and tables, found once for all that the user points at."""

    book: Book
    _lists: dict[str, list[Listing]] = field(default_factory=dict)

    @cached_property
    def sheets(self) -> Sheets:
        return Sheets(self.book)

    @cached_property
    def _tables(self) -> list[Cells]:
        """These leave out totals, and part a tableau's costs from its amounts."""
        try:
            tables = Survey.of(self.book, Selection(), Clock()).tables
        except InputError:
            return []
        own = (table.cells for table in tables if table.shape != LOOSE)
        return [cells.across if cells.view.swapped else cells for cells in own]

    def cells_in(self, area: Area, with_blanks: bool = False) -> Cells | None:
        """Without the rows and columns that are empty there, unless those are wanted."""
        if (sheet := self.book.sheet(area.sheet)) is None:
            return None
        view, (down, along) = self.sheets.view_of(sheet), sheet.span(area)
        filled = view.roles[down, along] != Content.BLANK
        rows, columns = (np.flatnonzero(filled.any(axis=k)) for k in (1, 0))
        if not rows.size:
            return None
        if with_blanks:
            rows, columns = np.arange(filled.shape[0]), np.arange(filled.shape[1])
        return Cells(view, rows + down.start, columns + along.start)

    def scopes(self, area: Area) -> list[Scope]:
        """The likeliest first."""
        if (cells := self.cells_in(area)) is None:
            return []
        found: dict[tuple[bytes, bytes], Scope] = {}
        for own in self._ways(cells):
            scope = Scope(own, self._list_with(own))
            found.setdefault((own.rows.tobytes(), own.columns.tobytes()), scope)
        return list(found.values())

    def _ways(self, cells: Cells) -> Iterator[Cells]:
        view, listing = cells.view, self._list_with(cells)
        if listing is None and cells.columns.size == 1 < cells.rows.size:
            yield from self._lists_along(cells)
        if listing and cells.rows[-1] < listing.rows[0]:  # headers
            for table in self._tables_with(view, listing.rows[0], cells.columns[0]):
                if set(cells.columns) <= set(table.columns):
                    yield Cells(view, table.rows, cells.columns)
                    yield table
            yield Cells(view, listing.rows, cells.columns)
        elif cells.roles.size == 1:
            yield from self._tables_with(view, cells.rows[0], cells.columns[0])
            if listing:
                yield Cells(view, listing.rows, cells.columns)
        else:
            yield _without_labels(cells, listing)
        yield cells

    def _lists_along(self, column: Cells) -> Iterator[Cells]:
        """A whole column of the sheet can have a title, or several lists."""
        for listing in self._lists[column.view.sheet.name]:
            is_within = np.isin(listing.rows[[0, -1]], range(column.rows[0], column.rows[-1] + 1))
            if is_within.all() and any(one.place == column.columns[0] for one in listing.columns):
                yield Cells(column.view, listing.rows, column.columns)

    def _tables_with(self, view: View, row: int, column: int) -> Iterator[Cells]:
        cell = view.cell(row, column)
        for table in self._tables:
            if table.area.overlap(cell) and table.within(cell).any():
                lines = table.view.sheet.rows[table.rows], table.view.sheet.columns[table.columns]
                if (own := self.sheets.cells(cell.sheet, lines)).view is view:
                    yield own

    def _list_with(self, cells: Cells) -> Listing | None:
        name = cells.view.sheet.name
        if name not in self._lists:
            self._lists[name] = lists_on(cells.view)
        for listing in self._lists[name]:
            top = min(column.header_row for column in listing.columns)
            places = {column.place for column in listing.columns}
            is_within = top <= cells.rows[0] and cells.rows[-1] <= listing.rows[-1]
            if is_within and places.issuperset(cells.columns.tolist()):
                return listing
        return None


def _without_labels(cells: Cells, listing: Listing | None) -> Cells:
    """A table is often selected together with its headers and the names before it."""
    rows = cells.rows[cells.rows >= listing.rows[0]] if listing else cells.rows
    has_figures = Cells(cells.view, rows, cells.columns).roles == Content.NUMBER
    if not has_figures.any():
        return Cells(cells.view, rows, cells.columns)
    top, left = (int(has_figures.any(axis=k).argmax()) for k in (1, 0))
    return Cells(cells.view, rows[0 if listing else top :], cells.columns[left:])


def picked(scopes: Sequence[Scope], place: int = 0) -> Scope:
    if not scopes:
        raise InputError("Select some cells that hold something, and then try again.")
    return scopes[min(place, len(scopes) - 1)]
