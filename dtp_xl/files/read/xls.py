"""Reads the old .xls format through xlrd: saved values and defined names, but no formulas."""

import io
from typing import Any

from dtp_xl.files.read.dates import date_cell
from dtp_xl.files.read.styles import PERCENTAGES, StyledCells, Styles
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, CellType, Name, Sheet, SheetBuilder, Special
from dtp_xl.sheets.geometry import may_state_a_unit


class EncryptedError(Exception):
    """The file needs a password."""


def read_xls(data: bytes) -> Book:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
    except Exception as error:  # xlrd meets a damaged file with all kinds of errors
        raise (EncryptedError if "encrypted" in str(error) else ValueError)(str(error)) from error
    titles = book.sheet_names()
    names = [
        Name(name.name, titles[name.scope] if name.scope >= 0 else None, _refers_to(name, titles))
        for name in book.name_obj_list
    ]
    styles = _styles(book)
    return Book([_sheet(sheet, styles) for sheet in book.sheets()], names, has_formulas=False)


def _styles(book: Any) -> Styles:
    styles = Styles()
    for number, style in enumerate(book.xf_list):
        own = book.format_map.get(style.format_key)
        is_custom = own and style.format_key >= 164 and may_state_a_unit(own.format_str)
        if code := own.format_str if is_custom else PERCENTAGES.get(style.format_key):
            styles.formats[number] = code
        if style.font_index < len(book.font_list) and book.font_list[style.font_index].struck_out:
            styles.struck.add(number)
    return styles


def _sheet(sheet: Any, styles: Styles) -> Sheet:
    import xlrd

    builder, styled = SheetBuilder(sheet.name), StyledCells(styles)
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(
            zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        ):
            if kind == xlrd.XL_CELL_ERROR:
                value = Special(CellType.ERROR, xlrd.error_text_from_code.get(value, "#ERROR"))
            elif kind == xlrd.XL_CELL_DATE:
                value = date_cell(value)
            builder.add(row + 1, column + 1, bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)
            if value != "":
                styled.add(row + 1, column + 1, sheet.cell_xf_index(row, column))
    styled.hand_to(builder)
    for (row, column), note in sheet.cell_note_map.items():
        builder.comments.append((note.text, Area.cell(sheet.name, row + 1, column + 1)))
    for top, bottom, left, right in sheet.merged_cells:
        builder.merged.append(Area(sheet.name, top + 1, left + 1, bottom, right))
    builder.hidden_rows = {row + 1 for row, line in sheet.rowinfo_map.items() if line.hidden}
    builder.hidden_columns = {
        column + 1 for column, line in sheet.colinfo_map.items() if line.hidden
    }
    return builder.build()


def _refers_to(name: Any, titles: list[str]) -> str:
    import xlrd

    result = name.result
    if result is None or result.value is None:
        return "#REF!"
    if result.kind == xlrd.oNUM:
        return f"{result.value:.15g}"
    if result.kind != xlrd.oREF or any(not 0 <= part.shtxlo < len(titles) for part in result.value):
        return "#REF!"
    return ",".join(
        Area(
            titles[part.shtxlo], part.rowxlo + 1, part.colxlo + 1, part.rowxhi, part.colxhi
        ).absolute
        for part in result.value
    )
