"""Tables that look alike, and are each one item of a further dimension, as their titles say."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from dtp_xl.reading import words
from dtp_xl.reading.dimensions import LabelIndex, is_needed
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of
from dtp_xl.reading.placing import fixed_axis, item_in
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.table import Table, TableAxis
from dtp_xl.sheets.text import phrases

_PAIR = re.compile(r"([^\W\d][\w ]{0,24}?) ?= ?([^,;=]+)")
MOST_AXES_TRIED = 20


@dataclass(frozen=True, eq=False)
class Stack:
    """Tables that together cover the routes once, each with an axis for every dimension."""

    tables: list[Table]
    axes: list[list[TableAxis]]
    lists: tuple[TableAxis, ...] = ()  # where the slices' items are listed, if they are
    turned_from: "Stack | None" = None  # in a network: itself, as it was written
    stage: float = 0  # in a network: how far from the sources it starts

    @property
    def origin(self) -> "Stack":
        return self.turned_from or self

    @property
    def table(self) -> Table:
        return self.tables[0]

    @property
    def hint(self) -> Hint:
        return next(
            (table.hint for table in self.tables if table.hint not in VAGUE), self.table.hint
        )


def stacks(alike: dict[Table, list[TableAxis]], index: LabelIndex) -> list[Stack]:
    """`alike` has the route axes of tables with the same ends. Any but slices stand alone."""
    tables = list(alike)
    ways = _carriers(tables) or _listed_items(alike, index) or _stated_items(tables)
    sliced = [table for table in tables if ways and all(table in items for _, items in ways)]
    groups: dict[object, list[Table]] = defaultdict(list)
    turns = Counter[object]()
    for table in sliced:
        kind = (
            table.hint not in PRICES | VAGUE and table.hint,
            table.hint == Hint.DISTANCE,
            len(alike[table]),
        )
        own = kind, tuple(items[table].keys[0] for _, items in ways)
        groups[kind, turns[own]].append(table)  # a second "Road" starts another stack
        turns[own] += 1
    found = [Stack([table], [alike[table]]) for table in tables if table not in sliced]
    lists = tuple(axis for axis, _ in ways if axis is not None)
    for group in groups.values():
        found.append(
            Stack(group, [[*alike[t], *(items[t] for _, items in ways)] for t in group], lists)
        )
    return sorted(found, key=lambda stack: tables.index(stack.table))


_Way = tuple[TableAxis | None, dict[Table, TableAxis]]


def _texts(table: Table) -> list[str]:
    return [table.caption, table.title, *table.cells.view.sheet.context]


def _carriers(tables: list[Table]) -> list[_Way]:
    """The tables that the user has called carriers' or bands' rates, with the former costs."""
    own = [table for table in tables if table.pinned in (Role.CARRIER, Role.BANDED)]
    if not own:
        return []
    kind = "Band" if own[0].pinned == Role.BANDED else "Carrier"
    usual = [table for table in tables if table.pinned == Role.COST] or [
        table
        for table in tables
        if table.hint == Hint.COST
        and not table.pinned
        and not words.mentions(table.name, words.COST_PART - words.HAULAGE | words.TOTAL)
    ]
    own = [table for table in tables if table in own or table in usual[:1]]
    names = [table.name or table.sheet for table in own]
    if len(set(names)) < len(own):
        names = [str(table.area) for table in own]
    return [(None, {t: _item_axis(kind, name) for t, name in zip(own, names, strict=True)})]


def _item_axis(kind: str, caption: str) -> TableAxis:
    """A list of carriers may have "Velmo" for "Velmo rate"."""
    general = words.COST | words.UNITS | words.FILLER
    bare = " ".join(word for word in caption.split() if not words.words_in(word) & general)
    return replace(fixed_axis(kind, caption), twins=(fixed_axis(kind, bare or caption),))


def _listed_items(alike: dict[Table, list[TableAxis]], index: LabelIndex) -> list[_Way]:
    """For each list of amounts whose labels the titles name, each table's item."""
    tables, ends = list(alike), {key for axis in next(iter(alike.values())) for key in axis.keys}
    names = {axis.name for axis in next(iter(alike.values()))}
    named: dict[frozenset[str], tuple[TableAxis, Table]] = {}
    for phrase in {
        p for table in tables[:200] for text in _texts(table) if text for p in phrases(text)
    }:
        for axis, owner in index.with_label(phrase)[:MOST_AXES_TRIED]:
            amounts = (
                owner.hint in AMOUNTS | VAGUE and owner not in alike and is_needed(owner, axis)
            )
            other = axis.is_numeric and bool(axis.name) and axis.name not in names
            if amounts and (other or phrase not in ends):
                named.setdefault(axis.key_set, (axis, owner))
    ways: list[_Way] = []
    for axis, owner in sorted(named.values(), key=lambda pair: index.tables.index(pair[1]))[
        :MOST_AXES_TRIED
    ]:
        for name, labels in _dimensions_in(axis, owner, ends):
            places = {key: item for item, key in enumerate(axis.keys) if key in labels}
            items = {table: _item(table, axis, name, places) for table in tables}
            hit = {
                table: fixed_axis(name, axis.labels[i])
                for table, i in items.items()
                if i is not None
            }
            distinct = len({one.keys[0] for one in hit.values()})
            titled = any(item_in(_texts(table)[:2], places) is not None for table in hit)
            lone = (
                titled and not axis.is_numeric and len(hit) == len(tables) and owner.hint in AMOUNTS
            )
            taken = any(labels & {one.keys[0] for one in items.values()} for _, items in ways)
            if (distinct > 1 or (distinct and lone)) and (not taken or axis.is_numeric):
                ways.append((axis if labels == axis.key_set else None, hit))
    return ways


def _dimensions_in(
    axis: TableAxis, owner: Table, ends: set[str]
) -> list[tuple[str, frozenset[str]]]:
    """The labels of one list, or of each kind in a list that has several."""
    kinds = [
        other for other in owner.axes if other is not axis and other.items.shape == axis.items.shape
    ]
    if axis.is_numeric or axis.key_set.isdisjoint(ends) or not kinds:
        return [(axis.name, axis.key_set if axis.is_numeric else axis.key_set - ends)]
    groups = defaultdict(set)
    for kind, item in zip(
        kinds[0].items.ravel().tolist(), axis.items.ravel().tolist(), strict=True
    ):
        groups[kinds[0].labels[kind]].add(axis.keys[item])
    return [(name, frozenset(keys)) for name, keys in groups.items() if keys.isdisjoint(ends)]


def _item(table: Table, axis: TableAxis, name: str, places: dict[str, int]) -> int | None:
    if not axis.is_numeric:
        return item_in(_texts(table), places)
    # A number counts only after the dimension's name, or where it is the whole title.
    pattern = re.compile(
        rf"(?:{re.escape(name)}\W*|^\W*)(\d+)\b" if name else r"(\d+)", re.IGNORECASE
    )
    found = (match[1] for text in _texts(table) for match in pattern.finditer(text))
    return next((places[key] for key in found if key in places), None)


def _stated_items(tables: list[Table]) -> list[_Way]:
    """Without a list: titles such as "Mode = Road", or that each name a mode of transport."""
    pairs: dict[str, dict[Table, TableAxis]] = defaultdict(dict)
    for table in tables:
        for name, label in _PAIR.findall(f"{table.caption}, {table.title}"):
            if not hint_of(name) and not words.mentions(name, words.PERIOD | {"scenario", "case"}):
                pairs[name.strip()][table] = fixed_axis(name.strip(), label.strip())
    if not pairs:
        for table in tables:
            named = (re.findall(r"[^\W\d_]+", text) for text in _texts(table))
            modes = [word for own in named for word in own if word.casefold() in words.MODES]
            if modes:
                pairs["Mode"][table] = fixed_axis("Mode", modes[0].capitalize())
    return [
        (None, items) for items in pairs.values() if len({a.keys[0] for a in items.values()}) > 1
    ]
