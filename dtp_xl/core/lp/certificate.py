"""The check that every plan passes, on the original data, before it is returned."""

import math
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, union
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.lp.scales import Scales
from dtp_xl.core.model.program import Program, dual_value
from dtp_xl.errors import SolverError


@dataclass(frozen=True)
class Certificate:
    margin_error: float  # the most by which a margin or a limit is missed
    dual_error: float  # the most by which a route's dual sum exceeds its cost
    gap: float  # the plan's cost minus the lower bound that the duals prove


def check_rows(
    program: Program, ids: Ints, amounts: Floats, lower: Floats, upper: Floats, scales: Scales
) -> float:
    use = program.use(ids, amounts)
    missed = np.maximum(np.maximum(lower - use, use - upper), 0)
    if not np.all(amounts >= 0):
        raise _failure("an amount is negative")
    if missed.max() <= scales.amount_noise:
        return float(missed.max())
    if (wrong := ~(missed <= row_noise(program, ids, amounts, scales))).any():
        what = "margin" if wrong.argmax() < program.margin_count else "limit"
        raise _failure(f"a {what} is missed by {missed[wrong].max():.3g}")
    return float(missed.max())


def row_noise(program: Program, ids: Ints, amounts: Floats, scales: Scales) -> Floats:
    """A row this close to its bound is at it."""
    return 1e-10 * program.traffic(ids, amounts) + 20 * scales.amount_noise * program.largest


def certify(
    program: Program,
    optimum: Optimum,
    lower: Floats,
    upper: Floats,
    scales: Scales,
) -> Certificate:
    """Check primal feasibility, dual feasibility and the gap. Raises SolverError if one fails.

    A plan that is not proven need only be feasible; its gap says how far off it can be.
    """
    ids, amounts, duals = optimum.ids, optimum.amounts, optimum.duals
    margin_error = check_rows(program, ids, amounts, lower, upper, scales)
    dual_error = max(0.0, -program.lowest_reduced(duals)[1])
    gap = program.total(ids, amounts) - dual_value(duals, lower, upper)
    if not optimum.proven:
        excess = _most_gained(program, duals, lower, upper) if dual_error else 0.0
        most = program.total(ids, amounts) if program.costs.cheapest >= 0 else math.inf
        return Certificate(margin_error, dual_error, min(gap + excess, most))
    size = float(np.abs(program.values[ids]) @ amounts) + scales.cost * scales.flow
    size += 1e-3 * scales.origin  # duals keep the rounding of a huge cost that is no longer paid
    # Huge duals would excuse a large error, so what they excuse is capped by the plan's own cost.
    if not dual_error <= min(2 * scales.rate_noise(duals), 1e-7 * size / scales.flow):
        raise _failure(f"a route's dual sum exceeds its cost by {dual_error:.3g}")
    if not abs(gap) <= 1e-9 * size:
        raise _failure(f"the plan's cost and the duals' bound differ by {gap:.3g}")
    return Certificate(margin_error, dual_error, abs(gap))


def _most_gained(program: Program, duals: Floats, lower: Floats, upper: Floats) -> float:
    """A bound on what the columns of negative reduced cost can gain over the duals' bound.

    The columns of one row carry at most its upper bound, and gain at most the best rate among them.
    """
    ids, reduced = program.below(duals, 0)
    entries, gains = program.entries(ids), [math.inf]
    if program.is_plain and program.costs.cheapest >= 0:  # then every route serves a lower bound
        gains.append(float(-reduced.min(initial=0) * lower.sum()))
    entries = entries.only(~program.signed[entries.rows] & (upper[entries.rows] < np.inf))
    for rows in [*program.kinds, slice(0, program.row_count)]:
        own = entries.only((rows.start <= entries.rows) & (entries.rows < rows.stop))
        if union(own.columns).size == ids.size:
            rates = np.zeros(program.row_count)
            np.maximum.at(rates, own.rows, -reduced[own.columns] / own.values)
            gains.append(float(rates[rates > 0] @ upper[rates > 0]))
    return min(gains)


def _failure(reason: str) -> SolverError:
    return SolverError(
        f"The answer failed its optimality check ({reason}), so it is not shown. If some costs "
        'are huge placeholders, type "-" for them instead; if some amounts are tiny, round them.'
    )
