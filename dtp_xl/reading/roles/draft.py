"""The problem while it is put together: each role enters its figures here."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.core.model.parts import Charge, Limit, Margin, Stock
from dtp_xl.limits import check_size
from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.figures import (
    Blank,
    FigureReader,
    factors_in,
    is_beside,
    label_faults,
    routes_of,
)
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.roles.sites import Sites
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import Fault, quoted
from dtp_xl.wording import count, listing

Over = tuple[int, ...] | None  # None is each route by itself


@dataclass(eq=False)
class Term:
    """A part of each route's unit cost."""

    name: str
    table: Table
    values: Floats
    base: Sequence["Term"] = ()  # the terms that it is a percentage of
    made_over: tuple[int, ...] = ()  # its dimensions, if it is paid when goods are made


@dataclass(frozen=True, eq=False)
class Label:
    """A further dimension that only tells parallel routes apart, with each route's item."""

    name: str
    labels: list[str]
    items: Ints


def missing_items(part: Placed, dimensions: Sequence[Dimension]) -> list[dict[int, int]]:
    """Costs without some dimension hold for each of its items."""
    sizes = {k: one.size for k, one in enumerate(dimensions) if k not in part.over}
    check_size(math.prod([*part.shape, *sizes.values()]), 0)
    return [dict(zip(sizes, items, strict=True)) for items in np.ndindex(*sizes.values())]


def _routes(part: Placed, rest: dict[int, int]) -> Ints:
    routes = np.empty((len(part.routes), len(part.over) + len(rest)), np.intp)
    routes[:, list(part.over)], routes[:, list(rest)] = part.routes, list(rest.values())
    return routes


class Draft:
    """There is a route for each cell of the costs, open or not. The dimensions are the costs'."""

    def __init__(
        self,
        scene: Scene,
        values: Sequence[Floats],
        reader: FigureReader,
        margins: dict[int, Margin],
        labels: list[list[str]],
    ) -> None:
        self.scene, costs = scene, scene.costs
        spread = [
            (part, own, rest)
            for part, own in zip(costs.parts, values, strict=True)
            for rest in missing_items(part, costs.dimensions)
        ]
        check_size(sum(own.size for _, own, _ in spread), 0)
        unit = np.concatenate([own.ravel() for _, own, _ in spread])
        self._parts = [part for part, _, _ in spread]
        self.costs, self.reader, self.margins, self.labels = costs, reader, margins, labels
        self.routes = np.concatenate([_routes(part, rest) for part, _, rest in spread])
        self.is_open: Bools = unit < np.inf
        self.terms = [Term("", costs.table, unit)]
        self.limits: list[Limit] = []
        self.charges: list[Charge] = []
        self.stocks: list[Stock] = []
        self.yields: Floats | None = None
        self.label: Label | None = None
        self.notes: list[str] = []

    @property
    def period(self) -> int:
        """For the roles that fit only where there are periods."""
        assert self.scene.period is not None
        return self.scene.period

    @cached_property
    def sites(self) -> Sites:
        return Sites(self.costs)

    @property
    def lane(self) -> tuple[int, ...]:
        """The dimensions of what travels together: the costs' own, and the period."""
        own = {k for part in self.costs.parts for k in part.over}
        if self.scene.period is not None:
            own.add(self.scene.period)
        return tuple(sorted(own))

    def sizes(self, over: Sequence[int]) -> tuple[int, ...]:
        return tuple(self.costs.dimensions[k].size for k in over)

    def named(self, k: int, marked: Bools, most: int = 4) -> str:
        """The marked items of a dimension, as in "Arden, Brill and 3 more"."""
        names = [self.labels[k][item] for item in np.flatnonzero(marked)[:most].tolist()]
        return listing(names, most, int(marked.sum()))

    def widened(self, values: ArrayLike, own: Sequence[int], over: Sequence[int]) -> Floats:
        """Figures over some dimensions, repeated along further ones. Both are in rising order."""
        shape = [self.costs.dimensions[k].size if k in own else 1 for k in over]
        return np.array(np.broadcast_to(np.reshape(values, shape), self.sizes(over)))

    def in_each_period(self, over: Over, values: Floats) -> tuple[Over, Floats]:
        if over is None or self.scene.period in (None, *over):
            return over, values
        wider = tuple(sorted({*over, self.period}))
        return wider, self.widened(values, over, wider)

    def as_captioned(self, use: Use, over: Over, values: Floats) -> tuple[Over, Floats]:
        """For each period if its caption says so, and else for all of them together."""
        scene = self.scene
        if over is None or scene.period in (None, *over):
            return over, values
        if scene.is_for_each_period(use.table):
            self.notes.append(f"{use.table} holds for each {scene.period_length} by itself.")
            return self.in_each_period(over, values)
        self.notes.append(f"{use.table} counts once for all the {scene.period_length}s together.")
        return over, values

    def gathered(self, values: Floats, over: tuple[int, ...], blank: float) -> tuple[Over, Floats]:
        """The routes' figures, where they depend on these dimensions alone."""
        if len(over) == len(self.costs.dimensions):
            return None, values
        check_size(math.prod(self.sizes(over)), 0)
        dense = np.full(self.sizes(over), blank)
        dense[tuple(self.routes[self.is_open][:, list(over)].T)] = values[self.is_open]
        return over, dense

    def on_demands(self, use: Use, blank: Blank) -> Floats:
        """With the shape of the demands."""
        over = np.ravel(self.margins[self.scene.ends[1]].over).tolist()
        own = [over[0] if k < 2 else k for k in use.over]
        return self.widened(self.on_items(use, blank), own, over)

    @property
    def size(self) -> int:
        return len(self.routes)

    def refuse(self, area: Area, text: str) -> None:
        self.reader.cells.faults.append(Fault(area, text))

    def add_term(self, use: Use, values: Floats) -> None:
        self.terms.append(Term(use.name, use.table, values))

    def multiply(self, term: Term, factors: Floats) -> None:
        term.values = np.where(
            self.is_open & (term.values < 1e20), term.values * factors, term.values
        )

    def routes_from(self, table: Table) -> Bools:
        """Those whose own cost is in this table; or all, if it is a further cost."""
        own = np.repeat(
            [part.table is table for part in self._parts],
            [part.stated.size for part in self._parts],
        )
        return own if own.any() else ~own

    def factors(self, use: Use, needed: Bools) -> Floats:
        """One above 0 for each route that needs it, and 1 for the others."""
        for part in use.parts:
            factors_in(self.reader.cells, part)
        values = self.per_route(use, Blank("extra", np.nan, ""))
        if (lacking := np.flatnonzero(np.isnan(values) & needed & self.is_open)).size and use.over:
            items = (self.labels[k][self.routes[lacking[0], k]] for k in use.over)
            self.refuse(use.table.area, f"has no figure for {quoted(', '.join(items))}. Add one.")
        return np.where((values > 0) & needed, values, 1.0)

    def close(self, use: Use, closed: Bools, named_by: Sequence[int] = ()) -> None:
        closed = closed & self.is_open
        if not closed.any():
            return
        self.is_open = self.is_open & ~closed
        text = f"{use.table} closes {count(int(closed.sum()), 'route')}"
        if over := list(named_by or (() if self.costs.is_network else use.over)):
            lines = np.unique(self.routes[closed][:, over], axis=0)
            link = " → " if over[:2] == [0, 1] else " with "
            names = [
                link.join(self.labels[k][item] for k, item in zip(over, line, strict=True))
                for line in lines[:5].tolist()
            ]
            text += f": {listing(names, 5, len(lines))}"
        self.notes.append(f"{text}.")

    def per_route(self, use: Use, blank: Blank) -> Floats:
        """A figure for each route. In a network, a place's figure counts as in `grouped`."""
        if use.parts[0].is_on_routes or not use.over:
            return self._on_routes(use, blank)
        values = np.full(self.size, blank.value)
        for over, figures in self.grouped(use, blank):
            own = figures[tuple(self.routes[:, list(over or ())].T)]
            is_blank = (values == blank.value) | np.isnan(values)
            values = np.where(is_blank, own, values + np.where(np.isnan(own), 0, own))
        return values

    def grouped(
        self, use: Use, blank: Blank, is_on_leaving: bool = False
    ) -> Iterator[tuple[Over, Floats]]:
        """Its figures, with an axis for each dimension that they are over.

        In a network, a plant's figure is for what leaves it, and any other's for what arrives.
        With `is_on_leaving`, a hub's is for what leaves too.
        """
        if len(use.over) in (0, len(self.costs.dimensions)):
            yield None, self._on_routes(use, blank)
            return
        values = self.on_items(use, blank)
        if not self.costs.is_network or use.over[0] > 1 or use.parts[0].is_on_routes:
            yield use.over, values
            return
        is_plant = np.reshape(self.margins[0].amounts, (len(values), -1)).any(axis=1)
        if is_on_leaving:
            is_plant = self.sites.send
        is_plant = np.reshape(is_plant, (-1, *[1] * (values.ndim - 1)))
        for k, here in enumerate((is_plant, ~is_plant)):
            if ((own := np.where(here, values, blank.value)) != blank.value).any():
                yield (k, *use.over[1:]), own

    def on_items(self, use: Use, blank: Blank) -> Floats:
        shape = self.sizes(use.over)
        cells = [
            (part.keys(self.costs.dimensions), np.arange(part.stated.size)) for part in use.parts
        ]
        # A list of hubs says nothing of the other places.
        is_whole = self.costs.is_network and all(part.stated.all() for part in use.parts)
        needed = np.full(math.prod(shape), not is_whole)
        return self._read(use, blank, cells, needed).reshape(shape)

    def spread(self, use: Use, marks: Sequence[Bools], otherwise: bool) -> Bools:
        """A yes or no for each route, from one for each cell. A place counts at either end."""
        found, is_given = np.zeros(self.size, bool), np.zeros(self.size, bool)
        for part, own in zip(use.parts, marks, strict=True):
            self._check(part)
            ways = [self.routes]
            if self.costs.is_network and part.over[0] < 2 and not part.is_on_routes:
                ways.append(self.routes[:, [1, 0, *range(2, self.routes.shape[1])]])
            for routes in ways:
                places, cells = routes_of(part, self._parts, routes)
                found[places] |= own[cells]
                is_given[places] = True
        return np.where(is_given, found, otherwise)

    def _on_routes(self, use: Use, blank: Blank) -> Floats:
        cells = [routes_of(part, self._parts, self.routes) for part in use.parts]
        return self._read(use, blank, cells, self.is_open)

    def _read(
        self, use: Use, blank: Blank, cells: Sequence[tuple[Ints, Ints]], needed: Bools
    ) -> Floats:
        """`cells` has, for each part, the places that it has figures for and their cells."""
        values, is_given = np.full(needed.size, blank.value), np.zeros(needed.size, bool)
        for part, (places, own) in zip(use.parts, cells, strict=True):
            figures = self.reader.read(part, blank.purpose).ravel()[own]
            self._check(part)
            is_known = part.stated[own] | (np.isinf(figures) != np.isinf(blank.value))
            values[places[is_known]] = figures[is_known]
            is_given[places[part.stated[own]]] = True
        if blank.meaning and (needed & ~is_given).any():
            self.notes.append(f"Where {use.table} has no number, that {blank.meaning}.")
        return values

    def _check(self, part: Placed) -> None:
        is_own = any(
            part.table.block is one.table.block or is_beside(part, one) for one in self._parts
        )
        self.reader.cells.faults += label_faults(part, self.costs.dimensions, is_own)
