"""A name is only a name: finds the labels that read like captions, and are shown not to be.

"Key West" is a store if a list of stores has it too, or if it has a demand as the other stores do.
Such cells are marked in their view, and their words are then not consulted.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, PRICES, Hint, hint_of
from dtp_xl.reading.tables.frame import Frame, is_figure
from dtp_xl.reading.tables.numeric_labels import is_naming
from dtp_xl.reading.tables.sides import EDGE
from dtp_xl.sheets.text import label_key, phrases
from dtp_xl.sheets.view import Cells, Content

MOST_COMPARED = 30  # lines that have one label
MOST_CROSSING = 60  # lines that are looked at for a caption
_ALSO_CONSULTED = words.COST_PART | words.TOTAL | words.SELLING | words.MAXIMIZE
_MEASURES = AMOUNTS | PRICES | {Hint.QUANTITY, Hint.MOST, Hint.LEAST, Hint.CHARGE}


def _has_meaning(text: str) -> bool:
    return bool(hint_of(text)) or words.mentions(text, _ALSO_CONSULTED) or is_naming(text)


@dataclass(frozen=True, eq=False)
class _Line:
    """One column of a frame's labels. The frame may be seen across."""

    frame: Frame
    column: int
    block: Frame

    @cached_property
    def texts(self) -> dict[str, int]:
        """The place in the sheet's texts, by key."""
        rows = self.frame.rows
        if rows.size == 1:  # its neighbours may have no figures
            rows = np.arange(rows[0] - 1, rows[0] + 2)
        cells = Cells.line(self.frame.view, rows, self.column)
        ids = np.unique(cells.of(cells.view.values)[cells.roles == Content.TEXT]).astype(int)
        return {cells.view.text_key(text): text for text in ids.tolist()}

    @cached_property
    def worded(self) -> list[str]:
        texts = self.frame.view.sheet.texts
        return [key for key, text in self.texts.items() if _has_meaning(texts[text])]

    @cached_property
    def lists_items(self) -> bool:
        """Whether its table says what it measures, so that each row is a thing that is measured."""
        frame = self.frame
        if hint_of(frame.corner) in AMOUNTS:
            return True
        hints = [hint_of(frame.caption(c)) for c in frame.columns[:MOST_CROSSING].tolist()]
        if _MEASURES.isdisjoint(hints):
            return hint_of(frame.title) in AMOUNTS
        is_tableau = len(hints) > 1 and len(frame.labels) == 1 and not frame.cells.roles[-1, -1]
        is_tableau &= hint_of(frame.across.caption(int(frame.rows[-1]))) in AMOUNTS
        return 2 * sum(map(bool, hints)) >= len(hints) and not is_tableau

    def rows_with(self, key: str) -> np.ndarray:
        view, rows = self.frame.view, self.frame.rows
        worded = rows[view.roles[rows, self.column] == Content.TEXT]
        ids = view.values[worded, self.column].astype(int)
        own = [text for text in np.unique(ids).tolist() if view.text_key(text) == key]
        return np.asarray(worded[np.isin(ids, own)])

    def sums_up(self, key: str) -> bool:
        """Whether that row is a total or an average of the rows above it."""
        if not (rows := self.rows_with(key)).size:
            return True
        frame, row = self.frame, rows[0]
        if len(frame.labels) > 1:
            return not frame.view.roles[row, list(frame.labels)].all()
        numbers, place = frame.cells.numbers, int(frame.rows.searchsorted(row))
        return _is_summary(numbers[place], numbers[:place], frame.view.label(row, self.column))

    def mark(self, key: str) -> None:
        rows = self.rows_with(key)
        self.frame.view.names[rows if len(self.frame.labels) > 1 else rows[:1], self.column] = True


def _is_summary(figures: np.ndarray, others: np.ndarray, label: str) -> bool:
    """Sums leave it open, since a figure can equal one by chance. So the label has to agree."""
    if not len(others) or not words.mentions(label, words.TOTAL | words.STATISTIC | words.USED):
        return False
    ways = [others.sum(axis=0)]
    if not words.mentions(label, words.TOTAL | words.USED):
        ways += [others.mean(axis=0), np.median(others, axis=0)]
    return any(
        np.isclose(figures, way, 1e-3)[figures != 0].sum() * 2 > np.count_nonzero(figures)
        for way in ways
    )


def _widened(frame: Frame) -> Frame:
    """With the columns of numbers that their headers alone made labels."""
    view = frame.view
    taken = [
        column
        for column in frame.labels[1:]
        if frame.headers
        and view.roles[frame.headers[-1], column] == Content.TEXT
        and not (view.roles[frame.rows, column] == Content.TEXT).any()
    ]
    if not taken:
        return frame
    labels = tuple(column for column in frame.labels if column not in taken)
    return replace(frame, labels=labels, columns=np.union1d(frame.columns, taken))


def mark_names(frames: Sequence[Frame]) -> set[str]:
    """Marks them, and returns the keys of those that also stand in titles."""
    lines = [
        _Line(side, column, frame)
        for frame in frames
        for side in (frame, _widened(frame).across)
        for column in side.labels
    ]
    worded = {key for line in lines for key in line.worded}
    having: dict[str, list[_Line]] = defaultdict(list)
    for line in lines:
        for key in worded & line.texts.keys():
            having[key].append(line)
    titled = {key for key, own in having.items() if _mark_listed(key, own, frames)}
    for line in (line for line in lines if line.worded):
        for row in _rows_with_amounts(line):
            key = line.frame.view.key(row, line.column)
            line.frame.view.names[row, line.column] = True
            for other in (one for one in having[key] if _share_a_name(line, one, key)):
                other.mark(key)
    for line, other in pairwise(lines):
        if line.block is other.block and line.frame.view is not other.frame.view:
            _mark_hubs(line, other)
    _mark_dimensions(frames)
    return titled


def _mark_listed(key: str, lines: list[_Line], frames: Sequence[Frame]) -> bool:
    """Marks an item of a list wherever it stands among the others. True if that is in a title."""
    is_titled = False
    for first in lines[:MOST_COMPARED]:
        if not first.lists_items or first.sums_up(key):
            continue
        alike = [line for line in lines if _share_a_name(first, line, key)]
        is_titled = is_titled or _is_in_titles(key, first, frames)
        if alike or is_titled:
            ends = (line for line in lines if line.frame is first.frame)
            for line in (*ends, *alike):
                line.mark(key)
            break
    return is_titled


def _mark_hubs(rows: _Line, columns: _Line) -> None:
    """A label of both a row and a column is a place, unless it can be an amount or a total."""
    for key in set(rows.worded) & set(columns.worded):
        is_margin = hint_of(key) in AMOUNTS | {Hint.MOST, Hint.LEAST}
        if not is_margin and not words.mentions(key, words.TOTAL | words.STATISTIC | words.USED):
            rows.mark(key)
            columns.mark(key)


def _share_a_name(line: _Line, other: _Line, key: str) -> bool:
    if other.block is line.block:
        return False
    shared = line.texts.keys() & other.texts.keys()
    if all(hint_of(one.frame.corner) in AMOUNTS for one in (line, other)):
        return len(shared) > 1
    if len(line.frame.labels) > 2 and len(shared) == len(line.texts) == len(other.texts) > 1:
        return not all(hint_of(one) in _MEASURES for one in shared)  # a whole dimension of routes
    return bool(shared.difference(line.worded))


def _is_in_titles(key: str, line: _Line, frames: Sequence[Frame]) -> bool:
    """Whether it names one slice as another of its list names the next."""
    if len(line.texts) > MOST_CROSSING:
        return False
    sizes: dict[bool, set[tuple[int, int]]] = {True: set(), False: set()}
    for frame in frames[: 10 * MOST_CROSSING]:
        if frame is not line.block and min(size := (frame.rows.size, frame.columns.size)) > 1:
            texts = frame.corner, frame.title, frame.view.sheet.name
            for phrase in {one for text in texts for one in phrases(text)} & line.texts.keys():
                sizes[phrase == key].add(size)
    return bool(sizes[True] & sizes[False])


def _rows_with_amounts(line: _Line) -> Iterator[int]:
    """The worded rows of a tableau that have an amount, as its other rows do."""
    frame, view = line.frame, line.frame.view
    if len(frame.labels) > 1 or min(frame.rows.size, frame.columns.size) < 2:
        return
    column, last = _amount_place(frame), _amount_place(frame.across)
    if column is None or last is None:
        return
    cells = Cells.line(view, frame.rows, int(frame.columns[column]))
    amounts, stated = cells.numbers[:, 0], is_figure(cells.roles[:, 0])
    stated[last] = False
    labels = [view.label(row, line.column) for row in frame.rows.tolist()]
    plain = stated & ~np.array([*map(_has_meaning, labels)])
    crossing = frame.cells.numbers[last].sum() - amounts[last]
    for place in np.flatnonzero(stated & ~plain).tolist() if plain.any() else ():
        others = stated & (np.arange(stated.size) != place)
        is_total = others.sum() > 1 and np.isclose(amounts[place], amounts[others].sum())
        is_total |= np.isclose(amounts[place], crossing) and place > plain.nonzero()[0][-1]
        is_beyond = 0 < last < place
        if not (
            is_total or is_beyond or _is_summary(amounts[[place]], amounts[others], labels[place])
        ):
            yield int(frame.rows[place])


def _amount_place(frame: Frame) -> int | None:
    """The place of a tableau's column of amounts: the one that ends in a blank or in its total."""
    size, last = frame.columns.size, Cells.line(frame.view, frame.rows, int(frame.columns[-1]))
    *amounts, corner = last.numbers[:, 0]
    is_cornered = not is_figure(last.roles[-1, 0]) or np.isclose(sum(amounts), corner)
    if is_cornered and not frame.header(int(frame.columns[-1])):
        return size - 1
    edge = dict.fromkeys([*range(size - 1, max(size - EDGE, 0), -1), 0])
    captioned = [place for place in edge if frame.hint(int(frame.columns[place])) in AMOUNTS]
    if all(side.columns[0] < min(side.labels, default=0) for side in (frame, frame.across)):
        return 0  # both lines stand before the labels
    for place in captioned or [size - 1, 0]:
        if not is_figure(frame.view.roles[frame.rows[[0, -1]], frame.columns[place]]).all():
            return place
    for place in captioned:
        figures = Cells.line(frame.view, frame.rows, int(frame.columns[place])).numbers[:, 0]
        if np.isclose(2 * figures[[0, -1]], figures.sum()).any():
            return place
    return captioned[0] if captioned else size - 1 if is_cornered else None


def _mark_dimensions(frames: Sequence[Frame]) -> None:
    """What heads the labels of two tables is their name, if one of those is a list of amounts."""
    heads: dict[str, list[tuple[Frame, int, int]]] = defaultdict(list)
    listed, sure = set[str](), set[str]()
    for frame in frames:
        view, first = frame.view, min([*frame.labels, int(frame.columns[0])])
        top = frame.headers[-1] if frame.headers else frame.top
        for column in dict.fromkeys([first, *frame.labels]):
            parts = [label_key(part) for part in view.label(top, column).split("\\") if part]
            for part in parts:
                heads[part].append((frame, top, column))
            if len(parts) == 2:  # "Plant \ Store" says so itself
                sure.update(parts)
        for side, place in ((frame, first), (frame.across, top)):
            measures = [column for column in side.columns[:3].tolist() if column != place]
            if len(measures) == 1 and side.hint(measures[0]) in _MEASURES:
                listed.add(view.key(top, first))
        if view.key(top, first) == "dimension" and frame.labels:
            for row in frame.rows.tolist():
                heads[view.key(row, first)].append((frame, row, first))
                sure.add(view.key(row, first))
    for key in sure | listed:
        owners = {frame for frame, _, _ in heads[key]}
        is_crossed = any(min(f.rows.size, f.columns.size) > 1 or len(f.labels) > 1 for f in owners)
        is_plain = hint_of(key) == Hint.IDENTIFIER or (is_naming(key) and not hint_of(key))
        if key and len(owners) > 1 and is_crossed and not is_plain:
            for frame, row, column in heads[key]:
                if _has_meaning(key) or not (frame.labels and frame.headers):
                    frame.view.names[row, column] = True
