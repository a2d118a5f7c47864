"""Decides what it means that the user leaves out only some cells of a table."""

from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.question import QuestionError, RefusalError
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.search.choose import choose
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Role


def with_ignored_parts(survey: Survey) -> Survey:
    """A table that the problem needs loses just those cells. Any other is left out whole."""
    ignored = survey.areas_given(Role.IGNORE)
    cut = {
        table.area: parts
        for table in survey.tables
        if table.pinned == Role.IGNORE
        and all(table.area.overlap(area) != table.area for area in ignored)
        and (parts := [area for area in ignored if table.area.overlap(area)])
    }
    if not cut or survey.margins:
        return survey
    areas = [area for parts in cut.values() for area in parts]
    pins = [pin for pin in survey.choices.pins if pin.area not in areas]
    flagged = [said for said in survey.flagged if said.area not in areas]
    without = replace(survey, flagged=flagged, choices=replace(survey.choices, pins=pins))
    try:
        problem = choose(without).problem
    except InputError:
        return survey if _has_a_problem(survey) else replace(survey, cuts=areas)
    tables = problem.tables if isinstance(problem, Assignment) else []
    return replace(survey, cuts=[area for table in tables for area in cut.get(table.area, ())])


def _has_a_problem(survey: Survey) -> bool:
    try:
        choose(survey)
    except InputError as error:
        return isinstance(error, QuestionError) and not isinstance(error, RefusalError)
    return True
