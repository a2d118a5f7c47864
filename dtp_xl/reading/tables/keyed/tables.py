"""The tables of a workbook's lists, each with just the axes that tie it to others."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.core.clock import Clock
from dtp_xl.reading.dimensions import distinct_rows
from dtp_xl.reading.hints import AMOUNTS, VAGUE, Hint, hint_of, hint_of_title
from dtp_xl.reading.tables.axes import is_a_row_number, with_context
from dtp_xl.reading.tables.frame import is_figure
from dtp_xl.reading.tables.keyed.links import Links, is_identifier
from dtp_xl.reading.tables.keyed.lists import Column, Listing, lists_on
from dtp_xl.reading.tables.lanes import with_direct_lanes, with_lanes_parted
from dtp_xl.reading.tables.only import Filter
from dtp_xl.reading.tables.periods import with_periods_matched
from dtp_xl.reading.tables.table import Table, TableAxis, read_axis
from dtp_xl.reading.tables.totals import LeftOut
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.values import holding
from dtp_xl.sheets.view import Cells, Content, View

MOST_TOTALS = 500  # rows of a list that are tried as one
# An export has a few keys and a few figures in each list. More are statistics, or the like.
MOST_AXES, MOST_FIGURES, MOST_TABLES = 6, 15, 150


def keyed_tables(views: Iterable[View], clock: Clock, only: Filter) -> list[Table]:
    lists = [one for view in views for one in lists_on(view)]
    links = Links(lists)
    whole = [_without_totals(one, links) for one in lists]
    kept = [(_filtered(one, only), one, left_out) for one, left_out in whole]
    kept = [own for own in kept if own[0].rows.size]
    links, tables = Links([one for one, _, _ in kept]), list[Table]()
    for listing, unfiltered, left_out in kept:
        is_filtered = listing is not unfiltered
        clock.check(f"Reading {listing.view.sheet.name}")
        own = _tables(listing, links)
        tables += [replace(one, left_out=left_out, is_filtered=is_filtered) for one in own]
    return with_periods_matched(with_direct_lanes(tables)) if len(tables) <= MOST_TABLES else []


def _filtered(listing: Listing, only: Filter) -> Listing:
    """Without the rows of other scenarios, or the like."""
    for column in listing.columns:
        name = label_key(column.header)
        if wanted := {label_key(value) for own, value in only.pairs if label_key(own) == name}:
            cells = replace(column.cells, rows=listing.rows)
            is_kept = holding(cells, list(wanted))[:, 0]
            span = np.array([one.place for one in listing.columns])
            only.dropped += [cells, Cells(listing.view, listing.rows[~is_kept], span)]
            listing = listing.with_rows(listing.rows[is_kept])
    return listing


def _without_totals(listing: Listing, links: Links) -> tuple[Listing, LeftOut]:
    """A total has no label that is a key, and adds up: since the last one, or from the top."""
    view, rows = listing.view, listing.rows
    keys = [column for column in listing.columns if links.is_key(column)]
    figures = [c.place for c in listing.columns if c.has_figures and c not in keys]
    if not figures:
        return listing, []
    is_odd = np.arange(rows.size) == rows.size - 1
    for column in keys:
        is_odd |= column.axis.items[:, 0] < 0
    cells, kept, start = Cells(view, rows, np.array(figures)), np.ones(rows.size, bool), 0
    numbers, stated = cells.numbers, cells.roles == Content.NUMBER
    for place in np.flatnonzero(is_odd)[:MOST_TOTALS].tolist():
        labels = (view.key(rows[place], column.place) for column in keys)
        if keys and all(label and links.is_known(label, listing) for label in labels):
            continue
        for first in (start, 0):
            above = numbers[first:place][kept[first:place]]
            fits = np.isclose(above.sum(axis=0), numbers[place])[stated[place]]
            if len(above) > 1 and numbers[place].any() and 2 * fits.sum() >= max(fits.size, 1):
                kept[place], start = False, place + 1
    span = np.array([column.place for column in listing.columns])
    left_out = [(Cells(view, rows[[p]], span).area, _TOTAL) for p in np.flatnonzero(~kept)]
    return listing.with_rows(rows[kept]) if left_out else listing, left_out


_TOTAL = "a total that adds up"


def _tables(listing: Listing, links: Links) -> Iterator[Table]:
    keys = {column.place for column in listing.columns if links.is_key(column)}
    across = {column.place for column in links.items_across(listing)} - keys
    margin, across = _row_of_amounts(listing, across, keys, links)
    whole = listing
    if margin in listing.rows:
        listing = listing.with_rows(listing.rows[:-1])
    view, rows = listing.view, listing.rows
    rest = [column for column in listing.columns if column.place not in across]
    figures = [c for c in rest if c.has_figures and c.place not in keys]
    figures = [column for column in figures if not is_identifier(column, listing)]
    axes = _axes([column for column in rest if column not in figures], keys)
    if not 0 < len(axes) <= MOST_AXES or len(figures) > MOST_FIGURES:
        return
    axes = with_lanes_parted(axes, lambda key: links.is_known(key, whole))
    shape = "route list" if len(axes) > 1 else "list"
    lines = [
        Table(shape, c.cells, axes, c.header, listing.title, hint_of(c.header), whole)
        for c in figures
    ]
    if not across:
        yield from with_context(lines)
        return
    columns = [column for column in listing.columns if column.place in across]
    cells = Cells(view, rows, np.array([column.place for column in columns]))
    along = read_axis(view.across, cells.columns, columns[0].header_row)
    corner = listing.columns[0].header if hint_of(listing.columns[0].header) else ""
    title = _spanning(columns[0]) or listing.title
    hints = (hint_of(corner), *map(hint_of_title, (title, *view.sheet.context)))
    hint = next((own for own in hints if own not in VAGUE | {Hint.IDENTIFIER}), Hint.NONE)
    if margin is not None and hint in AMOUNTS:
        hint = Hint.NONE  # it is about the whole sheet
    shape = "pivot" if len(axes) > 1 else "grid"
    yield Table(shape, cells, (*axes, along.across), corner, title, hint, whole)
    sums = cells.numbers.sum(axis=1, keepdims=True)
    for line in lines:
        adds_up = bool(np.allclose(line.cells.numbers, sums))
        yield replace(line, title="", adds_up=adds_up, is_margin=margin is not None)
    if margin is not None:
        caption = view.label(margin, listing.columns[0].place)
        own = Cells.line(view.across, cells.columns, margin)
        yield Table("list", own, (along,), caption, "", hint_of(caption), whole, is_margin=True)


def _spanning(column: Column) -> str:
    """What stands over the first header of a grid is about all its columns."""
    view, row = column.cells.view, column.header_row - 1
    return view.label(row, column.place) if view.roles[row, column.place] == Content.TEXT else ""


def _row_of_amounts(
    listing: Listing, across: set[int], keys: set[int], links: Links
) -> tuple[int | None, set[int]]:
    """A row beneath that has figures for some columns only; and those, which are then a grid."""
    view, last = listing.view, int(listing.rows[-1])
    figures = np.array([c.place for c in listing.columns if c.has_figures and c.place not in keys])
    labels = (view.key(last, column.place) for column in listing.columns)
    is_item = any(links.is_known(label, listing) for label in labels if not label.isdigit())
    for row in filter(None, [listing.footer, last * (listing.rows.size > 2 and not is_item)]):
        filled: Ints = figures[is_figure(view.roles[row, figures])] if figures.size else figures
        if filled.size < 2 or (across and set(filled.tolist()) != across):
            continue
        is_run = filled[-1] - filled[0] == filled.size - 1
        if (across and row == listing.footer) or (is_run and filled.size < figures.size):
            return row, set(filled.tolist())
    return None, across


def _axes(labels: Sequence[Column], keys: set[int]) -> tuple[TableAxis, ...]:
    """The keys, and any further column that it takes to tell rows apart, other than an ID."""
    labels = [column for column in labels if column.axis.size]
    if (
        len(labels) > 1
        and labels[1].place in keys
        and is_a_row_number(labels[0].axis, labels[1].axis)
    ):
        labels = labels[1:]
    chosen = [column for column in labels if column.place in keys]
    chosen = [column for column in chosen if column.axis.size > 1] or chosen
    others = [column for column in labels if column not in chosen]
    for column in sorted(others, key=lambda one: (one.has_figures, one.axis.size)):
        own = [one.axis for one in chosen]
        is_full = bool((column.axis.items >= 0).all())
        is_needed = distinct_rows([*own, column.axis]) > distinct_rows(own)
        if is_full and is_needed and not (chosen and column.is_unique):
            chosen.append(column)
    axes: list[TableAxis] = []
    for column in sorted(chosen, key=lambda one: one.place):
        if not any(np.array_equal(column.axis.items, axis.items) for axis in axes) or (
            column.axis.size < column.cells.rows.size
            and not any(column.axis in axis.twins for axis in axes)
        ):
            twins = (
                other.axis
                for other in labels
                if other is not column and np.array_equal(other.axis.items, column.axis.items)
            )
            axes.append(replace(column.axis, twins=tuple(twins)))
    return tuple(axes)
