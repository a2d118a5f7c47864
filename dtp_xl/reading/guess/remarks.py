"""What the reader should know about how the costs were taken."""

from dtp_xl import cures
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.meanings import MEANINGS
from dtp_xl.reading.roles.money import pro_rata_load
from dtp_xl.reading.roles.stock import Keeping
from dtp_xl.reading.roles.units import Multiplier
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing


def says_maximize(costs: Table, notes: list[str]) -> bool:
    captions = [costs.caption, costs.title, costs.sheet]
    for caption in captions:
        if words.mentions(caption, words.MAXIMIZE):
            notes.append(f"The total is maximised, because the caption says {quoted(caption)}.")
            return True
    return False


def on_costs(assignment: Assignment) -> list[str]:
    costs, notes = assignment.costs, []
    if costs.hint == Hint.DISTANCE and not assignment.with_role(Multiplier.name):
        caption = quoted(costs.table.name or costs.table.sheet)
        notes.append(f"The figures under {caption} are the costs: no rate is applied.")
    if costs.plan_sign and not costs.table.pinned:
        notes.append(f"{costs.table.area} is taken for the costs, though it looks like a plan.")
    spanned = {k for use in assignment.margins.values() for k in use.over} | {0, 1}
    for k, dimension in enumerate(costs.dimensions):
        if k not in spanned and dimension.size > 1:
            name = dimension.name or listing([quoted(label) for label in dimension.labels], 3)
            notes.append(f"There are no amounts for {name}, so that is a free choice.")
    candidate = assignment.candidate
    if load := pro_rata_load(candidate):
        notes.append(f'A part load pays its share. For whole trucks, give {load} the role "load".')
    has_stock = any(isinstance(MEANINGS[use.role], Keeping) for use in assignment.uses)
    supply = assignment.margins.get(candidate.ends[0])
    is_by_period = supply and (candidate.period in supply.over or Role.PERIODIC in supply.rules)
    if is_by_period and not has_stock:
        notes.append(
            f"Nothing is kept from one {candidate.period_length} to the next. To allow it, add a "
            "figure "
            'headed "Holding cost".'
        )
    first, second = costs.dimensions[:2]
    if not costs.is_network and set(first.keys) & set(second.keys) and not first.axes[0].is_numeric:
        notes.append(
            "Some places are both sources and destinations, and nothing passes through them. "
            f"{cures.NETWORK.flags}"
        )
    return notes
