"""Which of the user's cells are about which items, so that a what-if can start from a selection."""

import base64
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.page.offers import Offers, groups_in
from dtp_xl.recipe.locate.labels import Labels
from dtp_xl.sheets.cells import CellType, Sheet
from dtp_xl.sheets.view import Cells, View

Block = dict[str, Any]


def offer_cells(offers: Offers) -> list[Block]:
    """Figures come before labels, since a cell can be both."""
    if not offers.located.tables:
        sheets = offers.maker.reading.book.sheets
        return [block for sheet in sheets for block in _labels_anywhere(offers, sheet)]
    return [*_figures(offers), *_labels(offers), *_groups(offers)]


def _figures(offers: Offers) -> Iterator[Block]:
    for place, table in enumerate(offers.located.tables):
        verb = offers.verb_of(table)
        if verb is None or table.role == "coordinates":  # those are not the distances themselves
            continue
        for piece in table.pieces:
            if piece.cells and piece.size and piece.value is None and not piece.is_mirror:
                items = dict(zip(piece.over, piece.items, strict=True))
                yield _block(piece.cells, items) | {"verb": verb, "table": place}


def _labels(offers: Offers) -> Iterator[Block]:
    lines = {
        (k, line.area, line.roles.size): line
        for piece in offers.located.pieces
        for k, own in zip(piece.over, piece.lines, strict=False)
        for line in own
        if line.roles.size and not piece.is_mirror
    }
    for (k, _, _), line in lines.items():
        yield from _of_labels(offers, k, line)


def _of_labels(offers: Offers, k: int, line: Cells) -> Iterator[Block]:
    labels = Labels.of_cells(line, (line.rows.size, line.columns.size))
    known = np.array([*(offers.maker.items.item(k, text) for text in labels.texts), -1])
    if (known >= 0).any():
        yield _block(line, {k: known[labels.items]})


def _labels_anywhere(offers: Offers, sheet: Sheet) -> Iterator[Block]:
    """A Solver model has no tables, so its labels are known by their texts."""
    view, is_text = View(sheet), sheet.kinds == CellType.TEXT
    for column in np.flatnonzero(is_text.any(axis=0)).tolist():
        line = Cells.line(view, np.flatnonzero(is_text[:, column]), column)
        for k in offers.located.base:
            yield from _of_labels(offers, k, line)


def _groups(offers: Offers) -> Iterator[Block]:
    for place, category in enumerate(offers.categories):
        for column in category.columns:
            if (cells := column.values.cells) is not None:
                yield _block(cells, {place: groups_in(column, category.labels)[:, None]})


def _block(cells: Cells, items: Mapping[int, Ints]) -> Block:
    """Each category's items broadcast to the cells, so a step along an axis of one item is 0."""
    arrays = {k: np.atleast_2d(own) for k, own in items.items()}
    if cells.view.swapped:
        cells, arrays = cells.across, {k: own.T for k, own in arrays.items()}
    sheet = cells.view.sheet
    labels = []
    for category, own in arrays.items():
        height, width = own.shape
        steps = width if height > 1 else 0, 1 if width > 1 else 0
        labels.append({"category": category, "items": _packed(own), "steps": steps})
    return {
        "sheet": sheet.name,
        "rows": _packed(sheet.rows[cells.rows]),
        "columns": _packed(sheet.columns[cells.columns]),
        "labels": labels,
        "verb": None,
        "table": None,
    }


def _packed(figures: Ints) -> str:
    """A list can have a million rows, which would be slow as JSON."""
    return base64.b64encode(figures.astype("<i4").tobytes()).decode()
