"""The sheets of a workbook with their tables, and a search for labels across all of them."""

from collections.abc import Iterator, Set
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.layouts.tables import Table, find_tables
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Kind, Sheet
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Role, View


@dataclass(frozen=True, eq=False)
class Hits:
    """The rows of one column that hold wanted labels."""

    view: View
    column: int
    rows: Ints


class SheetSurvey:
    def __init__(self, sheet: Sheet) -> None:
        self.view = View(sheet)
        self.tables = find_tables(self.view)

    @cached_property
    def _possible_labels(self) -> tuple[Ints, Ints, dict[str, int]]:
        """The flat places of the cells that could be labels, a key id for each, and the ids."""
        view = self.view
        possible = (view.roles == Role.TEXT) | ((view.roles != Role.BLANK) & (view.owners < 0))
        for table in self.tables:  # numeric labels that nothing marked as such
            for side, marks in ((table, possible), (table.across, possible.T)):
                width = side.right - side.left + 1
                if width > 1 and (side.labels is None or width <= 4):
                    marks[side.body[0], side.left] = True
        places = np.flatnonzero(possible & (view.roles != Role.BLANK))
        numeric, values = view.kinds.ravel()[places] == Kind.NUMBER, view.values.ravel()[places]
        ids, key_ids = np.empty(places.size, np.intp), dict[str, int]()
        for chosen, is_number in ((numeric, True), (~numeric, False)):
            distinct, inverse = np.unique(values[chosen], return_inverse=True)
            keys = (
                f"{value:.15g}" if is_number else label_key(view.sheet.texts[int(value)])
                for value in distinct.tolist()
            )
            numbered = [key_ids.setdefault(key, len(key_ids)) for key in keys]
            ids[chosen] = np.array(numbered, np.intp)[inverse]
        return places, ids, key_ids

    def hits(self, keys: Set[str], skip: Area | None, least: int) -> Iterator[Hits]:
        places, ids, key_ids = self._possible_labels
        wanted = np.zeros(len(key_ids), bool)
        wanted[[key_ids[key] for key in keys if key in key_ids]] = True
        rows, columns = np.divmod(places[wanted[ids]], self.view.width)
        if skip is not None and skip.sheet == self.view.sheet.name:
            down, along = self.view.sheet.span(skip)
            inside = (down.start <= rows) & (rows < down.stop)
            inside &= (along.start <= columns) & (columns < along.stop)
            rows, columns = rows[~inside], columns[~inside]
        for view, some_rows, lines in (
            (self.view, rows, columns),
            (self.view.across, columns, rows),
        ):
            order = np.argsort(lines, kind="stable")
            found, starts, counts = np.unique(lines[order], return_index=True, return_counts=True)
            for column, start, size in zip(found.tolist(), starts, counts, strict=True):
                if size >= least:
                    yield Hits(view, column, some_rows[order[start : start + size]])


class Survey:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets = {sheet.name: SheetSurvey(sheet) for sheet in sheets}

    @property
    def views(self) -> dict[str, View]:
        return {name: sheet.view for name, sheet in self.sheets.items()}

    @property
    def tables(self) -> list[Table]:
        return [table for sheet in self.sheets.values() for table in sheet.tables]

    def table_at(self, view: View, row: int, column: int) -> Table | None:
        owner = view.owners[row, column]
        return None if owner < 0 else self.sheets[view.sheet.name].tables[owner].seen_from(view)

    def hits(self, keys: Set[str], least: int, skip: Area | None = None) -> Iterator[Hits]:
        """The columns and rows with at least `least` of these labels, outside `skip`."""
        for sheet in self.sheets.values():
            yield from sheet.hits(keys, skip, least)
