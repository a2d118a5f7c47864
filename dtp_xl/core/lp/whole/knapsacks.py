"""Bounds for single sourcing, from one knapsack per plant.

Customer j pays `prices[j]` to each plant that takes it, and each plant i takes the customers that
earn it most within its room. Whatever the prices, no plan costs less than

    bound = Σ_j prices[j] - Σ_i earned[i],
    earned[i] = max Σ_j (prices[j] - costs[i, j]) x[j]  with  Σ_j sizes[j] x[j] <= room[i].

This knows that a customer cannot be split, and so is far closer than the fractional problem.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.core.clock import Clock

PATIENCE, SHRINKING, SMALLEST_STEP = 12, 0.6, 2e-3  # rounds without a gain, and the steps then
MEMORY = 0.9  # the share of the last direction that is kept, against zigzags


@dataclass(frozen=True, eq=False)
class Knapsacks:
    """`costs` is plants × customers, with inf where there is no route."""

    costs: Floats
    sizes: Ints
    room: Ints

    def best_prices(self, prices: Floats, rounds: int, clock: Clock) -> Floats:
        """By subgradient steps: a customer that no plant takes offers more, and the reverse."""
        best, highest, stalled = prices, -np.inf, 0
        direction, step = np.zeros(prices.size), 1.0
        unit = 0.02 * float(np.abs(prices - self.costs.min(axis=0)).mean()) or 1.0
        for _ in range(rounds):
            bound, taken = self._solved(prices)
            stalled += 1
            if bound > highest:
                best, highest, stalled = prices, bound, 0
            if stalled == PATIENCE:
                step, stalled = step * SHRINKING, 0
            missing = 1.0 - taken.sum(axis=0)
            if not missing.any() or step < SMALLEST_STEP or clock.expired:
                break
            direction = MEMORY * direction + missing
            prices = prices + step * unit * direction
        return best

    def bounds(self, prices: Floats) -> tuple[float, Floats]:
        """The bound, and for each route the least by which a plan that uses it is above that.

        Its plant must then take the customer, and every other plant must do without.
        """
        gains = prices - self.costs
        forced, barred = np.empty((2, *gains.shape))
        bound = float(prices.sum())
        for plant, own in enumerate(gains):
            earned, with_each, without_each = self._earnings(own, int(self.room[plant]))
            forced[plant], barred[plant] = earned - with_each, earned - without_each
            bound -= earned
        return bound, forced + barred.sum(axis=0) - barred

    def greedy(self, prices: Floats) -> Ints | None:
        """A plant for each customer, or None if one fits nowhere.

        Those that the bound takes exactly once stay there. The others go, the largest first, to the
        cheapest plant with room, or to one that makes room by passing a customer on.
        """
        taken, sizes, costs = self._solved(prices)[1], self.sizes, self.costs
        plants = np.where(taken.any(axis=0), np.where(taken, costs, np.inf).argmin(axis=0), -1)
        left = self.room - np.bincount(plants + 1, sizes, self.room.size + 1)[1:]
        for customer in sorted(np.flatnonzero(plants < 0).tolist(), key=lambda j: -sizes[j]):
            direct = np.where(left >= sizes[customer], costs[:, customer], np.inf)
            others = np.flatnonzero((plants >= 0) & (left[plants] + sizes >= sizes[customer]))
            homes = plants[others]
            moved = np.where(left[:, None] >= sizes[others], costs[:, others], np.inf)
            moved[homes, np.arange(others.size)] = np.inf
            swaps = moved.min(axis=0) - costs[homes, others] + costs[homes, customer]
            if min(direct.min(), swaps.min(initial=np.inf)) == np.inf:
                return None
            plants[customer] = direct.argmin()
            if swaps.min(initial=np.inf) < direct.min():
                best = swaps.argmin()
                plants[customer], plants[others[best]] = homes[best], moved[:, best].argmin()
            left = self.room - np.bincount(plants + 1, sizes, self.room.size + 1)[1:]
        return plants

    def _solved(self, prices: Floats) -> tuple[float, Bools]:
        """Each plant starts with all who earn it something, and sheds its excess at least loss.

        lost[e] = min(lost[e], gain + lost[e - size]) is the least loss that frees e or more.
        """
        gains = prices - self.costs
        taken = gains > 0
        excess = taken @ self.sizes - self.room
        if (full := np.flatnonzero(excess > 0)).size:
            depth, lines = int(taken[full].sum(axis=1).max()), np.arange(full.size)
            order = np.argsort(~taken[full], axis=1, kind="stable")[:, :depth].T
            losses = np.where(taken[full, order], gains[full, order], np.inf)
            sizes, width, sheds = self.sizes[order], int(excess.max()) + 1, []
            # With zeros before each line, lost[e - size] is a window on it.
            padded = np.zeros((full.size, 2 * width))
            lost, windows = padded[:, width:], sliding_window_view(padded, width, axis=1)
            lost[:, 1:] = np.inf
            for start, loss in zip((width - sizes).clip(0), losses[:, :, None], strict=True):
                other = windows[lines, start] + loss
                sheds.append(other < lost)
                np.minimum(lost, other, out=lost)
            left, is_shed = excess[full], np.empty(order.shape, bool)
            for place in reversed(range(depth)):
                is_shed[place] = sheds[place][lines, left]
                left = np.maximum(left - is_shed[place] * sizes[place], 0)
            taken[full, order] &= ~is_shed
        return float(prices.sum() - gains[taken].sum()), taken

    def _earnings(self, gains: Floats, room: int) -> tuple[float, Floats, Floats]:
        """One plant's most; and its most with each customer, and without each."""
        own = np.flatnonzero(gains > 0)
        before, after = (self._tables(gains, order, room) for order in (own, own[::-1]))
        fits, earned = self.sizes <= room, float(before[-1][room])
        with_each = np.where(fits, gains + before[-1][(room - self.sizes).clip(0)], -np.inf)
        without_each = np.full(gains.size, earned)
        for place, customer in enumerate(own.tolist()):
            first, last = before[place], after[own.size - 1 - place]
            without_each[customer] = (first + last[::-1]).max()
            if (left := room - self.sizes[customer]) >= 0:
                with_each[customer] = gains[customer] + (first[: left + 1] + last[left::-1]).max()
        return earned, with_each, without_each

    def _tables(self, gains: Floats, order: Ints, room: int) -> list[Floats]:
        """For the first 0, 1, ... of these customers, the most that each amount of room earns."""
        tables = [np.zeros(room + 1)]
        for customer in order.tolist():
            table, size = tables[-1].copy(), int(self.sizes[customer])
            if size <= room:
                table[size:] = np.maximum(table[size:], table[: room + 1 - size] + gains[customer])
            tables.append(table)
        return tables
