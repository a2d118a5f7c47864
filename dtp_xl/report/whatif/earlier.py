"""The plan of an earlier run, read back from its result sheets."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self

from dtp_xl.report.names import ALLOCATIONS, MARK_CELL, NOTES, is_result, title_of
from dtp_xl.report.whatif.record import Record
from dtp_xl.sheets.cells import CellType, Sheet

# Stored workbooks depend on these. The columns before them are the dimensions.
FIGURE_HEADERS = {
    money: ("Amount", f"Unit {money}", money.capitalize()) for money in ("cost", "profit")
}
TOTAL, TOTAL_DELIVERED = "Total", "Total delivered"
EARLIER_SHEETS = ALLOCATIONS, NOTES
FIRST_ROWS, MOST_COLUMNS = 20, 70  # where the header is looked for


@dataclass(frozen=True)
class Shipment:
    labels: tuple[str, ...]
    amount: float
    unit_cost: float


@dataclass(frozen=True)
class Earlier:
    """`money` is "cost" or "profit"."""

    money: str
    cost: float
    flow: float
    dimensions: tuple[str, ...]
    shipments: list[Shipment]
    record: Record | None = None  # earlier releases kept none

    @classmethod
    def among(cls, sheets: Iterable[Sheet]) -> Self | None:
        """None without such a sheet, or if someone has typed over its figures."""
        ours = {title_of(s.name): s for s in sheets if is_result(s.text_at(*MARK_CELL))}
        if ALLOCATIONS not in ours or (earlier := cls._read(_rows(ours[ALLOCATIONS]))) is None:
            return None
        return replace(earlier, record=Record.on(ours[NOTES])) if NOTES in ours else earlier

    @classmethod
    def _read(cls, rows: Iterator[list[str | float]]) -> Self | None:
        if (header := _header(rows)) is None:
            return None
        money, dimensions = header
        size, shipments, paid = len(dimensions), list[Shipment](), list[float]()
        for row in rows:
            amount, unit, cost = row[size : size + 3]
            if not isinstance(cost, float):
                return None
            if row[0] in (TOTAL, TOTAL_DELIVERED) and not row[1] and isinstance(amount, float):
                adds_up = abs(math.fsum(paid) - cost) <= 1e-9 * sum(map(abs, paid))
                return cls(money, cost, amount, dimensions, shipments) if adds_up else None
            paid.append(cost)
            if isinstance(amount, float) and isinstance(unit, float):
                if not math.isclose(amount * unit, cost, rel_tol=1e-9):
                    return None
                shipments.append(Shipment(tuple(map(str, row[:size])), amount, unit))
            elif (amount, unit) != ("", ""):  # only what is not on a route has neither
                return None
        return None


def _rows(sheet: Sheet) -> Iterator[list[str | float]]:
    columns = (sheet.columns > 0) & (sheet.columns <= MOST_COLUMNS)
    kinds, values = (part[:, columns].tolist() for part in (sheet.kinds, sheet.values))
    for line in zip(kinds, values, strict=True):
        yield [
            value
            if kind == CellType.NUMBER
            else ""
            if kind == CellType.BLANK
            else sheet.texts[int(value)]
            for kind, value in zip(*line, strict=True)
        ]


def _header(rows: Iterator[list[str | float]]) -> tuple[str, tuple[str, ...]] | None:
    for _, row in zip(range(FIRST_ROWS), rows, strict=False):
        for size in range(2, len(row)):
            for money, headers in FIGURE_HEADERS.items():
                if tuple(row[size : size + 3]) == headers:
                    return money, tuple(map(str, row[:size]))
    return None
