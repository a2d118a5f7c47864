"""How much each route and each switch can let through at most."""

import math

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, Sparse, sparse, stacked, sums_by
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.route_lp import HUGE
from dtp_xl.core.lp.whole.milp import Milp, search
from dtp_xl.core.lp.whole.units import WholeProblem
from dtp_xl.core.model.switches import Switches
from dtp_xl.errors import InputError, SolverError

TIGHTENING_ROUNDS = 8


def room_behind_gates(
    problem: WholeProblem, switches: Switches, matrix: Sparse, gates: Sparse
) -> Floats:
    """Per switch, the tightest bound of a row that adds up all its columns."""
    upper = np.where(
        problem.program.signed, np.inf, switches.loosest(problem.lower, problem.upper)[1]
    )
    met = (gates @ (matrix >= 1).astype(float).T).tocoo()
    covers = met.data == gates.sum(axis=1)[met.row]
    room = np.full(switches.size, np.inf)
    np.minimum.at(room, met.row[covers], upper[met.col[covers]])
    return room


def most_amounts(
    problem: WholeProblem, switches: Switches, loosest: Checked, ids: Ints, clock: Clock
) -> Floats:
    """Per column, an amount that some optimum does not pass: its big M."""
    program = problem.program
    lower, upper = switches.loosest(problem.lower, problem.upper)
    entries = program.entries(ids)
    columns, rows, sizes = entries.columns, entries.rows, np.abs(entries.values)
    most = np.full(ids.size, np.inf)
    signed = program.signed[program.place_count :].any()
    if switches.reach is not None:
        most[switches.gates[:, ids].sum(axis=0) > 0] = switches.reach
    elif switches.entries is None and program.costs.cheapest >= 0 and not signed:
        # Whatever serves no lower bound can be taken off the plan at no loss.
        smallest = np.full(program.row_count, np.inf)
        np.minimum.at(smallest, rows, sizes)
        needs = np.maximum(lower, 0) / smallest
        most[:] = (np.ceil(needs) if problem.whole.any() else needs).sum()
    for _ in range(TIGHTENING_ROUNDS if program.signed.any() else 1):
        for side, bound in ((entries.values > 0, upper), (entries.values < 0, -lower)):
            relief = sums_by(rows[~side], sizes[~side] * most[columns[~side]], program.row_count)
            np.minimum.at(most, columns[side], (bound + relief)[rows[side]] / sizes[side])
    loose = (most > HUGE * loosest.scales.flow) & (switches.gates[:, ids].sum(axis=0) > 0)
    if switches.entries is None and loose.any():
        within_budget = _most_within_budget(problem, switches, loosest, ids, loose, clock)
        most[loose] = np.minimum(most[loose], within_budget)
    endless = ids[loose & (most == np.inf)]
    if endless.size and (switches.entries is None or switches.follow_use):
        raise _unlimited(switches, endless, "charge" if switches.entries is None else "choice")
    return most.clip(0)


def _unlimited(switches: Switches, ids: Ints, what: str) -> InputError:
    label = switches.labels[int(switches.gates[:, ids].indices[0])]
    return InputError(
        f"The {what} for {label} cannot be weighed, because nothing limits what its routes "
        "carry. Give them a limit, however large."
    )


def _most_within_budget(
    problem: WholeProblem,
    switches: Switches,
    loosest: Checked,
    ids: Ints,
    loose: Bools,
    clock: Clock,
) -> float:
    """The most that these columns can carry together, in a plan no dearer than opening all."""
    program, unit = problem.program, loosest.scales.cost_unit
    plan = problem.optimum(loosest, clock).optimum
    budget = program.total(plan.ids, plan.amounts) + float(switches.costs.sum())
    cost_row = sparse(
        program.values[ids] / unit, np.zeros(ids.size), np.arange(ids.size), (1, ids.size)
    )
    largest = Milp(
        np.where(loose, -1.0, 0.0),
        stacked([program.columns(ids), cost_row]),
        np.append(problem.lower, -np.inf),
        np.append(problem.upper, budget / unit),
        np.full(ids.size, np.inf),
        np.zeros(ids.size, bool),
    )
    try:
        bound = search(largest, clock, lambda x: (x, float(largest.prices @ x))).bound
    except SolverError:
        return math.inf
    if bound == -math.inf and clock.expired:
        raise OutOfTimeError
    return -bound * (1 + 1e-6) if math.isfinite(bound) else math.inf
