"""How many sites may open."""

from typing import ClassVar

import numpy as np

from dtp_xl.core.arrays import Bools
from dtp_xl.core.model.parts import Limit
from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.role import Meaning, Stage, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.wording import number

_SITES = words.split(
    "sites site plants factories facilities facility depots warehouses hubs dcs locations sources "
    "suppliers centres centers mills"
)
_WORDS = _SITES | words.split("number no nr num count opened may can must")
_EACH = words.split("per each every")


class OpenSites(Meaning):
    name, source, stage = "sites", "Sites that may open", Stage.RULES
    line = "The most sites that may be open"
    bound: ClassVar[str] = "at most"
    vocabulary: ClassVar[frozenset[str]] = words.MAXIMUM | {"limit"}

    def fits(self, scene: Scene, one: Placed) -> bool:
        if one.over or not is_numeric(one):
            return False
        return float(one.numbers[0]).is_integer() and one.numbers[0] >= 1

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        return bool(one.numbers[0] <= scene.costs.dimensions[scene.ends[0]].size)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_bound = words.mentions(one.table.name, self.vocabulary)
        return is_bound and self.is_offered_first(scene, one) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        # "Max suppliers per customer" is another rule.
        return scene.says_just(one, _WORDS | self.vocabulary) and not words.mentions(
            one.table.name, _EACH
        )

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _SITES - {"site", "facility"} | {"open"})

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"{self.bound.capitalize()} {scene.example(one)} sites are open"

    def enter(self, draft: Draft, use: Use) -> None:
        end = draft.scene.ends[0]
        counted = np.ones(draft.sizes([end]), bool)
        if draft.costs.is_network:
            end, counted = _in_a_network(draft, use)
        figure, weights = float(use.parts[0].numbers[0]), 1.0 * counted[draft.routes[:, end]]
        most, least = (None if self.bound == other else figure for other in ("at least", "at most"))
        draft.limits.append(Limit((), most, least, weights=weights, counts=(end,), name=use.name))
        sites = draft.named(end, counted, 5)
        draft.notes.append(f"By {use.table}, {self.bound} {number(figure)} of {sites} are open.")


class FewestSites(OpenSites):
    name, source, bound = "min-sites", "Sites that must open", "at least"
    line, vocabulary = "The fewest sites that must be open", words.MINIMUM


class ExactSites(OpenSites):
    name, source, bound = "exact-sites", "Sites that are open", "exactly"
    line, vocabulary = "The number of sites that are open", frozenset({"exactly", "exact"})


def _in_a_network(draft: Draft, use: Use) -> tuple[int, Bools]:
    """The sites that its caption names; or else the hubs, unless only the plants have charges."""
    sites = draft.sites
    counted = sites.named_by(use.table)
    if counted is None:
        charged = {int(np.ravel(one.over)[0]) for one in draft.charges if one.over is not None}
        counted = sites.send & ~sites.receive if charged == {0} else sites.hubs
    return int(not (counted & ~sites.receive).any()), counted
