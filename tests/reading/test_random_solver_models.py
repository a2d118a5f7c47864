"""Seeded problems with every mix of parts, written as Solver models and read back."""

import re

import numpy as np
import pytest
from pytest import approx

from dtp_xl import find_paradox
from tests.core.test_mixed_parts import held_bounds
from tests.mixed import mixed_case
from tests.reading.solver_writer import SolverSheet
from tests.sheets import read, seeds


def plan_in_the_cases_order(sheet, problem, solution):
    """The amounts by their labels; parallel routes share theirs, which no margin can tell."""
    plan = np.zeros(len(sheet.case.routes))
    names = [[sheet.labels[k][item] for k, item in enumerate(route)] for route in sheet.case.routes]
    for route, amount in zip(solution.routes, solution.amounts, strict=True):
        found = [re.findall(r"\w+", problem.labels[k][item]) for k, item in enumerate(route)]
        words = {word for own in found for word in own}
        fits = [own[0] in found[0] and own[1] in found[1] and set(own) <= words for own in names]
        plan[fits.index(True)] += amount
    return plan


def could_be_a_margin(case, limit):
    if limit.weights is None:
        return limit.over not in (None, (0, 1))
    return any(len(set(limit.weights[line > 0]) - {0}) == 1 for _, line in case.groups(limit.over))


@pytest.mark.parametrize("seed", seeds(256))
def test_a_model_is_solved_as_written_and_labelled_from_its_sheet(seed):
    case = mixed_case(seed)
    case.margins = [type(m)(m.over, m.amounts, m.sense) for m in case.margins]
    sheet = SolverSheet(case, seed)
    reading = read(sheet.rows(), names=sheet.names)
    found = find_paradox(reading.problem, max_steps=3)
    assert found.baseline.cost == approx(case.optimum(case.stated_bounds()))
    assert sum(found.baseline.terms.values()) == approx(found.baseline.cost)
    assert not any("Left out" in note for note in found.notes)
    # A limit on a sum that could itself be a margin can be read either way.
    if not any(could_be_a_margin(case, limit) for limit in case.limits):
        today = plan_in_the_cases_order(sheet, reading.problem, found.baseline)
        twins = len(np.unique(case.routes, axis=0)) < len(case.routes)
        if not (twins and any(charge.over is None for charge in case.charges)):
            best = case.optimum(held_bounds(case, today, raised=True), today)
            assert found.best.cost == approx(best)
