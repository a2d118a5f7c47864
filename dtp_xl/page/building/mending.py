"""Where a recipe and its files have come apart, as they do from month to month, and the cures."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from dtp_xl.page.building.axes import DESTINATION, SOURCE
from dtp_xl.page.building.draft import ROUTE_COSTS, Draft, Keys
from dtp_xl.page.building.fields import NOTHING, Field, button, pick
from dtp_xl.page.building.found import FoundEntries, FoundEntry, find
from dtp_xl.recipe.catalogue import AMOUNTS
from dtp_xl.recipe.locate.labels import Labels, item_key
from dtp_xl.recipe.locate.lists import FIRST_ROWS
from dtp_xl.recipe.located import ENDS
from dtp_xl.recipe.recipe import as_list, text_of
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells

MOST_GAPS, MOST_SPELLINGS = 8, 200
LEAVE_OUT = "@out"


@dataclass(frozen=True)
class Gap:
    """`warning` stands beside the answer, if there is one in spite of the gap."""

    cure: Field
    warning: str = ""


def gaps_in(findings: FoundEntries) -> list[Gap]:
    kinds = _other_sheets, _other_headers, _new_columns, _labels_without_costs
    return [gap for kind in kinds for gap in islice(kind(findings), MOST_GAPS)]


def rename_sheet(draft: Draft, old: str, new: str) -> None:
    for keys in draft.entries:
        if keys.get("sheet") == old:
            keys["sheet"] = new.strip() or old


def _other_sheets(findings: FoundEntries) -> Iterator[Gap]:
    """Those that have the entry's headers are offered."""
    sheets, draft = findings.sheets, findings.draft
    named = {keys["sheet"]: keys for keys in draft.entries if "sheet" in keys}
    for old, keys in named.items():
        if len(sheets.matching(old)) == 1:
            continue
        for new in map(sheets.name_for, sheets.book.sheets):
            if find(keys | {"sheet": new}, findings).whole:
                pattern = _pattern_of(old, new)
                is_clear = pattern.strip("*_- ") and len(sheets.matching(pattern)) == 1
                change = partial(rename_sheet, draft, old, pattern if is_clear else new)
                label = f"Read {quoted(new)} in place of {quoted(old)}"
                yield Gap(button(f"sheet {old} {new}", label, change))


def _pattern_of(old: str, new: str) -> str:
    """ "orders_oct" and "orders_nov" are both "orders_*"."""
    before, after = (re.split(r"([\W_]+)", name) for name in (old, new))
    if len(before) != len(after):
        return new
    return "".join(one if one == other else "*" for one, other in zip(before, after, strict=True))


def _other_headers(findings: FoundEntries) -> Iterator[Gap]:
    """A header that is gone may have been renamed. The rest of its row is offered."""
    lost = (one.keys for one in findings.entries if one.whole is None and "sheet" in one.keys)
    for place, keys in enumerate(lost):
        if len(found := findings.sheets.matching(keys["sheet"])) != 1 or "cells" in keys:
            continue
        view = findings.sheets.view_of(found[0])
        named = [*as_list(keys.get("column")), *keys.get("by", {}).values(), *keys.get("where", ())]
        headers = {item_key(text_of(own)): text_of(own) for own in named if own != ""}
        rows = (Cells(view, np.array([row]), np.arange(view.width)) for row in range(view.height))
        lines = (Labels.of_cells(row, row.roles.shape) for row in islice(rows, FIRST_ROWS))
        best = max(lines, key=lambda line: (len(headers.keys() & set(line.keys)), bool(line.keys)))
        others = [text for text in best.texts if item_key(text) not in headers]
        for old in (headers[key] for key in headers if key not in best.keys):
            for new in difflib.get_close_matches(old, others, 3, 0):
                label = f"Read the column {quoted(new)} in place of {quoted(old)}"
                change = partial(_rename_header, findings.draft, keys["sheet"], old, new)
                yield Gap(button(f"header {place} {old} {new}", label, change))


def _rename_header(draft: Draft, sheet: str, old: str, new: str) -> None:
    def renamed(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: renamed(own) for key, own in value.items()}
        if isinstance(value, list):
            return [*map(renamed, value)]
        return new if text_of(value) == old else value

    for keys in (keys for keys in draft.entries if keys.get("sheet") == sheet):
        for key in keys.keys() & {"column", "by", "times", "over", "latest", "shipment"}:
            keys[key] = renamed(keys[key])
        for key in keys.keys() & {"where", "unless"}:
            keys[key] = {renamed(header): own for header, own in keys[key].items()}


def _new_columns(findings: FoundEntries) -> Iterator[Gap]:
    """Those that stand among a grid's columns or beside them, and that no entry names."""
    grids = [one for one in findings.entries if isinstance(one.keys.get("columns"), list)]
    offered = set[str]()
    for grid in grids:
        alike = [one for one in grids if one.keys["columns"] == grid.keys["columns"]]
        taken = {name for one in findings.entries for name in _headers_of(one, grid.keys["sheet"])}
        for line in (line for line in grid.lines if line.runs_down and line.is_numeric):
            if line.name and not line.is_before and line.name not in taken | offered:
                offered.add(line.name)
                label = f"Take the column {quoted(line.name)} as a further {grid.keys['across']}"
                change = partial(_add_column, [one.keys for one in alike], line.name)
                if findings.draft.is_complete:  # until then, it may be the next to be selected
                    yield Gap(button(f"column {line.name}", label, change))


def _headers_of(found: FoundEntry, sheet: str) -> list[str]:
    if found.keys.get("sheet") != sheet:
        return []
    keys = found.keys
    named = [own for key in ("column", "times", "over") for own in as_list(keys.get(key))]
    return [*map(text_of, [*named, *keys.get("shipment", {}).values()])]


def _add_column(entries: list[Keys], header: str) -> None:
    for keys in entries:
        keys["columns"] = [*keys["columns"], header]


def _labels_without_costs(findings: FoundEntries) -> Iterator[Gap]:
    draft, amounts = findings.draft, findings.with_role(*AMOUNTS)
    priced = findings.items(findings.with_role(*ROUTE_COSTS))
    if draft.settings.get("network"):
        places = {key: label for end in ENDS for key, label in priced.get(end, {}).items()}
        priced |= {SOURCE: places, DESTINATION: places}
    listed = {key for own in findings.items(amounts).values() for key in own}
    spelt = set(map(item_key, draft.same))
    for entry in amounts:
        for axis in (axis for axis in entry.items if axis in priced):
            unmet = [label for key, label in priced[axis].items() if key not in listed]
            for label in entry.items[axis]:
                if item_key(label) not in priced[axis] and item_key(label) not in spelt:
                    yield _without_costs(draft, entry.keys, axis, label, unmet)


def _without_costs(draft: Draft, keys: Keys, axis: str, label: str, unmet: list[str]) -> Gap:
    """`unmet` are the labels that have costs and no amount."""
    header = keys.get("by", {}).get(axis)
    choices = [(NOTHING, "…")]
    if "column" in keys and keys.get("unless", {header: 0}).keys() == {header}:
        choices.append((LEAVE_OUT, "no part of the problem"))
    choices += [(own, f"the same as {quoted(own)}") for own in unmet[:MOST_SPELLINGS]]

    def settle(value: str) -> None:
        if value == LEAVE_OUT:
            keys["unless"] = {header: [*as_list(keys.get("unless", {}).get(header)), label]}
        else:
            draft.same[label] = value

    text = f"The {axis} {quoted(label)} has an amount, but no cost."
    cure = pick(f"stray {axis} {label}", f"{text} It is", NOTHING, choices, settle, False)
    return Gap(cure, f"{text} So it has no part in the plan.")
