"""Tells what a run may replace: only what we wrote, and nobody has changed since."""

import io
import re
from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.files.markup import Document, escape, tag
from dtp_xl.files.package import Package
from dtp_xl.files.read.xlsx import read_xlsx
from dtp_xl.files.source import DAMAGE, SourceFile
from dtp_xl.files.write.graft import Workbook
from dtp_xl.files.write.sheet_list import updated_properties
from dtp_xl.report.names import MARK_CELL, chart_words, is_result, title_of
from dtp_xl.report.seal import FILE_SEAL, digest, is_unchanged, seal_of_sheet, stored
from dtp_xl.sheets.areas import quote_sheet
from dtp_xl.sheets.cells import Book, CellType, Sheet

_ADDED_BY_USERS = re.compile(
    r"/(?:comments|media/|charts/chart|pivotTables/|tables/)[^/]*(?<!rels)$"
)
_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*[^/>])>")


def is_edited(sheet: Sheet, book: Book, host: Workbook) -> bool:
    part = host.part_of(sheet.name)
    related = host.package.relationships(part)
    drawings = [one.target for one in related if one.kind == "drawing"]
    noted = any(one.kind in ("comments", "threadedComment") for one in related)
    if noted or any(_has_foreign_shapes(sheet, one, host) for one in drawings):
        return True
    unchanged = is_unchanged(sheet, book)
    return not unchanged if unchanged is not None else _has_foreign_cells(sheet, part, host)


def _has_foreign_shapes(sheet: Sheet, drawing: str, host: Workbook) -> bool:
    shapes = len(host.package.document(drawing).root.children)
    chart, title = host.package.related(drawing, "chart"), chart_words(sheet.name)
    is_ours = chart is not None and title is not None and title.encode() in host.package.read(chart)
    return shapes > is_ours


def _has_foreign_cells(sheet: Sheet, part: str, host: Workbook) -> bool:
    """Without a seal: each cell that we wrote is aligned to the top, as no new one is."""
    styles = host.package.related(host.part, "styles")
    if sheet.formulas or styles is None:
        return True
    formats = host.package.document(styles).root.under("cellXfs")
    aligned = (one.child("alignment") for one in formats)
    ours = {place for place, one in enumerate(aligned) if one and one.get("vertical") == "top"}
    used = (re.search(rb'\bs="(\d+)"', cell) for cell in _CELL.findall(host.package.read(part)))
    return any(match is None or int(match[1]) not in ours for match in used)


def renamed(host: Workbook, names: Mapping[str, str]) -> Workbook:
    """Formulas elsewhere keep the old name, and so go on to the sheet that takes its place."""
    document = Document(host.package.read(host.part))
    for element, entry in zip(document.root.under("sheets"), host.sheets, strict=True):
        if entry.name in names:
            document.set(element, name=names[entry.name])
    scopes = {str(place): entry.name for place, entry in enumerate(host.sheets)}
    for element in document.root.under("definedNames"):
        if (old := scopes.get(element.get("localSheetId"), "")) in names:
            text = element.text.replace(f"{quote_sheet(old)}!", f"{quote_sheet(names[old])}!")
            document.replace(element, tag(element.name, element.attributes, escape(text)))
    before = [entry.name for entry in host.sheets]
    changed = updated_properties(host.package, before, [names.get(name, name) for name in before])
    changed[host.part] = document.saved()
    stream = io.BytesIO()
    host.package.write(stream, changed, ())
    return Workbook(Package(stream.getvalue()))


def _is_ours(name: str, sheet: Sheet) -> bool:
    return bool(title_of(name)) and is_result(sheet.text_at(*MARK_CELL))


def sheet_digest(name: str, sheet: Sheet) -> str:
    """Of a user's sheet: its formulas and its other cells, but not the formulas' values."""
    if _is_ours(name, sheet):
        return seal_of_sheet(sheet)
    typed = sheet.kinds != CellType.BLANK
    if sheet.formulas:
        rows, columns = np.array(list(sheet.formulas)).T
        places = sheet.rows.searchsorted(rows), sheet.columns.searchsorted(columns)
        typed[
            tuple(np.minimum(own, size - 1) for own, size in zip(places, typed.shape, strict=True))
        ] = False
    rows, columns = np.nonzero(typed)
    values, numeric = sheet.values[rows, columns], sheet.kinds[rows, columns] == CellType.NUMBER
    rounded = ((values[numeric] + 0.0).view(np.int64) + 2**15) >> 16  # some save only 15 digits
    texts = (sheet.texts[text].strip() for text in values[~numeric].astype(int).tolist())
    formulas = (
        f"{cell}{re.sub(r'[ $]', '', text).upper()}"
        for cell, text in sorted(sheet.formulas.items())
    )
    arrays = sheet.rows[rows], sheet.columns[columns], rounded
    return digest(
        [*(array.astype(np.int64).tobytes() for array in arrays), "\n".join(texts), *formulas]
    )


def file_seal(digests: Mapping[str, str]) -> str:
    """From each sheet's, by its name."""
    return digest(f"{name}/{own}" for name, own in sorted(digests.items()))


def may_replace(path: Path, source: SourceFile) -> bool:
    """Whether a file is an untouched result, or holds nothing that the source lacks."""
    try:
        data = path.read_bytes()
        return not data or _is_untouched(Workbook(Package(data)), source)
    except (OSError, InputError, *DAMAGE):
        return False


def _is_untouched(old: Workbook, source: SourceFile) -> bool:
    theirs = source.all_sheets
    same = _same_sheets(old, source) & theirs.keys()
    book = read_xlsx(old.package, old.part, lambda name: name not in same)
    ours = [sheet for sheet in book.sheets if _is_ours(sheet.name, sheet)]
    if not ours or any(is_edited(sheet, book, old) for sheet in ours):
        return False
    charts = sum(bool(old.package.related(old.part_of(s.name), "drawing")) for s in ours)
    if _extras(old.package) - charts > _extras(source.package):
        return False
    digests = {name: sheet_digest(name, theirs[name]) for name in same}
    digests |= {sheet.name: sheet_digest(sheet.name, sheet) for sheet in book.sheets}
    if any(stored(book, FILE_SEAL, sheet.name) == file_seal(digests) for sheet in ours):
        return True
    others = (sheet for sheet in book.sheets if sheet not in ours)
    return all(
        s.name in theirs and sheet_digest(s.name, theirs[s.name]) == digests[s.name] for s in others
    )


def _extras(package: Package | None) -> int:
    """Notes, pictures, charts and tables."""
    return sum(bool(_ADDED_BY_USERS.search(name)) for name in package.names) if package else 0


def _same_sheets(old: Workbook, source: SourceFile) -> set[str]:
    """Those that are the source's byte for byte, and so need not be read again."""
    if (package := source.package) is None:
        return set()

    def is_same(parts: Collection[str]) -> bool:
        return all(old.package.checksum(part) == package.checksum(part) for part in parts)

    strings = [*filter(None, [old.package.related(old.part, "sharedStrings")])]
    parts = {(entry.name, entry.part) for entry in Workbook(package).sheets}
    own = (entry for entry in old.sheets if (entry.name, entry.part) in parts)
    return {e.name for e in own if not title_of(e.name) and is_same([e.part, *strings])}
