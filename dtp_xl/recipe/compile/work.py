"""The parts of the Problem as they are gathered, and each table's figures in the shape of one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.core.model.margins import NEVER
from dtp_xl.core.model.parts import Charge, Limit, Margin, Stock
from dtp_xl.limits import check_size
from dtp_xl.recipe.catalogue import FACTOR, PER_PERIOD, Blank
from dtp_xl.recipe.compile.figures import Figures, FoundFigures
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.compile.routes import Routes, is_parallel
from dtp_xl.recipe.located import DESTINATION, SOURCE, Located, Over, Piece, RoleTable
from dtp_xl.recipe.options import HANDLED, PERIOD
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

EACH_ROUTE = None  # in the place of some axes


@dataclass(eq=False)
class CostTerm:
    """A part of each route's unit cost."""

    table: RoleTable
    values: Floats
    base: Sequence["CostTerm"] = ()  # the terms that it is a percentage of

    def __post_init__(self) -> None:
        self.as_read = self.values


@dataclass(frozen=True, eq=False)
class Bands:
    """A further dimension that only tells parallel routes apart, with each route's item."""

    labels: list[str]
    items: Ints


class Work:
    """Margins are kept by their first axis. There is a line in `routes` for closed routes too."""

    def __init__(
        self,
        located: Located,
        figures: Figures,
        routes: Routes,
        margins: dict[int, Margin],
        notes: list[str],
    ) -> None:
        self.located, self.figures, self.margins, self.notes = located, figures, margins, notes
        self._routes, self.routes = routes, routes.lines
        self.is_open: Bools = routes.costs < np.inf
        self.is_network = located.settings.network
        self.terms: list[CostTerm] = []
        self.limits: list[Limit] = []
        self.charges: list[Charge] = []
        self.stocks: list[Stock] = []
        self.yields: Floats | None = None
        self.bands: Bands | None = None
        self._legs = self.is_open

    def refuse(self, table: RoleTable, text: str) -> None:
        self.figures.refuse(table.pieces[0], text)

    def stop(self, table: RoleTable, text: str) -> NoReturn:
        """For a fault that leaves nothing to go on with."""
        self.refuse(table, text)
        self.figures.reader.finish()
        raise AssertionError("finish raises when there is a fault")

    def margin_for(self, table: RoleTable, end: int) -> Margin:
        if end not in self.margins:
            role, axis = ("supply", "source") if end == SOURCE else ("demand", "destination")
            self.stop(table, f'needs a table with the role "{role}" by {axis}. Add one.')
        return self.margins[end]

    @cached_property
    def sends(self) -> Bools:
        """For each place of a network, whether a leg leaves it, even one that is closed later."""
        return self._has_leg(SOURCE)

    @cached_property
    def receives(self) -> Bools:
        return self._has_leg(DESTINATION)

    def _has_leg(self, end: int) -> Bools:
        is_leg = self._legs & (self.routes[SOURCE] != self.routes[DESTINATION])
        return np.bincount(self.routes[end][is_leg], minlength=self.located.axes[end].size) > 0

    def has_amount(self, end: int) -> Bools:
        size = self.located.axes[end].size
        if end not in self.margins:
            return np.ones(size, bool)
        return np.asarray(np.reshape(self.margins[end].amounts, (size, -1)).any(axis=1))

    def places(self, table: RoleTable, end: int, usual: str = "") -> Bools:
        """Those that a figure without places is for."""
        at, labels = table.options.at or usual, self.located.axes[end].labels
        if isinstance(at, tuple):
            keys = [label_key(label) for label in labels]
            if unknown := [name for name in at if label_key(name) not in keys]:
                self.refuse(table, f"is at {quoted(unknown[0])}, which is no place. Correct at.")
            return np.isin(keys, [label_key(name) for name in at])
        if at == "customers":
            return self.has_amount(DESTINATION)
        if not (at and self.is_network):
            return np.ones(len(labels), bool)
        if at == "senders":
            return self.sends
        return self.sends & (self.receives if at == "hubs" else ~self.receives)

    def named(self, k: int, marked: Bools, most: int = 4) -> str:
        """The marked items of an axis, as in "Arden, Brill and 3 more"."""
        labels = self.located.axes[k].labels
        names = [labels[item] for item in np.flatnonzero(marked)[:most].tolist()]
        return listing(names, most, int(marked.sum()))

    def axes_for(self, table: RoleTable, *more: int | None) -> Over:
        """Its own, those that it holds for each item of, and these."""
        each = (self.located.place_of(key) for key in table.options.each)
        return tuple(sorted({k for k in (*table.over, *each, *more) if k is not None}))

    def lane_for(self, *tables: RoleTable) -> Over:
        """The dimensions of what travels together."""
        own = (k for table in tables for k in self.axes_for(table))
        lane = {SOURCE, DESTINATION, self.located.period, *self.located.roots(list(own))}
        return tuple(k for k in self.located.base if k in lane)

    def is_each_route(self, over: Over) -> bool:
        return set(self.located.base) <= set(over)

    def per_route(self, table: RoleTable, blank: Blank | None = None) -> Floats:
        """A figure for each route."""
        blank = blank or table.blank
        if not self.is_handled(table):
            found = self.on_routes(table, blank)
            self._note_blanks(table, blank, self.is_open & ~found.is_number)
            return found.values
        values = np.full(self.routes.size, blank.value)
        over = self.located.roots(self.figures.axes_of(table))
        for own, figures in self._at_both_ends(over, self.on_items(table, over, blank), blank):
            here = figures[self.routes.of(own)]
            is_blank = (values == blank.value) | np.isnan(values)
            values = np.where(is_blank, here, values + np.nan_to_num(here, posinf=0))
        return values

    def on_routes(self, table: RoleTable, blank: Blank) -> FoundFigures:
        """In a list of parallel routes, a figure is for the route of its own row."""
        beside = [piece for piece in table.pieces if self._rows_beside(piece)]
        rest = [piece for piece in table.pieces if piece not in beside]
        found = self.figures.on(table, self.routes, blank, rest)
        for piece in beside:
            own, cells = self.figures.read(piece, blank), self._cells_beside(piece)
            is_new = (cells >= 0) & own.given[cells]
            found.values[is_new] = own.values[cells[is_new]]
            found.is_number[is_new] = own.is_number[cells[is_new]]
            found.values[:] = self.figures.with_late_factors(
                piece, self.routes, found.values, is_new
            )
            found.given[is_new] = True
        return self.figures.edited(table, self.routes, found, blank)

    def _rows_beside(self, piece: Piece) -> dict[Piece, tuple[Ints, Ints]]:
        """For each list of costs that it is another column of: their rows that meet, and its."""
        routes, found = self._routes, {}
        if routes.cells is None or not is_parallel(RoleTable("", "", routes.pieces)):
            return {}
        for costs in routes.pieces:
            (sheet, rows), (other_sheet, other_rows) = _rows_of(costs), _rows_of(piece)
            is_on_lanes = {SOURCE, DESTINATION} <= set(piece.over) <= set(costs.over)
            if is_on_lanes and sheet and sheet == other_sheet and not piece.latest:
                _, theirs, ours = np.intersect1d(rows, other_rows, True, True)
                same = (costs.column(k)[theirs] == piece.column(k)[ours] for k in piece.over)
                if ours.size and all(own.all() for own in same):
                    found[costs] = theirs, ours
        return found

    def _cells_beside(self, piece: Piece) -> Ints:
        rows, cells = self._rows_beside(piece), []
        for costs in self._routes.pieces:
            cells.append(np.full(costs.size, -1))
            if costs in rows:
                cells[-1][rows[costs][0]] = rows[costs][1]
        return np.asarray(np.concatenate(cells)[self._routes.cells])

    def factors(self, table: RoleTable, needed: Bools) -> Floats:
        """One above 0 for each route that needs it, and 1 for the others."""
        self.figures.check_positive(table)
        values = self.per_route(table, FACTOR)
        return self.figures.checked(table, self.routes, values, needed & self.is_open)

    def on_items(self, table: RoleTable, over: Over, blank: Blank | None = None) -> Floats:
        """With an axis for each of `over`, which has the table's own."""
        blank = blank or table.blank
        found = self.found_on_items(table, over, blank)
        # A list of hubs says nothing of the other places.
        if blank.meaning and not (self.is_network and all(map(self._is_filled, table.pieces))):
            self._note_blanks(table, blank, ~self._has_number(table, over, blank, found))
        return found.values.reshape(self.located.sizes(over))

    def found_on_items(self, table: RoleTable, over: Over, blank: Blank) -> FoundFigures:
        return self.figures.on(table, self._items(table, over), blank)

    def _items(self, table: RoleTable, over: Over) -> Lines:
        lines = Lines.of_every_item(self.located, over)
        if self.is_network and not all(map(lines.has, table.over)):
            ours = [k for k in over if k <= DESTINATION]
            ends = [k for k in self.located.roots(table.over) if k <= DESTINATION]
            if len(ours) == len(ends) == 1:  # a place is the same at both ends
                lines = lines.renamed({ours[0]: ends[0]})
        if lacking := [k for k in table.over if not lines.has(k)]:
            key, names = self.located.axes[lacking[0]].key, self._keys(over)
            self.stop(table, f"is by {key}, but here it can only be by {names}. Take {key} out.")
        return lines

    def _has_number(self, table: RoleTable, over: Over, blank: Blank, found: FoundFigures) -> Bools:
        """A 0 that is taken for a blank needs no note where a blank is 0."""
        if blank.value not in table.options.none:
            return found.is_number
        lines = self._items(table, over)
        cells = (lines.cells_of(piece) for piece in table.pieces)
        is_number = (self.figures.as_written(piece, blank).is_number for piece in table.pieces)
        marks = [np.append(own, False)[at] for own, at in zip(is_number, cells, strict=True)]
        return np.asarray(np.logical_or.reduce(marks))

    def _keys(self, over: Over) -> str:
        return listing([self.located.axes[k].key for k in over]) or "no axis"

    def _is_filled(self, piece: Piece) -> bool:
        return piece.cells is None or bool(self.figures.as_written(piece, FACTOR).is_number.all())

    def _note_blanks(self, table: RoleTable, blank: Blank, lacking: Bools) -> None:
        if blank.meaning and lacking.any():
            self.notes.append(f"Where {table} has no number, that {blank.meaning}.")

    def is_handled(self, table: RoleTable) -> bool:
        """Whether it is for what the places of a network handle, at whichever end that is."""
        is_at_places = table.over[:1] in ((SOURCE,), (DESTINATION,)) and not table.is_on_lanes
        return self.is_network and table.options.on == HANDLED and is_at_places

    def _at_both_ends(
        self, over: Over, values: Floats, blank: Blank, leaving: Bools | None = None
    ) -> Iterator[tuple[Over, Floats]]:
        """A plant's figure is for what leaves it, and any other place's for what arrives."""
        leaving = self.has_amount(SOURCE) if leaving is None else leaving
        leaving = np.reshape(leaving, (-1, *[1] * (values.ndim - 1)))
        for end, here in ((SOURCE, leaving), (DESTINATION, ~leaving)):
            if ((own := np.where(here, values, blank.value)) != blank.value).any():
                yield (end, *over[1:]), own

    def totals(
        self, table: RoleTable, leaving: Bools | None = None
    ) -> Iterator[tuple[Over | None, Floats]]:
        """Its figures for groups of routes, with the axes that make the groups."""
        over = self.axes_for(table, *self.figures.axes_of(table))
        if self.is_each_route(over):
            yield EACH_ROUTE, self.per_route(table)
        elif self.is_handled(table):
            yield from self._at_both_ends(over, self.on_items(table, over), table.blank, leaving)
        else:
            yield over, self.on_items(table, over)

    def lacks_the_period(self, over: Over | None) -> bool:
        return over is not None and self.located.period not in (None, *over)

    def in_its_periods(
        self, table: RoleTable, over: Over | None, values: Floats
    ) -> tuple[Over | None, Floats]:
        """For each period or for all of them together, as it says."""
        if (period := self.located.period) is None or not self.lacks_the_period(over):
            return over, values
        each = self.located.period_length
        if is_per_period(table):
            self.notes.append(f"{table} holds for each {each} by itself.")
            return self.in_each_period(over, values)
        if self.located.axes[period].size > 1:
            self.notes.append(f"{table} counts once for all the {each}s together.")
        return over, values

    def in_each_period(self, over: Over | None, values: Floats) -> tuple[Over | None, Floats]:
        if over is None or (period := self.located.period) is None or period in over:
            return over, values
        wider = tuple(sorted({*over, period}))
        return wider, widened(self.located, values, over, wider)

    def gathered(self, values: Floats, over: Over, blank: float) -> tuple[Over | None, Floats]:
        """The routes' figures, where they depend on these dimensions alone."""
        if self.is_each_route(over):
            return EACH_ROUTE, values
        check_size(math.prod(self.located.sizes(over)), 0)
        dense = np.full(self.located.sizes(over), blank)
        dense[tuple(own[self.is_open] for own in self.routes.of(over))] = values[self.is_open]
        return over, dense

    def multiply(self, term: CostTerm, factors: Floats) -> None:
        is_priced = self.is_open & (term.values < NEVER)
        term.values = np.where(is_priced, term.values * factors, term.values)

    def terms_of(self, table: RoleTable, usual: Sequence[CostTerm]) -> Sequence[CostTerm]:
        """Those that it names under `of`."""
        names = [label_key(name) for name in table.options.of]
        known = [label_key(term.table.name) for term in self.terms]
        if not set(names) <= set(known):
            costs = listing([quoted(term.table.name) for term in self.terms])
            self.stop(table, f"must be of a table of costs. Under of, name one of {costs}.")
        return [term for term in self.terms if label_key(term.table.name) in names] or usual


def _rows_of(piece: Piece) -> tuple[object, Ints]:
    """Of a list: its sheet with its direction, and the numbers of its rows there."""
    if piece.cells is None or min(piece.shape) > 1:
        return None, np.empty(0, np.intp)
    line = piece.cells if piece.shape[1] == 1 else piece.cells.across
    sheet = line.view.sheet
    numbers = sheet.columns if line.view.swapped else sheet.rows
    return (sheet.name, line.view.swapped), numbers[line.rows]


def is_per_period(table: RoleTable) -> bool:
    return table.options.per == PERIOD or table.role in PER_PERIOD


def axes_of(part: Margin | Stock | Charge | Limit) -> Over:
    return () if part.over is None else tuple(np.ravel(part.over).tolist())


def widened(located: Located, values: ArrayLike, own: Sequence[int], over: Over) -> Floats:
    """Figures over some axes, repeated along further ones. Both are in rising order."""
    shape = [located.axes[k].size if k in own else 1 for k in over]
    return np.array(np.broadcast_to(np.reshape(values, shape), located.sizes(over)))
