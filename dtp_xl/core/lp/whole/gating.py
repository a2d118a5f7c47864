"""What else follows from a switch's gates: the columns that idle with them, and that it must be on.

A shut hub gets nothing, so it sends and keeps nothing. A shut plant sends nothing, so it need not
make anything. Each bound that says so brings the fractional problem closer to the whole one.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, sparse
from dtp_xl.core.lp.whole.units import WholeProblem
from dtp_xl.core.model.switches import Switches

MOST_STEPS = 60  # from hub to hub, or from period to period


@dataclass(frozen=True, eq=False)
class Gating:
    """
    Attributes:
        gates: switches × columns. Some optimum has nothing on these while the switch is off.
        forced: the switches that are on in every plan.
    """

    gates: Any
    forced: Bools

    @classmethod
    def of(cls, problem: WholeProblem, switches: Switches, ids: Ints) -> Self:
        lower, upper = switches.loosest(problem.lower, problem.upper)
        matrix: Any = problem.program.columns(ids).tocsr()
        adding, taking = (matrix > 0).astype(float), (matrix < 0).astype(float)
        own: Any = switches.gates[:, ids].tocsr()
        passing = np.flatnonzero(problem.program.signed & (lower >= 0))
        gates = _downstream(own, adding[passing], taking[passing])
        forced = covered(gates, adding[np.flatnonzero(lower > 0)]).sum(axis=1) > 0
        is_easy = (lower <= 0) & (upper >= 0)
        if switches.entries is not None:
            is_easy[switches.entries.indices] = False
        idle = _left_idle(gates, adding + taking, is_easy, problem.program.values[ids])
        return cls((gates + idle).tocsr(), forced)


def covered(groups: Any, parts: Any) -> Any:
    """Both mark columns with 1. Marks, for each group, the parts of which it has every column."""
    met = (groups @ parts.T).tocoo()
    is_all = met.data == parts.sum(axis=1)[met.col]
    return sparse(1.0, met.row[is_all], met.col[is_all], met.shape).tocsr()


def _downstream(gates: Any, arriving: Any, leaving: Any) -> Any:
    """With what leaves a place, wherever a switch gates all that arrives there."""
    for _ in range(MOST_STEPS):
        wider = ((gates + covered(gates, arriving) @ leaving) > 0).astype(float)
        if wider.nnz == gates.nnz:
            break
        gates = wider
    return gates


def _left_idle(gates: Any, touching: Any, is_easy: Bools, costs: Floats) -> Any:
    """The columns without a gate that serve only one switch's, such as a plant's making and stock.

    Rows tie such columns into islands. Once the gated columns in an island's rows are empty, it can
    be emptied at no loss if 0 suits each of its rows and none of its columns earns anything.
    """
    from scipy.sparse.csgraph import connected_components

    is_gated = gates.sum(axis=0) > 0
    free = np.flatnonzero(~is_gated)
    entries, height = touching[:, free].tocoo(), is_easy.size
    size = height + free.size
    links = sparse(1.0, entries.row, height + entries.col, (size, size))
    count, islands = connected_components(links, directed=False)
    can_idle = np.ones(count, bool)
    can_idle[islands[~np.append(is_easy, costs[free] >= 0)]] = False
    rows = np.unique(entries.row)
    rows = rows[can_idle[islands[rows]]]
    own_rows = sparse(1.0, islands[rows], rows, (count, height))
    served = ((own_rows @ touching).multiply(is_gated) > 0).astype(float)
    return covered(gates, served) @ sparse(1.0, islands[height:], free, (count, costs.size))
