"""Finds a table or some cells again by their labels, wherever they have moved and however grown."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from dtp_xl.reading.corrections.blocks import Region, Regions
from dtp_xl.reading.corrections.lookalikes import (
    Lookalike,
    Lookalikes,
    Traits,
    digest_of,
    digest_of_rows,
    digest_of_table,
)
from dtp_xl.reading.corrections.parts import TablePart
from dtp_xl.reading.hints import hint_of
from dtp_xl.reading.tables.frame import is_figure
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.around import box_of, caption_of, cells_in
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Content, View

LABELS_KEPT = 4
MOST_IN_A_LIST = 40
_OPTIONAL = "cells", "is_remark", "traits", "part", "seal"


@dataclass(frozen=True)
class TableKey:
    """Stored workbooks hold these as JSON. One without `axes` stands for a sheet's Solver model.

    A table is known by its caption and labels, and other cells by a `part`. `traits` tell either
    from its lookalikes. Earlier releases stored neither, and went by `place` and `cells`.

    `cells` has how far down and across from their caption they start, their height and width, and
    how many rows their block goes on below them. It still serves for cells that no labels single
    out, as long as all around them matches the `seal`.
    """

    sheet: str
    caption: str = ""
    axes: int = 0
    labels: Sequence[str] = ()
    place: int = 0  # among the tables that are alike in all that
    alike: int = 1
    cells: Sequence[int] = ()
    is_remark: bool = False  # it stands for something said of used cells, and not for them
    traits: Traits | None = None
    part: TablePart | None = None
    seal: int = 0

    def __str__(self) -> str:
        given = {k: v for k, v in asdict(self).items() if v or k not in _OPTIONAL}
        return json.dumps(given, ensure_ascii=False)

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
                Traits.from_json(given["traits"]) if "traits" in given else None,
                TablePart.from_json(given["part"]) if "part" in given else None,
                int(given.get("seal", 0)),
            )
        except (ValueError, TypeError, LookupError, OverflowError):
            return None


class Keys:
    def __init__(self, tables: Sequence[Table], views: Mapping[str, View]) -> None:
        self._views, self._tables = views, [table for table in tables if table.shape != LOOSE]
        self._sheets = {table.sheet for table in tables}
        self._captioned: dict[str, list[Table]] = defaultdict(list)
        for table in self._tables:
            self._captioned[label_key(table.name)].append(table)
        self._lookalikes: dict[TablePart | tuple[Table, ...], Lookalikes] = {}
        self._blocks: dict[str, Regions] = {}

    def of(self, table: Table) -> TableKey:
        if table.shape == LOOSE or table.cells.roles.size == 1 or table not in self._known:
            return self.of_cells(table.area)
        keys = table.axes[0].keys
        labels = list(dict.fromkeys([*keys[: LABELS_KEPT - 1], *keys[-1:]]))
        key = TableKey(table.sheet, label_key(table.name), _axes(table), labels)
        alike = self._alike(key, self._captioned[key.caption])
        traits = self._tables_like(key).traits_of(table.area)
        return replace(key, place=alike.index(table), alike=len(alike), traits=traits)

    def of_cells(self, area: Area) -> TableKey:
        """For any cells: a setting, a column of words, or some rows and columns of a table."""
        block = self._blocks_on(area.sheet).around(area)
        part = TablePart.of(block, area) if block else None
        if part and (traits := self._cells_like(part).traits_of(area)):
            # With none alike, an earlier release drops the choice and does not misplace it.
            return TableKey(area.sheet, axes=1, alike=0, traits=traits, part=part)
        return replace(self._by_offset(area), seal=self._seal(area))

    def area(self, key: TableKey) -> Area | None:
        """None if it is gone, can no longer be told from others, or is now in several pieces."""
        areas = self.areas(key)
        return areas[0] if len(areas) == 1 else None

    def areas(self, key: TableKey) -> Sequence[Area]:
        """Its pieces: a sort or an insert can part the rows or the columns that were chosen."""
        if key.traits:
            return self._like(key).find(key.sheet, key.traits, not self.has_sheet(key.sheet))
        area = self._cells(key) if key.cells else self._by_place(key)
        return [area] if area and (not key.seal or key.seal == self._seal(area)) else []

    def has_sheet(self, name: str) -> bool:
        return name in self._views

    def doubt(self, key: TableKey, area: Area) -> str:
        """Why the first of a key's areas may not be what was meant, if there is a reason."""
        if key.traits and self._like(key).is_retitled(area, key.traits):
            return "whose title has changed"
        if area.sheet != key.sheet and not (key.traits and key.traits.count > 1):
            return "on a sheet of another name"
        if not (key.traits or key.seal) and self._rests_on_position(key, area):
            return "where an earlier version stored it by its position"
        return ""

    def _like(self, key: TableKey) -> Lookalikes:
        return self._cells_like(key.part) if key.part else self._tables_like(key)

    def _rests_on_position(self, key: TableKey, area: Area) -> bool:
        if key.alike > 1:
            return True
        if not key.cells:
            return False
        down, across = key.cells[:2]
        if not key.caption or (down and across) or down > 1:
            return True
        view = self._views[area.sheet]
        cells = cells_in(view, area)
        box = box_of(cells)
        figures = is_figure(view.roles[cells.rows[0], box.left : box.right]).sum()
        return bool(across and figures > area.shape[1])

    def _tables_like(self, key: TableKey) -> Lookalikes:
        tables = tuple(one for one in self._captioned.get(key.caption, ()) if _fits(key, one))
        if tables not in self._lookalikes:
            self._lookalikes[tables] = Lookalikes(
                [
                    Lookalike([one.area], self._headings(one), partial(digest_of_table, one))
                    for one in tables
                ]
            )
        return self._lookalikes[tables]

    def _headings(self, table: Table) -> list[str]:
        block = self._blocks_on(table.sheet).around(table.area)
        texts = table.title, table.caption, *(axis.name for axis in table.axes)
        # A tableau's supply and demand may differ in nothing else.
        direction = "(down)" if table.area.shape[0] > 1 else "(across)"
        own = [*(block.headings(table.area) if block else ()), *map(label_key, texts), direction]
        return [text for text in own if text and text != label_key(table.name)]

    def _cells_like(self, part: TablePart) -> Lookalikes:
        if part not in self._lookalikes:
            found = ((block, part.areas_in(block)) for block in self._blocks_for(part))
            self._lookalikes[part] = Lookalikes(
                [
                    Lookalike(
                        areas, block.headings(areas[0]), partial(digest_of_rows, block, areas)
                    )
                    for block, areas in found
                    if areas
                ]
            )
        return self._lookalikes[part]

    def _blocks_for(self, part: TablePart) -> list[Region]:
        """Those that are worth a look, since they have its rarest label or one of its headers."""
        labels = [text for own in part.labels[:1] for text in own if not _is_number(text)]
        if labels:
            return min((self._worded.get(text, []) for text in labels), key=len)
        headers = [own[0] for own in part.headers if own]
        if not headers or any(map(_is_number, headers)):
            return self._all_blocks
        return list(dict.fromkeys(one for text in headers for one in self._worded.get(text, [])))

    @cached_property
    def _all_blocks(self) -> list[Region]:
        return [block for sheet in self._views for block in self._blocks_on(sheet).all]

    @cached_property
    def _worded(self) -> dict[str, list[Region]]:
        index = defaultdict(list)
        for block in self._all_blocks:
            for word in block.words:
                index[word].append(block)
        return index

    def _blocks_on(self, sheet: str) -> Regions:
        if sheet not in self._blocks:
            tables = [table for table in self._tables if table.sheet == sheet]
            self._blocks[sheet] = Regions(self._views[sheet], tables)
        return self._blocks[sheet]

    def _seal(self, area: Area) -> int:
        """A digest of the cells' surroundings and their own words. Their figures may change."""
        view = self._views[area.sheet]
        cells = cells_in(view, area)
        if not cells.roles.size:
            return 1
        box, block = box_of(cells), self._blocks_on(area.sheet).around(area)
        around = cells_in(view, view.area(box.top, box.left, box.bottom - 1, box.right - 1))
        numbers, is_word = around.numbers.astype(np.float32), around.roles == Content.TEXT
        top, left = int(cells.rows[0]) - box.top, int(cells.columns[0]) - box.left
        numbers[top : top + cells.rows.size, left : left + cells.columns.size] = 0
        words = [view.text_key(int(text)) for text in around.of(view.values)[is_word].tolist()]
        layout = f"{top} {left} {numbers.shape}", np.packbits(is_word).tobytes().hex()
        headings = block.headings(area) if block else []
        return digest_of([*layout, numbers.tobytes().hex(), *words, *headings])

    def _by_offset(self, area: Area) -> TableKey:
        view = self._views[area.sheet]
        cells = cells_in(view, area)
        if not cells.roles.size:
            return TableKey(area.sheet, "", 1, cells=[area.top, area.left, *area.shape, 0])
        below = int(view.sheet.rows[box_of(cells).bottom - 1]) - area.bottom
        if (anchor := caption_of(cells).cell) is None:
            return TableKey(area.sheet, "", 1, cells=[area.top, area.left, *area.shape, below])
        caption = view.key(*(view.sheet.place(anchor.top, anchor.left) or (0, 0)))
        alike = _cells_with(view, caption)
        place = [area.top - anchor.top, area.left - anchor.left, *area.shape, below]
        return TableKey(area.sheet, caption, 1, (), alike.index(anchor), len(alike), place)

    def _by_place(self, key: TableKey) -> Area | None:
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

    def _alike(self, key: TableKey, tables: Sequence[Table]) -> list[Table]:
        renamed = key.sheet not in self._sheets
        return [one for one in tables if (renamed or one.sheet == key.sheet) and _fits(key, one)]

    def _cells(self, key: TableKey) -> Area | None:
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
        if down > 0 and not key.seal:  # beneath its caption, it grows and shrinks with its block
            first = replace(cells, rows=cells.rows[:1])
            bottom = int(view.sheet.rows[box_of(first).bottom - 1]) - below
            is_one_block = height == 1 or box_of(first) == box_of(cells)
            area = replace(area, bottom=max(top, bottom)) if is_one_block else area
        return area


def _fits(key: TableKey, table: Table) -> bool:
    is_labelled_so = not key.labels or not table.axes[0].key_set.isdisjoint(key.labels)
    return _axes(table) == key.axes and is_labelled_so


def _is_number(label: str) -> bool:
    """A blank counts as one: neither is among a block's words."""
    return not label.strip("0123456789.e+-")


def _cells_with(view: View, key: str) -> list[Area]:
    own = [text for text in range(len(view.sheet.texts)) if view.text_key(text) == key]
    places = np.argwhere((view.roles == Content.TEXT) & np.isin(view.values, own)) if own else ()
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
