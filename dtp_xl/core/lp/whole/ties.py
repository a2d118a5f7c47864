"""Routes that carry all of a demand or nothing, as with single sourcing.

If at most one of some switches is on, and each gates one route to an exact demand that no other
route reaches, then amount = demand × on. Such a route needs no column beside its switch.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, Sparse, is_whole, sparse, times
from dtp_xl.core.lp.whole.choice import Decision
from dtp_xl.core.lp.whole.milp import Milp
from dtp_xl.core.lp.whole.statement import Statement


@dataclass(frozen=True, eq=False)
class Ties:
    """For each tied column: its place in the statement, its switch, its amount and its two rows."""

    columns: Ints
    switches: Ints
    amounts: Floats
    demands: Ints
    counts: Ints

    @classmethod
    def of(cls, statement: Statement) -> Self | None:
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

    def substituted(self, statement: Statement, start: Decision | None) -> tuple[Milp, Sparse]:
        """The program without these columns, and the matrix that turns its x into the full one."""
        full = statement.milp(start)
        is_kept = np.ones(full.prices.size, bool)
        is_kept[self.columns] = False
        kept = np.flatnonzero(is_kept)
        own = statement.ids.size - self.columns.size + self.switches
        spread = sparse(
            np.append(np.ones(kept.size), self.amounts / statement.unit),
            np.append(kept, self.columns),
            np.append(np.arange(kept.size), own),
            (full.prices.size, kept.size),
        )
        matrix = (full.matrix @ spread).tocsr()
        matrix.eliminate_zeros()
        is_needed = (np.diff(matrix.indptr) > 0) | (full.lower > 0) | (full.upper < 0)
        rows = np.flatnonzero(is_needed)
        milp = replace(
            full.only(is_kept),
            prices=times(spread.T.tocsc(), full.prices),
            matrix=matrix[rows].tocsc(),
            lower=full.lower[rows],
            upper=full.upper[rows],
        )
        return milp, spread
