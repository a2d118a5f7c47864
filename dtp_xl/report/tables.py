"""The result tables as plain rows. Sheets and worksheet formulas both show these."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from dtp_xl.core.arrays import tidy, tidy_one
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.space import Pattern
from dtp_xl.core.paradox.walk.steps import Move, Step
from dtp_xl.report.outcome import SHIP_MORE, Outcome
from dtp_xl.report.page import Rows, Value
from dtp_xl.report.parts import listed_limits
from dtp_xl.report.whatif.earlier import FIGURE_HEADERS, TOTAL, TOTAL_DELIVERED

NameRoute: TypeAlias = Callable[[Pattern], str]

STEP_HEADERS: list[Value] = ["Dual sum", "True rate", "θ", "Bounded by", "Cost (Z)", "Flow (F)"]
_SENSE_WORDS = {"=": "exactly", "<=": "at most", ">=": "at least"}


def shipments(outcome: Outcome) -> Rows:
    """A header, the routes in use, whatever else is paid, and the total."""
    model, plan, space = outcome.model, outcome.baseline, outcome.model.space
    units = outcome.paid_per_unit
    totals = tidy(plan.amounts * units).tolist()
    rows: Rows = [[*space.names, *FIGURE_HEADERS[outcome.money]]]
    for route, *figures in zip(plan.routes, plan.amounts.tolist(), units, totals, strict=True):
        rows.append([*space.route_labels(route), *figures])
    blanks = [None] * (len(space.shape) - 1)
    if rest := tidy_one(plan.cost - math.fsum(totals), 100 * outcome.plan.size):
        paid = "Charges" if model.switches else "Other cells" if model.others else "Constant"
        kinds = bool(model.switches) + bool(model.others) + bool(model.constant)
        alone = kinds < 2 and not model.columns
        rows.append([paid if alone else "Not on a route", *blanks, None, None, rest])
    total = TOTAL_DELIVERED if model.is_network else TOTAL
    rows.append([total, *blanks, plan.flow, None, plan.cost])
    if (shares := outcome.truck_shares) is None:
        return rows
    counts = [count for _, count in shares]
    others = [None] * (len(rows) - len(counts) - 2)
    column: list[Value] = ["Trucks", *counts, *others, sum(filter(None, counts))]
    return [[*row, count] for row, count in zip(rows, column, strict=True)]


def duals(outcome: Outcome) -> Rows:
    """A row for each margin, each hub, and each bound of a limit."""
    model, plan = outcome.model, outcome.plan
    header = "Dual (fractional problem)" if plan.relaxed else "Dual"
    wider = model.program.row_count > model.margin_count
    rows: Rows = [
        [
            "Dimension or limit" if wider else "Dimension",
            "Item",
            "Rule",
            "Amount" if wider else "Margin",
            "Use",
            "Slack",
            header,
        ]
    ]
    margins, use = plan.decided.amounts, plan.margin_use
    own = model.sign * plan.duals[: use.size] + 0.0
    figures = (margins, use, tidy(abs(margins - use), plan.flow), own)
    for row, (sense, *numbers) in enumerate(
        zip(model.senses.tolist(), *(part.tolist() for part in figures), strict=True)
    ):
        rows.append([*model.locate(row), _SENSE_WORDS[sense], *numbers])
    rows += [
        ["Hub", hub.name, "passes on", None, hub.throughput, None, hub.dual] for hub in plan.hubs()
    ]
    for limit in listed_limits(plan):
        rules = {"at least": limit.least, "at most": limit.most}
        for rule, bound in (
            {"exactly": limit.most} if limit.least == limit.most else rules
        ).items():
            if bound is not None:
                slack = tidy_one(abs(bound - limit.use), abs(bound))
                binding = not slack or None in rules.values()
                rows.append(
                    [
                        limit.name,
                        limit.item,
                        rule,
                        bound,
                        limit.use,
                        slack,
                        limit.dual * binding + 0.0,
                    ]
                )
    return rows


def push_labels(model: Model, route: Pattern) -> Sequence[Value]:
    return ["any" if label is None else label for label in model.space.route_labels(route)]


def pushed_route(model: Model, route: Pattern, name: NameRoute) -> str:
    closed = (
        None not in route and not model.is_network and model.costs.find(np.array([route]))[0] < 0
    )
    return name(route) + (" (closed: the extra goes by other routes)" if closed else "")


def bound_text(move: Move, name: NameRoute) -> str:
    return move.limit or "a ceiling" if move.bound is None else name(move.bound)


def _step_figures(step: Step, name: NameRoute) -> list[Value]:
    """The columns of STEP_HEADERS."""
    bound = bound_text(step.moves[-1], name) if step.moves else "saves nothing"
    rate = "impossible" if step.rate == math.inf else step.rate
    return [step.dual_sum, rate, step.theta, bound, step.cost, step.flow]


def walk_start(outcome: Outcome) -> tuple[float, float]:
    """The cost and flow before the first step; with whole units, the fractional problem's."""
    found = outcome.paradox
    if found is not None and found.steps and outcome.plan.relaxed:
        first = found.steps[0]
        saved = first.rate * first.theta if first.theta else 0.0
        return tidy_one(first.cost - saved, abs(first.cost)), outcome.baseline.flow
    if outcome.model.shipping is not None:  # the walk shows costs, and the plan's total is a profit
        revenue = outcome.plan.revenue
        return tidy_one(revenue - outcome.baseline.cost, revenue), outcome.baseline.flow
    return outcome.baseline.cost, outcome.baseline.flow


def steps(outcome: Outcome, name: NameRoute) -> Rows:
    model = outcome.model
    rows: Rows = [
        ["Step", "Route", *STEP_HEADERS],
        [0, outcome.plan_name, *[None] * 4, *walk_start(outcome)],
    ]
    for place, step in enumerate(outcome.paradox.steps if outcome.paradox else [], 1):
        rows.append([place, pushed_route(model, step.route, name), *_step_figures(step, name)])
    return rows


def raises(outcome: Outcome) -> Rows:
    rows: Rows = [[r.dimension, r.item, r.today, r.best, r.extra] for r in outcome.raises]
    return [["Dimension", "Item", outcome.plan_name, SHIP_MORE, "Raise by"], *rows]
