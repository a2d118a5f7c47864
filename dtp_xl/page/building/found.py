"""What each entry of a draft finds. One that is at fault does not hide the others."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.page.building.draft import NAME, Draft, Keys, checked
from dtp_xl.page.building.lines import (
    Line,
    distinct_rows,
    headers_of,
    lines_beside,
    lines_in_list,
)
from dtp_xl.recipe.catalogue import FACTORS
from dtp_xl.recipe.locate.block import Block
from dtp_xl.recipe.locate.blocks import Blocks
from dtp_xl.recipe.locate.labels import item_key
from dtp_xl.recipe.locate.lists import ListFinder
from dtp_xl.recipe.locate.ranges import RangeFinder
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.recipe.recipe import Entry, Recipe, text_of
from dtp_xl.sheets.view import Cells

_WHERE = "role", "sheet", "column", "columns", "across", "below", "beside", "cells", "value", "by"


@dataclass(frozen=True, eq=False)
class FoundEntry:
    """`whole` is the block before any row is dropped. It is often there despite a `fault`."""

    keys: Keys
    block: Block | None
    whole: Block | None
    fault: str = ""

    @property
    def cells(self) -> Cells | None:
        own = self.block or self.whole
        return own.cells if own else None

    @cached_property
    def lines(self) -> list[Line]:
        """In a list, the figures' own columns are among them."""
        if self.whole is None or (cells := self.whole.cells) is None:
            return []
        if (extent := self.whole.extent) is None:
            return lines_beside(cells)
        header_row = int(extent.rows[0]) - 1
        across = [headers_of(cells, header_row)] if "across" in self.keys else []
        columns = [c for c in extent.span.tolist() if not (across and c in extent.figures)]
        return [*across, *lines_in_list(cells, header_row, columns)]

    @cached_property
    def items(self) -> dict[str, list[str]]:
        """The labels by their axes. A lookup's own cells are labels too."""
        labels = self.block.labels if self.block else {}
        return {
            axis or self.keys["name"]: [own.texts[item] for item in own.in_order()]
            for axis, own in labels.items()
        }

    @cached_property
    def repeats(self) -> int:
        """The rows that have the labels of an earlier one."""
        if self.block is None or self.block.shape[0] < 2:
            return 0
        items = (own.items for axis, own in self.block.labels.items() if axis)
        return self.block.shape[0] - distinct_rows([own for own in items if own.shape[0] > 1])


@dataclass(frozen=True, eq=False)
class FoundEntries:
    draft: Draft
    sheets: Sheets
    entries: list[FoundEntry] = field(default_factory=list)

    def with_role(self, *roles: str) -> list[FoundEntry]:
        return [one for one in self.entries if one.keys["role"] in roles]

    def without(self, found: FoundEntry) -> Self:
        return replace(self, entries=[one for one in self.entries if one is not found])

    def items(self, among: Collection[FoundEntry] | None = None) -> dict[str, dict[str, str]]:
        """By axis, each label by its key."""
        same = {item_key(name): text_of(meant) for name, meant in self.draft.same.items()}
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for one in self.entries if among is None else among:
            for axis, labels in one.items.items():
                for label in (same.get(item_key(label), label) for label in labels):
                    found[axis].setdefault(item_key(label), label)
        return dict(found)


def findings_of(draft: Draft, sheets: Sheets) -> FoundEntries:
    found, entries = FoundEntries(draft, sheets), dict[int, FoundEntry]()
    # "*" takes the headers that other entries have as items, so those are found first.
    for place, keys in sorted(enumerate(draft.entries), key=lambda e: e[1].get("columns") == "*"):
        entries[place] = find(keys, replace(found, entries=[*entries.values()]), draft.title(place))
    return replace(found, entries=[entries[place] for place in sorted(entries)])


def find(keys: Keys, others: FoundEntries, title: str = "") -> FoundEntry:
    draft, known = others.draft, others.items() if keys.get("columns") == "*" else {}
    recipe = Recipe(NAME, settings=draft.settings, same=draft.same)
    labels = {axis: [*own.values()] for axis, own in known.items()}
    if draft.settings.get("network"):
        labels["source"] = [*labels.get("source", ()), *labels.get("destination", ())]
    finder = Blocks(recipe, others.sheets, dict(labels))
    finder.factor_names = {item_key(own.get("name", "")) for own in draft.with_role(*FACTORS)}
    whole = _whole(keys, others.sheets, known)
    try:
        return FoundEntry(keys, finder.block(checked(keys, title)), whole)
    except InputError as error:
        return FoundEntry(keys, None, whole, str(error))


def _whole(keys: Keys, sheets: Sheets, known: dict[str, dict[str, str]]) -> Block | None:
    entry = Entry({key: keys[key] for key in _WHERE if key in keys}, "")
    try:
        if not entry.is_of_a_list:
            bare = Entry({**entry.keys, "by": {}}, "") if "cells" in keys else entry
            return RangeFinder(bare, sheets, ()).block()
        items = known.get(keys.get("across", ""), {})
        view, beside = sheets.view(entry, keys["sheet"]), [*keys.get("where", ())]
        return ListFinder(entry, view, beside, lambda text: item_key(text) in items).block()
    except InputError:
        return None


def has_just(block: Block, cells: Cells) -> bool:
    """Whether it has the figures of these cells, and no others."""
    if block.cells is None or block.cells.view.sheet.name != cells.view.sheet.name:
        return False
    filled = cells.roles > 0
    wanted = cells.rows[filled.any(axis=1)], cells.columns[filled.any(axis=0)]
    has_rows = np.array_equal(block.cells.rows, wanted[0])
    return has_rows and (
        "value" in block.entry.keys or np.array_equal(block.cells.columns, wanted[1])
    )
