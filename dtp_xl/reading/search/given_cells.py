"""The amounts and the slices in a range that may hold their labels and captions too."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.tables.frame import REACH
from dtp_xl.reading.tables.table import Table, read_axis, unlabelled_axis
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.view import Cells, Content, View


class ShapeError(InputError):
    """The cost ranges are not slices of the shape that the margins call for."""


def within_use(book: Book, area: Area) -> Area:
    """The area; or just its filled part, if it runs past the sheet's use as `B:B` does."""
    sheet = book.sheet(area.sheet)
    filled = sheet.filled(area) if sheet else None
    if sheet is None or filled is None:
        raise InputError(f"{area} is empty. Check the range and the sheet.", (area.sheet, area.a1))
    beyond = area.bottom > sheet.rows[-1] + 1 or area.right > sheet.columns[-1] + 1
    return filled if beyond or area.size > 100 * filled.size else area


def _is_text(cells: Cells) -> bool:
    roles = cells.roles
    return bool((roles == Content.TEXT).sum() > (roles == Content.NUMBER).sum())


def margin_tables(cells: Cells) -> tuple[Table, Table | None]:
    """A row or a column of amounts, with its signs; and the ceilings beside it, if any."""
    area = cells.area
    sides = (cells.across, cells) if cells.rows.size < cells.columns.size else (cells, cells.across)
    if (amounts := _amounts_in(sides[0]) or _amounts_in(sides[1])) is None:
        raise InputError(
            f"{area} is {area.shape[0]} × {area.shape[1]} cells, but a margin is one row or one "
            "column of amounts. Point to just the amounts.",
            (area.sheet, area.a1),
        )
    cells = amounts
    view, column = cells.view, int(cells.columns[0])
    first = view.label(cells.rows[0], column)
    if (
        cells.rows.size > 1
        and cells.roles[0, 0] == Content.TEXT
        and not any(map(str.isdigit, first))
    ):
        cells = replace(cells, rows=cells.rows[1:])
    cells = _without_spacing(cells)
    labels = labels_beside(cells, past_numbers=True)
    axis, top = unlabelled_axis(view, cells.rows), int(cells.rows[0])
    if labels is not None:
        left = int(labels.columns[0])
        headed = (
            view.roles[top - 1, column] == Content.TEXT
            and view.roles[top - 2, column] != Content.NUMBER
        )
        own = read_axis(
            view, cells.rows, left, view.label(top - 1, left) * bool(headed and column - left <= 2)
        )
        axis = own if own.size == cells.rows.size else axis
    table = Table(
        "list",
        cells,
        (axis,),
        _header(view, cells, column),
        "",
        Hint.AMOUNT,
        cells,
        pinned="amount",
    )
    tops = None
    for other in (other for other in (column + 1, column - 1, column + 2) if other < view.width):
        line, header = Cells.line(view, cells.rows, other), _header(view, cells, other)
        if 2 * (line.roles == Content.SENSE).sum() > line.roles.size and other < column + 2:
            reverse = other > column and bool(view.formula(cells.rows[0], other + 1))
            table = replace(table, signs=line, signs_reversed=reverse)
        capped = words.mentions(header, words.MAXIMUM) and words.is_only(header, words.CAPTION)
        if other > column and capped and (line.roles == Content.NUMBER).any():
            tops = Table("list", line, (axis,), header, "", hint_of(header), cells)
    return table, tops


def _header(view: View, cells: Cells, column: int) -> str:
    above = range(cells.rows[0] - 1, max(0, cells.rows[0] - 2 - REACH), -1)
    row = next((row for row in above if view.roles[row, column]), 0)
    return view.label(row, column) if view.roles[row, column] == Content.TEXT else ""


def _amounts_in(cells: Cells) -> Cells | None:
    """The one column of amounts, among labels, signs and a Max."""
    if cells.columns.size == 1 or cells.columns.size > 4:
        return cells if cells.columns.size == 1 else None
    lines = [Cells.line(cells.view, cells.rows, column) for column in cells.columns.tolist()]
    figures = [
        line
        for line in lines
        if (line.roles == Content.NUMBER).any()
        and not (_is_text(line) and line is lines[0])
        and not words.mentions(cells.view.label(cells.rows[0], line.columns[0]), words.MAXIMUM)
    ]
    return figures[0] if len(figures) == 1 and _is_text(lines[0]) else None


def _without_spacing(cells: Cells) -> Cells:
    """Without the inner rows that are blank here and on both sides."""
    around = slice(max(0, cells.columns[0] - 2), cells.columns[-1] + 2)
    used = np.count_nonzero(cells.view.roles[cells.rows, around], axis=1) > 0
    used[[0, -1]] = True
    labelled = cells.view.roles[cells.rows[0], around.start : cells.columns[0]].any()
    return replace(cells, rows=cells.rows[used]) if labelled else cells


def slices_in(cells: Cells, shape: list[int], margins: Sequence[Area]) -> list[Cells]:
    area = cells.area
    for side in (0, 1):
        cells = cells.across
        fits = cells.rows.size % shape[1 - side] == 0
        if not fits and _is_text(replace(cells, rows=cells.rows[:1])):
            cells = replace(cells, rows=cells.rows[1:])
        if cells.rows.size % shape[1 - side]:
            cells = _without_spacing(cells)
    if cells.columns.size != shape[1] or not cells.rows.size or cells.rows.size % shape[0]:
        first, second = margins[:2]
        raise ShapeError(
            f"{area} is {area.shape[0]} × {area.shape[1]} cells, but the margins {first} and "
            f"{second} call for {shape[0]} × {shape[1]}. Give the margin of the rows first, then "
            "that of the columns.",
            (area.sheet, area.a1),
        )
    return [replace(cells, rows=rows) for rows in cells.rows.reshape(-1, shape[0])]


def labels_beside(cells: Cells, past_numbers: bool = False) -> Cells | None:
    view, gap = cells.view, 0
    for column in range(int(cells.columns[0]) - 1, 0, -1):
        line = Cells.line(view, cells.rows, column)
        if line.roles.all() and (line.roles == Content.TEXT).any():
            return line
        headed = view.roles[cells.rows[0] - 1, column] != Content.BLANK
        gap = 0 if line.roles.any() or headed else gap + 1
        if gap > REACH or (line.roles.any() and not past_numbers and column < cells.columns[0] - 2):
            break
    return None
