"""Everything that one run found, and the views of it that all reports share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints, tidy, tidy_one
from dtp_xl.core.clock import Clock
from dtp_xl.core.explain.advice import Advice
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.explain.why import Reason
from dtp_xl.core.lp.optimize import Unproven
from dtp_xl.core.model.model import Model
from dtp_xl.core.paradox.result import Paradox, cheapest_volume_of, limit_to_relax_of, why_of
from dtp_xl.core.plan import Plan
from dtp_xl.core.solution import Solution, plan_of
from dtp_xl.core.unproven import gap_percentage
from dtp_xl.reading.result import Reading
from dtp_xl.reading.units.unit import Unit
from dtp_xl.report.own_plan import price_own_plan
from dtp_xl.report.ranges import Ranges
from dtp_xl.report.whatif.earlier import Earlier
from dtp_xl.sheets.values import cell_list
from dtp_xl.wording import listing, number, percent

LEFT_OUT_SHOWN = 6


@dataclass(frozen=True)
class Raise:
    dimension: str
    item: str
    text: str  # the two in the user's words
    today: float
    best: float
    extra: float


@dataclass(frozen=True, eq=False)
class Scenario:
    """Without an `outcome` it has no plan, and the verdict says why."""

    name: str
    verdict: str
    outcome: "Outcome | None"


@dataclass(frozen=True, eq=False)
class Outcome:
    """`paradox` is None if it was not looked for."""

    reading: Reading
    baseline: Solution
    paradox: Paradox | None
    pinned: bool = False  # the user chose the routes of the walk
    scenarios: Sequence[Scenario] = ()
    earlier: Earlier | None = None  # the plan of the run before
    clock: Clock = field(default_factory=Clock)  # for the advice, which is worked out on demand

    @property
    def plan(self) -> Plan:
        return plan_of(self.baseline)

    @property
    def best_plan(self) -> Plan | None:
        return None if self.best is None else plan_of(self.best)

    @property
    def model(self) -> Model:
        return self.plan.model

    @cached_property
    def phrasing(self) -> Phrasing:
        reading = self.reading
        return Phrasing(self.model, reading.ends, reading.nouns, self.currency, self.measure)

    @cached_property
    def why(self) -> list[Reason]:
        return why_of(self.paradox, self.phrasing) if self.paradox else []

    @cached_property
    def cheapest_volume(self) -> list[Advice] | None:
        return cheapest_volume_of(self.paradox, self.phrasing, self.clock) if self.paradox else None

    @cached_property
    def limit_to_relax(self) -> list[Advice] | None:
        return limit_to_relax_of(self.paradox, self.phrasing, self.clock) if self.paradox else None

    @property
    def money(self) -> str:
        return "profit" if self.model.maximize else "cost"

    @property
    def currency(self) -> str:
        """As the workbook states it, or empty."""
        return self.reading.unit.money_text

    @property
    def measure(self) -> str:
        """What the amounts are in, in the plural; or empty."""
        unit = self.reading.unit
        text = Unit(scale=unit.count, measure=unit.measure).measure_text
        return f"{text} units" if text and not unit.measure else text

    def in_money(self, value: float) -> str:
        return self.phrasing.money(number(value))

    def in_measure(self, value: float) -> str:
        return f"{number(value)} {self.measure}".rstrip()

    @property
    def best(self) -> Solution | None:
        """The best plan, if there is a paradox and its saving has an end."""
        found = self.paradox
        return found.best if found and found.exists and found.endless_route is None else None

    @property
    def saving(self) -> float:
        today = self.baseline.cost
        return tidy_one(abs(today - (self.best or self.baseline).cost), abs(today))

    @property
    def change(self) -> float:
        """Of the cost, or of the profit, from today's plan to the best."""
        return 0.0 - self.model.sign * self.saving

    @property
    def extra_flow(self) -> float:
        flow = (self.best or self.baseline).flow
        return tidy_one(flow - self.baseline.flow, flow)

    @property
    def verdict(self) -> str:
        return " ".join(
            filter(None, [self._on_the_paradox, self._on_the_proof, self._on_unserved_demand])
        )

    @property
    def _on_the_proof(self) -> str:
        plans = (("Today's plan", self.plan), ("The best plan", self.best_plan))
        for name, plan in plans:
            if plan is not None and not plan.checked.optimum.proven:
                share, better = gap_percentage(plan), "higher" if self.model.maximize else "lower"
                gap = f": the optimum is at most {share} {better}" if share else ""
                return f"{name if self.best else 'It'} is not proven optimal{gap}."
        return ""

    @property
    def _on_unserved_demand(self) -> str:
        if self.reading.demand is None:
            return ""
        rows, family = list(self.model.family_rows())[self.reading.demand]
        total = float(family.amounts[family.amounts < 1e20].sum())
        short = tidy_one(total - float(self.plan.margin_use[rows].sum()), total)
        return (
            f"{number(short)} of the demand of {self.in_measure(total)} is not served."
            if short > 0
            else ""
        )

    @property
    def left_out(self) -> list[str]:
        """A line for each finding, or for the first few. Those that look harmless share one."""
        findings = [one for one in self.reading.left_out if not one.is_harmless]
        lines = [str(finding) for finding in findings[:LEFT_OUT_SHOWN]]
        if rest := [finding.name for finding in findings[LEFT_OUT_SHOWN:]]:
            lines.append(f"Also {listing(rest)}.")
        if harmless := [one.name for one in self.reading.left_out if one.is_harmless]:
            names = listing(harmless, len(harmless))
            lines.append(f"{names}: This looks like names, contact details or remarks.")
        return lines

    @property
    def _on_the_paradox(self) -> str:
        found, today, best = self.paradox, self.baseline, self.best
        plan = f"{self.in_money(today.cost)} at a flow of {self.in_measure(today.flow)}"
        if best is not None:
            extra = self.extra_flow
            saving = (
                percent(self.saving / today.cost)
                if 0 < today.cost < 1e6 * self.saving
                else number(self.saving)
            )
            more = f"Shipping {number(extra)} more unit{'s' * (extra != 1)}"
            more = f"Shipping {self.in_measure(extra)} more" if self.measure else more
            effect = "cuts the cost"
            if self.model.maximize:
                effect, saving = "at today's revenue lifts the profit", number(self.saving)
            return (
                f"{more if extra else 'Sending more for the same deliveries'} {effect} from "
                f"{number(today.cost)} to {self.in_money(best.cost)}, a saving of {saving}."
            )
        if gain := self._gain_on_own_plan:
            better = "more" if self.model.maximize else "less"
            plan += f", {number(gain)} {better} than your plan's {number(self.own_plan[0] or 0)}"
        if not today.optimal and not (found and found.exists):
            is_late = self.plan.checked.why_unproven is Unproven.TIME
            cause = "Time limit reached" if is_late else "The search could not be finished"
            return f"{cause}: the best plan so far has a {self.money} of {plan}."
        if self.model.maximize and not (found and found.exists):
            return f"The most profitable plan earns {plan}."
        if found is None or self.model.no_paradox:
            return f"The cheapest plan costs {plan}."
        if found.endless_route is not None:
            route = self.phrasing.route(found.endless_route)
            return f"Shipping more cuts the cost without end: every unit on {route} earns money."
        if found.exists is None:
            return f"Time limit reached before a verdict. The cheapest plan costs {plan}."
        if found.tolerance:
            return (
                f"The cheapest plan costs {plan}. No saving was found, but one of under "
                f"{number(found.tolerance)} could be lost in rounding."
            )
        return f"The cheapest plan costs {plan}. No paradox: shipping more cannot lower that."

    @property
    def _gain_on_own_plan(self) -> float:
        own, today = self.own_plan[0], self.baseline.cost
        gain = 0.0 if own is None else tidy_one(self.model.sign * (own - today), abs(today))
        return gain if gain > 1e-6 * abs(today) else 0.0

    @property
    def headline(self) -> str:
        """The verdict; but first the gain over the workbook's own plan, if it beats the paradox."""
        own, gain = self.own_plan[0], self._gain_on_own_plan
        if own is None or not (self.paradox and self.paradox.exists) or gain <= self.saving:
            return self.verdict
        verb, better = ("earns", "more") if self.model.maximize else ("costs", "less")
        opening = f"Your plan {verb} {self.in_money(own)}, and the optimum {number(gain)} {better}."
        return f"{opening} {self.verdict}"

    @cached_property
    def raises(self) -> list[Raise]:
        if (best := self.best_plan) is None:
            return []
        before, after = self.plan.margin_use, best.margin_use
        extra = tidy(after - before, 10 * best.flow)
        return [
            Raise(
                *self.model.locate(row),
                self.phrasing.row(row),
                *(float(figures[row]) for figures in (before, after, extra)),
            )
            for row in np.flatnonzero(extra > 0).tolist()
        ]

    def largest_raises(self, most: int) -> list[Raise]:
        largest = sorted(self.raises, key=lambda one: -one.extra)[:most]
        return [one for one in self.raises if one in largest]

    @property
    def immunity(self) -> str:
        immunity = self.paradox.immunity if self.paradox else None
        if immunity is None:
            return ""
        if immunity.immune:
            return "These costs are immune: no amounts could ever show a paradox."
        routes = listing([self.phrasing.route(route) for route in immunity.routes], 5)
        return f"With other amounts these costs could show a paradox, at {routes}."

    @property
    def read(self) -> list[tuple[str, str]]:
        """The problem's size, then what was taken for what."""
        model, space = self.model, self.model.space
        sizes = [f"{size:,} {self.phrasing.noun(k)}" for k, size in enumerate(space.shape)]
        if model.is_network:
            legs = int((model.costs.values[: model.route_count] < np.inf).sum())
            sizes[:2] = [f"A network of {legs:,} legs among {space.shape[0]:,} places"]
        parts = [("Problem", f"{' × '.join(sizes)} ({self.reading.layout})")]
        phrases = {"<=": " (at most)", ">=": " (at least)", "=": ""}
        senses = {
            frozenset(family.over): phrases[own[0]] if len(own) == 1 else " (mixed signs)"
            for family in model.families
            for own in [np.unique(family.senses).tolist()]
        }
        for source in self.reading.sources:
            text = cell_list(source.areas)
            if len(source.over) > 1:
                text += f", by {listing([self.phrasing.noun(k) for k in source.over])}"
            parts.append(
                (source.title or source.what, text + senses.get(frozenset(source.over), ""))
            )
        return parts

    @cached_property
    def notes(self) -> list[str]:
        """What can change the answer comes first."""
        solved = (self.paradox or self.baseline).notes
        return [*self._placeholders(), *self.reading.notes, *solved]

    @property
    def remarks(self) -> list[str]:
        """What is good to know, and changes nothing."""
        return [text for text in (self.own_plan[1], self.ranges.tie, self.immunity) if text]

    @cached_property
    def own_plan(self) -> tuple[float | None, str]:
        """The cost of the plan that the workbook holds, and a sentence on it."""
        return price_own_plan(self.reading, self.baseline.cost, self.phrasing)

    @cached_property
    def ranges(self) -> Ranges:
        return Ranges.of(self.plan, self.baseline.integer, self.phrasing)

    def unit_costs(self, ids: Ints) -> list[float]:
        return list((self.model.sign * self.model.costs.values[ids] + 0.0).tolist())

    def _placeholders(self) -> list[str]:
        """A note if the plan pays a cost such as 999 that was probably typed for "never"."""
        costs = self.model.costs
        sample = np.unique(costs.values[costs.sample])
        ordinary = [value for value in sample.tolist() if not _is_round_figure(value)]
        usual = max(map(abs, ordinary), default=0.0) or float(np.abs(sample).min(initial=np.inf))
        ids = self.plan.route_ids
        odd = [
            f"{self.phrasing.column(route)} ({number(abs(value))})"
            for route, value in zip(ids.tolist(), costs.values[ids].tolist(), strict=True)
            if _is_round_figure(value) and value >= 2 * usual
        ]
        if not odd:
            return []
        return [
            f"The plan uses {listing(odd, 5)}, which looks like a placeholder for a closed route. "
            'It is counted as a real cost; type "-" there to close the route.'
        ]


def _is_round_figure(value: float) -> bool:
    return value >= 999 and re.fullmatch(r"9{3,}0*|10{3,}|[2-9]0{4,}", f"{value:.0f}") is not None
