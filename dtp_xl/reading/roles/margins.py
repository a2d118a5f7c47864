"""Chooses the margins: for each end, and for each further dimension that has amounts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum

import numpy as np

from dtp_xl.core.arrays import Bools
from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.hints import AMOUNTS, VAGUE, Hint, hint_of, is_dated
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.amounts import variant_choices
from dtp_xl.reading.roles.candidate import RoleUse
from dtp_xl.reading.roles.repeated import END_OF, repeated_amounts
from dtp_xl.reading.roles.role import because, in_groups
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.sites import Sites
from dtp_xl.reading.roles.stock import is_of_stock
from dtp_xl.reading.selection import MARGINS, VARIANTS, Role
from dtp_xl.reading.tables.table import LOOSE, Table


def margin_role(k: int) -> Role:
    return MARGINS[min(k, 2)]


def choose_margins(
    costs: Costs, placed: Sequence[Placement], foreign: set[Table]
) -> dict[int, RoleUse]:
    """By dimension. `foreign` tables are another problem's, unless ours has none of its own."""
    lists = _lists_of_amounts(costs, placed)
    found: dict[int, RoleUse] = {}
    uncaptioned: dict[int, list[Placement]] = {}
    for k, dimension in enumerate(costs.dimensions):
        candidates = _with_figures(_of_dimension(lists, k), lists)
        if k < 2:
            candidates = _without_shares(candidates)
        else:
            candidates = [one for one in candidates if not _limits_only_some(one, dimension)]
            if any(k in use.over for use in found.values()):
                candidates = _without_sizes(candidates)
        if costs.period is not None:
            candidates = _without_opening_stock(candidates)
        candidates = _likeliest(_without_foreign(candidates, foreign), k)
        if candidates and all(map(_is_uncaptioned, candidates)):
            uncaptioned[k] = candidates
        elif candidates:
            found[k] = _one_of(candidates, k, costs.dimensions)
    for k, candidates in uncaptioned.items():
        totals = [sum(part.numbers.sum() for part in use.parts) for use in found.values()]
        for other in (other for other in uncaptioned if other != k):
            totals += [one.numbers.sum() for one in uncaptioned[other]]
        agreeing = _with_such_a_total(candidates, totals, costs, placed)
        is_the_only_one = len(candidates) == 1 and (k < 2 or not candidates[0].table.name)
        if agreeing or is_the_only_one:
            found[k] = _one_of(agreeing or candidates, k, costs.dimensions)
    return dict(sorted((_totals_of_plan(costs, placed) | found).items()))


def _lists_of_amounts(costs: Costs, placed: Sequence[Placement]) -> list[Placement]:
    lists = [one for one in placed if not one.is_on_routes and _could_be_amounts(one, costs)]
    lists += repeated_amounts(costs, [one for one in placed if one.is_on_routes])
    if costs.is_network:
        return list(_at_places(costs, lists))
    return [_with_its_sign(one, lists) for one in lists]


def _of_dimension(lists: Sequence[Placement], k: int) -> list[Placement]:
    """Only an end's amounts can be by further dimensions too."""
    return [one for one in lists if one.over[0] == k and (k < 2 or len(one.over) == 1)]


def _with_figures(candidates: Sequence[Placement], lists: Sequence[Placement]) -> list[Placement]:
    """A list of both ends is not for the end at which it has only zeros."""
    filled = {one.table for one in lists if one.numbers.any()}
    return [one for one in candidates if one.numbers.any() or one.table not in filled]


def _without_shares(candidates: list[Placement]) -> list[Placement]:
    """Beside real amounts, figures below 1 are rates or shares."""
    if not any(np.abs(one.numbers).max(initial=0) > 10 for one in candidates):
        return candidates
    return [one for one in candidates if one.table.pinned or not _are_shares(one)]


def _without_sizes(candidates: Sequence[Placement]) -> list[Placement]:
    """Where the demand is by product already, a product's "Volume" is its size."""
    return [one for one in candidates if one.table.hint != Hint.QUANTITY]


def _without_opening_stock(candidates: list[Placement]) -> list[Placement]:
    """Beside a capacity, what is on hand is the opening stock."""
    others = [one for one in candidates if not words.mentions(one.table.name, words.STOCK)]
    return others or candidates


def _without_foreign(candidates: list[Placement], foreign: set[Table]) -> list[Placement]:
    return [one for one in candidates if one.table not in foreign] or candidates


def _is_uncaptioned(one: Placement) -> bool:
    return one.table.hint in (Hint.NONE, Hint.TOTAL) and not one.table.is_margin


def _with_such_a_total(
    candidates: list[Placement], totals: Sequence[float], costs: Costs, placed: Sequence[Placement]
) -> list[Placement]:
    """With no caption to go by, totals that agree decide."""
    agreeing = [one for one in candidates if np.isclose(totals, one.numbers.sum()).any()]
    for one in (agreeing or candidates) if len(candidates) > 1 else ():
        if _sums_a_plan(one, costs, placed):  # it has to agree, so any larger list is as likely
            return [other for other in candidates if other.numbers.sum() >= one.numbers.sum()]
    return agreeing


def _are_shares(one: Placement) -> bool:
    return bool(np.abs(one.numbers).max(initial=0) < 1 and one.numbers.any())


def _with_its_sign(one: Placement, lines: Sequence[Placement]) -> Placement:
    """One list can have the supplies with one sign, and the demands with the other."""
    both = [other for other in lines if other.table is one.table]
    signs = [set(np.sign(other.numbers).tolist()) - {0} for other in both]
    if len(both) != 2 or sorted(map(list, signs)) != [[-1], [1]]:
        return one
    return replace(one, sign=int(signs[both.index(one)].pop()))


def _supply_sign(one: Placement, sends: Bools, receives: Bools) -> int:
    """By the places that only send or only receive; else by the caption."""
    places, signs = one.routes[:, 0], np.sign(one.numbers)
    votes = signs[(sends & ~receives)[places]].sum() - signs[(receives & ~sends)[places]].sum()
    return int(np.sign(votes)) or (-1 if one.table.hint == Hint.DEMAND else 1)


def _sums_a_plan(line: Placement, costs: Costs, placed: Sequence[Placement]) -> bool:
    k, grids = line.over[0], (one for one in placed if one.is_on_routes)
    sums = (
        np.bincount(one.reduced([k]).routes[:, 0], one.numbers, costs.dimensions[k].size)
        for one in grids
        if k in one.over and (one.routes >= 0).all()
    )
    return any(np.allclose(own[line.routes[:, 0]], line.numbers) for own in sums)


def _totals_of_plan(costs: Costs, placed: Sequence[Placement]) -> dict[int, RoleUse]:
    """What the user's own shipments send and deliver: of each product, but by any mode."""
    plans = [one for one in placed if one.table.pinned == Role.PLAN and one.is_on_routes]
    if costs.is_network or not plans:
        return {}
    kept = [k for k in plans[0].over[2:] if words.mentions(costs.dimensions[k].name, _NOT_MIXED)]
    reason = "the totals of your shipments are the amounts"
    return {
        k: RoleUse(
            margin_role(k), [one.reduced((k, *kept)) for one in plans], reason, is_summed=True
        )
        for k in (0, 1)
    }


_NOT_MIXED = words.PRODUCT | words.PERIOD


def _limits_only_some(one: Placement, dimension: Dimension) -> bool:
    """A capacity for rail alone is a limit, and no amount that each mode has."""
    some = np.unique(one.routes[one.cells.roles.ravel() > 0]).size < dimension.size
    return some and one.table.hint == Hint.CAPACITY


def _could_be_amounts(one: Placement, costs: Costs) -> bool:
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


def _at_places(costs: Costs, lines: list[Placement]) -> Iterator[Placement]:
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


class Claim(IntEnum):
    """How strongly a table's caption and place say that it holds amounts."""

    NONE = 0
    FAINT = 1
    BY_PLACE = 2  # it runs along the costs, or is headed by a year
    BOUND = 3  # such as "Max demand" or "Quantity"
    GENERAL = 4  # such as "Amount"
    PLAIN = 5  # such as "Supply"
    GIVEN = 6  # by the user


def _claim_of(one: Placement, k: int, is_widest: bool) -> Claim:
    table, hint = one.table, one.table.hint
    if table.pinned:
        return Claim.GIVEN
    is_bound = words.mentions(table.caption, words.MAXIMUM | words.MINIMUM)
    if hint in (Hint.SUPPLY, Hint.DEMAND, Hint.BOTH) and not is_bound:
        return Claim.PLAIN
    if hint == Hint.CAPACITY:
        return Claim.PLAIN if k == 0 and is_widest else Claim.GENERAL
    if hint == Hint.AMOUNT and not is_bound:
        return Claim.GENERAL
    if hint in AMOUNTS or hint == Hint.QUANTITY or table.signs is not None:
        return Claim.BOUND
    if hint in (Hint.MOST, Hint.LEAST):
        return Claim.FAINT if k < 2 else Claim.NONE
    return Claim.BY_PLACE if hint == Hint.DATED or table.is_margin else Claim.FAINT


def _likeliest(candidates: list[Placement], k: int) -> list[Placement]:
    """Those with the strongest claim, and of those the ones with the most dimensions."""
    width = max((len(one.over) for one in candidates), default=0)
    claims = {one: _claim_of(one, k, len(one.over) == width) for one in candidates}
    strongest = max(claims.values(), default=Claim.NONE)
    if strongest == Claim.NONE:
        return []
    best = [one for one in candidates if claims[one] == strongest]
    hints = {one.table.hint for one in best}
    if strongest == Claim.BOUND:
        best = _the_bound_that_is_the_amount(best, k)
    if strongest == Claim.FAINT and hints >= {Hint.MOST, Hint.LEAST}:
        best = [one for one in best if one.table.hint == (Hint.MOST if k == 0 else Hint.LEAST)]
    if Claim.BOUND <= strongest < Claim.GIVEN:
        best += _of_other_years(best, candidates)
    width = max(len(one.over) for one in best)
    return [one for one in best if len(one.over) == width]


def _the_bound_that_is_the_amount(best: list[Placement], k: int) -> list[Placement]:
    """A source's least and most are a range. At a destination, the "Max" is the "Min"'s ceiling."""
    is_source = k == 0
    if any(one.table.hint in END_OF for one in best):
        is_source = best[0].table.hint != Hint.DEMAND
    bound = words.MAXIMUM if is_source else words.MINIMUM
    return [one for one in best if words.mentions(one.table.caption, bound)] or best


def _of_other_years(best: Sequence[Placement], candidates: Sequence[Placement]) -> list[Placement]:
    """Such as "This year", beside "Demand last year"."""
    if not any(is_dated(one.table.caption) for one in best):
        return []
    blocks = {one.table.block for one in best}
    return [one for one in candidates if one.table.hint == Hint.DATED and one.table.block in blocks]


def _one_of(own: list[Placement], k: int, dimensions: Sequence[Dimension]) -> RoleUse:
    groups = in_groups(own)
    if len(groups) > 1:
        name = "" if hint_of(dimensions[k].name) else dimensions[k].name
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
    return RoleUse(
        margin_role(k), groups[0], reason if is_other_end else because(table), rules=rules
    )
