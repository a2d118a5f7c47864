"""Dimensions that the amounts have and the costs do not: products, periods, tiers and sizes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension, is_needed, is_serial
from dtp_xl.reading.hints import AMOUNTS, VAGUE, Hint
from dtp_xl.reading.placing import Placement, fixed_axis, item_in, lay, placements
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.selection import VARIANTS, Role
from dtp_xl.reading.tables.periods import length_of, order_of
from dtp_xl.reading.tables.table import LOOSE, Table, TableAxis
from dtp_xl.sheets.text import label_key

MOST_TRIED, MOST_ADDED = 20, 3
_NO_VARIANT = words.CAPACITY | words.SUPPLY - {"stock"} | words.MAXIMUM | words.FILLER
_ON_TOP = words.split("premium extra surcharge additional uplift")
USUAL_VARIANT = "Regular"

Spare = list[tuple[Table, TableAxis]]


def with_further_dimensions(costs: Costs, near: Sequence[Table]) -> Costs:
    """One cost then serves all of such a dimension's items."""
    for _ in range(MOST_ADDED):
        if (shared := _shared(costs, near)) is None:
            break
        costs = _with(costs, shared)
    return _with_variants(_with_the_demands(costs, near), near)


def _is_known(axis: TableAxis, costs: Costs) -> bool:
    """Months 1 to 12 are not products 1 to 3."""
    return any(
        one.likeness(axis)
        and not (
            k > 1 and axis.is_numeric and axis.name and one.name.casefold() != axis.name.casefold()
        )
        for k, one in enumerate(costs.dimensions)
    )


def spare_axes(table: Table, costs: Costs, end: int) -> list[TableAxis]:
    """Those that the costs lack, of a table for one end of the routes."""
    ends = [a for a in table.axes if any(one.likeness(a) for one in costs.dimensions[:2])]
    if len(ends) != 1 or not costs.dimensions[end].likeness(ends[0]):
        return []
    return [axis for axis in table.axes if axis.keys and not _is_known(axis, costs)]


def _spare(costs: Costs, near: Sequence[Table], end: int) -> Spare:
    own = (
        t
        for t in near
        if t.hint in AMOUNTS | {Hint.QUANTITY} and len(t.axes) > 1 and t.shape != LOOSE
    )
    return [(table, axis) for table in own for axis in spare_axes(table, costs, end)][:MOST_TRIED]


def _shared(costs: Costs, near: Sequence[Table]) -> list[TableAxis] | None:
    """The axes of one that the supplies and the demands both have."""
    for (table, axis), (other, theirs) in product(_spare(costs, near, 0), _spare(costs, near, 1)):
        differ = table is not other and (table.hint != other.hint or table.hint in VAGUE)
        differ &= {table.pinned, other.pinned}.isdisjoint(VARIANTS)
        needed = is_needed(table, axis) or is_needed(other, theirs)
        needed |= _share_products(axis, theirs)
        is_a_kind = axis is theirs and _items_in(table, axis).isdisjoint(_items_in(other, axis))
        if differ and needed and not is_a_kind and Dimension("", (axis,)).likeness(theirs):
            return [axis, theirs]
    return None


def _share_products(axis: TableAxis, other: TableAxis) -> bool:
    """They matter even if each place has only one, so that the rows differ without them."""
    is_named = all(words.is_only(own.name, words.PRODUCT) for own in (axis, other))
    return is_named and axis is not other and len(axis.key_set & other.key_set) > 1


def _items_in(table: Table, axis: TableAxis) -> set[int]:
    """Those with an amount. Under "Type", the supplies have other items than the demands."""
    numbers = table.cells.numbers
    return set(np.broadcast_to(axis.items, numbers.shape)[numbers != 0].tolist())


def _with_the_demands(costs: Costs, near: Sequence[Table]) -> Costs:
    """Products or periods of the demand alone, if they leave it with one figure for each."""
    if words.mentions(costs.table.name, words.COST_PART - words.HAULAGE):
        return costs  # more likely a cost for each plant and product, and no routes
    spare = [pair for end in (1, 0) for pair in _spare(costs, near, end)]
    spare = [(table, axis) for table, axis in spare if not words.mentions(axis.name, words.PLACE)]
    for table in dict.fromkeys(table for table, _ in spare if table.hint == Hint.DEMAND):
        wider = costs
        for axis in dict.fromkeys(axis for own, axis in spare if own is table):
            if axis.size > 1 and not is_serial(axis) and is_needed(table, axis):
                wider = _with(wider, [axis]) if _matters(table, axis, near) else wider
        if wider is not costs and (table.pinned or _has_one_figure_each(table, wider)):
            return wider
    return costs


def _has_one_figure_each(table: Table, costs: Costs) -> bool:
    found = placements(table, costs.dimensions)
    return bool(found) and np.unique(found[0].keys(costs.dimensions)).size == found[0].stated.size


def _matters(table: Table, axis: TableAxis, near: Sequence[Table]) -> bool:
    """What the user has called the demand is added up, unless more depends on these items."""
    is_periods = length_of(axis) is not None
    if not (is_periods or words.mentions(axis.name, words.PRODUCT) or len(table.axes) == 2):
        return False
    own, others = Dimension(axis.name, (axis,)), [t for t in near if t.block is not table.block]
    if not axis.is_numeric and any(item_in([t.caption], own.places) is not None for t in others):
        return True
    others = [other for other in others if other.shape != LOOSE]
    if any(
        own.likeness(a) and (not a.is_numeric or a.name == axis.name)
        for t in others
        for a in t.axes
    ):
        return True
    if table.pinned:
        return is_periods and any(
            t.pinned == Role.PERIODIC or words.mentions(t.name, words.PERIOD) for t in others
        )
    return is_periods or words.mentions(axis.name, words.PRODUCT)


def _with(costs: Costs, axes: list[TableAxis]) -> Costs:
    name = next((axis.name for axis in axes if axis.name), "")
    periods = next((axis for axis in axes if length_of(axis) is not None), None)
    if periods is not None:
        every = Dimension(name, (periods, *axes))
        order = order_of(every.keys)
        labels = [every.labels[k] for k in order]
        axes = [_listing(periods.name, labels, [every.keys[k] for k in order]), *axes]
    dimension = Dimension(name or ("Product" if periods is None else "Period"), tuple(axes))
    return replace(costs, dimensions=[*costs.dimensions, dimension])


def _listing(name: str, labels: list[str], keys: list[str]) -> TableAxis:
    return TableAxis(name, keys, labels, np.arange(len(keys))[:, None])


def _with_variants(costs: Costs, near: Sequence[Table]) -> Costs:
    """A site's tiers or sizes are a column of its list, or else the captions of its capacities."""
    own = [table for table in near if table.pinned in VARIANTS]
    if not own:
        return costs
    name = own[0].pinned.capitalize()
    axes = [a for t in own for end in (0, 1) for a in spare_axes(t, costs, end) if is_needed(t, a)]
    if not axes:
        labels = list(dict.fromkeys(map(_variant_of, own)))
        axes = [_listing(name, labels, [*map(label_key, labels)])]
    dimensions = [*costs.dimensions, Dimension(axes[0].name or name, tuple(axes))]
    return replace(costs, dimensions=dimensions, variants=len(costs.dimensions))


def _variant_of(table: Table) -> str:
    """ "Overtime" of "Overtime capacity (t)"."""
    text = re.sub(r"\((?:\w{1,7}|.*/.*)\)|(?:\bper\b|/).*", "", table.name or table.sheet)
    kept = [word for word in re.findall(r"[^\W_]+", text) if word.casefold() not in _NO_VARIANT]
    return " ".join(kept) or USUAL_VARIANT


def with_their_variants(costs: Costs, placed: Sequence[Placement]) -> Iterator[Placement]:
    """Beside "Overtime cost", a plain "Cost" is the first tier's, and no part of the second's."""
    k = costs.variants
    own = [one for one in placed if k in one.over and one.table.hint == Hint.COST]
    is_on_top = any(words.mentions(one.table.name, _ON_TOP) for one in own)
    has_first = any((one.routes[:, -1] == 0).any() for one in own)
    for one in placed:
        table = one.table
        if k is None or k in one.over or not one.over or one.is_on_routes:
            yield one
        elif table.pinned in VARIANTS:
            yield _of_variant(one, costs, k, _variant_of(table))
        elif table.hint == Hint.COST and not (is_on_top or has_first) and _is_twin(one, own):
            yield _of_variant(one, costs, k, costs.dimensions[k].labels[0])
        else:
            yield one


def _is_twin(one: Placement, others: Sequence[Placement]) -> bool:
    """The same part of the cost, in the same list."""
    part = words.words_in(one.table.name) & words.COST_PART - words.MAKING
    return any(
        other.table.block is one.table.block and part <= words.words_in(other.table.name)
        for other in others
    )


def _of_variant(one: Placement, costs: Costs, k: int, label: str) -> Placement:
    axes = {j: axis for j, axis in zip(one.over, one.axes, strict=True) if axis}
    return lay(one.table, axes | {k: fixed_axis("", label)}, costs.dimensions)
