"""Single figures, switches and sentences, wherever they stand."""

import re
from collections.abc import Iterator

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.audit.ledger.leftovers import Leftover, Relation
from dtp_xl.reading.audit.ledger.tally import ProblemLabels, Tally
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.sheets.around import caption_of
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.regions import Box
from dtp_xl.sheets.text import NO, YES, phrases
from dtp_xl.sheets.view import Cells, Content, View

MOST_SETTINGS = 40  # a block with more figures is a table of something else
MOST_WORDS = 4  # in a setting's value
# These words only ever accuse a cell.
_RULING = words.SHUT | words.split(
    "must cannot only never except unless least most max maximum minimum"
)
_SETTINGS = words.split(
    "setting settings parameter parameters params assumption assumptions rule rules option options "
    "value policy constraint constraints config"
)
_FIGURE = re.compile(
    r"(?:[$€£] ?|\b(?:is|are|of|at|than|most|least|max|min|to|under|over|by)\.? |[:=<>≤≥] ?)\d"
    r"|\d ?(?:%|[$€£]|per\b|/ ?[^\W\d]|(?:km|kg|t|eur|usd|gbp|days?|pallets|units|tonnes|miles)\b)",
    re.IGNORECASE,
)
_NO_FIGURES = re.compile(
    r"\b(?:19|20)\d\d(?:[-/.]\d\d?){0,2}\b|(?:per |/ ?|in |[$€£'])[01][0,]{2,}s?", re.IGNORECASE
)
_SOURCING = re.compile(
    r"(?:single|sole)[ -]sourc|(?:whole|full) (?:truck|load)s? only", re.IGNORECASE
)
_SWITCHES = (YES | NO) - {"-", "–", "x", "n", "y", "j", "si"}
_BOUNDING = frozenset({Hint.MOST, Hint.LEAST, Hint.CAPACITY, Hint.CHARGE, Hint.RATE})


def is_a_list_of_settings(tally: Tally, box: Box, marks: np.ndarray | None) -> bool:
    """Captions with a value each. Every row stands alone, so none heads or labels another."""
    block = np.s_[box.top : box.bottom, box.left : box.right]
    roles = tally.view.roles[block]
    if roles.shape[1] < 2 or roles.shape[0] > MOST_SETTINGS:
        return False
    is_figure = np.isin(roles, (Content.NUMBER, Content.FAULT))
    is_label = np.zeros_like(is_figure) if marks is None else marks[block]
    is_value = is_figure | is_label
    if is_value[:, 0].any() or is_value[:, 2:].any():
        return False
    if (roles[is_value[:, 1], 0] != Content.TEXT).any():
        return False
    area = tally.view.area(box.top, box.left, box.bottom - 1, box.right - 1)
    used = [one.cells.area for one in tally.tables if one.cells.area.overlap(area)]
    if tally.labels[block][:, 0].any() or any(one.size > 1 for one in used):
        return False
    keys = (tally.view.key(row, box.left + 1) for row in range(box.top, box.bottom))
    has_values = is_figure.any() or is_label.sum() == 1 or not _SWITCHES.isdisjoint(keys)
    return bool(used or has_values)


def loose_cells(
    tally: Tally, box: Box, rest: np.ndarray, names: ProblemLabels, is_tied: bool
) -> Iterator[Leftover]:
    """What is left of a block. If it `is_tied`, each figure counts; else only a small one's do."""
    view, block = tally.view, np.s_[box.top : box.bottom, box.left : box.right]
    left, roles = rest[block], view.roles[block]
    if not left.any():
        return
    figures = left & ((roles == Content.NUMBER) | (roles == Content.FAULT))
    if not is_tied and figures.sum() > MOST_SETTINGS:
        return
    per_row = figures.sum(axis=1)
    is_table = np.count_nonzero(per_row) > 1 and per_row.max() > 1
    if is_table and not is_tied:
        if per_row.max() == 2 or tally.tables or _sounds_binding(view, box):
            rows, columns = (np.flatnonzero(figures.any(axis=k)) for k in (1, 0))
            if _holds_pairs(view, box, figures):
                yield from _figures(view, box, figures, is_tied)
            elif (roles == Content.TEXT).any():
                yield Leftover(
                    Cells(view, rows + box.top, columns + box.left), Relation.SETTING, box
                )
        return
    yield from _figures(view, box, figures, is_tied)
    is_worded = left & np.isin(roles, (Content.TEXT, Content.MARK)) & (per_row == 0)[:, None]
    rows = np.flatnonzero(is_worded.any(axis=1))
    for row in (rows + box.top).tolist() if rows.size <= MOST_SETTINGS else ():
        worded = (np.flatnonzero(is_worded[row - box.top]) + box.left).tolist()
        yield from _words(tally, box, row, worded, names, is_tied)


def _holds_pairs(view: View, box: Box, figures: np.ndarray) -> bool:
    """Whether each figure has its own caption to its left."""
    rows, columns = np.nonzero(figures)
    return bool((view.roles[rows + box.top, columns + box.left - 1] == Content.TEXT).all())


def _sounds_binding(view: View, box: Box) -> bool:
    rows, columns = np.nonzero(
        view.roles[box.top : box.bottom, box.left : box.right] == Content.TEXT
    )
    texts = (
        view.label(box.top + r, box.left + c)
        for r, c in zip(rows[:60].tolist(), columns.tolist(), strict=False)
    )
    return any(hint_of(text) in _BOUNDING or " per " in text for text in texts)


def _figures(view: View, box: Box, figures: np.ndarray, is_tied: bool) -> Iterator[Leftover]:
    for row in np.flatnonzero(figures.any(axis=1)).tolist():
        columns = np.flatnonzero(figures[row]) + box.left
        rows = np.array([row + box.top])
        is_run = columns.size > 1 and columns[-1] - columns[0] < columns.size
        is_headed = (view.roles[rows[0] - 1, columns] == Content.TEXT).all()
        runs = [columns] if is_run and not is_headed else np.split(columns, columns.size)
        for cells in (Cells(view, rows, run) for run in runs):
            if is_tied or caption_of(cells).text:
                yield Leftover(cells, Relation.BESIDE if is_tied else Relation.SETTING, box)


def _words(
    tally: Tally, box: Box, row: int, columns: list[int], names: ProblemLabels, is_tied: bool
) -> Iterator[Leftover]:
    """A row without figures: a caption with a word for its value, or sentences."""
    view = tally.view
    is_below = is_tied and bool(tally.figures[box.top : row, box.left : box.right].any())
    is_below &= not tally.figures[row + 1 : box.bottom, box.left : box.right].any()
    is_below &= not tally.figures[row].any()
    is_header = Content.NUMBER in view.roles[row + 1, columns] and len(columns) > 1
    if len(columns) == 2 and not is_tied:  # only the first row of a list can head it
        is_header &= not view.roles[box.top : row, columns[1]].any()
    is_a_pair = (
        len(columns) == 2 and view.roles[row + 1, columns[0]] == Content.TEXT and not is_tied
    )
    for column in columns:
        cell, key = Cells.line(view, np.array([row]), column), view.key(row, column)
        is_captioned = column - 1 in columns or view.roles[row - 1, column] == Content.TEXT
        is_a_switch = key in _SWITCHES and is_captioned
        is_a_switch &= not is_header or key != "no" or is_a_pair  # "No" can head numbers
        is_a_name = key in names.keys and columns[:2] == [column - 1, column] and not is_tied
        if is_a_switch or is_a_name:
            yield Leftover(cell, Relation.SETTING, box)
        elif _states_a_rule(view.label(row, column), names) or (is_below and len(columns) == 1):
            yield Leftover(cell, Relation.SENTENCE, box)
        elif len(columns) == 2 and column - 1 in columns and not is_header:
            is_short = len(key.split()) <= MOST_WORDS and view.kinds[row, column] != CellType.DATE
            if is_short and (is_below or (not is_tied and _lists_settings(view, box, row))):
                yield Leftover(cell, Relation.SETTING, box)


def _lists_settings(view: View, box: Box, row: int) -> bool:
    """Whether a row of two words is a setting, and not a header or a row of some other list."""
    values = view.roles[box.top : box.bottom, box.left + 1]
    first = box.top + int((values != Content.BLANK).argmax())
    is_headed = any(words.mentions(view.label(first, box.left + k), _SETTINGS) for k in (0, 1))
    if is_headed and row == first:
        return False
    if Content.NUMBER in view.roles[box.top : box.bottom, box.left : box.right]:
        return True
    is_said = is_headed or words.mentions(view.sheet.name, _SETTINGS)
    return box.right - box.left == 2 and (box.bottom - box.top <= 2 or is_said)


def _states_a_rule(text: str, names: ProblemLabels) -> bool:
    if len(text.split()) < 3 or len(text) > 2000:
        return False
    if _SOURCING.search(text) or _FIGURE.search(_NO_FIGURES.sub("", text)):
        return True
    is_ruling = words.mentions(text, _RULING)
    is_named = is_ruling and any(len(one) > 2 and one in names.keys for one in phrases(text))
    return is_named or (is_ruling and words.mentions(text, frozenset({"must", "cannot", "never"})))
