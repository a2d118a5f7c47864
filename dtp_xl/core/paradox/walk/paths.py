"""True rates: what one more unit on a push's margins really changes, starting from a plan.

A dual sum is only a lower bound on the rate, because a degenerate plan has many optimal duals.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, tidy_one
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.model.program import Program


@dataclass(frozen=True)
class Rate:
    """`duals` are optimal, and give the push the sum `value`.

    That is inf if closed routes and tight limits allow no push. Then `duals` are the proof: no push
    to which they give a positive sum is possible.
    """

    value: float
    duals: Floats


@dataclass(frozen=True)
class Stretch:
    """The cheapest change of plan that adds one unit to each of the margins in `push`.

    It holds for `length` units, until a `column` is empty or a `row` is at its limit; or -1.
    """

    push: Ints
    rate: float
    ids: Ints
    coefficients: Floats
    length: float = math.inf
    column: int = -1
    row: int = -1


class Paths(ABC):
    """Rates and paths at one plan, which `follow` changes. It starts as today's."""

    checked_steps = 1  # every so many steps get a certificate, and the last

    @property
    @abstractmethod
    def cost(self) -> float: ...

    @abstractmethod
    def snapshot(self) -> Callable[[], Optimum]:
        """The plan as it is now. Its duals are optimal."""

    @abstractmethod
    def rate(self, push: Ints, enough: float = math.inf) -> Rate:
        """If the rate is `enough` or more, any lower bound that shows so will do."""

    @abstractmethod
    def stretch(self, push: Ints) -> Stretch: ...

    @abstractmethod
    def follow(self, stretch: Stretch, theta: float) -> Floats:
        """Go along the last stretch, and return duals that are optimal all the way."""


def rate_along(program: Program, ids: Ints, coefficients: Floats) -> float:
    size = float(np.abs(program.values[ids]) @ np.abs(coefficients))
    return tidy_one(program.total(ids, coefficients), size)
