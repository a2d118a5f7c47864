"""Grids: items down and items across, perhaps nested as in a pivot, with measures at the edges."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of, hint_of_title
from dtp_xl.reading.tables.axes import line_table, row_axes, with_context
from dtp_xl.reading.tables.frame import Frame
from dtp_xl.reading.tables.numeric_labels import is_naming
from dtp_xl.reading.tables.sides import KnownLabels, find_sides
from dtp_xl.reading.tables.table import Table, TableAxis
from dtp_xl.reading.tables.totals import without_remarks, without_totals
from dtp_xl.sheets.view import Cells, Content


def as_grid(frame: Frame, known: KnownLabels) -> list[Table]:
    block, sums = frame, frame
    frame = without_remarks(frame, known.anywhere)
    frame, left_out = without_totals(frame)
    across, more = without_totals(frame.across)
    frame = replace(across.across, loose=frame.loose)
    sides = find_sides(frame, known)
    rows, columns = frame.rows[~sides.rows], frame.columns[~sides.columns]
    if not rows.size or not columns.size:
        rows, columns, sides = (
            frame.rows,
            frame.columns,
            replace(sides, rows=sides.rows & False, columns=sides.columns & False),
        )
    rows = _without_strays(frame, rows, columns)
    down, along = row_axes(frame, rows), row_axes(frame.across, columns)
    if len(along) == 1 and along[0].name == down[-1].name and rows.size > 1:
        along = (replace(along[0], name=""),)  # the corner is for the rows
    lines = _edge(frame, rows, columns, frame.columns[sides.columns], down, block)
    lines += _edge(frame.across, columns, rows, frame.rows[sides.rows], along, block)
    caption = frame.corner
    if is_naming(caption) if hint_of(caption) else len(frame.labels) > 1:
        caption = ""  # it says what the rows are
    spanning = [frame.view.wording(row, columns[0]) for row in frame.headers[:-1]]
    title = " ".join(filter(None, [frame.title, *(text for text in spanning if hint_of(text))]))
    has_margins = any(line.hint in AMOUNTS | {Hint.NONE} and not line.adds_up for line in lines)
    body = Table(
        "pivot" if len(down) + len(along) > 2 else "grid",
        Cells(frame.view, rows, columns),
        (*down, *(axis.across for axis in along)),
        caption,
        title,
        _hint([*map(known.wording, [caption, title, *frame.view.sheet.context])], has_margins),
        block,
        adds_up=sums.rows.size > frame.rows.size and sums.columns.size > frame.columns.size,
        loose=frame.loose,
        left_out=[*left_out, *more],
    )
    return [body, *lines]


def _hint(texts: list[str], has_margins: bool) -> Hint:
    """Above a whole tableau, "Supply and demand" or "Capacity planning" is not about its grid."""
    hints = [hint_of(texts[0]), *map(hint_of_title, texts[1:])]
    if has_margins:
        hints = [hint for hint in hints[:2] if hint in PRICES | {Hint.PLAN, Hint.USED}] + [
            hint for hint in hints[2:] if hint in PRICES
        ]
    weak = next((hint for hint in hints[:2] if hint == Hint.QUANTITY), Hint.NONE)
    return next((hint for hint in hints if hint not in VAGUE | {Hint.IDENTIFIER}), weak)


def _without_strays(frame: Frame, rows: Ints, columns: Ints) -> Ints:
    """Without the rows that have no label and nothing in the grid, as a lone total has."""
    used = (Cells(frame.view, rows, columns).roles > Content.BLANK).any(axis=1)
    if frame.labels:
        labelled = frame.view.roles[rows[:, None], frame.labels].any(axis=1)
        ruled = (Cells(frame.view, rows, columns).roles != Content.NUMBER).all(axis=1)
        used = labelled | (used & ~(ruled & labelled.any()))
    return rows[used] if used.any() else rows


def _edge(
    frame: Frame,
    rows: Ints,
    items: Ints,
    measures: Ints,
    axes: tuple[TableAxis, ...],
    block: object,
) -> list[Table]:
    """A table for each column beside the grid."""
    if not measures.size:
        return []
    sums = Cells(frame.view, rows, items).numbers.sum(axis=1)
    lines = []
    for column in measures.tolist():
        line = line_table(frame, rows, column, axes, block, "list")
        formula = frame.view.formula(rows[0], column).upper()
        adds_up = bool(np.allclose(line.cells.numbers[:, 0], sums)) and line.hint not in AMOUNTS
        summed = adds_up and (
            bool(sums.any()) or bool(formula) or line.hint in (Hint.USED, Hint.TOTAL)
        )
        if line.cells.roles.any():
            lines.append(replace(line, adds_up=summed, is_margin=True, title=""))
    return lines if any(line.hint == Hint.DATED for line in lines) is False else with_context(lines)
