"""A linear program written out in full: a column per route, and a row of ones per item."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.errors import InputError
from dtp_xl.reading import words
from dtp_xl.reading.result import Reading
from dtp_xl.reading.solver.linear_model import Constraints, Objective, bounded
from dtp_xl.reading.solver.structure import find_structure
from dtp_xl.reading.solver.translate import Translation
from dtp_xl.sheets.areas import Area, joined
from dtp_xl.sheets.values import ValueReader, cell_list
from dtp_xl.sheets.view import Cells, Content, View


class FlatModel:
    def __init__(self, ones: Cells, signs: Cells, decimal_mark: str | None) -> None:
        self.ones, self.signs, self.view = ones, signs, ones.view
        self.sheet, self._decimal_mark = ones.view.sheet.name, decimal_mark

    @property
    def area(self) -> Area:
        return self.ones.area.union(self.signs.area)

    def read(self, maximize: bool) -> Reading:
        view, ones = self.view, self.ones
        for column in np.setdiff1d(np.arange(ones.columns[0], ones.columns[-1]), ones.columns):
            if (line := Cells.line(view, ones.rows, column)).roles.any():
                raise InputError(
                    f"{line.area} is no column of a route, which has a 1 in one row for each "
                    "dimension and nothing else. Mend it, or delete it.",
                    (self.sheet, line.area.a1),
                )
        amounts = replace(self.signs, columns=self.signs.columns + 1)
        costs, caption = self._cost_row()
        reader = ValueReader([costs, amounts], self._decimal_mark)
        prices, limits = reader.read(costs, "cost")[0], reader.read(amounts, "amount")[:, 0]
        senses, notes = reader.senses(amounts, self.signs), reader.finish()
        sums = []
        for row, members in enumerate(ones.numbers):
            routes = dict.fromkeys(np.flatnonzero(members).tolist(), 1.0)
            one = bounded(routes, senses[row] or "=", limits[row], ones.cell(row))
            sums.append(replace(one, amount=amounts.cell(row)))
        maximize = maximize or words.mentions(caption, words.MAXIMIZE | words.MAXIMUM)
        cells = [costs.cell(0, column) for column in range(costs.columns.size)]
        constraints = Constraints(joined(cells), cells, sums)
        translation = Translation({view.sheet.name: view}, constraints, find_structure(constraints))
        objective = Objective(prices, maximize, areas=[costs.area], notes=notes)
        return replace(
            translation.reading(objective, "linear program"),
            plan=None,
            find_plan_cells=lambda: None,
        )

    def _cost_row(self) -> tuple[Cells, str]:
        """The one row near the constraints that has a figure for each route and is no plan."""
        view, ones = self.view, self.ones
        nearby = range(max(1, ones.rows[0] - 10), min(view.height, ones.rows[-1] + 11))
        limits = replace(self.signs, columns=self.signs.columns + 1).numbers[:, 0]
        found = []
        for row in (row for row in nearby if row not in ones.rows):
            line = replace(ones, rows=np.array([row]))
            caption = " ".join(view.label(row, column) for column in range(ones.columns[0]))
            numbers = line.numbers[0]
            if 2 * (line.roles == Content.NUMBER).sum() > numbers.size and np.ptp(numbers):
                is_plan = 2 * np.isclose(ones.numbers @ numbers, limits).sum() >= limits.size
                named = words.mentions(
                    caption, words.COST | words.MINIMUM | {"objective", "minimize"}
                )
                found.append(((not named, is_plan), line, caption))
        best = [one for one in found if one[0] == min(rank for rank, _, _ in found)]
        if len(best) != 1 or all(best[0][0]):
            rows = (
                f"It could be {cell_list([one[1].area for one in best])}. " if len(best) > 1 else ""
            )
            raise InputError(
                f"Found constraints in {self.area}, but not their row of costs. {rows}"
                'Write "Cost" to the left of it.',
                (self.sheet, self.area.a1),
            )
        return best[0][1:]


def flat_models(views: dict[str, View], decimal_mark: str | None) -> list[FlatModel]:
    found = []
    for view in views.values():
        is_sign = view.roles == Content.SENSE
        for column in np.flatnonzero(is_sign.sum(axis=0) >= 4).tolist():
            rows = np.flatnonzero(is_sign[:, column])
            if (columns := _route_columns(view, rows, column)).size >= 4:
                signs = Cells.line(view, rows, column)
                found.append(FlatModel(Cells(view, rows, columns), signs, decimal_mark))
    return found


def _route_columns(view: View, rows: Ints, sign_column: int) -> Ints:
    """The columns of only ones and zeros, if each has the same two or more ones."""
    cells = Cells(view, rows, np.arange(sign_column))
    numbers, roles = cells.numbers, cells.roles
    ones = (numbers == 1).sum(axis=0)
    plain = (((numbers == 0) | (numbers == 1)) & (roles <= Content.NUMBER)).all(axis=0)
    columns = np.flatnonzero(plain & (ones > 0) & (ones < rows.size))
    columns = np.array(
        [c for c in columns.tolist() if "SUM" not in view.formula(rows[0], c).upper()], np.intp
    )
    regular = columns.size and ones[columns].min() == ones[columns].max() > 1
    others = np.flatnonzero(~plain & (roles == Content.NUMBER).any(axis=0))
    return columns if regular and others.size <= 2 else columns[:0]
