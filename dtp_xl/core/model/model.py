"""The one internal form of every problem. The public `Problem` is a view of it."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, Sparse, sparse, stacked
from dtp_xl.core.model.columns import ColumnKind, Columns
from dtp_xl.core.model.costs import RouteCosts
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import Family
from dtp_xl.core.model.program import Program
from dtp_xl.core.model.space import Space
from dtp_xl.core.model.switches import Switches


@dataclass(frozen=True, eq=False)
class ObjectiveTerm:
    """A named part of the total, as the user states it: in a maximisation, a part of the profit."""

    name: str
    per_unit: Callable[[Ints], Floats] | None = None  # of the columns with these ids
    per_switch: Floats | None = None
    constant: float = 0.0
    is_held: bool = False  # revenue or penalties, which the paradox leaves as they are today


@dataclass(frozen=True, eq=False)
class Model:
    """Rows are the margins, family by family, and then the hubs and the limits.

    Costs here are to be minimised, and limits are in the solver's `units`. The columns are the
    routes, followed by the `others`: a Solver model's further cells, or the rules' `columns`.
    """

    space: Space
    costs: RouteCosts
    slots: Sequence[Family | int]  # per margin given: its family, or a free dimension's size
    limits: Sequence[LimitRows] = ()
    switches: Switches | None = None  # with `entries` in the user's units
    terms: Sequence[ObjectiveTerm] = ()
    constant: float = 0.0
    maximize: bool = False
    is_network: bool = False
    conserved: bool = True  # False if yields, stock or shortages make the families' totals differ
    whole: Bools | None = None  # the columns that always take whole amounts
    others: Sequence[str] = ()
    positions: Ints | None = None  # each route's place in the list that was given
    notes: tuple[str, ...] = ()
    no_paradox: str = ""  # why it cannot be looked for
    columns: Sequence[Columns] = ()
    delivered: int = 1  # the family whose total is the flow, if it is not conserved
    period: int | None = None  # the dimension along which stock is kept
    shipping: Floats | None = None  # with prices, each column's cost without the revenue
    has_losses: bool = False

    @cached_property
    def _starts(self) -> list[int]:
        return list(accumulate((part.size for part in self._parts), initial=0))

    @cached_property
    def families(self) -> list[Family]:
        return [slot for slot in self.slots if isinstance(slot, Family)]

    @property
    def _parts(self) -> list[Family | LimitRows]:
        return [*self.families, *self.limits]

    @property
    def margin_count(self) -> int:
        return self._starts[len(self.families)]

    @property
    def route_count(self) -> int:
        return self.costs.values.size - len(self.others)

    @property
    def sign(self) -> int:
        """Turns a cost into what the user sees, and back."""
        return -1 if self.maximize else 1

    @cached_property
    def program(self) -> Program:
        families = self.families
        by_items = not self.others and len(families) == len(self.space.shape)
        by_items &= all(f.over == (k,) and f.matrix is None for k, f in enumerate(families))
        blocks = [] if by_items else [self._matrix_of(family) for family in families]
        for rows, limits in self.limit_rows():
            matrix = limits.matrix
            if (self.units[rows] != 1).any():
                matrix = matrix.copy()
                matrix.data /= self.units[rows][matrix.indices]
            blocks.append(matrix)
        sides = tuple(family.side(rows.start) for rows, family in self.family_rows())
        places = self.margin_count + sum(limits.size for limits in self.limits if limits.are_hubs)
        matrix_or_none = stacked(blocks) if blocks else None
        sides = sides if self.conserved else sides[self.delivered : self.delivered + 1]
        kinds = tuple(rows for rows, _ in (*self.family_rows(), *self.limit_rows()))
        is_moved = self.switches is not None and self.switches.entries is not None
        caps = (rows for rows, limits in self.limit_rows() if limits.are_caps and not is_moved)
        return Program(
            self.costs,
            by_items,
            matrix_or_none,
            self.margin_count,
            places,
            sides,
            kinds,
            next(caps, slice(0, 0)),
        )

    def _matrix_of(self, family: Family) -> Sparse:
        if family.matrix is not None:
            return family.matrix
        rows = self.costs.keys(family.over)[: self.route_count]
        return sparse(1.0, rows, np.arange(rows.size), (family.size, self.costs.values.size))

    @cached_property
    def units(self) -> Floats:
        """What 1 in each of the program's rows is to the user."""
        units = (limits.units(self.route_count) for limits in self.limits)
        return np.concatenate([np.ones(self.margin_count), *units])

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """The rows' bounds, before the switches move them."""
        pairs = [f.bounds() for f in self.families] + [(r.least, r.most) for r in self.limits]
        lower, upper = (np.concatenate(side) / self.units for side in zip(*pairs, strict=True))
        return lower, upper

    @cached_property
    def scaled_switches(self) -> Switches | None:
        if self.switches is None or self.switches.entries is None:
            return self.switches
        entries = self.switches.entries.copy()
        entries.data /= self.units[entries.indices]
        return replace(self.switches, entries=entries)

    @cached_property
    def amounts(self) -> Floats:
        return np.concatenate([family.amounts for family in self.families])

    @cached_property
    def senses(self) -> np.ndarray:
        return np.concatenate([family.senses for family in self.families])

    @cached_property
    def ceilings(self) -> Floats:
        return np.concatenate([family.ceilings for family in self.families])

    @cached_property
    def anchors(self) -> dict[bool, list[tuple[slice, slice, Ints, Ints]]]:
        """For duals that can shift between two families: their rows, and for each row of both the
        first one of its group in the second. With the key True, all margins count as exact.
        """
        found: dict[bool, list[tuple[slice, slice, Ints, Ints]]] = {True: [], False: []}
        can_shift = not self.is_network and not self.moves_goods_off_routes
        can_shift = can_shift and self.conserved
        for all_exact, pairs in found.items():
            sides = [
                family.side(rows.start)
                for rows, family in self.family_rows()
                if (all_exact or (family.senses == "=").all()) and can_shift
            ]
            for side in sides[1:]:
                first_groups, groups = sides[0].groups_with(side)
                firsts = np.unique(groups, return_index=True)[1]
                pairs.append((sides[0].rows, side.rows, firsts[first_groups], firsts[groups]))
        return found

    def family_rows(self) -> Iterator[tuple[slice, Family]]:
        for family, start in zip(self.families, self._starts, strict=False):
            yield slice(start, start + family.size), family

    def limit_rows(self) -> Iterator[tuple[slice, LimitRows]]:
        starts = self._starts[len(self.families) :]
        for limits, start in zip(self.limits, starts, strict=False):
            yield slice(start, start + limits.size), limits

    def part_of(self, row: int) -> tuple[Family | LimitRows, int]:
        """The family or the limits that a row belongs to, and its place among them."""
        part = bisect_right(self._starts, row) - 1
        return self._parts[part], row - self._starts[part]

    @property
    def rules(self) -> list[str]:
        """The names of the limits that were stated as parts, each once."""
        return list(dict.fromkeys(limits.name for limits in self.limits if limits.is_rule))

    def columns_of(self, kind: ColumnKind) -> list[Columns]:
        return [columns for columns in self.columns if columns.kind is kind]

    @property
    def trucks(self) -> list[Columns]:
        return self.columns_of(ColumnKind.TRUCKS)

    @property
    def shortages(self) -> list[Columns]:
        return self.columns_of(ColumnKind.SHORT)

    @property
    def stocks(self) -> list[Columns]:
        return self.columns_of(ColumnKind.STOCK)

    @property
    def moves_goods_off_routes(self) -> bool:
        """As stock, shortages and what is made do."""
        return any(columns.moves_goods for columns in self.columns)

    def is_hub(self, row: int) -> bool:
        return self.margin_count <= row < self.program.place_count

    def locate(self, row: int) -> tuple[str, str]:
        """The name of a row's kind, and its own label."""
        part, place = self.part_of(row)
        if isinstance(part, LimitRows):
            return part.name, part.label(place)
        return part.name, self.space.items_text(part.over, part.items[place])

    def row_text(self, row: int) -> str:
        part, place = self.part_of(row)
        if isinstance(part, LimitRows):
            return part.text(place)
        return f"{self.locate(row)[1]} ({part.name})"

    def column_text(self, column: int) -> str:
        if column >= self.route_count:
            return self.others[column - self.route_count]
        return self.space.route_text(self.costs.route(column))

    def shaped(self, per_row: Floats, fill: float = 0.0) -> tuple[Floats, ...]:
        """A value per margin row as callers see it: an array for each margin that was given."""
        rows = {family: rows for rows, family in self.family_rows()}
        arrays = []
        for slot in self.slots:
            if isinstance(slot, Family) and slot.matrix is None:
                arrays.append(per_row[rows[slot]].reshape(self.space.sizes(slot.over)).copy())
            elif isinstance(slot, Family):
                arrays.append(np.full(self.space.sizes(slot.over), fill))
                arrays[-1][tuple(slot.items.T)] = per_row[rows[slot]]
            else:
                arrays.append(np.full(slot, fill))
        return tuple(arrays)
