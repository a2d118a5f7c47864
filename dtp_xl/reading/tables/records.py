"""Records: a row for each thing, and a column for each figure about it. Lists are such too."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, PRICES, Hint, hint_of
from dtp_xl.reading.tables.axes import line_table, row_axes, with_context
from dtp_xl.reading.tables.frame import Frame
from dtp_xl.reading.tables.lanes import with_lanes_parted
from dtp_xl.reading.tables.sides import KnownLabels, header_hints, is_list, is_tableau
from dtp_xl.reading.tables.table import Table, TableAxis, read_axis
from dtp_xl.reading.tables.totals import without_remarks, without_totals
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Cells, Content

MOST_COLUMNS = 200
SAMPLE = 2000  # rows that show what kind of list it is


def as_records(frame: Frame, known: KnownLabels) -> list[Table] | None:
    """They can run down, or across."""
    for side in (frame, frame.across):
        if _is_records(side, known):
            return _tables(side, known, frame)
    return None


def _is_records(frame: Frame, known: KnownLabels) -> bool:
    nested = len(frame.headers) > max(len(frame.labels), is_list(frame))
    if frame.columns.size > MOST_COLUMNS or (frame.view.swapped and nested):
        return False
    keys = [label_key(frame.header(column)) for column in frame.columns.tolist()]
    hints = header_hints(frame, frame.columns)
    items = [
        key
        for key, hint in zip(keys, hints, strict=True)
        if key and known.listed(key) and hint in (Hint.NONE, Hint.DATED)
    ]
    if items and (len(keys) > 1 or not hints[0] or frame.labels) and 3 * len(items) >= len(keys):
        return False
    if is_list(frame) or _has_coordinates(frame, keys, hints, known):
        return True
    ends = header_hints(frame.across, frame.rows[[0, -1]])
    if is_tableau(frame) or (AMOUNTS & set(ends) and not _is_labelled_throughout(frame)):
        return False
    if len(frame.labels) > 1 and len(frame.headers) == 1:
        own = any(hints) or not all(map(known.anywhere, filter(None, keys)))
        if own and _are_crossed(row_axes(frame, frame.rows[:SAMPLE]), min(frame.rows.size, SAMPLE)):
            return True
    unknown = [key for key, hint in zip(keys, hints, strict=True) if not hint]
    sure = any(hint in AMOUNTS | PRICES for hint in hints)
    inner = not (hints[0] or hints[-1]) and any(
        hint in AMOUNTS | PRICES and (words.is_only(key, words.CAPTION) or not known.anywhere(key))
        for key, hint in zip(keys, hints, strict=True)
    )
    ragged = (
        frame.view.roles[frame.rows[-1], frame.columns[-1]] == Content.BLANK and len(unknown) == 1
    )
    return (
        sure
        and (len(unknown) < 2 or inner)
        and not (ragged and hints[-1] in AMOUNTS and len(keys) == 2)
    )


def _has_coordinates(frame: Frame, keys: list[str], hints: list[Hint], known: KnownLabels) -> bool:
    """X and Y beside an amount, where no list and no row of amounts has them as places."""
    plain = [key for key, hint in zip(keys, hints, strict=True) if not hint]
    is_pair = plain == ["x", "y"] and not known.listed("x") and not AMOUNTS.isdisjoint(hints)
    return is_pair and bool(frame.labels) and not frame.view.swapped


def _are_crossed(axes: Sequence[TableAxis], rows: int) -> bool:
    """Whether it takes several label columns to say what a row is for."""
    named = len(axes) > 1 and all(axis.name for axis in axes[:2])
    return named or sum(1 < axis.size < rows for axis in axes) > 1


def _is_labelled_throughout(frame: Frame) -> bool:
    """A row such as "Demand" under a pivot has one label where the others have several."""
    labels = frame.across.leading
    return len(labels) > 1 and bool(frame.view.roles[frame.rows[[0, -1], None], labels].all())


def _tables(frame: Frame, known: KnownLabels, block: object) -> list[Table]:
    frame, left_out = without_totals(without_remarks(frame, known.anywhere), share=0.5)
    rows = frame.rows
    if frame.labels:
        labelled = frame.view.roles[rows[:, None], frame.labels] != Content.BLANK
        summaries = [
            place
            for place in np.flatnonzero(~labelled.all(axis=1) | (rows == rows[-1])).tolist()[-50:]
            if _is_summary(frame, int(rows[place]), labelled[place], known)
        ]
        if 0 < len(summaries) < rows.size:
            left_out += [
                (Cells(frame.view, rows[[p]], frame.columns).area, "a summary") for p in summaries
            ]
            rows = np.delete(rows, summaries)
    tables = []
    for name, own in _sections(frame, rows):
        labels = frame.labels[1:] if name else frame.labels  # the first column names the section
        axes = row_axes(replace(frame, labels=labels), own)
        axes = tuple(replace(axis, name=name) for axis in axes) if name else axes
        axes = with_lanes_parted(axes, known.anywhere)
        shape = "route list" if len(axes) > 1 else "list"
        lines = [
            line_table(frame, own, column, axes, block, shape) for column in frame.columns.tolist()
        ]
        if len(lines) > 1 and _only_counts(lines[0], frame):
            lines[0] = replace(lines[0], hint=Hint.IDENTIFIER)
        if hint_of(name) in AMOUNTS:
            lines = [
                replace(line, caption=f"{name} {line.caption}".strip(), hint=hint_of(name))
                if hint_of(line.caption) not in PRICES
                else line
                for line in lines
            ]
        tables += with_context([replace(line, left_out=left_out) for line in lines])
    return tables


def _only_counts(line: Table, frame: Frame) -> bool:
    """Whether it runs 1, 2, 3 before the labels, under whatever header."""
    numbers = line.cells.numbers.ravel()
    is_first = line.cells.columns[0] < min(frame.labels, default=0) and not line.hint
    return bool(is_first and numbers.size > 2 and (numbers == 1 + np.arange(numbers.size)).all())


def _is_summary(frame: Frame, row: int, labelled: np.ndarray, known: KnownLabels) -> bool:
    """A last or half-labelled row such as "Average", or a "Total" that no longer adds up."""
    texts = [frame.view.wording(row, column) for column in frame.labels]
    keys = [frame.view.key(row, column) for column in frame.labels]
    if not labelled.any():
        return row == frame.rows[-1] and len(frame.labels) > 1
    worded = any(
        words.is_only(text, words.TOTAL | {"average", "avg", "mean", "count"}) for text in texts
    )
    if labelled.all():
        return worded and len(texts) == 1 and not known.anywhere(keys[0])
    return worded or (not labelled[-1] and any(words.mentions(text, words.TOTAL) for text in texts))


def _sections(frame: Frame, rows: Ints) -> list[tuple[str, Ints]]:
    """One list can hold several, under a column such as "Dimension"."""
    view, first = frame.view, frame.labels[:1]
    named = bool(first) and frame.header(first[0]).casefold() == "dimension"
    if len(frame.labels) != 2 or not (named or hint_of(view.wording(rows[0], first[0])) in AMOUNTS):
        return [("", rows)]
    kinds = read_axis(view, rows, first[0])
    if not named and sorted(map(hint_of, kinds.labels)) != [Hint.DEMAND, Hint.SUPPLY]:
        return [("", rows)]
    items = kinds.items[:, 0]
    items = items[np.maximum.accumulate(np.where(items >= 0, np.arange(items.size), 0))]
    return [(label, rows[items == item]) for item, label in enumerate(kinds.labels)]
