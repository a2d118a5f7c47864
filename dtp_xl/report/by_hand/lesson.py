"""All the steps of a run with `--by-hand`, with the rules that they follow."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from dtp_xl.core.by_hand.from_model import OWN_PLAN, ByHand
from dtp_xl.core.by_hand.tableau import Amounts, Exact
from dtp_xl.report.by_hand.board import Board, HandStep
from dtp_xl.report.by_hand.first_plan import degeneracy, first_plan, setting_up
from dtp_xl.report.by_hand.improving import improving, opening_loops
from dtp_xl.report.by_hand.more_for_less import more_for_less
from dtp_xl.report.outcome import Outcome
from dtp_xl.wording import count

START_NAMES = {
    "northwest": "the north-west corner rule",
    "least-cost": "the least-cost rule",
    "vogel": "Vogel's method",
    OWN_PLAN: "your own plan",
}


@dataclass(frozen=True)
class Lesson:
    """`rules` say how to read a tableau, and how ties are broken."""

    title: str
    summary: str
    rules: list[str]
    steps: list[HandStep]


def lesson_of(outcome: Outcome) -> Lesson | None:
    """None if no steps were asked for, or if there are none: then the first note says why."""
    if (by_hand := outcome.by_hand) is None:
        return None
    board, working = Board(by_hand, outcome.phrasing), by_hand.working
    steps = [
        *setting_up(board),
        *first_plan(board, by_hand),
        *opening_loops(board, working),
        *degeneracy(board, working),
        *improving(board, working),
        *more_for_less(board, by_hand),
    ]
    title = f"By hand, from {START_NAMES[by_hand.method]}"
    return Lesson(title, summary(by_hand, board), [*_rules(board, by_hand)], steps)


def summary(by_hand: ByHand, board: Board) -> str:
    working, start = by_hand.working, START_NAMES[by_hand.method]
    first = f"{'earns' if board.task.maximize else 'costs'} {board.total(working.first)}"
    first = f"Your plan {first}" if by_hand.method == OWN_PLAN else f"By {start}, the plan {first}"
    if board.task.value(working.first) is None:
        first += ", where M stands for a closed route"
    if board.task.value(working.first) == board.task.value(working.optimum):
        return f"{first}, which is the optimum already."
    pivots = count(len(working.openings) + len(working.pivots), "pivot")
    return f"{first}. The optimum of {board.total(working.optimum)} is reached in {pivots}."


def _rules(board: Board, by_hand: ByHand) -> Iterator[str]:
    money, working = board.money, by_hand.working
    yield f"Each cell has its {money} per unit in the top right corner, and its amount in bold."
    if any(cost.closed for cost in board.task.tableau.costs.values()):
        yield f"M is the {money} of a closed route. It counts as larger than any number."
    cheapest = "the one that can take most is chosen, and then the first"
    if by_hand.method == "least-cost":
        yield f"Of cells with the same {money}, {cheapest}."
    if by_hand.method == "vogel":
        yield (
            f"A penalty is the difference between the two lowest figures of a row or a column that "
            f"are not crossed out. Of equal penalties, the one with the least {money} is chosen, "
            "then the one where more can be allocated, and then rows before columns. Of cells with "
            f"the same {money}, {cheapest}."
        )
    if board.task.dummy is not None and by_hand.method != OWN_PLAN:
        yield "The dummy's cells are treated like any others."
    yield (
        f"In each cell in use, u + v equals the {money}. An empty cell has its reduced {money} in "
        f"brackets: its own {money} − u − v. Of equal cells, the first enters. Of cells that run "
        f"empty together, the one with the highest {money} leaves, and then the first."
    )
    plans = [*(pivot.before for pivot in working.pivots), working.optimum]
    if not all(all(plan.values()) for plan in (*plans, *(one.basis for one in by_hand.rounds))):
        yield "ε is an amount too small to count. It keeps a cell in use, and adds nothing."
    yield '"First" means in reading order: row by row, from left to right.'


def terminal_line(outcome: Outcome) -> str:
    by_hand = outcome.by_hand
    return "" if by_hand is None else summary(by_hand, Board(by_hand, outcome.phrasing))


def by_hand_as_json(outcome: Outcome) -> dict[str, Any] | None:
    if (by_hand := outcome.by_hand) is None:
        return None
    board, working = Board(by_hand, outcome.phrasing), by_hand.working

    def cost(amounts: Amounts) -> float | None:
        value: Exact | None = board.task.value(amounts)
        return None if value is None else float(value)

    def plan(amounts: Amounts) -> dict[str, Any]:
        shipments = [
            {"route": board.route(cell), "amount": float(amount)}
            for cell, amount in sorted(amounts.items())
        ]
        return {"cost": cost(amounts), "shipments": shipments}

    pivots = [
        {
            "entering": pivot.entering and board.route(pivot.entering),
            "leaving": board.route(pivot.leaving),
            "theta": float(pivot.theta),
            **plan(pivot.after),
        }
        for pivot in (*working.openings, *working.pivots)
    ]
    pushes = [
        {
            "route": board.route(one.push.cell),
            "rate": float(one.push.rate.plain),
            "theta": float(one.theta),
            "cost": cost(by_hand.with_dummy(one.after)),
            "flow": float(sum(one.after.values())),
        }
        for one in by_hand.rounds
        if one.push is not None
    ]
    return {
        "start": {"method": by_hand.method, **plan(working.first)},
        "pivots": pivots,
        "cost": cost(working.optimum),
        "unique": working.other_optimum is None,
        "steps": pushes if by_hand.rounds else None,
    }
