"""Costs per unit. The routes' own are found first, in `routes/`; these are added to them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.money.charge import LARGE
from dtp_xl.reading.roles.role import Meaning
from dtp_xl.reading.roles.routes.rivals import Loss
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Role, Said
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

ADDS_NOTHING = Blank("extra", 0.0, "adds nothing")
_CREDITS = words.split("rebate discount credit subsidy refund")
_PERIODIC = frozenset({"annual", "yearly", "monthly", "weekly"})


class Cost(Meaning):
    name, hint, source = Role.COST, Hint.COST, "Further costs"
    kind = Kind.UNIT_COST
    takes_slips = True
    line = "Costs per unit. To add several together, choose it for each"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        table, costs, said = one.table, scene.costs, words.words_in(one.table.name)
        if table.hint != Hint.COST:
            return False
        if one.is_on_routes:
            is_apart = table not in costs.losers and costs.hint != Hint.COST
            return is_apart or costs.losers.get(table) == Loss.PART
        if not one.over:
            return bool(said & words.COST_PART) and not said & words.TOTAL
        is_earned = one.over[0] == 1 and not costs.is_network and said & {"price", "prices"}
        return not (
            is_earned or said & (words.PROFIT | words.TOTAL) or _is_cost_of_plan(scene, one)
        )

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.name)
        if not one.over or not scene.says_just(one, words.COST | words.COST_PART):
            return False
        if one.is_on_routes:
            return one.table in scene.costs.losers
        is_per_unit = said & words.COST_PART and said & {"unit", "per", "variable"}
        is_at_home = scene.is_at_home(one.table) and not said & {"year", "month"}
        is_in_line = said & words.COST_PART and scene.times_the_freight(one) <= LARGE
        return bool(is_at_home or is_per_unit or is_in_line) and not said & _PERIODIC

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        is_small = scene.times_the_freight(one) <= LARGE
        return self.is_likely(scene, one) and is_small

    def takes(self, scene: Scene, one: Placed) -> bool:
        if one.table.pinned and one.is_on_routes and one.table in scene.costs.losers:
            return scene.costs.losers[one.table] == Loss.PART
        return super().takes(scene, one)

    def version_of(self, one: Placed) -> object:
        return one.over, words.words_in(one.table.name) & words.COST_PART

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"A further cost for each unit that is shipped ({scene.example(one)})"

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        """On the routes it would replace the costs, unless those are given the role too."""
        if group[0].is_on_routes and group[0].table.hint == Hint.DISTANCE:
            return  # beside costs, a distance is never added, even with this role
        own = [Said.use(table.area, self.name) for table in scene.costs.tables]
        for choice in super().choices(scene, group):
            is_rival = group[0].table in scene.costs.losers or group[0].table in scene.costs.rivals
            yield replace(choice, said=[*own, *choice.said]) if is_rival else choice

    def enter(self, draft: Draft, use: Use) -> None:
        draft.add_term(use, draft.per_route(use, ADDS_NOTHING))
        is_on_leaving = words.mentions(use.table.name, words.COST_PART - words.MAKING)
        if draft.scene.is_at_sources(use.parts[0]) and not is_on_leaving:
            draft.terms[-1].made_over = use.over
        if (variants := draft.costs.variants) is None or variants not in use.over:
            draft.notes.append(f"Each unit also costs {use.table}.")
            return
        for part in use.parts:
            names = [quoted(draft.labels[variants][k]) for k in np.unique(part.routes[:, -1])]
            draft.notes.append(f"Each unit of {listing(names)} also costs {part.table}.")


class Credit(Meaning):
    name, source, kind = "credit", "Credits", Kind.UNIT_COST
    line = "Taken off the cost of each unit, as a rebate is"
    is_repeatable = True

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _CREDITS)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return one.table.hint == Hint.COST and self.is_offered_first(scene, one)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"It is taken off the cost of each unit ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        draft.add_term(use, -draft.per_route(use, replace(ADDS_NOTHING, purpose="share")))
        draft.notes.append(f"{use.table} is taken off the cost of each unit.")


def _is_cost_of_plan(scene: Scene, one: Placed) -> bool:
    """Whether each item's figure is what the workbook's own shipments cost."""
    costs = scene.costs.parts[0]
    plans = (part for use in scene.with_role(Role.PLAN) for part in use.parts)
    plan = next((part for part in plans if np.array_equal(part.routes, costs.routes)), None)
    if plan is None or not set(one.over) <= set(costs.over):
        return False
    keys, own = (side.keys(scene.costs.dimensions) for side in (costs.reduced(one.over), one))
    paid = np.bincount(keys, plan.numbers * costs.numbers, own.max() + 1)
    return bool(np.allclose(paid[own], one.numbers))
