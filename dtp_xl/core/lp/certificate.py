"""The check that every plan passes, on the original data, before it is returned."""

import math
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.lp.scales import Scales, flow_range
from dtp_xl.core.model.costs import RouteCosts
from dtp_xl.errors import SolverError


@dataclass(frozen=True)
class Certificate:
    margin_error: float  # the most by which an item misses its margin
    dual_error: float  # the most by which a route's dual sum exceeds its cost
    gap: float  # the plan's cost minus the lower bound that the duals prove


def check_margins(
    costs: RouteCosts, ids: Ints, amounts: Floats, lower: Floats, upper: Floats, scales: Scales
) -> float:
    use = costs.use(ids, amounts)
    missed = np.maximum(np.maximum(lower - use, use - upper), 0)
    if not (np.all(amounts >= 0) and np.all(missed <= 1e-10 * use + 20 * scales.amount_noise)):
        raise _failure(f"a margin is missed by {missed.max():.3g}")
    return float(missed.max())


def certify(
    costs: RouteCosts, optimum: Optimum, lower: Floats, upper: Floats, scales: Scales
) -> Certificate:
    """Check primal feasibility, dual feasibility and the gap. Raises SolverError if one fails.

    A plan that is not proven need only be feasible; its gap says how far off it can be.
    """
    ids, amounts, duals = optimum.ids, optimum.amounts, optimum.duals
    margin_error = check_margins(costs, ids, amounts, lower, upper, scales)
    dual_error = max(0.0, -costs.lowest_reduced(duals)[1])
    active = duals != 0
    terms = duals[active] * np.where(duals > 0, lower, upper)[active]
    gap = costs.total(ids, amounts) - math.fsum(terms.tolist())
    if not optimum.proven:
        most_flow = flow_range(costs, lower, upper)[1]
        if costs.cheapest >= 0:  # then some optimum has no route that serves no lower bound
            most_flow = min(most_flow, float(lower.sum()))
        return Certificate(margin_error, dual_error, gap + dual_error * most_flow)
    size = float(np.abs(costs.values[ids]) @ amounts) + scales.cost * scales.flow
    # Huge duals would excuse a large error, so what they excuse is capped by the plan's own cost.
    if not dual_error <= min(2 * scales.rate_noise(duals), 1e-7 * size / scales.flow):
        raise _failure(f"a route's dual sum exceeds its cost by {dual_error:.3g}")
    if not abs(gap) <= 1e-9 * size:
        raise _failure(f"the plan's cost and the duals' bound differ by {gap:.3g}")
    return Certificate(margin_error, dual_error, abs(gap))


def _failure(reason: str) -> SolverError:
    return SolverError(
        f"The answer failed its optimality check ({reason}), so it is not shown. If some costs "
        'are huge placeholders, type "-" for them instead; if some amounts are tiny, round them.'
    )
