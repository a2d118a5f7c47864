"""A plain problem as a table of choices × customers.

The largest family stands for the customers, and a choice is one item of each other family. Each
customer's dual follows its cheapest choice, so only the other items' duals are unknown:

    customer's dual = today's + min over choices (reduced cost - the sum of the choice's shifts).
"""

import math
from string import ascii_letters

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.model.program import Program
from dtp_xl.core.paradox.setting import Setting

MOST_CELLS, MOST_NARROW_CELLS, FEW_CHOICES = 300_000, 1_000_000, 128
FAINTEST, FAINTEST_SINGLE = -650, -55  # the exponent of the least weight, in each precision


def fits_table(program: Program) -> bool:
    """A large square table has more pushes worth a sketch than there is time for."""
    cells = math.prod(program.costs.shape)
    most = MOST_NARROW_CELLS if cells <= FEW_CHOICES * max(program.costs.shape) else MOST_CELLS
    return program.is_plain and cells <= min(most, 8 * program.values.size)


class ReducedCosts:
    """The reduced costs at today's duals, as choices × customers."""

    def __init__(self, setting: Setting) -> None:
        program, costs = setting.program, setting.program.costs
        self.duals, self.longest = setting.today.optimum.duals, int(np.argmax(costs.shape))
        self.customers = rows = program.sides[self.longest].rows
        self.others = np.r_[: rows.start, rows.stop : program.row_count]
        self.needs, self.amounts = setting.floors[rows], setting.floors[self.others]
        over = [k for k in range(len(costs.shape)) if k != self.longest]
        self.sizes = [costs.shape[k] for k in over]
        reduced = np.concatenate([block for _, block in program.reduced_blocks(self.duals)])
        ids = costs.cheapest_ids([*over, self.longest]).reshape(math.prod(self.sizes), -1)
        # Too low a cost for a closed route only lowers a customer's dual, which stays feasible.
        most = 1e4 * np.ptp(self.duals)
        is_near = (ids >= 0) & (reduced[ids] <= most)
        self.reduced = np.where(is_near, reduced[ids], most)
        self.ids = np.where(is_near, ids, -1)
        self._items = self.items_of(np.arange(len(ids)))
        self._kernels: dict[tuple[float, bool], Floats] = {}

    def kernel(self, temperature: float, is_single: bool) -> Floats:
        if (key := (temperature, is_single)) not in self._kernels:
            faintest, kind = (FAINTEST_SINGLE, "f4") if is_single else (FAINTEST, "f8")
            weights = np.exp(np.maximum(self.reduced / -temperature, faintest))
            self._kernels[key] = weights.astype(kind, copy=False)
        return self._kernels[key]

    def per_choice(self, per_item: Floats) -> Floats:
        """For each line, the sum over each choice's items."""
        if len(self.sizes) == 1:
            return per_item
        sums: Floats = per_item.take(self._items[0], 1)
        for items in self._items[1:]:
            sums += per_item.take(items, 1)
        return sums

    def per_item(self, per_choice: Floats) -> Floats:
        """For each line, the sum over each item's choices."""
        if len(self.sizes) == 1:
            return per_choice
        grid, axes = per_choice.reshape(-1, *self.sizes), ascii_letters[: len(self.sizes)]
        return np.concatenate([np.einsum(f"Z{axes}->Z{axis}", grid) for axis in axes], 1)

    def feasible_duals(self, shifts: Floats) -> Floats:
        duals, spare = np.tile(self.duals, (len(shifts), 1)), np.empty_like(self.reduced)
        duals[:, self.others] += shifts
        for line, sums in zip(duals, self.per_choice(shifts), strict=True):
            line[self.customers] += np.subtract(self.reduced, sums[:, None], out=spare).min(axis=0)
        return duals

    def parts_of(self, pushes: Ints) -> tuple[Ints, Ints]:
        """Each push's customer, and its other items."""
        others = np.searchsorted(self.others, np.delete(pushes, self.longest, axis=-1))
        return pushes[..., self.longest] - self.customers.start, others

    def items_of(self, choices: Ints) -> Ints:
        """A line for each family."""
        starts = np.cumsum([0, *self.sizes[:-1]])
        items: Ints = np.array(np.unravel_index(choices, self.sizes)) + starts[:, None]
        return items
