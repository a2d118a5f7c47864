"""Picks the one problem in a workbook, or says why there is not exactly one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from dtp_xl.errors import DtpError, InputError
from dtp_xl.reading.hints import PRICES, Hint, is_dated
from dtp_xl.reading.question import Choice, QuestionError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.rules import band_start
from dtp_xl.reading.search.given import named_assignments
from dtp_xl.reading.search.models import Modelled, Models, read_models
from dtp_xl.reading.search.refusals import refusal
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Flag, Role, Statement
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import cell_list, quoted

MOST_DOUBTS_TRIED, DEEPEST_DOUBT = 8, 3
MOST_OFFERED = 50


@dataclass(frozen=True, eq=False)
class Chosen:
    """A layout's tables with their roles, or a Solver model that has been read."""

    problem: Assignment | Modelled
    notes: Sequence[str] = ()
    maximize: bool = False
    integer: bool = False
    others: Sequence[Area] = ()  # the cells of the workbook's other problems
    outranked: Sequence[Area] = ()  # costs that gave way to the model

    @property
    def areas(self) -> list[Area]:
        if isinstance(self.problem, Modelled):
            return list(self.problem.areas)
        return [table.area for table in self.problem.tables]

    def is_like(self, other: "Chosen") -> bool:
        sizes = (
            len(one.costs.dimensions) if isinstance(one, Assignment) else 0
            for one in (self.problem, other.problem)
        )
        return self.areas == other.areas and len(set(sizes)) == 1


@dataclass(frozen=True, eq=False)
class _Candidates:
    layouts: list[Assignment]
    models: Models
    notes: list[str] = field(default_factory=list)
    outranked: Sequence[Area] = ()


def choose(survey: Survey) -> Chosen:
    layouts = on_sheet(survey.problems(survey.every_assignment), survey.selection.sheet)
    named = {} if layouts else _by_defined_names(survey)
    layouts = layouts or on_sheet(list(named), survey.selection.sheet)
    is_overruled = _overrules_models(survey, layouts)
    found = _Candidates(layouts, Models() if is_overruled else read_models(survey, layouts))
    for step in (
        _without_layouts_of_models,
        _on_the_active_sheet,
        _without_foreign_models,
        _without_idle_doubts,
        _with_a_model_first,
    ):
        found = step(survey, found)
    if len(found.models.found) + len(found.layouts) > 1:
        raise _which_one(survey, found)
    if found.models.found:
        return Chosen(found.models.found[0], found.notes, outranked=found.outranked)
    if not found.layouts:
        partial = on_sheet(survey.every_assignment, survey.selection.sheet)
        raise found.models.explaining(refusal(survey, partial))
    layout = without_doubt(survey, found.layouts[0])
    if survey.selection.network and not layout.costs.is_network:
        area = layout.costs.table.area
        message = f"In a network, {area} needs the places' names on both sides. Add them."
        raise InputError(message, (area.sheet, area.a1))
    homes = {table.sheet for table in layout.tables}
    stale = found.models.stale_on(homes)
    notes = [*(one.note for one in stale), *found.notes, *named.get(layout, [])]
    if is_overruled and any(n.name == "solver_adj" and n.scope in homes for n in survey.book.names):
        notes.append("Since you have said how to read the tables, Solver's model is not used.")
    maximize, integer = (
        any(getattr(one.model, it) for one in stale) for it in ("maximize", "integer")
    )
    return Chosen(layout, notes, maximize, integer, _other_problems(survey, layout))


def without_doubt(survey: Survey, layout: Assignment) -> Assignment:
    if (doubt := layout.doubt) is not None:
        rows = list(survey.lister.of_assignment(layout))
        question = QuestionError(
            str(doubt), doubt.choices, rows, layout.costs.table.area, doubt.area
        )
        question.is_of_a_role = True
        raise question
    return layout


def on_sheet(assignments: list[Assignment], sheet: str | None) -> list[Assignment]:
    """Those with their costs on the sheet; failing that, those with any table there."""
    if sheet is None:
        return assignments
    own = [one for one in assignments if any(table.sheet == sheet for table in one.costs.tables)]
    return own or [
        one
        for one in assignments
        if any(t.sheet == sheet for t in (*one.tables, *(t for t, _ in one.unused)))
    ]


def _has_roles(survey: Survey) -> bool:
    return any(table.pinned for table in survey.tables)


def _by_defined_names(survey: Survey) -> dict[Assignment, list[str]]:
    is_pointed = any(table.pinned not in ("", Role.IGNORE) for table in survey.tables)
    return {} if survey.selection.within or is_pointed else named_assignments(survey.book)


def _overrules_models(survey: Survey, layouts: list[Assignment]) -> bool:
    """A role that the user gives is for the layout, and not for a model that says otherwise."""
    tables = (table for one in layouts for table in (*one.tables, *dict(one.unused)))
    is_corrected = any(table.pinned or table.factor for table in tables)
    parts = [area for area, _ in survey.factors]
    is_corrected |= any(t.area.overlap(a) for one in layouts for t in one.tables for a in parts)
    said = survey.selection
    return is_corrected or said.assignment or said.network or said.unlimited


def _without_layouts_of_models(_: Survey, found: _Candidates) -> _Candidates:
    """The cells of a Solver model often look like a problem by themselves. It is the same one."""
    return replace(found, layouts=[one for one in found.layouts if not found.models.covers(one)])


def _on_the_active_sheet(survey: Survey, found: _Candidates) -> _Candidates:
    if (active := survey.selection.active_sheet) is None:
        return found
    layouts, models = on_sheet(found.layouts, active), found.models.on(active)
    return replace(found, layouts=layouts, models=models) if layouts or models.found else found


def _without_foreign_models(_: Survey, found: _Candidates) -> _Candidates:
    models, notes = found.models.without_foreign(bool(found.layouts))
    return replace(found, models=models, notes=[*found.notes, *notes])


def _without_idle_doubts(survey: Survey, found: _Candidates) -> _Candidates:
    """Tables that no answer would make a problem are not worth a question."""
    if _has_roles(survey):
        return found
    sheets = {model.sheet for model in found.models.found}
    doubtful = [one for one in found.layouts if one.doubt and one.costs.table.sheet not in sheets]
    doubtful = [one for one in doubtful if one.costs.hint in PRICES or not sheets]
    worth = [
        one
        for one in doubtful[:MOST_DOUBTS_TRIED]
        if _could_be_a_problem(survey.around(one), one, DEEPEST_DOUBT)
    ]
    return replace(found, layouts=[one for one in found.layouts if not one.doubt or one in worth])


def _could_be_a_problem(survey: Survey, one: Assignment, depth: int) -> bool:
    if one.doubt is None or not depth:
        return True
    choices = one.doubt.choices
    for choice in dict.fromkeys([0, len(choices) // 2, len(choices) - 1]):
        try:
            told = survey.told(choices[choice].said)
            found = told.problems(told.assignments(at=one.costs.table.area))
        except DtpError:
            continue
        if found and _could_be_a_problem(told, found[0], depth - 1):
            return True
    return False


def _with_a_model_first(survey: Survey, found: _Candidates) -> _Candidates:
    """A Solver model outranks guesses about its own sheet, and doubts about any."""
    models, sheet = found.models.found, survey.selection.sheet
    if not (len(models) == 1 or (sheet is not None and models)):
        return found
    sheets = {model.sheet for model in models}
    beside = [one for one in found.layouts if one.costs.table.sheet in sheets or one.doubt or sheet]
    rest = [one for one in found.layouts if one not in beside]
    outranked = [one.costs.table.area for one in beside if not one.doubt]
    return replace(found, layouts=rest, outranked=outranked)


def _other_problems(survey: Survey, layout: Assignment) -> list[Area]:
    """One that starts where this one ends, on its very amounts, is more likely a further leg."""
    own, areas = set(layout.tables), [table.area for table in layout.passed_over]
    for other in survey.problems(survey.every_assignment):
        shared = [use.table in own for use in other.margins.values()]
        if other is not layout and (
            all(shared) or not any(shared) or other.costs.table in layout.costs.rivals
        ):
            areas += [table.area for table in other.tables if table not in own]
    homes = {table.sheet for table in own}
    modelled = {name.scope for name in survey.book.names if name.name == "solver_adj"} - homes
    return areas + [sheet.extent for sheet in survey.book.sheets if sheet.name in modelled]


def _which_one(survey: Survey, found: _Candidates) -> InputError:
    layouts, models = found.layouts, found.models.found
    sound = [model for model in models if isinstance(model.outcome, Reading)]
    if len(sound) + len(layouts) > 1:
        models = sound
    choices = [
        Choice(f"The model on {one.sheet}", [Statement(Flag.SHEET, one.sheet)]) for one in models
    ]
    homes = [*(one.sheet for one in models), *(one.costs.table.sheet for one in layouts)]
    for one in layouts[:MOST_OFFERED]:
        table = one.costs.table
        if homes.count(table.sheet) == 1 and survey.selection.sheet is None:
            choices.append(
                Choice(_described(one), [Statement(Flag.SHEET, table.sheet, table.area)])
            )
        else:
            areas = (table.area for table in one.costs.tables)
            choices.append(Choice.of_roles(_described(one), areas, Role.COST))
    choices += _together(layouts)
    rows = [row for one in layouts[:MOST_DOUBTS_TRIED] for row in survey.lister.of_assignment(one)]
    amounts = {tuple(use.table for use in one.margins.values()) for one in layouts}
    subject = f"There are {len(homes)} problems here."
    if len(amounts) == 1 and not models:
        subject = "There is more than one table of costs."
    return QuestionError(subject, choices, rows)


def _described(one: Assignment) -> str:
    sizes = " × ".join(str(dimension.size) for dimension in one.costs.dimensions)
    name = f" {quoted(one.costs.table.name)}" if one.costs.table.name else ""
    return f"{sizes} costs{name} in {cell_list([table.area for table in one.costs.tables])}"


def _together(layouts: Sequence[Assignment]) -> list[Choice]:
    """Tables for the same amounts that are all captioned as costs, and not by year, may add up."""
    tables = [one.costs.table for one in layouts]
    amounts = {tuple(use.table for use in one.margins.values()) for one in layouts}
    priced = all(table.hint == Hint.COST and not is_dated(table.name) for table in tables)
    if not (priced and len(tables) > 1 and len(amounts) == 1):
        return []
    areas = [table.area for one in layouts for table in one.costs.tables]
    choices = [
        Choice.of_roles("These added together", areas, Role.COST),
        Choice.of_roles("Each is a carrier's rate, and any can be used", areas, Role.CARRIER),
    ]
    if len({band_start(table.name) for table in tables} - {None}) == len(tables):
        choices.insert(0, Choice.of_roles("Each is for a band of amounts", areas, Role.BANDED))
    return choices
