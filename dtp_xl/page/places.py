"""Where the places lie, if the workbook has coordinates for them."""

import math
from collections.abc import Sequence

from dtp_xl.core.clock import Clock
from dtp_xl.reading.dimensions import LabelIndex
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.routes.coordinates import (
    COORDINATES,
    is_on_the_globe,
    names_a_coordinate,
    pairs_in,
)
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Selection
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Role

Point = tuple[float, float]  # east and north
Places = dict[tuple[int, int], Point]  # by the end (0 or 1) and the item


def places_of(book: Book, selection: Selection, reading: Reading) -> Places:
    texts = (text for sheet in book.sheets for text in sheet.texts)
    is_used = any(row.role == COORDINATES for row in reading.inputs)
    if not (is_used or any(map(names_a_coordinate, texts))):
        return {}
    pairs = pairs_in(LabelIndex(Survey.of(book, selection, Clock()).tables))
    if len(on_the_globe := set(map(is_on_the_globe, pairs))) != 1:
        return {}
    lists, places = [_points(pair) for pair in pairs], Places()
    for end, dimension in enumerate(reading.ends):
        for item, label in enumerate(reading.problem.labels[dimension]):
            points = {own[key] for own in lists if (key := label_key(label)) in own}
            if len(points) == 1:  # a name at two points could be either
                places[end, item] = points.pop()
    return _flattened(places) if True in on_the_globe and places else places


def _points(pair: Sequence[Table]) -> dict[str, Point]:
    figures = []
    for table in pair:
        own, axis = {}, table.axes[0]
        is_number = (table.cells.roles == Role.NUMBER).ravel()
        values = table.cells.numbers.ravel()
        for names in (axis, *axis.twins):
            for item, value in zip(names.items.ravel()[is_number], values[is_number], strict=True):
                if item >= 0 and names.labels:
                    own[label_key(names.labels[item])] = float(value)
        figures.append(own)
    first, second = figures
    return {key: (first[key], second[key]) for key in first.keys() & second.keys()}


def _flattened(places: Places) -> Places:
    """From latitude and longitude, with true distances at the middle latitude."""
    latitudes = [latitude for latitude, _ in places.values()]
    squeeze = math.cos(math.radians((min(latitudes) + max(latitudes)) / 2))
    return {key: (east * squeeze, north) for key, (north, east) in places.items()}
