"""Writes a page into its sheet. Lengths are in hundredths of a millimetre."""

from __future__ import annotations

from typing import Any

import uno

from .office import cells_at, enum, run_own_command, set_all, struct

FONT = "Liberation Sans"  # comes with LibreOffice
_EVERYTHING = 1 | 2 | 4 | 8 | 16 | 32 | 64 | 256 | 512  # CellFlags, but for the drawings
_HIDDEN_NAME = "com.sun.star.sheet.NamedRangeFlag.HIDDEN"
_THIN = 26
_TOP = 1  # CellVertJustify2


def write_page(document: Any, page: dict[str, Any]) -> None:
    sheets, view = document.Sheets, document.CurrentController
    is_new = not sheets.hasByName(page["name"])
    if is_new:
        sheets.insertNewByName(page["name"], sheets.Count)
    sheet = sheets.getByName(page["name"])
    if not is_new:
        _empty(document, sheet)
    whole = cells_at(sheet, [1, 1, len(page["rows"]), len(page["rows"][0])])
    set_all(whole, CharFontName=FONT, CharHeight=page["font_size"], VertJustify=_TOP)
    whole.setDataArray(tuple(map(tuple, page["rows"])))  # text stays text
    for box, target in page["links"]:
        _link(document, cells_at(sheet, box).getCellByPosition(0, 0), target)
    for box, look in page["looks"]:
        _apply(document, cells_at(sheet, box), look)
    for box in page["merged"]:
        cells_at(sheet, box).merge(True)
    _set_sizes(sheet, page)
    if page["drop_down"]:
        _add_drop_down(sheet, *page["drop_down"])
    if page["filter"]:
        _filters(document).setByTable(cells_at(sheet, page["filter"]).RangeAddress)
        _filters(document).getByTable(sheet.RangeAddress.Sheet).AutoFilter = True
    _store_names(sheet, page["names"], page["names_prefix"])
    _set_printing(document, sheet, page)
    if sheet.IsVisible:  # these belong to the window's active sheet
        view.setActiveSheet(sheet)
        view.setFirstVisibleRow(0)
        view.freezeAtPosition(0, page["frozen_rows"])
        if is_new and not page["has_grid"]:
            run_own_command(document, "ToggleSheetGrid")


def _filters(document: Any) -> Any:
    return document.getPropertyValue("UnnamedDatabaseRanges")


def _empty(document: Any, sheet: Any) -> None:
    filters, place = _filters(document), sheet.RangeAddress.Sheet
    if filters.hasByTable(place):
        filtered = filters.getByTable(place)
        cells = filtered.ReferredCells
        cells.filter(cells.createFilterDescriptor(True))
        filtered.AutoFilter = False
    used = sheet.createCursor()
    used.gotoEndOfUsedArea(True)
    used.collapseToMergedArea()
    used.merge(False)
    set_all(used.Rows, IsVisible=True, OptimalHeight=True)
    used.Columns.IsVisible = True
    sheet.clearContents(_EVERYTHING)


def _link(document: Any, cell: Any, target: str) -> None:
    link = document.createInstance("com.sun.star.text.TextField.URL")
    set_all(link, URL=target, Representation=cell.String)
    cell.String = ""
    cell.insertTextContent(cell.createTextCursor(), link, False)


def _apply(document: Any, cells: Any, look: dict[str, Any]) -> None:
    for name, value in look.items():
        if name == "NumberFormat":
            value = number_format(document, value)
        elif name == "HoriJustify":
            value = enum("table.CellHoriJustify", value)
        elif name == "lines":
            name, value = "TableBorder2", _borders(value)
        setattr(cells, name, value)


def _borders(colors: dict[str, int]) -> Any:
    """The lines that are not named stay as they are."""
    borders = struct("table.TableBorder2")
    for side, color in colors.items():
        line = struct("table.BorderLine2", Color=color, LineWidth=_THIN)
        set_all(borders, **{f"{side}Line": line, f"Is{side}LineValid": True})
    return borders


def number_format(document: Any, code: str) -> int:
    """The key of an English code, shown with the separators of the user's own language."""
    if code == "General":
        return 0
    english, own = struct("lang.Locale", Language="en", Country="US"), struct("lang.Locale")
    return int(document.NumberFormats.addNewConverted(code, english, own))


def _set_sizes(sheet: Any, page: dict[str, Any]) -> None:
    for column, width in page["widths"]:
        line = sheet.Columns.getByIndex(column - 1)
        set_all(line, **({"Width": width} if width else {"IsVisible": False}))
    for row, height in page["heights"]:
        sheet.Rows.getByIndex(row - 1).Height = height


def _add_drop_down(sheet: Any, box: list[int], choices: str) -> None:
    cells = cells_at(sheet, box)
    rule = cells.Validation
    set_all(rule, Type=enum("sheet.ValidationType", "LIST"), ShowErrorMessage=True)
    rule.setFormula1(choices)
    cells.Validation = rule


def _store_names(sheet: Any, names: dict[str, str], prefix: str) -> None:
    own, corner = sheet.NamedRanges, sheet.getCellByPosition(0, 0).CellAddress
    try:
        flags = uno.getConstantByName(_HIDDEN_NAME)
    except Exception:  # LibreOffice 7.4 cannot hide a name
        flags = 0
    for name in own.ElementNames:
        if name.startswith(prefix):
            own.removeByName(name)
    for name, refers_to in names.items():
        own.addNewByName(name, refers_to, corner, flags)


def _set_printing(document: Any, sheet: Any, page: dict[str, Any]) -> None:
    is_wide, is_one_page = page["is_wide"], page["prints_on_one_page"]
    name = f"DTP {'landscape' if is_wide else 'portrait'}{', one page' if is_one_page else ''}"
    styles = document.StyleFamilies.getByName("PageStyles")
    if not styles.hasByName(name):
        style = document.createInstance("com.sun.star.style.PageStyle")
        styles.insertByName(name, style)
        width, height = sorted((style.Width, style.Height), reverse=is_wide)
        set_all(style, IsLandscape=is_wide, Width=width, Height=height)
        set_all(style, ScaleToPagesX=1, ScaleToPagesY=int(is_one_page))
        set_all(style, HeaderIsOn=False, FooterIsOn=False, LeftMargin=1270, RightMargin=1270)
    sheet.PageStyle = name
    sheet.removeAllManualPageBreaks()
    for row in page["breaks"]:
        sheet.Rows.getByIndex(row - 1).IsStartOfNewPage = True
    if row := page["printed_header"]:
        sheet.setTitleRows(cells_at(sheet, [row, 1, row, 1]).RangeAddress)
    sheet.setPrintTitleRows(bool(row))
