"""The problem with its rows priced and no longer kept: its Lagrangian relaxation.

Upstream rows keep the prices of an LP, under which no upstream column pays. They go into `costs`,
`charges` and `constant`. The prices of the other rows are left to be chosen.
"""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, sparse
from dtp_xl.core.lp.trucks import TruckRows
from dtp_xl.core.lp.whole.choice import SwitchProblem
from dtp_xl.core.lp.whole.sites.deliveries import Deliveries
from dtp_xl.core.lp.whole.sites.idling import idling_costs
from dtp_xl.core.model.program import dual_value


@dataclass(frozen=True, eq=False)
class Relaxation:
    """
    Attributes:
        matrix: deliveries × the rows that are left. `entries` is those rows × switches.
        stiffness: about how far each row's value moves with its price.
        capacities: per site. Those that are on must add up to `needed`.
        counts: the rows about most of the switches alone, each as weights · on >= least.
    """

    deliveries: Deliveries
    costs: Floats
    charges: Floats
    constant: float
    matrix: Any
    entries: Any
    lower: Floats
    upper: Floats
    first_prices: Floats
    stiffness: Floats
    capacities: Floats
    needed: float
    counts: list[tuple[Floats, float]]

    @classmethod
    def of(cls, choice: SwitchProblem, deliveries: Deliveries, duals: Floats) -> Self:
        """`duals` are those of an LP in which at least the sites that may open are open."""
        problem, switches, program = choice.problem, choice.switches, choice.problem.program
        entries: Any = switches.entries
        if entries is None:
            entries = sparse([], [], [], (program.row_count, switches.size))
        duals = signed(duals, problem.lower, problem.upper)
        # An LP may leave an idle lane's trucks free. Their full rate gives a higher bound.
        trucks = TruckRows.of(program).within(problem.lower, problem.upper)
        duals[trucks.rows] = np.minimum(duals[trucks.rows], trucks.duals)
        held = np.where(deliveries.is_upstream, duals, 0)
        idling = idling_costs(choice, deliveries, held)

        matrix: Any = program.columns(deliveries.ids).tocsr()
        demand = float(switches.loosest(problem.lower, problem.upper)[0][deliveries.demands].sum())
        capacities = deliveries.capacities(switches.size)
        capacities *= matrix[deliveries.demands].sum(axis=0).max()
        load = float(np.minimum(capacities[:-1], demand).mean()) or demand

        rows = np.flatnonzero(~deliveries.is_upstream & ~deliveries.is_implied)
        own, own_entries = matrix[rows], entries.tocsr()[rows]
        bounds = problem.lower[rows], problem.upper[rows]
        is_likely = program.reduced(deliveries.ids, duals) <= choice.scales.rate_noise(duals)
        return cls(
            deliveries,
            program.reduced(deliveries.ids, held),
            switches.costs - held @ entries - idling,
            dual_value(held, problem.lower, problem.upper) + float(idling.sum()),
            own.T.tocsr(),
            own_entries,
            *bounds,
            duals[rows],
            _stiffness(own, own_entries, bounds, is_likely, load),
            np.minimum(capacities[:-1], demand),
            demand * (1 - 1e-9) - capacities[-1],
            _counts(own, own_entries, *bounds),
        )

    def priced_bounds(self, prices: Floats) -> Floats:
        return np.where(prices > 0, self.lower, np.where(prices < 0, self.upper, 0))

    def rounded(self, shares: Floats, on: Bools, allowed: Bools) -> Bools:
        """The sites that were on most often, as many as were on, and enough for the demand."""
        order = np.argsort(-np.where(on, 2, np.where(allowed, shares, -1)), kind="stable")
        chosen = np.zeros(shares.size, bool)
        chosen[order[: max(round(shares.sum()), fewest(self.capacities[order], self.needed))]] = (
            True
        )
        return chosen & allowed


def fewest(capacities: Floats, needed: float) -> int:
    """How many of these it takes, in their order."""
    return int(capacities.cumsum().searchsorted(needed)) + 1 if needed > 0 else 0


def signed(prices: Floats, lower: Floats, upper: Floats) -> Floats:
    """A price on the side of a bound that a row lacks would make the bound -inf."""
    return np.where(np.isfinite(np.where(prices > 0, lower, upper)), prices, 0)


def _stiffness(
    matrix: Any, entries: Any, bounds: tuple[Floats, Floats], is_likely: Bools, load: float
) -> Floats:
    """A row's size times its usual weight; or, for a count, a switch per site's `load`."""
    chances, sizes = is_likely + 1e-9, abs(matrix)
    weights = sizes @ chances / np.maximum((sizes > 0) @ chances, 1e-300)
    steps = abs(entries).max(axis=1).toarray()
    stated = np.maximum(*(np.abs(np.where(np.isfinite(side), side, 0)) for side in bounds))
    stiffness = np.where(weights > 0, weights * np.maximum(stated, steps), steps**2 / load)
    return np.where(stiffness > 0, stiffness, load)


def _counts(matrix: Any, entries: Any, lower: Floats, upper: Floats) -> list[tuple[Floats, float]]:
    is_count = (np.diff(matrix.indptr) == 0) & (2 * np.diff(entries.indptr) > entries.shape[1])
    return [
        (sign * entries[[row]].toarray()[0], sign * bound - 1e-9)
        for row in np.flatnonzero(is_count).tolist()
        for sign, bound in ((1, lower[row]), (-1, upper[row]))
        if math.isfinite(bound)
    ]
