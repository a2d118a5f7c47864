"""Column generation: solve on a few routes, price all the others, add the best, and repeat.

An optimum uses about as many routes as there are items, so most routes never enter the LP.
"""

from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.highs import TOLERANCE, ColdLp, Lp, Vertex, WarmLp
from dtp_xl.core.lp.scales import Scales
from dtp_xl.core.model.costs import RouteCosts
from dtp_xl.errors import SolverError

COLD_ROUTES = 100  # up to here, a restart saves less than importing highspy costs
WHOLE_ROUTES = 2000  # up to here, all routes go in at once
INTERIOR_ITEMS = 800  # from here on, for d > 2, an interior point finds the first basis soonest
HUGE = 1e6  # this many times the usual cost: such a route goes in only when it is needed


@dataclass(frozen=True)
class Optimum:
    """Amounts on routes with their duals. `proven` is False if time ran out first."""

    ids: Ints
    amounts: Floats
    duals: Floats
    proven: bool = True
    flow_dual: float = 0.0
    pushed: float = 0.0


class Shortage(Exception):  # noqa: N818
    """No plan meets the lower bounds. `short` is the least that is missing, per item.

    `proof` gives no open route a positive sum, so no margins with a positive sum can be met.
    """

    def __init__(self, short: Floats, proof: Floats) -> None:
        super().__init__()
        self.short, self.proof = short, proof


def best_per_item(costs: RouteCosts, ids: Ints, scores: Floats, depth: int) -> Ints:
    """Those of `ids` that are among the `depth` lowest scores of some item."""
    if ids.size <= costs.item_count:
        return ids
    # Ties are broken at random: otherwise every item picks the same partner.
    spread = 1e-9 * (np.abs(scores).mean() or 1.0)
    scores = scores + spread * np.random.default_rng(ids.size).random(ids.size)
    columns = np.ascontiguousarray(costs.routes(ids).T)
    for _ in range(depth):
        for column, size in zip(columns, costs.shape, strict=True):
            lowest = np.full(size, np.inf)
            np.minimum.at(lowest, column, scores)
            scores[scores == lowest[column]] = np.inf
    chosen: Ints = ids[scores == np.inf]
    return chosen


class RouteLp:
    """The LP over all routes, of which only the useful ones are ever columns."""

    def __init__(
        self, costs: RouteCosts, scales: Scales, clock: Clock, start: Ints, flow_row: bool = False
    ) -> None:
        self.costs, self.scales, self._clock, self._flow_row = costs, scales, clock, flow_row
        rows = costs.item_count + flow_row
        interior = len(costs.shape) > 2 and costs.item_count >= INTERIOR_ITEMS
        self._lp: Lp = ColdLp(rows) if costs.values.size <= COLD_ROUTES else WarmLp(rows, interior)
        self._gaps = self._lp.add_columns(np.arange(rows)[:, None], np.zeros(rows), upper=0)
        self._ids, self._columns = np.empty(0, np.intp), np.empty(0, np.intp)
        self._free, self._push = np.empty(0, np.intp), np.empty(0, np.intp)
        self._weight = 1.0
        self._feasible_duals = np.empty(0)
        if costs.values.size <= WHOLE_ROUTES:
            self.add(np.flatnonzero(costs.values < HUGE * scales.cost))
        self.add(start)

    @property
    def ids(self) -> Ints:
        return self._ids

    def add(self, ids: Ints) -> None:
        ids = np.unique(ids[~self._holds(ids)])
        if not ids.size:
            return
        rows = self.costs.items(ids)
        if self._flow_row:
            rows = np.column_stack([rows, np.full(ids.size, self.costs.item_count)])
        columns = self._lp.add_columns(rows, self._scaled_costs(ids), np.inf)
        places = np.searchsorted(self._ids, ids)
        self._ids = np.insert(self._ids, places, ids)
        self._columns = np.insert(self._columns, places, columns)

    def allow_negative(self, ids: Ints) -> None:
        """Let these routes, and no others, take amounts below zero."""
        self.add(ids)
        columns = self._columns[np.searchsorted(self._ids, ids)]
        self._lp.set_bounds(np.setdiff1d(self._free, columns, True), 0, np.inf)
        self._lp.set_bounds(np.setdiff1d(columns, self._free, True), -np.inf, np.inf)
        self._free = columns

    def allow_push(self, items: Ints, room: float, toll: float) -> None:
        """Let the margins of these items, and no others, rise together at `toll` per unit."""
        self._lp.set_bounds(self._push, 0, 0)
        cost = np.array([toll / self.scales.cost_unit])
        self._push = self._lp.add_columns(items[None], cost, room / self.scales.amount_unit, -1.0)

    def solve(
        self,
        lower: Floats,
        upper: Floats,
        amount_unit: float | None = None,
        spare: Ints | None = None,
        finish: bool = False,
    ) -> Optimum:
        """The optimum over all routes. Raises Shortage if there is none.

        `spare` are routes to try first if the LP has no feasible plan; `finish` ignores the clock.
        """
        unit = amount_unit or self.scales.amount_unit
        # A row that is merely "0 or more" gets no lower bound, so that its dual has one sign.
        bounds = np.where((lower == 0) & (upper > 0), -np.inf, lower / unit), upper / unit
        vertex = self._lp.solve(*bounds)
        if vertex is None and spare is not None and spare.size:
            self.add(spare)
            vertex = self._lp.solve(*bounds)
        vertex = vertex or self._make_feasible(bounds, unit)
        while (entering := self._price(vertex)).size and (finish or not self._clock.expired):
            self.add(entering)
            vertex = self._solve_feasible(bounds)
        values = vertex.values[self._columns]
        used = np.abs(values) > TOLERANCE
        duals = vertex.duals * self.scales.cost_unit
        return Optimum(
            self._ids[used],
            values[used] * unit,
            duals[: self.costs.item_count],
            proven=not entering.size,
            flow_dual=float(duals[self.costs.item_count :].sum()),
            pushed=float(vertex.values[self._push].sum()) * unit,
        )

    def _holds(self, ids: Ints) -> np.ndarray:
        if not self._ids.size:
            return np.zeros(ids.size, bool)
        places = np.minimum(np.searchsorted(self._ids, ids), self._ids.size - 1)
        held: np.ndarray = self._ids[places] == ids
        return held

    def _scaled_costs(self, ids: Ints) -> Floats:
        return self.costs.values[ids] * (self._weight / self.scales.cost_unit)

    def _solve_feasible(self, bounds: tuple[Floats, Floats]) -> Vertex:
        vertex = self._lp.solve(*bounds)
        if vertex is None:
            raise SolverError("The solver lost a feasible plan to rounding errors.")
        return vertex

    def _item_duals(self, vertex: Vertex) -> Floats:
        duals = vertex.duals[: self.costs.item_count] * self.scales.cost_unit
        if self._flow_row:
            duals[: self.costs.shape[0]] += vertex.duals[-1] * self.scales.cost_unit
        return duals

    def _price(self, vertex: Vertex) -> Ints:
        """New routes that would lower the cost."""
        duals = self._item_duals(vertex)
        noise = self.scales.rate_noise(duals) / 8
        known = self._feasible_duals
        if self._weight == 1 and known.size and np.abs(duals - known).max() < noise / 32:
            return np.empty(0, np.intp)
        most = max(20_000, 10 * self.costs.item_count)
        ids, reduced = self.costs.below(duals, -noise, self._weight, most)
        new = ~self._holds(ids)
        if self._weight == 1 and not new.any():
            self._feasible_duals = duals
        return best_per_item(self.costs, ids[new], reduced[new], depth=2)

    def _make_feasible(self, bounds: tuple[Floats, Floats], unit: float) -> Vertex:
        """Bring in routes until no lower bound is missed.

        At first the real costs count a little, which brings in good routes and breaks ties. Only
        with them left out does a remaining gap prove that no plan exists.
        """
        self._lp.set_bounds(self._gaps, 0, np.inf)
        try:
            sample = np.abs(self.costs.values[self.costs.sample])
            usual = min(float(np.median(sample)) if sample.size else 0.0, HUGE * self.scales.cost)
            for weight in (self.scales.cost_unit / (100 * max(usual, self.scales.cost)), 0.0):
                self._set_weight(weight)
                while True:
                    vertex = self._solve_feasible(bounds)
                    short = vertex.values[self._gaps]
                    if short.max() <= TOLERANCE or not (entering := self._price(vertex)).size:
                        break
                    self.add(entering)
                if short.max() <= TOLERANCE:
                    break
            else:
                raise Shortage(np.where(short > TOLERANCE, short * unit, 0), vertex.duals)
        finally:
            self._lp.set_bounds(self._gaps, 0, 0)
            self._set_weight(1.0)
        return self._solve_feasible(bounds)

    def _set_weight(self, weight: float) -> None:
        self._weight = weight
        self._lp.set_costs(self._columns, self._scaled_costs(self._ids))
        # A closed gap can stay in the basis, where any cost of its own would leak into the duals.
        self._lp.set_costs(self._gaps, float(weight != 1))
