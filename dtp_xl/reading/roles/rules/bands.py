"""Quantity bands: a lane is listed once for each, with the amount from which its rate holds."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from dtp_xl.core.arrays import Floats, numbered
from dtp_xl.core.model.parts import Limit
from dtp_xl.limits import check_size
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.amounts.least import NO_MINIMUM
from dtp_xl.reading.roles.amounts.most import NO_LIMIT
from dtp_xl.reading.roles.draft import Draft, Label
from dtp_xl.reading.roles.figures import is_beside
from dtp_xl.reading.roles.role import Meaning, Stage, because, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Role
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.wording import number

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
        _add_bands(draft, use, draft.lane, (*draft.lane, band), (most, least))


class BandEnd(Meaning):
    name, source, kind = "band-end", "Ends of bands", Kind.AMOUNT
    line = 'The amount up to which a row\'s rate holds, beside a "band"'

    def fits(self, scene: Scene, one: Placed) -> bool:
        return bool(scene.with_role(Band.name)) and _is_of_repeated_lanes(scene, one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _TO) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, _TO | _SIZE)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return self.line


def band_start(caption: str) -> float | None:
    """60 of "Rate 60-99" and "60+"; 0 of "Rate under 60"."""
    found = re.search(r"\d[\d,]*(?:\.\d+)?", caption)
    if found is None:
        return None
    is_below = re.search(r"<|≤|under|below|up to|less", caption[: found.start()], re.IGNORECASE)
    return 0.0 if is_below else float(found[0].replace(",", ""))


class BandRate(Meaning):
    """`routes/slices.py` makes the columns a dimension."""

    name, hint, stage = Role.BANDED, Hint.COST, Stage.RULES
    line = 'The rates for the band of amounts that its caption names, as "Rate 60+" does'

    def fits(self, scene: Scene, one: Placed) -> bool:
        return one.table in scene.costs.losers and band_start(one.table.name) is not None

    def sentence(self, scene: Scene, one: Placed) -> str:
        return (
            f"The rate for a route that carries {number(band_start(one.table.name) or 0)} or more"
        )

    def uses(self, scene: Scene) -> Iterator[Use]:
        if own := [part for part in scene.costs.parts if part.table.pinned == self.name]:
            yield Use(self.name, own, because(own[0].table))

    def enter(self, draft: Draft, use: Use) -> None:
        band = use.over[-1]
        starts = np.array([band_start(label) or 0.0 for label in draft.labels[band]])
        if np.unique(starts).size < starts.size:
            text = 'does not say where its band starts. Head each column as in "Rate 60+".'
            draft.refuse(use.table.area, text)
        ends = np.array([starts[starts > start].min(initial=np.inf) for start in starts])
        lane = [k for k in draft.lane if k != band]
        most, least = (draft.widened(own, [band], draft.lane) for own in (ends, starts))
        _add_bands(draft, use, lane, draft.lane, (most, least))


def _add_bands(
    draft: Draft, use: Use, lane: Sequence[int], over: Sequence[int], bounds: Sequence[Floats]
) -> None:
    draft.limits.append(Limit(over, bounds[0], bounds[1], if_used=True, name="Bands"))
    draft.limits.append(Limit(lane, 1, counts=over, name="One band"))
    draft.notes.append(
        f"By {use.table}, a route pays one rate on all that it carries: that of the band which its "
        "amount falls in."
    )
