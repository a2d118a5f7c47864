"""True rates: what one more unit on a push's margins really changes, starting from a plan.

A dual sum is only a lower bound on the rate, because a degenerate plan has many optimal duals.
"""

import math
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, tidy, tidy_one
from dtp_xl.core.lp.certificate import row_noise
from dtp_xl.core.lp.route_lp import Optimum, Shortage
from dtp_xl.core.paradox.setting import Setting

MOST_CANDIDATES = 1 << 17
PATIENCE = 25  # rates to test before settling for the steepest so far, in a large problem
MOST_TESTS = 3000
EXHAUSTIVE_ROUTES = 2000
PAPER_PATH_ITEMS = 150  # beyond this, any path at the true rate will do


@dataclass(frozen=True)
class Direction:
    """The cheapest change of plan that adds one unit to each of the margins in `push`."""

    push: Ints
    rate: float  # inf if closed routes and tight limits allow no such change
    ids: Ints
    coefficients: Floats
    duals: Floats


class Rates:
    """Rates at one plan, which `move_to` changes."""

    def __init__(self, setting: Setting) -> None:
        self._program, self._setting = setting.program, setting
        self._margins = slice(setting.program.margin_count)
        self._lp = setting.new_lp(setting.today)
        self._seen: list[Floats] = []
        self._passed_over: set[bytes] = set()
        self.move_to(setting.today.optimum)

    def move_to(self, plan: Optimum) -> None:
        program, scales, decided = self._program, self._setting.scales, self._setting.decided
        self._support = plan.ids
        self._lp.allow_negative(plan.ids)
        self.noise = scales.rate_noise(plan.duals)
        # A path may not cross a limit that is tight; the others only stop it later.
        self.use = program.use(plan.ids, plan.amounts)
        close = row_noise(program, plan.ids, plan.amounts, scales)
        self.at_least, self.at_most = (
            self.use <= decided.lower + close,
            self.use >= decided.upper - close,
        )
        self.at_least[self._margins] = self.at_most[self._margins] = True
        still_optimal = [
            old
            for old in self._seen[-8:]
            if old is not plan.duals
            and np.all(program.reduced(plan.ids, old) <= self.noise / 8)
            and not np.any(((old > 0) & ~self.at_least) | ((old < 0) & ~self.at_most))
        ]
        self._seen = [plan.duals, *still_optimal]
        self._proofs: list[Floats] = []
        self._known: dict[bytes, Direction] = {}

    def direction(self, push: Ints) -> Direction:
        if push.tobytes() not in self._known:
            self._known[push.tobytes()] = self._solve(push)
        return self._known[push.tobytes()]

    def on_used_routes(self, direction: Direction) -> Direction:
        """The same rate by a path on the routes now in use, if there is one: the paper's path."""
        from_duals = self._seen[0][direction.push].sum()
        tight = np.flatnonzero(self.at_least | self.at_most)
        if (
            tight.size > PAPER_PATH_ITEMS
            or direction.rate - from_duals > self.noise
            or np.isin(direction.ids, self._support).all()
        ):
            return direction
        from scipy.sparse.linalg import lsqr

        matrix = self._program.columns(self._support)[tight]
        target, rounds = self._unit(direction.push)[tight], 10 * self._support.size + 20
        change = lsqr(matrix, target, atol=1e-16, btol=1e-16, iter_lim=rounds)[0]
        change = tidy(np.where(np.abs(change) > 1e-10, change, 0), 100)
        if np.abs(matrix @ change - target).max() > 1e-12:
            return direction
        ids, coefficients = self._support[change != 0], change[change != 0]
        return Direction(direction.push, direction.rate, ids, coefficients, direction.duals)

    def steepest(
        self, allowed: Bools, prefer: Ints | None, passed_over: set[bytes]
    ) -> tuple[Direction | None, bool]:
        """The direction that saves fastest, if any saves, and whether the search was complete."""
        best: Direction | None = None
        pushes, self._passed_over = self._setting.pushes, passed_over
        if prefer is not None and allowed[prefer].all() and self._bounds(prefer[None])[0] < 0:
            best = self._better(None, prefer)
        patience = MOST_TESTS if pushes.size <= EXHAUSTIVE_ROUTES else PATIENCE
        most = MOST_CANDIDATES if patience == MOST_TESTS else 256
        while True:
            # The mean of optimal duals is optimal too, and raises fewer false alarms.
            centre = np.mean([duals[self._margins] for duals in self._seen], axis=0)
            candidates = pushes.lowest(centre, allowed, most, self._to_beat(best))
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

    def _better(self, best: Direction | None, push: Ints) -> Direction | None:
        if push.tobytes() in self._passed_over:
            return best
        direction = self.direction(push)
        return direction if direction.rate < self._to_beat(best) else best

    def _bounds(self, candidates: Ints, first_dual: int = 0, first_proof: int = 0) -> Floats:
        bounds = np.full(len(candidates), -np.inf)
        for duals in self._seen[first_dual:]:
            np.maximum(bounds, duals[candidates].sum(axis=1), out=bounds)
        for proof in self._proofs[first_proof:]:
            bounds[proof[candidates].sum(axis=1) > 1e-6] = np.inf
        return bounds

    def _unit(self, push: Ints) -> Floats:
        unit = np.zeros(self._program.row_count)
        unit[push] = 1
        return unit

    def _solve(self, push: Ints) -> Direction:
        program, unit = self._program, self._unit(push)
        own = self._setting.pushes.own_column(push)
        own = own[program.values[own] < np.inf]
        bounds = np.where(self.at_least, unit, -np.inf), np.where(self.at_most, unit, np.inf)
        try:
            found = self._lp.solve(*bounds, amount_unit=1.0, spare=own, finish=True)
        except Shortage as shortage:
            self._proofs.append(shortage.proof)
            return Direction(push, math.inf, own[:0], np.empty(0), self._seen[0])
        self._seen.append(found.duals)
        coefficients = tidy(found.amounts, 1)
        size = float(np.abs(program.values[found.ids]) @ np.abs(coefficients))
        rate = tidy_one(program.total(found.ids, coefficients), size)
        return Direction(push, rate, found.ids, coefficients, found.duals)
