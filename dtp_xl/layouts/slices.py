"""Several grids with the same labels, each the costs for one item of further dimensions."""

import functools
import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.layouts.axes import Axis
from dtp_xl.layouts.captions import captions
from dtp_xl.layouts.draft import Block, Draft
from dtp_xl.layouts.grid import grid_draft
from dtp_xl.layouts.lines import Around, Evidence, margins_beside
from dtp_xl.layouts.lists import listed_margins, run_name, runs
from dtp_xl.layouts.pairing import with_margins
from dtp_xl.layouts.sides import Grid
from dtp_xl.layouts.survey import Hits, Survey
from dtp_xl.reading.words import is_caption
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.values import SCREENFUL, Fault, quoted
from dtp_xl.sheets.view import Cells, Role

_PAIR = re.compile(
    r"([^\W\d][\w ]*?)\s*[=:]\s*(.+?)\s*(?=[,;|]\s*[^\W\d][\w ]*[=:]|\s\w+\s*[=:]|$)"
)


@dataclass(frozen=True, eq=False)
class _Slicing:
    """A dimension that the captions run through; `items` has -1 for a grid that names none."""

    axis: Axis
    items: list[int]
    explicit: bool


@functools.lru_cache(maxsize=4096)
def phrases(caption: str) -> frozenset[str]:
    """Every stretch of a few whole words in a caption, as label keys."""
    key = label_key(caption)[:200]
    spans = [match.span() for match in re.finditer(r"[^\W_]+|[^\w\s]", key)]
    return frozenset(key[a:b] for i, (a, _) in enumerate(spans) for _, b in spans[i : i + 8])


def item_in_captions(lines: list[str], keys: list[str]) -> int:
    """The item that the nearest caption names; of "Rail" and "Rail express", the longer."""
    for line in lines:
        named = list(phrases(line).intersection(keys))
        named = [key for key in named if not any(key != other and key in other for other in named)]
        if len(named) == 1:
            return keys.index(named[0])
    return -1


def could_be_slices(grid: Grid, other: Grid) -> bool:
    """Whether two grids have the same labels, or so nearly that one may have a slip."""
    return len(grid.axes) == len(other.axes) and all(
        2 * len(axis.places.keys() & twin.places.keys()) >= max(axis.size, twin.size)
        if axis.keys or twin.keys
        else axis.size == twin.size
        for axis, twin in zip(grid.axes, other.axes, strict=True)
    )


def aligned_block(cells: Cells, own: list[Axis], items: list[Ints], axes: list[Axis]) -> Block:
    """The cells, with the items of their `own` axes renumbered as in `axes`."""
    renumbered = [
        np.array([axis.places.get(key, 0) for key in mine.keys])[level] if mine.keys else level
        for mine, axis, level in zip(own, axes, items, strict=True)
    ]
    return Block(cells, renumbered)


def slice_readings(survey: Survey, grids: list[Grid]) -> list[Draft]:
    """The readings of these grids as slices; none if their captions name no listed items."""
    lines = [captions(grid.table) for grid in grids]
    taken = frozenset().union(*(axis.keys for axis in grids[0].axes))
    slicings = list(_named_in_pairs(survey, grids, lines))
    for slicing in _named_in_lists(survey, lines, taken):
        if not any(set(slicing.axis.keys) & set(known.axis.keys) for known in slicings):
            slicings.append(slicing)
    if not slicings:
        return []
    members = [i for i in range(len(grids)) if any(s.items[i] >= 0 for s in slicings)]
    others = [*grids[0].axes, *(slicing.axis for slicing in slicings)]
    draft = grid_draft(survey, grids[members[0]], others)
    draft.layout, base = "slices", list(draft.axes)
    for slicing in slicings:
        draft.axes.append(slicing.axis)
        draft.options.append(listed_margins(slicing.axis, Around(survey), others, None))
    sliced = {grids[i].table.view.sheet.name for i in members}
    for k in range(len(base)):  # the margins may stand beside any one of the slices
        draft.options[k] = [
            replace(m, own=False) if m.amounts.view.sheet.name in sliced else m
            for m in draft.options[k]
        ]
    seen: dict[tuple[int, ...], Grid] = {}
    draft.blocks = []
    for grid, fixed in ((grids[i], tuple(s.items[i] for s in slicings)) for i in members):
        draft.faults += (
            grid.down.faults + grid.across.faults + _caption_faults(grid, fixed, slicings, seen)
        )
        draft.faults += _label_faults(grid, grids[members[0]])
        seen.setdefault(fixed, grid)
    for fixed, grid in sorted(seen.items()):
        block = aligned_block(grid.cells, grid.axes, grid.items, base)
        draft.blocks.append(Block(block.cells, block.items + [np.array([[i]]) for i in fixed]))
    unnamed = [grid for i, grid in enumerate(grids) if i not in members]
    draft.faults += itertools.islice(_missing(slicings, seen, unnamed), SCREENFUL)
    readings = with_margins(draft)
    if len(members) == 1 and not any(slicing.explicit for slicing in slicings):
        return [reading for reading in readings if _totals_match(reading)]
    return readings or [draft]


def _totals_match(draft: Draft) -> bool:
    """One grid whose title happens to be in some list is a slice only if the totals say so."""
    totals = draft.totals
    return all(any(math.isclose(total, first) for first in totals[:2]) for total in totals[2:])


def _caption_faults(
    grid: Grid, fixed: tuple[int, ...], slicings: list[_Slicing], seen: dict[tuple[int, ...], Grid]
) -> list[Fault]:
    cell = grid.cells.cell(0, 0)
    if -1 in fixed:
        axis = slicings[fixed.index(-1)].axis
        example = f"{axis.name or 'item'} such as {quoted(axis.labels[0])}"
        return [Fault(cell, f"starts a slice whose caption names no {example}. Add it there.")]
    if fixed in seen:
        text = f"starts a second slice for {_slice_name(slicings, fixed)}"
        cure = "Change one caption, or delete one slice."
        return [Fault(cell, f"{text}; the first is {seen[fixed].cells.area}. {cure}")]
    return []


def _label_faults(grid: Grid, first: Grid) -> list[Fault]:
    """Labels that only one of two slices has."""
    cure = 'Give every slice the same labels, with "-" for closed routes.'
    return [
        Fault(cell, f"names {quoted(label)}, but the slice at {other.cells.area} does not. {cure}")
        for one, other in ((grid, first), (first, grid))
        for axis, other_axis in zip(one.axes, other.axes, strict=True)
        for key, label, cell in zip(axis.keys, axis.labels, axis.cells, strict=True)
        if key not in other_axis.places
    ]


def _slice_name(slicings: list[_Slicing], fixed: tuple[int, ...]) -> str:
    return quoted(", ".join(s.axis.labels[item] for s, item in zip(slicings, fixed, strict=True)))


def _missing(
    slicings: list[_Slicing], seen: dict[tuple[int, ...], Grid], unnamed: list[Grid]
) -> Iterator[Fault]:
    cure = 'Add that slice, with "-" in every cell if its routes are closed.'
    if unnamed:
        cure = (
            f"If it is {unnamed[0].cells.area}, put that in its caption. Otherwise add the slice."
        )
    for fixed in itertools.product(*(range(slicing.axis.size) for slicing in slicings)):
        if fixed not in seen:
            used = [
                slicing.items.count(item) for slicing, item in zip(slicings, fixed, strict=True)
            ]
            k = used.index(min(used))
            text = (
                f"calls for a slice of costs for {_slice_name(slicings, fixed)}, which is missing."
            )
            yield Fault(slicings[k].axis.cells[fixed[k]], f"{text} {cure}")


def _named_in_pairs(
    survey: Survey, grids: list[Grid], lines: list[list[str]]
) -> Iterator[_Slicing]:
    """Dimensions named as in "Mode = Road, Product = Steel"."""
    pairs: list[dict[str, tuple[str, str]]] = [{} for _ in grids]
    for found, own in zip(pairs, lines, strict=True):
        for name, label in (pair for line in own for pair in _PAIR.findall(line)):
            found.setdefault(label_key(name), (name, label))
    for name, times in Counter(name for found in pairs for name in found).items():
        if 2 * times <= len(grids):
            continue
        axis, items = Axis(0), []
        for grid, found in zip(grids, pairs, strict=True):
            axis.name, label = found.get(name, (axis.name, ""))
            if label and label_key(label) not in axis.keys:
                axis.keys.append(label_key(label))
                axis.labels.append(label)
                axis.cells.append(grid.cells.cell(0, 0))
            items.append(axis.keys.index(label_key(label)) if label else -1)
        axis.size = len(axis.keys)
        listed = listed_margins(axis, Around(survey), grids[0].axes, None)
        if any(not margin.beside_grid or label_key(margin.name) == name for margin in listed):
            yield _Slicing(axis, items, explicit=True)


def _has_amount(hits: Hits, row: int, taken: frozenset[str]) -> bool:
    """Whether a label has something beside it, other than a grid's labels as a caption has."""
    beside = range(hits.column + 1, min(hits.view.width, hits.column + 4))
    first = next((column for column in beside if hits.view.roles[row, column]), None)
    if first is None or hits.view.roles[row, first] != Role.TEXT:
        return first is not None
    return first == hits.column + 1 and hits.view.key(row, first) not in taken


def _named_in_lists(
    survey: Survey, lines: list[list[str]], taken: frozenset[str]
) -> Iterator[_Slicing]:
    """Dimensions whose listed labels turn up in the captions or sheet names."""
    wanted = {phrase for own in lines for line in own for phrase in phrases(line)} - taken
    wanted = {p for p in wanted if not is_caption(p) and (len(lines) > 1 or not p.isdigit())}
    for hits in survey.hits(wanted, least=1):
        listed = np.array([row for row in hits.rows if _has_amount(hits, row, taken)], np.intp)
        for run in runs(replace(hits, rows=listed)):
            view = run.view
            margins = margins_beside(view, run.rows, run.column, Around(survey))
            margins = [margin for margin in margins if margin.evidence < Evidence.WEAK]
            if not margins or (len(margins) > 1 and margins[0].evidence != Evidence.STATED):
                continue
            extras = run.extras(int(margins[0].amounts.columns[0]), wanted, taken)
            rows = sorted([*run.rows.tolist(), *extras])
            keys = [view.key(row, run.column) for row in rows]
            items = [item_in_captions(own, keys) for own in lines]
            named = [item for item in items if item >= 0]
            if not 1 < len(set(keys)) == len(keys) or (len(named) != 1 and len(set(named)) < 2):
                continue
            labels = [view.label(row, run.column) for row in rows]
            cells = [view.cell(row, run.column) for row in rows]
            name = run_name(replace(run, rows=np.array(rows)))
            # A bare number in a caption could be anything; "Week 2" ties it to the list of weeks.
            tied = any(label_key(name) in phrases(line) for own in lines for line in own)
            if tied or not all(key.isdigit() for key in keys):
                yield _Slicing(Axis(len(keys), name, labels, keys, cells), items, explicit=False)
