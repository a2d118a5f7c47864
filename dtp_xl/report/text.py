"""The result as a few lines for the terminal, and as JSON."""

import math
from typing import Any

from dtp_xl.core.model.problem import Problem, route_labels
from dtp_xl.core.paradox.search import Paradox
from dtp_xl.core.solution import Solution
from dtp_xl.report.outcome import Outcome
from dtp_xl.wording import listing, number


def terminal_lines(outcome: Outcome) -> list[str]:
    today, best, found = outcome.baseline, outcome.best, outcome.paradox
    facts = [("Today", f"{outcome.money} {number(today.cost)} at flow {number(today.flow)}")]
    if best is not None and found is not None:
        raises = [
            f"{r.item} ({r.dimension}) by {number(r.extra)}" for r in outcome.largest_raises(8)
        ]
        saving = f"saving {number(outcome.saving)}"
        facts.append(("Best", f"cost {number(best.cost)} at flow {number(best.flow)}, {saving}"))
        facts.append(("Raise", listing(raises, total=len(outcome.raises))))
    if found is not None and outcome.pinned:
        facts.append(("Walk", found.stop))
    size, *sources = outcome.read
    facts += [("Read", size), *(("", source) for source in sources)]
    notes = [outcome.immunity, outcome.own_plan[1], *outcome.notes]
    facts += [("Note", note) for note in notes if note]
    return [outcome.verdict, "", *(f"{name + ':' * bool(name):7}{text}" for name, text in facts)]


def as_json(outcome: Outcome) -> dict[str, Any]:
    problem, today = outcome.problem, outcome.baseline
    duals = zip(problem.names, problem.labels, today.duals, strict=True)
    own_cost, own_remark = outcome.own_plan
    result = {
        **_plan(problem, today),
        "duals": {
            name: dict(zip(labels, part.tolist(), strict=True)) for name, labels, part in duals
        },
        "paradox": outcome.paradox and _paradox(outcome, outcome.paradox),
        "notes": [*outcome.notes, *filter(None, [own_remark])],
        "integer": today.integer,
        "maximize": problem.maximize,
        "workbook_plan_cost": own_cost,
        "read": {one.what: [str(area) for area in one.areas] for one in outcome.reading.sources},
    }
    return {key: _plain(value) for key, value in result.items()}


def _plan(problem: Problem, plan: Solution) -> dict[str, Any]:
    shipments = [
        {"route": route_labels(problem, route), "amount": amount}
        for route, amount in zip(plan.routes, plan.amounts.tolist(), strict=True)
    ]
    return {
        "cost": plan.cost,
        "flow": plan.flow,
        "optimal": plan.optimal,
        "gap": plan.gap,
        "shipments": shipments,
    }


def _paradox(outcome: Outcome, found: Paradox) -> dict[str, Any]:
    problem, immunity = outcome.problem, found.immunity

    def described(entry: Any, *fields: str) -> dict[str, Any]:
        return {
            "route": route_labels(problem, entry.route),
            **{f: getattr(entry, f) for f in fields},
        }

    best = {"cost": found.best.cost, "flow": found.best.flow}
    return {
        "exists": found.exists,
        "best": best if found.endless_route is None else dict.fromkeys(best),
        "break_even_flow": found.break_even_flow,
        "steps": [described(step, "rate", "theta", "cost", "flow") for step in found.steps],
        "stop": found.stop,
        "best_plan": outcome.best and _plan(problem, outcome.best),
        "raise": [
            {"dimension": r.dimension, "item": r.item, "by": r.extra} for r in outcome.raises
        ],
        "curve": found.curve,
        "curve_sampled": found.curve_sampled,
        "opportunities": [described(one, "rate", "theta", "saving") for one in found.opportunities],
        "immunity": immunity
        and {
            "immune": immunity.immune,
            "routes": [route_labels(problem, r) for r in immunity.routes],
        },
        "endless_route": found.endless_route and route_labels(problem, found.endless_route),
    }


def _plain(value: Any) -> Any:
    """Whole numbers without ".0", and null for what JSON has no number for."""
    if isinstance(value, dict):
        return {key: _plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(part) for part in value]
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    return value
