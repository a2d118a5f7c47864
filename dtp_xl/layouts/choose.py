"""`read_problem`: picks the one reading of a workbook, or says why there is not exactly one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.layouts.draft import Draft, build
from dtp_xl.layouts.flattened import flat_models
from dtp_xl.layouts.given import ShapeError, given_draft
from dtp_xl.layouts.named import named_drafts
from dtp_xl.layouts.refusals import ambiguous, nothing_found
from dtp_xl.layouts.search import all_drafts
from dtp_xl.layouts.survey import Survey
from dtp_xl.reading.result import Reading
from dtp_xl.reading.solver.linear_model import NotShippingError
from dtp_xl.reading.solver.names import SolverModel, UnusableError, solver_models
from dtp_xl.reading.solver.read import read_model
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, Sheet
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.sheets.view import Cells
from dtp_xl.wording import listing


@dataclass(frozen=True)
class Selection:
    """Where to look. With nothing set, the whole workbook must hold exactly one problem."""

    sheet: str | None = None  # look only at problems on this sheet
    active_sheet: str | None = None  # look here first
    within: Sequence[Area] = ()  # read nothing outside these cells
    costs: Sequence[str] = ()
    margins: Sequence[str] = ()
    maximize: bool = False


@np.errstate(over="ignore", invalid="ignore")  # a sheet can hold numbers of any size
def read_problem(book: Book, selection: Selection) -> Reading:
    if selection.sheet is not None:
        selection = replace(selection, sheet=_existing_sheet(book, selection.sheet).name)
    if selection.costs or selection.margins:
        reading = _read_given(book, selection)
    else:
        reading = _search(book, selection)
    return replace(reading, notes=[*book.notes, *dict.fromkeys(reading.notes)])


def _existing_sheet(book: Book, name: str) -> Sheet:
    if (sheet := book.sheet(name)) is None:
        names = listing([quoted(sheet.name) for sheet in book.sheets], 20)
        raise InputError(f"There is no sheet of data named {quoted(name)}. The sheets are {names}.")
    return sheet


def _survey(book: Book) -> Survey:
    is_report = re.compile(r"Microsoft Excel \d+\.\d").match  # how Solver heads its reports
    return Survey([sheet for sheet in book.sheets if not is_report(sheet.text_at(1, 1))])


def _resolve(book: Book, text: str, selection: Selection, default: str | None) -> list[Area]:
    scopes = [scope] if (scope := selection.sheet or default) else [s.name for s in book.sheets]
    found = {tuple(areas) for scope in scopes if (areas := book.areas(text, scope))}
    filled = {a for a in found if _existing_sheet(book, a[0].sheet).filled(a[0])} or found
    if not found:
        if "!" in text and "#REF" not in text:
            _existing_sheet(book, text.rpartition("!")[0].strip("'=").replace("''", "'"))
        raise InputError(
            f"{quoted(text)} is not a range such as Rates!B2:E4, or a defined name for one."
        )
    if len(filled) > 1:
        sheets = listing(sorted(quoted(areas[0].sheet) for areas in filled))
        raise InputError(f"{text} could be on {sheets}. Add --sheet, or write Sheet!{text}.")
    return list(filled.pop())


def _read_given(book: Book, selection: Selection) -> Reading:
    if not selection.costs:
        raise InputError("--margin needs --cost as well. Give both, or neither.")
    costs = [area for text in selection.costs for area in _resolve(book, text, selection, None)]
    margins = [
        a for text in selection.margins for a in _resolve(book, text, selection, costs[0].sheet)
    ]
    failure = InputError(
        f"No margins were found for the costs in {cell_list(costs)}. Give them with --margin, once "
        "per dimension: rows first, then columns."
    )
    if margins:
        try:
            return build(given_draft(book, costs, margins), book.decimal_mark, selection.maximize)
        except ShapeError as error:
            failure = error
    # A route list, or costs alone: the ranges choose among the readings that a search finds.
    matching = [
        chosen
        for draft in all_drafts(_survey(book))
        if _covers(costs, draft.cost_areas) and (chosen := _with_given_margins(draft, margins))
    ]
    if not matching:
        raise failure
    if len({draft.flags for draft in matching}) > 1 and not margins:
        likeliest = min(draft.doubt for draft in matching)
        matching = [draft for draft in matching if draft.doubt == likeliest]
        if len(matching) > 1:
            raise ambiguous(matching, [])
    return build(matching[0], book.decimal_mark, selection.maximize)


def _covers(given: list[Area], found: list[Area]) -> bool:
    """Whether the given ranges hold all these costs, and each of them holds some."""
    inside = all(any(area.overlap(one) == area for one in given) for area in found)
    return inside and all(any(one.overlap(area) for area in found) for one in given)


def _with_given_margins(draft: Draft, given: list[Area]) -> Draft | None:
    if not given:
        return draft if draft.margins else None
    if len(given) != len(draft.options) or (draft.layout == "grid" and len(draft.blocks) == 1):
        return None
    margins = [
        next((m for m in options if m.amounts.area.overlap(area) == m.amounts.area), None)
        for options, area in zip(draft.options, given, strict=True)
    ]
    return None if None in margins else replace(draft, margins=list(filter(None, margins)))


@dataclass(frozen=True, eq=False)
class _Modelled:
    """A problem that a sheet states as a linear program, read or refused."""

    sheet: str
    outcome: Reading | InputError
    covers: list[Draft]  # the layout readings that are of this same problem


def _search(book: Book, selection: Selection) -> Reading:
    whole = survey = _survey(book) if not selection.within or book.names else None
    if survey is None or selection.within:
        survey = _survey(replace(book, sheets=[s.only(selection.within) for s in book.sheets]))
    drafts = _on_sheet(all_drafts(survey), selection.sheet)
    complete = [draft for draft in drafts if draft.margins and not draft.doubt]
    if not complete and not selection.within:
        complete = _on_sheet(named_drafts(book), selection.sheet)
    solver = solver_models(book, whole.views) if whole else []
    models, stale = _read_models(solver, survey, book, complete, selection)
    complete = [draft for draft in complete if not any(draft in model.covers for model in models)]

    if (active := selection.active_sheet) is not None:
        here = _on_sheet(complete, active)
        modelled = [m for m in models if m.sheet == active or _on_sheet(m.covers, active)]
        if here or modelled:
            complete, models = here, modelled
    notes = []
    foreign = [m for m in models if isinstance(m.outcome, NotShippingError) and not m.covers]
    if len(complete) + len(models) > len(foreign):
        models = [model for model in models if model not in foreign]
        notes = [f"The model on {m.sheet} is not a transportation problem." for m in foreign]
    if selection.sheet is not None and any(model.sheet == selection.sheet for model in models):
        # --sheet is the only flag for a model, so it must win over other grids on its sheet.
        notes += [f"Other costs, not used: {cell_list(draft.cost_areas)}." for draft in complete]
        complete, models = [], [model for model in models if model.sheet == selection.sheet]
    if len(models) == 1 and isinstance(models[0].outcome, Reading):  # it outranks guesses beside it
        beside = [draft for draft in complete if _is_on(draft, models[0].sheet)]
        notes += [f"Other costs, not used: {cell_list(draft.cost_areas)}." for draft in beside]
        complete = [draft for draft in complete if draft not in beside]
    if len(models) + len(complete) > 1:
        raise ambiguous(complete, [model.sheet for model in models])
    if models:
        if isinstance(outcome := models[0].outcome, InputError):
            raise outcome
        return replace(outcome, notes=outcome.notes + notes)
    if not complete:
        raise nothing_found(survey, drafts, selection.sheet, bool(selection.within))
    draft = complete[0]
    stale = [(model, reason) for model, reason in stale if _touches(draft, model.sheet)]
    notes += [model.fallback_note(reason) for model, reason in stale]
    maximize = selection.maximize or any(model.maximize for model, _ in stale)
    reading = build(draft, book.decimal_mark, maximize)
    integer = any(model.integer for model, _ in stale)
    return replace(reading, notes=notes + reading.notes + _unused(survey, draft), integer=integer)


def _read_models(
    solver: list[SolverModel],
    survey: Survey,
    book: Book,
    complete: list[Draft],
    selection: Selection,
) -> tuple[list[_Modelled], list[tuple[SolverModel, UnusableError]]]:
    models, stale = [], []
    outcome: Reading | InputError
    for model in solver:
        selected = any(area.overlap(plan) for area in selection.within for plan in model.plan)
        covers = [draft for draft in complete if _is_about(model, draft)]
        if (selection.within and not selected) or not (
            covers or selection.sheet in (None, model.sheet)
        ):
            continue
        try:
            outcome = read_model(model, selection.maximize, partial(_twin_costs, model, covers))
            used = [area for source in outcome.sources for area in source.areas]
            covers = [draft for draft in complete if draft.overlaps(used)]
        except UnusableError as reason:
            stale.append((model, reason))
            continue
        except InputError as error:
            outcome = error
        models.append(_Modelled(model.sheet, outcome, covers))
    for flat in flat_models(survey.views, book.decimal_mark):
        covers = [draft for draft in complete if draft.overlaps([flat.area])]
        if same := [model for model in models if model.sheet == flat.sheet]:
            same[0].covers.extend(covers)
        elif selection.sheet in (None, flat.sheet):
            try:
                outcome = flat.read(selection.maximize or any(m.maximize for m, _ in stale))
            except InputError as error:
                outcome = error
            models.append(_Modelled(flat.sheet, outcome, covers))
    return models, stale


def _is_about(model: SolverModel, draft: Draft) -> bool:
    """Whether a layout reading could be of this model: it shares a sheet with it."""
    areas = [*draft.cost_areas, *(margin.amounts.area for margin in draft.margins)]
    sheets = {model.sheet, *(area.sheet for area in model.plan)}
    return any(area.sheet in sheets for area in areas)


def _twin_costs(model: SolverModel, layouts: list[Draft]) -> Area | None:
    """The costs that the layout shows, if they are a twin of the plan."""
    if len(layouts) != 1 or len(model.plan) != 1:
        return None
    draft, plan = layouts[0], model.plan[0]
    area = draft.cost_areas[0]
    if len(draft.blocks) > 1 or area.shape != plan.shape or area.overlap(plan):
        return None
    view = model.views[plan.sheet]
    for axis, step in zip(draft.axes[:2], ((1, 0), (0, 1)), strict=True):
        start = plan.top - step[1], plan.left - step[0]
        places = [
            view.sheet.place(start[0] + i * step[0], start[1] + i * step[1])
            for i in range(axis.size)
        ]
        keys = [view.key(*place) if place else "" for place in places]
        if keys != axis.keys and set(keys) == set(axis.keys):
            return None  # the same labels in another order
    return area


def _on_sheet(drafts: list[Draft], sheet: str | None) -> list[Draft]:
    """Those with their costs on the sheet; failing that, those with a margin there."""
    if sheet is None:
        return drafts
    return [d for d in drafts if _is_on(d, sheet)] or [d for d in drafts if _touches(d, sheet)]


def _is_on(draft: Draft, sheet: str) -> bool:
    return any(area.sheet == sheet for area in draft.cost_areas)


def _touches(draft: Draft, sheet: str) -> bool:
    return _is_on(draft, sheet) or any(m.amounts.area.sheet == sheet for m in draft.margins)


def _unused(survey: Survey, draft: Draft) -> list[str]:
    """A note on the tables, and the lines beside the costs, that the reading leaves out."""
    used = [block.cells.area for block in (*draft.blocks, *draft.plan)]
    for margin in draft.margins:
        parts = (margin.amounts, margin.ceilings, margin.labels)
        used += [margin.repeated_in or cells.area for cells in parts if cells is not None]
    sheets, unused = {area.sheet for area in used}, []
    for table in (table for table in survey.tables if table.view.sheet.name in sheets):
        cells = table.cells
        parts_left = [] if any(map(cells.area.overlap, used)) else [cells]
        if draft.layout != "route list" and any(map(cells.area.overlap, draft.cost_areas)):
            edges = (
                (side, row)
                for side in (cells, cells.across)
                for row in {*side.rows[:3], *side.rows[-5:]}
            )
            lines = (replace(side, rows=np.array([row])) for side, row in edges)
            parts_left = [line for line in lines if not _crosses_costs(line, draft, used)]
        unused += sorted(part.area for part in parts_left if np.count_nonzero(part.numbers) > 1)
    return [f"Other numbers, not used: {cell_list(unused)}."] if unused else []


def _crosses_costs(line: Cells, draft: Draft, used: list[Area]) -> bool:
    """Whether a line holds costs or a margin; meeting a margin at its corner does not count."""
    shared = (line.area.overlap(area) for area in used)
    return any(map(line.area.overlap, draft.cost_areas)) or any(a and a.size > 1 for a in shared)
