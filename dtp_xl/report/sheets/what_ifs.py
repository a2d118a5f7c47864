"""DTP What-ifs: the user's own sheet, with a what-if in each row. No run writes on it."""

from collections.abc import Iterable

import numpy as np

from dtp_xl.report.names import MARK, MARK_CELL, WHAT_IFS, is_result, is_what_ifs
from dtp_xl.report.page import ACCENT, HEADER, SMALL, Look, Page
from dtp_xl.scenarios.grammar import WhatIf
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType, Sheet
from dtp_xl.sheets.text import clean, label_key

HEADERS = "what if", "what-if", "what-ifs", "what ifs"
SPARE_ROWS, FIRST_CELL = 20, "A6"
_EXAMPLES = (
    "For example:\nclose Leeds\nclose Leeds, York\nclose each Plant\ndemand Region=North +10%\n"
    "Dear: cost +8%; supply Turin = 20"
)


def what_ifs_page() -> Page:
    mark = f"{MARK} Each run reads the rows below, and leaves this sheet as it is."
    page = Page.titled(WHAT_IFS, 1, "Type a what-if in each row, and press Solve", mark)
    page.paragraph(f"{_EXAMPLES}\nTo switch a row off, start it with #.", SMALL)
    page.rows += [[], ["What if"], *([] for _ in range(SPARE_ROWS))]
    top = page.next_row - SPARE_ROWS
    page.looks.append((page.area(top - 1, 1, top - 1, 1), HEADER))
    page.looks.append((page.area(top, 1, page.next_row - 1, 1), Look(fill=ACCENT)))
    return page.finish()


def what_ifs_among(sheets: Iterable[Sheet]) -> list[WhatIf]:
    return [one for sheet in sheets if is_what_ifs(sheet.name) for one in _what_ifs_on(sheet)]


def _what_ifs_on(sheet: Sheet) -> list[WhatIf]:
    """Those under the header, or in the first column if there is none."""
    cells = filled_cells(sheet)
    top = MARK_CELL[0] + 1 if is_result(sheet.text_at(*MARK_CELL)) else 0
    headers = ((row, column) for row, column, text in cells if label_key(text) in HEADERS)
    top, own = next(headers, (top, min((column for _, column, _ in cells), default=1)))
    return [
        WhatIf(text, (sheet.name, Area.cell(sheet.name, row, column).a1))
        for row, column, text in cells
        if row > top and column == own
    ]


def filled_cells(sheet: Sheet) -> list[tuple[int, int, str]]:
    """Each with its row and column, but not the texts that start with #. An error is no text."""
    found = []
    for i, j in np.argwhere(sheet.kinds != CellType.BLANK).tolist():
        kind, value = sheet.kinds[i, j], float(sheet.values[i, j])
        text = f"{value:.15g}" if kind == CellType.NUMBER else clean(sheet.texts[int(value)])
        if text and not (kind == CellType.TEXT and text.startswith("#")):
            found.append((int(sheet.rows[i]), int(sheet.columns[j]), text))
    return found
