"""A Calc document as the commands use it. It is read from a copy, and changes become steps."""

import base64
import contextlib
from collections.abc import Callable, Mapping
from typing import Any

from dtp_xl import cures
from dtp_xl.calc.notation import box_of
from dtp_xl.calc.pages import chart_data, page_data
from dtp_xl.calc.snapshot import Snapshot
from dtp_xl.errors import DtpError
from dtp_xl.pipeline import Options
from dtp_xl.reading.inputs import YES
from dtp_xl.report.page import Bars, Chart, Page
from dtp_xl.sheets.areas import Area
from dtp_xl.spreadsheet.catalog import COMMANDS
from dtp_xl.spreadsheet.commands import ACTIONS, explain_fault
from dtp_xl.spreadsheet.host import Drawing, Question


def command_result(
    name: str,
    switches: dict[str, Any],
    document: dict[str, Any],
    report: Callable[[str, str], None],
) -> dict[str, object]:
    host, is_fault = CalcHost(document, report), False
    try:
        if document["is_read_only"]:
            raise DtpError(
                "The document is read-only. Turn on Edit > Edit Mode, or save a copy, and press "
                "the button again."
            )
        ACTIONS[name](host, Options(**switches))
    except Exception as error:
        host, is_fault = CalcHost(document, report), True  # without the steps so far
        host.tell(explain_fault(host, error))
    return {
        "title": next((one.label for one in COMMANDS if one.name == name), "dtp-xl"),
        "steps": host.steps,
        "message": host.message,
        "is_fault": is_fault,
        "question": host.question,
    }


class CalcHost:
    protection_menu = "Tools > Protect Spreadsheet Structure"

    def __init__(self, document: dict[str, Any], report: Callable[[str, str], None]) -> None:
        self._document, self._report = document, report
        self._sheets = {sheet["name"]: sheet for sheet in document["sheets"]}
        self.steps: list[list[object]] = []
        self.message = ""
        self.question: dict[str, object] | None = None

    def selected(self) -> tuple[str, list[Area]]:
        active = self._document["active"]
        return active, [Area(active, *box) for box in self._document["selected"]]

    def contents(self) -> Snapshot:
        copy = base64.b64decode(self._document["xlsx"])
        return Snapshot.of(copy, self.sheet_names(), self._document["is_manual"])

    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    def is_structure_protected(self) -> bool:
        return bool(self._document["is_protected"])

    def is_sheet_protected(self, name: str) -> bool:
        return bool(self._sheets[name]["is_protected"])

    def drawings(self, sheet: str) -> list[Drawing]:
        return [Drawing(*one) for one in self._sheets[sheet]["drawings"]]

    def writing(self) -> contextlib.AbstractContextManager[None]:
        return contextlib.nullcontext()

    def write_page(self, page: Page) -> None:
        self.steps.append(["write_page", page_data(page)])

    def write_numbers(self, cells: Mapping[Area, float]) -> None:
        self.steps += [_writing_of(cell, amount) for cell, amount in cells.items()]

    def copy_sheet(self, name: str, new_name: str) -> None:
        self.steps.append(["copy_sheet", name, new_name])

    def delete_sheet(self, name: str) -> None:
        self.steps.append(["delete_sheet", name])

    def draw_chart(self, chart: Chart | Bars, name: str) -> None:
        self.steps.append(["draw_chart", chart_data(chart, name)])

    def delete_drawing(self, sheet: str, place: int) -> None:
        self.steps.append(["delete_drawing", sheet, place])

    def go_to(self, sheet: str, address: str | None = None) -> None:
        self.steps.append(["go_to", sheet, address])

    def show_progress(self, verdict: str, activity: str) -> None:
        self._report(verdict, activity)

    def tell(self, message: str) -> None:
        self.message = cures.reworded(message, "excel")  # the controls and sheets are the same

    def ask(self, question: Question) -> None:
        if not question.choices:
            self.tell(question.sentence)
            return
        self.question = {
            "text": cures.reworded(f"{question.subject} {question.remark}".strip(), "excel"),
            "choices": [
                {"text": text, "steps": [_writing_of(cell, YES)]} for text, cell in question.choices
            ],
            "otherwise": "For something else, press Cancel, pick a role under Change to on the "
            "sheet behind this dialog, and press the button again.",
        }


def _writing_of(cell: Area, value: str | float) -> list[object]:
    return ["write_value", cell.sheet, box_of(cell), value]
