"""Reads .xlsx and .xlsm: each cell's saved value and its formula, in one pass.

openpyxl gives one or the other, takes several seconds for a million cells, and walks every row up
to a stray cell. Its helpers are used for number formats and shared formulas.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import IO
from xml.etree import ElementTree

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.files.package import Package
from dtp_xl.files.read.dates import date_cell, is_date_format
from dtp_xl.files.read.styles import PERCENTAGES, StyledCells, Styles
from dtp_xl.sheets.areas import LAST_COLUMN, LAST_ROW, Area, column_number, parse_area
from dtp_xl.sheets.cells import (
    MANUAL_NOTE,
    Book,
    CellType,
    Name,
    Sheet,
    SheetBuilder,
    Special,
    array_formulas,
    table_names,
)
from dtp_xl.sheets.geometry import comment_text, may_state_a_unit

CHUNK = 1 << 20

_PLAIN_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: s="(\d+)")?(?: t="(?:n|(s))")?><v>([-\d.eE+]+)</v></c>'
)
_INLINE_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: s="(\d+)")? t="inlineStr"><is><t>([^<&\r]+)</t></is></c>'
)
_ADDRESS = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")
_EMPTIED_ROW = re.compile(rb'<row r="\d+"(?: (?!hidden="[1t])[\w:]+="[^"<]*")*></row>')
_OTHER_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?!utf-8)""", re.IGNORECASE)
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")


class _UnaddressedCellError(Exception):
    """A cell has no address, so its place depends on the cells before it."""


def unescape(text: str) -> str:
    if "_x" not in text:
        return text
    plain = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def read_xlsx(package: Package, workbook: str, wanted: Callable[[str], bool] = bool) -> Book:
    """Only the sheets whose names are `wanted` are read."""
    root = package.document(workbook).root
    parts = {one.id: one for one in package.relationships(workbook)}
    strings = _shared_strings(package, package.related(workbook, "sharedStrings"))
    styles = _styles(package, package.related(workbook, "styles"))
    titles = [unescape(element.get("name")) for element in root.under("sheets")]
    sheets, names = [], list[Name]()
    for title, element in zip(titles, root.under("sheets"), strict=True):
        part = parts.get(element.get("id"))
        if part is not None and part.kind == "worksheet" and wanted(title):
            sheets.append(_read_sheet(package, part.target, title, strings, styles))
            names += _tables(package, part.target, title)
    for element in root.under("definedNames"):
        scope = dict(enumerate(titles)).get(int(element.get("localSheetId", "-1")))
        names.append(Name(element.get("name"), scope, element.text.strip()))
    notes: tuple[str, ...] = ()
    calculation = root.child("calcPr")
    if calculation is not None and any(sheet.formulas for sheet in sheets):
        if calculation.get("calcMode") == "manual":
            notes = (MANUAL_NOTE,)
        if calculation.get("fullCalcOnLoad") in ("1", "true"):
            _distrust_zeros(sheets)
    return Book(sheets, names, notes)


def _distrust_zeros(sheets: list[Sheet]) -> None:
    """Some programs save 0 for every formula and leave the calculating to Excel."""
    cells = [(s, place) for s in sheets for cell in s.formulas if (place := s.place(*cell))]
    if all(s.kinds[place] == CellType.NUMBER and s.values[place] == 0 for s, place in cells):
        for sheet, place in cells:
            sheet.kinds[place], sheet.values[place] = CellType.UNSAVED, len(sheet.texts)
        for sheet in sheets:
            sheet.texts.append("")


def _local(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _rich_text(element: ElementTree.Element) -> str:
    """A string's runs, without its phonetic guide."""
    runs = [part for child in element for part in (child if _local(child) == "r" else [child])]
    return unescape("".join(run.text or "" for run in runs if _local(run) == "t"))


def _shared_strings(package: Package, part: str | None) -> list[str]:
    strings = []
    for _, element in ElementTree.iterparse(package.open(part)) if part else ():
        if element.tag.endswith("}si"):
            strings.append(_rich_text(element))
            element.clear()
    return strings


def _styles(package: Package, part: str | None) -> Styles:
    if part is None:
        return Styles()
    root = package.document(part).root
    codes = {int(one.get("numFmtId")): one.get("formatCode") for one in root.under("numFmts")}
    ids = [int(one.get("numFmtId", "0")) for one in root.under("cellXfs")]
    dates = {number for number in set(ids) if is_date_format(number, codes.get(number))}
    units = PERCENTAGES | {n: code for n, code in codes.items() if may_state_a_unit(code)}
    strikes = [font.child("strike") for font in root.under("fonts")]
    fonts = {
        str(k) for k, one in enumerate(strikes) if one and one.get("val") not in ("0", "false")
    }
    return Styles(
        {style for style, number in enumerate(ids) if number in dates},
        {
            style: units[number]
            for style, number in enumerate(ids)
            if number in units.keys() - dates
        },
        {style for style, one in enumerate(root.under("cellXfs")) if one.get("fontId") in fonts},
    )


def _comments(package: Package, sheet_part: str, title: str) -> Iterator[tuple[str, Area]]:
    """A threaded comment is among these too, after a notice for older versions of Excel."""
    part = package.related(sheet_part, "comments")
    for comment in package.document(part).root.under("commentList") if part else ():
        text = "".join(one.text for one in comment.descendants() if one.local == "t")
        if (cell := parse_area(comment.get("ref"), title)) is not None:
            yield comment_text(unescape(text)), cell


def _tables(package: Package, sheet_part: str, title: str) -> Iterator[Name]:
    for one in package.relationships(sheet_part):
        if one.kind == "table" and one.target in package:
            table = package.document(one.target).root
            if (area := parse_area(table.get("ref"), title)) is not None:
                top = area.top + int(table.get("headerRowCount", "1"))
                body = replace(
                    area, top=top, bottom=area.bottom - int(table.get("totalsRowCount", "0"))
                )
                columns = [unescape(column.get("name")) for column in table.under("tableColumns")]
                yield from table_names(table.get("displayName"), body, columns)


def _read_sheet(
    package: Package, part: str, title: str, strings: list[str], styles: Styles
) -> Sheet:
    try:
        builder = _SheetReader(title, strings, styles, in_bulk=True).read(package.open(part))
    except _UnaddressedCellError:
        builder = _SheetReader(title, strings, styles, in_bulk=False).read(package.open(part))
    builder.comments += _comments(package, part, title)
    return builder.build()


def _places(letters: list[bytes], digits: list[bytes]) -> tuple[Ints, Ints]:
    column_of = {one: column_number(one.decode()) for one in set(letters)}
    columns = np.fromiter(map(column_of.__getitem__, letters), np.intp, len(letters))
    return np.fromiter(map(int, digits), np.intp, len(digits)), columns


class _SheetReader:
    """Plain cells are cut out of the text in bulk; an XML parser reads whatever is left."""

    def __init__(self, title: str, strings: list[str], styles: Styles, in_bulk: bool) -> None:
        self.builder, self.strings, self.styles = SheetBuilder(title), strings, styles
        self.dates, self.styled = styles.dates, StyledCells(styles)
        self.in_bulk, self.row, self.is_utf8 = in_bulk, 0, True
        self.shared: dict[str, tuple[str, str]] = {}

    def read(self, stream: IO[bytes]) -> SheetBuilder:
        parser: ElementTree.XMLPullParser[ElementTree.Element] = ElementTree.XMLPullParser(["end"])
        rest = b""
        while text := rest + (chunk := stream.read(CHUNK)):
            self.is_utf8 &= not _OTHER_ENCODING.match(text)
            cut = text.rfind(b"</c>") + 4 if chunk and b"</c>" in text else len(text)
            text, rest = text[:cut], text[cut:]
            if self.in_bulk and (b"<!--" in text or b"<![CDATA[" in text):
                raise _UnaddressedCellError
            if self.in_bulk:
                text = self._take_inline_texts(self._take_plain_cells(text))
                text = _EMPTIED_ROW.sub(b"", text)
            parser.feed(text)
            for event in parser.read_events():
                self._element(event[-1])  # type: ignore[arg-type]
        parser.close()
        self.styled.hand_to(self.builder)
        return self.builder

    def _keep_styles(self, rows: Ints, columns: Ints, styles: list[bytes]) -> None:
        for style in (one for one in set(styles) if self.styles.is_telling(int(one or 0))):
            own = np.fromiter((one == style for one in styles), bool, len(styles))
            self.styled.add_many(rows[own], columns[own], int(style or 0))

    def _take_plain_cells(self, text: bytes) -> bytes:
        pieces = _PLAIN_CELL.split(text)
        letters, digits, styles, kinds, numbers = (pieces[k::6] for k in range(1, 6))
        if not letters:
            return text
        rows, columns = _places(letters, digits)
        self._keep_styles(rows, columns, styles)
        values = np.fromiter(map(float, numbers), float, len(letters))
        is_text = np.fromiter(map(bool, kinds), bool, len(letters))
        dated = {one for one in set(styles) if int(one or 0) in self.dates}
        is_date = np.fromiter(map(dated.__contains__, styles), bool, len(letters)) & ~is_text
        for place in np.flatnonzero(is_date).tolist():
            self.builder.add(int(rows[place]), int(columns[place]), date_cell(values[place]))
        used, inverse = np.unique(values[is_text], return_inverse=True)
        ids = [self.builder.text_id(self.strings[int(index)]) for index in used.tolist()]
        self.builder.add_many(
            rows[is_text], columns[is_text], CellType.TEXT, np.array(ids, float)[inverse]
        )
        plain = ~is_text & ~is_date
        self.builder.add_many(rows[plain], columns[plain], CellType.NUMBER, values[plain])
        return b"".join(pieces[::6])

    def _take_inline_texts(self, text: bytes) -> bytes:
        pieces = _INLINE_CELL.split(text)
        letters, digits, styles, texts = (pieces[k::5] for k in range(1, 5))
        if not letters or not self.is_utf8:
            return text
        id_of = {one: self.builder.text_id(unescape(one.decode())) for one in dict.fromkeys(texts)}
        ids = np.fromiter(map(id_of.__getitem__, texts), float, len(texts))
        rows, columns = _places(letters, digits)
        self._keep_styles(rows, columns, styles)
        self.builder.add_many(rows, columns, CellType.TEXT, ids)
        return b"".join(pieces[::5])

    def _element(self, element: ElementTree.Element) -> None:
        name = element.tag.rpartition("}")[2]
        if name == "row" and not element.tag.startswith("{http://schemas.openxmlformats.org/draw"):
            self._row(element)
            element.clear()
        elif name == "mergeCell" and (
            area := parse_area(element.get("ref", ""), self.builder.name)
        ):
            self.builder.merged.append(area)
        elif name == "col" and element.get("hidden") in ("1", "true"):
            last = min(int(element.get("max", "0")), LAST_COLUMN)
            self.builder.hidden_columns.update(range(int(element.get("min", "1")), last + 1))

    def _row(self, element: ElementTree.Element) -> None:
        self.row, column = int(float(element.get("r", self.row + 1))), 0
        if element.get("hidden") in ("1", "true"):
            self.builder.hidden_rows.add(self.row)
        for cell in (child for child in element if child.tag.endswith("}c")):
            if address := _ADDRESS.fullmatch(cell.get("r", "")):
                self.row, column = int(address[2]), column_number(address[1])
            elif self.in_bulk:
                raise _UnaddressedCellError
            else:
                column += 1
            if not (0 < self.row <= LAST_ROW and column <= LAST_COLUMN):
                raise ValueError("a cell lies outside the sheet")
            if len(cell):
                self._cell(cell, Area.cell(self.builder.name, self.row, column))

    def _cell(self, cell: ElementTree.Element, at: Area) -> None:
        parts = {_local(child): child for child in cell}
        kind, text = cell.get("t", "n"), parts["v"].text if "v" in parts else None
        if "f" in parts:
            self._formula(parts["f"], at)
        value: object
        if "is" in parts:
            value = _rich_text(parts["is"])
        elif text is None or not text.strip():
            saved = "f" not in parts or (kind == "str" and "v" in parts)
            value = None if saved else Special(CellType.UNSAVED, "")
        elif kind == "s":
            value = self.strings[int(text)]
        elif kind == "b":
            value = text.strip() in ("1", "true")
        elif kind in ("e", "d"):
            value = Special(CellType.ERROR if kind == "e" else CellType.DATE, text)
        elif kind != "n":
            value = unescape(text)
        else:
            value = date_cell(float(text)) if int(cell.get("s", "0")) in self.dates else float(text)
        self.builder.add(at.top, at.left, value)
        self.styled.add(at.top, at.left, int(cell.get("s", "0")))

    def _formula(self, element: ElementTree.Element, at: Area) -> None:
        formula, kind = element.text or "", element.get("t")
        if kind == "shared" and formula:
            self.shared[element.get("si", "")] = formula, at.a1
        elif kind == "shared" and element.get("si", "") in self.shared:
            from openpyxl.formula.tokenizer import TokenizerError
            from openpyxl.formula.translate import Translator, TranslatorError

            first, origin = self.shared[element.get("si", "")]
            try:
                formula = Translator(f"={first}", origin).translate_formula(at.a1)[1:]
            except (TokenizerError, TranslatorError):
                formula = "#UNREADABLE"
        spill = parse_area(element.get("ref", ""), at.sheet) if kind == "array" else None
        if formula:
            self.builder.formulas |= array_formulas(formula, spill or at)
