"""The axes that a recipe's entries have between them, and the items of each."""

import difflib
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints, numbered
from dtp_xl.core.model.network import PLACE_NAMES
from dtp_xl.errors import InputError
from dtp_xl.recipe.catalogue import AMOUNTS, COSTS, ROLES, VARIANTS
from dtp_xl.recipe.locate.block import Block
from dtp_xl.recipe.locate.blocks import FOUND, refuse_two_items
from dtp_xl.recipe.locate.labels import Labels, item_key
from dtp_xl.recipe.located import ENDS, PERIOD_AXIS, Axis, Lookup
from dtp_xl.recipe.recipe import Recipe, nearest, text_of
from dtp_xl.sheets.values import quoted

NO_GROUP = "(none)"  # the item of the routes that a lookup has none for
LONGEST_NAME = 24
_DEFINING = *COSTS, *AMOUNTS, *VARIANTS, "coordinates"


class AxisItems:
    """For each axis, the place of each label's key. In a network, both ends share theirs."""

    def __init__(self, axes: Sequence[Axis]) -> None:
        self.axes = list(axes)
        self.places = {axis.key: k for k, axis in enumerate(axes)}
        self._items: dict[str, dict[str, int]] = {}

    def of(self, axis: str, labels: Labels) -> Ints:
        """Shaped like the labels' own items; -1 where the axis has no such item."""
        if axis not in self._items:
            own = self.axes[self.places[axis]].labels
            self._items[axis] = {item_key(label): item for item, label in enumerate(own)}
        known = self._items[axis]
        return np.array([*(known.get(key, -1) for key in labels.keys), -1])[labels.items]


def items_of(
    recipe: Recipe, figures: Sequence[Block], lookups: Sequence[Block]
) -> tuple[AxisItems, int]:
    """And how many of the axes are the problem's dimensions."""
    looked_up = _looked_up(lookups)
    used = dict.fromkeys(axis for block in (*figures, *lookups) for axis in block.labels if axis)
    for end in (end for end in ENDS if end not in used):
        others = [axis for axis in used if axis not in ENDS]
        raise InputError(
            f"{recipe.name} has no entry by {end}. Name that axis under by, as in "
            f'by = {{ {end} = "its header" }}.'
            + (f" So far it has {', '.join(others)}." if others else "")
        )
    for axis in (axis for axis in recipe.axes if axis not in (*used, *looked_up)):
        raise InputError(f"{recipe.name}, [axes.{axis}] is no entry's axis. {nearest(axis, used)}")
    base = [*ENDS, *(axis for axis in used if axis not in (*ENDS, *looked_up))]
    totalled = {a for b in figures if ROLES[b.entry.role].is_on_totals for a in b.labels}
    dimensions = [*base, *(axis for axis in looked_up if axis in totalled)]
    axes, names = list[Axis](), {"Band"} if any(b.entry.role == "band" for b in figures) else set()
    for key in (*dimensions, *(axis for axis in looked_up if axis not in totalled)):
        labels = _labels(recipe, key, figures, lookups, key in looked_up)
        if key in looked_up and key in totalled:
            labels.append(NO_GROUP)
        name = next(own for own in _names(recipe, key, figures) if own not in names)
        names.add(name)
        axes.append(Axis(key, name, labels))
    items = AxisItems(axes)
    _check_axes_differ(items, figures, lookups, base)
    for key in looked_up:
        own = _lookup(items, [block for block in lookups if block.entry.keys["name"] == key])
        items.axes[items.places[key]] = replace(axes[items.places[key]], lookup=own)
    return items, len(dimensions)


def _looked_up(lookups: Sequence[Block]) -> list[str]:
    """Their axes, each after those that it comes from."""
    order: list[str] = []
    waiting = list(lookups)
    for block in lookups:
        if (axis := block.entry.keys["name"]) in (*ENDS, PERIOD_AXIS):
            block.entry.refuse(
                f"{axis} cannot be looked up from another axis. To give its items other names, "
                f"or to merge them, make the lookup from {axis} to {axis}."
            )
    while waiting:
        open_ = {block.entry.keys["name"] for block in waiting}
        ready = [block for block in waiting if open_.isdisjoint(block.labels)]
        if not ready:
            waiting[0].entry.refuse(
                "it is one of some lookups that go round in a circle. Drop one."
            )
        order += [block.entry.keys["name"] for block in ready]
        waiting = [block for block in waiting if block not in ready]
    return list(dict.fromkeys(order))


def _labels(
    recipe: Recipe, axis: str, figures: Sequence[Block], lookups: Sequence[Block], is_found: bool
) -> list[str]:
    """Those of the costs and the amounts. A rule adds none, unless only rules have the axis."""
    is_network = recipe.settings.get("network")
    keys = ENDS if is_network and axis in ENDS else (axis,)

    def having(blocks: Sequence[Block]) -> list[Block]:
        return [block for block in blocks if block.labels.keys() & set(keys)]

    own = having([block for block in figures if block.entry.role in _DEFINING])
    has_amounts = any(block.entry.role in (*AMOUNTS, *VARIANTS) for block in own)
    if is_found or not own:
        own = having(figures)
    if is_network or not has_amounts:  # a cancelled order is in a lookup, and is no destination
        own += having(lookups)
    if axis == PERIOD_AXIS:  # a "*" takes its order from the others
        own.sort(key=lambda block: block.entry.keys.get("columns") == "*")
    lines = [block.labels[key] for key in keys for block in own if key in block.labels]
    lines = [b.labels[FOUND] for b in lookups if b.entry.keys["name"] == axis] + lines
    stated = (label for key in keys for label in recipe.axes.get(key, {}).get("items", ()))
    found = {item_key(text_of(label)): text_of(label) for label in stated}
    for labels in lines:
        for item in labels.in_order():
            found.setdefault(labels.keys[item], labels.texts[item])
    return list(found.values())


def _names(recipe: Recipe, axis: str, figures: Sequence[Block]) -> Iterator[str]:
    """What the results could call it, the best first."""
    if stated := recipe.axes.get(axis, {}).get("name"):
        yield stated
    if recipe.settings.get("network") and axis in ENDS:
        yield PLACE_NAMES[ENDS.index(axis)]
    lists = [b for b in figures if "column" in b.entry.keys and b.entry.role in AMOUNTS]
    headers = [b.labels[end].header for b in lists for end in ENDS if end in b.labels]
    grids = [block for block in figures if "across" in block.entry.keys]
    headers += [own.header for block in grids for own in block.labels.values()]  # as "EUR/t" is
    for block in (block for block in lists if axis in ENDS and axis in block.labels):
        header = block.labels[axis].header
        if 0 < len(header) <= LONGEST_NAME and headers.count(header) == 1:
            yield header
    yield axis.replace("_", " ").capitalize()
    yield from (f"{axis} {n}" for n in range(2, 99))


def _check_axes_differ(
    items: AxisItems, figures: Sequence[Block], lookups: Sequence[Block], base: Sequence[str]
) -> None:
    """An axis that one entry alone has, with another's labels, is that one by a wrong name."""
    for axis in base[len(ENDS) :]:
        if len(own := [b for b in (*figures, *lookups) if axis in b.labels]) > 1:
            continue
        labels = own[0].labels[axis]
        is_numbered = all(key.isdigit() for key in labels.keys)
        for other in (other for other in base if other not in own[0].labels):
            is_alike = difflib.SequenceMatcher(None, axis, other).ratio() > 0.8
            if (is_alike or not is_numbered) and (items.of(other, labels) >= 0).mean() > 0.5:
                own[0].entry.refuse(
                    f"its axis {quoted(axis)} has the labels of {quoted(other)}, such as "
                    f"{quoted(labels.texts[labels.in_order()[0]])}, but no other entry has it. "
                    f"Call it {other}. If it is another axis, give its labels a prefix."
                )


def _lookup(items: AxisItems, blocks: Sequence[Block]) -> Lookup:
    axes = sorted((axis for axis in blocks[0].labels if axis), key=items.places.__getitem__)
    target, tables = blocks[0].entry.keys["name"], []
    for block in blocks:
        if block.labels.keys() != blocks[0].labels.keys():
            block.entry.refuse(f"another lookup finds {target} from other axes. Make them alike.")
        own = [items.of(axis or target, block.labels[axis]) for axis in (*axes, FOUND)]
        tables.append(np.column_stack([np.broadcast_to(one, block.shape).ravel() for one in own]))
    table = np.concatenate(tables)
    kept = np.flatnonzero((table >= 0).all(axis=1))
    if not kept.size:
        blocks[0].entry.refuse(
            f"none of its labels is an item of {' and '.join(axes)} in the other entries. Check "
            "its headers, or make the spelling match."
        )
    (groups,) = numbered(table[kept, :-1])
    firsts = kept[np.unique(groups, return_index=True)[1]]
    for place in np.flatnonzero(table[kept, -1] != table[firsts[groups], -1])[:1].tolist():
        line, earlier = int(kept[place]), table[firsts[groups[place]]]
        texts = [
            items.axes[items.places[a]].labels[i]
            for a, i in zip([*axes, target], earlier, strict=True)
        ]
        for block, own_table in zip(blocks, tables, strict=True):
            if line < len(own_table):
                refuse_two_items(block, line, ", ".join(texts[:-1]), texts[-1])
            line -= len(own_table)
    over = tuple(items.places[axis] for axis in axes)
    return Lookup(blocks[0].title, over, tuple(table[firsts, :-1].T), table[firsts, -1])
