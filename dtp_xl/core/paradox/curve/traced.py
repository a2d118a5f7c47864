"""Every breakpoint in turn, by raising the flow from today's plan."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from dtp_xl.core.lp.optimize import Checked, check
from dtp_xl.core.lp.rays import cheapest_growth
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.paradox.curve.points import Curve, Point, Sketch
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.errors import SolverError


class RisingPlan(Protocol):
    """A plan that stays the cheapest for its flow."""

    @property
    def cost(self) -> float: ...

    @property
    def plan(self) -> Optimum: ...

    def next_stretch(self) -> tuple[float, float] | None:
        """What one more unit costs, and for how many that holds. None if the flow cannot rise."""

    def advance(self, theta: float) -> None: ...


def traced_curve(
    setting: Setting, best: Checked, rising: RisingPlan, passed: Sequence[Point] = ()
) -> Curve:
    flow, cost = setting.flow_of(setting.today), setting.cost_of(setting.today)
    sketch, end = Sketch(setting, best, Point(flow, cost, 0.0)), None
    if passed:
        sketch.points += passed
        flow, cost = passed[-1].flow, passed[-1].cost
    noise = setting.scales.rate_noise(setting.today.optimum.duals)
    while end is None and not setting.clock.expired:
        if (stretch := rising.next_stretch()) is None:
            end = flow
            break
        slope, theta = stretch
        if slope > noise and cost + slope * theta >= sketch.budget:
            theta = max(0.0, sketch.budget - cost) / slope
            end = flow + theta
        elif theta == math.inf:
            end = math.inf
            break
        rising.advance(theta)
        flow, cost = flow + theta, rising.cost
        sketch.points.append(Point(flow, cost, slope))
    if end is not None:
        _check(setting, rising.plan, sketch)
    free = None
    if end == math.inf:
        free = cheapest_growth(setting.program, *setting.bounds, setting.clock)
    if end == math.inf and (free is None or free.cost > 0):
        raise SolverError("A small rate was taken for 0.")
    return sketch.curve(end, end is None, free)


def _check(setting: Setting, plan: Optimum, sketch: Sketch) -> None:
    """The trace must pass through the best plan, and end in a plan that has a certificate."""
    program, traced = setting.program, [sketch.start, *sketch.points[2:]]
    flows, costs = np.array([(point.flow, point.cost) for point in traced]).T
    passed = np.interp(sketch.bottom.flow, flows, costs), costs.min()
    misses = [cost - sketch.bottom.cost for cost in passed]
    misses.append(costs[-1] - program.total(plan.ids, plan.amounts))
    if max(map(abs, misses)) > 100 * sketch.cost_noise:
        raise SolverError("The curve misses its plans.")
    margins = program.use(plan.ids, plan.amounts)[: program.margin_count]
    held = setting.held_at(np.clip(margins, setting.floors, setting.ceilings))
    check(program, plan, *held, setting.scales.fitted(program, plan.ids, plan.amounts))
