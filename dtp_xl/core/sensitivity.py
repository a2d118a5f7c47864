"""How far a cost or an amount can move before the answer changes, and whether plans tie.

Each range is an LP of its own over all optimal plans or duals. Ranges that are read off one basis,
as Excel Solver's are, come out too narrow when a plan is degenerate, and these plans mostly are.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, tidy
from dtp_xl.core.lp.probe import Probe
from dtp_xl.core.plan import Plan

MOST_RANGED, MOST_TIED = 1000, 20_000  # open routes
TOLERANCE = 1e-9


@dataclass(frozen=True)
class CostRange:
    """The plan stays optimal while this route's unit cost, or profit, is in the range."""

    route: int
    low: float
    high: float


@dataclass(frozen=True)
class AmountRange:
    """The duals hold while this row's `amount` is in the range."""

    row: int
    amount: float
    low: float
    high: float


class Sensitivity:
    def __init__(self, plan: Plan, integer: bool) -> None:
        self._whole = integer or plan.model.whole is not None
        self._plan, self._model, self._program = plan, plan.model, plan.decided.program
        self._lower, self._upper = plan.decided.lower, plan.decided.upper

    @cached_property
    def _ids(self) -> Ints:
        return np.flatnonzero(self._program.values < np.inf)

    def _can_probe(self, most: int) -> bool:
        plan, costs = self._plan, self._program.values
        if plan.relaxed or not plan.checked.optimum.proven or costs.size > 50 * most:
            return False
        sizes = np.abs(costs[self._ids])
        # Beside a huge cost, the others would be lost in the LPs' tolerances.
        return self._ids.size <= most and bool(sizes.max(initial=0) <= 1e7 * self._usual_cost)

    @property
    def has_ranges(self) -> bool:
        """With yes/no choices, a range would hold only until a choice changes."""
        rows = self._program.row_count
        return (
            self._model.switches is None
            and rows <= 2 * MOST_RANGED
            and self._can_probe(MOST_RANGED)
        )

    @cached_property
    def _usual_cost(self) -> float:
        sizes = np.abs(self._program.values[self._ids])
        return float(np.quantile(sizes[sizes > 0], 0.25)) if sizes.any() else 1.0

    @cached_property
    def _usual_amount(self) -> float:
        return float(np.median(self._plan.amounts)) if self._plan.amounts.size else 1.0

    @cached_property
    def _amounts(self) -> Floats:
        amounts = np.zeros(self._ids.size)
        amounts[self._ids.searchsorted(self._plan.ids)] = self._plan.amounts
        return amounts

    @cached_property
    def _is_at(self) -> tuple[Bools, Bools]:
        """Which rows are at their lower bound, and which at their upper."""
        use = self._program.use(self._plan.ids, self._plan.amounts)
        near = TOLERANCE * (np.abs(use) + self._usual_amount)
        return use - self._lower <= near, self._upper - use <= near

    @cached_property
    def costs(self) -> list[CostRange]:
        """A route's cost can be whatever its dual sum can, among the duals that prove the plan."""
        unit, used, (low, high) = self._usual_cost, self._amounts > 0, self._is_at
        costs, matrix = (
            self._program.values[self._ids] / unit,
            self._program.columns(self._ids).T.tocsc(),
        )
        bounds = np.where(high, -np.inf, 0.0), np.where(low, np.inf, 0.0)
        probe = Probe(matrix, (np.where(used, costs, -np.inf), costs), bounds)
        found = []
        for place in np.flatnonzero(self._ids < self._model.route_count).tolist():
            with probe.changed(place, -np.inf, np.inf):
                ends = probe.least(place), probe.most(place) if used[place] else np.inf
            shown = tidy(np.sort(self._model.sign * unit * np.array(ends)), unit) + 0.0
            found.append(CostRange(int(self._ids[place]), *shown.tolist()))
        return found

    @cached_property
    def _tied(self) -> Bools:
        """The routes that an optimal plan may use."""
        reduced = self._program.reduced(self._ids, self._plan.duals)
        scale = self._usual_cost + np.abs(self._program.values[self._ids])
        return (np.abs(reduced) <= TOLERANCE * scale) | (self._amounts > 0)

    @cached_property
    def _held(self) -> tuple[Floats, Floats]:
        """The bounds of optimal plans: a row with a dual stays where it is."""
        duals, (low, high) = self._plan.duals / self._usual_cost, self._is_at
        lower = np.where(high & (duals < -TOLERANCE), self._upper, self._lower)
        return lower, np.where(low & (duals > TOLERANCE), self._lower, self._upper)

    def _optimal_plans(self, most: float) -> Probe:
        unit, ids = self._usual_amount, self._ids[self._tied]
        rows = self._held[0] / unit, self._held[1] / unit
        return Probe(
            self._program.columns(ids), rows, (np.zeros(ids.size), np.full(ids.size, most / unit))
        )

    @cached_property
    def amounts(self) -> list[AmountRange]:
        """For each margin, and for each bound of a limit."""
        probe, unit, found = self._optimal_plans(np.inf), self._usual_amount, []
        for row, amount, sense in self._stated():
            lower, upper = self._lower[row] / unit, self._upper[row] / unit
            others = (lower if sense == "<=" else -np.inf), (upper if sense == ">=" else np.inf)
            priced = self._held[0][row] == self._held[1][row] == amount
            if not priced and self._held[0][row] == self._held[1][row]:
                others = (self._held[0][row] / unit,) * 2  # its other bound is the one that binds
            with probe.changed(row, *others):
                low = probe.least(row) if priced or sense != ">=" else -np.inf
                high = probe.most(row) if priced or sense != "<=" else np.inf
            shown = tidy(self._model.units[row] * np.array([amount, unit * low, unit * high]), unit)
            found.append(AmountRange(row, *(shown + 0.0).tolist()))
        return found

    def _stated(self) -> list[tuple[int, float, str]]:
        model, lower, upper = self._model, self._lower.tolist(), self._upper.tolist()
        stated = list(
            zip(
                range(model.margin_count),
                model.amounts.tolist(),
                model.senses.tolist(),
                strict=True,
            )
        )
        for row in self._plan.limit_rows.tolist():
            if lower[row] == upper[row]:
                stated.append((row, lower[row], "="))
            else:
                stated += [(row, lower[row], ">="), (row, upper[row], "<=")]
        return [one for one in stated if abs(one[1]) < 1e19]

    @cached_property
    def other_plan(self) -> Ints | None:
        """The routes that an equally good plan uses more, if there is one and it was looked for."""
        if not self._can_probe(MOST_TIED):
            return None
        amounts, (low, high), ids = self._amounts[self._tied], self._is_at, self._ids[self._tied]
        # As far from this plan as can be: on the routes that it leaves out, and off its bounds.
        away = (amounts == 0) + self._program.columns(ids).T @ (low * 1.0 - high)
        other = self._usual_amount * self._optimal_plans(2 * amounts.sum() + 1).best(away)
        moved = 1e-6 * self._usual_amount
        whole = np.abs(other - np.rint(other)).max(initial=0) < 1e-6
        if away @ (other - amounts) <= moved or (self._whole and not whole):
            return None
        new = (other > moved) & (amounts == 0) & (ids < self._model.route_count)
        changed = (np.abs(other - amounts) > moved) & (ids < self._model.route_count)
        own: Ints = ids[new if new.any() else changed]
        return own if own.size else None
