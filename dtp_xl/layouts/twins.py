"""Tells the costs from grids that look just like them: the plan, and cost times plan."""

import itertools

import numpy as np

from dtp_xl.layouts.draft import Draft
from dtp_xl.layouts.lines import sums_its_row
from dtp_xl.layouts.tables import REACH
from dtp_xl.reading import words
from dtp_xl.reading.words import mentions
from dtp_xl.sheets.areas import areas_in_formula
from dtp_xl.sheets.view import Cells, Role

SURELY_NOT_COSTS = 2.0


def doubt(cells: Cells, captions: list[str], lookalikes: list[Cells]) -> float:
    """How unlike unit costs a grid is. Structure counts for 2 or more, a caption for less."""
    numbers = cells.numbers
    if not numbers.any() and not (cells.roles == Role.MARK).all():
        return 5.0
    score = 3.0 * _is_product(cells, lookalikes)
    score += 2.0 * (_has_sums(cells) or _has_sums(cells.across))
    score += 1.5 * bool(numbers.min() == numbers.max())
    score += 0.75 * bool(
        2 * ((cells.roles == Role.NUMBER) & (numbers == 0)).sum() >= numbers.size - 1
    )
    for caption in captions[:3]:
        costs, plan = mentions(caption, words.COST), mentions(caption, words.PLAN)
        if costs or plan or mentions(caption, words.DISTANCE | words.SUPPLY | words.MAXIMUM):
            per_unit = mentions(caption, frozenset({"per", "unit"}))
            total = mentions(caption, words.TOTAL)
            return score + (0.6 if not costs else -0.3 + 0.2 * (plan + total - per_unit))
    return score


def meets_margins(draft: Draft, cells: Cells) -> bool:
    """Whether the grid's totals equal the margins on one side and stay within the other's."""
    if len(draft.margins) != 2 or any(margin.faults for margin in draft.margins):
        return False
    use = cells.numbers.sum(axis=1), cells.numbers.sum(axis=0)
    amounts = [margin.amounts.numbers[:, 0] for margin in draft.margins]
    if [part.size for part in use] != [part.size for part in amounts]:
        return False
    pairs = list(zip(use, amounts, strict=True))
    within = all((used <= amount * (1 + 1e-9)).all() for used, amount in pairs)
    return within and any(np.allclose(used, amount) for used, amount in pairs)


def _has_sums(cells: Cells) -> bool:
    view, last, rows = cells.view, int(cells.columns.max()), cells.rows
    own = {int(cells.columns.min()), last}
    for column in range(last + 1, min(view.width, last + REACH + 3)):
        formula = view.formula(rows[0], column).upper()
        if "SUM(" in formula and sums_its_row(view, rows[0], column, own):
            return True
        if view.roles[rows[0], column] == Role.SENSE and column > last + 1:
            return bool(np.allclose(view.numbers[rows, column - 1], cells.numbers.sum(axis=1)))
    return False


def _is_product(cells: Cells, lookalikes: list[Cells]) -> bool:
    others = [other for other in lookalikes if other.area != cells.area][:8]
    formula = cells.view.formula(cells.rows[0], cells.columns[0])
    drawn_on = areas_in_formula(formula, cells.view.sheet.name) if "*" in formula else []
    factors = [other for other in others if any(other.area.overlap(area) for area in drawn_on)]
    if len(factors) > 1:
        return True
    same = [other.numbers for other in others if other.numbers.shape == cells.numbers.shape]
    return any(
        np.allclose(first * second, cells.numbers)
        and not (first == 1).all()
        and not (second == 1).all()
        for first, second in itertools.combinations(same, 2)
        if not np.array_equal(first * second, first) and not np.array_equal(first * second, second)
    )
