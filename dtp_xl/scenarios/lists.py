"""Finds a column such as Region in the workbook's lists, and the items that its rows are about."""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Bools, Ints, numbered
from dtp_xl.recipe.compile.edits import Match
from dtp_xl.recipe.locate.labels import Labels, item_key
from dtp_xl.recipe.located import DESTINATION, SOURCE
from dtp_xl.scenarios.items import BOTH_ENDS, Items
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, CellType, Sheet
from dtp_xl.sheets.text import clean, label_key
from dtp_xl.sheets.view import Cells, Content, View

MOST_HEADERS = 20  # cells of one sheet that are tried as the column's header
MOST_GROUPINGS = 40  # headers that are tried where none is named
WIDEST = 60  # columns on either side of it


@dataclass(frozen=True, eq=False)
class LabelColumn:
    """A column of labels. `items` has each row's item, or -1, for each axis that it may be of."""

    items: dict[int, Ints]
    is_own: bool  # it is the column that was asked for
    distinct: int


@dataclass(frozen=True, eq=False)
class ListColumn:
    """`keys` are its list's columns of labels."""

    area: Area
    values: Labels
    keys: list[LabelColumn]

    def rows_with(self, value: str) -> Bools:
        wanted = [item for item, key in enumerate(self.values.keys) if key == item_key(value)]
        return np.isin(self.values.items.ravel(), wanted)

    @property
    def is_blank(self) -> Bools:
        return self.values.items.ravel() < 0

    def is_about(self, axes: Collection[int]) -> bool:
        return any(key.items.keys() & axes for key in self.keys)

    def matches(self, value: str, axes: Collection[int]) -> list[tuple[Match, Match]]:
        """The items with that value, and those with another, by the fewest of these axes that tell.

        There is a pair for each axis that a single column of labels may be of. None may tell.
        """
        inside = self.rows_with(value)
        outside = ~inside & ~self.is_blank
        keys = sorted(self.keys, key=lambda key: (not key.is_own, -key.distinct))
        for size in (1, 2, 3):
            for some in itertools.combinations(keys, size):
                ways = itertools.product(*([k for k in key.items if k in axes] for key in some))
                pairs = [
                    (_match(over, columns, inside), _match(over, columns, outside))
                    for over in ways
                    if len(set(over)) == size
                    for columns in [[key.items[k] for key, k in zip(some, over, strict=True)]]
                ][: 2 if size == 1 else 1]
                if pairs and not any(overlap(*pair) for pair in pairs):
                    return pairs
        return []


def _match(over: tuple[int, ...], columns: list[Ints], rows: Bools) -> Match:
    lines = np.column_stack(columns)[rows]
    return Match(over, tuple(np.unique(lines[(lines >= 0).all(axis=1)], axis=0).T))


def overlap(first: Match, second: Match) -> bool:
    if first.over != second.over or not (first.items[0].size and second.items[0].size):
        return False
    ours, theirs = numbered(np.column_stack(first.items), np.column_stack(second.items))
    return bool(np.isin(ours, theirs).any())


class Lists:
    def __init__(self, book: Book, items: Items) -> None:
        self._book, self._items = book, items
        self._views: dict[str, View] = {}
        self._found: dict[str, list[ListColumn]] = {}

    def columns(self, header: str) -> list[ListColumn]:
        """Those with this header, in lists that have some of the problem's labels."""
        if (key := label_key(header)) not in self._found:
            self._found[key] = [own for s in self._book.sheets for own in self._columns(s, key)]
        return self._found[key]

    def headers(self) -> list[str]:
        """The texts that could be one, for a name that is misspelt."""
        found = []
        for sheet in self._book.sheets:
            is_text = sheet.kinds == CellType.TEXT
            follows_a_gap = np.roll(sheet.kinds == CellType.BLANK, 1, axis=0)
            texts = np.unique(sheet.values[is_text & follows_a_gap])[:500]
            found += [sheet.texts[int(text)] for text in texts]
        return found

    def groupings(self) -> Iterator[tuple[str, ListColumn]]:
        """The columns of words that several rows share, such as Region, with their headers."""
        headers: dict[str, str] = {}
        for sheet in self._book.sheets:
            is_text, is_blank = sheet.kinds == CellType.TEXT, sheet.kinds == CellType.BLANK
            heads_words = is_text[1:-1] & is_blank[:-2] & is_text[2:]
            for row, column in np.argwhere(heads_words)[:MOST_GROUPINGS].tolist():
                below = Area.cell(sheet.name, int(sheet.rows[row + 2]), int(sheet.columns[column]))
                header = clean(sheet.texts[int(sheet.values[row + 1, column])])
                if not self._axes_read_from(below) and not self._items.axes_called(header):
                    headers.setdefault(label_key(header), header)
        for header in list(headers.values())[:MOST_GROUPINGS]:
            for own in self.columns(header):
                repeats = len(set(own.values.keys)) < (~own.is_blank).sum()
                if repeats and not any(key.is_own for key in own.keys):
                    yield header, own

    def _columns(self, sheet: Sheet, key: str) -> Iterator[ListColumn]:
        if not (texts := [n for n, text in enumerate(sheet.texts) if label_key(text) == key]):
            return
        view = self._views.get(sheet.name) or self._views.setdefault(sheet.name, View(sheet))
        cells = np.argwhere((sheet.kinds == CellType.TEXT) & np.isin(sheet.values, texts))
        for row, column in cells[:MOST_HEADERS].tolist():
            found = self._column(view, row, column)
            if found is None or all(own.is_own for own in found.keys):  # it may run across
                across = self._column(view.across, column, row)
                if across is not None and not any(own.is_own for own in across.keys):
                    yield across
            if found is not None:
                yield found

    def _column(self, view: View, top: int, column: int) -> ListColumn | None:
        gaps = np.flatnonzero(view.roles[top] == Content.BLANK)
        left, right = int(gaps[gaps < column].max()), int(gaps[gaps > column].min())
        left += view.roles[top + 1, left] == Content.BLANK  # the labels' header may be blank
        left, right = max(left, column - WIDEST), min(right, column + WIDEST)
        size = int(view.roles[top + 1 :, left:right].any(axis=1).argmin())
        if not size:
            return None
        rows = np.arange(top + 1, top + 1 + size)
        lines = {k: Cells.line(view, rows, k) for k in range(left, right)}
        found = (
            self._key(line, view.label(top, k), is_own=k == column, is_first=k == left)
            for k, line in lines.items()
        )
        if not (keys := _with_ends([key for key in found if key], size)):
            return None
        return ListColumn(lines[column].area, Labels.of_cells(lines[column], (size, 1)), keys)

    def _key(self, line: Cells, header: str, is_own: bool, is_first: bool) -> LabelColumn | None:
        axes = self._axes_read_from(line.area) or self._items.axes_called(header)
        is_numeric = not (line.roles == Content.TEXT).any()
        if not axes and is_numeric and (is_own or not is_first):  # figures can look like labels
            return None
        labels = Labels.of_cells(line, (line.rows.size, 1))
        located, found, likeness = self._items.located, {}, {}
        for k in axes or [k for k, axis in enumerate(located.axes) if axis.lookup is None]:
            items = np.array([*(self._items.item(k, text) for text in labels.texts), -1])
            shared, sizes = int((items >= 0).sum()), (len(labels.texts), located.axes[k].size)
            if shared and 2 * shared >= min(sizes):
                found[k], likeness[k] = items[labels.items.ravel()], shared / (sum(sizes) - shared)
        if not found:
            return None
        found = {k: own for k, own in found.items() if likeness[k] == max(likeness.values())}
        if located.settings.network and found.keys() & BOTH_ENDS and not self._is_of_lanes(line):
            found = dict.fromkeys(BOTH_ENDS, next(iter(found.values())))
        return LabelColumn(found, is_own, np.unique(next(iter(found.values()))).size)

    @cached_property
    def _lines(self) -> list[tuple[Area, int, bool]]:
        """The cells that label the figures: each with its axis, and if those are lanes."""
        return [
            (line.area, k, set(BOTH_ENDS) <= set(piece.over) and min(piece.shape) == 1)
            for piece in self._items.located.pieces
            for k, lines in zip(piece.over, piece.lines, strict=False)
            for line in lines
            if line.roles.size and not piece.is_mirror
        ]

    def _axes_read_from(self, area: Area) -> list[int]:
        return sorted({k for own, k, _ in self._lines if _runs_along(own, area)})

    def _is_of_lanes(self, line: Cells) -> bool:
        return any(lanes and _runs_along(own, line.area) for own, _, lanes in self._lines)


def _runs_along(first: Area, second: Area) -> bool:
    shared = first.overlap(second)
    return shared is not None and shared.size > min(first.size, second.size) // 2


def _with_ends(keys: list[LabelColumn], rows: int) -> list[LabelColumn]:
    """Two columns of places in which the first repeats are the ends of lanes."""
    either = [key for key in keys if key.items.keys() == set(BOTH_ENDS)]
    if len(either) < 2 or either[0].distinct == rows or any(key.is_own for key in either):
        return keys
    ends = {either[0]: SOURCE, either[1]: DESTINATION}
    return [
        replace(key, items={ends[key]: key.items[ends[key]]}) if key in ends else key
        for key in keys
    ]
