"""Numbers that are labels: years and store numbers as headers, IDs and weeks as columns."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Floats, numbered
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, PRICES, Hint, hint_of
from dtp_xl.reading.tables.frame import REACH, Frame, is_figure
from dtp_xl.sheets.view import Cells, Content

_NAMING = words.PLACE | words.PRODUCT | words.MODE | words.PERIOD


def is_naming(text: str) -> bool:
    """Whether it says what some labels are, as "Store" does."""
    return words.is_only(text, _NAMING) and not any(map(str.isdigit, text))


def with_numeric_labels(frame: Frame) -> Frame:
    if _has_margins_first(frame):
        return frame
    if not frame.headers and frame.rows.size > 1 and _top_row_is_header(frame):
        frame = replace(frame, rows=frame.rows[1:], headers=(frame.top,))
    return _with_label_columns(frame)


def _whole(cells: Cells) -> Floats | None:
    """The numbers among the cells, if they are all whole."""
    numbers = cells.numbers[cells.roles == Content.NUMBER]
    return numbers if numbers.size and (numbers % 1 == 0).all() else None


def _counts_up(numbers: Floats) -> bool:
    return numbers.size > 1 and bool((np.diff(numbers) == 1).all())


def _has_margins_first(frame: Frame) -> bool:
    """An empty corner, with a first row and a first column of amounts whose totals agree."""
    view, rows, columns = frame.view, frame.rows, frame.columns
    if min(rows.size, columns.size) < 3 or is_figure(view.roles[rows[0], columns[0]]):
        return False
    lines = Cells(view, rows[:1], columns[1:]), Cells(view, rows[1:], columns[:1])
    top, left = (line.numbers[line.roles == Content.NUMBER] for line in lines)
    if hint_of(view.wording(rows[0], columns[0])) in AMOUNTS:
        return True
    if np.array_equal(top, left) and (np.diff(top) > 0).all():
        return False  # numbered nodes
    return bool(np.isclose(top.sum(), left.sum())) and not (_counts_up(top) and _counts_up(left))


def _top_row_is_header(frame: Frame) -> bool:
    view, row = frame.view, frame.top
    line = Cells(view, frame.rows[:1], frame.columns)
    numbers, roles = _whole(line), line.roles[0]
    if (
        numbers is None
        or len(set(numbers.tolist())) < numbers.size
        or (roles == Content.FAULT).sum() >= numbers.size
    ):
        return False
    before = [view.wording(row, column) for column in frame.labels]
    if any("\\" in view.label(row, column) for column in [*frame.labels, frame.columns[0]]):
        return True
    edges = [view.wording(row, frame.columns[k]) for k in (0, -1) if roles[k] == Content.TEXT]
    corner = before or [view.wording(row, frame.columns[0]) * bool(roles[0] != Content.NUMBER)]
    labelled = view.roles[frame.rows[1], list(frame.labels)].any()
    empty_corner = not any(corner) and bool(labelled or roles[0] == Content.BLANK)
    named = any(
        words.is_only(text, _NAMING | words.COST) and not any(map(str.isdigit, text))
        for text in [*before, *edges]
    )
    named |= (
        bool(frame.labels)
        and view.names[row, frame.labels[0]]
        and numbers.size > 1
        and frame.rows.size == 2
    )
    captioned = any(hint_of(text) in AMOUNTS for text in edges)
    if any(hint_of(text) in AMOUNTS for text in before) and not edges:
        return False
    years = ((numbers >= 1990) & (numbers <= 2100)).all() and (numbers.size > 1 or len(before) > 1)
    if years and frame.labels:  # unless the numbers below are of that size too
        below = Cells(view, frame.rows[1:20], frame.columns).numbers
        years = not ((below >= 1500) & (below <= 2600)).any() or _counts_up(numbers)
    sequence = _counts_up(numbers) and (numbers.size > 3 or bool(edges))
    return bool(named or captioned or years or sequence or (empty_corner and numbers.size > 1))


def _with_label_columns(frame: Frame) -> Frame:
    """IDs, and from the left as many other whole columns as it takes to tell the rows apart."""
    view = frame.view
    for column in frame.columns[:-1][:8].tolist() + frame.columns[-1:].tolist():
        if _numbers_the_rows(frame, column):
            frame = replace(frame, labels=(column,), columns=frame.columns[1:])
            continue
        header = frame.caption(column)
        leads = column < min(frame.labels, default=0)
        hint = Hint.IDENTIFIER if leads and header.casefold() == "order" else hint_of(header)
        if frame.columns.size == 1 or hint not in (Hint.NONE, Hint.IDENTIFIER):
            continue
        line = Cells.line(view, frame.rows, column)
        named = hint == Hint.IDENTIFIER or words.is_only(header, _NAMING)
        named &= not any(map(str.isdigit, header.removesuffix(": 0")))
        if header and view.names[frame.leading[-1], column]:
            named = column == frame.columns[0] and not frame.labels and frame.columns.size == 2
        named |= "\\" in frame.header(column)
        first = column == frame.columns[0] and not any(label < column for label in frame.labels)
        if not (named or first or len(frame.labels) > 0) or (numbers := _whole(line)) is None:
            continue
        if (frame.rows.size == 1 and not named) or _has_an_amount(frame, column):
            continue
        distinct = len(set(numbers.tolist()))
        if named:  # "Hub" can also be a destination
            is_label = (
                first
                or hint == Hint.IDENTIFIER
                or _is_among_captions(frame)
                or _tells_apart(frame, line, 1)
            )
        elif not header:  # under an empty corner, or beside captions such as "Demand"
            headed = bool(frame.headers) and all(map(frame.caption, frame.columns[1:3].tolist()))
            captioned = (line.roles == Content.TEXT).any() and bool(frame.headers)
            is_label = first and distinct == numbers.size and (headed or captioned)
            if frame.labels and not _counts_up(numbers):  # beside names, it can be their amounts
                is_label &= any(
                    frame.hint(other) in AMOUNTS for other in frame.columns[-12:].tolist()
                )
        elif frame.labels:
            worded = view.roles[frame.headers[-1], column] == Content.TEXT
            is_label = worded and 2 * distinct <= numbers.size and _tells_apart(frame, line, 1.5)
        else:
            others = [hint_of(frame.caption(other)) for other in frame.columns[1:8].tolist()]
            is_label = any(others) and (
                _counts_up(numbers) or frame.columns.size <= 4 or distinct < numbers.size
            )
            is_label &= not _ends_with_margin(frame)
        if is_label:
            labels = tuple(sorted([*frame.labels, column]))
            frame = replace(frame, labels=labels, columns=frame.columns[frame.columns != column])
    return frame


def _numbers_the_rows(frame: Frame, column: int) -> bool:
    """Whether "Demand" stands at its foot or its head, where a figure of the grid would."""
    if frame.labels or column != frame.columns[0] or min(frame.cells.roles.shape) < 3:
        return False
    line = Cells.line(frame.view, frame.rows, column)
    numbers, worded = _whole(line), frame.rows[line.roles[:, 0] == Content.TEXT].tolist()
    if numbers is None or np.unique(numbers).size + len(worded) < frame.rows.size:
        return False
    return any(hint_of(frame.view.wording(row, column)) in AMOUNTS for row in worded)


def _has_an_amount(frame: Frame, column: int) -> bool:
    """Whether a row of amounts crosses it, which a gap parts from the frame or from its caption."""
    if not frame.headers:
        return False
    view, header, first = frame.view, frame.headers[0], int(frame.columns[0])
    rows = [*range(max(header - 1 - REACH, 1), header)]
    if not any(view.roles[frame.top, label] == Content.TEXT for label in frame.labels):
        rows += [frame.top, int(frame.rows[-1])]
    before = np.arange(max(first - 2 - REACH, 0), column)
    for row in (row for row in rows if is_figure(view.roles[row, frame.columns[-2:]]).all()):
        worded = before[view.roles[row, before] == Content.TEXT]
        is_amount = worded.size and hint_of(view.wording(row, worded[-1])) in AMOUNTS
        if is_amount and view.roles[row, column] == Content.NUMBER:
            return True
    return False


def _is_among_captions(frame: Frame) -> bool:
    """Whether it is a list of costs in which no header could be an item's."""
    headers = [frame.caption(column) for column in frame.columns[:30].tolist()]
    priced = any(hint_of(text) in PRICES for text in headers)
    captions = all(hint_of(text) or words.is_only(text, _NAMING) for text in headers)
    return priced and captions and frame.across.hint(int(frame.rows[-1])) not in AMOUNTS


def _ends_with_margin(frame: Frame) -> bool:
    return bool(frame.view.roles[frame.rows[-1], frame.columns[-1]] == Content.BLANK)


def _tells_apart(frame: Frame, line: Cells, factor: float) -> bool:
    """Whether there are more than `factor` times as many different rows with it as without."""
    values = frame.view.values[frame.rows[:, None], [*frame.labels, int(line.columns[0])]]
    codes = np.column_stack([np.unique(column, return_inverse=True)[1] for column in values.T])
    without = numbered(codes[:, :-1])[0].max() + 1 if frame.labels else 1
    filled = frame.view.roles[frame.rows[:, None], frame.labels].all()
    return bool(
        (filled or factor == 1) and numbered(codes)[0].max() + 1 > factor * without - (factor > 1)
    )
