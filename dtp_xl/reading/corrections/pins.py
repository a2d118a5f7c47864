"""Gives tables the roles and the factors that the user has given their cells."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.reading.corrections import carving
from dtp_xl.reading.dimensions import is_needed
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.roles.meanings import MEANINGS
from dtp_xl.reading.selection import MARGINS, ROUTE_COSTS, Role
from dtp_xl.reading.tables.frame import is_figure
from dtp_xl.reading.tables.loose import loose_table
from dtp_xl.reading.tables.table import LOOSE, Table, TableAxis
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.values import cell_list
from dtp_xl.sheets.view import View


def pinned(
    tables: Sequence[Table],
    views: Mapping[str, View],
    roles: Sequence[tuple[Area, str]],
    cuts: Sequence[Area] = (),
) -> list[Table]:
    """The tables, with the role that the user gave each. A range is never trimmed to fit one.

    An ignored range takes the whole of each table that it touches, unless it is among the `cuts`.
    """
    tables = list(tables)
    for area, role in _in_turn(tables, roles):
        if role == Role.CHECKED or area.sheet not in views:
            continue
        if role == Role.IGNORE:
            touched = [t for t in tables if t.area.overlap(area) and not _is_beyond_gap(t, area)]
            own = [table for table in touched if table.area.overlap(area) == table.area]
            if area in cuts:
                tables = _without_lines(tables, [t for t in touched if t not in own], area)
            own = own or [table for table in touched if area not in cuts]
        else:
            tables = _with_its_own_table(tables, views[area.sheet], area, role)
            if not (own := _meant(tables, views[area.sheet], area, role)):
                tables = [table for table in tables if table.area != area]
                own = [_loose(tables, views[area.sheet], area)]
                tables += own
        tables = [_pin(table, role) if table in own else table for table in tables]
    return tables


def _in_turn(tables: Sequence[Table], roles: Sequence[tuple[Area, str]]) -> list[tuple[Area, str]]:
    """Costs are cut out of a grid first, and ignored parts last. Otherwise the later one holds."""

    def turn(pin: tuple[Area, str]) -> int:
        area, role = pin
        if not any(table.area.overlap(area) not in (None, table.area) for table in tables):
            return 1
        return 0 if role in ROUTE_COSTS else 2 if role == Role.IGNORE else 1

    return sorted(roles, key=turn)


def _with_its_own_table(tables: list[Table], view: View, area: Area, role: str) -> list[Table]:
    """Where the area is only a part of a table, that part is cut out."""
    touched = [t for t in tables if t.shape != LOOSE and t.cells.within(area).any()]
    is_cost = role in ROUTE_COSTS
    touched = [t for t in touched if not (is_cost and t.is_margin)] or touched
    if len(touched) != 1 or within(touched, area):
        return tables
    (table,), place = touched, tables.index(touched[0])
    rows, columns = carving.lines_in(table, area)
    if role in (*ROUTE_COSTS, *MARGINS):
        is_amount = role in MARGINS
        new = [carving.part(table, area, is_amount), *carving.rest(table, area, is_amount)]
    elif min(table.cells.roles.shape) > 1 and (rows.all() or columns.all()):
        if not table.pinned and _has_known_labels(table, area, tables):
            return tables  # one destination's costs stay costs
        new = [carving.part(table, area, True), *carving.rest(table, area)]
    else:
        return tables
    return [*tables[:place], *new, *tables[place + 1 :]]


def _without_lines(tables: list[Table], touched: Sequence[Table], area: Area) -> list[Table]:
    """Whole rows or columns go, with their items. Other ignored cells only count as blanks."""
    for table in (table for table in touched if table.shape != LOOSE):
        rows, columns = carving.lines_in(table, area)
        has_label = any(axis.line and axis.line.within(area).any() for axis in table.axes)
        if (rows.all() or columns.all()) and (
            has_label or not _has_known_labels(table, area, tables)
        ):
            rest = [replace(own, is_filtered=True) for own in carving.rest(table, area)]
            place = tables.index(table)
            tables = [*tables[:place], *rest, *tables[place + 1 :]]
    return tables


def _has_known_labels(table: Table, area: Area, tables: Sequence[Table]) -> bool:
    """Whether another table has figures for an item that only these lines have here."""
    own = carving.part(table, area, False)
    rest = {key for one in carving.rest(table, area) for axis in one.axes for key in axis.keys}
    keys = {key for axis in own.axes for key in axis.keys} - rest
    for other in (other for other in tables if other is not table and other.shape != LOOSE):
        has_figure = is_figure(other.cells.roles) & ~other.cells.within(area)
        for axis in (axis for axis in other.axes if keys & axis.key_set):
            items = np.unique(np.broadcast_to(axis.items, has_figure.shape)[has_figure])
            if any(axis.keys[item] in keys for item in items[items >= 0].tolist()):
                return True
    return False


def _loose(tables: Sequence[Table], view: View, area: Area) -> Table:
    """Cells that label a table are called by their own text. The cell above is no caption."""
    table = loose_table(view, area)
    lines = [axis.line for one in tables if one.shape != LOOSE for axis in one.axes if axis.line]
    marks = [inside for line in lines if (inside := line.within(area)).any()]
    if not marks or (area.size > 1 and marks[0][0, 0]):  # a whole column has its header
        return table
    caption = view.label(table.cells.rows[0], table.cells.columns[0]) if area.size == 1 else ""
    return replace(table, caption=caption, hint=Hint.NONE)


def multiplied(tables: Sequence[Table], factors: Sequence[tuple[Area, float]]) -> list[Table]:
    """Of several factors for one table, the last holds."""
    own = {table: factor for area, factor in factors for table in within(tables, area)}
    return [replace(table, factor=own[table]) if table in own else table for table in tables]


def dated(tables: Sequence[Table], headers: Sequence[tuple[Area, str]]) -> list[Table]:
    """A column that says which row is the latest is no axis of its list, nor are other dates."""
    own = {table.block: label_key(text) for area, text in headers for table in within(tables, area)}

    def with_latest(table: Table) -> Table:
        named = (axis for axis in table.axes if label_key(axis.name) == own.get(table.block))
        if (latest := next(named, None)) is None or len(table.axes) < 2:
            return table
        rest = tuple(axis for axis in table.axes if axis is not latest and not axis.is_of_days)
        return replace(table, axes=rest or table.axes, latest=latest)

    return list(map(with_latest, tables)) if own else list(tables)


def without_ignored_labels(tables: Sequence[Table], ignored: Sequence[Area]) -> list[Table]:
    """A column that the user has left out labels nothing, if the rows differ without it."""

    def is_ignored(table: Table, axis: TableAxis) -> bool:
        area = axis.line.area if axis.line else None
        is_within = area is not None and any(area.overlap(own) == area for own in ignored)
        return is_within and len(table.axes) > 1 and not table.pinned

    def without(table: Table) -> Table:
        for axis in table.axes:
            if is_ignored(table, axis) and not is_needed(table, axis):
                table = replace(table, axes=tuple(own for own in table.axes if own is not axis))
        return table

    return [*map(without, tables)] if ignored else list(tables)


def within(tables: Sequence[Table], area: Area) -> list[Table]:
    inside = [table for table in tables if table.area.overlap(area) == table.area]
    return [table for table in inside if table.area == area] or inside


def _is_beyond_gap(table: Table, area: Area) -> bool:
    """A setting under a list can have been taken for its last row."""
    rows = table.cells.view.sheet.rows
    return (
        not table.cells.view.swapped and table.loose < rows.size and area.top >= rows[table.loose]
    )


def _pin(table: Table, role: str) -> Table:
    is_priced = role == Role.COST and table.hint in (Hint.DISTANCE, Hint.RATE)
    hint = table.hint if is_priced else MEANINGS[role].hint if role in MEANINGS else Hint.OTHER
    return replace(table, pinned=role, hint=hint)


def _meant(tables: Sequence[Table], view: View, area: Area, role: str) -> list[Table]:
    """None if the cells are to be a table of their own."""
    touched = [table for table in tables if table.area.overlap(area) and table.shape != LOOSE]
    inside = within(touched, area)
    inside = [table for table in inside if not table.is_margin or len(inside) == 1] or inside
    is_single = area.size == 1 and role not in MARGINS
    if is_single and all(len(table.axes) == 1 for table in touched):
        return []
    if not inside and role not in (*ROUTE_COSTS, *MARGINS) and view.sheet.filled(area):
        return []
    _check_whole(view, area, touched, inside)
    return inside


def _check_whole(view: View, area: Area, touched: list[Table], inside: list[Table]) -> None:
    where = area.sheet, area.a1
    if not touched:
        raise InputError(f"{area} holds no table of numbers. Check the range and the sheet.", where)
    if not inside:
        raise InputError(
            f"{area} cuts through the table in {touched[0].area}, and through another. Give the "
            "cells of one table at a time.",
            where,
        )
    rows, columns = view.sheet.span(area)
    if any(table.is_filtered for table in inside):
        return
    left = is_figure(view.roles).copy()
    lines = [axis.line.area for table in touched for axis in table.axes if axis.line]
    for own in (
        *lines,
        *(table.area for table in touched),
        *(a for t in touched for a, _ in t.left_out),
    ):
        left[view.sheet.span(own)] = False
    top = min(table.area.top for table in touched)
    stray = [
        view.cell(rows.start + i, columns.start + j)
        for i, j in zip(*left[rows, columns].nonzero(), strict=True)
    ][:200]
    if stray := [cell for cell in stray if cell.top != top - 1]:
        raise InputError(
            f"{area} also holds {cell_list(stray)}, which is not in its table. Give that row its "
            "labels, or leave it out of the range.",
            (stray[0].sheet, stray[0].a1),
        )
