"""The yes/no choices as a mixed-integer program."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sparse, stacked, times
from dtp_xl.core.lp.whole.big_m import room_behind_gates
from dtp_xl.core.lp.whole.choice import Decision
from dtp_xl.core.lp.whole.milp import Milp
from dtp_xl.core.lp.whole.units import WholeProblem
from dtp_xl.core.model.switches import Switches


@dataclass(frozen=True, eq=False)
class Statement:
    """Over the columns `ids`, of which none need carry more than its `most`."""

    problem: WholeProblem
    switches: Switches
    ids: Ints
    most: Floats
    unit: float
    money: float

    def milp(self, start: Decision | None) -> Milp:
        """The columns, in `unit`s, and then the switches.

        Each column has a row of its own, which bounds far better than one big M per site.
        """
        from scipy.sparse import csc_array, hstack

        problem, switches, ids, most = self.problem, self.switches, self.ids, self.most
        program, size, unit = problem.program, switches.size, self.unit
        matrix, gates = program.columns(ids), switches.gates[:, ids]
        pairs = gates.tocoo()
        known = (most < np.inf)[pairs.col]
        columns, owners = pairs.col[known], pairs.row[known]
        lines = np.arange(columns.size)
        each = sparse(1.0, lines, columns, (lines.size, ids.size))
        room = self.room
        is_implied = room >= gates @ np.minimum(most, 1e300 / ids.size)
        is_implied[pairs.row[~known]] = False
        shared = np.flatnonzero(~is_implied & (room < 1e200))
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
            np.concatenate([program.values[ids] * unit, switches.costs]) / self.money,
            csc_array(hstack([left, right], format="csc")),
            np.append(problem.lower / unit, np.full(links.shape[0], -np.inf)),
            np.append(problem.upper / unit, np.zeros(links.shape[0])),
            np.append(np.full(ids.size, np.inf), np.ones(size)),
            np.append(problem.whole[ids], np.ones(size, bool)),
            sizes=np.append(most / unit, np.ones(size)),
            start=None if start is None else self.x_of(start),
        )

    def x_of(self, decision: Decision) -> Floats:
        x = np.append(np.zeros(self.ids.size), decision.on.astype(float))
        x[np.searchsorted(self.ids, decision.plan[0])] = decision.plan[1] / self.unit
        return x

    def only(self, ids: Ints) -> "Statement":
        return replace(self, ids=ids, most=self.most[np.searchsorted(self.ids, ids)])

    @cached_property
    def room(self) -> Floats:
        """The most that each switch can carry."""
        matrix, gates = self.problem.program.columns(self.ids), self.switches.gates[:, self.ids]
        room = room_behind_gates(self.problem, self.switches, matrix, gates)
        return np.minimum(room, times(gates, np.minimum(self.most, 1e300 / self.ids.size)))
