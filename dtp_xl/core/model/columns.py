"""The columns that rules add after the routes: stock, shortages, trucks and what is made."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

import numpy as np

from dtp_xl.core.arrays import Floats, Ints


class ColumnKind(Enum):
    MADE = "made"
    TAKEN = "taken"  # by a demand whose place keeps stock, or makes something itself
    STOCK = "stock"
    SHORT = "short"
    TRUCKS = "trucks"


@dataclass(frozen=True, eq=False)
class Columns:
    """Neighbouring columns of one kind.

    `rows` has each one's margin row if it is a shortage, and its period if it is a stock.
    `loads` is what a truck holds.
    """

    kind: ColumnKind
    name: str
    ids: Ints
    label: Callable[[int], str]  # of the first, the second, ...; a stock's is without its period
    rows: Ints | None = None
    loads: Floats | None = None

    @property
    def is_whole(self) -> bool:
        return self.kind is ColumnKind.TRUCKS

    @property
    def moves_goods(self) -> bool:
        """Then it has a part in a margin or in a place's balance. Trucks only carry them."""
        return self.kind is not ColumnKind.TRUCKS

    @property
    def adds_goods(self) -> bool:
        """Whether more of it gives its place more to send. More stock leaves it less."""
        return self.kind is ColumnKind.MADE

    @property
    def title(self) -> str:
        """What it is called. Shortages have the name of their margin, which would not say so."""
        return "Short" if self.kind is ColumnKind.SHORT else self.name


def on_columns(start: int, values: Floats) -> Callable[[Ints], Floats]:
    """A term's unit costs: these from the column `start` on, and 0 on all others."""

    def per_unit(ids: Ints) -> Floats:
        found = np.zeros(ids.size)
        own = (start <= ids) & (ids < start + values.size)
        found[own] = values[ids[own] - start]
        return found

    return per_unit
