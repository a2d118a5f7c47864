"""Gives a structure its dimensions and labels: each route's items, and each margin's item."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.model.network import PLACE_NAMES
from dtp_xl.core.model.space import usual_name
from dtp_xl.reading import words
from dtp_xl.reading.solver.families import lines_of
from dtp_xl.reading.solver.linear_model import Row
from dtp_xl.reading.solver.model_cells import Item, ModelCells, free_row
from dtp_xl.reading.solver.nodes import Node
from dtp_xl.reading.solver.periods import place_periods
from dtp_xl.reading.solver.structure import Structure
from dtp_xl.reading.solver.sums import Sum
from dtp_xl.reading.solver.surroundings import Surroundings, are_distinct, told_apart
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import label_key

OPTION = "Option"


def place(structure: Structure, cells: Sequence[Area], around: Surroundings) -> ModelCells:
    if structure.stores:
        return place_periods(structure, cells, around)
    placed = (_network if structure.nodes else _dimensions)(structure, cells, around)
    if len(np.unique(placed.routes, axis=0)) == len(placed.routes):
        return placed
    return _with_options(placed, [cells[route] for route in structure.routes], around)


def _dimensions(structure: Structure, cells: Sequence[Area], around: Surroundings) -> ModelCells:
    families = [*structure.families, []][: max(2, len(structure.families))]
    lines = [lines_of(family, cells) for family in families]
    if not families[1]:
        lines[1] = {"rows": "columns", "columns": "rows"}.get(lines[0], "")
    swap = lines[0] != "rows" == lines[1]
    capped = [all(one.lower <= 0 for one in family) for family in families[:2]]
    if capped[0] != capped[1]:  # "at most" marks the sources
        swap = capped[1]
    if swap:
        families[:2], lines[:2] = families[1::-1], lines[1::-1]
    order = {route: position for position, route in enumerate(structure.routes)}
    routes = np.empty((len(order), len(families)), np.intp)
    margins, labels = [], []
    for k, family in enumerate(families):
        rows = [_exact(one) for one in family]
        loose = sorted(order.keys() - {route for one in family for route in one.weights})
        other = families[1 - k] if k < 2 else []
        groups = _gathered(loose, lines[k], cells, around, other)
        rows += [free_row(group, cells) for group in groups.values()]
        members = [[route for route in row.weights if route in order] for row in rows]
        for item, own in enumerate(members):
            routes[[order[route] for route in own], k] = item
        margins.append([Item(row, item, item < len(family)) for item, row in enumerate(rows)])
        labels.append(_labels(rows, members, cells, around, lines[k]))
    names = [usual_name(k) for k in range(len(families))]
    axes = (1, 0) if lines[0] != "rows" == lines[1] else (0, 1)
    return ModelCells(names, labels, routes, margins, grid_axes=axes)


def _exact(one: Sum) -> Row:
    return replace(one.row, weights=one.row.weights | one.weights)


def _gathered(
    routes: list[int], lines: str, cells: Sequence[Area], around: Surroundings, other: list[Sum]
) -> dict[object, list[int]]:
    """Routes that no constraint adds up, by their row or column, or by their label in a list."""
    groups: dict[object, list[int]] = defaultdict(list)
    listed = len({cells[route].left for route in routes}) == 1 and len(routes) > 1
    known = _shared_fields([list(one.weights) for one in other], cells, around) if listed else set()
    for route in routes:
        cell = cells[route]
        key: object = (
            route if not lines else (cell.sheet, cell.top if lines == "rows" else cell.left)
        )
        if known:
            key = tuple(text for k, text in around.fields(cell).items() if k not in known) or key
        groups[key].append(route)
    return groups


def _shared_fields(
    members: list[list[int]], cells: Sequence[Area], around: Surroundings
) -> set[int]:
    """The columns of a list in which each group's routes all have one label."""
    shared: set[int] | None = None
    for own in members:
        first, *rest = (around.fields(cells[route]) for route in own)
        same = {k for k, text in first.items() if all(other.get(k) == text for other in rest)}
        shared = same if shared is None else shared & same
    return shared or set()


def _labels(
    rows: list[Row],
    members: list[list[int]],
    cells: Sequence[Area],
    around: Surroundings,
    lines: str,
) -> list[str]:
    """The first way of labelling the items that gives each a label of its own."""
    starts = [min(cells[route] for route in own) for own in members]
    ways = [[row.label for row in rows]]
    listed = all(len({cells[route].left for route in own}) == 1 for own in members)
    if listed and (shared := sorted(_shared_fields(members, cells, around))):
        fields = [around.fields(start) for start in starts]
        varying = [k for k in shared if len({own[k] for own in fields}) > 1] or shared
        ways.append([", ".join(own[k] for k in varying) for own in fields])
    titles = [_common_title([cells[route] for route in own], around) for own in members]
    if lines:
        beside = around.left if lines == "rows" else around.above
        own = [beside(start, 3) for start in starts]
        ways[1:1] = [own, [beside(start) for start in starts]]
        if all(own) and all(titles) and len(set(own)) > 1:  # a block per product repeats its labels
            ways.append([f"{label}, {title}" for label, title in zip(own, titles, strict=True)])
    for places in ([row.cell for row in rows], [row.amount or row.cell for row in rows]):
        ways += [[side(cell) for cell in places] for side in (around.left, around.above)]
    ways.append(around.line_labels([row.cell for row in rows]))
    best = next(filter(are_distinct, ways), max(ways, key=lambda way: len(set(way) - {""})))
    return told_apart(best, [row.cell for row in rows], titles)


def _common_title(cells: list[Area], around: Surroundings) -> str:
    first, last = around.title(min(cells)), around.title(max(cells))
    return first if first == last else ""


def _network(structure: Structure, cells: Sequence[Area], around: Surroundings) -> ModelCells:
    nodes = structure.nodes
    names = _node_labels(nodes, cells, around)
    flips = _flips(nodes, names, cells, around)
    rows = [_exact(node.sum).divided(node.sign * flips[node.group]) for node in nodes]
    ends: dict[int, list[int | None]] = {route: [None, None] for route in structure.routes}
    margins: list[list[Item]] = [[], []]
    hubs = []
    for item, (node, row) in enumerate(zip(nodes, rows, strict=True)):
        for route in node.sum.weights:
            ends[route][row.weights[route] < 0] = item
        side = _side(node.sum, node.sign * flips[node.group])
        if side is None:
            hubs.append(Item(row.divided(-1), item))
        else:
            margins[side].append(Item(row.divided(-1) if side else row, item))
    places = {label: item for item, label in enumerate(names)}
    for side in (0, 1):
        groups: dict[str, list[int]] = defaultdict(list)
        for route, own in ends.items():
            if own[side] is None:
                other = own[1 - side]
                known = "" if other is None else list(places)[other]
                label = _loose_end(cells[route], side, known, around)
                taken = places.get(label, len(nodes)) < len(nodes)
                groups[f"{label} ({('in', 'out')[side]})" if taken else label].append(route)
        for label, routes in groups.items():
            item = places.setdefault(label, len(places))
            margins[side].append(Item(free_row(routes, cells), item, stated=False))
            for route in routes:
                ends[route][side] = item
    return ModelCells(
        list(PLACE_NAMES), [list(places)] * 2, np.array(list(ends.values())), margins, hubs
    )


def _side(one: Sum, sign: int) -> int | None:
    """0 for a supply, 1 for a demand and None for a hub, by the bounds on the net outflow."""
    low, high = sorted((sign * one.lower, sign * one.upper))
    if low > 0 or high < 0:
        return 1 if high < 0 else 0
    if {low, high} <= {0, math.inf, -math.inf}:
        return None
    is_supply = 0 < high < math.inf if one.is_net else sign >= 0
    return 0 if is_supply else 1


def _node_labels(nodes: list[Node], cells: Sequence[Area], around: Surroundings) -> list[str]:
    stated = defaultdict(list)
    for node in nodes:
        stated[node.sum.stated.family].append(node.sum)
    labels: dict[Sum, str] = {}
    for sums in stated.values():
        beside = around.line_labels([one.stated.cell for one in sums])
        for one, near in zip(sums, beside, strict=True):
            labels[one] = one.stated.label or _common_label(one, cells, around) or near
    own = [labels[node.sum] for node in nodes]
    titles = [_common_title([cells[r] for r in node.sum.weights], around) for node in nodes]
    # A hub or a plant is often in a town that is a destination too.
    kinds = [
        "hub" if node.sum.is_net else ("source" if node.sum.lower <= 0 else "") for node in nodes
    ]
    pairs = list(zip(own, kinds, strict=True))
    uses = Counter(label for label, _ in set(pairs))
    own = [f"{label} {kind}".strip() if uses[label] > 1 else label for label, kind in pairs]
    return told_apart(own, [node.sum.stated.cell for node in nodes], titles)


def _common_label(one: Sum, cells: Sequence[Area], around: Surroundings) -> str:
    """What all the legs of a node, and no others beside them, are labelled with."""
    own = [cells[route] for route in one.weights]
    if len(own) < 2:
        return ""
    grid = {around.above(own[0])} if len({around.left(cell) for cell in own}) > 1 else set()
    texts = [{*around.fields(cell).values(), around.above(cell)} for cell in own]
    shared = set.intersection(*texts)
    in_fields = shared & {text for cell in own for text in around.fields(cell).values()}
    ordered = [text for text in around.fields(own[0]).values() if text in in_fields]
    return ", ".join(ordered or sorted(in_fields or shared & grid))


def _flips(
    nodes: list[Node], names: list[str], cells: Sequence[Area], around: Surroundings
) -> dict[int, int]:
    """Which way each group of nodes runs. The first kind of evidence that has a view decides."""
    votes: dict[int, list[float]] = defaultdict(lambda: [0.0] * 4)
    for node, name in zip(nodes, names, strict=True):
        one, own = node.sum, votes[node.group]
        keys = {label_key(part) for part in (name, *name.split(", "))}
        for route, weight in one.weights.items():
            leaves, cell = math.copysign(1, weight) * node.sign, cells[route]
            own[0] += leaves * _written_side(cell, keys, around)
            own[2] += leaves * ((label_key(around.left(cell)) in keys) - 0.5)
            own[3] -= leaves * route * (not one.is_net)
        own[1] += node.sign * (not one.is_net and one.lower <= 0 < one.upper)
    return {group: -1 if next(filter(None, own), 1) < 0 else 1 for group, own in votes.items()}


def _ends_in_list(cell: Area, around: Surroundings) -> list[str]:
    """A leg's From and To as its row has them: by their headers, or else in order."""
    fields = around.fields(cell)
    headers = {k: around.header(replace(cell, left=k, right=k)) for k in fields}
    named = [
        next((fields[k] for k, header in headers.items() if words.mentions(header, own)), None)
        for own in (words.FROM, words.TO)
    ]
    return list(filter(None, named)) if all(named) else list(fields.values())[:2]


def _written_side(cell: Area, keys: set[str], around: Surroundings) -> int:
    ends = [label_key(end) in keys for end in _ends_in_list(cell, around)]
    return ends[0] - ends[1] if len(ends) == 2 else 0


def _loose_end(cell: Area, side: int, known: str, around: Surroundings) -> str:
    """The name of a leg's end that has no constraint. `known` is that of its other end."""
    ends = _ends_in_list(cell, around)
    ends = ends if len(ends) == 2 else [around.left(cell), around.above(cell)]
    other = {label_key(part) for part in (known, *known.split(", "))}
    usable = [end for end in (ends[side], ends[1 - side]) if end and label_key(end) not in other]
    return usable[0] if usable else f"Cell {cell.a1}"


def _with_options(placed: ModelCells, cells: list[Area], around: Surroundings) -> ModelCells:
    """A further dimension for what tells parallel routes apart, such as their carrier."""
    routes = [tuple(route) for route in placed.routes.tolist()]
    known = [
        {part for k, item in enumerate(route) for part in placed.labels[k][item].split(", ")}
        for route in routes
    ]
    ways = [
        [
            ", ".join(t for t in around.fields(cell).values() if t not in own)
            for cell, own in zip(cells, known, strict=True)
        ],
        [around.title(cell) for cell in cells],
        [around.above(cell) for cell in cells],
    ]
    usable = [way for way in ways if all(way)] or [[OPTION] * len(routes)]
    way = max(usable, key=lambda way: len(set(zip(routes, way, strict=True))))
    seen, own = Counter[object](), []
    for pair in zip(routes, way, strict=True):
        seen[pair] += 1
        own.append(pair[1] + (f" ({seen[pair]})" if seen[pair] > 1 else ""))
    items = {label: item for item, label in enumerate(dict.fromkeys(own))}
    return replace(
        placed,
        names=[*placed.names, OPTION],
        labels=[*placed.labels, list(items)],
        routes=np.column_stack([placed.routes, [items[label] for label in own]]),
    )
