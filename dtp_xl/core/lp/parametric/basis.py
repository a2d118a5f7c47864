"""A dual simplex method for a right-hand side that moves.

`aim` exchanges basic columns that stand at a bound until the plan can move as asked, and `advance`
moves it. The plan stays optimal throughout. Callers check what it gives, and have HiGHS to fall
back on: where rounding gets in the way, it raises SolverError.
"""

import math
from collections.abc import Sequence

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.lp.certificate import row_noise
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.parametric.columns import Columns, Extras
from dtp_xl.core.lp.parametric.factor import Factor, uncovered_rows
from dtp_xl.core.lp.route_lp import HUGE
from dtp_xl.core.model.program import Program, Side
from dtp_xl.errors import SolverError

ZERO = 1e-9  # for coefficients, which are near 1
SMALLEST_PIVOT = 1e-7
FEWEST_ROUTES = 300  # with fewer, an LP for each question is fast enough
MOST_LIMITS = 60_000  # each is a row here, while HiGHS gets only those that it needs


def suits_pivoting(program: Program, start: Checked) -> bool:
    """Beside the duals of a huge cost that must be paid, ordinary rates would look like 0."""
    few_limits = program.row_count <= program.place_count + MOST_LIMITS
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
        plan, scales = start.optimum, start.scales
        self._scales, self._amount_noise = scales, 20 * scales.amount_noise
        use = program.use(plan.ids, plan.amounts)
        close = row_noise(program, plan.ids, plan.amounts, scales)
        extras, self._wanted, loose = Extras.slacks(use, close, *bounds, counted)
        self.duals = np.append(plan.duals, extras.lowest_duals(plan.duals, counted))
        self.size = self.duals.size
        known = Columns(program, extras, plan.ids)
        basic = np.append(loose, extras.size + np.arange(plan.ids.size))
        rows = uncovered_rows(known.entries(basic), basic.size, self.size)
        # Stand-ins complete the basis. They stay at 0, and cost what keeps the duals as they are.
        self._basic = np.concatenate([loose, extras.size + np.arange(rows.size)])
        extras = extras.with_stand_ins(rows, self.duals[rows])
        self._basic = np.append(self._basic, extras.size + plan.ids)
        self._columns = Columns.around(program, extras, self.duals, plan.ids, self.size + 500)
        self._at_upper = np.zeros(extras.size, bool)
        self._upper = np.append(extras.upper, np.inf)[np.minimum(self._basic, extras.size)]
        self._rows, self._change, self._amounts = np.empty(0, np.intp), *np.zeros((2, self.size))
        self._stuck = np.empty(0, np.intp)
        self.pivots = self._screened_at = 0
        self._refactor()
        self._find_stuck()

    @property
    def cost(self) -> float:
        return float(self._costs @ self._amounts)

    @property
    def plan(self) -> tuple[Ints, Floats]:
        return self._on_routes(self._amounts, self._amount_noise)

    @property
    def path(self) -> tuple[Ints, Floats]:
        """The columns that the aim changes, and by how much per unit."""
        return self._on_routes(self._change, ZERO)

    def lowest_reduced(self, duals: Floats) -> float:
        """As the program would find over all its columns, if that is 0 or less."""
        return self._columns.lowest_reduced(duals)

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
        return float(lengths[first]), *self._columns.meaning(self._basic.item(places[first]))

    def advance(self, theta: float) -> None:
        self._amounts += theta * self._change
        self._wanted[self._rows] += theta
        self._find_stuck()

    def _on_routes(self, values: Floats, noise: float) -> tuple[Ints, Floats]:
        first = self._columns.extras.size
        places = np.flatnonzero((np.abs(values) > noise) & (self._basic >= first))
        places = places[self._basic[places].argsort(kind="stable")]  # quick when nearly sorted
        return self._basic[places] - first, values[places]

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
        self._factor, self._costs = (
            Factor(columns.entries(places), self.size),
            columns.costs[places],
        )
        topped = np.flatnonzero(self._at_upper)
        rest = self._wanted - columns.use(topped, columns.extras.upper[topped])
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
        self._ways = np.ones(columns.costs.size)  # in which each column may move
        self._ways[: self._at_upper.size] = np.where(self._at_upper, -1, columns.extras.upper > 0)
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
        """When the reduced cost of any column reaches 0, in the screen or not."""
        program = self._columns.program
        rows = slice(program.row_count)
        ids, sums = program.below(towards[rows], -SMALLEST_PIVOT, weight=0.0)
        steps = program.reduced(ids, self.duals[rows]) / -sums
        return float(steps.min(initial=np.inf))

    def _screen(self, centre: Floats) -> None:
        """Choose the columns anew, and more of them if the last choice did not pay for itself."""
        old = self._columns
        spent = (self.pivots - self._screened_at - 8) * old.costs.size  # on pricing them
        has_paid = spent > old.program.values.size / 3 + 100_000
        wanted = old.wanted * 5 // 6 if has_paid else old.wanted * 5 // 4
        first = old.extras.size
        basic = self._basic[self._basic >= first] - first
        self._columns = Columns.around(old.program, old.extras, centre, basic, wanted)
        self._screened_at = self.pivots
        self._price()

    def _exchange(self, stuck: int, entering: int, rises: bool) -> None:
        columns, place = self._columns, self._stuck.item(stuck)
        old, new, first = (
            self._basic.item(place),
            columns.numbers.item(entering),
            columns.extras.size,
        )
        if self._upper[place] > 0:
            self._ways[columns.numbers.searchsorted(old)] = -1 if rises else 1
            if rises:
                self._at_upper[old] = True
        from_top = self._ways[entering] < 0
        upper = columns.extras.upper.item(new) if new < first else math.inf
        if from_top:
            self._at_upper[new] = False
        self._ways[entering] = 0
        self._basic[place], self._costs[place] = new, columns.costs[entering]
        self._upper[place], self._amounts[place] = upper, upper if from_top else 0.0
        self._at_floor[stuck], self._at_top[stuck] = not from_top, from_top
