"""Changes of plan that can be repeated without end, and whether one of them pays."""

from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sparse, stacked, tidy
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.route_lp import RouteLp, Shortage
from dtp_xl.core.lp.scales import scales_to_try
from dtp_xl.core.model.program import Program


@dataclass(frozen=True)
class Ray:
    ids: Ints
    amounts: Floats
    cost: float


def endless_saving(program: Program, lower: Floats, upper: Floats, clock: Clock) -> Ray | None:
    """A ray of negative cost, if there is one. In a network it can be a loop."""
    if program.costs.cheapest >= 0:
        return None
    if program.matrix is None:
        ray = _cheapest_route(program, upper)
    else:
        size = program.values.size
        total = sparse(1.0, np.zeros(size), np.arange(size), (1, size))
        counted = replace(program, matrix=stacked([program.matrix, total]))
        ray = _cheapest(counted, lower, upper, clock, flow_row=False)
    return ray if ray is not None and ray.cost < 0 else None


def cheapest_growth(program: Program, lower: Floats, upper: Floats, clock: Clock) -> Ray | None:
    """The cheapest ray that adds one unit to the flow; None if the bounds limit the flow."""
    if program.is_plain:
        return _cheapest_route(program, upper)
    return _cheapest(program, lower, upper, clock, flow_row=True)


def _cheapest_route(program: Program, upper: Floats) -> Ray | None:
    route, cost = program.lowest_reduced(np.where(upper == np.inf, 0.0, -np.inf))
    return None if route < 0 else Ray(np.array([route]), np.ones(1), cost)


def _cheapest(
    program: Program, lower: Floats, upper: Floats, clock: Clock, flow_row: bool
) -> Ray | None:
    """Bounds that are finite become 0, and one more row is held to 1."""
    lower, upper = (np.append(np.where(np.isinf(side), side, 0), 1) for side in (lower, upper))
    # A column that counts against an upper bound is in no ray. An LP is slow to prove that.
    stops = (upper[: program.row_count] == 0) & ~program.signed
    sums = np.concatenate([block for _, block in program.reduced_blocks(-1.0 * stops, weight=0.0)])
    if not (sums == 0).any():
        return None
    program = program.without(sums > 0)
    scales = replace(next(scales_to_try(program, lower, upper)), flow=1.0)
    lp = RouteLp(program, scales, clock.overtime(), np.empty(0, np.intp), flow_row)
    try:
        found = lp.solve(lower, upper, amount_unit=1.0)
    except Shortage:
        return None
    if not found.proven:
        raise OutOfTimeError
    cost = program.total(found.ids, found.amounts)
    free = abs(cost) <= scales.rate_noise(found.duals)
    return Ray(found.ids, tidy(found.amounts, 1), 0.0 if free else cost)
