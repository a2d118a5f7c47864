"""Puts new result sheets in the place of the earlier ones, and keeps what the user added."""

import itertools

from dtp_xl.report.names import chart_words, kept_sentence, kept_sheet_names
from dtp_xl.report.origin import PREFIX
from dtp_xl.report.page import Page
from dtp_xl.report.seal import as_constant, is_unchanged, seal_page, stored
from dtp_xl.report.sheets.pages import emptied_page
from dtp_xl.sheets.areas import LAST_COLUMN, LAST_ROW, Area, quote_sheet
from dtp_xl.sheets.cells import HIDDEN_FORMULA, Book, Sheet
from dtp_xl.spreadsheet.host import Drawing, Host

CHART_NAME = f"{PREFIX}chart"  # a hidden name, with that of our chart on its sheet


def keep_edited(host: Host, book: Book, sheets: list[Sheet]) -> str:
    """Copy those that were changed, and say so. After a renaming, formulas would follow the old."""
    edited = [s.name for s in sheets if not is_unchanged(s, book) or _has_comments(s)]
    kept = kept_sheet_names(edited, host.sheet_names())
    for name, new_name in kept.items():
        host.copy_sheet(name, new_name)
    return kept_sentence(kept) if kept else ""


def replace_results(host: Host, book: Book, pages: list[Page], earlier: list[str]) -> None:
    users = {name: _remove_our_chart(host, book, name) for name in earlier}
    stale = [name for name in earlier if name not in {page.name for page in pages}]
    emptied = [name for name in stale if users[name] or _is_referred_to(book, name)]
    charts = []
    for page in [*pages, *map(emptied_page, emptied)]:
        if chart_words(page.name):
            name = _free_chart_name(users.get(page.name, []))
            page.hidden_names[CHART_NAME] = as_constant(name)
            charts += [(page.chart, name)] if page.chart else []
        seal_page(page)
        host.write_page(page)
    for name in stale:
        if name not in emptied:
            host.delete_sheet(name)
    for chart, name in charts:  # last, since a chart's data can be on a later sheet
        host.draw_chart(chart, name)


def _remove_our_chart(host: Host, book: Book, sheet: str) -> list[Drawing]:
    """Returns the user's drawings. A copy of our chart can have its name, but comes after it."""
    drawings = host.drawings(sheet)
    name, words = stored(book, CHART_NAME, sheet), chart_words(sheet)
    for place, drawing in enumerate(drawings):
        # `run` and earlier releases store no name.
        if drawing.name == name or (name is None and words and words in drawing.title):
            host.delete_drawing(sheet, place)
            return drawings[:place] + drawings[place + 1 :]
    return drawings


def _free_chart_name(drawings: list[Drawing]) -> str:
    taken = {drawing.name for drawing in drawings}
    names = (f"dtp-xl chart {number}" for number in itertools.count(1))
    return next(name for name in names if name not in taken)


def _has_comments(sheet: Sheet) -> bool:
    return bool(sheet.geometry.comments(Area(sheet.name, 1, 1, LAST_ROW, LAST_COLUMN)))


def _is_referred_to(book: Book, sheet_name: str) -> bool:
    formulas = (formula for sheet in book.sheets for formula in sheet.formulas.values())
    names = (name.refers_to for name in book.names if name.scope != sheet_name)
    return any(
        text == HIDDEN_FORMULA or f"{quote_sheet(sheet_name)}!" in text
        for text in itertools.chain(names, formulas)
    )
