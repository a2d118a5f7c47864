"""An open document, read from Calc's copy of it as .xlsx. So the button sees what `run` sees."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from dtp_xl.files.package import Package
from dtp_xl.files.read.xlsx import read_xlsx
from dtp_xl.reading.selection import Selection
from dtp_xl.report.names import MARK_CELL, is_no_data
from dtp_xl.sheets.areas import SHEET_PATTERN, quote_sheet, unquote_sheet
from dtp_xl.sheets.cells import MANUAL_NOTE, Book, Name, Sheet


@dataclass(frozen=True, eq=False)
class Snapshot:
    book: Book
    results: list[str]
    sheets: Mapping[str, Sheet]

    @classmethod
    def of(cls, copy: bytes, sheet_names: list[str], is_manual: bool) -> Self:
        package = Package(copy)
        book = read_xlsx(package, package.related("", "officeDocument") or "")
        book = _with_full_names(book, sheet_names)
        results = [s.name for s in book.sheets if is_no_data(s.name, s.text_at(*MARK_CELL))]
        data = [sheet for sheet in book.sheets if sheet.name not in results]
        is_stale = is_manual and any(sheet.formulas for sheet in data)
        own = Book(data, book.names, (MANUAL_NOTE,) if is_stale else ())
        return cls(own, results, {sheet.name: sheet for sheet in book.sheets})

    def read(self, selection: Selection) -> Book:
        return self.book

    def sheet(self, name: str) -> Sheet:
        return self.sheets[name]

    def unseen(self) -> list[str]:
        return []


def _with_full_names(book: Book, sheet_names: list[str]) -> Book:
    """The copy has them cut to Excel's 31 characters."""
    pairs = zip((sheet.name for sheet in book.sheets), sheet_names, strict=False)
    full = {short: name for short, name in pairs if len(name) > 31}
    if not full or len(book.sheets) != len(sheet_names):
        return book

    def prefix(match: re.Match[str]) -> str:
        name = full.get(unquote_sheet(match[0][:-1]))
        return f"{quote_sheet(name)}!" if name else match[0]

    def mended(formula: str) -> str:
        return re.sub(rf'"[^"]*"|{SHEET_PATTERN}', prefix, formula)

    sheets = [
        replace(
            sheet,
            name=full.get(sheet.name, sheet.name),
            formulas={cell: mended(formula) for cell, formula in sheet.formulas.items()},
        )
        for sheet in book.sheets
    ]
    names = [
        Name(n.name, full.get(n.scope or "", n.scope), mended(n.refers_to)) for n in book.names
    ]
    return Book(sheets, names)
