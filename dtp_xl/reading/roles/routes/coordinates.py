"""Routes between places that have coordinates, and no costs."""

import re
from dataclasses import replace

import numpy as np

from dtp_xl.reading.dimensions import LabelIndex
from dtp_xl.reading.hints import AMOUNTS, Hint
from dtp_xl.reading.tables.table import Table, TableAxis, read_axis
from dtp_xl.sheets.view import Cells, Content

COORDINATES = "coordinates"  # the role, and the shape of the table that stands for the distances
_LATITUDE = re.compile(r"(?<![a-z])(?:lat|latitude|latitud|breite\w*)(?![a-z])", re.IGNORECASE)
_LONGITUDE = re.compile(
    r"(?<![a-z])(?:lon|lng|long|longitude|longitud|länge\w*)(?![a-z])", re.IGNORECASE
)
_X = re.compile(r"(?<![a-z])(?:x|xcoord\w*|easting)(?![a-z])", re.IGNORECASE)
_Y = re.compile(r"(?<![a-z])(?:y|ycoord\w*|northing)(?![a-z])", re.IGNORECASE)


def pair_among(tables: list[Table]) -> tuple[Table, Table] | None:
    """Latitude and longitude, or X and Y, among the columns of one list."""
    lists = [
        table for table in tables if len(table.axes) == 1 and table.pinned in ("", COORDINATES)
    ]
    for patterns in ((_LATITUDE, _LONGITUDE), (_X, _Y)):
        first, second = ([t for t in lists if pattern.search(t.caption)] for pattern in patterns)
        if len(first) == len(second) == 1:
            return first[0], second[0]
    given = [table for table in lists if table.pinned]
    return (given[0], given[1]) if len(given) == 2 else None


def is_on_the_globe(pair: tuple[Table, Table]) -> bool:
    return bool(_LATITUDE.search(pair[0].caption))


def names_a_coordinate(caption: str) -> bool:
    """The first of a pair."""
    return bool(_LATITUDE.search(caption) or _X.search(caption))


def pairs_in(index: LabelIndex) -> list[tuple[Table, Table]]:
    named = (t for t in index.tables if t.pinned == COORDINATES or names_a_coordinate(t.caption))
    pairs = (pair_among(index.beside(table)) for table in {t.block: t for t in named}.values())
    return [pair for pair in pairs if pair and pair[0].axes[0].keys]


def distance_table(index: LabelIndex) -> Table | None:
    """With a cell for each source and destination. The role `coordinates` gives the figures."""
    pairs, ends = pairs_in(index), list[tuple[tuple[Table, Table], TableAxis]]()
    for hints in ({Hint.SUPPLY, Hint.CAPACITY}, {Hint.DEMAND}):
        own = [(pair, axis) for pair in pairs if (axis := _places_with(pair[0], hints, index))]
        if not own and not ends:  # candidate sites, which have no supplies
            others = [pair for pair in pairs if not _places_with(pair[0], {Hint.DEMAND}, index)]
            own = [(pair, pair[0].axes[0]) for pair in others or pairs]
        if len(own) != 1:
            return None
        ends.append(own[0])
    (pair, sources), (_, destinations) = ends
    cells = pair[0].cells
    rows = sources.line.rows if sources.line else cells.rows
    spread = Cells(cells.view, rows, np.repeat(cells.columns, destinations.items.size))
    caption = "Distances (km)" if is_on_the_globe(pair) else "Distances"
    return Table(
        COORDINATES, spread, (sources, destinations.across), caption, "", Hint.DISTANCE, object()
    )


def _places_with(table: Table, hints: set[Hint], index: LabelIndex) -> TableAxis | None:
    """Those of its places that have such an amount."""
    axis, keys = table.axes[0], set[str]()
    for other in index.near([axis]):
        if other.hint in hints & AMOUNTS and len(other.axes) < 3:
            for theirs in other.axes:
                items = np.broadcast_to(theirs.items, other.cells.roles.shape)[
                    other.cells.roles == Content.NUMBER
                ]
                keys |= {theirs.keys[item] for item in set(items.tolist()) - {-1} if theirs.keys}
    kept = np.isin(axis.items.ravel(), [k for k, key in enumerate(axis.keys) if key in keys])
    if axis.line is None or not kept.any():
        return None
    own = read_axis(axis.line.view, axis.line.rows[kept], int(axis.line.columns[0]), axis.name)
    return axis if kept.all() else replace(own, name="")
