"""Every way to read a workbook's tables as a problem, with the unlikely ones marked."""

from collections import defaultdict
from dataclasses import replace

from dtp_xl.layouts.captions import captions
from dtp_xl.layouts.draft import SETTLED, Block, Draft
from dtp_xl.layouts.grid_search import grid_readings
from dtp_xl.layouts.pairing import with_margins
from dtp_xl.layouts.records import find_records
from dtp_xl.layouts.route_list import route_list_readings
from dtp_xl.layouts.sides import Grid, plain_grid
from dtp_xl.layouts.slices import aligned_block, could_be_slices, slice_readings
from dtp_xl.layouts.survey import Survey
from dtp_xl.layouts.twins import SURELY_NOT_COSTS, doubt, meets_margins
from dtp_xl.sheets.view import Cells


def all_drafts(survey: Survey) -> list[Draft]:
    """Complete readings, and drafts without margins that say what is missing."""
    drafts, explained = [], []
    for records in find_records(survey):
        readings = route_list_readings(survey, records)
        drafts += readings
        if any(reading.margins for reading in readings):
            explained.append(records.area)
    grids = {table: plain_grid(table) for table in survey.tables if table.right > table.left}
    for table, grid in grids.items():
        if grid and len(grid.axes) == 2 and any(grid.cells.area.overlap(a) for a in explained):
            grids[table] = None
    sliced = _slices(survey, [grid for grid in grids.values() if grid])
    covered = {block.cells.area for draft in sliced for block in (*draft.blocks, *draft.plan)}
    singles = [
        draft
        for table, grid in grids.items()
        if grid is not None and grid.cells.area not in covered
        for draft in grid_readings(survey, table)
    ]
    singles += [one for draft in singles if not draft.margins for one in _borrowing(draft, singles)]
    _weigh(singles, sliced)
    pivots = [draft for draft in singles if draft.margins]
    for draft in drafts:  # a pivot's column of costs can pass for a route list's
        if any(draft.cost_areas[0].overlap(pivot.cost_areas[0]) for pivot in pivots):
            draft.doubt = SETTLED
    everything = drafts + sliced + singles
    complete = [draft for draft in everything if draft.margins and not draft.doubt]
    for draft in complete:  # a list of margins, with numeric labels, can pass for a small grid
        larger = (other for other in complete if other.size > draft.size)
        if any(m.amounts.area.overlap(draft.cost_areas[0]) for one in larger for m in one.margins):
            draft.doubt = SETTLED
        if draft.far_fetched and not all(other.far_fetched for other in complete):
            draft.doubt = SETTLED
    return everything


def _slices(survey: Survey, grids: list[Grid]) -> list[Draft]:
    groups: list[list[Grid]] = []
    for grid in grids:
        if min(grid.down.rows.size, grid.across.rows.size) > 1:
            home = next((group for group in groups[-50:] if could_be_slices(grid, group[0])), None)
            if home is None:
                groups.append(home := [])
            home.append(grid)
    found = []
    for group in groups:
        lookalikes = [grid.cells for grid in group] if len(group) <= 8 else []
        doubts = {grid: doubt(grid.cells, captions(grid.table), lookalikes) for grid in group}
        for limit in (SURELY_NOT_COSTS, 0.5, 0.0, SETTLED):
            costs = [grid for grid in group if doubts[grid] < limit]
            readings = _per_sheet_or_together(survey, costs) if costs else []
            if limit == SURELY_NOT_COSTS:
                first = readings
            if readings and not any(reading.faults for reading in readings):
                first = readings
                break
            if not first and len(costs) == len(group):
                break
        for draft in first:
            _attach_sliced_plan(survey, draft, [grid for grid in group if grid not in costs])
        found += first
    return found


def _per_sheet_or_together(survey: Survey, grids: list[Grid]) -> list[Draft]:
    by_sheet: dict[str, list[Grid]] = defaultdict(list)
    for grid in grids:
        by_sheet[grid.table.view.sheet.name].append(grid)
    together = slice_readings(survey, grids)
    if len(by_sheet) == 1 or not any(draft.faults for draft in together):
        return together
    apart = [draft for own in by_sheet.values() for draft in slice_readings(survey, own)]
    return apart if apart and not any(draft.faults for draft in apart) else together


def _attach_sliced_plan(survey: Survey, draft: Draft, rest: list[Grid]) -> None:
    for plan in slice_readings(survey, rest)[:1] if len(rest) == len(draft.blocks) else []:
        if not plan.faults and [a.keys for a in plan.axes] == [a.keys for a in draft.axes]:
            draft.plan = plan.blocks


def _borrowing(draft: Draft, singles: list[Draft]) -> list[Draft]:
    """Costs with the margins of a plan of the same shape, where no labels tie the two together."""
    cells, keys = draft.blocks[0].cells, {key for axis in draft.axes for key in axis.keys}
    plans = [
        plan
        for plan in singles
        if len(plan.margins) == len(draft.axes) == 2
        and plan.cost_areas[0].sheet == cells.area.sheet
        and plan.blocks[0].cells.numbers.shape == cells.numbers.shape
        and doubt(plan.blocks[0].cells, plan.captions, []) >= SURELY_NOT_COSTS
    ]
    if len(plans) != 1 or doubt(cells, draft.captions, []) >= SURELY_NOT_COSTS:
        return []
    (plan,) = plans
    options = list(draft.options)
    for k, axis in enumerate(plan.axes):
        if not options[k] and keys.isdisjoint(axis.keys):
            options[k] = [plan.margins[k]]
    note = f"The costs are matched to the plan in {plan.cost_areas[0]} by position."
    return with_margins(replace(draft, options=options, notes=[*draft.notes, note]))


def _weigh(singles: list[Draft], sliced: list[Draft]) -> None:
    """Among grids that look alike, keep the likeliest costs, and give it its plan."""
    for draft in singles:
        cells = draft.blocks[0].cells
        lookalikes = [other.blocks[0].cells for other in singles if _look_alike(draft, other)]
        draft.doubt = doubt(cells, draft.captions, lookalikes) + 2 * meets_margins(draft, cells)
    doubts = {draft: draft.doubt for draft in singles}
    for draft in singles:
        rivals = [other for other in singles if other is not draft and _look_alike(draft, other)]
        beaten = any(_beats(rival, draft, doubts[rival], doubts[draft]) for rival in rivals)
        beaten |= doubts[draft] > 3 and any(
            other.cost_areas != draft.cost_areas for other in singles + sliced
        )
        beaten |= any(_same_margins(draft, whole) for whole in sliced)
        draft.doubt = SETTLED if beaten else 0
        if doubts[draft] >= SURELY_NOT_COSTS - 0.3:
            note = f"{draft.cost_areas[0]} is taken for the costs, though it looks like a plan."
            draft.notes = [*draft.notes, note]
        plans = [rival for rival in rivals if meets_margins(draft, rival.blocks[0].cells)]
        plans += [r for r in rivals if SURELY_NOT_COSTS - 0.5 <= doubts[r] < 3 and not plans]
        if plans and (block := _as_plan(draft, plans[0])) is not None:
            draft.plan = [block]


def _beats(rival: Draft, draft: Draft, rival_doubt: float, own_doubt: float) -> bool:
    """A caption can settle which of two grids goes with the same margins; only structure can say
    that a grid with margins of its own is no second problem.
    """
    if rival.far_fetched or rival_doubt >= own_doubt:
        return False
    unmatched = any(margin.faults for margin in draft.margins) and not rival.all_faults
    by_structure = own_doubt >= max(SURELY_NOT_COSTS, rival_doubt + 1.4)
    return unmatched or by_structure or _same_margins(draft, rival)


def _look_alike(draft: Draft, other: Draft) -> bool:
    """The same shape or nearly the same labels, on one sheet or with the same labels."""
    keys, other_keys = ({key for axis in one.axes for key in axis.keys} for one in (draft, other))
    if keys and other_keys and 3 * len(keys & other_keys) >= 2 * min(len(keys), len(other_keys)):
        return True
    same_sheet = draft.cost_areas[0].sheet == other.cost_areas[0].sheet
    return same_sheet and sorted(a.size for a in draft.axes) == sorted(a.size for a in other.axes)


def _same_margins(draft: Draft, other: Draft) -> bool:
    mine, theirs = ({margin.amounts.area for margin in one.margins} for one in (draft, other))
    return bool(mine) and mine <= theirs


def _as_plan(draft: Draft, plan: Draft) -> Block | None:
    cells: Cells = plan.blocks[0].cells
    if [set(a.keys) or a.size for a in plan.axes] != [set(a.keys) or a.size for a in draft.axes]:
        return None
    return aligned_block(cells, plan.axes, plan.blocks[0].items, draft.axes)
