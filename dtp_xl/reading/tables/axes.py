"""A frame's label columns as axes, and a line of its numbers as a table."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of, hint_of_title
from dtp_xl.reading.tables.frame import Frame
from dtp_xl.reading.tables.table import Table, TableAxis, read_axis, unlabelled_axis
from dtp_xl.sheets.view import Cells, Content

MOST_LABEL_COLUMNS = 20
_NAMES = words.PLACE | words.PRODUCT | {"name"}


def row_axes(frame: Frame, rows: Ints) -> tuple[TableAxis, ...]:
    """One for each label column. Columns that label the same items are one axis."""
    view, axes = frame.view, list[TableAxis]()
    filled = [c for c in frame.labels[:MOST_LABEL_COLUMNS] if view.roles[rows, c].any()]
    inner = max((c for c in filled if c < frame.columns[0]), default=-1)
    for column in filled:
        axis = read_axis(view, rows, column, _name(frame, column), fill_down=column < inner)
        remark = column not in frame.across.leading and (axis.items >= 0).all()
        if axis.size == 1 < rows.size and (remark or not axis.name) and len(filled) > 1:
            continue  # "From" beside the labels, or "checked" on every row
        twin = next((k for k, other in enumerate(axes) if _are_twins(axis, other)), None)
        if twin is None:
            axes.append(axis)
        elif is_a_row_number(axes[twin], axis):
            axes[twin] = axis
        elif column in frame.across.leading or is_code(axis) or words.mentions(axis.name, _NAMES):
            first, second = sorted((axes[twin], axis), key=is_code)
            axes[twin] = replace(
                first, twins=(*first.twins, *second.twins, replace(second, twins=()))
            )
    return tuple(axes) or (unlabelled_axis(view, rows),)


def _name(frame: Frame, column: int) -> str:
    """The column's header; of "Plant \\ Store", the part for this direction."""
    text = "" if frame.is_wrapped else frame.header(column).rstrip(": ")
    parts = [part.strip() for part in text.replace("\\", "/").split("/")]
    if len(parts) == 2 and all(parts) and "(" not in text and not hint_of(frame.caption(column)):
        return parts[frame.view.swapped]
    return text


def _are_twins(axis: TableAxis, other: TableAxis) -> bool:
    ends = words.mentions(axis.name, words.TO) and words.mentions(other.name, words.FROM)
    is_its_product = words.is_only(axis.name, words.PRODUCT) and not words.mentions(
        other.name, words.PRODUCT | words.IDENTIFIER
    )
    is_apart = ends or (is_its_product and bool(other.name) and not is_code(axis))
    return axis.size > 1 and not is_apart and np.array_equal(axis.items, other.items)


def is_a_row_number(axis: TableAxis, twin: TableAxis) -> bool:
    """A database's own "id" beside "site_id": it would meet other small numbers by chance."""
    is_bare = words.is_only(axis.name, words.IDENTIFIER) and axis.is_numeric and not axis.twins
    return is_bare and twin.is_numeric and not words.is_only(twin.name, words.IDENTIFIER)


def is_code(axis: TableAxis) -> bool:
    return axis.is_numeric or hint_of(axis.name) == Hint.IDENTIFIER


def line_table(
    frame: Frame, rows: Ints, column: int, axes: tuple[TableAxis, ...], block: object, shape: str
) -> Table:
    """One column of numbers, with the signs beside it."""
    view, caption = frame.view, column_caption(frame, column)
    signs, reverse = None, False
    for other in (column - 1, column + 1):
        line = Cells.line(view, rows, other)
        if signs is None and 2 * (line.roles == Content.SENSE).sum() >= rows.size:
            signs, reverse = (
                line,
                other > column and bool(view.roles[rows[0], min(other + 1, view.width - 1)]),
            )
    cells = Cells.line(view, rows, column)
    return Table(
        shape,
        cells,
        axes,
        caption,
        frame.title,
        hint_of(caption),
        block,
        signs,
        reverse,
        loose=frame.loose,
    )


def column_caption(frame: Frame, column: int) -> str:
    """Its header, after what spans it in the rows above."""
    parts = [frame.view.label(row, column) for row in frame.headers]
    if frame.is_wrapped:
        return " ".join(filter(None, [frame.corner, *parts]))
    if len(parts) > 1 and not parts[-2]:
        before = frame.columns[frame.columns < column][::-1][:30].tolist()
        spans = (frame.view.label(frame.headers[-2], other) for other in before)
        spanning = next(filter(None, spans), "")
        parts[-2] = spanning if hint_of(parts[-1]) in VAGUE and hint_of(spanning) else ""
    return " ".join(filter(None, parts))


def with_context(tables: list[Table]) -> list[Table]:
    """Columns whose own captions say little take their meaning from the title or the sheet."""
    if not tables:
        return tables
    said = {table.hint for table in tables} - VAGUE - {Hint.IDENTIFIER, Hint.OTHER}
    around = (tables[0].title, *tables[0].cells.view.sheet.context)
    hint = next((hint for hint in map(hint_of_title, around) if hint not in VAGUE), Hint.NONE)
    vague = [table for table in tables if table.hint in VAGUE and not table.adds_up]
    likely = [table for table in vague if table.hint] or vague
    if hint in PRICES and not words.mentions(around[0], words.COST_PART - words.HAULAGE):
        # Under a page's title, "Transport costs", a list of amounts is still one.
        amounts = Hint.AMOUNT, Hint.QUANTITY
        likely = [table for table in likely if len(table.axes) > 1 or table.hint not in amounts]
    if hint == Hint.USED:  # figures of both signs are net amounts
        likely = [t for t in likely if not t.cells.numbers.min() < 0 < t.cells.numbers.max()]
    if said:  # then a column with a name of its own is something else
        likely = [table for table in likely if table.hint or not table.caption]
    if hint in (Hint.NONE, Hint.PLAN, *said) or (hint in AMOUNTS and said & AMOUNTS):
        return tables
    if len(likely) > 1 and not all(table.hint == Hint.DATED for table in likely):
        return tables
    return [replace(table, hint=hint) if table in likely else table for table in tables]
