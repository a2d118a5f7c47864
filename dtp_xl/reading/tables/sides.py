"""Tells a frame's lines apart: those of items, and those that each measure something."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, Hint
from dtp_xl.reading.tables.frame import Frame, is_figure
from dtp_xl.sheets.view import Cells, Content

EDGE = 12  # the most measures on one edge of a grid


@dataclass(frozen=True)
class KnownLabels:
    """Whether another frame has a label: among a list's items, or anywhere."""

    listed: Callable[[str], bool]
    anywhere: Callable[[str], bool]
    titled: Collection[str] = ()  # the names that stand in titles, and read like captions

    def wording(self, title: str) -> str:
        """The title without those names, nor what they are items of, as in "Mark = Stock"."""
        for name in self.titled:
            title = re.sub(
                rf"(?<!\w)(?:\w+ ?= ?)?{re.escape(name)}(?!\w)", "", title, flags=re.IGNORECASE
            )
        return title


@dataclass(frozen=True, eq=False)
class Sides:
    """Masks of the rows and of the columns that are measures."""

    rows: np.ndarray
    columns: np.ndarray


def header_hints(frame: Frame, columns: Ints) -> list[Hint]:
    return [frame.hint(column) for column in columns.tolist()]


def is_list(frame: Frame) -> bool:
    """Whether its headers alone show that each column measures something."""
    if frame.columns.size == 1:
        return frame.rows.size > 1 or not _captioned(frame.across, lambda _: False).all()
    if frame.columns.size > 4 * EDGE or (
        _amount_line(frame.across) is not None and _has_corner(frame)
    ):
        return False
    return all(header_hints(frame, frame.columns))


def is_tableau(frame: Frame) -> bool:
    """Whether a row and a column of amounts meet in a blank."""
    both = _amount_line(frame) is not None and _amount_line(frame.across) is not None
    return both and min(frame.rows.size, frame.columns.size) > 2 and _has_corner(frame)


def lists_items(frame: Frame) -> bool:
    """Whether its rows are certainly items: it has amounts for them, and no row of amounts."""
    if not frame.labels:
        return False
    return is_list(frame) or (
        _amount_line(frame) is not None and _amount_line(frame.across) is None
    )


def find_sides(frame: Frame, known: KnownLabels) -> Sides:
    columns, rows = (_captioned(side, known.listed) for side in (frame, frame.across))
    rows = _restored(frame, rows, columns)
    columns = _restored(frame.across, columns, rows)
    columns |= _before_labels(frame)
    rows |= _before_labels(frame.across)
    for ends in ((-1, -1), (0, 0), (-1, 0), (0, -1)):
        if not (rows.any() and columns.any()) and _is_corner(frame, rows, columns, ends, known):
            rows[ends[0]] = columns[ends[1]] = True
    for side, own, other in ((frame, columns, rows), (frame.across, rows, columns)):
        _mark_unlabelled(side, own, other)
    return Sides(rows, columns)


def _before_labels(frame: Frame) -> np.ndarray:
    """The columns that the labels part from the grid. They are no items, whatever heads them."""
    before = frame.columns < min(frame.labels, default=0)
    return np.asarray(before & (before.sum() == 1 < (~before).sum()))


def _captioned(frame: Frame, is_item: Callable[[str], bool]) -> np.ndarray:
    """The columns at either edge whose headers are captions."""
    marked = np.zeros(frame.columns.size, bool)
    if not frame.headers:
        return marked
    row = _amount_line(frame.across)
    has_amount = np.zeros(marked.size, bool)
    if row is not None:
        has_amount = is_figure(frame.view.roles[frame.rows[row], frame.columns])
    outer = replace(frame, headers=frame.leading[:-1])
    for order in (range(marked.size), range(marked.size - 1, -1, -1)):
        passed: list[int] = []  # without a caption, and measures only if the amounts follow
        for place in order[: 4 * EDGE]:
            column = int(frame.columns[place])
            hint = frame.hint(column)
            dated = hint == Hint.DATED and marked.size > 1 and not outer.hint(column)
            is_name = frame.view.names[frame.leading[-1], column]
            is_name |= hint in (Hint.NONE, Hint.DATED) and is_item(
                frame.view.key(frame.leading[-1], column)
            )
            if is_name or (dated and row is not None):
                break
            passed.append(place)
            if hint in AMOUNTS or (hint and len(passed) == 1):
                marked[passed], passed = True, []
            elif (
                has_amount[place]
                or len(passed) > EDGE
                or (len(passed) >= marked.size // 2 and not _leads_to_amounts(frame, order, place))
                or (row is None and (order.step > 0 or marked.any()))
            ):
                break
    return marked


def _leads_to_amounts(frame: Frame, order: range, place: int) -> bool:
    """Whether the column of amounts is still to come, with a row of amounts on its far side."""
    column, row = _amount_line(frame), _amount_line(frame.across)
    if column is None or row is None or order.index(column) <= order.index(place):
        return False
    beyond = frame.columns[list(order[order.index(column) + 1 :])]
    return beyond.size > 1 and bool(is_figure(frame.view.roles[frame.rows[row], beyond]).all())


def _amount_line(frame: Frame) -> int | None:
    """The place of the outermost column that is headed as an amount, the far end first."""
    size = frame.columns.size
    for place in [*range(size - 1, max(size - 1 - EDGE, 0), -1), 0][:size]:
        if frame.hint(int(frame.columns[place])) in AMOUNTS:
            return place
    return None


def _has_corner(frame: Frame) -> bool:
    row, column = _amount_line(frame.across), _amount_line(frame)
    if row is None or column is None:
        return row is not None and not is_figure(frame.cells.roles[row, [0, -1]]).all()
    return not is_figure(frame.view.roles[frame.rows[row], frame.columns[column]])


def _restored(frame: Frame, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """A row that has an amount of its own is an item, however it is named."""
    column, row = _amount_line(frame), _amount_line(frame.across)
    if column is None or not columns[column] or not rows.any():
        return rows
    line = Cells.line(frame.view, frame.rows, int(frame.columns[column]))
    amounts, stated = line.numbers[:, 0], is_figure(line.roles[:, 0])
    restored = rows & stated
    for place in np.flatnonzero(restored).tolist():
        text = frame.across.caption(int(frame.rows[place]))
        total = np.isclose(amounts[place], amounts[~rows].sum()) and (~rows[:place]).sum() > 1
        summary = words.is_only(text, words.TOTAL | words.USED | words.STATISTIC - {"surplus"})
        last = place == row and _is_only_amount(frame, rows, place)
        restored[place] = not (total or summary or last)
    return np.asarray(rows & ~restored)


def _is_only_amount(frame: Frame, rows: np.ndarray, place: int) -> bool:
    """Whether no other row could be the amounts, so that its figure in the corner is a total."""
    others = np.flatnonzero(rows)
    hints = header_hints(frame.across, frame.rows[others[others != place]])
    return place == rows.size - 1 or not AMOUNTS & set(hints)


def _is_corner(
    frame: Frame, rows: np.ndarray, columns: np.ndarray, ends: tuple[int, int], known: KnownLabels
) -> bool:
    """Whether the row and the column at these ends meet in a blank or a total, as margins do."""
    if min(rows.size, columns.size) < 2 or rows.size + columns.size < 5:
        return False
    end, side_end = ends
    if (rows.any() and not rows[end]) or (columns.any() and not columns[side_end]):
        return False
    keys = [
        side.view.key(side.leading[-1], side.columns[own])
        for side, own in ((frame, side_end), (frame.across, end))
        if side.headers
    ]
    if end != side_end and (len(keys) < 2 or all(keys)):
        return False  # margins seldom meet there, so it takes a missing label too
    if any(key and known.listed(key) for key in keys):
        return False
    row = Cells(frame.view, frame.rows[[end]], frame.columns)
    column = Cells(frame.view, frame.rows, frame.columns[[side_end]])
    along, down = (slice(None, -1) if own else slice(1, None) for own in (side_end, end))
    parts = (row.roles[0, along], columns[along]), (column.roles[down, 0], rows[down])
    if any((roles[~mask] == Content.BLANK).mean() > 0.3 for roles, mask in parts if not mask.all()):
        return False
    corner, value = row.roles[0, side_end], row.numbers[0, side_end]
    totals = [row.numbers[0, along].sum(), column.numbers[down, 0].sum()]
    if corner == Content.BLANK:  # or else it is a closed route
        items = len(keys) > 1 and all(key and (not end or known.anywhere(key)) for key in keys)
        return bool(not items or rows.any() or columns.any() or np.isclose(*totals))
    if corner == Content.TEXT:
        return not end and not (len(keys) > 1 and all(keys))
    # A cost can equal a small sum by chance.
    large = min(rows.size, columns.size) > 2 and value > 9
    agreeing = np.isclose(totals, value).sum()
    return corner == Content.NUMBER and large and bool(agreeing > (len(keys) > 1 and all(keys)))


def _mark_unlabelled(frame: Frame, columns: np.ndarray, rows: np.ndarray) -> None:
    """An edge column without a header or an amount is a measure, if the items have headers."""
    if not frame.headers or columns.all():
        return
    labelled = frame.view.roles[frame.headers[-1], frame.columns] != Content.BLANK
    if 2 * labelled[~columns].sum() < (~columns).sum():
        return
    amounts = (
        is_figure(frame.cells.roles[rows]).any(axis=0)
        if rows.any()
        else np.zeros(columns.size, bool)
    )
    inside = np.flatnonzero(labelled & ~columns)
    outer = (np.arange(columns.size) > inside[-1]) | (np.arange(columns.size) < inside[0])
    apart = np.abs(frame.columns - frame.columns[inside[-1]]) > np.abs(
        np.arange(columns.size) - inside[-1]
    )
    columns |= ~labelled & outer & ~amounts & (apart | rows.any())
