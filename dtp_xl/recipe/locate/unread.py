"""What the entries leave unread in their lists. Several can share a list, so it takes them all."""

from collections.abc import Iterator, Sequence

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.recipe.catalogue import MARK, ROLES
from dtp_xl.recipe.locate.block import Block, Extent
from dtp_xl.recipe.locate.labels import Labels
from dtp_xl.recipe.located import Located
from dtp_xl.recipe.recipe import LOOKUP, Entry, as_list, nearest, text_of
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, Content
from dtp_xl.wording import listing

MOST_NAMED = 4


def passed_cells(blocks: Sequence[Block]) -> list[Cells]:
    """Those that are accounted for without giving a figure: headers, conditions and dropped rows.

    A row that one entry drops and another keeps is in use, so its other cells are not among them.
    """
    found = [cells for block in blocks for cells in block.beside.values()]
    for own in (block.extent for block in blocks if block.extent):
        is_used = _is_kept_by_any(own, blocks)
        found += [
            *own.conditions,
            Cells(own.view, own.rows[:1] - 1, own.span),
            Cells(own.view, own.rows[~is_used], own.span),
            Cells(own.view, own.rows[is_used & ~own.is_kept], own.columns),
        ]
    return [cells for cells in found if cells.roles.size]


def unread_notes(blocks: Sequence[Block], known: Located, ignored: Sequence[Area]) -> Iterator[str]:
    """A recipe that lists its items must not lose one in silence when the list grows."""
    for block in blocks:
        if block.extent is None:
            continue
        if "across" in block.entry.keys:
            yield from _unread_columns(block.entry, block.extent, blocks, known, ignored)
        yield from _unread_rows(block.entry, block.extent, blocks, ignored)


def _is_kept_by_any(own: Extent, blocks: Sequence[Block]) -> Bools:
    is_kept = own.is_kept.copy()
    for other in (block.extent for block in blocks if not is_kept.all()):
        if other and other.view is own.view and np.isin(other.columns, own.span).any():
            is_kept |= np.isin(own.rows, other.rows[other.is_kept])
    return is_kept


def _has_figure(entry: Entry, cells: Cells, ignored: Sequence[Area]) -> Bools:
    """One that the entry could have read, and that the user has not set aside."""
    has_texts = entry.role == LOOKUP or ROLES[entry.role].blank is MARK or "value" in entry.keys
    found = cells.roles != Content.BLANK if has_texts else cells.roles == Content.NUMBER
    for area in (area for area in ignored if area.sheet == cells.view.sheet.name and found.size):
        found &= ~cells.within(area)
    return np.asarray(found)


def _other_columns(own: Extent, blocks: Sequence[Block]) -> Ints:
    """Those of its list that have a header, and that no entry reads."""
    sheet = own.view.sheet
    columns = own.span[own.view.roles[own.rows[0] - 1, own.span] != Content.BLANK]
    columns = np.setdiff1d(columns, own.columns)
    for block in blocks if columns.size else ():
        lines = [block.cells, *block.beside.values(), *(one.cells for one in block.labels.values())]
        for read in (*filter(None, lines), *(block.extent.conditions if block.extent else ())):
            down, along = read.view.sheet.rows[read.rows], read.view.sheet.columns[read.columns]
            if read.view.sheet.name == sheet.name and np.isin(down, sheet.rows[own.rows]).any():
                columns = columns[~np.isin(sheet.columns[columns], along)]
    return columns


def _unread_columns(
    entry: Entry, own: Extent, blocks: Sequence[Block], known: Located, ignored: Sequence[Area]
) -> Iterator[str]:
    view, top = own.view, int(own.rows[0]) - 1
    cells = Cells(view, own.rows[own.is_kept], _other_columns(own, blocks))
    columns = cells.columns[_has_figure(entry, cells, ignored).any(axis=0)].tolist()
    if not columns:
        return
    names = [f"{quoted(view.label(top, c))} in {view.cell(top, c)}" for c in columns[:MOST_NAMED]]
    axis, pattern = entry.keys["across"].strip().casefold(), entry.keys["columns"]
    cure = f"If that is a further {axis}, add it to columns."
    if pattern == "*":
        place = known.place_of(axis)
        labels = known.axes[place].labels[:5000] if place is not None else ()
        cure = f'"*" takes only a header that another entry has as a {axis}. '
        cure += nearest(view.label(top, columns[0]), labels)
    elif isinstance(pattern, str):
        cure = f"If that is a further {axis}, make its header fit {quoted(pattern)}."
    under = listing(names, MOST_NAMED, len(columns))
    yield f"{entry.label} leaves out the figures under {under}. {cure}".rstrip()


def _unread_rows(
    entry: Entry, own: Extent, blocks: Sequence[Block], ignored: Sequence[Area]
) -> Iterator[str]:
    """Where `where` lists the very labels of an axis."""
    headers = [text_of(header) for header in entry.by_axis("by").values()]
    where = entry.keys.get("where", {})
    for (header, wanted), line in zip(where.items(), own.conditions, strict=False):
        if header not in headers or len(where) > 1 or len(as_list(wanted)) < 2:
            continue
        cells = Cells(own.view, own.rows[~_is_kept_by_any(own, blocks)], own.figures)
        rows = cells.rows[_has_figure(entry, cells, ignored).any(axis=1)]
        labels = Labels.of_cells(Cells(own.view, rows, line.columns), (rows.size, 1))
        if names := [quoted(labels.texts[item]) for item in labels.in_order()]:
            yield (
                f"{entry.label} leaves out the rows of {listing(names, MOST_NAMED)} in "
                f"{line.area}. If they count, add them to where."
            )
