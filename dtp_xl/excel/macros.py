"""What the ribbon's buttons run."""

from functools import partial
from typing import Any

import xlwings as xw

from dtp_xl.core.by_hand.from_model import METHODS
from dtp_xl.excel import native, process
from dtp_xl.excel.host import ExcelHost
from dtp_xl.pipeline import Options
from dtp_xl.spreadsheet import commands

process.tame_exit_hooks()


def find_paradox(integer: bool = False, hold_capacity: bool = False) -> None:
    _press(commands.find_paradox, Options(integer=integer, hold_capacity=hold_capacity))


def solve(integer: bool = False) -> None:
    _press(commands.solve, Options(integer=integer))


def fill_plan(integer: bool = False) -> None:
    _press(commands.fill_plan, Options(integer=integer))


def by_hand(rule: int, integer: bool = False, hold_capacity: bool = False) -> None:
    """`rule` is the start's place in the ribbon's menu. Quotes might not survive the shell."""
    action = partial(commands.by_hand, METHODS[rule])
    _press(action, Options(integer=integer, hold_capacity=hold_capacity))


def new_problem() -> None:
    _press(commands.new_problem, Options())


def what_ifs() -> None:
    _press(commands.what_ifs, Options())


def _press(action: commands.Action, switches: Options) -> None:
    """Any failure becomes a plain message box."""
    workbook, message = _caller(), ""
    host = ExcelHost(workbook)
    try:
        with process.only_run():
            action(host, switches)
    except Exception as error:
        message = commands.explain_fault(host, error)
    try:
        workbook.app.status_bar = False
        if message:
            native.alert(workbook.app, message, is_fault=True)
    except Exception:  # Excel no longer answers
        if message:
            raise SystemExit(message) from None


def _caller() -> Any:
    try:
        return xw.Book.caller()
    except Exception as error:
        # With no Excel to show it in, the add-in shows what Python says on leaving.
        raise SystemExit(
            "dtp-xl could not reach the workbook. If a cell is being edited or a dialog is open, "
            "end that and try again. Otherwise run dtp-xl addin status in a terminal. The "
            f"details: {type(error).__name__}: {error}"
        ) from None
