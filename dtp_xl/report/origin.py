"""What a result remembers of its problem, so that the button can run it again.

It is kept in hidden names on the Summary sheet, which Excel updates when cells or sheets move.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import Selection
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book

PREFIX = "dtp_xl_"


def origin_names(reading: Reading, selection: Selection) -> dict[str, str]:
    """Each name with what it refers to."""

    def numbered(kind: str, areas: Sequence[Area]) -> dict[str, str]:
        return {f"{PREFIX}{kind}_{n}": area.absolute for n, area in enumerate(areas, 1)}

    names = numbered("home", reading.sources[0].areas[:1]) | numbered("within", selection.within)
    if selection.costs:
        names |= numbered("cost", reading.sources[0].areas)
    if selection.margins:
        amounts = (source for source in reading.sources if source.what.endswith(" amounts"))
        names |= numbered("margin", [source.areas[0] for source in amounts])
    return names | ({f"{PREFIX}maximize": "1"} if selection.maximize else {})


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
    )
    return replace(selection, active_sheet=next((area.sheet for area in areas("home")), None))
