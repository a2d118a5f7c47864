"""A dual simplex method for a right-hand side that moves.

With the basic columns B, raising some rows by θ each (the vector a) gives

    amounts + θ × change,   B change = a,   rate = duals · a,   where Bᵀ duals = the basic costs.

`aim` exchanges basic columns that stand at a bound until the plan can move so, and `advance` moves
it. The plan stays optimal throughout. Callers check what it gives, and have HiGHS to fall back on:
where rounding gets in the way, it raises SolverError.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.lp.certificate import row_noise
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.parametric.bounded import Bounded
from dtp_xl.core.lp.parametric.columns import Extras, PivotColumns
from dtp_xl.core.lp.parametric.factor import Factorization, uncovered_rows
from dtp_xl.core.lp.route_lp import HUGE, Optimum
from dtp_xl.core.model.program import Program, Side
from dtp_xl.errors import SolverError

ZERO = 1e-9  # for coefficients, which are near 1
SMALLEST_PIVOT = 1e-7
FEWEST_ROUTES = 300  # with fewer, an LP for each question is fast enough
MOST_LIMITS = 60_000  # each is a row here, while HiGHS gets only those that it needs


def suits_pivoting(program: Program, start: Checked) -> bool:
    """Beside the duals of a huge cost that must be paid, ordinary rates would look like 0."""
    few_limits = program.shared_limit_count <= MOST_LIMITS
    is_ordinary = np.abs(start.optimum.duals).max() <= HUGE * start.scales.cost
    return bool(few_limits and is_ordinary and program.values.size >= FEWEST_ROUTES)


class Basis:
    """Each of the `counted` sides gets a row after the program's: by how much its total rises."""

    def __init__(
        self,
        program: Program,
        start: Checked,
        bounds: tuple[Floats, Floats],
        counted: Sequence[Side] = (),
    ) -> None:
        plan, scales, bounded = start.optimum, start.scales, Bounded.of(program, bounds[1])
        program, lower, upper = bounded.program, *(side[bounded.rows] for side in bounds)
        self._bounded, self._scales, self._amount_noise = bounded, scales, 20 * scales.amount_noise
        use, duals = program.use(plan.ids, plan.amounts), plan.duals[bounded.rows]
        close = row_noise(program, plan.ids, plan.amounts, scales)
        extras, self._wanted, loose = Extras.slacks(use, close, lower, upper, counted)
        self.duals = np.append(duals, extras.lowest_duals(duals, counted))
        self.size = self.duals.size
        is_full = plan.amounts >= bounded.most[plan.ids] - self._amount_noise
        ids = plan.ids[~is_full]
        basic = np.append(loose, extras.size + np.arange(ids.size))
        rows = uncovered_rows(
            PivotColumns(bounded, extras, ids).entries(basic), basic.size, self.size
        )
        # Stand-ins complete the basis. They stay at 0, and cost what keeps the duals as they are.
        self._basic = np.concatenate([loose, extras.size + np.arange(rows.size)])
        extras = extras.with_stand_ins(rows, self.duals[rows])
        self._basic = np.append(self._basic, extras.size + ids)
        self._full = extras.size + plan.ids[is_full]  # the others that are at their upper bounds
        self._columns = PivotColumns.around(bounded, extras, self.duals, plan.ids, self.size + 500)
        self._upper = self._columns.upper[self._columns.places(self._basic)]
        self._rows, self._change, self._amounts = np.empty(0, np.intp), *np.zeros((2, self.size))
        self._stuck = np.empty(0, np.intp)
        self.pivots = self._screened_at = 0
        self._factor = Factorization(self.size)
        self._refactor()
        self._find_stuck()

    @property
    def cost(self) -> float:
        return float((self._costs * self._amounts).sum()) + self._cost_of_full

    @property
    def path(self) -> tuple[Ints, Floats]:
        """The columns that the aim changes, and by how much per unit."""
        first = self._columns.extras.size
        places = ((np.abs(self._change) > ZERO) & (self._basic >= first)).nonzero()[0]
        places = places[self._basic[places].argsort()]
        return self._basic[places] - first, self._change[places]

    @property
    def moving_rows(self) -> Ints:
        """The rows with a range whose use the aim changes."""
        extras = self._columns.extras
        slacks = self._basic[(np.abs(self._change) > ZERO) & (self._basic < extras.size)]
        return np.sort(self._bounded.rows[extras.rows[slacks]])

    def snapshot(self) -> Callable[[], Optimum]:
        """The plan as it is now, to be worked out if it is ever asked for."""
        bounded, first = self._bounded, self._columns.extras.size
        used = ((self._amounts > self._amount_noise) & (self._basic >= first)).nonzero()[0]
        basic, amounts, full, duals = self._basic[used], self._amounts[used], self._full, self.duals

        def plan() -> Optimum:
            own_full = full[full >= first] - first
            ids = np.append(basic - first, own_full)
            order, own = ids.argsort(), np.append(amounts, bounded.most[own_full])
            return Optimum(ids[order], own[order], bounded.all_duals(duals, own_full))

        return plan

    def aim(self, rows: Ints, enough: float = math.inf) -> Floats | None:
        """Get ready to raise these rows together. Their duals then add up to the true rate.

        It gives up once they add up to `enough`. If the rows cannot rise, it returns the proof: a
        figure per row that gives them a positive sum, and no column one.
        """
        if rows.tobytes() != self._rows.tobytes():
            self._rows, self._change = rows, self._factor.solve(rows, np.ones(rows.size))
        for _ in range(10 * self.size + 100):
            change = self._change[self._stuck]
            blocked = np.maximum(self._at_floor * -change, self._at_top * change)
            if not blocked.size or blocked[worst := blocked.argmax()] <= ZERO:
                return None
            if enough < math.inf and self.duals[rows].sum() >= enough:
                return None
            if (proof := self._pivot(int(worst), rises=change[worst] > 0)) is not None:
                return proof
        raise SolverError("The pivots went round in a circle.")

    def reach(self) -> tuple[float, int, int]:
        """How far the aim can be followed; and the column or the row that ends it, or else -1."""
        places = (np.abs(self._change) > ZERO).nonzero()[0]
        change, amounts = self._change[places], self._amounts[places]
        lengths = np.where(change < 0, -amounts, self._upper[places] - amounts) / change
        if not places.size or lengths[first := lengths.argmin()] == math.inf:
            return math.inf, -1, -1
        length, extras = float(lengths[first]), self._columns.extras
        if (number := self._basic.item(places[first])) < extras.size:
            return length, -1, self._bounded.rows.item(extras.rows[number])
        if change[first] > 0:
            return length, -1, self._bounded.cap_rows.item(number - extras.size)
        return length, number - extras.size, -1

    def advance(self, theta: float) -> None:
        self._amounts += theta * self._change
        self._wanted[self._rows] += theta
        self._find_stuck()

    def _find_stuck(self) -> None:
        """The basic columns that stand at a bound."""
        amounts, noise = self._amounts, self._amount_noise
        self._stuck = (np.minimum(amounts, self._upper - amounts) <= noise).nonzero()[0]
        own, upper = amounts[self._stuck], self._upper[self._stuck]
        self._at_floor, self._at_top = own <= noise, upper - own <= noise
        amounts[self._stuck] = np.where(self._at_floor, 0.0, upper)

    def _refactor(self) -> None:
        """Work out the amounts and the duals afresh, so that rounding errors do not pile up."""
        columns = self._columns
        places = columns.places(self._basic)
        self._factor.renew(columns.entries(places))
        self._costs = columns.costs[places]
        full = columns.places(self._full)
        rest = self._wanted - columns.use(full, columns.upper[full])
        self._cost_of_full = float(columns.costs[full] @ columns.upper[full])
        amounts = self._factor.solve(np.arange(self.size), rest)
        amounts[self._stuck] = self._amounts[self._stuck]
        self._amounts, self.duals = amounts, self._factor.duals(self._costs)
        self._price()
        outside = np.maximum(-amounts, amounts - self._upper).max()
        wrong = (self._ways * self._reduced).min(initial=0)
        if outside > 1e3 * self._amount_noise or wrong < -16 * self._rate_noise:
            raise SolverError("The basis was lost to rounding errors.")

    def _price(self) -> None:
        columns = self._columns
        self._rate_noise = self._scales.rate_noise(self.duals) / 16
        self._reduced = columns.costs - columns.sums(self.duals)
        self._ways = (columns.upper > 0).astype(float)  # in which each column may move
        self._ways[columns.places(self._full)] = -1
        self._ways[columns.places(self._basic)] = 0

    def _pivot(self, stuck: int, rises: bool) -> Floats | None:
        if self._factor.is_full:
            self._refactor()
            self._change = self._factor.solve(self._rows, np.ones(self._rows.size))
            return None
        place = self._stuck.item(stuck)
        row = self._factor.row(place)
        towards = row if rises else -row  # the way in which the duals go
        entering, step, sums = self._entering(towards)
        if not self._columns.covers(self.duals + step * towards if entering >= 0 else None):
            step = step if entering >= 0 else self._first_step(towards)
            if step < math.inf:
                self._screen(self.duals + step * towards)
                entering, step, sums = self._entering(towards)
        if entering < 0:
            return towards
        columns = self._columns
        solved = self._factor.solve(*columns.column(entering))
        if abs(abs(solved[place]) - abs(sums[entering])) > 1e-6 * abs(sums[entering]):
            raise SolverError("The basis was lost to rounding errors.")
        self.duals = self.duals + step * towards
        self._reduced -= step * sums
        self._factor.replace(place, solved, row)
        moved = self._change[place] / solved[place]
        self._change -= moved * solved
        self._change[place] = moved
        self._exchange(stuck, entering, rises)
        self.pivots += 1
        return None

    def _entering(self, towards: Floats) -> tuple[int, float, Floats]:
        """The column whose reduced cost reaches 0 first, or -1; when; and each column's sum."""
        sums = self._columns.sums(towards)
        speeds = sums * self._ways
        places = (speeds > SMALLEST_PIVOT).nonzero()[0]
        if not places.size:
            return -1, math.inf, sums
        speeds = speeds[places]
        steps = self._reduced[places] / sums[places]
        # Of those that tie within rounding, the largest pivot is the safest (Harris's rule).
        latest = steps + self._rate_noise / speeds
        first = (speeds * (steps <= max(latest.item(latest.argmin()), 0.0))).argmax()
        return places.item(first), max(steps.item(first), 0.0), sums

    def _first_step(self, towards: Floats) -> float:
        """When the reduced cost of a column outside the screen reaches 0."""
        program = self._columns.program
        rows = slice(program.row_count)
        ids, sums = program.below(towards[rows], -SMALLEST_PIVOT, weight=0.0)
        steps = program.reduced(ids, self.duals[rows]) / -sums
        is_outside = ~np.isin(self._columns.extras.size + ids, self._columns.numbers)
        return float(steps[is_outside].min(initial=np.inf))

    def _screen(self, centre: Floats) -> None:
        """Choose the columns anew, and more of them if the last choice did not pay for itself."""
        old = self._columns
        spent = (self.pivots - self._screened_at - 8) * old.costs.size  # on pricing them
        has_paid = spent > old.program.values.size / 3 + 100_000
        wanted = old.wanted * 5 // 6 if has_paid else old.wanted * 5 // 4
        kept = np.append(self._basic, self._full) - old.extras.size
        self._columns = PivotColumns.around(
            self._bounded, old.extras, centre, kept[kept >= 0], wanted
        )
        self._screened_at = self.pivots
        self._price()

    def _exchange(self, stuck: int, entering: int, rises: bool) -> None:
        columns, place = self._columns, self._stuck.item(stuck)
        old, new = self._basic.item(place), columns.numbers.item(entering)
        upper, from_top = columns.upper.item(entering), self._ways[entering] < 0
        if self._upper[place] > 0:
            self._ways[columns.numbers.searchsorted(old)] = -1 if rises else 1
            if rises:
                self._full = np.append(self._full, old)
                self._cost_of_full += self._costs.item(place) * self._upper.item(place)
        if from_top:
            self._full = self._full[self._full != new]
            self._cost_of_full -= columns.costs.item(entering) * upper
        self._ways[entering] = 0
        self._basic[place], self._costs[place] = new, columns.costs[entering]
        self._upper[place], self._amounts[place] = upper, upper if from_top else 0.0
        self._at_floor[stuck], self._at_top[stuck] = not from_top, from_top
