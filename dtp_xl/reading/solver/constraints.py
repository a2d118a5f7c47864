"""Reads the constraints that Solver's names point to, as rows of a linear model."""

from dataclasses import dataclass, replace

from dtp_xl.reading import words
from dtp_xl.reading.solver import saved_values
from dtp_xl.reading.solver.cell_reader import CellReader
from dtp_xl.reading.solver.linear_model import (
    Constraints,
    NotShippingError,
    Row,
    bounded,
    cell_error,
)
from dtp_xl.reading.solver.names import BINARY, INTEGER, MOST_PLAN_CELLS, SENSES, UnusableError
from dtp_xl.reading.solver.parser import FormulaError
from dtp_xl.reading.solver.surroundings import Surroundings
from dtp_xl.reading.solver.terms import Expression
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import OPPOSITE
from dtp_xl.sheets.view import Content

# A capacity is left out, since a lane has one too.
_SURELY_AMOUNTS = {"demand": words.DEMAND, "supply": words.SUPPLY}


@dataclass(frozen=True, eq=False)
class ReadConstraints:
    constraints: Constraints
    stale: list[str]  # why some could not be read
    idle: list[Area]  # those that hold whatever the plan is


class ConstraintReader:
    def __init__(self, cells: CellReader) -> None:
        self._cells, self._model, self._evaluator = cells, cells.model, cells.evaluator()
        self._idle: list[Area] = []
        self._around = Surroundings(cells.model.views, cells.places)

    def read(self) -> ReadConstraints:
        model, places = self._model, self._cells.places
        rows: list[Row] = []
        whole: dict[int, set[int]] = {INTEGER: set(), BINARY: set()}
        stale = []
        for number, relation in model.relations.items():
            left, right = (model.text(f"solver_{side}{number}") for side in ("lhs", "rhs"))
            areas = model.book.areas(left, model.sheet)
            lost = relation in SENSES and (not right or "#REF" in right)
            if not areas or relation is None or lost:
                stale.append(f"its constraint {number} points to cells that no longer exist")
            elif relation in SENSES:
                try:
                    rows += self._rows(areas, SENSES[relation], right, number)
                except UnusableError as error:
                    stale.append(str(error))
            elif relation in whole:
                inside = (area.overlap(part) for area in areas for part in model.plan)
                whole[relation] |= {places[c] for area in inside if area for c in area.cells()}
            else:
                raise cell_error(
                    areas[0],
                    f'Solver\'s constraint on {areas[0]} is "all different", which is not linear. '
                    "dtp-xl solves only linear models.",
                    NotShippingError,
                )
        constraints = Constraints(
            model.plan,
            self._cells.columns,
            rows,
            frozenset(whole[INTEGER] | whole[BINARY]),
            frozenset(whole[BINARY]),
            may_be_negative=model.text("solver_neg") == "2",
        )
        return ReadConstraints(constraints, stale, self._idle)

    def _rows(self, areas: list[Area], sense: str, right: str, family: int) -> list[Row]:
        if sum(area.size for area in areas) > MOST_PLAN_CELLS:
            raise UnusableError(f"its constraint on {areas[0]} has over {MOST_PLAN_CELLS:,} cells")
        model, cells = self._model, [cell for area in areas for cell in area.cells()]
        others = model.book.areas(right, model.sheet)
        other_cells = [c for area in others or [] if area.size <= len(cells) for c in area.cells()]
        if others and len(other_cells) not in (1, len(cells)):
            raise UnusableError(f"the two sides of its constraint on {areas[0]} differ in size")
        rows = []
        for place, cell in enumerate(cells):
            other = other_cells[place % len(other_cells)] if others else None
            sides: list[Area | str] = [cell, other or right.strip('"')]
            if self._cells.values_only and cell not in self._cells.places:
                found, formula = saved_values.line_total(model, [cell, other or cell])
                sides[found != cell] = formula
            try:
                terms = [self._side(side, place) for side in sides]
                if (row := self._row(terms, sense, cell, other)) is not None:
                    rows.append(replace(row, family=family))
            except FormulaError as error:
                if "#REF" in str(error) or "it holds #" in str(error):
                    raise UnusableError(f"the formula in {cell} has lost its cells") from None
                raise error.refusal(f"Solver's constraint in {cell}", cell) from None
        amounts = [row.amount for row in rows if row.amount]
        captions = (
            [self._around.caption(amounts), self._around.above(min(amounts))] if amounts else []
        )
        kinds = (
            kind
            for kind, vocabulary in _SURELY_AMOUNTS.items()
            if any(words.mentions(caption, vocabulary) for caption in captions)
        )
        kind = next(kinds, "")
        return [replace(row, captioned=kind) for row in rows] if kind else rows

    def _side(self, side: Area | str, place: int) -> Expression:
        terms = self._evaluator.evaluate(side, self._cells.home)
        return terms[place % len(terms)]

    def _row(
        self, sides: list[Expression], sense: str, cell: Area, other: Area | None
    ) -> Row | None:
        evaluator, cells = self._evaluator, self._cells
        constant = not sides[0].weights and not sides[1].weights
        if constant and all(side.cell and cells.role(side.cell) == Content.BLANK for side in sides):
            return None
        if constant and "#REF" in evaluator.formula(cell):
            raise UnusableError(f"its constraint on {cell} does not depend on the plan")
        if (
            not sides[0].weights and sides[1].weights and other is not None
        ):  # the data is on the left
            sides, sense, cell, other = sides[::-1], OPPOSITE[sense], other, cell
        summed = "SUMIF" in evaluator.formula(cell).upper()
        if constant and not summed and any(evaluator.arithmetic.is_word(side) for side in sides):
            self._idle.append(cell)
            return None
        left, right = (evaluator.arithmetic.plain(side) for side in sides)
        weights = dict(left.weights)
        for column, weight in right.weights.items():
            weights[column] = weights.get(column, 0.0) - weight
        weights = {column: weight for column, weight in weights.items() if weight}
        blank = sides[1].cell is not None and cells.role(sides[1].cell) == Content.BLANK
        if blank and cell not in cells.places and min(weights.values(), default=0) > 0:
            cells.read(sides[1].cell or cell, "amount")  # a plain total of nothing is a slip
        amount = right.constant - left.constant
        if weights:
            row = bounded(weights, sense, amount + 0.0, cell)
            label = evaluator.criterion(cell) or evaluator.criterion(other or cell)
            return replace(row, amount=other, label=label)
        missed = (amount < 0 and sense != ">=") or (amount > 0 and sense != "<=")
        if missed and constant and not summed:
            raise UnusableError(f"its constraint on {cell} does not depend on the plan")
        if missed:
            raise cell_error(
                cell,
                f"Solver's constraint on {cell} adds up no routes, so it cannot be met. Check its "
                "label and its formula.",
            )
        self._idle += [cell] * (constant and not summed)
        return None
