"""A plan without an LP, for when time runs out before the solver has one.

Both ways need rows that only add up amounts.
"""

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sums_by
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.lp.scales import Scales
from dtp_xl.core.lp.start import first_temperature, near_routes
from dtp_xl.core.model.program import Program

MOST_SCALED = 300_000  # a scaled plan uses every column
MOST_SWEEPS, MOST_STAGES = 1000, 5


def stopgap(
    program: Program, lower: Floats, upper: Floats, scales: Scales, clock: Clock
) -> Optimum | None:
    if program.signed.any() or program.is_weighted:
        return None
    duals = _with_cheapest_routes(program, np.zeros(program.row_count), lower, upper)
    plan = filled_up(program, (np.empty(0, np.intp), np.empty(0)), lower, upper, duals)
    if plan is not None:
        return Optimum(*plan, duals, proven=False)
    if program.values.size > MOST_SCALED:
        return None
    return _scaled(program, lower, upper, first_temperature(program, scales), clock)


def filled_up(
    program: Program, plan: tuple[Ints, Floats], lower: Floats, upper: Floats, duals: Floats
) -> tuple[Ints, Floats] | None:
    """The least-cost rule, on reduced costs: each column in turn takes all that is missing."""
    amounts = dict(zip(plan[0].tolist(), plan[1].tolist(), strict=True))
    use = program.use(*plan)
    missing, room = np.maximum(lower - use, 0), upper - use
    noise = 1e-13 * float(lower.max(initial=0))
    bonus = 2 * float(np.ptp(program.reduced(program.costs.sample, duals))) + 1
    while (before := float(missing[missing > noise].sum())) > 0:
        # Columns that serve a need come first, and those without room not at all.
        urged = np.where(room > noise, duals + bonus * (missing > noise), -np.inf)
        ids = near_routes(program, urged, depth=3)
        ids = ids[np.argsort(program.reduced(ids, urged), kind="stable")]
        if not ids.size:
            return None
        entries = program.entries(ids)
        starts = np.searchsorted(entries.columns, np.arange(1, ids.size))
        for column, rows in zip(ids.tolist(), np.split(entries.rows, starts), strict=True):
            if (amount := min(missing[rows].max(), room[rows].min())) > noise:
                amounts[column] = amounts.get(column, 0.0) + amount
                missing[rows] = np.maximum(missing[rows] - amount, 0)
                room[rows] -= amount
        if missing[missing > noise].sum() == before:
            return None
    used = sorted(column for column, amount in amounts.items() if amount)
    return np.array(used, np.intp), np.array([amounts[column] for column in used])


def _scaled(
    program: Program, lower: Floats, upper: Floats, temperature: float, clock: Clock
) -> Optimum | None:
    """Iterative proportional fitting of amounts = exp((dual sum - cost) / temperature).

    Each kind of row in turn is scaled into its bounds. Once all hold, the temperature is halved.
    """
    ids = program.costs.open_ids()
    entries, duals, found = program.entries(ids), np.zeros(program.row_count), None
    kinds = [
        (rows, entries.only((rows.start <= entries.rows) & (entries.rows < rows.stop)))
        for rows in program.kinds
    ]
    for _ in range(MOST_STAGES):
        amounts = np.exp(np.clip(-program.reduced(ids, duals) / temperature, -200, 200))
        for _ in range(MOST_SWEEPS):
            longest = 0.0
            for rows, own in kinds:
                use = sums_by(own.rows, amounts[own.columns], rows.stop)[rows] + 1e-300
                wanted = use * np.exp(np.clip(-duals[rows] / temperature, -200, 200))
                factors = np.clip(wanted, lower[rows], upper[rows]).clip(1e-300) / use
                amounts[own.columns] *= factors[own.rows - rows.start]
                duals[rows] += temperature * np.log(factors)
                longest = max(longest, float(np.abs(factors - 1)[upper[rows] > 0].max(initial=0)))
            if longest < 1e-12 or (found is not None and clock.expired):
                break
        if not longest < 1e-12:
            break
        feasible = _with_cheapest_routes(program, duals, lower, upper)
        found, temperature = Optimum(ids, amounts, feasible, proven=False), temperature / 2
    return found


def _with_cheapest_routes(program: Program, duals: Floats, lower: Floats, upper: Floats) -> Floats:
    """Each dual of the neediest family moves until about its cheapest column has reduced cost 0."""
    duals = np.where((duals > 0) & (lower <= 0) | (duals < 0) & (upper == np.inf), 0, duals)
    families = (rows for rows in program.kinds if rows.stop <= program.margin_count)
    rows = max(families, key=lambda rows: np.count_nonzero(lower[rows] > 0))
    ids = near_routes(program, duals, depth=1)
    entries, lowest = program.entries(ids), np.full(duals.size, np.inf)
    np.minimum.at(lowest, entries.rows, program.reduced(ids, duals)[entries.columns])
    duals[rows] += np.where((lowest < np.inf) & (lower > 0), lowest, 0)[rows]
    return duals
