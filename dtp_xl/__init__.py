"""Solve d-dimensional transportation problems and find the more-for-less paradox."""

from dtp_xl.core.model.problem import Problem
from dtp_xl.core.paradox.search import Paradox, find_paradox
from dtp_xl.core.solution import Solution
from dtp_xl.core.solver import solve
from dtp_xl.errors import DtpError, InfeasibleError, InputError

__all__ = [
    "DtpError",
    "InfeasibleError",
    "InputError",
    "Paradox",
    "Problem",
    "Solution",
    "find_paradox",
    "solve",
]
