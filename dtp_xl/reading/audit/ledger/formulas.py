"""Which cells a formula draws on."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from dtp_xl.reading.audit.ledger.tally import Tally
from dtp_xl.sheets.areas import CELLS_PATTERN, SHEET_PATTERN, Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.view import Cells, Content

DEEPEST = 6
SAMPLE = 6  # of the formulas in a line, which are mostly one formula filled down
MOST_TRACED = 60_000
_OF_RESULTS = re.compile(r"'DTP [^']+'!")  # those sheets are not in the book that is read
_REFERENCE = re.compile(
    rf'"[^"]*"|(?<![\w.])((?:{SHEET_PATTERN})?(?:{CELLS_PATTERN}|[^\W\d][\w.]*(?:\[[^\]]*\])?))(?![\w(.])'
)


class Precedents:
    def __init__(self, book: Book, tallies: Mapping[str, Tally]) -> None:
        self._book, self._tallies = book, tallies

    def of(self, cells: Cells) -> list[tuple[str, str]] | None:
        """A sample of their formulas, each with its sheet; None unless each filled cell has one."""
        if not cells.view.sheet.formulas:
            return None
        filled = np.argwhere(cells.roles != Content.BLANK)
        places = (
            filled[np.unique(np.linspace(0, len(filled) - 1, SAMPLE).astype(int))]
            if len(filled)
            else filled
        )
        found = [cells.view.formula(cells.rows[i], cells.columns[j]) for i, j in places.tolist()]
        return [(text, cells.view.sheet.name) for text in found] if found and all(found) else None

    def references(self, formula: str, sheet: str) -> Iterator[Area]:
        for text in filter(None, _REFERENCE.findall(formula)):
            yield from self._book.areas(text, sheet) or ()

    def follows_from_used(self, formula: str, sheet: str, depth: int = 0) -> bool:
        """Whether all that it draws on is used, or blank, or a formula that does so in turn."""
        areas = list(self.references(formula, sheet))
        for area in areas:
            if (tally := self._tallies.get(area.sheet)) is None:
                return False
            view, (rows, columns) = tally.view, tally.view.sheet.span(area)
            is_open = ~tally.known[rows, columns] & np.isin(
                view.roles[rows, columns], (Content.NUMBER, Content.FAULT)
            )
            places = np.argwhere(is_open) + np.array([rows.start, columns.start])
            for row, column in places[:: max(1, len(places) // 2)].tolist():
                inner = view.formula(row, column)
                if depth == DEEPEST or not (
                    inner and self.follows_from_used(inner, area.sheet, depth + 1)
                ):
                    return False
        return bool(areas or _OF_RESULTS.search(formula))

    def is_drawn_on(self, cells: Cells) -> bool:
        """Whether used cells are worked out from most of these."""
        mask = self._drawn_on.get(cells.view.sheet.name)
        if mask is None:
            return False
        own = cells.of(mask.T if cells.view.swapped else mask)[cells.roles != Content.BLANK]
        return bool(2 * own.sum() > own.size)

    @cached_property
    def _drawn_on(self) -> dict[str, np.ndarray]:
        masks: dict[str, np.ndarray] = {}
        waiting = {name: tally.figures for name, tally in self._tallies.items() if tally.tables}
        seen: set[tuple[str, str]] = set()
        for _ in range(DEEPEST):
            formulas = [
                (text, name) for name, mask in waiting.items() for text in self._within(name, mask)
            ]
            texts = {
                (text, name)
                for formula, name in formulas[:MOST_TRACED]
                for text in _REFERENCE.findall(formula)
                if text
            }
            waiting = {}
            for area in (
                area for text, name in texts - seen for area in self._book.areas(text, name) or ()
            ):
                if tally := self._tallies.get(area.sheet):
                    for own in (masks, waiting):
                        if area.sheet not in own:
                            own[area.sheet] = np.zeros_like(tally.figures)
                        own[area.sheet][tally.view.sheet.span(area)] = True
            seen |= texts
        return masks

    def _within(self, name: str, mask: np.ndarray) -> Iterator[str]:
        sheet = self._tallies[name].view.sheet
        if not sheet.formulas:
            return
        rows, columns = np.nonzero(mask)
        places = zip(
            sheet.rows[rows[:MOST_TRACED]].tolist(), sheet.columns[columns].tolist(), strict=False
        )
        yield from filter(None, map(sheet.formulas.get, places))
