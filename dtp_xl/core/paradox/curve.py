"""The cost curve: the least cost at each flow, with nobody below today's amounts.

It is convex and piecewise linear. Solving at one flow gives a point and a tangent, and where two
tangents cross is either a breakpoint or the next flow to solve at.
"""

import heapq
import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.lp.optimize import Checked, optimize
from dtp_xl.core.lp.rays import Ray, cheapest_growth
from dtp_xl.core.lp.route_lp import WHOLE_ROUTES
from dtp_xl.core.paradox.setting import Setting

MOST_SOLVES_SMALL, MOST_SOLVES_LARGE = 400, 30


@dataclass(frozen=True)
class Curve:
    points: list[tuple[float, float]]  # (flow, cost)
    break_even_flow: float | None  # None if time ran out
    sampled: bool
    free: Ray | None  # what ships more at no cost, if the break-even flow is unlimited


@dataclass(frozen=True, order=True)
class _Point:
    flow: float
    cost: float
    slope: float  # of a tangent; at a breakpoint, any one of them


class _OutOfTimeError(Exception):
    pass


def cost_curve(setting: Setting, best: Checked) -> Curve:
    return _Tracer(setting, best).trace()


class _Tracer:
    def __init__(self, setting: Setting, best: Checked) -> None:
        self.setting, self.best = setting, best
        self.lp = setting.new_lp(setting.today, best, flow_row=True)
        self.budget = setting.cost_of(setting.today)
        self.cost_noise = setting.scales.cost_noise(self.budget)
        self.flow_noise = 1e-10 * setting.scales.flow
        self.growth = cheapest_growth(setting.program, *setting.bounds)
        self.points: list[_Point] = []
        self.start = self.bottom = self._start()
        if setting.beats(best, setting.today):
            self.bottom = _Point(setting.flow_of(best), setting.cost_of(best), 0.0)
        self.points = [self.start, self.bottom]

    def _start(self) -> _Point:
        setting = self.setting
        flow, duals = setting.flow_of(setting.today), setting.today.optimum.duals
        if not setting.model.conserved:  # with yields, more can be sent for the same flow
            return self._at(flow, finish=True)
        # Today's duals, shifted until none is negative, are duals of the curve's LP at this flow.
        slope = sum(float(duals[side.rows].min()) for side in setting.program.sides)
        return _Point(flow, self.budget, slope)

    def trace(self) -> Curve:
        end: float | None = None
        try:
            end = self._break_even()
            self.points = [point for point in self.points if point.flow <= end]
            sampled = not self._refine()
        except _OutOfTimeError:
            self.points = [p for p in self.points if p.cost <= self.budget + self.cost_noise]
            sampled = True
        shown, size = self.setting.decided.shown, abs(self.budget)
        points = [(tidy_one(p.flow), tidy_one(shown(p.cost), size)) for p in self._corners()]
        if end is not None and end < math.inf:
            end = points[-1][0]
        return Curve(points, end, sampled, self.growth if end == math.inf else None)

    def _at(self, flow: float, finish: bool = False) -> _Point:
        setting = self.setting
        if setting.clock.expired and not finish:
            raise _OutOfTimeError
        lower, upper = setting.bounds
        optimum = self.lp.solve(np.append(lower, flow), np.append(upper, flow), finish=finish)
        if not optimum.proven:
            raise _OutOfTimeError
        point = _Point(flow, setting.program.total(optimum.ids, optimum.amounts), optimum.flow_dual)
        self.points.append(point)
        return point

    def _break_even(self) -> float:
        setting, bottom = self.setting, self.bottom
        if self.growth is not None and self.growth.cost <= 0:
            return math.inf
        most = self._most_flow() if self.growth is None else math.inf
        stride = max(bottom.flow - self.start.flow, setting.scales.flow / 16)
        point = self._at(min(most, bottom.flow + stride))
        while point.cost <= self.budget + self.cost_noise:
            if point.flow >= most:
                return most
            stride *= 2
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
            raise _OutOfTimeError
        self.lp.add(most.optimum.ids)
        return setting.flow_of(most)

    def _refine(self) -> bool:
        """Add points where the curve is least certain. True if every breakpoint was found."""
        small = self.setting.program.values.size <= WHOLE_ROUTES
        doubts: list[tuple[float, float, _Point, _Point]] = []

        def consider(left: _Point, right: _Point) -> None:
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
        for _ in range(MOST_SOLVES_SMALL if small else MOST_SOLVES_LARGE):
            if not doubts:
                break
            _, flow, left, right = heapq.heappop(doubts)
            middle = self._at(flow)
            consider(left, middle)
            consider(middle, right)
        return not doubts

    def _corners(self) -> list[_Point]:
        """The points without those that repeat another or lie on a straight stretch."""
        corners = [self.start]
        for point in sorted(self.points):
            if point.flow - corners[-1].flow <= self.flow_noise:
                if point is self.bottom:
                    corners[-1] = point
                continue
            while len(corners) > 1 and corners[-1] is not self.bottom:
                left, middle = corners[-2:]
                share = (middle.flow - left.flow) / (point.flow - left.flow)
                if left.cost + share * (point.cost - left.cost) - middle.cost > self.cost_noise:
                    break
                corners.pop()
            corners.append(point)
        return corners
