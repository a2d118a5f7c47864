"""What the ribbon's buttons run."""

import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import xlwings as xw

from dtp_xl.core.clock import Clock
from dtp_xl.errors import DtpError, InputError
from dtp_xl.examples import EXAMPLES
from dtp_xl.excel import native, process
from dtp_xl.excel.live.book import Outline
from dtp_xl.excel.live.values import areas_of
from dtp_xl.excel.writer import draw_chart, has_users_chart, write_page
from dtp_xl.pipeline import Options, answer
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from dtp_xl.report.filling import check_fillable, filled_cells, filling_remark
from dtp_xl.report.names import (
    INPUTS,
    SUMMARY,
    is_what_ifs,
    kept_sentence,
    kept_sheet_names,
    sheet_names,
    title_of,
)
from dtp_xl.report.origin import PREFIX, origin_names, question_names, stored_selection
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Page
from dtp_xl.report.seal import FILE_SEAL, SEAL, is_unchanged, seal_page
from dtp_xl.report.sheets.inputs import cell_to_answer, chosen_rows, inputs_page
from dtp_xl.report.sheets.overwritten import overwritten_page, overwritten_remark
from dtp_xl.report.sheets.pages import emptied_page, report_pages
from dtp_xl.report.sheets.template import example_page
from dtp_xl.report.sheets.what_ifs import FIRST_CELL, what_ifs_among, what_ifs_page
from dtp_xl.sheets.areas import Area, quote_sheet
from dtp_xl.sheets.cells import HIDDEN_FORMULA, Book, Sheet

_SEALS = SEAL, FILE_SEAL
_STRUCTURE_PROTECTED = (
    "The workbook is protected, so sheets cannot be added to it. Turn off Review > Protect "
    "Workbook, and press the button again."
)


process.tame_exit_hooks()


def find_paradox(integer: bool = False, hold_capacity: bool = False) -> None:
    _run(Options(integer=integer, hold_capacity=hold_capacity))


def solve(integer: bool = False) -> None:
    _run(Options(paradox=False, integer=integer))


def fill_plan(integer: bool = False) -> None:
    _run(Options(paradox=False, integer=integer), fills=True)


def new_problem() -> None:
    workbook = _caller()
    with _faults_shown(workbook), process.only_run():
        if native.is_structure_protected(workbook):
            raise DtpError(_STRUCTURE_PROTECTED)
        taken = {sheet.name.casefold() for sheet in workbook.sheets}
        choices = itertools.chain(["Problem"], (f"Problem {n}" for n in itertools.count(2)))
        name = next(name for name in choices if name.casefold() not in taken)
        with _excel_paused(workbook.app):
            sheet = write_page(workbook, example_page(EXAMPLES["freight"](), name))
        _go_to(sheet, "A1")


def what_ifs() -> None:
    """Go to the sheet on which they are typed, adding it if need be."""
    workbook = _caller()
    with _faults_shown(workbook), process.only_run():
        if own := [sheet for sheet in workbook.sheets if is_what_ifs(sheet.name)]:
            _go_to(own[0], "A1")
            return
        if native.is_structure_protected(workbook):
            raise DtpError(_STRUCTURE_PROTECTED)
        with _excel_paused(workbook.app):
            sheet = write_page(workbook, what_ifs_page())
        _go_to(sheet, FIRST_CELL)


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


def _run(options: Options, fills: bool = False) -> None:
    workbook, verdict = _caller(), ""

    def report(activity: str) -> None:
        with contextlib.suppress(Exception):  # Excel may be busy, and progress can wait
            workbook.app.status_bar = f"dtp-xl: {verdict}{activity}..."

    with _faults_shown(workbook), process.only_run():
        active, areas = native.active_sheet_name(workbook), []  # first: on macOS, clicks go on
        with contextlib.suppress(Exception):  # a chart or a shape is selected
            areas = areas_of(workbook.app.selection)
        report("Reading")
        outline = Outline.of(workbook)
        selection = _selection(outline, active, areas)
        book = outline.read(selection)
        ours = [name for name in outline.results if title_of(name)]
        names = sheet_names([sheet.name for sheet in workbook.sheets], ours)
        earlier = {name: outline.sheet(name) for name in ours if name in names.values()}
        _check_unprotected(workbook, list(earlier))
        choices = [row for sheet in earlier.values() for row in chosen_rows(sheet)]
        selection, clock = replace(selection, choices=choices), Clock(progress=report)
        try:
            reading = read_problem(book, selection, clock)
        except QuestionError as question:
            asking = [sheet for name, sheet in earlier.items() if name == names[INPUTS]]
            _ask(workbook, question, names[INPUTS], selection, _keep_edited(workbook, book, asking))
            return
        if fills:
            check_fillable(reading, book)
            _fill(workbook, book, answer(reading, options, clock, what_ifs=()).outcome)
            return
        typed = what_ifs_among(outline.sheet(name) for name in outline.results if is_what_ifs(name))
        first = answer(reading, replace(options, what_ifs=typed), clock)
        verdict = f"{first.outcome.verdict[:180]} "  # the status bar takes 255 characters
        pages = report_pages(first.after(earlier.values()).in_detail(), names)
        pages[0].hidden_names |= origin_names(reading, selection)
        report("Writing")
        with _excel_paused(workbook.app):
            remark = _keep_edited(workbook, book, list(earlier.values()))
            _write(workbook, book, pages, list(earlier))
        _go_to(workbook.sheets[names[SUMMARY]], "A1")
        advice = f'Give it a role, or pick "ignore", on the sheet "{names[INPUTS]}".'
        lines = [first.outcome.verdict, *own, advice] if (own := _left_out(first.outcome)) else []
        if lines or remark:
            native.alert(workbook.app, "\n".join(filter(None, [*lines, remark])))


def _left_out(outcome: Outcome) -> list[str]:
    return [f"Left out: {line}" for line in outcome.left_out]


def _fill(workbook: Any, book: Book, outcome: Outcome) -> None:
    cells = filled_cells(outcome, book, best=False)
    for name in {cell.sheet for cell in cells}:
        if native.is_sheet_protected(workbook.sheets[name]):
            raise DtpError(f'The sheet "{name}" is protected. Unprotect it, and press again.')
    active, notes = native.active_sheet_name(workbook), [filling_remark(outcome, False, len(cells))]
    with _excel_paused(workbook.app):
        # A macro's changes cannot be undone, so the copy comes first.
        if copy := overwritten_page(cells, book, [sheet.name for sheet in workbook.sheets]):
            write_page(workbook, copy)
            notes.append(overwritten_remark(copy))
            with contextlib.suppress(Exception):  # it was a chart sheet
                native.show_sheet(workbook.sheets[active])
        for cell, amount in cells.items():
            native.cells_of(workbook.sheets[cell.sheet], cell).value = [[amount]]
    native.alert(
        workbook.app, "\n".join([*notes, outcome.verdict, *_left_out(outcome), *outcome.notes[:8]])
    )


def _write(workbook: Any, book: Book, pages: list[Page], earlier: list[str]) -> None:
    stale = set(earlier) - {page.name for page in pages}
    emptied = {
        name
        for name in stale
        if _is_referred_to(book, name) or has_users_chart(workbook.sheets[name])
    }
    for page in [*pages, *map(emptied_page, emptied)]:
        seal_page(page)
        write_page(workbook, page)
    for name in stale - emptied:
        workbook.sheets[name].delete()
    for page in pages:  # last, since a chart's data can be on a later sheet
        if page.chart is not None:
            draw_chart(workbook, page.chart)


def _keep_edited(workbook: Any, book: Book, sheets: list[Sheet]) -> str:
    """Copy those that were changed, and say so. After a renaming, formulas would follow the old."""
    edited = [sheet.name for sheet in sheets if not is_unchanged(sheet, book)]
    kept = kept_sheet_names(edited, [sheet.name for sheet in workbook.sheets])
    for name, new in kept.items():
        workbook.sheets[name].copy(after=workbook.sheets[name], name=new)
    return kept_sentence(kept) if kept else ""


def _ask(
    workbook: Any, question: QuestionError, name: str, selection: Selection, remark: str
) -> None:
    sentence = f"{question.subject} {question.instruction}, and press the button again."
    page = inputs_page(question.inputs, name, sentence)
    page.hidden_names |= question_names(selection, question.home)
    seal_page(page)
    with _excel_paused(workbook.app):
        sheet = write_page(workbook, page)
    _go_to(sheet, cell_to_answer(question.inputs, name).a1)
    native.alert(workbook.app, f"{sentence} {remark}".strip())


def _selection(outline: Outline, active: str, areas: list[Area]) -> Selection:
    book, results = outline.book, outline.results
    if active in results:
        for scope in (active, *(name for name in results if title_of(name) == SUMMARY)):
            own = (name for name in book.names if name.scope == scope and name.name not in _SEALS)
            if stored := {n.name: n.refers_to for n in own if n.name.startswith(PREFIX)}:
                selection = stored_selection(book, stored)
                on_inputs = title_of(active) == INPUTS  # there, the choices say which problem
                return replace(selection, prefers_choices=on_inputs)
        return Selection()
    if book.sheet(active) is None:  # a chart sheet
        return Selection()
    filled = [part for area in areas if (part := outline.sheet(active).filled(area))]
    # One merged cell is selected as a range too.
    return Selection(active_sheet=active, within=filled if sum(a.size for a in filled) > 1 else ())


def _check_unprotected(workbook: Any, earlier: list[str]) -> None:
    if native.is_structure_protected(workbook):
        raise DtpError(_STRUCTURE_PROTECTED)
    for name in earlier:
        if native.is_sheet_protected(workbook.sheets[name]):
            raise DtpError(
                f'The sheet "{name}" is protected, so it cannot be replaced. Unprotect it, or '
                "rename it to keep it, and press the button again."
            )


def _is_referred_to(book: Book, sheet_name: str) -> bool:
    formulas = (formula for sheet in book.sheets for formula in sheet.formulas.values())
    names = (name.refers_to for name in book.names if name.scope != sheet_name)
    return any(
        text == HIDDEN_FORMULA or f"{quote_sheet(sheet_name)}!" in text
        for text in itertools.chain(names, formulas)
    )


def _go_to(sheet: Any, address: str) -> None:
    with contextlib.suppress(Exception):  # a hidden sheet cannot be shown
        native.show_sheet(sheet)
        sheet.range(address).select()


@contextlib.contextmanager
def _excel_paused(app: Any) -> Iterator[None]:
    with contextlib.ExitStack() as restore:
        for setting, value in (("screen_updating", False), ("calculation", "manual")):
            restore.callback(setattr, app, setting, getattr(app, setting))
            setattr(app, setting, value)
        yield


@contextlib.contextmanager
def _faults_shown(workbook: Any) -> Iterator[None]:
    """Turn any failure into a plain message box, with the cell at fault selected."""
    message, cell = "", None
    try:
        yield
    except DtpError as error:
        message = error.subject if isinstance(error, QuestionError) else str(error)
        cell = error.cell if isinstance(error, InputError) else None
    except Exception as error:
        message = (
            "dtp-xl could not finish, and your own sheets are unchanged. If a cell is being "
            "edited, a dialog is open, or the workbook is protected or shared, end that and try "
            f"again. The details: {type(error).__name__}: {error}"
        )
    try:
        workbook.app.status_bar = False
        if cell is not None:
            _go_to(workbook.sheets[cell[0]], cell[1])
        if message:
            native.alert(workbook.app, message, is_fault=True)
    except Exception:  # Excel no longer answers
        if message:
            raise SystemExit(message) from None
