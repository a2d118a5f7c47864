"""A small table with a heading, which the sheets, the terminal and the formulas all show."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

from dtp_xl.report.page import ACCENT, BOLD, SMALL, Look, Page, Rows, Value
from dtp_xl.sheets.areas import Area
from dtp_xl.wording import money, number


@dataclass(frozen=True)
class Section:
    """Columns and rows are counted from 0, without the header."""

    heading: str
    header: list[Value]
    rows: Rows
    money: Collection[int] = ()  # the columns of totals
    changes: Collection[int] = ()  # the columns that get a plus sign
    totals: Collection[int] = ()  # the rows that sum up others
    marked: Collection[tuple[int, int]] = ()  # the cells to look at, by row and column
    remark: str = ""

    def cut(self, most: int, where: str = "") -> Self:
        """Its first rows. `where` says where the others are."""
        if (rest := len(self.rows) - most) <= 0:
            return self
        remark = f"And {rest:,} more{where}. {self.remark}".strip()
        return replace(self, rows=self.rows[:most], remark=remark)

    def add_to(self, page: Page, is_compact: bool = False) -> Area:
        """A compact one has its heading in the corner."""
        if is_compact:
            page.skip()
        else:
            page.heading(self.heading)
        header = [self.heading, *self.header[1:]] if is_compact else self.header
        table = page.table(header, self.rows, money=self.money, changes=self.changes)
        shown = range(table.bottom - table.top)
        for row in (table.top + 1 + own for own in self.totals if own in shown):
            page.looks.append((page.area(row, 1, row, table.right), BOLD))
        for own, column in (cell for cell in self.marked if cell[0] in shown):
            row = table.top + 1 + own
            page.looks.append((page.area(row, column + 1, row, column + 1), Look(fill=ACCENT)))
        if self.remark:
            page.paragraph(self.remark, SMALL)
        return table

    def as_lines(self) -> list[str]:
        """For a terminal, where a star stands for the marks."""
        table = [[self.heading, *(str(name or "") for name in self.header[1:])]]
        for place, row in enumerate(self.rows):
            texts = [self._text(place, column, value) for column, value in enumerate(row)]
            table.append([*texts, *[""] * (len(self.header) - len(row))])
        first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
        lines = [
            "  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in table
        ]
        return [*(line.rstrip() for line in lines), *filter(None, [self.remark])]

    def _text(self, row: int, column: int, value: Value) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        sign = "+" if column in self.changes and value > 0 else ""
        star = "*" if (row, column) in self.marked else ""
        return star + sign + (money if column in self.money else number)(value)
