"""What stands around some cells: their block, and their caption. No word is understood here."""

from dataclasses import dataclass

import numpy as np

from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.regions import Box, regions_touching
from dtp_xl.sheets.view import Cells, Content, View

REACH = 3  # lines between cells and their caption


@dataclass(frozen=True)
class Caption:
    text: str = ""
    cell: Area | None = None


def cells_in(view: View, area: Area) -> Cells:
    rows, columns = view.sheet.span(area)
    return Cells(view, np.r_[rows], np.r_[columns])


def box_of(cells: Cells) -> Box:
    """The cells, and all that touches them."""
    rows, columns = cells.rows, cells.columns
    box = own = Box(int(rows[0]), int(columns[0]), int(rows[-1]) + 1, int(columns[-1]) + 1)
    for other in regions_touching(cells.view, own):
        box = box.union(other)
    return box


def caption_of(cells: Cells) -> Caption:
    """Above a column, left of a row or a single figure, and in the corner of a grid or over it."""
    view, top, left = cells.view, int(cells.rows[0]), int(cells.columns[0])
    height, width = cells.roles.shape
    above, beside = _nearest(view, top, left), _nearest(view.across, left, top)
    if width == 1 and height > 1 and is_a_year(view, top - 1, left):
        return Caption(view.label(top - 1, left))
    if height == width == 1:
        return _of_one(cells, above, beside)
    if width == 1 or (height == 1 and beside is not None):
        found = [(above, left)] if width == 1 else [(top, beside)]
    else:
        row, column = top if above is None else above, left if beside is None else beside
        title = (_nearest(view, row, column), column)
        found = [title, (above, column)] if beside is None else [(above, beside), title]
    for line, place in [*found, (top, left)]:
        if line is not None and place is not None and view.roles[line, place] == Content.TEXT:
            return Caption(view.label(line, place), view.cell(line, place))
    return Caption()


def _of_one(cells: Cells, above: int | None, beside: int | None) -> Caption:
    """With the unit that a setting has in a cell of its own."""
    view, row, column = cells.view, int(cells.rows[0]), int(cells.columns[0])
    roles = view.roles[row]
    in_a_row = above is not None and Content.NUMBER in (roles[column - 1], roles[column + 1])
    if beside is None or in_a_row:
        is_sentence = roles[column] == Content.TEXT and len(view.label(row, column).split()) > 2
        line = row if is_sentence or above is None else above
        is_text = view.roles[line, column] == Content.TEXT
        return Caption(view.label(line, column), view.cell(line, column)) if is_text else Caption()
    unit = column + 1 if roles[column + 1] == Content.TEXT else None
    if roles[beside - 1] == Content.TEXT and _is_short(view.label(row, beside)):
        beside, unit = beside - 1, beside
    text = view.label(row, beside)
    if unit is not None and _is_short(view.label(row, unit)):
        text = f"{text} ({view.label(row, unit)})"
    return Caption(text, view.cell(row, beside))


def is_a_year(view: View, row: int, column: int) -> bool:
    is_number = view.kinds.item(row, column) == CellType.NUMBER
    return is_number and view.values.item(row, column) in range(1990, 2101)


def _is_short(text: str) -> bool:
    return len(text) <= 16 and (len(text.split()) == 1 or "per" in text.split() or "/" in text)


def _nearest(view: View, row: int, column: int) -> int | None:
    """The row of the text above a cell, past blanks and signs."""
    for line in range(row - 1, max(0, row - 1 - REACH), -1):
        if view.roles[line, column] in (Content.TEXT, Content.MARK):
            return line
        if view.roles[line, column] not in (Content.BLANK, Content.SENSE):
            break
    return None
