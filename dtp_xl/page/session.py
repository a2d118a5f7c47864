"""Answers the page's requests.

Cancel ends the browser's worker, and this with it. So each request carries all that the user has
done, and only the opened files are kept from one to the next.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from dtp_xl.core.clock import Clock
from dtp_xl.errors import DtpError, InputError
from dtp_xl.files.recipes import read_recipe
from dtp_xl.page import cells, choices, runs
from dtp_xl.page.building.builder import Builder
from dtp_xl.page.building.draft import Draft
from dtp_xl.page.dropped import Dropped
from dtp_xl.page.solving import Asked, solve
from dtp_xl.page.wording import in_the_pages_words
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import Role, Selection
from dtp_xl.recipe.file import as_text
from dtp_xl.recipe.recipe import Recipe
from dtp_xl.report.filling import check_fillable
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.wording import LostChoice, Reminder

Send = Callable[[str, Sequence[bytes]], None]  # a message in JSON, and the buffers that go with it
Request = dict[str, Any]

NO_MEMORY = (
    "There is not enough memory in the browser. List only the open routes, or use dtp-xl's "
    "command line."
)
_USERS_TEXT = "cells", "draft", "recipe"  # messages that must not be reworded


@dataclass
class Session:
    """The request's files are in the current folder, so that messages have just their names."""

    send: Send
    _opened: dict[int, Dropped] = field(default_factory=dict)

    def handle(self, text: str) -> None:
        request, kind = json.loads(text), "unopened"
        try:
            dropped, draft = self._open(request)
            kind = "refusal" if request["query"] else "fault"
            if request["query"]:
                self._answer_query(request, dropped, draft)
            else:
                self._run(request, dropped, draft)
        except DtpError as error:
            cell = cells.cell_at_fault(error)
            self._tell(kind, text=str(error), area=cell and asdict(cell))
        except MemoryError:
            self._tell(kind, text=NO_MEMORY, area=None)
        except Exception as error:
            text = (
                f"dtp-xl has a fault of its own ({type(error).__name__}: {error}). Your files are "
                "unchanged. Please report it."
            )
            self._tell(kind, text=text, area=None)

    def _tell(self, kind: str, buffers: Sequence[bytes] = (), **content: object) -> None:
        content = content if kind in _USERS_TEXT else in_the_pages_words(content)
        self.send(json.dumps({"kind": kind, **content}, allow_nan=False), buffers)

    def _clock(self, time_limit: float | None = None) -> Clock:
        return Clock(time_limit, lambda activity: self._tell("progress", text=activity))

    def _open(self, request: Request) -> tuple[Dropped, Draft | None]:
        draft = Draft.from_text(request["draft"]) if request["draft"] else None
        if request["recipeName"]:
            draft = Draft.of(read_recipe(Path(request["recipeName"])))
        if (drop := request["drop"]) not in self._opened:
            self._opened = {}
            paths = list(map(Path, request["names"]))
            self._opened[drop] = Dropped.open(paths, request["encodings"], self._clock())
        dropped = self._opened[drop]
        if request["wantsCells"]:
            sheets, buffers = cells.sheets_of(dropped.source.book)
            self._tell("cells", buffers, sheets=sheets, undecoded=dropped.undecoded)
        if request["isFresh"] and not request["recipeName"]:
            draft = _newer(draft, dropped.recipe)
        return dropped, draft

    def _answer_query(self, request: Request, dropped: Dropped, draft: Draft | None) -> None:
        """It changes nothing, so the page keeps its answer."""
        query = request["query"]
        if query["kind"] == "offers":
            builder = Builder(draft or Draft(), dropped.layout, Area(**query["area"]))
            self._tell("offers", area=query["area"], scopes=builder.offers())
            return
        recipe = draft.recipe() if draft else self._guessed_recipe(request, dropped)
        if request["options"]["integer"]:
            recipe = replace(recipe, settings={**recipe.settings, "integer": True})
        self._tell("recipe", name=dropped.recipe_name, text=as_text(recipe))

    def _guessed_recipe(self, request: Request, dropped: Dropped) -> Recipe:
        selection = self._selection(request | {"choice": None}, dropped)
        try:
            reading = read_problem(dropped.source.book, selection, self._clock())
        except QuestionError:
            raise InputError("There is no recipe yet. Settle the question first.") from None
        if reading.scenarios or reading.recipe is None:
            raise InputError("A recipe is for one problem. Take back the choice to solve for each.")
        return reading.recipe()

    def _run(self, request: Request, dropped: Dropped, draft: Draft | None) -> None:
        if request["isFresh"] and (stored := runs.stored_options(request, dropped)):
            request["options"] |= stored
            self._tell("options", options=stored)
        selection = self._selection(request, dropped)
        self._remember(dropped, selection.choices)
        draft, current = self._edited(request, dropped, draft)
        self._tell("draft", draft=draft and draft.as_text(), isUnsaved=draft and draft.is_unsaved)
        if draft is None:
            self._read_and_solve(request, dropped, selection)
            return
        builder = Builder(draft, dropped.layout)
        self._tell("building", **builder.view("", current))
        if not draft.is_complete:
            return
        quieting = [row for row in selection.choices if row.chosen in (Role.IGNORE, Role.CHECKED)]
        try:
            stated = Selection(recipe=draft.recipe(), choices=quieting)
            self._read_and_solve(request, dropped, stated)
        except InputError as error:
            self._tell("building", **builder.view(str(error), current))
            raise

    def _edited(
        self, request: Request, dropped: Dropped, draft: Draft | None
    ) -> tuple[Draft | None, int | None]:
        """And the place of the entry that was changed. A refused edit changes nothing."""
        if (edit := request["edit"]) is None:
            return draft, None
        try:
            if edit["kind"] == "start":
                is_new = edit["isAfresh"]
                return Draft() if is_new else Draft.of(self._guessed_recipe(request, dropped)), None
            new = Draft.from_text((draft or Draft()).as_text())
            selected = Area(**edit["selected"]) if edit["selected"] else None
            return new, Builder(new, dropped.layout, selected).edit(edit)
        except InputError as error:
            self._tell("refusal", text=str(error))
            return draft, edit.get("entry")

    def _selection(self, request: Request, dropped: Dropped) -> Selection:
        """The page's choices hold, unless those in the file have changed since it was last seen."""
        memories = {memory["workbook"]: memory for memory in request["memories"]}
        memory = memories.get(request["carried"] or dropped.name)
        rows, options = dropped.choices, request["options"]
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
        return replace(selection, choices=rows)

    def _remember(self, dropped: Dropped, rows: Sequence[InputRow]) -> None:
        own = choices.rows_as_json(choices.chosen_among(rows))
        stored = _fingerprint(dropped.choices)
        self._tell("memory", memory={"workbook": dropped.name, "stored": stored, "choices": own})

    def _read_and_solve(self, request: Request, dropped: Dropped, selection: Selection) -> None:
        book, options, reading = dropped.source.book, request["options"], None
        try:
            reading = read_problem(book, selection, self._clock())
            unfilled = _why_not_filled(reading, book) if options["fill"] else []
        except QuestionError as question:
            self._show_reading(dropped, selection, reading or question, question)
            return
        self._show_reading(dropped, selection, reading)
        earlier = runs.earlier_sheets(request, dropped, reading)
        asked = Asked(dropped, selection, reading, options, earlier)
        solve(asked, unfilled, self._clock(options["timeLimit"]), self._tell)

    def _show_reading(
        self,
        dropped: Dropped,
        selection: Selection,
        found: Reading | QuestionError,
        question: QuestionError | None = None,
    ) -> None:
        if selection.recipe is None:  # the choices for the guess wait until the user goes back
            self._remember(dropped, found.inputs)
        notes = found.notes if isinstance(found, Reading) else []
        self._tell(
            "reading",
            marks=cells.marks_of(found.inputs),
            leftOut=[cells.finding_of(finding) for finding in found.left_out],
            dropped=[note for note in notes if isinstance(note, LostChoice)],
            assumed=[note for note in notes if not isinstance(note, Reminder | LostChoice)],
            question=question and cells.question_of(question),
            hasEntries=isinstance(found, Reading) and found.located is not None,
        )


def _newer(draft: Draft | None, stored: Recipe | None) -> Draft | None:
    """The page's holds, unless the one in the workbook has changed since it was last seen."""
    if stored is not None and (draft is None or draft.stored != as_text(stored)):
        return replace(Draft.of(stored), stored=as_text(stored))
    return draft if draft and draft.entries else None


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
