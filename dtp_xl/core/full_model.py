"""A model written out in full, as one mixed-integer program that any solver can take."""

from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sparse, stacked
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.optimize import balanced, optimize
from dtp_xl.core.lp.rays import endless_saving
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.lp.whole.big_m import most_amounts
from dtp_xl.core.lp.whole.milp import Milp
from dtp_xl.core.lp.whole.units import NoWholePlanError, WholeProblem
from dtp_xl.core.model.decided import Decided
from dtp_xl.core.model.model import Model
from dtp_xl.core.solver import ray_text, whole_columns
from dtp_xl.errors import InputError

PLAIN_WEIGHTS = 1e-3, 1e6  # a row with weights beyond these stays scaled, or solvers lose it
SMALLEST_M, LARGEST_M = 1e-6, 1e14


@dataclass(frozen=True, eq=False)
class FullModel:
    """The columns of `milp` are the model's open columns `ids`, and then its switches.

    Its rows are the model's, and then a link for each column behind a switch: x - M × on <= 0.
    """

    model: Model
    milp: Milp
    ids: Ints
    linked_columns: Ints  # places in `ids`


def full_model(model: Model, integer: bool, clock: Clock) -> FullModel:
    from scipy.sparse import csc_array, hstack

    program, ids, switches = model.program, model.costs.open_ids(), model.scaled_switches
    problem = WholeProblem(program, *model.bounds, whole_columns(model, integer))
    matrix, prices, whole = program.columns(ids), program.values[ids], problem.whole[ids]
    most = np.full(ids.size, np.inf)
    columns = owners = np.empty(0, np.intp)
    if switches is not None:
        columns, owners, big_m = _links(model, problem, ids, clock)
        links, size = np.arange(columns.size), switches.size
        entries = switches.entries
        if entries is None:
            entries = sparse([], [], [], (program.row_count, size))
        left = stacked([matrix, sparse(1.0, links, columns, (links.size, ids.size))])
        right = stacked([entries, sparse(-big_m, links, owners, (links.size, size))])
        matrix = csc_array(hstack([left, right], format="csc"))
        prices = np.append(prices, switches.costs)
        most, whole = np.append(most, np.ones(size)), np.append(whole, np.ones(size, bool))

    is_plain = (PLAIN_WEIGHTS[0] <= model.units) & (model.units <= PLAIN_WEIGHTS[1])
    units = np.append(np.where(is_plain, model.units, 1.0), np.ones(columns.size))
    matrix.data *= units[matrix.indices]
    matrix.eliminate_zeros()
    lower, upper = balanced(program, *model.bounds)
    lower = np.append(lower, np.full(columns.size, -np.inf)) * units
    upper = np.append(upper, np.zeros(columns.size)) * units
    return FullModel(model, Milp(prices, matrix, lower, upper, most, whole), ids, columns)


def _links(
    model: Model, problem: WholeProblem, ids: Ints, clock: Clock
) -> tuple[Ints, Ints, Floats]:
    """Each link's column, its switch and its M."""
    switches, loosest = model.scaled_switches, Decided.of(model)
    assert switches is not None
    bounds = loosest.lower, loosest.upper
    if (ray := endless_saving(problem.program, *bounds, clock)) is not None:
        raise InputError(
            f"The model cannot be exported: every unit on {ray_text(model, ray)} improves the "
            'total, and no margin limits it. Give one of its items an "=" or "at most" margin.'
        )
    try:
        relaxed = optimize(problem.program, *bounds, clock)
        most = most_amounts(problem, switches, relaxed, ids, clock)
    except (Shortage, NoWholePlanError):
        # There is no plan with every route open, so there is none with any M.
        figures = np.abs(np.concatenate(model.bounds))
        most = np.full(ids.size, min(figures[figures < np.inf].sum(), LARGEST_M))
    pairs = switches.gates[:, ids].tocoo()
    columns, owners = pairs.col.astype(np.intp), pairs.row.astype(np.intp)
    if not switches.follow_use:  # a Solver model's own rows close them, so links only tighten it
        is_useful = most[columns] < LARGEST_M
        columns, owners = columns[is_useful], owners[is_useful]
    big_m = most[columns]
    return columns, owners, np.where(big_m > 0, np.maximum(big_m, SMALLEST_M), 0.0)
