"""One small polyhedron, over which many objectives are tried, each from where the last ended."""

import contextlib
from collections.abc import Iterator

import numpy as np

from dtp_xl.core.arrays import Floats, Sparse
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.highs import Bounds, Highs, Status
from dtp_xl.errors import SolverError


class LpProbe:
    def __init__(self, matrix: Sparse, rows: Bounds, columns: Bounds) -> None:
        self._rows, self._matrix, self._all = rows, matrix.tocsr(), np.arange(matrix.shape[1])
        cost = np.zeros(self._all.size)
        self._highs = Highs.of(
            cost, matrix.tocsc(), rows, columns, presolve="off", simplex_strategy=4
        )

    @contextlib.contextmanager
    def changed(self, row: int, lower: float, upper: float) -> Iterator[None]:
        rows = np.array([row])
        self._highs.set_row_bounds(rows, np.array([lower]), np.array([upper]))
        yield
        self._highs.set_row_bounds(rows, self._rows[0][rows], self._rows[1][rows])

    def _minimum(self, objective: Floats) -> float:
        self._highs.set_costs(self._all, objective)
        status = self._highs.run(Clock())
        if status is Status.UNBOUNDED:
            return -np.inf
        if status is not Status.OPTIMAL:
            raise SolverError("The ranges could not be worked out.")
        return self._highs.objective

    def _line(self, row: int) -> Floats:
        own, line = self._matrix, np.zeros(self._all.size)
        span = slice(own.indptr[row], own.indptr[row + 1])
        line[own.indices[span]] = own.data[span]
        return line

    def least(self, row: int) -> float:
        return self._minimum(self._line(row))

    def most(self, row: int) -> float:
        return -self._minimum(-self._line(row))

    def best(self, objective: Floats) -> Floats:
        """A point with the largest value of a bounded objective."""
        self._minimum(-objective)
        return self._highs.solution.values()
