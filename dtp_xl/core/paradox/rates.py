"""True rates: what one more unit on a route's items really changes, starting from a plan.

A dual sum is only a lower bound on the rate, because a degenerate plan has many optimal duals.
"""

import math
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, tidy, tidy_one
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.model.costs import RouteCosts
from dtp_xl.core.paradox.best import Setting

MOST_CANDIDATES = 1 << 17
PATIENCE = 25  # rates to test before settling for the steepest so far, in a large problem
MOST_TESTS = 3000
EXHAUSTIVE_ROUTES = 2000
PAPER_PATH_ITEMS = 150  # beyond this, any path at the true rate will do


@dataclass(frozen=True)
class Direction:
    """The cheapest change of plan that adds one unit to each of `items`."""

    items: Ints
    rate: float  # inf if closed routes allow no such change
    ids: Ints
    coefficients: Floats
    duals: Floats


def lowest_sums(costs: RouteCosts, duals: Floats, allowed: Bools, most: int, limit: float) -> Ints:
    """Up to `most` routes, open or closed, with the lowest dual sums under `limit`.

    Built one dimension at a time, so the work follows `most` and not the size of the space.
    """
    parts = costs.split(np.where(allowed, duals, np.inf))
    lowest = [float(part.min()) for part in parts]
    items, sums = np.empty((1, 0), np.intp), np.zeros(1)
    for k, part in enumerate(parts):
        order, ranks = np.argsort(part, kind="stable"), np.argsort(sums, kind="stable")
        # The i-th lowest beginning and the j-th lowest item are among the best only if ij <= most.
        counts = np.minimum(
            np.searchsorted(part[order], limit - sum(lowest[k + 1 :]) - sums[ranks]),
            most // np.arange(1, sums.size + 1),
        )
        old = np.repeat(ranks, counts)
        new = order[np.arange(old.size) - np.repeat(np.cumsum(counts) - counts, counts)]
        sums = sums[old] + part[new]
        kept = np.argpartition(sums, most)[:most] if sums.size > most else slice(None)
        items = np.column_stack([items[old[kept]], new[kept] + costs.offsets[k]])
        sums = sums[kept]
    return items[np.lexsort(items.T[::-1])]


class Rates:
    """Rates at one plan, which `move_to` changes."""

    def __init__(self, setting: Setting) -> None:
        self._costs, self._setting = setting.costs, setting
        self._lp = setting.new_lp(setting.today)
        self._seen: list[Floats] = []
        self._passed_over: set[bytes] = set()
        self.move_to(setting.today.optimum.ids, setting.today.optimum.duals)

    def move_to(self, ids: Ints, duals: Floats) -> None:
        self._support = ids
        self._lp.allow_negative(ids)
        self.noise = self._setting.scales.rate_noise(duals)
        items, values = self._costs.items(ids), self._costs.values[ids]
        still_optimal = [
            old
            for old in self._seen[-8:]
            if old is not duals and np.all(values - old[items].sum(axis=1) <= self.noise / 8)
        ]
        self._seen = [duals, *still_optimal]
        self._proofs: list[Floats] = []
        self._known: dict[bytes, Direction] = {}

    def direction(self, items: Ints) -> Direction:
        if items.tobytes() not in self._known:
            self._known[items.tobytes()] = self._solve(items)
        return self._known[items.tobytes()]

    def on_used_routes(self, direction: Direction) -> Direction:
        """The same rate by a path on the routes now in use, if there is one: the paper's path."""
        from_duals = self._seen[0][direction.items].sum()
        if (
            self._costs.item_count > PAPER_PATH_ITEMS
            or direction.rate - from_duals > self.noise
            or np.isin(direction.ids, self._support).all()
        ):
            return direction
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import lsqr

        items = self._costs.items(self._support)
        starts = np.arange(len(items) + 1) * items.shape[1]
        shape = (self._costs.item_count, len(items))
        matrix = csc_array((np.ones(items.size), items.ravel(), starts), shape)
        target = self._unit(direction.items)
        change = lsqr(matrix, target, atol=1e-16, btol=1e-16, iter_lim=10 * len(items) + 20)[0]
        change = tidy(np.where(np.abs(change) > 1e-10, change, 0), 100)
        if np.abs(matrix @ change - target).max() > 1e-12:
            return direction
        ids, coefficients = self._support[change != 0], change[change != 0]
        return Direction(direction.items, direction.rate, ids, coefficients, direction.duals)

    def steepest(
        self, allowed: Bools, prefer: Ints | None, passed_over: set[bytes]
    ) -> tuple[Direction | None, bool]:
        """The direction that saves fastest, if any saves, and whether the search was complete."""
        best: Direction | None = None
        self._passed_over = passed_over
        if prefer is not None and allowed[prefer].all() and self._bounds(prefer[None])[0] < 0:
            best = self._better(None, prefer)
        patience = MOST_TESTS if math.prod(self._costs.shape) <= EXHAUSTIVE_ROUTES else PATIENCE
        most = MOST_CANDIDATES if patience == MOST_TESTS else 256
        while True:
            # The mean of optimal duals is optimal too, and raises fewer false alarms.
            centre = np.mean(self._seen, axis=0)
            candidates = lowest_sums(self._costs, centre, allowed, most, self._to_beat(best))
            bounds = self._bounds(candidates)
            while (alive := np.flatnonzero(bounds < self._to_beat(best))).size:
                spent = len(self._known) >= (MOST_TESTS if best is None else patience)
                if spent or self._setting.clock.expired:
                    return best, False
                first = alive[np.argmax(bounds[alive] <= bounds[alive].min() + self.noise)]
                known = len(self._seen), len(self._proofs)
                best = self._better(best, candidates[first])
                bounds[alive] = np.maximum(bounds[alive], self._bounds(candidates[alive], *known))
                bounds[first] = np.inf
            if len(candidates) < most or centre[candidates].sum(1).max() >= self._to_beat(best):
                return best, True
            if most >= MOST_CANDIDATES:
                return best, False
            most *= 8

    def _to_beat(self, best: Direction | None) -> float:
        return (0.0 if best is None else best.rate) - self.noise

    def _better(self, best: Direction | None, items: Ints) -> Direction | None:
        if items.tobytes() in self._passed_over:
            return best
        direction = self.direction(items)
        return direction if direction.rate < self._to_beat(best) else best

    def _bounds(self, candidates: Ints, first_dual: int = 0, first_proof: int = 0) -> Floats:
        bounds = np.full(len(candidates), -np.inf)
        for duals in self._seen[first_dual:]:
            np.maximum(bounds, duals[candidates].sum(axis=1), out=bounds)
        for proof in self._proofs[first_proof:]:
            bounds[proof[candidates].sum(axis=1) > 1e-6] = np.inf
        return bounds

    def _unit(self, items: Ints) -> Floats:
        unit = np.zeros(self._costs.item_count)
        unit[items] = 1
        return unit

    def _solve(self, items: Ints) -> Direction:
        own = self._costs.find((items - self._costs.offsets[:-1])[None])
        unit = self._unit(items)
        try:
            found = self._lp.solve(unit, unit, amount_unit=1.0, spare=own[own >= 0], finish=True)
        except Shortage as shortage:
            self._proofs.append(shortage.proof)
            return Direction(items, math.inf, own[:0], np.empty(0), self._seen[0])
        self._seen.append(found.duals)
        coefficients = tidy(found.amounts, 1)
        size = float(np.abs(self._costs.values[found.ids]) @ np.abs(coefficients))
        rate = tidy_one(self._costs.total(found.ids, coefficients), size)
        return Direction(items, rate, found.ids, coefficients, found.duals)
