"""Yes/no choices: to open a site or hire a lane, and a Solver model's binary cells."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, Sparse, tidy, times


@dataclass(frozen=True, eq=False)
class Switches:
    """Each has a cost, and is not a column of the program: once made, it only moves bounds.

    `gates` has a row per switch, marking the columns that are closed while it is off. `entries`
    has a column per switch, with what it adds to each row while it is on; charges have none.
    """

    labels: Sequence[str]
    costs: Floats
    gates: Sparse
    entries: "Sparse | None" = None
    listed: Bools | None = None  # those that reports show as open or shut, if not all
    follow_use: bool = False  # one whose columns carry nothing is off, unless a count needs it
    reach: float | None = None  # an amount that no column need pass, if it was worked out

    @property
    def size(self) -> int:
        return self.costs.size

    def only(self, kept: Ints) -> "Switches":
        return replace(
            self,
            labels=[self.labels[switch] for switch in kept.tolist()],
            costs=self.costs[kept],
            gates=self.gates[kept],
            entries=None if self.entries is None else self.entries[:, kept],
            listed=None if self.listed is None else self.listed[kept],
        )

    def closed(self, on: Bools) -> Bools:
        closed: Bools = (1.0 - on) @ self.gates > 0
        return closed

    def needed(self, on: Bools, ids: Ints, lower: Floats) -> Bools:
        """Those of `on` that a plan on these columns needs, given the rows' lower bounds."""
        if self.entries is not None and not self.follow_use:
            return on
        used: Bools = self.gates[:, ids].sum(axis=1) > 0
        if self.entries is None:
            return used
        counted = self.entries.maximum(0).tocsc()
        needed, spare = on.copy(), times(counted, on) - lower
        idle = np.flatnonzero(on & ~used)
        for switch in idle[np.argsort(-self.costs[idle], kind="stable")].tolist():
            rows = counted.indices[counted.indptr[switch] : counted.indptr[switch + 1]]
            if (spare[rows] >= 1).all():
                needed[switch] = False
                spare[rows] -= 1
        return needed

    def bounds(self, lower: Floats, upper: Floats, on: Bools) -> tuple[Floats, Floats]:
        """What the rows' bounds leave for the columns."""
        if self.entries is None:
            return lower, upper
        shift = times(self.entries, on)
        return _less(lower, shift), _less(upper, shift)

    def loosest(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """Bounds that hold however the switches stand."""
        if self.entries is None:
            return lower, upper
        total, sizes = (
            times(part, np.ones(self.size)) for part in (self.entries, abs(self.entries))
        )
        return _less(lower, (total + sizes) / 2), _less(upper, (total - sizes) / 2)


def _less(bounds: Floats, shift: Floats) -> Floats:
    left = tidy(bounds - shift)
    return np.where(np.abs(left) < 1e-13 * np.abs(shift), 0.0, np.where(shift, left, bounds))
