"""Says where a rectangle is: by its headers, by its label, or failing those by its range.

Each way is tried by finding the cells again, as a saved recipe will.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.errors import InputError
from dtp_xl.recipe.describe.labelling import Labelling, LabelSource
from dtp_xl.recipe.describe.rectangles import Rectangle, address, numbers_of
from dtp_xl.recipe.locate.block import Block
from dtp_xl.recipe.locate.labels import Labels, cells_among, item_key, part_of
from dtp_xl.recipe.locate.lists import ListFinder
from dtp_xl.recipe.locate.ranges import RangeFinder
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.recipe.located import ENDS
from dtp_xl.recipe.recipe import Entry
from dtp_xl.sheets.view import Cells, Content

Keys = dict[str, Any]
REACH = 3  # lines between figures and their header, or between that and a title
MOST_KINDS = 12  # of numbers in a column that picks rows, such as years


class Placer:
    """`stated` has the entry's other keys, which decide what counts as a figure."""

    def __init__(self, own: Rectangle, stated: Keys, labelling: Labelling, sheets: Sheets) -> None:
        self._own, self._stated, self._labelling, self._sheets = own, stated, labelling, sheets
        self._cells, self._view = own.cells, sheets.view_of(own.cells.view.sheet)
        self._ways: dict[str, LabelSource] = {}
        self._how: Keys = {}
        for axis, wanted in own.wanted.items():
            if way := labelling.way(axis, wanted, own.cells):
                self._ways[axis] = way
                if way.is_filled_down:
                    self._how.setdefault("fill_down", []).append(axis)
                if way.prefix:
                    self._how.setdefault("prefix", {})[axis] = way.prefix
        ends = [own.wanted[end] for end in ENDS if end in own.wanted.keys() - self._ways.keys()]
        if len(ends) == 2 and (found := labelling.link(ends, own.cells)):
            self._ways |= dict.fromkeys(ENDS, found[0])
            self._how["split"] = found[1]
        unlabelled = {a: own.wanted[a] for a in own.wanted if a not in self._ways}
        self._fixed = {a: one.texts[0] for a, one in unlabelled.items() if one.items.size == 1}
        self._free = [axis for axis in unlabelled if axis not in self._fixed]
        whole = Block(Entry(stated, ""), own.cells, own.cells.roles.shape, {})
        self._has_figure = whole.has_figure()

    @property
    def is_empty(self) -> bool:
        return not self._has_figure.any()

    def keys(self) -> Keys:
        for keys in self._tries():
            keys |= {"for": self._fixed} if self._fixed and "for" not in keys else {}
            if self._finds_it(keys):
                return keys
        return self._as_range(with_labels=True)

    def _tries(self) -> Iterator[Keys]:
        is_single = self._cells.roles.size == 1 and "value" not in self._stated
        if is_single and not self._ways:
            yield from self._beside_its_label()
        if all(way.is_aligned for way in self._ways.values()):
            yield from self._as_lists()
        if is_single:
            yield from self._beside_its_label()
        yield self._as_range(with_labels=False)

    def _block(self, keys: Keys) -> Block:
        entry = Entry(self._stated | keys, "")
        beside = [entry.keys[key] for key in ("latest", "signs") if key in entry.keys]
        if entry.is_of_a_list:
            return ListFinder(entry, self._view, beside, lambda _: False).block()
        return RangeFinder(entry, self._sheets, beside).block()

    def _finds_it(self, keys: Keys) -> bool:
        try:
            block = self._block(keys).finished()
        except InputError:
            return False
        rows, columns = (np.flatnonzero(self._has_figure.any(axis=k)) for k in (1, 0))
        if "value" not in self._stated:
            down, along = numbers_of(self._cells)
            found = numbers_of(block.cells) if block.cells else ()
            if not all(map(np.array_equal, found, (down[rows], along[columns]))):
                return False
        if (signs := self._own.signs) is not None:
            own = numbers_of(cells_among(signs, rows, columns))
            if not all(map(np.array_equal, numbers_of(block.beside[keys["signs"]]), own)):
                return False
        for axis, wanted in self._own.wanted.items():
            items = part_of(wanted.items, rows, columns).ravel().tolist()
            keys_of = {item: item_key(wanted.labels[item]) for item in set(items)}
            if self._labelling.keys_of(axis, block.labels[axis]) != [keys_of[k] for k in items]:
                return False
        return True

    def _as_lists(self) -> Iterator[Keys]:
        view = self._view
        across = [axis for axis, way in self._ways.items() if not way.runs_down]
        across += self._free
        rows, columns = self._places(self._cells)
        if any(self._own.wanted[axis].items.shape[0] > 1 for axis in self._free):
            return
        if len(across) > 1 or (columns.size > 1 and not across and "value" not in self._stated):
            return
        headers = np.flatnonzero(view.roles[: rows[0], columns[0]] == Content.TEXT)[::-1]
        if "value" in self._stated:  # its own cells are labels, so the header is the topmost
            blanks = np.flatnonzero(view.roles[: rows[0], columns[0]] == Content.BLANK)
            headers = headers[headers > blanks[-1]][::-1]
        if across and not self._free:
            headers = self._places(self._ways[across[0]].cells)[0]
        for row in headers[:REACH].tolist():
            keys = self._under(row, columns, across)
            for title in self._titles(row):
                if (filters := self._filters(keys | title, row, rows)) is not None:
                    yield keys | title | filters

    def _places(self, cells: Cells) -> tuple[Ints, Ints]:
        """In the sheet's own view, where a long gap is closed up."""
        sheet, (rows, columns) = self._view.sheet, numbers_of(cells)
        return sheet.rows.searchsorted(rows), sheet.columns.searchsorted(columns)

    def _under(self, row: int, columns: Ints, across: list[str]) -> Keys:
        def header(cells: Cells) -> str:
            return self._view.label(row, self._places(cells)[1][0])

        keys: Keys = {"sheet": self._sheets.name_for(self._view.sheet), **self._how}
        headers = [self._view.label(row, column) for column in columns.tolist()]
        if across:
            keys |= {"columns": headers, "across": across[0]}
            if across[0] not in self._ways:
                keys["columns"] = dict(zip(headers, self._own.wanted[across[0]].texts, strict=True))
        elif "value" not in self._stated:
            keys["column"] = headers[0]
        if by := {axis: header(way.cells) for axis, way in self._ways.items() if way.runs_down}:
            keys["by"] = by
        return keys | ({"signs": header(self._own.signs)} if self._own.signs else {})

    def _titles(self, row: int) -> Iterator[Keys]:
        """None at first. A title is needed only where an earlier list has the same headers."""
        yield {}
        for line in range(row, max(row - REACH, 0), -1):
            for column in np.flatnonzero(self._view.roles[line] == Content.TEXT)[:2].tolist():
                yield {"below": self._view.label(line, column)}

    def _filters(self, keys: Keys, header_row: int, rows: Ints) -> Keys | None:
        """The conditions that keep just these rows of the list; None if there are none."""
        try:
            block = self._block(keys)
        except InputError:
            return None
        if block.cells is None or block.cells.rows[0] != header_row + 1:
            return None
        listed = block.cells.rows
        is_kept = np.isin(listed, rows)
        is_extra = block.has_figure().any(axis=1) & ~is_kept
        filters: dict[str, Keys] = {"where": {}, "unless": {}}
        columns = self._picking_columns(block, header_row) if is_extra.any() else {}
        while is_extra.any():
            drops = {h: is_extra & ~np.isin(own, own[is_kept]) for h, (own, _) in columns.items()}
            kinds = {h: np.unique(own[is_kept]).size for h, (own, _) in columns.items()}
            best = max(columns, key=lambda h: (drops[h].sum(), -kinds[h]), default=None)
            if best is None or not drops[best].any():
                return None
            key, chosen = "where", is_kept
            dropped = np.unique(columns[best][0][drops[best]]).size
            if dropped <= kinds[best] > 1 and not filters["unless"]:
                key, chosen = "unless", drops[best]
            filters[key][best] = _values(*columns[best], chosen)
            is_extra &= ~drops[best]
        return {key: own for key, own in filters.items() if own}

    def _picking_columns(self, block: Block, row: int) -> dict[str, tuple[np.ndarray, Labels]]:
        """By header, those that name kinds of rows. A column of figures could change."""
        assert block.cells is not None and block.extent is not None
        view, found = self._view, dict[str, tuple[np.ndarray, Labels]]()
        own = [labels.header for labels in block.labels.values() if labels.header]
        for column in block.extent.span.tolist():
            line, header = Cells.line(view, block.cells.rows, column), view.label(row, column)
            if column in block.cells.columns and "value" not in self._stated:
                continue
            labels = Labels.of_cells(line, (line.rows.size, 1))
            is_few = len(labels.texts) <= min(MOST_KINDS, line.rows.size // 2)
            if is_few or header in own or (line.roles != Content.NUMBER).all():
                found.setdefault(header, (np.array([*labels.keys, ""])[labels.items[:, 0]], labels))
        return found

    def _beside_its_label(self) -> Iterator[Keys]:
        (row,), (column,) = self._places(self._cells)
        fixed = {axis: wanted.texts[0] for axis, wanted in self._own.wanted.items()}
        for other in range(column - 1, max(column - 1 - REACH, 0), -1):
            if self._view.roles[row, other] == Content.NUMBER:
                return  # it is one of several figures in its row, so only a header tells which
            if self._view.roles[row, other] == Content.TEXT and not self._own.signs:
                sheet = self._sheets.name_for(self._view.sheet)
                keys: Keys = {"sheet": sheet, "beside": self._view.label(row, other)}
                yield keys | ({"for": fixed} if fixed else {})

    def _as_range(self, with_labels: bool) -> Keys:
        """`with_labels`, the labels are written out and not read from cells."""
        cells, ways = self._cells, {} if with_labels else self._ways
        has_cells = "value" not in self._stated
        keys: Keys = {"cells": address(cells, True)} if has_cells else {}
        by: Keys = {}
        for axis, wanted in self._own.wanted.items():
            if axis in ways:
                is_apart = ways[axis].cells.view.sheet.name != cells.view.sheet.name
                by[axis] = address(ways[axis].cells, is_apart or not has_cells)
            elif wanted.items.size == 1:
                keys.setdefault("for", {})[axis] = wanted.texts[0]
            elif not has_cells or wanted.items.shape[0] > 1:
                by[axis] = wanted.texts
            else:
                by[axis] = [wanted.texts]  # one row of labels
        keys |= ({"by": by} if by else {}) | (self._how if ways else {})
        if self._own.signs:
            keys["signs"] = address(self._own.signs)
        return keys | ({"expect": own} if has_cells and (own := self._surroundings()) else {})

    def _surroundings(self) -> Keys:
        """The cells that would change if the figures moved or grew. They hold no figures."""
        view, (rows, columns) = self._cells.view, (self._cells.rows, self._cells.columns)
        top, left, bottom, right = int(rows[0]), int(columns[0]), int(rows[-1]), int(columns[-1])
        places = [(top - 1, left - 1), (top - 1, left), (top, left - 1)]
        if rows.size > 1:
            places = [*places[:2], (bottom + 1, left - 1), (bottom + 1, left)]
        if columns.size > 1:
            places += [(top - 1, right + 1), (top, right + 1)]
        return {
            cell.a1: view.label(row, column)
            for row, column in places
            if view.roles[row, column] in (Content.BLANK, Content.TEXT)
            and min((cell := view.cell(row, column)).top, cell.left) > 0
        }


def _values(keys: np.ndarray, labels: Labels, chosen: Bools) -> str | list[str]:
    texts = [*labels.texts, ""]
    items = dict(zip(keys[chosen].tolist(), labels.items[chosen, 0].tolist(), strict=True))
    own = [texts[item] for item in items.values()]
    return own[0] if len(own) == 1 else own
