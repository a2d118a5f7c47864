"""Reads the tables that are neither the costs nor a margin, as the parts of a Problem."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, numbered
from dtp_xl.reading.compose.labels import blank_labels, repeated_labels
from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.role import Role, Use
from dtp_xl.sheets.values import Fault, Purpose, ValueReader, quoted

# What a role's cells may hold, and what a blank or a missing item is.
_BLANKS: dict[Role, tuple[Purpose, float, str]] = {
    Role.COST: ("extra", 0.0, "adds nothing"),
    Role.CHARGE: ("share", 0.0, "is no charge"),
    Role.MOST: ("limit", np.inf, "is no limit"),
    Role.LEAST: ("share", 0.0, "is no minimum"),
}


@dataclass(frozen=True, eq=False)
class Figures:
    """A figure for each route if `over` is None; else an array with an axis for each of `over`."""

    over: tuple[int, ...] | None
    values: Floats


@dataclass(frozen=True, eq=False)
class FigureReader:
    """`routes` has a line for each cell of the `costs`, in turn."""

    reader: ValueReader
    dimensions: Sequence[Dimension]
    costs: Sequence[Placed]
    routes: Ints
    is_open: Bools
    is_network: bool

    def read(self, use: Use) -> tuple[Figures, list[str]]:
        purpose, blank, meaning = _BLANKS[use.role]
        per_route = len(use.over) == len(self.dimensions) or (
            use.role == Role.COST and {0, 1} <= set(use.over)
        )
        shape = (
            (len(self.routes),) if per_route else tuple(self.dimensions[k].size for k in use.over)
        )
        values, given = np.full(shape, blank).ravel(), np.zeros(shape, bool).ravel()
        for part in use.parts:
            own, stated = self.reader.read(part.cells, purpose).ravel(), part.stated
            self._check(part, use.role)
            own = np.where(own == 1, np.inf, 0) if use.is_switch else own
            places, cells = (
                self._routes_of(part)
                if per_route
                else (part.keys(self.dimensions), np.arange(own.size))
            )
            known = own[cells] != blank
            values[places[known]] = own[cells][known]
            given[places[stated[cells]]] = True
        needed = self.is_open if per_route else np.ones(given.size, bool)
        if self.is_network and not per_route:  # a list of hubs says nothing of the other places
            needed &= not all(part.stated.all() for part in use.parts)
        notes = [f"Where {use.table} has no number, that {meaning}."] * bool(
            (needed & ~given).any()
        )
        if use.is_switch:
            notes = [f"Only the routes that have 1 in {use.table} are used."]
        return Figures(None if per_route else use.over, values.reshape(shape)), notes

    def _check(self, part: Placed, role: Role) -> None:
        own = any(part.table.block is one.table.block for one in self.costs)
        self.reader.faults += [] if own else [*blank_labels(part), *repeated_labels(part)]
        table = part.table
        for axis, item in part.strangers[:200]:
            lines = np.broadcast_to(axis.items == item, table.cells.roles.shape)
            apart = axis.runs_down and (table.cells.rows[lines.any(axis=1)] >= table.loose).all()
            known = any(axis.keys[item] in dimension.places for dimension in self.dimensions)
            if (
                table.cells.numbers[lines].any()
                and not (apart or known)
                and (cell := axis.cell_of(item))
            ):
                text = (
                    f"lists {quoted(axis.labels[item])}, which has no costs. Make the spelling "
                    "match, or delete it."
                )
                self.reader.faults.append(Fault(cell, text))

    def _routes_of(self, part: Placed) -> tuple[Ints, Ints]:
        """The routes that the table has a cell for, and those cells."""
        start = 0
        for one in self.costs:  # in the costs' own list, each row is its route, parallel or not
            size = one.shape[0] * one.shape[1]
            if (
                one.table.block is part.table.block
                and np.array_equal(one.cells.rows, part.cells.rows)
                and one.shape == part.shape
                and len(one.over) == len(self.dimensions)
                and len(one.table.axes) >= len(one.over)
            ):
                return start + np.arange(size), np.arange(size)
            start += size
        ours, theirs = numbered(self.routes[:, list(part.over)], part.routes)
        cells = np.full(max(ours.max(), theirs.max()) + 1, -1)
        cells[theirs] = np.arange(theirs.size)
        places = np.flatnonzero(cells[ours] >= 0)
        return places, cells[ours[places]]

    def per_route(self, figures: Figures) -> Floats:
        if figures.over is None:
            return figures.values
        values: Floats = figures.values[tuple(self.routes[:, list(figures.over)].T)]
        return values
