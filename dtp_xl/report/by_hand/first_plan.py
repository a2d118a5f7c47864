"""The steps up to a first plan: the tableau, its dummy, each allocation, and any ε."""

from collections.abc import Iterator
from dataclasses import replace

from dtp_xl.core.by_hand.from_model import ByHand
from dtp_xl.core.by_hand.starts import Allocation, amounts_of
from dtp_xl.core.by_hand.tableau import FREE, ROW, Amounts, Cell, Line, Tableau, lines_of
from dtp_xl.core.by_hand.working import Working
from dtp_xl.report.by_hand.board import (
    Board,
    Edge,
    HandStep,
    TableauCell,
    figure,
    least_of,
    mark,
    used,
)
from dtp_xl.wording import count, listing


def setting_up(board: Board) -> Iterator[HandStep]:
    task = board.task
    supply, demand = (figure(sum(task.stated.margins[board.sources ^ k])) for k in (0, 1))
    if task.dummy is None:
        totals = f"both add up to {supply}, so the problem is balanced"
    else:
        totals = f"add up to {supply} and {demand}, so the problem is not balanced"
    closed = [cell for cell, cost in task.stated.costs.items() if cost.closed]
    yield HandStep(
        "The problem",
        f"The supplies and the demands {totals}.",
        board.draw(_as_stated(board, task.stated), {}),
        [f"Closed: {board.cells(closed, 8)}."] if closed else [],
    )
    if task.dummy is not None:
        yield _dummy(board, task.dummy)
    if task.maximize:
        yield HandStep(
            "From profits to losses",
            f"Take each profit from the largest, {figure(task.top_profit)}, because the plan with "
            "the least loss is then the one with the most profit.",
            board.draw(task.tableau, {}),
        )


def _as_stated(board: Board, tableau: Tableau) -> Tableau:
    return replace(tableau, costs={cell: board.unit_figure(cell) for cell in tableau.costs})


def _dummy(board: Board, dummy: Line) -> HandStep:
    task, boxes = board.task, dict[Cell, TableauCell]()
    cells = [cell for cell in task.balanced.costs if dummy in lines_of(cell)]
    mark(boxes, cells, "chosen")
    costs = [task.balanced.costs[cell] for cell in cells]
    what = "demand that is not served" if dummy[0] == board.sources else "supply that is left over"
    size = figure(task.balanced.margin(dummy))
    remarks = []
    if set(costs) == {FREE}:
        remarks.append("Nothing is really shipped in the dummy's cells, so they have 0.")
    if any(cost.plain for cost in costs):
        remarks.append("A dummy cell has the shortage penalty, where there is one.")
    if any(cost.closed for cost in costs):
        remarks.append("A dummy cell is closed where the whole amount must be shipped.")
    return HandStep(
        "Add a dummy",
        f"A dummy {'row' if dummy[0] == ROW else 'column'} of {size} stands for the {what}, "
        "and makes the totals equal.",
        board.draw(_as_stated(board, task.balanced), boxes),
        remarks,
    )


def first_plan(board: Board, by_hand: ByHand) -> Iterator[HandStep]:
    working = by_hand.working
    for done, allocation in enumerate(working.allocations):
        plan = amounts_of(working.allocations[: done + 1])
        yield _allocation(board, by_hand.method, allocation, plan)
    total = board.total(working.first)
    worth = f"earns {total}" if board.task.maximize else f"costs {total}"
    if working.allocations:
        title, sentence = "The first plan", f"Everything is allocated, and the plan {worth}."
    else:
        title, sentence = "Your plan", f"Your plan keeps to the amounts, and {worth}."
    if board.task.value(working.first) is None:
        sentence = f"{sentence[:-1]}, with M because it uses a closed route."
    tableau = board.draw(board.task.tableau, used(working.first))
    yield HandStep(title, sentence, tableau, [board.sum_up(working.first)])


def _allocation(board: Board, method: str, allocation: Allocation, plan: Amounts) -> HandStep:
    tableau, choice, left = board.task.tableau, allocation.choice, allocation.left
    amount, lines = figure(allocation.amount), lines_of(choice.cell)
    boxes = used(plan)
    crossed = (cell for cell in tableau.costs if not all(left[line] for line in lines_of(cell)))
    mark(boxes, crossed, "crossed")
    mark(boxes, [choice.cell], "chosen")
    rests = {line: TableauCell(figure(rest)) for line, rest in left.items()}
    for line in lines:
        rests[line] = TableauCell(
            f"{rests[line].text} − {amount} = {figure(left[line] - plan[choice.cell])}"
        )
    edges = [Edge(("Left", "Left"), rests)]
    if choice.line is not None:
        penalties = {
            line: TableauCell(figure(penalty)) for line, penalty in choice.penalties.items()
        }
        penalties[choice.line] = penalties[choice.line].marked("chosen")
        edges.append(Edge(("Penalty", "Penalty"), penalties))
    emptied = listing([board.line(line) for line in lines if left[line] == allocation.amount])
    least = f"{least_of([figure(left[line]) for line in lines])} = {amount}"
    return HandStep(
        f"Allocation {len(plan)}",
        f"{_reason(board, method, allocation)}, so it gets {least}, which uses up {emptied}.",
        board.draw(tableau, boxes, *edges),
        [*_ties(board, allocation)],
    )


def _reason(board: Board, method: str, allocation: Allocation) -> str:
    choice = allocation.choice
    cell, cost = board.cell(choice.cell), figure(board.task.tableau.costs[choice.cell])
    if sum(map(bool, allocation.left.values())) == 2:
        return f"Only {cell} is left"
    if method == "northwest":
        return f"The top left cell that is not crossed out is {cell}"
    if method == "least-cost":
        return f"The least {board.money} that is not crossed out is {cost}, at {cell}"
    if choice.line is None:
        return f"Just one row or column is left, and its least {board.money} is {cost}, at {cell}"
    return (
        f"The largest penalty is {figure(choice.penalties[choice.line])}, in "
        f"{board.line(choice.line)}, whose least {board.money} is {cost}, at {cell}"
    )


def _ties(board: Board, allocation: Allocation) -> Iterator[str]:
    choice = allocation.choice
    if choice.line is not None:
        largest = choice.penalties[choice.line]
        tied = [line for line, penalty in choice.penalties.items() if penalty == largest]
        if others := [board.line(line) for line in tied if line != choice.line]:
            yield f"A tie: the same penalty is in {listing(others)}."
    if choice.rivals:
        yield f"A tie: the same {board.money} is at {board.cells(choice.rivals, 5)}."


def degeneracy(board: Board, working: Working) -> Iterator[HandStep]:
    if not working.epsilons:
        return
    tableau = board.task.tableau
    plan = working.openings[-1].after if working.openings else working.first
    boxes = used({**plan, **dict.fromkeys(working.epsilons, 0)})
    mark(boxes, working.epsilons, "chosen")
    rows, columns = tableau.shape
    yield HandStep(
        "A degenerate plan",
        f"The plan uses {count(len(plan), 'cell')}, but u and v need {rows} + {columns} − 1 = "
        f"{tableau.basis_size}, so put an ε at {board.cells(working.epsilons)}.",
        board.draw(tableau, boxes),
        [f"An ε goes in the empty cell with the least {board.money} that closes no loop."],
    )
