"""A linear program that grows column by column, solved by HiGHS.

scipy solves the small ones, each time from the start. Large ones are solved again and again after
small changes, so they go through highspy, which keeps the basis between solves.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.errors import SolverError

TOLERANCE = 1e-9
_TOLERANCES: dict[str, Any] = {
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
}


@dataclass(frozen=True)
class Vertex:
    values: Floats
    duals: Floats


class Lp(ABC):
    """Minimise cost · x with bounds on rows and columns. Within a column all entries are equal."""

    def __init__(self, rows: int) -> None:
        self.rows = rows
        self.cost, self.lower, self.upper = np.empty(0), np.empty(0), np.empty(0)

    def add_columns(self, rows: Ints, cost: Floats, upper: float, entry: float = 1.0) -> Ints:
        """Add one column per line of `rows`, each from 0 to `upper`, and return their numbers."""
        first, count = self.cost.size, len(rows)
        self.cost = np.concatenate([self.cost, cost])
        self.lower = np.concatenate([self.lower, np.zeros(count)])
        self.upper = np.concatenate([self.upper, np.full(count, upper)])
        self._add(rows, first, entry)
        return np.arange(first, first + count)

    def set_costs(self, columns: Ints, cost: Floats | float) -> None:
        self.cost[columns] = cost

    def set_bounds(self, columns: Ints, lower: float, upper: float) -> None:
        self.lower[columns], self.upper[columns] = lower, upper

    @abstractmethod
    def _add(self, rows: Ints, first: int, entry: float) -> None: ...

    @abstractmethod
    def solve(self, lower: Floats, upper: Floats) -> Vertex | None:
        """The optimum within these row bounds, or None if nothing is feasible."""


class ColdLp(Lp):
    def __init__(self, rows: int) -> None:
        super().__init__(rows)
        self._matrix = np.zeros((rows, 0))

    def _add(self, rows: Ints, first: int, entry: float) -> None:
        block = np.zeros((self.rows, len(rows)))
        block[rows, np.arange(len(rows))[:, None]] = entry
        self._matrix = np.hstack([self._matrix, block])

    def solve(self, lower: Floats, upper: Floats) -> Vertex | None:
        from scipy.optimize import linprog

        equal = lower == upper
        capped, floored = ~equal & (upper < np.inf), ~equal & (lower > -np.inf)
        options: Any = {"presolve": False, **_TOLERANCES}
        result = linprog(
            self.cost,
            A_ub=np.vstack([self._matrix[capped], -self._matrix[floored]]),
            b_ub=np.concatenate([upper[capped], -lower[floored]]),
            A_eq=self._matrix[equal],
            b_eq=lower[equal],
            bounds=list(zip(self.lower, self.upper, strict=True)),
            method="highs-ds",
            options=options,
        )
        if result.status == 2:
            return None
        if result.status != 0:
            raise SolverError(f"The solver stopped without an answer ({result.message}).")
        duals = np.zeros(self.rows)
        duals[equal] = result["eqlin"].marginals
        at_most, at_least = np.split(result["ineqlin"].marginals, [capped.sum()])
        duals[capped] += at_most
        duals[floored] -= at_least
        return Vertex(np.asarray(result.x), duals)


class WarmLp(Lp):
    def __init__(self, rows: int, interior_start: bool) -> None:
        import highspy

        super().__init__(rows)
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._interior_start = interior_start
        self._status = highspy.HighsModelStatus
        options = {
            "output_flag": False,
            "presolve": "off",
            "simplex_strategy": 0,  # primal after new columns, dual after new bounds
            "simplex_scale_strategy": 0,  # the matrix is all ones
            "simplex_dual_edge_weight_strategy": 1,  # Devex: no weights to rebuild at each restart
            "ipm_iteration_limit": 100,  # if it stalls, simplex takes over
            **_TOLERANCES,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        self._row_lower, self._row_upper = np.zeros(rows), np.zeros(rows)
        self._highs.addRows(rows, self._row_lower, self._row_upper, 0, [], [], [])

    def _add(self, rows: Ints, first: int, entry: float) -> None:
        count, height = rows.shape
        self._highs.addCols(
            count,
            self.cost[first:],
            self.lower[first:],
            self.upper[first:],
            rows.size,
            np.arange(count) * height,
            rows.ravel(),
            np.full(rows.size, entry),
        )

    def set_costs(self, columns: Ints, cost: Floats | float) -> None:
        super().set_costs(columns, cost)
        self._highs.changeColsCost(columns.size, columns, self.cost[columns])

    def set_bounds(self, columns: Ints, lower: float, upper: float) -> None:
        super().set_bounds(columns, lower, upper)
        self._highs.changeColsBounds(
            columns.size, columns, self.lower[columns], self.upper[columns]
        )

    def solve(self, lower: Floats, upper: Floats) -> Vertex | None:
        changed = np.flatnonzero((lower != self._row_lower) | (upper != self._row_upper))
        if changed.size:
            self._highs.changeRowsBounds(changed.size, changed, lower[changed], upper[changed])
            self._row_lower, self._row_upper = lower.copy(), upper.copy()
        if self._interior_start:
            self._interior_start = False
            self._highs.setOptionValue("solver", "ipm")
            self._highs.run()
            self._highs.setOptionValue("solver", "simplex")
        for _ in range(2):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == self._status.kInfeasible:
                return None
            if status == self._status.kOptimal:
                solution = self._highs.getSolution()
                return Vertex(np.array(solution.col_value), np.array(solution.row_dual))
            self._highs.clearSolver()  # an old basis can be ill-conditioned: start afresh once
        reason = self._highs.modelStatusToString(status)
        raise SolverError(f"The solver stopped without an answer ({reason}).")
