"""Reads a table's figures onto the routes, or onto the items of some dimensions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, numbered
from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.labels import blank_labels, repeated_labels
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.tables.table import LOOSE
from dtp_xl.sheets.values import SCREENFUL, Fault, Purpose, ValueReader, quoted
from dtp_xl.wording import number


@dataclass(frozen=True)
class Blank:
    """What a role's cells may hold, and what a blank or a missing item is and means."""

    purpose: Purpose
    value: float
    meaning: str


@dataclass(frozen=True, eq=False)
class FigureReader:
    """`factors` bring a table into the problem's units; each broadcasts to its cells."""

    cells: ValueReader
    factors: Mapping[Placed, Floats | float]

    def read(self, part: Placed, purpose: Purpose) -> Floats:
        values = self.cells.read(part.cells, purpose)
        if part not in self.factors:
            return values
        # A cost of 1e20 stands for a closed route in any unit.
        return np.where(np.abs(values) < 1e20, values * self.factors[part], values)


def factors_in(reader: ValueReader, part: Placed) -> Floats:
    """One for each cell, and nan for a blank."""
    values = reader.read(part.cells, "extra").ravel()
    for place in np.flatnonzero(part.readable & (values <= 0))[:SCREENFUL].tolist():
        cell = part.cells.cell(*divmod(place, part.shape[1]))
        reader.faults.append(
            Fault(cell, f"holds {number(values[place])}, but a factor must be above 0. Type one.")
        )
    return np.where(part.readable & (values > 0), values, np.nan)


def label_faults(part: Placed, dimensions: Sequence[Dimension], is_own: bool) -> Iterator[Fault]:
    """A table `is_own` if it shares the costs' labels, which have been checked."""
    table = part.table
    if not is_own and table.shape != LOOSE:
        yield from (*blank_labels(part), *repeated_labels(part))
    for axis, item in part.strangers[:200]:
        lines = np.broadcast_to(axis.items == item, table.cells.roles.shape)
        is_apart = axis.runs_down and (table.cells.rows[lines.any(axis=1)] >= table.loose).all()
        is_known = any(axis.keys[item] in dimension.places for dimension in dimensions)
        held = table.cells.roles if table.shape == LOOSE else table.cells.numbers
        if held[lines].any() and not (is_apart or is_known) and (cell := axis.cell_of(item)):
            text = f"lists {quoted(axis.labels[item])}, which has no costs."
            yield Fault(cell, f"{text} Make the spelling match, or delete it.", axis.labels[item])


def routes_of(part: Placed, costs: Sequence[Placed], routes: Ints) -> tuple[Ints, Ints]:
    """The routes that the table has a cell for, and those cells.

    `routes` has a line for each cell of the `costs`, in turn.
    """
    starts = np.cumsum([0, *(one.stated.size for one in costs)])
    own = [  # in the costs' own list, each row is its route, parallel or not
        start + np.arange(one.stated.size)
        for start, one in zip(starts, costs, strict=False)
        if one.over == part.over and one.shape == part.shape and is_beside(part, one)
    ]
    if own:
        return np.concatenate(own), np.tile(np.arange(part.stated.size), len(own))
    if not part.over:
        return np.arange(len(routes)), np.zeros(len(routes), np.intp)
    ours, theirs = numbered(routes[:, list(part.over)], part.routes)
    cells = np.full(max(ours.max(), theirs.max()) + 1, -1)
    cells[theirs] = np.arange(theirs.size)
    places = np.flatnonzero(cells[ours] >= 0)
    return places, cells[ours[places]]


def is_beside(part: Placed, costs: Placed) -> bool:
    """Whether it is another column of the costs' own list."""
    ours, theirs = ([a.line.area for a in one.axes if a and a.line] for one in (part, costs))
    is_listed = len(costs.table.axes) >= len(costs.over) and part.is_on_routes
    is_labelled = part.table.block is costs.table.block or bool(ours and set(ours) <= set(theirs))
    return is_listed and is_labelled and np.array_equal(costs.cells.rows, part.cells.rows)
