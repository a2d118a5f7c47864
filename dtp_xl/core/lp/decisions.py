"""The yes/no choices: which sites to open and which charges to pay."""

import math
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, Sparse, power_of_two, sparse, stacked, sums_by
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.milp import Milp, limited, search
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.whole_units import Amounts, NoWholePlanError, WholeProblem, out_of_time
from dtp_xl.core.model.switches import Switches
from dtp_xl.errors import InputError, SolverError

TIGHTENING_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Decision:
    on: Bools
    plan: Amounts
    cost: float  # of the plan and the switches
    bound: float = -math.inf  # no choice costs less


def decide(problem: WholeProblem, switches: Switches, loosest: Checked, clock: Clock) -> Decision:
    """The cheapest choice. `loosest` is the fractional optimum with every route open."""
    program, scales, clock = problem.program, loosest.scales, limited(clock)

    def settle(on: Bools, ids: Ints, amounts: Floats) -> Decision | None:
        closed = switches.closed(on)
        lower, upper = switches.bounds(problem.lower, problem.upper, on)
        rest = WholeProblem(program.without(closed), lower, upper, problem.whole)
        if (plan := rest.settled(ids[~closed[ids]], amounts[~closed[ids]], scales)) is None:
            return None
        if switches.entries is None:  # a charge is paid only for what is used
            on = switches.gates[:, plan[0]].sum(axis=1) > 0
        return Decision(on, plan, program.total(*plan) + float(switches.costs @ on))

    relaxed = loosest.optimum
    everything = np.ones(switches.size, bool)
    first = settle(everything, relaxed.ids, np.ceil(relaxed.amounts - 1e-9))
    ids = program.costs.open_ids()
    unit = 1.0 if problem.whole.any() else power_of_two(scales.flow) / 2**10
    money = scales.cost_unit * unit
    most = _most_amounts(problem, switches, loosest, ids, clock)

    def settle_found(x: Floats) -> tuple[Decision, float] | None:
        found = settle(x[ids.size :] > 0, ids, x[: ids.size] * unit)
        return None if found is None else (found, found.cost / money)

    found = search(_milp(problem, switches, ids, most, unit, money), clock, settle_found)
    best = min(filter(None, [found.plan, first]), key=lambda one: one.cost, default=None)
    if best is None:
        raise NoWholePlanError if found.bound == math.inf else out_of_time()
    if found.bound == math.inf:
        raise SolverError("The solver lost a feasible plan to rounding errors.")
    floor = program.total(relaxed.ids, relaxed.amounts) - loosest.certificate.gap
    floor += float(np.minimum(switches.costs, 0).sum())
    return replace(best, bound=max(floor, found.bound * money))


def _milp(
    problem: WholeProblem, switches: Switches, ids: Ints, most: Floats, unit: float, money: float
) -> Milp:
    """The open columns, in `unit`s, and then the switches.

    Each gated column has a row of its own, which bounds far better than one big M per site.
    """
    from scipy.sparse import csc_array

    program, size = problem.program, switches.size
    matrix, gates = program.columns(ids), switches.gates[:, ids]
    pairs = gates.tocoo()
    known = most[pairs.col] < np.inf
    columns, owners = pairs.col[known], pairs.row[known]
    lines = np.arange(columns.size)
    each = sparse(1.0, lines, columns, (lines.size, ids.size))
    room = _room_behind_gates(problem, switches, matrix, gates)
    shared = np.flatnonzero(room < gates @ np.minimum(most, 1e300 / ids.size))
    links = stacked(
        [
            sparse(-most[columns], lines, owners, (lines.size, size)),
            sparse(-room[shared], np.arange(shared.size), shared, (shared.size, size)),
        ]
    )
    entries = sparse([], [], [], (program.row_count, size))
    entries = entries if switches.entries is None else switches.entries
    left, right = stacked([matrix, each, gates[shared]]), stacked([entries, links])
    right.data /= unit
    return Milp(
        np.concatenate([program.values[ids] * unit, switches.costs]) / money,
        csc_array(stacked([csc_array(left.T), csc_array(right.T)]).T),
        np.append(problem.lower / unit, np.full(links.shape[0], -np.inf)),
        np.append(problem.upper / unit, np.zeros(links.shape[0])),
        np.append(np.full(ids.size, np.inf), np.ones(size)),
        np.append(problem.whole[ids], np.ones(size, bool)),
    )


def _room_behind_gates(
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


def _most_amounts(
    problem: WholeProblem, switches: Switches, loosest: Checked, ids: Ints, clock: Clock
) -> Floats:
    """Per column, an amount that some optimum does not pass: its big M."""
    program = problem.program
    lower, upper = switches.loosest(problem.lower, problem.upper)
    entries = program.entries(ids)
    columns, rows, sizes = entries.columns, entries.rows, np.abs(entries.values)
    most = np.full(ids.size, np.inf)
    signed = program.signed[program.place_count :].any()
    if switches.entries is None and program.costs.cheapest >= 0 and not signed:
        # Whatever serves no lower bound can be taken off the plan at no loss.
        smallest = np.full(program.row_count, np.inf)
        np.minimum.at(smallest, rows, sizes)
        needs = np.maximum(lower, 0) / smallest
        most[:] = (np.ceil(needs) if problem.whole.any() else needs).sum()
    for _ in range(TIGHTENING_ROUNDS if program.signed.any() else 1):
        for side, bound in ((entries.values > 0, upper), (entries.values < 0, -lower)):
            relief = sums_by(rows[~side], sizes[~side] * most[columns[~side]], program.row_count)
            np.minimum.at(most, columns[side], (bound + relief)[rows[side]] / sizes[side])
    loose = (most == np.inf) & (switches.gates[:, ids].sum(axis=0) > 0)
    if switches.entries is None and loose.any():
        most[loose] = _most_within_budget(problem, switches, loosest, ids, loose, clock)
    return most.clip(0)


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
        bound = -math.inf
    if not math.isfinite(bound):
        label = switches.labels[int(switches.gates[:, ids[loose]].indices[0])]
        raise InputError(
            f"The charge for {label} cannot be weighed, because nothing limits what its routes "
            "carry. Give them a limit, however large."
        )
    return -bound * (1 + 1e-6)
