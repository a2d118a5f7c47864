"""Quantity bands: a lane is listed once for each, with the amount from which its rate holds."""

import math

import numpy as np

from dtp_xl.core.arrays import numbered
from dtp_xl.core.model.parts import Limit
from dtp_xl.limits import check_size
from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.amounts.least import NO_MINIMUM
from dtp_xl.reading.roles.amounts.most import NO_LIMIT
from dtp_xl.reading.roles.draft import Draft, Label
from dtp_xl.reading.roles.figures import is_beside
from dtp_xl.reading.roles.role import Meaning, Scene, Stage, Use, is_numeric
from dtp_xl.reading.units.kinds import Kind

_SIZE = words.QUANTITY | words.UNITS | words.AMOUNT | {"weight", "order"}
_FROM = words.MINIMUM | {"from", "break", "breaks", "breakpoint", "threshold", "band", "over"}
_TO = words.MAXIMUM | {"to", "up", "until", "band"}


def _is_of_repeated_lanes(scene: Scene, one: Placed) -> bool:
    """Whether it stands in the costs' list, and tells apart the rows that repeat a route."""
    if not (is_numeric(one) and any(is_beside(one, part) for part in scene.costs.parts)):
        return False
    (lanes,) = numbered(one.routes)
    rows = np.unique(lanes + 1j * one.numbers).size
    return bool(lanes.max() + 1 < rows == lanes.size)


class Band(Meaning):
    name, source, kind, stage = "band", "Bands", Kind.AMOUNT, Stage.RULES
    line = "The amount from which a row's rate holds, for all that its route carries"

    def fits(self, scene: Scene, one: Placed) -> bool:
        return _is_of_repeated_lanes(scene, one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _FROM) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _SIZE) and scene.says_just(one, _FROM | _SIZE)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return not words.mentions(one.table.name, _TO - _FROM)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"{self.line} ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        starts, (lanes,) = draft.per_route(use, NO_MINIMUM), numbered(draft.routes)
        order = np.lexsort([starts, lanes])
        has_next = np.append(np.diff(lanes[order]) == 0, False)
        ends, ranks = np.full(draft.size, np.inf), np.zeros(draft.size, np.intp)
        ends[order[has_next]] = starts[order][1:][has_next[:-1]]
        ranks[order] = np.arange(draft.size) - np.searchsorted(lanes[order], lanes[order])
        for last in draft.scene.with_role(BandEnd.name):
            stated = draft.per_route(last, NO_LIMIT)
            # Up to 99 and from 100 leave no gap.
            ends = np.where(stated + 1 >= ends, ends, stated)
        labels = [f"Band {rank + 1}" for rank in range(ranks.max() + 1)]
        draft.label, band = Label("Band", labels, ranks), len(draft.costs.dimensions)
        check_size(math.prod(draft.sizes(draft.lane)) * len(labels), 0)
        most, least = np.full((2, *draft.sizes(draft.lane), len(labels)), np.nan)
        places = *draft.routes[:, list(draft.lane)].T, ranks
        most[places], least[places] = ends, starts
        over = (*draft.lane, band)
        draft.limits.append(Limit(over, most, least, if_used=True, name=use.name))
        draft.limits.append(Limit(draft.lane, 1, counts=over, name="One band"))
        draft.notes.append(
            f"A route pays one rate on all that it carries: that of the band in {use.table} which "
            "its amount falls in."
        )


class BandEnd(Meaning):
    name, source, kind = "band-end", "Ends of bands", Kind.AMOUNT
    line = 'The amount up to which a row\'s rate holds, beside a "band"'

    def fits(self, scene: Scene, one: Placed) -> bool:
        return bool(scene.with_role(Band.name)) and _is_of_repeated_lanes(scene, one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _TO) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, _TO | _SIZE)
