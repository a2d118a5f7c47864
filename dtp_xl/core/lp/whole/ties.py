"""Routes that carry all of a demand or nothing, as with single sourcing.

If at most one of some switches is on, and each gates one route to an exact demand that no other
route reaches, then amount = demand × on. Such a route needs no column beside its switch, and nor do
trucks that carry only such routes of one switch.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, Sparse, is_whole, sparse, times
from dtp_xl.core.lp.trucks import TruckRows
from dtp_xl.core.lp.whole.choice import Decision
from dtp_xl.core.lp.whole.formulation import Formulation
from dtp_xl.core.lp.whole.milp import Milp


@dataclass(frozen=True, eq=False)
class Ties:
    """For each tied column: its place in the statement, its switch, its amount and its two rows."""

    columns: Ints
    switches: Ints
    amounts: Floats
    demands: Ints
    counts: Ints

    @classmethod
    def of(cls, statement: Formulation) -> Self | None:
        problem, switches, ids = statement.problem, statement.switches, statement.ids
        if switches.entries is None or not switches.follow_use:
            return None
        program, lower, upper = problem.program, problem.lower, problem.upper
        matrix = program.columns(ids)
        sizes = np.bincount(matrix.indices, minlength=lower.size)
        counted = switches.entries.tocoo()
        is_single = (counted.data == 1) & (upper[counted.row] == 1) & (sizes[counted.row] == 0)
        choices = np.full(switches.size, -1)  # each switch's row of "at most one"
        choices[counted.col[is_single]] = counted.row[is_single]
        gated = switches.gates[:, ids].tocoo()
        gated_columns, gates = (side[choices[gated.row] >= 0] for side in (gated.col, gated.row))
        is_exact = (lower == upper) & (lower > 0) & ~program.signed
        is_exact[program.margin_count :] = False
        met = matrix[:, gated_columns].tocoo()
        kept = is_exact[met.row] & (met.data == 1)
        rows, columns, gates = met.row[kept], gated_columns[met.col[kept]], gates[met.col[kept]]
        # A demand needs as many different switches of one count as it has routes.
        pairs = rows.astype(np.int64) * lower.size + choices[gates]
        _, groups, counts = np.unique(pairs, return_inverse=True, return_counts=True)
        firsts = np.unique(groups.astype(np.int64) * switches.size + gates, return_index=True)[1]
        different = np.bincount(groups[firsts], minlength=counts.size)
        places = np.flatnonzero((different == counts)[groups] & (counts[groups] == sizes[rows]))
        places = places[np.unique(columns[places], return_index=True)[1]]
        amounts = lower[rows[places]]
        if not places.size or not is_whole(amounts[problem.whole[ids[columns[places]]]]):
            return None
        return cls(columns[places], gates[places], amounts, rows[places], choices[gates[places]])

    def too_large(self, statement: Formulation) -> Bools:
        """The switches that cannot be on: what is tied to one would alone break a limit."""
        problem, switches = statement.problem, statement.switches
        upper = switches.loosest(problem.lower, problem.upper)[1]
        use = (problem.program.columns(statement.ids) @ self._carried(statement)).tocoo()
        is_over = (use.data > upper[use.row] * (1 + 1e-6)) & ~problem.program.signed[use.row]
        return np.bincount(use.col[is_over], minlength=switches.size) > 0

    def _carried(self, statement: Formulation) -> Sparse:
        """Columns × switches: the amounts that are tied."""
        shape = statement.ids.size, statement.switches.size
        return sparse(self.amounts, self.columns, self.switches, shape)

    def _with_trucks(self, statement: Formulation) -> tuple[Ints, Ints, Floats]:
        """The tied columns, with their switches and amounts; and the trucks that follow them."""
        problem, ids, entries = statement.problem, statement.ids, statement.switches.entries
        assert entries is not None
        trucks = TruckRows.of(problem.program).within(problem.lower, problem.upper)
        rows: Any = problem.program.columns(ids).tocsr()[trucks.rows]
        is_loose = ~np.isin(np.arange(ids.size), self.columns)
        cargo = (rows @ self._carried(statement)).tocsr()
        is_tied = (np.diff(cargo.indptr) == 1) & (rows.maximum(0) @ is_loose == 0)
        is_tied &= np.isin(trucks.ids, ids) & problem.whole[trucks.ids]
        kept = np.flatnonzero(is_tied & ~np.isin(trucks.rows, entries.indices))
        loads, cargo = -rows[kept].minimum(0).sum(axis=1), cargo[kept]
        return (
            np.append(self.columns, np.searchsorted(ids, trucks.ids[kept])),
            np.append(self.switches, cargo.indices),
            np.append(self.amounts, np.ceil(cargo.data / loads * (1 - 1e-12))),
        )

    def substituted(self, statement: Formulation, start: Decision | None) -> tuple[Milp, Sparse]:
        """The program without these columns, and the matrix that turns its x into the full one."""
        full, (columns, switches, amounts) = statement.milp(start), self._with_trucks(statement)
        is_kept = np.ones(full.prices.size, bool)
        is_kept[columns] = False
        kept = np.flatnonzero(is_kept)
        spread = sparse(
            np.append(np.ones(kept.size), amounts / statement.unit),
            np.append(kept, columns),
            np.append(np.arange(kept.size), statement.ids.size - columns.size + switches),
            (full.prices.size, kept.size),
        )
        matrix = (full.matrix @ spread).tocsr()
        matrix.eliminate_zeros()
        can_rise, can_fall = (side.sum(axis=1) > 0 for side in (matrix > 0, matrix < 0))
        is_needed = (can_rise & (full.upper < np.inf)) | (can_fall & (full.lower > -np.inf))
        is_needed |= (full.lower > 0) | (full.upper < 0)
        rows = np.flatnonzero(is_needed)
        milp = replace(
            full.only(is_kept),
            prices=times(spread.T.tocsc(), full.prices),
            matrix=matrix[rows].tocsc(),
            lower=full.lower[rows],
            upper=full.upper[rows],
        )
        return milp, spread
