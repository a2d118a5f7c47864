"""Everything that one run found, and the views of it that all reports share."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dtp_xl.core import usage
from dtp_xl.core.arrays import Ints, tidy, tidy_one
from dtp_xl.core.by_hand.from_model import ByHand
from dtp_xl.core.clock import Clock
from dtp_xl.core.explain.advice import Advice
from dtp_xl.core.explain.making import CancelledSaving, cancelled_by_making
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.explain.why import Reason
from dtp_xl.core.model.model import Model
from dtp_xl.core.paradox.result import (
    Paradox,
    ceilings_of,
    cheapest_volume_of,
    limit_to_relax_of,
    why_of,
)
from dtp_xl.core.plan import Plan
from dtp_xl.core.solution import Solution, plan_of
from dtp_xl.reading.result import Reading
from dtp_xl.reading.units.unit import Unit
from dtp_xl.report import verdict
from dtp_xl.report.own_plan import price_own_plan
from dtp_xl.report.ranges import Ranges
from dtp_xl.report.whatif.earlier import Earlier
from dtp_xl.report.whatif.record import Record
from dtp_xl.sheets.values import cell_list
from dtp_xl.wording import Aside, listing, money, number

LEFT_OUT_SHOWN = 6
SHIP_MORE, SHIFT = "Ship more", "Shift"
NO_SHIFT = "The shifted plan was not worked out, since time ran out or it failed its check."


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
    is_what_if: bool = False
    changes: str = ""  # what a what-if did to the figures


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
    shifted: Solution | None = None
    options: Mapping[str, str] = field(default_factory=dict)  # those that are on, in words
    by_hand: ByHand | None = None
    not_by_hand: str = ""  # why there are no such steps, though they were asked for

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

    @cached_property
    def cancelled(self) -> CancelledSaving | None:
        """The paradox that there would be without the costs of making."""
        if (found := self.paradox) is None or found.exists is not False or found.tolerance:
            return None
        if self.model.maximize and self.model.shipping is None:
            return None
        return cancelled_by_making(self.baseline, self.phrasing, ceilings_of(found), self.clock)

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
        """A total."""
        return self.phrasing.money(money(value))

    def in_rate(self, value: float) -> str:
        return self.phrasing.money(number(value))

    @property
    def money_title(self) -> str:
        return self.money.capitalize() + (f" ({self.currency})" if self.currency else "")

    @property
    def flow_title(self) -> str:
        return f"Flow ({self.measure or 'units'} shipped)"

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
        """Of the cost, or of the profit, from the cheapest plan to the best."""
        return 0.0 - self.model.sign * self.saving

    @property
    def extra_flow(self) -> float:
        flow = (self.best or self.baseline).flow
        return tidy_one(flow - self.baseline.flow, flow)

    @property
    def plan_name(self) -> str:
        """The baseline's, in a header."""
        return "Most profit" if self.model.maximize else "Cheapest"

    @property
    def plans(self) -> dict[str, Solution]:
        """Those that there are, by their names."""
        plans = {self.plan_name: self.baseline, SHIP_MORE: self.best, SHIFT: self.shifted}
        return {name: plan for name, plan in plans.items() if plan is not None}

    @property
    def plan_phrases(self) -> tuple[str, str, str]:
        """How a sentence on each of them starts."""
        first = "The most profitable plan" if self.model.maximize else "The cheapest plan"
        return first, "The ship-more plan", "The shifted plan"

    @property
    def has_what_ifs(self) -> bool:
        return any(one.is_what_if for one in self.scenarios)

    @property
    def verdict(self) -> str:
        return " ".join(verdict.sentences(self))

    @property
    def headline(self) -> str:
        return verdict.headline(self)

    @property
    def demand(self) -> float:
        """All that customers ask for; 0 if it is not known which amounts those are."""
        if self.reading.demand is None:
            return 0.0
        amounts = self.model.families[self.reading.demand].amounts
        return float(amounts[amounts < 1e20].sum())

    def short_of(self, solution: Solution) -> float:
        """The demand that a plan does not serve. More for one customer is no help to another."""
        if self.reading.demand is None:
            return 0.0
        rows, family = list(self.model.family_rows())[self.reading.demand]
        lacking = (family.amounts - plan_of(solution).margin_use[rows])[family.amounts < 1e20]
        return tidy_one(float(lacking.clip(0).sum()), 10 * self.demand)

    @cached_property
    def record(self) -> Record:
        return Record.of(self.reading, self.options, self.paradox is not None)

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
        lacks_shift = self.best and not self.shifted and self.phrasing.family_at(1)
        notes = [
            *filter(None, [self.not_by_hand]),
            *self._placeholders(),
            *self.reading.notes,
            *solved,
            *([NO_SHIFT] if lacks_shift else []),
        ]
        return sorted(notes, key=lambda note: isinstance(note, Aside))

    @property
    def warnings(self) -> list[str]:
        """The notes that may change the answer."""
        return [note for note in self.notes if not isinstance(note, Aside)]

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

    @cached_property
    def truck_shares(self) -> list[tuple[float, int | None]] | None:
        return usage.truck_shares(self.plan)

    @property
    def paid_per_unit(self) -> list[float]:
        """On each route in use, with its share of the trucks."""
        units, sign = self.unit_costs(self.plan.route_ids), self.model.sign
        if (shares := self.truck_shares) is None:
            return units
        return [
            tidy_one(unit + sign * share) for unit, (share, _) in zip(units, shares, strict=True)
        ]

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
