"""The slips that labels can have."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np

from dtp_xl.core.arrays import Ints, numbered
from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.placing import Placement, is_beside
from dtp_xl.reading.spelling import closest
from dtp_xl.reading.tables.table import LOOSE, TableAxis
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.values import Fault, quoted
from dtp_xl.wording import listing

MOST_NAMED = 20


def blank_labels(placed: Placement) -> Iterator[Fault]:
    """Lines of the table whose label is missing or unreadable."""
    for axis in placed.axes:
        if axis is None or axis.line is None or (placed.by_position and not axis.keys):
            continue
        for row in np.flatnonzero(axis.items.ravel() < 0)[:MOST_NAMED].tolist():
            if _holds_numbers(placed, axis, row):
                yield Fault(axis.line.cell(row), "is blank. Type the label that belongs there.")
        broken = np.isin(axis.line.of(axis.line.view.kinds), (CellType.ERROR, CellType.UNSAVED))
        for row in np.flatnonzero(broken)[:MOST_NAMED].tolist():
            yield Fault(axis.line.cell(row), "has no usable value. Type the label there.")


def _holds_numbers(placed: Placement, axis: TableAxis, line: int) -> bool:
    roles = placed.table.cells.roles
    return bool((roles[line] if axis.items.shape[0] > 1 else roles[:, line]).any())


def repeats(routes: Ints) -> tuple[Ints, Ints]:
    """The lines that equal an earlier one, and for each the first that it equals."""
    (numbers,) = numbered(routes)
    first = np.unique(numbers, return_index=True)[1][numbers]
    later = np.flatnonzero(first != np.arange(first.size))
    return later, first[later]


def repeated_labels(placed: Placement, cure: str = "Rename or delete one.") -> Iterator[Fault]:
    for down in (True, False):
        own = [
            (a, i)
            for a, i in zip(placed.axes, placed.items, strict=True)
            if a and a.line and i.size > 1 and (i.shape[0] > 1) == down
        ]
        if not own:
            continue
        lines = placed.cells.rows if down else placed.cells.columns
        later, first = repeats(np.column_stack([items.ravel() for _, items in own]))
        for row, earlier in zip(
            lines[later[:MOST_NAMED]].tolist(), lines[first].tolist(), strict=False
        ):
            cells = [axis.line for axis, _ in own if axis.line]
            text = ", ".join(filter(None, (one.view.label(row, one.columns[0]) for one in cells)))
            here, there = (cells[0].view.cell(line, cells[0].columns[0]) for line in (row, earlier))
            yield Fault(here, f"repeats the label {quoted(text)} of {there.a1}. {cure}")


def near_twins(labels: Sequence[str]) -> list[str]:
    """A note if two labels differ only in accents or punctuation: one may be a slip."""
    seen: dict[str, str] = {}
    for label in labels:
        letters = unicodedata.normalize("NFKD", label.casefold())
        bare = re.sub(r"(?<!\d)[\W_]|[\W_](?!\d)", "", letters)
        if bare and seen.setdefault(bare, label) != label:
            return [f"{quoted(seen[bare])} and {quoted(label)} are read as two different items."]
    return []


def misspelt(placed: Placement, routes: Ints, dimensions: Sequence[Dimension]) -> Iterator[Fault]:
    """Where amounts are repeated on each route, a misspelt name would get an amount of its own."""
    k = placed.over[0]
    dimension, items = dimensions[k], placed.routes[:, 0]
    counts = np.bincount(items, minlength=dimension.size)
    amounts = np.zeros(dimension.size)
    amounts[items[placed.stated]] = placed.numbers[placed.stated]
    others = np.delete(routes, k, axis=1)
    for rare in np.flatnonzero((counts > 0) & (2 * counts <= counts.max()))[:200].tolist():
        alike = np.flatnonzero((amounts == amounts[rare]) & (counts >= 2 * counts[rare]))[:200]
        for item in alike.tolist():
            both = others[np.isin(routes[:, k], [rare, item])]
            if (
                _is_slip(dimension.keys[rare], dimension.keys[item])
                and not repeats(both)[0].size
                and (cell := dimension.cell_of(rare))
            ):
                slip, meant = (quoted(dimension.labels[one]) for one in (rare, item))
                yield Fault(
                    cell,
                    f"holds {slip}, which looks like a slip for {meant}, and would count its "
                    "amount twice. Make them the same, or clearly different.",
                )


def _is_slip(first: str, second: str) -> bool:
    differing = set(first.split()) ^ set(second.split())
    if (
        re.findall(r"\d+", first) != re.findall(r"\d+", second)
        or min(map(len, differing), default=0) < 3
    ):
        return False
    shared = sum(
        block.size for block in difflib.SequenceMatcher(None, first, second).get_matching_blocks()
    )
    return shared >= max(len(first), len(second), 4) - 1


def idle_sites(
    part: Placement, costs: Sequence[Placement], dimensions: Sequence[Dimension]
) -> list[str]:
    """Those that it lists and that a list of lanes lacks, unless they could be misspelt.

    They could be if they look like another, or if a site of the same kind is missing from it.
    """
    if not part.strangers or part.is_on_routes or part.over[0] > 1:
        return []
    if any(one.table.shape != "route list" for one in costs):
        return []
    places = dimensions[part.over[0]]
    kinds = np.zeros(places.size, int)
    if places.axes == dimensions[1 - part.over[0]].axes:  # a network: plants, hubs and customers
        for k in (0, 1):
            ends = np.concatenate([one.routes[one.stated, k] for one in costs])
            kinds[np.unique(ends)] += 1 << k
    is_listed = np.bincount(part.routes[:, 0], minlength=places.size) > 0
    strangers = [(axis, item) for axis, item in part.strangers if not is_apart(part, axis, item)]
    own = [axis.labels[item] for axis, item in strangers if axis is part.axes[0]]
    if np.isin(kinds[~is_listed], kinds[is_listed]).any() or len(own) < len(strangers):
        return []
    return [] if any(closest(label, places.labels) for label in own[:MOST_NAMED]) else own


def is_apart(part: Placement, axis: TableAxis, item: int) -> bool:
    """Whether it stands beyond a gap, and so may be a setting and no item."""
    rows = part.table.cells.rows
    lines = np.broadcast_to(axis.items == item, part.table.cells.roles.shape).any(axis=1)
    return axis.runs_down and bool((rows[lines] >= part.table.loose).all())


def idle_note(names: Sequence[str]) -> str:
    verb = "has no lanes, so it ships" if len(names) == 1 else "have no lanes, so they ship"
    return f"{listing([quoted(name) for name in names])} {verb} nothing."


def faults_beside(
    part: Placement, costs: Sequence[Placement], dimensions: Sequence[Dimension], is_idle: bool
) -> Iterator[Fault]:
    """In a rule's labels, unless they are the costs' own, which have been checked."""
    table = part.table
    is_own = any(table.block is one.table.block or is_beside(part, one) for one in costs)
    if not is_own and table.shape != LOOSE:
        yield from (*blank_labels(part), *repeated_labels(part))
    for axis, item in () if is_idle else part.strangers[:200]:
        lines = np.broadcast_to(axis.items == item, table.cells.roles.shape)
        is_known = any(axis.keys[item] in dimension.places for dimension in dimensions)
        held = table.cells.roles if table.shape == LOOSE else table.cells.numbers
        is_excused = is_known or is_apart(part, axis, item)
        if held[lines].any() and not is_excused and (cell := axis.cell_of(item)):
            text = f"lists {quoted(axis.labels[item])}, which has no costs."
            yield Fault(cell, f"{text} Make the spelling match, or delete it.", axis.labels[item])
