"""Column generation: solve on a few routes, price all the others, add the best, and repeat.

An optimum uses about as many routes as there are tight rows, so most routes never enter the LP.
Nor do the limits that only those routes touch.
"""

import contextlib
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, union
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.growing import TOLERANCE, ColdLp, Lp, Vertex, WarmLp
from dtp_xl.core.lp.scales import Scales
from dtp_xl.core.lp.trucks import TruckRows
from dtp_xl.core.model.program import Entries, Program
from dtp_xl.errors import SolverError

COLD_ROUTES = 100  # up to here, a restart saves less than importing highspy costs
WHOLE_ROUTES = 2000  # up to here, all routes go in at once
INTERIOR_ITEMS = 800  # from here on, for d > 2, an interior point finds the first basis soonest
CALL_PIVOTS = 25  # starting HiGHS again takes about as long as this many pivots
INTERIOR_PIVOTS = 1500  # and an interior-point solve as this many
SHARED_LIMITS = 2000
TANGLED_ITEMS = 400  # outside the largest of three or more families
HUGE = 1e6  # this many times the usual cost: such a route goes in only when it is needed


@dataclass(frozen=True)
class Optimum:
    """Amounts on columns, with a dual per row. `proven` is False if time ran out first."""

    ids: Ints
    amounts: Floats
    duals: Floats
    proven: bool = True
    flow_dual: float = 0.0
    pushed: float = 0.0


class Shortage(Exception):  # noqa: N818
    """No plan is within the bounds. `short` is the least that is missed, per row.

    `proof` gives no open column a positive sum, so no bounds with a positive sum can be met.
    """

    def __init__(self, short: Floats, proof: Floats) -> None:
        super().__init__()
        self.short, self.proof = short, proof


def best_per_item(program: Program, ids: Ints, scores: Floats, depth: int) -> Ints:
    """Those of `ids` that are among the `depth` lowest scores of some margin or hub."""
    if ids.size <= program.place_count:
        return ids
    # Ties are broken at random: otherwise every item picks the same partner.
    spread = 1e-9 * (np.abs(scores).mean() or 1.0)
    scores = scores + spread * np.random.default_rng(ids.size).random(ids.size)
    places = _places(program, ids)
    for _ in range(depth):
        for column in places:
            lowest = np.full(program.place_count + 1, np.inf)
            np.minimum.at(lowest, column, scores)
            scores[scores == lowest[column]] = np.inf
    chosen: Ints = ids[scores == np.inf]
    return chosen


def _places(program: Program, ids: Ints) -> Ints:
    """Each column's first, second, ... margin or hub, padded with a number that is none."""
    if program.by_items:
        return np.ascontiguousarray(program.costs.items(ids).T)
    entries = program.entries(ids)
    kept = entries.rows < program.place_count
    columns = entries.columns[kept]
    ranks = np.arange(columns.size) - np.searchsorted(columns, columns)
    places = np.full((int(ranks.max(initial=0)) + 1, ids.size), program.place_count)
    places[ranks, columns] = entries.rows[kept]
    return places


def is_tangled(program: Program) -> bool:
    """Whether bases are far from trees, so that pivots are both slow and many."""
    sizes = sorted(side.size for side in program.sides)
    return len(sizes) > 2 and sum(sizes[:-1]) > TANGLED_ITEMS


class RouteLp:
    """The LP over all routes, of which only the useful ones are ever columns.

    With `flow_row`, the bounds have one more entry at their end, for the flow. Its dual is then
    part of one family's duals too. One that `is_reused` is solved within many bounds.
    """

    def __init__(
        self,
        program: Program,
        scales: Scales,
        clock: Clock,
        start: Ints,
        flow_row: bool = False,
        is_reused: bool = False,
    ) -> None:
        self.program, self.scales, self._clock = program, scales, clock
        self._is_interior = len(program.sides) > 2 and program.margin_count >= INTERIOR_ITEMS
        small = program.values.size <= COLD_ROUTES and program.row_count <= 5 * COLD_ROUTES
        self._lp: Lp = (
            ColdLp() if small and not is_reused else WarmLp(self._is_interior, program.is_weighted)
        )
        self._size = program.row_count + flow_row
        self._rows = np.empty(0, np.intp)  # those that are in the LP, in its order
        self._places = np.full(self._size, -1)
        self._gaps, self._gap_rows = np.empty(0, np.intp), np.empty(0, np.intp)
        self._ids, self._columns = np.empty(0, np.intp), np.empty(0, np.intp)
        self._free, self._push = np.empty(0, np.intp), np.empty(0, np.intp)
        self._weight, self._work = 1.0, 0
        self._trucks = TruckRows.of(
            program, HUGE * scales.cost
        )  # a huge dual would blur the others
        self._feasible_duals = np.empty(0)
        self._most_priced = max(20_000, 10 * program.place_count)
        # In a large LP, a cap is its column's bound and not a row.
        self._caps = program.caps if program.values.size > WHOLE_ROUTES else slice(0, 0)
        self._capped, self._cap_rows = np.empty(0, np.intp), np.empty(0, np.intp)
        # Such an LP seldom needs them, and they would slow each of its solves.
        self._defers_gaps = is_reused and program.values.size > WHOLE_ROUTES
        self._due_gaps: list[tuple[Ints, int]] = []
        self._has_gap = {sign: np.zeros(self._size, bool) for sign in (1, -1)}
        self._allow_gaps(np.r_[: program.margin_count, program.row_count : self._size], 1)
        self._counted, self._uses = np.empty(0, np.intp), np.empty(0, np.intp)
        if flow_row:
            self._count_flow()
        if program.values.size <= WHOLE_ROUTES:
            self.add(np.flatnonzero(program.values < HUGE * scales.cost))
        self.add(start)
        if self._rows.size - program.place_count > SHARED_LIMITS:
            # If many of them bind, pivots get slower and slower, and several a row are needed.
            self._lp.patience = self._rows.size * 5 // 4

    @property
    def ids(self) -> Ints:
        return self._ids

    @property
    def work(self) -> int:
        """A measure of the time spent so far that is the same on every machine."""
        return self._work

    def start_from(self, ids: Ints, loose_rows: Ints) -> None:
        """Begin at a likely optimum, given its columns and the rows that are not at a bound."""
        self.add(ids)
        places = self._places[loose_rows]
        full = self._capped[~np.isin(self._cap_rows, loose_rows)]
        columns = np.setdiff1d(self._columns[np.searchsorted(self._ids, ids)], full, True)
        self._lp.start_from(np.append(columns, self._push), places[places >= 0])

    def start_inside(self) -> None:
        """Begin the next solve by the interior-point method, which does not mind a long way."""
        self._lp.start_inside()
        self._work += INTERIOR_PIVOTS * self._rows.size

    def add(self, ids: Ints) -> None:
        ids = union(ids[~self._holds(ids)])
        if not ids.size:
            return
        columns = self._add_columns(self.program.entries(ids), self._scaled_costs(ids), np.inf)
        places = np.searchsorted(self._ids, ids)
        self._ids = np.insert(self._ids, places, ids)
        self._columns = np.insert(self._columns, places, columns)
        if (trucks := self._trucks).ids.size:  # a route is of no use without its trucks
            self.add(trucks.ids[self._places[trucks.rows] >= 0])

    def expect(self, duals: Floats) -> None:
        """Add the routes that would pay at these duals, which may spare the next solve a round."""
        ids, reduced = self.program.below(duals, 0.0, most=self._most_priced)
        new = ~self._holds(ids)
        self.add(best_per_item(self.program, ids[new], reduced[new], depth=1))

    def allow_negative(self, ids: Ints) -> None:
        """Let these routes, and no others, take amounts below zero."""
        self.add(ids)
        columns = self._columns[np.searchsorted(self._ids, ids)]
        self._lp.set_bounds(np.setdiff1d(self._free, columns, True), 0, np.inf)
        self._lp.set_bounds(np.setdiff1d(columns, self._free, True), -np.inf, np.inf)
        self._free = columns

    def allow_push(self, rows: Ints, room: float, toll: float) -> None:
        """Let these margins, and no others, rise together at `toll` per unit."""
        self._lp.set_bounds(self._push, 0, 0)
        entries = Entries(np.zeros(rows.size, np.intp), rows, np.full(rows.size, -1.0))
        cost = np.array([toll / self.scales.cost_unit])
        self._push = self._add_columns(entries, cost, room / self.scales.amount_unit)

    def solve(
        self,
        lower: Floats,
        upper: Floats,
        amount_unit: float | None = None,
        spare: Ints | None = None,
    ) -> Optimum:
        """The optimum over all routes. Raises Shortage if there is none.

        If time runs out it gives the last plan, unproven, or raises OutOfTimeError if it has none.
        `spare` are routes to try first if the LP has no feasible plan.
        """
        unit = amount_unit or self.scales.amount_unit
        # A row that cannot be negative anyway gets no bound of 0, so that its dual has one sign.
        idle = (lower == 0) & (upper > 0) & (not self._free.size)
        idle[: self.program.row_count] &= ~self.program.signed
        bounds = np.where(idle, -np.inf, lower / unit), upper / unit
        needs = lower > 0
        if needs[self._caps].any():
            self.add(self.program.capped(self._caps.start + np.flatnonzero(needs[self._caps])))
            needs[self._caps] = False
        self._allow_gaps(np.flatnonzero(needs), 1)
        self._allow_gaps(np.flatnonzero(upper < 0), -1)
        if (counted := self._counted).size:
            self._lp.set_bounds(self._uses, bounds[0][counted], bounds[1][counted])
            bounds[0][counted] = bounds[1][counted] = 0
        vertex = self._solve(bounds, self._clock.overtime())
        if vertex is None and spare is not None and spare.size:
            self.add(spare)
            vertex = self._solve(bounds, self._clock.overtime())
        vertex = vertex or self._make_feasible(bounds, unit)
        with contextlib.suppress(OutOfTimeError):
            while (entering := self._price(vertex)).size and not self._clock.expired:
                self.add(entering)
                vertex = self._solve_feasible(bounds, self._clock)
        values = np.append(vertex.values, 0).take(self._columns, mode="clip")  # 0 if added since
        used = np.abs(values) > TOLERANCE
        duals = vertex.duals * self.scales.cost_unit
        return Optimum(
            self._ids[used],
            values[used] * unit,
            duals[: self.program.row_count],
            proven=not entering.size,
            flow_dual=float(duals[self.program.row_count :].sum()),
            pushed=float(vertex.values[self._push].sum()) * unit,
        )

    def _count_flow(self) -> None:
        """A column for the use of each margin of the smallest family. They add up to the flow.

        A row that summed the routes themselves would be dense, and slow every pivot.
        """
        rows = np.r_[min(self.program.sides, key=lambda side: side.size).rows]
        both = np.column_stack([rows, np.full(rows.size, self.program.row_count)]).ravel()
        entries = Entries(np.arange(both.size) // 2, both, np.tile([-1.0, 1.0], rows.size))
        self._counted, self._uses = rows, self._add_columns(entries, np.zeros(rows.size), 0)

    def _add_columns(self, entries: Entries, cost: Floats, upper: float) -> Ints:
        if (is_cap := (self._caps.start <= entries.rows) & (entries.rows < self._caps.stop)).any():
            self._capped = np.append(self._capped, self._lp.cost.size + entries.columns[is_cap])
            self._cap_rows = np.append(self._cap_rows, entries.rows[is_cap])
            entries = entries.only(~is_cap)
        self._add_rows(entries.rows)
        placed = Entries(entries.columns, self._places[entries.rows], entries.values)
        return self._lp.add_columns(placed, cost, upper)

    def _add_rows(self, rows: Ints) -> None:
        if (new := union(rows[self._places[rows] < 0])).size:
            self._places[new] = self._rows.size + np.arange(new.size)
            self._rows = np.append(self._rows, new)
            self._lp.add_rows(new.size)

    def _allow_gaps(self, rows: Ints, sign: int) -> None:
        if (rows := rows[~self._has_gap[sign][rows]]).size:
            self._has_gap[sign][rows] = True
            self._add_rows(rows)
            self._due_gaps.append((rows, sign))
            if not self._defers_gaps:
                self._add_gaps()

    def _add_gaps(self) -> None:
        """Columns that make up for what a row misses. They stay closed until a plan is sought."""
        for rows, sign in self._due_gaps:
            entries = Entries(np.arange(rows.size), rows, np.full(rows.size, float(sign)))
            self._gaps = np.append(self._gaps, self._add_columns(entries, np.zeros(rows.size), 0))
            self._gap_rows = np.append(self._gap_rows, rows)
        self._due_gaps.clear()

    def _holds(self, ids: Ints) -> np.ndarray:
        if not self._ids.size:
            return np.zeros(ids.size, bool)
        places = np.minimum(np.searchsorted(self._ids, ids), self._ids.size - 1)
        held: np.ndarray = self._ids[places] == ids
        return held

    def _scaled_costs(self, ids: Ints) -> Floats:
        return self.program.values[ids] * (self._weight / self.scales.cost_unit)

    def _solve(self, bounds: tuple[Floats, Floats], clock: Clock) -> Vertex | None:
        if self.program.values.size <= WHOLE_ROUTES:  # it is over in milliseconds
            clock = clock.unlimited()
        before = self._lp.pivots
        self._bound_capped(bounds)
        vertex = self._lp.solve(bounds[0][self._rows], bounds[1][self._rows], clock)
        pivots = self._lp.pivots - before + CALL_PIVOTS
        self._work += pivots * (self._rows.size + 500) + self.program.values.size // 10
        if vertex is None:
            return None
        duals = np.zeros(self._size)
        if self._trucks.ids.size:  # or a lane that is not in the LP would seem to have free trucks
            trucks = self._trucks.within(*bounds)
            duals[trucks.rows] = trucks.duals * (self._weight / self.scales.cost_unit)
        duals[self._rows] = vertex.duals
        if self._capped.size:
            reduced, floors = vertex.reduced()[self._capped], bounds[0][self._cap_rows]
            duals[self._cap_rows] = np.where((reduced < 0) | (floors > 0), reduced, 0)
        return Vertex(vertex.values, duals, vertex.reduced)

    def _bound_capped(self, bounds: tuple[Floats, Floats]) -> None:
        columns, lp = self._capped, self._lp
        floors = np.where(np.isin(columns, self._free), -np.inf, 0)
        lower, upper = np.maximum(bounds[0][self._cap_rows], floors), bounds[1][self._cap_rows]
        if (changed := (lower != lp.lower[columns]) | (upper != lp.upper[columns])).any():
            lp.set_bounds(columns[changed], lower[changed], upper[changed])

    def _solve_feasible(self, bounds: tuple[Floats, Floats], clock: Clock) -> Vertex:
        vertex = self._solve(bounds, clock)
        if vertex is None:
            raise SolverError("The solver lost a feasible plan to rounding errors.")
        return vertex

    def _price(self, vertex: Vertex) -> Ints:
        """New routes that would lower the cost."""
        duals = vertex.duals[: self.program.row_count] * self.scales.cost_unit
        noise = self.scales.rate_noise(duals) / 8
        known = self._feasible_duals
        if self._weight == 1 and known.size and np.abs(duals - known).max() < noise / 32:
            return np.empty(0, np.intp)
        ids, reduced = self.program.below(duals, -noise, self._weight, self._most_priced)
        new = ~self._holds(ids)
        if self._weight == 1 and not new.any():
            self._feasible_duals = duals
        return best_per_item(self.program, ids[new], reduced[new], depth=2)

    def _make_feasible(self, bounds: tuple[Floats, Floats], unit: float) -> Vertex:
        """Bring in routes until no bound is missed.

        At first the real costs count a little, which brings in good routes and breaks ties. Only
        with them left out does a remaining gap prove that no plan exists.
        """
        self._add_gaps()
        self._lp.set_bounds(self._gaps, 0, np.inf)
        if self._is_interior:
            self._lp.start_inside()
        costs = self.program.costs
        try:
            sample = np.abs(costs.values[costs.sample])
            usual = min(float(np.median(sample)) if sample.size else 0.0, HUGE * self.scales.cost)
            for weight in (self.scales.cost_unit / (100 * max(usual, self.scales.cost)), 0.0):
                self._set_weight(weight)
                try:
                    vertex = self._close_gaps(bounds)
                except SolverError:  # a long enough path can cost more than the gap that it fills
                    if not weight:
                        raise
                    continue
                short = vertex.values[self._gaps]
                if short.max() <= TOLERANCE:
                    break
            else:
                short = np.where(short > TOLERANCE, short * unit, 0)
                missed = np.bincount(self._gap_rows, short, self._size).astype(float)
                raise Shortage(missed, vertex.duals)
        finally:
            self._lp.set_bounds(self._gaps, 0, 0)
            self._set_weight(1.0)
        return self._solve_feasible(bounds, self._clock.overtime())

    def _close_gaps(self, bounds: tuple[Floats, Floats]) -> Vertex:
        while True:
            vertex = self._solve_feasible(bounds, self._clock.overtime())
            if vertex.values[self._gaps].max() <= TOLERANCE:
                return vertex
            if not (entering := self._price(vertex)).size:
                return vertex
            self.add(entering)

    def _set_weight(self, weight: float) -> None:
        self._weight = weight
        self._lp.set_costs(self._columns, self._scaled_costs(self._ids))
        # A closed gap can stay in the basis, where any cost of its own would leak into the duals.
        self._lp.set_costs(self._gaps, float(weight != 1))
