"""What the user says on top of a recipe, whether that was guessed or stated."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.reading.spelling import closest
from dtp_xl.recipe import keys as known
from dtp_xl.recipe.catalogue import FACTORS, ROLES
from dtp_xl.recipe.describe.recipe import option_keys
from dtp_xl.recipe.file import as_line
from dtp_xl.recipe.locate.labels import item_key
from dtp_xl.recipe.locate.recipe import added_to
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.recipe.located import DESTINATION, ENDS, SOURCE, Factor, Located, Piece, RoleTable
from dtp_xl.recipe.options import HANDLED, OPTIONS, EntryOptions
from dtp_xl.recipe.recipe import Entry, Recipe, check_keys, check_options, options_in
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import holding, quoted
from dtp_xl.wording import count, number

_LINK = re.compile(r" *(?:->|→|,) *")


@dataclass(frozen=True)
class GivenOptions:
    """Those from the Inputs sheet are `complete`: an option that they lack has its default."""

    area: Area
    keys: Mapping[str, Any]
    where: str
    role: str = ""  # if the cells have several
    is_complete: bool = False


@dataclass(frozen=True)
class Statements:
    closing: Sequence[float] = ()  # a cost among these closes its route
    closed: Sequence[str] = ()  # places, other items and lanes, by name
    factors: Sequence[tuple[Area, float]] = ()  # on parts of tables
    skipped: Sequence[Area] = ()  # likewise
    options: Sequence[GivenOptions] = ()
    entries: Sequence[Entry] = ()

    def applied(self, located: Located, sheets: Sheets) -> tuple[Located, list[Entry], list[str]]:
        """With the entries that were added, and notes."""
        notes: list[str] = []
        entries = [*self.entries, *(e for name in self.closed for e in closure(located, name))]
        if entries:
            located = _with_entries(located, entries, sheets, notes)
        if self.closed:  # what a closed plant has cannot be shipped, so it is in no total
            located = _changed(located, _without_idle_supply)
        for figure in self.closing:
            located = _with_closing_cost(located, figure, notes)
        for area, factor in self.factors:
            located = _with_factor(located, area, factor, notes)
        for area in self.skipped:
            located = _without_cells(located, area, notes)
        for given in self.options:
            located = _with_options(located, given, notes)
        return _with_ways_back(located), entries, notes


def _changed(located: Located, change: Callable[[RoleTable, Piece], Piece | None]) -> Located:
    tables = (
        replace(table, pieces=[own for piece in table.pieces if (own := change(table, piece))])
        for table in located.tables
    )
    return replace(located, tables=[table for table in tables if table.pieces])


def _lies_in(piece: Piece, area: Area) -> np.ndarray:
    if piece.cells is None or not piece.area or not piece.area.overlap(area):
        return np.zeros((1, 1), bool)
    return piece.cells.within(area)


def closure(located: Located, name: str) -> Iterator[Entry]:
    """The entries that close a place or another item; or a lane, such as "Leeds -> York"."""
    places = [{item_key(label) for label in axis.labels} for axis in located.axes]
    keys: dict[str, Any] = {"role": "closed", "value": 1}
    label, ends = f"Closing {quoted(name)}", _LINK.split(name.strip())
    axes = [
        axis.key for axis, own in zip(located.axes, places, strict=True) if item_key(name) in own
    ]
    if located.settings.network and ENDS[SOURCE] in axes:
        yield Entry(keys | {"for": {ENDS[SOURCE]: name}, "on": HANDLED}, label)
    elif axes:
        yield from (Entry(keys | {"for": {axis: name}}, label) for axis in axes)
    elif len(ends) == 2 and all(
        item_key(end) in own for end, own in zip(ends, places, strict=False)
    ):
        yield Entry(keys | {"for": dict(zip(ENDS, ends, strict=True))}, label)
    else:
        meant = closest(name, (own for axis in located.axes for own in axis.labels))
        raise InputError(
            f"{quoted(name)} cannot be closed, since no place, product or lane has that name. "
            + (f"Did you mean {quoted(meant)}?" if meant else 'Name a lane as in "Leeds -> York".')
        )


def _with_entries(
    located: Located, entries: Sequence[Entry], sheets: Sheets, notes: list[str]
) -> Located:
    """They take the place of whatever was guessed for their cells."""
    found = added_to(located, Recipe("", entries), sheets)
    added = [piece for piece in found.located.pieces if piece.entry and piece.value is None]
    notes += found.notes

    def kept(_: RoleTable, piece: Piece) -> Piece | None:
        areas = (area for one in added if not piece.entry and (area := one.area))
        return None if any(_lies_in(piece, area).any() for area in areas) else piece

    return _changed(found.located, kept)


def _with_ways_back(located: Located) -> Located:
    """For guessed figures that hold both ways. An entry's were mirrored as they were found."""

    def both(piece: Piece) -> list[Piece]:
        if piece.entry or not piece.options.both_ways:
            return [piece]
        ends = [[item_key(label) for label in axis.labels] for axis in located.axes[:2]]
        if piece.over[:2] != (SOURCE, DESTINATION) or set(ends[0]) != set(ends[1]):
            raise InputError(
                f"{piece.title} cannot hold both ways, since it does not have the same places at "
                "both ends. List each place down and across, or take both_ways out."
            )
        places = [{key: item for item, key in enumerate(keys)} for keys in ends]
        turned = (
            np.array([places[k][key] for key in ends[1 - k]])[piece.items[1 - k]] for k in (0, 1)
        )
        # Half of such a table is blank, and that closes nothing.
        own = replace(piece, options=replace(piece.options, none=(*piece.options.none, "")))
        return [own, replace(own, items=(*turned, *piece.items[2:]), is_mirror=True)]

    if not any(piece.options.both_ways for piece in located.pieces):
        return located
    tables = [replace(t, pieces=[p for own in t.pieces for p in both(own)]) for t in located.tables]
    return replace(located, tables=tables)


def _without_idle_supply(_: RoleTable, piece: Piece) -> Piece:
    return replace(piece, options=replace(piece.options, idle=EntryOptions().idle))


def _with_closing_cost(located: Located, figure: float, notes: list[str]) -> Located:
    marked = []

    def closing(table: RoleTable, piece: Piece) -> Piece:
        if table.role != "cost" or table.options.missing is not None or piece.cells is None:
            return piece
        marked.append(int(holding(piece.cells, [figure]).sum()))
        return replace(piece, options=replace(piece.options, none=(*piece.options.none, figure)))

    located = _changed(located, closing)
    routes = count(sum(marked), "route")
    notes.append(f"As you said, a cost of {number(figure)} closes its route: {routes}.")
    return located


def _part_of(piece: Piece, area: Area) -> np.ndarray | None:
    if not (inside := _lies_in(piece, area)).any():
        return None
    if piece.role in FACTORS or piece.value is not None:
        raise InputError(
            f"{area} is in {piece.title}, of which a part cannot be multiplied or left out. Change "
            "the cells themselves.",
            (area.sheet, area.a1),
        )
    return inside


def _with_factor(located: Located, area: Area, factor: float, notes: list[str]) -> Located:
    def multiplied(_: RoleTable, piece: Piece) -> Piece:
        if (inside := _part_of(piece, area)) is None:
            return piece
        own = piece.area and piece.area.overlap(area)
        notes.append(f"As you said, {own} of {piece.title} is multiplied by {number(factor)}.")
        return replace(piece, factors=[*piece.factors, Factor(factor, 1, inside)])

    return _changed(located, multiplied)


def _without_cells(located: Located, area: Area, notes: list[str]) -> Located:
    def without(table: RoleTable, piece: Piece) -> Piece:
        if (inside := _part_of(piece, area)) is None:
            return piece
        is_closing = table.role == "cost" and table.options.missing is None
        effect = "closes those routes" if is_closing else "counts as blank"
        own = piece.area and piece.area.overlap(area)
        notes.append(f"As you said, {own} of {piece.title} is left out, which {effect}.")
        return replace(piece, skipped=inside if piece.skipped is None else piece.skipped | inside)

    return _changed(located, without)


def shown_options(located: Located, table: RoleTable, piece: Piece) -> dict[str, Any]:
    """Those that a user may want to change, with the defaults that a caption could have set."""
    hidden = {"idle", "signs_reversed", "value", *(["missing"] if table.role == "cost" else [])}
    shown, own = option_keys(piece), ROLES[piece.role].options
    if "per" in own and piece.role not in ("periodic", "throughput"):
        each = [located.place_of(key) for key in piece.options.each]
        shown |= {} if located.period in (None, *piece.over, *each) else {"per": piece.options.per}
    is_at_sources = piece.over[:1] == (SOURCE,) and not table.is_on_lanes
    if "paid" in own and is_at_sources and located.with_role("holding", "opening", "room"):
        shown["paid"] = piece.options.paid
    return {key: value for key, value in shown.items() if key not in hidden}


def _with_options(located: Located, given: GivenOptions, notes: list[str]) -> Located:
    check_keys(dict(given.keys), {key: known.KEYS[key] for key in OPTIONS}, given.where)
    roles = {piece.role for piece in located.pieces if _lies_in(piece, given.area).any()}
    keys = [axis.key for axis in located.axes]

    def with_options(table: RoleTable, piece: Piece) -> Piece:
        inside = _lies_in(piece, given.area)
        if not inside.any() or (given.role in roles and piece.role != given.role):
            return piece
        if not inside.all() or piece.role in FACTORS:
            raise InputError(
                f"{given.where}: options are for all of {piece.title}. Give all of it."
            )
        check_options(piece.role, given.keys, given.where)
        shown = shown_options(located, table, piece) if given.is_complete else {}
        usual = {key: getattr(EntryOptions(), key) for key in shown}
        options = replace(piece.options, **(usual | options_in(given.keys)))
        for key in (key for key in options.each if key not in keys):
            raise InputError(
                f"{given.where}: each has {quoted(key)}. The axes are {', '.join(keys)}."
            )
        if options.latest and piece.latest is None:
            raise InputError(
                f"{given.where}: no column of dates beside {piece.title} is headed "
                f"{quoted(options.latest)}. Check its spelling, or state the list in a recipe."
            )
        if options.per == "period" and located.period is None:
            raise InputError(f"{given.where}: the demand has no periods, so take per out.")
        if options != piece.options:
            notes.append(f"As you said, {piece.title} has {as_line(given.keys) or 'no options'}.")
        return replace(piece, options=options)

    return _changed(located, with_options)
