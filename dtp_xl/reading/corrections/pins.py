"""Gives tables the roles and the factors that the user has given their cells."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.roles.margins import MARGINS
from dtp_xl.reading.roles.meanings import MEANINGS
from dtp_xl.reading.selection import ROUTE_COSTS, Role
from dtp_xl.reading.tables.frame import is_figure
from dtp_xl.reading.tables.loose import loose_table
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import cell_list
from dtp_xl.sheets.view import View


def pinned(
    tables: Sequence[Table], views: Mapping[str, View], roles: Sequence[tuple[Area, str]]
) -> list[Table]:
    """The tables, with the role that the user gave each. A range is never trimmed to fit one."""
    tables = list(tables)
    for area, role in roles:
        if role == Role.CHECKED or area.sheet not in views:
            continue
        if role == Role.IGNORE:
            touched = [t for t in tables if t.area.overlap(area) and not _is_beyond_gap(t, area)]
            own = [table for table in touched if table.area.overlap(area) == table.area] or touched
        elif not (own := _meant(tables, views[area.sheet], area, role)):
            tables = [table for table in tables if table.area != area]
            own = [loose_table(views[area.sheet], area)]
            tables += own
        tables = [_pin(table, role) if table in own else table for table in tables]
    return tables


def multiplied(tables: Sequence[Table], factors: Sequence[tuple[Area, float]]) -> list[Table]:
    """Of several factors for one table, the last holds."""
    own = {table: factor for area, factor in factors for table in within(tables, area)}
    return [replace(table, factor=own[table]) if table in own else table for table in tables]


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
            f"{area} is only a part of the table in {touched[0].area}. Give all of it, or move the "
            "rest away.",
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
