"""The checked optimum for any bounds on the rows: picks the method and the scales."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache, partial

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sums_by, tidy
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.certificate import Certificate, certify
from dtp_xl.core.lp.network_simplex import is_pot_at_hand, network_optimum, suits_network
from dtp_xl.core.lp.route_lp import Optimum, RouteLp
from dtp_xl.core.lp.scales import Scales, scales_to_try
from dtp_xl.core.lp.start import starting_routes
from dtp_xl.core.lp.stopgap import stopgap
from dtp_xl.core.model.margins import SAME_TOTAL
from dtp_xl.core.model.program import Program
from dtp_xl.core.together import Job
from dtp_xl.errors import SolverError


class Unproven(Enum):
    """What ended a search before its proof."""

    TIME = auto()
    SIZE = auto()
    PRECISION = auto()


@dataclass(frozen=True)
class Checked:
    optimum: Optimum
    certificate: Certificate
    scales: Scales
    why_unproven: Unproven = Unproven.TIME


def optimize(
    program: Program, lower: Floats, upper: Floats, clock: Clock, known: Ints | None = None
) -> Checked:
    """Minimise the cost with lower <= use <= upper. `known` are the routes of a feasible plan."""
    failures = []
    for scales in scales_to_try(program, lower, upper):
        try:
            checked = _attempt(program, lower, upper, scales, clock, known)
            optimum = checked.optimum
            fitted = scales.fitted(program, optimum.ids, optimum.amounts)
            while fitted != checked.scales and checked.optimum.proven:
                checked = _refit(program, lower, upper, fitted, clock, checked)
                fitted = fitted.fitted(program, checked.optimum.ids, checked.optimum.amounts)
            return checked
        except SolverError as error:
            failures.append(error)
    raise failures[0]


def any_plan(program: Program, lower: Floats, upper: Floats, clock: Clock) -> Checked:
    """As `optimize`, but with a plan of some kind if time runs out before the LP has one."""
    if not clock.limited:
        return optimize(program, lower, upper, clock)
    scales = next(scales_to_try(program, lower, upper))
    spare = cache(
        lambda: stopgap(program, *balanced(program, lower, upper), scales, clock.overtime(3))
    )
    job = Job(partial(optimize, program, lower, upper, clock.quiet()))
    if not job.wait(clock.overtime().remaining / 2):
        spare()  # meanwhile, since it can take a second or two
    try:
        return job.result()
    except OutOfTimeError:
        if (plan := spare()) is None:
            raise
    try:
        return check(program, plan, lower, upper, scales)
    except SolverError:
        raise OutOfTimeError from None


def tidied(optimum: Optimum, scales: Scales) -> Optimum:
    amounts = tidy(optimum.amounts, scales.flow)
    used = amounts > scales.amount_noise / 2
    return replace(optimum, ids=optimum.ids[used], amounts=amounts[used])


def check(
    program: Program, optimum: Optimum, lower: Floats, upper: Floats, scales: Scales
) -> Checked:
    """Remove the rounding noise from an optimum, then certify it."""
    plan = tidied(optimum, scales)

    def with_duals(duals: Floats) -> Checked:
        is_slack = (np.abs(duals) <= scales.rate_noise(duals) / 32) & (lower < upper)
        own = replace(plan, duals=np.where(is_slack, 0.0, duals))
        return Checked(own, certify(program, own, lower, upper, scales), scales)

    try:
        return with_duals(tidy(optimum.duals, float(np.abs(optimum.duals).max())))
    except SolverError:  # beside a huge cost, what looks like noise can be a real difference
        return with_duals(optimum.duals)


def _refit(
    program: Program, lower: Floats, upper: Floats, scales: Scales, clock: Clock, found: Checked
) -> Checked:
    try:
        return check(program, found.optimum, lower, upper, scales)
    except SolverError:
        return _attempt(program, lower, upper, scales, clock, found.optimum.ids)


def _attempt(
    program: Program,
    lower: Floats,
    upper: Floats,
    scales: Scales,
    clock: Clock,
    known: Ints | None,
) -> Checked:
    if suits_network(program) and is_pot_at_hand(program):
        job = Job(partial(network_optimum, program, lower, upper, scales))  # POT has no time limit
        if not job.wait(clock.overtime().remaining):
            raise OutOfTimeError
        if (optimum := job.result()) is not None:
            try:
                return check(program, optimum, lower, upper, scales)
            except SolverError:
                known = optimum.ids  # nearly right, so a good start for the general method
    lp = RouteLp(program, scales, clock, starting_routes(program, lower, upper, scales))
    if known is not None:
        lp.add(known)
    return check(program, lp.solve(*balanced(program, lower, upper)), lower, upper, scales)


def balanced(program: Program, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The bounds, with totals that clash only by rounding made to agree."""
    eased = lower
    for side, groups, other, other_groups in program.comparisons:
        size = max(groups.max(initial=0), other_groups.max(initial=0)) + 1
        least = sums_by(groups, eased[side.rows], size)
        most = sums_by(other_groups, upper[other.rows], size)
        clash = (most * (1 + 1e-14) < least) & (least <= most * (1 + 2 * SAME_TOTAL))
        if clash.any():
            eased = eased.copy()
            eased[side.rows] *= np.divide(most, least, out=np.ones(size), where=clash)[groups]
    return eased, upper if eased is lower else np.where(lower == upper, eased, upper)
