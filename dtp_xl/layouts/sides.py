"""Which rows and columns of a table are items, and how they are labelled."""

import re
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.layouts.axes import Axis, label_faults, read_level, repeats
from dtp_xl.layouts.lines import sums_its_row
from dtp_xl.layouts.tables import Table
from dtp_xl.reading import words
from dtp_xl.sheets.values import Fault
from dtp_xl.sheets.view import Cells, Role


@dataclass(frozen=True, eq=False)
class Side:
    """The rows of a grid (or, in the swapped view, its columns) with their labels, inner first."""

    table: Table
    rows: Ints
    axes: list[Axis]
    levels: list[Ints]
    faults: list[Fault]
    trimmed: int | None = None  # a row left out in the hope that it is a margin


@dataclass(frozen=True, eq=False)
class Grid:
    down: Side
    across: Side

    @property
    def table(self) -> Table:
        return self.down.table

    @property
    def cells(self) -> Cells:
        return Cells(self.table.view, self.down.rows, self.across.rows)

    @property
    def axes(self) -> list[Axis]:
        down, across = self.down.axes, self.across.axes
        return [down[0], across[0], *down[:0:-1], *across[:0:-1]]

    @property
    def items(self) -> list[Ints]:
        down = [level[:, None] for level in self.down.levels]
        across = [level[None, :] for level in self.across.levels]
        return [down[0], across[0], *down[:0:-1], *across[:0:-1]]


def item_rows(table: Table) -> Ints:
    """The rows that can be items: the longest stretch without a margin, a total or signs."""
    view, rows = table.view, table.rows
    signs = 2 * (view.roles[table.body] == Role.SENSE).sum(axis=1)[rows - table.top]
    is_item = signs <= (view.roles[table.body] != Role.BLANK).sum(axis=1)[rows - table.top]
    is_item &= (signs == 0) | (signs < table.right - table.left + 1)
    ends = np.unique(np.r_[: min(4, rows.size), max(0, rows.size - 8) : rows.size])
    first_column = int(table.across.rows[0])
    for place, row in zip(ends.tolist(), rows[ends].tolist(), strict=True):
        above = set(rows[:place].tolist()[:1] + rows[:place].tolist()[-1:])
        summed = place > 1 and sums_its_row(view.across, first_column, row, above)
        is_item[place] &= not (summed and _is_total(table, row, first_column))
        if table.labels is not None:
            label = view.label(row, table.labels)
            outer = view.label(row, table.labels - 1) if not label else ""
            inside = (
                0 < place < rows.size - 1
                and _has_label_after(table, row)
                and _has_label_before(table, row)
            )
            has_label = bool(label or inside) or _has_title_for_labels(table)
            is_item[place] &= not words.is_caption(label or outer) and has_label
        elif view.owners[row, table.left - 1] < 0:
            is_item[place] &= not words.mentions(view.label(row, table.left - 1), words.CAPTION)
    edges = np.flatnonzero(np.diff(np.r_[0, is_item, 0]))
    if not edges.size:
        return rows[:0]
    start, stop = max(edges.reshape(-1, 2).tolist(), key=lambda pair: pair[1] - pair[0])
    return rows[start:stop]


def _is_total(table: Table, row: int, column: int) -> bool:
    """A cost can be a formula of the cost above it; a total draws on a whole range."""
    formula = table.view.formula(row, column)
    return ":" in formula or len(re.findall(r"\+\$?[A-Z]", formula)) >= max(1, row - table.top - 1)


def _has_title_for_labels(table: Table) -> bool:
    """Whether the labels are really one title, written across three or more unlabelled lines."""
    rows = table.rows[:12]
    blank = (table.view.roles[rows, table.labels] == Role.BLANK).sum()
    return bool(blank >= 2) and len(_item_labels(table, rows)) == 1


def _item_labels(table: Table, rows: Ints) -> list[str]:
    labels = [] if table.labels is None else [table.view.label(row, table.labels) for row in rows]
    return [label for label in labels if label and not words.is_caption(label)]


def _has_label_after(table: Table, row: int) -> bool:
    return bool(_item_labels(table, table.rows[table.rows > row][:1]))


def _has_label_before(table: Table, row: int) -> bool:
    return bool(_item_labels(table, table.rows[table.rows < row][-1:]))


def read_side(table: Table, rows: Ints, trimmed: int | None = None) -> Side:
    view, column = table.view, table.labels
    if column is None or _has_title_for_labels(table):
        return Side(table, rows, [Axis(rows.size)], [np.arange(rows.size)], [], trimmed)
    if _is_constant(table, rows, column) and (view.roles[rows, column - 1] == Role.TEXT).all():
        column -= 1  # a line of units between the labels and the numbers
    rows = np.array([row for row in rows if not _is_subtotal(table, row, column)] or rows)
    axis, items = read_level(view, rows, column, fill_down=False)
    axes, levels, columns = [axis], [items], [column]
    while repeats(levels)[0].size and column > 1 and view.roles[rows[0], column - 1]:
        column -= 1
        if view.owners[rows[0], column] >= 0:
            break
        axis, items = read_level(view, rows, column, fill_down=True)
        if axis.size > 1:
            axes, levels, columns = [*axes, axis], [*levels, items], [*columns, column]
    if table.header is not None:
        for axis, column in zip(axes, columns, strict=True):
            corner = view.label(table.header, column)
            if len(parts := re.split(r"\s*\\\s*|\s+/\s+|(?i:(?<=from)\s*/\s*)", corner)) == 2:
                axis.name = parts[view.swapped] if axis is axes[0] else ""
            elif not view.swapped:
                axis.name = corner
    faults = label_faults([Cells.line(view, rows, column) for column in columns], levels, "label")
    return Side(table, rows, axes, levels, faults, trimmed)


def _is_constant(table: Table, rows: Ints, column: int) -> bool:
    return rows.size > 1 and len({table.view.key(row, column) for row in rows[:50]}) == 1


def _is_subtotal(table: Table, row: int, column: int) -> bool:
    view = table.view
    if view.roles[row, column] != Role.BLANK:
        return False
    return words.mentions(view.label(row, column - 1), words.TOTAL)


def plain_grid(table: Table) -> Grid | None:
    """The table without the lines that are clearly not items."""
    rows, columns = item_rows(table), item_rows(table.across)
    if not rows.size or not columns.size:
        return None
    return Grid(read_side(table, rows), read_side(table.across, columns))
