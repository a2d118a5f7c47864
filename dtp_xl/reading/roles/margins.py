"""Chooses the margins: for each end, and for each further dimension that has amounts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from dtp_xl.core.arrays import Bools, numbered
from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.hints import AMOUNTS, VAGUE, Hint, hint_of, is_dated
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.amounts import variant_choices
from dtp_xl.reading.roles.role import because, in_groups
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.routes.route_axes import is_constant
from dtp_xl.reading.roles.scene import Use
from dtp_xl.reading.roles.sites import Sites
from dtp_xl.reading.roles.stock import is_of_stock
from dtp_xl.reading.selection import VARIANTS, Role
from dtp_xl.reading.tables.table import LOOSE, Table

MARGINS = Role.SUPPLY, Role.DEMAND, Role.AMOUNT, Role.PERIODIC, *VARIANTS
FIRST_ROWS = 500  # they rule out most columns of a long list


def margin_role(k: int) -> Role:
    return MARGINS[min(k, 2)]


def choose_margins(costs: Costs, placed: Sequence[Placed], foreign: set[Table]) -> dict[int, Use]:
    """By dimension. `foreign` tables are another problem's, unless ours has none of its own."""
    lines = [one for one in placed if not one.is_on_routes and _could_be_amounts(one, costs)]
    lines += _repeated(costs, [one for one in placed if one.is_on_routes])
    if costs.is_network:
        lines = list(_at_places(costs, lines))
    else:
        lines = [_with_its_sign(one, lines) for one in lines]
    found: dict[int, Use] = {}
    waiting: dict[int, list[Placed]] = {}
    for k in range(len(costs.dimensions)):
        own = [one for one in lines if one.over[0] == k and (k < 2 or len(one.over) == 1)]
        own = [
            one
            for one in own
            if one.numbers.any() or not any(o.table is one.table and o.numbers.any() for o in lines)
        ]
        own = [one for one in own if k < 2 or not _limits_only_some(one, costs.dimensions[k])]
        if k > 1 and any(k in use.over for use in found.values()):  # a product's size, perhaps
            own = [one for one in own if one.table.hint != Hint.QUANTITY]
        if k < 2 and any(np.abs(one.numbers).max(initial=0) > 10 for one in own):
            own = [one for one in own if one.table.pinned or not _are_shares(one)]
        if costs.period is not None:  # beside a capacity, what is on hand is the opening stock
            own = [one for one in own if not words.mentions(one.table.name, words.STOCK)] or own
        own = _likeliest([one for one in own if one.table not in foreign] or own, k)
        if own and all(
            one.table.hint in (Hint.NONE, Hint.TOTAL) and not one.table.is_margin for one in own
        ):
            waiting[k] = own
        elif own:
            found[k] = _one_of(own, k, costs.dimensions)
    for k, own in waiting.items():  # with no caption to go by, totals that agree decide
        totals = [sum(part.numbers.sum() for part in use.parts) for use in found.values()]
        totals += [
            one.numbers.sum() for other, ones in waiting.items() if other != k for one in ones
        ]
        agreeing = [one for one in own if np.isclose(totals, one.numbers.sum()).any()]
        summed = (
            one for one in agreeing or own if len(own) > 1 and _sums_a_plan(one, costs, placed)
        )
        if sums := next(summed, None):  # they agree of necessity, so any larger list is as likely
            agreeing = [one for one in own if one.numbers.sum() >= sums.numbers.sum()]
        if agreeing or (len(own) == 1 and (k < 2 or not own[0].table.name)):
            found[k] = _one_of(agreeing or own, k, costs.dimensions)
    return dict(sorted((_totals_of_plan(costs, placed) | found).items()))


def _are_shares(one: Placed) -> bool:
    return bool(np.abs(one.numbers).max(initial=0) < 1 and one.numbers.any())


def _with_its_sign(one: Placed, lines: Sequence[Placed]) -> Placed:
    """One list can have the supplies with one sign, and the demands with the other."""
    both = [other for other in lines if other.table is one.table]
    signs = [set(np.sign(other.numbers).tolist()) - {0} for other in both]
    if len(both) != 2 or sorted(map(list, signs)) != [[-1], [1]]:
        return one
    return replace(one, sign=int(signs[both.index(one)].pop()))


def _supply_sign(one: Placed, sends: Bools, receives: Bools) -> int:
    """By the places that only send or only receive; else by the caption."""
    places, signs = one.routes[:, 0], np.sign(one.numbers)
    votes = signs[(sends & ~receives)[places]].sum() - signs[(receives & ~sends)[places]].sum()
    return int(np.sign(votes)) or (-1 if one.table.hint == Hint.DEMAND else 1)


def _sums_a_plan(line: Placed, costs: Costs, placed: Sequence[Placed]) -> bool:
    k, grids = line.over[0], (one for one in placed if one.is_on_routes)
    sums = (
        np.bincount(one.reduced([k]).routes[:, 0], one.numbers, costs.dimensions[k].size)
        for one in grids
        if k in one.over and (one.routes >= 0).all()
    )
    return any(np.allclose(own[line.routes[:, 0]], line.numbers) for own in sums)


def _totals_of_plan(costs: Costs, placed: Sequence[Placed]) -> dict[int, Use]:
    """What the user's own shipments send and deliver: of each product, but by any mode."""
    plans = [one for one in placed if one.table.pinned == Role.PLAN and one.is_on_routes]
    if costs.is_network or not plans:
        return {}
    kept = [k for k in plans[0].over[2:] if words.mentions(costs.dimensions[k].name, _NOT_MIXED)]
    reason = "the totals of your shipments are the amounts"
    return {
        k: Use(margin_role(k), [one.reduced((k, *kept)) for one in plans], reason, is_summed=True)
        for k in (0, 1)
    }


_NOT_MIXED = words.PRODUCT | words.PERIOD


def _limits_only_some(one: Placed, dimension: Dimension) -> bool:
    """A capacity for rail alone is a limit, and no amount that each mode has."""
    some = np.unique(one.routes[one.cells.roles.ravel() > 0]).size < dimension.size
    return some and one.table.hint == Hint.CAPACITY


def _could_be_amounts(one: Placed, costs: Costs) -> bool:
    table = one.table
    if table.pinned or table.shape == LOOSE:
        return table.pinned in MARGINS and bool(one.over)
    if costs.period is not None and is_of_stock(table):
        return False
    if (
        table.adds_up
        or not one.cells.roles.any()
        or table.hint not in AMOUNTS | VAGUE | {Hint.MOST, Hint.LEAST}
    ):
        return False
    if table.hint in AMOUNTS or len(one.over) > 1 or len(costs.parts) > 1 or one.over[0] > 1:
        return True
    part, size = costs.parts[0], costs.dimensions[one.over[0]].size
    sums = (
        np.bincount(part.routes[:, one.over[0]], part.numbers, size)
        if part.cells.rows.size * part.cells.columns.size < 1e5
        else None
    )
    return sums is None or not np.allclose(sums[one.routes[:, 0]], one.numbers)


def _repeated(costs: Costs, on_routes: list[Placed]) -> Iterator[Placed]:
    """Amounts that a route list gives again on each of an item's routes."""

    def could_be(one: Placed) -> bool:
        table = one.table
        if table.shape != "route list" or not one.stated.any() or table.pinned:
            return table.shape == "route list" and table.pinned in MARGINS
        return table.hint in AMOUNTS | {Hint.NONE} and table not in costs.rivals

    taken: set[int] = set()
    for one in sorted(filter(could_be, on_routes), key=lambda one: one.table.hint not in _ENDS):
        if (over := _repeated_over(one, costs, taken)) is not None:
            taken.add(over[0])
            yield one.reduced(over)


_ENDS = {Hint.SUPPLY: 0, Hint.DEMAND: 1}


def _repeated_over(one: Placed, costs: Costs, taken: set[int]) -> tuple[int, ...] | None:
    """The dimensions for whose items a column has one number each."""
    table, end = one.table, _ENDS.get(one.table.hint)
    said = words.words_in(table.caption)
    named = [k for k in one.over if words.words_in(costs.dimensions[k].name) & said]
    uniform = np.unique(one.numbers[one.stated]).size == 1 and not named
    of_lanes = table.hint in (Hint.CAPACITY, Hint.NONE) and bool(uniform or said & _LANE)
    if (of_lanes and not table.pinned) or (costs.is_network and end is None):
        return None
    likeliest = named if end is None else [*named, end]
    firsts = list(dict.fromkeys([*likeliest, *sorted(one.over, key=lambda k: k in taken)]))
    options: list[tuple[int, ...]] = [(k,) for k in firsts]
    for count in range(1, 4) if table.hint in AMOUNTS else ():
        further = list(combinations(one.over[2:], count))
        options += [(k, *more) for k in firsts if k < 2 for more in further]
    if (over := next((own for own in options if _repeats_on(one, own)), None)) is not None:
        return over
    meant = [own for own in options if own[0] in likeliest[-1:]]
    is_meant = meant and one.stated.any() and table.hint in AMOUNTS - {Hint.CAPACITY}
    return _closest(one, meant) if is_meant else None


_LANE = words.LANE | {"truck", "load"}


def _repeats_on(one: Placed, over: tuple[int, ...]) -> bool:
    routes = one.reduced(over).routes
    if len(routes) > FIRST_ROWS and one.readable[:FIRST_ROWS].any():
        (groups,) = numbered(routes[:FIRST_ROWS])
        if not is_constant(groups, one.numbers[:FIRST_ROWS], one.readable[:FIRST_ROWS]):
            return False
    (groups,) = numbered(routes)
    return bool(groups.max() + 1 < groups.size) and is_constant(groups, one.numbers, one.readable)


def _closest(one: Placed, options: list[tuple[int, ...]]) -> tuple[int, ...] | None:
    """Where it repeats but for a slip or two, which is then pointed out."""

    def slips(over: tuple[int, ...]) -> int:
        (groups,) = numbered(one.reduced(over).routes[one.stated])
        values = np.unique(one.numbers[one.stated], return_inverse=True)[1]
        return int(numbered(np.column_stack([groups, values]))[0].max() - groups.max())

    best = min(options, key=slips)
    return best if one.table.pinned or 3 * slips(best) <= one.stated.sum() else None


def _at_places(costs: Costs, lines: list[Placed]) -> Iterator[Placed]:
    """In a network, a list's caption or else each place's position says which end it is for."""
    sites = Sites(costs)
    sends, receives = sites.send, sites.receive
    for one in {(one.table, one.over[1:]): one for one in lines}.values():
        hint = one.table.hint
        if one.over[0] > 1:
            yield one
            continue
        signed = (one.numbers < 0).any() and (one.numbers > 0).any()
        for k, alone in enumerate((sends & ~receives, receives & ~sends)):
            at_end = replace(one, over=(k, *one.over[1:]))
            if signed and hint in AMOUNTS | VAGUE:
                yield replace(at_end, sign=(1, -1)[k] * _supply_sign(one, sends, receives))
            elif hint == (Hint.SUPPLY, Hint.DEMAND)[k]:
                yield at_end
            elif hint not in (Hint.SUPPLY, Hint.DEMAND):
                free = hint == Hint.CAPACITY and k == 0 and not alone.any()
                if (part := at_end if free else at_end.only(0, alone)).stated.any():
                    yield part


def _likeliest(own: list[Placed], k: int) -> list[Placed]:
    """Those with the strongest kind of claim."""
    if not own:
        return own

    def strength(one: Placed) -> int:
        table = one.table
        if table.pinned:
            return 6
        bounded = words.mentions(table.caption, words.MAXIMUM | words.MINIMUM)
        if table.hint in (Hint.SUPPLY, Hint.DEMAND, Hint.BOTH) and not bounded:
            return 5
        if table.hint in (Hint.CAPACITY, Hint.AMOUNT) and not (
            bounded and table.hint != Hint.CAPACITY
        ):
            return (
                5
                if k == 0
                and table.hint == Hint.CAPACITY
                and len(one.over) == max(len(o.over) for o in own)
                else 4
            )
        if table.hint in AMOUNTS or table.hint == Hint.QUANTITY or table.signs is not None:
            return 3
        if table.hint in (Hint.MOST, Hint.LEAST):
            return 1 if k < 2 else 0
        return 2 if table.hint == Hint.DATED or table.is_margin else 1

    top = max(map(strength, own))
    best = [one for one in own if strength(one) == top > 0]
    # A source's least and most are a range. At a destination, the "Max" is the "Min"'s ceiling.
    is_source = (
        k == 0
        if all(one.table.hint not in _ENDS for one in best)
        else best[0].table.hint != Hint.DEMAND
    )
    bound = words.MAXIMUM if is_source else words.MINIMUM
    if top == 3:
        best = [one for one in best if words.mentions(one.table.caption, bound)] or best
    if top == 1 and {Hint.MOST, Hint.LEAST} <= {one.table.hint for one in best}:
        best = [one for one in best if one.table.hint == (Hint.MOST, Hint.LEAST)[k]]
    if 2 < top < 6 and any(
        is_dated(one.table.caption) for one in best
    ):  # "This year", beside "Demand last year"
        best += [
            one
            for one in own
            if one.table.hint == Hint.DATED and one.table.block in {o.table.block for o in best}
        ]
    widest = max((len(one.over) for one in best), default=0)
    return [one for one in best if len(one.over) == widest]


def _one_of(own: list[Placed], k: int, dimensions: Sequence[Dimension]) -> Use:
    groups = in_groups(own)
    if len(groups) > 1:
        name = dimensions[k].name * (not hint_of(dimensions[k].name))
        name = name or ("the sources", "the destinations", "a further dimension")[min(k, 2)]
        choices = [
            Choice.of_roles(str(group[0].table), (one.table.area for one in group), margin_role(k))
            for group in groups
        ]
        tables = [one.table for group in groups for one in group]
        if k == 0 and all(table.hint != Hint.DEMAND for table in tables):
            choices += variant_choices(tables)
        raise DoubtError(
            f"Several tables could be the amounts of {name}.", choices, groups[0][0].table.area
        )
    table = groups[0][0].table
    has_variants = table.pinned in VARIANTS and len(groups[0][0].over) > 1
    rules = (table.pinned,) if has_variants or table.pinned == Role.PERIODIC else ()
    is_other_end = k < 2 and table.pinned == margin_role(1 - k)
    reason = f"you chose {table.pinned}, but its places are at the other end of the routes"
    return Use(margin_role(k), groups[0], reason if is_other_end else because(table), rules=rules)
