"""`described`, the way in: an entry for each piece, and a check that they make the same problem."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from dtp_xl.core.model.model import Model
from dtp_xl.core.model.problem import model_of
from dtp_xl.errors import DtpError, InputError
from dtp_xl.recipe.catalogue import ADDS_NOTHING, AMOUNTS, NO_AMOUNT, VARIANTS
from dtp_xl.recipe.compile.amounts import margin_tables
from dtp_xl.recipe.compile.problem import compiled
from dtp_xl.recipe.describe.labelling import Labelling
from dtp_xl.recipe.describe.places import Keys, Placer
from dtp_xl.recipe.describe.rectangles import factor_keys, rectangles
from dtp_xl.recipe.locate.labels import item_key
from dtp_xl.recipe.locate.recipe import located
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.recipe.located import PERIOD_AXIS, Located, Piece, RoleTable
from dtp_xl.recipe.recipe import VERSION, Entry, Recipe
from dtp_xl.sheets.values import Purpose, marks_in, usual_meanings
from dtp_xl.sheets.view import Cells

NAME = "The saved recipe"
MOST_ORDERED = 60  # items that are listed just to keep their order


def described(
    known: Located, sheets: Sheets, same: Mapping[str, str], stated: Sequence[Entry] = ()
) -> Recipe:
    """`stated` are the entries of those pieces that the user wrote."""
    labelling = Labelling(known, sheets, same)
    figures = list(_entries(known, sheets, labelling))
    figures += [dict(entry.keys) for entry in stated]
    settings: Keys = {key: True for key, is_on in asdict(known.settings).items() if is_on}
    if list(known.order) != sorted(known.order):
        settings["order"] = [known.axes[k].key for k in known.order]
    tables: Keys = {"recipe": VERSION, "settings": settings, "same": dict(same)}
    tables |= {"figures": figures, "lookups": labelling.lookups}
    model = model_of(compiled(known).problem)
    without_idle = [{key: own[key] for key in own if key != "idle"} for own in figures]
    failure = "it would give another problem."
    tries = [*_with_stars(without_idle, known), without_idle, figures]
    for own in (own for n, own in enumerate(tries) if own not in tries[:n]):
        try:
            axes, is_same = _checked(tables | {"figures": own}, known, model, sheets)
        except InputError as error:
            failure = str(error)
            continue
        if is_same:
            return Recipe.of(tables | {"figures": own, "axes": axes}, NAME)
    raise DtpError(f"This reading cannot be saved as a recipe, so none was written: {failure}")


def _entries(known: Located, sheets: Sheets, labelling: Labelling) -> Iterator[Keys]:
    taken: set[object] = set()
    has_rules = any(t.role not in (*AMOUNTS, "ceiling", "plan") for t in known.tables[1:])
    for table in known.tables:
        names = itertools.chain([table.name], (f"{table.name} {n}" for n in itertools.count(2)))
        kind = table.role, table.over, table.options.part
        name = next(own for own in names if (kind, item_key(own)) not in taken)
        taken.add((kind, item_key(name)))
        is_named = name and has_rules and table.role not in (*AMOUNTS, "ceiling", "plan")
        for piece in (piece for piece in table.pieces if not (piece.entry or piece.is_mirror)):
            role = "cost" if piece.role == "carrier" else piece.role
            stated = {"role": role} | ({"name": name} if is_named else {}) | option_keys(piece)
            if piece.cells is None or (piece.value is not None and not piece.over):
                yield stated | factor_keys(piece.factors)
                continue
            for own in rectangles(known, piece, piece.cells, sheets):
                keys = stated | _marks(stated, own.cells, _purpose(known, table))
                if not (placer := Placer(own, keys, labelling, sheets)).is_empty:
                    yield keys | placer.keys() | own.factors


def option_keys(piece: Piece) -> Keys:
    keys = {
        key: list(own) if isinstance(own, tuple) else dict(own) if key == "means" else own
        for key, own in piece.options.stated().items()
    }
    keys |= {key: keys[key][0] for key in ("of", "each") if len(keys.get(key, ())) == 1}
    return keys | ({} if piece.value is None else {"value": piece.value})


def _purpose(known: Located, table: RoleTable) -> Purpose:
    if table.role == "cost" and table.options.missing is not None:
        return ADDS_NOTHING.purpose
    is_amount = table.role in VARIANTS and table in margin_tables(known)
    return NO_AMOUNT.purpose if is_amount else table.blank.purpose


def _marks(stated: Keys, cells: Cells, purpose: Purpose) -> Keys:
    """A guess knows what a dash or "unlimited" means. A recipe has to say so."""
    if "value" in stated or purpose == "mark" or stated["role"] == "plan":
        return {}
    means = usual_meanings(cells, purpose) | stated.get("means", {})
    none = [*stated.get("none", ()), *(mark for mark in marks_in(cells) if mark not in means)]
    return {key: own for key, own in (("none", none), ("means", means)) if own}


def _with_stars(figures: Sequence[Keys], known: Located) -> Iterator[list[Keys]]:
    """With patterns for the lists of headers, so that the grids can grow. The most come first."""
    sizes = {axis.key: axis.size for axis in known.axes}
    with_amounts, listed = (
        {axis for keys in figures if keys["role"] in roles for axis in keys.get("by", ())}
        for roles in (AMOUNTS, (*AMOUNTS, "cost"))
    )

    def starred(keys: Keys) -> Keys:
        if isinstance(columns := keys.get("columns"), dict):
            # A header that fits by chance has no amount, so it cannot become a cheap choice.
            is_safe = keys["across"] in with_amounts and keys["role"] not in AMOUNTS
            return keys | {"columns": (is_safe and _pattern(columns)) or columns}
        return keys | {"columns": "*"} if keys.get("across") in listed else keys

    def is_whole(keys: Keys) -> bool:
        columns, axis = keys.get("columns"), keys.get("across", "")
        return isinstance(columns, list) and axis in with_amounts and len(columns) == sizes[axis]

    yield [starred(keys) for keys in figures]
    # With no other header to go by, a "*" can take any row with such a label for its headers.
    yield [starred(keys) if "by" in keys else keys for keys in figures]
    yield [starred(keys) if is_whole(keys) else keys for keys in figures]


def _pattern(items: Mapping[str, str]) -> str:
    """Such as "Cost to *", if each header is that with its item."""
    found = {header.replace(item, "*", 1) for header, item in items.items()}
    pattern = found.pop()
    return (
        pattern if len(items) > 1 and not found and pattern.count("*") == 1 < len(pattern) else ""
    )


def _checked(tables: Keys, known: Located, model: Model, sheets: Sheets) -> tuple[Keys, bool]:
    """What has to be said of the axes; and whether it then gives the model."""
    found = located(Recipe.of(tables, NAME), sheets).located
    theirs = {axis.key: axis for axis in found.axes}
    every: dict[str, Keys] = {}
    needed: dict[str, Keys] = {}
    for axis in known.axes:
        other, own = theirs.get(axis.key), dict[str, Any]()
        if other is None:
            return {}, False
        if other.name != axis.name:
            own["name"] = axis.name
        if axis.key == PERIOD_AXIS and known.period_length != found.period_length:
            own["length"] = known.period_length
        every[axis.key] = needed[axis.key] = own
        is_network_end = known.settings.network and axis is known.axes[1]
        if list(other.labels) != list(axis.labels) and not is_network_end:
            every[axis.key] = own | {"items": list(axis.labels)}
            is_long = axis.size > MOST_ORDERED and axis.key != PERIOD_AXIS
            if not (is_long and set(other.labels) == set(axis.labels)):
                needed[axis.key] = every[axis.key]
    if any("items" in own for own in every.values()):
        found = located(Recipe.of(tables | {"axes": every}, NAME), sheets).located
    is_same = _are_alike(model, model_of(compiled(found).problem))
    return {key: own for key, own in needed.items() if own}, is_same


def _are_alike(first: Model, second: Model) -> bool:
    ours, theirs = _figures_of(first), _figures_of(second)
    return len(ours) == len(theirs) and all(
        one.shape == other.shape and np.allclose(one, other, 1e-12, 0, equal_nan=True)
        for one, other in zip(ours, theirs, strict=True)
    )


def _figures_of(model: Model) -> list[np.ndarray]:
    """All that sets the problem, apart from the order of parallel routes and of its rules."""
    ids = model.costs.open_ids()
    ids = ids[ids < model.route_count]
    routes, costs = model.costs.routes(ids), model.costs.values[ids]
    order = np.lexsort([costs, *routes.T[::-1]])
    found = [np.array(model.space.shape), routes[order], costs[order]]
    found.append(np.sort(model.costs.values[model.route_count :]))
    for family in model.families:
        found += [family.amounts, family.ceilings, *family.bounds()]
    for side in ("least", "most"):
        found.append(np.sort(np.concatenate([[], *(getattr(own, side) for own in model.limits)])))
    found.append(np.sort(np.concatenate([[], *(own.matrix.data for own in model.limits)])))
    return found + ([] if model.switches is None else [np.sort(model.switches.costs)])
