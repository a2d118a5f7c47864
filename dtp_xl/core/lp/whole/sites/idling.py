"""What a shut hub costs upstream, as when its opening stock can go nowhere.

Some upstream rows concern one site alone, such as its balances and its storage room. While it is
shut, they can be priced without regard to its deliveries:

    idling[i] = min {(cost - the shared rows' prices) · x : site i's own rows, with no deliveries}
                - (the own rows' prices) · (their bounds).
"""

from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sums_by
from dtp_xl.core.lp.highs import Highs, Status
from dtp_xl.core.lp.whole.choice import SwitchProblem
from dtp_xl.core.lp.whole.sites.deliveries import Deliveries

SHARED = -1


def idling_costs(choice: SwitchProblem, deliveries: Deliveries, held: Floats) -> Floats:
    """Per site, 0 or more. `held` are the upstream rows' prices."""
    problem, size = choice.problem, choice.switches.size
    program, nothing = problem.program, np.zeros(size)
    ids = deliveries.upstream
    if not ids.size or choice.switches.entries is not None:
        return nothing
    delivered, upstream = program.entries(deliveries.ids), program.entries(ids)
    of_deliveries = np.where(deliveries.sites < size, deliveries.sites, SHARED)[delivered.columns]
    hubs = _owners(delivered.rows, of_deliveries, held.size)
    at_hubs = upstream.only(hubs[upstream.rows] != SHARED)
    columns = _owners(at_hubs.columns, hubs[at_hubs.rows], ids.size)
    touched = np.append(delivered.rows, upstream.rows)
    owners = _owners(touched, np.append(of_deliveries, columns[upstream.columns]), held.size)
    rows = np.flatnonzero((owners != SHARED) & deliveries.is_upstream)
    lower, upper, kept = problem.lower[rows], problem.upper[rows], columns != SHARED
    if not ((lower > 0) | (upper < 0)).any():  # then nothing need move
        return nothing
    shared = held.copy()
    shared[rows] = 0
    costs, unit = program.reduced(ids[kept], shared), choice.scales.cost_unit
    matrix: Any = program.columns(ids[kept])[rows]
    bounds = np.zeros(costs.size), np.full(costs.size, np.inf)
    highs = Highs.of(costs / unit, matrix.tocsc(), (lower, upper), bounds)
    if highs.run(choice.clock) is not Status.OPTIMAL:
        return nothing
    priced = held[rows] * np.where(held[rows] > 0, lower, np.where(held[rows] < 0, upper, 0))
    least = sums_by(columns[kept], costs * highs.solution.values(), size)
    return np.maximum(least - sums_by(owners[rows], priced, size), 0)


def _owners(places: Ints, sites: Ints, count: int) -> Ints:
    """For each place, the one site that it goes with, or SHARED if there are none or several."""
    first, last = np.full(count, np.iinfo(np.intp).max), np.full(count, SHARED)
    np.minimum.at(first, places, sites)
    np.maximum.at(last, places, sites)
    return np.where(first == last, last, SHARED)
