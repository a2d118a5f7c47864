"""A model's routes and margins, with their dimensions and labels."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from dtp_xl.core.arrays import Ints
from dtp_xl.reading.solver.linear_model import Row, bounded
from dtp_xl.sheets.areas import Area


@dataclass(frozen=True, eq=False)
class Item:
    """A row that stands for an item. One that is not `stated` only gathers routes."""

    row: Row
    item: int
    stated: bool = True
    further: tuple[int, ...] = ()  # its other items, if its family is over several dimensions


@dataclass(frozen=True, eq=False)
class ModelCells:
    """`routes` has a line for each of the structure's routes; `margins` a list per family."""

    names: list[str]
    labels: list[list[str]]
    routes: Ints
    margins: list[list[Item]]
    hubs: list[Item] = field(default_factory=list)  # each row is what comes in minus what leaves
    grid_axes: tuple[int, int] = (0, 1)
    overs: list[tuple[int, ...]] = field(default_factory=list)  # unless each has its own dimension
    stock: dict[int, str] = field(default_factory=dict)  # the name of each cell of stock


def free_row(routes: list[int], cells: Sequence[Area]) -> Row:
    return bounded(dict.fromkeys(routes, 1.0), ">=", 0.0, cells[routes[0]])
