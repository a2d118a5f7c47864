"""Rows of cargo <= load × trucks, whose trucks are in no other row.

Such a row can always be priced at the trucks' rate per unit of load. The trucks then break even,
and the cargo only gets dearer. So feasible duals stay feasible, and prove the same cost.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.model.program import Program


@dataclass(frozen=True, eq=False)
class TruckRows:
    """For each such row: its trucks' column, and its dual at their full rate."""

    rows: Ints
    ids: Ints
    duals: Floats

    @classmethod
    def of(cls, program: Program, dearest: float = np.inf) -> Self:
        """Those that cost less than `dearest` for each unit of load."""
        matrix, none = program.matrix, np.empty(0, np.intp)
        if matrix is None or program.by_items or not program.signed[program.place_count :].any():
            return cls(none, none, np.empty(0))
        is_paid = (program.values > 0) & (program.values < np.inf)
        ids = np.flatnonzero((np.diff(matrix.indptr) == 1) & is_paid)
        rows, loads = matrix.indices[matrix.indptr[ids]], -matrix.data[matrix.indptr[ids]]
        takers = np.bincount(matrix.indices[matrix.data < 0], minlength=program.row_count)
        kept = (loads > 0) & (takers[rows] == 1) & (rows >= program.place_count)
        kept &= program.values[ids] / dearest < loads
        return cls(rows[kept].astype(np.intp), ids[kept], -program.values[ids[kept]] / loads[kept])

    def within(self, lower: Floats, upper: Floats) -> Self:
        """Those whose rows have these bounds: at most 0, and no least."""
        kept = (upper[self.rows] == 0) & (lower[self.rows] == -np.inf)
        return type(self)(self.rows[kept], self.ids[kept], self.duals[kept])
