"""The result tables as plain rows. Sheets and worksheet formulas both show these."""

import math
from typing import TypeAlias

from dtp_xl.core.arrays import Route, tidy, tidy_one
from dtp_xl.core.model.problem import Problem, route_labels, route_text
from dtp_xl.core.paradox.walk import Step
from dtp_xl.core.solution import item_use
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Value

Rows: TypeAlias = list[list[Value]]

STEP_HEADERS: list[Value] = ["Dual sum", "True rate", "θ", "Bounded by", "Cost (Z)", "Flow (F)"]
_SENSE_WORDS = {"=": "exactly", "<=": "at most", ">=": "at least"}


def shipments(outcome: Outcome) -> Rows:
    """A header, the routes in use, and the total."""
    problem, plan = outcome.problem, outcome.baseline
    units = outcome.unit_costs(plan.routes)
    totals = tidy(plan.amounts * units).tolist()
    rows: Rows = [[*problem.names, "Amount", f"Unit {outcome.money}", outcome.money.capitalize()]]
    for route, *figures in zip(plan.routes, plan.amounts.tolist(), units, totals, strict=True):
        rows.append([*route_labels(problem, route), *figures])
    return [*rows, ["Total", *[None] * (len(problem.shape) - 1), plan.flow, None, plan.cost]]


def duals(outcome: Outcome) -> Rows:
    problem, plan = outcome.problem, outcome.baseline
    header = "Dual (fractional problem)" if plan.integer else "Dual"
    rows: Rows = [["Dimension", "Item", "Rule", "Margin", "Use", "Slack", header]]
    for k, use in enumerate(problem._costs.split(item_use(problem, plan))):
        margins = problem.margins[k]
        figures = (margins, use, tidy(abs(margins - use), plan.flow), plan.duals[k])
        for label, sense, *numbers in zip(
            problem.labels[k], problem.senses[k], *(part.tolist() for part in figures), strict=True
        ):
            rows.append([problem.names[k], label, _SENSE_WORDS[sense], *numbers])
    return rows


def pushed_route(problem: Problem, route: Route) -> str:
    closed = problem._costs.cost_of(route) == math.inf
    return route_text(problem, route) + " (closed: the extra goes by other routes)" * closed


def bound_text(problem: Problem, bound: Route | None) -> str:
    return "a ceiling" if bound is None else route_text(problem, bound)


def step_figures(problem: Problem, step: Step) -> list[Value]:
    """The columns of STEP_HEADERS."""
    bound = bound_text(problem, step.moves[-1].bound) if step.moves else "saves nothing"
    rate = "impossible" if step.rate == math.inf else step.rate
    return [step.dual_sum, rate, step.theta, bound, step.cost, step.flow]


def walk_start(outcome: Outcome) -> tuple[float, float]:
    """The cost and flow before the first step; with whole units, the fractional problem's."""
    found = outcome.paradox
    if found is not None and found.steps and outcome.baseline.integer:
        first = found.steps[0]
        saved = first.rate * first.theta if first.theta else 0.0
        return tidy_one(first.cost - saved, abs(first.cost)), outcome.baseline.flow
    return outcome.baseline.cost, outcome.baseline.flow


def steps(outcome: Outcome) -> Rows:
    problem = outcome.problem
    rows: Rows = [["Step", "Route", *STEP_HEADERS], [0, "Today", *[None] * 4, *walk_start(outcome)]]
    for place, step in enumerate(outcome.paradox.steps if outcome.paradox else [], 1):
        rows.append([place, pushed_route(problem, step.route), *step_figures(problem, step)])
    return rows


def raises(outcome: Outcome) -> Rows:
    rows: Rows = [[r.dimension, r.item, r.today, r.best, r.extra] for r in outcome.raises]
    return [["Dimension", "Item", "Today", "Best plan", "Raise by"], *rows]
