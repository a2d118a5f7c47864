"""Several files as one book."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from dtp_xl.sheets.areas import SHEET_PATTERN, quote_sheet, unquote_sheet
from dtp_xl.sheets.cells import Book, Name, Sheet


def joined_books(books: Sequence[tuple[str, Book]]) -> Book:
    """Each book comes with its file's name, which tells its sheets from others of the same name."""
    sheets: list[Sheet] = []
    names: list[Name] = []
    taken: set[str] = set()
    files: dict[str, str] = {}
    prefix = _shared_start([file for file, _ in books])
    for file, book in books:
        renamed = {}
        for sheet in book.sheets:
            longer = (
                f"{file} {sheet.name}" + (f" {n}" if n > 1 else "") for n in itertools.count(1)
            )
            name = next(
                n for n in itertools.chain([sheet.name], longer) if n.casefold() not in taken
            )
            taken.add(name.casefold())
            renamed[sheet.name.casefold()] = name
        for sheet in book.sheets:
            name = renamed[sheet.name.casefold()]
            formulas = {cell: _pointed(text, renamed) for cell, text in sheet.formulas.items()}
            sheets.append(
                replace(sheet, name=name, formulas=formulas, file=file, file_prefix=prefix)
            )
        files |= {stem: renamed[first.casefold()] for stem, first in book.files.items()}
        for one in book.names:
            scope = one.scope and renamed.get(one.scope.casefold(), one.scope)
            names.append(Name(one.name, scope, _pointed(one.refers_to, renamed)))
    marks = {book.decimal_mark for _, book in books}
    notes = dict.fromkeys(f"{file}: {note}" for file, book in books for note in book.notes)
    modelled = [book for _, book in books if book.names]
    formulas_read = all(book.has_formulas for book in modelled)
    mark = marks.pop() if len(marks) == 1 else None
    return Book(sheets, names, tuple(notes), mark, formulas_read, files)


def _shared_start(names: Sequence[str]) -> str:
    """In whole words."""
    starts = (names[0][: gap.end()] for gap in re.finditer(r"[\W_]", names[0]))
    return max((s for s in starts if all(n.startswith(s) for n in names)), key=len, default="")


def _pointed(formula: str, renamed: dict[str, str]) -> str:
    def point(match: re.Match[str]) -> str:
        name = renamed.get(unquote_sheet(match[0][:-1]).casefold())
        return f"{quote_sheet(name)}!" if name else match[0]

    return re.sub(SHEET_PATTERN, point, formula) if "!" in formula else formula
