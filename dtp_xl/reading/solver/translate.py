"""Makes the Problem that a linear model states, with its structure known."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from dtp_xl.core.arrays import Floats, Sparse, as_routes, sparse
from dtp_xl.core.model.costs import ListedCosts
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import NEVER, Family
from dtp_xl.core.model.model import Model, ObjectiveTerm
from dtp_xl.core.model.network import HUB
from dtp_xl.core.model.problem import problem_of
from dtp_xl.core.model.space import Space, usual_name
from dtp_xl.core.model.switches import Switches
from dtp_xl.reading.result import PlanCells, Reading, Source
from dtp_xl.reading.solver.linear_model import (
    Constraints,
    Objective,
    ObjectivePart,
    Row,
    bounded,
    cell_error,
)
from dtp_xl.reading.solver.model_cells import Item
from dtp_xl.reading.solver.places import place
from dtp_xl.reading.solver.structure import Structure
from dtp_xl.reading.solver.surroundings import Surroundings, told_apart
from dtp_xl.sheets.areas import Area, joined
from dtp_xl.sheets.values import cell_list
from dtp_xl.sheets.view import View
from dtp_xl.wording import count


class Translation:
    """The columns are the routes in sorted order, then the other cells, then their negatives."""

    def __init__(self, views: dict[str, View], constraints: Constraints, structure: Structure):
        self._views, self._constraints, self._structure = views, constraints, structure
        self._cells, self._around = constraints.cells, Surroundings(views, constraints.cells)
        self._placed = placed = place(structure, self._cells, self._around)
        self._space = Space(tuple(placed.names), tuple(map(tuple, placed.labels)))
        order = np.lexsort(placed.routes.T[::-1])
        self._routes = dict(
            zip(
                np.take(structure.routes, order).tolist(),
                as_routes(placed.routes[order]),
                strict=True,
            )
        )
        self._limits, self._negative = self._signs()
        own = [*self._routes, *structure.others]
        self._columns = {cell: column for column, cell in enumerate(own)}
        self._mirrors = {cell: len(own) + k for k, cell in enumerate(self._negative)}
        self._switches = {cell: k for k, cell in enumerate(structure.switches)}
        self._sources = np.array([*own, *self._negative])  # the plan cell of each column

    def reading(self, objective: Objective, layout: str, no_paradox: str = "") -> Reading:
        placed, structure, constraints = self._placed, self._structure, self._constraints
        blocks = self._limit_blocks()
        rows = [one.row for items in (*placed.margins, placed.hubs) for one in items]
        rows += [row for _, own in blocks for row in own]
        limits = [self._limit_rows(name, own) for name, own in blocks]
        if placed.hubs:
            hubs = [self._space.labels[0][hub.item] for hub in placed.hubs]
            limits.insert(0, self._limit_rows(HUB, [hub.row for hub in placed.hubs], hubs))
        whole = np.isin(self._sources, list(constraints.whole))
        costs, notes = self._costs(objective)
        families = [self._family(k, items) for k, items in enumerate(placed.margins)]
        model = Model(
            self._space,
            costs,
            families if placed.overs else [*families, *self._space.shape[len(families) :]],
            limits,
            self._switches_in(rows, objective),
            [self._term(part) for part in objective.parts or self._usual_parts(objective)],
            objective.constant * (-1 if objective.maximize else 1),
            objective.maximize,
            is_network=bool(structure.nodes),
            conserved=not structure.stores and all(self._conserves(hub.row) for hub in placed.hubs),
            whole=whole if whole.any() else None,
            others=[
                *self._names(structure.others),
                *(f"{name} (below 0)" for name in self._names(self._negative)),
            ],
            notes=notes,
            no_paradox=self._why_no_paradox() or no_paradox,
        )
        values = [self._views[cell.sheet].number_at(cell) for cell in self._cells]
        for column, left in constraints.worked_out.items():
            values[column] = max(sum(values[cell] for cell in left.columns) - left.taken, 0)
        plan = {route: values[cell] for cell, route in self._routes.items() if values[cell]}
        rest = [
            max(values[cell], 0) if cell in self._mirrors else values[cell]
            for cell in structure.others
        ]
        rest += [max(-values[cell], 0) for cell in self._negative]
        return Reading(
            problem_of(model),
            layout,
            self._sources_read(objective, families, blocks),
            [*self._remarks(), *objective.notes],
            integer=bool(whole[: len(self._routes)].all()),
            plan=plan or None,
            plan_rest=[*rest, *(values[cell] for cell in structure.switches)],
            find_plan_cells=self._plan_cells,
            grid_axes=placed.grid_axes,
        )

    def _plan_cells(self) -> PlanCells:
        cells, structure = self._cells, self._structure
        typed = cells[: len(cells) - len(self._constraints.worked_out)]
        # A formula for stock keeps its place among the columns, and adds nothing to any cell.
        others = [(typed[k], 1) if k < len(typed) else (typed[0], 0) for k in structure.others]
        others += [(cells[k], -1) for k in self._negative]
        routes = {cells[k]: route for k, route in self._routes.items()}
        return PlanCells(typed, routes, others, [cells[k] for k in structure.switches])

    def _signs(self) -> tuple[list[Row], list[int]]:
        """The limits without "0 or more", and the cells other than routes that can be negative.

        As in Solver, a bound on the plan cell itself overrides the option that keeps it above 0.
        """
        structure, floors = self._structure, dict[int, float]()
        bounds = [row for row in structure.limits if len(row.weights) == 1]
        for row in bounds:
            (cell,) = row.weights
            if row.cell == self._cells[cell] and row.lower > -math.inf:
                floors[cell] = row.lower
            if cell in self._routes and floors.get(cell, 0) < 0:
                raise cell_error(
                    row.cell,
                    f"Solver's constraint on {row.cell} lets a shipment be negative. Give the way "
                    "back a plan cell of its own, and keep both at 0 or more.",
                )
        usual = -1.0 * self._constraints.may_be_negative
        fixed = self._constraints.binary | structure.closed | set(self._constraints.worked_out)
        negative = [c for c in structure.others if c not in fixed and floors.get(c, usual) < 0]
        idle = {
            row
            for row in bounds
            if row.lower <= 0 and row.upper == math.inf and row.columns.isdisjoint(negative)
        }
        margins = {one.row for items in self._placed.margins for one in items}
        return [row for row in structure.limits if row not in idle and row not in margins], negative

    def _matrix(self, rows: Sequence[Row], switches: bool = False) -> Sparse:
        places = [(self._switches, 1)] if switches else [(self._columns, 1), (self._mirrors, -1)]
        entries = [
            (sign * weight, line, own[cell])
            for own, sign in places
            for line, row in enumerate(rows)
            for cell, weight in row.weights.items()
            if cell in own
        ]
        width = len(self._switches) if switches else self._sources.size
        values, lines, columns = np.reshape(entries, (-1, 3)).T
        return sparse(values, lines, columns, (len(rows), width))

    def _per_column(self, per_cell: Floats) -> Floats:
        values: Floats = per_cell[self._sources]
        values[len(self._columns) :] *= -1
        return values

    def _costs(self, objective: Objective) -> tuple[ListedCosts, tuple[str, ...]]:
        values = self._per_column(objective.costs)
        never = np.abs(values) >= NEVER
        typed = int((never & np.isfinite(values)).sum())
        values = np.where(
            never | np.isin(self._sources, list(self._structure.closed)),
            np.inf,
            0.0 - values if objective.maximize else values,
        )
        # The other cells sort after every route, as items that no dimension has.
        beyond = np.zeros((values.size - len(self._routes), len(self._space.shape)), np.intp)
        beyond[:, 0] = self._space.shape[0] + np.arange(len(beyond))
        indices = np.concatenate([np.array(list(self._routes.values())), beyond])
        note = f"Closed {count(typed, 'route')} with a cost of 1e20 or more."
        return ListedCosts(self._space.shape, indices, values), (note,) if typed else ()

    def _family(self, k: int, items: list[Item]) -> Family:
        rows = [one.row for one in items]
        lower, upper = np.array([[row.lower, row.upper] for row in rows]).T
        switched = np.array([not row.columns.isdisjoint(self._switches) for row in rows])
        exact = np.array([row.exact for row in rows])
        capped = ~exact & (upper < math.inf) & ((lower <= 0) | switched)
        senses = np.where(exact, "=", np.where(capped, "<=", ">="))
        placed, net = self._placed, bool(self._structure.nodes or self._structure.stores)
        least: Floats = lower if net else np.maximum(lower, 0)
        over = placed.overs[k] if placed.overs else (k,)
        return Family(
            ("Capacity", "Demand")[k] if placed.overs else usual_name(k),
            over,
            np.array([[one.item, *one.further] for one in items]),
            np.where(capped, upper, least),
            senses,
            np.where(senses == ">=", upper, [row.ceiling for row in rows]),
            self._matrix(rows) if net else None,
            floor=lower,
        )

    def _conserves(self, row: Row) -> bool:
        own = {weight for cell, weight in row.weights.items() if cell in self._columns}
        idle = (own == {1} and row.upper == 0) or (own == {-1} and row.lower == 0)
        return idle or (row.lower == row.upper and own <= {1, -1})

    def _limit_blocks(self) -> list[tuple[str, list[Row]]]:
        """The limits as they were stated together, each block with its caption."""
        stated = defaultdict(list)
        for row in self._limits:
            stated[row.family].append(row)
        blocks, plan = [], set(self._cells)
        for rows in stated.values():
            amounts = [row.amount for row in rows if row.amount and row.amount not in plan]
            cells = [row.cell for row in rows if row.cell not in plan]
            sides = [amounts, cells] if len(rows) > 1 else [cells, amounts]
            if len(rows) == 1 and not cells and amounts and amounts[0].top == rows[0].cell.top:
                captions = [self._around.above(amounts[0])]
            else:
                captions = [self._around.caption(side) for side in sides if side]
            place = cell_list(joined([row.cell for row in rows])).rpartition("!")[2]
            blocks.append((next(filter(None, captions), f"Limit on {place}"), rows))
        binary = sorted(self._constraints.binary & self._columns.keys())
        if ones := [bounded({cell: 1.0}, "<=", 1, self._cells[cell]) for cell in binary]:
            blocks.append(("Binary", ones))
        return blocks

    def _limit_rows(self, name: str, rows: list[Row], hubs: list[str] | None = None) -> LimitRows:
        labels = hubs or self._limit_labels(rows)
        least, most = np.array([[row.lower, row.upper] for row in rows]).T
        unsigned = np.array(
            [
                min(row.weights.values()) > 0 and row.columns.isdisjoint(self._mirrors)
                for row in rows
            ]
        )
        least = np.where(unsigned & (least <= 0) & (least < most), -np.inf, least)
        most = np.where(most < NEVER, most, np.inf)
        return LimitRows(name, labels.__getitem__, self._matrix(rows), least, most, bool(hubs))

    def _limit_labels(self, rows: list[Row]) -> list[str]:
        """Each by the one route that it limits, by what its SUMIF looks for, or from the sheet."""
        own = [[cell for cell in row.weights if cell in self._routes] for row in rows]
        if all(len(routes) == 1 for routes in own):
            return [self._space.route_text(self._routes[route]) for (route,) in own]
        if len(rows) == 1:
            single = len(rows[0].weights) == 1 and rows[0].cell in self._cells
            return self._names(list(rows[0].weights)) if single else [""]
        cells, labels = [row.cell for row in rows], [row.label for row in rows]
        if not all(labels):
            labels = self._around.line_labels(cells)
        return told_apart(labels, cells, [self._shared_items(routes) for routes in own])

    def _shared_items(self, cells: list[int]) -> str:
        routes = [self._routes[cell] for cell in cells]
        shared = [set(items) for items in zip(*routes, strict=True)]
        return (
            self._space.route_text([own.pop() if len(own) == 1 else None for own in shared])
            if routes
            else ""
        )

    def _names(self, own: list[int], captioned: bool = True) -> list[str]:
        """For plan cells that are not routes: "Leeds (Trucks)"."""
        blocks, stock = defaultdict(list), self._placed.stock
        for cell in (self._cells[column] for column in own if column not in stock):
            area = next((area for area in self._constraints.areas if area.overlap(cell)), None)
            blocks[area].append(cell)
        names = {self._cells[column]: name for column, name in stock.items()}
        for cells in blocks.values():
            caption = self._around.caption(cells) if captioned or len(blocks) > 1 else ""
            for cell, label in zip(cells, self._around.line_labels(cells), strict=True):
                names[cell] = (
                    f"{label} ({caption})"
                    if caption and label not in ("", caption)
                    else label or caption
                )
        cells = [self._cells[column] for column in own]
        return told_apart([names[cell] for cell in cells], cells) if cells else []

    def _switches_in(self, rows: list[Row], objective: Objective) -> Switches | None:
        own = self._structure.switches
        if not own:
            return None
        gated: set[tuple[int, int]] = set()
        for row in rows:  # `shipped <= capacity * open` closes what it adds up while it is off
            row = row.divided(-1) if row.upper == math.inf else row
            giving = [
                cell for cell, weight in row.weights.items() if weight < 0 or cell in self._mirrors
            ]
            if row.upper == 0 and len(giving) == 1 and giving[0] in self._switches:
                columns = (self._columns[cell] for cell in row.weights if cell in self._columns)
                gated |= {(self._switches[giving[0]], column) for column in columns}
        pairs = np.reshape(list(gated), (-1, 2))
        gates = sparse(1.0, pairs[:, 0], pairs[:, 1], (len(own), self._sources.size))
        costs = objective.costs[own] * (-1 if objective.maximize else 1)
        return Switches(
            self._names(own, captioned=False), costs, gates, self._matrix(rows, switches=True)
        )

    def _usual_parts(self, objective: Objective) -> list[ObjectivePart]:
        structure = self._structure
        alone = not objective.costs[structure.switches + structure.others].any()
        shipping = "Profit" if objective.maximize else "Cost" if alone else "Shipping"
        stock = self._placed.stock
        kinds = {
            shipping: structure.routes,
            "Charges": structure.switches,
            "Stock": list(stock),
            "Other cells": [cell for cell in structure.others if cell not in stock],
        }
        parts = [
            ObjectivePart(name, {cell: objective.costs[cell] for cell in cells}, 0.0)
            for name, cells in kinds.items()
            if objective.costs[cells].any()
        ]
        return parts + (
            [ObjectivePart("Constant", {}, objective.constant)] if objective.constant else []
        )

    def _term(self, part: ObjectivePart) -> ObjectiveTerm:
        weights = np.zeros(len(self._cells))
        weights[list(part.weights)] = list(part.weights.values())
        switches = weights[self._structure.switches] if self._switches else None
        return ObjectiveTerm(part.name, self._per_column(weights).take, switches, part.constant)

    def _why_no_paradox(self) -> str:
        for side, items in zip(
            ("sources send", "destinations receive"), self._placed.margins, strict=False
        ):
            if not any(one.stated for one in items):
                return (
                    "The paradox was not looked for, because it needs amounts on both sides, and "
                    f"no constraint is a plain total of what the {side}."
                )
        return ""

    def _remarks(self) -> list[str]:
        structure, notes = self._structure, []
        for one in [
            *(one for family in structure.families for one in family),
            *(n.sum for n in structure.nodes),
        ]:
            divisor = abs(one.row.divisor)
            if divisor != 1:
                notes.append(f"Solver's constraint on {one.stated.cell} is divided by {divisor:g}.")
        if structure.stores:
            notes.append(
                "Stock links each period to the next. The first period's demand is shown less any "
                "opening stock."
            )
        if closed := sorted(structure.closed - self._placed.stock.keys()):
            cells = cell_list([self._cells[cell] for cell in closed])
            notes.append(f"Solver's constraints close the routes in {cells}.")
        if self._constraints.may_be_negative:
            notes.append("Amounts are kept at 0 or more, though Solver's option for it is off.")
        return notes

    def _sources_read(
        self, objective: Objective, families: list[Family], blocks: list[tuple[str, list[Row]]]
    ) -> list[Source]:
        def areas(rows: Sequence[Row]) -> list[Area]:
            return joined([row.amount or row.cell for row in rows])

        sources = [Source("Profits" if objective.maximize else "Costs", objective.areas)]
        for family, items in zip(families, self._placed.margins, strict=True):
            if stated := [one.row for one in items if one.stated]:
                what = f"{family.name} amounts"
                title = {0: "Supply", 1: "Demand"}.get(family.over[0], what)
                sources.append(Source(what, areas(stated), title, family.over))
        if hubs := [
            hub.row.cell for hub in self._placed.hubs if len(set(hub.row.weights.values())) > 1
        ]:
            sources.append(Source("Hubs", joined(hubs)))
        if limits := [row for name, rows in blocks for row in rows if name != "Binary"]:
            sources.append(Source("Limits", areas(limits)))
        for what, own in (
            ("Yes/no cells", self._structure.switches),
            ("Other cells", self._structure.others),
        ):
            if own:
                sources.append(Source(what, joined([self._cells[cell] for cell in own])))
        return sources
