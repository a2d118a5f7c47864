"""Draws exercises with small whole numbers, and solves each to see that it is as wished.

Teachers keep their seeds, so a change to what is drawn, or in which order, breaks their keys.
"""

import random
from collections.abc import Collection, Sequence

from dtp_xl.core.by_hand.from_model import MOST_LINES
from dtp_xl.core.by_hand.starts import allocations
from dtp_xl.core.by_hand.tableau import BigM, Tableau, cells_of
from dtp_xl.core.by_hand.working import Task, Working
from dtp_xl.core.model.problem import Problem
from dtp_xl.errors import InputError
from dtp_xl.wording import listing

PARADOX, NO_PARADOX, DEGENERATE, UNBALANCED = "paradox", "no-paradox", "degenerate", "unbalanced"
WISHES = PARADOX, NO_PARADOX, DEGENERATE, UNBALANCED
MOST_EXERCISES = 100
DEAREST = 20
MOST_DRAWS = 10_000
CHOOSY_DRAWS = 20  # so many are passed over for an ε that nobody wished for


def exercises(
    shape: Sequence[int], seed: int, wishes: Collection[str], count: int = 1
) -> list[Problem]:
    """Each has just one optimum, which the north-west corner rule misses.

    A larger `count` adds exercises, and leaves the first ones as they are.
    """
    _check(shape, wishes, count)
    dice, found = _Dice(seed), list[Tableau]()
    while len(found) < count:
        if (tableau := _exercise(shape, wishes, dice)) not in found:
            found.append(tableau)
    return [_as_problem(tableau) for tableau in found]


def _check(shape: Sequence[int], wishes: Collection[str], count: int) -> None:
    if len(shape) != 2 or not 2 <= min(shape) <= max(shape) <= MOST_LINES:
        raise InputError(
            f"An exercise has from 2 to {MOST_LINES} sources, and as many destinations: give two "
            "sizes such as 3x4."
        )
    if not 1 <= count <= MOST_EXERCISES:
        raise InputError(f"A workbook can have from 1 to {MOST_EXERCISES} exercises.")
    if PARADOX in wishes and NO_PARADOX in wishes:
        raise InputError("An exercise has a paradox or it has none: leave out one of the two.")
    if PARADOX in wishes and DEGENERATE in wishes and max(shape) == 2:
        raise InputError(
            "A degenerate 2x2 optimum uses only two routes, and a paradox needs three: ask for "
            "2x3 or more."
        )


class _Dice:
    """Python promises the same numbers in every version only of `random()`."""

    def __init__(self, seed: int) -> None:
        self._source = random.Random(seed)

    def roll(self, least: int, most: int) -> int:
        return least + int(self._source.random() * (most - least + 1))


def _exercise(shape: Sequence[int], wishes: Collection[str], dice: _Dice) -> Tableau:
    for draw in range(MOST_DRAWS):
        # Large tables nearly always have a paradox, but none has if no cost is over twice another.
        cheapest = min(1 + draw // 2, DEAREST // 2) if NO_PARADOX in wishes else 1
        costs = {cell: BigM(0, dice.roll(cheapest, DEAREST)) for cell in cells_of(shape)}
        task = Task(Tableau(costs, _margins(shape, wishes, dice)))
        if _is_as_wished(task, wishes, is_choosy=draw < CHOOSY_DRAWS):
            return task.stated
    raise InputError(
        f"No exercise of this size was found with {listing(sorted(wishes))}: ask for a larger "
        "one, or leave out a wish."
    )


def _margins(
    shape: Sequence[int], wishes: Collection[str], dice: _Dice
) -> tuple[list[int], list[int]]:
    """The longer side is drawn, and its total is shared out on the other."""
    few, many = sorted(shape)
    longer = [dice.roll(3, max(9, 30 * few // many)) for _ in range(many)]
    if DEGENERATE in wishes:  # the first few rows then hold just what the first few columns take
        own = dice.roll(1, few - 1)
        cut = own + dice.roll(0, many - few)
        shorter = _shares(sum(longer[:cut]), own, dice) + _shares(
            sum(longer[cut:]), few - own, dice
        )
    else:
        shorter = _shares(sum(longer), few, dice)
    margins = (shorter, longer) if shape[0] == few else (longer, shorter)
    if UNBALANCED in wishes:
        larger = margins[dice.roll(0, 1)]
        larger[dice.roll(0, len(larger) - 1)] += dice.roll(2, max(2, min(9, sum(larger) // 3)))
    return margins


def _shares(total: int, count: int, dice: _Dice) -> list[int]:
    weights = [dice.roll(4, 10) for _ in range(count)]
    shares = [total * weight // sum(weights) for weight in weights[1:]]
    return [total - sum(shares), *shares]


def _is_as_wished(task: Task, wishes: Collection[str], is_choosy: bool) -> bool:
    starts_degenerate = len(allocations(task.tableau, "northwest")) < task.tableau.basis_size
    if DEGENERATE in wishes and not starts_degenerate:
        return False
    working = Working.by_rule(task, "northwest")
    if task.value(working.first) == task.value(working.optimum) or working.other_optimum:
        return False
    ends_degenerate = not all(working.optimum.values())
    if DEGENERATE in wishes:
        if not ends_degenerate:
            return False
    elif is_choosy and (
        starts_degenerate or not all(all(p.after.values()) for p in working.pivots)
    ):
        return False
    if PARADOX in wishes or NO_PARADOX in wishes:
        return (next(working.rounds({})).push is not None) == (PARADOX in wishes)
    return True


def _as_problem(tableau: Tableau) -> Problem:
    rows, columns = tableau.shape
    costs = [[float(tableau.costs[i, j].plain) for j in range(columns)] for i in range(rows)]
    return Problem(costs, [[float(amount) for amount in side] for side in tableau.margins])
