"""Joins a line of amounts to its grid where the grid's labels stand between the two."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from dtp_xl.reading.hints import AMOUNTS, hint_of
from dtp_xl.reading.tables.frame import REACH, Frame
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
        header, middle = frame.headers[0], frame.columns.size // 2
        above = (row for row in range(header - 1, max(header - 2 - REACH, 0), -1))
        row = next((row for row in above if frame.view.roles[row, frame.columns].any()), 0)
        near = frame.columns[max(middle - 1, 0) : middle + 2].tolist()
        for line in (line for column in near for line in lines.get((row, column), ())):
            if _is_margin(line, frame):
                grown[frame] = replace(frame, rows=np.append(row, frame.rows))
                taken.add(line)
    return [grown.get(frame, frame) for frame in frames if frame not in taken]


def _is_grid(frame: Frame) -> bool:
    if len(frame.headers) != 1 or len(frame.labels) != 1 or frame.headers[0] > frame.top:
        return False
    is_wide = min(frame.rows.size, frame.columns.size) > 1
    return is_wide and not is_list(frame) and not is_list(frame.across)


def _is_margin(line: Frame, grid: Frame) -> bool:
    """Whether it has a figure for each item, and a caption or a corner as amounts have."""
    covered = np.isin(grid.columns, line.columns)
    if covered.sum() < max(line.columns.size, covered.size - 1) or not covered[1:-1].all():
        return False
    if line.labels and line.labels[-1] != grid.labels[0]:
        return False
    if not covered.all() or hint_of(grid.view.wording(line.top, grid.labels[0])) in AMOUNTS:
        return True
    figures = line.cells.numbers[0]
    return figures.size > 2 and bool(np.isclose(2 * figures[[0, -1]], figures.sum()).any())
