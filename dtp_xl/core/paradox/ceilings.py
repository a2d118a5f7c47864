"""How far each margin may rise, and which capacities a plan passes."""

import math
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, tidy
from dtp_xl.core.model.model import Model
from dtp_xl.core.plan import Plan


@dataclass(frozen=True)
class OverCapacity:
    dimension: str
    item: str
    capacity: float
    needed: float


@dataclass(frozen=True)
class Ceilings:
    """What caps the margins, beside the ceilings that the problem states.

    A capacity is an "at most" margin, or an exact one in a family that is `called_capacity`.
    """

    max_extra: float | None = None
    hold_capacity: bool = False
    called_capacity: tuple[int, ...] = ()

    def of(self, plan: Plan) -> Floats:
        """For each margin, given the cheapest plan."""
        decided = plan.decided
        ceilings, stated = decided.ceilings, np.maximum(plan.margin_use, decided.amounts)
        if self.max_extra is not None and self.max_extra < math.inf:
            ceilings = np.minimum(ceilings, tidy(stated * (1 + self.max_extra)))
        if self.hold_capacity:
            ceilings = np.where(self.capacities(plan.model), np.minimum(ceilings, stated), ceilings)
        return ceilings

    def capacities(self, model: Model) -> Bools:
        is_capacity: Bools = model.senses == "<="
        for place, (rows, family) in enumerate(model.family_rows()):
            if place in self.called_capacity:
                is_capacity[rows] = family.senses != ">="
        return is_capacity

    def passed(self, plan: Plan) -> Ints:
        """The rows of the capacities that are too small for a plan."""
        excess = plan.margin_use - plan.decided.amounts
        noise = 10 * plan.checked.scales.amount_noise
        return np.flatnonzero(self.capacities(plan.model) & (excess > noise))

    def over_capacity(self, plan: Plan) -> list[OverCapacity]:
        amounts, use = plan.decided.amounts, plan.margin_use
        return [
            OverCapacity(*plan.model.locate(row), float(amounts[row]), float(use[row]))
            for row in self.passed(plan).tolist()
        ]
