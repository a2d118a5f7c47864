"""A sheet's blocks: cells that touch, or that a table or a caption ties together across a gap."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np

from dtp_xl.reading.tables.frame import is_figure
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.around import REACH, is_a_year
from dtp_xl.sheets.cells import CellType, Sheet
from dtp_xl.sheets.regions import Box, regions
from dtp_xl.sheets.view import Content, View

MOST_HEADERS = 4  # rows of them, over one column
Labels = tuple[str, ...]


def box_at(sheet: Sheet, area: Area) -> Box:
    rows, columns = sheet.span(area)
    return Box(rows.start, columns.start, rows.stop, columns.stop)


@dataclass(eq=False)
class Region:
    """Rows and columns are places in the view."""

    view: View
    box: Box
    tables: list[Table]
    _rows_by: dict[tuple[int, ...], dict[Labels, list[int]]] = field(default_factory=dict)
    _labels: dict[int, list[str]] = field(default_factory=dict)

    @property
    def rows(self) -> range:
        return range(self.box.top, self.box.bottom)

    @property
    def columns(self) -> range:
        return range(self.box.left, self.box.right)

    @cached_property
    def roles(self) -> np.ndarray:
        return self.view.roles[self.box.top : self.box.bottom, self.box.left : self.box.right]

    @cached_property
    def words(self) -> set[str]:
        own = slice(self.box.top, self.box.bottom), slice(self.box.left, self.box.right)
        texts = self.view.values[own][self.view.kinds[own] > CellType.NUMBER]
        return {self.view.text_key(int(text)) for text in np.unique(texts).tolist()}

    @cached_property
    def table_boxes(self) -> list[Box]:
        """Not of those that a filter has cut short."""
        return [box_at(self.view.sheet, one.area) for one in self.tables if not one.is_filtered]

    @cached_property
    def label_columns(self) -> set[int]:
        return {line.left for line in self._label_lines if line.bottom - line.top > 1}

    @cached_property
    def header_rows(self) -> list[int]:
        """The tables' own, and the rows of words that are in no table."""
        top, filled = self.box.top, self.roles != Content.BLANK
        is_title = (filled.sum(axis=1) == 1) & filled[:, 0] & (len(self.columns) > 1)
        is_header = filled.any(axis=1) & ~is_title
        first = int(is_header.argmax())
        has_figures = is_figure(self.roles).any(axis=1)
        if not has_figures.any():  # a header looks like any other row
            return [top + first]
        is_header &= ~has_figures
        figures = np.flatnonzero(is_figure(self.roles[first])) + self.box.left
        is_dated = all(self._is_date(top + first, column) for column in figures.tolist())
        is_header[first] = is_dated and first + 1 < len(self.rows)
        for box in self.table_boxes:
            if box.bottom - box.top > 1:
                is_header[box.top - top : box.bottom - top] = False
        across = {line.top for line in self._label_lines if line.right - line.left > 1}
        return sorted({*(np.flatnonzero(is_header) + top).tolist(), *across})

    def headers(self, column: int, row: int) -> Labels:
        """Those above a row: the first, and the nearest."""
        keys = [self.view.key(line, column) for line in self.header_rows if line < row]
        keys = list(dict.fromkeys(filter(None, keys)))
        return (*keys[:1], *keys[1:][1 - MOST_HEADERS :])

    def columns_under(self, headers: Labels) -> list[int]:
        under = [self._columns_under.get(header, set()) for header in headers]
        return sorted(set.intersection(*under)) if under else []

    def labels(self, column: int) -> list[str]:
        """One for each row. In a table's labels, a blank repeats the one above."""
        if column not in self._labels:
            keys = [self.view.key(row, column) for row in self.rows]
            if column in self.label_columns:
                for place in range(1, len(keys)):
                    if not keys[place] and self.roles[place].any():
                        keys[place] = keys[place - 1]
            self._labels[column] = keys
        return self._labels[column]

    def rows_by(self, columns: tuple[int, ...]) -> dict[Labels, list[int]]:
        """The rows that have each combination of labels in these columns."""
        if columns not in self._rows_by:
            index = self._rows_by[columns] = {}
            for row, labels in enumerate(
                zip(*map(self.labels, columns), strict=True), self.box.top
            ):
                index.setdefault(labels, []).append(row)
        return self._rows_by[columns]

    def headings(self, area: Area) -> list[str]:
        """What is written over some cells' own headers, the nearest first."""
        own, view = box_at(self.view.sheet, area), self.view
        above = [row for row in self.header_rows if row < own.top]
        texts = []
        for row in reversed(above[-MOST_HEADERS:-1]):
            # A heading over several columns stands in the first of them.
            filled = np.flatnonzero(view.roles[row, self.box.left : own.left + 1])
            texts += [view.key(row, self.box.left + column) for column in filled[-1:].tolist()]
        return [*texts, *self._titles]

    @cached_property
    def _titles(self) -> list[str]:
        """The lone texts in its first rows and over it, up to the block before."""
        view, gap = self.view, 0
        titles: list[str] = []
        start = max(self.box.top, min(self.header_rows, default=0))
        for row in range(start - 1, 0, -1):
            filled = np.flatnonzero(view.roles[row, self.box.left - 1 : self.box.right])
            gap = 0 if filled.size else gap + 1
            if gap > REACH or filled.size > 2 or len(titles) == MOST_HEADERS:
                break
            columns = (filled + self.box.left - 1).tolist()
            if any(is_figure(view.roles[row, c]) and not self._is_date(row, c) for c in columns):
                break
            if columns:
                titles.append(" ".join(view.key(row, column) for column in columns))
        return titles

    @cached_property
    def _columns_under(self) -> dict[str, set[int]]:
        index = defaultdict(set)
        for row in self.header_rows:
            for column in self.columns:
                index[self.view.key(row, column)].add(column)
        return index

    @cached_property
    def _label_lines(self) -> list[Box]:
        lines = (axis.line for table in self.tables for axis in table.axes if axis.line)
        boxes = (box_at(self.view.sheet, line.area) for line in lines)
        return [box for box in boxes if self.box.union(box) == self.box]

    def _is_date(self, row: int, column: int) -> bool:
        return self.view.kinds[row, column] == CellType.DATE or is_a_year(self.view, row, column)


class Regions:
    """Those of one sheet."""

    def __init__(self, view: View, tables: Sequence[Table]) -> None:
        self._view, self._regions = view, regions(view)
        edges = [(box.top, box.left, box.bottom, box.right) for box in self._regions]
        self._edges = np.array(edges, np.int64).reshape(-1, 4).T
        groups = [[number] for number in range(len(edges))]
        for first, *rest in filter(None, self._ties(tables)):
            for other in rest:
                if groups[other] is not groups[first]:
                    groups[first].extend(moved := groups[other])
                    for number in moved:
                        groups[number] = groups[first]
        blocks = {
            group[0]: Region(view, reduce(Box.union, (self._regions[n] for n in group)), [])
            for number, group in enumerate(groups)
            if number == group[0]
        }
        self._of_region = [blocks[group[0]] for group in groups]
        self.all = list(blocks.values())
        for table in tables:
            if table.area.size > 1 and (block := self.around(table.area)):
                block.tables.append(table)

    def around(self, area: Area) -> Region | None:
        """None unless one block has all of it."""
        box = box_at(self._view.sheet, area)
        touched = (self._of_region[number] for number in self._touching(box))
        return next((block for block in touched if block.box.union(box) == block.box), None)

    def _touching(self, box: Box) -> list[int]:
        top, left, bottom, right = self._edges
        touches = (top < box.bottom) & (box.top < bottom) & (left < box.right) & (box.left < right)
        return [int(number) for number in np.flatnonzero(touches)]

    def _ties(self, tables: Sequence[Table]) -> Iterator[list[int]]:
        """Regions that belong together."""
        for table in tables:
            if table.area.size > 1:
                lines = (axis.line.area for axis in table.axes if axis.line)
                own = [area for area in lines if area.sheet == table.sheet]
                yield self._touching(box_at(self._view.sheet, reduce(Area.union, own, table.area)))
        for number, box in enumerate(self._regions):
            if caption := self._caption_beyond_gap(box):
                yield [number, *self._touching(caption)]

    def _caption_beyond_gap(self, box: Box) -> Box | None:
        """For figures that have no label beside them."""
        roles, last = self._view.roles, box.bottom - 1
        if not is_figure(roles[last, box.left]):
            return None
        places = [(last, box.left - step) for step in range(2, REACH + 1)]
        if is_figure(roles[box.top, box.left]):
            places += [(box.top - step, box.left) for step in range(2, REACH + 1)]
        for row, column in places:
            if min(row, column) > 0 and roles[row, column] == Content.TEXT:
                return Box(row, column, row + 1, column + 1)
        return None
