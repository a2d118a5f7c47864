"""What a planner asks of a plan: shortages, stock, trucks, and what each rule costs."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from dtp_xl.core import usage
from dtp_xl.core.solution import Solution, plan_of
from dtp_xl.core.usage import Unserved
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Rows, Value
from dtp_xl.report.section import Section
from dtp_xl.wording import listing, money, number

NOT_WORKED_OUT = "not worked out"
_WHY_NOT = "That is done only where solving again without the rule takes a moment."


def unserved(outcome: Outcome, plan: Solution) -> list[Unserved]:
    """A destination's "at most" can be a capacity, and room that is left is no shortage."""
    is_priced = any(family.is_priced for family in outcome.model.families)
    if not is_priced and outcome.reading.demand is None:
        return []
    return usage.shortages(plan_of(plan), outcome.reading.ends)


def shortages(outcome: Outcome) -> Section:
    return shortage_table(outcome, unserved(outcome, outcome.baseline))


def shortage_table(outcome: Outcome, found: list[Unserved]) -> Section:
    label = outcome.phrasing.label
    rows: Rows = [[label(one.item), one.demand, one.delivered, one.short] for one in found]
    return Section("Who goes short", ["Item", "Demand", "Delivered", "Short"], rows)


def stock(outcome: Outcome) -> Section:
    """Each plan's levels."""
    model, plans = outcome.model, outcome.plans.values()
    levels = [{(s.name, s.item, s.period): s.amount for s in plan.stock} for plan in plans]
    keys = [key for own in levels for key in own]
    keepers = dict.fromkeys(key[:2] for key in keys)
    periods = () if model.period is None else model.space.labels[model.period]
    has_names = len({name for name, _ in keepers}) > 1
    rows: Rows = [
        [outcome.phrasing.limit(name if has_names else "", item), period, *amounts]
        for name, item in keepers
        for period in periods
        if any(amounts := [own.get((name, item, period), 0.0) for own in levels])
    ]
    header: list[Value] = ["Kept by", "Period", *outcome.plans]
    return Section("Stock at the end of each period", header, rows)


def trucks(outcome: Outcome) -> Section:
    """The cheapest plan's, the dearest lane first."""
    found = sorted(outcome.baseline.trucks, key=lambda one: -one.cost)
    lane = _lane_namer(outcome)
    rows: Rows = [[lane(one), float(one.count), one.amount, one.cost] for one in found]
    return Section("Trucks on each lane", ["Lane", "Trucks", "Carried", "Cost"], rows, money=[3])


def trucks_by_plan(outcome: Outcome) -> Section:
    plans, lane = outcome.plans.values(), _lane_namer(outcome)
    loads = {lane(one): one.load for plan in plans for one in plan.trucks}
    counts = [{lane(one): float(one.count) for one in plan.trucks} for plan in plans]
    rows: Rows = [
        [name, load, *(own.get(name, 0.0) for own in counts)] for name, load in loads.items()
    ]
    return Section("Trucks", ["Lane", "Each holds", *outcome.plans], rows)


def _lane_namer(outcome: Outcome) -> Callable[[usage.Trucks], str]:
    has_names = len({one.name for plan in outcome.plans.values() for one in plan.trucks}) > 1
    return lambda one: outcome.phrasing.limit(one.name * (has_names or not one.item), one.item)


def rule_costs(outcome: Outcome) -> Section:
    rows: Rows = [
        [name, NOT_WORKED_OUT if cost is None else cost]
        for name, cost in outcome.baseline.rule_costs.items()
    ]
    return Section("What each rule costs", ["Rule", "Gain without it"], rows, money=[1])


def facts(outcome: Outcome) -> list[tuple[str, str]]:
    today, label, found = outcome.baseline, outcome.phrasing.label, []
    if today.stock:
        levels = [f"{label(s.item)} after {s.period}: {number(s.amount)}" for s in today.stock]
        found.append(("Stock", listing(levels)))
    costs = today.rule_costs
    sentences = []
    if known := [f"{name} costs {money(c)}" for name, c in costs.items() if c is not None]:
        sentences.append(f"{listing(known)}.")
    if unknown := [name for name, cost in costs.items() if cost is None]:
        sentences.append(f"The cost of {listing(unknown)} is {NOT_WORKED_OUT}. {_WHY_NOT}")
    if sentences:
        found.append(("Rules", " ".join(sentences)))
    return found


def as_json(outcome: Outcome, plan: Solution) -> dict[str, Any]:
    return {
        "shortages": [asdict(one) for one in unserved(outcome, plan)],
        "stock": [asdict(one) for one in plan.stock],
        "trucks": [asdict(one) for one in plan.trucks],
    }
