"""One press of a command: the child gets a copy of the document, and says what to do to it."""

from __future__ import annotations

import base64
from typing import Any

from . import dialogs
from .child import Child, ChildError
from .office import box_of, items_of, named_values, run_own_command, service
from .progress import with_progress
from .steps import take_steps


def press(child: Child, frame: Any, command: str, switches: dict[str, bool]) -> None:
    window = frame.ContainerWindow
    try:
        while _once(child, frame, command, switches):
            pass
    except ChildError as error:
        dialogs.tell(window, str(error), is_fault=True)
    except Exception as error:
        dialogs.tell(
            window,
            "dtp-xl could not finish. If a cell is being edited, or the document is protected or "
            f"shared, end that and try again. The details: {type(error).__name__}: {error}",
            is_fault=True,
        )


def _once(child: Child, frame: Any, command: str, switches: dict[str, bool]) -> bool:
    """Whether a question was answered, so that the command can go on."""
    document, window = frame.Controller.Model, frame.ContainerWindow
    run_own_command(document, "AcceptFormula")  # a cell may still be in the middle of an edit
    request = {"command": command, "switches": switches, "document": _described(document)}
    reply = with_progress(child, request, window)
    if reply is None:
        return False
    take_steps(document, reply["steps"], reply["title"])
    if reply["message"]:
        dialogs.tell(window, reply["message"], reply["is_fault"])
    if question := reply["question"]:
        texts = [choice["text"] for choice in question["choices"]]
        place = dialogs.choose(window, question["text"], texts, question["otherwise"])
        if place is not None:
            take_steps(document, question["choices"][place]["steps"], reply["title"])
            return True
    return False


def _described(document: Any) -> dict[str, Any]:
    view = document.CurrentController
    active = view.ActiveSheet.RangeAddress.Sheet
    sheets = [sheet for sheet in items_of(document.Sheets) if not sheet.getIsScenario()]
    return {
        "xlsx": base64.b64encode(_as_xlsx(document)).decode(),
        "sheets": [_sheet(sheet) for sheet in sheets],
        "active": view.ActiveSheet.Name,
        "selected": [box_of(one) for one in _addresses(view.Selection) if one.Sheet == active],
        "is_protected": document.isProtected(),
        "is_read_only": document.isReadonly(),
        "is_manual": not document.isAutomaticCalculationEnabled(),
    }


def _as_xlsx(document: Any) -> bytes:
    stream = service("io.SequenceOutputStream")
    how = named_values(FilterName="Calc MS Excel 2007 XML", OutputStream=stream)
    document.storeToURL("private:stream", how)
    return bytes(stream.getWrittenBytes().value)


def _addresses(selection: Any) -> list[Any]:
    if hasattr(selection, "getRangeAddresses"):
        return list(selection.getRangeAddresses())
    return [selection.RangeAddress] if hasattr(selection, "getRangeAddress") else []  # or a shape


def _sheet(sheet: Any) -> dict[str, Any]:
    return {
        "name": sheet.Name,
        "is_protected": sheet.isProtected(),
        "drawings": [[shape.Name, _chart_title(shape)] for shape in items_of(sheet.DrawPage)],
    }


def _chart_title(shape: Any) -> str:
    chart: Any = getattr(shape, "Model", None)
    return str(chart.Title.String) if getattr(chart, "HasMainTitle", False) else ""
