"""Finds a table again by its sheet, caption and labels, wherever it has moved and however grown."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from dtp_xl.reading.hints import hint_of
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.around import box_of, caption_of, cells_in
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Role, View

LABELS_KEPT = 4
MOST_IN_A_LIST = 40


@dataclass(frozen=True)
class Key:
    """Stored workbooks hold these as JSON. One without `axes` stands for a sheet's Solver model.

    Cells that are no table are found from their caption. `cells` then has how far down and across
    from it they start, their height and width, and how many rows their block goes on below them.
    """

    sheet: str
    caption: str = ""
    axes: int = 0
    labels: Sequence[str] = ()
    place: int = 0  # among the tables that are alike in all that
    alike: int = 1
    cells: Sequence[int] = ()
    is_remark: bool = False  # it stands for something said of used cells, and not for them

    def __str__(self) -> str:
        given = asdict(self)
        optional = {name for name in ("cells", "is_remark") if not given[name]}
        return json.dumps({k: v for k, v in given.items() if k not in optional}, ensure_ascii=False)

    @classmethod
    def parse(cls, text: str) -> Self | None:
        try:
            given = json.loads(text)
            return cls(
                str(given["sheet"]),
                str(given["caption"]),
                int(given["axes"]),
                [str(label) for label in given["labels"]],
                int(given["place"]),
                int(given["alike"]),
                [int(given["cells"][k]) for k in range(5)] if "cells" in given else (),
                bool(given.get("is_remark")),
            )
        except (ValueError, TypeError, LookupError):
            return None


class Keys:
    def __init__(self, tables: Sequence[Table], views: Mapping[str, View]) -> None:
        self._views, self._tables = views, [table for table in tables if table.shape != LOOSE]
        self._sheets = {table.sheet for table in tables}
        self._captioned: dict[str, list[Table]] = defaultdict(list)
        for table in self._tables:
            self._captioned[label_key(table.name)].append(table)

    def of(self, table: Table) -> Key:
        if table.shape == LOOSE or table.cells.roles.size == 1 or table not in self._known:
            return self.of_cells(table.area)
        keys = table.axes[0].keys
        labels = list(dict.fromkeys([*keys[: LABELS_KEPT - 1], *keys[-1:]]))
        key = Key(table.sheet, label_key(table.name), _axes(table), labels)
        alike = self._alike(key, self._captioned[key.caption])
        return replace(key, place=alike.index(table), alike=len(alike))

    def of_cells(self, area: Area) -> Key:
        view = self._views[area.sheet]
        cells = cells_in(view, area)
        if not cells.roles.size:
            return Key(area.sheet, "", 1, cells=[area.top, area.left, *area.shape, 0])
        below = int(view.sheet.rows[box_of(cells).bottom - 1]) - area.bottom
        if (anchor := caption_of(cells).cell) is None:
            return Key(area.sheet, "", 1, cells=[area.top, area.left, *area.shape, below])
        caption = view.key(*(view.sheet.place(anchor.top, anchor.left) or (0, 0)))
        alike = _cells_with(view, caption)
        place = [area.top - anchor.top, area.left - anchor.left, *area.shape, below]
        return Key(area.sheet, caption, 1, (), alike.index(anchor), len(alike), place)

    def area(self, key: Key) -> Area | None:
        """None if it is gone, or can no longer be told from others."""
        if key.cells:
            return self._cells(key)
        # An earlier release knew a table by its corner, and a single figure by its row.
        by_corner = [table for table in self._tables if label_key(table.caption) == key.caption]
        figures = [one for one in self._figures if label_key(one.caption) == key.caption]
        for tables in ([*self._captioned.get(key.caption, ()), *figures], by_corner):
            alike = self._alike(key, tables)
            if len(alike) == key.alike and 0 <= key.place < key.alike:
                return alike[key.place].area
        return None

    @cached_property
    def _known(self) -> set[Table]:
        return set(self._tables)

    @cached_property
    def _figures(self) -> list[Table]:
        return [one for table in self._tables for one in _figures_in(table)]

    def _alike(self, key: Key, tables: Sequence[Table]) -> list[Table]:
        renamed = key.sheet not in self._sheets
        return [
            table
            for table in tables
            if (renamed or table.sheet == key.sheet)
            and _axes(table) == key.axes
            and (not key.labels or not table.axes[0].key_set.isdisjoint(key.labels))
        ]

    def _cells(self, key: Key) -> Area | None:
        views = [self._views[key.sheet]] if key.sheet in self._views else self._views.values()
        alike = [cell for view in views for cell in _cells_with(view, key.caption)]
        if not key.caption and key.sheet in self._views:
            alike = [Area.cell(key.sheet, 0, 0)]
        if len(alike) != key.alike or not 0 <= key.place < key.alike:
            return None
        anchor, (down, across, height, width, below) = alike[key.place], key.cells
        top, left = anchor.top + down, anchor.left + across
        area = Area(anchor.sheet, top, left, top + height - 1, left + width - 1)
        view = self._views[anchor.sheet]
        if min(top, left, height, width) < 1 or not (cells := cells_in(view, area)).roles.size:
            return None
        if down > 0:  # beneath its caption, it grows and shrinks with its block
            first = replace(cells, rows=cells.rows[:1])
            bottom = int(view.sheet.rows[box_of(first).bottom - 1]) - below
            is_one_block = height == 1 or box_of(first) == box_of(cells)
            area = replace(area, bottom=max(top, bottom)) if is_one_block else area
        return area


def _cells_with(view: View, key: str) -> list[Area]:
    own = [text for text in range(len(view.sheet.texts)) if view.text_key(text) == key]
    places = np.argwhere((view.roles == Role.TEXT) & np.isin(view.values, own)) if own else ()
    return [view.cell(row, column) for row, column in places]


def _figures_in(table: Table) -> Iterator[Table]:
    """A table for each figure of a short list whose labels are captions."""
    cells, axis = table.cells, table.axes[0]
    if cells.columns.size == 1 and 1 < cells.rows.size <= MOST_IN_A_LIST and axis.keys:
        for place, item in enumerate(axis.items.ravel().tolist()):
            if item >= 0 and hint_of(axis.labels[item]):
                own = replace(cells, rows=cells.rows[place : place + 1])
                yield replace(table, cells=own, caption=axis.labels[item])


def _axes(table: Table) -> int:
    """A list stays one when a column of remarks is added, or its first label comes to repeat."""
    return 2 if table.shape in ("grid", "pivot") else 1
