"""Tells a network: tables of legs that meet at hubs, or one table with places on both sides."""

from collections import Counter
from dataclasses import replace
from itertools import islice, permutations, product

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension, LabelIndex
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint
from dtp_xl.reading.roles.routes.slices import Stack
from dtp_xl.reading.tables.table import TableAxis

MOST_JOINED, MOST_WAYS = 30, 4


def places_with(
    hints: set[Hint] | frozenset[Hint], axes: list[TableAxis], index: LabelIndex
) -> set[str]:
    """The keys of the items for which a table with such a hint has a number other than 0."""
    dimension, found = Dimension("", tuple(axes)), set()
    for table in index.near(axes):
        if table.hint not in hints:
            continue
        own = [axis for axis in table.axes if dimension.likeness(axis)]
        if len(own) > 1:  # an amount that is repeated on each leg
            if table.hint not in (Hint.SUPPLY, Hint.DEMAND):
                continue
            own = [axis for axis in own if axis is axes[table.hint == Hint.DEMAND]]
        for axis in own:
            numbers = table.cells.numbers
            items = np.append(dimension.items_of(axis), -1)[
                np.broadcast_to(axis.items, numbers.shape)[numbers != 0]
            ]
            found |= {dimension.keys[item] for item in set(items.tolist()) - {-1}}
    return found


def can_be_one(stack: Stack) -> bool:
    """Whether its rows and columns can be matched as places: by label, or else by position."""
    sends, receives = stack.axes[0][:2]
    return bool(sends.keys and receives.keys) or (
        not (sends.keys or receives.keys) and sends.size == receives.size
    )


def has_hubs(stack: Stack, index: LabelIndex) -> bool:
    """Whether some place receives and sends, and its amounts cannot be a source's and a sink's."""
    sends, receives = ends = stack.axes[0][:2]
    both = sends.key_set & receives.key_set
    if not both:
        return False
    # Sources 1 to 3 and destinations 1 to 4 are not the same places.
    if (
        sends.is_numeric
        and not all(words.mentions(a.name, words.FROM | words.TO | {"node"}) for a in ends)
        and not places_with({Hint.BOTH}, ends, index)
        and not _are_numbered_as_one(ends, index)
    ):
        return False
    near = [
        table for table in index.near(ends) if table.hint in AMOUNTS | VAGUE and not table.adds_up
    ]
    lines = [table for table in near if len(table.axes) == 1]
    if any(table.hint == Hint.BOTH or (table.cells.numbers < 0).any() for table in lines):
        return True
    stated = {Hint.SUPPLY, Hint.DEMAND}
    if not places_with(stated, ends, index):
        return bool(sends.key_set - both and receives.key_set - both)
    supplied = (
        places_with({Hint.SUPPLY}, ends, index) or places_with({Hint.CAPACITY}, ends, index) - both
        if sends.key_set - both
        else places_with({Hint.SUPPLY, Hint.CAPACITY}, ends, index)
    )
    demanded = places_with({Hint.DEMAND}, ends, index)
    if both - supplied - demanded and supplied and demanded:
        return True
    if sends.key_set - both and receives.key_set - both and both.isdisjoint(supplied | demanded):
        return True  # in three layers, whatever one side's amounts are called
    listed = [
        {key for table in near if table.hint in hints for axis in table.axes for key in axis.keys}
        for hints in ({Hint.SUPPLY, Hint.CAPACITY}, {Hint.DEMAND})
    ]
    # A place that sends without being listed as a source, but with a demand, passes things on.
    return (
        all(listed)
        and bool(both & listed[1] - listed[0] or both & listed[0] - listed[1])
        and sends.key_set | receives.key_set <= listed[0] | listed[1]
    )


def _are_numbered_as_one(ends: list[TableAxis], index: LabelIndex) -> bool:
    """Whether each end has numbers of its own, and the lists have all the shared ones or none."""
    sends, receives = (axis.key_set for axis in ends)
    lists = [axis.key_set for t in index.near(ends) if len(t.axes) == 1 for axis in t.axes]
    is_one_list = any(keys >= sends | receives for keys in lists)
    are_hubs = all(keys.isdisjoint(sends & receives) or keys == sends & receives for keys in lists)
    return bool(sends - receives and receives - sends and lists) and (is_one_list or are_hubs)


def joined_stacks(clusters: list[list[Stack]], index: LabelIndex) -> list[list[Stack]]:
    """Networks of several tables, each turned to run from the sources to the destinations."""
    usable = [
        own
        for own in clusters
        if own[0].hint in PRICES | VAGUE and all(a.keys for a in own[0].axes[0][:2])
    ]
    usable = [
        own for own in usable if not any(_is_product(axis, index) for axis in own[0].axes[0][:2])
    ][:MOST_JOINED]
    homes = {own[0].table.sheet for own in usable if own[0].hint in PRICES}
    if homes:  # a grid on another sheet has to say that it holds costs or legs
        usable = [own for own in usable if own[0].table.sheet in homes or _says_legs(own[0])]
    found = []
    while len(usable) > 1:
        group = [usable.pop(0)]
        for own in group:
            linked = [
                other
                for other in usable
                if any(_meet(a, b) for a in _ends(own) for b in _ends(other))
            ]
            group += linked
            usable = [other for other in usable if other not in linked]
        if len(group) > 1 and (ranks := _stages(group, index)) is not None:
            group = [own for own in group if all(axis in ranks for axis in _ends(own))]
            ways = islice(
                product(*([_turned(stack, _ends(own), ranks) for stack in own] for own in group)),
                MOST_WAYS,
            )
            found += [sorted(way, key=lambda s: s.stage) for way in ways]
    return found


def _says_legs(stack: Stack) -> bool:
    texts = stack.table.caption, stack.table.title, stack.table.sheet
    said = words.LANE | words.PLACE | {"inbound", "outbound", "primary", "secondary", "stage"}
    return any(words.mentions(text, said) for text in texts)


def _ends(own: list[Stack]) -> list[TableAxis]:
    return own[0].axes[0][:2]


def _meet(axis: TableAxis, other: TableAxis) -> bool:
    shared = len(axis.key_set & other.key_set)
    return 2 * shared >= min(axis.size, other.size) and shared > 0


def _is_product(axis: TableAxis, index: LabelIndex) -> bool:
    """Whether amounts have it beside their places."""
    if axis.is_of_periods or words.mentions(axis.name, words.PRODUCT | words.PERIOD | words.MODE):
        return True
    near = [
        table
        for table in index.near([axis])
        if len(table.axes) > 1 and any(_meet(axis, a) for a in table.axes)
    ]
    return {Hint.SUPPLY, Hint.DEMAND} <= {
        table.hint
        for table in near
        if table.block is not None
        and sum(t.hint in (Hint.SUPPLY, Hint.DEMAND) for t in index.beside(table)) < 2
    }


def _is_loose(
    own: list[Stack], group: list[list[Stack]], anything: set[str], supplies: set[str]
) -> bool:
    """Whether one of its ends has neither amounts nor another leg. A first leg may lack them."""
    others = [other for other in group if other is not own]
    start, end = (
        not axis.key_set & anything and not any(_meet(axis, b) for o in others for b in _ends(o))
        for axis in _ends(own)
    )
    feeds = any(_meet(_ends(own)[1], _ends(other)[0]) for other in others)
    is_first_leg = feeds and own[0].hint == Hint.COST and own[0].table.shape == "route list"
    return end or (start and not (is_first_leg and _ends(own)[1].key_set.isdisjoint(supplies)))


def _relays(group: list[list[Stack]], anything: set[str], demands: set[str]) -> set[str]:
    """Places between a leg from some sources and one to some demands, whatever they hold."""
    ends = [[axis.key_set for axis in _ends(own)] for own in group]
    return {
        key
        for (start, end), (onward, last) in permutations(ends, 2)
        if start & anything - demands - end - last and last & demands - start - onward
        for key in end & onward - start - last
    }


def _stages(group: list[list[Stack]], index: LabelIndex) -> dict[TableAxis, float] | None:
    """How far along each end is, if the tables lead from supplies through hubs to demands."""
    axes = [axis for own in group for axis in _ends(own)]
    demands, supplies = (places_with({hint}, axes, index) for hint in (Hint.DEMAND, Hint.SUPPLY))
    anything = places_with(AMOUNTS | {Hint.QUANTITY}, axes, index)
    while loose := [own for own in group if _is_loose(own, group, anything, supplies)]:
        group = [own for own in group if own not in loose]
    relays = _relays(group, anything, demands)
    demands, supplies = demands - relays, supplies - relays
    uses = Counter(key for own in group for key in _ends(own)[0].key_set | _ends(own)[1].key_set)
    shared = {key for key, count in uses.items() if count > 1}
    if not demands:  # "Amount" on both sides: the tables run as they are written
        demands = {key for own in group for key in _ends(own)[1].keys if key in anything} - {
            key for own in group for key in _ends(own)[0].keys
        }
    if not supplies:
        supplies = (anything - demands - shared) or {
            key for own in group for key in _ends(own)[0].keys if key in anything
        } - {key for own in group for key in _ends(own)[1].keys}
    starts, ends = ({key for own in group for key in _ends(own)[k].keys} for k in (0, 1))
    supplies = supplies or starts - ends - demands
    if len(group) < 2 or not (supplies and demands and shared - supplies - demands):
        return None
    depth = dict.fromkeys(supplies, 0.0)
    for _ in group:
        for own in group:
            for near, far in (_ends(own), _ends(own)[::-1]):
                if reached := [
                    depth[key] for key in near.keys if key in depth and key not in demands
                ]:
                    depth = dict.fromkeys(far.keys, min(reached) + 1) | depth
    depth |= dict.fromkeys(demands - supplies, len(group) + 1.0)
    return {
        axis: float(np.mean([depth.get(key, 1.0) for key in axis.keys]))
        for own in group
        for axis in _ends(own)
    }


def _turned(stack: Stack, ends: list[TableAxis], ranks: dict[TableAxis, float]) -> Stack:
    first, second = (ranks[axis] for axis in ends)
    named = words.mentions(ends[0].name, words.FROM) and words.mentions(ends[1].name, words.TO)
    axes = stack.axes
    if first > second and not (named and stack.table.shape == "route list"):
        axes = [[line[1], line[0], *line[2:]] for line in axes]
    return replace(stack, axes=axes, turned_from=stack, stage=min(first, second))
