"""Pages to a new workbook. openpyxl writes all but the cells."""

import io
import re
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from dtp_xl.files.package import Package
from dtp_xl.files.write.cells import sheet_data
from dtp_xl.files.write.chart import draw_chart
from dtp_xl.report.page import GREY, Look, Page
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
_ROWS = re.compile(rb"<sheetData>.*</sheetData>|<sheetData ?/>", re.DOTALL)
_EXTENT = re.compile(rb'(?<=<dimension ref=")[^"]*')


def render(pages: Sequence[Page]) -> bytes:
    book = Workbook()
    book.properties.creator = "dtp-xl"
    cells, style_of = [], cache(partial(_style, book.worksheets[0]))  # styles are the book's
    book.remove(book.worksheets[0])
    for page in pages:
        sheet = book.create_sheet(page.name)
        cells.append(sheet_data(page, style_of))
        _set_up(sheet, page)
        for name, text in page.hidden_names.items():
            sheet.defined_names[name] = DefinedName(name, attr_text=text, hidden=True)
    book.worksheets[0].sheet_view.tabSelected = True
    stream = io.BytesIO()
    book.save(stream)
    package, stream = Package(stream.getvalue()), io.BytesIO()
    changed = {_STYLES: _with_fonts_in_order(package)}
    for sheet, (rows, extent) in zip(book.worksheets, cells, strict=True):
        before, after = _ROWS.split(package.read(part := sheet.path.lstrip("/")))
        before = _EXTENT.sub(extent.encode(), before)
        changed[part] = b"%b<sheetData>%b</sheetData>%b" % (before, rows.encode(), after)
    package.write(stream, changed, ())
    return stream.getvalue()


def _with_fonts_in_order(package: Package) -> bytes:
    """openpyxl writes the parts of a font in another order than the schema has them."""
    styles = package.document(_STYLES)
    for font in styles.root.under("fonts"):
        font.children.sort(key=lambda child: _FONT_ORDER.index(child.local))
        styles.replace(font, font.written(""))
    return styles.saved()


def _style(sheet: Worksheet, look: Look, guarded: bool) -> int:
    cell: Any = Cell(sheet, 1, 1)
    cell.font = Font(
        "Calibri", sz=look.size or 11, b=look.bold, color=look.color and f"FF{look.color}"
    )
    if look.fill:
        cell.fill = PatternFill("solid", fgColor=f"FF{look.fill}")
    if look.has_lines:
        line = Side("thin", color=f"FF{GREY}")
        drawn = look.sides, look.sides, look.line_above, look.line_below, False
        left, right, top, bottom, diagonal = (line if is_drawn else Side() for is_drawn in drawn)
        cell.border = Border(left, right, top, bottom, diagonal)
    cell.number_format = look.number_format or "General"
    indented = look.align == "indent"
    horizontal = "left" if indented else look.align
    cell.alignment = Alignment(horizontal, "top", wrap_text=look.wrap, indent=int(indented))
    cell.quotePrefix = guarded  # it stays text even after an edit
    return int(cell.style_id)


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
    for area in page.merged:
        sheet.merged_cells.add(area.a1)
    if page.frozen_rows:
        sheet.freeze_panes = f"A{page.frozen_rows + 1}"
    if page.filter is not None:
        sheet.auto_filter.ref = page.filter.a1
    if page.printed_header and not page.prints_on_one_page:
        sheet.print_title_rows = f"{page.printed_header}:{page.printed_header}"
    for row in page.breaks:
        sheet.row_breaks.append(Break(row - 1))
    if page.chart is not None:
        sheet.add_chart(draw_chart(page.chart))
    sheet.sheet_view.showGridLines = page.shows_grid and not page.one_page
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation = "landscape" if page.is_wide else "portrait"
    sheet.page_setup.fitToHeight = int(page.prints_on_one_page)
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    sheet.page_margins.top = sheet.page_margins.bottom = 0.6
