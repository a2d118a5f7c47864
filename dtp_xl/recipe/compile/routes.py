"""The routes: every combination of items for which each table of costs has a figure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, spans
from dtp_xl.errors import InputError
from dtp_xl.limits import MAX_ROUTES, check_size
from dtp_xl.recipe.catalogue import CLOSES
from dtp_xl.recipe.compile.figures import Figures, FoundFigures, in_groups
from dtp_xl.recipe.compile.lines import Lines, has_repeats
from dtp_xl.recipe.located import Located, Over, Piece, RoleTable
from dtp_xl.recipe.options import PARALLEL
from dtp_xl.wording import listing


@dataclass(frozen=True, eq=False)
class Routes:
    """`cells` has each one's place among the cells of `pieces`, if each is one of those cells."""

    lines: Lines
    costs: Floats  # from the leading table; inf where it closes the route
    pieces: Sequence[Piece] = ()
    cells: Ints | None = None

    def taken(self, places: np.ndarray, more: dict[int, Ints] | None = None) -> "Routes":
        cells = None if self.cells is None else self.cells[places]
        return Routes(self.lines.taken(places, more), self.costs[places], self.pieces, cells)


def leading_table(located: Located, tables: Sequence[RoleTable]) -> RoleTable | None:
    """The costs whose cells are the routes, which the other tables are then matched to."""
    own = [
        table
        for table in tables
        if set(table.over) <= set(located.base) and not any(piece.card for piece in table.pieces)
    ]
    return max(own, key=lambda table: (is_parallel(table), len(table.over)), default=None)


def is_parallel(table: RoleTable) -> bool:
    return any(piece.options.repeats == PARALLEL for piece in table.pieces)


def has_one_cell_each(located: Located, piece: Piece) -> bool:
    """Whether no two of its cells are for the same items. A grid's sides are enough to tell."""
    for side in (0, 1):
        along = {
            k: items.ravel()
            for k, items in zip(piece.over, piece.items, strict=True)
            if items.shape[side] > 1
        }
        if has_repeats(Lines(located, along, piece.shape[side]).keys(list(along))):
            return False
    return piece.latest is None and not piece.is_mirror


def as_block(located: Located, table: RoleTable, read: Sequence[FoundFigures]) -> Floats | None:
    """The costs with an axis for each dimension, unless most routes are missing or some repeat."""
    sizes = located.sizes(located.order)
    if math.prod(sizes) > 2 * sum(piece.size for piece in table.pieces):
        return None
    if not all(has_one_cell_each(located, piece) for piece in table.pieces):
        return None
    check_size(math.prod(sizes), 0)
    block = np.full(sizes, np.inf)
    for piece, found in zip(table.pieces, read, strict=True):
        rest = [k for k in located.order if k not in piece.over]
        for others in np.ndindex(*located.sizes(rest)):
            items = dict(zip([*piece.over, *rest], [*piece.items, *others], strict=True))
            places = tuple(np.broadcast_to(items[k], piece.shape) for k in located.order)
            if piece is not table.pieces[0] and (block[places] < np.inf).any():
                return None
            block[places] = found.values.reshape(piece.shape)
    return block


class Join:
    """Counts each step's routes before it makes them."""

    def __init__(self, located: Located, figures: Figures, tables: Sequence[RoleTable]) -> None:
        self._located, self._figures, self._tables = located, figures, tables

    def routes(self, leading: RoleTable | None, read: Sequence[FoundFigures]) -> Routes:
        """All that could be one. A table other than the leading one may still lack its figure."""
        located = self._located
        others = [table for table in self._tables if table is not leading]
        joined = {k for table in others for k in table.over}
        own = set(leading.over if leading else ())
        spread = tuple(k for k in located.base if k in own or k not in joined)
        routes = Routes(Lines(located, {}, 1), np.zeros(1))
        if leading is not None:
            routes = self._of_cells(leading, read, spread)
        for table in sorted(others, key=lambda table: -len(located.roots(table.over))):
            routes = self._joined(routes, table)
        return self._crossed(routes, located.base)

    def _of_cells(self, table: RoleTable, read: Sequence[FoundFigures], over: Over) -> Routes:
        """A route for each cell, open or not. Costs without an axis hold for all its items."""
        located, parts, start = self._located, [], 0
        for piece, found in zip(table.pieces, read, strict=True):
            cells = np.arange(start, start := start + piece.size)
            parts.append(Routes(Lines.of_piece(located, piece), found.values, table.pieces, cells))
        self._check(sum(self._count(part, over) for part in parts))
        parts = [
            self._with_late_factors(self._crossed(part, over), piece)
            for part, piece in zip(parts, table.pieces, strict=True)
        ]
        routes = _stacked(located, parts, over)
        is_plain = not any(piece.latest or piece.is_mirror for piece in table.pieces)
        if is_plain and (is_parallel(table) or not has_repeats(routes.lines.keys(over))):
            return routes
        if is_parallel(table):
            return self._without_replaced(routes, read, over)
        return self._merged(table, read, over)

    def _with_late_factors(self, routes: Routes, piece: Piece) -> Routes:
        everywhere = np.ones(routes.lines.size, bool)
        costs = self._figures.with_late_factors(piece, routes.lines, routes.costs, everywhere)
        return Routes(routes.lines, costs, routes.pieces, routes.cells)

    def _without_replaced(self, routes: Routes, read: Sequence[FoundFigures], over: Over) -> Routes:
        """Parallel routes, without rows that later ones replace or ways back that have a figure."""
        is_kept, is_mirror = [], []
        for piece, found in zip(routes.pieces, read, strict=True):
            is_kept.append(np.isin(np.arange(piece.size), self._figures.latest(piece, found.given)))
            is_mirror.append(np.full(piece.size, piece.is_mirror))
        routes = routes.taken(np.concatenate(is_kept)[routes.cells])
        keys, is_back = routes.lines.keys(over), np.concatenate(is_mirror)[routes.cells]
        return routes.taken(~(is_back & np.isin(keys, keys[~is_back])))

    def _merged(self, table: RoleTable, read: Sequence[FoundFigures], over: Over) -> Routes:
        """One route for the cells with the same items. The first piece to have a figure counts."""
        found, parts = dict(zip(table.pieces, read, strict=True)), []
        for group in (groups := in_groups(table.pieces)):
            listed = self._figures.listed(group, CLOSES, [found[piece] for piece in group])
            routes = self._crossed(Routes(listed.lines, listed.values), over)
            parts.append(self._with_late_factors(routes, group[0]))
        routes = _stacked(self._located, parts, over)
        counts = np.zeros(routes.lines.size, bool)
        counts[np.unique(routes.lines.keys(over), return_index=True)[1]] = True
        ends = np.cumsum([part.lines.size for part in parts])
        for group, own in zip(groups, np.split(counts, ends[:-1]), strict=True):
            self._figures.record(group, np.ones(own.size, bool), own)
        return routes.taken(counts)

    def _joined(self, routes: Routes, table: RoleTable) -> Routes:
        """Each route once for each of the table's lines that agrees with it so far."""
        located, over = self._located, table.over
        if any(piece.over != over for piece in table.pieces):
            return self._crossed(routes, located.roots(over))
        looked_up = [k for k in over if located.axes[k].lookup]
        routes = self._crossed(routes, located.roots(looked_up))
        known = [k for k in over if routes.lines.has(k)]
        if len(known) == len(over):
            return routes
        own = self._lines_of(table)
        ours, theirs = routes.lines.keys_with(known, own.of(known), own.size)
        order = np.argsort(theirs, kind="stable")
        starts = np.searchsorted(theirs[order], ours)
        counts = np.searchsorted(theirs[order], ours, "right") - starts
        self._check(int(counts.sum(dtype=np.int64)))
        met = order[spans(starts, counts)]
        more = {k: own[k][met] for k in over if k not in known}
        return routes.taken(np.repeat(np.arange(routes.lines.size), counts), more)

    def _lines_of(self, table: RoleTable) -> Lines:
        """Each combination of items for which it has a cell, once."""
        columns = {k: np.concatenate([p.column(k) for p in table.pieces]) for k in table.over}
        lines = Lines(self._located, columns, sum(piece.size for piece in table.pieces))
        return lines.taken(np.unique(lines.keys(table.over), return_index=True)[1])

    def _count(self, routes: Routes, over: Sequence[int]) -> int:
        new = [k for k in over if not routes.lines.has(k)]
        return routes.lines.size * math.prod(self._located.sizes(new))

    def _crossed(self, routes: Routes, over: Sequence[int]) -> Routes:
        """Each route once for each item of these axes, where it has none yet."""
        if not (new := [k for k in over if not routes.lines.has(k)]):
            return routes
        self._check(self._count(routes, over))
        items, size = Lines.of_every_item(self._located, new), routes.lines.size
        more = {k: np.repeat(items[k], size) for k in new}
        return routes.taken(np.tile(np.arange(size), items.size), more)

    def _check(self, size: int) -> None:
        entries = [table.pieces[0].entry for table in self._tables if table.pieces[0].entry]
        if size > MAX_ROUTES and entries:
            axes = (self._located.axes[k] for k in self._located.base)
            sizes = " × ".join(f"{axis.size:,} of {axis.key}" for axis in axes)
            raise InputError(
                f"{listing(entries)} would make {size:,} routes from {sizes}, and the limit is "
                f"{MAX_ROUTES:,}. Keep fewer rows with where, list the lanes in one table of "
                "costs, or tie an axis to another with a lookup."
            )
        check_size(size, 0)


def _stacked(located: Located, parts: Sequence[Routes], over: Over) -> Routes:
    if len(parts) == 1:
        return parts[0]
    columns = {k: np.concatenate([part.lines[k] for part in parts]) for k in over}
    costs = np.concatenate([part.costs for part in parts])
    cells = [part.cells for part in parts if part.cells is not None]
    lines = Lines(located, columns, costs.size)
    return Routes(lines, costs, parts[0].pieces, np.concatenate(cells) if cells else None)
