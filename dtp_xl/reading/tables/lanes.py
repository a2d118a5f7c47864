"""Lanes that are written in one column, as "Leeds - York"."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import PRICES, Hint
from dtp_xl.reading.tables.table import Table, TableAxis
from dtp_xl.sheets.text import label_key

MOST_LANES = 200_000
_LINK = re.compile(
    r"\s*(?:-+>|=>|→|➔|>|–|—|-|/|\||,|;|_to_|_|\bto\b|\bnach\b)\s*|\s+", re.IGNORECASE
)


def with_lanes_parted(
    axes: tuple[TableAxis, ...], is_known: Callable[[str], bool]
) -> tuple[TableAxis, ...]:
    """A column whose labels are each two places that other tables have becomes two axes."""
    for place, axis in enumerate(axes):
        for one in (axis, *axis.twins):
            if ends := _parted(one, is_known):
                return (*ends, *axes[:place], *axes[place + 1 :])
    return axes


def _parted(axis: TableAxis, is_known: Callable[[str], bool]) -> tuple[TableAxis, TableAxis] | None:
    if not 1 < len(axis.labels) <= MOST_LANES or axis.is_numeric:
        return None
    sample = [_known_link(label, is_known) for label in axis.labels[:20]]
    links = [match[0] for match in sample if match]
    if 2 * len(links) <= len(sample):
        return None
    usual, pairs = max(links, key=links.count), []
    for label in axis.labels:  # a hub or a misspelt place is in no list
        match = _known_link(label, is_known, usual)
        first, link, second = (
            (label[: match.start()], usual, label[match.end() :])
            if match
            else label.partition(usual)
        )
        if not (first and link and second):
            return None
        pairs.append((first.strip(), second.strip()))
    return _end(axis, "From", [pair[0] for pair in pairs]), _end(
        axis, "To", [pair[1] for pair in pairs]
    )


def _known_link(
    label: str, is_known: Callable[[str], bool], usual: str = ""
) -> re.Match[str] | None:
    """Where it parts into two known places; failing that, at a clear sign beside one."""
    scored = [
        (
            is_known(label_key(label[: match.start()])) + is_known(label_key(label[match.end() :])),
            match,
        )
        for match in _LINK.finditer(label)
        if match.start() and match.end() < len(label)
    ]
    for score, match in sorted(scored, key=lambda pair: -pair[0]):
        is_clear = len(match[0]) > 2 or match[0] in ("→", "->", ">", usual)
        if score == 2 or (score == 1 and is_clear and match[0].strip()):
            return match
    return None


def _end(axis: TableAxis, name: str, labels: list[str]) -> TableAxis:
    firsts = {label_key(label): label for label in reversed(labels)}
    keys = list(dict.fromkeys(map(label_key, labels)))
    places = {key: item for item, key in enumerate(keys)}
    items = np.array([*(places[label_key(label)] for label in labels), -1])[axis.items]
    own = [firsts[key] for key in keys]
    return replace(axis, name=name, keys=keys, labels=own, items=items, twins=(), combinations={})


def with_direct_lanes(tables: Sequence[Table]) -> list[Table]:
    """A few lanes, no two of which share an end, look like a list with two names for each row."""
    ends = {
        axis.name.casefold(): axis
        for table in tables
        if table.hint in PRICES and len(table.axes) > 1
        for axis in table.axes[:2]
    }

    def is_an_end(axis: TableAxis) -> bool:
        other = ends.get(axis.name.casefold())
        return bool(axis.name) and other is not None and not other.key_set.isdisjoint(axis.keys)

    def parted(table: Table) -> Table:
        is_at_sites = words.mentions(table.name, words.COST_PART - words.HAULAGE)
        if table.shape != "list" or table.hint != Hint.COST or is_at_sites:
            return table
        own = tuple(filter(is_an_end, (replace(table.axes[0], twins=()), *table.axes[0].twins)))
        return replace(table, axes=own, shape="route list") if len(own) == 2 else table

    return [*map(parted, tables)]
