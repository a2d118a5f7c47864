"""Finds figures that have no headers: a range, a figure beside its label, or a stated value."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dtp_xl.limits import check_size
from dtp_xl.recipe.locate.block import Block
from dtp_xl.recipe.locate.labels import Labels, has_label, item_key
from dtp_xl.recipe.locate.sheets import Lines, Sheets
from dtp_xl.recipe.recipe import Entry, as_list, text_of
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.sheets.view import Cells, Content

COUNTED = "rows", "columns"
FARTHEST = 3  # columns between a label and its figure


class RangeFinder:
    """`beside` are further ranges that the entry needs, which must fit its figures."""

    def __init__(self, entry: Entry, sheets: Sheets, beside: Sequence[str]) -> None:
        self._entry, self._sheets, self._beside = entry, sheets, beside
        keys = entry.keys
        self._home = sheets.view(entry, keys["sheet"]).sheet.name if "sheet" in keys else ""
        self._stated = self._shape = (1, 1)  # as the range has it, and as far as the sheet is used

    def block(self) -> Block:
        keys, by, cells = self._entry.keys, self._entry.by_axis("by"), None
        if "cells" in keys:
            cells = self._figures(keys["cells"])
        elif "beside" in keys:
            cells = self._figure_beside(text_of(keys["beside"]))
        elif ranges := [own for own in by.values() if isinstance(own, str) and own not in COUNTED]:
            cells = self._figures(ranges[0])
        elif by:
            self._stated = self._shape = max(1, *(len(as_list(own)) for own in by.values())), 1
        self._check_expected()
        labels = {axis: self._labels(axis, own) for axis, own in by.items()}
        beside = {text: self._cells_beside(text) for text in self._beside}
        header = text_of(keys.get("beside", ""))
        return Block(self._entry, cells, self._shape, labels, beside, header)

    def _lines(self, text: str) -> tuple[str, Lines]:
        areas = self._sheets.areas(self._entry, text, self._home)
        return areas[0].sheet, self._sheets.lines(self._entry, areas)

    def _figures(self, text: str) -> Cells:
        self._home, (rows, columns) = self._lines(text)
        self._stated = rows.size, columns.size
        sheet = self._sheets.book.sheet(self._home)
        assert sheet is not None
        rows, columns = rows[rows <= sheet.extent.bottom], columns[columns <= sheet.extent.right]
        self._shape = rows.size, columns.size
        check_size(rows.size * columns.size, 0)
        if not (rows.size and columns.size):
            self._entry.refuse(f"{text} is empty. Check the range and the sheet.")
        return self._sheets.cells(self._home, (rows, columns))

    def _figure_beside(self, label: str) -> Cells:
        view = self._sheets.view(self._entry, self._entry.keys["sheet"])
        everything = Cells(view, np.arange(view.height), np.arange(view.width))
        places = np.argwhere(has_label(everything, [item_key(label)]))
        if len(places) != 1:
            cells = [view.cell(row, column) for row, column in places[:12]]
            found = f"{cell_list(cells)} each hold" if cells else f"no cell of {self._home} holds"
            self._entry.refuse(f"{found} {quoted(label)}. Give the figure a label of its own.")
        row, column = places[0]
        after = view.roles[row, column + 1 : column + 1 + FARTHEST]
        is_figure = np.isin(after, (Content.NUMBER, Content.FAULT))
        step = 1 + int(is_figure.argmax() if is_figure.any() else (after > 0).argmax())
        return Cells(view, np.array([row]), np.array([column + step]))

    def _check_expected(self) -> None:
        for address, label in self._entry.keys.get("expect", {}).items():
            name, (rows, columns) = self._lines(address)
            cell = self._sheets.cells(name, (rows[:1], columns[:1]))
            if not has_label(cell, [item_key(text_of(label))]).all():
                self._entry.refuse(
                    f"{cell.area} no longer holds {quoted(text_of(label))}, so its figures may "
                    "have moved. Correct cells, by and expect, or save the recipe again.",
                    cell.area,
                )

    def _labels(self, axis: str, given: Any) -> Labels:
        height, width = self._shape
        if given in COUNTED:
            shape = (height, 1) if given == "rows" else (1, width)
            return Labels.of_texts([str(n + 1) for n in range(max(shape))], shape)
        if isinstance(given, list):
            is_a_row = len(given) == 1 and isinstance(given[0], list)
            given = given[0] if is_a_row else given
            shape = (1, len(given)) if is_a_row else (len(given), 1)
            shape = self._fitting(shape, f"the list of labels for {axis}")
            return Labels.of_texts([text_of(label) for label in given[: max(shape)]], shape)
        name, (rows, columns) = self._lines(text_of(given))
        shape = self._fitting((rows.size, columns.size), f"{given}, for {axis},")
        size = max(shape)
        return Labels.of_cells(self._sheets.cells(name, (rows[:size], columns[:size])), shape)

    def _fitting(self, shape: tuple[int, int], what: str) -> tuple[int, int]:
        """How labels of this shape lie along the figures. They may run the other way."""
        (height, width), (used_height, used_width) = self._stated, self._shape
        ways = {(1, 1): (1, 1), (height, 1): (used_height, 1), (1, width): (1, used_width)}
        if (found := ways.get(shape) or ways.get(shape[::-1])) is None:
            self._entry.refuse(
                f"{what} is {shape[0]} × {shape[1]}, but the figures are {height} × {width}. Give "
                "one label for each of their rows or columns, or one for all."
            )
        return found

    def _cells_beside(self, text: str) -> Cells:
        name, (rows, columns) = self._lines(text)
        (height, width), own = self._stated, (rows.size, columns.size)
        if own[0] not in (1, height) or own[1] not in (1, width):
            self._entry.refuse(
                f"{text} is {own[0]} × {own[1]}, but the figures are {height} × {width}. Give a "
                "range that is as high or as wide, or one cell."
            )
        return self._sheets.cells(name, (rows[: self._shape[0]], columns[: self._shape[1]]))
