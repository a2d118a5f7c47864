"""A problem together with where it came from and what was assumed about it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dtp_xl.core.arrays import Route
from dtp_xl.core.model.problem import Problem
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.question import Finding
from dtp_xl.reading.selection import Selection, Statement
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.reading.units.unit import Unit
from dtp_xl.recipe.located import Located
from dtp_xl.recipe.recipe import Recipe
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.view import Cells


@dataclass(frozen=True)
class Source:
    """The cells that were taken for one thing, such as "Costs".

    `what` is a key in the JSON, and `title` says it in the user's words, where those differ.
    """

    what: str
    areas: Sequence[Area]
    title: str = ""
    over: tuple[int, ...] = ()  # the Problem's dimensions, if the cells are a margin's amounts


@dataclass(frozen=True, eq=False)
class Used:
    """Cells that went into the problem, as the audit is told of them."""

    role: str
    cells: Cells
    labels: Sequence[Cells] = ()  # and signs
    caption: str = ""  # its own header or corner
    title: str = ""
    name: str = ""  # the more telling of the two
    over: Sequence[int] = ()  # the Problem's dimensions
    is_given: bool = False  # the user gave it its role, or wrote "Plan" over it
    is_multiplied: bool = False  # by a factor that the user gave
    kind: Quantity | None = None
    unit: Unit | None = None  # if it was converted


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
    sizes: Mapping[Area, float] = field(default_factory=dict)  # of a cell's unit, in the problem's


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
    flagged: Sequence[Statement] = ()  # what flags said, for a rerun
    used: Sequence[Used] = ()  # a Solver model has only its `sources`
    left_out: Sequence[Finding] = ()
    unit: Unit = field(default_factory=Unit)  # its `count` is that of the measure in one amount
    scenarios: Sequence[tuple[str, "Reading"]] = ()  # each with its name; this one is the first
    demand: int | None = None  # the family of margins that customers ask for, if that is known
    grid_axes: tuple[int, int] = (0, 1)  # the dimensions down and across the user's grid
    ends: tuple[int, int] = (0, 1)  # the dimensions of the sources and of the destinations
    nouns: tuple[str, str] = ("", "")  # what their lists call them, such as "Plant" and "Store"
    located: Located | None = None  # a Solver model has none
    recipe: Callable[[], Recipe] | None = None  # writes down what was read
    book: Book = field(default_factory=lambda: Book([]))  # in which a what-if finds its lists
    selection: Selection = field(default_factory=Selection)  # with the Inputs sheet's choices
    spellings: Mapping[str, object] = field(default_factory=dict)  # other ones, each with ours

    @cached_property
    def plan_cells(self) -> PlanCells | None:
        return self.find_plan_cells()
