"""Lines of items, such as routes, and how they are matched."""

import math
from collections.abc import Sequence
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Bools, Ints, numbered
from dtp_xl.limits import check_size
from dtp_xl.recipe.located import DESTINATION, SOURCE, Located, Piece

_LARGEST_KEY = 2**62


class Lines:
    """An array for each of some axes, with each line's item. -1 is no item."""

    def __init__(self, located: Located, columns: dict[int, Ints], size: int) -> None:
        self._located, self._columns, self.size = located, dict(columns), size

    @classmethod
    def of_piece(cls, located: Located, piece: Piece) -> Self:
        return cls(located, {k: piece.column(k) for k in piece.over}, piece.size)

    @classmethod
    def of_every_item(cls, located: Located, over: Sequence[int]) -> Self:
        """In the order of an array with these axes."""
        sizes = located.sizes(over)
        check_size(size := math.prod(sizes), 0)
        items = np.indices(sizes).reshape(len(sizes), size)
        return cls(located, dict(zip(over, items, strict=True)), size)

    def has(self, k: int) -> bool:
        lookup = self._located.axes[k].lookup
        return k in self._columns or (lookup is not None and all(map(self.has, lookup.over)))

    def __getitem__(self, k: int) -> Ints:
        if k not in self._columns:
            lookup = self._located.axes[k].lookup
            assert lookup is not None
            places = self.places_in(lookup.over, lookup.given, lookup.items.size)
            self._columns[k] = np.append(lookup.items, -1)[places]
        return self._columns[k]

    def of(self, over: Sequence[int]) -> tuple[Ints, ...]:
        return tuple(self[k] for k in over)

    def text(self, over: Sequence[int], line: int, link: str = ", ") -> str:
        known = [k for k in over if self[k][line] >= 0]
        return self._located.text(known, [self[k][line] for k in known], link)

    def whole_text(self, line: int) -> str:
        """By all the axes that it has of its own, such as "Leeds → York, Steel"."""
        over = sorted(k for k in self._columns if k in self._located.base) or sorted(self._columns)
        if over[:2] != [SOURCE, DESTINATION]:
            return self.text(over, line)
        return ", ".join(
            filter(None, [self.text(over[:2], line, " → "), self.text(over[2:], line)])
        )

    def taken(self, places: Ints | Bools, more: dict[int, Ints] | None = None) -> "Lines":
        """Some of the lines, perhaps with further axes."""
        size = int(places.sum()) if places.dtype == bool else places.size
        columns = {k: column[places] for k, column in self._columns.items()}
        return Lines(self._located, columns | (more or {}), size)

    def renamed(self, places: dict[int, int]) -> "Lines":
        """With some axes taken for others, as when a lane is turned round."""
        axes = self._located.axes
        own = {places.get(k, k): c for k, c in self._columns.items() if axes[k].lookup is None}
        return Lines(self._located, own, self.size)

    def keys_with(
        self, over: Sequence[int], theirs: Sequence[Ints], size: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """A number for each of our lines and of theirs, the same where the items are."""
        sizes = [own + 1 for own in self._located.sizes(over)]
        if math.prod(sizes) < _LARGEST_KEY:
            return _flat(self.of(over), sizes, self.size), _flat(theirs, sizes, size)
        ours, others = numbered(np.column_stack(self.of(over)) + 1, np.column_stack(theirs) + 1)
        return ours, others

    def keys(self, over: Sequence[int]) -> np.ndarray:
        return self.keys_with(over, [np.empty(0, np.intp)] * len(over), 0)[0]

    def cells_of(self, piece: Piece) -> Ints:
        """For each line, one of the piece's cells with its items, or -1."""
        return self.places_in(piece.over, [piece.column(k) for k in piece.over], piece.size)

    def places_in(self, over: Sequence[int], theirs: Sequence[Ints], size: int) -> Ints:
        """For each line, one of theirs with the same items, or -1."""
        ours, others = self.keys_with(over, theirs, size)
        if not (size and self.size):
            return np.full(self.size, -1)
        if (largest := int(max(ours.max(), others.max()))) < 4 * (self.size + size):
            places = np.full(largest + 1, -1)
            places[others] = np.arange(size)
            return np.asarray(places[ours])
        order = np.argsort(others)
        found = order[np.searchsorted(others, ours, sorter=order).clip(max=size - 1)]
        return np.where(others[found] == ours, found, -1)


def _flat(columns: Sequence[Ints], sizes: Sequence[int], count: int) -> np.ndarray:
    keys = np.zeros(count, np.int64)
    for column, size in zip(columns, sizes, strict=True):
        keys *= size
        keys += column
        keys += 1
    return keys


def has_repeats(keys: np.ndarray) -> bool:
    ordered = np.sort(keys)
    return bool((ordered[1:] == ordered[:-1]).any())
