"""Asks before a table is left out because of a few of its cells."""

from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.question import Choice, QuestionError
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.search.choose import choose
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Role


def ask_about_ignored_parts(survey: Survey) -> None:
    """Ignoring some cells takes their whole table, which matters if that would be used."""
    ignored = survey.areas_given(Role.IGNORE)
    cut = {
        table.area: part
        for table in survey.tables
        if table.pinned == Role.IGNORE
        and all(table.area.overlap(area) != table.area for area in ignored)
        for part in ignored
        if table.area.overlap(part)
    }
    if not cut or survey.margins:
        return
    parts = set(cut.values())
    pins = [pin for pin in survey.choices.pins if pin.area not in parts]
    flagged = [said for said in survey.flagged if said.area not in parts]
    try:
        problem = choose(
            replace(survey, flagged=flagged, choices=replace(survey.choices, pins=pins))
        ).problem
    except InputError:
        return
    tables = problem.tables if isinstance(problem, Assignment) else []
    if used := [table for table in tables if table.area in cut]:
        part = cut[used[0].area]
        choices = [Choice.of_roles("Ignore all of it", (one.area for one in used), Role.IGNORE)]
        raise QuestionError(
            f"{part} is only a part of {used[0]}, and a table can only be ignored whole. To do "
            'without some lanes or places, give their names the role "closed" instead.',
            choices,
            survey.lister.completed(survey.lister.of_question(choices)),
            cell=part,
        )
