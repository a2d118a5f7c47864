"""The walk: the paper's algorithm, one route at a time, with true rates."""

import math
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, Route, as_routes, tidy, tidy_one
from dtp_xl.core.lp.optimize import check
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.model.space import Pattern
from dtp_xl.core.paradox.rates import Direction, Rates
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.plan import normalized

MOST_MOVES_PER_STEP = 1000
MOST_PASSED_OVER = 50


@dataclass(frozen=True)
class Path:
    """How the plan changes per extra unit: DS+ and DS-, each route with its signed coefficient."""

    plus: dict[Route, float]
    minus: dict[Route, float]


@dataclass(frozen=True)
class Move:
    """One stretch along one path. It ends at the first of: `bound` empty, `limit`, a ceiling."""

    theta: float
    path: Path
    bound: Route | None
    limit: str | None = None


@dataclass(frozen=True, eq=False)
class Step:
    """Consecutive moves on one route at one rate, and the state after them.

    `dual_sum` is the route's sum under the duals before the step. `path` is the net path of the
    moves. A pinned route that saves nothing is a step with `theta` 0. `route` has None where a
    dimension has no margin; in a network, it is the source and the destination that are raised.
    """

    route: Pattern
    dual_sum: float
    rate: float
    theta: float
    cost: float
    flow: float
    path: Path
    moves: list[Move] = field(repr=False)
    margins: tuple[Floats, ...] = field(repr=False)
    routes: list[Route] = field(repr=False)
    amounts: Floats = field(repr=False)
    duals: tuple[Floats, ...] = field(repr=False)


class Stop(Enum):
    NO_ROUTE = "no single route saves anything more"
    CEILINGS = "no single route saves anything more within the ceilings"
    PINNED = "the pinned routes were pushed for as long as they saved"
    STEP_LIMIT = "it reached the step limit"
    SEARCH_LIMIT = "none of the most promising routes saves anything more"
    TOO_SMALL = "single routes now save only negligible amounts"
    TIME_LIMIT = "the time limit was reached"


class Walk:
    def __init__(self, setting: Setting, step_limit: int) -> None:
        self.steps: list[Step] = []
        self._setting, self._step_limit = setting, step_limit
        self._model, self._program, self._scales = setting.model, setting.program, setting.scales
        self._rates = Rates(setting)
        self._plan = setting.today.optimum
        self._margins = setting.floors.copy()
        self._cost = setting.cost_of(setting.today)
        self._shown_duals = setting.today.optimum.duals
        self._open: Direction | None = None  # the first direction of the step in the making
        self._moves: list[Move] = []

    def steepest_first(self, best_cost: float) -> Stop:
        """With three families or with limits, two routes can take turns in ever smaller steps.

        So a route that comes up again for a negligible saving is passed over, until another route
        has saved something worth having.
        """
        program = self._program
        simple = len(program.sides) == 2 and program.row_count == program.margin_count
        negligible = 1e-4 * (self._cost - best_cost) * (not simple)
        pushed: set[bytes] = set()
        passed_over: set[bytes] = set()
        stop = None
        while stop is None:
            if self._cost <= best_cost + self._scales.cost_noise(best_cost):
                stop = Stop.NO_ROUTE
                break
            room, before = self._room() > 0, self._cost
            current = None if self._open is None else self._open.push
            direction, complete = self._rates.steepest(room, current, passed_over)
            if self._setting.clock.expired:
                stop = Stop.TIME_LIMIT
            elif direction is not None:
                route = direction.push.tobytes()
                stop = self._move(direction, negligible if route in pushed else 0.0)
                pushed.add(route)
                if stop is Stop.TOO_SMALL and len(passed_over) < MOST_PASSED_OVER:
                    passed_over.add(route)
                    stop = None
                elif before - self._cost > negligible:
                    passed_over.clear()
            elif passed_over or not complete:
                stop = Stop.TOO_SMALL if passed_over else Stop.SEARCH_LIMIT
            else:
                stop = Stop.NO_ROUTE if room.all() else Stop.CEILINGS
        self._close_step()
        return stop

    def pinned(self, pushes: list[Ints]) -> Stop:
        for push in pushes:
            stop, direction = None, self._rates.direction(push)
            while stop is None and direction.rate < -self._rates.noise and self._room()[push].all():
                stop = Stop.TIME_LIMIT if self._setting.clock.expired else self._move(direction)
                direction = self._rates.direction(push)
            if self._open is None and stop is None:
                if len(self.steps) >= self._step_limit:
                    return Stop.STEP_LIMIT
                self._open = direction
            self._close_step()
            if stop not in (None, Stop.TOO_SMALL):
                return stop
        return Stop.PINNED

    def _room(self) -> Floats:
        room = self._setting.ceilings - self._margins
        return np.where(room > 10 * self._scales.amount_noise, room, 0)

    def _move(self, direction: Direction, negligible: float = 0.0) -> Stop | None:
        """Go as far as the path allows, or say why not."""
        first = self._open
        if first is not None and (
            not np.array_equal(first.push, direction.push)
            or abs(first.rate - direction.rate) > self._rates.noise
            or len(self._moves) >= MOST_MOVES_PER_STEP
        ):
            self._close_step()
        if self._open is None and len(self.steps) >= self._step_limit:
            return Stop.STEP_LIMIT
        direction = self._rates.on_used_routes(direction)
        ids = np.union1d(self._plan.ids, direction.ids)
        amounts, change = np.zeros(ids.size), np.zeros(ids.size)
        amounts[np.searchsorted(ids, self._plan.ids)] = self._plan.amounts
        change[np.searchsorted(ids, direction.ids)] = direction.coefficients
        falling = np.flatnonzero(change < 0)
        limits = amounts[falling] / -change[falling]
        room = float(self._room()[direction.push].min())
        row, slack = self._first_limit(direction)
        theta = min(float(limits.min(initial=np.inf)), slack, room)
        negligible = max(negligible, self._scales.cost_noise(self._cost))
        if self._open is None and -direction.rate * theta <= negligible:
            return Stop.TOO_SMALL
        bound, limit = None, None
        if limits.size and limits.min() <= theta:
            emptied = ids[falling[[limits.argmin()]]]
            if emptied[0] < self._model.route_count:
                bound = as_routes(self._model.costs.routes(emptied))[0]
            else:
                limit = self._model.column_text(int(emptied[0]))
        elif slack <= room:
            limit = self._model.row_text(row)
        amounts += theta * change
        used = amounts > self._scales.amount_noise
        self._plan = Optimum(ids[used], amounts[used], direction.duals)
        self._margins[direction.push] += theta
        self._cost = self._program.total(self._plan.ids, self._plan.amounts)
        self._open = self._open or direction
        theta = tidy_one(theta, self._scales.flow)
        self._moves.append(Move(theta, self._path(direction), bound, limit))
        self._rates.move_to(self._plan)
        return None

    def _first_limit(self, direction: Direction) -> tuple[int, float]:
        """The limit that the path reaches first, and after how many units."""
        rates, decided = self._rates, self._setting.decided
        change = self._program.use(direction.ids, direction.coefficients)
        rising, falling = (change > 0) & ~rates.at_most, (change < 0) & ~rates.at_least
        room = np.where(rising, decided.upper, decided.lower) - rates.use
        reach = np.divide(room, change, out=np.full(change.size, np.inf), where=rising | falling)
        return int(reach.argmin()), float(reach.min())

    def _path(self, direction: Direction) -> Path:
        """Parallel routes share an entry."""
        ids = direction.ids[direction.ids < self._model.route_count]
        routes, path = as_routes(self._model.costs.routes(ids)), dict[Route, float]()
        for route, value in zip(routes, direction.coefficients.tolist(), strict=False):
            path[route] = path.get(route, 0.0) + value
        return _split_path(path)

    def _close_step(self) -> None:
        first, moves = self._open, self._moves
        if first is None:
            return
        self._open, self._moves = None, []
        model, program, setting = self._model, self._program, self._setting
        plan = check(program, self._plan, *setting.held_at(self._margins), self._scales).optimum
        duals, flow = normalized(model, plan.duals, all_exact=True), self._scales.flow
        routes = plan.ids[plan.ids < model.route_count]
        size = float(np.abs(program.values[plan.ids]) @ plan.amounts)
        before = self._shown_duals[first.push]
        self.steps.append(
            Step(
                route=setting.pushes.route_of(first.push),
                dual_sum=tidy_one(float(before.sum()), float(np.abs(self._shown_duals).max())),
                rate=first.rate,
                theta=tidy_one(math.fsum(move.theta for move in moves), flow),
                cost=tidy_one(setting.decided.shown(self._cost), size),
                flow=tidy_one(program.flow(plan.ids, plan.amounts)),
                path=_net_path(moves) if moves else self._path(first),
                moves=moves,
                margins=model.shaped(tidy(self._margins, flow)),
                routes=as_routes(model.costs.routes(routes)),
                amounts=plan.amounts[: routes.size],
                duals=model.shaped(duals),
            )
        )
        self._shown_duals = duals
        self._setting.clock.report(f"Walking, step {len(self.steps)}")


def _split_path(coefficients: dict[Route, float]) -> Path:
    return Path(
        {route: value for route, value in coefficients.items() if value > 0},
        {route: value for route, value in coefficients.items() if value < 0},
    )


def _net_path(moves: list[Move]) -> Path:
    if len(moves) == 1:
        return moves[0].path
    net: dict[Route, float] = {}
    theta = math.fsum(move.theta for move in moves)
    for move in moves:
        for route, value in (move.path.plus | move.path.minus).items():
            net[route] = net.get(route, 0.0) + value * move.theta / theta
    routes = sorted(net)
    return _split_path(dict(zip(routes, tidy([net[r] for r in routes], 10).tolist(), strict=True)))
