"""Cuts some rows or columns out of a table, so that they can have a role of their own."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Bools
from dtp_xl.reading.hints import hint_of
from dtp_xl.reading.tables.table import Table, TableAxis, place_of
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.view import Cells


def lines_in(table: Table, area: Area) -> tuple[Bools, Bools]:
    """Its rows and its columns that have a cell in the area."""
    inside = table.cells.within(area)
    return np.asarray(inside.any(axis=1)), np.asarray(inside.any(axis=0))


def part(table: Table, area: Area, as_list: bool) -> Table:
    rows, columns = lines_in(table, area)
    own = _restricted(table, rows, columns)
    return _as_list(own, table) if as_list else own


def rest(table: Table, area: Area, as_list: bool = False) -> list[Table]:
    """What is left beside the area, and above and below it."""
    rows, columns = lines_in(table, area)
    pieces = [(rows, ~columns), (~rows, np.ones_like(columns))]
    found = [_restricted(table, *lines) for lines in pieces if all(own.any() for own in lines)]
    return [_as_list(own, table) if as_list else own for own in found]


def _restricted(table: Table, rows: Bools, columns: Bools) -> Table:
    cells = Cells(table.cells.view, table.cells.rows[rows], table.cells.columns[columns])
    signs = table.signs and replace(table.signs, rows=table.signs.rows[rows])
    axes = tuple(_axis(axis, cells, rows, columns) for axis in table.axes)
    return replace(table, cells=cells, axes=axes, signs=signs, adds_up=False)


def _axis(axis: TableAxis, cells: Cells, rows: Bools, columns: Bools) -> TableAxis:
    kept, side = (rows, cells) if axis.items.shape[0] > 1 else (columns, cells.across)
    if axis.items.size == 1 or kept.all():
        return axis
    items = axis.items.ravel()[kept]
    order = list(dict.fromkeys(items[items >= 0].tolist()))
    places = np.full(axis.size + 1, -1)
    places[order] = np.arange(len(order))
    return replace(
        axis,
        keys=[axis.keys[item] for item in order if axis.keys],
        labels=[axis.labels[item] for item in order if axis.labels],
        items=places[items].reshape((-1, 1) if kept is rows else (1, -1)),
        line=axis.line and replace(axis.line, rows=axis.line.rows[kept]),
        place=place_of(side.view, side.rows),
        twins=tuple(_axis(twin, cells, rows, columns) for twin in axis.twins),
        combinations={},
    )


def _as_list(own: Table, whole: Table) -> Table:
    """One column or one row of a grid is a list, whose caption is its header."""
    if min(whole.cells.roles.shape) == 1 or min(own.cells.roles.shape) > 1:
        return own
    is_column = own.cells.columns.size == 1
    pairs = list(zip(own.axes, whole.axes, strict=True))
    along = [axis for axis, before in pairs if before.runs_down == is_column]
    caption = " ".join(label for axis, _ in pairs if axis not in along for label in axis.labels)
    return replace(
        own,
        shape="list" if len(along) < 2 else "route list",
        cells=own.cells if is_column else own.cells.across,
        axes=tuple(axis if is_column else axis.across for axis in along),
        caption=caption,
        hint=hint_of(caption),
        loose=own.loose if is_column else Table.loose,
    )
