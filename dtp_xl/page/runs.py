"""The earlier runs: which one a new answer is compared with, and the options that one had."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dtp_xl.core.model.problem import model_of
from dtp_xl.files.source import sheets_in_result
from dtp_xl.page.dropped import Dropped
from dtp_xl.reading.result import Reading
from dtp_xl.report.names import NOTES, title_of
from dtp_xl.report.whatif.changes import has_the_same_items
from dtp_xl.report.whatif.earlier import EARLIER_SHEETS, Earlier
from dtp_xl.report.whatif.record import Record
from dtp_xl.sheets.cells import Sheet


def earlier_sheets(request: dict[str, Any], dropped: Dropped, reading: Reading) -> Sequence[Sheet]:
    """Of the newest run on this workbook. Another of the same name has other sheets or places."""
    names = {sheet.name for sheet in dropped.source.book.sheets}
    for run in request["runs"]:
        if run["workbook"] in (dropped.name, request["follows"]) and names & set(run["sheets"]):
            sheets = sheets_in_result(Path(run["path"]), *EARLIER_SHEETS)
            earlier = Earlier.among(sheets)
            if earlier and has_the_same_items(earlier, model_of(reading.problem).space):
                return sheets
    return dropped.result_sheets


def stored_options(request: dict[str, Any], dropped: Dropped) -> dict[str, bool]:
    """Those that a download was made with. If this page has made it, its own are newer."""
    if any(run["workbook"] == dropped.name for run in request["runs"]):
        return {}
    notes = (sheet for sheet in dropped.result_sheets if title_of(sheet.name) == NOTES)
    if (record := next(map(Record.on, notes), None)) is None:
        return {}
    return {
        "integer": "Whole units" in record.options,
        "holdCapacity": "Hold capacity" in record.options,
    }
