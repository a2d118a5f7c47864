"""Cuts a sheet into lists: a row of headers, and rows beneath. No word is looked at."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading.tables.frame import REACH, is_figure
from dtp_xl.reading.tables.table import TableAxis, read_axis
from dtp_xl.sheets.view import Cells, Content, View

MOST_LISTS, MOST_COLUMNS = 60, 2000  # of a sheet, and of a list
MOST_HEADER_ROWS = 3


@dataclass(frozen=True, eq=False)
class Column:
    cells: Cells
    header: str
    header_row: int

    @cached_property
    def place(self) -> int:
        return int(self.cells.columns[0])

    @cached_property
    def has_figures(self) -> bool:
        roles = self.cells.roles
        return bool(is_figure(roles).sum() >= max((roles == Content.TEXT).sum(), 1))

    @cached_property
    def is_whole(self) -> bool:
        """Only then can its numbers be keys."""
        numbers, roles = self.cells.numbers, self.cells.roles
        is_filled = (roles == Content.NUMBER).sum() >= max(roles.size - 1, 2)  # but for a total
        return bool(is_filled and (numbers % 1 == 0).all() and (numbers >= 0).all())

    @cached_property
    def axis(self) -> TableAxis:
        return read_axis(self.cells.view, self.cells.rows, self.place, self.header.rstrip(": "))

    @cached_property
    def is_unique(self) -> bool:
        return self.axis.size == int((self.axis.items >= 0).sum())


@dataclass(frozen=True, eq=False)
class Listing:
    view: View
    rows: Ints
    columns: list[Column]
    title: str = ""
    footer: int | None = None  # a row of figures that stands apart beneath it

    def with_rows(self, rows: Ints) -> "Listing":
        columns = [replace(one, cells=replace(one.cells, rows=rows)) for one in self.columns]
        return replace(self, rows=rows, columns=columns)


def lists_on(view: View) -> list[Listing]:
    found: list[Listing] = []
    for rows, columns in _joined(
        view, _blocks(view, np.arange(view.height), np.arange(view.width))
    ):
        if len(found) < MOST_LISTS and (one := _listing(view, rows, columns[:MOST_COLUMNS])):
            found.append(one)
    taken = {row for one in found for row in (one.rows[0], one.columns[0].header_row)}
    return [replace(one, footer=_footer(one, taken)) for one in found]


def _runs(lines: Ints, is_filled: np.ndarray) -> list[Ints]:
    kept = lines[is_filled]
    return np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1) if kept.size else []


def _blocks(view: View, rows: Ints, columns: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Parted by empty rows and columns, as often as there are any."""
    waiting = [(rows, columns)]
    while waiting:
        rows, columns = waiting.pop()
        if min(rows.size, columns.size) < 2:
            continue
        filled = view.roles[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] != Content.BLANK
        down, along = _runs(rows, filled.any(axis=1)), _runs(columns, filled.any(axis=0))
        if len(down) > 1:
            waiting += [(own, columns) for own in reversed(down)]
        elif len(along) > 1:
            waiting += [(rows, own) for own in reversed(along)]
        elif down:
            yield down[0], along[0]


def _joined(view: View, blocks: Iterable[tuple[Ints, Ints]]) -> list[tuple[Ints, Ints]]:
    """A list goes on past a blank row, if the next row has its figures in the same columns."""
    found: list[tuple[Ints, Ints]] = []
    for rows, columns in blocks:
        above, span = found[-1] if found else (rows, columns[:0])
        if np.array_equal(span, columns) and rows[0] - above[-1] == 2 and above.size > 1:
            last, first = is_figure(view.roles[[[above[-1]], [rows[0]]], columns])
            if last.any() and np.array_equal(last, first):
                rows = np.concatenate([found.pop()[0], rows])
        found.append((rows, columns))
    return found


def _listing(view: View, rows: Ints, columns: Ints) -> Listing | None:
    roles = Cells(view, rows, columns).roles
    is_wide = np.count_nonzero(roles, axis=1) > 1
    if columns.size > 1 and not roles[0, 0] and is_wide[1:2].all() and columns.size == 2:
        is_wide[0] = True  # one header, beside an empty corner
    if is_wide.sum() < 2:
        return None
    first = last = int(is_wide.argmax())
    has_figures = np.count_nonzero(is_figure(roles), axis=1) > 0
    while (
        last + 2 < rows.size
        and last - first + 1 < MOST_HEADER_ROWS
        and has_figures[last + 2 :].any()
        and not has_figures[last + 1]
        and not (roles[last].all() and roles[last + 1].all())
    ):
        last += 1
    if columns.size == 2 and has_figures[first]:
        return None  # settings, or a list without headers
    body = rows[last + 1 :]
    while body.size and np.count_nonzero(view.roles[body[-1], columns]) < 2:
        body = body[:-1]  # a remark beneath
    if not body.size:
        return None
    own = []
    for column in columns.tolist():
        lines = [row for row in rows[first : last + 1].tolist() if view.roles[row, column]]
        row = lines[-1] if lines else int(rows[last])
        if view.roles[body, column].any():
            own.append(Column(Cells.line(view, body, column), view.label(row, column), row))
    return Listing(view, body, own, _title(view, int(rows[first]), columns))


def _title(view: View, header: int, columns: Ints) -> str:
    """The nearest text that has a row to itself."""
    for row in range(header - 1, max(header - 3, 0), -1):
        filled = columns[view.roles[row, columns] != Content.BLANK]
        if filled.size:
            is_alone = filled.size == 1 and view.roles[row, filled[0]] == Content.TEXT
            return view.label(row, filled[0]) if is_alone else ""
    return ""


def _footer(listing: Listing, taken: set[int]) -> int | None:
    view, last = listing.view, int(listing.rows[-1])
    columns = [column.place for column in listing.columns]
    for row in range(last + 1, min(last + 1 + REACH, view.height)):
        roles = view.roles[row, columns]
        if row in taken:
            break
        if is_figure(roles).sum() > 1 and roles[0] == Content.TEXT:
            return row
    return None
