"""Recognises further costs, charges, carriers and trucks, and what demand is worth."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.routes.rivals import Loss
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.roles.units import ends_of
from dtp_xl.reading.selection import Role, Said
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

LARGE = 30  # a cost of this many times the freight is more likely paid once than for each unit
_OF_CHARGE = words.FIXED | words.COST | {"charge", "charges", "fee", "set", "up", "operating"}
_SURE = frozenset({"fixed", "opening", "setup"})


class Charge(Meaning):
    name, hint = "charge", Hint.CHARGE
    kind = Kind.CHARGE
    takes_slips = True

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_placed = bool(one.over) or words.mentions(one.table.name, words.LANE)
        return one.table.hint == Hint.CHARGE and is_placed

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        is_sure = scene.is_at_home(one.table) or words.mentions(one.table.meaning, _SURE)
        return is_sure and scene.says_just(one, _OF_CHARGE)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        is_large = one.table.hint == Hint.COST and scene.times_the_freight(one) > LARGE
        is_per_truck = words.mentions(one.table.name, words.VEHICLE)
        return (is_large or self.is_likely(scene, one)) and not is_per_truck

    def is_in_range(self, scene: Scene, one: Placed) -> bool:
        is_opened = one.is_on_routes or scene.is_at_sources(one) or scene.costs.is_network
        return bool(one.over) and is_opened and scene.times_the_freight(one) > LARGE

    def version_of(self, one: Placed) -> object:
        return one.over, words.words_in(one.table.name) & (words.COST_PART | words.FIXED)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"Paid once for each {scene.thing(one)} that is used ({scene.example(one)})"


_CREDITS = words.split("rebate discount credit subsidy refund")
_OF_UNIT_COSTS = words.COST | words.COST_PART | words.PLACE | words.PRODUCT | {"variable", "data"}
_PERIODIC = frozenset({"annual", "yearly", "monthly", "weekly"})


class Cost(Meaning):
    name, hint = Role.COST, Hint.COST
    kind = Kind.UNIT_COST
    takes_slips = True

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
        if one.table.qualifier and not words.is_only(one.table.qualifier, _OF_UNIT_COSTS):
            return False
        if scene.period is not None and scene.is_for_each_period(one.table):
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

    def is_in_range(self, scene: Scene, one: Placed) -> bool:
        return bool(one.over) and 1 / LARGE <= scene.times_the_freight(one) <= LARGE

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


class Credit(Meaning):
    name, kind = "credit", Kind.UNIT_COST
    is_repeatable = True

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, _CREDITS)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return one.table.hint == Hint.COST and self.is_offered_first(scene, one)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"It is taken off the cost of each unit ({scene.example(one)})"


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


LIKE_THE_FREIGHT = 3  # another carrier's rates are within this many times ours


class Carrier(Meaning):
    name, hint = Role.CARRIER, Hint.COST

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and one.is_on_routes and one.table in scene.costs.losers

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        is_alike = 1 / LIKE_THE_FREIGHT < scene.times_the_freight(one) < LIKE_THE_FREIGHT
        return is_alike and hint_of(one.table.name) in (Hint.NONE, Hint.COST)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"Another carrier's rates for the same routes ({scene.example(one)})"

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        alike = [
            one.table for one in scene.placed_that(self.fits) if self.is_offered_first(scene, one)
        ]
        if len(alike) > 1 and group[0].table in alike:
            names = listing([quoted(table.name) for table in alike])
            areas = (table.area for table in alike)
            yield Choice.of_roles(f"{names} are other carriers' rates", areas, self.name, True)
        yield from super().choices(scene, group)

    def uses(self, scene: Scene) -> Iterator[Use]:
        yield from ()


def _is_a_load(one: Placed) -> bool:
    ends = ends_of(one.table.name)
    return ends is not None and ends[1] in words.VEHICLE and is_numeric(one)


def _loads(scene: Scene) -> list[Placed]:
    own = scene.placed_that(_may_be_the_load)
    return [one for one in own if one.table.pinned] or own


def _may_be_the_load(_: Scene, one: Placed) -> bool:
    return one.table.pinned == Load.name if one.table.pinned else _is_a_load(one)


def pro_rata_load(scene: Scene) -> Table | None:
    """The truck's load, if it only turns the routes' rates into rates per unit."""
    is_per_truck = any(unit.per in words.VEHICLE for unit in scene.cost_units)
    uses = (use for use in scene.uses if use.role in ("factor", "divisor"))
    return next((use.table for use in uses if is_per_truck and _is_a_load(use.parts[0])), None)


class Trip(Meaning):
    name, kind = "trip", Kind.CHARGE

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and any(load is not one for load in _loads(scene))

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_said = words.mentions(one.table.name, words.VEHICLE) and self.fits(scene, one)
        is_money = one.table.hint in (Hint.COST, Hint.CHARGE)
        # With nothing on the routes, it may be a handling cost to be converted.
        return is_said and is_money and (one.is_on_routes or one.table.hint == Hint.CHARGE)

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        for choice in super().choices(scene, group):
            load = next(one.table for one in _loads(scene) if one is not group[0])
            text = f"Paid for each truck that is started, which holds {load}"
            yield replace(choice, text=text, said=[*choice.said, Said.use(load.area, Load.name)])


class Load(Meaning):
    name, kind = "load", Kind.AMOUNT

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        is_per_truck = any(unit.per in words.VEHICLE for unit in scene.cost_units)
        return _is_a_load(one) or (is_per_truck and len(one.over) != 1)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return _is_a_load(one) and bool(scene.with_role(Trip.name))

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return True

    def version_of(self, one: Placed) -> object:
        return None

    def sentence(self, scene: Scene, one: Placed) -> str:
        return (
            f"What a truck holds, and each truck that is started is paid for ({scene.example(one)})"
        )


_PENALTY = frozenset({"penalty", "penalties"})
_EARNED = words.PROFIT | words.SELLING | {"price", "prices", "margin", "margins"}


class _OfDemand(Meaning):
    kind: ClassVar[Kind | None] = Kind.UNIT_COST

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


class Penalty(_OfDemand):
    name = "penalty"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.name)
        kinds = words.SHORTAGE, _PENALTY, words.COST  # "Penalty" alone may be Vogel's
        return sum(not said.isdisjoint(kind) for kind in kinds) > 1 and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        said = words.SHORTAGE | _PENALTY | words.COST | words.DEMAND | words.SELLING
        return words.mentions(one.table.name, words.SHORTAGE) and scene.says_just(one, said)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, words.SHORTAGE | _PENALTY)


class FillRate(_OfDemand):
    name, kind = "fill-rate", None

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_share = is_numeric(one) and 0 <= one.numbers.min() <= one.numbers.max() <= 100
        return is_share and not scene.costs.is_network and super().fits(scene, one)

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        return self.is_offered_first(scene, one) or bool(one.numbers.max() <= 1)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, frozenset({"fill", "service"}))

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"The least share of the demand that is served ({scene.example(one)})"


class Price(_OfDemand):
    """Only the user can say that the profit is wanted, and not the cost of serving everyone."""

    name = "price"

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


class Sale(Price):
    name = "sale"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return False

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"What each unit earns, and only what pays is served ({scene.example(one)})"
