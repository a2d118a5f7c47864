"""`read_problem`: picks the one reading of a workbook, or says why there is not exactly one."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.clock import Clock
from dtp_xl.errors import InputError
from dtp_xl.reading import refusals
from dtp_xl.reading.compose.problem import compose
from dtp_xl.reading.corrections.choices import Choices, matched
from dtp_xl.reading.corrections.listing import Lister
from dtp_xl.reading.given import given_assignment, named_assignments
from dtp_xl.reading.given_cells import ShapeError
from dtp_xl.reading.hints import PRICES
from dtp_xl.reading.models import Models, read_models
from dtp_xl.reading.questions import is_worth_asking, question
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.roles.margins import margin_role
from dtp_xl.reading.roles.role import Role
from dtp_xl.reading.selection import Selection, existing_sheet, resolve
from dtp_xl.reading.survey import Survey
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.wording import listing


@np.errstate(over="ignore", invalid="ignore")  # a sheet can hold numbers of any size
def read_problem(book: Book, selection: Selection, clock: Clock | None = None) -> Reading:
    if selection.sheet is not None:
        selection = replace(selection, sheet=existing_sheet(book, selection.sheet).name)
    if selection.margins and not selection.costs:
        raise InputError("--margin needs --cost as well. Give both, or neither.")
    costs = [area for text in selection.costs for area in resolve(book, text, selection.sheet)]
    scope = selection.sheet or (costs[0].sheet if costs else None)
    margins = [area for text in selection.margins for area in resolve(book, text, scope)]
    roles = [(area, role) for text, role in selection.roles for area in resolve(book, text, scope)]
    roles += [(area, Role.COST) for area in costs]
    if margins:
        reading = _given(book, selection, clock or Clock(), costs, margins, roles)
    else:
        given = [area for area, role in roles if role != Role.IGNORE and min(area.shape) > 1]
        survey = _corrected(Survey.of(book, selection, clock or Clock(), given), roles)
        reading = _search(survey, any(table.pinned for table in survey.tables))
        reading = replace(reading, notes=[*survey.choices.notes, *reading.notes])
    notes = [*book.notes, *dict.fromkeys(reading.notes)]
    return replace(reading, notes=notes, flagged=roles[: len(roles) - len(costs)])


def _corrected(survey: Survey, flagged: list[tuple[Area, Role]]) -> Survey:
    """With the roles from the flags and the Inputs sheet. Of two that clash, the newer holds."""
    selection = survey.selection
    if not selection.choices:
        return survey.with_roles(flagged)
    choices = matched(selection.choices, survey.tables, everything=not selection.within)
    roles = choices.roles
    if selection.roles_give_way:
        flagged = [
            (a, r)
            for a, r in flagged
            if not _clashes(a, r, [(t.area, own) for t, own in roles.items()])
        ]
    roles = {
        table: role for table, role in roles.items() if not _clashes(table.area, role, flagged)
    }
    here = selection.sheet or (None if selection.prefers_choices else selection.active_sheet)
    picked = {table for table, role in roles.items() if role == Role.COST and len(table.axes) > 1}
    model = choices.model_sheet if survey.book.sheet(choices.model_sheet or "") else None
    if here and (model or picked) and here not in {model, *(table.sheet for table in picked)}:
        # A problem on the sheet that the user is on comes before one that was picked earlier.
        costs = (one.costs.table for one in survey.problems(survey.every_assignment))
        modelled = (name.scope for name in survey.book.names if name.name == "solver_adj")
        if here in {*(table.sheet for table in costs), *modelled}:
            roles, model = {t: role for t, role in roles.items() if t not in picked}, None
    if model and not selection.sheet:
        survey = replace(survey, selection=replace(selection, sheet=model, active_sheet=None))
    if roles:
        chosen = listing([f"{table} is {quoted(role)}" for table, role in roles.items()], 4)
        choices = replace(
            choices, notes=[*choices.notes, f"As chosen on the Inputs sheet, {chosen}."]
        )
    return survey.with_choices(choices, roles).with_roles(flagged)


def _clashes(area: Area, role: Role, newer: list[tuple[Area, Role]]) -> bool:
    sole = role in (Role.COST, Role.SUPPLY, Role.DEMAND, Role.PLAN)
    return any(area.overlap(other) or (sole and role == own) for other, own in newer)


def _given(
    book: Book,
    selection: Selection,
    clock: Clock,
    costs: list[Area],
    margins: list[Area],
    roles: list[tuple[Area, Role]],
) -> Reading:
    """Slices and margins by their shape; failing that, the tables that are in the ranges."""
    failure = InputError(
        f"The margins in {cell_list(margins)} do not fit the costs in {cell_list(costs)}. Check "
        "their labels."
    )
    if not selection.roles and not selection.network:
        try:
            assignment, notes = given_assignment(book, costs, margins)
            reading = compose(assignment, book.decimal_mark, selection.maximize)
            lister = Lister(assignment.tables, Choices(kept=list(selection.choices)))
            rows = lister.completed(lister.of_assignment(assignment, reading.dimension_names))
            return replace(reading, notes=[*notes, *reading.notes], inputs=rows)
        except ShapeError as error:
            failure = error
    survey = replace(Survey.of(book, selection, clock), choices=Choices(kept=[*selection.choices]))
    own = [(area, margin_role(k)) for k, area in enumerate(margins)]
    try:
        survey = survey.with_roles([*roles, *own])
    except InputError as error:
        listed = any(t.shape == "route list" and t.area.overlap(costs[0]) for t in survey.tables)
        raise (error if listed else failure) from None
    problems = [
        one
        for one in survey.problems(survey.assignments(only_given=True))
        if one.costs.table.pinned
    ]
    given = {table for table in survey.tables if table.pinned not in ("", Role.IGNORE)}
    if len(problems) != 1 or (not problems[0].doubt and not given <= set(problems[0].tables)):
        raise failure
    if problems[0].doubt:
        raise question(survey, problems, [])
    return survey.read(problems[0], selection.maximize)


def _search(survey: Survey, has_roles: bool) -> Reading:
    selection = survey.selection
    assignments = survey.every_assignment
    problems = _on_sheet(survey.problems(assignments), selection.sheet)
    named: dict[Assignment, list[str]] = {}
    if not problems and not selection.within and not has_roles:
        named = named_assignments(survey.book)
        problems = _on_sheet(list(named), selection.sheet)
    # A role that the user gives is for the layout, and not for a model that says otherwise.
    overruled = (
        selection.assignment
        or selection.network
        or any(t.pinned for one in problems for t in (*one.tables, *dict(one.unused)))
    )
    models = Models() if overruled else read_models(survey, problems)
    problems = [one for one in problems if not models.covers(one)]
    if (active := selection.active_sheet) is not None:
        here, modelled = _on_sheet(problems, active), models.on(active)
        if here or modelled.found:
            problems, models = here, modelled
    models, notes = models.without_foreign(bool(problems))
    sheets = {model.sheet for model in models.found}
    doubtful = [one for one in problems if one.doubt and one.costs.table.sheet not in sheets]
    if not has_roles:
        worth = [one for one in doubtful[: refusals.MOST_LISTED] if is_worth_asking(survey, one)]
        problems = [one for one in problems if not one.doubt or one in worth]
    if len(models.found) == 1 or (
        selection.sheet is not None and models.found
    ):  # it outranks guesses
        beside = [
            one
            for one in problems
            if one.costs.table.sheet in sheets or one.doubt or selection.sheet
        ]
        notes += [
            f"Other costs, not used: {cell_list([one.costs.table.area for one in beside])}."
        ] * bool(beside)
        problems = [one for one in problems if one not in beside]
    if len(models.found) + len(problems) > 1 or any(one.doubt for one in problems):
        sound = [model for model in models.found if isinstance(model.outcome, Reading)]
        offered = sound if len(sound) + len(problems) > 1 else models.found
        raise question(survey, problems, offered)
    if models.found:
        if isinstance(outcome := models.found[0].outcome, InputError):
            raise outcome
        rows = survey.lister.completed(survey.lister.of_model(models.found[0].sheet, outcome))
        return replace(outcome, notes=outcome.notes + notes, inputs=rows)
    if not problems:
        raise models.explaining(_refusal(survey, assignments))
    homes = {table.sheet for table in problems[0].tables}
    if overruled and any(n.name == "solver_adj" and n.scope in homes for n in survey.book.names):
        notes.append("Since you have said how to read the tables, Solver's model is not used.")
    stale = models.stale_on(homes)
    maximize = selection.maximize or any(one.model.maximize for one in stale)
    reading = survey.read(problems[0], maximize)
    notes = [*(one.note for one in stale), *notes, *named.get(problems[0], []), *reading.notes]
    return replace(reading, notes=notes, integer=any(one.model.integer for one in stale))


def _on_sheet(assignments: list[Assignment], sheet: str | None) -> list[Assignment]:
    """Those with their costs on the sheet; failing that, those with any table there."""
    if sheet is None:
        return assignments
    own = [one for one in assignments if any(table.sheet == sheet for table in one.costs.tables)]
    return own or [
        one
        for one in assignments
        if any(t.sheet == sheet for t in (*one.tables, *(t for t, _ in one.unused)))
    ]


def _refusal(survey: Survey, assignments: list[Assignment]) -> InputError:
    selection = survey.selection
    place = "the selected cells" if selection.within else "this workbook"
    place = f"the sheet {quoted(selection.sheet)}" if selection.sheet else place
    partial = [
        one
        for one in _on_sheet(assignments, selection.sheet)
        if not one.doubt and one.costs.table.cells.numbers.any()
    ]
    if not partial:
        return refusals.nothing_found(
            [
                t
                for t in survey.tables
                if selection.sheet in (None, t.sheet) and t.cells.numbers.any()
            ],
            place,
        )
    best = max(
        partial,
        key=lambda one: (
            len(one.margins),
            one.costs.hint in PRICES,
            not one.costs.plan_sign,
            one.costs.table.area.size,
        ),
    )
    if best.has_both_ends:
        return refusals.no_evidence(best, place, survey.lister)
    return refusals.no_amounts(best, survey.lister)
