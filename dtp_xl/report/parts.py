"""What a problem has beyond routes and margins, as tables and as sentences."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.plan import LimitUse, Plan
from dtp_xl.core.solution import plan_of
from dtp_xl.report import rules
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Rows, Value
from dtp_xl.report.section import Section as Section
from dtp_xl.wording import count, listing, money, number

MOST_LIMITS = 10_000  # with more, those that carry nothing and have no price are not listed


def listed_limits(plan: Plan) -> list[LimitUse]:
    rows = plan.limit_rows
    if rows.size > MOST_LIMITS:
        rows = rows[(plan.use[rows] != 0) | (plan.duals[rows] != 0)]
    return plan.limit_uses(rows)


def limit_text(outcome: Outcome, limit: LimitUse) -> str:
    return outcome.phrasing.limit(limit.name, limit.item)


def nearest_rule(limit: LimitUse) -> tuple[str, float]:
    """The bound that its use is nearest to."""
    least, most = limit.least, limit.most
    if least is None or (most is not None and most - limit.use < limit.use - least):
        return "at most", np.inf if most is None else most
    return "exactly" if least == most else "at least", least


def terms(outcome: Outcome) -> Section:
    section = _compared(outcome, f"The {outcome.money} by its terms", "Term", Plan.terms)
    rows = section.rows if len(section.rows) > 1 else []
    return replace(section, rows=rows, money=range(1, len(section.header)))


def hubs(outcome: Outcome) -> Section:
    def throughputs(plan: Plan) -> dict[str, float]:
        return {outcome.phrasing.label(hub.name): hub.throughput for hub in plan.hubs()}

    return _compared(outcome, "Throughput of the hubs", "Hub", throughputs)


def others(outcome: Outcome) -> Section:
    return _compared(outcome, "The other plan cells", "Cell", lambda plan: dict(plan.others()))


def _compared(
    outcome: Outcome, heading: str, what: str, figures: Callable[[Plan], dict[str, float]]
) -> Section:
    """The cheapest plan's figures, and each other plan's with their changes."""
    (first, *names), (base, *rest) = (
        outcome.plans,
        map(figures, map(plan_of, outcome.plans.values())),
    )
    rows: Rows = [[name, value] for name, value in base.items()]
    for own in rest:
        for row, (name, value) in zip(rows, base.items(), strict=True):
            row += [own.get(name, 0.0), tidy_one(own.get(name, 0.0) - value, abs(value))]
    header: list[Value] = [what, first, *(text for name in names for text in (name, "Change"))]
    return Section(heading, header, rows, changes=(3, 5))


def choices(outcome: Outcome) -> Section:
    """The open ones first."""
    switches = sorted(outcome.plan.switches(), key=lambda one: not one.open)
    rows: Rows = [
        [one.name, "open" if one.open else "shut", one.amount, one.amount * one.open]
        for one in switches
    ]
    return Section("What is open", ["Site or lane", "Choice", "Charge", "Paid"], rows, money=(2, 3))


def stoppers(outcome: Outcome) -> Section:
    rows: Rows = [
        [limit_text(outcome, limit), *nearest_rule(limit), abs(limit.dual)]
        for limit in (outcome.paradox.stopped_by if outcome.paradox else [])
    ]
    header: list[Value] = ["Limit", "Rule", "Amount", "Worth"]
    remark = "Worth is the most that shipping more would gain from one unit more room."
    return Section("Limits that stop a larger saving", header, rows, remark=remark)


def sections(outcome: Outcome) -> list[Section]:
    """Those that the cheapest plan has."""
    kinds = (
        terms,
        rules.shortages,
        choices,
        rules.stock,
        rules.trucks_by_plan,
        hubs,
        others,
        rules.rule_costs,
    )
    found = (part(outcome) for part in kinds)
    return [section for section in found if section.rows]


def facts(outcome: Outcome) -> list[tuple[str, str]]:
    """A line for each kind of part, with its name."""
    plan, found = outcome.plan, []
    if len(split := plan.terms()) > 1:
        found.append(
            ("Split", listing([f"{name} {money(value)}" for name, value in split.items()]))
        )
    for name, state in (("Open", True), ("Shut", False)):
        if names := [one.name for one in plan.switches() if one.open == state]:
            found.append((name, listing(names)))
    for name, pairs in (
        ("Hubs", [(outcome.phrasing.label(hub.name), hub.throughput) for hub in plan.hubs()]),
        ("Other", [pair for pair in plan.others() if pair[1]]),
    ):
        if pairs:
            found.append((name, listing([f"{label}: {number(value)}" for label, value in pairs])))
    found += rules.facts(outcome)
    if plan.limit_rows.size:
        tight = sorted(
            (one for one in listed_limits(plan) if not one.slack), key=lambda one: -abs(one.dual)
        )
        named = [f"{limit_text(outcome, one)} at {number(one.use)}" for one in tight[:3]]
        text = f"{len(tight):,} of {count(plan.limit_rows.size, 'limit')} reached"
        found.append(
            (
                "Tight",
                text
                + (f": {'; '.join(named)}" if named else "")
                + ("; ..." if len(tight) > 3 else ""),
            )
        )
    if outcome.paradox and (limits := outcome.paradox.stopped_by):
        named = [limit_text(outcome, limit) for limit in limits]
        found.append(("Stop", f"A larger saving is stopped by {listing(named, 5)}."))
    return found
