"""The scenarios of --each, or the what-ifs, each beside the first that has a plan."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Self

from dtp_xl.core import usage
from dtp_xl.core.arrays import tidy_one
from dtp_xl.report import explanation, rules
from dtp_xl.report.outcome import SHIP_MORE, Outcome, Scenario
from dtp_xl.report.page import Rows, Value
from dtp_xl.report.section import Section
from dtp_xl.report.whatif.changes import RouteChange, moved_between
from dtp_xl.wording import listing, money, number

NO_PLAN = "no plan"
MOST_LINES = 20


@dataclass(frozen=True, eq=False)
class Compared:
    """`base` is None for a what-if if the problem as it stands has no plan."""

    scenario: Scenario
    base: Outcome | None

    @classmethod
    def all_of(cls, outcome: Outcome) -> list[Self]:
        return [cls(one, outcome) for one in outcome.scenarios]

    @property
    def difference(self) -> float | None:
        if (own := self.scenario.outcome) is None or self.base is None:
            return None
        return tidy_one(own.baseline.cost - self.base.baseline.cost, abs(own.baseline.cost))

    @cached_property
    def shortages(self) -> list[usage.Unserved]:
        """Even amounts that no caption calls demands, if the base meets them all."""
        if (own := self.scenario.outcome) is None:
            return []
        if self.base and not usage.shortages(self.base.plan, self.base.reading.ends):
            return usage.shortages(own.plan, own.reading.ends)
        return rules.unserved(own, own.baseline)

    @property
    def short(self) -> float:
        return tidy_one(sum(one.short for one in self.shortages))

    @cached_property
    def moved(self) -> tuple[list[RouteChange], int]:
        """The routes that changed most, and how many changed at all."""
        own = self.scenario.outcome
        return moved_between(self.base, own) if own and self.base else ([], 0)

    @cached_property
    def notes(self) -> list[str]:
        """Those that may change its answer, and that the base does not have."""
        own, known = self.scenario.outcome, self.base.notes if self.base else []
        return [note for note in own.warnings if note not in known] if own else []

    @property
    def line(self) -> str:
        """For a what-if."""
        one, difference = self.scenario, self.difference
        if one.outcome is None:
            return f"{one.name}: {one.verdict}"
        total = one.outcome.in_money(one.outcome.baseline.cost)
        text = f"{one.name}: {one.outcome.money} {total}"
        if difference is not None:
            way = "more" if difference > 0 else "less"
            text += f" ({money(abs(difference))} {way})" if difference else " (the same)"
        if self.short:
            text += f", with {number(self.short)} of the demand not served"
        elif self.base and one.outcome.baseline.flow != self.base.baseline.flow:
            text += f", at a flow of {one.outcome.in_measure(one.outcome.baseline.flow)}"
        return text + (", not proven optimal" if not one.outcome.baseline.optimal else "") + "."

    def as_json(self) -> dict[str, Any]:
        one, own = self.scenario, self.scenario.outcome
        found = own and own.paradox
        return {
            "name": one.name,
            "cost": own and own.baseline.cost,
            "flow": own and own.baseline.flow,
            "optimal": own and own.baseline.optimal,
            "difference": self.difference,
            "changes": one.changes,
            "verdict": one.verdict,
            "notes": self.notes,
            "shortages": [asdict(short) for short in self.shortages],
            "routes": [asdict(route) for route in self.moved[0]],
            "paradox": own
            and found
            and {
                "exists": found.exists,
                "best": {"cost": found.best.cost, "flow": found.best.flow},
                "why": explanation.reasons_as_json(own),
            },
        }


def comparison(outcome: Outcome) -> Section:
    """A row for each; none without scenarios."""
    compared, rows = Compared.all_of(outcome), list[list[Value]]()
    for one in compared:
        if (own := one.scenario.outcome) is None:
            rows.append([one.scenario.name, NO_PLAN, None, None])
        else:
            name = one.scenario.name + (" (not proven)" if not own.baseline.optimal else "")
            rows.append([name, own.baseline.cost, one.difference, one.short or None])
    header: list[Value] = ["Scenario", outcome.money.capitalize(), "Difference", "Not served"]
    width = len(header) - (not any(one.short for one in compared))
    heading = "What if" if outcome.has_what_ifs else "Scenario"
    return Section(
        heading, header[:width], [row[:width] for row in rows], money=(1, 2), changes=[2]
    )


def scenario_rows(outcome: Outcome) -> Rows:
    """Those of --each with a header, as the formulas give them; none without any."""
    rows: Rows = [["Scenario", outcome.money.capitalize(), "Flow", SHIP_MORE]]
    for one in outcome.scenarios:
        if (own := one.outcome) is None:
            rows.append([one.name, NO_PLAN, None, None])
        else:
            best = own.best.cost if own.best else None
            rows.append([one.name, own.baseline.cost, own.baseline.flow, best])
    return rows if outcome.scenarios else []


def scenario_lines(outcome: Outcome) -> list[str]:
    """The verdict, or with --each one for each scenario. A line for each what-if follows."""
    if outcome.has_what_ifs:
        return [outcome.headline, *(f"What if {one.line}" for one in Compared.all_of(outcome)[1:])]
    if not outcome.scenarios:
        return [outcome.headline]
    lines = [f"{one.name}: {one.verdict}" for one in outcome.scenarios[:MOST_LINES]]
    if rest := outcome.scenarios[MOST_LINES:]:
        lines.append(f"And {len(rest):,} more, listed on the Scenarios sheet.")
    if lacking := [one.name for one in rest if one.outcome is None]:
        lines.append(f"Of those, there is no plan for {listing(lacking)}.")
    if cheaper := [one.name for one in rest if one.outcome and one.outcome.best]:
        lines.append(f"Of those, shipping more would pay for {listing(cheaper)}.")
    return [*lines, shown_scenario(outcome)]


def shown_scenario(outcome: Outcome) -> str:
    return f"The details are those of {next(s.name for s in outcome.scenarios if s.outcome)}."


def scenarios_as_json(scenarios: Sequence[Scenario], base: Outcome | None) -> list[dict[str, Any]]:
    return [Compared(one, base).as_json() for one in scenarios]
