"""One answer that dismisses all that is unused on a sheet, in a list or in a side table.

It ignores each part by itself, so a setting that is added later is still named.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from dtp_xl.errors import DtpError
from dtp_xl.reading.question import Choice, Finding, QuestionError, RefusalError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Role
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.around import box_of, cells_in
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import View
from dtp_xl.wording import listing

# Each further question takes another reading.
MOST_QUESTIONS, MOST_CELLS_READ = 12, 200_000


def with_joint_dismissals(
    findings: Sequence[Finding], views: Mapping[str, View], reading: Reading
) -> list[Finding]:
    """What looks harmless is dismissed apart, so that it takes nothing else with it."""
    homes = {used.cells.area.sheet for used in reading.used if used.cells.roles.size > 1}
    groups: dict[object, list[Finding]] = defaultdict(list)
    for one in (one for one in findings if one.is_unused):
        groups["harmless" if one.is_harmless else _group_of(one.area, views, homes)].append(one)
    joint = {
        one.area: _dismissing({one.area: one.caption for one in group})
        for group in groups.values()
        if len(group) > 1
        for one in group
    }
    return [
        replace(one, choices=[*one.choices, joint[one.area]])
        if one.is_unused and one.area in joint
        else one
        for one in findings
    ]


def with_the_rest_dismissed(
    question: QuestionError, survey: Survey, read: Callable[[Survey], Reading]
) -> QuestionError:
    """A question about a role comes before the audit. So dismiss it, and see what comes next."""
    areas = _ignored_by(question)
    if not (question.is_of_a_role and areas) or len(question.choices) == 1:
        return question
    homes = {row.area.sheet for row in question.inputs if row.area and row.is_used}
    homes |= {table.sheet for table in survey.tables if len(table.axes) > 1}
    group, first = _group_of(areas[0], survey.views, homes), len(areas)
    cells = sum(table.cells.roles.size for table in survey.tables)
    for _ in range(min(MOST_QUESTIONS, MOST_CELLS_READ // (cells + 1))):
        try:
            left_out = read(survey.told(Choice.ignoring(*areas).said)).left_out
            more = [one.area for one in left_out if one.is_unused]
        except QuestionError as further:
            more = _ignored_by(further)
        except DtpError:
            break
        more = [a for a in more if a not in areas and _group_of(a, survey.views, homes) == group]
        if not more:
            break
        areas += more
    if len(areas) > first:
        captions = {area: survey.lister.table_at(area).name for area in areas}
        question.choices = [*question.choices, _dismissing(captions)]
    return question


def _ignored_by(question: QuestionError) -> list[Area]:
    choices = () if isinstance(question, RefusalError) else question.choices
    said = next((choice.said for choice in choices if choice.is_ignoring), ())
    return [one.area for one in said if one.area]


def _group_of(area: Area, views: Mapping[str, View], homes: set[str]) -> object:
    """Its sheet; or its block, on one of the sheets that are `homes` to the problem's tables."""
    cells = cells_in(views[area.sheet], area)
    return area.sheet, box_of(cells) if area.sheet in homes and cells.roles.size else None


def _dismissing(captions: Mapping[Area, str]) -> Choice:
    names = [quoted(caption) if caption else str(area) for area, caption in captions.items()]
    text = f"None of {listing(names, 12)} is part of the problem"
    return Choice.of_roles(text, captions, Role.IGNORE)
