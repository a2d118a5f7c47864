"""Gives every table on a problem's dimensions its role, or the reason why it has none."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension, LabelIndex, distinct_rows
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of
from dtp_xl.reading.placing import Placed, lay, placements
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.amounts.periodic import with_periods_settled
from dtp_xl.reading.roles.amounts.variants import ask_about_variants
from dtp_xl.reading.roles.margins import MARGINS, choose_margins
from dtp_xl.reading.roles.meanings import MEANINGS, offers
from dtp_xl.reading.roles.role import Scene, UnclearError, Use, is_copy
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.roles.routes.further import with_further_dimensions, with_their_variants
from dtp_xl.reading.roles.routes.rivals import Loss
from dtp_xl.reading.roles.rules.loss import refuse_other_yields
from dtp_xl.reading.roles.units.exchange import lists_currencies
from dtp_xl.reading.selection import ROUTE_COSTS, VARIANTS, Role, Selection
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.sheets.values import quoted

_RESTRICTING = frozenset({Hint.COST, Hint.CHARGE, Hint.MOST, Hint.LEAST, Hint.CAPACITY})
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


@dataclass(frozen=True, eq=False)
class Assignment:
    costs: Costs
    margins: dict[int, Use]  # by the dimension that each is for
    uses: list[Use] = field(default_factory=list)
    unused: list[tuple[Table, str]] = field(default_factory=list)
    doubt: DoubtError | None = None
    unplaced: Sequence[Table] = ()  # they have its labels, and an axis that it lacks
    idle: Sequence[Placed] = ()  # they are on its dimensions, and have no role
    passed_over: Sequence[Table] = ()  # they are another reading's, or the user chose others
    said: Selection = field(default_factory=Selection)

    @property
    def is_unlimited(self) -> bool:
        return self.said.unlimited and 0 not in self.margins

    @property
    def scene(self) -> Scene:
        return Scene(
            self.costs, self.margins, self.idle, self.uses, self.unplaced, self.said.maximize
        )

    @property
    def tables(self) -> list[Table]:
        uses = [*self.margins.values(), *self.uses]
        return [*self.costs.tables, *(part.table for use in uses for part in use.parts)]

    def with_role(self, *roles: str) -> list[Use]:
        return [use for use in self.uses if use.role in roles]

    def ceilings_of(self, margin: Use) -> Use | None:
        return next((use for use in self.with_role(Role.CEILING) if use.over == margin.over), None)

    @property
    def has_both_ends(self) -> bool:
        return 1 in self.margins and (0 in self.margins or self.is_unlimited)

    @property
    def has_evidence(self) -> bool:
        """Captions, signs or the user's word; a bare tableau; or totals that agree."""
        if self.is_unlimited:
            return self.margins[1].table.hint in AMOUNTS | {Hint.QUANTITY}
        tables = [self.margins[k].table for k in (0, 1)]
        if self.costs.is_by_period and not any(
            table.pinned or table.hint == Hint.DEMAND for table in tables
        ):
            return False  # a budget, whose totals agree as any table's do
        is_grid = min(dimension.size for dimension in self.costs.dimensions[:2]) > 1
        telling = AMOUNTS | ({Hint.QUANTITY, Hint.MOST, Hint.LEAST} if is_grid else set())
        said = [bool(table.pinned or table.signs) or table.hint in telling for table in tables]
        bare = [not table.caption and (table.is_margin or any(said)) for table in tables]
        beside = (table for table, _ in self.unused if table.block is self.costs.table.block)
        # With a profit for each column, the grid says what each product takes of each resource.
        mix = any(words.mentions(table.caption, words.PROFIT) for table in (*tables, *beside))
        mix &= not all(table.pinned or table.hint in AMOUNTS for table in tables)
        if all(map(operator.or_, said, bare)) and not mix:
            return True
        routed = hint_of(self.costs.table.name) in PRICES
        routed |= any(words.mentions(d.name, words.PLACE) for d in self.costs.dimensions)
        one_is_sure = any(t.hint in (Hint.SUPPLY, Hint.DEMAND) or t.pinned for t in tables)
        if routed and one_is_sure and not mix:
            return True
        supply, demand = (_total(self.margins[k], self.costs.dimensions) for k in (0, 1))
        return is_grid and math.isclose(supply, demand, rel_tol=1e-5) and supply > 0


def _total(use: Use, dimensions: Sequence[Dimension]) -> float:
    """Each item counts once, however often it is repeated."""
    amounts: dict[int, float] = {}
    for part in use.parts:
        keys = part.keys(dimensions)[part.stated].tolist()
        amounts.update(zip(keys, part.numbers[part.stated].tolist(), strict=True))
    return float(sum(amounts.values()))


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
    margins: dict[int, Use] = {}
    try:
        margins = choose_margins(costs, placed, foreign)
        if 1 in margins and 0 not in margins and not said.unlimited:
            ask_about_variants(costs, unplaced)
        margins = with_periods_settled(Scene(costs, margins, placed, ()))
        assignment = Assignment(costs, margins, unplaced=unplaced, said=said)
        if assignment.has_both_ends or not margins:
            assignment = _with_the_rest(assignment, [o for o in placed if o.table not in foreign])
        if assignment.has_both_ends:
            _ask_about(assignment)
            if not only_given:
                _ask_about_missing_column(assignment, index, {*own, *done})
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
    return replace(assignment, unused=unused, passed_over=passed)


def _near(costs: Costs, index: LabelIndex) -> list[Table]:
    """The tables that could bear on these costs."""
    near = index.near(axis for dimension in costs.dimensions for axis in dimension.axes)
    near += index.beside(costs.table) + index.pinned + index.loose
    near += [table for code in ("eur", "usd", "gbp") for _, table in index.with_label(code)[:9]]
    own = set(costs.tables)
    return [table for table in dict.fromkeys(near) if table not in own]


def placed_on(costs: Costs, table: Table) -> list[Placed]:
    found = placements(table, costs.dimensions, summed=table.pinned in MARGINS)
    if not found and lists_currencies(table):
        return [Placed(table, table.cells, (), (), ())]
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


def _foreign(costs: Costs, placed: list[Placed]) -> set[Table]:
    """The tables that belong with other costs for the same routes."""
    others = [t for t in costs.rivals if t.block is not costs.table.block]
    others += [
        t
        for t, why in costs.losers.items()
        if why == Loss.NOT_GIVEN and t.hint in PRICES | {Hint.NONE}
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


def _with_the_rest(assignment: Assignment, placed: list[Placed]) -> Assignment:
    costs, margins = assignment.costs, assignment.margins
    taken = [part for use in margins.values() if not use.is_summed for part in use.parts]
    placed = [one for one in _left_over(placed, taken, costs) if one.table not in costs.rivals]
    placed = [one for one in placed if not _is_at_the_other_end(one, placed, margins)]
    uses: list[Use] = []
    for meaning in MEANINGS.values():
        scene = replace(assignment.scene, placed=placed, uses=uses)
        try:
            found = list(meaning.uses(scene))
        except UnclearError as error:
            raise _unclear(
                scene, error.group, f"It is not clear what {error.group[0].table} is."
            ) from None
        uses += found
        parts = [part for use in found for part in use.parts]
        placed = [one for one in placed if not any(map(one.has_cells_of, parts))]
    assignment = replace(assignment, uses=uses, idle=placed)
    refuse_other_yields(assignment.scene)
    used = set(assignment.tables)
    for one in placed:
        if one.table.pinned and one.table not in used and one.table not in costs.losers:
            subject = (
                f"{one.table} does not have the shape for the role {quoted(one.table.pinned)}."
            )
            raise _unclear(assignment.scene, [one], subject)
    return assignment


def _is_at_the_other_end(one: Placed, placed: list[Placed], margins: dict[int, Use]) -> bool:
    """Where the same places are at both ends, a column is for the end whose list it is in."""
    ends = [k for k in (0, 1) if k in margins and margins[k].table.block is one.table.block]
    if len(ends) != 1 or one.over[:1] != (1 - ends[0],):
        return False
    return any(other is not one and other.has_cells_of(one) for other in placed)


def _unclear(scene: Scene, group: Sequence[Placed], subject: str) -> DoubtError:
    areas = [one.table.area for one in group]
    return DoubtError(subject, [*offers(scene, group), Choice.ignoring(*areas)], areas[0])


def _left_over(placed: list[Placed], taken: list[Placed], costs: Costs) -> list[Placed]:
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
        if not parts and not copy and (one.stated.any() or one.table.hint not in _RESTRICTING):
            left.append(one)
    return left


def _touches(table: Table, costs: Costs) -> bool:
    return table.shape != LOOSE and any(
        d.likeness(axis) > 0.5 and not axis.is_numeric
        for axis in table.axes
        for d in costs.dimensions
    )


def _ask_about(assignment: Assignment) -> None:
    """A cost or a limit beside the problem that does not fit it would make it another problem."""
    costs = assignment.costs
    homes, blocks = ({getattr(t, place) for t in assignment.tables} for place in ("sheet", "block"))
    used = set(assignment.tables)
    for table in (table for table in assignment.unplaced if table not in used):
        strange = [a for a in table.axes if not any(d.likeness(a) for d in costs.dimensions)]
        captions = (hint_of(label) for axis in strange for label in axis.labels[:50])
        restricts = table.hint in _RESTRICTING and not words.mentions(table.name, words.TOTAL)
        restricts |= table.block in blocks and not _RESTRICTING.isdisjoint(captions)
        rival = table in costs.rivals or table in costs.losers
        if table.pinned or (restricts and table.sheet in homes and not rival):
            labels = (strange or table.axes)[0].labels
            example = f" (such as {quoted(labels[0])})" if labels else ""
            raise DoubtError(
                f"{table} has figures for items{example} that the routes do not have.",
                [Choice.ignoring(table.area)],
                table.area,
            )


def _ask_about_missing_column(assignment: Assignment, index: LabelIndex, known: set[Table]) -> None:
    """Routes that repeat, beside amounts of items that no route names, may have lost a column."""
    costs, margins = assignment.costs, assignment.margins.values()
    axes = [axis for dimension in costs.dimensions for axis in dimension.axes]
    lines = [axis for axis in costs.table.axes if axis in axes]
    repeats = (
        costs.table.shape == "route list" and distinct_rows(lines) < costs.table.cells.rows.size
    )
    lists = {use.table.block for use in margins if len(use.table.axes) == 1}
    totals = [_total(use, costs.dimensions) for use in margins]
    for table in index.tables if repeats else (t for u in margins for t in index.beside(u.table)):
        if table in known or table.pinned or table.hint not in AMOUNTS or table.shape != "list":
            continue
        if not table.axes[0].keys or any(d.likeness(table.axes[0]) for d in costs.dimensions):
            continue
        belongs = table.block in lists or table.hint in (Hint.SUPPLY, Hint.DEMAND)
        if belongs or np.isclose(totals, table.cells.numbers.sum()).any():
            raise DoubtError(
                f"{table} has amounts for items (such as {quoted(table.axes[0].labels[0])}) that "
                f"no route names. If the costs in {costs.table.area} depend on them, add those "
                "labels to the routes.",
                [Choice.ignoring(table.area)],
                table.area,
            )


def _lost_by_choice(table: Table, assignment: Assignment) -> bool:
    """Whether it is another version of the costs or of a margin, and the user has picked one."""
    costs, rivals = assignment.costs, assignment.costs.rivals
    is_part = words.mentions(table.name, words.COST_PART - words.HAULAGE)
    if costs.losers.get(table) == Loss.NOT_GIVEN and not is_part:
        return table.hint in (Hint.COST, Hint.DATED) or not table.name
    picked = (use for use in assignment.margins.values() if use.table.pinned)
    overs = {one.over for one in assignment.idle if one.table is table}
    is_amounts = table.hint in AMOUNTS | {Hint.DATED}
    return table in rivals or (is_amounts and any(use.over in overs for use in picked))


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
