"""The curve by one LP for each point.

Solving at one flow gives a point and a tangent, and where two tangents cross is either a breakpoint
or the next flow to solve at.
"""

import contextlib
import heapq
import math
from itertools import pairwise

import numpy as np

from dtp_xl.core.clock import OutOfTimeError
from dtp_xl.core.lp.optimize import Checked, optimize
from dtp_xl.core.lp.rays import cheapest_growth
from dtp_xl.core.lp.route_lp import WHOLE_ROUTES, Shortage, is_tangled
from dtp_xl.core.paradox.curve.points import Curve, Point, Sketch
from dtp_xl.core.paradox.setting import Setting

MOST_SOLVES = 400
SWEPT = 12  # points on each side of the best plan, in a large problem
MOST_WORK = 10_000_000  # after which a large problem's curve is not refined


def solved_curve(setting: Setting, best: Checked) -> Curve:
    return _Tracer(setting, best).trace()


class _Tracer(Sketch):
    def __init__(self, setting: Setting, best: Checked) -> None:
        self.setting, self.points = setting, []
        self.lp = setting.new_lp(setting.today, best, flow_row=True)
        self.is_large = setting.program.values.size > WHOLE_ROUTES
        if self.is_large and is_tangled(setting.program):
            self.lp.start_inside()
        self.growth = cheapest_growth(setting.program, *setting.bounds, setting.clock)
        super().__init__(setting, best, self._start())

    def _start(self) -> Point:
        setting = self.setting
        flow, duals = setting.flow_of(setting.today), setting.today.optimum.duals
        # With yields, more can be sent for the same flow. And a large LP finds its feet soonest
        # where today's plan is feasible.
        if not setting.model.conserved or (self.is_large and not is_tangled(setting.program)):
            return self._at(flow)
        # Today's duals, shifted until none is negative, are duals of the curve's LP at this flow.
        slope = sum(float(duals[side.rows].min()) for side in setting.program.sides)
        return Point(flow, setting.cost_of(setting.today), slope)

    def trace(self) -> Curve:
        end: float | None = None
        try:
            if self.is_large and self.bottom.flow > self.start.flow:
                # In order, each solve starts near the last. Refining jumps about, at many pivots.
                for flow in np.linspace(self.start.flow, self.bottom.flow, SWEPT + 2)[1:-1]:
                    self._at(float(flow))
            end = self._break_even()
            self.points = [point for point in self.points if point.flow <= end]
            sampled = not self._refine()
        except OutOfTimeError:
            self.points = [p for p in self.points if p.cost <= self.budget + self.cost_noise]
            sampled = True
        return self.curve(end, sampled, self.growth)

    def _at(self, flow: float) -> Point:
        setting = self.setting
        if setting.clock.expired:
            raise OutOfTimeError
        lower, upper = setting.bounds
        optimum = self.lp.solve(np.append(lower, flow), np.append(upper, flow))
        if not optimum.proven:
            raise OutOfTimeError
        point = Point(flow, setting.program.total(optimum.ids, optimum.amounts), optimum.flow_dual)
        self.points.append(point)
        return point

    def _break_even(self) -> float:
        if self.growth is not None and self.growth.cost <= 0:
            return math.inf
        if self.growth is None and self.is_large:
            # Few curves reach the most flow, which is slow to find.
            with contextlib.suppress(Shortage):
                return self._break_even_within(math.inf)
        return self._break_even_within(self._most_flow() if self.growth is None else math.inf)

    def _break_even_within(self, most: float) -> float:
        setting, bottom = self.setting, self.bottom
        stride = max(bottom.flow - self.start.flow, setting.scales.flow / 16)
        if self.is_large:
            stride = (bottom.flow - self.start.flow or stride) / SWEPT
        point = self._at(min(most, bottom.flow + stride))
        while point.cost <= self.budget + self.cost_noise:
            if point.flow >= most:
                return most
            stride *= 2
            if self.is_large and point.slope > 0:
                rise = (self.budget - bottom.cost) / SWEPT or math.inf
                stride = min(stride, rise / point.slope)
            flow = point.flow + stride
            if point.slope > 0:  # the tangent reaches the budget no sooner than the curve does
                spare = max(0.0, self.budget - point.cost)  # on a flat stretch, both are noise
                flow = min(flow, point.flow + spare / point.slope + stride / 8)
            point = self._at(min(most, flow))
        # Newton's method from the right ends after finitely many steps on such a curve.
        while point.cost > self.budget + self.cost_noise:
            flow = max(bottom.flow, point.flow - (point.cost - self.budget) / point.slope)
            if flow >= point.flow:
                break
            point = self._at(flow)
        return point.flow

    def _most_flow(self) -> float:
        setting, program = self.setting, self.setting.program
        weights = program.flow_weights(np.arange(program.values.size))
        reward = program.with_values(np.where(program.values < np.inf, -weights, np.inf))
        most = optimize(reward, *setting.bounds, setting.clock, self.lp.ids)
        if not most.optimum.proven:
            raise OutOfTimeError
        self.lp.add(most.optimum.ids)
        return setting.flow_of(most)

    def _refine(self) -> bool:
        """Add points where the curve is least certain. True if every breakpoint was found."""
        doubts: list[tuple[float, float, Point, Point]] = []

        def consider(left: Point, right: Point) -> None:
            width = right.flow - left.flow
            if width <= self.flow_noise or right.slope <= left.slope:
                return
            chord = (right.cost - left.cost) / width
            offset = width * (right.slope - chord) / (right.slope - left.slope)
            sag = (chord - left.slope) * offset
            if sag > self.cost_noise and 0 < offset < width:
                heapq.heappush(doubts, (-sag, left.flow + offset, left, right))

        for left, right in pairwise(sorted(self.points)):
            consider(left, right)
        for _ in range(MOST_SOLVES):
            if not doubts or (self.is_large and self.lp.work > MOST_WORK):
                break
            _, flow, left, right = heapq.heappop(doubts)
            middle = self._at(flow)
            consider(left, middle)
            consider(middle, right)
        return not doubts
