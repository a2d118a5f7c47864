"""What the walk records."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

from dtp_xl.core.arrays import Floats, Route, as_routes, tidy
from dtp_xl.core.lp.optimize import tidied
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.lp.scales import Scales
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.space import Pattern
from dtp_xl.core.plan import normalized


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
class State:
    """Where a step ends. Few steps of a large problem are ever looked at in full."""

    model: Model
    scales: Scales
    margins: Floats
    plan: Callable[[], Optimum]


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
    _state: State = field(repr=False)

    @cached_property
    def margins(self) -> tuple[Floats, ...]:
        state = self._state
        return state.model.shaped(tidy(state.margins, state.scales.flow))

    @cached_property
    def routes(self) -> list[Route]:
        model, ids = self._state.model, self._plan.ids
        return as_routes(model.costs.routes(ids[ids < model.route_count]))

    @cached_property
    def amounts(self) -> Floats:
        return self._plan.amounts[self._plan.ids < self._state.model.route_count]

    @cached_property
    def duals(self) -> tuple[Floats, ...]:
        model = self._state.model
        return model.shaped(normalized(model, self._state.plan().duals, all_exact=True))

    @property
    def _plan(self) -> Optimum:
        return tidied(self._state.plan(), self._state.scales)


class Stop(Enum):
    NO_ROUTE = "no single route saves anything more"
    CEILINGS = "no single route saves anything more within the ceilings"
    PINNED = "the pinned routes were pushed for as long as they saved"
    STEP_LIMIT = "it reached the step limit"
    SEARCH_LIMIT = "none of the most promising routes saves anything more"
    TOO_SMALL = "single routes now save only negligible amounts"
    TIME_LIMIT = "the time limit was reached"


def split_path(coefficients: dict[Route, float]) -> Path:
    return Path(
        {route: value for route, value in coefficients.items() if value > 0},
        {route: value for route, value in coefficients.items() if value < 0},
    )


def net_path(moves: list[Move]) -> Path:
    if len(moves) == 1:
        return moves[0].path
    net: dict[Route, float] = {}
    theta = math.fsum(move.theta for move in moves)
    for move in moves:
        for route, value in (move.path.plus | move.path.minus).items():
            net[route] = net.get(route, 0.0) + value * move.theta / theta
    routes = sorted(net)
    return split_path(dict(zip(routes, tidy([net[r] for r in routes], 10).tolist(), strict=True)))
