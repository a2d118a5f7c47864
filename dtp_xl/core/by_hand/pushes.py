"""The paper's steps on an optimal tableau: raise a row and a column where u + v is negative."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from dtp_xl.core.by_hand.tableau import (
    COLUMN,
    FREE,
    ROW,
    Amounts,
    BigM,
    Cell,
    Duals,
    Exact,
    Line,
    Tableau,
    basis_path,
    cells_of,
    lines_of,
    losing,
    moved,
    path_for,
    paths_from,
    total_in,
)


@dataclass(frozen=True)
class Swap:
    """A path would take from an ε, so the ε moves. The plan stays, and u and v change."""

    before: Amounts
    path: Sequence[Cell]
    leaving: Cell
    entering: Cell
    bridges: Mapping[Cell, BigM]  # the cells that could take the ε, with their reduced costs


@dataclass(frozen=True)
class Trial:
    """What raising a cell's row and column really costs, once no ε is in the way."""

    cell: Cell
    swaps: Sequence[Swap]
    basis: Amounts
    path: Sequence[Cell]
    rate: BigM


@dataclass(frozen=True)
class Round:
    """A look at the sums u + v, and the push that follows. The last round has none."""

    tableau: Tableau
    basis: Amounts
    trials: Sequence[Trial]  # of the negative sums that could be the best, the lowest first
    room: Mapping[Line, Exact]  # under the ceilings
    push: Trial | None = None
    theta: Exact = 0

    @property
    def after(self) -> Amounts:
        return moved(self.push.basis, self.push.path, self.theta) if self.push else self.basis


def with_margins_of(amounts: Amounts, tableau: Tableau, shape: Sequence[int]) -> Tableau:
    """The tableau's first rows and columns, with the amounts that a plan moves in them."""
    rows, columns = (
        [total_in((side, k), amounts) for k in range(size)] for side, size in enumerate(shape)
    )
    return Tableau({cell: tableau.costs[cell] for cell in cells_of(shape)}, (rows, columns))


def without_dummy(tableau: Tableau, optimum: Amounts, shape: Sequence[int]) -> Amounts:
    """An optimal basis of the real cells. An ε joins the parts that only the dummy had joined."""
    real = list(cells_of(shape))
    basis = {cell: optimum[cell] for cell in real if cell in optimum}
    duals = tableau.duals(optimum)
    while bridges := [cell for cell in real if path_for(cell, basis) is None]:
        reduced = tableau.reduced_costs(duals, basis)
        bridge = min(bridges, key=reduced.__getitem__)
        # Its row's part takes up the least reduced cost, so none falls below 0.
        part, step = paths_from((ROW, bridge[ROW]), basis), reduced[bridge]
        duals = Duals(
            [u + step if (ROW, k) in part else u for k, u in enumerate(duals.u)],
            [v - step if (COLUMN, k) in part else v for k, v in enumerate(duals.v)],
        )
        basis[bridge] = 0
    return basis


def rounds(tableau: Tableau, basis: Amounts, ceilings: Mapping[Line, Exact]) -> Iterator[Round]:
    """Always the steepest push, which in two dimensions ends at the best plan.

    No saving may be endless.
    """
    while True:
        room = {line: max(0, most - tableau.margin(line)) for line, most in ceilings.items()}
        trials = _trials(tableau, basis, room)
        best = min(trials, key=lambda trial: (trial.rate, len(trial.swaps)), default=None)
        if best is None or best.rate >= FREE:
            yield Round(tableau, basis, trials, room)
            return
        bounds = [best.basis[cell] for cell in losing(best.path)]
        bounds += [room[line] for line in lines_of(best.cell) if line in room]
        yield (pushed := Round(tableau, basis, trials, room, best, min(bounds)))
        basis = pushed.after
        tableau = with_margins_of(basis, tableau, tableau.shape)


def _trials(tableau: Tableau, basis: Amounts, room: Mapping[Line, Exact]) -> list[Trial]:
    duals, trials = tableau.duals(basis), list[Trial]()
    free = (cell for cell in tableau.costs if all(room.get(line) != 0 for line in lines_of(cell)))
    for cell in sorted(free, key=duals.sum_at):
        # Moving an ε only ever raises a sum, so the later cells cannot do better.
        if duals.sum_at(cell) >= FREE or any(duals.sum_at(cell) > one.rate for one in trials):
            break
        trials.append(_trial(tableau, basis, cell))
    return trials


def _trial(tableau: Tableau, basis: Amounts, cell: Cell) -> Trial:
    """The dual simplex method. Ties go to the first cell, which by Bland's rule never cycles."""
    swaps: list[Swap] = []
    while True:
        path, duals = basis_path(cell, basis), tableau.duals(basis)
        if not (blocking := [one for one in losing(path) if not basis[one]]):
            return Trial(cell, swaps, basis, path, duals.sum_at(cell))
        rest = {one: amount for one, amount in basis.items() if one != min(blocking)}
        near = paths_from((ROW, cell[ROW]), rest)
        bridges = {
            one: cost
            for one, cost in tableau.reduced_costs(duals, basis).items()
            if (ROW, one[ROW]) in near and (COLUMN, one[COLUMN]) not in near
        }
        entering = min(bridges, key=bridges.__getitem__)
        swaps.append(Swap(basis, path, min(blocking), entering, bridges))
        basis = rest | {entering: 0}
