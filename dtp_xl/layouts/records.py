"""Tables seen as records: a header, and one row per entry."""

from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.layouts.survey import Survey
from dtp_xl.layouts.tables import Table
from dtp_xl.reading import words
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.view import Cells, Role, View


@dataclass(frozen=True, eq=False)
class Records:
    """A table widened to all the columns that stand with it, whatever they hold."""

    table: Table
    rows: Ints
    headers: dict[int, str]

    @property
    def view(self) -> View:
        return self.table.view

    @property
    def area(self) -> Area:
        return Cells(self.view, self.rows, np.array(list(self.headers))).area

    def line(self, column: int) -> Cells:
        return Cells.line(self.view, self.rows, column)


def find_records(survey: Survey) -> list[Records]:
    found: dict[Area, Records] = {}
    for table in survey.tables:
        if table.has_numeric_header:
            continue
        if table.bottom == table.top or any(area.overlap(table.cells.area) for area in found):
            continue
        if len((records := _widen(table)).headers) >= 3:
            found[records.area] = records
    return list(found.values())


def _widen(table: Table) -> Records:
    view, header = table.view, table.header

    def is_column(column: int) -> bool:
        roles = view.roles[table.body[0], column]
        headed = header is not None and view.roles[header, column] == Role.TEXT
        return bool(headed or 2 * (roles != Role.BLANK).sum() > roles.size)

    left, right = min(table.left, table.labels or table.left), table.right
    while is_column(left - 1):
        left -= 1
    while is_column(right + 1):
        right += 1
    columns = [column for column in range(left, right + 1) if is_column(column)]
    top, bottom = table.top, table.bottom

    def is_record(row: int, neighbour: int) -> bool:
        """Whether a row is like the rest, whatever is wrong with its cost."""
        roles = view.roles[row, columns]
        if (roles == Role.NUMBER).any() and (roles != Role.BLANK).sum() >= 3:
            usual = view.roles[table.bottom, columns]
            changed = (roles != usual) & (roles != Role.BLANK) & (usual != Role.BLANK)
            alike = changed.sum() <= 1 and not (changed & (usual == Role.TEXT)).any()
            return abs(row - neighbour) == 1 or bool(alike)
        texts = np.array(columns)[roles == Role.TEXT]
        body = Cells(view, np.arange(table.top, table.bottom + 1), texts)
        same = (body.roles == Role.TEXT) & (body.of(view.values) == view.values[row, texts])
        strangers = (body.roles != Role.TEXT).all(axis=0).sum()  # words where numbers belong
        return texts.size > 1 and strangers <= (abs(row - neighbour) == 1) and bool(same.any())

    def next_row(row: int, step: int) -> int:
        """The next row with anything in it, if only a little spacing lies between."""
        rows = (r for r in range(row + step, row + 4 * step, step) if 0 < r < view.height)
        return next((r for r in rows if view.roles[r, left : right + 1].any()), 0)

    # A word among the costs ends a table, and passes for the header of the next one.
    while is_record(row := next_row(top, -1), top):
        top = row
    while is_record(row := next_row(bottom, 1), bottom):
        bottom = row
    if top < table.top:
        header = next_row(top, -1) or None
    rows = top + np.flatnonzero(view.roles[top : bottom + 1, left : right + 1].any(axis=1))
    while rows.size > 1 and _is_total(view, int(rows[-1]), columns):
        rows = rows[:-1]
    headers = {c: "" if header is None else view.label(header, c) for c in columns}
    return Records(table, rows, headers)


def _is_total(view: View, row: int, columns: list[int]) -> bool:
    labels = [view.label(row, c) for c in columns if view.roles[row, c] == Role.TEXT]
    if not labels:
        return bool((view.roles[row, columns] == Role.BLANK).sum() >= 2)
    return any(words.is_caption(label) for label in labels)
