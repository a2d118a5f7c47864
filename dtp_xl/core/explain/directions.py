"""What the first unit of a change really costs, from a plan that may be degenerate.

A dual only bounds that. The true rate is min c·δ, where δ is free on the columns in use and at
least 0 on the others, and each row that is at a bound may move only away from it.
"""

import math
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, sparse, stacked, tidy, tidy_one, times, union
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.highs import Bounds, Highs, Status
from dtp_xl.core.plan import Plan
from dtp_xl.errors import SolverError

MOST_ROWS = 10_000  # at a bound; with many more, the advice would take longer than the plan
MOST_ROUNDS = 30
FEW_COLUMNS = 2000
TOLERANCE = 1e-9
WIDEST_COSTS = 1e6  # times the usual cost; beside a dearer one, the others are lost in rounding
OUT_OF_REACH = 1e6  # times the dearest column in use: the price of not making the change at all


@dataclass(frozen=True)
class Direction:
    """`rate` is the change in cost for one unit, and holds for at least `reach` units.

    `gains` has each row's change for one unit.
    """

    rate: float
    reach: float
    gains: Floats
    is_whole: bool


class Directions:
    """From an optimal plan, within these bounds. Trucks stay as they are."""

    def __init__(self, plan: Plan, lower: Floats, upper: Floats, clock: Clock) -> None:
        program = plan.decided.program
        self._use = program.use(plan.ids, plan.amounts)
        self._plan, self._lower, self._upper, self._clock = plan, lower, upper, clock
        near = TOLERANCE * (program.traffic(plan.ids, plan.amounts) + np.median(plan.amounts))
        self.at_lower: Bools = self._use - lower <= near
        self.at_upper: Bools = upper - self._use <= near
        is_held = np.zeros(program.values.size, bool)
        for trucks in plan.model.trucks:
            is_held[trucks.ids] = True
        self._program = program.without(is_held)
        self._used = plan.ids[~is_held[plan.ids]]
        sizes = np.abs(program.values[self._used])
        self._unit = float(np.quantile(sizes[sizes > 0], 0.25)) if sizes.any() else 1.0
        self._dearest = max(float(sizes.max(initial=0)) / self._unit, 1.0)
        self._ids = union(self._used, self._cheapest(plan.duals, np.inf))

    def check(self) -> None:
        """Fails if fractions would beat the plan, as they can one in whole units."""
        least, most = self._cone()
        self._cheapest_direction(least, most, np.zeros(least.size))

    def relaxing(self, row: int, step: float) -> Direction | None:
        """With this row's bound moved outwards by the signed `step`."""
        least, most = self._cone()
        if step > 0:
            most[row] = step
        else:
            least[row] = step
        return self._cheapest_direction(least, most, np.zeros(least.size))

    def raising(self, rows: Ints, held: Ints) -> Direction | None:
        """With one unit more on `rows` together, and none on `held`."""
        least, most = self._cone()
        most[held] = 0
        counted = np.zeros(least.size)
        counted[rows] = 1
        return self._cheapest_direction(least, most, counted)

    def _cone(self) -> Bounds:
        return np.where(self.at_lower, 0, -np.inf), np.where(self.at_upper, 0, np.inf)

    def _cheapest(self, duals: Floats, limit: float) -> Ints:
        """The open columns with the lowest reduced costs under the limit."""
        ids, costs = np.empty(0, np.intp), np.empty(0)
        for first, block in self._program.reduced_blocks(duals):
            places = np.flatnonzero(block < limit)
            ids, costs = np.append(ids, first + places), np.append(costs, block[places])
            if ids.size > FEW_COLUMNS:
                kept = costs.argpartition(FEW_COLUMNS)[:FEW_COLUMNS]
                ids, costs, limit = ids[kept], costs[kept], float(costs[kept].max())
        return ids

    def _cheapest_direction(self, least: Floats, most: Floats, counted: Floats) -> Direction | None:
        """By column generation. None if no change raises the `counted` rows."""
        rows = np.flatnonzero((least > -np.inf) | (most < np.inf))
        if rows.size > MOST_ROWS or self._dearest > WIDEST_COSTS:
            raise SolverError("There are too many rows, or the costs span too much.")
        wanted = float(counted.any())
        bounds = np.append(least[rows], wanted), np.append(most[rows], wanted)
        for _ in range(MOST_ROUNDS):
            ids = self._ids
            lp = self._lp(rows, counted, bounds)
            if self._clock.expired or lp.run(self._clock) is not Status.OPTIMAL:
                raise lp.failure()
            (*change, lacking), prices = lp.solution.values().tolist(), lp.solution.duals()
            duals = counted * prices[-1]
            duals[rows] += prices[:-1]
            self._ids = union(ids, self._cheapest(self._unit * duals, -1e-7 * self._unit))
            if self._ids.size == ids.size:
                return None if lacking > 1e-6 else self._direction(ids, tidy(change, 1e5))
        raise SolverError("The cheapest direction was not found.")

    def _lp(self, rows: Ints, counted: Floats, bounds: Bounds) -> Highs:
        """The last row is the sum of the counted ones, and the last column makes up for it."""
        ids, entries = self._ids, self._program.entries(self._ids)
        width = ids.size + 1
        matrix = sparse(entries.values, entries.rows, entries.columns, (counted.size, width))
        sums = np.append(times(matrix.T.tocsc(), counted)[:-1], 1.0)
        total = sparse(sums, np.zeros(width), np.arange(width), (1, width))
        floors = np.append(np.where(np.isin(ids, self._used), -np.inf, 0.0), 0.0)
        tight = matrix.tocsr()[rows].tocsc()
        costs = np.append(self._program.values[ids] / self._unit, OUT_OF_REACH * self._dearest)
        return Highs.of(costs, stacked([tight, total]), bounds, (floors, np.full(width, np.inf)))

    def _direction(self, ids: Ints, change: Floats) -> Direction:
        plan, gains = self._plan, tidy(self._program.use(ids, change), 1e5)
        falls = change < 0
        rise = np.where(self.at_upper, np.inf, self._upper - self._use)
        fall = np.where(self.at_lower, np.inf, self._use - self._lower)
        rooms = [
            plan.amounts[plan.ids.searchsorted(ids[falls])] / -change[falls],
            rise[gains > 0] / gains[gains > 0],
            fall[gains < 0] / -gains[gains < 0],
        ]
        paid = self._program.values[ids] * change
        return Direction(
            tidy_one(math.fsum(paid.tolist()), 1e3 * np.abs(paid).sum()),
            tidy_one(np.concatenate(rooms).min(initial=np.inf)),
            gains,
            bool((change == np.rint(change)).all()),
        )
