"""What the reader should know about how the costs were taken, and about what was left out."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.roles.assign import Assignment
from dtp_xl.reading.roles.parameters import parameters_in
from dtp_xl.reading.roles.role import Role
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import cell_list, quoted
from dtp_xl.wording import listing


def says_maximize(costs: Table, notes: list[str]) -> bool:
    captions = [costs.caption, costs.title, costs.sheet]
    for caption in captions:
        if words.mentions(caption, words.MAXIMIZE):
            notes.append(f"The total is maximised, because the caption says {quoted(caption)}.")
            return True
    for caption in captions:
        if words.mentions(caption, words.PROFIT):
            notes.append(
                f"The caption says {quoted(caption)}, but the total was minimised, as a cost. To "
                'maximise it, use --maximize or put the word "Maximize" in the caption.'
            )
            break
    return False


def on_costs(assignment: Assignment, has_rate: bool) -> list[str]:
    costs, notes = assignment.costs, []
    if costs.hint == Hint.DISTANCE and not (has_rate or assignment.rate):
        caption = quoted(costs.table.name or costs.table.sheet)
        notes.append(f"The figures under {caption} are the costs: no rate is applied.")
    if costs.plan_sign and not costs.table.pinned:
        notes.append(f"{costs.table.area} is taken for the costs, though it looks like a plan.")
    if added := [str(use.table) for use in assignment.uses if use.role == Role.COST]:
        notes.append(f"Each unit also costs {listing(added)}.")
    spanned = {k for use in assignment.margins.values() for k in use.over} | {0, 1}
    for k, dimension in enumerate(costs.dimensions):
        if k not in spanned and dimension.size > 1:
            name = dimension.name or listing([quoted(label) for label in dimension.labels], 3)
            notes.append(f"There are no amounts for {name}, so that is a free choice.")
    first, second = costs.dimensions[:2]
    if not costs.is_network and set(first.keys) & set(second.keys) and not first.axes[0].is_numeric:
        notes.append(
            "Some places are both sources and destinations, and nothing passes through them. To "
            "let it, use --network."
        )
    return notes


def on_unused(assignment: Assignment, tables: Sequence[Table], also_used: Area | None) -> list[str]:
    """Every table on the problem's dimensions by its caption, and any other on its sheets."""
    used, reasons = assignment.tables, defaultdict(list)
    for table, reason in assignment.unused:
        if table.cells.numbers.any() and not (table.adds_up and table.hint == Hint.USED):
            reasons[reason].append(str(table))
    for area, reason in dict.fromkeys(pair for table in used for pair in table.left_out):
        reasons[reason].append(str(area))
    notes = [
        f"Not used, as {reason}: {listing(own, 6)}."
        if reason[:2] in ("a ", "an")
        else f"Not used, since {reason}: {listing(own, 6)}."
        for reason, own in reasons.items()
    ]
    return notes + _on_others(assignment, tables, also_used)


def _on_others(
    assignment: Assignment, tables: Sequence[Table], also_used: Area | None
) -> list[str]:
    used = assignment.tables
    known, sheets = {*used, *(table for table, _ in assignment.unused)}, {t.sheet for t in used}
    cells = {also_used, *(table.area for table in used)}
    blocks: dict[object, Area] = {}
    figures: list[str] = []
    for table in (table for table in tables if table.sheet in sheets and table not in known):
        own = list(parameters_in(table))
        figures += [str(one) for one in own if one.area not in cells and one.cells.numbers.any()]
        count = np.count_nonzero(table.cells.roles)
        if count > len(own) and (table.block in blocks or count > 1):
            blocks[table.block] = blocks.get(table.block, table.area).union(table.area)
    notes = [f"Single figures, not used: {listing(figures, 6)}."] if figures else []
    return notes + [f"Other numbers, not used: {cell_list(list(blocks.values()))}."] * bool(blocks)
