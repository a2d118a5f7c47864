"""What xlwings has no common call for: COM on Windows, AppleScript's terms on macOS."""

import contextlib
import re
import sys
from decimal import Decimal
from typing import Any

from dtp_xl import cures
from dtp_xl.report.page import Page
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType, Special

# COM gives an error cell as 0x800A0000 plus its code; xlwings names only the first seven.
_ERROR_BASE = -2146828288
_NEWER_ERRORS = {
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2047: "#BLOCKED!",
    2049: "#FIELD!",
    2050: "#CALC!",
}
_NAMED_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}
_LANDSCAPE, _PORTRAIT = 2, 1
_SETTINGS = {"decimal_separator": 3, "thousands_separator": 4, "currency_code": 25}
_BRACKETS_OR_DOLLAR = re.compile(r'(\[[^\]]*\]|[_*].)|"\$"|("[^"]*")|\\?\$')
_LIST, _STOP, _BETWEEN = 3, 1, 1


def on_mac() -> bool:
    return sys.platform == "darwin"


def cells_of(sheet: Any, area: Area) -> Any:
    return sheet.range((area.top, area.left), (area.bottom, area.right))


def as_rows(values: Any) -> list[list[Any]]:
    if not isinstance(values, list | tuple):
        return [[values]]
    return [list(row) for row in values] if isinstance(values[0], list | tuple) else [list(values)]


def cell_value(value: object) -> object:
    """A value from xlwings as the layouts take it."""
    if isinstance(value, str) and value in _NAMED_ERRORS:
        return Special(CellType.ERROR, value)
    if type(value) is int and 2000 <= value - _ERROR_BASE < 2100:
        return Special(CellType.ERROR, _NEWER_ERRORS.get(value - _ERROR_BASE, "#ERROR"))
    return float(value) if isinstance(value, Decimal) else value


def is_struck_through(cells: Any) -> bool | None:
    """None for a mix."""
    struck = cells.api.font_object.strikethrough.get() if on_mac() else cells.api.Font.Strikethrough
    return struck if isinstance(struck, bool) else None


def number_format(cells: Any) -> str | None:
    """None for a mix. In NumberFormat, "$" stands for the system's currency, whatever that is."""
    code = cells.number_format
    if not isinstance(code, str):
        return None
    if "$" not in code:
        return code
    own = _international(cells.sheet.book.app, "currency_code")
    if own == "$" or own not in str(_ask(cells, "NumberFormatLocal", "number_format_local")):
        return code
    return _BRACKETS_OR_DOLLAR.sub(lambda match: match[1] or match[2] or f"[${own}]", code)


def comments_on(sheet: Any, most: int) -> list[tuple[str, Area]]:
    """Notes and threaded comments. AppleScript does not say which cell has one."""
    found = []
    for kind in () if on_mac() else ("Comments", "CommentsThreaded"):
        with contextlib.suppress(AttributeError):  # threads came with Excel 365
            comments = getattr(sheet.api, kind)
            for comment in map(comments.Item, range(1, min(comments.Count, most) + 1)):
                cell = Area.cell(sheet.name, comment.Parent.Row, comment.Parent.Column)
                found.append((comment.Text(), cell))
    return found


def read_values(cells: Any) -> list[list[Any]]:
    if on_mac():
        # With err_to_str, xlwings' macOS reader fails on any range of more than one row.
        rows = cells.options(ndim=2).value
        exact, shown = as_rows(cells.api.value2.get()), as_rows(cells.api.string_value.get())
        for row, numbers, texts in zip(rows, exact, shown, strict=True):
            for place, (number, text) in enumerate(zip(numbers, texts, strict=True)):
                if row[place] is None and isinstance(text, str) and text.startswith("#"):
                    row[place] = Special(CellType.ERROR, text)
                elif type(row[place]) in (int, float) and isinstance(number, float):
                    row[place] = number
    else:
        rows = cells.options(ndim=2, err_to_str=True).value
        # A cell formatted as currency arrives as a Decimal, rounded to four places.
        if any(isinstance(value, Decimal) for row in rows for value in row):
            for row, numbers in zip(rows, as_rows(cells.api.Value2), strict=True):
                row[:] = [
                    n if isinstance(v, Decimal) else v for v, n in zip(row, numbers, strict=True)
                ]
    return [[value if type(value) is float else cell_value(value) for value in row] for row in rows]


def count_filled(sheet: Any, area: Area) -> int:
    if on_mac():
        count = sheet.book.app.api.evaluate(name=f"COUNTA({area})")
        # In R1C1 style the address is not understood; then the area is taken to be full.
        return int(count) if isinstance(count, int | float) and count >= 0 else area.size
    return int(sheet.book.app.api.WorksheetFunction.CountA(cells_of(sheet, area).api))


def has_formulas(cells: Any) -> bool:
    """For a mix of cells, this and its kin give neither True nor False."""
    return _ask(cells, "HasFormula", "has_formula") is not False


def hides_all_formulas(cells: Any) -> bool:
    names = ("HasFormula", "has_formula"), ("FormulaHidden", "formula_hidden")
    return all(_ask(cells, *both) is True for both in names)


def has_arrays(cells: Any) -> bool:
    return _ask(cells, "HasArray", "has_array") is not False or _spills(cells) is not False


def array_around(sheet: Any, cell: Any) -> Any:
    """The cells that share one formula with this one, or None."""
    if _spills(cell):
        return sheet.range(cell.api.SpillParent.SpillingToRange.Address)
    if _ask(cell, "HasArray", "has_array") is not True:
        return None
    api = cell.api
    return sheet.range(api.current_array.get_address() if on_mac() else api.CurrentArray.Address)


def _spills(cells: Any) -> Any:
    try:
        return not on_mac() and cells.api.HasSpill  # AppleScript has no term for it
    except Exception:  # nor has Excel before 2021
        return False


def _ask(cells: Any, windows_name: str, mac_name: str) -> Any:
    return getattr(cells.api, mac_name).get() if on_mac() else getattr(cells.api, windows_name)


def active_sheet_name(book: Any) -> str:
    try:
        return str(book.sheets.active.name)
    except Exception:  # on macOS, xlwings takes a chart sheet for a worksheet that is not there
        return ""


def is_structure_protected(book: Any) -> bool:
    with contextlib.suppress(Exception):  # if it cannot be asked, writing will fail and say so
        return (book.api.protect_structure.get() if on_mac() else book.api.ProtectStructure) is True
    return False


def is_sheet_protected(sheet: Any) -> bool:
    with contextlib.suppress(Exception):
        return (sheet.api.protect_contents.get() if on_mac() else sheet.api.ProtectContents) is True
    return False


def alert(app: Any, message: str, is_fault: bool = False) -> None:
    message = cures.reworded(message, "excel")
    if not on_mac():
        app.alert(message, "dtp-xl", mode="critical" if is_fault else "info")
        return
    import osax
    from appscript import k

    # xlwings' own call fails if the message is left open for a minute.
    additions, kind = osax.OSAX(pid=app.pid), k.critical if is_fault else k.informational
    additions.activate()
    additions.display_alert("dtp-xl", message=message, buttons="OK", as_=kind, timeout=0)


def add_sheet(book: Any, name: str, after: Any) -> Any:
    if on_mac():
        return book.sheets.add(name, after=after)
    # Given `after`, xlwings can move the user's last sheet instead, if there are chart sheets.
    sheet = book.sheets.add(name, before=after)
    sheet.move(after=after)
    return sheet


def separators(app: Any) -> tuple[str, str]:
    """Excel's decimal mark, and its mark for thousands."""
    return _international(app, "decimal_separator"), _international(app, "thousands_separator")


def _international(app: Any, setting: str) -> str:
    if on_mac():
        from appscript import k

        return str(app.api.get_international(data_type=getattr(k, setting)))
    settings, index = app.api.International, _SETTINGS[setting]
    # It is a method or a tuple, as pywin32's cache has it.
    return str(settings(index) if callable(settings) else settings[index - 1])


def set_local_format(cells: Any, pattern: str) -> None:
    """Called from outside, plain NumberFormat takes English separators in some versions only."""
    _apply(cells.api, [("NumberFormatLocal", "number_format_local", pattern)])


def hide_name(name: Any) -> None:
    if on_mac():
        name.impl.xl.visible.set(False)  # on macOS, xlwings gives a name no `api`
    else:
        name.api.Visible = False


def remove_filter(sheet: Any) -> None:
    if on_mac():
        sheet.api.autofilter_mode.set(False)
    else:
        sheet.api.AutoFilterMode = False


def add_filter(cells: Any) -> None:
    if on_mac():
        cells.api.autofilter_range()
    else:
        cells.api.AutoFilter(1)


def add_link(cell: Any, target: Area) -> None:
    """xlwings' own call takes every address for a web page's."""
    if on_mac():
        from appscript import k

        place = {k.address: "", k.sub_address: str(target)}
        cell.api.make(at=cell.api, new=k.hyperlink, with_properties=place)
    else:
        cell.api.Hyperlinks.Add(Anchor=cell.api, Address="", SubAddress=str(target))


def add_drop_down(cells: Any, choices: Area) -> None:
    """The choices are cells, since the separator in a typed list depends on Excel's language."""
    formula = f"={choices.absolute.rpartition('!')[2]}"
    if on_mac():
        from appscript import k

        cells.api.validation.add_data_validation(type=k.validate_list, formula1=formula)
    else:
        cells.api.Validation.Add(_LIST, _STOP, _BETWEEN, formula)


def show_sheet(sheet: Any) -> None:
    """`Sheet.activate` also fronts Excel itself, which on macOS asks to control System Events and
    on Windows can fail when two Excels are running.
    """
    sheet.book.impl.activate()
    sheet.impl.activate()


def ungroup_sheets(book: Any) -> None:
    """With several tabs selected, Excel on Windows adds that many sheets at a time."""
    if not on_mac():
        book.sheets.active.api.Select()


def set_view(sheet: Any, page: Page) -> None:
    """Freeze the header and set the gridlines. These belong to the window's active sheet."""
    show_sheet(sheet)
    settings = [
        ("FreezePanes", "freeze_panes", False),
        ("ScrollRow", "scroll_row", 1),
        ("SplitColumn", "split_column", 0),
        ("SplitRow", "split_row", page.frozen_rows),
        ("FreezePanes", "freeze_panes", bool(page.frozen_rows)),
        ("DisplayGridlines", "display_gridlines", page.shows_grid and not page.one_page),
    ]
    api = sheet.book.app.api
    _apply(api.active_window if on_mac() else api.ActiveWindow, settings)


def set_printing(sheet: Any, page: Page) -> None:
    settings: list[tuple[str, str, object]] = [
        ("Zoom", "zoom", False),
        ("FitToPagesWide", "fit_to_pages_wide", 1),
        ("FitToPagesTall", "fit_to_pages_tall", 1 if page.prints_on_one_page else False),
    ]
    if on_mac():
        from appscript import k

        side = k.landscape if page.is_wide else k.portrait
    else:
        side = _LANDSCAPE if page.is_wide else _PORTRAIT
    settings.append(("Orientation", "page_orientation", side))
    _apply(sheet.api.page_setup_object if on_mac() else sheet.api.PageSetup, settings)


def _apply(target: Any, settings: list[tuple[str, str, Any]]) -> None:
    for windows_name, mac_name, value in settings:
        if on_mac():
            getattr(target, mac_name).set(value)
        else:
            setattr(target, windows_name, value)
