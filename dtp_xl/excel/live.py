"""Reads the cells of an open workbook. Its path is never used, so it need not be saved or local."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dtp_xl.errors import InputError
from dtp_xl.excel import native
from dtp_xl.limits import MAX_SHEET_CELLS
from dtp_xl.report.names import MARK_CELL, is_result
from dtp_xl.sheets.areas import Area, parse_area, unquote_sheet
from dtp_xl.sheets.cells import Book, Name, Sheet, SheetBuilder, table_names

AT_ONCE = 250_000  # cells that are read without first asking whether they are empty
FORMULA_CELLS = 500_000


def areas_of(cells: Any) -> list[Area]:
    parts = cells.address.replace(";", ",").split(",")
    return [area for part in parts if (area := parse_area(part, cells.sheet.name))]


def read_area(builder: SheetBuilder, sheet: Any, area: Area) -> None:
    """Add the area's values and formulas, in a few blocks."""
    for block in _filled_blocks(sheet, area) if area.size > AT_ONCE else [area]:
        cells = native.cells_of(sheet, block)
        builder.add_rows(native.read_values(cells), block.top, block.left)
        for row, line in enumerate(
            native.as_rows(cells.formula) if block.size <= FORMULA_CELLS else [], block.top
        ):
            for column, formula in enumerate(line, block.left):
                if isinstance(formula, str) and formula.startswith("=") and len(formula) > 1:
                    builder.formulas[row, column] = formula[1:]


def _filled_blocks(sheet: Any, area: Area) -> Iterator[Area]:
    """Halve an area until each part is well filled or small, so a stray cell costs little."""
    filled = area.size if area.size <= AT_ONCE // 25 else native.count_filled(sheet, area)
    if filled > MAX_SHEET_CELLS:
        raise InputError(f"{area} holds {filled:,} cells, and the limit is {MAX_SHEET_CELLS:,}.")
    if 10 * filled >= area.size:
        yield area
    elif filled:
        height, width = area.shape
        if height >= width:
            halves = (
                replace(area, bottom=area.top + height // 2 - 1),
                replace(area, top=area.top + height // 2),
            )
        else:
            halves = (
                replace(area, right=area.left + width // 2 - 1),
                replace(area, left=area.left + width // 2),
            )
        for half in halves:
            yield from _filled_blocks(sheet, half)


def read_book(workbook: Any) -> tuple[Book, list[str]]:
    """The sheets of data with all names, and the names of the result sheets."""
    sheets, results, names = [], [], list(_names(workbook))
    for sheet in workbook.sheets:
        if is_result(sheet.range(MARK_CELL).value):
            results.append(sheet.name)
            continue
        sheets.append(read_sheet(workbook, sheet.name))
        with contextlib.suppress(Exception):  # only a Solver model needs them, and says if so
            names += _tables(sheet)
    return Book(sheets, names), results


def read_sheet(workbook: Any, name: str) -> Sheet:
    sheet, builder = workbook.sheets[name], SheetBuilder(name)
    read_area(builder, sheet, areas_of(sheet.used_range)[0])
    return builder.build()


def _names(workbook: Any) -> Iterator[Name]:
    for name in workbook.names:
        scope, _, bare = name.name.rpartition("!")
        refers_to = "#REF!"
        with contextlib.suppress(Exception):
            refers_to = name.refers_to.removeprefix("=")
        yield Name(bare, unquote_sheet(scope) or None, refers_to)


def _tables(sheet: Any) -> Iterator[Name]:
    for table in sheet.tables:
        if table.data_body_range is not None and table.header_row_range is not None:
            columns = [str(header) for header in table.header_row_range.options(ndim=1).value]
            yield from table_names(table.name, areas_of(table.data_body_range)[0], columns)
