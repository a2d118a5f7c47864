"""A recipe to finish by hand: what is known, what is missing, and the other tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.hints import PRICES, Hint
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.tables.table import LOOSE, Table, TableAxis
from dtp_xl.recipe.describe.rectangles import address
from dtp_xl.recipe.file import entry_text
from dtp_xl.recipe.located import ENDS
from dtp_xl.recipe.recipe import VERSION

MOST_TABLES = 40
OPEN = "?"  # no role and no range, so the recipe is refused until each is filled in
_SUGGESTED = {
    Hint.COST: "cost",
    Hint.SUPPLY: "supply",
    Hint.CAPACITY: "supply",
    Hint.DEMAND: "demand",
}
_MISSING = {
    "cost": "a cost for each route",
    "supply": "what each source has. Delete this entry if the sources have no limit",
    "demand": "what each destination needs",
}


def partial_recipe(tables: Sequence[Table], known: Assignment | None) -> str:
    dimensions = known.costs.dimensions if known else []
    keys = [*ENDS, *(d.name.casefold() or f"item_{k}" for k, d in enumerate(dimensions[2:], 1))]
    roles: dict[Table, str] = {}
    if known and not (known.margins or known.costs.hint in PRICES):
        known, dimensions = None, []  # just some figures with two kinds of labels
    if known:
        keys[:2] = (ENDS[k] for k in known.ends)
        roles = dict.fromkeys(known.costs.tables, "cost")
        roles |= {part.table: str(use.role) for use in known.margins.values() for part in use.parts}
    parts = [f"# This recipe is not finished. Replace each {OPEN}, and check the rest.", ""]
    parts.append(f"recipe = {VERSION}\n")
    if known and known.costs.is_network:
        parts.append("[settings]\nnetwork = true\n")
    if known and known.costs.hint not in PRICES and not known.costs.table.pinned:
        parts.append("# CHECK: the labels of the first entry fit, but nothing calls it a cost.")
    parts += [entry_text(_entry(table, role, dimensions, keys)) for table, role in roles.items()]
    for role in (role for role in _MISSING if role not in roles.values()):
        ends = {"supply": ENDS[:1], "demand": ENDS[1:]}.get(role, ENDS)
        stub = {"role": role, "cells": OPEN, "by": dict.fromkeys(ends, OPEN)}
        parts.append(f"# MISSING: {_MISSING[role]}.\n{entry_text(stub)}")
    if others := list(seen_among([table for table in tables if table not in roles])):
        parts.append(
            "# Other tables. To use one, take away its # signs and check its role and its axes.\n"
        )
    for table in others:
        role = _SUGGESTED.get(table.hint, OPEN)
        lines = entry_text(_entry(table, role, dimensions, keys)).splitlines()
        parts.append("".join(f"# {line}\n" for line in lines))
    return "\n".join(parts)


def seen_among(tables: Sequence[Table]) -> Iterator[Table]:
    own = (t for t in tables if t.shape != LOOSE and t.cells.numbers.any() and not t.adds_up)
    return (table for table, _ in zip(own, range(MOST_TABLES), strict=False))


def _entry(
    table: Table, role: str, dimensions: Sequence[Dimension], keys: Sequence[str]
) -> dict[str, Any]:
    return entry_of(table, role, dict(_keyed_axes(table, role, dimensions, keys)))


def entry_of(table: Table, role: str, axes: Mapping[str, TableAxis]) -> dict[str, Any]:
    """By its headers if it is a plain list, and else by its range."""
    cells, header_row = table.cells, int(table.cells.rows[0]) - 1
    lines = {key: axis.line for key, axis in axes.items() if axis.line}
    headers = {key: line.view.label(header_row, line.columns[0]) for key, line in lines.items()}
    caption = cells.view.label(header_row, cells.columns[0])
    is_list = cells.columns.size == 1 and not cells.view.swapped and not table.left_out
    if is_list and caption and len(headers) == len(axes) and all(headers.values()):
        return {"role": str(role), "sheet": table.sheet, "column": caption, "by": headers}
    by = {
        key: address(lines[key], False) if key in lines else "rows" if axis.runs_down else "columns"
        for key, axis in axes.items()
    }
    return {"role": str(role), "cells": address(cells, True), "by": by}


def _keyed_axes(
    table: Table, role: str, dimensions: Sequence[Dimension], keys: Sequence[str]
) -> Iterator[tuple[str, TableAxis]]:
    free = dict(zip(keys, dimensions, strict=False))
    if role in ("supply", "demand"):
        free.pop("destination" if role == "supply" else "source", None)
    for place, axis in enumerate(table.axes):
        own = (key for key, one in free.items() if axis in one.axes or one.likeness(axis))
        if (key := next(own, None)) is None:
            is_an_end = role == "cost" and not dimensions and place < 2 <= len(table.axes)
            named = axis.name.casefold() or f"{OPEN}{place + 1}"
            key = ENDS[place] if is_an_end else named
            if role in ("supply", "demand") and not (place or dimensions):
                key = "destination" if role == "demand" else "source"
        free.pop(key, None)
        yield key, axis
