"""A checked optimum together with its model, and every figure that follows from the two."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sums_by, tidy, tidy_one
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.model.decided import Decided
from dtp_xl.core.model.model import Model, ObjectiveTerm


@dataclass(frozen=True)
class LimitUse:
    """`slack` is the distance to the nearer bound, and `dual` the price of raising that by one."""

    name: str
    item: str
    least: float | None
    most: float | None
    use: float
    slack: float
    dual: float


@dataclass(frozen=True)
class Hub:
    name: str
    throughput: float
    dual: float


@dataclass(frozen=True)
class Switch:
    """A site or a lane with its charge, which is paid if it is `open`."""

    name: str
    amount: float
    open: bool


@dataclass(frozen=True, eq=False)
class Plan:
    """`duals` are those to show, one per row. `relaxed` says that they are a fractional plan's."""

    decided: Decided
    checked: Checked
    duals: Floats
    relaxed: bool

    @property
    def model(self) -> Model:
        return self.decided.model

    @property
    def ids(self) -> Ints:
        return self.checked.optimum.ids

    @property
    def amounts(self) -> Floats:
        return self.checked.optimum.amounts

    @cached_property
    def route_ids(self) -> Ints:
        return self.ids[self.ids < self.model.route_count]

    @cached_property
    def size(self) -> float:
        """The size of the figures that the cost is made of."""
        values = self.model.costs.values[self.ids]
        return float(np.abs(values) @ self.amounts) + abs(self.decided.constant)

    @cached_property
    def cost(self) -> float:
        total = self.model.costs.total(self.ids, self.amounts)
        return tidy_one(self.decided.shown(total), self.size)

    @cached_property
    def flow(self) -> float:
        return tidy_one(self.decided.program.flow(*self.moved))

    @cached_property
    def moved(self) -> tuple[Ints, Floats]:
        """The columns and amounts without the shortages."""
        kept = np.ones(self.ids.size, bool)
        for columns in self.model.shortages:
            kept &= ~np.isin(self.ids, columns.ids)
        return self.ids[kept], self.amounts[kept]

    @property
    def gap(self) -> float:
        checked = self.checked
        return 0.0 if checked.optimum.proven else tidy_one(checked.certificate.gap, self.size)

    @cached_property
    def use(self) -> Floats:
        """Each row's value; exactly what is stated where only rounding says otherwise."""
        decided, scales, count = self.decided, self.checked.scales, self.model.margin_count
        use = tidy(decided.program.use(*self.moved), scales.flow)
        for bounds in (decided.lower, decided.upper):
            stated = np.concatenate([decided.amounts, bounds[count:]])
            close = np.abs(use - stated) <= 1e-10 * np.abs(use) + scales.amount_noise
            use = np.where(close, stated, use)
        return use

    @property
    def margin_use(self) -> Floats:
        return self.use[: self.model.margin_count]

    @property
    def limit_rows(self) -> Ints:
        """Those that reports list. A minimum is left out where its group is not used."""
        found = [np.empty(0, np.intp)]
        for rows, limits in self.model.limit_rows():
            if not limits.are_hubs and not limits.is_inner:
                own = np.arange(rows.start, rows.stop)
                found.append(own[self.decided.lower[rows] > 0] if limits.if_used else own)
        return np.concatenate(found)

    def limit_uses(self, rows: Ints) -> list[LimitUse]:
        model, decided = self.model, self.decided
        least, most, use = decided.lower[rows], decided.upper[rows], self.use[rows]
        if model.switches is not None and model.switches.entries is not None and rows.size:
            # A row of yes/no cells alone, such as "at most three depots", counts those.
            alone = (
                abs(decided.program.columns(np.arange(model.costs.values.size))).sum(axis=1) == 0
            )
            shift = (model.switches.entries @ decided.on.astype(float) * alone / model.units)[rows]
            least, most, use = least + shift, most + shift, use + shift
        least, most, use = (tidy(side * model.units[rows]) for side in (least, most, use))
        slack = tidy(np.maximum(np.minimum(use - least, most - use), 0), self.checked.scales.flow)
        duals = model.sign * self.duals[rows] / model.units[rows] + 0.0
        figures = zip(
            *(part.tolist() for part in (rows, least, most, use, slack, duals)), strict=True
        )
        return [
            LimitUse(*model.locate(row), _finite(low), _finite(high), *rest)
            for row, low, high, *rest in figures
        ]

    def hubs(self) -> list[Hub]:
        """The places that something can both reach and leave."""
        model, program = self.model, self.decided.program
        rows = np.arange(model.margin_count, program.place_count)
        for own, limits in model.limit_rows():
            if limits.is_inner:
                rows = rows[(rows < own.start) | (rows >= own.stop)]
        if not rows.size:
            return []
        # What a hub takes out of its own stock has arrived before.
        legs = model.route_count if model.columns else model.costs.values.size
        entries = program.entries(self.ids[self.ids < legs])
        arriving = (entries.values > 0) * self.amounts[entries.columns]
        through = sums_by(entries.rows, arriving, program.row_count)
        open_ids = model.costs.open_ids()
        everything = model.program.entries(open_ids[open_ids < legs])
        passable = program.signed[rows] & np.isin(rows, everything.rows[everything.values > 0])
        duals = model.sign * self.duals / model.units + 0.0
        return [
            Hub(model.locate(row)[1], tidy_one(through[row]), float(duals[row]))
            for row in rows[passable].tolist()
        ]

    def switches(self) -> list[Switch]:
        if (switches := self.model.switches) is None:
            return []
        on = self.decided.on
        listed = (
            range(on.size) if switches.listed is None else np.flatnonzero(switches.listed).tolist()
        )
        return [Switch(switches.labels[k], float(switches.costs[k]), bool(on[k])) for k in listed]

    def terms(self) -> dict[str, float]:
        found: dict[str, float] = {}
        for term in self.model.terms:
            found[term.name] = tidy_one(found.get(term.name, 0.0) + self.total_of(term), self.size)
        return found

    def total_of(self, term: ObjectiveTerm) -> float:
        total = term.constant
        if term.per_unit is not None:
            total += math.fsum((term.per_unit(self.ids) * self.amounts).tolist())
        if term.per_switch is not None:
            total += float(term.per_switch @ self.decided.on)
        return total

    @cached_property
    def revenue(self) -> float:
        """What the prices bring in."""
        if (shipping := self.model.shipping) is None:
            return 0.0
        earned = shipping[self.ids] - self.model.costs.values[self.ids]
        return tidy_one(math.fsum((earned * self.amounts).tolist()))

    def amounts_on(self, ids: Ints) -> Floats:
        amounts = np.zeros(self.model.costs.values.size)
        amounts[self.ids] = self.amounts
        return amounts[ids]

    def others(self) -> list[tuple[str, float]]:
        """A Solver model's cells that are neither routes nor yes/no, with their values."""
        model, count = self.model, self.route_ids.size
        if model.columns:
            return []
        values = np.zeros(len(model.others))
        values[self.ids[count:] - model.route_count] = self.amounts[count:]
        return list(zip(model.others, values.tolist(), strict=True))


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def normalized(model: Model, duals: Floats, all_exact: bool = False) -> Floats:
    """Duals under the one rule that removes their free shifts.

    Among the families whose margins are all "=", each but the first has the dual 0 on its first
    item, or on the first of each group that it shares with that one. No route's dual sum changes.
    """
    duals = duals.copy()
    reference = float(np.abs(duals).max())
    for first, other, first_anchors, anchors in model.anchors[all_exact]:
        own = duals[other].copy()
        duals[first] += own[first_anchors]
        duals[other] -= own[anchors]
    return tidy(duals, reference)
