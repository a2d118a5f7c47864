"""A problem together with where it came from and what was assumed about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dtp_xl.core.arrays import Route
from dtp_xl.core.model.problem import Problem
from dtp_xl.reading.corrections.rows import InputRow
from dtp_xl.sheets.areas import Area


@dataclass(frozen=True)
class Source:
    """The cells that were taken for one thing, such as "Costs"."""

    what: str
    areas: Sequence[Area]


@dataclass(frozen=True, eq=False)
class PlanCells:
    """Where the workbook keeps a plan. `others` are the further columns' cells, with signs.

    `guessed` are tables that hold something, and only look like a plan.
    """

    all: Sequence[Area]
    routes: dict[Area, Route]
    others: Sequence[tuple[Area, int]] = ()
    switches: Sequence[Area] = ()
    guessed: Sequence[Area] = ()


@dataclass(frozen=True, eq=False)
class Reading:
    problem: Problem
    layout: str
    sources: list[Source]  # the costs come first
    notes: list[str]
    integer: bool = False
    plan: dict[Route, float] | None = None  # the amounts that the workbook holds now
    plan_rest: Sequence[float] = ()  # likewise a Solver model's other cells, then its yes/no cells
    dimension_names: Sequence[str] = ()  # in the order of its tables, and not the Problem's
    plan_cost: float | None = None  # if its routes alone do not tell, as parallel ones do not
    find_plan_cells: Callable[[], PlanCells | None] = field(default=lambda: None)
    inputs: Sequence[InputRow] = ()
    flagged: Sequence[tuple[Area, str]] = ()  # the roles that flags gave
    grid_axes: tuple[int, int] = (0, 1)  # the dimensions down and across the user's grid

    @cached_property
    def plan_cells(self) -> PlanCells | None:
        return self.find_plan_cells()
