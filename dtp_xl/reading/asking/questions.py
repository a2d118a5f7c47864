"""Asks one question, after trying its choices; or does without, if they all come to the same."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.clock import Clock
from dtp_xl.core.model.problem import model_of
from dtp_xl.core.paradox.search import Search, find_verdict
from dtp_xl.errors import DtpError, InputError
from dtp_xl.reading.corrections.listing import NOT_USED
from dtp_xl.reading.question import MOST_OFFERS, Finding, QuestionError, RefusalError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Flag
from dtp_xl.sheets.values import FaultError

Read = Callable[[Survey], Reading]
Trials = dict[int, Reading | InputError]  # by the choice's place

# Trying a choice reads the problem again. This many cells in all keep a question quick.
MOST_CELLS_TRIED, MOST_TRIED = 400_000, 24
MOST_ROUTES_SOLVED = 400


def settled(question: QuestionError, survey: Survey, read: Read) -> Reading:
    """Raises the question, with only the choices that work, unless the answer cannot matter."""
    trials = _tried(question, survey, read)
    if (reading := _without_asking(question, survey, trials)) is not None:
        return reading
    failures = {
        k: e for k, e in trials.items() if isinstance(e, InputError) and _has_failed(e, question)
    }
    is_refusal = isinstance(question, RefusalError)
    places = range(len(question.choices))
    working = [
        question.choices[k]
        for k in places
        if k not in failures and (k in trials or not is_refusal or not k)
    ]
    if not working and failures and not is_refusal:
        raise next(iter(failures.values()))
    if not (working or is_refusal):
        raise InputError(question.subject, question.cell)
    subject = question.subject
    if slips := [e for e in failures.values() if not working and isinstance(e, FaultError)]:
        subject += f" One reading is ruled out for now: {str(slips[0]).splitlines()[0]}"
    # A slip in a cell must not hide the choice that the user may want.
    for k, failure in failures.items():
        is_meant = question.choices[k].is_likely or not any(
            one.is_likely for one in question.choices
        )
        if (
            is_meant
            and not is_refusal
            and not isinstance(failure, QuestionError)
            and len(working) < 2
        ):
            subject += f" One reading is ruled out for now: {str(failure).splitlines()[0]}"
            break
    lister = survey.lister
    rows = lister.completed([*lister.of_question(working), *question.inputs])
    asked = QuestionError(subject, working, rows, question.home, question.area)
    asked.left_out, asked.partial_recipe = question.left_out, question.partial_recipe
    raise asked


def _tried(question: QuestionError, survey: Survey, read: Read) -> Trials:
    cells = sum(table.cells.roles.size for table in survey.tables)
    trials: Trials = {}
    offers = 0  # that work
    for place, choice in enumerate(question.choices):
        is_hidden = choice.is_offer and not choice.is_likely and offers >= MOST_OFFERS
        if is_hidden or choice.said[0].flag in (Flag.SHEET, Flag.EACH):  # those were read already
            continue
        if len(trials) >= min(MOST_TRIED, MOST_CELLS_TRIED // (cells + 1)):
            break
        try:
            trials[place] = read(survey.told(choice.said))
        except InputError as error:
            trials[place] = error
        except DtpError:  # the time is up
            break
        offers += choice.is_offer and not _has_failed(trials[place], question)
    return trials


def _has_failed(outcome: Reading | InputError, question: QuestionError) -> bool:
    """A further question is no failure."""
    if isinstance(outcome, QuestionError) and not isinstance(outcome, RefusalError):
        return outcome.subject == question.subject
    if isinstance(outcome, RefusalError) and not isinstance(question, RefusalError):
        # It only wants the same answer confirmed, together with the rest.
        given = {said for choice in question.choices for said in choice.said}
        return all(given.isdisjoint(choice.said) for choice in outcome.choices)
    return isinstance(outcome, InputError)


def _without_asking(question: QuestionError, survey: Survey, trials: Trials) -> Reading | None:
    """If every likely reading gives the same answer, there is nothing to ask."""
    choices = dict(enumerate(question.choices))
    ignoring = [k for k, choice in choices.items() if choice.is_ignoring]
    likely = [k for k, choice in choices.items() if choice.is_likely or not ignoring]
    places = [*ignoring, *likely]
    readings = [one for one in map(trials.get, places) if isinstance(one, Reading)]
    is_of_roles = all(said.flag == Flag.USE for k in places for said in choices[k].said)
    if not (question.is_of_a_role and is_of_roles and likely) or survey.selection.strict:
        return None
    if len(readings) < max(len(places), 2) or not _give_one_answer(readings):
        return None
    reading, areas = (
        readings[0],
        [said.area for k in places for said in choices[k].said if said.area],
    )
    used = {one.cells.area for one in reading.used}
    idle = [area for area in dict.fromkeys(areas) if area not in used]
    reason = "Every likely role for it gives the same answer"
    rows = [row for row in reading.inputs if row.area not in idle]
    reading = replace(reading, flagged=survey.flagged)
    if not ignoring:
        own = [survey.lister.row(survey.lister.table_at(area), NOT_USED, reason) for area in idle]
        return replace(reading, inputs=[*rows, *own])
    # Its caption was not fully understood, so it may still mean something else.
    area = next(said.area for said in choices[ignoring[0]].said if said.area)
    offered = [
        one for k, one in choices.items() if k not in trials or not _has_failed(trials[k], question)
    ]
    why = "It is not clear what it is. In its likeliest role it would change nothing."
    finding = Finding(survey.lister.table_at(area).name, area, why, offered, is_unused=True)
    rows = [row for row in reading.inputs if row.area != area]
    return replace(
        reading,
        left_out=[finding, *reading.left_out],
        inputs=[*rows, survey.lister.of_finding(finding)],
    )


def _give_one_answer(readings: Sequence[Reading]) -> bool:
    models = [model_of(reading.problem) for reading in readings]
    if any(model.costs.values.size > MOST_ROUTES_SOLVED or model.switches for model in models):
        return False
    try:
        first, *rest = (find_verdict(model, Search(), Clock()).found for model in models)
    except DtpError:
        return False
    return all(
        ours.routes == theirs.routes
        and np.allclose([*ours.amounts, ours.cost], [*theirs.amounts, theirs.cost], 1e-9)
        for other in rest
        for ours, theirs in ((first.baseline, other.baseline), (first.best, other.best))
    )
