"""The one way to highspy: a model that keeps its basis, its clock, and what each status means."""

import math
import sys
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, Sparse
from dtp_xl.core.clock import Clock
from dtp_xl.core.model.program import Entries
from dtp_xl.errors import SolverError

Bounds = tuple[Floats, Floats]


class Status(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()  # or infeasible, where HiGHS cannot tell which
    PIVOT_LIMIT = auto()
    STOPPED = auto()  # by the clock, or by a limit on the nodes
    FAILED = auto()


_STATUSES = {
    "kOptimal": Status.OPTIMAL,
    "kModelEmpty": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kUnboundedOrInfeasible": Status.UNBOUNDED,
    "kIterationLimit": Status.PIVOT_LIMIT,
    "kTimeLimit": Status.STOPPED,
    "kSolutionLimit": Status.STOPPED,
    "kInterrupt": Status.STOPPED,
}


class Highs:
    """Minimise cost · x with bounds on rows and columns. The options are HiGHS's own."""

    def __init__(self, **options: object) -> None:
        import highspy

        self._library: Any = highspy
        self._model = self._library.Highs()
        self._is_search = False
        self.set_options(output_flag=False, **options)

    @classmethod
    def of(
        cls, cost: Floats, matrix: Sparse, rows: Bounds, columns: Bounds, **options: object
    ) -> Self:
        highs = cls(**options)
        highs.add_rows(*rows)
        highs._add_columns(cost, columns, matrix.indptr[:-1], matrix.indices, matrix.data)
        return highs

    def set_options(self, **options: object) -> None:
        for name, value in options.items():
            self._model.setOptionValue(name, value)

    def add_rows(self, lower: Floats, upper: Floats) -> None:
        """Rows in which no column so far has an entry."""
        self._accepted(self._model.addRows(lower.size, lower, upper, 0, [], [], []))

    def add_columns(self, cost: Floats, bounds: Bounds, entries: Entries) -> None:
        starts = np.searchsorted(entries.columns, np.arange(cost.size))
        self._add_columns(cost, bounds, starts, entries.rows, entries.values)

    def set_costs(self, columns: Ints, cost: Floats) -> None:
        self._accepted(self._model.changeColsCost(columns.size, columns, cost))

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._accepted(self._model.changeColsBounds(columns.size, columns, lower, upper))

    def set_row_bounds(self, rows: Ints, lower: Floats, upper: Floats) -> None:
        self._accepted(self._model.changeRowsBounds(rows.size, rows, lower, upper))

    def set_whole(self, columns: Ints) -> None:
        kinds = np.ones(columns.size, np.uint8)
        self._accepted(self._model.changeColsIntegrality(columns.size, columns, kinds))
        self._is_search |= columns.size > 0

    def set_objective(self, constant: float, maximize: bool) -> None:
        senses = self._library.ObjSense
        self._model.changeObjectiveOffset(constant)
        self._model.changeObjectiveSense(senses.kMaximize if maximize else senses.kMinimize)

    def set_names(self, columns: Sequence[str], rows: Sequence[str]) -> None:
        for column, name in enumerate(columns):
            self._model.passColName(column, name)
        for row, name in enumerate(rows):
            self._model.passRowName(row, name)

    def write(self, file: str) -> bool:
        """In the format that its suffix names. Returns whether HiGHS saw no fault."""
        return bool(self._model.writeModel(file).name != "kError")

    def set_basis(self, columns: Bools, rows: Bools) -> None:
        """These as basic. HiGHS makes more rows basic if they are too few."""
        basis, status = self._library.HighsBasis(), self._library.HighsBasisStatus
        statuses = np.array([status.kNonbasic, status.kBasic], object)
        basis.col_status, basis.row_status = (statuses[one * 1].tolist() for one in (columns, rows))
        basis.alien = True
        self._model.setBasis(basis)

    def forget_basis(self) -> None:
        self._model.clearSolver()

    def set_start(self, x: Floats) -> None:
        """A plan for the search among whole numbers to beat. HiGHS ignores one that is no plan."""
        self._model.setSolution(x.size, np.arange(x.size), x)

    def watch(
        self, on_plan: Callable[[Floats], None], should_stop: Callable[[float], bool]
    ) -> None:
        """Hear of each better plan in a search, and be asked now and then, with its bound.

        HiGHS does not ask during presolve, within an LP, or within its heuristics' own searches.
        """

        def ask(event: Any) -> None:
            event.data_in.user_interrupt = should_stop(float(event.data_out.mip_dual_bound))

        self._model.cbMipInterrupt.subscribe(ask)
        self._model.cbMipImprovingSolution.subscribe(
            lambda event: on_plan(np.array(event.data_out.mip_solution))
        )

    def run(self, clock: Clock) -> Status:
        clock.check_cancelled()
        # For an LP, HiGHS compares its limit with the time of all this model's runs together.
        # A search among whole numbers has a timer of its own, which starts at each run.
        spent = 0.0 if self._is_search else self._model.getRunTime()
        self.set_options(time_limit=spent + max(clock.remaining, 0.0))
        self._model.run()
        return _STATUSES.get(self._model.getModelStatus().name, Status.FAILED)

    def failure(self) -> SolverError:
        reason = self._model.modelStatusToString(self._model.getModelStatus())
        return SolverError(f"The solver stopped without an answer ({reason}).")

    @property
    def objective(self) -> float:
        return float(self._model.getObjectiveValue())

    @property
    def pivots(self) -> int:
        """Of the last run."""
        return max(0, int(self._model.getInfoValue("simplex_iteration_count")[1]))

    @property
    def bound(self) -> float:
        """Of the last search among whole numbers."""
        info = self._model.getInfo()
        return float(info.mip_dual_bound) if info.valid else -math.inf

    @property
    def solution(self) -> "RunSolution":
        return RunSolution(self._model.getSolution())

    @property
    def basic(self) -> tuple[Ints, Ints]:
        """The basic columns and the basic rows."""
        both = np.asarray(self._model.getBasicVariables()[1], np.intp)
        return both[both >= 0], -1 - both[both < 0]

    def _add_columns(
        self, cost: Floats, bounds: Bounds, starts: np.ndarray, rows: np.ndarray, values: Floats
    ) -> None:
        entries = values.size, starts, rows, values
        self._accepted(self._model.addCols(cost.size, cost, *bounds, *entries))

    def _accepted(self, status: Any) -> None:
        """HiGHS refuses a coefficient of 1e15 or more, and would then solve what is left."""
        if status.name == "kError":
            raise too_wide()


def too_wide() -> SolverError:
    return SolverError(
        "The figures span too many orders of magnitude for the solver. If a limit or a cost only "
        'stands for "no limit" or "never", leave it out.'
    )


class RunSolution:
    """A copy, whose parts become arrays only when they are asked for: each takes a while."""

    def __init__(self, solution: Any) -> None:
        self._solution = solution

    @property
    def exists(self) -> bool:
        return bool(self._solution.value_valid)

    def values(self) -> Floats:
        return _array(self._solution.col_value)

    def duals(self) -> Floats:
        return _array(self._solution.row_dual)

    def reduced(self) -> Floats:
        return _array(self._solution.col_dual)


def _array(values: list[float]) -> Floats:
    return np.fromiter(values, float, len(values))  # np.array would first look at every type


def release_workers() -> None:
    """As highspy does itself: on Windows, a thread that keeps HiGHS's workers cannot end."""
    if highspy := sys.modules.get("highspy"):
        highs = highspy.Highs
        getattr(highs, "resetThreadScheduler", highs.resetGlobalScheduler)(False)
