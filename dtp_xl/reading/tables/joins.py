"""Joins frames that a gap or a repeated header parts, and finds labels and titles further off."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of, hint_of_title
from dtp_xl.reading.tables.bands import frames_in, without_repeated_headers
from dtp_xl.reading.tables.frame import REACH, Frame, is_figure, is_wordy
from dtp_xl.reading.tables.leading import with_leading_lines
from dtp_xl.reading.tables.numeric_labels import is_naming
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.regions import regions
from dtp_xl.sheets.view import Content, View

TITLE_REACH = 3
FARTHEST = 60  # lines between a frame and labels that it borrows
SHORTEST_PAGE = 12  # rows; a header that is repeated sooner is no page break


def find_frames(view: View, given: Sequence[Area] = ()) -> list[Frame]:
    """Nothing outside one of the `given` ranges is joined to the rows inside it."""
    frames = [frame for box in regions(view) for frame in frames_in(view, box)]
    frames = _joined(frames, given)
    if len(frames) > 1:
        loose = {frame.top: frame.loose for frame in sorted(frames, key=lambda one: -one.loose)}
        joined = (frame.across for frame in _joined([frame.across for frame in frames]))
        frames = [replace(frame, loose=loose.get(frame.top, frame.loose)) for frame in joined]
    frames = _without_covered(with_leading_lines(frames))
    frames = [part for frame in frames for part in _parted_at_title(frame)]
    frames.sort(key=lambda frame: (frame.top, frame.columns[0]))
    frames = [frame if frame.labels and frame.headers else _completed(frame) for frame in frames]
    last_rows = defaultdict(list)
    for frame in frames:
        own = [*frame.labels, int(frame.columns[0]), int(frame.columns[-1])]
        for row in frame.rows[-TITLE_REACH:].tolist():
            last_rows[row].append(range(min(own), max(own) + 1))
    return [
        replace(without_repeated_headers(frame), title=frame.title or title_of(frame, last_rows))
        for frame in frames
    ]


def _without_covered(frames: list[Frame]) -> list[Frame]:
    """A join can take in the cells of a piece without labels, such as a corner with its total."""
    whole = [frame for frame in frames if frame.labels and frame.headers]
    if not whole or all(frame.labels for frame in frames):
        return frames
    first = np.array([(frame.top, frame.columns[0]) for frame in whole])
    last = np.array([(frame.rows[-1], frame.columns[-1]) for frame in whole])

    def is_covered(piece: Frame) -> bool:
        corner = piece.top, piece.columns[0]
        around = (whole[k] for k in np.flatnonzero(((first <= corner) & (last >= corner)).all(1)))
        return any(
            np.isin(piece.rows, one.rows).all() and np.isin(piece.columns, one.columns).all()
            for one in around
        )

    return [frame for frame in frames if frame.labels or not is_covered(frame)]


def _parted_at_title(frame: Frame) -> list[Frame]:
    """A header such as "Cost from plant to store" that runs on over columns without any."""
    if len(frame.headers) != 1 or len(frame.labels) > 1:
        return [frame]
    blank = np.flatnonzero(frame.view.roles[frame.headers[0], frame.columns] == Content.BLANK)
    if not blank.size or not blank[0] or blank[-1] - blank[0] >= blank.size:
        return [frame]
    before, own, after = np.split(frame.columns, [blank[0] - 1, blank[-1] + 1])
    if frame.hint(own[0]) not in PRICES or not all(map(frame.hint, [*before, *after])):
        return [frame]
    grid = replace(frame, columns=own, headers=(), title=frame.header(own[0]))
    return [grid, *(replace(frame, columns=side) for side in (before, after) if side.size)]


@dataclass(eq=False)
class _Growing:
    """A frame, and the pieces that have been found to go on from it."""

    frame: Frame
    pieces: list[Ints]
    labels: set[tuple[str, ...]] | None = None

    def finished(self) -> Frame:
        if len(self.pieces) == 1:
            return self.frame
        return replace(self.frame, rows=np.concatenate(self.pieces), loose=int(self.pieces[1][0]))


def _joined(frames: list[Frame], given: Sequence[Area] = ()) -> list[Frame]:
    found: list[_Growing] = []
    lowest: dict[int, _Growing] = {}  # per column, the last frame in it
    for frame in sorted(frames, key=lambda frame: frame.top):
        upper = lowest.get(int(frame.columns[0])) or lowest.get(int(frame.columns[-1]))
        between = (lowest[column] for column in upper.frame.columns.tolist()) if upper else ()
        parted = any(one is not upper and one.frame.labels and one.frame.headers for one in between)
        if upper and given:
            sides = upper.frame.cells.area, frame.cells.area
            parted |= any(bool(a.overlap(sides[0])) != bool(a.overlap(sides[1])) for a in given)
        if upper and not parted and (rows := _going_on(upper, frame)) is not None:
            upper.pieces.append(rows)
            if not upper.frame.labels:
                upper.frame = replace(upper.frame, labels=frame.labels)
            continue
        found.append(_Growing(frame, [frame.rows]))
        lowest.update(dict.fromkeys(frame.columns.tolist(), found[-1]))
    return [one.finished() for one in found]


def _going_on(growing: _Growing, lower: Frame) -> Ints | None:
    """The rows that the lower frame adds to the upper, if it is more of the same table."""
    upper, view, last = growing.frame, lower.view, int(growing.pieces[-1][-1])
    own = np.array([*upper.labels, *upper.columns.tolist()])
    if lower.top <= last or not set(lower.columns.tolist()) <= set(own.tolist()):
        return None
    if _are_parameters(lower):
        return None
    rows = lower.rows
    repeats = bool(lower.headers and upper.headers) and all(
        view.key(lower.headers[-1], column) == view.key(upper.headers[-1], column)
        for column in own[:30].tolist()
    )
    if lower.headers and not repeats:
        if _is_row_of(upper, lower.headers[-1]) and _are_alike(upper, last, lower.top):
            rows = np.append(lower.headers[-1], rows)
        elif not _are_remarks(lower):
            return None
    between = np.arange(last + 1, lower.headers[0] if repeats else rows[0])
    titles = between[is_wordy(view.roles[between[:, None], own]).any(axis=1)]
    listed = len(upper.labels) > 1
    if between.size > REACH + titles.size and not (listed or repeats):
        return None
    is_short = sum(map(len, growing.pieces)) < SHORTEST_PAGE
    if rows.size == 1 and not listed and is_short and _has_the_header_again(upper, lower):
        return None  # a list of its own, such as a plan's sums
    piece = replace(upper, rows=rows)
    if not upper.labels:  # a line of amounts, beyond a gap
        fits = is_figure(piece.cells.roles).sum(axis=1) * 2 > upper.columns.size
        aside = max(lower.labels, default=-1) < upper.columns[0]
        line = (rows.size == 1 or bool(lower.labels)) and aside and upper.columns.size > 1
        return rows if line and fits.all() and not titles.size and not repeats else None
    if rows.size == 1 and not listed and _is_result(piece):
        return None
    labelled = view.roles[rows[:, None], upper.labels] != Content.BLANK
    full = 2 * (piece.cells.roles != Content.BLANK).sum(axis=1) >= upper.columns.size + (
        upper.columns.size > 2
    )
    if not labelled.any():  # under a header of its own, it is a list of its own
        is_line = rows.size == 1 and full[0] and upper.columns.size > 1
        return rows if is_line and not titles.size and not repeats else None
    if not (full | (labelled.all(axis=1) & listed)).any() or (
        listed and not labelled[:, -1].any() and not hint_of(view.wording(rows[0], upper.labels[0]))
    ):
        return None
    is_one_figure = (piece.cells.roles != Content.BLANK).sum(axis=1).max() == 1 < upper.columns.size
    captions = (lower.across.caption(row) for row in rows[:30].tolist())
    is_amount = (
        hint_of(text) in AMOUNTS - {Hint.CAPACITY} or words.is_only(text, words.CAPTION)
        for text in captions
    )
    if is_one_figure and between.size and not listed and not any(is_amount):
        return None  # settings under a table of two columns
    texts = [view.label(row, column) for row in titles.tolist() for column in own[:3].tolist()]
    titled = [text for text in texts if text and not text.casefold().startswith("page")]
    if titled and (any(map(hint_of, titled)) or (repeats and titled != [title_of(upper)])):
        return None
    if growing.labels is None:
        growing.labels = upper.label_tuples(upper.top)
    labels = piece.label_tuples(upper.top)
    if 2 * len(labels & growing.labels) >= len(labels) and (len(labels) > 1 or not listed):
        return None
    growing.labels |= labels
    return rows


def _has_the_header_again(upper: Frame, lower: Frame) -> bool:
    """Over the figures, whatever stands over the labels."""
    columns = upper.columns[:30].tolist()
    is_headed = bool(upper.headers and lower.headers) and len(columns) > 1
    return is_headed and all(upper.header(column) == lower.header(column) for column in columns)


def _is_row_of(frame: Frame, row: int) -> bool:
    """Whether a supposed header has a list's own labels or a number, and so is one of its rows."""
    if len(frame.labels) < 2 or not frame.headers:
        return False
    view, own = frame.view, frame.rows[-5000:, None]
    same = [
        array[own, frame.labels] == array[row, frame.labels] for array in (view.kinds, view.values)
    ]
    known = (same[0] & same[1]).any(axis=0) & (view.roles[row, frame.labels] != Content.BLANK)
    return bool(
        known.any() or np.isin(view.roles[row, frame.columns], (Content.NUMBER, Content.MARK)).any()
    )


def _are_alike(frame: Frame, row: int, other: int) -> bool:
    """Whether two rows have numbers for the same ones of their labels."""
    numeric = frame.view.roles[np.array([[row], [other]]), frame.labels] == Content.NUMBER
    return bool((numeric[0] == numeric[1]).all())


def _are_parameters(frame: Frame) -> bool:
    """Captions with a figure each, such as "Rate per km" and "Loading fee"."""
    if frame.columns.size > 1 or frame.headers or frame.rows.size > 30:
        return False
    texts = [frame.across.caption(row) for row in frame.rows.tolist()]
    return any(
        hint in PRICES | {Hint.CHARGE} or (hint and words.mentions(text, words.LANE))
        for text, hint in zip(texts, map(hint_of, texts), strict=True)
    )


def _is_result(row: Frame) -> bool:
    """Whether a lone row beyond a gap is worked out from the table, as its cost is."""
    hint = row.across.hint(row.top)
    formula = row.view.formula(row.top, row.columns[-1]).upper()
    colon = row.across.header(row.top).endswith(":")
    return hint not in AMOUNTS and (
        "*" in formula or "PRODUCT" in formula or (colon and hint in PRICES)
    )


def _are_remarks(frame: Frame) -> bool:
    """Whether its supposed header says nothing about its numbers, as a note at their side."""
    return not any(frame.header(column) for column in frame.columns.tolist())


def _completed(frame: Frame) -> Frame:
    """With borrowed labels. A caption that stands apart from its row can be on two lines."""
    found = _borrowing(_borrowing(frame).across).across
    is_apart = frame.rows.size == 1 and bool(frame.headers) and not frame.labels
    if is_apart and found.corner and not is_naming(found.corner):
        return replace(found, is_wrapped=found.headers[-1] == found.top - 1)
    return found


def _borrowing(frame: Frame) -> Frame:
    """With the nearest header above that labels its columns, if it has none of its own."""
    view, blank = frame.view, 0
    if frame.headers:
        return frame
    for row in range(frame.top - 1, max(0, frame.top - FARTHEST), -1):
        roles = view.roles[row, frame.columns]
        if 3 * is_wordy(roles).sum() > 2 * roles.size:
            return replace(frame, headers=_lines(frame, row)) if _heads_just(frame, row) else frame
        blank = (
            0
            if view.roles[row, max(0, frame.columns[0] - 3) : frame.columns[-1] + 2].any()
            else blank + 1
        )
        if blank > REACH:
            break
    return frame


def _lines(frame: Frame, row: int) -> tuple[int, ...]:
    """The header with the row above it, if every one of its captions is on two lines."""
    above = is_wordy(frame.view.roles[row - 1, frame.columns])
    if frame.view.swapped or not above.all():
        return (row,)
    is_short = len(frame.view.label(row - 1, frame.columns[0]).split()) < 3  # or else a title
    return (row - 1, row) if above.size > 1 or (is_short and frame.labels) else (row,)


def _heads_just(frame: Frame, row: int) -> bool:
    """Whether a row of text labels these columns, and is no title or part of a longer header."""
    view, columns = frame.view, frame.columns
    if columns.size == 1:
        in_a_list = view.roles[row, columns[0] + 1] and view.roles[row - 1, columns[0]]
        return not (in_a_list or view.roles[row + 1 : frame.top, columns[0]].any())
    beyond = view.wording(row, columns[-1] + 1)
    texts = [view.wording(row, column).casefold() for column in columns[:50].tolist()]
    longer = (
        bool(beyond) and not hint_of(beyond) and is_figure(view.roles[row + 1, columns[-1] + 1])
    )
    past_numbers = is_figure(view.roles[row + 1 : frame.top, columns[0]]).any()
    captions = all(hint_of(text) not in (Hint.NONE, Hint.DATED) for text in texts)
    return len(set(texts)) == len(texts) and not longer and not (captions and past_numbers)


def title_of(frame: Frame, taken: Mapping[int, Sequence[range]] | None = None) -> str:
    """The nearest line of text above. `taken` has the columns of other tables, by their rows."""
    view, first = frame.view, int(frame.columns[0])
    top = min([frame.top, *(line for line in frame.headers if frame.top - line <= REACH)])
    left = min([first, *(column for column in frame.labels if first - column <= REACH + 1)])
    columns = np.arange(max(left - (not frame.labels), 1), frame.columns[-1] + 1)[:12]
    for row in range(top - 1, max(0, top - 1 - TITLE_REACH), -1):
        roles = view.roles[row, columns]
        filled, figures = columns[roles != Content.BLANK].tolist(), columns[is_figure(roles)]
        spans = [own for own in (taken or {}).get(row, ()) if len(own) > 2]
        in_table = any(column in own for own in spans for column in filled)
        headed = figures.size == 1 and view.roles[row - 1, figures[0]]
        if in_table or headed or figures.size > 1 or len(filled) > 4:
            break
        text = " ".join(view.label(row, column) for column in filled)
        if figures.size and hint_of(text) not in (Hint.NONE, Hint.DATED):
            break  # a caption with its own figure
        if text and text.casefold().strip(": ") not in ("to", "from"):
            text = _with_first_line(view, row, columns, text)
            return text if hint_of_title(text) else _caption_above(view, row, columns) or text
    return ""


def _with_first_line(view: View, row: int, columns: Ints, text: str) -> str:
    """A few words that start in lower case go on from a few directly above them."""
    above, own = view.roles[row - 1, columns], view.roles[row, columns]
    if not text[0].islower() or np.count_nonzero(own) > 1 or (above != own).any():
        return text
    lines = view.label(row - 1, columns[own.argmax()]), text
    return " ".join(lines) if all(len(line.split()) < 4 for line in lines) else text


def _caption_above(view: View, row: int, columns: Ints) -> str:
    """A short caption that a remark or two part from its table."""
    for above in range(row - 1, max(0, row - 3), -1):
        (filled,) = np.nonzero(view.roles[above, columns])
        if filled.size != 1 or view.roles[above, columns[filled[0]]] != Content.TEXT:
            break
        text = view.wording(above, columns[filled[0]])
        if hint_of(text) not in VAGUE and len(text.split()) <= 4:
            return text
    return ""
