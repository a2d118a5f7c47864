"""Turns the frames and series among a `Problem`'s arguments into arrays, by their labels."""

import sys
from dataclasses import replace
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Bools
from dtp_xl.core.model import arguments
from dtp_xl.core.model.frames.axes import (
    FrameAxis,
    FrameItems,
    check_row_numbers,
    is_pandas,
    levels_of,
)
from dtp_xl.core.model.frames.call import Call, GivenFigures
from dtp_xl.core.model.frames.layout import FrameLayout
from dtp_xl.core.model.frames.order import items_of
from dtp_xl.core.model.frames.tables import ROUTES, FrameTable, by_name
from dtp_xl.core.model.parts import Cost
from dtp_xl.errors import InputError
from dtp_xl.limits import MAX_ROUTES


def by_label(call: Call) -> Call:
    """The same call with plain arrays, and with the names and labels that the tables have."""
    if "pandas" not in sys.modules or not hasattr(call.margins, "__len__"):
        return call
    has_routes = is_pandas(call.routes, ["DataFrame", "MultiIndex"])
    if not has_routes and not any(one.has_pandas for one in call.figures()):
        return call
    return Matching(FrameLayout(call)).plain_call()


class Matching:
    def __init__(self, layout: FrameLayout) -> None:
        self._layout = layout
        owners = [layout.owner(k) for k in range(layout.count)]
        items = {k: items_of(layout, k) for k in dict.fromkeys(owners)}
        self._items = [items[k] for k in owners]
        self._routes = self._route_indices()

    def plain_call(self) -> Call:
        layout, labels = self._layout, list(self._layout.labels)
        for k, items in enumerate(self._items):
            is_given = labels[k] is not None or layout.given_labels(k) is not None
            if items and not is_given and len(set(items.labels)) == len(items.labels):
                labels[k] = items.labels
        call = layout.call.changed(self._array_of, layout.renamed)
        return replace(call, routes=self._routes, names=layout.names, labels=labels)

    def _route_indices(self) -> Any:
        layout, columns = self._layout, self._layout.columns
        if not columns:
            return layout.call.routes
        if not layout.has_labelled_routes:
            return np.stack([column.index.to_numpy() for column in columns], axis=1)
        if len(columns) != layout.count:
            raise InputError(
                f"routes has {len(columns)} columns, but there are {layout.count} dimensions. "
                "Pass only the columns of labels, with a margin or None for each."
            )
        places = []
        for column, items, name in zip(columns, self._items, layout.names, strict=True):
            if column.index.hasnans:
                raise InputError(f"A route has no label for {name}. Fill it in, or drop the row.")
            assert items is not None
            places.append(items.places(column, may_lack=True))
        return np.stack(places, axis=1)

    def _array_of(self, figures: GivenFigures, depth: int = 0) -> Any:
        layout = self._layout
        if not figures.has_pandas:
            return figures.given
        if not is_pandas(figures.given):
            parts = (replace(figures, given=part) for part in figures.given)
            return [self._array_of(part, depth + 1) for part in parts]
        table = layout.table(figures, depth)
        if table.over == [ROUTES]:
            return self._per_route(table)
        places, labels = [], []
        for k, axis in zip(table.over, table.axes, strict=True):
            items = None if layout.stands_for_all(table, axis) else self._items[k]
            may_lack = self._may_lack(figures, axis, k)
            places.append(items.places(axis, may_lack) if items else axis.codes)
            labels.append(items.labels if items else axis.labels)
        array, is_given = table.spread(places, [len(own) for own in labels])
        if not is_given.all() and not self._has_default(figures):
            lacking = np.argwhere(~is_given & self._needed(table, array.shape))
            if lacking.size:
                cell = (own[item] for own, item in zip(labels, lacking[0], strict=True))
                raise _no_figure(figures, " × ".join(cell))
        wanted = layout.over(figures, depth + array.ndim)[depth:]
        return array.transpose([table.over.index(k) for k in wanted])

    def _may_lack(self, figures: GivenFigures, axis: FrameAxis, k: int) -> bool:
        """Whether an item can be missing from the table altogether."""
        if figures.are_margins:
            return self._layout.is_place(k)
        return axis.is_level or (self._layout.is_place(k) and figures.kind is not Cost)

    def _has_default(self, figures: GivenFigures) -> bool:
        """A surcharge on a few lanes must not close the others, so only the first term closes."""
        if figures.kind is not Cost:
            return figures.absent is not None
        first = self._layout.figures[0].given
        if not is_pandas(first) or first.ndim != figures.given.ndim:
            return False
        pairs = zip(first.axes, figures.given.axes, strict=True)
        return all(one.equals(other) for one, other in pairs)

    def _needed(self, table: FrameTable, shape: tuple[int, ...]) -> Bools:
        """Costs are needed only where a route is listed."""
        if table.figures.kind is not Cost or not self._layout.has_labelled_routes:
            return np.ones(shape, bool)
        needed = np.zeros(shape, bool)
        # An axis of length 1 can stand for all items.
        needed[tuple((self._routes[:, table.over] % shape).T)] = True
        return needed

    def _per_route(self, table: FrameTable) -> np.ndarray:
        """A series for listed routes has the index of their frame, or the routes as its index."""
        layout, axis = self._layout, table.axes[0]
        if is_pandas(layout.call.routes):
            rows = FrameAxis(layout.call.routes.index, "routes")
            if axis.index.equals(rows.index):
                return table.values()
        else:
            rows = layout.along(ROUTES)[0][1]
        if (tuples := self._as_routes(axis)) is not None:
            rows, axis = tuples
        if axis.index.equals(rows.index):
            return table.values()
        check_row_numbers([rows, axis])
        if rows.is_default or rows.has_row_numbers_beside(set(axis.labels)):
            return table.values()
        items = FrameItems("route", rows.labels, rows.argument)
        places = items.places(axis, may_lack=tuples is not None)
        array, is_given = table.spread([places], [len(items.labels)])
        if not is_given.all() and not self._has_default(table.figures):
            raise _no_figure(table.figures, items.labels[int(is_given.argmin())])
        return array

    def _as_routes(self, axis: FrameAxis) -> tuple[FrameAxis, FrameAxis] | None:
        """The routes and the axis as tuples that compare; None if the axis does not name routes."""
        layout, levels = self._layout, levels_of(axis.index, axis.argument)
        if len(levels) != layout.count:
            if len(levels) > 1 and layout.has_labelled_routes:
                raise InputError(
                    f"{axis.argument} is per route, so its index needs {layout.count} levels. "
                    "Or give it in a part that is over its own dimensions."
                )
            return None
        over = by_name(levels, range(layout.count), layout.names)
        levels = [levels[over.index(k)] for k in range(layout.count)]
        tuples = type(axis.index).from_arrays
        own = tuples([level.index for level in levels])
        labels = [
            items.labels
            for level, items in zip(levels, self._items, strict=True)
            if items and set(level.labels) <= set(items.labels)
        ]
        if layout.has_labelled_routes:
            routes = tuples([column.index for column in layout.columns])
        elif len(labels) == layout.count:
            indices = arguments.route_indices(self._routes, [len(one) for one in labels])
            routes = tuples([np.array(one)[indices[:, k]] for k, one in enumerate(labels)])
        else:
            indices = arguments.route_indices(self._routes, [MAX_ROUTES] * layout.count)
            routes = tuples(list(indices.T))
            if not own.isin(routes).all():
                return None
        return FrameAxis(routes, "routes"), FrameAxis(own, axis.argument)


def _no_figure(figures: GivenFigures, label: str) -> InputError:
    cure = "Give it 0, or inf to close it." if figures.kind is Cost else "Give it one."
    return InputError(f'There is no figure for "{label}" in {figures.argument}. {cure}')
