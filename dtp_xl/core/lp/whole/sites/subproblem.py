"""The relaxation's optimum at given prices, which bounds the cost of any choice of sites.

Each site delivers whatever pays, the best first, until its bins are full. It opens if that earns
more than its charge, or if the demand cannot do without its capacity:

    bound = constant + prices · (the rows' bounds) + min Σ_i (charges[i] - earned[i]) shares[i],
    earned[i] = max Σ_j (price sum[j] - costs[j]) amounts[j]   over site i's deliveries j.
"""

import math
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, sums_by
from dtp_xl.core.lp.whole.sites.relaxation import Relaxation, fewest


@dataclass(frozen=True, eq=False)
class Relaxed:
    """`shares` say how far each site is on, and `reduced` what it costs to turn it round.

    `missed` is the subgradient: by how much each row's value is below its bound.
    """

    bound: float
    prices: Floats
    shares: Floats
    reduced: Floats
    missed: Floats


class Subproblem:
    """The sites `on` must open, and only those `allowed` may."""

    def __init__(self, relaxation: Relaxation, on: Bools, allowed: Bools) -> None:
        deliveries = relaxation.deliveries
        kept = np.flatnonzero(np.append(allowed, True)[deliveries.sites])
        self.relaxation, self._on, self._free = relaxation, on, np.flatnonzero(allowed & ~on)
        self._matrix, self._costs = relaxation.matrix[kept], relaxation.costs[kept]
        self._use = self._matrix.T
        self._most, self._room = deliveries.most[kept], deliveries.room
        self._sites, self._bins = deliveries.sites[kept], deliveries.bins[kept]
        room = relaxation.capacities[self._free]
        needed = relaxation.needed - relaxation.capacities[on].sum()
        # Each is one row on the free sites. Whichever gives the highest bound is kept.
        self._covers = [(room, needed), (np.ones(room.size), fewest(-np.sort(-room), needed))]
        for weights, least in relaxation.counts:
            self._covers.append((weights[self._free], least - weights[on].sum()))

    def solved(self, prices: Floats) -> Relaxed | None:
        """None if no choice of these sites has a plan."""
        relaxation, free, entries = self.relaxation, self._free, self.relaxation.entries
        gains = self._matrix @ prices - self._costs
        paying = (gains > 0).nonzero()[0]
        gains, sites = gains[paying], self._sites[paying]
        amounts = _within_room(gains, self._most[paying], self._bins[paying], self._room)
        earned = sums_by(sites, gains * amounts, self._on.size + 1)
        values = relaxation.charges - earned[:-1]
        if entries.nnz:
            values -= prices @ entries
        choices = [_cheapest_cover(values[free], *cover) for cover in self._covers]
        total, own_shares, own_reduced = max(choices, key=lambda one: one[0])
        if total == math.inf:
            return None
        shares, reduced = np.append(self._on, 1.0), np.zeros(values.size)
        shares[free], reduced[free] = own_shares, own_reduced
        x = np.zeros(self._costs.size)
        x[paying] = amounts * shares[sites]
        use = self._use @ x
        if entries.nnz:
            use += entries @ shares[:-1]
        bounds = relaxation.priced_bounds(prices)
        total += relaxation.constant + prices @ bounds + values[self._on].sum() - earned[-1]
        missed = np.where(prices, bounds, np.clip(use, relaxation.lower, relaxation.upper)) - use
        return Relaxed(float(total), prices, shares[:-1], reduced, missed)


def _within_room(gains: Floats, amounts: Floats, bins: Ints, room: Floats) -> Floats:
    """The amounts, less what gains least in each bin that they would overfill."""
    loads = sums_by(bins, amounts, room.size)
    loads[loads <= room] = 0
    if (over := loads[bins].nonzero()[0]).size:
        over = over[np.lexsort([-gains[over], bins[over]])]
        ends = room + loads.cumsum() - loads
        own = amounts[over]
        amounts[over] = np.clip(ends[bins[over]] - own.cumsum() + own, 0, own)
    return amounts


def _cheapest_cover(values: Floats, weights: Floats, least: float) -> tuple[float, Floats, Floats]:
    """min values · y with weights · y >= least and 0 <= y <= 1; that y; and its reduced costs."""
    shares = (values < 0).astype(float)
    if (short := least - shares @ weights) <= 0:
        return float(values @ shares), shares, values
    turned = (np.where(shares, -weights, weights) > 0).nonzero()[0]
    rates = np.abs(values[turned] / weights[turned])
    order = rates.argsort()
    turned, gained = turned[order], np.abs(weights[turned[order]]).cumsum()
    last = int(gained.searchsorted(short))
    if last == turned.size:
        return math.inf, shares, values
    parts = np.ones(last + 1)
    parts[last] -= (gained[last] - short) / abs(weights[turned[last]])
    shares[turned[: last + 1]] = np.abs(shares[turned[: last + 1]] - parts)
    return float(values @ shares), shares, values - rates[order[last]] * weights
