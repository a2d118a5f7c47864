"""Figures for routes that are spread over a list's columns: "Cost to Derby", "Cost to York"."""

import re
from collections import Counter

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import PRICES, hint_of
from dtp_xl.reading.tables.axes import line_table, row_axes
from dtp_xl.reading.tables.frame import Frame
from dtp_xl.reading.tables.sides import KnownLabels, is_tableau
from dtp_xl.reading.tables.table import Table, TableAxis, place_of
from dtp_xl.reading.tables.totals import without_remarks, without_totals
from dtp_xl.reading.units.vocabulary import MONEY
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Cells

MOST_COLUMNS = 500
_GAP = re.compile(r"[\s_:>-]+")
_UNIT = re.compile(r"\s*[(\[][^)\]]*[)\]]$")


def as_spread_costs(frame: Frame, known: KnownLabels) -> list[Table] | None:
    """Only if another table has those places."""
    if len(frame.headers) != 1 or not frame.labels or frame.columns.size > MOST_COLUMNS:
        return None
    parted = {c: own for c in frame.columns.tolist() if (own := _parted(frame.header(c), known))}
    counts = Counter(caption for caption, _ in parted.values())
    captions = [text for text in counts if _is_of_routes(text, counts[text])]
    if not captions or is_tableau(frame):
        return None
    block = frame
    frame, left_out = without_totals(without_remarks(frame, known.anywhere))
    axes, tables = row_axes(frame, frame.rows), []
    for caption in captions:
        places = {column: label for column, (text, label) in parted.items() if text == caption}
        columns, labels = np.array(list(places)), list(places.values())
        line = Cells.line(frame.view.across, columns, frame.headers[0])
        name = "From" if words.mentions(caption, words.FROM) else "To"
        items = np.arange(columns.size)[None, :]
        across = TableAxis(
            name, [*map(label_key, labels)], labels, items, line, place_of(line.view, columns)
        )
        cells = Cells(frame.view, frame.rows, columns)
        tables.append(
            Table(
                "grid",
                cells,
                (*axes, across),
                caption,
                frame.title,
                hint_of(caption),
                block,
                left_out=left_out,
            )
        )
    rest = (c for c in frame.columns.tolist() if c not in parted or parted[c][0] not in captions)
    return [*tables, *(line_table(frame, frame.rows, c, axes, block, "list") for c in rest)]


def _is_of_routes(caption: str, count: int) -> bool:
    is_directed = words.mentions(caption, words.FROM | words.TO)
    return (is_directed and (count > 1 or bool(hint_of(caption)))) or (
        count > 1 and hint_of(caption) in PRICES
    )


def _parted(header: str, known: KnownLabels) -> tuple[str, str] | None:
    """Its caption, and the longest end of it that is a place in a list."""
    unit = _UNIT.search(header)
    text = header[: unit.start()] if unit else header
    if known.listed(label_key(header)):
        return None
    for gap in _GAP.finditer(text):
        end = text[gap.end() :]
        for place in (end, end.replace("_", " ")):
            is_name = bool(place) and not place.isdecimal() and place.casefold() not in MONEY
            if gap.start() and is_name and known.listed(label_key(place)):
                return text[: gap.start()] + (unit[0] if unit else ""), place
    return None
