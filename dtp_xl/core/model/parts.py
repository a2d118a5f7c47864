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

    With `penalties`, a demand may go unserved at that cost a unit; nan or inf means that it must
    be served. With `prices`, each unit delivered earns that, and the profit is maximised.
    """

    over: Over
    amounts: ArrayLike
    sense: Any = None
    ceilings: Any = None
    _: KW_ONLY
    penalties: ArrayLike | None = None
    prices: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class Limit:
    """least <= the total of the routes that share an item of each of `over` <= most.

    None, nan and inf are no limit. With `weights`, shaped like the costs, each unit counts that
    much. The paradox keeps every limit as it is stated.

    With `if_used`, `least` holds only for a group that is used at all. With `counts`, which holds
    `over` and further dimensions, the limit is on how many groups of those are open; `weights` is
    then 1 on the routes that count, and 0 on the others.
    """

    over: Over | None
    most: Any = None
    least: Any = None
    _: KW_ONLY
    weights: ArrayLike | None = None
    name: str | None = None
    if_used: bool = False
    counts: Over | None = None


@dataclass(frozen=True, eq=False)
class Charge:
    """Paid once if any route that shares an item of each of `over` is used at all.

    With `per`, the size of a load, it is paid for each started load; where that is nan, once.
    """

    over: Over | None
    amounts: ArrayLike
    _: KW_ONLY
    name: str | None = None
    per: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class Cost:
    """One term of the unit costs, such as production per plant. inf closes its routes.

    With `when_made` and a `Stock`, it is paid on what a source makes, not on what it ships.
    """

    over: Over | None
    amounts: ArrayLike
    _: KW_ONLY
    name: str | None = None
    when_made: bool = False


@dataclass(frozen=True, eq=False)
class Stock:
    """Goods that each of `over` may keep from one item of the dimension `period` to the next.

    `holding` is paid on each period's closing stock, and where it is nan or inf nothing is kept.
    `room` and `least` bound the closing stock, including that of other `Stock`s in the same place.
    All three may have a last axis for the period. `opening` is there at the start, for free.
    """

    over: Over
    period: int | str
    holding: ArrayLike = 0.0
    _: KW_ONLY
    opening: ArrayLike = 0.0
    room: ArrayLike | None = None
    least: ArrayLike = 0.0
    name: str | None = None
