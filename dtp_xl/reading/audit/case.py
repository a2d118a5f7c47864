"""What the audit is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.problem import model_of
from dtp_xl.reading.result import Reading, Used
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.text import label_key
from dtp_xl.sheets.view import Cells, View


@dataclass(frozen=True, eq=False)
class AuditCase:
    book: Book
    views: Mapping[str, View]
    reading: Reading
    ignored: Sequence[Area] = ()  # by the user
    dropped: Sequence[Cells] = ()  # likewise, as rows of another scenario
    others: Sequence[Area] = ()  # the cells of other problems
    outranked: Sequence[Area] = ()  # costs that gave way to a Solver model
    closed: Sequence[float] = ()  # the figures that the user says close a route

    @cached_property
    def model(self) -> Model:
        return model_of(self.reading.problem)

    @cached_property
    def open_routes(self) -> Ints:
        """A line for each. Stock and shortages are columns too, but no routes."""
        ids = self.model.costs.open_ids()
        return self.model.costs.routes(ids[ids < self.model.route_count])

    def with_role(self, *roles: str) -> list[Used]:
        return [used for used in self.reading.used if used.role in roles]

    def line_of(self, k: int) -> Cells | None:
        """The first line of used labels that has nothing but this dimension's."""
        own = {label.casefold() for label in self.model.space.labels[k]}
        for line in (line for used in self.reading.used if k in used.over for line in used.labels):
            labels = {
                line.view.label(row, line.columns[0]).casefold() for row in line.rows[:50].tolist()
            }
            if labels - {""} and labels - {""} <= own:
                return line
        return None

    def cell_of(self, label: str) -> Area | None:
        """Where a label first stands among the used cells."""
        key = label_key(label)
        for line in (line for used in self.reading.used for line in used.labels):
            view, column = line.view, int(line.columns[0])
            firsts = np.unique(view.values[line.rows, column], return_index=True)[1]
            for row in line.rows[np.sort(firsts)].tolist():
                if view.key(row, column) == key:
                    return view.cell(row, column)
        return None


def named(used: Used) -> str:
    area = used.cells.area
    return f'"{used.name}" in {area}' if used.name else str(area)
