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
from dtp_xl.excel.live import areas_of, read_book, read_choices
from dtp_xl.excel.writer import draw_chart, store_origin, write_page
from dtp_xl.pipeline import Options, answer
from dtp_xl.reading.choose import read_problem
from dtp_xl.reading.refusals import QuestionError
from dtp_xl.reading.selection import Selection
from dtp_xl.report.inputs import cell_to_answer, inputs_page
from dtp_xl.report.names import INPUTS, SUMMARY, sheet_names, title_of
from dtp_xl.report.origin import PREFIX, origin_names, question_names, stored_selection
from dtp_xl.report.pages import emptied_page, report_pages
from dtp_xl.report.template import example_page
from dtp_xl.sheets.areas import Area, quote_sheet
from dtp_xl.sheets.cells import Book

_STRUCTURE_PROTECTED = (
    "The workbook is protected, so sheets cannot be added to it. Turn off Review > Protect "
    "Workbook, and press the button again."
)


process.tame_exit_hooks()


def find_paradox(integer: bool = False) -> None:
    _run(Options(integer=integer))


def solve(integer: bool = False) -> None:
    _run(Options(paradox=False, integer=integer))


def new_problem() -> None:
    workbook = xw.Book.caller()
    with _faults_shown(workbook), process.only_run():
        if native.is_structure_protected(workbook):
            raise DtpError(_STRUCTURE_PROTECTED)
        taken = {sheet.name.casefold() for sheet in workbook.sheets}
        choices = itertools.chain(["Problem"], (f"Problem {n}" for n in itertools.count(2)))
        name = next(name for name in choices if name.casefold() not in taken)
        with _excel_paused(workbook.app):
            sheet = write_page(workbook, example_page(EXAMPLES["freight"](), name))
        _go_to(sheet, "A1")


def _run(options: Options) -> None:
    workbook = xw.Book.caller()

    def report(activity: str) -> None:
        with contextlib.suppress(Exception):  # Excel may be busy, and progress can wait
            workbook.app.status_bar = f"dtp-xl: {activity}..."

    with _faults_shown(workbook), process.only_run():
        active, areas = workbook.sheets.active.name, []  # first: on macOS the user can click on
        with contextlib.suppress(Exception):  # a chart or a shape is selected
            areas = areas_of(workbook.app.selection)
        report("Reading")
        book, results = read_book(workbook)
        selection = _selection(book, results, active, areas)
        selection = replace(selection, choices=read_choices(workbook, results))
        ours = [name for name in results if title_of(name)]
        names = sheet_names([sheet.name for sheet in workbook.sheets], ours)
        earlier = [name for name in ours if name in names.values()]
        _check_unprotected(workbook, earlier)
        clock = Clock(progress=report)
        try:
            reading = read_problem(book, selection, clock)
        except QuestionError as question:
            _ask(workbook, question, names[INPUTS], selection)
            return
        outcome = answer(reading, options, clock)
        pages = report_pages(outcome, names)
        stale = set(earlier) - {page.name for page in pages}
        kept = {name for name in stale if _is_referred_to(book, name)}
        report("Writing")
        with _excel_paused(workbook.app):
            for page in [*pages, *map(emptied_page, kept)]:
                write_page(workbook, page)
            for name in stale - kept:
                workbook.sheets[name].delete()
            store_origin(workbook, names[SUMMARY], origin_names(outcome.reading, selection))
            store_origin(workbook, names[INPUTS], {})
            if pages[0].chart is not None:
                draw_chart(workbook, pages[0].chart)
        _go_to(workbook.sheets[names[SUMMARY]], "A1")


def _ask(workbook: Any, question: QuestionError, name: str, selection: Selection) -> None:
    sentence = f"{question.subject} {question.instruction}, and press the button again."
    with _excel_paused(workbook.app):
        sheet = write_page(workbook, inputs_page(question.inputs, name, sentence))
        store_origin(workbook, name, question_names(selection, question.home))
    _go_to(sheet, cell_to_answer(question.inputs, name).a1)
    workbook.app.alert(sentence, "dtp-xl", mode="info")


def _selection(book: Book, results: list[str], active: str, areas: list[Area]) -> Selection:
    if active in results:
        for scope in (active, *(name for name in results if title_of(name) == SUMMARY)):
            own = (name for name in book.names if name.scope == scope)
            if stored := {n.name: n.refers_to for n in own if n.name.startswith(PREFIX)}:
                selection = stored_selection(book, stored)
                on_inputs = title_of(active) == INPUTS  # there, the choices say which problem
                return replace(selection, prefers_choices=on_inputs)
        return Selection()
    sheet = book.sheet(active)
    filled = [part for area in areas if sheet and (part := sheet.filled(area))]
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
    return any(f"{quote_sheet(sheet_name)}!" in text for text in itertools.chain(formulas, names))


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
    message = ""
    try:
        yield
    except DtpError as error:
        message = str(error)
        if isinstance(error, InputError) and error.cell is not None:
            _go_to(workbook.sheets[error.cell[0]], error.cell[1])
    except Exception as error:
        message = (
            "dtp-xl could not finish, and your own sheets are unchanged. If a cell is being "
            "edited, a dialog is open, or the workbook is protected or shared, end that and try "
            f"again. The details: {type(error).__name__}: {error}"
        )
    finally:
        workbook.app.status_bar = False
    if message:
        workbook.app.alert(message, "dtp-xl", mode="critical")
