"""Takes out the rows that are no items: totals that add up, and remarks without numbers."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.reading import words
from dtp_xl.reading.tables.frame import Frame, is_figure
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.view import Cells, Content

LeftOut = list[tuple[Area, str]]
FEW_ROWS = 60  # up to here, every row is tried as a total, whatever its label


def without_remarks(frame: Frame, is_known: Callable[[str], bool]) -> Frame:
    """A row without a number stays if its labels are used elsewhere: it has a slip."""
    if not frame.labels:
        return frame
    roles = frame.cells.roles
    bare = np.flatnonzero(~(is_figure(roles) | (roles == Content.MARK)).any(axis=1))
    if not bare.size:
        return frame
    view, kept = frame.view, np.ones(frame.rows.size, bool)
    kept[bare] = False
    used = [set(view.values[frame.rows[kept], column].tolist()) for column in frame.labels]
    for place in bare.tolist():
        row = int(frame.rows[place])
        own = [(k, c) for k, c in enumerate(frame.labels) if view.roles[row, c]]
        known = sum(view.values[row, c] in used[k] or is_known(view.key(row, c)) for k, c in own)
        adjoins = row - 1 in frame.rows[place - 1 : place] and not frame.across.header(
            row
        ).endswith(":")
        filled = roles[place].any() and len(own) == len(frame.labels)
        inside = filled and (adjoins or place < frame.rows.size - 1)
        kept[place] = bool(inside) or known >= min(2, len(frame.labels)) or (known and len(own) > 1)
    return replace(frame, rows=frame.rows[kept]) if kept.any() else frame


def without_totals(frame: Frame, share: float = 0.8) -> tuple[Frame, LeftOut]:
    """A total is what adds up: to the rows since the last one, to all before, or to those below.

    If it is marked as one, a `share` of its figures will do: an average or a count need not add up.
    """
    view, rows = frame.view, frame.rows
    if rows.size < 2:
        return frame, []
    marked = _says_total(frame)
    unlabelled = np.zeros(rows.size, bool)
    if frame.labels:
        unlabelled |= ~view.roles[rows[:, None], frame.labels].any(axis=1)
    summing = _has_sum_formulas(frame) & (unlabelled | (not frame.labels))
    unlabelled |= summing
    tried = np.flatnonzero(
        marked | unlabelled | (frame.columns.size > 2 and 2 < rows.size <= FEW_ROWS)
    )
    if not tried.size:
        return frame, []
    columns = frame.columns[:200]
    numbers = Cells(view, rows, columns).numbers
    stated = Cells(view, rows, columns).roles == Content.NUMBER
    kept, running = (
        np.ones(rows.size, bool),
        np.cumsum(np.vstack([numbers[:1] * 0, numbers]), axis=0),
    )
    start, removed = 0, np.zeros(columns.size)
    worded = np.append(np.flatnonzero(marked), rows.size)
    quiet = ~marked[tried] & ~unlabelled[tried]
    # Without a word or a gap to mark it, only a sum from the top can be a first total.
    plausible = (
        ~quiet
        | (np.abs(running[tried, 0] - numbers[tried, 0]) < 1e-6)
        | (np.abs(numbers[tried, 0]) > np.abs(numbers[tried - 1, 0]))
    )
    for place in tried[plausible].tolist():
        sums = [(running[place] - running[start], place - start), (running[place] - removed, place)]
        if marked[place]:
            end = int(worded[worded > place][0])
            sums.append((running[end] - running[place + 1], end - place - 1))
        sure = bool(marked[place] or unlabelled[place])
        own = numbers[place][stated[place]]
        whole = len(frame.labels) > 1 and view.roles[rows[place], frame.labels].all()
        fitting = (
            _adds_up(own, total[stated[place]], size, (1 if whole else share) if sure else None)
            for total, size in sums
        )
        empty_plan = summing[place] and not (running[place + 1][stated[place]]).any()
        if (empty_plan or any(fitting)) and (sure or not _says_amount(frame, place)):
            kept[place], start, removed = False, place + 1, removed + numbers[place]
    left_out = [
        (_area(frame, place), "a total that adds up") for place in np.flatnonzero(~kept).tolist()
    ]
    return (replace(frame, rows=rows[kept]), left_out) if kept.any() else (frame, [])


_AMOUNT_WORDS = words.SUPPLY | words.DEMAND | words.CAPACITY | words.AMOUNT


def _adds_up(own: Floats, total: Floats, size: int, share: float | None) -> bool:
    """Without a `share`, it takes enough different figures to rule out chance."""
    fits = np.abs(own - total) <= 1e-9 * np.abs(total) + 1e-9
    if share is not None:
        return bool(size > 0 and own[fits].any() and fits.mean() >= share)
    return bool(size > 1 and fits.all() and len(set(own.tolist()) - {0}) > 3)


def _has_sum_formulas(frame: Frame) -> np.ndarray:
    """Only the last few rows are looked at."""
    found = np.zeros(frame.rows.size, bool)
    for place in range(max(2, found.size - 4), found.size):
        formula = frame.view.formula(frame.rows[place], frame.columns[0])
        found[place] = formula.upper().lstrip("=+").startswith("SUM(")
    return found


def _says_amount(frame: Frame, place: int) -> bool:
    texts = (frame.view.wording(frame.rows[place], column) for column in frame.labels)
    return words.mentions(" ".join(texts), _AMOUNT_WORDS)


def _area(frame: Frame, place: int) -> Area:
    return Cells(frame.view, frame.rows[place : place + 1], frame.columns).area


def _says_total(frame: Frame) -> np.ndarray:
    view, marked = frame.view, np.zeros(frame.rows.size, bool)
    for column in frame.across.leading:
        wordy = view.roles[frame.rows, column] == Content.TEXT
        wordy &= ~view.names[frame.rows, column]
        ids = view.values[frame.rows, column][wordy].astype(np.intp)
        marked[wordy] |= view.text_flags(_is_total)[ids]
    return marked


def _is_total(text: str) -> bool:
    lower = text.casefold()
    if not any(stem in lower for stem in ("tot", "sum", "gesamt", "jumlah", "итого", "合")):
        return False
    return words.mentions(text, words.TOTAL) and not words.mentions(text, _AMOUNT_WORDS)
