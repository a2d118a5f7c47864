"""Writes numbers into a user's sheet, leaving the rest of its XML as it is."""

import io
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.files.markup import Document, Element, tag
from dtp_xl.files.package import Package
from dtp_xl.files.read.xlsx import read_xlsx
from dtp_xl.files.source import SourceFile
from dtp_xl.files.write.graft import Workbook
from dtp_xl.sheets.areas import Area, parse_area


def with_numbers(source: SourceFile, numbers: Mapping[Area, float]) -> SourceFile:
    """The source as it would be, had its user typed them."""
    if source.package is None:
        raise InputError("Only one .xlsx or .xlsm workbook can be filled in. Save it as one first.")
    host, changed, stream = Workbook(source.package), {}, io.BytesIO()
    touched = {cell.sheet for cell in numbers}
    for entry in (entry for entry in host.sheets if entry.name in touched):
        document = source.package.document(entry.part)
        _write(document, {cell: own for cell, own in numbers.items() if cell.sheet == entry.name})
        changed[entry.part] = document.saved()
    source.package.write(stream, changed, ())
    package = Package(stream.getvalue())
    new = {
        sheet.name: sheet for sheet in read_xlsx(package, host.part, touched.__contains__).sheets
    }
    book = replace(source.book, sheets=[new.get(one.name, one) for one in source.book.sheets])
    return replace(source, package=package, book=book, is_filled=True)


def _write(document: Document, numbers: Mapping[Area, float]) -> None:
    data = document.root.child("sheetData") or document.root
    by_row: dict[int, dict[int, tuple[Area, float]]] = defaultdict(dict)
    for cell, number in sorted(numbers.items(), key=lambda pair: (pair[0].top, pair[0].left)):
        by_row[cell.top][cell.left] = cell, number
    rows = _numbered(data.children)
    for place, cells in by_row.items():
        if (row := rows.get(place)) is None:
            own = "".join(_cell(data.prefix, *pair, {}) for pair in cells.values())
            _insert(document, data, rows, place, tag(f"{data.prefix}row", {"r": str(place)}, own))
            continue
        there = _numbered([child for child in row.children if child.local == "c"])
        for column, (cell, number) in cells.items():
            if (old := there.get(column)) is None:
                style = {"s": row.get("s")} if row.get("customFormat") in ("1", "true") else {}
                _insert(document, row, there, column, _cell(data.prefix, cell, number, style))
            else:
                style = {"s": old.get("s")} if old.get("s") else {}
                document.replace(old, _cell(data.prefix, cell, number, style))


def _numbered(elements: list[Element]) -> dict[int, Element]:
    """Rows or cells by their places. One that states none follows the one before."""
    found, place = {}, 0
    for element in elements:
        stated = element.get("r")
        cell = parse_area(stated, "") if element.local == "c" and stated else None
        place = cell.left if cell else int(stated or place + 1)
        found[place] = element
    return found


def _cell(prefix: str, cell: Area, number: float, style: dict[str, str]) -> str:
    return tag(f"{prefix}c", {"r": cell.a1, **style}, tag(f"{prefix}v", {}, f"{number:.15g}"))


def _insert(
    document: Document, parent: Element, siblings: dict[int, Element], place: int, text: str
) -> None:
    following = next((element for own, element in siblings.items() if own > place), None)
    if following is None:
        document.append(parent, text)
    else:
        document.insert_before(following, text)
