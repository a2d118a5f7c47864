"""Costs and margins in ranges that the user points to."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.errors import InputError
from dtp_xl.layouts.axes import Axis, read_level
from dtp_xl.layouts.captions import captions
from dtp_xl.layouts.draft import Block, Draft
from dtp_xl.layouts.lines import Margin, header_above
from dtp_xl.layouts.lists import Run, run_name
from dtp_xl.layouts.slices import item_in_captions
from dtp_xl.layouts.tables import REACH, Table
from dtp_xl.limits import check_size
from dtp_xl.reading import words
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.values import Fault, quoted
from dtp_xl.sheets.view import Cells, Role, View


class ShapeError(InputError):
    """The cost ranges are not slices of the shape that the margins call for."""


def given_draft(book: Book, costs: Sequence[Area], margins: Sequence[Area]) -> Draft:
    if len(margins) < 2:
        raise InputError("Give one margin range per dimension, at least two: rows, then columns.")
    check_size(0, len(margins))
    margins = [_within_use(book, area) for area in margins]
    sizes = [max(area.shape) for area in margins]
    costs = [area if area.size <= math.prod(sizes) else _within_use(book, area) for area in costs]
    check_size(sum(area.size for area in costs), len(margins))
    views = {}
    for sheet in book.sheets:
        if areas := [area for area in (*costs, *margins) if area.sheet == sheet.name]:
            views[sheet.name] = View(sheet.opened(areas))

    def cells(area: Area) -> Cells:
        view = views[area.sheet]
        rows, columns = view.sheet.span(area)
        return Cells(view, np.arange(rows.start, rows.stop), np.arange(columns.start, columns.stop))

    found = [_margin(cells(area)) for area in margins]
    shape = [margin.amounts.rows.size for margin in found]
    slices = [part for area in costs for part in _slices(cells(area), shape, found)]
    if len(slices) != math.prod(shape[2:]):
        raise ShapeError(
            f"The margins call for {math.prod(shape[2:])} slices of {shape[0]} × {shape[1]} costs, "
            f"but the cost ranges hold {len(slices)}. Give them all, and a margin per dimension."
        )
    draft = Draft(
        "given ranges", [_axis(m.labels, m.amounts.rows.size) for m in found], [], [], found
    )
    for k, side in enumerate((slices[0], slices[0].across)):
        _match_margin(draft, k, _axis(_labels_beside(side), shape[k]))
    lines = [captions(_as_table(part)) for part in slices]
    draft.captions = lines[0]
    for part, fixed in zip(slices, _slice_items(draft, lines), strict=True):
        down, across = _items(draft, 0, part), _items(draft, 1, part.across)
        draft.blocks.append(
            Block(part, [down[:, None], across[None], *(np.array([[i]]) for i in fixed)])
        )
    return draft


def _within_use(book: Book, area: Area) -> Area:
    """The area; or just its filled part, if it runs past the sheet's use as `B:B` does."""
    sheet = book.sheet(area.sheet)
    filled = sheet.filled(area) if sheet else None
    if sheet is None or filled is None:
        raise InputError(f"{area} is empty. Check the range and the sheet.", (area.sheet, area.a1))
    beyond = area.bottom > sheet.rows[-1] + 1 or area.right > sheet.columns[-1] + 1
    return filled if beyond or area.size > 100 * filled.size else area


def _is_text(cells: Cells) -> bool:
    roles = cells.roles
    return bool((roles == Role.TEXT).sum() > (roles == Role.NUMBER).sum())


def _margin(cells: Cells) -> Margin:
    """A row or a column of amounts, perhaps selected together with its labels and caption."""
    area = cells.area
    sides = (cells.across, cells) if cells.rows.size < cells.columns.size else (cells, cells.across)
    if (amounts := _amounts_in(sides[0]) or _amounts_in(sides[1])) is None:
        raise InputError(
            f"{area} is {area.shape[0]} × {area.shape[1]} cells, but a margin is one row or one "
            "column of amounts. Point to just the amounts.",
            (area.sheet, area.a1),
        )
    cells = amounts
    view, column = cells.view, int(cells.columns[0])
    first = view.label(cells.rows[0], column)
    if cells.rows.size > 1 and cells.roles[0, 0] == Role.TEXT and not any(map(str.isdigit, first)):
        cells = replace(cells, rows=cells.rows[1:])
    cells = _without_spacing(cells)
    labels = _labels_beside(cells, past_numbers=True)
    label_column = column if labels is None else int(labels.columns[0])
    margin = Margin(cells, header_above(view, cells.rows[0], column, label_column), labels=labels)
    if labels is not None and column - label_column <= 2:
        margin.name = run_name(Run(view, label_column, cells.rows, ""))
    for other in (column + 1, column - 1, column + 2):
        if other >= view.width:
            continue
        line = Cells.line(view, cells.rows, other)
        if 2 * (line.roles == Role.SENSE).sum() > line.roles.size and other < column + 2:
            margin.signs = line
            margin.reversed_signs = other > column and bool(view.formula(cells.rows[0], other + 1))
        header = header_above(view, cells.rows[0], other, label_column)
        if other > column and words.mentions(header, words.MAXIMUM) and words.is_caption(header):
            margin.ceilings = line if (line.roles == Role.NUMBER).any() else None
    return margin


def _amounts_in(cells: Cells) -> Cells | None:
    """The one column of amounts, among labels, signs and a Max."""
    if cells.columns.size == 1 or cells.columns.size > 4:
        return cells if cells.columns.size == 1 else None
    lines = [Cells.line(cells.view, cells.rows, column) for column in cells.columns.tolist()]
    figures = [
        line
        for line in lines
        if (line.roles == Role.NUMBER).any()
        and not (_is_text(line) and line is lines[0])
        and not words.mentions(cells.view.label(cells.rows[0], line.columns[0]), words.MAXIMUM)
    ]
    return figures[0] if len(figures) == 1 and _is_text(lines[0]) else None


def _without_spacing(cells: Cells) -> Cells:
    """Without the inner rows that are blank here and on both sides."""
    around = slice(max(0, cells.columns[0] - 2), cells.columns[-1] + 2)
    used = np.count_nonzero(cells.view.roles[cells.rows, around], axis=1) > 0
    used[[0, -1]] = True
    labelled = cells.view.roles[cells.rows[0], around.start : cells.columns[0]].any()
    return replace(cells, rows=cells.rows[used]) if labelled else cells


def _slices(cells: Cells, shape: list[int], margins: list[Margin]) -> list[Cells]:
    area = cells.area
    for side in (0, 1):
        cells = cells.across
        fits = cells.rows.size % shape[1 - side] == 0
        if not fits and _is_text(replace(cells, rows=cells.rows[:1])):
            cells = replace(cells, rows=cells.rows[1:])
        if cells.rows.size % shape[1 - side]:
            cells = _without_spacing(cells)
    if cells.columns.size != shape[1] or not cells.rows.size or cells.rows.size % shape[0]:
        first, second = (margin.amounts.area for margin in margins[:2])
        raise ShapeError(
            f"{area} is {area.shape[0]} × {area.shape[1]} cells, but the margins {first} and "
            f"{second} call for {shape[0]} × {shape[1]}. Give the margin of the rows first, then "
            "that of the columns.",
            (area.sheet, area.a1),
        )
    return [replace(cells, rows=rows) for rows in cells.rows.reshape(-1, shape[0])]


def _labels_beside(cells: Cells, past_numbers: bool = False) -> Cells | None:
    view, gap = cells.view, 0
    for column in range(int(cells.columns[0]) - 1, 0, -1):
        line = Cells.line(view, cells.rows, column)
        if line.roles.all() and (line.roles == Role.TEXT).any():
            return line
        headed = view.roles[cells.rows[0] - 1, column] != Role.BLANK
        gap = 0 if line.roles.any() or headed else gap + 1
        if gap > REACH or (line.roles.any() and not past_numbers and column < cells.columns[0] - 2):
            break
    return None


def _axis(labels: Cells | None, size: int) -> Axis:
    if labels is not None:
        axis, _ = read_level(labels.view, labels.rows, int(labels.columns[0]), fill_down=False)
        if axis.size == size:
            return axis
    return Axis(size)


def _as_table(cells: Cells) -> Table:
    header, labels = (_labels_beside(side) for side in (cells.across, cells))
    lines = [None if found is None else int(found.columns[0]) for found in (header, labels)]
    corners = int(cells.rows[0]), int(cells.columns[0]), int(cells.rows[-1]), int(cells.columns[-1])
    return Table(cells.view, *corners, lines[0], lines[1])


def _match_margin(draft: Draft, k: int, of_costs: Axis) -> None:
    """Check the margin's labels against the costs', and go by the costs' where both have them."""
    listed, margin = draft.axes[k], draft.margins[k]
    shared = set(listed.keys) & set(of_costs.keys)
    other = set(draft.axes[1 - k].keys)
    if of_costs.keys and set(of_costs.keys) == other and not shared and k == 0:
        raise InputError(
            f"The labels of {draft.margins[1].amounts.area} are those of the costs' rows. Give the "
            "margin of the rows first, then that of the columns."
        )
    if len(shared) == listed.size:
        if listed.keys != of_costs.keys:
            draft.notes.append(
                f"{margin.amounts.area} is in another order, and is matched by label."
            )
        listed.labels = [of_costs.labels[of_costs.places[key]] for key in listed.keys]
    elif 2 * len(shared) >= listed.size:
        for key, label, cell in zip(listed.keys, listed.labels, listed.cells, strict=True):
            if key not in shared:
                text = f"lists {quoted(label)}, which has no costs. Make the spelling match."
                draft.faults.append(Fault(cell, text))
    elif of_costs.keys:
        if listed.keys:
            draft.notes.append(
                f"{margin.amounts.area} has other labels, and is matched by position."
            )
        draft.axes[k] = of_costs


def _items(draft: Draft, k: int, cells: Cells) -> Ints:
    axis = draft.axes[k]
    own = _axis(_labels_beside(cells), axis.size)
    if own.keys and set(own.keys) == set(axis.keys):
        return np.array([axis.places[key] for key in own.keys])
    return np.arange(axis.size)


def _slice_items(draft: Draft, lines: list[list[str]]) -> list[tuple[int, ...]]:
    """Each slice's items: last dimension fastest, unless the captions all say otherwise."""
    in_order = list(itertools.product(*(range(axis.size) for axis in draft.axes[2:])))
    named = [tuple(item_in_captions(own, axis.keys) for axis in draft.axes[2:]) for own in lines]
    if named != in_order and sorted(named) == in_order:
        draft.notes.append("The slices are in another order, and are matched by their captions.")
        return named
    return in_order
