"""One amount spread over a column for each product: "Demand steel", "Demand glass"."""

import re
from dataclasses import replace

from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, hint_of, is_dated
from dtp_xl.reading.tables.axes import line_table
from dtp_xl.reading.tables.frame import Frame
from dtp_xl.reading.tables.grid import as_grid
from dtp_xl.reading.tables.sides import KnownLabels
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.text import label_key

MOST_COLUMNS = 60
_CAPTION = words.SUPPLY | words.DEMAND | words.CAPACITY | words.AMOUNT | {"of", "for"}


def spread_items(frame: Frame) -> dict[int, str]:
    """By column, what is left of the headers of one amount without the words for it."""
    if len(frame.headers) != 1 or not frame.labels or frame.columns.size > MOST_COLUMNS:
        return {}
    headers = {column: frame.caption(column) for column in frame.columns.tolist()}
    own = {column: text for column, text in headers.items() if hint_of(text) in AMOUNTS}
    if len(own) < 2 or len(set(map(hint_of, own.values()))) > 1 or any(map(is_dated, own.values())):
        return {}
    items = {column: _item_in(text) for column, text in own.items()}
    named = all(item and not hint_of(item) for item in items.values())
    return items if named and len(set(items.values())) == len(items) else {}


def _item_in(header: str) -> str:
    parts = re.split(r"[\s_:,]+|-(?!\d)", re.sub(r"[(\[](?:t|kg|\w+s)[)\]]", "", header))
    return " ".join(part.strip("()[]") for part in parts if part.casefold() not in _CAPTION).strip()


def as_spread_amounts(frame: Frame, known: KnownLabels) -> list[Table] | None:
    """Only if another table has those items; or else the columns are versions, and a question."""
    items = spread_items(frame)
    headers = [label_key(frame.header(column)) for column in items]
    if not items or any(map(known.listed, headers)) or frame.across.hint(frame.rows[-1]) in AMOUNTS:
        return None
    if not all(known.anywhere(label_key(item)) for item in items.values()):
        return None
    own = frame.columns[[column in items for column in frame.columns.tolist()]]
    every_column = replace(known, listed=set(headers).__contains__)
    grid = as_grid(replace(frame, columns=own), every_column)[0]
    labels = [items[column] for column in grid.cells.columns.tolist()]
    axis = replace(grid.axes[-1], keys=[*map(label_key, labels)], labels=labels, name="")
    hint = hint_of(frame.header(int(own[0])))
    axes = (*grid.axes[:-1], axis)
    spread = replace(grid, axes=axes, caption=hint.capitalize(), hint=hint, block=frame)
    rest = (column for column in frame.columns.tolist() if column not in items)
    lines = (line_table(frame, grid.cells.rows, c, axes[:-1], frame, "list") for c in rest)
    return [spread, *lines]
