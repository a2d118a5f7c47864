"""Cuts a region into frames: rows of numbers, with their header rows and label columns."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, PRICES, Hint, hint_of
from dtp_xl.reading.tables.frame import Frame, is_figure, is_wordy
from dtp_xl.reading.tables.numeric_labels import with_numeric_labels
from dtp_xl.sheets.regions import Box
from dtp_xl.sheets.view import Content, View

MOST_HEADER_ROWS = 4
_OF_NUMBERS = AMOUNTS | PRICES | {Hint.CHARGE, Hint.MOST, Hint.LEAST}


def frames_in(view: View, box: Box) -> Iterator[Frame]:
    roles = view.roles[box.top : box.bottom, box.left : box.right]
    figures = is_figure(roles)
    marks, texts = ((roles == role).sum(axis=1) for role in (Content.MARK, Content.TEXT))
    closed = (marks > 1) & (texts <= marks) & is_wordy(roles[:, 0])  # a row of closed routes
    closed[0] = False
    data = np.asarray(figures.any(axis=1) | closed)
    if not data.any():
        return
    region = _Region(view, box, roles, figures, data)
    for start, first, end in region.bands():
        if (frame := region.frame(start, first, end)) is not None:
            yield with_numeric_labels(frame)


class _Region:
    """Rows and columns here count from the box's corner."""

    def __init__(
        self, view: View, box: Box, roles: np.ndarray, figures: np.ndarray, data: np.ndarray
    ) -> None:
        self._view, self._box, self._roles, self._figures = view, box, roles, figures
        self._data, self._data_rows = data, np.flatnonzero(data)

    def _text(self, row: int, column: int) -> str:
        return self._view.wording(self._box.top + row, self._box.left + column)

    def bands(self) -> Iterator[tuple[int, int, int]]:
        """Each as the row where its header can start, its first row of numbers, and its end."""
        rows = self._data_rows
        start, first = 0, int(rows[0])
        seen: set[str] = set()
        counted = first
        for gap in np.flatnonzero(np.diff(rows) > 1).tolist():
            last, following = int(rows[gap]), int(rows[gap + 1])
            seen |= {self._first_label(row) for row in range(counted, last + 1)}
            counted = last + 1
            between = range(last + 1, following)
            if (
                cut := next((r for r in between if self._parts(r, following, seen)), None)
            ) is not None:
                yield start, first, cut
                start, first, seen, counted = cut, following, set(), following
        yield start, first, len(self._roles)

    def _first_label(self, row: int) -> str:
        return self._text(row, int((self._roles[row] != Content.BLANK).argmax()))

    def _parts(self, row: int, following: int, seen: set[str]) -> bool:
        """Whether a row without numbers heads the rows below, and is not one with a slip in it."""
        wordy = is_wordy(self._roles[row])
        over = np.flatnonzero(wordy & self._figures[following]).tolist()
        if not over:
            return bool(wordy.sum() == 1)  # a title
        texts = [self._text(row, column) for column in over[:50]]
        if self._first_label(row) in seen and wordy.argmax() < over[0]:
            return False
        several = len(set(texts)) > 1 and 2 * len(over) >= self._figures[following].sum()
        titled = wordy.sum() == 1
        return several or bool(titled) or any(hint_of(text) in _OF_NUMBERS for text in texts)

    def frame(self, start: int, first: int, end: int) -> Frame | None:
        roles, box = self._roles, self._box
        data = first + np.flatnonzero(self._data[first:end])
        own = roles[data]
        figures, senses = is_figure(own).sum(axis=0), (own == Content.SENSE).sum(axis=0)
        texts, marks = (own == Content.TEXT).sum(axis=0), (own == Content.MARK).sum(axis=0)
        filled = figures + texts + marks
        numeric = (figures > 0) & (figures + marks >= texts) & (figures >= senses)
        numeric |= (marks > 0) & (texts == 0) & (np.cumsum(filled) > filled)
        if not numeric.any():
            numeric = figures > 0
        for row in data[-3:].tolist():  # a column with an amount is no column of labels
            if hint_of(self._first_label(row)) in AMOUNTS:
                numeric |= self._figures[row] & (np.cumsum(numeric) > 0)
        if data.size == 1 and hint_of(self._first_label(first)) in AMOUNTS | {Hint.QUANTITY}:
            numeric |= self._are_slips(first, filled > 0) & (first > start)
        headers = self._headers(start, first, np.flatnonzero(numeric))
        if headers:
            for column in np.flatnonzero(
                ~numeric & is_wordy(roles[headers[-1]]) & (senses == 0)
            ).tolist():
                if not filled[column] and column < box.right - box.left and numeric.size < 2000:
                    remark = words.mentions(self._text(headers[-1], column), _REMARKS)
                    numeric[column] = column > (filled > 0).argmax() and not remark  # left blank
                elif figures[column] and column > (filled > 0).argmax():
                    numeric[column] = hint_of(self._text(headers[-1], column)) in _OF_NUMBERS
        labels = self._labels(data, ~numeric & (filled > senses), numeric, headers)
        rows = np.arange(headers[-1] + 1 if headers else first, end)
        labelled = (roles[rows][:, labels] != Content.BLANK).any(axis=1)
        rows = rows[self._data[rows] | labelled]
        if not numeric.any():
            return None
        return Frame(
            self._view,
            rows + box.top,
            np.flatnonzero(numeric) + box.left,
            tuple((labels + box.left).tolist()),
            tuple(row + box.top for row in headers),
        )

    def _are_slips(self, row: int, filled: np.ndarray) -> np.ndarray:
        """The cells of a row of amounts that come after its caption, and have a label above."""
        slips: np.ndarray = (
            filled & (np.cumsum(filled) > 1) & (self._roles[row - 1] != Content.BLANK)
        )
        return slips

    def _labels(
        self, data: Ints, wordy: np.ndarray, numeric: np.ndarray, headers: list[int]
    ) -> Ints:
        """The columns of text that are filled enough to tell rows apart. Notes are not."""
        found: list[int] = []
        for column in np.flatnonzero(wordy)[::-1].tolist():
            filled = self._roles[data, column] != Content.BLANK
            header = self._text(headers[-1], column) if headers else ""
            before = not numeric[:column].any()
            outer = bool(found) and before and found[0] - column <= 2 and (filled[0] or header)
            captions = before and not found  # as "Demand" is, beside rows without labels
            if words.mentions(header, _REMARKS):
                continue
            if 2 * filled.sum() > filled.size or outer or captions:
                found.insert(0, column)
        return np.array(found, np.intp)

    def _headers(self, start: int, first: int, columns: Ints) -> list[int]:
        """The rows above that label the columns, the outermost first."""
        found: list[int] = []
        for row in range(first - 1, max(start, first - 30) - 1, -1):
            wordy = is_wordy(self._roles[row, columns])
            texts = [self._text(row, column) for column in columns[wordy][:60].tolist()]
            alone = is_wordy(self._roles[row]).sum() == 1
            title = len(texts) == 1 and wordy[0] and columns.size > 1 and alone
            if not texts and not found:
                continue  # signs, or a row whose numbers are blank
            units = len(set(texts)) < len(texts) and all(map(_is_unit, texts)) and row > start
            if not found and units:
                continue
            if not texts or title or len(found) == MOST_HEADER_ROWS:
                break
            if len(found) == 1 and self._is_spoilt(found[0], row, columns):
                found.pop()
            elif found and not wordy[0] and len(texts) < 2:
                break
            found.insert(0, row)
        return found

    def _is_spoilt(self, row: int, above: int, columns: Ints) -> bool:
        """Whether a supposed header is a list's first row, with text where its number belongs."""
        wordy = columns[is_wordy(self._roles[row, columns])]
        same = (self._roles[above] != Content.BLANK) >= (self._roles[row] != Content.BLANK)
        labelled = is_wordy(self._roles[row]).sum() > wordy.size
        unknown = wordy.size == 1 and not hint_of(self._text(row, int(wordy[0])))
        return bool(unknown and labelled and same.all())


_REMARKS = frozenset({"note", "notes", "comment", "comments", "remark", "remarks", "description"})


def _is_unit(text: str) -> bool:
    return len(text) <= 12 and (
        "/" in text or text[0] in "([€$£" or bool(hint_of(text)) or len(text) < 3
    )


def without_repeated_headers(frame: Frame) -> Frame:
    """A header with a year in it is a row of numbers when a page break repeats it."""
    if not frame.headers or not frame.labels or frame.rows.size < 3:
        return frame
    view, columns = frame.view, np.array([*frame.labels, *frame.columns[:3]])
    same = np.logical_and.reduce(
        [
            (array[frame.rows[:, None], columns] == array[frame.headers[-1], columns]).all(axis=1)
            for array in (view.kinds, view.values)
        ]
    )
    return replace(frame, rows=frame.rows[~same]) if same.any() and not same.all() else frame
