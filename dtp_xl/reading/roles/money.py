"""Recognises further costs, charges, carriers and trucks, and what demand is worth."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.candidate import Candidate, RoleUse
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.routes.rivals import Rejection
from dtp_xl.reading.roles.units import ends_of
from dtp_xl.reading.selection import Role, Statement
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

LARGE = 30  # a cost of this many times the freight is more likely paid once than for each unit
_OF_CHARGE = words.FIXED | words.COST | {"charge", "charges", "fee", "set", "up", "operating"}
_SURE = frozenset({"fixed", "opening", "setup"})


class ChargeRole(Meaning):
    name, hint = "charge", Hint.CHARGE
    kind = Quantity.CHARGE
    takes_slips = True

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        is_placed = bool(one.over) or words.mentions(one.table.name, words.LANE)
        return one.table.hint == Hint.CHARGE and is_placed

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        is_sure = candidate.is_at_home(one.table) or words.mentions(one.table.meaning, _SURE)
        return is_sure and candidate.says_just(one, _OF_CHARGE)

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        is_large = one.table.hint == Hint.COST and candidate.times_the_freight(one) > LARGE
        is_per_truck = words.mentions(one.table.name, words.VEHICLE)
        return (is_large or self.is_likely(candidate, one)) and not is_per_truck

    def is_in_range(self, candidate: Candidate, one: Placement) -> bool:
        is_opened = one.is_on_routes or candidate.is_at_sources(one) or candidate.costs.is_network
        return bool(one.over) and is_opened and candidate.times_the_freight(one) > LARGE

    def version_of(self, one: Placement) -> object:
        return one.over, words.words_in(one.table.name) & (words.COST_PART | words.FIXED)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"Paid once for each {candidate.thing(one)} that is used ({candidate.example(one)})"


_CREDITS = words.split("rebate discount credit subsidy refund")
_OF_UNIT_COSTS = words.COST | words.COST_PART | words.PLACE | words.PRODUCT | {"variable", "data"}
_PERIODIC = frozenset({"annual", "yearly", "monthly", "weekly"})


class CostRole(Meaning):
    name, hint = Role.COST, Hint.COST
    kind = Quantity.UNIT_COST
    takes_slips = True

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        table, costs, said = one.table, candidate.costs, words.words_in(one.table.name)
        if table.hint != Hint.COST:
            return False
        if one.is_on_routes:
            is_apart = table not in costs.losers and costs.hint != Hint.COST
            return is_apart or costs.losers.get(table) == Rejection.PART
        if not one.over:
            return bool(said & words.COST_PART) and not said & words.TOTAL
        is_earned = one.over[0] == 1 and not costs.is_network and said & {"price", "prices"}
        return not (
            is_earned or said & (words.PROFIT | words.TOTAL) or _is_cost_of_plan(candidate, one)
        )

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        said = words.words_in(one.table.name)
        if not one.over or not candidate.says_just(one, words.COST | words.COST_PART):
            return False
        if one.table.qualifier and not words.is_only(one.table.qualifier, _OF_UNIT_COSTS):
            return False
        if candidate.period is not None and candidate.is_for_each_period(one.table):
            return False
        if one.is_on_routes:
            return one.table in candidate.costs.losers
        is_per_unit = said & words.COST_PART and said & {"unit", "per", "variable"}
        is_at_home = candidate.is_at_home(one.table) and not said & {"year", "month"}
        is_in_line = said & words.COST_PART and candidate.times_the_freight(one) <= LARGE
        return bool(is_at_home or is_per_unit or is_in_line) and not said & _PERIODIC

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        is_small = candidate.times_the_freight(one) <= LARGE
        return self.is_likely(candidate, one) and is_small

    def is_in_range(self, candidate: Candidate, one: Placement) -> bool:
        return bool(one.over) and 1 / LARGE <= candidate.times_the_freight(one) <= LARGE

    def takes(self, candidate: Candidate, one: Placement) -> bool:
        if one.table.pinned and one.is_on_routes and one.table in candidate.costs.losers:
            return candidate.costs.losers[one.table] == Rejection.PART
        return super().takes(candidate, one)

    def version_of(self, one: Placement) -> object:
        return one.over, words.words_in(one.table.name) & words.COST_PART

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"A further cost for each unit that is shipped ({candidate.example(one)})"

    def choices(self, candidate: Candidate, group: Sequence[Placement]) -> Iterator[Choice]:
        """On the routes it would replace the costs, unless those are given the role too."""
        if group[0].is_on_routes and group[0].table.hint == Hint.DISTANCE:
            return  # beside costs, a distance is never added, even with this role
        own = [Statement.use(table.area, self.name) for table in candidate.costs.tables]
        for choice in super().choices(candidate, group):
            is_rival = (
                group[0].table in candidate.costs.losers or group[0].table in candidate.costs.rivals
            )
            yield replace(choice, said=[*own, *choice.said]) if is_rival else choice


class Credit(Meaning):
    name, kind = "credit", Quantity.UNIT_COST
    is_repeatable = True

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, _CREDITS)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return one.table.hint == Hint.COST and self.is_offered_first(candidate, one)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"It is taken off the cost of each unit ({candidate.example(one)})"


def _is_cost_of_plan(candidate: Candidate, one: Placement) -> bool:
    """Whether each item's figure is what the workbook's own shipments cost."""
    costs = candidate.costs.parts[0]
    plans = (part for use in candidate.with_role(Role.PLAN) for part in use.parts)
    plan = next((part for part in plans if np.array_equal(part.routes, costs.routes)), None)
    if plan is None or not set(one.over) <= set(costs.over):
        return False
    keys, own = (side.keys(candidate.costs.dimensions) for side in (costs.reduced(one.over), one))
    paid = np.bincount(keys, plan.numbers * costs.numbers, own.max() + 1)
    return bool(np.allclose(paid[own], one.numbers))


LIKE_THE_FREIGHT = 3  # another carrier's rates are within this many times ours


class Carrier(Meaning):
    name, hint = Role.CARRIER, Hint.COST

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) and one.is_on_routes and one.table in candidate.costs.losers

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        is_alike = 1 / LIKE_THE_FREIGHT < candidate.times_the_freight(one) < LIKE_THE_FREIGHT
        return is_alike and hint_of(one.table.name) in (Hint.NONE, Hint.COST)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"Another carrier's rates for the same routes ({candidate.example(one)})"

    def choices(self, candidate: Candidate, group: Sequence[Placement]) -> Iterator[Choice]:
        alike = [
            one.table
            for one in candidate.placed_that(self.fits)
            if self.is_offered_first(candidate, one)
        ]
        if len(alike) > 1 and group[0].table in alike:
            names = listing([quoted(table.name) for table in alike])
            areas = (table.area for table in alike)
            yield Choice.of_roles(f"{names} are other carriers' rates", areas, self.name, True)
        yield from super().choices(candidate, group)

    def uses(self, candidate: Candidate) -> Iterator[RoleUse]:
        yield from ()


def _is_a_load(one: Placement) -> bool:
    ends = ends_of(one.table.name)
    return ends is not None and ends[1] in words.VEHICLE and is_numeric(one)


def _loads(candidate: Candidate) -> list[Placement]:
    own = candidate.placed_that(_may_be_the_load)
    return [one for one in own if one.table.pinned] or own


def _may_be_the_load(_: Candidate, one: Placement) -> bool:
    return one.table.pinned == Load.name if one.table.pinned else _is_a_load(one)


def pro_rata_load(candidate: Candidate) -> Table | None:
    """The truck's load, if it only turns the routes' rates into rates per unit."""
    is_per_truck = any(unit.per in words.VEHICLE for unit in candidate.cost_units)
    uses = (use for use in candidate.uses if use.role in ("factor", "divisor"))
    return next((use.table for use in uses if is_per_truck and _is_a_load(use.parts[0])), None)


class Trip(Meaning):
    name, kind = "trip", Quantity.CHARGE

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) and any(load is not one for load in _loads(candidate))

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        is_said = words.mentions(one.table.name, words.VEHICLE) and self.fits(candidate, one)
        is_money = one.table.hint in (Hint.COST, Hint.CHARGE)
        # With nothing on the routes, it may be a handling cost to be converted.
        return is_said and is_money and (one.is_on_routes or one.table.hint == Hint.CHARGE)

    def choices(self, candidate: Candidate, group: Sequence[Placement]) -> Iterator[Choice]:
        for choice in super().choices(candidate, group):
            load = next(one.table for one in _loads(candidate) if one is not group[0])
            text = f"Paid for each truck that is started, which holds {load}"
            yield replace(
                choice, text=text, said=[*choice.said, Statement.use(load.area, Load.name)]
            )


class Load(Meaning):
    name, kind = "load", Quantity.AMOUNT

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        is_per_truck = any(unit.per in words.VEHICLE for unit in candidate.cost_units)
        return _is_a_load(one) or (is_per_truck and len(one.over) != 1)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return _is_a_load(one) and bool(candidate.with_role(Trip.name))

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return True

    def version_of(self, one: Placement) -> object:
        return None

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        example = candidate.example(one)
        return f"What a truck holds, and each truck that is started is paid for ({example})"


_PENALTY = frozenset({"penalty", "penalties"})
_EARNED = words.PROFIT | words.SELLING | {"price", "prices", "margin", "margins"}


class _OfDemand(Meaning):
    kind: ClassVar[Quantity | None] = Quantity.UNIT_COST

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        demand = candidate.margins.get(candidate.ends[1])
        if demand is None or not is_numeric(one) or one.is_on_routes:
            return False
        is_there = candidate.is_at_destinations(one) or one.over[:1] not in ((0,), (1,))
        if candidate.costs.is_network and one.over[:1] in ((0,), (1,)):
            is_there = bool(np.isin(one.routes[:, 0], demand.parts[0].routes[:, 0]).any())
        return is_there and {k for k in one.over if k > 1} <= set(demand.over)

    def version_of(self, one: Placement) -> object:
        return None


class Penalty(_OfDemand):
    name = "penalty"

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        said = words.words_in(one.table.name)
        kinds = words.SHORTAGE, _PENALTY, words.COST  # "Penalty" alone may be Vogel's
        return sum(not said.isdisjoint(kind) for kind in kinds) > 1 and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        said = words.SHORTAGE | _PENALTY | words.COST | words.DEMAND | words.SELLING
        return words.mentions(one.table.name, words.SHORTAGE) and candidate.says_just(one, said)

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, words.SHORTAGE | _PENALTY)


class FillRate(_OfDemand):
    name, kind = "fill-rate", None

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        is_share = is_numeric(one) and 0 <= one.numbers.min() <= one.numbers.max() <= 100
        return is_share and not candidate.costs.is_network and super().fits(candidate, one)

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        return self.is_offered_first(candidate, one) or bool(one.numbers.max() <= 1)

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, frozenset({"fill", "service"}))

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"The least share of the demand that is served ({candidate.example(one)})"


class Price(_OfDemand):
    """Only the user can say that the profit is wanted, and not the cost of serving everyone."""

    name = "price"

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        is_net = words.mentions(candidate.costs.table.name, _EARNED - {"price", "prices"})
        is_said = self.is_offered_first(candidate, one) and self.fits(candidate, one)
        return candidate.maximize and is_said and not is_net

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return candidate.says_just(
            one, _EARNED | words.COST - {"cost", "costs"} | {"sell", "gross"}
        )

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        said = words.words_in(one.table.name)
        return bool(said & _EARNED) and not said & (words.MAKING | words.HAULAGE | words.TOTAL)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"What each unit earns, and all demand is served ({candidate.example(one)})"


class Sale(Price):
    name = "sale"

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return False

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"What each unit earns, and only what pays is served ({candidate.example(one)})"
