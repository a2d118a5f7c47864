"""The roles beyond the costs and the margins: more costs, charges, limits, ceilings, the plan.

To add a role, write a function that finds its uses, and list it in FINDERS.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, VAGUE, Hint, is_dated
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.costs import Costs
from dtp_xl.reading.roles.margins import in_groups
from dtp_xl.reading.roles.rivals import PART
from dtp_xl.reading.roles.role import Choice, DoubtError, Role, Use, because
from dtp_xl.reading.tables.table import Table

_ORDINARY = words.UNITS | words.QUANTITY | words.PLACE | words.PRODUCT | words.MODE | words.MODES
_ORDINARY |= words.AMOUNT | words.PLAN | words.FILLER | words.USED
_ORDINARY |= words.LANE | words.HAULAGE | {"load", "by", "for", "a", "if", "open", "handling"}
_ORDINARY |= {"inbound", "outbound", "direct", "variable", "var", "weekly", "daily", "monthly"}
_ORDINARY |= {"annual", "yearly", "week", "month", "year", "day", "allowed", "bound", "contract"}
_ORDINARY |= {"contracted", "box", "case", "pallet"}


@dataclass(frozen=True, eq=False)
class Rest:
    """The tables that have no role yet."""

    costs: Costs
    margins: dict[int, Use]
    placed: Sequence[Placed]
    uses: Sequence[Use]  # those found so far

    def with_hint(self, *hints: Hint) -> list[Placed]:
        return [one for one in self.placed if one.table.hint in hints]

    def is_on_routes(self, one: Placed) -> bool:
        return {0, 1} <= set(one.over)

    def is_at_home(self, table: Table) -> bool:
        """Whether it shares a sheet with the costs or a margin, or has a sheet to itself."""
        own = [*self.costs.tables, *(use.table for use in self.margins.values())]
        named = not table.caption or words.words_in(table.sheet) & words.words_in(table.name)
        return table.sheet in {other.sheet for other in own} or bool(named)

    def is_plainly(self, one: Placed, vocabulary: frozenset[str]) -> bool:
        """Whether its caption says that and nothing else: "Max load", but not "Max temperature"."""
        labels = {
            word
            for k in one.over
            if k > 1
            for key in self.costs.dimensions[k].keys
            for word in key.split()
        }
        names = {
            word for dimension in self.costs.dimensions for word in words.words_in(dimension.name)
        }
        text = next(
            (
                text
                for text in (one.table.caption, one.table.title, one.table.sheet)
                if words.mentions(text, vocabulary)
            ),
            "",
        )
        return bool(one.table.pinned) or (
            words.is_only(text, vocabulary | _ORDINARY | labels | names) and not is_dated(text)
        )

    def grouped(
        self, role: Role, own: Sequence[Placed], vocabulary: frozenset[str], by_name: bool = False
    ) -> Iterator[Use]:
        """A use for each set of dimensions, and with `by_name` for each caption too."""
        kinds: dict[object, list[Placed]] = defaultdict(list)
        for one in own:
            kinds[
                one.over,
                by_name and words.words_in(one.table.name) & (words.COST_PART | words.FIXED),
            ].append(one)
        for alike in kinds.values():
            pinned = [one for one in alike if one.table.pinned]
            groups = in_groups(pinned or alike)
            if len(groups) > 1 and not pinned:
                choices = [
                    Choice(str(g[0].table), [(one.table, role) for one in g]) for g in groups
                ]
                choices.append(Choice("none of them", [(one.table, Role.IGNORE) for one in alike]))
                raise DoubtError(f'Several tables could have the role "{role}".', choices)
            for group in groups:
                if not all(self.is_plainly(one, vocabulary) for one in group):
                    raise in_doubt(group, role)
                yield Use(role, group, because(group[0].table))


_MEANINGS = {
    Role.COST: "a further cost per unit",
    Role.CHARGE: "a charge that is paid once",
    Role.MOST: "the most that can be shipped",
    Role.LEAST: "the least that must be shipped",
    Role.CEILING: "the most that its items could handle",
}


def in_doubt(group: Sequence[Placed], *roles: Role) -> DoubtError:
    table = group[0].table
    choices = [
        Choice(f"it is {_MEANINGS[role]}", [(one.table, role) for one in group]) for role in roles
    ]
    choices.append(
        Choice("it is no part of the problem", [(one.table, Role.IGNORE) for one in group])
    )
    return DoubtError(f"It is not clear what {table} is.", choices)


_PERIODIC = frozenset({"annual", "yearly", "monthly", "weekly"})


def further_costs(rest: Rest) -> Iterator[Use]:
    own = [one for one in rest.with_hint(Hint.COST) if _is_further_cost(rest, one)]
    yield from rest.grouped(Role.COST, own, words.COST | words.COST_PART, by_name=True)


def _is_further_cost(rest: Rest, one: Placed) -> bool:
    table, losers, said = one.table, rest.costs.losers, words.words_in(one.table.name)
    if rest.is_on_routes(one):
        if table not in losers and not table.pinned and rest.costs.hint != Hint.COST:
            raise in_doubt([one], Role.COST)
        return losers.get(table) == PART or (bool(table.pinned) and table not in losers)
    if table.pinned:
        return True
    earned = one.over[0] == 1 and not rest.costs.is_network and said & {"price", "prices"}
    if earned or said & (words.PROFIT | words.TOTAL) or _is_cost_of_plan(rest, one):
        return False
    per_unit = said & words.COST_PART and said & {"unit", "per", "variable"}
    at_home = rest.is_at_home(table) and not said & {"year", "month"}
    if said & _PERIODIC or not (at_home or per_unit):
        raise in_doubt([one], Role.COST, Role.CHARGE)
    return True


def _is_cost_of_plan(rest: Rest, one: Placed) -> bool:
    """Whether each item's figure is what the workbook's own shipments cost."""
    costs = rest.costs.parts[0]
    plans = (part for use in rest.uses if use.role == Role.PLAN for part in use.parts)
    plan = next((part for part in plans if np.array_equal(part.routes, costs.routes)), None)
    if plan is None or not set(one.over) <= set(costs.over):
        return False
    keys, own = (side.keys(rest.costs.dimensions) for side in (costs.reduced(one.over), one))
    paid = np.bincount(keys, plan.numbers * costs.numbers, own.max() + 1)
    return bool(np.allclose(paid[own], one.numbers))


def charges(rest: Rest) -> Iterator[Use]:
    own = rest.with_hint(Hint.CHARGE)
    for one in own:
        if not (
            one.table.pinned
            or rest.is_at_home(one.table)
            or words.mentions(one.table.name, frozenset({"fixed", "opening", "setup"}))
        ):
            raise in_doubt([one], Role.CHARGE)
    vocabulary = words.FIXED | words.COST | {"charge", "charges", "fee", "set", "up", "operating"}
    yield from rest.grouped(Role.CHARGE, own, vocabulary, by_name=True)


def _is_ceiling(rest: Rest, one: Placed) -> bool:
    if one.table.pinned:
        return one.table.pinned == Role.CEILING
    return not rest.costs.is_network and any(use.over == one.over for use in rest.margins.values())


def _upper_bounds(rest: Rest) -> list[Placed]:
    """A supply per plant is one too, beside those per plant and product."""
    own = rest.with_hint(Hint.MOST, Hint.CAPACITY)
    for one in rest.with_hint(Hint.SUPPLY, Hint.DEMAND):
        wider = one.over[0] in rest.margins and len(rest.margins[one.over[0]].over) > len(one.over)
        bounded = words.mentions(one.table.caption, words.MAXIMUM)
        if not rest.is_on_routes(one) and (bounded or (wider and one.table.hint == Hint.SUPPLY)):
            own.append(one)
    return own


_BOUNDS = words.MAXIMUM | words.MINIMUM | words.CAPACITY | words.SUPPLY | words.DEMAND | words.TOTAL


def ceilings(rest: Rest) -> Iterator[Use]:
    own = [one for one in _upper_bounds(rest) if _is_ceiling(rest, one)]
    # A capacity beside a chosen supply may be its ceiling, or the supply that was passed over.
    own = [
        one
        for one in own
        if one.table.pinned
        or one.table.hint != Hint.CAPACITY
        or not rest.margins[one.over[0]].table.pinned
    ]
    yield from rest.grouped(Role.CEILING, own, _BOUNDS)


def most(rest: Rest) -> Iterator[Use]:
    own = [one for one in _upper_bounds(rest) if not _is_ceiling(rest, one)]
    yield from rest.grouped(Role.MOST, own, _BOUNDS)


def least(rest: Rest) -> Iterator[Use]:
    own = rest.with_hint(Hint.LEAST)
    own += [
        one
        for one in rest.with_hint(Hint.SUPPLY, Hint.DEMAND)
        if words.mentions(one.table.caption, words.MINIMUM)
    ]
    yield from rest.grouped(Role.LEAST, own, _BOUNDS)


def allowed(rest: Rest) -> Iterator[Use]:
    """1 for each route that can be used, and 0 or nothing for the others."""
    for one in filter(rest.is_on_routes, rest.placed):
        named = words.is_only(one.table.name, words.ALLOWED | words.LANE | {"is"})
        named &= words.mentions(one.table.name, words.ALLOWED) and not one.table.pinned
        if named and one.numbers.any() and np.isin(one.numbers, (0, 1)).all():
            yield Use(Role.MOST, [one], "its caption says which routes are open", is_switch=True)


def plan(rest: Rest) -> Iterator[Use]:
    """The workbook's own shipments, which are only compared with the optimum."""
    own = [
        one
        for one in rest.placed
        if len(one.over) == len(rest.costs.dimensions)
        and (
            one.table.hint in (Hint.PLAN, Hint.USED, Hint.QUANTITY)
            or rest.costs.losers.get(one.table, "").endswith(("a plan", "a plan is"))
        )
        and rest.costs.losers.get(one.table) != "it is the cost of a plan"
        and one.table.hint not in AMOUNTS - VAGUE | {Hint.MOST, Hint.LEAST, Hint.CHARGE}
    ]
    for group in in_groups(own)[:1]:
        if np.any([one.numbers.any() for one in group]) or len(own) == len(group):
            yield Use(
                Role.PLAN,
                group,
                because(group[0].table) if group[0].table.hint else "it looks like a plan",
            )


def yields(rest: Rest) -> Iterator[Use]:
    for one in rest.with_hint(Hint.YIELD):
        if rest.is_at_home(one.table):
            doubt = in_doubt([one])
            raise DoubtError(
                f"{one.table} looks like yields, which only a Solver model can state.",
                doubt.choices,
            )
    yield from ()


FINDERS: list[Callable[[Rest], Iterator[Use]]] = [
    allowed,
    plan,
    further_costs,
    charges,
    ceilings,
    most,
    least,
    yields,
]
