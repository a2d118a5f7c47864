"""What a role is judged by: the costs, the margins, and the tables with a role so far."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import PRICES, Hint, is_dated
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.tables.periods import length_of
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.reading.units.stated import StatedUnit, units_of
from dtp_xl.reading.units.unit import Unit, unit_of
from dtp_xl.reading.units.vocabulary import UNIT_WORDS
from dtp_xl.wording import number

_ORDINARY = words.UNITS | words.QUANTITY | words.PLACE | words.PRODUCT | words.MODE | words.MODES
_ORDINARY |= words.AMOUNT | words.PLAN | words.FILLER | words.USED
_ORDINARY |= words.LANE | words.HAULAGE | {"load", "by", "for", "a", "if", "open", "handling"}
_ORDINARY |= {"inbound", "outbound", "direct", "variable", "var", "weekly", "daily", "monthly"}
_ORDINARY |= {"annual", "yearly", "week", "month", "year", "day", "allowed", "bound", "contract"}
_ORDINARY |= {"contracted", "box", "case", "pallet", "each", "any", "on", "every", "period"}
_ORDINARY |= {"data", "sheet", "feuil", "tabelle", "hoja"}  # in the names of sheets and files


@dataclass(frozen=True, eq=False)
class RoleUse:
    """Tables with one role between them, such as a slice for each mode, and why."""

    role: str
    parts: Sequence[Placement]
    reason: str
    is_summed: bool = False  # it is a plan, whose totals are the amounts
    rules: tuple[str, ...] = ()  # of a margin: the roles that say more about it, as "size" does
    measure: "RoleUse | None" = None  # the figures that it is a cap or a price on

    @property
    def table(self) -> Table:
        return self.parts[0].table

    @property
    def over(self) -> tuple[int, ...]:
        return self.parts[0].over

    @property
    def shown_role(self) -> str:
        """The one that gives this use again, if the user says it."""
        return str(self.rules[0] if self.rules else self.role)

    @property
    def name(self) -> str:
        """For its part of the problem."""
        caption = self.table.name.rstrip(": ")
        return caption if 0 < len(caption) <= 40 else self.role.capitalize()


@dataclass(frozen=True, eq=False)
class Candidate:
    """A problem's costs and margins, with the tables on its dimensions that have no role yet."""

    costs: Costs
    margins: dict[int, RoleUse]
    placed: Sequence[Placement]
    uses: Sequence[RoleUse]  # those found so far
    unplaced: Sequence[Table] = ()
    maximize: bool = False

    @property
    def ends(self) -> tuple[int, int]:
        """The dimensions of the sources and of the destinations."""
        return (1, 0) if self.is_turned else (0, 1)

    @property
    def period(self) -> int | None:
        """The dimension of the periods, if the demand has one."""
        demand = self.margins.get(self.ends[1])
        return self.costs.period if demand and self.costs.period in demand.over else None

    @property
    def period_length(self) -> str:
        """Such as "month"; "period" if that is not known."""
        k = self.period
        return (k is not None and length_of(self.costs.dimensions[k].axes[0])) or "period"

    def is_for_each_period(self, table: Table) -> bool:
        said = unit_of(table.caption) | unit_of(table.title)
        return said.period == self.period_length or {"per", "period"} <= words.words_in(table.name)

    def lacks_the_period(self, one: Placement) -> bool:
        return self.period is not None and self.period not in one.over and bool(one.over)

    @property
    def is_turned(self) -> bool:
        """Whether the costs have the destinations as their rows."""
        hints = [self.margins[k].table.hint if k in self.margins else None for k in (0, 1)]
        return hints[0] == Hint.DEMAND and hints[1] in (Hint.SUPPLY, Hint.CAPACITY)

    def is_at_sources(self, one: Placement) -> bool:
        sources = 1 if self.is_turned else 0
        return one.over[:1] == (sources,) and not one.is_on_routes

    def is_at_destinations(self, one: Placement) -> bool:
        is_place = self.costs.is_network and one.over[:1] in ((0,), (1,))
        return (is_place or one.over[:1] == (1 - self.is_turned,)) and not one.is_on_routes

    def with_role(self, role: str) -> list[RoleUse]:
        return [use for use in self.uses if use.role == role]

    def placed_that(self, test: "Test") -> list[Placement]:
        """Found once, since each of many tables may ask."""
        if test not in self._passing:
            self._passing[test] = [one for one in self.placed if test(self, one)]
        return self._passing[test]

    @cached_property
    def _passing(self) -> dict["Test", list[Placement]]:
        return {}

    def is_at_home(self, table: Table) -> bool:
        """Whether it shares a sheet with the costs or a margin, or has a sheet to itself."""
        own = [*self.costs.tables, *(use.table for use in self.margins.values())]
        named = not table.caption or words.words_in(table.sheet) & words.words_in(table.name)
        return table.sheet in {other.sheet for other in own} or bool(named)

    def says_just(self, one: Placement, vocabulary: frozenset[str]) -> bool:
        """Whether its caption says that and nothing else: "Max load", but not "Max temperature"."""
        dimensions, table = self.costs.dimensions, one.table
        further = (dimensions[k] for k in one.over if k > 1)
        own = {word for dimension in further for key in dimension.keys for word in key.split()}
        names = [d.name for d in dimensions] + [axis.name for d in dimensions for axis in d.axes]
        own |= {word + end for name in names for word in words.words_in(name) for end in ("", "s")}
        texts = table.caption, table.title, *table.cells.view.sheet.context
        text = next((text for text in texts if words.mentions(text, vocabulary)), "")
        known = vocabulary | _ORDINARY | own
        return words.is_only(text, known) and not (is_dated(text) or self.is_qualified(text, known))

    def is_qualified(self, text: str, known: frozenset[str] = frozenset()) -> bool:
        """Whether its brackets say more than a unit: "(Hull lanes only)"."""
        inside = " ".join(re.findall(r"[(\[](.*?)[)\]]", text))
        said = words.words_in(inside) - known - _ORDINARY - UNIT_WORDS
        places = self.costs.dimensions[0].places | self.costs.dimensions[1].places if said else {}
        return len(said) > 1 or bool(said & _QUALIFYING) or not said.isdisjoint(places)

    @cached_property
    def units(self) -> dict[Quantity, list[Unit]]:
        """Those that the costs, the margins and the tables with a role so far state."""
        amounts = [part for use in self.margins.values() for part in use.parts]
        priced = [*self.costs.parts, *(one for one in self.placed if one.table.hint in _PRICED)]
        priced += [part for use in self.uses for part in use.parts if part.table.hint in _PRICED]
        return {
            kind: [one.unit for part in parts for one in units_in(part, kind != Quantity.AMOUNT)]
            for kind, parts in ((Quantity.AMOUNT, amounts), (Quantity.UNIT_COST, priced))
        }

    @property
    def cost_units(self) -> list[Unit]:
        return self.units[Quantity.UNIT_COST]

    @property
    def measures(self) -> set[str]:
        return {unit.measure for unit in self.units[Quantity.AMOUNT]} - {""}

    def times_the_freight(self, one: Placement) -> float:
        """How large its usual figure is beside the routes' usual cost."""
        return _ratio(one, self.costs.parts[0])

    def times_the_amounts(self, one: Placement) -> float:
        """How large its usual figure is beside a destination's usual demand."""
        demand = self.margins.get(self.ends[1])
        return _ratio(one, demand.parts[0]) if demand else 1.0

    def thing(self, one: Placement) -> str:
        """What each of its figures is for, as in "each plant"."""
        if one.is_on_routes or not one.over:
            return "route"
        usual = ["site", "site"] if self.costs.is_network else ["source", "destination"]
        if self.is_turned:
            usual.reverse()
        names = [self.costs.dimensions[k].name for k in one.over]
        if one.over[0] < 2 and (self.costs.is_network or not words.mentions(names[0], _THINGS)):
            names[0] = usual[one.over[0]]
        return " and ".join(name.casefold() or "item" for name in names)

    def example(self, one: Placement) -> str:
        """One of its figures, as in "3,000 at Arden"."""
        place = int(np.argmax(one.numbers != 0))
        labels = [
            self.costs.dimensions[k].labels[item]
            for k, item in zip(one.over, one.routes[place].tolist(), strict=True)
            if self.costs.dimensions[k].keys and item >= 0
        ]
        where = " → ".join(labels) if one.is_on_routes else ", ".join(labels)
        link = "on" if one.is_on_routes else "at" if one.over[:1] in ((0,), (1,)) else "for"
        figure = number(float(one.numbers[place]))
        return f"{figure} {link} {where}" if where else figure


def _ratio(one: Placement, other: Placement) -> float:
    ours, theirs = (np.abs(part.numbers[:100_000]) for part in (one, other))
    if not (ours.any() and theirs.any()):
        return 1.0
    return float(np.median(ours[ours > 0]) / np.median(theirs[theirs > 0]))


Test = Callable[[Candidate, Placement], bool]


def units_in(part: Placement, is_money: bool) -> list[StatedUnit]:
    return units_of(part.cells, part.table.caption, part.table.title, is_money)


_QUALIFYING = words.split("only except excl incl not whole full")
_PRICED = PRICES | {Hint.CHARGE}
_THINGS = words.PLACE - words.FROM - words.TO
