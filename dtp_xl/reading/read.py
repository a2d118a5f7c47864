"""`read_problem`, the way in:

cells -> tables -> dimensions -> roles -> Problem -> audit
Solver's names and formulas -> linear model -> Problem -> audit
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.reading.asking.offers import with_offers
from dtp_xl.reading.asking.parts import ask_about_ignored_parts
from dtp_xl.reading.asking.questions import settled
from dtp_xl.reading.asking.spelling import about_spelling
from dtp_xl.reading.audit.case import Case
from dtp_xl.reading.audit.checks import audit
from dtp_xl.reading.compose.problem import compose
from dtp_xl.reading.question import Finding, QuestionError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.search.choose import Chosen, choose
from dtp_xl.reading.search.ranges import in_ranges
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Flag, Role, Said, Selection
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.values import FaultError
from dtp_xl.wording import listing

MOST_SCENARIOS = 100


@np.errstate(over="ignore", invalid="ignore")  # a sheet can hold numbers of any size
def read_problem(book: Book, selection: Selection, clock: Clock | None = None) -> Reading:
    survey = Survey.of(book, selection, clock or Clock())  # cells -> tables
    if not (each := survey.selection.each):
        return _asked(survey)
    one = replace(survey, selection=replace(survey.selection, each=None))
    names = survey.filter.scenarios
    if len(names) > MOST_SCENARIOS:
        raise InputError(
            f"{each} has {len(names)} values, and --each takes {MOST_SCENARIOS}. Pick one with "
            "--only."
        )
    scenarios = [(name, _asked(one.told([Said(Flag.ONLY, f"{each}={name}")]))) for name in names]
    return replace(scenarios[0][1], scenarios=scenarios)


def _asked(survey: Survey) -> Reading:
    ask_about_ignored_parts(survey)
    try:
        return _read(survey)
    except QuestionError as question:
        return settled(question, survey, _read)


def _read(survey: Survey) -> Reading:
    chosen = in_ranges(survey) if survey.margins else choose(survey)  # -> dimensions -> roles
    reading = _problem(survey, chosen)  # -> Problem
    findings = _audit(survey, chosen, reading)  # -> audit
    # Settings and columns of words are in no table. Now that they are known, each may get a role.
    wider = survey.with_cells(one.area for one in findings if one.is_unused and not survey.margins)
    if wider is not survey:
        before, survey, chosen = chosen, wider, choose(wider)
        if not chosen.is_like(before):
            reading = _problem(survey, chosen)
            findings = _audit(survey, chosen, reading)
    return _judged(survey, chosen, reading, findings)


def _problem(survey: Survey, chosen: Chosen) -> Reading:
    if isinstance(chosen.problem, Assignment):
        maximize = survey.selection.maximize or chosen.maximize
        try:
            reading = compose(chosen.problem, survey.book.decimal_mark, maximize, survey.closed)
        except FaultError as error:
            raise about_spelling(error, survey) from None
    else:
        reading = chosen.problem.reading
    notes = [*survey.notes, *chosen.notes, *reading.notes]
    integer = reading.integer or chosen.integer
    return replace(
        reading, notes=list(dict.fromkeys(notes)), integer=integer, flagged=survey.flagged
    )


def _audit(survey: Survey, chosen: Chosen, reading: Reading) -> list[Finding]:
    """Without the findings that the user has checked."""
    ignored, checked = survey.areas_given(Role.IGNORE), survey.areas_given(Role.CHECKED)
    if isinstance(chosen.problem, Assignment):
        ignored += [table.area for table, _ in chosen.problem.unused if table.pinned == Role.IGNORE]
    case = Case(
        survey.book,
        survey.views,
        reading,
        ignored,
        survey.filter.dropped,
        chosen.others,
        chosen.outranked,
        survey.closed,
    )
    cleared = [*checked, *ignored]
    return [one for one in audit(case) if one.area not in cleared or one.is_of_units]


def _judged(
    survey: Survey, chosen: Chosen, reading: Reading, findings: Sequence[Finding]
) -> Reading:
    """A finding is a question if the answer is probably wrong, and else is named beside it.

    What the user has stated with --cost and --margin is solved as it stands.
    """
    lister, problem = survey.lister, chosen.problem
    if isinstance(problem, Assignment):
        findings = [with_offers(finding, survey, problem) for finding in findings]
        rows = list(lister.of_assignment(problem, reading.dimension_names))
    else:
        rows = list(lister.of_model(problem.sheet, reading))
    is_guessed = not survey.margins
    asked = [one for one in findings if (one.is_question and is_guessed) or survey.selection.strict]
    left_out = [one for one in findings if one not in asked[:1]]
    rows += [lister.of_finding(one) for one in left_out]
    if not asked:
        return replace(reading, left_out=left_out, inputs=lister.completed(rows))
    subject = str(asked[0])
    if unused := [one.name for one in left_out if one.is_unused]:
        subject += f" Not used so far: {listing(unused, 4)}."
    question = QuestionError(
        subject, asked[0].choices, rows, reading.sources[0].areas[0], asked[0].area
    )
    question.left_out = left_out
    raise question
