"""A program whose caps on single routes are bounds of its columns, and not rows."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.model.program import Program


@dataclass(frozen=True, eq=False)
class Bounded:
    """`rows` are the original rows that are left. Per column, `cap_rows` has its cap or -1."""

    program: Program
    rows: Ints
    most: Floats
    cap_rows: Ints
    row_count: int

    @classmethod
    def of(cls, program: Program, upper: Floats) -> Self:
        caps, size, rows = program.caps, program.values.size, np.arange(program.row_count)
        if caps.start == caps.stop:
            none = np.broadcast_to(np.inf, size), np.broadcast_to(np.intp(-1), size)
            return cls(program, rows, *none, rows.size)
        entries, cap_rows = program.entries(np.arange(size)), np.full(size, -1)
        own = entries.only((caps.start <= entries.rows) & (entries.rows < caps.stop))
        cap_rows[own.columns] = own.rows
        assert program.matrix is not None
        first, kept = rows.size - program.matrix.shape[0], np.delete(rows, caps)
        matrix = program.matrix[kept[first:] - first] if kept.size > first else None
        rest = replace(program, matrix=matrix, kinds=(), caps=slice(0, 0))
        return cls(rest, kept, np.append(upper, np.inf)[cap_rows], cap_rows, rows.size)

    def all_duals(self, duals: Floats, full: Ints) -> Floats:
        """For the original rows, given the columns that are `full`."""
        duals, everything = duals[: self.rows.size], np.zeros(self.row_count)
        everything[self.rows] = duals
        if self.rows.size < self.row_count:
            full = np.union1d(full, np.flatnonzero(self.most == 0))
            everything[self.cap_rows[full]] = np.minimum(self.program.reduced(full, duals), 0)
        return everything
