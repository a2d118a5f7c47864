"""From the tables and their roles to the Problem, by way of a guessed recipe."""

from collections.abc import Iterator, Sequence

from dtp_xl.reading import labels
from dtp_xl.reading.guess import remarks
from dtp_xl.reading.guess.names import end_nouns, ends_of
from dtp_xl.reading.guess.recipe import Guess
from dtp_xl.reading.guess.sources import cost_of_rows, guessed_plans, sources_of, used_by
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.plans import OwnPlan
from dtp_xl.reading.result import Reading, Used
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.search.survey import Survey
from dtp_xl.recipe.compile.problem import compiled
from dtp_xl.recipe.describe.recipe import described
from dtp_xl.recipe.locate.sheets import Sheets
from dtp_xl.recipe.located import Located


def guessed_reading(assignment: Assignment, survey: Survey, maximize: bool) -> Reading:
    """Without margins, it is an assignment problem."""
    guess = Guess(assignment, survey.book.decimal_mark, maximize)
    said = survey.statements(assignment.tables)
    located, added, notes = said.applied(guess.located, Sheets(survey.book, survey.views))
    result, order = compiled(located, guess.reader), guess.order
    notes = [*guess.notes, *notes, *result.notes, *remarks.on_costs(assignment)]
    axes = located.axes[1:] if assignment.costs.is_network else located.axes
    notes += [note for axis in axes for note in labels.near_twins(axis.labels)]
    is_converted = any(piece.factors for piece in located.pieces)
    paid = cost_of_rows(assignment) if guess.is_parallel and not is_converted else None
    plan = OwnPlan(located, result.figures, guess.plan_doubt)
    source, destination = ends_of(assignment)
    is_profit = located.settings.maximize and not assignment.with_role("price", "sale")
    return Reading(
        result.problem,
        assignment.costs.layout,
        sources_of(assignment, guess.names, is_profit),
        [*notes, *plan.notes],
        plan=plan.amounts if not guess.is_parallel or paid is not None else None,
        plan_cost=paid,
        find_plan_cells=lambda: (
            None if guess.is_parallel else plan.cells(guessed_plans(assignment))
        ),
        dimension_names=[name for _, name in sorted(guess.names.items())],
        grid_axes=(1, 0) if order[:2] == [1, 0] else (0, 1),
        ends=(order.index(source), order.index(destination)),
        nouns=end_nouns(assignment),
        unit=guess.scales.target,
        used=[*used_by(assignment, order, guess.scales), *_used_by_entries(located)],
        demand=None if result.demand is None else _demand(assignment, order),
        located=located,
        recipe=lambda: described(
            located, Sheets(survey.as_saved or survey.book), survey.same, added
        ),
    )


def _used_by_entries(located: Located) -> Iterator[Used]:
    for piece in located.pieces:
        if piece.entry and piece.cells is not None:
            lines = [line for own in piece.lines for line in own]
            labels = [line.across if line.columns.size > 1 else line for line in lines]
            over = [located.order.index(k) for k in piece.over]
            yield Used(piece.role, piece.cells, labels, over=over, is_given=True)


def _demand(assignment: Assignment, order: Sequence[int]) -> int | None:
    """Its place among the Problem's families of margins, if the captions tell."""
    if assignment.is_unlimited:
        return 1
    families = [assignment.margins[k] for k in order if k in assignment.margins]
    hints = [use.table.hint for use in families]
    if Hint.DEMAND in hints:
        return hints.index(Hint.DEMAND) if hints.count(Hint.DEMAND) == 1 else None
    demands = assignment.margins.get(1)
    is_turned = demands is None or demands.table.hint in (Hint.SUPPLY, Hint.CAPACITY)
    return None if demands is None or is_turned else families.index(demands)
