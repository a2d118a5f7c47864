"""Follows the choices that are shown, as a user would."""

import math

from dtp_xl import DtpError, solve
from dtp_xl.reading.question import QuestionError, shown_and_others
from dtp_xl.reading.read import read_problem
from tests.sheets import selection_of

MOST_RUNS = 80


def outcome(book, flags=""):
    """The cost or None, the choices that are shown, and the reading or the error."""
    try:
        found = read_problem(book, selection_of(flags))
        cost, lists = solve(found.problem, found.integer).cost, []
    except QuestionError as question:
        found, cost, lists = question, None, [question.choices]
    except DtpError as error:
        return None, [], error
    lists += [finding.choices for finding in found.left_out]
    return cost, [one for own in lists for one in shown_and_others(own)[0]], found


def settle(book, cost, most=3):
    """The fewest choices that give this cost, and their reading."""
    paths = [[]]
    for count, path in enumerate(paths):
        assert count < MOST_RUNS
        own, choices, found = outcome(book, " ".join(choice.flags for choice in path))
        if own is not None and math.isclose(own, cost, rel_tol=1e-6):
            return path, found
        if own is not None and not path:
            assert found.left_out, f"{own} is wrong, and nothing is said"
        paths += [[*path, choice] for choice in choices[:4] if len(path) < most]
    raise AssertionError(f"no choice gives {cost}: {outcome(book)[2]}")
