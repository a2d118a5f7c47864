"""Finds every table of a workbook. To add a shape, write its function and list it in SHAPES."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from dtp_xl.core.clock import Clock
from dtp_xl.reading.tables.boxed import boxed_tableaus
from dtp_xl.reading.tables.empty import empty_plans
from dtp_xl.reading.tables.frame import Frame
from dtp_xl.reading.tables.grid import as_grid
from dtp_xl.reading.tables.joins import find_frames
from dtp_xl.reading.tables.lanes import with_direct_lanes
from dtp_xl.reading.tables.names import mark_names
from dtp_xl.reading.tables.only import Filter
from dtp_xl.reading.tables.periods import with_periods_matched
from dtp_xl.reading.tables.records import as_records
from dtp_xl.reading.tables.sides import KnownLabels, lists_items
from dtp_xl.reading.tables.spread_costs import as_spread_costs
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.tables.tiers import with_tiers_named
from dtp_xl.reading.tables.wide import as_spread_amounts, spread_items
from dtp_xl.reading.tables.worked import with_models_told_apart
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import View

# The first that does not return None has the frame.
SHAPES: list[Callable[[Frame, KnownLabels], list[Table] | None]] = [
    as_spread_costs,
    as_spread_amounts,
    as_records,
    as_grid,
]
# Shapes whose cells do not touch. Each gives blocks of tables, whose cells are then in no frame.
SCATTERED: list[Callable[[View], Iterable[list[Table]]]] = [boxed_tableaus]
# Each mends the tables' axes by what the other tables have.
TIES = [with_tiers_named, with_direct_lanes, with_periods_matched, with_models_told_apart]


def find_tables(
    views: Iterable[View], clock: Clock, only: Filter, given: Sequence[Area] = ()
) -> list[Table]:
    frames: dict[View, list[Frame]] = {}
    tables: list[Table] = []
    taken: dict[View, list[Area]] = {}
    for view in views:
        clock.check(f"Reading {view.sheet.name}")
        blocks = [block for shape in SCATTERED for block in shape(view)]
        taken[view] = [reduce(Area.union, (table.area for table in block)) for block in blocks]
        tables += [table for block in blocks for table in block]
        frames[view] = _frames(view, given, taken[view])
    titled = mark_names([frame for own in frames.values() for frame in own])
    for view in frames:
        if view.names.any():  # their words may have cut the frames in the wrong places
            frames[view] = _frames(view, given, taken[view])
    kept = only.applied([frame for own in frames.values() for frame in own])
    tables += _tables(kept, titled, clock)
    for tie in TIES:
        tables = tie(tables)
    tables += empty_plans(frames, tables)
    return [replace(t, is_filtered=True) if t.block in only.filtered else t for t in tables]


def _frames(view: View, given: Sequence[Area], taken: Sequence[Area]) -> list[Frame]:
    return [f for f in find_frames(view, given) if not any(map(f.cells.area.overlap, taken))]


def _tables(frames: list[Frame], titled: set[str], clock: Clock) -> list[Table]:
    tables: list[Table] = []
    listed: dict[str, list[Frame]] = defaultdict(list)
    anywhere: dict[str, list[Frame]] = defaultdict(list)
    for frame in frames:
        for side in (frame, frame.across):
            indexes = (listed, anywhere) if lists_items(side) else (anywhere,)
            for key in _keys(side):
                for index in indexes:
                    _enter(index[key], frame)
        for item in spread_items(frame).values():
            _enter(anywhere[label_key(item)], frame)
    for frame in frames:
        clock.check(f"Reading {frame.view.sheet.name}")
        known = KnownLabels(_elsewhere(listed, frame), _elsewhere(anywhere, frame), titled)
        tables += next(found for shape in SHAPES if (found := shape(frame, known)) is not None)
    return tables


def _enter(frames: list[Frame], frame: Frame) -> None:
    """Two are enough to show that one is another's."""
    if len(frames) < 2 and frame not in frames:
        frames.append(frame)


def _elsewhere(index: dict[str, list[Frame]], frame: Frame) -> Callable[[str], bool]:
    return lambda key: any(other is not frame for other in index.get(key, ()))


def _keys(frame: Frame) -> set[str]:
    view, keys = frame.view, set()
    for column in frame.labels:
        kinds, values = view.kinds[frame.rows, column], view.values[frame.rows, column]
        keys |= {view.text_key(int(text)) for text in set(values[kinds > CellType.NUMBER].tolist())}
        keys |= {f"{value:.15g}" for value in np.unique(values[kinds == CellType.NUMBER]).tolist()}
    return keys
