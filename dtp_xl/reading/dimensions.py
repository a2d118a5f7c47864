"""Stage 2: axes with the same labels are one dimension, found through one index of labels."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading import words
from dtp_xl.reading.tables.axes import is_code
from dtp_xl.reading.tables.table import LOOSE, Table, TableAxis
from dtp_xl.sheets.areas import Area


@dataclass(frozen=True, eq=False)
class Dimension:
    """The items that some axes have between them. Without labels, it has only a size."""

    name: str
    axes: tuple[TableAxis, ...]
    _items: dict[TableAxis, Ints] = field(default_factory=dict, init=False)

    @cached_property
    def _labels(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for axis in self.axes:
            for key, label in zip(axis.keys, axis.labels, strict=True):
                found.setdefault(key, label)
        return found

    @cached_property
    def keys(self) -> list[str]:
        return list(self._labels)

    @property
    def labels(self) -> list[str]:
        return list(self._labels.values())

    @property
    def size(self) -> int:
        return len(self.keys) or self.axes[0].size

    @cached_property
    def places(self) -> dict[str, int]:
        """The item for each key, and for each other name that the axes give it."""
        places = {key: place for place, key in enumerate(self.keys)}
        for axis in self.axes:
            for twin in axis.twins:
                for key, own in zip(twin.keys, axis.keys, strict=True):
                    places.setdefault(key, places[own])
        return places

    def items_of(self, axis: TableAxis) -> Ints:
        """Ours for each of an axis' items, or -1, by whichever of its twins fits best."""
        if axis not in self._items:
            # Two lists with names of their own are not the same just because both count rows.
            is_named = bool(self.keys) and not self.axes[0].is_numeric
            twins = (one for one in axis.twins if not (is_named and _counts_rows(one)))
            names = [axis, *twins]
            if self.keys and not is_named:  # numbers fit by chance, so a shared header decides
                names = [one for one in names if self._has_header_of(one)] or names
            ways = ([self.places.get(key, -1) for key in one.keys] for one in names)
            self._items[axis] = np.array(min(ways, key=lambda way: way.count(-1)), np.intp)
        return self._items[axis]

    def _has_header_of(self, axis: TableAxis) -> bool:
        return bool(axis.name) and axis.name.casefold() == self.name.casefold()

    def is_named_as(self, axis: TableAxis) -> bool:
        return any(map(self._has_header_of, (axis, *axis.twins)))

    def likeness(self, axis: TableAxis) -> float:
        """0 if the axis is of something else, and 1 if it has just these labels."""
        if not axis.keys or not self.keys:
            return 0.0
        items = self.items_of(axis)
        shared, smaller = int((items >= 0).sum()), min(axis.size, self.size)
        share = shared / (axis.size + self.size - shared)
        if self.axes[0].is_numeric and axis.is_numeric:  # small numbers meet by chance
            named = self._has_header_of(axis)
            return share * (
                share > 0.6
                or shared == axis.size
                or (named and shared > 0)
                or shared == self.size > 1
            )
        return share * (2 * shared >= smaller and shared > 0)

    def has_labels_of(self, axis: TableAxis) -> bool:
        """Its own labels or its codes, and not just those of a remark beside them."""
        codes = tuple(twin for twin in axis.twins if is_code(twin))
        return self.likeness(replace(axis, twins=codes)) > 0

    def cell_of(self, item: int) -> Area | None:
        key = self.keys[item]
        axis = next(axis for axis in self.axes if key in axis.key_set)
        return axis.cell_of(axis.keys.index(key))


class LabelIndex:
    """Finds the tables that have an axis' labels or its place, without looking at any others."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.pinned = [table for table in tables if table.pinned]
        self.loose = [table for table in tables if table.shape == LOOSE]
        self.tables = tables = [table for table in tables if table.shape != LOOSE]
        self._order = {table: place for place, table in enumerate(tables)}
        self._owners: dict[TableAxis, list[Table]] = defaultdict(list)
        self._axes: dict[object, list[TableAxis]] = defaultdict(list)
        self._blocks: dict[object, list[Table]] = defaultdict(list)
        self._sheets: dict[str, list[Table]] = defaultdict(list)
        self._near: dict[TableAxis, list[Table]] = {}
        lines = set[TableAxis]()
        for table in tables:
            self._blocks[table.block].append(table)
            self._sheets[table.sheet].append(table)
            for axis in table.axes:
                if axis not in self._owners:
                    for key in _handles(axis):
                        self._axes[key].append(axis)
                if not axis.keys and len(table.axes) == 1 and axis not in lines:
                    lines.add(axis)
                    self._axes["lines of", axis.size].append(axis)
                self._owners[axis].append(table)

    def beside(self, table: Table) -> list[Table]:
        """The tables of its block, itself among them."""
        return self._blocks[table.block]

    def on(self, sheet: str) -> list[Table]:
        return self._sheets[sheet]

    def with_label(self, key: str) -> list[tuple[TableAxis, Table]]:
        return [(axis, table) for axis in self._axes.get(key, ()) for table in self._owners[axis]]

    def crowd(self, axis: TableAxis) -> int:
        """About how many axes share its labels."""
        return len(self._axes.get(axis.keys[0], ())) if axis.keys else 1

    def near(self, axes: Iterable[TableAxis]) -> list[Table]:
        """In the workbook's order."""
        found = set()
        for axis in axes:
            if axis not in self._near:
                handles = [*_handles(axis), ("lines of", axis.size)]
                met = Counter(other for key in handles for other in self._axes.get(key, ()))
                self._near[axis] = [table for other in met for table in self._owners[other]]
            found.update(self._near[axis])
        return sorted(found, key=self._order.__getitem__)


def _handles(axis: TableAxis) -> set[object]:
    keys = (key for one in (axis, *axis.twins) for key in one.keys)
    return {*keys, *filter(None, [axis.place])}


def distinct_rows(axes: Sequence[TableAxis]) -> int:
    """How many different combinations of items the lines of these parallel axes have."""
    if len(axes) < 2:
        return axes[0].size if axes else 1
    if any(axis.size == axis.items.size for axis in axes):
        return axes[0].items.size
    counted, key = axes[0].combinations, frozenset(axes)
    if key not in counted:
        codes = np.zeros(axes[0].items.size, np.int64)
        for axis in axes:
            if codes.max() >= 2**62 // (axis.size + 1):
                codes = np.unique(codes, return_inverse=True)[1].astype(np.int64)
            codes = codes * (axis.size + 1) + axis.items.ravel() + 1
        counted[key] = 1 + int(np.count_nonzero(np.diff(np.sort(codes))))  # np.unique is slower
    return counted[key]


def parallel(table: Table, axis: TableAxis) -> list[TableAxis]:
    return [
        other
        for other in table.axes
        if other.items.shape == axis.items.shape and other.line is not None
    ] or [axis]


def is_needed(table: Table, axis: TableAxis) -> bool:
    """Whether the table's rows could not be told apart without it, other than by an ID."""
    own = parallel(table, axis)
    if axis.items.size == 1 or own == [axis]:
        return True
    rest = [other for other in own if other is not axis and not is_serial(other)]
    return distinct_rows([*rest, axis]) > distinct_rows(rest)


def is_serial(axis: TableAxis) -> bool:
    """A number or a code for each row, as an order number or pandas' index is."""
    return is_code(axis) and axis.size == axis.items.size > 2 and not axis.twins


def _counts_rows(axis: TableAxis) -> bool:
    is_bare = words.words_in(axis.name) <= {"no", "nr", "number", "num", "s", "sl", "row", "index"}
    return is_bare and axis.keys[:20] == [str(n + 1) for n in range(min(axis.size, 20))]
