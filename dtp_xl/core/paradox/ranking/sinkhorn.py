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
from dtp_xl.core.paradox.ranking.table import Table

STAGES = (20, 10), (60, 10), (180, 12), (500, 20)  # the steepest rate in temperatures, and sweeps
SINGLE_UP_TO = 60  # temperatures: so far the weights fit single precision, which is faster
MOMENTUM, FASTEST_RISE = 0.7, 1.3
GROWTH, SHRINKING, MOST_GAIN = 1.3, 0.5, 30  # of a shift's steps, while they keep their direction
ONE_THREAD = 250_000  # multiplications: with more, BLAS takes threads, which stall on a busy core


class Batch:
    """Some pushes on their way through the stages. A line of each array is one push."""

    def __init__(self, table: Table, pushes: Ints, room: Floats, theta: Floats) -> None:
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
        spread = kernel.dtype.type(GROWTH - SHRINKING)
        lines, velocity = np.arange(len(powers)), np.zeros_like(powers)
        own, customers = (lines[:, None], self._items), (lines, self._customers)
        needs, families = self._needs[self._customers], len(table.sizes)
        wanted = np.tile(amounts, (len(powers), 1))
        own_amounts, rates = wanted[own], self._rates / temperature
        gains, last = np.ones_like(powers), velocity
        for _ in range(sweeps):
            powers += MOMENTUM * velocity
            sums = table.per_choice(powers)
            top = sums.max(axis=1) - share / 2
            factors = np.exp(sums - top[:, None])
            reach = _product(factors, kernel)
            short = rates + np.log(reach[customers]) + top - powers[own].sum(axis=1)
            totals = self._totals * np.exp(np.minimum(short, 2))
            theta = clipped(totals - needs, 0, self._room)
            self._totals *= clipped((needs + theta) / self._totals, 1 / FASTEST_RISE, FASTEST_RISE)
            pulled = (needs + theta) / reach[customers]
            np.divide(all_needs, reach, out=reach)[customers] = pulled
            wanted[own] = own_amounts + theta[:, None]
            steps = np.log(wanted / table.per_item(factors * _product_back(reach, kernel)))
            steps[own] /= 2  # θ answers a push's own shifts too
            steps /= families
            gains *= SHRINKING + spread * (steps * last > 0)
            gains.clip(1, MOST_GAIN, out=gains)
            last, steps = steps, (steps * gains).clip(-1, 1)
            velocity = MOMENTUM * velocity + steps
            velocity *= ((steps * velocity) @ amounts > 0)[:, None]
            powers += steps
        shifts = powers.astype(float) * temperature
        further = (shifts - self._shifts) / (self._temperature / temperature - 1)
        self._shifts, self._temperature = shifts, temperature
        return shifts, shifts + further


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
