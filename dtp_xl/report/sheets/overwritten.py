"""DTP Overwritten: what the user's plan cells held before they were filled in."""

import itertools
from collections.abc import Collection, Mapping

from dtp_xl.report.names import MARK, OVERWRITTEN
from dtp_xl.report.page import Page, Rows
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, CellType


def overwritten_page(
    cells: Mapping[Area, float], book: Book, existing: Collection[str]
) -> Page | None:
    """None if the cells held only blanks and zeros. Each filling gets a sheet of its own."""
    sheets, rows = {sheet.name: sheet for sheet in book.sheets}, Rows()
    for cell, amount in sorted(cells.items()):
        sheet = sheets[cell.sheet]
        place = sheet.place(cell.top, cell.left)
        if place is None or sheet.kinds[place] == CellType.BLANK:
            continue
        value = float(sheet.values[place])
        if sheet.kinds[place] != CellType.NUMBER:
            rows.append([str(cell), sheet.texts[int(value)], amount])
        elif value:
            rows.append([str(cell), value, amount])
    if not rows:
        return None
    taken = {name.casefold() for name in existing}
    names = itertools.chain([OVERWRITTEN], (f"{OVERWRITTEN} {n}" for n in itertools.count(2)))
    name = next(name for name in names if name.casefold() not in taken)
    remark = f"{MARK} No run changes this sheet. Delete it when you no longer need it."
    page = Page.titled(name, 3, "What your plan cells held before they were filled in", remark)
    page.skip()
    page.table(["Cell", "Before", "After"], rows, main=True)
    return page.finish()


def overwritten_remark(page: Page) -> str:
    return f'What those cells held before is on the sheet "{page.name}".'
