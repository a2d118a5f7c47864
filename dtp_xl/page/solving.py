"""From a reading to the page's answer and its download."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dtp_xl.core.clock import Clock
from dtp_xl.files.write.results import write_answer
from dtp_xl.page.dropped import Dropped
from dtp_xl.page.places import places_of
from dtp_xl.page.result import result_of, verdict_of
from dtp_xl.pipeline import Options, answer
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import Selection
from dtp_xl.sheets.cells import Sheet


@dataclass(frozen=True, eq=False)
class Asked:
    dropped: Dropped
    selection: Selection
    reading: Reading
    options: dict[str, Any]  # as the page sends them
    earlier: Sequence[Sheet]  # the result sheets of the run to compare with


def solve(asked: Asked, unfilled: list[str], clock: Clock, tell: Callable[..., None]) -> None:
    dropped, selection, given = asked.dropped, asked.selection, asked.options
    source = dropped.source
    options = Options(
        given["paradox"],
        given["integer"],
        hold_capacity=given.get("holdCapacity", False),
        what_ifs=source.what_ifs,
    )
    first = answer(asked.reading, options, clock).after(asked.earlier)
    tell("verdict", **verdict_of(first.outcome))
    outcome, name = first.in_detail(), dropped.result_name
    tell("progress", text=f"Writing {name}")
    with tempfile.TemporaryDirectory() as folder:
        path, fill = Path(folder, name), "cheapest" if given["fill"] and not unfilled else None
        written = write_answer(source, outcome, selection, path, fill)
        data = path.read_bytes()
    written = replace(written, remarks=[*unfilled, *written.remarks])
    result = result_of(outcome, written, places_of(source.book, selection, asked.reading))
    tell("result", [data], name=name, workbook=dropped.name, **result)
