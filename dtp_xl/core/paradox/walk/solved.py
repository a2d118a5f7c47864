"""Paths by one LP each. It copes with any problem, where a basis of our own can be lost."""

import math
from collections.abc import Callable

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, tidy, union
from dtp_xl.core.clock import OutOfTimeError
from dtp_xl.core.lp.certificate import row_noise
from dtp_xl.core.lp.route_lp import Optimum, Shortage
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.walk.paths import Paths, Rate, Stretch, rate_along

PAPER_PATH_ITEMS = 150  # beyond this, any path at the true rate will do


class SolvedPaths(Paths):
    def __init__(self, setting: Setting) -> None:
        self._program, self._setting = setting.program, setting
        self._lp = setting.new_lp(setting.today)
        self._move_to(setting.today.optimum)

    @property
    def cost(self) -> float:
        return self._program.total(self._plan.ids, self._plan.amounts)

    def snapshot(self) -> Callable[[], Optimum]:
        plan = self._plan
        return lambda: plan

    def rate(self, push: Ints, enough: float = math.inf) -> Rate:
        return self._found(push)[0]

    def stretch(self, push: Ints) -> Stretch:
        rate, ids, coefficients = self._found(push)
        if rate.value == math.inf:
            return Stretch(push, rate.value, ids, coefficients)
        ids, coefficients = self._on_used_routes(push, rate.value, ids) or (ids, coefficients)
        falling = ids[coefficients < 0]
        held = self._plan.amounts[np.searchsorted(self._plan.ids, falling)]
        lengths = held / -coefficients[coefficients < 0]
        row, slack = self._first_limit(ids, coefficients)
        if lengths.size and lengths.min() <= slack:
            end = float(lengths.min()), int(falling[lengths.argmin()]), -1
        else:
            end = slack, -1, row
        return Stretch(push, rate.value, ids, coefficients, *end)

    def follow(self, stretch: Stretch, theta: float) -> Floats:
        ids, duals = union(self._plan.ids, stretch.ids), self.rate(stretch.push).duals
        amounts = np.zeros(ids.size)
        amounts[np.searchsorted(ids, self._plan.ids)] = self._plan.amounts
        amounts[np.searchsorted(ids, stretch.ids)] += theta * stretch.coefficients
        used = amounts > self._setting.scales.amount_noise
        self._move_to(Optimum(ids[used], amounts[used], duals))
        return duals

    def _move_to(self, plan: Optimum) -> None:
        program, decided = self._program, self._setting.decided
        self._plan = plan
        self._lp.allow_negative(plan.ids)
        # A path may not cross a limit that is tight; the others only stop it later.
        self._use = program.use(plan.ids, plan.amounts)
        close = row_noise(program, plan.ids, plan.amounts, self._setting.scales)
        self._at_least = self._use <= decided.lower + close
        self._at_most = self._use >= decided.upper - close
        self._at_least[: program.margin_count] = self._at_most[: program.margin_count] = True
        self._known: dict[bytes, tuple[Rate, Ints, Floats]] = {}

    def _found(self, push: Ints) -> tuple[Rate, Ints, Floats]:
        if push.tobytes() not in self._known:
            self._known[push.tobytes()] = self._solve(push)
        return self._known[push.tobytes()]

    def _unit(self, push: Ints) -> Floats:
        unit = np.zeros(self._program.row_count)
        unit[push] = 1
        return unit

    def _solve(self, push: Ints) -> tuple[Rate, Ints, Floats]:
        program, unit = self._program, self._unit(push)
        own = self._setting.pushes.own_column(push)
        own = own[program.values[own] < np.inf]
        bounds = np.where(self._at_least, unit, -np.inf), np.where(self._at_most, unit, np.inf)
        try:
            found = self._lp.solve(*bounds, amount_unit=1.0, spare=own)
        except Shortage as shortage:
            return Rate(math.inf, shortage.proof), own[:0], np.empty(0)
        if not found.proven:
            raise OutOfTimeError
        coefficients = tidy(found.amounts, 1)
        rate = Rate(rate_along(program, found.ids, coefficients), found.duals)
        return rate, found.ids, coefficients

    def _on_used_routes(self, push: Ints, rate: float, ids: Ints) -> tuple[Ints, Floats] | None:
        """The same rate by a path on the routes now in use, if there is one: the paper's path."""
        used, duals = self._plan.ids, self._plan.duals
        tight = np.flatnonzero(self._at_least | self._at_most)
        if (
            tight.size > PAPER_PATH_ITEMS
            or rate - duals[push].sum() > self._setting.scales.rate_noise(duals)
            or np.isin(ids, used).all()
        ):
            return None
        from scipy.sparse.linalg import lsqr

        matrix, target = self._program.columns(used)[tight], self._unit(push)[tight]
        change = lsqr(matrix, target, atol=1e-16, btol=1e-16, iter_lim=10 * used.size + 20)[0]
        change = tidy(np.where(np.abs(change) > 1e-10, change, 0), 100)
        if np.abs(matrix @ change - target).max() > 1e-12:
            return None
        return used[change != 0], change[change != 0]

    def _first_limit(self, ids: Ints, coefficients: Floats) -> tuple[int, float]:
        """The limit that the path reaches first, and after how many units."""
        decided, change = self._setting.decided, self._program.use(ids, coefficients)
        rising, falling = (change > 0) & ~self._at_most, (change < 0) & ~self._at_least
        room = np.where(rising, decided.upper, decided.lower) - self._use
        reach = np.divide(room, change, out=np.full(change.size, np.inf), where=rising | falling)
        return int(reach.argmin()), float(reach.min())
