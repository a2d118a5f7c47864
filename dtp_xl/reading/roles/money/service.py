"""What a unit of demand is worth: a penalty if it is not served, or a price if it is."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from dtp_xl.core.arrays import Bools
from dtp_xl.core.model.margins import SAME_TOTAL
from dtp_xl.core.model.parts import Limit
from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.amounts.least import NO_MINIMUM
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning, Stage, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.roles.units.percentage import share_factor
from dtp_xl.reading.units.kinds import Kind

_NO_PENALTY = Blank("optional", np.inf, "demand must be served")
_NO_PRICE = Blank("extra", 0.0, "earns nothing")
_PENALTY = frozenset({"penalty", "penalties"})
_EARNED = words.PROFIT | words.SELLING | {"price", "prices", "margin", "margins"}


class _OfDemand(Meaning):
    kind: ClassVar[Kind | None] = Kind.UNIT_COST
    stage = Stage.RULES

    def fits(self, scene: Scene, one: Placed) -> bool:
        demand = scene.margins.get(scene.ends[1])
        if demand is None or not is_numeric(one) or one.is_on_routes:
            return False
        is_there = scene.is_at_destinations(one) or one.over[:1] not in ((0,), (1,))
        if scene.costs.is_network and one.over[:1] in ((0,), (1,)):
            is_there = bool(np.isin(one.routes[:, 0], demand.parts[0].routes[:, 0]).any())
        return is_there and {k for k in one.over if k > 1} <= set(demand.over)

    def version_of(self, one: Placed) -> object:
        return None

    def check_alone(self, draft: Draft, use: Use, earlier: object) -> None:
        if earlier is not None:
            text = f"is a second table of {self.source.lower()}. Add them into one, or ignore one."
            draft.refuse(use.table.area, text)


class Penalty(_OfDemand):
    name, source = "penalty", "Penalties"
    line = "The cost of each unit of demand that is not served"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.name)
        kinds = words.SHORTAGE, _PENALTY, words.COST  # "Penalty" alone may be Vogel's
        return sum(not said.isdisjoint(kind) for kind in kinds) > 1 and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        said = words.SHORTAGE | _PENALTY | words.COST | words.DEMAND | words.SELLING
        return words.mentions(one.table.name, words.SHORTAGE) and scene.says_just(one, said)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, words.SHORTAGE | _PENALTY)

    def enter(self, draft: Draft, use: Use) -> None:
        end = draft.scene.ends[1]
        self.check_alone(draft, use, draft.margins[end].penalties)
        penalties = draft.on_demands(use, _NO_PENALTY)
        draft.margins[end] = replace(draft.margins[end], penalties=penalties)
        draft.notes.append(f"Demand may go unserved, at {use.table} for each unit.")


class FillRate(_OfDemand):
    name, source, kind = "fill-rate", "Fill rates", None
    line = 'The least share of its demand that a destination gets, beside a "penalty" or a "sale"'

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_share = is_numeric(one) and 0 <= one.numbers.min() <= one.numbers.max() <= 100
        return is_share and not scene.costs.is_network and super().fits(scene, one)

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        return self.is_offered_first(scene, one) or bool(one.numbers.max() <= 1)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, frozenset({"fill", "service"}))

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"The least share of the demand that is served ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        margin = draft.margins[draft.scene.ends[1]]
        shares = draft.on_demands(use, NO_MINIMUM) * share_factor(use.parts[0])
        least = shares * np.asarray(margin.amounts)
        draft.limits.append(Limit(margin.over, None, least, name=use.name))
        draft.notes.append(f"Each destination gets at least the share {use.table} of its demand.")


class Price(_OfDemand):
    """Only the user can say that the profit is wanted, and not the cost of serving everyone."""

    name, source = "price", "Prices"
    line = "What each unit that is delivered earns. The profit is then maximised"
    serves_all: ClassVar[bool] = True

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_net = words.mentions(scene.costs.table.name, _EARNED - {"price", "prices"})
        is_said = self.is_offered_first(scene, one) and self.fits(scene, one)
        return scene.maximize and is_said and not is_net

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, _EARNED | words.COST - {"cost", "costs"} | {"sell", "gross"})

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.name)
        return bool(said & _EARNED) and not said & (words.MAKING | words.HAULAGE | words.TOTAL)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"What each unit earns, and all demand is served ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        end = draft.scene.ends[1]
        self.check_alone(draft, use, draft.margins[end].prices)
        margin = replace(draft.margins[end], prices=draft.on_demands(use, _NO_PRICE))
        note = f"Each unit that is delivered earns {use.table}. The profit is that less the costs."
        if margin.sense is None and self.serves_all:
            margin = replace(margin, sense=np.where(_is_covered(draft), "=", "<="))
            note += (
                " Demand is served even at a loss, as far as supplies go. To serve only what pays, "
                f'give the prices the role "{Sale.name}".'
            )
        draft.margins[end] = margin
        draft.notes.append(note)


class Sale(Price):
    name, source, serves_all = "sale", "Prices of what pays", False
    line = "What each unit that is delivered earns. Only demand that pays is served"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return False

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"What each unit earns, and only what pays is served ({scene.example(one)})"


def _is_covered(draft: Draft) -> Bools:
    """For each demand, whether the supplies of its product and period are enough."""
    supply, demand = (draft.margins[end] for end in draft.scene.ends)
    overs = [np.ravel(margin.over).tolist() for margin in (supply, demand)]
    has_stock = any(draft.scene.with_role(role) for role in ("holding", "opening", "room"))
    shared = [
        k for k in overs[1][1:] if k in overs[0] and not (has_stock and k == draft.scene.period)
    ]
    goods, needs = (
        np.sum(margin.amounts, axis=tuple(j for j, k in enumerate(over) if k not in shared))
        for margin, over in zip((supply, demand), overs, strict=True)
    )
    return draft.widened(goods * (1 + SAME_TOTAL) >= needs, shared, overs[1]) > 0
