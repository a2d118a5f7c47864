"""Keeps only some rows or columns of each table, such as those of one scenario."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.errors import InputError
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.tables.frame import Frame
from dtp_xl.reading.tables.table import read_axis
from dtp_xl.sheets.text import label_key, phrases
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells
from dtp_xl.wording import listing

MOST_BESIDE = 12  # columns of remarks on either side of a table


@dataclass(frozen=True, eq=False)
class FilterColumn:
    """What each of a frame's rows has under a name. The frame may be seen across."""

    frame: Frame
    labels: list[str]  # blank for a row that the name is not about
    place: int | None  # if it is a column of its own

    @cached_property
    def rows_by_key(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row, label in zip(self.frame.rows.tolist(), self.labels, strict=True):
            if label:
                rows[label_key(label)].append(row)
        return dict(rows)

    def rows_of(self, key: str) -> Ints:
        return np.array(self.rows_by_key.get(key, ()), np.intp)

    @property
    def lines(self) -> list[int]:
        return [*self.frame.labels, *self.frame.columns.tolist(), *filter(None, [self.place])]

    @property
    def span(self) -> Ints:
        """The frame's columns, with those of remarks beside them."""
        lines = self.lines
        return np.array([c for c in _header_span(self.frame) if c not in lines] + lines)


class Filter:
    """`pairs` are each a column's name and a value that is kept."""

    def __init__(self, pairs: Sequence[tuple[str, str]], each: str | None = None) -> None:
        self.pairs, self._each = pairs, each
        self.scenarios: list[str] = []  # the values under `each`
        self.columns: dict[
            str, list[FilterColumn]
        ] = {}  # by their name's key, before any row is dropped
        self._kept: dict[str, set[str]] = defaultdict(set)
        for name, value in pairs:
            self._kept[label_key(name)].add(label_key(value))
        self.dropped: list[Cells] = []
        self.filtered: set[Frame] = set()

    @property
    def notes(self) -> list[str]:
        kept = [f"{name} is {quoted(value)}" for name, value in self.pairs]
        return [f"As you said, only figures are used where {listing(kept)}."] if kept else []

    def applied(self, frames: Sequence[Frame]) -> list[Frame]:
        names = [*self._kept, *([label_key(self._each)] if self._each else [])]
        self.columns = {name: _columns(frames, name) for name in names}
        if self._each:
            self.scenarios = self._values_of(self._each)
        for name, value in self.pairs:
            values = self._values_of(name)
            if label_key(value) not in map(label_key, values):
                shown = listing([quoted(one) for one in values])
                raise InputError(
                    f"Nothing under {quoted(name)} is {quoted(value)}. It has {shown}."
                )
        for name, kept in self._kept.items():
            columns = {column.frame: column for column in _columns(frames, name)}
            frames = [own for frame in frames if (own := self._of(frame, columns, kept))]
        return list(frames)

    def _of(self, frame: Frame, columns: dict[Frame, FilterColumn], kept: set[str]) -> Frame | None:
        if (column := columns.get(frame) or columns.get(frame.across)) is None:
            return frame
        side, place = column.frame, column.place
        keys = [label_key(label) if label else "" for label in column.labels]
        is_kept = np.array([key in kept or (not key and place is None) for key in keys])
        self.dropped.append(Cells(side.view, side.rows[~is_kept], column.span))
        own = replace(side, rows=side.rows[is_kept])
        if place is not None:
            self.dropped.append(Cells.line(side.view, side.rows, place))
            if len(kept) == 1 and len(column.lines) > 3:
                labels = tuple(other for other in side.labels if other != place)
                own = replace(
                    own, labels=labels or side.labels, columns=side.columns[side.columns != place]
                )
        if not is_kept.any():
            return None
        own = own if side is frame else own.across
        if place is not None or frame in self.filtered:
            self.filtered.add(own)
        return own

    def _values_of(self, name: str) -> list[str]:
        """Those under a name, in the order in which they first appear."""
        columns = self.columns[label_key(name)]
        labels = (label for column in columns for label in column.labels if label)
        if not (found := {label_key(label): label for label in labels}):
            raise InputError(f"No table has a column headed {quoted(name)}. Check its spelling.")
        return list(found.values())


def _columns(frames: Sequence[Frame], name: str) -> list[FilterColumn]:
    """Columns with that header; failing those, headers that have it or stand beside it."""
    sides = [side for frame in frames for side in (frame, frame.across) if side.headers]
    wide = [column for frame in frames if (column := _spread(frame, name))]
    taken = {column.frame.view.sheet.name for column in wide}
    headed = [column for side in sides for column in _headed(side, name)]
    return wide + [
        one
        for one in headed
        if not taken or one.place not in one.frame.labels[:1] or len(one.frame.labels) > 1
    ]


def _header_span(frame: Frame) -> range:
    own, row = [*frame.labels, *frame.columns.tolist()], frame.leading[-1] if frame.headers else 0
    left, right = min(own), max(own)
    while frame.view.roles[row, left - 1] and min(own) - left < MOST_BESIDE:
        left -= 1
    while frame.view.roles[row, right + 1] and right - max(own) < MOST_BESIDE:
        right += 1
    return range(left, right + 1)


def _headed(frame: Frame, name: str) -> Iterator[FilterColumn]:
    view = frame.view
    if view.swapped and len(frame.labels) < 2 and frame.columns.size > 3:
        return
    for column in _header_span(frame):
        is_corner = view.swapped and frame.labels == (column,)
        if view.key(frame.leading[-1], column) == name and not is_corner:
            is_outer = column in frame.labels[:-1] and column < frame.columns[0]
            axis = read_axis(view, frame.rows, column, fill_down=is_outer)
            labels = [axis.labels[item] if item >= 0 else "" for item in axis.items[:, 0].tolist()]
            yield FilterColumn(frame, labels, column)


def _spread(frame: Frame, name: str) -> FilterColumn | None:
    """ "Demand Base" beside "Demand High"; or "Base" and "High" beside or under "Demand"."""
    headers = [frame.header(column) for column in frame.columns[:200].tolist()]
    if len(headers) < frame.columns.size:
        return None
    labels = [_without(header, name) if name in phrases(header) else "" for header in headers]
    is_over = name in (label_key(frame.title), label_key(frame.corner)) and hint_of(name)
    if not any(labels) and is_over:
        hints = map(frame.hint, frame.columns.tolist())
        labels = [
            text if hint in (Hint.NONE, Hint.DATED) else ""
            for text, hint in zip(headers, hints, strict=True)
        ]
    return FilterColumn(frame.across, labels, None) if sum(map(bool, labels)) > 1 else None


def _without(header: str, name: str) -> str:
    start = header.casefold().find(name)
    return (header[:start] + header[start + len(name) :]).strip(" _-:()[]")
