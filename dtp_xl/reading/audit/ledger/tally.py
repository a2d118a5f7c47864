"""One sheet's cells, by what has become of each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.audit.ledger.depended import tying_labels
from dtp_xl.reading.result import Used
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.reading.units.stated import unit_columns
from dtp_xl.recipe.catalogue import FACTORS
from dtp_xl.sheets.around import caption_of, cells_in
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.view import Cells, Content, View

ROWS_AT_ONCE = 20_000  # or else a long list would be copied twice over


@dataclass(frozen=True, eq=False)
class TallyEntry:
    """A used table in the sheet's own view. A list that runs across is seen across."""

    used: Used
    cells: Cells
    labels: list[Cells]


class Tally:
    """Masks over the sheet.

    `figures` are the cells that the Problem depends on, and `labels` tie those to their items.
    `known` has both, their captions and units, and what the user has set aside.
    """

    def __init__(self, case: AuditCase, view: View, depended: Sequence[Cells]) -> None:
        self.view, name = view, view.sheet.name
        self.figures, self.labels, self.known = np.zeros((3, *view.roles.shape), bool)
        self.tables: list[TallyEntry] = []
        self.mark(self.figures, (self.own(c) for c in depended if c.view.sheet.name == name))
        for used in (one for one in case.reading.used if one.cells.view.sheet.name == name):
            own = TallyEntry(used, self.own(used.cells), [*map(self.own, tying_labels(used))])
            if not own.cells.of(turned(self.figures, own.cells.view)).any():
                continue
            self.tables.append(own)
            if used.role in FACTORS:  # it is looked up in, so not every row is needed
                self.mark(self.known, [own.cells])
            self.mark(self.labels, own.labels)
            if not used.over and (caption := caption_of(own.cells).cell):
                self.known[view.sheet.span(caption)] = True
            if used.kind:
                self.mark(self.known, unit_columns(own.cells, used.kind != Quantity.AMOUNT))
        self.mark(self.known, (self.own(c) for c in case.dropped if c.view.sheet.name == name))
        for area in (area for area in case.ignored if area.sheet == name):
            cells = cells_in(view, area)
            for part in filter(None, [area, caption_of(cells).cell if cells.roles.size else None]):
                self.known[view.sheet.span(part)] = True
        self.known |= self.figures | self.labels

    def own(self, cells: Cells) -> Cells:
        """The same cells in this view, which need not have every blank line."""
        view = self.view.across if cells.view.swapped else self.view
        if cells.view.sheet is view.sheet:
            return Cells(view, cells.rows, cells.columns)
        theirs, ours = ((one.rows, one.columns) for one in (cells.view.sheet, view.sheet))
        order = slice(None, None, -1 if view.swapped else 1)
        lines = zip(theirs[order], (cells.rows, cells.columns), ours[order], strict=True)
        rows, columns = (np.flatnonzero(np.isin(own, real[places])) for real, places, own in lines)
        return Cells(view, rows, columns)

    @staticmethod
    def mark(mask: np.ndarray, parts: Iterable[Cells], value: bool = True) -> None:
        for cells in parts:
            turned(mask, cells.view)[cells.rows[:, None], cells.columns] = value


def turned(mask: np.ndarray, view: View) -> np.ndarray:
    return mask.T if view.swapped else mask


class ProblemLabels:
    """The problem's labels, to know them wherever they stand."""

    def __init__(self, case: AuditCase) -> None:
        lines = [line for used in case.reading.used for line in tying_labels(used)]
        self.lists: list[set[str]] = []
        self.headers: set[str] = set()
        for line in {(one.view, one.area): one for one in lines}.values():
            view, column = line.view, int(line.columns[0])
            rows = line.rows[np.unique(view.values[line.rows, column], return_index=True)[1]]
            own = (
                row
                for row in rows.tolist()
                if view.roles[row, column] not in (Content.BLANK, Content.SENSE)
            )
            self.lists.append({view.key(row, column) for row in own})
            self.headers.add(view.key(line.rows[0] - 1, column))
        self.lists += [
            {label.casefold() for label in own} for own in case.reading.problem.labels[2:]
        ]
        self.keys = set[str]().union(*self.lists)
        self._numbers = [float(key) for key in self.keys if key.isdecimal() and len(key) < 15]

    def texts_on(self, view: View) -> np.ndarray | None:
        """Marks the cells that hold one as text; None if none does."""
        ids = [text for text in range(len(view.sheet.texts)) if view.text_key(text) in self.keys]
        if not ids:
            return None
        is_ours, marks = np.zeros(len(view.sheet.texts), bool), view.kinds > CellType.NUMBER
        is_ours[ids] = True
        for top in range(0, view.height, ROWS_AT_ONCE):
            own, values = marks[top : top + ROWS_AT_ONCE], view.values[top : top + ROWS_AT_ONCE]
            own[own] = is_ours[values[own].astype(np.intp)]
        return marks

    def are_numbered(self, view: View, rows: Ints, column: int, header: str) -> bool:
        """Small numbers meet by chance, so it takes their header too, or all of them."""
        values = view.values[rows, column]
        if not self._numbers or rows.size < 2 or not np.isin(values, self._numbers).all():
            return False
        own = {f"{value:.15g}" for value in values.tolist()}
        return (bool(header) and header in self.headers) or (len(own) > 2 and own in self.lists)

    @property
    def has_numbers(self) -> bool:
        return bool(self._numbers)
