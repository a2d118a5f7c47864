"""Each table with a role, as an entry of the recipe."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dtp_xl.limits import check_size
from dtp_xl.reading import labels, words
from dtp_xl.reading.guess import remarks
from dtp_xl.reading.guess.amounts import AmountChecks
from dtp_xl.reading.guess.conversions import ExchangeRate
from dtp_xl.reading.guess.names import (
    dimension_names,
    dimension_order,
    item_labels,
    name_of_freight,
    other_names,
)
from dtp_xl.reading.guess.options import Proposals
from dtp_xl.reading.guess.scales import scales_of
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placement, is_half_a_table
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.candidate import RoleUse
from dtp_xl.reading.roles.routes.coordinates import COORDINATES, is_on_the_globe
from dtp_xl.reading.roles.rules import band_start
from dtp_xl.reading.roles.units import multiplied_by
from dtp_xl.reading.selection import ROUTE_COSTS, VARIANTS, Role
from dtp_xl.recipe.catalogue import FACTORS, ROLES, STOCK
from dtp_xl.recipe.compile.lines import has_repeats
from dtp_xl.recipe.located import (
    BAND_AXIS,
    DESTINATION,
    ENDS,
    PERIOD_AXIS,
    SOURCE,
    Axis,
    Factor,
    Located,
    Piece,
    RoleTable,
    Settings,
)
from dtp_xl.recipe.options import HANDLED, PARALLEL, EntryOptions
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.values import ValueReader, cell_list, quoted
from dtp_xl.sheets.view import Cells

_AT_DESTINATIONS = "penalty", "fill-rate", "price", "sale", "single"
_IDLE_WITHOUT_LANES = (
    "most",
    "throughput",
    "charge",
    "cost",
    "threshold",
    "moq",
    "allowed",
    "closed",
)
_NAMED_BY_OTHERS = "cost", "credit", "levy", "surcharge", "duty", "markup", "measure", *FACTORS


class Guess:
    """`reader` holds the faults that were found in the labels. `order` is the Problem's."""

    def __init__(self, assignment: Assignment, decimal_mark: str | None, maximize: bool) -> None:
        self._assignment, costs = assignment, assignment.costs
        check_size(sum(math.prod(part.shape) for part in costs.parts), len(costs.dimensions))
        uses = [*assignment.margins.values(), *(u for u in assignment.uses if u.role != Role.PLAN)]
        parts = [*costs.parts, *(part for use in uses for part in use.parts)]
        self.reader = ValueReader([part.cells for part in parts], decimal_mark)
        self.scales = scales_of(assignment, self.reader)
        self.notes, self.plan_doubt = list(self.scales.notes), self.scales.plan_doubt
        self.order = dimension_order(assignment)
        self.names = dict(zip(self.order, dimension_names(assignment, self.order), strict=True))
        self.is_parallel = False
        maximize = maximize or remarks.says_maximize(costs.table, self.notes)

        # The recipe has the sources first, wherever the costs have them.
        self._dimensions = [*assignment.ends, *range(2, len(costs.dimensions))]
        axes = list(self._axes())
        self._keys = {k: axis.key for k, axis in zip(self._dimensions, axes, strict=True)}
        self._proposals = Proposals(assignment, self._keys, self.reader, self.notes, maximize)
        self._taken: set[str] = set()
        self._shared: dict[object, RoleTable] = {}  # the factors and measures that others refer to
        self._freight = self._unique(name_of_freight(assignment, self.scales))
        self.reader.faults += [fault for part in costs.parts for fault in labels.blank_labels(part)]
        amounts = list(self._amounts())
        tables = [*self._costs(), *amounts, *_with_duties_on_credits([*self._rules()])]
        self.located = Located(
            axes,
            len(axes),
            [*tables, *self._free_holding(tables), *self._shared.values()],
            [self._dimensions.index(k) for k in self.order],
            Settings(maximize, network=costs.is_network),
            assignment.candidate.period_length,
            decimal_mark,
        )

    def _axes(self) -> Iterator[Axis]:
        assignment, costs = self._assignment, self._assignment.costs
        keys = dict(zip(self._dimensions, ENDS, strict=False))
        if (period := assignment.candidate.period) is not None:
            keys[period] = PERIOD_AXIS
        for use in assignment.with_role(Role.BANDED):
            keys[use.over[-1]] = BAND_AXIS
        if costs.variants is not None:
            roles = (table.pinned for table in assignment.tables if table.pinned in VARIANTS)
            keys[costs.variants] = str(next(roles, Role.TIER))
        for k in self._dimensions:
            word = re.sub(r"\W+", "_", self.names[k].casefold()).strip("_") or "item"
            spare = itertools.chain([word], (f"{word}_{n}" for n in itertools.count(2)))
            taken = {*keys.values(), PERIOD_AXIS, BAND_AXIS, *VARIANTS}
            keys.setdefault(k, next(key for key in spare if key not in taken))
            own = item_labels(assignment, k, self.order.index(k))
            yield Axis(keys[k], self.names[k], own, other_names=other_names(assignment, k))

    def _unique(self, name: str) -> str:
        """For a table that others may refer to."""
        names = itertools.chain([name], (f"{name} {n}" for n in itertools.count(2)))
        name = next(own for own in names if label_key(own) not in self._taken)
        self._taken.add(label_key(name))
        return name

    def _piece(
        self, role: str, part: Placement, stated: dict[str, Any], end: int | None = None
    ) -> Piece:
        """`stated` has options, and fields of the piece. In a network, a place is at `end`."""
        over = [self._dimensions.index(k) for k in part.over]
        if end is not None and over[:1] in ([SOURCE], [DESTINATION]) and not part.is_on_routes:
            over[0] = end
        places, fields = sorted(range(len(over)), key=over.__getitem__), dict[str, Any]()
        if (latest := part.table.latest) and latest.line and part.cells.columns.size == 1:
            stated["latest"] = latest.name
            fields["latest"] = replace(latest.line, rows=part.cells.rows)
        options = {key: stated.pop(key) for key in list(stated) if hasattr(EntryOptions(), key)}
        factors = [*self._factors(part), *map(Factor, stated.pop("times", ()))]
        return Piece(
            role,
            str(part.table),
            part.cells,
            tuple(over[k] for k in places),
            tuple(part.items[k] for k in places),
            EntryOptions(**options),
            factors=factors,
            lines=tuple(self._lines(part, k) for k in places),
            **stated,
            **fields,
        )

    def _lines(self, part: Placement, place: int) -> list[Cells]:
        """Its own labels first, and then those that it may have been matched to by position."""
        dimension, own = self._assignment.costs.dimensions[part.over[place]], part.axes[place]
        axes = [own, *own.twins] if own else []
        axes += dimension.axes[:1]
        for use in self._assignment.margins.values():
            axes += [a for one in use.parts[:1] for a in one.axes[:1] if a and not dimension.keys]
        return [axis.line for axis in axes if axis.line]

    def _factors(self, part: Placement) -> Iterator[Factor]:
        for by, power, where in self.scales.factors.get(part, ()):
            if isinstance(by, ExchangeRate):
                yield Factor(self._exchange_rate(by), power, where)
            elif isinstance(by, RoleUse):
                yield Factor(self._shared_table(by, by.parts[0]), power, where)
            else:
                yield Factor(by, power, where)
        for use in self._assignment.with_role("factor"):
            if (
                margin := multiplied_by(self._assignment.candidate, use.parts[0])
            ) and part in margin.parts:
                self.notes.append(f"{part.table} is multiplied by {use.table}.")
                yield Factor(self._shared_table(use, use.parts[0]))

    def _shared_table(self, use: RoleUse, key: Placement) -> RoleTable:
        if key not in self._shared:
            self._shared[key] = self._table(use)
        return self._shared[key]

    def _exchange_rate(self, rate: ExchangeRate) -> RoleTable:
        if rate not in self._shared:
            part = rate.use.parts[0]
            row, column = divmod(rate.place, part.shape[1])
            cell = Cells(part.cells.view, part.cells.rows[[row]], part.cells.columns[[column]])
            piece = Piece(rate.use.role, str(part.table), cell, (), ())
            if part.table.factor is not None:
                piece = replace(piece, factors=[Factor(part.table.factor)])
            name = self._unique(f"Exchange rate {rate.code}")
            self._shared[rate] = RoleTable(piece.role, name, [piece])
        return self._shared[rate]

    def _holds_both_ways(self, part: Placement) -> bool:
        costs = self._assignment.costs
        if costs.hint != Hint.DISTANCE or not is_half_a_table(part, costs.dimensions):
            return False
        # The legs of a small network can join each pair once, and be meant one way.
        if part.table.shape == "grid":
            return not costs.is_network or len(set(part.shape)) == 1
        return not (costs.is_network and words.mentions(costs.dimensions[0].name, words.FROM))

    def _costs(self) -> Iterator[RoleTable]:
        costs = self._assignment.costs
        if costs.table.shape == COORDINATES:
            return
        self.is_parallel = self._has_parallel_routes()
        is_banded, pieces = bool(self._assignment.with_role(Role.BANDED)), []
        for part in costs.parts:
            stated: dict[str, Any] = {}
            if self.is_parallel or self._has_legs_twice():
                stated["repeats"] = PARALLEL
            if self._holds_both_ways(part):
                stated["both_ways"] = True
                self.notes.append(f"{part.table} is half a table, so each figure holds both ways.")
            role = Role.CARRIER if part.table.pinned == Role.CARRIER else Role.COST
            if is_banded:
                band = costs.dimensions[part.over[-1]].labels[int(part.items[-1].item(0))]
                role, stated["start"] = Role.BANDED, band_start(band) or 0.0
            pieces.append(self._piece(str(role), part, stated))
        yield RoleTable("cost", self._freight, pieces)

    def _has_parallel_routes(self) -> bool:
        """A route that a list gives twice is two. In a grid, a label given twice is a slip."""
        parallel, dimensions = False, self._assignment.costs.dimensions
        for part in self._assignment.costs.parts:
            if part.table.shape != "route list":
                self.reader.faults += labels.repeated_labels(part)
            elif part.table.latest:
                column = quoted(part.table.latest.name)
                self.notes.append(f"Each route has its latest cost in {part.table}, by {column}.")
            elif has_repeats(part.keys(dimensions)):
                later = labels.repeats(part.routes)[0]
                cells = cell_list([part.cells.cell(row) for row in later[:12].tolist()], later.size)
                if later.size and not self._assignment.with_role("band"):
                    self.notes.append(f"A route that is listed again is a parallel route: {cells}.")
                parallel |= bool(later.size)
        return parallel

    def _has_legs_twice(self) -> bool:
        """As where two tables of a network have a lane in common."""
        costs = self._assignment.costs
        if not costs.is_network or len(costs.parts) < 2:
            return False
        shared = sorted(set.intersection(*(set(part.over) for part in costs.parts)))
        keys = [np.unique(part.reduced(shared).keys(costs.dimensions)) for part in costs.parts]
        return has_repeats(np.concatenate(keys))

    def _amounts(self) -> Iterator[RoleTable]:
        assignment = self._assignment
        if not assignment.margins:
            self.notes.append("It is read as an assignment problem: each item has the amount 1.")
            for role, end in zip(("supply", "demand"), ENDS, strict=True):
                options = EntryOptions(each=(end,), idle="kept" if role == "supply" else "dropped")
                yield RoleTable(
                    role, role.capitalize(), [Piece(role, "1", None, (), (), options, 1.0)]
                )
        checks = AmountChecks(assignment, self.reader, self.notes)
        for use in (assignment.margins[k] for k in self.order if k in assignment.margins):
            stated = zip(use.parts, checks.options(use), strict=True)
            pieces = [self._piece(use.shown_role, part, own) for part, own in stated]
            yield RoleTable(use.shown_role, use.name, pieces)

    def _rules(self) -> Iterator[RoleTable]:
        for use in self._assignment.uses:
            if use.role == COORDINATES:
                yield from self._coordinates(use)
            elif use.role not in (*FACTORS, "measure", *ROUTE_COSTS[1:]):
                yield self._table(use)

    def _coordinates(self, use: RoleUse) -> Iterator[RoleTable]:
        is_round = is_on_the_globe((use.parts[0].table, use.parts[1].table))
        names = itertools.cycle(("latitude", "longitude") if is_round else ("x", "y"))
        for part, name in zip(use.parts, names, strict=False):
            yield RoleTable(use.role, self._freight, [self._piece(use.role, part, {"part": name})])

    def _table(self, use: RoleUse) -> RoleTable:
        costs, role, pieces = self._assignment.costs, str(use.role), []
        end = None
        if costs.is_network and role != Role.CEILING:
            end = DESTINATION if role in _AT_DESTINATIONS else SOURCE
        for part in use.parts:
            if role not in (Role.PLAN, Role.CEILING, *FACTORS):
                around = costs.parts, costs.dimensions
                idle = labels.idle_sites(part, *around) if role in _IDLE_WITHOUT_LANES else []
                if idle:
                    self.notes.append(labels.idle_note(idle))
                self.reader.faults += labels.faults_beside(part, *around, bool(idle))
            stated = self._proposals.options(use, part)
            is_at_places = part.over[:1] in ((0,), (1,)) and not part.is_on_routes
            if costs.is_network and is_at_places and "on" in ROLES[role].options:
                stated["on"] = HANDLED
            if use.measure is not None:
                stated["of"] = (self._measure(use.measure),)
            pieces.append(self._piece(role, part, stated, end))
        return RoleTable(
            role, self._unique(use.name) if role in _NAMED_BY_OTHERS else use.name, pieces
        )

    def _measure(self, use: RoleUse) -> str:
        if use.parts[0] in self._assignment.costs.parts:
            return self._freight
        return self._shared_table(use, use.parts[0]).name

    def _free_holding(self, tables: Sequence[RoleTable]) -> Iterator[RoleTable]:
        """Where no holding cost is given, every site can keep goods for nothing."""
        if self._assignment.costs.is_network:
            return

        def end_of(table: RoleTable) -> str:
            is_at_destinations = DESTINATION in table.over or "destination" in table.options.each
            return "destination" if is_at_destinations else "source"

        ends = {end_of(table) for table in tables if table.role in STOCK}
        for end in sorted(ends - {end_of(table) for table in tables if table.role == "holding"}):
            piece = Piece("holding", "0", None, (), (), EntryOptions(each=(end,)), 0.0)
            yield RoleTable("holding", "", [piece])


def _with_duties_on_credits(rules: Sequence[RoleTable]) -> Iterator[RoleTable]:
    """A guessed credit is taken for a discount on the goods, which lowers their duty."""
    goods = [table for table in rules if table.role in ("cost", "levy", "credit")]
    names = tuple(table.name for table in goods)
    for table in rules:
        if table.role == "duty" and any(own.role == "credit" for own in goods):
            pieces = [replace(p, options=replace(p.options, of=names)) for p in table.pieces]
            yield replace(table, pieces=pieces)
        else:
            yield table
