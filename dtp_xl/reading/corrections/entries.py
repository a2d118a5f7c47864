"""The rows of the Inputs sheet that state entries of a recipe, and those that the user added."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dtp_xl import cures
from dtp_xl.errors import InputError
from dtp_xl.reading.corrections.choices import choice_key
from dtp_xl.reading.corrections.flags import closing_name, factor_in, resolve
from dtp_xl.reading.inputs import YES, InputRow
from dtp_xl.reading.selection import LINES, Flag, Role
from dtp_xl.recipe.catalogue import COSTS
from dtp_xl.recipe.file import as_line, in_order, keys_in
from dtp_xl.recipe.options import OPTIONS
from dtp_xl.recipe.recipe import LOOKUP, Entry, Recipe, as_list
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.values import quoted

NAME = "The recipe on the Inputs sheet"
PARTS = "settings", "same", "axes"  # each stands where a role would
LONGEST_CELL = 32_000  # letters
TOO_LONG = "too long"
_NAMES_IN_A_ROW = 100
_PLACES = {"column", "columns", "cells", "value", "beside"}


def entry_key(place: int, is_whole: bool) -> str:
    """A recipe that `is_whole` leaves nothing to be guessed."""
    return json.dumps({"recipe" if is_whole else "entry": place})


def is_entry(row: InputRow) -> bool:
    return row.key.startswith(('{"recipe":', '{"entry":'))


@dataclass(frozen=True)
class StatedRows:
    """`entries` are said beside a guess, unless they make a `recipe`. `rows` show them again."""

    recipe: Recipe | None = None
    entries: Sequence[Entry] = ()
    rows: list[InputRow] = field(default_factory=list)
    ignored: list[InputRow] = field(default_factory=list)  # of those, the entries set aside


def parted(book: Book, rows: Sequence[InputRow]) -> tuple[StatedRows, list[InputRow]]:
    """What the rows state; and the other rows, with the cells that were typed in them found."""
    own = [row for row in rows if is_entry(row) or _says_where(row)]
    others = [new for row in rows if row not in own for new in _with_its_cells(book, row)]
    figures, lookups, rest, shown, ignored = [], [], dict[str, Any](), [], []
    is_whole = any(row.key.startswith('{"recipe":') for row in own)
    for place, row in enumerate(own):
        keys, role = _keys_of(row), row.chosen if row.chosen != Role.IGNORE else ""
        role = role or row.role
        new = stated_row(row.caption, role, keys, entry_key(place, is_whole))
        shown.append(replace(new, area=row.area))
        if row.chosen == Role.IGNORE:
            shown[-1] = replace(shown[-1], chosen=row.chosen, reason="You left it out")
            ignored.append(shown[-1])
        elif role in PARTS:
            rest[role] = rest.get(role, {}) | keys
        elif role == LOOKUP:
            lookups.append(Entry.of_lookup(keys, row.where))
        else:
            figures.append(Entry.of_figures({**keys, "role": role}, row.where))
    roles = {entry.role for entry in figures}
    if is_whole or lookups or rest or (Role.DEMAND in roles and roles & {*COSTS, "coordinates"}):
        return StatedRows(Recipe.checked(NAME, figures, lookups, rest), (), shown, ignored), others
    return StatedRows(None, figures, shown, ignored), others


def _says_where(row: InputRow) -> bool:
    """Whether its options go beyond those that a table which was found can have."""
    return row.has_own_options and not keys_in(row.options, row.where).keys() <= set(OPTIONS)


def _keys_of(row: InputRow) -> dict[str, Any]:
    """With what the row's other cells say."""
    if row.role == TOO_LONG:
        raise InputError(
            f"{row.where}: this part of the recipe was too long to be kept on the sheet. "
            f"{cures.LONG_RECIPE.flags}"
        )
    keys = keys_in(row.options, row.where)
    if row.typed and keys.keys() & _PLACES - {"cells"}:
        raise InputError(
            f"{row.where}: its options say where its figures are, so Cells cannot. Change the "
            "options, and put Cells back as it was."
        )
    is_figures = (row.chosen or row.role) not in (*PARTS, LOOKUP)
    if row.typed or (row.area and is_figures and not keys.keys() & _PLACES):
        keys["cells"] = row.typed or str(row.area)
    if row.factor:
        factors = [*as_list(keys.get("times")), factor_in(row.factor)]
        keys["times"] = factors if len(factors) > 1 else factors[0]
    return keys


def _with_its_cells(book: Book, row: InputRow) -> Iterator[InputRow]:
    role = row.chosen or (row.role if row.role in LINES else "")
    if not row.typed:
        if not (row.key or row.reason or row.area):
            raise InputError(f"{row.where} names no cells. Type a range, such as Rates!B2:E4.")
        yield row
        return
    if not (role or row.factor or row.has_own_options):
        raise InputError(f"{row.where} gives {row.typed} no role. Pick one under Change to.")
    if role == "closed" and not any(book.areas(row.typed, sheet.name) for sheet in book.sheets):
        key = choice_key([(Flag.CLOSED, closing_name(row.typed), "")])
        yield InputRow(f"Close {quoted(row.typed)}", None, key, chosen=YES, is_choice=True)
        return
    try:
        areas = resolve(book, row.typed, None)
    except InputError as error:
        raise InputError(f"{row.where}: {error}") from None
    yield from (
        replace(row, area=area, key="", chosen=role, role="", is_guessed=False) for area in areas
    )


def stated_row(caption: str, role: str, keys: Mapping[str, Any], key: str) -> InputRow:
    own = {name: value for name, value in keys.items() if name != "role"}
    text = as_line(own)
    if len(text) > LONGEST_CELL:
        return InputRow(caption, None, key, role=TOO_LONG, reason="It does not fit in a cell")
    return InputRow(caption, None, key, role=role, reason="You stated it", options=text, shown=text)


def rows_of(recipe: Recipe) -> Iterator[tuple[Entry | None, InputRow]]:
    """Each row with its entry, if it is for one."""
    rows: list[tuple[Entry | None, str, Mapping[str, Any]]] = [
        *((entry, entry.role, in_order(entry.keys)) for entry in recipe.figures),
        *((entry, LOOKUP, in_order(entry.keys)) for entry in recipe.lookups),
        (None, "settings", recipe.settings),
        *((None, "axes", {axis: own}) for axis, own in recipe.axes.items()),
    ]
    same = list(recipe.same.items())
    starts = range(0, len(same), _NAMES_IN_A_ROW)
    rows += [(None, "same", dict(same[start : start + _NAMES_IN_A_ROW])) for start in starts]
    for place, (entry, role, keys) in enumerate(rows):
        if keys:
            yield entry, stated_row(role.capitalize(), role, keys, entry_key(place, True))
