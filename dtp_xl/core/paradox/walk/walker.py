"""Takes the moves, and gathers them into steps."""

import math

import numpy as np

from dtp_xl.core.arrays import Ints, Route, as_routes, tidy_one
from dtp_xl.core.lp.optimize import check
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.paths import Paths, Stretch
from dtp_xl.core.paradox.walk.shortest import ShortestPaths
from dtp_xl.core.paradox.walk.steepest import Steepest
from dtp_xl.core.paradox.walk.steps import Move, Path, State, Step, Stop, net_path, split_path

MOST_MOVES_PER_STEP = 1000
MOST_PASSED_OVER = 50


class Walk:
    def __init__(self, setting: Setting, paths: Paths, step_limit: int) -> None:
        self.steps: list[Step] = []
        self._setting, self._paths, self._step_limit = setting, paths, step_limit
        self._model, self._program, self._scales = setting.model, setting.program, setting.scales
        self._steepest = paths if isinstance(paths, ShortestPaths) else Steepest(setting, paths)
        self._margins = setting.floors.copy()
        self._has_room = setting.ceilings - setting.floors > 10 * setting.scales.amount_noise
        self._cost = setting.cost_of(setting.today)
        self._duals = self._duals_before = setting.today.optimum.duals
        self._open: Stretch | None = None  # the first stretch of the step in the making
        self._moves: list[Move] = []
        self._state: State | None = None  # of the step in the making, or else of the last

    def finish(self) -> None:
        self._close_step()
        if len(self.steps) % self._paths.checked_steps:
            self._certify()

    def steepest_first(self, best_cost: float) -> Stop:
        """With three families or with limits, two routes can take turns in ever smaller steps.

        So a route that comes up again for a negligible saving is passed over, until another route
        has saved something worth having.
        """
        program = self._program
        simple = len(program.sides) == 2 and program.row_count == program.margin_count
        simple |= isinstance(self._paths, ShortestPaths)
        negligible = 1e-4 * (self._cost - best_cost) * (not simple)
        pushed: set[bytes] = set()
        passed_over: set[bytes] = set()
        stop = None
        while stop is None:
            if self._cost <= best_cost + self._scales.cost_noise(best_cost):
                stop = Stop.NO_ROUTE
                break
            current, before = None if self._open is None else self._open.push, self._cost
            push, complete = self._steepest.find(self._has_room, current, passed_over)
            if self._setting.clock.expired:
                stop = Stop.TIME_LIMIT
            elif push is not None:
                route = push.tobytes()
                stop = self._move(self._paths.stretch(push), negligible * (route in pushed))
                pushed.add(route)
                if stop is Stop.TOO_SMALL and len(passed_over) < MOST_PASSED_OVER:
                    passed_over.add(route)
                    stop = None
                elif before - self._cost > negligible:
                    passed_over.clear()
            elif passed_over or not complete:
                stop = Stop.TOO_SMALL if passed_over else Stop.SEARCH_LIMIT
            else:
                stop = Stop.NO_ROUTE if self._has_room.all() else Stop.CEILINGS
        return stop

    def pinned(self, pushes: list[Ints]) -> Stop:
        for push in pushes:
            stop, stretch = None, self._paths.stretch(push)
            while (
                stop is None and stretch.rate < -self._steepest.noise and self._has_room[push].all()
            ):
                stop = Stop.TIME_LIMIT if self._setting.clock.expired else self._move(stretch)
                stretch = self._paths.stretch(push)
            if self._open is None and stop is None:
                if len(self.steps) >= self._step_limit:
                    return Stop.STEP_LIMIT
                self._open = stretch
            self._close_step()
            if stop not in (None, Stop.TOO_SMALL):
                return stop
        return Stop.PINNED

    def _move(self, stretch: Stretch, negligible: float = 0.0) -> Stop | None:
        """Go as far as the path allows, or say why not."""
        first, push, ceilings = self._open, stretch.push, self._setting.ceilings[stretch.push]
        if first is not None and (
            first.push.tobytes() != push.tobytes()
            or abs(first.rate - stretch.rate) > self._steepest.noise
            or len(self._moves) >= MOST_MOVES_PER_STEP
        ):
            self._close_step()
        if self._open is None and len(self.steps) >= self._step_limit:
            return Stop.STEP_LIMIT
        theta = min(stretch.length, float((ceilings - self._margins[push]).min()))
        negligible = max(negligible, self._scales.cost_noise(self._cost))
        if self._open is None and -stretch.rate * theta <= negligible:
            return Stop.TOO_SMALL
        self._duals = self._paths.follow(stretch, theta)
        self._steepest.moved(stretch, self._duals)
        self._margins[push] += theta
        self._state = self._state_now()
        self._has_room[push] = ceilings - self._margins[push] > 10 * self._scales.amount_noise
        self._cost = self._paths.cost
        self._open = self._open or stretch
        end = self._end_of(stretch) if theta == stretch.length else (None, None)
        self._moves.append(Move(tidy_one(theta, self._scales.flow), self._path(stretch), *end))
        return None

    def _end_of(self, stretch: Stretch) -> tuple[Route | None, str | None]:
        model = self._model
        if stretch.column < 0:
            return None, model.row_text(stretch.row)
        if stretch.column >= model.route_count:
            return None, model.column_text(stretch.column)
        return model.costs.route(stretch.column), None

    def _path(self, stretch: Stretch) -> Path:
        """Parallel routes share an entry."""
        ids = stretch.ids[stretch.ids < self._model.route_count]
        routes, path = as_routes(self._model.costs.routes(ids)), dict[Route, float]()
        for route, value in zip(routes, stretch.coefficients.tolist(), strict=False):
            path[route] = path.get(route, 0.0) + value
        return split_path(path)

    def _state_now(self) -> State:
        return State(self._model, self._scales, self._margins.copy(), self._paths.snapshot())

    def _close_step(self) -> None:
        first, moves, setting = self._open, self._moves, self._setting
        if first is None:
            return
        self._open, self._moves = None, []
        self._state = self._state or self._state_now()
        before = self._duals_before[first.push]
        size = self._cost if self._program.costs.cheapest >= 0 else self._scales.origin
        self.steps.append(
            Step(
                route=setting.pushes.route_of(first.push),
                dual_sum=tidy_one(float(before.sum()), float(np.abs(self._duals_before).max())),
                rate=first.rate,
                theta=tidy_one(math.fsum(move.theta for move in moves), self._scales.flow),
                cost=tidy_one(setting.decided.shown(self._cost), size),
                flow=tidy_one(self._margins[self._program.sides[0].rows].sum()),
                path=net_path(moves) if moves else self._path(first),
                moves=moves,
                _state=self._state,
            )
        )
        self._duals_before = self._duals
        if not len(self.steps) % self._paths.checked_steps:
            self._certify()
        setting.clock.report(f"Walking, step {len(self.steps)}")

    def _certify(self) -> None:
        assert self._state is not None
        held = self._setting.held_at(self._state.margins)
        check(self._program, self._state.plan(), *held, self._scales)
