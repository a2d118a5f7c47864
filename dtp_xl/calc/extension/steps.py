"""Does to the document what the child has asked for. Each step is a name and its arguments."""

from __future__ import annotations

from typing import Any, Callable

from .charts import draw_chart
from .office import cells_at
from .pages import write_page


def take_steps(document: Any, steps: list[Any], title: str) -> None:
    changes = [step for step in steps if step[0] != "go_to"]
    if changes:
        _change(document, changes, title)
    for name, *arguments in steps:
        if name == "go_to":
            _go_to(document, *arguments)


def _change(document: Any, steps: list[Any], title: str) -> None:
    """Nothing is calculated or drawn meanwhile."""
    was_automatic = document.isAutomaticCalculationEnabled()
    document.UndoManager.enterUndoContext(title)
    document.enableAutomaticCalculation(False)
    document.lockControllers()
    try:  # contextlib fails on LibreOffice's exceptions, which take no traceback
        for name, *arguments in steps:
            _CHANGES[name](document, *arguments)
    finally:
        document.unlockControllers()
        document.enableAutomaticCalculation(was_automatic)
        document.UndoManager.leaveUndoContext()
        # Calc would undo a page's formats and not its values, which leaves a wrong result.
        if any(name != "write_value" for name, *_ in steps):
            document.UndoManager.clear()


def _write_value(document: Any, sheet: str, box: list[int], value: str | float) -> None:
    cell = cells_at(document.Sheets.getByName(sheet), box).getCellByPosition(0, 0)
    if isinstance(value, str):
        cell.String = value
    else:
        cell.Value = value


def _copy_sheet(document: Any, name: str, new_name: str) -> None:
    place = document.Sheets.getByName(name).RangeAddress.Sheet
    document.Sheets.copyByName(name, new_name, place + 1)


def _delete_sheet(document: Any, name: str) -> None:
    document.Sheets.removeByName(name)


def _delete_drawing(document: Any, sheet: str, place: int) -> None:
    page = document.Sheets.getByName(sheet).DrawPage
    page.remove(page.getByIndex(place))


def _go_to(document: Any, sheet: str, address: str | None) -> None:
    if not document.Sheets.hasByName(sheet) or not document.Sheets.getByName(sheet).IsVisible:
        return
    own, view = document.Sheets.getByName(sheet), document.CurrentController
    view.setActiveSheet(own)
    if address:
        view.select(own.getCellRangeByName(address))
        if ":" not in address:  # the cursor stays, without a selection around it
            view.select(document.createInstance("com.sun.star.sheet.SheetCellRanges"))


_CHANGES: dict[str, Callable[..., None]] = {
    "write_page": write_page,
    "write_value": _write_value,
    "copy_sheet": _copy_sheet,
    "delete_sheet": _delete_sheet,
    "draw_chart": draw_chart,
    "delete_drawing": _delete_drawing,
}
