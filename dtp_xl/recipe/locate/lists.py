"""Finds a list by its headers, wherever it stands and however it has grown."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.recipe.locate.block import Block, EmptyEntryError, Extent
from dtp_xl.recipe.locate.labels import Labels, has_label, item_key
from dtp_xl.recipe.recipe import Entry, as_list, nearest, text_of
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, Content, View
from dtp_xl.wording import either, listing

FIRST_ROWS = 64  # nearly every header is among them, so a long list need not be searched
IsItem = Callable[[str], bool]


class ListFinder:
    """`beside` are further headers that the entry needs. `is_item` decides what "*" takes."""

    def __init__(self, entry: Entry, view: View, beside: Sequence[str], is_item: IsItem) -> None:
        self._entry, self._view, self._beside, self._is_item = entry, view, beside, is_item
        keys = entry.keys
        self._by = entry.by_axis("by")
        if any(isinstance(header, list) for header in self._by.values()):
            entry.refuse("in a list, by takes one header for each axis, and no list of labels.")
        columns = keys.get("columns", as_list(keys.get("column")))
        self._pattern = columns if isinstance(columns, str) else ""
        self._items: dict[str, str] = {}  # by the header of each column of figures
        if not self._pattern:
            pairs = columns.items() if isinstance(columns, dict) else ((h, h) for h in columns)
            self._items = {text_of(header): text_of(item) for header, item in pairs}
        others = [*self._by.values(), *keys.get("where", ()), *keys.get("unless", ())]
        others += filter(None, beside)
        self._others = [text_of(header) for header in others]
        self._named = {item_key(header): header for header in (*self._others, *self._items)}
        if not (self._named or self._pattern):
            entry.refuse("it names a sheet, but no header on it. Add by, or take sheet out.")

    def block(self) -> Block:
        view, keys = self._view, self._entry.keys
        figures = self._figure_columns()
        named = [*(self._column(header) for header in self._others), *figures]
        is_filled = view.roles[self.row + 1 :, named].any(axis=1)
        rows = self.row + 1 + np.arange(int(np.argmin(is_filled)))
        if not rows.size:
            cell = view.cell(self.row + 1, named[0])
            raise EmptyEntryError(self._entry, f"{cell} is blank, so its list has no rows", cell)
        labels = {
            axis: Labels.of_cells(self._line(rows, header), (rows.size, 1), text_of(header))
            for axis, header in self._by.items()
        }
        columns = np.array(list(figures) or named[:1])
        if "across" in keys:
            headers = Cells(view, np.array([self.row]), columns)
            across = Labels.of_texts(list(figures.values()), (1, columns.size))
            places = np.arange(columns.size)[None, :]
            labels[keys["across"].strip().casefold()] = replace(
                across, cells=headers, places=places
            )
        header = "" if "across" in keys else view.label(self.row, int(columns[0]))
        beside = {
            own: self._line(rows, own) if own else self._signs(rows, int(columns[0]))
            for own in self._beside
        }
        cells = Cells(view, rows, columns)
        block = Block(self._entry, cells, (rows.size, columns.size), labels, beside, header)
        is_kept = self._is_kept(rows)
        filters = [
            self._line(rows, own) for key in ("where", "unless") for own in keys.get(key, ())
        ]
        span = np.flatnonzero(np.isin(self._runs, self._runs[named]))
        extent = Extent(view, rows, is_kept, span, np.unique(named), columns, filters)
        block = replace(block, extent=extent, notes=list(self._unmet(rows)))
        # A label is filled down before rows are dropped, since it may stand in one of those.
        for axis in (axis.casefold() for axis in as_list(keys.get("fill_down"))):
            labels |= {axis: labels[axis].filled_down()} if axis in labels else {}
        return block.taken(np.flatnonzero(is_kept), np.arange(columns.size))

    def _line(self, rows: Ints, header: Any) -> Cells:
        return Cells.line(self._view, rows, self._column(text_of(header)))

    def _signs(self, rows: Ints, figures: int) -> Cells:
        """Those that stand next to the figures, without a header."""
        lines = [Cells.line(self._view, rows, figures + step) for step in (-1, 1)]
        return max(lines, key=lambda line: int((line.roles == Content.SENSE).sum()))

    def _holds(self, key: str, rows: Ints) -> Bools:
        found = np.ones(rows.size, bool)
        for header, wanted in self._entry.keys.get(key, {}).items():
            own = {item_key(text_of(label)) for label in as_list(wanted)}
            found &= has_label(self._line(rows, header), own).ravel()
        return found

    def _unmet(self, rows: Ints) -> Iterator[str]:
        """A value that no row has may be misspelt, or may just not occur this month."""
        keys, label, is_met = self._entry.keys, self._entry.label, True
        for key, verb in ("where", "keeps"), ("unless", "drops"):
            for header, wanted in keys.get(key, {}).items():
                held = Labels.of_cells(self._line(rows, header), (rows.size, 1))
                known = {"", *held.keys}
                lacking = [
                    own for own in map(text_of, as_list(wanted)) if item_key(own) not in known
                ]
                if lacking:
                    is_met = False
                    yield (
                        f"{label}: no row has {either([quoted(own) for own in lacking], 4)} in "
                        f"{self._line(rows, header).area}, so {key} {verb} none for that. "
                        f"{nearest(lacking[0], held.texts[:5000])}"
                    ).rstrip()
        if is_met and len(keys.get("unless", ())) > 1 and not self._holds("unless", rows).any():
            yield (
                f"{label}: no row meets all the conditions of unless at once, so it drops none. "
                "To drop a row that meets any, list what is to be kept under where."
            )

    def _is_kept(self, rows: Ints) -> Bools:
        is_kept = self._holds("where", rows)
        if not is_kept.any():
            header = next(iter(self._entry.keys["where"]))
            line = self._line(rows, header)
            held = [quoted(text) for text in Labels.of_cells(line, (rows.size, 1)).texts]
            finding = f"no row meets where, and {line.area} has {listing(held) or 'only blanks'}"
            raise EmptyEntryError(self._entry, finding, line.area)
        return is_kept & ~self._holds("unless", rows) if self._entry.keys.get("unless") else is_kept

    @cached_property
    def row(self) -> int:
        """The first that has all the headers."""
        view, wanted = self._view, [key for key in self._named if key]
        everywhere, best = np.arange(view.width), (0, 0)
        for rows in self._searched():
            cells = Cells(view, rows, everywhere)
            counts = np.zeros(rows.size, int)
            for key in wanted:
                counts += has_label(cells, [key]).any(axis=1)
            has_words = (cells.roles != Content.BLANK).any(axis=1)
            for row in rows[(counts == len(wanted)) & has_words][: 50 * FIRST_ROWS].tolist():
                has_corner = "" not in self._named or self._corner(row) is not None
                if has_corner and (not self._pattern or self._spread(row)):
                    return int(row)
            best = max(best, (int(counts.max()), -int(rows[counts.argmax()])))
        self._refuse_headers(-best[1] if best[0] else int(view.roles.any(axis=1).argmax()))

    def _searched(self) -> Iterator[Ints]:
        view, first = self._view, 1
        if (title := self._entry.keys.get("below")) is not None:
            cells = Cells(view, np.arange(view.height), np.arange(view.width))
            is_title = has_label(cells, [item_key(text_of(title))]).any(axis=1)
            if not is_title.any():
                self._entry.refuse(
                    f"no cell of {quoted(view.sheet.name)} holds {quoted(text_of(title))}. Correct "
                    "below, or put the title back."
                )
            first = int(is_title.argmax())
        rows = np.arange(first, view.height - 1)
        yield from (own for own in (rows[:FIRST_ROWS], rows[FIRST_ROWS:]) if own.size)

    def _headers(self, row: int) -> list[str]:
        return [self._view.label(row, column) for column in range(self._view.width)]

    def _refuse_headers(self, row: int) -> NoReturn:
        view, headers = self._view, [text for text in self._headers(row) if text]
        keys = {item_key(text) for text in headers}
        lacking = [header for key, header in self._named.items() if key not in keys]
        cell = view.cell(row, int(view.roles[row].argmax()))
        if not headers:
            self._entry.refuse(f"the sheet {quoted(view.sheet.name)} is empty. Name another.")
        if lacking := [header for header in lacking if header or not self._pattern]:
            text = (
                f"no row of {quoted(view.sheet.name)} has the header {quoted(lacking[0])} with the "
                f"others that it names. The likeliest row starts at {cell}. "
                f"{nearest(lacking[0], headers)}"
            )
        else:
            text = (
                f"no header beside {cell} fits {quoted(self._pattern)} as an item of "
                f"{self._entry.keys['across']}. List the headers under columns."
            )
        self._entry.refuse(text, cell)

    def _refuse(self, text: str, column: int) -> NoReturn:
        cell = self._view.cell(self.row, column)
        self._entry.refuse(text, cell)

    def _corner(self, row: int) -> int | None:
        """The row's first blank cell that has something beneath it."""
        roles = self._view.roles
        own = np.flatnonzero((roles[row] == Content.BLANK) & roles[row + 1 : row + 3].any(axis=0))
        return int(own[0]) if own.size else None

    def _spread(self, row: int) -> dict[int, str]:
        """The columns that fit the pattern, with their items."""
        before, after = (part.casefold().strip() for part in self._pattern.split("*"))
        found = {}
        for column, header in enumerate(self._headers(row)):
            key = header.casefold()
            item = header[len(before) : len(header) - len(after)].strip()
            if not item or item_key(header) in self._named:
                continue
            if (
                key.startswith(before)
                and key.endswith(after)
                and (before or after or self._is_item(item))
            ):
                found[column] = item
        return found

    @cached_property
    def _places(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for column, header in enumerate(self._headers(self.row)):
            places.setdefault(item_key(header), []).append(column)
        return places | {"": [self._corner(self.row) or 0]}

    @cached_property
    def _runs(self) -> Ints:
        """Lists that stand side by side have an empty column between them, so this differs."""
        is_gap = ~self._view.roles[self.row : self.row + 2].any(axis=0)
        return np.where(is_gap, -1, np.cumsum(is_gap))

    def _column(self, header: str) -> int:
        """Of two with the same header, the one in the list that has the entry's other headers."""
        columns = self._places[item_key(header)]
        if len(columns) > 1:
            known = [own[0] for key in self._named if len(own := self._places[key]) == 1]
            columns = [c for c in columns if self._runs[c] in self._runs[known]] or columns
        if len(columns) > 1:
            cells = listing([str(self._view.cell(self.row, column)) for column in columns])
            self._refuse(
                f"{cells} are each headed {quoted(header)}. Rename all but one, or give the "
                "figures by their cells.",
                columns[1],
            )
        return columns[0]

    def _figure_columns(self) -> dict[int, str]:
        """From left to right, each with its item."""
        if not self._pattern:
            return dict(
                sorted((self._column(header), item) for header, item in self._items.items())
            )
        headers = self._headers(self.row)
        return {
            c: item for c, item in self._spread(self.row).items() if self._column(headers[c]) == c
        }
