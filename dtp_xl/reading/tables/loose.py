"""A table of cells that no shape has: a setting, a column of words, a bare list of names."""

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading.hints import hint_of
from dtp_xl.reading.tables.numeric_labels import is_naming
from dtp_xl.reading.tables.table import LOOSE, Table, TableAxis, read_axis
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.around import box_of, caption_of, cells_in
from dtp_xl.sheets.view import Cells, Content, View

MOST_LINES = 12  # on each side, that are tried as its labels


def loose_table(view: View, area: Area) -> Table:
    """Every line that could label it is an axis, its own too. Only some will fit a problem."""
    cells = cells_in(view, area)
    if not (cells.rows.size and cells.columns.size):  # far from any filled cell
        cells = cells_in(View(view.sheet.opened([area])), area)
    box = box_of(cells)
    down = _axes(cells, np.arange(box.left, box.right))
    along = _axes(cells.across, np.arange(box.top, cells.rows[0]))
    caption = caption_of(cells).text
    axes = (*down, *(axis.across for axis in along))
    return Table(LOOSE, cells, axes, caption, "", hint_of(caption), box)


def without_other_settings(cells: Cells, axes: list[TableAxis]) -> list[TableAxis]:
    """Of the axes that fit a problem. "Closed plant | Turin" does not head the setting below."""
    cells = cells.across if cells.view.swapped else cells
    view, row, column = cells.view, int(cells.rows[0]), int(cells.columns[0])
    above = [axis for axis in axes if axis.line and axis.line.view.swapped]
    beside = [axis for axis in axes if axis not in above]
    is_labelled = any(axis.line and axis.line.columns[0] != column for axis in beside)
    is_alone = cells.roles.size == 1 and view.roles[row, column + 1] != Content.NUMBER
    if is_labelled or not is_alone or view.roles[row, column - 1] != Content.TEXT:
        return axes
    return [*beside, *(axis for axis in above if not axis.name or is_naming(axis.name))]


def _axes(cells: Cells, columns: Ints) -> list[TableAxis]:
    view, rows, own = cells.view, cells.rows, cells.columns
    axes = []
    for column in columns[np.abs(columns - own[0]).argsort()][: 2 * MOST_LINES].tolist():
        roles = view.roles[rows, column]
        is_worded = (roles == Content.TEXT).any()
        is_numbered = column < own[0] and not (view.values[rows, column] % 1).any()
        if 2 * np.count_nonzero(roles) > rows.size and (is_worded or is_numbered):
            name = view.label(rows[0] - 1, column)
            axes.append((column, read_axis(view, rows, column, name, fill_down=column < own[0])))
    return [axis for _, axis in sorted(axes, key=lambda pair: pair[0])]
