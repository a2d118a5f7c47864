"""Solve d-dimensional transportation problems and find the more-for-less paradox."""

from dtp_xl.api import read
from dtp_xl.core.model.parts import Charge, Cost, Limit, Margin, Stock
from dtp_xl.core.model.problem import Problem
from dtp_xl.core.paradox.result import Paradox
from dtp_xl.core.paradox.search import find_paradox
from dtp_xl.core.solution import Solution
from dtp_xl.core.solver import solve
from dtp_xl.errors import DtpError, InfeasibleError, InputError

__version__ = "0.3.0"

__all__ = [
    "Charge",
    "Cost",
    "DtpError",
    "InfeasibleError",
    "InputError",
    "Limit",
    "Margin",
    "Paradox",
    "Problem",
    "Solution",
    "Stock",
    "find_paradox",
    "read",
    "solve",
]
