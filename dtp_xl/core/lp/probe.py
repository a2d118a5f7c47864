"""One small polyhedron, over which many objectives are tried, each from where the last ended."""

import contextlib
from collections.abc import Iterator

import numpy as np

from dtp_xl.core.arrays import Floats, Sparse
from dtp_xl.errors import SolverError

Bounds = tuple[Floats, Floats]


class Probe:
    def __init__(self, matrix: Sparse, rows: Bounds, columns: Bounds) -> None:
        import highspy

        self._statuses = highspy.HighsModelStatus
        self._rows, self._matrix = rows, matrix.tocsr()
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (("output_flag", False), ("presolve", "off"), ("simplex_strategy", 4)):
            self._highs.setOptionValue(option, value)
        own, count = self._matrix, matrix.shape[1]
        self._all = np.arange(count, dtype=np.int32)
        self._highs.addVars(count, *columns)
        self._highs.addRows(own.shape[0], *rows, own.nnz, own.indptr, own.indices, own.data)

    @contextlib.contextmanager
    def changed(self, row: int, lower: float, upper: float) -> Iterator[None]:
        self._highs.changeRowBounds(row, lower, upper)
        yield
        self._highs.changeRowBounds(row, self._rows[0][row], self._rows[1][row])

    def _minimum(self, objective: Floats) -> float:
        self._highs.changeColsCost(objective.size, self._all, objective)
        self._highs.run()
        status = self._highs.getModelStatus()
        if status in (self._statuses.kUnbounded, self._statuses.kUnboundedOrInfeasible):
            return -np.inf
        if status not in (self._statuses.kOptimal, self._statuses.kModelEmpty):
            raise SolverError("The ranges could not be worked out.")
        return float(self._highs.getObjectiveValue())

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
        return np.array(self._highs.getSolution().col_value)
