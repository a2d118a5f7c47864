"""Nearly optimal duals for many pushes at once, by Sinkhorn scaling.

With the other items' duals shifted, each customer spreads its amount over its choices in step with

    kernel[choice, customer] × factors[choice] = exp((shift sum - reduced cost) / temperature).

All pushes share the kernel, so a sweep of them all is two matrix products. Each sweep moves the
shifts by log(amount / use), with momentum, and θ until the push's dual sum is 0. The error is in
step with the temperature, so the last two temperatures are extrapolated to 0.
"""

import math

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, clipped
from dtp_xl.core.paradox.ranking.table import ReducedCosts

STAGES = (20, 10), (60, 10), (180, 12), (500, 20)  # the steepest rate in temperatures, and sweeps
SINGLE_UP_TO = 60  # temperatures: so far the weights fit single precision, which is faster
MOMENTUM, FASTEST_RISE = 0.7, 1.3
GROWTH, SHRINKING, MOST_GAIN = 1.3, 0.5, 30  # of a shift's steps, while they keep their direction
ONE_THREAD = 250_000  # multiplications: with more, BLAS takes threads, which stall on a busy core


class Batch:
    """Some pushes on their way through the stages. A line of each array is one push."""

    def __init__(self, table: ReducedCosts, pushes: Ints, room: Floats, theta: Floats) -> None:
        unit = table.needs.mean()
        self._table, self._room = table, room / unit
        self._needs, self._amounts = table.needs / unit, table.amounts / unit + 1e-20
        self._customers, self._items = table.parts_of(pushes)
        self._rates = -table.duals[pushes].sum(axis=1) * 1.002  # so that the sum ends above 0
        # Rounded up, so that batches share their kernels.
        self._steepest = 2 ** (math.ceil(4 * math.log2(self._rates.max())) / 4)
        self._shifts = np.zeros((len(pushes), table.others.size))
        self._totals = self._needs[self._customers] + theta / unit
        self._temperature = math.inf

    def keep(self, kept: Bools) -> None:
        self._customers, self._items = self._customers[kept], self._items[kept]
        self._room, self._rates = self._room[kept], self._rates[kept]
        self._shifts, self._totals = self._shifts[kept], self._totals[kept]

    @np.errstate(all="ignore")  # duals that come out as nan bound nothing
    def cooled(self, share: int, sweeps: int) -> tuple[Floats, Floats]:
        """The shifts at the next temperature, and extrapolated to 0."""
        table, temperature = self._table, self._steepest / share
        kernel = table.kernel(temperature, is_single=share <= SINGLE_UP_TO)
        powers = (self._shifts / temperature).astype(kernel.dtype)
        all_needs, amounts = (part.astype(kernel.dtype) for part in (self._needs, self._amounts))
        lines, pace = np.arange(len(powers)), _Pace(powers, amounts)
        own, customers = (lines[:, None], self._items), (lines, self._customers)
        needs, rates = self._needs[self._customers], self._rates / temperature
        wanted = np.tile(amounts, (len(powers), 1))
        own_amounts = wanted[own]
        for _ in range(sweeps):
            powers += pace.coasting()
            factors, scale = _factors(table.per_choice(powers), share)
            reach = _product(factors, kernel)
            lacks = rates + np.log(reach[customers]) + scale - powers[own].sum(axis=1)
            theta = self._theta(lacks, needs)
            pulled = (needs + theta) / reach[customers]
            np.divide(all_needs, reach, out=reach)[customers] = pulled
            wanted[own] = own_amounts + theta[:, None]
            use = table.per_item(factors * _product_back(reach, kernel))
            powers += pace.steps(_corrections(wanted, use, own, len(table.sizes)))
        shifts = powers.astype(float) * temperature
        further = (shifts - self._shifts) / (self._temperature / temperature - 1)
        self._shifts, self._temperature = shifts, temperature
        return shifts, shifts + further

    def _theta(self, lacks: Floats, needs: Floats) -> Floats:
        """The θ that makes a push's dual sum 0:  need + θ = last total × exp(lack).

        `lacks` say how far each sum is below 0, in temperatures. The totals follow at a limited
        pace, or they would swing.
        """
        theta = clipped(self._totals * np.exp(np.minimum(lacks, 2)) - needs, 0, self._room)
        self._totals *= clipped((needs + theta) / self._totals, 1 / FASTEST_RISE, FASTEST_RISE)
        return theta


def _factors(sums: Floats, share: int) -> tuple[Floats, Floats]:
    """factors = exp(shift sum - scale), with a scale for each push that keeps them in range."""
    scale = sums.max(axis=1) - share / 2
    return np.exp(sums - scale[:, None]), scale


def _corrections(wanted: Floats, use: Floats, own: tuple[Ints, Ints], families: int) -> Floats:
    """Sinkhorn's step, log(amount / use). All the families move at once, so each takes a part."""
    steps: Floats = np.log(wanted / use)
    steps[own] /= 2  # θ answers a push's own shifts too
    steps /= families
    return steps


class _Pace:
    """Speeds Sinkhorn's steps up, by a gain for each shift and by Nesterov's momentum."""

    def __init__(self, powers: Floats, amounts: Floats) -> None:
        self._amounts, self._spread = amounts, powers.dtype.type(GROWTH - SHRINKING)
        self._gains, self._velocity = np.ones_like(powers), np.zeros_like(powers)
        self._last = self._velocity

    def coasting(self) -> Floats:
        return MOMENTUM * self._velocity

    def steps(self, corrections: Floats) -> Floats:
        steps = self._gained(corrections)
        self._gather_speed(steps)
        return steps

    def _gained(self, corrections: Floats) -> Floats:
        """gain ← gain × GROWTH if the correction keeps its sign, and else gain × SHRINKING."""
        self._gains *= SHRINKING + self._spread * (corrections * self._last > 0)
        self._gains.clip(1, MOST_GAIN, out=self._gains)
        self._last = corrections
        return (corrections * self._gains).clip(-1, 1)

    def _gather_speed(self, steps: Floats) -> None:
        """velocity ← MOMENTUM × velocity + step; or 0, if that has turned against the step."""
        self._velocity = MOMENTUM * self._velocity + steps
        self._velocity *= ((steps * self._velocity) @ self._amounts > 0)[:, None]


def _blocks(lines: int, kernel: Floats) -> list[slice]:
    width = max(ONE_THREAD // (lines * len(kernel)), 1)
    return [slice(first, first + width) for first in range(0, kernel.shape[1], width)]


def _product(factors: Floats, kernel: Floats) -> Floats:
    product = np.empty((len(factors), kernel.shape[1]), kernel.dtype)
    for block in _blocks(len(factors), kernel):
        np.matmul(factors, kernel[:, block], out=product[:, block])
    return product


def _product_back(weights: Floats, kernel: Floats) -> Floats:
    product = np.zeros((len(weights), len(kernel)), kernel.dtype)
    for block in _blocks(len(weights), kernel):
        product += weights[:, block] @ kernel[:, block].T
    return product
