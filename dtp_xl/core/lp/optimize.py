"""The checked optimum for any bounds on the items: picks the method and the scales."""

from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, tidy
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.certificate import Certificate, certify
from dtp_xl.core.lp.network_simplex import network_optimum, suits_network
from dtp_xl.core.lp.route_lp import Optimum, RouteLp
from dtp_xl.core.lp.scales import Scales, flow_range, scales_to_try
from dtp_xl.core.lp.start import starting_routes
from dtp_xl.core.model.costs import RouteCosts
from dtp_xl.core.model.problem import SAME_TOTAL
from dtp_xl.errors import SolverError


@dataclass(frozen=True)
class Checked:
    optimum: Optimum
    certificate: Certificate
    scales: Scales


def optimize(
    costs: RouteCosts, lower: Floats, upper: Floats, clock: Clock, known: Ints | None = None
) -> Checked:
    """Minimise the cost with lower <= use <= upper. `known` are the routes of a feasible plan."""
    failures = []
    for scales in scales_to_try(costs, lower, upper):
        try:
            checked = _attempt(costs, lower, upper, scales, clock, known)
            optimum = checked.optimum
            fitted = scales.fitted(costs, optimum.ids, optimum.amounts)
            while fitted != checked.scales and checked.optimum.proven:
                checked = _refit(costs, lower, upper, fitted, clock, checked)
                fitted = fitted.fitted(costs, checked.optimum.ids, checked.optimum.amounts)
            return checked
        except SolverError as error:
            failures.append(error)
    raise failures[0]


def check(
    costs: RouteCosts, optimum: Optimum, lower: Floats, upper: Floats, scales: Scales
) -> Checked:
    """Remove the rounding noise from an optimum, then certify it."""
    amounts = tidy(optimum.amounts, scales.flow)
    used = amounts > scales.amount_noise / 2
    duals = tidy(optimum.duals, float(np.abs(optimum.duals).max()))
    slack = np.abs(duals) <= scales.rate_noise(duals) / 32
    duals[slack & (lower < upper)] = 0
    optimum = replace(optimum, ids=optimum.ids[used], amounts=amounts[used], duals=duals)
    return Checked(optimum, certify(costs, optimum, lower, upper, scales), scales)


def _refit(
    costs: RouteCosts, lower: Floats, upper: Floats, scales: Scales, clock: Clock, found: Checked
) -> Checked:
    try:
        return check(costs, found.optimum, lower, upper, scales)
    except SolverError:
        return _attempt(costs, lower, upper, scales, clock, found.optimum.ids)


def _attempt(
    costs: RouteCosts,
    lower: Floats,
    upper: Floats,
    scales: Scales,
    clock: Clock,
    known: Ints | None,
) -> Checked:
    if suits_network(costs) and (optimum := network_optimum(costs, lower, upper, scales)):
        try:
            return check(costs, optimum, lower, upper, scales)
        except SolverError:
            known = optimum.ids  # nearly right, so a good start for the general method
    lp = RouteLp(costs, scales, clock, starting_routes(costs, lower, upper, scales))
    if known is not None:
        lp.add(known)
    return check(costs, lp.solve(*balanced(costs, lower, upper)), lower, upper, scales)


def balanced(costs: RouteCosts, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The bounds, with totals that clash only by rounding made to agree."""
    least, most = flow_range(costs, lower, upper)
    if not most < least <= most * (1 + 2 * SAME_TOTAL):
        return lower, upper
    eased = np.concatenate([part * min(1, most / (part.sum() or 1)) for part in costs.split(lower)])
    return eased, np.where(lower == upper, eased, upper)
