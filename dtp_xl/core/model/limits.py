"""Rows that hold as they are stated: limits, and the balance of each hub."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Sparse


@dataclass(frozen=True, eq=False)
class LimitRows:
    """least <= matrix x <= most. A hub's row is what comes in minus what goes out.

    `label` names a row. It is a function because there can be one row for each of a million routes.
    """

    name: str
    label: Callable[[int], str]
    matrix: Sparse
    least: Floats
    most: Floats
    are_hubs: bool = False
    is_rule: bool = False  # stated as a part of a `Problem`, which makes sense without it too
    is_inner: bool = False  # it only ties columns together, and no report lists it
    if_used: bool = False
    counts: bool = False

    @property
    def size(self) -> int:
        return self.least.size

    @property
    def are_caps(self) -> bool:
        """Whether each row is the most that one route may carry, and no route has two."""
        matrix = self.matrix
        is_single = matrix.nnz == self.size and (np.diff(matrix.indptr) <= 1).all()
        is_plain = (matrix.data == 1).all() and (self.least == -np.inf).all()
        return bool(is_single and is_plain and (self.most >= 0).all() and matrix.sum(axis=1).all())

    def text(self, row: int) -> str:
        label = self.label(row)
        return f"{label} ({self.name})" if label and self.name else label or self.name

    def units(self, routes: int) -> Floats:
        """Per row, the power of two that brings its routes' weights near 1, as tolerances need."""
        if (np.abs(self.matrix.data) == 1).all():
            return np.ones(self.size)
        largest = np.zeros(self.size)
        end = self.matrix.indptr[routes]
        np.maximum.at(largest, self.matrix.indices[:end], np.abs(self.matrix.data[:end]))
        if (unused := largest == 0).any():
            rows, sizes = self.matrix.indices[end:], np.abs(self.matrix.data[end:])
            np.maximum.at(largest, rows[unused[rows]], sizes[unused[rows]])
        return np.exp2(np.rint(np.log2(np.where(largest > 0, largest, 1.0))))
