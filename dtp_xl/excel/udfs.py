"""The worksheet formulas, as xlwings calls them."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar

import xlwings as xw
from xlwings import conversion

from dtp_xl.excel import process
from dtp_xl.excel.live.reference import as_argument
from dtp_xl.report.page import Rows
from dtp_xl.spreadsheet.catalog import CATEGORY, DESCRIPTIONS, MORE_HELP, PROBLEM_HELP
from dtp_xl.spreadsheet.formulas import Dialect, evaluate

F = TypeVar("F", bound=Callable[..., object])

EXCEL = Dialect(", ", str, "Ctrl+Alt+F9")

process.tame_exit_hooks()


class RangeOrValue:
    """An xlwings converter that keeps a range as a range, so that an error can name its cell."""

    @staticmethod
    def reader(options: dict[str, Any]) -> Callable[[Any], None]:
        def read(context: Any) -> None:
            plain = {name: value for name, value in options.items() if name != "convert"}
            given = context.range is not None
            context.value = context.range if given else conversion.read(None, context.value, plain)

        return read


def _formula(function: F) -> F:
    function.__doc__ = DESCRIPTIONS[function.__name__]
    for argument, text in (("problem", PROBLEM_HELP), ("more", MORE_HELP)):
        function = xw.arg(argument, RangeOrValue, ndim=2, err_to_str=True, doc=text)(function)
    function = xw.func(category=CATEGORY)(xw.ret(list)(function))
    return function


@_formula
def DTP_SOLVE(problem: Any, *more: Any) -> Rows | float | str:  # noqa: N802
    return _evaluate("DTP_SOLVE", problem, *more)


@_formula
def DTP_COST(problem: Any, *more: Any) -> Rows | float | str:  # noqa: N802
    return _evaluate("DTP_COST", problem, *more)


@_formula
def DTP_DUALS(problem: Any, *more: Any) -> Rows | float | str:  # noqa: N802
    return _evaluate("DTP_DUALS", problem, *more)


@_formula
def DTP_PARADOX(problem: Any, *more: Any) -> Rows | float | str:  # noqa: N802
    return _evaluate("DTP_PARADOX", problem, *more)


@_formula
def DTP_STEPS(problem: Any, *more: Any) -> Rows | float | str:  # noqa: N802
    return _evaluate("DTP_STEPS", problem, *more)


def _evaluate(name: str, *arguments: Any) -> Rows | float | str:
    result = evaluate(name, map(as_argument, arguments), EXCEL)
    if result.depends_on_formats:  # then the next calculation of anything brings it up to date
        cells = next(one for one in arguments if isinstance(one, xw.Range))
        with contextlib.suppress(Exception):  # the result says which keys to press
            cells.sheet.book.app.api.Volatile(True)
    return result.value
