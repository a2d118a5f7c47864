"""The inverse of a basis: the LU factors of an earlier one, less a product for each pivot.

    B⁻¹ = (LU)⁻¹ - Σ_k columns[k] rows[k]ᵀ,

where pivot k put a column with the solution `solved` into `place`, rows[k] was that place's row of
B⁻¹, and columns[k] = (solved - unit[place]) / solved[place].
"""

from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.lp.highs import Highs
from dtp_xl.core.model.program import Entries
from dtp_xl.errors import SolverError

MOST_UPDATES = 48
FEW_ROWS = 1000  # up to here, BLAS takes no threads, and is faster than picking out the pivots


def uncovered_rows(entries: Entries, count: int, size: int) -> Ints:
    """The rows whose unit columns complete these `count` columns to a basis."""
    highs, zeros = Highs(), np.zeros(count)
    highs.add_rows(np.zeros(size), np.zeros(size))
    highs.add_columns(zeros, (zeros, np.ones(count)), entries)
    highs.set_basis(np.ones(count, bool), np.zeros(size, bool))
    columns, rows = highs.basic
    if columns.size != count:
        raise SolverError("The routes of the plan depend on each other.")
    return rows


class Factorization:
    def __init__(self, size: int) -> None:
        self._columns, self._rows = np.empty((2, MOST_UPDATES, size))
        self._size, self._count = size, 0

    def renew(self, entries: Entries) -> None:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        # Transposed, since the long row of a depot would fill the factors twenty times as much.
        places = entries.columns.astype(np.int32), entries.rows.astype(np.int32)
        try:
            self._lu: Any = splu(
                csc_array((entries.values, places), (self._size,) * 2), relax=1, panel_size=1
            )
        except RuntimeError:
            raise SolverError("The basis was lost to rounding errors.") from None
        self._count = 0

    @property
    def is_full(self) -> bool:
        return self._count == MOST_UPDATES

    def solve(self, rows: Ints, values: Floats) -> Floats:
        """The amounts of the basic columns that add up to these values in these rows."""
        wanted = np.zeros(self._size)
        wanted[rows] = values
        weights = self._rows[: self._count].take(rows, 1).dot(values)
        return _less(self._lu.solve(wanted, "T"), weights, self._columns)

    def row(self, place: int) -> Floats:
        unit = np.zeros(self._size)
        unit[place] = 1
        return _less(self._lu.solve(unit), self._columns[: self._count, place], self._rows)

    def duals(self, costs: Floats) -> Floats:
        """Before any update."""
        duals: Floats = self._lu.solve(costs)
        return duals

    def replace(self, place: int, solved: Floats, row: Floats) -> None:
        """Exchange a column, given `solve` of the new one and the `row` of its place."""
        scale = 1 / solved.item(place)
        np.multiply(solved, scale, out=self._columns[self._count])[place] -= scale
        self._rows[self._count] = row
        self._count += 1


def _less(vector: Floats, weights: Floats, lines: Floats) -> Floats:
    """Most pivots are far from any one row, and have the weight 0."""
    if vector.size <= FEW_ROWS:
        vector -= weights.dot(lines[: weights.size])
    elif (used := weights.nonzero()[0]).size:
        # Not by BLAS, whose threads would spin on the cores that HiGHS needs.
        vector -= np.einsum("k,kj->j", weights[used], lines.take(used, 0))
    return vector
