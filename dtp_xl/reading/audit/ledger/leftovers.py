"""Cuts what is tied to the problem, and not used, into columns, rows, grids and single figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading.audit.ledger.tally import ProblemLabels, Tally, turned
from dtp_xl.sheets.around import caption_of, is_a_year
from dtp_xl.sheets.regions import Box
from dtp_xl.sheets.view import Cells, Content, View

HEADER_ROWS = 4  # at the top of a block, that can hold its labels
GAP = 2  # blank lines across which a column still stands against a table


class Relation(Enum):
    """Why some cells belong with the problem."""

    BESIDE = "It stands with figures that are used"
    LABELS = "It has the problem's labels"
    LIST = "It lists some of the problem's places or products"
    SHAPE = "It has the shape of a table that is used"
    SETTING = "It could be a setting of the problem"
    SENTENCE = "It could state a rule"


@dataclass(frozen=True, eq=False)
class Leftover:
    """A line is seen as a column, with the columns that label its rows."""

    cells: Cells
    relation: Relation
    box: Box
    labels: Sequence[int] = ()


def _limits(box: Box, view: View) -> Box:
    return Box(box.left, box.top, box.right, box.bottom) if view.swapped else box


def _within(lines: Ints, start: int, end: int) -> Ints:
    return lines[(lines >= start) & (lines < end)]


def beside_tables(
    tally: Tally, box: Box, rest: np.ndarray, names: np.ndarray | None
) -> list[Leftover]:
    """The lines that run along the used tables in a block. They are taken out of `rest`."""
    sides, block = [], np.s_[box.top : box.bottom, box.left : box.right]
    is_used = tally.figures[block].any() or tally.labels[block].any()
    for table in tally.tables:
        cells = table.cells
        for side in (cells, cells.across) if cells.columns.size > 1 else (cells,):
            own = _limits(box, side.view)
            labels = [int(line.columns[0]) for line in table.labels if line.view is side.view]
            lines = [*labels, *side.columns[[0, -1]].tolist()]
            is_near = own.left - GAP - 1 <= max(lines) and min(lines) < own.right + GAP + 1
            is_near &= not is_used or any(own.left <= line < own.right for line in lines)
            if is_near and (rows := _within(side.rows, own.top, own.bottom)).size:
                sides.append((Cells(side.view, rows, side.columns), labels))
                if labels or not _has_its_caption_beside(side):
                    own_lines = [*labels, *side.columns.tolist()]
                    _take_headers(side.view, int(side.rows[0]), own_lines, rest)
    found: list[Leftover] = []
    for cells, labels in sorted(sides, key=lambda side: -side[0].rows.size):
        if cells.rows.size > 1 or not found:
            # A line that another table runs through is no line of this one.
            is_free = np.count_nonzero(turned(tally.figures, cells.view)[cells.rows], axis=0) == 0
            found += _columns(
                cells.view,
                cells.rows,
                box,
                rest,
                names,
                Relation.BESIDE,
                labels,
                int(cells.columns[0]),
                is_free,
            )
    return found


def _has_its_caption_beside(cells: Cells) -> bool:
    """Then what stands above a single figure is another setting, and no header."""
    caption = caption_of(cells).cell if cells.roles.size == 1 else None
    return caption is not None and caption.top == cells.area.top


def _take_headers(view: View, top: int, columns: Sequence[int], rest: np.ndarray) -> None:
    """The text directly above some columns, past blanks and signs."""
    own, waiting = turned(rest, view), np.array(columns, np.intp)
    for row in range(top - 1, max(top - HEADER_ROWS, 0), -1):
        roles = view.roles[row, waiting]
        years = np.array(
            [row == top - 1 and is_a_year(view, row, column) for column in waiting[:200].tolist()],
            bool,
        )
        own[row, waiting[roles != Content.NUMBER]] = False
        own[row, waiting[:200][years]] = False
        waiting = waiting[np.isin(roles, (Content.BLANK, Content.SENSE))]


def _columns(
    view: View,
    rows: Ints,
    box: Box,
    rest: np.ndarray,
    names: np.ndarray | None,
    relation: Relation,
    labels: Sequence[int],
    first: int = 0,
    is_free: np.ndarray | None = None,
) -> Iterator[Leftover]:
    """Neighbours whose headers are the problem's labels are one grid.

    Seen across, the lines before the table's `first` are its headers and titles, unless they hold
    figures.
    """
    own, limits = turned(rest, view), _limits(box, view)
    columns = limits.left + np.flatnonzero(own[rows, limits.left : limits.right].any(axis=0))
    columns = columns if is_free is None else columns[is_free[columns]]
    is_named = np.zeros(columns.size, bool)
    if names is not None:
        is_named = (
            turned(names, view)[rows[0] - 1, columns] & ~turned(names, view)[rows[0], columns]
        )
    starts = np.flatnonzero(~(is_named[1:] & is_named[:-1]) | (np.diff(columns) > 2)) + 1
    for run in np.split(columns, starts) if columns.size else ():
        filled = rows[own[rows[:, None], run].any(axis=1)]
        is_alone = (
            rows.size > 2
            and filled.size == 1
            and _is_a_setting(view, int(filled[0]), int(run[0]), own)
        )
        is_title = (
            view.swapped and run[0] < first and Content.NUMBER not in view.roles[rows[:, None], run]
        )
        if is_alone or is_title or not filled.size:
            continue
        run = np.arange(run[0], run[-1] + 1)
        own[rows[:, None], run] = False
        _take_headers(view, int(rows[0]), run.tolist(), rest)
        yield Leftover(Cells(view, rows, run), relation, box, labels)


def _is_a_setting(view: View, row: int, column: int, rest: np.ndarray) -> bool:
    """Whether a cell is half of a caption with its figure, and is in no column."""
    if view.swapped or view.roles[:row, column].any():
        return False
    pairs = ((column, column + 1), (column - 1, column))
    return any(rest[row, [a, b]].all() and view.roles[row, a] == Content.TEXT for a, b in pairs)


def with_labels(
    view: View, box: Box, rest: np.ndarray, marks: np.ndarray | None, names: ProblemLabels
) -> list[Leftover]:
    """The parts of a block that has the problem's labels. They are taken out of `rest`."""
    hits = np.zeros_like(rest) if marks is None else marks
    rows, columns = np.arange(box.top, box.bottom), np.arange(box.left, box.right)
    header, across = _header(view, box, hits, names)
    body = rows[rows > header]
    down = [
        c
        for c in columns[:30].tolist()
        if c not in across and _has_labels(view, body, c, hits, names)
    ]
    if not (down or across.size):
        return []
    labelled = body
    if down:
        is_listed = hits[body[:, None], down].any(axis=1) | (
            view.roles[body, down[0]] == Content.NUMBER
        )
        labelled = np.arange(body[is_listed][0], body[is_listed][-1] + 1)
        rest[labelled[:, None], down] = False
        _take_headers(view, int(labelled[0]), down, rest)
    rest[header, across] = False
    found = []
    if down and across.size:
        grid = Cells(view, labelled, np.arange(across[0], across[-1] + 1))
        rest[grid.rows[:, None], grid.columns] = False
        found.append(Leftover(grid, Relation.LABELS, box, down))
    if down:
        found += _columns(view, labelled, box, rest, None, Relation.LABELS, down)
    if across.size:
        rest[box.top : header, box.left : box.right] &= (
            view.roles[box.top : header, box.left : box.right] != Content.TEXT
        )
        found += _columns(view.across, across, box, rest, None, Relation.LABELS, [header])
    if down and not found:
        found.append(Leftover(Cells(view, labelled, np.array(down)), Relation.LIST, box))
    return found


def _header(view: View, box: Box, hits: np.ndarray, names: ProblemLabels) -> tuple[int, Ints]:
    """The row that has labels over other things, and their columns; or the row above the block."""
    columns = np.arange(box.left, box.right)
    for row in range(box.top, min(box.top + HEADER_ROWS, box.bottom - 1)):
        below = slice(row + 1, box.bottom)
        own = columns[hits[row, columns] & ~hits[below, columns].any(axis=0)]
        own = own[view.roles[below, own].any(axis=0) | (own.size > 1)]
        numbers = columns[view.roles[row, columns] == Content.NUMBER]
        if not own.size and names.are_numbered(view.across, numbers, row, view.key(row, box.left)):
            own = numbers
        if own.size > 1 or (own.size and hits[below, box.left : own[0]].any()):
            return row, own
    return box.top - 1, np.empty(0, np.intp)


def _has_labels(
    view: View, rows: Ints, column: int, hits: np.ndarray, names: ProblemLabels
) -> bool:
    roles = view.roles[rows, column]
    if count := int(hits[rows, column].sum()):
        if 2 * count >= np.count_nonzero(roles) - 2:  # a header and a title or a total aside
            return True
        own = {view.key(row, column) for row in rows[hits[rows, column]][:2000].tolist()}
        return any(2 * len(own & labels) > len(labels) > 1 for labels in names.lists)
    numbered = rows[roles == Content.NUMBER]
    if not (names.has_numbers and numbered.size):
        return False
    return names.are_numbered(view, numbered, column, view.key(numbered[0] - 1, column))
