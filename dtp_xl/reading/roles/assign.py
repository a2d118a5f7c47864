"""Gives every table on a problem's dimensions its role, or the reason why it has none."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.dimensions import LabelIndex
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint
from dtp_xl.reading.placing import Placement, lay, placements
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.amounts import ask_about_variants, with_ends_named, with_periods_settled
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.candidate import Candidate, RoleUse
from dtp_xl.reading.roles.margins import choose_margins
from dtp_xl.reading.roles.meanings import MEANINGS, offers
from dtp_xl.reading.roles.role import UnclearError, is_copy
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.routes.further import with_further_dimensions, with_their_variants
from dtp_xl.reading.roles.routes.rivals import Rejection
from dtp_xl.reading.roles.stock import refuse_other_yields
from dtp_xl.reading.roles.strays import RESTRICTING, ask_about_missing_column, ask_about_strays
from dtp_xl.reading.roles.units import lists_currencies
from dtp_xl.reading.selection import MARGINS, ROUTE_COSTS, VARIANTS, Role, Selection
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.sheets.values import quoted

_ELSEWHERE = (
    "",
    *ROUTE_COSTS,
    Role.PLAN,
    *MARGINS,
)  # a table with such a role can be another problem's
_REASONS = {
    Hint.DISTANCE: "a distance or a time beside the costs",
    Hint.USED: "the sum of a plan",
    Hint.TOTAL: "a total",
    Hint.IDENTIFIER: "an identifier",
    Hint.PLAN: "a plan",
}


def assign(
    costs: Costs, index: LabelIndex, said: Selection, only_given: bool = False
) -> Assignment:
    """With `only_given`, no table gets a role that the user did not give it."""
    own = set(costs.tables)

    def is_active(table: Table) -> bool:
        return table.pinned != Role.IGNORE and bool(table.pinned or not only_given)

    near = _near(costs, index)
    wider = with_further_dimensions(costs, list(filter(is_active, near)))
    if wider is not costs:
        costs, near = wider, _near(wider, index)
    active = list(filter(is_active, near))
    placed = [one for table in active for one in placed_on(costs, table)]
    placed = list(with_their_variants(costs, placed))
    done = {one.table for one in placed}
    unplaced = [
        t for t in active if t not in done and (_touches(t, costs) or t.pinned not in _ELSEWHERE)
    ]
    foreign = _foreign(costs, placed)
    margins: dict[int, RoleUse] = {}
    try:
        margins = choose_margins(costs, placed, foreign)
        if 1 in margins and 0 not in margins and not said.unlimited:
            ask_about_variants(costs, unplaced)
        margins = with_ends_named(Candidate(costs, margins, placed, ()))
        margins = with_periods_settled(Candidate(costs, margins, placed, ()))
        assignment = Assignment(costs, margins, unplaced=unplaced, said=said)
        if assignment.has_both_ends or not margins:
            assignment = _with_the_rest(assignment, [o for o in placed if o.table not in foreign])
        if assignment.has_both_ends:
            ask_about_strays(assignment, index)
            if not only_given:
                ask_about_missing_column(assignment, index, {*own, *done})
    except DoubtError as doubt:
        return Assignment(costs, margins, doubt=doubt)
    used = set(assignment.tables)
    listed = [
        t
        for t in near
        if t not in used and (t in done or t in unplaced or t.block is costs.table.block)
    ]
    passed = [table for table in listed if table in foreign or _lost_by_choice(table, assignment)]
    unused = [
        (t, _why_unused(t, costs, t in passed, t in done)) for t in listed if t.shape != LOOSE
    ]
    return replace(assignment, unused=unused, passed_over=[t for t in listed if t in foreign])


def _near(costs: Costs, index: LabelIndex) -> list[Table]:
    """The tables that could bear on these costs."""
    near = index.near(axis for dimension in costs.dimensions for axis in dimension.axes)
    near += index.beside(costs.table) + index.pinned + index.loose
    near += [table for code in ("eur", "usd", "gbp") for _, table in index.with_label(code)[:9]]
    own = set(costs.tables)
    return [table for table in dict.fromkeys(near) if table not in own]


def placed_on(costs: Costs, table: Table) -> list[Placement]:
    found = placements(table, costs.dimensions, summed=table.pinned in MARGINS)
    if not found and lists_currencies(table):
        return [Placement(table, table.cells, (), (), ())]
    if table.shape == LOOSE and len(found) > 1 and costs.is_network:
        found = found[:1]
    if table.pinned in (
        Role.PERIODIC,
        *VARIANTS,
    ):  # a place that is at both ends has it as a source
        found = found[:1]
    if not costs.is_network or not found:
        return [one for one in found if one.cells.rows.size and one.cells.columns.size]
    one = found[0]
    if one.is_on_routes and table.shape != LOOSE and table.block is not costs.table.block:
        # Both axes have places, so the way round that meets more of the legs is meant.
        axes = dict(zip(one.over, one.axes, strict=True))
        turned = lay(
            table,
            {k: axis for k, axis in (axes | {0: axes[1], 1: axes[0]}).items() if axis},
            costs.dimensions,
        )
        legs = {
            tuple(leg) for part in costs.parts for leg in part.routes[part.stated][:, :2].tolist()
        }
        one = max(
            (one, turned),
            key=lambda way: len(legs & set(map(tuple, way.routes[way.stated][:, :2].tolist()))),
        )
    return [one] if one.cells.rows.size and one.cells.columns.size else []


def _foreign(costs: Costs, placed: list[Placement]) -> set[Table]:
    """The tables that belong with other costs for the same routes."""
    others = [t for t in costs.rivals if t.block is not costs.table.block]
    others += [
        t
        for t, why in costs.losers.items()
        if why == Rejection.NOT_GIVEN and t.hint in PRICES | {Hint.NONE}
    ]
    homes = {table.sheet for table in costs.tables}
    sheets, blocks = (
        {t.sheet for t in others} - homes,
        {t.block for t in others} - {t.block for t in costs.tables},
    )
    return {
        one.table
        for one in placed
        if (one.table.sheet in sheets or one.table.block in blocks) and not one.table.pinned
    }


def _with_the_rest(assignment: Assignment, placed: list[Placement]) -> Assignment:
    costs, margins = assignment.costs, assignment.margins
    taken = [part for use in margins.values() if not use.is_summed for part in use.parts]
    placed = [one for one in _left_over(placed, taken, costs) if one.table not in costs.rivals]
    placed = [one for one in placed if not _is_at_the_other_end(one, placed, margins)]
    uses: list[RoleUse] = []
    for meaning in MEANINGS.values():
        candidate = replace(assignment.candidate, placed=placed, uses=uses)
        try:
            found = list(meaning.uses(candidate))
        except UnclearError as error:
            raise _unclear(
                candidate, error.group, f"It is not clear what {error.group[0].table} is."
            ) from None
        uses += found
        parts = [part for use in found for part in use.parts]
        placed = [one for one in placed if not any(map(one.has_cells_of, parts))]
    assignment = replace(assignment, uses=uses, idle=placed)
    refuse_other_yields(assignment.candidate)
    used = set(assignment.tables)
    for one in placed:
        if one.table.pinned and one.table not in used and one.table not in costs.losers:
            subject = (
                f"{one.table} does not have the shape for the role {quoted(one.table.pinned)}."
            )
            raise _unclear(assignment.candidate, [one], subject)
    return assignment


def _is_at_the_other_end(
    one: Placement, placed: list[Placement], margins: dict[int, RoleUse]
) -> bool:
    """Where the same places are at both ends, a column is for the end whose list it is in."""
    ends = [k for k in (0, 1) if k in margins and margins[k].table.block is one.table.block]
    if len(ends) != 1 or one.over[:1] != (1 - ends[0],):
        return False
    return any(other is not one and other.has_cells_of(one) for other in placed)


def _unclear(candidate: Candidate, group: Sequence[Placement], subject: str) -> DoubtError:
    areas = [one.table.area for one in group]
    return DoubtError(subject, [*offers(candidate, group), Choice.ignoring(*areas)], areas[0])


def _left_over(placed: list[Placement], taken: list[Placement], costs: Costs) -> list[Placement]:
    """In a network, one list of capacities can be the plants' supplies and the hubs' limits."""
    left = []
    for one in placed:
        parts = [part for part in taken if part.table is one.table]
        if one.table.shape == LOOSE:
            left += [] if parts else [one]
            continue
        if (
            parts
            and costs.is_network
            and one.table.hint in (Hint.CAPACITY, Hint.MOST)
            and one.over[0] < 2
        ):
            free = np.ones(costs.dimensions[0].size, bool)
            free[np.concatenate([part.routes[:, 0] for part in parts])] = False
            one, parts = one.only(0, free), []
        copy = any(is_copy(one, other) for other in taken if other.table is not one.table)
        if not parts and not copy and (one.stated.any() or one.table.hint not in RESTRICTING):
            left.append(one)
    return left


def _touches(table: Table, costs: Costs) -> bool:
    return table.shape != LOOSE and any(
        d.likeness(axis) > 0.5 and not axis.is_numeric
        for axis in table.axes
        for d in costs.dimensions
    )


def _lost_by_choice(table: Table, assignment: Assignment) -> bool:
    """Whether it is another version of the costs or of a margin, and the user has picked one."""
    costs, rivals = assignment.costs, assignment.costs.rivals
    is_part = words.mentions(table.name, words.COST_PART - words.HAULAGE)
    if costs.losers.get(table) == Rejection.NOT_GIVEN and not is_part:
        return table.hint in (Hint.COST, Hint.DATED) or not table.name
    picked = {use.over for use in assignment.margins.values() if use.table.pinned}
    if picked and table.hint in AMOUNTS | {Hint.DATED} and table not in rivals:
        return any(one.table is table and one.over in picked for one in assignment.idle)
    return table in rivals


def _why_unused(table: Table, costs: Costs, is_passed_over: bool, placed: bool) -> str:
    if table.pinned == Role.IGNORE:
        return "you left it out"
    if is_passed_over:
        return "it belongs to another reading"
    if table.adds_up:
        return "a total that adds up"
    if table.hint in _REASONS:
        return _REASONS[table.hint]
    if table in costs.losers and table.hint in PRICES | VAGUE:
        return costs.losers[table]
    if not placed:
        return "it has items that the routes do not have"
    return "other amounts are used" if table.hint in AMOUNTS else "its caption names no role"
