"""From some cells and a role to an entry. It names headers where it can, so that it lasts."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from dtp_xl.page.building.axes import DESTINATION, SOURCE, further_axis, link_in, match_of, proposed
from dtp_xl.page.building.draft import Keys, put
from dtp_xl.page.building.found import FoundEntries, FoundEntry, find, has_just
from dtp_xl.page.building.lines import Line, headers_of, lines_beside, lines_in_list
from dtp_xl.page.building.scopes import Scope
from dtp_xl.recipe.catalogue import MARK, ROLES, By
from dtp_xl.recipe.describe.rectangles import address
from dtp_xl.recipe.locate.blocks import table_name
from dtp_xl.recipe.locate.labels import Labels, item_key
from dtp_xl.recipe.located import ENDS
from dtp_xl.recipe.recipe import LOOKUP, Entry
from dtp_xl.sheets.view import Cells, Content

MOST_OFFERED = 4
MOST_VALUES = 12  # that a condition lists, to keep just the rows that were selected


def entry_for(scope: Scope, role: str, others: FoundEntries) -> Keys:
    keys = _in_its_list(scope, role, others) or _by_its_range(scope.cells, role, others)
    found = find(keys, others)
    caption = found.block.header if found.block else ""
    if role == "cost":
        put(keys, "name", _name_of_costs(found, others, caption or scope.cells.area.sheet))
    elif role in ("measure", "factor"):
        keys["name"] = _unused(caption or role.capitalize(), others)
    elif role == "coordinates":
        beside = [own for own in others.draft.with_role(role) if own.get("by") == keys.get("by")]
        keys["part"] = _part(scope.cells, beside)
    if role in ROLES and ROLES[role].options[:2] == ("of", "scale"):
        measures = others.draft.with_role("measure")
        put(keys, "of", measures[-1].get("name") if measures else None)
    return keys


def _in_its_list(scope: Scope, role: str, others: FoundEntries) -> Keys | None:
    cells, header_row = scope.cells, scope.header_row
    if scope.listing is None or header_row is None or cells.rows[0] <= header_row:
        return None
    lines = lines_in_list(cells, header_row, (one.place for one in scope.listing.columns))
    own = [line for line in lines if line.cells.columns[0] in cells.columns]
    beside = [line for line in lines if line not in own]
    headers = [cells.view.label(header_row, column) for column in cells.columns.tolist()]
    keys: Keys = {"role": role, "sheet": others.sheets.name_for(cells.view.sheet)}
    if _are_names(role, own, others):
        keys["value"], beside = 1, own
    elif _is_mark(role) and not scope.is_of_figures and len(own) == len(own[0].keys) == 1:
        keys |= {"value": 1, "where": {own[0].name: own[0].texts}}  # "Closed" among the remarks
        return _labelled(keys, scope, beside, others)
    elif len(headers) == 1:
        keys["column"] = headers[0]
    else:
        keys["columns"], beside = headers, [*beside, headers_of(cells, header_row)]
    keys = _labelled(keys, scope, beside, others)
    for found in _ways_to_name(keys, scope.listing.title, cells, others):
        if found.block and has_just(found.block, cells):
            return found.keys
    return None


def _ways_to_name(
    keys: Keys, title: str, cells: Cells, others: FoundEntries
) -> Iterator[FoundEntry]:
    """The plainest first. Each is looked for only if the one before it did not do."""
    for way in [keys, keys | {"below": title}] if title else [keys]:
        found = find(way, others)
        yield found
        yield from (find(kept, others) for kept in _with_conditions(found, cells))


def _is_mark(role: str) -> bool:
    return role in ROLES and ROLES[role].blank is MARK


def _are_names(role: str, lines: Sequence[Line], others: FoundEntries) -> bool:
    """A list of the sites that are closed, say, and no column of yes and no."""
    known = others.items()
    is_named = (not line.keys <= {"0", "1"} and match_of(line, known, [*known]) for line in lines)
    return _is_mark(role) and any(is_named)


def _labelled(keys: Keys, scope: Scope, lines: Sequence[Line], others: FoundEntries) -> Keys:
    role, known = keys["role"], others.items()
    has_lanes = any(one.items.keys() >= set(ENDS) for one in others.with_role("cost"))
    axes = proposed(role, lines, known, has_lanes)
    if role == "coordinates" and len(axes) == 1 and not axes.keys() & set(ENDS):
        axes = {DESTINATION: next(iter(axes.values()))}
    is_one_column = [*axes] == [SOURCE] and role == "cost" and not known and axes[SOURCE].is_unique
    if is_one_column and (link := link_in(axes[SOURCE])):
        axes[DESTINATION], keys["split"] = axes[SOURCE], link
    if "columns" in keys:
        across = next((axis for axis, line in axes.items() if not line.runs_down), "column")
        keys["across"] = across
        axes.pop(across, None)
    put(keys, "by", {axis: line.name for axis, line in axes.items()})
    if len(axes) > 1:
        put(keys, "fill_down", [axis for axis, line in axes.items() if line.is_grouped])
    if role == LOOKUP:
        keys["name"] = _looked_up(scope, [*axes, keys.get("across", "")], known)
    return keys


def _looked_up(scope: Scope, taken: list[str], known: Mapping[str, Mapping[str, str]]) -> str:
    cells, row = scope.cells, scope.header_row
    is_a_column = cells.columns.size == 1 and row is not None
    header = cells.view.label(row or 0, cells.columns[0]) if is_a_column else "group"
    line = Line("", cells, True, header)
    free = [axis for axis in known if axis not in taken]
    return match_of(line, known, free) or further_axis(line, dict.fromkeys(taken))


def _with_conditions(found: FoundEntry, cells: Cells) -> Iterator[Keys]:
    """Ways to keep just these rows of the list, the shortest first."""
    if found.whole is None or found.whole.cells is None:
        return
    whole = found.whole.cells
    is_kept = np.isin(whole.rows, cells.rows)
    is_dropped = ~is_kept & (whole.roles != Content.BLANK).any(axis=1)
    ways = []
    for line in (line for line in found.lines if line.runs_down and line.can_label):
        kept, dropped = (_texts(line.labels, rows) for rows in (is_kept, is_dropped))
        if kept and dropped and not set(map(item_key, kept)) & set(map(item_key, dropped)):
            ways += [("where", line.name, kept), ("unless", line.name, dropped)]
    for key, header, values in sorted(ways, key=lambda way: len(way[2]))[:2]:
        if len(values) <= MOST_VALUES:
            yield found.keys | {key: {header: values}}


def _texts(labels: Labels, rows: np.ndarray) -> list[str]:
    items = dict.fromkeys(labels.items.ravel()[rows].tolist())
    return [labels.texts[item] if item >= 0 else "" for item in items]


def _by_its_range(cells: Cells, role: str, others: FoundEntries) -> Keys:
    keys: Keys = {"role": role, "cells": address(cells, with_sheet=True)}
    lines, known = lines_beside(cells), others.items()
    own = Line(address(cells), cells, cells.columns.size == 1)
    if 1 in cells.roles.shape and _are_names(role, [own], others):
        axis = match_of(own, known, [*known])
        return {"role": role, "value": 1, "by": {axis: keys["cells"]}}
    if cells.roles.size == 1:
        captions = [line for line in lines if not line.is_numeric]
        lines = [line for line in lines if match_of(line, known, [*known])]
        if captions and not lines:  # so that a figure that has moved is refused
            keys["expect"] = {captions[0].name: captions[0].texts[0]}
    height, width = cells.roles.shape
    if height * width > 1:
        lines = [line for line in lines if (height if line.runs_down else width) > 1]
    keys = _labelled(keys, Scope(cells, None), lines, others)
    labelled = {line.runs_down for line in lines if line.name in keys.get("by", {}).values()}
    for counted, size, runs_down in ("rows", height, True), ("columns", width, False):
        if size > 1 and runs_down not in labelled:
            by = keys.setdefault("by", {})
            ends = [DESTINATION] if role in ROLES and ROLES[role].by == By.DESTINATION else ENDS
            by[next((end for end in ends if end not in by), "item")] = counted
    return keys


def _name_of_costs(found: FoundEntry, others: FoundEntries, caption: str) -> str | None:
    """Costs of other routes are a further piece of their table. Any others are added to it."""
    for other in others.with_role("cost"):
        if found.items.keys() == other.items.keys() >= set(ENDS) and not _overlap(found, other):
            return other.keys.get("name")
    return _unused(caption, others) if others.with_role("cost") else None


def _overlap(found: FoundEntry, other: FoundEntry) -> bool:
    return all(set(labels) & set(other.items[axis]) for axis, labels in found.items.items())


def _unused(name: str, others: FoundEntries) -> str:
    taken = {table_name(Entry(keys, "")).casefold() for keys in others.draft.entries}
    own = (f"{name} {n}" if n > 1 else name for n in range(1, len(taken) + 2))
    return next(one for one in own if one.casefold() not in taken)


def _part(cells: Cells, beside: Sequence[Keys]) -> str:
    if beside:
        pairs = {"latitude": "longitude", "longitude": "latitude", "x": "y", "y": "x"}
        return pairs[beside[-1].get("part", "latitude")]
    return "latitude" if np.abs(cells.numbers).max() <= 90 else "x"


def fitting_roles(scope: Scope, others: FoundEntries, wanted: Sequence[str]) -> list[str]:
    """The few that are offered first. `wanted` are those that the open steps need."""
    if not scope.is_of_figures:
        return [LOOKUP, "closed", "allowed", "open"]
    keys = _in_its_list(scope, "most", others) or _by_its_range(scope.cells, "most", others)
    axes = {*keys.get("by", ()), *filter(None, [keys.get("across")])}
    if axes >= set(ENDS):
        usual = ["cost", "most", "charge"]
    elif SOURCE in axes:
        usual = ["supply", "cost", "charge", "most"]
    elif DESTINATION in axes:
        usual = ["demand", "cost", "most", "penalty"]
    elif axes:
        usual = ["cost", "amount", "measure"]
    else:
        usual = ["multiplier", "surcharge", "sites", "most"]
    if not all(end in others.items() for end in ENDS):  # then the labels say little
        return list(dict.fromkeys([*wanted, *usual]))[:MOST_OFFERED]
    first = [role for role in wanted if role in usual or not axes & set(ENDS)]
    return list(dict.fromkeys([*first, *usual]))[:MOST_OFFERED]
