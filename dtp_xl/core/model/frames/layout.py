"""A call's dimensions and their names, and which axis of each table lies along which of them."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from dtp_xl.core.model import arguments
from dtp_xl.core.model.frames.axes import FrameAxis, is_pandas, label_text
from dtp_xl.core.model.frames.call import Call, GivenFigures
from dtp_xl.core.model.frames.tables import ROUTES, FrameTable, axes_of, by_name
from dtp_xl.core.model.network import PLACE_NAMES
from dtp_xl.core.model.parts import Cost, Margin
from dtp_xl.errors import InputError


class FrameLayout:
    """`columns` are those of the routes, if these are a frame or a MultiIndex.

    `plain` has, per dimension, an argument that has no labels for it, and its length there.
    """

    def __init__(self, call: Call) -> None:
        self.call, self.figures, self.columns = call, call.figures(), _route_columns(call.routes)
        self.count = self._dimension_count()
        self.labels = arguments.entries(call.labels, self.count, "labels", "dimension")
        places = PLACE_NAMES if call.is_network else ()
        self._usual = arguments.dimension_names(call.names, self.count, places)
        given = arguments.entries(call.names, self.count, "names", "dimension")
        self.names = tuple("" if name is None else str(name) for name in given)
        self.names = self._with_the_tables_names()
        self.plain: dict[int, tuple[str, int]] = {}
        self.tables = [table for one in self.figures for table in self._tables_in(one)]
        self.has_labelled_routes = any(map(self._holds_labels, range(len(self.columns))))

    def is_place(self, k: int) -> bool:
        return self.call.is_network and k in (0, 1)

    def owner(self, k: int) -> int:
        """The dimension whose items it has: in a network, 0 and 1 have the same."""
        return 0 if self.is_place(k) else k

    def is_period(self, k: int) -> bool:
        stocks = (one for one in self.figures if one.period is not None)
        return any(self._dimensions(one.period, one.argument) == [k] for one in stocks)

    def given_labels(self, k: int) -> list[str] | None:
        for own, labels in enumerate(self.labels):
            if self.owner(own) == self.owner(k) and hasattr(labels, "__len__"):
                return [label_text(label) for label in labels]
        return None

    def along(self, k: int) -> list[tuple[FrameTable, FrameAxis]]:
        return [
            (table, axis)
            for table in self.tables
            for own, axis in zip(table.over, table.axes, strict=True)
            if self.owner(own) == self.owner(k)
        ]

    def stands_for_all(self, table: FrameTable, axis: FrameAxis) -> bool:
        """Whether it is an axis of length 1 that repeats, as a cost array's can."""
        if table.figures.over is not None or axis.is_level or len(axis.index) != 1:
            return False
        k = self.owner(table.over[table.axes.index(axis)])
        others = [self.given_labels(k) or [], *(own.labels for _, own in self.along(k))]
        longer = [labels for labels in others if len(labels) > 1]
        if any(axis.labels[0] in labels for labels in longer):
            return False
        return bool(longer) or (k in self.plain and self.plain[k][1] > 1)

    def renamed(self, over: Any) -> Any:
        """A dimension that a table has named still answers to its usual name."""
        if isinstance(over, list | tuple):
            return [self.renamed(key) for key in over]
        if not isinstance(over, str) or over not in self._usual:
            return over
        k = self._usual.index(over)
        if over in self.names and self.names[k] != over:
            raise InputError(
                f'"{over}" is the usual name of dimension {k}, but a table has it for dimension '
                f"{self.names.index(over)}. Give names=, or the dimension's index."
            )
        return k

    def over(self, figures: GivenFigures, count: int) -> list[int]:
        """The dimensions of figures that have this many axes."""
        if figures.over is None:
            is_listed = self.call.routes is not None and count == 1
            return [ROUTES] if is_listed else list(range(min(count, self.count)))
        over = self._dimensions(figures.over, figures.argument)
        if figures.period is not None and count > len(over):
            over += self._dimensions(figures.period, figures.argument)
        return over

    def table(self, figures: GivenFigures, depth: int = 0) -> FrameTable:
        """`depth` is the number of lists that it is within."""
        given, argument = figures.given, figures.argument
        levels = sum(index.nlevels for index in given.axes)
        is_listed = self.call.routes is not None and figures.over is None
        if is_listed and not depth and given.ndim == 1:
            return FrameTable(figures, [FrameAxis(given.index, argument)], [ROUTES])
        axes = axes_of(given, argument, len(self.over(figures, depth + levels)) - depth)
        over = self.over(figures, depth + len(axes))[depth:]
        if len(axes) != len(over):
            raise InputError(
                f"{argument} needs an axis or an index level for each of its dimensions, which "
                f"are {len(over)}, but has {levels}. Give it as many, or add the missing margins."
            )
        return FrameTable(figures, axes, by_name(axes, over, self.names))

    def _dimensions(self, over: Any, argument: str) -> list[int]:
        return list(arguments.dimensions(self.renamed(over), self.names, argument))

    def _dimension_count(self) -> int:
        call = self.call
        if not call.is_network and not any(isinstance(one, Margin) for one in call.margins):
            return max(len(call.margins), 2)
        shape = (0, len(self.columns)) if self.columns else _shape(call.routes)
        if len(shape) == 2:
            return max(shape[1], 2)
        counts = [2, *(len(own) for own in (call.names, call.labels) if hasattr(own, "__len__"))]
        for one in (one for one in self.figures if one.kind in (Cost, Margin)):
            if one.over is not None:
                counts += [int(k) + 1 for k in _keys(one.over) if isinstance(k, int | np.integer)]
            elif is_pandas(one.given) and not self._has_tuple_labels():
                counts.append(sum(index.nlevels for index in one.given.axes))
            else:
                counts.append(len(_shape(one.given)))
        return max(counts)

    def _has_tuple_labels(self) -> bool:
        """Whether a margin over one dimension has a MultiIndex."""
        margins = (one for one in self.figures if one.are_margins and is_pandas(one.given))
        return any(len(_keys(one.over)) == 1 and one.given.index.nlevels > 1 for one in margins)

    def _with_the_tables_names(self) -> tuple[str, ...]:
        """A name that was not given comes from the first axis that has one."""
        named = list(enumerate(self.columns[: self.count]))
        for one in self.figures:
            is_by_index = not any(isinstance(k, str) for k in _keys(one.over))
            if is_pandas(one.given) and is_by_index and one.period is None:
                table = self.table(one)
                pairs = zip(table.over, table.axes, strict=True)
                named += [(k, axis) for k, axis in pairs if k != ROUTES and not self.is_place(k)]
        names = list(self.names)
        for k, axis in named:
            if axis.name and not names[k] and axis.name not in names:
                names[k] = axis.name
        found = tuple(own or usual for own, usual in zip(names, self._usual, strict=True))
        return found if len(set(found)) == len(found) else self._usual

    def _tables_in(self, figures: GivenFigures, depth: int = 0) -> Iterator[FrameTable]:
        """A list can hold frames, as its slices. Figures without labels are noted in `plain`."""
        if is_pandas(figures.given):
            yield self.table(figures, depth)
            return
        if shape := _shape(figures.given):
            over = self.over(figures, depth + len(shape))[depth:]
            for k, size in zip(over, shape[:1] if figures.has_pandas else shape, strict=False):
                if size > 1 or figures.over is not None:
                    self.plain.setdefault(self.owner(k), (figures.argument, size))
        for part in figures.given if figures.has_pandas else ():
            yield from self._tables_in(replace(figures, given=part), depth + 1)

    def _holds_labels(self, k: int) -> bool:
        """Numbers are indices, unless a margin's index has their column's name and their values."""
        column = self.columns[k]
        if not all(isinstance(value, Real) for value in column.index.unique()):
            return True
        return any(
            table.figures.are_margins
            and column.name is not None
            and axis.name == column.name
            and set(column.labels) <= set(axis.labels)
            and axis.labels != list(map(str, range(len(axis.labels))))
            for table, axis in self.along(k)
        )


def _route_columns(routes: Any) -> list[FrameAxis]:
    if is_pandas(routes, ["DataFrame"]):
        index = sys.modules["pandas"].Index
        return [FrameAxis(index(column), "routes", is_level=True) for _, column in routes.items()]
    if is_pandas(routes, ["MultiIndex"]):
        levels = map(routes.get_level_values, range(routes.nlevels))
        return [FrameAxis(level, "routes", is_level=True) for level in levels]
    return []


def _keys(over: Any) -> list[Any]:
    return list(np.atleast_1d(np.array(over, object)))


def _shape(given: Any) -> tuple[int, ...]:
    """By the first entries of nested lists, which are checked later."""
    if isinstance(given, list | tuple | range):
        return (len(given), *(_shape(given[0]) if given else ()))
    return tuple(getattr(given, "shape", ()))
