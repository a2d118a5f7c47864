"""Finds cells, and a way of reading them, that give an axis the labels which it has."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dtp_xl.recipe.describe.rectangles import Wanted, address, numbers_of
from dtp_xl.recipe.locate.labels import Labels, item_key
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.recipe.located import ENDS, Located
from dtp_xl.sheets.view import Cells, Content


@dataclass(frozen=True, eq=False)
class LabelSource:
    """`is_aligned` if the cells stand in the figures' own rows or columns."""

    cells: Cells
    is_aligned: bool
    runs_down: bool
    is_filled_down: bool = False
    prefix: str = ""


class Labelling:
    """`lookups` gains one for each list of other names that some labels turn out to need."""

    def __init__(self, located: Located, sheets: Sheets, same: Mapping[str, str]) -> None:
        self._located, self._sheets = located, sheets
        self._same = {item_key(name): item_key(meant) for name, meant in same.items()}
        self._names: dict[str, dict[str, str]] = {}
        self.lookups: list[dict[str, Any]] = []

    def keys_of(self, axis: str, labels: Labels) -> list[str]:
        """One for each of its cells, as a recipe with these lookups would read them."""
        names = self._names.get(self._shared(axis), {})
        keys = [self._same.get(key, key) for key in labels.keys]
        own = [*(names.get(key, key) for key in keys), ""]
        return [own[item] for item in labels.items.ravel().tolist()]

    def _shared(self, axis: str) -> str:
        return ENDS[0] if self._located.settings.network and axis in ENDS else axis

    def way(self, axis: str, wanted: Wanted, figures: Cells) -> LabelSource | None:
        for cells, is_aligned, runs_down in self._lines(wanted, figures):
            labels = Labels.of_cells(cells, (cells.roles.size, 1))
            if (prefix := self._prefix(axis, labels.filled_down(), wanted)) is not None:
                return LabelSource(
                    cells, is_aligned, runs_down, bool((labels.items < 0).any()), prefix
                )
        return None

    def _lines(self, wanted: Wanted, figures: Cells) -> Iterator[tuple[Cells, bool, bool]]:
        rows, columns = numbers_of(figures)
        for line in wanted.lines:
            name, (down, along) = line.view.sheet.name, numbers_of(line)
            runs_down = not line.view.swapped
            own, theirs = (rows, down) if runs_down else (columns, along)
            is_beside = name == figures.view.sheet.name and np.isin(own, theirs).all()
            if is_beside and own.size == wanted.items.size:
                lines = (rows, along) if runs_down else (down, columns)
                yield self._sheets.cells(name, lines), True, runs_down
            if line.roles.size == wanted.items.size:
                yield self._sheets.cells(name, (down, along)), False, runs_down

    def _prefix(self, axis: str, filled: Labels, wanted: Wanted) -> str | None:
        """What must stand before these labels, often nothing. None if they are not the axis'."""
        known = {item: item_key(wanted.labels[item]) for item in np.unique(wanted.items).tolist()}
        keys = [known[item] for item in wanted.items.ravel().tolist()]
        if (filled.items < 0).any():
            return None
        if self.keys_of(axis, filled) == keys:
            return ""
        text, meant = filled.texts[filled.items.item(0)], wanted.labels[wanted.items.item(0)]
        prefix = meant.removesuffix(text)
        if prefix.strip() and self.keys_of(axis, filled.changed(prefix.__add__)) == keys:
            return prefix
        return "" if self._add_other_names(axis, filled, keys) else None

    def link(self, ends: list[Wanted], figures: Cells) -> tuple[LabelSource, str] | None:
        """The one column that has both ends of each lane, and what stands between them."""
        for cells, is_aligned, runs_down in self._lines(ends[0], figures):
            labels = Labels.of_cells(cells, (cells.roles.size, 1))
            first, second = (end.labels[end.items.item(0)] for end in ends)
            text = labels.texts[labels.items.item(0)] if labels.texts else ""
            link = text[len(first) : len(text) - len(second)]
            pairs = zip(ends[0].texts, ends[1].texts, strict=False)
            if link and self.keys_of("", labels) == [item_key(link.join(pair)) for pair in pairs]:
                return LabelSource(cells, is_aligned, runs_down), link
        return None

    def _add_other_names(self, axis: str, labels: Labels, keys: list[str]) -> bool:
        own = self._located.axes[self._located.place_of(axis) or 0]
        items, read = {item_key(label) for label in own.labels}, self.keys_of(axis, labels)
        for pair in own.other_names:
            for given, meant in (pair, pair[::-1]):
                given, meant = (
                    self._sheets.cells(c.view.sheet.name, numbers_of(c)) for c in (given, meant)
                )
                sides = (Labels.of_cells(c, (c.roles.size, 1)) for c in (given, meant))
                names = dict(zip(*(self.keys_of("", side) for side in sides), strict=False))
                is_clear = all(key not in items or key == name for key, name in names.items())
                if is_clear and "" not in names and [names.get(key, key) for key in read] == keys:
                    self._names.setdefault(self._shared(axis), {}).update(names)
                    self.lookups.append(self._lookup(axis, given, meant))
                    return True
        return False

    def _lookup(self, axis: str, given: Cells, meant: Cells) -> dict[str, Any]:
        view, above = given.view, int(given.rows[0]) - 1
        columns = [int(own.columns[0]) for own in (given, meant)]
        headers = [
            view.label(row, column) for row, column in zip([above] * 2, columns, strict=True)
        ]
        is_list = given.columns.size == 1 and (view.roles[above, columns] == Content.TEXT).all()
        is_list &= given.rows.size == np.ptp(given.rows) + 1
        is_list &= not view.roles[given.rows[-1] + 1, columns].any()
        row = [view.label(above, column) for column in range(view.width)]
        if is_list and all(row.count(header) == 1 for header in headers):
            sheet = self._sheets.name_for(view.sheet)
            return {"sheet": sheet, "from": {axis: headers[0]}, "to": {axis: headers[1]}}
        return {"cells": address(meant, True), "from": {axis: address(given)}, "to": axis}
