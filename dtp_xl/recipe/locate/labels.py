"""The labels of an entry's figures along one axis."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.text import clean, label_key
from dtp_xl.sheets.view import Cells, Content

_DECIMAL = re.compile(r"(-?)0*(\d+?)(?:\.(\d*?)0*)?", re.ASCII)


def item_key(label: str) -> str:
    """Labels with the same key are the same item: 7, 7.0 and "007" are."""
    key = label_key(label) if label.strip() else ""
    if key[-1:].isdigit() and len(key) < 50 and (match := _DECIMAL.fullmatch(key)):
        return f"{match[1]}{match[2]}{f'.{match[3]}' if match[3] else ''}"
    return key


def has_label(cells: Cells, keys: Collection[str]) -> Bools:
    """The key "" is a blank."""
    view, roles = cells.view, cells.roles
    kinds, values = cells.of(view.kinds), cells.of(view.values)
    found = (roles == Content.BLANK) & ("" in keys)
    if numbers := [float(key) for key in keys if _DECIMAL.fullmatch(key)]:
        found |= (kinds == CellType.NUMBER) & np.isin(values, numbers)
    is_text = (kinds > CellType.NUMBER) & (roles != Content.BLANK)
    texts = np.unique(values[is_text]).astype(int).tolist()
    own = [text for text in texts if item_key(view.sheet.texts[text]) in keys]
    found[is_text] = np.isin(values[is_text], own)
    return np.asarray(found)


@dataclass(frozen=True, eq=False)
class Labels:
    """`items` broadcasts to the figures, and has each one's place in `texts`; -1 is a blank.

    `places` is shaped alike, and has each one's place among the `cells` that the labels are in.
    """

    texts: Sequence[str]
    items: Ints
    cells: Cells | None = None
    places: Ints | None = None
    header: str = ""

    @classmethod
    def of_texts(cls, texts: Sequence[str], shape: tuple[int, int]) -> Self:
        items = np.where([bool(text.strip()) for text in texts], np.arange(len(texts)), -1)
        return cls([clean(text) for text in texts], items.reshape(shape))

    @classmethod
    def of_cells(cls, cells: Cells, shape: tuple[int, int], header: str = "") -> Self:
        view, filled = cells.view, np.flatnonzero(cells.roles)
        kinds, values = (cells.of(own).ravel()[filled] for own in (view.kinds, view.values))
        is_number = kinds == CellType.NUMBER
        codes = values + 1j * is_number if is_number.any() and not is_number.all() else values
        _, firsts, inverse = np.unique(codes, return_index=True, return_inverse=True)
        rows, columns = np.divmod(filled[firsts], cells.columns.size)
        texts = list(map(view.label, cells.rows[rows].tolist(), cells.columns[columns].tolist()))
        items = np.full(cells.roles.size, -1)
        items[filled] = inverse
        return cls(texts, items.reshape(shape), cells, np.arange(items.size).reshape(shape), header)

    @cached_property
    def keys(self) -> list[str]:
        return [item_key(text) for text in self.texts]

    def in_order(self) -> list[int]:
        """The items that it has, as they first appear."""
        items, firsts = np.unique(self.items, return_index=True)
        return [item for item in items[np.argsort(firsts)].tolist() if item >= 0]

    def cell(self, place: int) -> Area | None:
        """For a place in `items`."""
        if self.cells is None or self.places is None:
            return None
        return self.cells.cell(*divmod(int(self.places.ravel()[place]), self.cells.columns.size))

    def cell_of(self, item: int) -> Area | None:
        return self.cell(int((self.items.ravel() == item).argmax()))

    def taken(self, rows: Ints, columns: Ints) -> Self:
        places = None if self.places is None else part_of(self.places, rows, columns)
        return replace(self, items=part_of(self.items, rows, columns), places=places)

    def filled_down(self) -> Self:
        items = self.items.ravel()
        above = np.maximum.accumulate(np.where(items >= 0, np.arange(items.size), 0))
        return replace(self, items=items[above].reshape(self.items.shape))

    def changed(self, change: Callable[[str], str]) -> Self:
        return replace(self, texts=[change(text) for text in self.texts])


def part_of(array: np.ndarray, rows: Ints, columns: Ints) -> np.ndarray:
    """Of an array that broadcasts to the figures."""
    array = array[rows] if array.shape[0] > 1 else array
    return array[:, columns] if array.shape[1] > 1 else array


def cells_among(cells: Cells, rows: Ints, columns: Ints) -> Cells:
    """Of cells that broadcast to the figures."""
    return Cells(
        cells.view,
        cells.rows[rows] if cells.rows.size > 1 else cells.rows,
        cells.columns[columns] if cells.columns.size > 1 else cells.columns,
    )
