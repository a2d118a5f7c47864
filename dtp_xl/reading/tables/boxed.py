"""The tableau as it is drawn by hand: each route is a box of 2 × 2 cells, with its cost in one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading.hints import AMOUNTS, Hint, hint_of
from dtp_xl.reading.tables.axes import line_table, row_axes
from dtp_xl.reading.tables.frame import Frame, is_figure, is_wordy
from dtp_xl.reading.tables.joins import title_of
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.view import Cells, Content, View

MOST_TRIED = 200  # captions on a sheet


def boxed_tableaus(view: View) -> Iterator[list[Table]]:
    """Their cells need not touch, so they are found from the caption of their last row."""
    if not (flags := view.text_flags(_is_amount)).any():
        return
    rows, columns = np.nonzero(view.roles == Content.TEXT)
    captions = flags[view.values[rows, columns].astype(np.intp)]
    for row, column in zip(rows[captions][:MOST_TRIED], columns[captions], strict=False):
        if (frame := _frame(view, int(row), int(column))) and (tables := _tables(frame)):
            yield tables


def _is_amount(text: str) -> bool:
    return len(text) < 30 and hint_of(text) in AMOUNTS


def _every_other(view: View, start: int, column: int, step: int) -> list[int]:
    """The rows from `start` on that have a label, with a blank cell between each and the next."""
    rows = [start]
    while 0 < (row := rows[-1] + step) < view.height:
        if not is_wordy(view.roles[row, column]) or view.roles[row - step // 2, column]:
            break
        rows.append(row)
    return rows


def _frame(view: View, last: int, left: int) -> Frame | None:
    """Its rows and columns are those that have the labels, and the amounts come last."""
    rows = _every_other(view, last, left, -2)[::-1]
    if len(rows) < 3 or left + 5 >= view.width:
        return None
    for top in (rows[0], rows[0] - 1, max(rows[0] - 2, 0)):
        starts = (column for column in (left + 1, left + 2) if is_wordy(view.roles[top, column]))
        columns = _every_other(view.across, next(starts, view.width), top, 2)
        below = np.array([row for row in rows if row > top])
        if min(len(columns), below.size) > 2 and _is_amount(view.label(top, columns[-1])):
            frame = Frame(view, below, np.array(columns), (left,), (top,))
            return replace(frame, title=title_of(frame))
    return None


def _starts(frame: Frame) -> Ints:
    """The first row of each box: a label can stand on either of its two."""
    before = frame.top - 1
    numbers = is_figure(frame.view.roles[before, frame.labels[0] + 1 : frame.columns[-1]])
    return frame.rows - int(before > frame.headers[0] and numbers.any())


def _tables(frame: Frame) -> list[Table]:
    view, rows, columns = frame.view, _starts(frame), _starts(frame.across)
    corners = [Cells(view, rows[:-1] + i, columns[:-1] + j) for i in (0, 1) for j in (1, 0)]
    costs, plan, *rest = sorted(corners, key=lambda part: -np.count_nonzero(part.roles))
    if 2 * is_figure(costs.roles).sum() <= costs.roles.size:
        return []
    down, along = (row_axes(side, side.rows[:-1]) for side in (frame, frame.across))
    axes = (*down, *(axis.across for axis in along))
    tables = [Table("boxed tableau", costs, axes, "", frame.title, Hint.COST, frame)]
    tables += [
        Table("boxed tableau", part, axes, "", "", hint, frame)
        for part, hint in zip((plan, *rest), (Hint.PLAN, Hint.OTHER, Hint.OTHER), strict=True)
        if is_figure(part.roles).any()
    ]
    for side, lines, last, own in (
        (frame, rows[:-1], columns[-1], down),
        (frame.across, columns[:-1], rows[-1], along),
    ):
        line = line_table(side, lines, int(side.columns[-1]), own, frame, "list")
        places = (Cells.line(side.view, lines + i, last + j) for j in (0, 1) for i in (0, 1))
        cells = max(places, key=lambda cells: int(is_figure(cells.roles).sum()))
        tables.append(replace(line, cells=cells, is_margin=True, title=""))
    return tables
