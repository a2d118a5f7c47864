"""Recognises supplies and demands, their ceilings and variants, and limits on shipments."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, Hint
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice, DoubtError, only_choices
from dtp_xl.reading.roles.candidate import Candidate, RoleUse
from dtp_xl.reading.roles.role import Meaning, because, is_numeric
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.routes.further import spare_axes
from dtp_xl.reading.selection import Flag, Role, Statement
from dtp_xl.reading.tables.periods import length_of
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

BOUNDS = words.MAXIMUM | words.MINIMUM | words.CAPACITY | words.SUPPLY | words.DEMAND | words.TOTAL


def is_upper_bound(candidate: Candidate, one: Placement) -> bool:
    """A supply per plant is one too, beside those per plant and product."""
    hint = one.table.hint
    if not one.over:
        return hint in (Hint.MOST, Hint.CAPACITY) and words.mentions(one.table.name, words.LANE)
    if hint not in (Hint.SUPPLY, Hint.DEMAND) or one.is_on_routes:
        return hint in (Hint.MOST, Hint.CAPACITY)
    margin = candidate.margins.get(one.over[0])
    is_wider = margin is not None and len(margin.over) > len(one.over) and hint == Hint.SUPPLY
    return is_wider or words.mentions(one.table.caption, words.MAXIMUM)


def is_on_a_margin(candidate: Candidate, one: Placement) -> bool:
    return any(use.over == one.over for use in candidate.margins.values())


class _Margin(Meaning):
    """`roles/margins.py` finds them, before any other role is looked for."""

    kind = Quantity.AMOUNT
    end: ClassVar[int]
    verb: ClassVar[str]

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        if not one.over or one.is_on_routes or not is_numeric(one):
            return False
        end = min(one.over[0], 2)
        return end == self.end or (candidate.costs.is_network and max(end, self.end) < 2)

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        """Not figures that are far too small to stand in for the amounts."""
        return one.table.hint in AMOUNTS or candidate.times_the_amounts(one) > 0.05

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        own = candidate.margins.get(one.over[0] if self.end > 1 else self.end)
        instead = f", instead of {own.table}" if own else ""
        return f"What each {candidate.thing(one)} {self.verb} ({candidate.example(one)}){instead}"

    def choices(self, candidate: Candidate, group: Sequence[Placement]) -> Iterator[Choice]:
        for choice in super().choices(candidate, group):
            own = candidate.margins.get(group[0].over[0] if self.end > 1 else self.end)
            replaced = (
                [Statement.use(p.table.area, Role.IGNORE) for p in own.parts]
                if own and not own.is_summed
                else []
            )
            yield replace(choice, said=[*choice.said, *replaced])

    def uses(self, candidate: Candidate) -> Iterator[RoleUse]:
        yield from ()


class Supply(_Margin):
    name, hint, end, verb = Role.SUPPLY, Hint.SUPPLY, 0, "has"


class Demand(_Margin):
    name, hint, end, verb = Role.DEMAND, Hint.DEMAND, 1, "needs"


class Amount(_Margin):
    name, hint, end, verb = Role.AMOUNT, Hint.AMOUNT, 2, "must carry"


class Periodic(Supply):
    name, verb = Role.PERIODIC, "has in each period"

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return super().fits(candidate, one) and candidate.lacks_the_period(one)


def with_ends_named(candidate: Candidate) -> dict[int, RoleUse]:
    """The margins. Where the costs have the customers first, that end has the demand."""
    if candidate.costs.is_network or not candidate.is_turned:
        return candidate.margins
    turned = {
        k: replace(use, role=role, reason=because(use.table))
        for k, role in ((0, Role.DEMAND), (1, Role.SUPPLY))
        for use in [candidate.margins[k]]
    }
    return candidate.margins | turned


def with_periods_settled(candidate: Candidate) -> dict[int, RoleUse]:
    """The margins. A supply without the demand's periods is for each of them, or for them all."""
    end, supply = candidate.ends[0], candidate.margins.get(candidate.ends[0])
    if (
        supply is None
        or candidate.period is None
        or not candidate.lacks_the_period(supply.parts[0])
    ):
        return candidate.margins
    table, each = supply.table, candidate.period_length
    if table.pinned in (Role.SUPPLY, Role.PLAN, Role.PERIODIC):
        return candidate.margins
    if supply.rules or candidate.is_for_each_period(table):  # a tier's hours come anew each period
        return candidate.margins | {end: replace(supply, rules=(*supply.rules, Role.PERIODIC))}
    areas = [part.table.area for part in supply.parts]
    choices = [
        Choice.of_roles(f"It is for each {each}", areas, Role.PERIODIC, is_likely=True),
        Choice.of_roles(f"It is for all the {each}s together", areas, Role.SUPPLY, is_likely=True),
    ]
    if name := candidate.costs.dimensions[candidate.period].axes[0].name:
        choices.append(Choice(f"Solve for each {name} in turn", [Statement(Flag.EACH, name)]))
    raise DoubtError(f"The demand is by {each}, but {table} is not.", choices, table.area)


class Ceiling(Meaning):
    name, hint = Role.CEILING, Hint.MOST
    kind = Quantity.AMOUNT
    takes_slips = True

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) and is_on_a_margin(candidate, one)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        if candidate.costs.is_network or not is_on_a_margin(candidate, one):
            return False
        # A capacity beside a chosen supply may be the supply that was passed over.
        is_rival = one.table.hint == Hint.CAPACITY and candidate.margins[one.over[0]].table.pinned
        return is_upper_bound(candidate, one) and not is_rival

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return candidate.says_just(one, BOUNDS)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        thing, example = candidate.thing(one), candidate.example(one)
        return f"The most that each {thing} could be raised to ({example})"


class Most(Meaning):
    name, hint = "most", Hint.MOST
    kind = Quantity.AMOUNT
    takes_slips = True

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        is_ceiling = is_on_a_margin(candidate, one) and not candidate.costs.is_network
        return is_upper_bound(candidate, one) and not is_ceiling

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        is_clear = not candidate.lacks_the_period(one) or words.mentions(
            one.table.name, words.TOTAL
        )
        return candidate.says_just(one, BOUNDS) and is_clear

    def is_in_range(self, candidate: Candidate, one: Placement) -> bool:
        is_own = bool(one.over) and (
            candidate.costs.is_network or not is_on_a_margin(candidate, one)
        )
        return is_own and 0.1 < candidate.times_the_amounts(one) < 20

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        span = (
            f" in all the {candidate.period_length}s together"
            if candidate.lacks_the_period(one)
            else ""
        )
        return (
            f"The most that each {candidate.thing(one)} can carry{span} ({candidate.example(one)})"
        )


class Throughput(Most):
    name = "throughput"
    takes_slips = False

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return super().fits(candidate, one) and candidate.lacks_the_period(one)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return super().is_likely(candidate, one) and candidate.is_for_each_period(one.table)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return candidate.says_just(one, BOUNDS)

    def is_offered_first(self, candidate: Candidate, one: Placement) -> bool:
        return super().is_likely(candidate, one)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        each = candidate.period_length
        thing, example = candidate.thing(one), candidate.example(one)
        return f"The most that each {thing} can carry in a {each} ({example})"


class Least(Meaning):
    name, hint = "least", Hint.LEAST
    kind = Quantity.AMOUNT
    takes_slips = True

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        table = one.table
        if not one.over:
            return table.hint == Hint.LEAST and words.mentions(table.name, words.LANE)
        is_amount = table.hint in (Hint.SUPPLY, Hint.DEMAND)
        return table.hint == Hint.LEAST or (
            is_amount and words.mentions(table.caption, words.MINIMUM)
        )

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        # "Min order" is the least on a route that is used, and does not make anyone use it.
        return candidate.says_just(one, BOUNDS - words.DEMAND if one.is_on_routes else BOUNDS)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"The least that each {candidate.thing(one)} must carry ({candidate.example(one)})"


_ON_ITS_WAY = words.split("transit intransit incoming pipeline")
_STOCK = words.SUPPLY | {"on", "hand"}


class Reserved(Meaning):
    name, kind = "reserved", Quantity.AMOUNT
    is_repeatable = True

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) and is_on_a_margin(candidate, one) and one.over[0] < 2

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        name = one.table.name
        is_held = (
            candidate.is_at_destinations(one)
            and words.is_only(name, _STOCK - {"supply"})
            and not candidate.costs.is_network
        )
        is_said = words.mentions(name, words.SPOKEN_FOR | _ON_ITS_WAY) and not words.mentions(
            name, words.DISTANCE | words.COST
        )
        return (is_said or is_held) and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        # Safety stock at a store would add to its demand, and so would stock on its way to a plant.
        own = words.SPOKEN_FOR if candidate.is_at_sources(one) else _ON_ITS_WAY
        is_said = words.mentions(one.table.name, own) and candidate.says_just(one, own | _STOCK)
        return is_said and not candidate.costs.is_network

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return f"It is taken off {candidate.margins[one.over[0]].table} ({candidate.example(one)})"


MOST_VARIANTS = 6


class Tier(Meaning):
    """A source's are its margin. A hub's are limits."""

    name, hint, kind = Role.TIER, Hint.CAPACITY, Quantity.AMOUNT

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) and candidate.costs.variants in one.over and not one.is_on_routes

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        return False  # `variant_choices` offers them all at once


class Size(Tier):
    name = Role.SIZE


def variant_choices(tables: Sequence[Table]) -> list[Choice]:
    areas = [table.area for table in tables]
    return [
        Choice.of_roles("They add up, as regular time and overtime do", areas, Role.TIER, True),
        Choice.of_roles("They are sizes, of which a site gets one", areas, Role.SIZE, True),
    ]


def ask_about_variants(costs: Costs, unplaced: Sequence[Table]) -> None:
    """For capacities with several rows or columns for each source."""
    for table in (t for t in unplaced if t.hint in (Hint.SUPPLY, Hint.CAPACITY) and not t.pinned):
        for axis in (a for a in spare_axes(table, costs, 0) if 1 < a.size <= MOST_VARIANTS):
            if length_of(axis) is None and not words.mentions(axis.name, words.PRODUCT):
                names = listing([quoted(label) for label in axis.labels])
                added = Choice.of_roles("Add them up, all at one cost", [table.area], Role.SUPPLY)
                choices = [*variant_choices([table]), added, Choice.ignoring(table.area)]
                choices += only_choices(axis.name, axis.labels)
                raise DoubtError(f"{table} has figures for {names}.", choices, table.area)
