"""Families of margins, and the rule for totals that differ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, Sparse, sums_by, tidy_one
from dtp_xl.core.model.program import Side
from dtp_xl.core.model.space import Space
from dtp_xl.wording import distinct, listing, number

NEVER = 1e20  # a cost this large means "never", and a limit this large "no limit"
SAME_TOTAL = 1e-12  # totals this close, relatively, differ only by rounding
UNSTATED = ""  # the sense of a margin that the rule on unequal totals is to settle


@dataclass(frozen=True, eq=False)
class Family:
    """Margins of one kind, such as the supply of each plant and product.

    `items` has a line per margin, with its item in each of `over`. `matrix` has a row per margin,
    and is None if a margin is simply the total of the routes with its items.
    """

    name: str
    over: tuple[int, ...]
    items: Ints
    amounts: Floats
    senses: np.ndarray
    ceilings: Floats
    matrix: "Sparse | None" = None
    floor: Floats | float = 0.0  # the least that an "at most" margin may be
    penalties: Floats | None = None  # inf where the amount must be served
    prices: Floats | None = None

    @property
    def is_priced(self) -> bool:
        """Whether money decides how much of it is served."""
        if self.prices is not None:
            return True
        return self.penalties is not None and bool((self.penalties < np.inf).any())

    def only(self, kept: Bools | Ints) -> "Family":
        """Some of the margins, without their matrix."""
        return replace(
            self,
            items=self.items[kept],
            amounts=self.amounts[kept],
            senses=self.senses[kept],
            ceilings=self.ceilings[kept],
            matrix=None,
            penalties=None if self.penalties is None else self.penalties[kept],
            prices=None if self.prices is None else self.prices[kept],
        )

    @property
    def size(self) -> int:
        return self.amounts.size

    def side(self, start: int = 0) -> Side:
        return Side(slice(start, start + self.size), self.over, self.items)

    def bounds(self) -> tuple[Floats, Floats]:
        lower = np.where(self.senses == "<=", self.floor, self.amounts)
        upper = np.where(self.senses == ">=", self.ceilings, self.amounts)
        return lower, np.maximum(np.where(upper < NEVER, upper, np.inf), lower)


def settle_senses(space: Space, families: Sequence[Family]) -> tuple[list[Family], list[str]]:
    """Where no sense is given, the larger of two totals is "at most", and all else is exact.

    Totals are compared within each group that two families share, such as each product.
    """
    spare = {family: np.zeros(family.size, bool) for family in families}
    notes, flow = [], np.inf
    pairs = sorted(permutations(families, 2), key=lambda pair: pair[1].amounts.sum())
    for family, other in sorted(pairs, key=lambda pair: families.index(pair[0])):
        groups, other_groups = family.side().groups_with(other.side())
        size = int(max(groups.max(initial=0), other_groups.max(initial=0))) + 1
        totals = sums_by(groups, family.amounts, size)
        limits = sums_by(other_groups, other.amounts, size)
        # What is "at most" already cannot set the flow, or nothing would need to move.
        firm = np.bincount(other_groups, other.senses != "<=", size)
        limits[(firm == 0) & (np.bincount(other_groups, minlength=size) > 0)] = np.inf
        if (family.senses != UNSTATED).any():
            continue
        flow = min(flow, float(np.minimum(totals, limits).sum()))
        larger = (totals > limits * (1 + SAME_TOTAL))[groups] & ~spare[family]
        if larger.any():
            spare[family] |= larger
            places = np.flatnonzero(larger)[np.unique(groups[larger], return_index=True)[1]]
            own = groups[places]
            notes.append(_totals_note(space, family, other, places, totals[own], limits[own]))
    for family in families:
        total = float(family.amounts.sum())
        exact = (family.senses == UNSTATED).all() and not spare[family].any()
        if exact and total > flow * (1 + 2 * SAME_TOTAL):
            spare[family][:] = True
            notes.append(
                "The totals differ: {} adds up to {}, but only {} can be shipped. Its amounts are "
                'read as "at most".'.format(family.name, *distinct(total, flow))
            )
    return [
        replace(family, senses=np.where(spare[family], "<=", "="))
        if (family.senses == UNSTATED).all()
        else family
        for family in families
    ], notes


def _totals_note(
    space: Space, family: Family, other: Family, places: Ints, totals: Floats, limits: Floats
) -> str:
    total, limit = distinct(totals[0], limits[0])
    left = number(tidy_one(totals[0] - limits[0], totals[0]))
    shared = [k for k in family.over if k in other.over]
    items = family.items[places[:8]][:, [family.over.index(k) for k in shared]]
    groups = [space.items_text(shared, line) for line in items]
    text = (
        f"The totals differ{f' for {groups[0]}' if shared else ''}: {family.name} adds up to "
        f'{total} and {other.name} to {limit}. The {family.name} amounts are read as "at most", '
        f"with {left} left over."
    )
    if family.over[0] < other.over[0] and 1 in other.over:  # sources with room to spare are usual
        text = (
            f"There is {left} left over{f' for {groups[0]}' if shared else ''}: the sources can "
            f"send at most {total}, and the destinations take {limit}."
        )
    elif 1 in family.over and 0 in other.over and space.names[1] == "To":  # not "the To amounts"
        text = (
            f"The totals differ{f' for {groups[0]}' if shared else ''}: the destinations take "
            f'{total}, and the sources send {limit}. The demands are read as "at most", with '
            f"{left} left over."
        )
    if places.size > 1:
        text += f" Likewise for {listing(groups[1:], total=places.size - 1)}."
    return text
