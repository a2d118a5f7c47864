"""Changes a stated recipe as the flags and the Inputs sheet say."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from dtp_xl.errors import InputError
from dtp_xl.reading.selection import Role
from dtp_xl.reading.statements import Statements
from dtp_xl.reading.tables.loose import loose_table
from dtp_xl.recipe.catalogue import COSTS, MARK, ROLES, By
from dtp_xl.recipe.describe.rectangles import address
from dtp_xl.recipe.locate.labels import item_key
from dtp_xl.recipe.locate.recipe import LocatedEntries
from dtp_xl.recipe.located import ENDS, Located
from dtp_xl.recipe.recipe import Entry, Recipe, as_list
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted

if TYPE_CHECKING:
    from dtp_xl.reading.search.survey import Survey


def amended(recipe: Recipe, search: LocatedEntries, survey: "Survey") -> tuple[Recipe, Statements]:
    """And what cannot be written in a recipe, since it is for a part of an entry."""
    cells = {b.entry: b.cells for b in search.blocks if b.cells and b.entry in recipe.figures}
    keys = {entry: dict(entry.keys) for entry in recipe.figures}
    skipped, factors, said = [], [], survey.statements()

    def entries_in(area: Area) -> tuple[list[Entry], bool]:
        """Those that lie in it, and whether it cuts through another."""
        marks = {entry: own.within(area) for entry, own in cells.items() if entry in keys}
        whole = [entry for entry, inside in marks.items() if inside.all()]
        return whole, any(inside.any() and not inside.all() for inside in marks.values())

    for area, role in ((pin.area, pin.role) for pin in survey.pins if pin.area):
        whole, is_cut = entries_in(area)
        if role == Role.IGNORE:
            keys = {entry: own for entry, own in keys.items() if entry not in whole}
            if is_cut:
                skipped.append(area)
        elif role == Role.CHECKED or any(entry.role == role for entry in whole):
            continue
        elif figures := [entry for entry in whole if "value" not in entry.keys]:
            keys |= {entry: keys[entry] | {"role": role} for entry in figures}
        elif is_cut and ROLES[role].blank is not MARK:
            raise InputError(
                f"{area} is a part of an entry of the recipe, and cannot have another role. Take "
                "those rows out of the entry with unless, and add one for them.",
                (area.sheet, area.a1),
            )
        else:
            entry = Entry(_keys_for(survey, search.located, area, role), str(area))
            keys[entry] = dict(entry.keys)
            cells[entry] = loose_table(survey.views[area.sheet], area).cells
    for area, factor in survey.factors:
        whole, is_cut = entries_in(area)
        if is_cut:
            factors.append((area, factor))
        for entry in () if is_cut else whole:
            keys[entry]["times"] = [*as_list(keys[entry].get("times")), factor]
    for given in said.options:
        whole, is_cut = entries_in(given.area)
        if is_cut:
            raise InputError(f"{given.where}: options are for all of an entry. Give all its cells.")
        keys |= {entry: keys[entry] | dict(given.keys) for entry in whole}
    for own in (own for own in keys.values() if own["role"] in COSTS and said.closing):
        own["none"] = [*as_list(own.get("none")), *said.closing]
    rest = Statements(closed=said.closed, factors=factors, skipped=skipped)
    if list(keys) == list(recipe.figures) and all(own == e.keys for e, own in keys.items()):
        return recipe, rest
    figures = [
        entry if own == entry.keys else Entry.of_figures(own, entry.label.rsplit(" (", 1)[0])
        for entry, own in keys.items()
    ]
    return replace(recipe, figures=figures), rest


def _keys_for(survey: "Survey", located: Located, area: Area, role: str) -> dict[str, Any]:
    """For cells that the recipe does not have. The labels beside them say what they are by."""
    table, by = loose_table(survey.views[area.sheet], area), dict[str, str]()
    is_list = False
    for axis in (axis for axis in table.axes if axis.line and not axis.is_numeric):
        assert axis.line is not None
        keys = {item_key(label) for label in axis.labels}
        fitting = [key for key in _axes_with(located, keys, role) if key not in by]
        if len(fitting) > 1 and not located.settings.network and len(table.axes) == 1:
            raise InputError(
                f"The labels of {area} could be of {' or '.join(fitting)}. Add it to the recipe, "
                "and say which under by.",
                (area.sheet, area.a1),
            )
        by |= {key: address(axis.line, True) for key in fitting[:1]}
        is_list |= bool(fitting and axis.line.area.overlap(area))
    if not by and area.size > 1:
        raise InputError(
            f"No labels beside {area} are the problem's, so it cannot be {quoted(role)}. Add it to "
            "the recipe, with by.",
            (area.sheet, area.a1),
        )
    keys_: dict[str, Any] = {"role": role, **({"value": 1} if is_list else {"cells": str(area)})}
    if role in COSTS:
        keys_ |= {"name": table.name or str(area), "missing": 0}
    if located.settings.network and len(by.keys() & set(ENDS)) == 1 and "on" in ROLES[role].options:
        keys_["on"] = "handled"
    return keys_ | {"by": by}


def _axes_with(located: Located, keys: set[str], role: str) -> Iterator[str]:
    for axis in located.axes:
        is_ruled_out = axis.key == ENDS[0] and ROLES[role].by in (By.DESTINATION, By.NO_SOURCE)
        shared = sum(item_key(label) in keys for label in axis.labels)
        if 2 * shared >= len(keys) and not is_ruled_out:
            yield axis.key
