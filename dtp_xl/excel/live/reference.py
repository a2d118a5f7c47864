"""What Excel passes to a formula, as the formulas take it."""

from dataclasses import dataclass
from typing import Any

import xlwings as xw

from dtp_xl.excel import native
from dtp_xl.excel.live.formulas import LiveFormulas
from dtp_xl.excel.live.geometry import LiveGeometry
from dtp_xl.excel.live.values import areas_of, blocks_of, read_values
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import SheetBuilder
from dtp_xl.spreadsheet.arguments import Argument

MOST_FORMULAS = 500_000  # in a larger block they are not fetched


def as_argument(given: Any) -> Argument:
    if isinstance(given, xw.Range):
        return LiveReference(given)
    if given is None:
        return None
    return [list(map(native.cell_value, row)) for row in native.as_rows(given)]


@dataclass(frozen=True)
class LiveReference:
    cells: Any

    @property
    def home(self) -> tuple[str, str]:
        return self.cells.sheet.book.name, self.cells.sheet.name

    @property
    def areas(self) -> list[Area]:
        return areas_of(self.cells)

    @property
    def single_value(self) -> object:
        return None if ":" in self.cells.address else self.cells.value

    def read(self, builder: SheetBuilder) -> list[str]:
        """All at once, since equal arguments are told by all that they hold."""
        sheet = self.cells.sheet
        geometry = LiveGeometry(sheet)
        for block in (block for area in self.areas for block in blocks_of(sheet, area)):
            read_values(builder, sheet, block)
            builder.merged += geometry.merged(block)
            builder.formats += geometry.formats(block)
            builder.struck += geometry.struck(block)
            builder.comments += geometry.comments(block)
            if block.size <= MOST_FORMULAS:
                builder.formulas.update(LiveFormulas(sheet, block).items())
        return geometry.unseen()
