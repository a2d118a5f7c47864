"""Reads CSV and TSV files, working out their encoding and their separator."""

import codecs
import csv
import io
import itertools
import locale
import re
import sys
from collections.abc import Iterator

from dtp_xl import cures
from dtp_xl.errors import InputError
from dtp_xl.limits import check_cells
from dtp_xl.sheets.cells import Book, sheet_from_rows
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.wording import count

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = "\t;,| "
# Numbers that lose nothing as floats, even if they turn out to be labels.
_WHOLE = re.compile(r"[1-9]\d{0,14}|0")
_DECIMAL = re.compile(r"(?:[1-9]\d{0,14}|0)(?:\.\d*[1-9])?")
_QUOTED_COMMA = re.compile(r'"[^",\r\n]*\d,\d')


def read_delimited(data: bytes, name: str, encoding: str | None) -> Book:
    check_cells(max(map(data.count, (b",", b";", b"\t", b"|", b"\n"))), "The file")
    text, notes = _decode(data, encoding)
    if "\0" in text.rstrip("\0"):
        raise ValueError("it is not text")
    text = text.rstrip("\0\x1a")
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda one: _likelihood(text[:200_000], one))
    text, zeros = _with_accounting_zeros(text, separator)
    notes += zeros
    points_only = separator == "," and not _QUOTED_COMMA.search(text)
    is_plain = (_DECIMAL if points_only else _WHOLE).fullmatch
    rows = (
        [float(cell) if is_plain(cell) else cell for cell in row] for row in _rows(text, separator)
    )
    # A spreadsheet that writes decimal commas never separates its fields with commas.
    return Book([sheet_from_rows(name, rows)], (), notes, "." if separator == "," else None)


def _with_accounting_zeros(text: str, separator: str) -> tuple[str, tuple[str, ...]]:
    """Excel's Accounting format shows 0 as a padded dash, which would else close a route."""
    if "-  " not in text or separator == " ":
        return text, ()
    edge = re.escape(separator)
    start, end = rf'(?<![^{edge}\n])"? *', rf'"?(?![^{edge}\r\n])'
    # Its numbers end in one space, and the dash in one more for each decimal.
    if not re.search(rf"\d {end}", text):
        return text, ()
    text, found = re.subn(rf"{start}(?:[$€£¥] *)?- {{2,}}(?:[€£] )?{end}", "0", text)
    note = f'A padded "-" is read as 0, as the Accounting format shows it: {count(found, "cell")}.'
    return text, (note,) if found else ()


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _likelihood(text: str, separator: str) -> float:
    try:
        rows = [row for row in itertools.islice(_rows(text, separator), 200) if len(row) > 1]
    except csv.Error:
        return 0
    found = sum(parse_numeral(cell) is not None for row in rows for cell in row[:50])
    if separator == " ":
        return min(found, 0.5)
    # A list of names has no numbers to go by, but its rows have the same number of fields.
    widths = [len(row) for row in rows]
    is_regular = len(widths) > 1 and 2 * widths.count(widths[-1]) > min(text.count("\n"), 200)
    return found or 0.75 * is_regular


def _decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    if encoding is not None:
        try:
            return data.decode(encoding).removeprefix("\ufeff"), ()
        except (LookupError, UnicodeError):
            cure = cures.WRONG_ENCODING.flags
            raise InputError(f"The file cannot be read as {encoding}. {cure}") from None
    for mark, marked in _MARKS:
        if data.startswith(mark):
            return data.decode(marked), ()
    zeros = [data[start:2000:2].count(0) for start in (0, 1)]
    if 4 * max(zeros) > min(len(data), 2000):
        return data.decode("utf-16-le" if zeros[1] > zeros[0] else "utf-16-be"), ()
    try:
        return data.decode("utf-8"), ()
    except UnicodeDecodeError:
        own = locale.getencoding() if sys.platform == "win32" else "cp1252"
    for page in (own, "cp1252", "latin-1"):
        try:
            text = data.decode(page)
            break
        except UnicodeDecodeError:
            continue
    return text, (
        f"The file is not UTF-8, and was read in the code page {page}. If the labels look wrong, "
        f"{cures.ENCODING.flags}.",
    )
