"""What a cell's style says about its value: that it is a date, has a unit, or is struck through."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import SheetBuilder

PERCENTAGES = {9: "0%", 10: "0.00%"}  # built in; the built-in currencies are each user's own


@dataclass(frozen=True)
class Styles:
    """By the styles' numbers."""

    dates: set[int] = field(default_factory=set)
    formats: dict[int, str] = field(default_factory=dict)
    struck: set[int] = field(default_factory=set)

    def is_telling(self, style: int) -> bool:
        return style in self.formats or style in self.struck


class StyledCells:
    """Collects the cells with a telling style, and hands them on as runs down each column."""

    def __init__(self, styles: Styles) -> None:
        self._styles = styles
        self._single: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._bulk: dict[int, list[Ints]] = defaultdict(list)

    def add(self, row: int, column: int, style: int) -> None:
        if self._styles.is_telling(style):
            self._single[style].append((row, column))

    def add_many(self, rows: Ints, columns: Ints, style: int) -> None:
        self._bulk[style].append(np.column_stack([rows, columns]))

    def hand_to(self, builder: SheetBuilder) -> None:
        for style in sorted({*self._single, *self._bulk}):
            cells = np.vstack(
                [np.array(self._single[style], np.intp).reshape(-1, 2), *self._bulk[style]]
            )
            rows, columns = cells[np.lexsort(cells.T)].T
            ends = np.flatnonzero((np.diff(rows) != 1) | (np.diff(columns) != 0))
            first, last = np.append(0, ends + 1), np.append(ends, rows.size - 1)
            for top, bottom, column in np.column_stack(
                [rows[first], rows[last], columns[first]]
            ).tolist():
                area = Area(builder.name, top, column, bottom, column)
                if style in self._styles.formats:
                    builder.formats.append((self._styles.formats[style], area))
                if style in self._styles.struck:
                    builder.struck.append(area)
