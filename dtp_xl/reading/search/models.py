"""The linear models that a workbook states, and how they stand to what its layout shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from dtp_xl.errors import InputError
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.search.survey import Survey, views_of
from dtp_xl.reading.selection import Role
from dtp_xl.reading.solver.linear_model import NotShippingError
from dtp_xl.reading.solver.names import SolverModel, UnusableError, solver_models
from dtp_xl.reading.solver.read import read_model
from dtp_xl.reading.solver.written_out import flat_models
from dtp_xl.sheets.areas import Area


@dataclass(frozen=True, eq=False)
class Modelled:
    """A problem that a sheet states as a linear program, read or refused, and its cells."""

    sheet: str
    outcome: Reading | InputError
    areas: Sequence[Area]

    @property
    def reading(self) -> Reading:
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome

    def covers(self, assignment: Assignment) -> bool:
        """Whether the layout's reading is of this same problem."""

        def inside(area: Area) -> bool:
            return any(area.overlap(other) for other in self.areas)

        margins = [use.table.area for use in assignment.margins.values()]
        grids = [table.area for table in assignment.tables if len(table.axes) > 1]
        grids += [
            table.area
            for table, _ in assignment.unused
            if len(table.axes) > 1 and table.sheet == self.sheet
        ]
        return any(map(inside, grids)) or (bool(margins) and all(map(inside, margins)))


@dataclass(frozen=True, eq=False)
class Stale:
    model: SolverModel
    reason: UnusableError

    @property
    def note(self) -> str:
        return self.model.fallback_note(self.reason)


@dataclass(frozen=True, eq=False)
class Models:
    found: list[Modelled] = field(default_factory=list)
    stale: list[Stale] = field(default_factory=list)
    covering: frozenset[Modelled] = frozenset()  # those that the layout shows too

    def covers(self, assignment: Assignment) -> bool:
        return any(model.covers(assignment) for model in self.found)

    def on(self, sheet: str) -> "Models":
        own = [
            m
            for m in self.found
            if m.sheet == sheet or any(area.sheet == sheet for area in m.areas)
        ]
        return replace(self, found=[m for m in own if m.sheet == sheet] or own)

    def stale_on(self, sheets: set[str]) -> list[Stale]:
        return [one for one in self.stale if one.model.sheet in sheets]

    def without_foreign(self, has_others: bool) -> tuple["Models", list[str]]:
        """Models of something else give way to any problem that is ours; and notes on those."""
        foreign = [
            m
            for m in self.found
            if isinstance(m.outcome, NotShippingError) and m not in self.covering
        ]
        ours = [model for model in self.found if model not in foreign]
        if not ours and not has_others:
            return replace(self, found=foreign[:1]), []
        sheets = [model.sheet for model in foreign]
        notes = [f"The model on {sheet} is not a transportation problem." for sheet in sheets[:3]]
        if len(sheets) > 3:
            notes.append(f"Nor are those on {len(sheets) - 3} more sheets.")
        return replace(self, found=ours), notes

    def explaining(self, error: InputError) -> InputError:
        """A model that cannot be used is the first thing to say."""
        if not self.stale:
            return error
        first = self.stale[0]
        opening = (
            f"Excel Solver's model on {first.model.sheet} could not be used, because "
            f"{first.reason}."
        )
        if isinstance(error, QuestionError):
            subject = f"{opening} {error.subject}"
            return type(error)(subject, error.choices, error.inputs, error.home, error.area)
        return InputError(f"{opening} {error}", error.cell)


def read_models(survey: Survey, problems: Sequence[Assignment]) -> Models:
    selection, book = survey.selection, survey.book
    found, stale = list[Modelled](), list[Stale]()
    views = views_of(book) if selection.within and book.names else survey.views
    outcome: Reading | InputError
    ignored = [pin.sheet for pin in survey.pins if pin.area is None and pin.role == Role.IGNORE]
    for model in (one for one in solver_models(book, views) if one.sheet not in ignored):
        sheets = {model.sheet, *(area.sheet for area in model.plan)}
        about = [
            one for one in problems if not one.doubt and any(t.sheet in sheets for t in one.tables)
        ]
        selected = any(area.overlap(plan) for area in selection.within for plan in model.plan)
        if (selection.within and not selected) or not (
            about or selection.sheet in (None, model.sheet)
        ):
            continue
        survey.clock.check(f"Reading the model on {model.sheet}")
        try:
            outcome = read_model(model, selection.maximize, partial(_twin_costs, model, about))
            areas = [area for source in outcome.sources for area in source.areas]
        except UnusableError as reason:
            stale.append(Stale(model, reason))
            continue
        except InputError as error:
            outcome, areas = error, model.areas()
        own = Modelled(model.sheet, outcome, areas)
        if selection.sheet in (None, model.sheet) or any(map(own.covers, about)):
            found.append(own)
    for flat in flat_models(survey.views, book.decimal_mark):
        if same := [k for k, model in enumerate(found) if model.sheet == flat.sheet]:
            found[same[0]] = replace(found[same[0]], areas=[*found[same[0]].areas, flat.area])
        elif selection.sheet in (None, flat.sheet):
            try:
                outcome = flat.read(selection.maximize or any(one.model.maximize for one in stale))
            except InputError as error:
                outcome = error
            found.append(Modelled(flat.sheet, outcome, [flat.area]))
    found = [model for model in found if model.sheet == selection.sheet] or found
    covering = (
        model for model in found if any(model.covers(one) for one in problems if not one.doubt)
    )
    return Models(found, stale, frozenset(covering))


def _twin_costs(model: SolverModel, layouts: list[Assignment]) -> Area | None:
    """The costs that the layout shows, if they are a twin of the plan, cell for cell."""
    if len(layouts) != 1 or len(model.plan) != 1 or len(layouts[0].costs.parts) > 1:
        return None
    assignment, plan = layouts[0], model.plan[0]
    costs = assignment.costs.parts[0]
    area = costs.cells.area
    if area.shape != plan.shape or area.overlap(plan):
        return None
    twins = (part for use in assignment.uses for part in use.parts if part.cells.area == plan)
    return area if all((twin.routes == costs.routes).all() for twin in twins) else None
