"""Each special method, with a problem that it is meant for and the way to switch it off."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from unittest.mock import patch

import numpy as np


@dataclass(frozen=True)
class Method:
    """Setting `target`, which is a name within `dtp_xl.core`, to `value` switches it off."""

    problem: str
    call: str
    target: str
    value: object

    def without(self, run: Callable[[], float | None]) -> Callable[[], float | None]:
        return patch(f"dtp_xl.core.{self.target}", self.value)(run)


def _nothing(*_: object) -> None:
    return None


def _no_duals(program: object, lower: np.ndarray, *_: object) -> np.ndarray:
    return np.zeros(lower.size)


def _no_forecast(_: object, pushes: np.ndarray, room: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.full(len(pushes), np.inf), room


_NEVER = sys.maxsize
METHODS = {
    "Sinkhorn start": Method("100x100x100 distance", "solve", "lp.start.estimate_duals", _no_duals),
    "Balanced start": Method("1000x1000 capacities", "solve", "lp.start.FEW_ROUTES", _NEVER),
    "POT on few routes": Method(
        "3163x3163 distance", "solve", "lp.network_simplex.LEAN_ROUTES", _NEVER
    ),
    "Lagrangian sites": Method(
        "50x500 sites 1", "solve", "lp.whole.sites.deliveries.FEWEST_ROUTES", _NEVER
    ),
    "Knapsack bounds": Method(
        "20x200 single 1.25 0", "solve", "lp.whole.sourcing._bounds", _nothing
    ),
    "One basis": Method("100x100 uniform", "top ten", "lp.parametric.basis.FEWEST_ROUTES", _NEVER),
    "Shortest paths": Method(
        "100x100 uniform", "top ten", "paradox.walk.choice.is_network", _nothing
    ),
    "Paths among depots": Method(
        "10x10000 distance", "top ten", "paradox.curve.depots.MOST_DEPOTS", 0
    ),
    "Sketches": Method(
        "100x100 distance", "top ten", "paradox.ranking.opportunities.fits_table", _nothing
    ),
    "Near ties": Method("10x10000 distance", "top ten", "paradox.ranking.near_ties.MOST_ROUNDS", 0),
    "Forecast": Method(
        "25x2000 capacities", "top ten", "paradox.ranking.forecast.Forecast.guesses", _no_forecast
    ),
}
