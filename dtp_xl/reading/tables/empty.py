"""Tables with a problem's labels and no figures yet, which wait for a plan."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from dtp_xl.reading.hints import VAGUE, Hint, hint_of, hint_of_title
from dtp_xl.reading.tables.axes import line_table, row_axes
from dtp_xl.reading.tables.frame import Frame, is_figure
from dtp_xl.reading.tables.joins import title_of
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.regions import Box, regions
from dtp_xl.sheets.view import Cells, View

HEADER_ROWS = 3  # at the top of a block, since titles may touch it


def empty_plans(views: Iterable[View], tables: Sequence[Table]) -> list[Table]:
    axes = {axis for table in tables if len(table.axes) > 1 for axis in table.axes}
    known = {key for axis in axes for key in axis.keys}
    taken = {table.area for table in tables}
    found: list[Table] = []
    for view in views if known else ():
        for box in regions(view):
            roles = view.roles[box.top : box.bottom, box.left : box.right]
            if roles.shape[1] > 1 and not is_figure(roles).any():
                found += _in_box(view, box, known)
    return [table for table in found if table.area not in taken]


def _in_box(view: View, box: Box, known: set[str]) -> Iterator[Table]:
    for header in range(box.top, min(box.top + HEADER_ROWS, box.bottom)):
        # The columns to fill are the last ones. Under a blank corner, the box starts with them.
        last = range(box.right - 1, box.left - 1, -1)
        is_open = view.roles[header].astype(bool) & ~view.roles[header + 1].astype(bool)
        columns = np.array([*takewhile(is_open.item, last)][::-1], np.intp)
        if not columns.size:
            continue
        before = range(columns[0] - 1, 0, -1)
        labels = _while_known(view.across, before, header + 1, known)[::-1]
        if not labels:
            continue
        below = range(header + 1, view.height)
        rows = np.array(_while_known(view, below, labels[-1], known))
        frame = Frame(view, rows, columns, tuple(labels), (header,))
        if not frame.cells.roles.any():
            yield from _tables(replace(frame, title=title_of(frame)), known)
            return


def _while_known(view: View, rows: range, column: int, known: set[str]) -> list[int]:
    return list(takewhile(lambda row: view.key(row, column) in known, rows))


def _tables(frame: Frame, known: set[str]) -> Iterator[Table]:
    view, rows, down = frame.view, frame.rows, row_axes(frame, frame.rows)
    is_item = [view.key(frame.headers[0], column) in known for column in frame.columns.tolist()]
    columns = frame.columns[is_item]
    hints = {hint_of(frame.corner), hint_of_title(frame.title)}
    if columns.size and (Hint.PLAN in hints or hints <= VAGUE | {Hint.USED}):
        along = (axis.across for axis in row_axes(frame.across, columns))
        shape = "pivot" if len(down) > 1 else "grid"
        cells, axes = Cells(view, rows, columns), (*down, *along)
        yield Table(shape, cells, axes, frame.corner, frame.title, Hint.PLAN, frame)
    elif len(down) > 1 and not columns.size:
        for column in frame.columns.tolist():
            if frame.hint(column) in (Hint.PLAN, Hint.USED, Hint.QUANTITY):
                yield line_table(frame, rows, column, down, frame, "route list")
