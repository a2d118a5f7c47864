"""Of tables on the same routes, which could be the costs. Each rule gives its reason."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import combinations

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.reading import words
from dtp_xl.reading.dimensions import LabelIndex
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of, is_dated
from dtp_xl.reading.roles.routes.route_axes import repeats_along
from dtp_xl.reading.roles.routes.slices import Stack
from dtp_xl.reading.selection import ROUTE_COSTS
from dtp_xl.sheets.view import Content

MOST_COMPARED = 8  # tables among which sums and products are looked for


class Rejection(StrEnum):
    """Why a table on the routes is not the costs."""

    NOT_GIVEN = "you pointed to other costs"
    LIKE_A_PLAN = "it looks like a plan"
    SOMETHING_ELSE = "its caption says that it is something else"
    PER_VEHICLE = "it is for a whole vehicle, and other costs are for each unit"
    RATE = "it is a rate for the distances"
    UNCAPTIONED = "other costs are captioned as such"
    REPEATED = "it repeats one number for each item"
    ADDED_UP = "it is added up, as a plan is"
    COST_OF_A_PLAN = "it is the cost of a plan"
    PART = "it is a part of the unit cost"
    SUMMED = "it is a part or a factor of the unit cost"


@dataclass(frozen=True, eq=False)
class Rival:
    stack: Stack
    index: LabelIndex

    @property
    def hint(self) -> Hint:
        return self.stack.hint

    @cached_property
    def numbers(self) -> Floats:
        return np.concatenate([table.cells.numbers.ravel() for table in self.stack.tables])

    @cached_property
    def has_own_margins(self) -> bool:
        beside = self.index.beside(self.stack.table)
        return sum(t.is_margin and t.hint in AMOUNTS | VAGUE and not t.adds_up for t in beside) > 1

    @cached_property
    def has_amounts_on_its_sheet(self) -> bool:
        table = self.stack.table
        near = self.index.near(self.stack.axes[0][:1])
        return any(other.sheet == table.sheet and other.hint in AMOUNTS for other in near)

    @cached_property
    def plan_sign(self) -> str:
        """Why its numbers, whatever their caption, look like shipments."""
        table = self.stack.table
        if not self.numbers.any() and (self.hint != Hint.COST or not table.cells.roles.any()):
            return "it holds no numbers but 0"
        if self.hint == Hint.USED or any(
            t.adds_up and t.hint == Hint.USED for t in self.index.beside(table)
        ):
            return "its rows are added up as shipped"
        if len(self.stack.tables) == 1 and not self._is_called_a_price and self._meets_margins():
            return "it adds up to the amounts"
        constant = np.ptp(self.numbers) == 0 and self.hint not in PRICES
        return "it holds one number throughout" if constant else ""

    @property
    def _is_called_a_price(self) -> bool:
        """By a caption that can be for nothing else. Small costs meet the amounts by chance."""
        table = self.stack.table
        if table.shape == "route list":
            return hint_of(table.caption) in PRICES
        # A plan that was made by copying the costs may still have their caption.
        is_copied = any(
            other is not table and other.name == table.name and len(other.axes) > 1
            for other in self.index.near(self.stack.axes[0][:1])[:40]
        )
        is_called = words.is_only(table.name, words.COST | words.UNITS) and self.hint == Hint.COST
        return is_called and not is_copied

    def _meets_margins(self) -> bool:
        table = self.stack.table
        numbers = table.cells.numbers
        for axis in self.stack.axes[0][:2]:
            items = np.broadcast_to(axis.items + 1, numbers.shape).ravel()
            sums = np.sort(np.bincount(items, numbers.ravel(), axis.size + 1)[1:])
            near = self.index.near([axis])[:40]
            lists = (
                t.cells.numbers.ravel() for t in near if t.hint in AMOUNTS and len(t.axes) == 1
            )
            if any(own.size == sums.size > 1 and np.allclose(np.sort(own), sums) for own in lists):
                return True
        return False

    @cached_property
    def is_summed(self) -> bool:
        table = self.stack.table
        return table.adds_up or any(other.adds_up for other in self.index.beside(table))

    @cached_property
    def is_repeated(self) -> bool:
        table = self.stack.table
        several = table.cells.rows.size > 3
        return several and any(axis.size > 1 and repeats_along(table, axis) for axis in table.axes)

    @property
    def is_dated(self) -> bool:
        return self.hint == Hint.DATED or is_dated(self.stack.table.name)


def _is_separate(one: Rival, other: Rival) -> bool:
    """Whether each has amounts of its own, so that they are two problems."""
    if one.stack.table.sheet != other.stack.table.sheet:
        return all(
            rival.has_own_margins or rival.has_amounts_on_its_sheet for rival in (one, other)
        )
    return one.has_own_margins and other.has_own_margins


def _is_per_vehicle(one: Rival, other: Rival) -> bool:
    ours, theirs = (words.words_in(rival.stack.table.name) for rival in (one, other))
    is_per_unit = "unit" in theirs - ours and not theirs & (words.VEHICLE | words.MODES)
    are_costs = (
        one.hint == other.hint == Hint.COST and one.stack.table.block is other.stack.table.block
    )
    return bool(ours & words.VEHICLE) and is_per_unit and are_costs


_COST_LIKE = PRICES | VAGUE - {Hint.QUANTITY}
# Each says whether the first loses to the second, and the first rule with a view decides.
RULES: list[tuple[Rejection, Callable[[Rival, Rival], bool]]] = [
    (Rejection.NOT_GIVEN, lambda one, other: other.stack.table.pinned in ROUTE_COSTS),
    (Rejection.PER_VEHICLE, _is_per_vehicle),
    (
        Rejection.LIKE_A_PLAN,
        lambda one, other: bool(one.plan_sign) and other.hint in _COST_LIKE | {Hint.PLAN},
    ),
    (Rejection.SOMETHING_ELSE, lambda one, other: one.hint not in _COST_LIKE),
    (
        Rejection.RATE,
        lambda one, other: (one.hint, other.hint) == (Hint.RATE, Hint.DISTANCE),
    ),
    (
        Rejection.UNCAPTIONED,
        lambda one, other: (
            other.hint in (Hint.COST, Hint.RATE)
            and one.hint != Hint.COST
            and one.hint != other.hint
            and not (one.hint in VAGUE and one.is_dated)
            and not _is_separate(one, other)
        ),
    ),
    (
        Rejection.REPEATED,
        lambda one, other: one.hint != Hint.COST and one.is_repeated,
    ),
    (
        Rejection.ADDED_UP,
        lambda one, other: one.hint != Hint.COST and one.is_summed and not _is_separate(one, other),
    ),
]


def beaten(one: Rival, other: Rival) -> Rejection | None:
    for reason, loses in RULES:
        first, second = loses(one, other), loses(other, one)
        if first != second:
            return reason if first else None
    return None


def contenders(rivals: list[Rival]) -> tuple[list[Rival], dict[Stack, Rejection]]:
    """Those that could be the costs, and why each of the others is not."""
    out = dict(_derived(rivals)) if not any(r.stack.table.pinned for r in rivals) else {}
    left = [rival for rival in rivals if rival.stack not in out]
    judges = sorted(
        left, key=lambda rival: (not rival.stack.table.pinned, rival.hint not in PRICES)
    )[:MOST_COMPARED]
    for rival in left:
        nearby = [other for other in judges if other is not rival]
        if reason := next(filter(None, (beaten(rival, other) for other in nearby)), None):
            out[rival.stack] = reason
    left = [rival for rival in left if rival.stack not in out] or left[:1]
    out.pop(left[0].stack, None)
    if len(left) > 1 and (_are_parts(left) or all(rival.stack.table.pinned for rival in left)):
        return left[:1], out | dict.fromkeys((rival.stack for rival in left[1:]), Rejection.PART)
    return left, out


def _are_parts(rivals: list[Rival]) -> bool:
    """Freight and handling add up; two costs that are named alike are two versions."""
    named = [words.words_in(rival.stack.table.name) & words.COST_PART for rival in rivals]
    haulage = sum(bool(own & words.HAULAGE) for own in named)
    distinct = len(set(named)) == len(named) and all(named) and haulage < 2
    separate = any(_is_separate(*pair) for pair in combinations(rivals[:MOST_COMPARED], 2))
    return (
        distinct
        and not separate
        and not any(rival.is_dated or rival.hint != Hint.COST for rival in rivals)
    )


def _derived(rivals: list[Rival]) -> Iterator[tuple[Stack, Rejection]]:
    """A sum replaces its parts, and a product its factors, unless one of those is the plan."""
    if not 2 < len(rivals) <= MOST_COMPARED:
        return
    for whole in rivals:
        size, own = whole.numbers.size, whole.numbers
        others = [
            r for r in rivals if r is not whole and r.numbers.size == size and r.numbers.any()
        ]
        if not own.any() or size < 3 or not (whole.stack.table.cells.roles == Content.NUMBER).any():
            continue
        for first, second in combinations(others, 2):
            if np.allclose(first.numbers * second.numbers, own, 1e-9, 0.005) and np.ptp(
                first.numbers
            ) + np.ptp(second.numbers):
                planned = any(
                    r.plan_sign or r.hint in (Hint.PLAN, Hint.QUANTITY) for r in (first, second)
                )
                priced = {first.hint, second.hint} & {Hint.DISTANCE, Hint.RATE}
                if planned or (not priced and whole.hint != Hint.COST):
                    yield whole.stack, Rejection.COST_OF_A_PLAN
                elif priced:
                    yield from ((r.stack, Rejection.SUMMED) for r in (first, second))
        addable = [r for r in others if r.hint in _COST_LIKE - {Hint.DISTANCE, Hint.RATE}]
        for count in range(len(addable), 1, -1):
            sums = (
                parts
                for parts in combinations(addable, count)
                if np.allclose(sum(r.numbers for r in parts), own, 1e-9, 0.005)
            )
            if whole.hint in _COST_LIKE and (parts := next(sums, None)):
                yield from ((r.stack, Rejection.SUMMED) for r in parts)
                break
