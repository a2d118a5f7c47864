"""The result as a few lines for the terminal, and as JSON."""

import math
from dataclasses import asdict
from typing import Any

from dtp_xl.core.paradox.result import Paradox
from dtp_xl.core.paradox.walk.steps import Step
from dtp_xl.core.solution import Solution, plan_of
from dtp_xl.reading.question import Finding
from dtp_xl.reading.selection import Role
from dtp_xl.report import explanation, parts, plans, rules
from dtp_xl.report.by_hand.lesson import by_hand_as_json, terminal_line
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.section import Section
from dtp_xl.report.whatif.changes import Changes
from dtp_xl.report.whatif.scenarios import scenario_lines, scenarios_as_json

MOST_ROWS = 12  # of a table in the terminal


def terminal_lines(outcome: Outcome, verbose: bool = False) -> list[str]:
    """Those that follow the verdict: the plans, what has changed, and what may change them."""
    tables = [plans.figures(outcome)] if outcome.best else []
    changes, found = Changes.of(outcome), outcome.paradox
    facts = [("Rerun", changes.sentence)] if changes else []
    if found is not None and outcome.pinned:
        facts.append(("Walk", found.stop))
    if outcome.by_hand is not None:
        facts.append(("Steps", terminal_line(outcome)))
    if verbose:
        tables += _details(outcome, changes)
        for topic in explanation.advice(outcome):
            facts += [(topic.tag, topic.lines[0]), *(("", line) for line in topic.lines[1:])]
        (_, size), *sources = outcome.read
        facts += parts.facts(outcome)
        facts += [("Read", size), *(("", f"{what}: {cells}") for what, cells in sources)]
    notes = [*outcome.notes, *outcome.remarks] if verbose else outcome.warnings
    facts += [("Note", note) for note in notes]
    lines = [line for table in tables if table.rows for line in ("", *table.as_lines())]
    if facts:
        lines.append("")
    return [*lines, *(f"{name + ':' if name else '':7}{text}" for name, text in facts)]


def _details(outcome: Outcome, changes: Changes | None) -> list[Section]:
    lists = [
        rules.shortages(outcome),
        rules.trucks(outcome),
        *([changes.section] if changes else []),
    ]
    return [
        plans.asks(outcome, MOST_ROWS),
        explanation.reasons(outcome, 2 * MOST_ROWS),
        plans.by_extra_unit(outcome),
        *(section.cut(MOST_ROWS) for section in lists),
    ]


def verdict_lines(outcome: Outcome) -> list[str]:
    """With what was left out directly under it."""
    lines = [*scenario_lines(outcome), *(f"Left out: {line}" for line in outcome.left_out)]
    if findings := outcome.reading.left_out:
        lines.append(
            f"To settle {'it' if len(findings) == 1 else 'one'}, pick its role on DTP Inputs, or "
            f"see its choices with --strict. If it does not matter: {_dismissal(findings[0])}"
        )
    return lines


def _dismissal(finding: Finding) -> str:
    dismissing = (
        choice for choice in finding.choices if choice.said[0].value in (Role.IGNORE, Role.CHECKED)
    )
    return next(dismissing, finding.choices[-1]).flags


def as_json(outcome: Outcome) -> dict[str, Any]:
    model, today = outcome.model, outcome.baseline
    duals: dict[str, dict[str, float]] = {family.name: {} for family in model.families}
    for row, dual in enumerate(outcome.plan.duals[: model.margin_count].tolist()):
        name, label = model.locate(row)
        duals[name][label] = model.sign * dual + 0.0
    own_cost, own_remark = outcome.own_plan
    changes = Changes.of(outcome)
    result = {
        **_plan(outcome, today),
        "rule_costs": today.rule_costs,
        "duals": duals,
        "paradox": outcome.paradox and _paradox(outcome, outcome.paradox),
        **outcome.ranges.as_json(),
        **(
            {"scenarios": scenarios_as_json(outcome.scenarios, outcome)}
            if outcome.scenarios
            else {}
        ),
        "by_hand": by_hand_as_json(outcome),
        "since_last_run": changes and changes.as_json(),
        "units": {"money": outcome.currency or None, "amount": outcome.measure or None},
        "left_out": [finding.as_json() for finding in outcome.reading.left_out],
        "notes": [*outcome.notes, *explanation.on_making(outcome), *filter(None, [own_remark])],
        "integer": today.integer,
        "maximize": model.maximize,
        "workbook_plan_cost": own_cost,
        "read": {one.what: [str(area) for area in one.areas] for one in outcome.reading.sources},
    }
    return {key: plain(value) for key, value in result.items()}


def _plan(outcome: Outcome, plan: Solution) -> dict[str, Any]:
    checked = plan_of(plan)
    shipments = [
        {"route": checked.model.space.route_labels(route), "amount": amount}
        for route, amount in zip(plan.routes, plan.amounts.tolist(), strict=True)
    ]
    return {
        "cost": plan.cost,
        "flow": plan.flow,
        "optimal": plan.optimal,
        "gap": plan.gap,
        "shipments": shipments,
        "terms": plan.terms,
        "limits": [asdict(limit) for limit in parts.listed_limits(checked)],
        "charges": [asdict(charge) for charge in plan.charges],
        "hubs": [asdict(hub) for hub in plan.hubs],
        "other_cells": dict(checked.others()),
        **rules.as_json(outcome, plan),
    }


def _paradox(outcome: Outcome, found: Paradox) -> dict[str, Any]:
    labels, immunity = outcome.model.space.route_labels, found.immunity

    def described(entry: Any, *fields: str) -> dict[str, Any]:
        return {
            "route": labels(entry.route),
            **{f: getattr(entry, f) for f in fields},
        }

    best = {"cost": found.best.cost, "flow": found.best.flow}
    return {
        "exists": found.exists,
        "best": best if found.endless_route is None else dict.fromkeys(best),
        "break_even_flow": found.break_even_flow,
        "steps": [
            described(step, "rate", "theta", "cost", "flow") | _stopping_limit(step)
            for step in found.steps
        ],
        "stop": found.stop,
        "best_plan": outcome.best and _plan(outcome, outcome.best),
        "shifted": outcome.shifted and _plan(outcome, outcome.shifted),
        "over_capacity": [asdict(one) for one in found.over_capacity],
        "by_unit_cost": [asdict(one) for one in plans.extra_units(outcome)],
        "raise": [
            {"dimension": r.dimension, "item": r.item, "by": r.extra} for r in outcome.raises
        ],
        **explanation.as_json(outcome),
        "stopped_by": [asdict(limit) for limit in found.stopped_by],
        "tolerance": found.tolerance,
        "curve": found.curve,
        "curve_sampled": found.curve_sampled,
        "opportunities": [described(one, "rate", "theta", "saving") for one in found.opportunities],
        "immunity": immunity
        and {
            "immune": immunity.immune,
            "routes": [labels(r) for r in immunity.routes],
        },
        "endless_route": found.endless_route and labels(found.endless_route),
    }


def _stopping_limit(step: Step) -> dict[str, str]:
    limit = step.moves[-1].limit if step.moves else None
    return {} if limit is None else {"limit": limit}


def plain(value: Any) -> Any:
    """Whole numbers without ".0", and null for what JSON has no number for."""
    if isinstance(value, dict):
        return {key: plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [plain(part) for part in value]
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    return value
