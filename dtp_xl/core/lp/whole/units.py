"""Plans with whole amounts on some or all columns, sought among the columns that can matter."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, is_whole, sparse, stacked
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.certificate import check_rows
from dtp_xl.core.lp.optimize import Checked, Unproven, optimize
from dtp_xl.core.lp.route_lp import HUGE, WHOLE_ROUTES, Shortage
from dtp_xl.core.lp.scales import Scales
from dtp_xl.core.lp.start import near_routes
from dtp_xl.core.lp.stopgap import filled_up
from dtp_xl.core.lp.whole.loads import with_load_counts
from dtp_xl.core.lp.whole.milp import Milp, limited, search
from dtp_xl.core.model.program import Program
from dtp_xl.errors import SolverError

MOST_COLUMNS = 200_000

Amounts: TypeAlias = tuple[Ints, Floats]


class NoWholePlanError(Exception):
    """It is proven that no plan has whole amounts where it must."""


def whole_bounds(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    return np.ceil(lower * (1 - 1e-14) - 1e-9) + 0.0, np.floor(upper * (1 + 1e-14) + 1e-9)


@dataclass(frozen=True, eq=False)
class WholeProblem:
    """`whole` marks the columns that take whole amounts."""

    program: Program
    lower: Floats
    upper: Floats
    whole: Bools

    def holds_for(self, ids: Ints, amounts: Floats) -> bool:
        return is_whole(amounts[self.whole[ids]])

    def optimum(
        self, relaxed: Checked, clock: Clock, plan: Amounts | None = None, known: float = -math.inf
    ) -> Checked:
        """The cheapest whole plan, given the fractional optimum and perhaps a whole plan to beat.

        A plan with a whole unit on a column costs at least the fractional optimum plus that
        column's reduced cost. So only the columns with a reduced cost below the gap can matter.
        `known` is a bound on the cost from an earlier search.
        """
        program, optimum, scales = self.program, relaxed.optimum, relaxed.scales
        floor = program.total(optimum.ids, optimum.amounts) - relaxed.certificate.gap
        noise = scales.cost_noise(floor) + 1e-6 * scales.cost_unit
        bound, why = floor, relaxed.why_unproven
        if self.holds_for(optimum.ids, optimum.amounts):
            rounded = np.where(self.whole[optimum.ids], np.rint(optimum.amounts), optimum.amounts)
            plan = optimum.ids, rounded
        elif plan is not None and program.total(*plan) <= known + noise:
            bound = known
        else:
            clock = limited(clock)
            plan = plan or self._rounded(relaxed, clock)
            ids = self._first_columns(relaxed)
            while plan is None or not clock.expired:
                ids = np.union1d(ids, optimum.ids if plan is None else plan[0])
                found, inner_bound = self._search(ids, scales, clock, plan)
                if found and (plan is None or program.total(*found) < program.total(*plan)):
                    plan = found
                worth = math.inf if plan is None else program.total(*plan) - floor
                others, reduced = program.below(optimum.duals, worth - noise)
                outside = ~np.isin(others, ids)
                others, reduced = others[outside], np.maximum(reduced[outside], 0)
                beyond = floor + float(reduced.min()) if reduced.size else math.inf
                bound = max(bound, min(inner_bound, beyond))
                if not others.size or clock.expired or ids.size >= MOST_COLUMNS:
                    break
                nearest = np.argsort(reduced, kind="stable")[: 4 * ids.size + 64]
                ids = np.union1d(ids, others[nearest])
            why = Unproven.SIZE if ids.size >= MOST_COLUMNS else Unproven.PRECISION
            why = Unproven.TIME if clock.expired else why
        if plan is None:
            if bound == math.inf:
                raise NoWholePlanError
            if why is Unproven.TIME:
                raise OutOfTimeError
            raise SolverError("No plan in whole amounts was found, though one may exist.")
        margin_error = check_rows(program, *plan, self.lower, self.upper, scales)
        total = program.total(*plan)
        if noise < total - bound < math.inf and self.whole.all() and is_whole(program.values):
            bound = math.ceil(bound - noise)
        gap = max(0.0, total - bound)
        proven = gap <= 2 * noise + relaxed.certificate.gap * optimum.proven
        return Checked(
            replace(optimum, ids=plan[0], amounts=plan[1], proven=proven),
            replace(relaxed.certificate, margin_error=margin_error, gap=gap),
            scales,
            why,
        )

    def least_flow(self, relaxed: Checked, best: Checked, clock: Clock) -> tuple[Checked, bool]:
        """Among whole plans as cheap as `best`, one with the least flow, and if that is proven."""
        program, optimum, scales = self.program, best.optimum, best.scales
        total = program.total(optimum.ids, optimum.amounts)
        budget = total + scales.cost_noise(total)
        worth = budget - program.total(relaxed.optimum.ids, relaxed.optimum.amounts)
        ids = program.below(relaxed.optimum.duals, worth + scales.rate_noise(optimum.duals))[0]
        clock = limited(clock)
        if ids.size > MOST_COLUMNS or clock.expired:
            return best, False
        ids = np.union1d(np.union1d(ids, optimum.ids), self._fractional_columns())
        found, least = self._search(ids, scales, clock, (optimum.ids, optimum.amounts), budget)
        flow = program.flow(optimum.ids, optimum.amounts)
        slack = 0.999 if self.whole.all() else 1e-6 * scales.flow
        if found and program.flow(*found) < flow - slack and program.total(*found) <= budget:
            check_rows(program, *found, self.lower, self.upper, scales)
            best = replace(best, optimum=replace(optimum, ids=found[0], amounts=found[1]))
            flow = program.flow(*found)
        return best, flow < least + slack < math.inf

    def settled(self, ids: Ints, amounts: Floats, scales: Scales, clock: Clock) -> Amounts | None:
        """The cheapest plan with these amounts on the whole columns, if there is one."""
        program, fixed = self.program, self.whole[ids] & (amounts > 0)
        plan = ids[fixed], amounts[fixed]
        if (self.whole | (program.values == np.inf)).all():
            try:
                check_rows(program, *plan, self.lower, self.upper, scales)
            except SolverError:
                return None
            return plan
        use, known = program.use(*plan), ids[~self.whole[ids] & (amounts > 0)]
        bounds = self.lower - use, self.upper - use
        try:
            rest = optimize(program.without(self.whole), *bounds, clock.unlimited(), known).optimum
        except Shortage:
            return None
        ids = np.concatenate([plan[0], rest.ids])
        order = np.argsort(ids)
        return ids[order], np.concatenate([plan[1], rest.amounts])[order]

    def _fractional_columns(self) -> Ints:
        """Any share of a unit can go on these, so no reduced cost rules them out."""
        return np.flatnonzero(~self.whole & (self.program.values < np.inf))

    def _first_columns(self, relaxed: Checked) -> Ints:
        program = self.program
        if program.values.size <= WHOLE_ROUTES:
            ids = program.costs.open_ids()
        else:
            ids = near_routes(program, relaxed.optimum.duals)
        ids = np.union1d(ids[program.values[ids] < HUGE * relaxed.scales.cost], relaxed.optimum.ids)
        return np.union1d(ids, self._fractional_columns())

    def _rounded(self, relaxed: Checked, clock: Clock) -> Amounts | None:
        """The fractional plan, rounded: something to show if time runs out."""
        program, optimum = self.program, relaxed.optimum
        if program.is_plain and self.whole.all():
            plan = optimum.ids, np.floor(optimum.amounts + 1e-9)
            return filled_up(program, plan, self.lower, self.upper, optimum.duals)
        try:
            amounts = np.where(
                self.whole[optimum.ids], np.ceil(optimum.amounts - 1e-9), optimum.amounts
            )
            if clock.expired:  # as with trucks, rounding up may be all that it takes
                check_rows(program, optimum.ids, amounts, self.lower, self.upper, relaxed.scales)
                return optimum.ids, amounts
            return self.settled(optimum.ids, amounts, relaxed.scales, clock)
        except SolverError:
            return None

    def _search(
        self,
        ids: Ints,
        scales: Scales,
        clock: Clock,
        start: Amounts | None,
        budget: float | None = None,
    ) -> tuple[Amounts | None, float]:
        """A plan on these columns, with a bound on the least cost or, given a budget, flow."""
        program, unit = self.program, scales.cost_unit
        prices, most = program.values[ids] / unit, np.full(ids.size, np.inf)
        problem = Milp(prices, program.columns(ids), self.lower, self.upper, most, self.whole[ids])
        problem = with_load_counts(problem, program)
        if start is not None:
            x = np.zeros(ids.size)
            x[np.searchsorted(ids, start[0])] = start[1]
            problem = replace(problem, start=x)
        if budget is not None:
            cost_row = sparse(prices, np.zeros(ids.size), np.arange(ids.size), (1, ids.size))
            problem = replace(
                problem,
                prices=program.flow_weights(ids),
                matrix=stacked([problem.matrix, cost_row]),
                lower=np.append(problem.lower, -np.inf),
                upper=np.append(problem.upper, budget / unit),
            )

        def settle(x: Floats) -> tuple[Amounts, float] | None:
            if (plan := self.settled(ids, x, scales, clock)) is None:
                return None
            return plan, program.total(*plan) / unit if budget is None else program.flow(*plan)

        found = search(problem, clock, settle)
        return found.plan, found.bound * (unit if budget is None else 1)
