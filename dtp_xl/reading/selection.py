"""What the user has said about where the problem is, and the flags that say it."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.rows import InputRow
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.roles.role import AS_HINT, Role
from dtp_xl.reading.tables.frame import is_figure
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, Sheet
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.sheets.view import View
from dtp_xl.wording import listing


@dataclass(frozen=True)
class Selection:
    """Where to look. With nothing set, the whole workbook must hold exactly one problem."""

    sheet: str | None = None  # look only at problems on this sheet
    active_sheet: str | None = None  # look here first
    within: Sequence[Area] = ()  # read nothing outside these cells
    costs: Sequence[str] = ()
    margins: Sequence[str] = ()
    maximize: bool = False
    roles: Sequence[tuple[str, Role]] = ()  # ranges, each with the role of its tables
    assignment: bool = False
    network: bool = False
    choices: Sequence[InputRow] = ()  # from the Inputs sheet
    roles_give_way: bool = False  # to the choices, which are then the newer
    prefers_choices: bool = False  # to the active sheet, in picking a problem

    @property
    def points_anywhere(self) -> bool:
        places = self.sheet, self.active_sheet, self.within, self.costs, self.margins, self.roles
        return any(places) or bool(self.choices)


def given_roles(uses: Sequence[str], ignored: Sequence[str]) -> list[tuple[str, Role]]:
    """From the texts of --use and --ignore."""
    roles = []
    for text in uses:
        cells, _, role = text.rpartition("=")
        if not cells or role.strip().casefold() not in list(Role):
            raise InputError(
                f"--use takes a range and its role, as in Demand!C2:C9=demand, not {text}. The "
                f"roles are {listing(list(Role), 20)}."
            )
        roles.append((cells, Role(role.strip().casefold())))
    return roles + [(text, Role.IGNORE) for text in ignored]


def quote_argument(text: str) -> str:
    """Quoted for this system's shells; in bash, a "!" is not safe in double quotes."""
    return subprocess.list2cmdline([text]) if os.name == "nt" else shlex.quote(text)


def range_text(area: Area) -> str:
    return f"{area.sheet}!{area.a1}" if not set(area.sheet) & set(",'") else str(area)


def use_flag(area: Area, role: Role) -> str:
    if role == Role.IGNORE:
        return f"--ignore {quote_argument(range_text(area))}"
    return f"--use {quote_argument(f'{range_text(area)}={role}')}"


def existing_sheet(book: Book, name: str) -> Sheet:
    if (sheet := book.sheet(name)) is None:
        names = listing([quoted(sheet.name) for sheet in book.sheets], 20)
        raise InputError(f"There is no sheet of data named {quoted(name)}. The sheets are {names}.")
    return sheet


def resolve(book: Book, text: str, scope: str | None) -> list[Area]:
    """The cells of a range or a defined name. Without a scope, one sheet must have them filled."""
    scopes = [scope] if scope else [sheet.name for sheet in book.sheets]
    found = {tuple(areas) for scope in scopes if (areas := book.areas(text, scope))}
    filled = {a for a in found if existing_sheet(book, a[0].sheet).filled(a[0])} or found
    if not found:
        if "!" in text and "#REF" not in text:
            existing_sheet(book, text.rpartition("!")[0].strip("'=").replace("''", "'"))
        raise InputError(
            f"{quoted(text)} is not a range such as Rates!B2:E4, or a defined name for one."
        )
    if len(filled) > 1:
        sheets = listing(sorted(quoted(areas[0].sheet) for areas in filled))
        raise InputError(f"{text} could be on {sheets}. Add --sheet, or write Sheet!{text}.")
    return list(filled.pop())


def pinned(
    tables: Sequence[Table], views: dict[str, View], roles: Sequence[tuple[Area, Role]]
) -> list[Table]:
    """The tables, with the role that the user gave each. A range is never trimmed to fit one."""
    given: dict[Table, Role] = {}
    for area, role in roles:
        touched = [table for table in tables if table.area.overlap(area)]
        inside = [table for table in touched if table.area.overlap(area) == table.area]
        if role != Role.IGNORE:
            inside = [
                table for table in inside if not table.is_margin or len(inside) == 1
            ] or inside
            _check_whole(views[area.sheet], area, touched, inside)
        given |= dict.fromkeys(inside or touched, role)
    return with_pins(tables, given)


def with_pins(tables: Sequence[Table], given: dict[Table, Role]) -> list[Table]:
    def pin(table: Table, role: Role) -> Table:
        priced = role == Role.COST and table.hint in (Hint.DISTANCE, Hint.RATE)
        return replace(table, pinned=role, hint=table.hint if priced else AS_HINT[role])

    return [pin(table, given[table]) if table in given else table for table in tables]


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
