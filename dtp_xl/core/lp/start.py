"""The routes that column generation starts from. They decide its speed, never its answer."""

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, clipped
from dtp_xl.core.lp.balancing import lags_when_balanced
from dtp_xl.core.lp.route_lp import HUGE, WHOLE_ROUTES, best_per_item, is_tangled
from dtp_xl.core.lp.scales import Scales, flow_range
from dtp_xl.core.model.program import Program

STAGES, SWEEPS, COOLING = 6, 8, 3.0
FEW_ROUTES = 25_000  # up to here, a program with further rows is not worth balancing
FEW_OPEN = 1000  # so many open routes can all go in at once, however many are closed
REACH = 10  # in temperatures: a route that lags by more is left out


def starting_routes(
    program: Program, lower: Floats, upper: Floats, scales: Scales, depth: int = 5
) -> Ints:
    if program.values.size <= WHOLE_ROUTES or not program.costs.sample.size:
        return np.empty(0, np.intp)
    if program.costs.sample.size <= FEW_OPEN and (own := program.costs.open_ids()).size <= FEW_OPEN:
        return own[program.values[own] < HUGE * scales.cost]
    if program.is_plain or program.values.size <= FEW_ROUTES:
        near = near_routes(program, estimate_duals(program, lower, upper, scales), depth)
    else:
        lags = lags_when_balanced(program, lower, upper, first_temperature(program, scales))
        near = np.flatnonzero(lags < REACH)
        if is_tangled(program) and near.size < (wanted := 3 * program.place_count) < lags.size:
            near = np.argpartition(lags, wanted)[:wanted]  # each later round would take as long
        elif near.size > (most := 3 * program.place_count + 20_000):
            near = np.append(
                best_per_item(program, near, lags[near].astype(float), 2),
                near[np.argpartition(lags[near], most)[:most]],
            )
    ids: Ints = np.concatenate([near, north_west_corner(program, lower, upper)])
    return ids[program.values[ids] < HUGE * scales.cost]


def near_routes(program: Program, duals: Floats, depth: int = 5) -> Ints:
    """For each item, its few routes of lowest reduced cost."""
    costs = program.costs
    if not costs.sample.size:
        return costs.sample
    wanted = max(20_000, 30 * program.place_count)
    sampled = np.sort(program.reduced(costs.sample, duals))
    rank = min(sampled.size - 1, max(4, sampled.size * wanted // costs.values.size))
    limit = np.nextafter(sampled[rank], np.inf) if wanted < costs.values.size else np.inf
    return best_per_item(program, *program.below(duals, limit, most=4 * wanted), depth)


def north_west_corner(program: Program, lower: Floats, upper: Floats) -> Ints:
    """The open routes of a plan that meets the margins without regard to cost."""
    costs, flow = program.costs, flow_range(program, lower, upper)[0]
    if not flow or not program.by_items:
        return np.empty(0, np.intp)
    ends = []
    for low, high in ((lower[side.rows], upper[side.rows]) for side in program.sides):
        room = np.minimum(high, flow) - np.minimum(low, flow)
        ends.append(np.cumsum(low + room * (flow - low.sum()) / (room.sum() or 1.0)))
    cuts = np.unique(np.concatenate([[0.0], *ends]))
    middles = (cuts[1:] + cuts[:-1]) / 2
    routes = [np.minimum(np.searchsorted(end, middles), end.size - 1) for end in ends]
    ids = costs.find(np.stack(routes, axis=1))
    return ids[ids >= 0]


def first_temperature(program: Program, scales: Scales) -> float:
    sample = program.values[program.costs.sample]
    ordinary = sample[np.abs(sample) < HUGE * scales.cost]
    return (float(ordinary.std()) / 2 if ordinary.size else 0.0) or scales.cost


def estimate_duals(program: Program, lower: Floats, upper: Floats, scales: Scales) -> Floats:
    """Approximate duals, by Sinkhorn scaling at falling temperatures.

    Each route gets the amount exp((dual sum - cost) / temperature), and each item's dual moves
    until the item's total is within its bounds. Limits, and margins of other kinds, get 0.
    """
    costs, everything = program.costs, np.zeros(program.row_count)
    if not program.by_items:
        return everything
    lower, upper = lower[: costs.item_count], upper[: costs.item_count]
    temperature = first_temperature(program, scales)
    duals = everything[: costs.item_count]
    parts = costs.split(duals)
    lows, highs = costs.split(lower / scales.flow), costs.split(upper / scales.flow)
    kernel = np.empty(costs.values.size, np.float32)

    def rescale(k: int, totals: Floats) -> Floats:
        totals = totals + 1e-100
        wanted = clipped(
            -parts[k] / temperature,
            np.log(lows[k] / totals + 1e-100),
            np.log(highs[k] / totals + 1e-100),
        )
        change = clipped(wanted, -8, 8)
        parts[k][:] += temperature * change
        factors: Floats = np.exp(change)
        return factors

    with np.errstate(all="ignore"):
        parts[0][:] = costs.cheapest
        for _ in range(STAGES):
            for first, block in costs.reduced_blocks(duals):
                piece = kernel[first : first + block.size]
                np.multiply(block, -1 / temperature, out=piece, casting="unsafe")
                np.exp(np.clip(piece, -60, 30, out=piece), out=piece)
            costs.balance(kernel, rescale, SWEEPS)
            temperature /= COOLING
    return everything if np.isfinite(duals).all() else np.zeros_like(everything)
