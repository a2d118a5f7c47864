"""Nearly optimal duals for a push, where a few depots serve many customers.

A push there moves half the customers, which takes an LP a pivot each. But a customer's dual just
follows its cheapest route, so only the few other duals are unknown. With that choice smoothed,
Newton's method finds them in about seven steps. The duals are feasible however well that goes.
"""

import math

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.model.program import Program
from dtp_xl.core.paradox.setting import Setting

FEWEST_CUSTOMERS, MOST_CHOICES, MOST_CELLS = 200, 128, 2_000_000
TEMPERATURES = (1 / 8, 1 / 32, 1 / 128)  # as shares of the push's dual sum
LONGEST_STEP, SETTLED_STEP = 4, 2  # in temperatures
MOST_STEPS = 8
FAINTEST, MOST_DRIFT = -30, 12  # exponents that keep the weights within single precision
OVERSHOT = 0.75  # the share of the saving to beat at which duals that go further aim


def is_narrow(program: Program) -> bool:
    *others, customers = sorted(program.costs.shape)
    cells = math.prod(others) * customers
    fits = math.prod(others) <= MOST_CHOICES and cells <= min(MOST_CELLS, 8 * program.values.size)
    return program.is_plain and fits and customers >= max(FEWEST_CUSTOMERS, 4 * sum(others))


class Narrow:
    """A choice is one item of each of the other dimensions."""

    def __init__(self, setting: Setting) -> None:
        program, costs = setting.program, setting.program.costs
        self._duals, longest = setting.today.optimum.duals, int(np.argmax(costs.shape))
        self._customers = rows = program.sides[longest].rows
        self._others = np.r_[: rows.start, rows.stop : program.row_count]
        self._needs, self._amounts = setting.floors[rows], setting.floors[self._others]
        over = [k for k in range(len(costs.shape)) if k != longest]
        sizes = [costs.shape[k] for k in over]
        items = np.indices(sizes).reshape(len(sizes), -1)
        self._items = np.hstack([np.eye(size)[own] for size, own in zip(sizes, items, strict=True)])
        reduced = np.concatenate([block for _, block in program.reduced_blocks(self._duals)])
        ids = costs.cheapest_ids([*over, longest]).reshape(len(self._items), -1)
        # Too low a cost for a closed route only lowers a customer's dual, which stays feasible.
        most = 1e4 * np.ptp(self._duals)
        is_near = (ids >= 0) & (reduced[ids] <= most)
        self._reduced = np.where(is_near, reduced[ids], most)
        self._ids = np.where(is_near, ids, -1).ravel()
        self._unit = float(np.ptp(self._duals)) or 1.0
        self._choices = Choices(self._items, self._reduced / self._unit)

    @property
    def size(self) -> int:
        return self._reduced.size

    @np.errstate(all="ignore")  # duals that come out as nan bound nothing
    def duals_for(self, push: Ints, room: float, to_beat: float) -> Floats:
        """They give the push a sum just above 0, unless its room ends first.

        If it saves far less than `to_beat`, they go further, and so rule out more of its like.
        """
        customers = self._customers
        customer = (
            int(push[(customers.start <= push) & (push < customers.stop)][0]) - customers.start
        )
        own, rate = np.isin(self._others, push) * 1.0, -self._duals[push].sum() / self._unit
        shifts, theta, rise = np.zeros(own.size), 0.0, 1.002 * rate
        least_damping, diagonal = 1e-4 * self._amounts.mean(), np.diag_indices(own.size)
        needs = self._needs.copy()
        for temperature in (rate * share for share in TEMPERATURES):
            for _ in range(MOST_STEPS):
                needs[customer] = self._needs.item(customer) + theta
                use, stiffness, shares, fall = self._choices.answer(
                    shifts, needs, customer, temperature
                )
                pull, left = own - shares, rise - own @ shifts + fall
                wanted = np.array([self._amounts - use + theta * own, pull])
                damping = np.abs(wanted[0]) / LONGEST_STEP + least_damping
                stiffness[diagonal] += damping / temperature
                settle, answer = np.linalg.solve(stiffness, wanted.T).T
                more = (left - pull @ settle) / (pull @ answer + 1e-300)
                more = min(max(more, -theta), room - theta, 1e3 * self._needs.sum())
                step = settle + more * answer
                length = np.abs(step).max() / temperature
                part = LONGEST_STEP / max(length, LONGEST_STEP)
                shifts, theta = shifts + part * step, theta + part * more
                if length < SETTLED_STEP:
                    break
            if rise > 1.1 * rate:
                break
            if temperature == rate * TEMPERATURES[0]:
                saving = max(0.55 * theta * rate * self._unit, 1e-300)
                rise *= min(max(1, math.sqrt(OVERSHOT * to_beat / saving)), 2)
        duals = self._duals.copy()
        duals[self._others] += shifts * self._unit
        duals[customers] += self._reduced_at(duals).min(axis=0)
        return duals

    def distance(self, duals: Floats, other: Floats) -> float:
        """About how many customers choose differently under the two."""
        first, second = (self._reduced_at(one).argmin(axis=0) for one in (duals, other))
        return float(np.count_nonzero(first != second))

    def routes_at(self, duals: Floats) -> tuple[Ints, Ints]:
        """Routes for a basis near these duals, and others that it may need."""
        reduced = self._reduced_at(duals)
        count, customers = self._needs.size, np.arange(self._needs.size)
        reduced -= reduced.min(axis=0)
        reduced[reduced.argmin(axis=0), customers] = -1
        wanted = min(2 * count, reduced.size - 1)
        near = np.argpartition(reduced.ravel(), wanted)[:wanted]
        ids = self._ids[near[np.argsort(reduced.ravel()[near])]]
        basic = ids[: count + self._others.size // 2]
        return basic[basic >= 0], ids[ids >= 0]

    def _reduced_at(self, duals: Floats) -> Floats:
        """Before the customers' duals have followed."""
        reduced: Floats = (
            self._reduced - (self._items @ (duals - self._duals)[self._others])[:, None]
        )
        return reduced


class Choices:
    """How the customers spread over their choices at a temperature.

    A shift of the duals only multiplies each choice's weights, so the exponentials are worked out
    again only once the duals have drifted far. Fresh arrays would take longer than the sums do.
    """

    def __init__(self, items: Floats, reduced: Floats) -> None:
        self._items, self._reduced = items, reduced.astype(np.float32)
        self._weights = np.empty_like(self._reduced)
        self._shares = np.empty((items.shape[1], reduced.shape[1]), np.float32)
        self._is_table = len(items) == items.shape[1] == items.sum()  # each choice is one item
        self._centre, self._temperature = np.zeros(len(items)), math.nan

    def answer(
        self, shifts: Floats, needs: Floats, customer: int, temperature: float
    ) -> tuple[Floats, Floats, Floats, float]:
        """What each other item ships, and how fast that changes with the duals.

        Also how one customer's amount is shared among those items, and how far its dual falls.
        """
        items, gains = self._items, self._items @ shifts
        drift = (gains - self._centre) / temperature
        drift -= drift.max()
        if temperature != self._temperature or not drift.min() > -MOST_DRIFT:
            self._weigh(gains, temperature)
            drift[:] = 0
        factors, scale = np.exp(drift).astype(np.float32), needs.max()
        inverse, relative = 1 / (factors @ self._weights), (needs / scale).astype(np.float32)
        use = (self._weights @ (relative * inverse) * factors).astype(float)
        if self._is_table:  # BLAS would use threads for the product, which stall on a busy core
            shares = np.multiply(factors[:, None], self._weights, out=self._shares)
        else:
            weighted = items.T.astype(np.float32) * factors
            shares = np.matmul(weighted, self._weights, out=self._shares)
        own = (shares[:, customer] * inverse[customer]).astype(float)
        shares *= np.sqrt(relative) * inverse
        stiffness = ((items.T * use) @ items - shares @ shares.T) * (scale / temperature)
        fall = float((gains - self._reduced[:, customer]).max())
        return scale * use @ items, stiffness, own, fall

    def _weigh(self, gains: Floats, temperature: float) -> None:
        self._centre, self._temperature = gains, temperature
        powers = np.subtract(gains.astype(np.float32)[:, None], self._reduced, out=self._weights)
        powers -= powers.max(axis=0)
        powers *= np.float32(1 / temperature)
        np.exp(np.maximum(powers, FAINTEST, out=powers), out=powers)
