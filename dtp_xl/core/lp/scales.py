"""The sizes of a problem's costs and amounts. The solver's units and all tolerances follow them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, power_of_two
from dtp_xl.core.model.program import Program


@dataclass(frozen=True)
class Scales:
    cost: float  # a low but ordinary unit cost
    flow: float
    origin: float = 0.0  # the size of the total that a plan was reached from, if any

    @property
    def cost_unit(self) -> float:
        return power_of_two(self.cost) / 64

    @property
    def amount_unit(self) -> float:
        return power_of_two(self.flow) / 2**14

    @property
    def amount_noise(self) -> float:
        return 1e-13 * self.flow

    def rate_noise(self, duals: Floats) -> float:
        """A reduced cost or a rate this close to zero is zero."""
        return 1e-9 * self.cost + 1e-13 * float(np.abs(duals).max(initial=0))

    def cost_noise(self, total: float) -> float:
        """Two totals of about this size and this close together are equal."""
        return 2e-12 * abs(total) + 1e-11 * self.cost * self.flow

    def fitted(self, program: Program, ids: Ints, amounts: Floats) -> "Scales":
        """These scales, or better ones if the plan shows that they were far off."""
        flow = float(amounts.sum())  # of all legs, since their rounding errors add up
        if not flow:
            return self
        mean = float(np.abs(program.values[ids]) @ amounts) / flow
        cost = mean if 0 < mean < self.cost / 16 else self.cost
        return replace(self, cost=cost, flow=self.flow if 1 / 64 < flow / self.flow < 64 else flow)


def flow_range(program: Program, lower: Floats, upper: Floats) -> tuple[float, float]:
    """The least and the most flow that the totals of the margins allow."""
    return (
        max(math.fsum(lower[side.rows].tolist()) for side in program.sides),
        min(math.fsum(upper[side.rows].tolist()) for side in program.sides),
    )


def scales_to_try(program: Program, lower: Floats, upper: Floats) -> Iterator[Scales]:
    """Scales from the finest up.

    Costs of {1e-17, 1, 2} and of {1, 2, 1e17} look alike from outside. Only solving shows which
    of them matter, so the coarser scales are for when the finer ones fail.
    """
    least, most = flow_range(program, lower, upper)
    if least <= 0 and not program.is_plain:  # the limits alone make anything move
        least = float(lower[program.margin_count :].max(initial=0))
    flow = least or (most if 0 < most < math.inf else 1.0)
    sizes = np.sort(np.abs(program.values[program.costs.sample]))
    sizes = sizes[sizes > 0] if sizes.any() else np.ones(1)
    cost = float(sizes[sizes.size // 20])
    while cost < 1e3 * sizes[-1]:
        yield Scales(cost, flow)
        cost *= 1e3
