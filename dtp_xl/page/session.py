"""Answers the page's requests.

Cancel ends the browser's worker, and this with it. So each request carries all that the user has
done, and only the opened files are kept from one to the next.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from dtp_xl import cures
from dtp_xl.core.clock import Clock
from dtp_xl.errors import DtpError, InputError
from dtp_xl.files.source import sheets_in_result
from dtp_xl.page import cells, choices
from dtp_xl.page.dropped import Dropped
from dtp_xl.page.solving import Asked, solve
from dtp_xl.reading.corrections.choices import DROPPED
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.result import Reading
from dtp_xl.reading.search.survey import AS_CHOSEN
from dtp_xl.reading.selection import Selection
from dtp_xl.report.filling import check_fillable
from dtp_xl.report.whatif.earlier import EARLIER_SHEETS
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book

Send = Callable[[str, Sequence[bytes]], None]  # a message in JSON, and the buffers that go with it

NO_MEMORY = (
    "There is not enough memory in the browser. List only the open routes, or use dtp-xl's "
    "command line."
)


@dataclass
class Session:
    """The request's files are in the current folder, so that messages have just their names."""

    send: Send
    _opened: dict[int, Dropped] = field(default_factory=dict)

    def handle(self, text: str) -> None:
        request = json.loads(text)
        try:
            dropped = self._dropped(request)
            selection = self._selection(request, dropped)
            if (read := self._read(request, dropped, selection)) is not None:
                self._solve(request, dropped, selection, *read)
        except DtpError as error:
            cell = cells.cell_at_fault(error)
            self._tell("fault", text=str(error), area=cell and asdict(cell))
        except MemoryError:
            self._tell("fault", text=NO_MEMORY, area=None)
        except Exception as error:
            text = (
                f"dtp-xl has a fault of its own ({type(error).__name__}: {error}). Your files are "
                "unchanged. Please report it."
            )
            self._tell("fault", text=text, area=None)

    def _tell(self, kind: str, buffers: Sequence[bytes] = (), **content: object) -> None:
        content = content if kind == "cells" else _in_the_pages_words(content)
        self.send(json.dumps({"kind": kind, **content}, allow_nan=False), buffers)

    def _clock(self, time_limit: float | None = None) -> Clock:
        return Clock(time_limit, lambda activity: self._tell("progress", text=activity))

    def _dropped(self, request: dict[str, Any]) -> Dropped:
        if (drop := request["drop"]) not in self._opened:
            self._opened = {}
            self._opened[drop] = Dropped.open(list(map(Path, request["names"])), self._clock())
        if request["wantsCells"]:
            sheets, buffers = cells.sheets_of(self._opened[drop].source.book)
            self._tell("cells", buffers, sheets=sheets)
        return self._opened[drop]

    def _selection(self, request: dict[str, Any], dropped: Dropped) -> Selection:
        """The page's choices hold, unless those in the file have changed since it was last seen."""
        memories = {memory["workbook"]: memory for memory in request["memories"]}
        memory, options = memories.get(dropped.name), request["options"]
        rows = dropped.choices
        if memory and (not rows or memory["stored"] == _fingerprint(rows)):
            rows = choices.rows_from_json(memory["choices"])
        within = [Area(**options["within"])] if options["within"] else []
        selection = Selection(within=within, choices=rows)
        if request["choice"] is not None:
            choice = choices.choice_from_json(request["choice"])
            try:
                rows = choices.with_choice(dropped.source.book, selection, choice)
            except InputError as error:
                self._tell("refusal", text=str(error))
        self._remember(dropped, rows)
        return replace(selection, choices=rows)

    def _remember(self, dropped: Dropped, rows: Sequence[InputRow]) -> None:
        own = choices.rows_as_json(choices.chosen_among(rows))
        stored = _fingerprint(dropped.choices)
        self._tell("memory", memory={"workbook": dropped.name, "stored": stored, "choices": own})

    def _read(
        self, request: dict[str, Any], dropped: Dropped, selection: Selection
    ) -> tuple[Reading, list[str]] | None:
        """The reading, and why its plan cannot be filled in. None if there is a question."""
        book, reading = dropped.source.book, None
        try:
            reading = read_problem(book, selection, self._clock())
            unfilled = _why_not_filled(reading, book) if request["options"]["fill"] else []
        except QuestionError as question:
            self._show_reading(dropped, reading or question, question)
            return None
        self._show_reading(dropped, reading)
        return reading, unfilled

    def _show_reading(
        self,
        dropped: Dropped,
        found: Reading | QuestionError,
        question: QuestionError | None = None,
    ) -> None:
        self._remember(dropped, found.inputs)
        notes = found.notes if isinstance(found, Reading) else []
        self._tell(
            "reading",
            marks=cells.marks_of(found.inputs),
            leftOut=[cells.finding_of(finding) for finding in found.left_out],
            dropped=[note for note in notes if note.endswith(DROPPED)],
            assumed=[n for n in notes if not n.startswith(AS_CHOSEN) and not n.endswith(DROPPED)],
            question=question and cells.question_of(question),
        )

    def _solve(
        self,
        request: dict[str, Any],
        dropped: Dropped,
        selection: Selection,
        reading: Reading,
        unfilled: list[str],
    ) -> None:
        given, earlier = request["options"], request["earlier"]
        is_rerun = earlier is not None and earlier["workbook"] == dropped.name
        replaced = sheets_in_result(Path(earlier["path"]), *EARLIER_SHEETS) if is_rerun else []
        asked = Asked(dropped, selection, reading, given, replaced or dropped.result_sheets)
        solve(asked, unfilled, self._clock(given["timeLimit"]), self._tell)


def _in_the_pages_words(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _in_the_pages_words(own) for key, own in content.items()}
    if isinstance(content, list | tuple):
        return [*map(_in_the_pages_words, content)]
    return cures.reworded(content, "page") if isinstance(content, str) else content


def _why_not_filled(reading: Reading, book: Book) -> list[str]:
    """The option holds for every workbook, so one without plan cells still gets its answer."""
    try:
        check_fillable(reading, book)
    except QuestionError:
        raise
    except InputError as error:
        return [str(error)]
    return []


def _fingerprint(rows: Sequence[InputRow]) -> str:
    own = (
        [row.key, row.chosen, row.factor, *filter(None, [row.options, row.typed])] for row in rows
    )
    return json.dumps(sorted(own))
