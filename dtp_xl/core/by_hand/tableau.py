"""The textbook's tableau: its costs with M, a plan on it, and the paths through that plan."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import TypeAlias

Exact: TypeAlias = int | Fraction
Cell: TypeAlias = tuple[int, int]  # its row and column, so cells sort in reading order
Line: TypeAlias = tuple[int, int]  # ROW or COLUMN, and which one
Amounts: TypeAlias = Mapping[Cell, Exact]  # the cells in use; one that has 0 holds an ε

ROW, COLUMN = 0, 1


@dataclass(frozen=True, order=True, slots=True)
class BigM:
    """`closed` × M + `plain`. M is the cost of a closed route, and outweighs any number."""

    closed: Exact
    plain: Exact

    def __add__(self, other: "BigM") -> "BigM":
        return BigM(self.closed + other.closed, self.plain + other.plain)

    def __sub__(self, other: "BigM") -> "BigM":
        return BigM(self.closed - other.closed, self.plain - other.plain)

    def __mul__(self, amount: Exact) -> "BigM":
        return BigM(self.closed * amount, self.plain * amount)


FREE, CLOSED = BigM(0, 0), BigM(1, 0)


@dataclass(frozen=True)
class Duals:
    u: Sequence[BigM]
    v: Sequence[BigM]

    def sum_at(self, cell: Cell) -> BigM:
        return self.u[cell[ROW]] + self.v[cell[COLUMN]]


@dataclass(frozen=True)
class Tableau:
    """`margins` has the amounts of the rows, and then those of the columns."""

    costs: Mapping[Cell, BigM]  # in reading order
    margins: tuple[Sequence[Exact], Sequence[Exact]]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.margins[ROW]), len(self.margins[COLUMN])

    @property
    def lines(self) -> list[Line]:
        return [(side, k) for side in (ROW, COLUMN) for k in range(self.shape[side])]

    @property
    def basis_size(self) -> int:
        return sum(self.shape) - 1

    def margin(self, line: Line) -> Exact:
        return self.margins[line[0]][line[1]]

    def total(self, amounts: Amounts) -> BigM:
        return sum((self.costs[cell] * amount for cell, amount in amounts.items()), FREE)

    def duals(self, basis: Collection[Cell]) -> Duals:
        """u + v is the cost in each cell of the basis, and the first row's u is 0."""
        found = {(ROW, 0): FREE}
        for line, path in paths_from((ROW, 0), basis).items():
            if path:
                found[line] = self.costs[path[-1]] - found[crossing(line, path[-1])]
        u, v = ([found[side, k] for k in range(size)] for side, size in enumerate(self.shape))
        return Duals(u, v)

    def reduced_costs(self, duals: Duals, basis: Collection[Cell]) -> dict[Cell, BigM]:
        """Of the empty cells."""
        empty = (cell for cell in self.costs if cell not in basis)
        return {cell: self.costs[cell] - duals.sum_at(cell) for cell in empty}


def cells_of(shape: Sequence[int]) -> Iterator[Cell]:
    return product(range(shape[ROW]), range(shape[COLUMN]))


def lines_of(cell: Cell) -> tuple[Line, Line]:
    return (ROW, cell[ROW]), (COLUMN, cell[COLUMN])


def crossing(line: Line, cell: Cell) -> Line:
    """The other line through a cell."""
    return lines_of(cell)[1 - line[0]]


def total_in(line: Line, amounts: Amounts) -> Exact:
    return sum(amount for cell, amount in amounts.items() if line in lines_of(cell))


def paths_from(
    start: Line, cells: Collection[Cell], out_of_columns: Collection[Cell] | None = None
) -> dict[Line, list[Cell]]:
    """For each line that can be reached, the cells at which the way there turns; nearest first.

    It turns from a row into a column at one of the `cells`, and back at one of `out_of_columns`,
    if those are others.
    """
    turns = sorted(cells), sorted(cells if out_of_columns is None else out_of_columns)
    paths: dict[Line, list[Cell]] = {start: []}
    waiting = [start]
    for line in waiting:
        side, place = line
        for cell in turns[side]:
            if cell[side] == place and (onward := crossing(line, cell)) not in paths:
                paths[onward] = [*paths[line], cell]
                waiting.append(onward)
    return paths


def path_for(
    cell: Cell, cells: Collection[Cell], out_of_columns: Collection[Cell] | None = None
) -> list[Cell] | None:
    """The way from a cell's row to its column, if there is one."""
    row, column = lines_of(cell)
    return paths_from(row, cells, out_of_columns).get(column)


def basis_path(cell: Cell, basis: Collection[Cell]) -> list[Cell]:
    """A basis joins each row to each column in just one way."""
    row, column = lines_of(cell)
    return paths_from(row, basis)[column]


def gaining(path: Sequence[Cell]) -> Sequence[Cell]:
    """The cells of a loop or a path take + and − in turn."""
    return path[::2]


def losing(path: Sequence[Cell]) -> Sequence[Cell]:
    return path[1::2]


def moved(amounts: Amounts, path: Sequence[Cell], theta: Exact) -> dict[Cell, Exact]:
    after = dict(amounts)
    for cell in gaining(path):
        after[cell] = after.get(cell, 0) + theta
    for cell in losing(path):
        after[cell] -= theta
    return after
