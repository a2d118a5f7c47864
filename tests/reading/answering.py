"""Answers questions as a user who knows the right cost would."""

import pytest

from dtp_xl.reading.question import QuestionError
from tests.sheets import optimum, selection_of


def is_reached(cost, sheets):
    """Whether one choice gives that cost. An answer without a question has to be right."""
    try:
        assert optimum(**sheets) == pytest.approx(cost)
    except QuestionError as question:
        return any(_gives(cost, sheets, choice.flags) for choice in question.choices)
    return True


def _gives(cost, sheets, flags):
    try:
        return optimum(**sheets, selection=selection_of(flags)) == pytest.approx(cost)
    except QuestionError:
        return False
