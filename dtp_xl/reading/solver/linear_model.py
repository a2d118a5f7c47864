"""A sheet's model as plain linear algebra, before anything in it is taken for a shipment."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

from dtp_xl.core.arrays import Floats
from dtp_xl.errors import InputError
from dtp_xl.sheets.areas import Area


class NotShippingError(InputError):
    """The model is of something else, or is not linear. Other problems in the workbook stand."""


def cell_error(cell: Area, text: str, kind: type[InputError] = InputError) -> InputError:
    return kind(text, (cell.sheet, cell.a1))


@dataclass(frozen=True, eq=False)
class Row:
    """lower <= the sum of weight × plan cell <= upper. `exact` tells "= 5" from ">= 5 and <= 5"."""

    weights: dict[int, float]
    lower: float
    upper: float
    exact: bool
    cell: Area
    amount: Area | None = None
    family: int = 0  # rows that were stated together
    label: str = ""
    captioned: str = ""  # "supply" or "demand", if its amount is headed as one
    ceiling: float = math.inf  # a second, looser "at most" on the same sum
    divisor: float = 1.0  # by which it has been divided since it was stated

    @cached_property
    def columns(self) -> frozenset[int]:
        return frozenset(self.weights)

    def divided(self, by: float) -> "Row":
        if by == 1:
            return self
        lower, upper = sorted((self.lower / by + 0.0, self.upper / by + 0.0))
        weights = {column: weight / by for column, weight in self.weights.items()}
        ceiling = self.ceiling / by if by > 0 else math.inf
        return replace(
            self,
            weights=weights,
            lower=lower,
            upper=upper,
            ceiling=ceiling,
            divisor=self.divisor * by,
        )


def bounded(weights: dict[int, float], sense: str, amount: float, cell: Area) -> Row:
    lower, upper = -math.inf if sense == "<=" else amount, math.inf if sense == ">=" else amount
    return Row(weights, lower, upper, sense == "=", cell)


@dataclass(frozen=True)
class Surplus:
    """What is left of the sum of some plan cells."""

    columns: frozenset[int]
    taken: float


@dataclass(frozen=True, eq=False)
class Constraints:
    """Columns are places in `cells`."""

    areas: list[Area]
    cells: list[Area]
    rows: list[Row]
    whole: frozenset[int] = frozenset()
    binary: frozenset[int] = frozenset()
    may_be_negative: bool = False  # Solver's option that keeps cells at 0 or more is off
    worked_out: dict[int, Surplus] = field(default_factory=dict)  # columns that are no plan cells


@dataclass(frozen=True, eq=False)
class ObjectivePart:
    """A named piece of the objective."""

    name: str
    weights: dict[int, float]
    constant: float


@dataclass(frozen=True, eq=False)
class Objective:
    costs: Floats  # per plan cell; inf closes it
    maximize: bool
    constant: float = 0.0
    parts: list[ObjectivePart] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)  # the cells that hold the costs
    notes: list[str] = field(default_factory=list)
