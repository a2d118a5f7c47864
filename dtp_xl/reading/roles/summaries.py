"""Whether the figures along a grid only sum it up, as a cross-tab's do. Amounts do not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.reading.placing import Placement

DRIFT = 0.25  # how far a total can be out, after edits or with a column left off
ROUNDING = 0.01
FEWEST_TO_TELL = 3  # different figures; fewer are in proportion by chance


@dataclass(frozen=True)
class GridEdge:
    """A figure for each item of one dimension, and what the grid has for that item."""

    figures: Floats
    sums: Floats
    statistics: Sequence[Floats]

    @classmethod
    def of(cls, grid: Placement, line: Placement, size: int) -> "GridEdge":
        items, numbers = grid.routes[grid.stated, line.over[0]], grid.numbers[grid.stated]
        sums = np.bincount(items, numbers, size).astype(float)
        means = sums / np.maximum(np.bincount(items, minlength=size), 1)
        highest, lowest = np.full(size, -np.inf), np.full(size, np.inf)
        np.maximum.at(highest, items, numbers)
        np.minimum.at(lowest, items, numbers)
        own = line.routes[line.stated, 0]
        statistics = [means[own], highest[own], lowest[own]]
        return cls(line.numbers[line.stated], sums[own], statistics)

    @property
    def is_the_sum(self) -> bool:
        return bool(np.allclose(self.figures, self.sums))

    @property
    def is_near_the_sum(self) -> bool:
        return bool(np.allclose(self.figures, self.sums, DRIFT))

    @property
    def is_worked_out(self) -> bool:
        """An average, the highest or the lowest; or the sum as a share, or in another unit."""
        if np.unique(self.figures).size < FEWEST_TO_TELL or not self.sums.sum():
            return False
        scaled = self.sums * self.figures.sum() / self.sums.sum()
        is_rounded = (np.allclose(self.figures, own, 0, 0.5) for own in self.statistics)
        return bool(np.allclose(self.figures, scaled, ROUNDING)) or any(is_rounded)


def sum_up_the_grid(sides: Sequence[GridEdge]) -> bool:
    is_near = all(side.is_near_the_sum for side in sides)
    return is_near or any(side.is_worked_out for side in sides)
