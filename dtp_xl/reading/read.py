"""`read_problem`, the way in:

cells -> tables -> dimensions -> roles -> a guessed recipe -> Problem -> audit
a stated recipe -> Problem -> audit
Solver's names and formulas -> linear model -> Problem -> audit
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.reading.asking.faults import as_a_question
from dtp_xl.reading.asking.offers import with_offers
from dtp_xl.reading.asking.questions import settled
from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.audit.checks import audit
from dtp_xl.reading.audit.dismissals import with_joint_dismissals, with_the_rest_dismissed
from dtp_xl.reading.corrections.confirming import as_confirmed
from dtp_xl.reading.corrections.effects import without_effect
from dtp_xl.reading.guess.reading import guessed_reading
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.partial import partial_recipe
from dtp_xl.reading.question import Choice, Finding, QuestionError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.search.by_keys import read_either_way
from dtp_xl.reading.search.choose import Chosen, choose
from dtp_xl.reading.search.ignoring import with_ignored_parts
from dtp_xl.reading.search.ranges import in_ranges
from dtp_xl.reading.search.refusals import likeliest
from dtp_xl.reading.search.scenarios import each_scenario
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Role, Selection
from dtp_xl.reading.stated import stated_reading
from dtp_xl.recipe.recipe import Recipe
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.values import FaultError
from dtp_xl.wording import listing


@np.errstate(over="ignore", invalid="ignore")  # a sheet can hold numbers of any size
def read_problem(book: Book, selection: Selection, clock: Clock | None = None) -> Reading:
    survey = Survey.of(book, selection, clock or Clock())  # cells -> tables
    stated = survey.selection.recipe
    spellings = {**(stated.same if stated else {}), **survey.same}
    reading = _surveyed(survey)
    return replace(reading, book=survey.book, selection=survey.selection, spellings=spellings)


def _surveyed(survey: Survey) -> Reading:
    if (recipe := survey.selection.recipe) is not None:
        return _as_stated(survey, recipe)
    if not (each := survey.selection.each):
        return _asked(survey)
    scenarios = list(each_scenario(survey, each, _asked))
    return replace(scenarios[0][1], scenarios=scenarios)


def _as_stated(survey: Survey, recipe: Recipe) -> Reading:
    """The audit names its doubts, and asks nothing."""
    if "solver" in recipe.settings:
        chosen = choose(survey)
        if isinstance(chosen.problem, Assignment):
            raise InputError(
                f'{recipe.name} names the Solver model on "{survey.selection.sheet}", but none is '
                "read there. Name its sheet, and give no table a role."
            )
        reading = _problem(survey, replace(chosen, integer=recipe.settings.get("integer", False)))
        return _judged(survey, chosen, reading, _audit(survey, chosen, reading))
    reading, looked_at = stated_reading(survey, recipe)
    ignored, checked = survey.areas_given(Role.IGNORE), survey.areas_given(Role.CHECKED)
    ignored += [row.area for row in survey.stated.ignored if row.area]
    case = AuditCase(survey.book, survey.views, reading, ignored, looked_at, closed=survey.closed)
    findings = [
        replace(one, choices=[Choice.ignoring(one.area)]) if one.is_unused else one
        for one in audit(case)
        if one.area not in (*checked, *ignored) or one.is_of_units
    ]
    findings = with_joint_dismissals(findings, survey.views, reading)
    notes = [*survey.notes, *reading.notes, *without_effect(survey, reading)]
    if recipe is survey.stated.recipe:
        notes.insert(0, f"{recipe.name} is used. To have the cells guessed, delete that sheet.")
    reading = replace(reading, notes=list(dict.fromkeys(notes)), flagged=survey.flagged)
    return _with_findings(survey, reading, findings, list(reading.inputs))


def _asked(survey: Survey) -> Reading:
    survey = with_ignored_parts(survey.fitting_its_roles())
    if (reading := as_confirmed(survey, _read)) is not None:
        return reading
    try:
        return _read(survey)
    except QuestionError as question:
        return settled(with_the_rest_dismissed(question, survey, _read), survey, _read)


def _read(survey: Survey) -> Reading:
    return read_either_way(survey.fitting_its_roles(), _read_tables)


def _read_tables(survey: Survey) -> Reading:
    if (recipe := survey.selection.recipe) is not None:
        return _as_stated(survey, recipe)
    try:
        return _guessed(survey)
    except QuestionError as question:
        question.partial_recipe = lambda: _partial_recipe(survey)
        raise


def _partial_recipe(survey: Survey) -> str:
    problems = survey.problems(survey.every_assignment)
    known = problems[0] if problems else likeliest(survey.every_assignment)
    return partial_recipe(survey.tables, known)


def _guessed(survey: Survey) -> Reading:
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
            reading = guessed_reading(chosen.problem, survey, maximize)
        except FaultError as error:
            raise as_a_question(error, survey, chosen.problem) from None
    else:
        model = Recipe("", settings={"solver": chosen.problem.sheet})
        reading = replace(chosen.problem.reading, recipe=lambda: model)
        if (said := survey.statements()).closed or said.entries:
            raise InputError(
                "A Solver model is read as it stands, so nothing can be closed in it or added to "
                "it. Change its cells, or give its costs the role cost to read the tables instead."
            )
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
    case = AuditCase(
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
    lister, problem = survey.lister, chosen.problem
    if isinstance(problem, Assignment):
        findings = [with_offers(finding, survey, problem) for finding in findings]
        findings = with_joint_dismissals(findings, survey.views, reading)
        rows = list(lister.of_assignment(problem, reading.dimension_names, reading.located))
    else:
        rows = list(lister.of_model(problem.sheet, reading))
    reading = _with_findings(survey, reading, findings, rows)
    return replace(reading, notes=[*reading.notes, *without_effect(survey, reading)])


def _with_findings(
    survey: Survey, reading: Reading, findings: Sequence[Finding], rows: list[InputRow]
) -> Reading:
    """A finding is a question if the answer is probably wrong, and else is named beside it.

    What the user has stated with a recipe, or with --cost and --margin, is solved as it stands.
    """
    lister, is_guessed = survey.lister, not (survey.margins or survey.selection.recipe)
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
