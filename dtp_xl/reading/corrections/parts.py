"""Names some cells of a block by their columns' headers and their rows' labels.

They can be a setting, a column of words, or any rows and columns of a table.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

import numpy as np

from dtp_xl.reading.corrections.blocks import Labels, Region, box_at
from dtp_xl.reading.tables.frame import is_figure
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.around import REACH
from dtp_xl.sheets.regions import Box
from dtp_xl.sheets.view import Content

MOST_LABEL_COLUMNS = 12
HEADERS_KEPT = 4  # of a table that is taken in its whole width
LONGEST = 8000  # characters: a cell holds 32,767, and a choice can have several keys


class Rows(StrEnum):
    LABELLED = "labelled"
    TABLE = "table"  # all those of the table under the headers
    BELOW = "below"  # all from the headers to the end of the block
    ONLY = "only"  # the one row under the headers
    BLOCK = "block"  # all of the block, with its headers


class PartColumns(StrEnum):
    HEADED = "headed"
    TABLE = "table"  # all those of the table that has one of the headers
    LABELS = "labels"  # those that name the rows
    VALUE = "value"  # the one value that follows the row's label
    BLOCK = "block"


@dataclass(frozen=True)
class TablePart:
    rows: Rows
    columns: PartColumns
    headers: tuple[Labels, ...]  # of each of its columns
    by: tuple[Labels, ...] = ()  # the headers of each column that names its rows
    labels: tuple[Labels, ...] = ()  # what its rows have in those columns
    height: int = 0  # how many rows have those labels
    value: str = ""  # of a setting, which shows it to be the same under a new header
    figures: int = 0  # how many a setting's row has

    @classmethod
    def from_json(cls, given: Mapping[str, Any]) -> Self:
        headers, by, labels = (
            tuple(tuple(map(str, texts)) for texts in given[name])
            for name in ("headers", "by", "labels")
        )
        rows, columns = Rows(given["rows"]), PartColumns(given["columns"])
        height, value, figures = int(given["height"]), str(given["value"]), int(given["figures"])
        return cls(rows, columns, headers, by, labels, height, value, figures)

    @classmethod
    def of(cls, block: Region, area: Area) -> "TablePart | None":
        """None if no labels single out those cells."""
        for part in _descriptions(block, box_at(block.view.sheet, area)):
            if len(repr(part)) <= LONGEST and part.areas_in(block) == [area]:
                return part
        return None

    def areas_in(self, block: Region) -> list[Area]:
        """Several if a sort or an insert has parted its lines; none if they are not all there."""
        if self.rows == Rows.LABELLED:
            by, rows = self._labelled_rows(block)
        else:
            by, rows = (), self._whole_rows(block)
        columns = self._columns(block, by, rows) if rows else []
        return [
            block.view.area(top, left, bottom, right)
            for top, bottom in _runs(rows)
            for left, right in _runs(columns)
        ]

    def _labelled_rows(self, block: Region) -> tuple[tuple[int, ...], Sequence[int]]:
        """The columns that name them, and the rows."""
        found = []
        for by in self._label_columns(block):
            own = [block.rows_by(by).get(labels, []) for labels in self.labels]
            if all(own):
                found.append((by, sorted(itertools.chain(*own))))
        return found[0] if len(found) == 1 and len(found[0][1]) == self.height else ((), [])

    def _label_columns(self, block: Region) -> list[tuple[int, ...]]:
        """The sets of columns that could name the rows."""
        headed = [block.columns_under(headers) for headers in self.by]
        if all(len(own) == 1 for own in headed):
            return [tuple(own[0] for own in headed)]
        worded = (
            np.flatnonzero((block.roles == Content.TEXT).any(axis=0)) + block.box.left
        ).tolist()
        free = sorted({*worded, *block.label_columns})[:MOST_LABEL_COLUMNS]
        # Of several, one whose header has changed could be taken for another: From for To.
        return [
            by
            for by in itertools.combinations(free, len(self.by))
            if len(by) == 1
            or all(not h or c in own for c, h, own in zip(by, self.by, headed, strict=True))
        ]

    def _whole_rows(self, block: Region) -> Sequence[int]:
        if self.rows == Rows.BLOCK:
            return block.rows
        start = self._first_row(block)
        below = range(start, block.box.bottom)
        if self.rows == Rows.ONLY:
            return below if len(below) == 1 else []
        near = [box for box in block.table_boxes if 0 <= box.top - start < REACH]
        spans = {(box.top, box.bottom) for box in near if box.bottom - box.top > 1}
        if self.rows == Rows.BELOW or not near:
            return below
        return range(*spans.pop()) if len(spans) == 1 else []

    def _first_row(self, block: Region) -> int:
        """The one under the last of its headers."""
        rows = [
            next(row for row in block.header_rows if block.view.key(row, column) == header)
            for headers in self.headers
            for column in block.columns_under(headers)
            for header in headers
        ]
        return max(rows) + 1 if rows else block.box.top

    def _columns(self, block: Region, by: Sequence[int], rows: Sequence[int]) -> Sequence[int]:
        if self.columns == PartColumns.LABELS:
            return sorted(by)
        headed = [block.columns_under(headers) for headers in self.headers]
        if self.columns == PartColumns.BLOCK:
            return block.columns if not any(self.headers) or all(headed) else []
        if self.columns == PartColumns.TABLE:
            return self._table_columns(block, rows, {column for own in headed for column in own})
        if all(len(own) == 1 for own in headed):
            return sorted(own[0] for own in headed)
        if self.columns == PartColumns.VALUE and by and not any(headed):
            column = _value_after(block, rows[0], max(by))
            if column and _figures_in(block, rows[0]) == self.figures:
                is_same = block.view.key(rows[0], column) == self.value
                return [column] if is_same or not any(self.headers) else []
        return []

    def _table_columns(self, block: Region, rows: Sequence[int], headed: set[int]) -> Sequence[int]:
        spans = {
            range(box.left, box.right)
            for box in block.table_boxes
            if box.right - box.left > 1 and box.top <= rows[0] and rows[-1] < box.bottom
        }
        own = [span for span in spans if not any(self.headers) or not headed.isdisjoint(span)]
        return own[0] if len(own) == 1 else []


def _descriptions(block: Region, box: Box) -> Iterator[TablePart]:
    """What the cells could be meant as, the likeliest first."""
    columns = range(box.left, box.right)
    headers = tuple(block.headers(column, box.top) for column in columns)
    widths = [(PartColumns.TABLE, headers[:HEADERS_KEPT])] if len(columns) > 1 else []
    widths.append((PartColumns.HEADED, headers))
    is_one_row, beside = box.bottom - box.top == 1, _labels_beside(block, box)
    if box == block.box and block.roles.size > 1:
        first = tuple(block.headers(column, box.bottom)[:1] for column in columns)
        named = tuple(filter(None, first))[:HEADERS_KEPT]
        if named and not is_one_row:
            yield TablePart(Rows.BLOCK, PartColumns.BLOCK, named)
    if not (is_one_row and beside):
        is_figure_alone = is_one_row and is_figure(block.view.roles[box.top, box.left])
        for rows in [Rows.ONLY] if is_figure_alone else [Rows.TABLE, Rows.BELOW]:
            yield from (TablePart(rows, *width) for width in widths)
    for by in _namings(block, box, beside):
        lines = (block.labels(c)[box.top - block.box.top : box.bottom - block.box.top] for c in by)
        labels = tuple(dict.fromkeys(zip(*lines, strict=True)))
        over = tuple(block.headers(column, box.top) for column in by)
        part = TablePart(Rows.LABELLED, PartColumns.LABELS, (), over, labels, box.bottom - box.top)
        if by == list(columns):
            yield part
        if is_one_row and len(columns) == 1 and _value_after(block, box.top, by[-1]) == box.left:
            value, figures = block.view.key(box.top, box.left), _figures_in(block, box.top)
            yield replace(
                part, columns=PartColumns.VALUE, headers=headers, value=value, figures=figures
            )
        yield from (replace(part, columns=kind, headers=own) for kind, own in widths)
        yield replace(part, columns=PartColumns.BLOCK)


def _labels_beside(block: Region, box: Box) -> list[int]:
    """The columns to the left that label a table, and the nearest that hold words."""
    nearest: list[int] = []
    for column in range(box.left - 1, block.box.left - 1, -1):
        if (block.view.roles[box.top : box.bottom, column] == Content.TEXT).all():
            nearest.append(column)
        elif nearest:
            break
    of_tables = [column for column in block.label_columns if column < box.left]
    return sorted(of_tables if len(nearest) > 1 and of_tables else {*nearest, *of_tables})


def _namings(block: Region, box: Box, beside: list[int]) -> Iterator[list[int]]:
    """Columns that could name the rows. Figures count only where words do not tell them apart."""
    roles = block.view.roles[box.top : box.bottom]
    filled = [column for column in block.columns if roles[:, column].any()]
    worded = [column for column in filled if (roles[:, column] == Content.TEXT).all()]
    own = [column for column in worded if box.left <= column < box.right]
    others = [column for column in filled if not box.left <= column < box.right]
    tried: list[list[int]] = []
    for columns in (beside, [*beside, *own], [*beside, *worded], [*beside, *others], filled):
        by = sorted(set(columns))[:MOST_LABEL_COLUMNS]
        if by and by not in tried:
            tried.append(by)
            yield by
    # Rows that are too many to list may be all those of a few plants.
    yield from ([column] for column in beside if len(beside) > 1)


def _value_after(block: Region, row: int, label: int) -> int | None:
    """The column of the only figure before the next caption, or else of the only word."""
    roles = block.view.roles[row]
    filled = [column for column in range(label + 1, block.box.right) if roles[column]]
    if len(filled) == 1:
        return filled[0]
    rest = itertools.dropwhile(lambda column: not is_figure(roles[column]), filled)
    figures = list(itertools.takewhile(lambda column: is_figure(roles[column]), rest))
    return figures[0] if len(figures) == 1 else None


def _figures_in(block: Region, row: int) -> int:
    return int(is_figure(block.roles[row - block.box.top]).sum())


def _runs(lines: Sequence[int]) -> list[tuple[int, int]]:
    """The first and the last of each run of neighbours."""
    if isinstance(lines, range):
        return [(lines[0], lines[-1])] if lines else []
    runs: list[tuple[int, int]] = []
    for line in lines:
        if runs and runs[-1][1] == line - 1:
            runs[-1] = runs[-1][0], line
        else:
            runs.append((line, line))
    return runs
