"""Costs and margins in ranges that the user points to, or that have telling defined names."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.limits import check_size
from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.hints import hint_of
from dtp_xl.reading.placing import item_in, lay
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.candidate import RoleUse
from dtp_xl.reading.roles.margins import margin_role
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.routes.slices import Stack
from dtp_xl.reading.search.given_cells import (
    ShapeError,
    labels_beside,
    margin_tables,
    slices_in,
    within_use,
)
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.frame import Frame
from dtp_xl.reading.tables.joins import title_of
from dtp_xl.reading.tables.table import Table, TableAxis, read_axis, unlabelled_axis
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.view import Cells, View

_GIVEN = "you pointed to it"


def given_assignment(
    book: Book, costs: Sequence[Area], margins: Sequence[Area], layout: str = "given ranges"
) -> tuple[Assignment, list[str]]:
    """And notes on how the ranges were matched."""
    if len(margins) < 2:
        raise InputError("Give one margin range per dimension, at least two: rows, then columns.")
    check_size(0, len(margins))
    margins = [within_use(book, area) for area in margins]
    sizes = [max(area.shape) for area in margins]
    costs = [area if area.size <= math.prod(sizes) else within_use(book, area) for area in costs]
    check_size(sum(area.size for area in costs), len(margins))
    views = {}
    for sheet in book.sheets:
        if areas := [area for area in (*costs, *margins) if area.sheet == sheet.name]:
            views[sheet.name] = View(sheet.opened(areas))

    def cells(area: Area) -> Cells:
        rows, columns = views[area.sheet].sheet.span(area)
        return Cells(views[area.sheet], np.r_[rows], np.r_[columns])

    lines = [margin_tables(cells(area)) for area in margins]
    shape = [amounts.cells.rows.size for amounts, _ in lines]
    parts = [part for area in costs for part in slices_in(cells(area), shape, margins)]
    if len(parts) != math.prod(shape[2:]):
        raise ShapeError(
            f"The margins call for {math.prod(shape[2:])} slices of {shape[0]} × {shape[1]} costs, "
            f"but the cost ranges hold {len(parts)}. Give them all, and a margin per dimension."
        )
    tables, notes = [_grid(part, layout) for part in parts], list[str]()
    listed = [amounts.axes[0] for amounts, _ in lines]
    dimensions = [_end(k, tables[0].axes[k], listed, lines[k][0], notes) for k in (0, 1)]
    dimensions += [Dimension(axis.name, (axis,)) for axis in listed[2:]]
    placed, stack = [], Stack(tables, [list(table.axes) for table in tables])
    for table, items in zip(tables, _slice_items(tables, dimensions[2:], notes), strict=True):
        axes = {k: _for(table.axes[k], dimensions[k], exactly=True) for k in (0, 1)}
        one = lay(table, axes, dimensions)
        fixed = tuple(np.array([[item]]) for item in items)
        placed.append(
            replace(
                one,
                over=tuple(range(len(shape))),
                items=(*one.items, *fixed),
                axes=(*one.axes, *[None] * len(fixed)),
                by_position=False,
            )
        )
    found, uses = {}, []
    for k, (amounts, tops) in enumerate(lines):
        axis = _for(listed[k], dimensions[k], exactly=False)
        found[k] = RoleUse(
            margin_role(k),
            [replace(lay(amounts, {k: axis}, dimensions), by_position=False)],
            _GIVEN,
        )
        uses += (
            [RoleUse(Role.CEILING, [lay(tops, {k: axis}, dimensions)], "its caption says so")]
            if tops
            else []
        )
    return Assignment(Costs([stack], dimensions, placed), found, uses), notes


def _axis(cells: Cells) -> TableAxis:
    labels = labels_beside(cells)
    axis = labels and read_axis(cells.view, cells.rows, int(labels.columns[0]))
    return (
        axis if axis and axis.size == cells.rows.size else unlabelled_axis(cells.view, cells.rows)
    )


def _grid(cells: Cells, layout: str) -> Table:
    axes = _axis(cells), _axis(cells.across).across
    labels, headers = (tuple(axis.line.columns.tolist()) if axis.line else () for axis in axes)
    frame = Frame(cells.view, cells.rows, cells.columns, labels, headers)
    title = title_of(frame)
    return Table(
        layout,
        cells,
        axes,
        frame.corner,
        title,
        hint_of(frame.corner) or hint_of(title),
        frame,
        pinned=Role.COST,
    )


def _end(
    k: int, of_costs: TableAxis, listed: list[TableAxis], amounts: Table, notes: list[str]
) -> Dimension:
    """The margin's items, in its order, where the costs have those labels or none."""
    own, shared = listed[k], listed[k].key_set & of_costs.key_set
    if of_costs.keys and of_costs.key_set == listed[1 - k].key_set and not shared and k == 0:
        raise InputError(
            "The labels of the second margin are those of the costs' rows. Give the margin of the "
            "rows first, then that of the columns."
        )
    if not of_costs.keys:
        return Dimension(own.name, (own,))
    if len(shared) == own.size:
        if own.keys != of_costs.keys:
            notes.append(f"{amounts.area} is in another order, and is matched by label.")
        labels = dict(zip(of_costs.keys, of_costs.labels, strict=True))
        return Dimension(own.name, (replace(own, labels=[labels[key] for key in own.keys]),))
    if own.keys and 2 * len(shared) < own.size:
        notes.append(f"{amounts.area} has other labels, and is matched by position.")
    return Dimension(own.name, (of_costs,))


def _for(axis: TableAxis, dimension: Dimension, exactly: bool) -> TableAxis:
    """The axis, without its labels if they are not the dimension's."""
    shared = len(axis.key_set & set(dimension.keys))
    fits = shared == axis.size if exactly else 2 * shared >= axis.size
    return (
        axis
        if axis.keys and fits
        else replace(
            axis,
            keys=[],
            labels=[],
            line=None,
            items=np.arange(axis.items.size).reshape(axis.items.shape),
        )
    )


def _slice_items(
    tables: list[Table], further: list[Dimension], notes: list[str]
) -> list[tuple[int, ...]]:
    """Each slice's items: last dimension fastest, unless the captions all say otherwise."""
    in_order = list(itertools.product(*(range(dimension.size) for dimension in further)))
    texts = ([table.caption, table.title, table.sheet] for table in tables)
    items = ([item_in(own, dimension.places) for dimension in further] for own in texts)
    named = [tuple(-1 if item is None else item for item in own) for own in items]
    if named != in_order and sorted(named) == in_order:
        notes.append("The slices are in another order, and are matched by their captions.")
        return named
    return in_order


def named_assignments(book: Book) -> dict[Assignment, list[str]]:
    """Costs and margins that only defined names, such as Costs, Supply and Demand, tie together."""

    def areas(vocabulary: frozenset[str], grid: bool) -> list[Area]:
        names = (name for name in book.names if words.mentions(name.name, vocabulary))
        found = (book.areas(name.refers_to, name.scope or "") or [] for name in names)
        single = {parts[0] for parts in found if len(parts) == 1 and parts[0].size > 1}
        return sorted(area for area in single if (min(area.shape) > 1) == grid)[:6]

    found = {}
    choices = (
        areas(words.COST, True),
        areas(words.SUPPLY | words.CAPACITY, False),
        areas(words.DEMAND, False),
    )
    for cost, supply, demand in itertools.product(*choices):
        upright = supply.shape[1] == 1 or demand.shape[1] > 1
        for margins in ([supply, demand], [demand, supply])[:: 1 if upright else -1]:
            try:
                assignment, notes = given_assignment(book, [cost], margins, "defined names")
            except InputError:
                continue
            found[assignment] = [
                *notes,
                f"Read through defined names, with {margins[0]} for the rows of the costs.",
            ]
            break
    return found
