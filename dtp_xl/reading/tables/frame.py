"""A block of numbers with the lines of labels around it, before its lines are told apart."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.sheets.view import Cells, Content, View

REACH = 5  # blank lines that can lie between numbers and their labels or margins
_NUMBER = re.compile(r"(?<!\d)\d{1,3}(?!\d)|(?<=[ _-])[A-Z]$")


@dataclass(frozen=True, eq=False)
class Frame:
    """`labels` are the columns that label its rows, and `headers` the rows that label its columns.

    Labels that are borrowed lie beyond a gap or other numbers. Rows from `loose` on were joined
    across a gap, and so may be another table's.
    """

    view: View
    rows: Ints
    columns: Ints
    labels: tuple[int, ...] = ()
    headers: tuple[int, ...] = ()
    title: str = ""
    loose: int = 1 << 30
    is_wrapped: bool = False  # a lone row or column, whose caption starts in the corner

    @cached_property
    def across(self) -> "Frame":
        """With rows and columns swapped, so that code for rows serves columns too."""
        return replace(
            self,
            view=self.view.across,
            rows=self.columns,
            columns=self.rows,
            labels=self.headers,
            headers=self.labels,
            loose=1 << 30,
        )

    @cached_property
    def cells(self) -> Cells:
        return Cells(self.view, self.rows, self.columns)

    @property
    def top(self) -> int:
        return int(self.rows[0])

    @property
    def corner(self) -> str:
        """What stands where the labels meet the headers, unless that only names them."""
        if not (self.headers and self.labels) or self.view.names[self.headers[-1], self.labels[0]]:
            return ""
        return self.view.label(self.headers[-1], self.labels[0])

    @cached_property
    def leading(self) -> tuple[int, ...]:
        """Its headers, without any beyond its numbers: those are remarks, if there are others."""
        return tuple(row for row in self.headers if row < self.top) or self.headers

    def header(self, column: int) -> str:
        return self.view.label(self.leading[-1], column) if self.headers else ""

    def caption(self, column: int) -> str:
        """Its header, for what the words in it may say."""
        return self.view.wording(self.leading[-1], column) if self.headers else ""

    @cached_property
    def _hints(self) -> dict[int, Hint]:
        return {}

    def hint(self, column: int) -> Hint:
        """That of its innermost header. "Demand 1" beside "Demand 2" is an item, and has none."""
        if column not in self._hints:
            self._hints[column] = self._read_hint(column)
        return self._hints[column]

    def _read_hint(self, column: int) -> Hint:
        for row in self.leading[::-1]:
            if text := self.view.wording(row, column):
                if not (hint := hint_of(text)) or not _NUMBER.search(text):
                    return hint
                beside = (self.view.label(row, other) for other in (column - 1, column + 1))
                stems = (_NUMBER.sub("#", other) for other in beside if other != text)
                return Hint.NONE if _NUMBER.sub("#", text) in stems else hint
        return Hint.NONE

    def label_tuples(self, since: int, most: int = 200) -> set[tuple[str, ...]]:
        """Those of its first rows. A blank outer label is the one above, from the row `since`."""
        since, labels = max(since, self.top - 5000), self.across.leading
        above = (np.flatnonzero(self.view.roles[since : self.top, c]) for c in labels)
        last = tuple(
            self.view.key(since + rows[-1], column) if rows.size else ""
            for rows, column in zip(above, labels, strict=True)
        )
        found = set()
        for row in self.rows[:most].tolist():
            own = (self.view.key(row, column) for column in labels)
            last = tuple(key or above for key, above in zip(own, last, strict=True))
            found.add(last)
        return found


def is_figure(roles: np.ndarray) -> np.ndarray:
    figures: np.ndarray = (roles == Content.NUMBER) | (roles == Content.FAULT)
    return figures


def is_wordy(roles: np.ndarray) -> np.ndarray:
    wordy: np.ndarray = (roles == Content.TEXT) | (roles == Content.MARK)
    return wordy
