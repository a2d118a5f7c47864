"""Joins a line of amounts to its grid where the grid's labels stand between the two."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from dtp_xl.reading.hints import AMOUNTS, hint_of
from dtp_xl.reading.tables.frame import REACH, Frame, is_figure
from dtp_xl.reading.tables.sides import is_list


def with_leading_lines(frames: list[Frame]) -> list[Frame]:
    """Columns left of the labels first, since a row above the header may reach over them."""
    if len(frames) < 2:
        return frames
    turned = _with_rows_above([frame.across for frame in frames])
    own = {frame.across: frame for frame in frames}
    loose = {frame.top: frame.loose for frame in frames}
    return _with_rows_above(
        [own.get(one) or replace(one.across, loose=loose[one.across.top]) for one in turned]
    )


def _with_rows_above(frames: list[Frame]) -> list[Frame]:
    lines: dict[tuple[int, int], list[Frame]] = defaultdict(list)
    for frame in frames:
        if frame.rows.size == 1 < frame.columns.size and not frame.headers:
            lines[frame.top, int(frame.columns[frame.columns.size // 2])].append(frame)
    grown, taken = {}, set[Frame]()
    for frame in filter(_is_grid, frames if lines else ()):
        row, middle = _row_above(frame), frame.columns.size // 2
        near = frame.columns[max(middle - 1, 0) : middle + 2].tolist()
        for line in (line for column in near for line in lines.get((row, column), ())):
            if _is_margin(line, frame):
                grown[frame] = replace(frame, rows=np.append(row, frame.rows))
                taken.add(line)
    return [grown.get(frame, frame) for frame in frames if frame not in taken]


def _row_above(grid: Frame) -> int:
    """The nearest that is not blank, or 0."""
    rows = range(grid.headers[0] - 1, max(grid.headers[0] - 2 - REACH, 0), -1)
    return next((row for row in rows if grid.view.roles[row, grid.columns].any()), 0)


def _is_grid(frame: Frame) -> bool:
    if len(frame.headers) != 1 or len(frame.labels) != 1 or frame.headers[0] > frame.top:
        return False
    return min(frame.rows.size, frame.columns.size) > 1


def _is_margin(line: Frame, grid: Frame) -> bool:
    """Whether it has a figure for each item, and the caption, corner or partner of amounts."""
    covered = np.isin(grid.columns, line.columns)
    if covered.sum() < max(line.columns.size, covered.size - 1) or not covered[1:-1].all():
        return False
    if line.labels and line.labels[-1] != grid.labels[0]:
        return False
    is_captioned = hint_of(grid.view.wording(line.top, grid.labels[0])) in AMOUNTS
    if is_list(grid) or is_list(grid.across):  # its headers may only be names like captions
        ends = grid.columns[~covered].tolist()
        return is_captioned and any(grid.hint(column) in AMOUNTS for column in ends)
    if is_captioned or not covered.all():
        return True
    figures, across = line.cells.numbers[0], grid.across
    if is_figure(across.view.roles[_row_above(across), across.columns]).all():
        return bool((np.diff(figures) != 1).any())  # or else they only number the items
    return figures.size > 2 and bool(np.isclose(2 * figures[[0, -1]], figures.sum()).any())
