"""The parts that a problem can be given beyond one cost table and one vector per dimension.

In each, `over` holds dimensions by index or by name, and the figures have one axis for each of
them, in that order. A single number stands for all. `over=None` means each route by itself.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

Over: TypeAlias = int | str | Sequence[int | str]


@dataclass(frozen=True, eq=False)
class Margin:
    """A supply or a demand: the total of the routes that share an item of each of `over`.

    `sense` is "=", "<=", ">=", an array of them, or None for the rule on unequal totals. The
    paradox may raise a margin, up to its ceiling.
    """

    over: Over
    amounts: ArrayLike
    sense: Any = None
    ceilings: Any = None


@dataclass(frozen=True, eq=False)
class Limit:
    """least <= the total of the routes that share an item of each of `over` <= most.

    None, nan and inf are no limit. With `weights`, shaped like the costs, each unit counts that
    much. The paradox keeps every limit as it is stated.
    """

    over: Over | None
    most: Any = None
    least: Any = None
    _: KW_ONLY
    weights: ArrayLike | None = None
    name: str | None = None


@dataclass(frozen=True, eq=False)
class Charge:
    """Paid once if any route that shares an item of each of `over` is used at all."""

    over: Over | None
    amounts: ArrayLike
    _: KW_ONLY
    name: str | None = None


@dataclass(frozen=True, eq=False)
class Cost:
    """One term of the unit costs, such as production per plant. inf closes its routes."""

    over: Over | None
    amounts: ArrayLike
    _: KW_ONLY
    name: str | None = None
