"""Opens any supported file. Its content, not its name, decides how it is read."""

import csv
import os
import re
import struct
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.files.package import CONTENT_TYPES, Package
from dtp_xl.files.read.delimited import read_delimited
from dtp_xl.files.read.xls import EncryptedError, read_xls
from dtp_xl.files.read.xlsx import read_xlsx
from dtp_xl.files.write.atomic import lock_file
from dtp_xl.limits import MAX_UNPACKED_BYTES
from dtp_xl.reading.inputs import InputRow
from dtp_xl.report.names import INPUTS, MARK_CELL, is_no_data, title_of
from dtp_xl.report.sheets.inputs import chosen_rows
from dtp_xl.report.sheets.what_ifs import what_ifs_among
from dtp_xl.scenarios.grammar import WhatIf
from dtp_xl.sheets.cells import Book, Sheet
from dtp_xl.sheets.joining import joined_books

TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_SUFFIXES = {
    b"ms-excel.sheet.macroEnabled.main": ".xlsm",
    b"ms-excel.template.macroEnabled.main": ".xltm",
    b"spreadsheetml.template.main": ".xltx",
}
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OverflowError),
    *(ParseError, ExpatError, struct.error, csv.Error, LookupError, ValueError),
)


@dataclass(frozen=True, eq=False)
class SourceFile:
    """`package` is set if result sheets can be added to the file; else they go in a new one."""

    path: Path
    stamp: tuple[int, int]  # its size and time of change, when it was read
    book: Book  # without result sheets
    result_sheets: list[Sheet]
    package: Package | None
    suffix: str  # of the file to write
    others: tuple[Path, ...] = ()  # the further files that its book was joined from
    choices: Sequence[InputRow] = ()  # on its Inputs sheet
    what_ifs: Sequence[WhatIf] = ()  # on its sheet for them
    is_filled: bool = False  # a plan was written into it, so its formulas are out of date

    @property
    def all_sheets(self) -> dict[str, Sheet]:
        return {sheet.name: sheet for sheet in (*self.book.sheets, *self.result_sheets)}


def file_stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def open_sources(paths: Sequence[Path], encoding: str | None, clock: Clock) -> SourceFile:
    sources = []
    for path in paths:
        clock.report(f"Reading {path.name}")
        sources.append(open_source(path, encoding))
    return joined_sources(sources)


def joined_sources(sources: Sequence[SourceFile]) -> SourceFile:
    """Several files are one book, whose results go in a new workbook beside the first."""
    first, *others = sources
    if not others:
        return first
    choices = [row for source in sources for row in source.choices]
    book = joined_books([(source.path.stem, source.book) for source in sources])
    what_ifs = [one for source in sources for one in source.what_ifs]
    paths = tuple(source.path for source in others)
    return SourceFile(first.path, first.stamp, book, [], None, ".xlsx", paths, choices, what_ifs)


def open_source(path: Path, encoding: str | None = None) -> SourceFile:
    data, stamp = _read_bytes(path)
    try:
        book, package = _parse(path, data, encoding)
    except EncryptedError:
        raise InputError(
            f"{path} is protected by a password: save a copy without one, or use the add-in."
        ) from None
    except DAMAGE as error:
        raise InputError(
            f"{path} is damaged or is not a workbook: open it in Excel and save it as .xlsx."
        ) from error
    results = [sheet for sheet in book.sheets if is_no_data(sheet.name, sheet.text_at(*MARK_CELL))]
    choices = [row for sheet in book.sheets for row in chosen_rows(sheet)]
    book = replace(book, sheets=[sheet for sheet in book.sheets if sheet not in results])
    if results and not book.sheets:
        raise InputError(
            f"{path} holds only result sheets: run on the file that has the problem, with this one "
            "beside it. Your choices here count then too."
        )
    book = replace(book, files={path.stem: book.sheets[0].name} if book.sheets else {})
    if lock_file(path):
        book = replace(
            book,
            notes=(*book.notes, f"{path.name} is open elsewhere; only what was saved is read."),
        )
    types = package.read(CONTENT_TYPES) if package else b""
    suffix = next((suffix for kind, suffix in _SUFFIXES.items() if kind in types), ".xlsx")
    return SourceFile(
        path, stamp, book, results, package, suffix, (), choices, what_ifs_among(results)
    )


def book_in_result(path: Path, *titles: str) -> Book:
    """An earlier result's names, and our sheets with these titles. A damaged one is empty."""
    if not os.path.isfile(path):
        return Book([])
    try:
        package = Package(path.read_bytes())
        workbook = package.related("", "officeDocument") or ""
        return read_xlsx(package, workbook, lambda name: title_of(name) in titles)
    except (OSError, InputError, *DAMAGE):
        return Book([])


def sheets_in_result(path: Path, *titles: str) -> list[Sheet]:
    """Of an earlier result, which is about to be replaced."""
    return list(book_in_result(path, *titles).sheets)


def choices_in_result(path: Path) -> list[InputRow]:
    return [row for sheet in sheets_in_result(path, INPUTS) for row in chosen_rows(sheet)]


def _read_bytes(path: Path) -> tuple[bytes, tuple[int, int]]:
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder: give the name of a workbook in it.")
    try:
        stamp = file_stamp(path)
        _check_size(path, stamp[0])
        data = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path} does not exist: check the name and the folder.") from None
    except PermissionError:
        raise InputError(
            f"{path} is locked: close it in other programs, and check that you may read it."
        ) from None
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}).") from None
    if not data:
        raise InputError(f"{path} is empty: save it again, or check the name.")
    return data, stamp


def _check_size(path: Path, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{path} unpacks to {size >> 20:,} MB, and the limit is {MAX_UNPACKED_BYTES >> 20:,} "
            "MB: copy just the problem to a new workbook."
        )


def _parse(path: Path, data: bytes, encoding: str | None) -> tuple[Book, Package | None]:
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise EncryptedError
        return read_xls(data), None
    if not data.startswith(b"PK\x03\x04"):
        if path.suffix.lower() not in TEXT_SUFFIXES:
            raise InputError(f"{path} is not a workbook: give an Excel, .ods, .csv or .tsv file.")
        return read_delimited(data, re.sub(r"[\[\]:*?/\\'!]", "_", path.stem)[:31], encoding), None
    package = Package(data)
    _check_size(path, package.unpacked_size)
    if "content.xml" in package:
        if "META-INF/manifest.xml" in package and b"encryption-data" in package.read(
            "META-INF/manifest.xml"
        ):
            raise EncryptedError
        from dtp_xl.files.read.ods import read_ods

        return read_ods(package), None
    if "encrypted-package" in package:
        raise EncryptedError
    workbook = package.related("", "officeDocument") or ""
    if workbook.endswith(".bin"):
        from dtp_xl.files.read.xlsb import read_xlsb

        return read_xlsb(package, workbook), None
    root = package.document(workbook).root
    if root.local != "workbook":
        raise ValueError("it is another kind of document")
    package.document(CONTENT_TYPES)
    book = read_xlsx(package, workbook)
    if "http://purl.oclc.org/ooxml/spreadsheetml/main" in root.attributes.values():
        note = (
            "The file is a Strict Open XML workbook, so the results go in a workbook of their own."
        )
        return replace(book, notes=(*book.notes, note)), None
    return book, package
