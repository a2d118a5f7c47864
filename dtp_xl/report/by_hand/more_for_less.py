"""The paper's steps: the sums u + v, the path DS, θ, and the plan that ships more for less."""

from collections.abc import Iterator

from dtp_xl.core.by_hand.from_model import ByHand
from dtp_xl.core.by_hand.pushes import Round, Swap, Trial
from dtp_xl.core.by_hand.tableau import (
    COLUMN,
    FREE,
    ROW,
    Amounts,
    Cell,
    Tableau,
    gaining,
    lines_of,
    losing,
)
from dtp_xl.report.by_hand.board import (
    Board,
    HandStep,
    TableauCell,
    bracketed,
    duals_edge,
    figure,
    least_of,
    mark,
    term,
    used,
    with_theta,
)
from dtp_xl.report.by_hand.improving import duals_in_turn, signed_path

OTHER_VERDICT = (
    "The Summary has other figures for shipping more. It starts from another plan that is just as "
    "cheap, but in which some places handle other amounts."
)


def more_for_less(board: Board, by_hand: ByHand) -> Iterator[HandStep]:
    rounds = by_hand.rounds
    if rounds and board.task.dummy is not None:
        yield _without_dummy(board, rounds[0], by_hand.working.optimum)
    for count, one in enumerate(rounds, 1):
        if one.push is None:
            yield _end(board, one, rounds[0], by_hand)
            continue
        title = f"More for less {count}"
        yield _sums(board, one, one.push, f"{title}: the sums u + v")
        for swap in one.push.swaps:
            yield _swap(board, one.tableau, one.push.cell, swap, f"{title}: move an ε")
        yield _push(board, one, one.push, f"{title}: the path", by_hand)


def _without_dummy(board: Board, first: Round, optimum: Amounts) -> HandStep:
    boxes = used(first.basis)
    added = [cell for cell in first.basis if cell not in optimum]
    mark(boxes, added, "chosen")
    remark = (
        f"An ε at {board.cells(added)} joins what only the dummy had joined. It goes in the cell "
        "with the least reduced cost that closes no loop."
    )
    return HandStep(
        "Leave out the dummy",
        "Shipping more counts only if nobody handles less than now, so leave out the dummy, and "
        "take the amounts that the plan really moves.",
        board.draw(first.tableau, boxes),
        [remark] if added else [],
    )


def _with_sums(one: Round) -> dict[Cell, TableauCell]:
    duals = one.tableau.duals(one.basis)
    return bracketed({cell: duals.sum_at(cell) for cell in one.tableau.costs}) | used(one.basis)


def _passed_over(board: Board, one: Round) -> Iterator[str]:
    """Why a lower sum is not the one that is pushed."""
    duals = one.tableau.duals(one.basis)
    bar = FREE if one.push is None else duals.sum_at(one.push.cell)
    lower = [cell for cell in one.tableau.costs if duals.sum_at(cell) < bar]
    rates = {trial.cell: trial.rate for trial in one.trials}
    if held := [cell for cell in lower if cell not in rates]:
        yield f"At {board.cells(held, 5)}, the row or the column is at its ceiling."
    if blocked := [f"{figure(rates[c])} at {board.cell(c)}" for c in lower if c in rates]:
        yield (
            "A sum promises too much if its path takes from an ε. Once the ε is moved out of the "
            f"way, the sum is {'; '.join(blocked)}."
        )


def _sums(board: Board, one: Round, push: Trial, title: str) -> HandStep:
    duals, boxes, (row, column) = one.tableau.duals(one.basis), _with_sums(one), push.cell
    mark(boxes, [push.cell], "chosen")
    return HandStep(
        title,
        f"At {board.cell(push.cell)}, u + v = {figure(duals.u[row])} + {term(duals.v[column])} = "
        f"{figure(duals.sum_at(push.cell))} is negative, so try {_raising(board, push.cell)}.",
        board.draw(one.tableau, boxes, duals_edge(duals)),
        [
            "The figures in brackets are now u + v.",
            duals_in_turn(board, one.tableau, one.basis),
            *_passed_over(board, one),
        ],
    )


def _raising(board: Board, cell: Cell) -> str:
    source, destination = (lines_of(cell)[board.sources ^ k] for k in (0, 1))
    return f"more supply at {board.label(source)} and more demand at {board.label(destination)}"


def _swap(board: Board, tableau: Tableau, cell: Cell, swap: Swap, title: str) -> HandStep:
    duals = tableau.duals(swap.before)
    boxes = with_theta(swap.before, swap.path) | bracketed(swap.bridges)
    mark(boxes, [swap.entering], "entering")
    mark(boxes, [swap.leaving], "leaving")
    before, rise = duals.sum_at(cell), swap.bridges[swap.entering]
    return HandStep(
        title,
        f"The path would take θ from the ε at {board.cell(swap.leaving)}, so that ε first moves to "
        f"{board.cell(swap.entering)}.",
        board.draw(tableau, boxes, duals_edge(duals)),
        [
            f"The path: {signed_path(board, swap.path)}.",
            "Without that ε, the plan falls into two parts. The cells with brackets lead from a "
            f"row in the part of {board.line((ROW, cell[ROW]))} to a column in the part of "
            f"{board.line((COLUMN, cell[COLUMN]))}. The least reduced cost gets the ε.",
            f"The sum at {board.cell(cell)} becomes {figure(before)} + {term(rise)} = "
            f"{figure(before + rise)}.",
        ],
    )


def _push(board: Board, one: Round, push: Trial, title: str, by_hand: ByHand) -> HandStep:
    lines, theta = lines_of(push.cell), figure(one.theta)
    boxes = with_theta(push.basis, push.path)
    mark(boxes, [cell for cell in losing(push.path) if not one.after[cell]], "leaving")
    bounds = [figure(push.basis[cell]) for cell in losing(push.path)]
    bounds += [
        f"{figure(one.room[line])} under the ceiling of {board.label(line)}"
        for line in lines
        if line in one.room
    ]
    before, after = (board.total(by_hand.with_dummy(plan)) for plan in (one.basis, one.after))
    return HandStep(
        title,
        f"With θ = {theta} {_raising(board, push.cell)}, the cost falls by {theta} × "
        f"{figure(push.rate * -1)} = {figure(push.rate * -one.theta)}, from {before} to {after}.",
        board.draw(
            one.tableau,
            boxes,
            duals_edge(one.tableau.duals(push.basis)),
            margins=board.margins(one.tableau, lines),
        ),
        [
            f"DS+, the cells that gain θ: {board.cells(gaining(push.path))}. "
            f"DS−, those that lose it: {board.cells(losing(push.path)) or 'none'}.",
            f"θ = {least_of(bounds)} = {theta}." if bounds[1:] else f"θ = {bounds[0]}.",
        ],
    )


def _end(board: Board, last: Round, first: Round, by_hand: ByHand) -> HandStep:
    passed_over = [*_passed_over(board, last)]
    fact = "No negative sum u + v can be used" if passed_over else "No sum u + v is negative"
    arithmetic = [
        "The figures in brackets are now u + v.",
        duals_in_turn(board, last.tableau, last.basis),
        *passed_over,
    ]
    if last is first:
        title, result = "No paradox", "shipping more than this plan cannot cost less"
    else:
        flows = [figure(sum(one.basis.values())) for one in (first, last)]
        costs = [board.total(by_hand.with_dummy(one.basis)) for one in (first, last)]
        title = "More for less: the result"
        result = (
            f"the best is to ship {flows[1]} for {costs[1]}, instead of {flows[0]} for {costs[0]}"
        )
        arithmetic.append(board.sum_up(by_hand.with_dummy(last.basis)))
    return HandStep(
        title,
        f"{fact}, so {result}.",
        board.draw(last.tableau, _with_sums(last), duals_edge(last.tableau.duals(last.basis))),
        [*arithmetic, *([OTHER_VERDICT] if by_hand.has_other_verdict else [])],
    )
