"""An open workbook as a Book. What takes long to fetch is left until it is needed."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Self

from dtp_xl.excel.live.formulas import LiveFormulas
from dtp_xl.excel.live.geometry import LiveGeometry
from dtp_xl.excel.live.values import areas_of, blocks_of, read_values
from dtp_xl.reading.search.survey import is_solvers_report, needed_sheets
from dtp_xl.reading.selection import Selection
from dtp_xl.report.names import MARK_CELL, is_no_data
from dtp_xl.sheets.areas import unquote_sheet
from dtp_xl.sheets.cells import MANUAL_NOTE, Book, Name, Sheet, SheetBuilder, table_names


@dataclass(frozen=True, eq=False)
class Outline:
    """`book` has the names and the sheets of data, but as yet none of their values."""

    workbook: Any
    book: Book
    results: list[str]
    _fetched: dict[str, Sheet] = field(default_factory=dict)

    @classmethod
    def of(cls, workbook: Any) -> Self:
        sheets, results = [], []
        for sheet in workbook.sheets:
            if is_no_data(sheet.name, sheet.range(MARK_CELL).value):
                results.append(sheet.name)
            else:
                sheets.append(_sheet(sheet, with_values=False))
        return cls(workbook, Book(sheets, list(_names(workbook))), results)

    def read(self, selection: Selection) -> Book:
        """With the values of each sheet that could bear on the selected problem."""
        needed, sheets, names = needed_sheets(self.book, selection), [], [*self.book.names]
        for bare in self.book.sheets:
            sheet = self.workbook.sheets[bare.name]
            if bare.name not in needed or is_solvers_report(str(sheet.range((1, 1)).value)):
                sheets.append(bare)
                continue
            sheets.append(self.sheet(bare.name))
            with contextlib.suppress(Exception):  # only a Solver model needs them, and says so
                names += _tables(sheet)
        is_manual = self.workbook.app.calculation == "manual"
        is_stale = is_manual and any(sheet.formulas for sheet in sheets)
        return Book(sheets, names, (MANUAL_NOTE,) if is_stale else ())

    def sheet(self, name: str) -> Sheet:
        if name not in self._fetched:
            self._fetched[name] = _sheet(self.workbook.sheets[name], with_values=True)
        return self._fetched[name]

    def unseen(self) -> list[str]:
        own = (sheet.geometry for name, sheet in self._fetched.items() if name not in self.results)
        return [line for one in own if isinstance(one, LiveGeometry) for line in one.unseen()]


def _sheet(sheet: Any, with_values: bool) -> Sheet:
    builder, used = SheetBuilder(sheet.name), areas_of(sheet.used_range)[0]
    for block in blocks_of(sheet, used) if with_values else ():
        read_values(builder, sheet, block)
    formulas = LiveFormulas(sheet, used)
    return replace(builder.build(), formulas=formulas, geometry=LiveGeometry(sheet))


def _names(workbook: Any) -> Iterator[Name]:
    for name in workbook.names:
        scope, _, bare = name.name.rpartition("!")
        refers_to = "#REF!"
        with contextlib.suppress(Exception):
            refers_to = name.refers_to.removeprefix("=")
        yield Name(bare, unquote_sheet(scope) or None, refers_to)


def _tables(sheet: Any) -> Iterator[Name]:
    for table in sheet.tables:
        if table.data_body_range is not None and table.header_row_range is not None:
            columns = [str(header) for header in table.header_row_range.options(ndim=1).value]
            yield from table_names(table.name, areas_of(table.data_body_range)[0], columns)
