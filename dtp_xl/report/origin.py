"""What a result remembers of its problem, so that the button can run it again.

It is kept in hidden names on the Summary sheet, which Excel updates when cells or sheets move.
"""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import LINES, Flag, Selection
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book

PREFIX = "dtp_xl_"
_FLAGS = "maximize", "assignment", "network", "unlimited"
_PIECE = 120
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')


def _numbered(kind: str, areas: Sequence[Area]) -> dict[str, str]:
    return {f"{PREFIX}{kind}_{n}": area.absolute for n, area in enumerate(areas, 1)}


def _constants(kind: str, texts: Sequence[str]) -> dict[str, str]:
    return {f"{PREFIX}{kind}_{n}": _constant(text) for n, text in enumerate(texts, 1)}


def _constant(text: str) -> str:
    """In pieces, since a formula takes no text of over 255 characters."""
    pieces = (text[start : start + _PIECE] for start in range(0, len(text) or 1, _PIECE))
    return "&".join('"{}"'.format(piece.replace('"', '""')) for piece in pieces)


def _use(role: str) -> str:
    return f"use_{role.replace('-', '_')}"


def question_names(selection: Selection, home: Area | None) -> dict[str, str]:
    """Each name with what it refers to, for a sheet that asks about the selected cells."""
    names = _numbered("home", [home] if home else []) | _numbered("within", selection.within)
    return names | {f"{PREFIX}question": "1"}


def origin_names(reading: Reading, selection: Selection) -> dict[str, str]:
    """Each name with what it refers to."""
    names = _numbered("home", reading.sources[0].areas[:1]) | _numbered("within", selection.within)
    given = [
        (said.area, said.value) for said in reading.flagged if said.area and said.flag == Flag.USE
    ]
    for role in LINES:
        names |= _numbered(_use(role), [area for area, own in given if own == role])
    factors = [
        (said.area, said.value) for said in reading.flagged if said.area and said.flag == Flag.TIMES
    ]
    names |= _numbered("times", [area for area, _ in factors])
    names |= _constants("factor", [factor for _, factor in factors])
    options = [said for said in reading.flagged if said.flag == Flag.SET]
    names |= _numbered("set", [said.area for said in options if said.area])
    names |= _constants("options", [said.value for said in options])
    names |= _constants("only", selection.only) | _constants("same", selection.same)
    names |= _constants("closed", [*selection.closed, *_closed_by_role(reading)])
    names |= _constants("each", [selection.each] if selection.each else [])
    names |= _constants("what_if", selection.what_ifs)
    if selection.costs:
        names |= _numbered("cost", reading.sources[0].areas)
    if selection.margins:
        amounts = (source for source in reading.sources if source.over)
        names |= _numbered("margin", [source.areas[0] for source in amounts])
    return names | {f"{PREFIX}{flag}": "1" for flag in _FLAGS if getattr(selection, flag)}


def _closed_by_role(reading: Reading) -> list[str]:
    """The names in flags such as `--use Turin=closed`."""
    return [said.value for said in reading.flagged if said.flag == Flag.CLOSED]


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

    def texts(kind: str) -> list[str]:
        own = (names.get(f"{PREFIX}{kind}_{n}") for n in itertools.count(1))
        return [
            "".join(_QUOTED.findall(text)).replace('""', '"')
            for text in itertools.takewhile(bool, own)
            if text
        ]

    selection = Selection(
        within=areas("within"),
        costs=[str(area) for area in areas("cost")],
        margins=[str(area) for area in areas("margin")],
        maximize=f"{PREFIX}maximize" in names,
        assignment=f"{PREFIX}assignment" in names,
        network=f"{PREFIX}network" in names,
        unlimited=f"{PREFIX}unlimited" in names,
        roles=[(str(area), role) for role in LINES for area in areas(_use(role))],
        times=list(zip(map(str, areas("times")), texts("factor"), strict=False)),
        options=list(zip(map(str, areas("set")), texts("options"), strict=False)),
        only=texts("only"),
        each=next(iter(texts("each")), None),
        same=texts("same"),
        closed=texts("closed"),
        what_ifs=texts("what_if"),
        roles_give_way=True,
    )
    return replace(selection, active_sheet=next((area.sheet for area in areas("home")), None))
