"""A linear program that grows column by column, solved by HiGHS.

scipy solves a small one, which is over at once. Others are solved again and again after small
changes, so they go through highspy, which keeps the basis between solves.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.highs import Highs, Status, too_wide
from dtp_xl.core.model.program import Entries
from dtp_xl.errors import SolverError

TOLERANCE = 1e-9
_UNLIMITED = 2**31 - 1
TOLERANCES: dict[str, Any] = {
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
}


@dataclass(frozen=True)
class Vertex:
    values: Floats
    duals: Floats
    reduced: Callable[[], Floats]  # the columns' reduced costs, which few callers need


class Lp(ABC):
    """Minimise cost · x with bounds on rows and columns."""

    def __init__(self) -> None:
        self.cost, self.lower, self.upper = np.empty(0), np.empty(0), np.empty(0)
        self._start: tuple[Ints, Ints] | None = None
        self._interior_start, self.pivots = False, 0
        self.patience: int | None = None  # pivots in all, before an interior point takes over

    def add_columns(self, entries: Entries, cost: Floats, upper: float) -> Ints:
        """Add columns that run from 0 to `upper`, and return their numbers."""
        first, count = self.cost.size, cost.size
        self.cost = np.concatenate([self.cost, cost])
        self.lower = np.concatenate([self.lower, np.zeros(count)])
        self.upper = np.concatenate([self.upper, np.full(count, upper)])
        self._add(entries, first)
        return np.arange(first, first + count)

    def set_costs(self, columns: Ints, cost: Floats | float) -> None:
        self.cost[columns] = cost

    def set_bounds(self, columns: Ints, lower: Floats | float, upper: Floats | float) -> None:
        self.lower[columns], self.upper[columns] = lower, upper

    def start_from(self, columns: Ints, rows: Ints) -> None:
        """Let the next solve start with these as basic, if it can start anywhere."""
        self._start = columns, rows

    def start_inside(self) -> None:
        self._start, self._interior_start = None, True

    def _coarse_tolerances(self) -> dict[str, Any]:
        """For a second try. Duals that hold a huge cost have no digits left for the fine one."""
        coarse = max(TOLERANCE, 1e-14 * float(np.abs(self.cost).max(initial=0)))
        return TOLERANCES | {"dual_feasibility_tolerance": coarse}

    @abstractmethod
    def add_rows(self, count: int) -> None:
        """Add rows in which no column so far has an entry."""

    @abstractmethod
    def _add(self, entries: Entries, first: int) -> None: ...

    @abstractmethod
    def solve(self, lower: Floats, upper: Floats, clock: Clock) -> Vertex | None:
        """The optimum within these row bounds, or None if nothing is feasible.

        Raises OutOfTimeError if the clock ends it.
        """


class ColdLp(Lp):
    """It is over in milliseconds, and so needs no clock."""

    def __init__(self) -> None:
        super().__init__()
        self._matrix = np.zeros((0, 0))

    def add_rows(self, count: int) -> None:
        self._matrix = np.pad(self._matrix, [(0, count), (0, 0)])

    def _add(self, entries: Entries, first: int) -> None:
        self._matrix = np.pad(self._matrix, [(0, 0), (0, self.cost.size - first)])
        self._matrix[entries.rows, first + entries.columns] = entries.values

    def solve(self, lower: Floats, upper: Floats, clock: Clock) -> Vertex | None:
        from scipy.optimize import linprog

        equal = lower == upper
        capped, floored = ~equal & (upper < np.inf), ~equal & (lower > -np.inf)
        for tolerances in (TOLERANCES, self._coarse_tolerances()):
            options: Any = {"presolve": False, **tolerances}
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
            if result.status in (0, 2):
                break
        if result.status == 2:
            if np.abs(self._matrix).max(initial=0) >= 1e15:  # the status of a refused model too
                raise too_wide()
            return None
        if result.status != 0:
            raise SolverError(f"The solver stopped without an answer ({result.message}).")
        duals = np.zeros(lower.size)
        duals[equal] = result["eqlin"].marginals
        at_most, at_least = np.split(result["ineqlin"].marginals, [capped.sum()])
        duals[capped] += at_most
        duals[floored] -= at_least
        return Vertex(np.asarray(result.x), duals, lambda: self.cost - duals @ self._matrix)


class WarmLp(Lp):
    def __init__(self, interior_start: bool, weighted: bool) -> None:
        super().__init__()
        self._interior_start = interior_start
        self._highs = Highs(
            presolve="off",
            simplex_strategy=0,  # primal after new columns, dual after new bounds
            simplex_scale_strategy=2 * weighted,  # a matrix of ones needs no scaling
            simplex_dual_edge_weight_strategy=1,  # Devex: no weights to rebuild at each restart
            ipm_iteration_limit=100,  # if it stalls, simplex takes over
            **TOLERANCES,
        )
        self._row_lower, self._row_upper = np.zeros(0), np.zeros(0)

    def add_rows(self, count: int) -> None:
        self._highs.add_rows(np.zeros(count), np.zeros(count))
        self._row_lower = np.append(self._row_lower, np.zeros(count))
        self._row_upper = np.append(self._row_upper, np.zeros(count))

    def _add(self, entries: Entries, first: int) -> None:
        bounds = self.lower[first:], self.upper[first:]
        self._highs.add_columns(self.cost[first:], bounds, entries)

    def set_costs(self, columns: Ints, cost: Floats | float) -> None:
        super().set_costs(columns, cost)
        self._highs.set_costs(columns, self.cost[columns])

    def set_bounds(self, columns: Ints, lower: Floats | float, upper: Floats | float) -> None:
        super().set_bounds(columns, lower, upper)
        self._highs.set_bounds(columns, self.lower[columns], self.upper[columns])

    def solve(self, lower: Floats, upper: Floats, clock: Clock) -> Vertex | None:
        highs = self._highs
        changed = np.flatnonzero((lower != self._row_lower) | (upper != self._row_upper))
        if changed.size:
            highs.set_row_bounds(changed, lower[changed], upper[changed])
            self._row_lower, self._row_upper = lower.copy(), upper.copy()
        if self._start is not None:
            columns, rows = np.zeros(self.cost.size, bool), np.zeros(lower.size, bool)
            columns[self._start[0]] = rows[self._start[1]] = True
            highs.set_basis(columns, rows)
            self._start, self._interior_start = None, False
        if self.patience is not None and not self._interior_start:
            # Such bases are ill-conditioned, and duals from stale factors fail the certificate.
            highs.set_options(no_unnecessary_rebuild_refactor=False)
            status = self._run_simplex(clock, self.patience - self.pivots)
            self._interior_start = status is Status.PIVOT_LIMIT
            self.patience = max(self.patience, self.pivots + lower.size // 20)
        if self._interior_start:
            self._interior_start = False
            highs.forget_basis()  # or the simplex would go on from its own last basis
            highs.set_options(solver="ipm")
            highs.run(clock)
            highs.set_options(solver="simplex")
        status = self._run_simplex(clock)
        if status not in (Status.OPTIMAL, Status.INFEASIBLE):
            highs.forget_basis()  # an old basis can be ill-conditioned
            highs.set_options(**self._coarse_tolerances())
            status = self._run_simplex(clock)
            highs.set_options(**TOLERANCES)
        if status is Status.INFEASIBLE:
            return None
        if status is not Status.OPTIMAL:
            raise highs.failure()
        solution = highs.solution
        return Vertex(solution.values(), solution.duals(), solution.reduced)

    def _run_simplex(self, clock: Clock, most: int = _UNLIMITED) -> Status:
        self._highs.set_options(simplex_iteration_limit=most)
        status = self._highs.run(clock)
        self._highs.set_options(simplex_iteration_limit=_UNLIMITED)
        self.pivots += self._highs.pivots
        if status is Status.STOPPED:
            raise OutOfTimeError
        return status
