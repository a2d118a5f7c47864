"""Reads .xlsb: saved values and simple defined names, but no formulas. Records are as in [MS-XLSB].

The libraries for this format give an error cell as a blank, or a date as a plain number.
"""

import struct
from collections.abc import Iterator

from dtp_xl.files.package import Package
from dtp_xl.files.read.dates import date_cell, is_date_format
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, CellType, Name, Sheet, SheetBuilder, Special

ROW, BLANK, RK, ERROR, BOOLEAN, REAL, TEXT, SHARED_TEXT = range(8)
FORMULA_TEXT, FORMULA_REAL, FORMULA_BOOLEAN, FORMULA_ERROR = range(8, 12)
SHORT_CELLS = range(12, 19)  # BLANK to SHARED_TEXT again, without a column: they follow the last
STRING_ITEM, NAME, FORMAT, STYLE, RICH_TEXT, SHEET, MERGED = 19, 39, 44, 47, 62, 156, 176
SHEET_REFERENCES, BEGIN_CELL_STYLES = 362, 617
ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    place = 0
    while place < len(data):
        numbers = []
        for _ in range(2):  # the type, then the size, each seven bits to a byte
            number = shift = 0
            while True:
                byte, place = data[place], place + 1
                number, shift = number | (byte & 0x7F) << shift, shift + 7
                if byte < 0x80:
                    break
            numbers.append(number)
        yield numbers[0], data[place : place + numbers[1]]
        place += numbers[1]


def _text(data: bytes, start: int) -> tuple[str, int]:
    (length,) = struct.unpack_from("<i", data, start)
    end = start + 4 + 2 * max(length, 0)
    return data[start + 4 : end].decode("utf-16-le", "replace"), end


def read_xlsb(package: Package, workbook: str) -> Book:
    def records(kind: str) -> Iterator[tuple[int, bytes]]:
        part = package.related(workbook, kind)
        return _records(package.read(part) if part else b"")

    strings = [_text(data, 1)[0] for kind, data in records("sharedStrings") if kind == STRING_ITEM]
    codes, formats = {}, list[int]()
    for kind, data in records("styles"):
        if kind == FORMAT:
            codes[struct.unpack_from("<H", data)[0]] = _text(data, 2)[0]
        elif kind == BEGIN_CELL_STYLES:
            formats = []
        elif kind == STYLE:
            formats.append(struct.unpack_from("<H", data, 2)[0])
    dates = {
        style for style, number in enumerate(formats) if is_date_format(number, codes.get(number))
    }
    parts = {one.id: one for one in package.relationships(workbook)}
    sheets, titles, names, targets = [], [], [], []
    for kind, data in _records(package.read(workbook)):
        if kind == SHEET:
            part, end = _text(data, 8)
            titles.append(_text(data, end)[0])
            if part in parts and parts[part].kind == "worksheet":
                sheets.append(_sheet(titles[-1], package.read(parts[part].target), strings, dates))
        elif kind == SHEET_REFERENCES:
            targets = [first for _, first, _ in struct.iter_unpack("<Iii", data[4:])]
        elif kind == NAME:
            names.append(_name(data, titles, targets))
    return Book(sheets, names, has_formulas=False)


def _name(data: bytes, titles: list[str], targets: list[int]) -> Name:
    scope = dict(enumerate(titles)).get(struct.unpack_from("<i", data, 5)[0])
    name, end = _text(data, 9)
    formula = data[end + 4 : end + 4 + struct.unpack_from("<I", data, end)[0]]
    token, refers_to = (formula[:1], len(formula)), "#REF!"
    if token in ((b"\x1e", 3), (b"\x1f", 9)):
        refers_to = f"{struct.unpack_from('<H' if token[1] == 3 else '<d', formula, 1)[0]:.15g}"
    elif token in ((b"\x3a", 9), (b"\x3b", 15)):  # one cell, or one area, on a sheet
        target, *lines = struct.unpack_from("<HIH" if token[1] == 9 else "<HIIHH", formula, 1)
        rows, columns = (
            lines[: len(lines) // 2],
            [line & 0x3FFF for line in lines[len(lines) // 2 :]],
        )
        if target < len(targets) and 0 <= targets[target] < len(titles):
            corners = rows[0] + 1, columns[0] + 1, rows[-1] + 1, columns[-1] + 1
            refers_to = Area(titles[targets[target]], *corners).absolute
    return Name(name, scope, refers_to)


def _sheet(title: str, part: bytes, strings: list[str], dates: set[int]) -> Sheet:
    builder, row, column = SheetBuilder(title), 0, -1
    for kind, data in _records(part):
        if kind in SHORT_CELLS:
            kind, data = kind - 11, struct.pack("<I", column + 1) + data
        if kind == ROW:
            row, column = struct.unpack_from("<I", data)[0], -1
        elif kind == MERGED:
            top, bottom, left, right = (line + 1 for line in struct.unpack_from("<4I", data))
            builder.merged.append(Area(title, top, left, bottom, right))
        elif kind <= FORMULA_ERROR or kind == RICH_TEXT:
            column, style = struct.unpack_from("<II", data)
            value = _value(kind, data, strings)
            is_date = isinstance(value, float) and style & 0xFFFFFF in dates
            builder.add(row + 1, column + 1, date_cell(value) if is_date else value)  # type: ignore[arg-type]
    return builder.build()


def _value(kind: int, data: bytes, strings: list[str]) -> object:
    if kind == RK:
        (packed,) = struct.unpack_from("<i", data, 8)
        number = (
            packed >> 2
            if packed & 2
            else struct.unpack("<d", struct.pack("<ii", 0, packed & ~3))[0]
        )
        return number / (100 if packed & 1 else 1)
    if kind in (REAL, FORMULA_REAL):
        return struct.unpack_from("<d", data, 8)[0]
    if kind in (ERROR, FORMULA_ERROR):
        return Special(CellType.ERROR, ERRORS.get(data[8], "#ERROR"))
    if kind in (BOOLEAN, FORMULA_BOOLEAN):
        return bool(data[8])
    if kind == SHARED_TEXT:
        return strings[struct.unpack_from("<I", data, 8)[0]]
    return None if kind == BLANK else _text(data, 9 if kind == RICH_TEXT else 8)[0]
