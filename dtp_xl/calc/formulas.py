"""What the extension sends of a formula's arguments, as the formulas take them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from dtp_xl.calc.notation import as_excel, reference
from dtp_xl.files.read.dates import date_cell
from dtp_xl.reading.corrections.flags import role_in
from dtp_xl.report.page import Rows
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType, SheetBuilder, Special
from dtp_xl.sheets.geometry import comment_text, may_state_a_unit
from dtp_xl.spreadsheet.arguments import Argument, Array
from dtp_xl.spreadsheet.formulas import Dialect, evaluate

CALC = Dialect("; ", reference, "Ctrl+Shift+F9")


def formula_result(name: str, given: list[Any]) -> Rows:
    value = evaluate(name, _arguments(given), CALC).value
    return value if isinstance(value, list) else [[value]]


def _arguments(given: list[Any]) -> Iterator[Argument]:
    """Calc passes TRUE as 1. So a lone 1 or 0 is TRUE or FALSE, unless a role asks for a figure."""
    before = None
    for one in given:
        if isinstance(one, dict):
            yield SentRange(one)
        elif one in ([[0.0]], [[1.0]]) and not (isinstance(before, str) and role_in(before)):
            yield [[bool(one[0][0])]]
        else:
            yield one
        before = one[0][0] if isinstance(one, list) else None


@dataclass(frozen=True)
class SentRange:
    sent: dict[str, Any]

    @property
    def home(self) -> tuple[str, str]:
        return "this document", self.sent["sheet"]

    @property
    def areas(self) -> list[Area]:
        return [self._area(self.sent["box"])]

    @property
    def single_value(self) -> object:
        return self._rows(*self.sent["values"][0])[0][0] if self.areas[0].size == 1 else None

    def read(self, builder: SheetBuilder) -> list[str]:
        sent = self.sent
        for box, rows in sent["values"]:
            builder.add_rows(self._rows(box, rows), box[0], box[1])
        for box, rows in sent["formulas"]:
            for row, line in enumerate(rows, box[0]):
                builder.formulas |= {(row, k): as_excel(one) for k, one in enumerate(line, box[1])}
        for code, boxes in sent["formats"]:
            builder.formats += [(code, self._area(box)) for box in boxes if may_state_a_unit(code)]
        builder.merged += map(self._area, sent["merged"])
        builder.struck += map(self._area, sent["struck"])
        builder.comments += [(comment_text(t), self._area(box)) for box, t in sent["comments"]]
        return []

    def _area(self, box: list[int]) -> Area:
        return Area(self.sent["sheet"], *box)

    def _rows(self, box: list[int], sent: list[list[Any]]) -> Array:
        """Only its format tells that a number is a date, or TRUE."""
        block = self._area(box)
        rows: Array = [
            [Special(CellType.ERROR, one[0]) if isinstance(one, list) else one for one in row]
            for row in sent
        ]
        for kind, convert in (("dates", date_cell), ("booleans", bool)):
            parts = (block.overlap(self._area(own)) for own in self.sent[kind])
            for cell in (cell for part in parts if part for cell in part.cells()):
                row, place = rows[cell.top - block.top], cell.left - block.left
                if isinstance(value := row[place], float):
                    row[place] = convert(value)
        return rows
