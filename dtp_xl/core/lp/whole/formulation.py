"""The yes/no choices as a mixed-integer program."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, Sparse, sparse, stacked, times
from dtp_xl.core.lp.whole.big_m import room_behind_gates
from dtp_xl.core.lp.whole.choice import Decision
from dtp_xl.core.lp.whole.gating import Gating, covered
from dtp_xl.core.lp.whole.loads import with_load_counts
from dtp_xl.core.lp.whole.milp import Milp
from dtp_xl.core.lp.whole.units import WholeProblem
from dtp_xl.core.model.switches import Switches


@dataclass(frozen=True, eq=False)
class Formulation:
    """Over the columns `ids`, of which none need carry more than its `most`."""

    problem: WholeProblem
    switches: Switches
    ids: Ints
    most: Floats
    unit: float
    money: float
    huge: float  # an amount so large that a row which is not needed is better off without it
    is_guess: bool = False  # a good plan will do

    def milp(self, start: Decision | None) -> Milp:
        """The columns, in `unit`s, and then the switches."""
        from scipy.sparse import csc_array, hstack

        problem, switches, ids, unit = self.problem, self.switches, self.ids, self.unit
        program, size = problem.program, switches.size
        matrix, (sums, links) = program.columns(ids), self._links()
        entries, lower, upper = self._entries(matrix)
        right = stacked([entries, links])
        right.data /= unit
        stated = Milp(
            np.concatenate([program.values[ids] * unit, switches.costs]) / self.money,
            csc_array(hstack([stacked([matrix, sums]), right], format="csc")),
            np.append(lower / unit, np.full(links.shape[0], -np.inf)),
            np.append(upper / unit, np.zeros(links.shape[0])),
            np.append(np.full(ids.size, np.inf), np.ones(size)),
            np.append(problem.whole[ids], np.ones(size, bool)),
            sizes=np.append(self.most / unit, np.ones(size)),
            start=None if start is None else self.x_of(start),
            is_guess=self.is_guess,
        )
        return with_load_counts(stated, program) if problem.whole.any() else stated

    def _links(self) -> tuple[Sparse, Sparse]:
        """The rows of amounts <= most × on, as their parts on the columns and on the switches.

        Each column has a row of its own, which bounds far better than one big M per site.
        """
        most, room, size = self.most, self.room, self.switches.size
        gates = self.switches.gates[:, self.ids]
        own, further = gates.tocoo(), (self.gating.gates > gates).tocoo()
        known = (most < np.inf)[own.col]
        is_tight = most[further.col] < np.minimum(room[further.row], self.huge)
        columns = np.append(own.col[known], further.col[is_tight])
        owners = np.append(own.row[known], further.row[is_tight])
        lines = np.arange(columns.size)
        is_implied = room >= gates @ np.minimum(most, 1e300 / most.size)
        is_implied[own.row[~known]] = False
        shared = np.flatnonzero(~is_implied & (room < 1e200))
        each = sparse(1.0, lines, columns, (lines.size, most.size))
        links = [
            sparse(-most[columns], lines, owners, (lines.size, size)),
            sparse(-room[shared], np.arange(shared.size), shared, (shared.size, size)),
        ]
        return stacked([each, gates[shared]]), stacked(links)

    def _entries(self, matrix: Sparse) -> tuple[Sparse, Floats, Floats]:
        """The switches' entries in the program's rows, and those rows' bounds.

        A capacity whose columns are all behind one switch becomes capacity × on.
        """
        problem, switches, gates = self.problem, self.switches, self.gating.gates
        lower, upper = problem.lower.copy(), problem.upper.copy()
        shape = upper.size, switches.size
        entries = sparse([], [], [], shape) if switches.entries is None else switches.entries
        can_bind = upper < np.minimum(times(matrix, np.minimum(self.most, 1e200)), self.huge)
        is_capacity = can_bind & (upper > 0) & (lower <= 0) & ~problem.program.signed
        is_capacity[entries.indices] = False
        rows = np.flatnonzero(is_capacity)
        met = covered(gates, (matrix.tocsr()[rows] > 0).astype(float)).tocoo()
        order = np.argsort(gates.sum(axis=1)[met.row], kind="stable")  # a lane before its site
        firsts = order[np.unique(met.col[order], return_index=True)[1]]
        rows, owners = rows[met.col[firsts]], met.row[firsts]
        entries = (entries - sparse(upper[rows], rows, owners, shape)).tocsc()
        lower[rows], upper[rows] = -np.inf, 0
        return entries, lower, upper

    @cached_property
    def gating(self) -> Gating:
        return Gating.of(self.problem, self.switches, self.ids)

    def x_of(self, decision: Decision) -> Floats:
        x = np.append(np.zeros(self.ids.size), decision.on.astype(float))
        x[np.searchsorted(self.ids, decision.plan[0])] = decision.plan[1] / self.unit
        return x

    def only(self, ids: Ints) -> "Formulation":
        return replace(self, ids=ids, most=self.most[np.searchsorted(self.ids, ids)])

    @cached_property
    def room(self) -> Floats:
        """The most that each switch can carry."""
        matrix, gates = self.problem.program.columns(self.ids), self.switches.gates[:, self.ids]
        room = room_behind_gates(self.problem, self.switches, matrix, gates)
        return np.minimum(room, times(gates, np.minimum(self.most, 1e300 / self.ids.size)))
