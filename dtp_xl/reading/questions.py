"""Turns doubts into a question whose every choice is a sound problem, with flags that work."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from dtp_xl.errors import DtpError, InputError
from dtp_xl.reading.corrections.listing import Lister
from dtp_xl.reading.corrections.rows import InputRow
from dtp_xl.reading.hints import Hint, is_dated
from dtp_xl.reading.models import Modelled
from dtp_xl.reading.refusals import MOST_LISTED, QuestionError, question_text
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.roles.role import Choice, Role
from dtp_xl.reading.selection import quote_argument, use_flag
from dtp_xl.reading.survey import Survey
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import cell_list, quoted

DEEPEST = 3  # doubts that one choice settles together
MOST_TRIED = 40
MOST_ROUTES_TRIED = 1_000_000  # a larger choice is offered without reading its values


@dataclass(frozen=True)
class _Answer:
    text: str
    flags: str
    roles: Sequence[tuple[Table, Role]] = ()


def is_worth_asking(survey: Survey, one: Assignment) -> bool:
    """Whether some answer to its doubt would make it a problem."""
    asker = _Asker(composing=False)
    return next(asker.answers(survey.around(one), one, _Answer("", ""), DEEPEST), None) is not None


def question(
    survey: Survey, problems: Sequence[Assignment], models: Sequence[Modelled]
) -> InputError:
    """Or, if a slip spoils all but one of the choices, the error for that slip."""
    asker, model_sheets = _Asker(), [model.sheet for model in models]
    answers = [
        _Answer(f"the model on {sheet}", f"--sheet {quote_argument(sheet)}")
        for sheet in model_sheets
    ]
    homes = [*model_sheets, *(one.costs.table.sheet for one in problems)]
    several = len(homes) > 1
    for one in problems[:MOST_LISTED]:
        sheet, near = one.costs.table.sheet, survey.around(one)
        if not several:
            own = asker.answers(near, one, _Answer("", ""), DEEPEST)
        elif homes.count(sheet) == 1 and survey.selection.sheet is None:
            costs = [(table, Role.COST) for table in one.costs.tables]
            start = _Answer(_described(one), f"--sheet {quote_argument(sheet)}", costs)
            own = asker.answers(near, one, start, DEEPEST)
        else:
            choice = Choice(_described(one), [(table, Role.COST) for table in one.costs.tables])
            own = asker.after(near, one, choice, _Answer("", ""), DEEPEST)
        answers += islice(own, 2 if several else MOST_LISTED)
    if several and (together := _added(problems)):
        answers += _Asker().after(survey, problems[0], together, _Answer("", ""), DEEPEST)
    if asker.errors and len(answers) < 2:
        return asker.errors[0]
    subject = "" if several else str(problems[0].doubt)
    if not answers:
        opening = subject or "There are several problems here."
        return InputError(f"{opening} Point to the cells with --cost and --margin.")
    choices = list(dict.fromkeys((answer.text, answer.flags) for answer in answers))
    unseen = max(0, len(problems) - MOST_LISTED)
    return QuestionError(
        question_text(subject, choices[:MOST_LISTED], len(choices) + unseen),
        subject or "There is more than one table of costs.",
        choices[:MOST_LISTED],
        _rows(survey.lister, answers, problems, models),
        None if several else problems[0].costs.table.area,
    )


def _rows(
    lister: Lister,
    answers: Sequence[_Answer],
    problems: Sequence[Assignment],
    models: Sequence[Modelled],
) -> list[InputRow]:
    """First the tables that the answers give a role, each with what it could be."""
    rows = [lister.asked(lister.model(m.sheet, m.areas), Role.COST) for m in models]
    options: dict[Area, tuple[Table, list[str]]] = {}
    for table, role in (pair for answer in answers for pair in answer.roles):
        options.setdefault(table.area, (table, []))[1].append(role)
    for table, roles in options.values():
        rows.append(lister.asked(lister.row(table, "", ""), *dict.fromkeys(roles)))
    for one in problems[:MOST_LISTED]:
        rows += lister.of_assignment(one)
    return lister.completed(rows)


def _described(one: Assignment) -> str:
    sizes = " × ".join(str(dimension.size) for dimension in one.costs.dimensions)
    name = f" {quoted(one.costs.table.name)}" * bool(one.costs.table.name)
    return f"{sizes} costs{name} in {cell_list([table.area for table in one.costs.tables])}"


def _added(problems: Sequence[Assignment]) -> Choice | None:
    """Tables for the same amounts that are all captioned as costs, and not by year, may add up."""
    tables = [one.costs.table for one in problems]
    amounts = {tuple(use.table for use in one.margins.values()) for one in problems}
    priced = all(table.hint == Hint.COST and not is_dated(table.name) for table in tables)
    if not (priced and len(tables) > 1 and len(amounts) == 1):
        return None
    return Choice(
        "these added together", [(t, Role.COST) for one in problems for t in one.costs.tables]
    )


class _Asker:
    def __init__(self, composing: bool = True) -> None:
        self.errors: list[InputError] = []
        self._composing, self._tried = composing, 0

    def answers(
        self, survey: Survey, one: Assignment, so_far: _Answer, depth: int
    ) -> Iterator[_Answer]:
        if one.doubt is None:
            if self._is_sound(survey, one):
                yield so_far
        elif depth:
            for choice in one.doubt.choices[:MOST_LISTED]:
                yield from self.after(survey, one, choice, so_far, depth - 1)
        else:
            yield replace(so_far, text=f"{so_far.text} (a further question follows)")

    def _is_sound(self, survey: Survey, one: Assignment) -> bool:
        routes = math.prod(dimension.size for dimension in one.costs.dimensions)
        try:
            if self._composing and routes <= MOST_ROUTES_TRIED:
                survey.read(one, maximize=False)
        except InputError as error:
            self.errors.append(error)
            return False
        return True

    def after(
        self, survey: Survey, one: Assignment, choice: Choice, so_far: _Answer, depth: int
    ) -> Iterator[_Answer]:
        """Read again as the flags of a choice would have it read."""
        self._tried += 1
        if self._tried > MOST_TRIED:
            return
        roles = [(table.area, role) for table, role in choice.roles]
        flags = " ".join(filter(None, [so_far.flags, *(use_flag(*pair) for pair in roles)]))
        answer = _Answer(
            "; ".join(filter(None, [so_far.text, choice.text])),
            flags,
            [*so_far.roles, *choice.roles],
        )
        try:
            again = survey.with_roles(roles)
            found = again.problems(again.assignments(at=one.costs.table.area))
        except DtpError:
            return
        for same in found[:1]:
            yield from self.answers(again, same, answer, depth)
