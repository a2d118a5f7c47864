"""From a sheet's Solver names to its Problem."""

from collections.abc import Callable
from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.result import Reading, Source
from dtp_xl.reading.solver import saved_values
from dtp_xl.reading.solver.cell_reader import CellReader
from dtp_xl.reading.solver.constraints import ConstraintReader
from dtp_xl.reading.solver.linear_model import NotShippingError, cell_error
from dtp_xl.reading.solver.names import MOST_PLAN_CELLS, SolverModel, UnusableError
from dtp_xl.reading.solver.objective import ObjectiveReader
from dtp_xl.reading.solver.running_totals import running_stock
from dtp_xl.reading.solver.structure import find_structure
from dtp_xl.reading.solver.translate import Translation
from dtp_xl.sheets.areas import Area, joined
from dtp_xl.sheets.values import cell_list

_HIDDEN_DEMANDS = (
    "The paradox was not looked for, because the model's formulas do not show how its costs and "
    "limits would follow a larger demand. Give each period's stock a cell, and refer to those."
)


def read_model(
    model: SolverModel, maximize: bool, grid_costs: Callable[[], Area | None]
) -> Reading:
    """Raises UnusableError if the names are stale and the layout may be read instead.

    `grid_costs` gives the costs that the layout shows beside the plan, if there are any.
    """
    if not model.plan or any(area.sheet not in model.views for area in model.plan):
        raise UnusableError("its plan cells no longer exist")
    if (size := sum(area.size for area in model.plan)) > MOST_PLAN_CELLS:
        raise UnusableError(f"it has {size:,} plan cells, and the limit is {MOST_PLAN_CELLS:,}")
    if size < 2:
        raise UnusableError(f"its plan cells, {cell_list(model.plan)}, are not a plan")
    if not model.relations:
        raise UnusableError("it has no constraints")
    cells = first = CellReader(model)
    read = ConstraintReader(cells).read()
    stock = running_stock(read.constraints, cells)
    if stock.cells:
        cells = CellReader(model, stock.cells, stock.stand_ins)
        read = ConstraintReader(cells).read()
        read = replace(read, constraints=stock.added_to(read.constraints))
    idle = [f"its constraint on {cell} does not depend on the plan" for cell in read.idle]
    faults = [*read.stale, *idle]
    if not any(len(row.weights) > 1 for row in read.constraints.rows):
        faults.append("none of its constraints is a sum of the plan")
    try:
        structure = find_structure(read.constraints)
    except NotShippingError:
        if faults:
            raise UnusableError(faults[0]) from None
        cells.values.finish()  # a slip in the data can hide the structure
        raise
    # The layout would leave out the limits, and so answer another problem.
    plain = structure.is_simple and all(
        len(r.weights) == 1 and r.lower <= 0 and r.upper > 1e300 for r in structure.limits
    )
    try:
        if read.stale or (faults and plain):
            raise UnusableError(faults[0])
        objective = ObjectiveReader(cells, structure, grid_costs).read(maximize or model.maximize)
    except UnusableError as reason:
        if plain:
            raise
        raise InputError(
            f"Excel Solver's model on {model.sheet} cannot be used, because {reason}. Open Solver "
            "and point it to the right cells."
        ) from None
    notes = [saved_values.note(model.book)] if cells.values_only else []
    if cells.trusted and not cells.values_only:
        hidden = cell_list(joined(list(cells.trusted)))
        notes.append(f"The formulas in {hidden} are hidden, and taken not to depend on the plan.")
    if read.idle:
        notes.append(f"Solver's constraints on {cell_list(read.idle)} do not depend on the plan.")
    values = cells.values.finish()
    if model.text("solver_typ") == "3":
        raise cell_error(
            model.plan[0],
            f"Solver's model on {model.sheet} is to reach a given value, not the least cost. Set "
            "its goal to Min or Max.",
            NotShippingError,
        )
    translation = Translation(model.views, read.constraints, structure)
    no_paradox = _HIDDEN_DEMANDS if stock.hides_demands(read.constraints, objective) else ""
    reading = translation.reading(objective, f"Excel Solver model on {model.sheet}", no_paradox)
    sources = [*reading.sources, Source("Your plan", model.plan)]
    if structure.stores:  # the demands and the opening stock are often only inside formulas
        named = {cell for source in sources for area in source.areas for cell in area.cells()}
        if rest := [cell for cell in {**first.figures, **cells.figures} if cell not in named]:
            sources.insert(-1, Source("Other figures", joined(rest)))
    return replace(reading, sources=sources, notes=[*notes, *reading.notes, *values])
