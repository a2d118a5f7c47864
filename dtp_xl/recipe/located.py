"""A recipe whose cells have been found: what the compiler takes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.recipe.catalogue import ROLES, Blank
from dtp_xl.recipe.options import EntryOptions
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.view import Cells

SOURCE, DESTINATION = 0, 1  # their places among the axes
ENDS = "source", "destination"
PERIOD_AXIS, BAND_AXIS = "period", "band"

Over = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Lookup:
    """`items` has an item of its axis for each line of `given`, which has an array per axis."""

    title: str
    over: Over
    given: tuple[Ints, ...]
    items: Ints


@dataclass(frozen=True, eq=False)
class Axis:
    """`key` is its name in the recipe, and `name` in the results."""

    key: str
    name: str
    labels: Sequence[str]
    lookup: Lookup | None = None
    other_names: Sequence[tuple[Cells, Cells]] = ()  # pairs of lines that label the same items

    @property
    def size(self) -> int:
        return len(self.labels)


@dataclass(frozen=True, eq=False)
class Factor:
    """A number, some cells or a table that figures are multiplied by, to the `power` 1 or -1.

    `cells` and `where` broadcast to the figures. A table is matched by its labels.
    """

    by: "float | Cells | RoleTable"
    power: int = 1
    where: Bools | bool = True


@dataclass(frozen=True, eq=False)
class Card:
    """For each rate of a rate card: the shipments that it is for, and its least charge."""

    starts: "Cells | np.ndarray | None" = None
    ends: Cells | None = None
    minimums: Cells | None = None


@dataclass(frozen=True, eq=False)
class Piece:
    """The figures of one entry. `items[k]` broadcasts to them, and is for the axis `over[k]`.

    With a `value`, that is each figure, and `cells` are only its rows' labels, if it has any.
    """

    role: str
    title: str  # as a sentence names it
    cells: Cells | None
    over: Over
    items: tuple[Ints, ...]
    options: EntryOptions = field(default_factory=EntryOptions)
    value: float | None = None
    factors: Sequence[Factor] = ()
    signs: Cells | None = None
    latest: Cells | None = None
    card: Card | None = None
    skipped: Bools | None = None  # the cells that the user has left out
    lines: tuple[Sequence[Cells], ...] = ()  # for each axis, the cells that may label it
    entry: str = ""  # as a fault names it, if the user wrote it
    is_named: bool = False  # the entry says which table it is a piece of
    is_mirror: bool = False  # it has another piece's figures, for the way back
    refuses_blanks: bool = False

    @cached_property
    def shape(self) -> tuple[int, int]:
        if self.cells is None:
            rows, columns = np.broadcast_shapes((1, 1), *(own.shape for own in self.items))
            return rows, columns
        return self.cells.rows.size, self.cells.columns.size

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def area(self) -> Area | None:
        return self.cells.area if self.cells and self.size else None

    def column(self, k: int) -> Ints:
        """Each figure's item of one axis."""
        return np.broadcast_to(self.items[self.over.index(k)], self.shape).ravel()

    def cell(self, place: int) -> Area | None:
        return self.cells.cell(*divmod(place, self.shape[1])) if self.cells else None


@dataclass(frozen=True, eq=False)
class RoleTable:
    """Pieces that are one thing between them, such as a slice of the costs for each mode."""

    role: str
    name: str
    pieces: Sequence[Piece]

    @cached_property
    def over(self) -> Over:
        return tuple(sorted({k for piece in self.pieces for k in piece.over}))

    @property
    def options(self) -> EntryOptions:
        return self.pieces[0].options

    @property
    def blank(self) -> Blank:
        return ROLES[self.role].blank

    @property
    def is_on_lanes(self) -> bool:
        return SOURCE in self.over and DESTINATION in self.over

    def __str__(self) -> str:
        return self.pieces[0].title if self.pieces else "A cost of 0"


@dataclass(frozen=True)
class Settings:
    maximize: bool = False
    integer: bool = False
    network: bool = False


@dataclass(frozen=True, eq=False)
class Located:
    """The first `dimensions` axes are the problem's. The others are only looked up.

    `order` has the dimensions as the results list them. In a network, the sources and the
    destinations have the same labels.
    """

    axes: Sequence[Axis]
    dimensions: int
    tables: Sequence[RoleTable]
    order: Sequence[int]
    settings: Settings = field(default_factory=Settings)
    period_length: str = "period"  # such as "month"
    decimal_mark: str | None = None

    @property
    def pieces(self) -> Iterator[Piece]:
        return (piece for table in self.tables for piece in table.pieces)

    @cached_property
    def period(self) -> int | None:
        return self.place_of(PERIOD_AXIS)

    @cached_property
    def base(self) -> Over:
        """The dimensions whose items make a route."""
        return tuple(k for k in range(self.dimensions) if self.axes[k].lookup is None)

    @property
    def is_of_profits(self) -> bool:
        """Beside prices, the costs stay costs."""
        return self.settings.maximize and not self.with_role("price", "sale")

    def place_of(self, key: str) -> int | None:
        return next((k for k, axis in enumerate(self.axes) if axis.key == key), None)

    def with_role(self, *roles: str) -> list[RoleTable]:
        return [table for table in self.tables if table.role in roles]

    def sizes(self, over: Sequence[int]) -> tuple[int, ...]:
        return tuple(self.axes[k].size for k in over)

    def roots(self, over: Sequence[int]) -> Over:
        """With each axis that is looked up replaced by those that it comes from."""
        found: set[int] = set()
        for k in over:
            lookup = self.axes[k].lookup
            found.update(self.roots(lookup.over) if lookup else [k])
        return tuple(sorted(found))

    def text(self, over: Sequence[int], items: Sequence[int], link: str = ", ") -> str:
        return link.join(self.axes[k].labels[item] for k, item in zip(over, items, strict=True))
