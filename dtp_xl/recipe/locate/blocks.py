"""Finds each entry's cells, and gives its labels the spelling that the recipe says."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.recipe.catalogue import AMOUNTS, COSTS, FACTORS, VARIANTS
from dtp_xl.recipe.locate.block import Block, EmptyEntryError
from dtp_xl.recipe.locate.labels import Labels, item_key
from dtp_xl.recipe.locate.lists import ListFinder
from dtp_xl.recipe.locate.ranges import RangeFinder
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.recipe.located import BAND_AXIS, ENDS, PERIOD_AXIS
from dtp_xl.recipe.recipe import LOOKUP, Entry, Recipe, as_list, nearest, text_of
from dtp_xl.sheets.areas import parse_area
from dtp_xl.sheets.values import quoted

FOUND = ""  # among a lookup's labels, the axis of what is looked up
# Next month, a list of closed sites or of limits may be empty. These cannot be.
_NEEDED = (
    *(*COSTS, *AMOUNTS, *VARIANTS, *FACTORS, LOOKUP),
    *("coordinates", "allowed", "measure", "multiplier", "divisor", "load"),
)


class Blocks:
    """`figures` and `lookups` are in the recipe's order. `aliases` only give items other names."""

    def __init__(self, recipe: Recipe, sheets: Sheets, known: dict[str, Sequence[str]]) -> None:
        """`known` has the labels of axes that are there already."""
        self._sheets, self._is_network = sheets, bool(recipe.settings.get("network"))
        self._same = {item_key(name): text_of(meant) for name, meant in recipe.same.items()}
        self._written: dict[str, str] = {}  # each label before `same`, by its key
        self._names: dict[str, dict[str, str]] = {}  # by axis, what each other name stands for
        self._items = {axis: set(map(item_key, labels)) for axis, labels in known.items()}
        factors = (entry for entry in recipe.figures if entry.role in FACTORS)
        self.factor_names = {item_key(entry.keys.get("name", "")) for entry in factors} - {""}
        lookups = [entry.as_figures() for entry in recipe.lookups]
        self.aliases = [self._alias(entry) for entry in lookups if self._is_alias(entry)]
        entries = [*recipe.figures, *(entry for entry in lookups if not self._is_alias(entry))]
        found: dict[Entry, Block] = {}
        self.notes = [note for block in self.aliases for note in block.notes]
        for entry in sorted(entries, key=lambda entry: entry.keys.get("columns") == "*"):
            try:
                found[entry] = self._spelt(self.block(entry))
            except EmptyEntryError as error:
                if entry.role in _NEEDED:
                    raise
                self.notes.append(f"{entry.label} has no effect this time: {error.finding}.")
                continue
            self.notes += found[entry].notes
            for axis, labels in found[entry].labels.items():
                own = self._items.setdefault(self._shared(axis or entry.keys["name"]), set())
                own.update(labels.keys[item] for item in labels.in_order())
        blocks = [found[entry] for entry in entries if entry in found]
        self.lookups = [block for block in blocks if block.entry.role == LOOKUP]
        self.figures = _with_implied_axes([b for b in blocks if b.entry.role != LOOKUP])
        self.unmet_spellings = {
            name: f"{recipe.name}, [same]: no label is {quoted(name)}, so that line has no effect. "
            f"{nearest(name, list(self._written.values())[:5000])}".rstrip()
            for name in recipe.same
            if item_key(name) not in self._written
        }

    def block(self, entry: Entry) -> Block:
        keys = entry.keys
        beside = [text_of(keys[key]) for key in ("latest", "signs") if key in keys]
        beside += [own for own in keys.get("shipment", {}).values() if not is_across(entry, own)]
        factors = [own for key in ("times", "over") for own in as_list(keys.get(key))]
        factors = [
            own for own in factors if isinstance(own, str) and not self.names_a_factor(entry, own)
        ]
        if not entry.is_of_a_list:
            block = RangeFinder(entry, self._sheets, [*beside, *factors]).block()
        else:
            view = self._sheets.view(entry, keys["sheet"])
            cells = [own for own in factors if "!" in own and parse_area(own, "")]
            headers = [*beside, *(own for own in factors if own not in cells)]
            axis = keys.get("across", "").strip().casefold()
            block = ListFinder(entry, view, headers, lambda text: self._is_item(axis, text)).block()
            alone = RangeFinder(Entry({"value": 1}, entry.label), self._sheets, cells).block()
            block = replace(block, beside=block.beside | alone.beside)
        if min(block.shape):
            block = replace(block, notes=[*block.notes, *block.outdated(self._spelling)])
        area = block.cells.area if block.cells and min(block.shape) else None
        if not (min(block.shape) and min((block := block.finished()).shape)):
            finding = f"{area} has no figure" if area else "it drops every row"
            raise EmptyEntryError(entry, finding, area)
        if entry.role == LOOKUP and block.cells:
            found = Labels.of_cells(block.cells, block.shape)
            found = replace(found, items=np.where(block.has_figure(), found.items, -1))
            block = replace(block, labels=block.labels | {FOUND: found})
        for labels in block.labels.values() if self._same else ():
            self._written.update(zip(labels.keys, labels.texts, strict=True))
        return block

    def names_a_factor(self, entry: Entry, text: str) -> bool:
        is_own = entry.role in FACTORS and item_key(entry.keys.get("name", "")) == item_key(text)
        return item_key(text) in self.factor_names and not is_own

    def _shared(self, axis: str) -> str:
        """In a network, the sources and the destinations are the same places."""
        return ENDS[0] if self._is_network and axis in ENDS else axis

    def _is_item(self, axis: str, label: str) -> bool:
        return item_key(self._spelling(axis, label)) in self._items.get(self._shared(axis), ())

    def _spelling(self, axis: str, label: str) -> str:
        label = self._same.get(item_key(label), label)
        return self._names.get(self._shared(axis), {}).get(item_key(label), label)

    def _spelt(self, block: Block) -> Block:
        if not (self._same or self._names):
            return block

        def spelt(axis: str, labels: Labels) -> Labels:
            return labels.changed(
                lambda text: self._spelling(axis or block.entry.keys["name"], text)
            )

        return replace(block, labels={a: spelt(a, labels) for a, labels in block.labels.items()})

    def _is_alias(self, entry: Entry) -> bool:
        return [*entry.by_axis("by")] == [entry.keys["name"]] and "across" not in entry.keys

    def _alias(self, entry: Entry) -> Block:
        block, axis = self.block(entry), entry.keys["name"]
        given, found = block.labels[axis], block.labels[FOUND]
        names = self._names.setdefault(self._shared(axis), {})
        pairs = np.broadcast_arrays(given.items, found.items)
        for place, (name, meant) in enumerate(zip(*map(np.ravel, pairs), strict=True)):
            if meant >= 0:
                label = self._same.get(found.keys[meant], found.texts[meant])
                if item_key(earlier := names.setdefault(given.keys[name], label)) != item_key(
                    label
                ):
                    refuse_two_items(block, place, given.texts[name], earlier)
        return block


def refuse_two_items(block: Block, place: int, name: str, earlier: str) -> None:
    found = block.labels[FOUND]
    cell, text = found.cell(place), found.texts[found.items.ravel()[place]]
    block.entry.refuse(
        f"{cell} gives {quoted(name)} the {block.entry.keys['name']} {quoted(text)}, but "
        f"another row gives it {quoted(earlier)}. Make them the same, or keep one with where.",
        cell,
    )


def is_across(entry: Entry, name: str) -> bool:
    return name.strip().casefold() == str(entry.keys.get("across", "")).strip().casefold()


def _with_implied_axes(blocks: Sequence[Block]) -> list[Block]:
    """A column of one carrier's rates, or of one tier, is the item that its header names."""
    found = list(blocks)
    for role, axis in (
        ("carrier", "carrier"),
        ("band-rate", BAND_AXIS),
        *zip(VARIANTS, VARIANTS, strict=True),
    ):
        own = [block for block in blocks if block.entry.role == role]
        names = {table_name(block.entry) for block in own}
        if role in COSTS:
            own = [b for b in blocks if b.entry.role in COSTS and table_name(b.entry) in names]
        if role != "band-rate" and len(own) == 1 and own[0].labels.keys() - {*ENDS, PERIOD_AXIS}:
            continue
        for block in (block for block in own if axis not in block.labels):
            item = block.header or block.title
            labels = block.labels | {axis: Labels.of_texts([item], (1, 1))}
            found[blocks.index(block)] = replace(block, labels=labels)
    return found


def table_name(entry: Entry) -> str:
    usual = "Cost" if entry.role in COSTS else "Distance" if entry.role == "coordinates" else ""
    return str(entry.keys.get("name", usual)).strip()
