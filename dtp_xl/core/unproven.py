"""What is said of a plan that is not proven optimal."""

import math

from dtp_xl.core.lp.optimize import Unproven
from dtp_xl.core.plan import Plan
from dtp_xl.wording import number

_REASONS = {
    Unproven.TIME: "The time limit was reached (a minute, unless another is set).",
    Unproven.SIZE: "There are too many routes to search them all.",
    Unproven.PRECISION: (
        "The figures span too many orders of magnitude for a proof, so more time would not help."
    ),
}


def why_unproven(plan: Plan) -> str:
    return _REASONS[plan.checked.why_unproven]


def gap_percentage(plan: Plan) -> str:
    """The gap as a share of the total, rounded up; or nothing, if either says nothing."""
    if not 0 < plan.gap < math.inf or not plan.cost:
        return ""
    percent = 100 * plan.gap / abs(plan.cost)
    step = 10.0 ** (math.floor(math.log10(percent)) - 1)
    return f"{number(float(f'{math.ceil(percent / step - 1e-9) * step:.2g}'))}%"


def gap_clause(plan: Plan) -> str:
    if plan.gap == math.inf:
        return ""
    clause = f": a better one could gain at most {number(plan.gap)}"
    return f"{clause}, or {share}" if (share := gap_percentage(plan)) else clause
