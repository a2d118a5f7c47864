"""What a result remembers of its problem, so that the button can run it again.

It is kept in hidden names on the Summary sheet, which Excel updates when cells or sheets move.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.role import Role
from dtp_xl.reading.selection import Selection
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book

PREFIX = "dtp_xl_"
_FLAGS = "maximize", "assignment", "network"


def _numbered(kind: str, areas: Sequence[Area]) -> dict[str, str]:
    return {f"{PREFIX}{kind}_{n}": area.absolute for n, area in enumerate(areas, 1)}


def question_names(selection: Selection, home: Area | None) -> dict[str, str]:
    """Each name with what it refers to, for a sheet that asks about the selected cells."""
    names = _numbered("home", [home] if home else []) | _numbered("within", selection.within)
    return names | {f"{PREFIX}question": "1"}


def origin_names(reading: Reading, selection: Selection) -> dict[str, str]:
    """Each name with what it refers to."""
    names = _numbered("home", reading.sources[0].areas[:1]) | _numbered("within", selection.within)
    for role in Role:
        names |= _numbered(f"use_{role}", [area for area, own in reading.flagged if own == role])
    if selection.costs:
        names |= _numbered("cost", reading.sources[0].areas)
    if selection.margins:
        amounts = (source for source in reading.sources if source.what.endswith(" amounts"))
        names |= _numbered("margin", [source.areas[0] for source in amounts])
    return names | {f"{PREFIX}{flag}": "1" for flag in _FLAGS if getattr(selection, flag)}


def stored_selection(book: Book, names: Mapping[str, str]) -> Selection:
    def areas(kind: str) -> list[Area]:
        found: list[Area] = []
        while (text := names.get(f"{PREFIX}{kind}_{len(found) + 1}")) is not None:
            if not (parts := book.areas(text, "")):
                raise InputError(
                    "The cells that this result came from no longer exist. Go to the problem's "
                    "sheet and press the button there."
                )
            found.append(parts[0])
        return found

    selection = Selection(
        within=areas("within"),
        costs=[str(area) for area in areas("cost")],
        margins=[str(area) for area in areas("margin")],
        maximize=f"{PREFIX}maximize" in names,
        assignment=f"{PREFIX}assignment" in names,
        network=f"{PREFIX}network" in names,
        roles=[(str(area), role) for role in Role for area in areas(f"use_{role}")],
        roles_give_way=True,
    )
    return replace(selection, active_sheet=next((area.sheet for area in areas("home")), None))
