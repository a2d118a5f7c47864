"""A model while it is being put together. Each rule adds its columns, rows and terms."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, Sparse, sparse, widened
from dtp_xl.core.model.build import RouteBuilder
from dtp_xl.core.model.columns import ColumnKind, Columns, on_columns
from dtp_xl.core.model.costs import RouteCosts, extended
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import Family
from dtp_xl.core.model.model import ObjectiveTerm


@dataclass(eq=False)
class PartialModel:
    """A matrix here is as wide as the columns were when it was made.

    `sign` turns a cost into what the user sees. `balances` are the hubs and their like.
    """

    builder: RouteBuilder
    sign: int
    families: list[Family]
    terms: list[ObjectiveTerm]
    balances: list[LimitRows] = field(default_factory=list)
    limits: list[LimitRows] = field(default_factory=list)
    columns: list[Columns] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    opening: float = 0.0  # all stock at the start
    _values: list[Floats] = field(default_factory=list)

    @property
    def width(self) -> int:
        return self.builder.costs.values.size + sum(part.size for part in self._values)

    def add_columns(
        self,
        kind: ColumnKind,
        name: str,
        label: Callable[[int], str],
        costs: Floats,
        rows: Ints | None = None,
        loads: Floats | None = None,
    ) -> Ints:
        ids = self.width + np.arange(costs.size)
        if ids.size:
            self.columns.append(Columns(kind, name, ids, label, rows, loads))
            self._values.append(costs)
        return ids

    def add_term(self, name: str, ids: Ints, costs: Floats, is_held: bool = False) -> None:
        """For neighbouring columns."""
        if ids.size:
            per_unit = on_columns(int(ids[0]), self.sign * costs)
            self.terms.append(ObjectiveTerm(name, per_unit, is_held=is_held))

    def matrix_of(self, family: Family) -> Sparse:
        if family.matrix is not None:
            return widened(family.matrix, self.width)
        rows = self.builder.costs.keys(family.over)
        return sparse(1.0, rows, np.arange(rows.size), (family.size, self.width))

    def costs(self) -> RouteCosts:
        own = self.builder.costs
        return extended(own, np.concatenate(self._values)) if self._values else own
