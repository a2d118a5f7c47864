"""Where the places are: the distances between them stand for the costs."""

from collections.abc import Iterator, Sequence

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.role import Meaning, Stage
from dtp_xl.reading.roles.routes.coordinates import COORDINATES, is_on_the_globe, pair_among
from dtp_xl.reading.roles.scene import Scene, Use

EARTH_RADIUS = 6371.0  # km


class Coordinates(Meaning):
    name, source, stage = COORDINATES, "Coordinates", Stage.ROUTES
    line = "Latitude and longitude, or X and Y, where there are no costs. Choose it for both"

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        yield from ()

    def uses(self, scene: Scene) -> Iterator[Use]:
        if scene.costs.table.shape != COORDINATES:
            return
        parts = []
        for k in (0, 1):
            own = {one.table: one for one in scene.placed if one.over == (k,) and one.stated.any()}
            pairs = (
                pair_among([t for t in own if t.block is block]) for block in {t.block for t in own}
            )
            parts += [own[table] for table in next(filter(None, pairs), ())]
        if len(parts) == 4:
            yield Use(self.name, parts, "the distances are worked out from it")

    def enter(self, draft: Draft, use: Use) -> None:
        ends = []
        is_round = is_on_the_globe((use.parts[0].table, use.parts[1].table))
        for place, part in enumerate(use.parts):
            values = draft.reader.read(part, "figure").ravel()
            if (
                is_round
                and (np.abs(values) > (most := 180 if place % 2 else 90) * (1 + place % 2)).any()
            ):
                draft.refuse(
                    part.table.area, f"has a figure beyond {most} degrees. Check the column."
                )
            own = np.zeros(len(draft.labels[place // 2]))
            own[part.routes[:, 0]] = values
            ends.append(own[draft.routes[:, place // 2]])
        distances = (
            _great_circle(*ends) if is_round else np.hypot(ends[0] - ends[2], ends[1] - ends[3])
        )
        draft.terms[0].values, draft.is_open = distances, np.ones(draft.size, bool)
        how = (
            "great-circle distances in km, on a sphere of 6,371 km"
            if is_round
            else "straight distances"
        )
        draft.notes.append(f"There are no costs, so the routes have {how}, from the coordinates.")


def _great_circle(*degrees: Floats) -> Floats:
    """2 R asin √(sin²(Δlatitude / 2) + cos latitude₁ cos latitude₂ sin²(Δlongitude / 2))"""
    north, east, other_north, other_east = np.radians(degrees)
    half = np.sin((north - other_north) / 2) ** 2
    half += np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(half.clip(0, 1))))
