"""What to write into the workbook's own plan cells."""

import numpy as np

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.plan import Plan
from dtp_xl.errors import InputError
from dtp_xl.reading.question import Choice, QuestionError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.selection import Role
from dtp_xl.report.outcome import Outcome
from dtp_xl.sheets.areas import Area, joined
from dtp_xl.sheets.cells import Book, CellType
from dtp_xl.sheets.values import cell_list


def check_fillable(reading: Reading, book: Book) -> None:
    """Before solving, since that can take long."""
    if (cells := reading.plan_cells) is None:
        raise InputError(
            "There are no plan cells to fill. Add an empty table with the labels of the costs, "
            'headed "Plan", in which each route has one cell.'
        )
    if cells.guessed:
        raise QuestionError(
            f"Nothing says that {cell_list(cells.guessed)} is a plan, so nothing was filled in. If "
            'it may be overwritten, head it "Plan", or give it that role on DTP Inputs.',
            [Choice.of_roles("It is my plan, so overwrite it", cells.guessed, Role.PLAN)],
            cell=cells.guessed[0],
        )
    formulas = {sheet.name: sheet.formulas for sheet in book.sheets}
    if own := [cell for cell in cells.all if (cell.top, cell.left) in formulas[cell.sheet]]:
        raise InputError(
            f"The plan has a formula in {cell_list(own)}, so nothing was filled in. Clear it, or "
            "leave the plan as it is.",
            (own[0].sheet, own[0].a1),
        )


def filled_cells(outcome: Outcome, book: Book, best: bool) -> dict[Area, float]:
    """Only those that change. A blank or a mark stays where nothing is shipped."""
    check_fillable(outcome.reading, book)
    amounts = _amounts(outcome.reading, (best and outcome.best_plan) or outcome.plan)
    changed = {}
    for sheet in book.sheets:
        for cell, amount in amounts.items():
            if cell.sheet == sheet.name:
                place = sheet.place(cell.top, cell.left)
                kind = CellType.BLANK if place is None else sheet.kinds[place]
                held = float(sheet.values[place]) if kind == CellType.NUMBER else 0.0
                typed = any(map(str.isdigit, sheet.text_at(cell.top, cell.left)))
                if held != amount or typed:
                    changed[cell] = amount
    return changed


def _amounts(reading: Reading, plan: Plan) -> dict[Area, float]:
    cells, model = reading.plan_cells, plan.model
    assert cells is not None
    values = dict(zip(plan.ids.tolist(), plan.amounts.tolist(), strict=True))
    amounts = dict.fromkeys(cells.all, 0.0)
    ids = model.costs.find(np.array(list(cells.routes.values()))).tolist()
    for cell, route in zip(cells.routes, ids, strict=True):
        amounts[cell] = values.get(route, 0.0)
        if cell in cells.sizes:
            amounts[cell] = tidy_one(amounts[cell] / cells.sizes[cell])
    if lacking := sorted(set(plan.route_ids.tolist()) - set(ids)):
        raise InputError(
            f"The plan's cells have no place for {model.column_text(lacking[0])}, which is used. "
            "Add one. Nothing was filled in."
        )
    for column, (cell, sign) in enumerate(cells.others, model.route_count):
        amounts[cell] += sign * values.get(column, 0.0)
    return amounts | {
        cell: float(on) for cell, on in zip(cells.switches, plan.decided.on, strict=False)
    }


def filling_remark(outcome: Outcome, best: bool, count: int) -> str:
    which = outcome.plan_phrases[bool(best and outcome.best)]
    raised = " The amounts that it raises are not changed." if best and outcome.best else ""
    cells = outcome.reading.plan_cells
    where = cell_list(joined(cells.all)) if cells else ""
    return f"{which} is filled in at {where}: {count:,} of your plan cells changed.{raised}"
