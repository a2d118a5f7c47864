"""What the commands of the ribbon and of the menu do. `catalog.py` lists them."""

import itertools
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dtp_xl.core.clock import Clock
from dtp_xl.errors import DtpError, InputError
from dtp_xl.examples import EXAMPLES
from dtp_xl.pipeline import Options, answer
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from dtp_xl.report.filling import check_fillable, filled_cells, filling_remark
from dtp_xl.report.names import BY_HAND, INPUTS, SUMMARY, is_what_ifs, sheet_names, title_of
from dtp_xl.report.origin import PREFIX, origin_names, question_names, stored_selection
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.seal import FILE_SEAL, SEAL, seal_page
from dtp_xl.report.sheets.inputs import (
    CHANGE_COLUMN,
    HEADER_ROW,
    cell_to_answer,
    chosen_rows,
    inputs_page,
)
from dtp_xl.report.sheets.overwritten import overwritten_page, overwritten_remark
from dtp_xl.report.sheets.pages import report_pages
from dtp_xl.report.sheets.template import example_page
from dtp_xl.report.sheets.what_ifs import FIRST_CELL, what_ifs_among, what_ifs_page
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.spreadsheet.catalog import COMMANDS
from dtp_xl.spreadsheet.host import Contents, Host, Question
from dtp_xl.spreadsheet.results import CHART_NAME, keep_edited, replace_results

_NOT_OF_THE_PROBLEM = SEAL, FILE_SEAL, CHART_NAME


def find_paradox(host: Host, switches: Options) -> None:
    _run(host, switches)


def solve(host: Host, switches: Options) -> None:
    _run(host, _without_paradox(switches))


def fill_plan(host: Host, switches: Options) -> None:
    _run(host, _without_paradox(switches), fills=True)


def by_hand(start: str, host: Host, switches: Options) -> None:
    _run(host, replace(switches, by_hand=start))


def new_problem(host: Host, _: Options) -> None:
    _check_unprotected(host, [])
    taken = {name.casefold() for name in host.sheet_names()}
    choices = itertools.chain(["Problem"], (f"Problem {n}" for n in itertools.count(2)))
    name = next(name for name in choices if name.casefold() not in taken)
    with host.writing():
        host.write_page(example_page(EXAMPLES["freight"](), name))
    host.go_to(name, "A1")


def what_ifs(host: Host, _: Options) -> None:
    """Go to the sheet on which they are typed, adding it if need be."""
    if own := list(filter(is_what_ifs, host.sheet_names())):
        host.go_to(own[0], "A1")
        return
    _check_unprotected(host, [])
    page = what_ifs_page()
    with host.writing():
        host.write_page(page)
    host.go_to(page.name, FIRST_CELL)


Action = Callable[[Host, Options], None]
ACTIONS: dict[str, Action] = {
    action.__name__: action for action in (find_paradox, solve, fill_plan, new_problem, what_ifs)
}
ACTIONS |= {one.name: partial(by_hand, one.start) for one in COMMANDS if one.start}


def explain_fault(host: Host, error: Exception) -> str:
    """Select the cell at fault, and return the message to show."""
    if isinstance(error, InputError) and error.cell is not None:
        host.go_to(*error.cell)
    if isinstance(error, DtpError):
        return error.subject if isinstance(error, QuestionError) else str(error)
    return (
        "dtp-xl could not finish, and your own sheets are unchanged. If a cell is being "
        "edited, a dialog is open, or the workbook is protected or shared, end that and try "
        f"again. The details: {type(error).__name__}: {error}"
    )


def _without_paradox(switches: Options) -> Options:
    return replace(switches, paradox=False, hold_capacity=False)


def _run(host: Host, options: Options, fills: bool = False) -> None:
    verdict = ""
    clock = Clock(progress=lambda activity: host.show_progress(verdict, activity))
    active, areas = host.selected()  # first: on macOS, clicks go on
    clock.report("Reading")
    contents = host.contents()
    selection = _selection(contents, active, areas)
    book = contents.read(selection)
    ours = [name for name in contents.results if title_of(name)]
    names = sheet_names(host.sheet_names(), ours)
    earlier = {name: contents.sheet(name) for name in ours if name in names.values()}
    _check_unprotected(host, list(earlier))
    choices = [row for sheet in earlier.values() for row in chosen_rows(sheet)]
    selection = replace(selection, choices=choices)
    try:
        reading = read_problem(book, selection, clock)
    except QuestionError as question:
        asking = [sheet for name, sheet in earlier.items() if name == names[INPUTS]]
        _ask(host, question, names[INPUTS], selection, keep_edited(host, book, asking))
        return
    unseen = contents.unseen()
    reading = replace(reading, notes=[*unseen, *reading.notes])
    if fills:
        check_fillable(reading, book)
        _fill(host, book, answer(reading, options, clock, what_ifs=()).outcome, active)
        return
    typed = what_ifs_among(contents.sheet(name) for name in contents.results if is_what_ifs(name))
    first = answer(reading, replace(options, what_ifs=typed), clock)
    verdict = first.outcome.verdict
    pages = report_pages(first.after(earlier.values()).in_detail(), names)
    pages[0].hidden_names |= origin_names(reading, selection)
    clock.report("Writing")
    with host.writing():
        remark = keep_edited(host, book, list(earlier.values()))
        replace_results(host, book, pages, list(earlier))
    host.go_to(names[BY_HAND if first.outcome.by_hand else SUMMARY], "A1")
    if doubts := _left_out(first.outcome):
        doubts.append(f'Give it a role, or pick "ignore", on the sheet "{names[INPUTS]}".')
    remarks = [*filter(None, [first.outcome.not_by_hand]), *doubts, *unseen]
    lines = [verdict, *remarks] if remarks else []
    if lines or remark:
        host.tell("\n".join(filter(None, [*lines, remark])))


def _left_out(outcome: Outcome) -> list[str]:
    return [f"Left out: {line}" for line in outcome.left_out]


def _fill(host: Host, book: Book, outcome: Outcome, active: str) -> None:
    cells = filled_cells(outcome, book, best=False)
    for name in {cell.sheet for cell in cells}:
        if host.is_sheet_protected(name):
            raise DtpError(f'The sheet "{name}" is protected. Unprotect it, and press again.')
    notes = [filling_remark(outcome, False, len(cells))]
    with host.writing():
        # Excel cannot undo a macro's changes, so the copy comes first.
        if copy := overwritten_page(cells, book, host.sheet_names()):
            host.write_page(copy)
            notes.append(overwritten_remark(copy))
        host.write_numbers(cells)
    host.go_to(next(iter(cells)).sheet if cells and title_of(active) else active)
    host.tell("\n".join([*notes, outcome.verdict, *_left_out(outcome), *outcome.notes[:8]]))


def _ask(host: Host, question: QuestionError, name: str, selection: Selection, remark: str) -> None:
    instruction = f"{question.instruction}, and press the button again."
    page = inputs_page(question.inputs, name, f"{question.subject} {instruction}")
    page.hidden_names |= question_names(selection, question.home)
    seal_page(page)
    with host.writing():
        host.write_page(page)
    host.go_to(name, cell_to_answer(question.inputs, name).a1)
    keys = {row.key: row.caption for row in question.inputs if row.asked and row.is_choice}
    choices = [
        (keys[key], Area.cell(name, row, CHANGE_COLUMN))
        for row, values in enumerate(page.rows[HEADER_ROW:], HEADER_ROW + 1)
        for key in keys
        if key in values
    ]
    host.ask(Question(question.subject, instruction, remark, choices))


def _selection(contents: Contents, active: str, areas: list[Area]) -> Selection:
    book, results = contents.book, contents.results
    if active in results:
        for scope in (active, *(name for name in results if title_of(name) == SUMMARY)):
            own = (n for n in book.names if n.scope == scope and n.name not in _NOT_OF_THE_PROBLEM)
            if stored := {n.name: n.refers_to for n in own if n.name.startswith(PREFIX)}:
                selection = stored_selection(book, stored)
                on_inputs = title_of(active) == INPUTS  # there, the choices say which problem
                return replace(selection, prefers_choices=on_inputs)
        return Selection()
    if book.sheet(active) is None:  # a chart sheet
        return Selection()
    filled = [part for area in areas if (part := contents.sheet(active).filled(area))]
    # One merged cell is selected as a range too.
    return Selection(active_sheet=active, within=filled if sum(a.size for a in filled) > 1 else ())


def _check_unprotected(host: Host, earlier: list[str]) -> None:
    if host.is_structure_protected():
        raise DtpError(
            "The workbook is protected, so sheets cannot be added to it. Turn off "
            f"{host.protection_menu}, and press the button again."
        )
    for name in earlier:
        if host.is_sheet_protected(name):
            raise DtpError(
                f'The sheet "{name}" is protected, so it cannot be replaced. Unprotect it, or '
                "rename it to keep it, and press the button again."
            )
