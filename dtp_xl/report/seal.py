"""A digest of what a result sheet holds, by which the next run tells whether anyone changed it.

It ignores what saving in another program can alter: the last digits, and the spaces in text.
Sorting rows is no change, and nor is a choice on the Inputs sheet, which the next run keeps.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from dtp_xl.report.names import INPUTS, title_of
from dtp_xl.report.origin import PREFIX
from dtp_xl.report.page import Page
from dtp_xl.report.sheets.inputs import CHANGE_COLUMN, FACTOR_HEADER, HEADER_ROW, OPTIONS_HEADER
from dtp_xl.sheets.cells import Book, CellType, Sheet

SEAL = f"{PREFIX}seal"  # a hidden name on each result sheet
FILE_SEAL = f"{PREFIX}file"  # one on our first sheet, with a digest of all the file's sheets
_LOOSE = re.compile(r"[\s\x00-\x1f\ud800-\udfff\ufffd-\uffff]+")


def digest(parts: Iterable[str | bytes]) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(part if isinstance(part, bytes) else part.encode("utf-8", "replace") + b"\n")
    return hashed.hexdigest()[:24]


def _seal(name: str, cells: Iterable[tuple[int, int, str | float]]) -> str:
    rows: dict[int, dict[int, str]] = defaultdict(dict)
    shown: dict[str | float, str] = {}
    for row, column, value in cells:
        if (text := shown.get(value)) is None:
            text = _LOOSE.sub("", value) if isinstance(value, str) else f"{value + 0.0:.9g}"
            shown[value] = text
        if text:
            rows[row][column] = text
    kept = _without_choices(rows) if title_of(name) == INPUTS else rows.values()
    lines = ("\t".join(f"{column}:{text}" for column, text in own.items()) for own in kept if own)
    return digest(sorted(lines))


def _without_choices(rows: Mapping[int, dict[int, str]]) -> Iterator[dict[int, str]]:
    """Older sheets lack some of the columns that are typed in, and can have no added rows."""
    columns = {text: column for column, text in rows.get(HEADER_ROW, {}).items()}
    headers = (_LOOSE.sub("", header) for header in (FACTOR_HEADER, OPTIONS_HEADER))
    typed_in = {CHANGE_COLUMN, *(columns[header] for header in headers if header in columns)}
    for row, own in rows.items():
        skipped = typed_in if row > HEADER_ROW else set()
        if row > HEADER_ROW and OPTIONS_HEADER in columns:
            is_ours = any(columns.get(header) in own for header in ("Key", "Why"))
            if not is_ours and own.keys() & {*typed_in, columns.get("Role")}:
                continue
            skipped = typed_in | ({columns.get("Cells", 0)} if is_ours else set())
        yield {column: text for column, text in own.items() if column not in skipped}


def seal_page(page: Page) -> str:
    """Give it its seal, and return that."""
    cells = (
        (r, c, value)
        for r, row in enumerate(page.rows, 1)
        for c, value in enumerate(row, 1)
        if value is not None
    )
    seal = _seal(page.name, cells)
    page.hidden_names[SEAL] = as_constant(seal)
    return seal


def seal_of_sheet(sheet: Sheet) -> str:
    rows, columns = np.nonzero(sheet.kinds)
    kinds, values = (array[rows, columns].tolist() for array in (sheet.kinds, sheet.values))
    held = (
        value if kind == CellType.NUMBER else sheet.texts[int(value)]
        for kind, value in zip(kinds, values, strict=True)
    )
    places = sheet.rows[rows].tolist(), sheet.columns[columns].tolist()
    return _seal(sheet.name, zip(*places, held, strict=True))


def as_constant(text: str) -> str:
    """For a defined name."""
    return f'"{text}"'


def stored(book: Book, name: str, scope: str) -> str | None:
    own = (one.refers_to for one in book.names if one.name == name and one.scope == scope)
    return next((text.strip('="') for text in own), None)


def is_unchanged(sheet: Sheet, book: Book) -> bool | None:
    """None for a sheet of the first release, which has no seal."""
    if (seal := stored(book, SEAL, sheet.name)) is None:
        return None
    # Text that starts with "=" can pass for a formula, but then its value is that text.
    typed = [cell for cell, text in sheet.formulas.items() if sheet.text_at(*cell) != f"={text}"]
    typed = [cell for cell in typed if sheet.text_at(HEADER_ROW, cell[1]) != FACTOR_HEADER]
    return not typed and seal == seal_of_sheet(sheet)
