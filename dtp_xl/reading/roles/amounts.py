"""Recognises supplies and demands, their ceilings and variants, and limits on shipments."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice, DoubtError, only_choices
from dtp_xl.reading.roles.role import Meaning, because, is_numeric
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.routes.further import spare_axes
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Flag, Role, Said
from dtp_xl.reading.tables.periods import length_of
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

BOUNDS = words.MAXIMUM | words.MINIMUM | words.CAPACITY | words.SUPPLY | words.DEMAND | words.TOTAL


def is_upper_bound(scene: Scene, one: Placed) -> bool:
    """A supply per plant is one too, beside those per plant and product."""
    hint = one.table.hint
    if not one.over:
        return hint in (Hint.MOST, Hint.CAPACITY) and words.mentions(one.table.name, words.LANE)
    if hint not in (Hint.SUPPLY, Hint.DEMAND) or one.is_on_routes:
        return hint in (Hint.MOST, Hint.CAPACITY)
    margin = scene.margins.get(one.over[0])
    is_wider = margin is not None and len(margin.over) > len(one.over) and hint == Hint.SUPPLY
    return is_wider or words.mentions(one.table.caption, words.MAXIMUM)


def is_on_a_margin(scene: Scene, one: Placed) -> bool:
    return any(use.over == one.over for use in scene.margins.values())


class _Margin(Meaning):
    """`roles/margins.py` finds them, before any other role is looked for."""

    kind = Kind.AMOUNT
    end: ClassVar[int]
    verb: ClassVar[str]

    def fits(self, scene: Scene, one: Placed) -> bool:
        if not one.over or one.is_on_routes or not is_numeric(one):
            return False
        end = min(one.over[0], 2)
        return end == self.end or (scene.costs.is_network and max(end, self.end) < 2)

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        """Not figures that are far too small to stand in for the amounts."""
        return one.table.hint in AMOUNTS or scene.times_the_amounts(one) > 0.05

    def sentence(self, scene: Scene, one: Placed) -> str:
        own = scene.margins.get(one.over[0] if self.end > 1 else self.end)
        instead = f", instead of {own.table}" if own else ""
        return f"What each {scene.thing(one)} {self.verb} ({scene.example(one)}){instead}"

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        for choice in super().choices(scene, group):
            own = scene.margins.get(group[0].over[0] if self.end > 1 else self.end)
            replaced = (
                [Said.use(p.table.area, Role.IGNORE) for p in own.parts]
                if own and not own.is_summed
                else []
            )
            yield replace(choice, said=[*choice.said, *replaced])

    def uses(self, scene: Scene) -> Iterator[Use]:
        yield from ()


class Supply(_Margin):
    name, hint, end, verb = Role.SUPPLY, Hint.SUPPLY, 0, "has"


class Demand(_Margin):
    name, hint, end, verb = Role.DEMAND, Hint.DEMAND, 1, "needs"


class Amount(_Margin):
    name, hint, end, verb = Role.AMOUNT, Hint.AMOUNT, 2, "must carry"


class Periodic(Supply):
    name, verb = Role.PERIODIC, "has in each period"

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and scene.lacks_the_period(one)


def with_ends_named(scene: Scene) -> dict[int, Use]:
    """The margins. Where the costs have the customers first, that end has the demand."""
    if scene.costs.is_network or not scene.is_turned:
        return scene.margins
    turned = {
        k: replace(use, role=role, reason=because(use.table))
        for k, role in ((0, Role.DEMAND), (1, Role.SUPPLY))
        for use in [scene.margins[k]]
    }
    return scene.margins | turned


def with_periods_settled(scene: Scene) -> dict[int, Use]:
    """The margins. A supply without the demand's periods is for each of them, or for them all."""
    end, supply = scene.ends[0], scene.margins.get(scene.ends[0])
    if supply is None or scene.period is None or not scene.lacks_the_period(supply.parts[0]):
        return scene.margins
    table, each = supply.table, scene.period_length
    if table.pinned in (Role.SUPPLY, Role.PLAN, Role.PERIODIC):
        return scene.margins
    if supply.rules or scene.is_for_each_period(table):  # a tier's hours come anew each period
        return scene.margins | {end: replace(supply, rules=(*supply.rules, Role.PERIODIC))}
    areas = [part.table.area for part in supply.parts]
    choices = [
        Choice.of_roles(f"It is for each {each}", areas, Role.PERIODIC, is_likely=True),
        Choice.of_roles(f"It is for all the {each}s together", areas, Role.SUPPLY, is_likely=True),
    ]
    if name := scene.costs.dimensions[scene.period].axes[0].name:
        choices.append(Choice(f"Solve for each {name} in turn", [Said(Flag.EACH, name)]))
    raise DoubtError(f"The demand is by {each}, but {table} is not.", choices, table.area)


class Ceiling(Meaning):
    name, hint = Role.CEILING, Hint.MOST
    kind = Kind.AMOUNT
    takes_slips = True

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and is_on_a_margin(scene, one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        if scene.costs.is_network or not is_on_a_margin(scene, one):
            return False
        # A capacity beside a chosen supply may be the supply that was passed over.
        is_rival = one.table.hint == Hint.CAPACITY and scene.margins[one.over[0]].table.pinned
        return is_upper_bound(scene, one) and not is_rival

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, BOUNDS)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"The most that each {scene.thing(one)} could be raised to ({scene.example(one)})"


class Most(Meaning):
    name, hint = "most", Hint.MOST
    kind = Kind.AMOUNT
    takes_slips = True

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_ceiling = is_on_a_margin(scene, one) and not scene.costs.is_network
        return is_upper_bound(scene, one) and not is_ceiling

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        is_clear = not scene.lacks_the_period(one) or words.mentions(one.table.name, words.TOTAL)
        return scene.says_just(one, BOUNDS) and is_clear

    def is_in_range(self, scene: Scene, one: Placed) -> bool:
        is_own = bool(one.over) and (scene.costs.is_network or not is_on_a_margin(scene, one))
        return is_own and 0.1 < scene.times_the_amounts(one) < 20

    def sentence(self, scene: Scene, one: Placed) -> str:
        span = f" in all the {scene.period_length}s together" * scene.lacks_the_period(one)
        return f"The most that each {scene.thing(one)} can carry{span} ({scene.example(one)})"


class Throughput(Most):
    name = "throughput"
    takes_slips = False

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and scene.lacks_the_period(one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return super().is_likely(scene, one) and scene.is_for_each_period(one.table)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, BOUNDS)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return super().is_likely(scene, one)

    def sentence(self, scene: Scene, one: Placed) -> str:
        each = scene.period_length
        return f"The most that each {scene.thing(one)} can carry in a {each} ({scene.example(one)})"


class Least(Meaning):
    name, hint = "least", Hint.LEAST
    kind = Kind.AMOUNT
    takes_slips = True

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        table = one.table
        if not one.over:
            return table.hint == Hint.LEAST and words.mentions(table.name, words.LANE)
        is_amount = table.hint in (Hint.SUPPLY, Hint.DEMAND)
        return table.hint == Hint.LEAST or (
            is_amount and words.mentions(table.caption, words.MINIMUM)
        )

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        # "Min order" is the least on a route that is used, and does not make anyone use it.
        return scene.says_just(one, BOUNDS - words.DEMAND if one.is_on_routes else BOUNDS)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"The least that each {scene.thing(one)} must carry ({scene.example(one)})"


_ON_ITS_WAY = words.split("transit intransit incoming pipeline")
_STOCK = words.SUPPLY | {"on", "hand"}


class Reserved(Meaning):
    name, kind = "reserved", Kind.AMOUNT
    is_repeatable = True

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and is_on_a_margin(scene, one) and one.over[0] < 2

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        name = one.table.name
        is_held = (
            scene.is_at_destinations(one)
            and words.is_only(name, _STOCK - {"supply"})
            and not scene.costs.is_network
        )
        is_said = words.mentions(name, words.SPOKEN_FOR | _ON_ITS_WAY) and not words.mentions(
            name, words.DISTANCE | words.COST
        )
        return (is_said or is_held) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        # Safety stock at a store would add to its demand, and so would stock on its way to a plant.
        own = words.SPOKEN_FOR if scene.is_at_sources(one) else _ON_ITS_WAY
        is_said = words.mentions(one.table.name, own) and scene.says_just(one, own | _STOCK)
        return is_said and not scene.costs.is_network

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"It is taken off {scene.margins[one.over[0]].table} ({scene.example(one)})"


MOST_VARIANTS = 6


class Tier(Meaning):
    """A source's are its margin. A hub's are limits."""

    name, hint, kind = Role.TIER, Hint.CAPACITY, Kind.AMOUNT

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and scene.costs.variants in one.over and not one.is_on_routes

    def is_offered(self, scene: Scene, one: Placed) -> bool:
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
