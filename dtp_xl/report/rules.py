"""What a planner asks of a plan: shortages, stock, trucks, and what each rule costs."""

from dataclasses import asdict
from typing import Any

from dtp_xl.core import usage
from dtp_xl.core.solution import Solution, plan_of
from dtp_xl.core.usage import Unserved
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Rows, Value
from dtp_xl.report.section import Section
from dtp_xl.wording import listing, number

NOT_WORKED_OUT = "not worked out"
_WHY_NOT = "That is done only where solving again without the rule takes a moment."


def _unserved(outcome: Outcome, plan: Solution) -> list[Unserved]:
    """A destination's "at most" can be a capacity, and room that is left is no shortage."""
    is_priced = any(family.is_priced for family in outcome.model.families)
    if not is_priced and outcome.reading.demand is None:
        return []
    return usage.shortages(plan_of(plan), outcome.reading.ends)


def shortages(outcome: Outcome) -> Section:
    rows: Rows = [
        [outcome.phrasing.label(one.item), one.demand, one.delivered, one.short]
        for one in _unserved(outcome, outcome.baseline)
    ]
    return Section("Who goes short", ["Item", "Demand", "Delivered", "Short"], rows)


def stock(outcome: Outcome) -> Section:
    """Today's levels, and the best plan's beside them."""
    model, plans = outcome.model, [outcome.baseline, *filter(None, [outcome.best])]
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
    header: list[Value] = ["Kept by", "Period", "Today", "Best plan"]
    return Section("Stock at the end of each period", header[: 2 + len(plans)], rows)


def trucks(outcome: Outcome) -> Section:
    plans = [outcome.baseline, *filter(None, [outcome.best])]
    loads = {(one.name, one.item): one.load for plan in plans for one in plan.trucks}
    counts = [{(one.name, one.item): float(one.count) for one in plan.trucks} for plan in plans]
    has_names = len({name for name, _ in loads}) > 1
    rows: Rows = [
        [
            outcome.phrasing.limit(name if has_names or not item else "", item),
            load,
            *(own.get((name, item), 0.0) for own in counts),
        ]
        for (name, item), load in loads.items()
    ]
    header: list[Value] = ["Lane", "Each holds", "Today", "Best plan"]
    return Section("Trucks", header[: 2 + len(plans)], rows)


def rule_costs(outcome: Outcome) -> Section:
    rows: Rows = [
        [name, NOT_WORKED_OUT if cost is None else cost]
        for name, cost in outcome.baseline.rule_costs.items()
    ]
    return Section("What each rule costs", ["Rule", "Gain without it"], rows)


def facts(outcome: Outcome) -> list[tuple[str, str]]:
    today, label, found = outcome.baseline, outcome.phrasing.label, []
    lines = {
        "Short": [f"{label(one.item)} by {number(one.short)}" for one in _unserved(outcome, today)],
        "Stock": [f"{label(s.item)} after {s.period}: {number(s.amount)}" for s in today.stock],
        "Loads": [f"{label(one.item) or one.name}: {one.count:,}" for one in today.trucks],
    }
    found += [(name, listing(parts)) for name, parts in lines.items() if parts]
    costs = today.rule_costs
    sentences = []
    if known := [f"{name} costs {number(c)}" for name, c in costs.items() if c is not None]:
        sentences.append(f"{listing(known)}.")
    if unknown := [name for name, cost in costs.items() if cost is None]:
        sentences.append(f"The cost of {listing(unknown)} is {NOT_WORKED_OUT}. {_WHY_NOT}")
    if sentences:
        found.append(("Rules", " ".join(sentences)))
    return found


def as_json(outcome: Outcome, plan: Solution) -> dict[str, Any]:
    return {
        "shortages": [asdict(one) for one in _unserved(outcome, plan)],
        "stock": [asdict(one) for one in plan.stock],
        "trucks": [asdict(one) for one in plan.trucks],
    }
