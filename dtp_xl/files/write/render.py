"""Pages to a new workbook, through openpyxl."""

import copy
import io
import re
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from dtp_xl.files.package import Package
from dtp_xl.files.write.chart import draw_chart
from dtp_xl.report.page import PLAIN, Look, Page
from dtp_xl.sheets.areas import column_letters

_STYLES = "xl/styles.xml"
_FONT_ORDER: tuple[str, ...] = (
    "b",
    "i",
    "strike",
    "condense",
    "extend",
    "outline",
    "shadow",
    "u",
    "vertAlign",
)
_FONT_ORDER += ("sz", "color", "name", "family", "charset", "scheme")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_COULD_BE_PARSED = re.compile(r"\W|.*\d|(?:true|false)$", re.IGNORECASE)


def render(pages: Sequence[Page]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "dtp-xl"
    styles: dict[tuple[Look, bool], Any] = {}
    for page in pages:
        sheet = book.create_sheet(page.name)
        _write_cells(sheet, page, styles)
        _set_up(sheet, page)
        for name, text in page.hidden_names.items():
            sheet.defined_names[name] = DefinedName(name, attr_text=text, hidden=True)
    book.worksheets[0].sheet_view.tabSelected = True
    stream = io.BytesIO()
    book.save(stream)
    return _with_fonts_in_order(Package(stream.getvalue()))


def _with_fonts_in_order(package: Package) -> bytes:
    """openpyxl writes the parts of a font in another order than the schema has them."""
    styles, stream = package.document(_STYLES), io.BytesIO()
    for font in styles.root.under("fonts"):
        font.children.sort(key=lambda child: _FONT_ORDER.index(child.local))
        styles.replace(font, font.written(""))
    package.write(stream, {_STYLES: styles.saved()}, ())
    return stream.getvalue()


def _write_cells(sheet: Worksheet, page: Page, styles: dict[tuple[Look, bool], Any]) -> None:
    looks: dict[tuple[int, int], Look] = {}
    for area, look in page.looks:
        combined: dict[int, Look] = {}
        for row in range(area.top, area.bottom + 1):
            values = page.rows[row - 1]
            for column in range(area.left, area.right + 1):
                if look.fill or (column <= len(values) and values[column - 1] is not None):
                    under = looks.get((row, column), PLAIN)
                    if id(under) not in combined:
                        combined[id(under)] = look.over(under)
                    looks[row, column] = combined[id(under)]
    filled = (
        (r, c) for r, row in enumerate(page.rows, 1) for c, v in enumerate(row, 1) if v is not None
    )
    for row, column in sorted({*filled, *looks}):
        values = page.rows[row - 1]
        value = values[column - 1] if column <= len(values) else None
        cell: Any = sheet.cell(row, column)
        guarded = isinstance(value, str) and _COULD_BE_PARSED.match(value) is not None
        if isinstance(value, str):
            cell.value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
            cell.data_type = "s"  # openpyxl takes "=1+1" for a formula and "#N/A" for an error
        else:
            cell.value = value
        key = looks.get((row, column), PLAIN), guarded
        if key not in styles:
            _style(cell, *key)
            styles[key] = cell._style
        cell._style = copy.copy(styles[key])  # setting each part again is ten times slower


def _style(cell: Any, look: Look, guarded: bool) -> None:
    cell.font = Font(
        "Calibri", sz=look.size or 11, b=look.bold, color=look.color and f"FF{look.color}"
    )
    if look.fill:
        cell.fill = PatternFill("solid", fgColor=f"FF{look.fill}")
    cell.number_format = look.number_format or "General"
    indented = look.align == "indent"
    horizontal = "left" if indented else look.align
    cell.alignment = Alignment(horizontal, "top", wrap_text=look.wrap, indent=int(indented))
    cell.quotePrefix = guarded  # it stays text even after an edit


def _set_up(sheet: Worksheet, page: Page) -> None:
    for column, width in page.widths.items():
        sheet.column_dimensions[column_letters(column)].width = round(width, 1)
    for column in page.hidden_columns:
        hidden = sheet.column_dimensions[column_letters(column)]
        hidden.width, hidden.hidden = 10, True
    for cell, target in page.links:
        sheet[cell.a1].hyperlink = Hyperlink(cell.a1, location=str(target))
    if page.drop_down is not None:
        cells, choices = page.drop_down
        listed = choices.absolute.rpartition("!")[2]
        rule = DataValidation(
            type="list", formula1=listed, allow_blank=True, showErrorMessage=True, sqref=cells.a1
        )
        sheet.add_data_validation(rule)
    for row, height in page.heights.items():
        sheet.row_dimensions[row].height = round(height, 1)
    for area in page.merged:
        sheet.merged_cells.add(area.a1)
    if page.frozen_rows:
        sheet.freeze_panes = f"A{page.frozen_rows + 1}"
    if page.filter is not None:
        sheet.auto_filter.ref = page.filter.a1
        sheet.print_title_rows = f"{page.frozen_rows}:{page.frozen_rows}"
    if page.chart is not None:
        sheet.add_chart(draw_chart(page.chart))
    sheet.sheet_view.showGridLines = not page.one_page
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation = "landscape" if page.is_wide else "portrait"
    sheet.page_setup.fitToHeight = int(page.prints_on_one_page)
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    sheet.page_margins.top = sheet.page_margins.bottom = 0.6
