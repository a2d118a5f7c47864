"""How far a cost or an amount can move before the answer changes, and whether plans tie.

Each range is an LP of its own over all optimal plans or duals. Ranges that are read off one basis,
as Excel Solver's are, come out too narrow when a plan is degenerate, and these plans mostly are.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, sparse, tidy, tidy_one
from dtp_xl.core.lp.probe import LpProbe
from dtp_xl.core.plan import Plan

MOST_RANGED, MOST_TIED = 1000, 20_000  # open routes
MOST_JOINT = 200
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


@dataclass(frozen=True)
class JointRange:
    """The duals hold while these rows all change by one amount, from `low` to `high`.

    Each unit changes the cost, or the profit, by `rate`.
    """

    rows: tuple[int, ...]
    rate: float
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
        probe = LpProbe(matrix, (np.where(used, costs, -np.inf), costs), bounds)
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
    def _is_priced(self) -> tuple[Bools, Bools]:
        """Which rows have a dual for their lower bound, and which for their upper."""
        duals, (low, high) = self._plan.duals / self._usual_cost, self._is_at
        return low & (duals > TOLERANCE), high & (duals < -TOLERANCE)

    @cached_property
    def _held(self) -> tuple[Floats, Floats]:
        """The bounds of optimal plans, in usual amounts: a row with a dual stays where it is."""
        low, high = self._is_priced
        lower, upper = self._lower / self._usual_amount, self._upper / self._usual_amount
        return np.where(high, upper, lower), np.where(low, lower, upper)

    def _optimal_plans(self, most: float) -> LpProbe:
        ids = self._ids[self._tied]
        columns = np.zeros(ids.size), np.full(ids.size, most / self._usual_amount)
        return LpProbe(self._program.columns(ids), self._held, columns)

    @cached_property
    def amounts(self) -> list[AmountRange]:
        """For each margin, and for each bound of a limit.

        A row follows a bound that has a dual. Any other bound only must not cut off all the plans.
        """
        probe, unit, found = self._optimal_plans(np.inf), self._usual_amount, []
        (lower, upper), (on_lower, on_upper) = self._held, self._is_priced
        for row, amount, sense in self._stated():
            if sense == "<=":
                follows = on_upper[row]
                others = self._lower[row] / unit, upper[row] if on_lower[row] else np.inf
            elif sense == ">=":
                follows = on_lower[row]
                others = lower[row] if on_upper[row] else -np.inf, self._upper[row] / unit
            else:
                follows, others = True, (-np.inf, np.inf)
            with probe.changed(row, *others):
                low = probe.least(row) if follows or sense == "<=" else -np.inf
                high = probe.most(row) if follows or sense == ">=" else np.inf
            shown = tidy(self._model.units[row] * np.array([amount, unit * low, unit * high]), unit)
            found.append(AmountRange(row, *(shown + 0.0).tolist()))
        return found

    @cached_property
    def joint(self) -> list[JointRange]:
        """Where totals have to agree, no amount can move alone, but one of each family can.

        Each such choice gets a column, which takes its change off their rows, and a row of its own
        that holds the column at 0 until its turn comes. Those that cannot move are left out.
        """
        choices = list(itertools.islice(self._joint_choices(), MOST_JOINT))
        if not choices:
            return []
        ids, count, unit = self._ids[self._tied], self._program.row_count, self._usual_amount
        entries, shape = self._program.entries(ids), (count + len(choices), ids.size + len(choices))
        matrix = sparse(entries.values, entries.rows, entries.columns, shape)
        places = [
            (row, ids.size + k) for k, rows in enumerate(choices) for row in (*rows, count + k)
        ]
        lines, columns = np.transpose(places)
        matrix = (matrix - sparse(1.0, lines, columns, shape)).tocsc()
        zeros = np.zeros(len(choices))
        floors = np.append(np.zeros(ids.size), zeros - np.inf)
        bounds = np.append(self._held[0], zeros), np.append(self._held[1], zeros)
        probe, found = LpProbe(matrix, bounds, (floors, np.full(floors.size, np.inf))), []
        for own, rows in enumerate(choices, count):
            with probe.changed(own, -np.inf, np.inf):
                low, high = tidy(-unit * np.array([probe.most(own), probe.least(own)]), 100 * unit)
            duals = self._model.sign * self._plan.duals[list(rows)]
            if low < high:
                rate = tidy_one(duals.sum(), np.abs(duals).max())
                found.append(JointRange(rows, rate, float(low), float(high)))
        return found

    def _joint_choices(self) -> Iterator[tuple[int, ...]]:
        """An exact margin of each family that has any stuck. Those of today's routes come first."""
        model = self._model
        stuck = {
            one.row
            for one in self.amounts
            if one.row < model.margin_count and one.low == one.high and model.senses[one.row] == "="
        }
        sides = [
            {
                row: dict(zip(family.over, family.items[row - rows.start].tolist(), strict=True))
                for row in range(rows.start, rows.stop)
                if row in stuck
            }
            for rows, family in model.family_rows()
        ]
        if len(sides := [side for side in sides if side]) < 2:
            return
        own = self._program.entries(self._plan.route_ids)
        used = (
            tuple(row for row in own.rows[own.columns == k].tolist() if row in stuck)
            for k in range(self._plan.route_ids.size)
        )
        first = dict.fromkeys(rows for rows in used if len(rows) == len(sides))
        if not model.is_network:
            yield from first
        for rows in _agreeing(sides, {}):
            if model.is_network or rows not in first:
                yield rows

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


def _agreeing(
    sides: list[dict[int, dict[int, int]]], items: dict[int, int]
) -> Iterator[tuple[int, ...]]:
    """A row of each side, such that all have the same item in the dimensions that they share."""
    if not sides:
        yield ()
        return
    for row, own in sides[0].items():
        if all(items.get(k, item) == item for k, item in own.items()):
            yield from ((row, *rest) for rest in _agreeing(sides[1:], items | own))
