"""The steps of the MODI method: test the plan, move θ round a loop, and test again."""

from collections.abc import Iterator, Sequence

from dtp_xl.core.by_hand.modi import PATIENCE, Pivot
from dtp_xl.core.by_hand.tableau import (
    FREE,
    ROW,
    Amounts,
    Cell,
    Line,
    Tableau,
    crossing,
    gaining,
    losing,
    paths_from,
)
from dtp_xl.core.by_hand.working import Working
from dtp_xl.report.by_hand.board import (
    Board,
    HandStep,
    amount_text,
    bracketed,
    duals_edge,
    figure,
    least_of,
    mark,
    term,
    used,
    with_theta,
)


def opening_loops(board: Board, working: Working) -> Iterator[HandStep]:
    for pivot in working.openings:
        sentence = (
            f"The cells in use form a loop, so move θ = {amount_text(pivot.theta)} round it in "
            f"the direction that adds no {board.money}, until {board.cell(pivot.leaving)} is empty."
        )
        yield _move(board, pivot, "Open a loop", sentence)


def improving(board: Board, working: Working) -> Iterator[HandStep]:
    for count, pivot in enumerate(working.pivots, 1):
        yield _test(board, pivot, f"Pivot {count}: the entering cell")
        leaving = board.cell(pivot.leaving)
        sentence = (
            f"The least amount in a cell with −θ is {figure(pivot.theta)}, so that much moves "
            f"round the loop, and {leaving} leaves the plan."
            if pivot.theta
            else f"The loop takes from the ε at {leaving}, so only that ε moves, to "
            f"{board.cell(pivot.loop[0])}."
        )
        yield _move(board, pivot, f"Pivot {count}: the loop", sentence)
    yield _optimum(board, working)
    if (other := working.other_optimum) is not None:
        ties = [cell for cell in other.loop if cell not in other.before]
        sentence = (
            f"The reduced {board.money} is 0 at {board.cells(ties)}, so moving any amount up to "
            f"θ = {figure(other.theta)} round this loop gives a plan that is just as good."
        )
        yield _move(board, other, "Another optimum", sentence)


def duals_in_turn(board: Board, tableau: Tableau, basis: Amounts) -> str:
    """Each u and v, from the one that was known before it."""
    duals = tableau.duals(basis)

    def name(line: Line) -> str:
        return f"{'uv'[line[0]]}({board.label(line)})"

    parts = [f"{name((ROW, 0))} = 0"]
    for line, path in paths_from((ROW, 0), basis).items():
        if path:
            side, place = crossing(line, path[-1])
            cost, known = tableau.costs[path[-1]], (duals.u, duals.v)[side][place]
            parts.append(f"{name(line)} = {figure(cost)} − {term(known)} = {figure(cost - known)}")
    return "; ".join(parts) + "."


def _test(board: Board, pivot: Pivot, title: str) -> HandStep:
    tableau, cell = board.task.tableau, pivot.loop[0]
    duals = tableau.duals(pivot.before)
    reduced = tableau.reduced_costs(duals, pivot.before)
    boxes = used(pivot.before) | bracketed(reduced)
    mark(boxes, [cell], "entering")
    sum_text = (
        f"{figure(tableau.costs[cell])} − {term(duals.u[cell[0]])} − {term(duals.v[cell[1]])}"
    )
    arithmetic = [duals_in_turn(board, tableau, pivot.before)]
    if pivot.by_bland:
        arithmetic.append(
            f"{PATIENCE} or more pivots in a row have moved only an ε. So the first negative cell "
            "enters and the first empty one leaves, which is Bland's rule and cannot cycle."
        )
    elif rivals := [one for one, cost in reduced.items() if cost == pivot.rate and one != cell]:
        arithmetic.append(f"A tie: {figure(pivot.rate)} is also at {board.cells(rivals, 5)}.")
    return HandStep(
        title,
        f"The {'first' if pivot.by_bland else 'most'} negative reduced {board.money} is "
        f"{sum_text} = {figure(pivot.rate)}, so {board.cell(cell)} enters the plan.",
        board.draw(tableau, boxes, duals_edge(duals)),
        arithmetic,
    )


def signed_path(board: Board, path: Sequence[Cell]) -> str:
    return ", ".join(f"{'+−'[place % 2]} {board.cell(cell)}" for place, cell in enumerate(path))


def _move(board: Board, pivot: Pivot, title: str, sentence: str) -> HandStep:
    boxes = with_theta(pivot.before, pivot.loop)
    mark(boxes, [cell for cell in gaining(pivot.loop) if cell not in pivot.before], "entering")
    mark(boxes, [pivot.leaving], "leaving")
    amounts = [amount_text(pivot.before[cell]) for cell in losing(pivot.loop)]
    arithmetic = [
        f"The loop: {signed_path(board, pivot.loop)}.",
        f"θ = {least_of(amounts)} = {amount_text(pivot.theta)}. {_change(board, pivot)}",
    ]
    emptied = [cell for cell in losing(pivot.loop) if pivot.after.get(cell) == 0]
    if emptied and pivot.rate != FREE:
        arithmetic.append(
            f"A tie: just one cell may leave, so an ε stays at {board.cells(emptied)}."
        )
    return HandStep(title, sentence, board.draw(board.task.tableau, boxes), arithmetic)


def _change(board: Board, pivot: Pivot) -> str:
    before, after = board.total(pivot.before), board.total(pivot.after)
    name, verb = ("profit", "rises") if board.task.maximize else ("cost", "falls")
    if (gain := pivot.rate * -pivot.theta) == FREE:
        return f"The {name} stays at {after}."
    product = f"{figure(pivot.theta)} × {term(pivot.rate * -1)} = {figure(gain)}"
    return f"The {name} {verb} by {product}, from {before} to {after}."


def _optimum(board: Board, working: Working) -> HandStep:
    tableau, plan = board.task.tableau, working.optimum
    duals = tableau.duals(plan)
    reduced = tableau.reduced_costs(duals, plan)
    arithmetic = [duals_in_turn(board, tableau, plan), board.sum_up(plan)]
    ties = [cell for cell, cost in reduced.items() if cost == FREE]
    if working.other_optimum is None:
        why = (
            f"Each loop through a 0, as at {board.cell(ties[0])}, takes from an ε and moves nothing"
            if ties
            else f"No reduced {board.money} is 0"
        )
        arithmetic.append(f"{why}, so this is the tableau's only optimum.")
    worth = f"a {'profit' if board.task.maximize else 'cost'} of {board.total(plan)}"
    return HandStep(
        "The optimum",
        f"No reduced {board.money} is negative, so this plan is optimal, with {worth}.",
        board.draw(tableau, used(plan) | bracketed(reduced), duals_edge(duals)),
        arithmetic,
    )
