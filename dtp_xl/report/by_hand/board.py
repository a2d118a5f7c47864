"""A step as a teacher puts it on the board: a sentence, the arithmetic, and a tableau of texts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from dtp_xl.core.by_hand.from_model import ByHand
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
    gaining,
    lines_of,
    losing,
)
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.wording import listing, number

Mark: TypeAlias = Literal[
    "label",  # of a row or a column
    "edge",  # a figure beside or under the routes: an amount, a penalty, u or v
    "used",  # a cell of the plan, which can hold an ε
    "empty",  # has a figure in brackets: a reduced cost, or u + v
    "crossed",  # its row or its column is used up
    "chosen",  # what this step picks or adds
    "entering",
    "leaving",
    "plus",
    "minus",
]


@dataclass(frozen=True)
class TableauCell:
    """A cell of a tableau. A route has its `cost` in the corner."""

    text: str = ""
    cost: str = ""
    marks: tuple[Mark, ...] = ()

    def marked(self, *marks: Mark) -> "TableauCell":
        return replace(self, marks=(*self.marks, *marks))


@dataclass(frozen=True)
class HandStep:
    """The `tableau` is a full rectangle of rows, with its labels and its edges."""

    title: str
    sentence: str
    tableau: list[list[TableauCell]]
    arithmetic: Sequence[str] = ()


@dataclass(frozen=True)
class Edge:
    """A figure for each row and each column, under these two headers."""

    headers: tuple[str, str]
    boxes: Mapping[Line, TableauCell]


def figure(value: Exact | BigM) -> str:
    """Such as 12, −3.5, M or 2M − 3."""
    if not isinstance(value, BigM):
        return number(float(value)).replace("-", "−")
    if not value.closed:
        return figure(value.plain)
    closed = f"{figure(value.closed)}M"
    closed = closed.replace("1", "") if abs(value.closed) == 1 else closed
    if not value.plain:
        return closed
    return f"{closed} {'+' if value.plain > 0 else '−'} {figure(value.plain).lstrip('−')}"


def term(value: BigM) -> str:
    """A figure that follows an operator."""
    text = figure(value)
    return f"({text})" if value < FREE or " " in text else text


def least_of(figures: Sequence[str]) -> str:
    """Commas between them would be lost among those of the thousands."""
    return f"min({('; ' if ',' in ''.join(figures) else ', ').join(figures)})"


def amount_text(amount: Exact) -> str:
    return figure(amount) if amount else "ε"


def used(amounts: Amounts) -> dict[Cell, TableauCell]:
    return {
        cell: TableauCell(amount_text(amount), marks=("used",)) for cell, amount in amounts.items()
    }


def bracketed(figures: Mapping[Cell, BigM]) -> dict[Cell, TableauCell]:
    return {
        cell: TableauCell(f"({figure(value)})", marks=("empty",)) for cell, value in figures.items()
    }


def with_theta(amounts: Amounts, path: Sequence[Cell]) -> dict[Cell, TableauCell]:
    boxes = used(amounts)
    for cell in gaining(path):
        box = boxes.get(cell, TableauCell())
        boxes[cell] = replace(box, text=f"{box.text} + θ" if box.text else "+θ").marked("plus")
    for cell in losing(path):
        boxes[cell] = replace(boxes[cell], text=f"{boxes[cell].text} − θ").marked("minus")
    return boxes


def mark(boxes: dict[Cell, TableauCell], cells: Iterable[Cell], *marks: Mark) -> None:
    for cell in cells:
        boxes[cell] = boxes.get(cell, TableauCell()).marked(*marks)


def duals_edge(duals: Duals) -> Edge:
    sides = enumerate((duals.u, duals.v))
    boxes = {
        (side, k): TableauCell(figure(dual)) for side, own in sides for k, dual in enumerate(own)
    }
    return Edge(("u", "v"), boxes)


class Board:
    """Knows the user's names for the rows, the columns and the cells."""

    def __init__(self, by_hand: ByHand, phrasing: Phrasing) -> None:
        self._axes = by_hand.axes
        self.task = by_hand.working.task
        self._labels = [list(phrasing.model.space.labels[k]) for k in by_hand.axes]
        self.sources = by_hand.axes.index(phrasing.ends[0])  # ROW or COLUMN
        if self.task.dummy is not None:
            own = self._labels[self.task.dummy[0]]
            taken = {label.casefold() for side in self._labels for label in side}
            own.append("Added dummy" if "dummy" in taken else "Dummy")

    @property
    def money(self) -> str:
        """What the tableau minimises."""
        return "loss" if self.task.maximize else "cost"

    def kind(self, side: int) -> str:
        return "supply" if side == self.sources else "demand"

    def label(self, line: Line) -> str:
        return self._labels[line[0]][line[1]]

    def line(self, line: Line) -> str:
        return f"{'row' if line[0] == ROW else 'column'} {self.label(line)}"

    def cell(self, cell: Cell) -> str:
        ends = (self.sources, 1 - self.sources)
        return " → ".join(self.label((side, cell[side])) for side in ends)

    def cells(self, cells: Sequence[Cell], most: int = 20) -> str:
        return listing([self.cell(cell) for cell in cells], most)

    def route(self, cell: Cell) -> list[str | None]:
        """As the JSON has it, with None for the dummy."""
        lines = (lines_of(cell)[self._axes.index(k)] for k in range(2))
        return [None if line == self.task.dummy else self.label(line) for line in lines]

    def total(self, amounts: Amounts) -> str:
        """The plan's cost or profit."""
        total = self.task.balanced.total(amounts)
        closed = -total.closed if self.task.maximize else total.closed
        return figure(BigM(closed, total.plain + self.task.constant))

    def sum_up(self, amounts: Amounts) -> str:
        """The same with its arithmetic."""
        terms = [
            f"{figure(amount)} × {term(self.unit_figure(cell))}"
            for cell, amount in sorted(amounts.items())
            if amount
        ]
        if self.task.constant:
            terms.append(f"{term(BigM(0, self.task.constant))} (fixed)")
        name = "Profit" if self.task.maximize else "Cost"
        return f"{name} = {' + '.join(terms) or 0} = {self.total(amounts)}."

    def unit_figure(self, cell: Cell) -> BigM:
        """As it was stated. Among profits, a closed route is −M."""
        stated = self.task.balanced.costs[cell]
        return stated * -1 if stated.closed and self.task.maximize else stated

    def margins(self, tableau: Tableau, raised: Sequence[Line] = ()) -> Edge:
        boxes = {line: TableauCell(figure(tableau.margin(line))) for line in tableau.lines}
        boxes |= {line: TableauCell(f"{boxes[line].text} + θ", marks=("plus",)) for line in raised}
        return Edge((self.kind(ROW).capitalize(), self.kind(COLUMN).capitalize()), boxes)

    def draw(
        self,
        tableau: Tableau,
        boxes: Mapping[Cell, TableauCell],
        *edges: Edge,
        margins: Edge | None = None,
    ) -> list[list[TableauCell]]:
        edges = (margins or self.margins(tableau), *edges)
        rows, columns = map(range, tableau.shape)

        def label(text: str) -> TableauCell:
            return TableauCell(text, marks=("label",))

        def beside(edge: Edge, line: Line) -> TableauCell:
            return edge.boxes.get(line, TableauCell()).marked("edge")

        header = ["", *(self.label((COLUMN, j)) for j in columns), *(e.headers[ROW] for e in edges)]
        drawn = [[*map(label, header)]]
        for i in rows:
            routes = (
                replace(boxes.get((i, j), TableauCell()), cost=figure(tableau.costs[i, j]))
                for j in columns
            )
            ends = (beside(edge, (ROW, i)) for edge in edges)
            drawn.append([label(self.label((ROW, i))), *routes, *ends])
        for edge in edges:
            under = (beside(edge, (COLUMN, j)) for j in columns)
            drawn.append([label(edge.headers[COLUMN]), *under, *[TableauCell()] * len(edges)])
        return drawn
