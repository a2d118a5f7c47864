"""The tables that could be a problem's costs, each with the dimensions that it implies."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension, LabelIndex
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of
from dtp_xl.reading.placing import Placement, is_half_a_table, lay
from dtp_xl.reading.roles.routes import networks
from dtp_xl.reading.roles.routes.coordinates import distance_table
from dtp_xl.reading.roles.routes.rivals import Rejection, Rival, contenders
from dtp_xl.reading.roles.routes.route_axes import route_axes
from dtp_xl.reading.roles.routes.slices import Stack, stacks
from dtp_xl.reading.selection import ROUTE_COSTS
from dtp_xl.reading.tables.periods import length_of
from dtp_xl.reading.tables.table import LOOSE, Table, TableAxis


@dataclass(frozen=True, eq=False)
class Costs:
    """Dimensions 0 and 1 are a route's ends. In a network, they are the same places."""

    stacks: list[Stack]
    dimensions: list[Dimension]
    parts: list[Placement]
    is_network: bool = False
    plan_sign: str = ""  # why it might be a plan, and no costs
    losers: dict[Table, Rejection] = field(
        default_factory=dict
    )  # on the same routes, with the reason
    rivals: tuple[Table, ...] = ()  # on the same routes, and as likely to be the costs
    variants: int | None = None  # the dimension of the sites' tiers or sizes

    @cached_property
    def period(self) -> int | None:
        further = range(2, len(self.dimensions))
        return next((k for k in further if length_of(self.dimensions[k].axes[0]) is not None), None)

    @property
    def table(self) -> Table:
        return self.parts[0].table

    @property
    def tables(self) -> list[Table]:
        return [part.table for part in self.parts]

    @property
    def hint(self) -> Hint:
        return self.stacks[0].hint

    @property
    def is_by_period(self) -> bool:
        return any(dimension.axes[0].is_of_periods for dimension in self.dimensions[:2])

    @property
    def layout(self) -> str:
        if self.is_network:
            return (
                "grids"
                if len(self.stacks) > 1 and self.table.shape != "route list"
                else self.table.shape
            )
        return (
            "slices"
            if len(self.dimensions) > len(self.table.axes) > 1
            and len(self.stacks[0].axes[0]) > len(self.table.axes)
            else self.table.shape
        )


def make_costs(own: list[Stack], is_network: bool) -> Costs:
    tables = [table for stack in own for table in stack.tables]
    axes = [line for stack in own for line in stack.axes]
    ends = [tuple(dict.fromkeys(line[k] for line in axes)) for k in (0, 1)]
    dimensions = [
        Dimension(one[0].name, (*ends[0], *ends[1]) if is_network else one) for one in ends
    ]
    further: list[list[TableAxis]] = []
    spans: list[dict[int, TableAxis]] = []
    for line in axes:
        spans.append({0: line[0], 1: line[1]})
        for place, axis in enumerate(line[2:]):
            alike = (
                k
                for k, group in enumerate(further)
                if k + 2 not in spans[-1]
                and (axis.name == group[0].name or axis.key_set & group[0].key_set)
            )
            k = place if len(own) == 1 and place < len(further) else next(alike, len(further))
            if k == len(further):
                further.append([])
            further[k] = [*further[k], axis]
            spans[-1][k + 2] = axis
    dimensions += [
        Dimension(group[0].name, _in_listed_order(group, own[0].lists)) for group in further
    ]
    parts = [lay(table, span, dimensions) for table, span in zip(tables, spans, strict=True)]
    is_listed_distances = own[0].hint == Hint.DISTANCE and tables[0].shape == "route list"
    if is_listed_distances and len(tables) == 1 and is_half_a_table(parts[0], dimensions):
        # The first place is never an end there, nor the last a start.
        dimensions[:2] = [Dimension(one[0].name, (*ends[0], *ends[1])) for one in ends]
        parts = [lay(tables[0], spans[0], dimensions)]
    return Costs(own, dimensions, parts, is_network)


def _in_listed_order(group: list[TableAxis], lists: tuple[TableAxis, ...]) -> tuple[TableAxis, ...]:
    listed = next(
        (
            axis
            for axis in lists
            if group[0].line is None
            and group[0].key_set <= axis.key_set
            and axis.name == group[0].name
        ),
        None,
    )
    if listed is None:
        return tuple(group)
    return tuple(sorted(group, key=lambda axis: listed.keys.index(axis.keys[0])))


def possible_costs(index: LabelIndex, network: bool) -> Iterator[Costs]:
    """The likeliest first. Those whose labels no amounts could have come last, and only a few."""
    eligible = [table for table in index.tables if _could_be_costs(table)]
    amounts = {key for table in index.tables if table.hint in AMOUNTS for key in _marks(table)}
    lines = {
        key
        for table in index.tables
        if len(table.axes) == 1 and table.hint in VAGUE and not table.adds_up
        for key in _marks(table)
    }

    def promise(table: Table) -> tuple[int, bool, int]:
        met = [(_marks_of(axis) & amounts, _marks_of(axis) & lines) for axis in table.axes]
        return (
            min(2, sum(bool(sure) for sure, _ in met)),
            table.hint in PRICES,
            sum(bool(sure or any_) for sure, any_ in met),
        )

    promises = {table: promise(table) for table in eligible}
    hopeful = [t for t in eligible if promises[t][0] or promises[t][2] > 1 or t.pinned]
    hopeful += sorted(
        (t for t in eligible if t not in set(hopeful)),
        key=lambda t: (promises[t], t.area.size),
        reverse=True,
    )[: 3 + 20 * bool(hopeful)]
    order = {table: place for place, table in enumerate(eligible)}
    clusters = _clusters(sorted(hopeful, key=order.__getitem__), index)
    clusters.sort(key=lambda alike: max(promises[table] for table in alike), reverse=True)
    judged = [
        contenders([Rival(stack, index) for stack in stacks(alike, index)]) for alike in clusters
    ]
    losers = {
        table: why for _, out in judged for stack, why in out.items() for table in stack.tables
    }
    winners = [[rival for rival in own if _may_stand_alone(rival)] for own, _ in judged]
    rivals = {rival.stack: own for own in winners for rival in own}

    def finished(own: list[Stack], is_network: bool) -> Costs:
        groups = [rivals[stack.origin] for stack in own]
        others = (
            t
            for group in groups
            for r in group
            if all(r.stack is not s.origin for s in own)
            for t in r.stack.tables
        )
        sign = next(
            r.plan_sign or ("its caption says so" if r.hint == Hint.PLAN else "")
            for r in groups[0]
            if r.stack is own[0].origin
        )
        return replace(
            make_costs(own, is_network), plan_sign=sign, losers=losers, rivals=tuple(others)
        )

    joined = networks.joined_stacks(
        [[rival.stack for rival in own] for own in winners if own], index
    )
    yield from (finished(own, True) for own in joined)
    taken = {stack.origin for own in joined for stack in own}
    for stack in (stack for stack in rivals if stack not in taken):
        yield finished(
            [stack], (network and networks.can_be_one(stack)) or networks.has_hubs(stack, index)
        )
    is_priced = any(table.hint in PRICES or table.pinned for table in eligible)
    if not is_priced and (distances := distance_table(index)):
        yield make_costs([Stack([distances], [list(distances.axes)])], is_network=False)


def _could_be_costs(table: Table) -> bool:
    if table.shape == LOOSE:
        return False
    if table.pinned:
        return table.pinned in ROUTE_COSTS and len(table.axes) > 1
    own = table.hint if table.hint == hint_of(table.caption) else Hint.NONE
    crossed = table.shape != "route list" or sum(a.size < a.items.size for a in table.axes) > 1
    if not crossed and table.hint not in PRICES:
        return False  # a list of things with a remark on each
    return len(table.axes) > 1 and own not in AMOUNTS - VAGUE | {Hint.IDENTIFIER, Hint.OTHER}


def _may_stand_alone(rival: Rival) -> bool:
    table = rival.stack.table
    if not table.cells.roles.any():
        return False
    if rival.hint in PRICES | VAGUE - {Hint.QUANTITY, Hint.AMOUNT} or table.pinned:
        return True
    # A sheet or a title can be named for the whole task, but a column is named for itself.
    return table.shape != "route list" and (
        rival.has_own_margins or not hint_of(table.name) or rival.hint == Hint.PLAN
    )


def _marks_of(axis: TableAxis) -> set[object]:
    keys = [*axis.keys[:40], *(key for twin in axis.twins for key in twin.keys[:40])]
    return {*keys, axis.place, axis.size}


def _marks(table: Table) -> set[object]:
    """What a table of costs must have for this one to be its amounts."""
    marks: set[object] = set()
    for axis in table.axes:
        marks |= {*axis.keys, axis.place, *(key for twin in axis.twins for key in twin.keys)}
        if (not axis.keys and table.hint) or (
            len(table.axes) == 1 and table.hint in (Hint.SUPPLY, Hint.DEMAND)
        ):
            marks.add(axis.size)
    return marks


def _clusters(tables: list[Table], index: LabelIndex) -> list[dict[Table, list[TableAxis]]]:
    """The tables whose routes have the same ends, with their route axes."""
    kinds: dict[str, list[TableAxis]] = defaultdict(list)

    def kind(axis: TableAxis, sheet: str) -> object:
        if not axis.keys:
            return sheet, axis.size
        known = (other for key in (*axis.keys[:3], axis.keys[-1]) for other in kinds[key][:20])
        same = (o for o in known if 3 * len(o.key_set & axis.key_set) >= 2 * max(o.size, axis.size))
        if (found := next(same, None)) is None:
            for key in axis.keys:
                kinds[key].append(axis)
        return found or axis

    clusters: dict[object, dict[Table, list[TableAxis]]] = defaultdict(dict)
    shared: dict[object, list[TableAxis]] = {}
    for table in tables:
        if table.axes not in shared:
            shared[table.axes] = route_axes(table, index)
        axes = shared[table.axes]
        ends = [kind(axis, table.sheet) for axis in axes[:2]]
        cluster = clusters[frozenset(ends)]
        if (
            cluster
            and ends[0] != ends[1]
            and kind(next(iter(cluster.values()))[0], table.sheet) == ends[1]
            and not words.mentions(axes[0].name, words.FROM)
        ):
            axes = [axes[1], axes[0], *axes[2:]]
        cluster[table] = axes
    return list(clusters.values())
