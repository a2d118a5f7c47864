"""What to tell the user when a workbook holds several problems, or none."""

import re

from dtp_xl.errors import InputError
from dtp_xl.layouts.draft import Draft, quote_argument
from dtp_xl.layouts.survey import Survey
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.sheets.view import Cells
from dtp_xl.wording import listing

MOST_LISTED = 8
_WITH_UNIT = re.compile(r"\d[\d.,' ]*[^\W\d].{0,15}")


def ambiguous(drafts: list[Draft], model_sheets: list[str]) -> InputError:
    homes = model_sheets + [draft.cost_areas[0].sheet for draft in drafts]
    lines = [f"the model on {sheet}: --sheet {quote_argument(sheet)}" for sheet in model_sheets]
    for draft in drafts:
        home = draft.cost_areas[0].sheet
        flags = f"--sheet {quote_argument(home)}" if homes.count(home) == 1 else draft.flags
        sizes = " × ".join(str(axis.size) for axis in draft.axes)
        lines.append(f"{sizes} costs in {cell_list(draft.cost_areas)}: {flags}")
    shown = [f"  {place}. {line}" for place, line in enumerate(lines[:MOST_LISTED], 1)]
    if len(lines) > MOST_LISTED:
        shown.append(f"  and {len(lines) - MOST_LISTED} more")
    if (
        len({d.cost_areas[0] for d in drafts}) > 1
        and len({d.margins[0].amounts.area for d in drafts}) == 1
    ):
        shown.append("If these are slices of one problem, list each slice's name with its amount.")
    return InputError(
        f"There are {len(lines)} ways to read this. Choose one by its flags or, in Excel, by "
        "selecting its cells:\n" + "\n".join(shown)
    )


def nothing_found(
    survey: Survey, drafts: list[Draft], sheet: str | None, selected: bool
) -> InputError:
    place = "the selected cells" if selected else "this workbook"
    place = f"the sheet {quoted(sheet)}" if sheet else place
    partial = [draft for draft in drafts if not draft.margins and not draft.doubt]
    if partial:
        return _incomplete(max(partial, key=_progress))
    blocks = [table.cells.area for table in survey.tables if sheet in (None, table.view.sheet.name)]
    found = "There are no numbers in it. Fill in"
    if blocks:
        found = f"The numbers in {cell_list(blocks)} are no grid or list of costs. A problem needs"
    return InputError(
        f"No transportation problem was found in {place}. {found} a cost for each route and an "
        "amount for each row and column; dtp-xl new, or the New Problem button, makes an example."
    )


def _progress(draft: Draft) -> tuple[int, int]:
    return sum(map(bool, draft.options)), draft.size


def _amount_with_unit(cells: Cells) -> InputError | None:
    """A line of "30 t", "20 t" beside the costs is text, and so was no candidate."""
    view, row, column = cells.view, int(cells.rows[0]), int(cells.columns[-1]) + 1
    if not all(_WITH_UNIT.fullmatch(view.label(i, column)) for i in cells.rows[:20].tolist()):
        return None
    cell = view.cell(row, column)
    return InputError(
        f"{cell} holds {quoted(view.label(row, column))}, which is not a number. If that line has "
        "the amounts, type them without the unit.",
        (cell.sheet, cell.a1),
    )


def _incomplete(draft: Draft) -> InputError:
    lacking = [k for k, options in enumerate(draft.options) if not options] or [1]
    sides = draft.blocks[0].cells, draft.blocks[0].cells.across
    for k in lacking if draft.layout == "grid" else ():
        if error := _amount_with_unit(sides[k]):
            return error
    parts = []
    for k in lacking:
        axis = draft.axes[k]
        side = (
            ("its rows", "its columns")[k] if k < 2 and draft.layout != "route list" else axis.name
        )
        labels = listing([quoted(label) for label in axis.labels[:3]], 3, axis.size)
        parts.append(f"{side or 'its items'} ({labels})" if axis.labels else side)
    found = [
        f"amounts in {options[0].amounts.area}"
        for k, options in enumerate(draft.options)
        if k not in lacking
    ]
    area = draft.cost_areas[0]
    return InputError(
        f"Found {listing([f'costs in {cell_list(draft.cost_areas)}', *found])}, but no amounts for "
        f"{' or for '.join(parts)}. Add them beside the costs or as a list with the same labels, "
        "or point to them with --cost and --margin.",
        (area.sheet, area.a1),
    )
