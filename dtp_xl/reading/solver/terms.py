"""What a formula's parts evaluate to: arrays of linear expressions in the plan's cells."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

from dtp_xl.reading.solver.parser import FormulaError
from dtp_xl.sheets.areas import Area


@dataclass(frozen=True)
class Expression:
    """constant + the sum of weight × plan cell. A cell of data stays unread until it is used."""

    constant: float = 0.0
    weights: dict[int, float] = field(default_factory=dict)
    cell: Area | None = None
    text: str | None = None


Array: TypeAlias = list[list[Expression]]


def scaled(term: Expression, factor: float) -> Expression:
    weights = {variable: weight * factor for variable, weight in term.weights.items()}
    return Expression(term.constant * factor if term.constant else 0.0, weights)


def flat(*arrays: Array) -> list[Expression]:
    return [term for array in arrays for row in array for term in row]


def varies(array: Array) -> bool:
    return any(term.weights for row in array for term in row)


def each(combine: Callable[..., Expression], *arrays: Array) -> Array:
    """Cell by cell; a single row or column is repeated, as in an array formula."""
    height, width = max(len(side) for side in arrays), max(len(side[0]) for side in arrays)
    if any(len(side) not in (1, height) or len(side[0]) not in (1, width) for side in arrays):
        raise FormulaError("its ranges differ in size")
    return [
        [combine(*(side[i % len(side)][j % len(side[0])] for side in arrays)) for j in range(width)]
        for i in range(height)
    ]
