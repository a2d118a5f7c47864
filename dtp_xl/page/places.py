"""Where the places lie, if the workbook has coordinates for them."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.clock import Clock
from dtp_xl.reading.dimensions import LabelIndex
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.routes.coordinates import (
    COORDINATES,
    is_on_the_globe,
    names_a_coordinate,
    pairs_in,
)
from dtp_xl.reading.tables.find import find_tables
from dtp_xl.reading.tables.only import Filter
from dtp_xl.reading.tables.table import Table
from dtp_xl.recipe.compile.figures import Figures
from dtp_xl.recipe.compile.problem import reader_for
from dtp_xl.recipe.locate.labels import item_key
from dtp_xl.recipe.located import Located
from dtp_xl.sheets.view import Content, View

Point = tuple[float, float]  # east and north
Places = dict[tuple[int, str], Point]  # by the end (0 or 1) and the label


def places_of(reading: Reading) -> Places:
    """From the tables that have that role, or else from those whose captions say so."""
    if reading.located and reading.located.with_role(COORDINATES):
        return _as_read(reading.located)
    # Without the user's recipe or choices: what is no part of the problem can still place it.
    sheets = (own for own in reading.book.sheets if any(map(names_a_coordinate, own.texts)))
    tables = find_tables([*map(View, sheets)], Clock(), Filter([]))
    pairs = pairs_in(LabelIndex([*map(_by_place, tables)]))
    if len(on_the_globe := set(map(is_on_the_globe, pairs))) != 1:
        return {}
    lists, places = [_points(pair) for pair in pairs], Places()
    for end, dimension in enumerate(reading.ends):
        keys = {label: item_key(label) for label in reading.problem.labels[dimension]}
        likeness = [_likeness(set(keys.values()), set(own)) for own in lists]
        for label, key in keys.items():
            # Plant 1 and store 1 can be in two lists. The one that is most like this end holds.
            found = [
                (like, own[key]) for like, own in zip(likeness, lists, strict=True) if key in own
            ]
            points = {point for like, point in found if like == max(found)[0]}
            if len(points) == 1:
                places[end, label] = points.pop()
    return _flattened(places) if True in on_the_globe else places


def _as_read(located: Located) -> Places:
    figures, parts = (
        Figures(located, reader_for(located)),
        dict[str, dict[tuple[int, str], float]](),
    )
    for table in located.with_role(COORDINATES):
        for piece in table.pieces:
            end, found = piece.over[0], figures.read(piece, table.blank)
            labels, own = located.axes[end].labels, parts.setdefault(piece.options.part or "", {})
            for item, value in zip(piece.column(end).tolist(), found.values.tolist(), strict=True):
                if item >= 0 and np.isfinite(value):
                    own.setdefault((0 if located.settings.network else end, labels[item]), value)
    is_round = "latitude" in parts
    first, second = (parts[n] for n in (("latitude", "longitude") if is_round else ("x", "y")))
    places = {key: (value, second[key]) for key, value in first.items() if key in second}
    return _flattened(places) if is_round else places


def _by_place(table: Table) -> Table:
    """A list of places can have further columns of words, such as Region."""
    if len(table.axes) < 2 or min(table.cells.roles.shape) > 1:
        return table
    places = max(table.axes, key=lambda axis: len(axis.labels))
    return replace(table, axes=(places,)) if len(places.labels) == table.cells.roles.size else table


def _likeness(first: set[str], second: set[str]) -> float:
    return len(first & second) / len(first | second)


def _points(pair: Sequence[Table]) -> dict[str, Point]:
    figures = []
    for table in pair:
        own, axis = {}, table.axes[0]
        is_number = (table.cells.roles == Content.NUMBER).ravel()
        values = table.cells.numbers.ravel()
        for names in (axis, *axis.twins):
            for item, value in zip(names.items.ravel()[is_number], values[is_number], strict=True):
                if item >= 0 and names.labels:
                    own[item_key(names.labels[item])] = float(value)
        figures.append(own)
    first, second = figures
    return {key: (first[key], second[key]) for key in first.keys() & second.keys()}


def _flattened(places: Places) -> Places:
    """From latitude and longitude, with true distances at the middle latitude.

    A slip that lies on no globe would squeeze all other places into a dot, so it is left out.
    """
    places = {key: own for key, own in places.items() if abs(own[0]) <= 90 and abs(own[1]) <= 360}
    latitudes = [latitude for latitude, _ in places.values()] or [0]
    squeeze = math.cos(math.radians((min(latitudes) + max(latitudes)) / 2))
    return {key: (east * squeeze, north) for key, (north, east) in places.items()}
